"""Watches a run for the values and measures whose points show in its scores and chances."""

from contextlib import contextmanager
from unittest.mock import patch

from sudocad_rdf.frbr import work_criteria
from sudocad_rdf.matching.comparison import Conclusion
from sudocad_rdf.matching.grouping.bearers import Bearers
from sudocad_rdf.matching.grouping.persons import terms
from sudocad_rdf.matching.points import NO_VALUE


def _shown(conclusion, rank, linkage, pairs):
    """One more point for any of these would outlast the rounding of a score, or of a chance that is not settled."""
    sheet, values = conclusion.sheet, list(conclusion.rules.values)
    scored = [pair for pair, each in zip(pairs, linkage.candidates, strict=True) if each.chance is not None]
    yield from (values[column[pair]] for column in sheet.values.values() for pair in scored if column[pair] != NO_VALUE)
    is_open = 0.05 < sum(each.chance or 0 for each in linkage.candidates) < 0.95
    for node in scored + [sheet.size + rank] * is_open:
        yield from (term for term, amounts in sheet.measures.items() if abs(amounts[node]) > 0.1)


@contextmanager
def terms_shown():
    shown, linkages, measures = set(), Conclusion.linkages, Bearers.measures
    weighed = work_criteria._weighed

    def watched(conclusion):
        for rank, (linkage, pairs, unusual) in enumerate(linkages(conclusion)):
            shown.update(_shown(conclusion, rank, linkage, pairs))
            yield linkage, pairs, unusual

    def measured(bearers, pairs, labels):
        found, overlaps = measures(bearers, pairs, labels)
        shown.update(iri for term, iri in terms().items() if (found[term] > 0.1).any())
        return found, overlaps

    def weighed_works(values, model):
        shown.update(values)
        return weighed(values, model)

    with (
        patch.object(Conclusion, "linkages", watched),
        patch.object(Bearers, "measures", measured),
        patch.object(work_criteria, "_weighed", weighed_works),
    ):
        yield shown
