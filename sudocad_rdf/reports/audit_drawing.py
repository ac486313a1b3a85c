"""Lays out two groupings of the same mentions side by side, with a band for each set that goes the same way."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from sudocad_rdf.audit.results import Diagnosis, NameAudit
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.wording import Words

HEAD, LINE, PAD, GAP = 26, 17, 5, 10  # in pixels
LINES = 4  # A band has at most this many lines. The last one counts the documents left out.
WIDTH = 56  # characters of a line
UNSETTLED, APART, NEW = "?unsettled", "?none", "?new"
_HEADINGS = {"": "no_link", UNSETTLED: "undecided", APART: "apart"}


class Band(NamedTuple):
    """`kind` is kept, moved, added, removed or unsettled."""

    kind: str
    lines: list[tuple[str, str]]  # shortened, and in full
    left: int
    right: int
    height: int


class Box(NamedTuple):
    heading: str
    mentions: int
    top: int
    height: int
    authority: bool


class Drawing(NamedTuple):
    left: list[Box]
    right: list[Box]
    bands: list[Band]
    height: int


Flow = tuple[str, str]


def draw(name: NameAudit, words: Words) -> Drawing:
    created = {
        credit.iri: f"{NEW}{repair.id}"
        for repair in name.repairs
        if not repair.target and len(repair.credits) > 1
        for credit in repair.credits
    }
    flows: defaultdict[Flow, list[Diagnosis]] = defaultdict(list)
    for each in name.diagnoses:
        target = each.owner or created.get(each.credit.iri) or (UNSETTLED if each.suggested else APART)
        flows[each.credit.current, target].append(each)
    lines = {flow: _lines(diagnoses, words) for flow, diagnoses in flows.items()}
    heights = {flow: LINE * len(found) + PAD for flow, found in lines.items()}

    def column(side: int, order: Callable[[Flow], object]) -> tuple[list[Box], dict[Flow, int], int]:
        boxes, tops, y = [], {}, 0
        for key in sorted({flow[side] for flow in flows}, key=_column_order):
            top, y = y, y + HEAD
            own = sorted((flow for flow in flows if flow[side] == key), key=order)  # type: ignore[arg-type]
            for flow in own:
                tops[flow], y = y, y + heights[flow]
            count = sum(len(flows[flow]) for flow in own)
            boxes.append(Box(_heading(name, key, words), count, top, y - top + 2, key in name.persons))
            y += GAP
        return boxes, tops, y

    left, left_tops, left_end = column(0, lambda flow: _column_order(flow[1]))
    right, right_tops, right_end = column(1, lambda flow: _column_order(flow[0]))
    bands = [Band(_kind(*flow), lines[flow], left_tops[flow], right_tops[flow], heights[flow] - 2) for flow in flows]
    return Drawing(left, right, sorted(bands, key=lambda band: band.kind != "kept"), max(left_end, right_end))


def _column_order(key: str) -> tuple[bool, str]:
    return key[:1] in ("", "?"), key


def _heading(name: NameAudit, key: str, words: Words) -> str:
    if key in name.persons:
        return _shortened(f"{identifier_of(key)}  {name.persons[key]}", WIDTH - 8)
    return words(f"audited.{_HEADINGS.get(key, 'new')}")


def _kind(source: str, target: str) -> str:
    if source == target:
        return "kept"
    if target == UNSETTLED or (target == APART and not source):
        return "unsettled"
    return "added" if not source else "removed" if target[0] == "?" else "moved"


def _lines(diagnoses: list[Diagnosis], words: Words) -> list[tuple[str, str]]:
    shown = diagnoses if len(diagnoses) <= LINES else diagnoses[: LINES - 1]
    lines = []
    for credit in (diagnosis.credit for diagnosis in shown):
        # Capitals are wider, and old records are all capitals.
        title = credit.title.capitalize() if credit.title.isupper() else credit.title or credit.record
        lines.append((_shortened(f"{credit.year or '····'}  {title}", WIDTH), f"{credit.record}: {credit.title}"))
    return lines + [(words("audited.more", count=len(diagnoses) - len(shown)), "")] * (len(shown) < len(diagnoses))


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"
