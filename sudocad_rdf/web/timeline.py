"""Lays out who published when. Places are percentages of the width."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.api.review.name_page import Entry, NamePage
from sudocad_rdf.catalogue.entries import Authority

_STEPS, _MOST_TICKS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000), 7
_SMALLEST, _LARGEST = 4.0, 9.0  # the radius of a dot, in pixels


class Dot(NamedTuple):
    year: int
    documents: int
    place: float
    radius: float
    is_flagged: bool


class Lane(NamedTuple):
    """The row of one authority, or of the unlinked records. `life` is the start and width of the lifespan's bar."""

    person: Authority | None
    dots: list[Dot]
    life: tuple[float, float] | None


class Timeline(NamedTuple):
    ticks: list[tuple[int, float]]
    lanes: list[Lane]


def timeline(shown: NamePage) -> Timeline | None:
    years = {entry.document.year for entry in shown.entries if entry.document.year is not None}
    if not years:
        return None
    step = next((step for step in _STEPS if (max(years) - min(years)) / step < _MOST_TICKS), _STEPS[-1])
    first, last = (min(years) - 1) // step * step, (max(years) + step) // step * step

    def place(year: int) -> float:
        return round(100 * (min(max(year, first), last) - first) / (last - first), 2)

    def lane(person: Authority | None, entries: Iterable[Entry]) -> Lane:
        dated = [(entry.document.year, entry) for entry in entries if entry.document.year is not None]
        flagged = {year for year, entry in dated if entry.flag}
        dots = [
            Dot(year, count, place(year), round(min(_SMALLEST * math.sqrt(count), _LARGEST), 1), year in flagged)
            for year, count in sorted(Counter(year for year, _ in dated).items())
        ]
        if not person or not (person.birth or person.death):
            return Lane(person, dots, None)
        start, end = place(person.birth[0] if person.birth else first), place(person.death[1] if person.death else last)
        return Lane(person, dots, (start, round(max(end - start, 0), 2)))

    lanes = [
        lane(None, shown.unlinked + shown.nobody),
        *(lane(column.person, column.entries) for column in shown.columns),
    ]
    ticks = [(year, place(year)) for year in range(first, last + 1, step)]
    return Timeline(ticks, [each for each in lanes if each.dots])
