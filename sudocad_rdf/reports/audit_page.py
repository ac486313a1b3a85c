"""The HTML report: for each name in doubt, the catalogue's grouping drawn beside the proposed one."""

import heapq
from collections import Counter

from sudocad_rdf.audit.results import STATUSES, VALIDATED, NameAudit
from sudocad_rdf.reports.audit_drawing import draw
from sudocad_rdf.reports.pages import rendered
from sudocad_rdf.wording import Words, phrases

MOST_NAMES = 100  # a page with more is too heavy to open
MOST_ROWS = 60  # of each of a name's tables


class Report:
    """Keeps the names with the most flagged links. With `every_name`, a name is drawn even if all is well."""

    def __init__(self, semantics: str, every_name: bool) -> None:
        self._semantics, self._every_name = semantics, every_name
        self._statuses: Counter[str] = Counter()
        self._kept: list[tuple[int, int, int, NameAudit]] = []
        self._notable = self._repairs = 0

    def add(self, name: NameAudit) -> None:
        self._statuses.update(diagnosis.status for diagnosis in name.diagnoses)
        self._repairs += len(name.repairs)
        if self._every_name or name.flagged or (name.repairs and name.persons):
            self._notable += 1
            keep = heapq.heappush if len(self._kept) < MOST_NAMES else heapq.heappushpop
            keep(self._kept, (name.flagged, len(name.repairs), -self._notable, name))

    def html(self, language: str) -> str:
        return rendered(
            "audit.html",
            Words(language),
            names=[entry[-1] for entry in sorted(self._kept, reverse=True)],
            notable=self._notable,
            statuses={status: self._statuses[status] for status in STATUSES},
            repairs=self._repairs,
            semantics=self._semantics,
            draw=draw,
            faults=faults,
            validated=VALIDATED,
            most_rows=MOST_ROWS,
        )


def faults(value: str, words: Words) -> str:
    """The value of a grouping in words. The tables write it in short, as in `title ++ across, domain - inside`."""
    if value == "perfect":
        return words("audited.perfect")
    compared: dict[str, list[str]] = {}
    for criterion, symbol, place in (fault.rsplit(" ", 2) for fault in value.split(", ")):
        kind = symbol if symbol in ("always", "never") else f"{'very_' if len(symbol) > 1 else ''}{place}"
        compared.setdefault(kind, []).append(phrases(words.language).get(f"compared.{criterion}", criterion))
    said = (words(f"grouping.{kind}", what=", ".join(names)) for kind, names in compared.items())
    return words("opening.separator").join(said)
