"""The workbook's first sheet: the links in words, for someone who will not open the rest."""

from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.reports.addresses import web_address
from sudocad_rdf.reports.xlsx import Link, Row, Table
from sudocad_rdf.text.iris import catalogue_of
from sudocad_rdf.wording import Words

_WIDTHS = {
    "title": 48, "name": 26, "authority": 34, "chance": 13, "reason": 100, "status": 22, "best": 34, "identifier": 14,
    "year": 9, "record": 16, "catalogue": 14,
}  # fmt: skip


class ReaderSheet:
    def __init__(self, run: Run, words: Words) -> None:
        self._words = words
        self._explainer, self._policy = Explainer(run.rules, words.language), run.policy
        self.table = Table(words("report.sheet"), {words(f"column.{key}"): each for key, each in _WIDTHS.items()}, 0)

    def row(self, record: LinkedRecord, mention: Linkage) -> Row:
        """The cells of a mention. The chance is that of its link, or else of its best candidate."""
        link, document = record.links.get(mention.position, ""), record.document
        weighed = next((each for each in mention.candidates if link in ("", each.iri)), None)
        lost = record.lost_link(mention.position)
        # A reviewer's decision has no probability.
        chance = weighed.chance if weighed and mention.status != "decided" and not lost else None
        reason = record.opening(self._explainer, mention, self._policy)
        heading = _heading(weighed) if weighed else Link(mention.authority, web_address(link))
        return [
            document.title,
            mention.name,
            heading if link else "",
            "" if chance is None else round(chance, 3),
            reason,
            self._words(f"outcome.{mention.status}"),
            heading if weighed and mention.status == "undecided" else "",
            mention.authority,
            document.year or "",
            mention.record,
            catalogue_of(document.iri, document.identifier),
        ]


def _heading(candidate: Candidate) -> Link:
    return Link(candidate.name + (f" ({candidate.dates})" if candidate.dates else ""), web_address(candidate.iri))
