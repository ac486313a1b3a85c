"""The measures of a conversion, as text."""

from collections.abc import Iterator

from sudocad_rdf.frbr.enrich import Enrichment
from sudocad_rdf.frbr.measures import Mean, RoundTrip
from sudocad_rdf.frbr.run import Summary

_ENTITIES = {
    "work": "works",
    "expression": "expressions",
    "manifestation": "manifestations",
    "person": "persons",
    "corporateBody": "corporate bodies",
}


def measures(summary: Summary) -> Iterator[str]:
    yield _row("Entities", "before merging", "after merging", "merged")
    for kind, name in _ENTITIES.items():
        before, after = summary.before_merging[kind], summary.after_merging[kind]
        yield _row(f"  {name}", f"{before:,}", f"{after:,}", _percent(max(before - after, 0), before))
    yield ""
    if summary.round_trip:
        yield from _round_trip(summary.round_trip, summary.records)
    else:
        yield "Quantitative completeness, redundancy and extension are measured on MARC and FRBR-ML output only."
    agents, works = summary.interpreted.agents, summary.interpreted.works
    if works.count:
        yield f"Qualitative completeness: {_mean(works)} for works, {_mean(agents)} for persons and bodies."
        added = [f"{count:,} from {source}" for source, count in summary.corrections.items()]
        yield f"Roles and relations added: {', '.join(added) or 'none'}."
    if summary.enrichment:
        yield from _enrichment(summary.enrichment)
    if summary.unanswered:
        yield f"Questions that a service did not answer: {summary.unanswered:,}."


def _round_trip(trip: RoundTrip, records: int) -> Iterator[str]:
    both = trip.control, trip.data
    yield _row("Back in MARC", "control fields", "data fields")
    yield _row("  quantitative completeness", *(_mean(side.completeness) for side in both))
    yield _row("  redundancy as read", *(_mean(side.redundancy_before) for side in both))
    yield _row("  redundancy as written", *(_mean(side.redundancy) for side in both))
    yield _row("  extension", *(_mean(side.extension) for side in both))
    yield ""
    yield f"Records back: {trip.returned:,} of {records:,}, {trip.identical:,} with the same fields in the same order."


def _enrichment(result: Enrichment) -> Iterator[str]:
    yield (
        f"Ambiguous entries: {result.entries:,}, of which {result.identified:,} identified,"
        f" {result.unsure:,} unsure and left out, {result.entries - result.identified - result.unsure:,} not found."
    )
    if result.labelled:
        yield ""
        yield _row(f"Labelled entries: {result.labelled:,}", "precision", "recall")
        for rank, score in result.scores.items():
            name = f"  rank {rank}" if rank else "  added"
            yield _row(name, _percent(score.right, score.proposed), _percent(score.found, score.expected))


def _row(name: str, *cells: str) -> str:
    return f"{name:<28}" + "".join(f"{cell:>16}" for cell in cells)


def _mean(mean: Mean) -> str:
    return _percent(mean.total, mean.count)


def _percent(part: float, whole: float) -> str:
    """The share as a percentage, which is never rounded up to 100%."""
    return f"{min(part / whole, 0.999) if part < whole else part / whole:.1%}" if whole else "-"
