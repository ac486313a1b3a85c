"""Places in the names of bodies: their names in several languages, and the country that each lies in."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.text.normalise import fold

Place = tuple[str, ...]  # from the smallest to the largest, as in `Cambridge, Mass.`

_RIVER = re.compile(r" (?:am|an der|im|sur|sous|en|upon|on) .*")  # as in `Offenbach am Main`, which is often left out


class _Gazetteer(NamedTuple):
    words: re.Pattern[str]  # the names that are safe to find inside a body's name
    names: dict[str, str]  # every name, abbreviation and code, without spaces
    within: dict[str, str]
    countries: frozenset[str]


@cache
def _gazetteer() -> _Gazetteer:
    with (ONTOLOGY / "places.csv").open(encoding="utf-8", newline="") as file:
        rows = [(place, within, others.split("|")) for place, within, others in list(csv.reader(file))[1:]]
    names = {_joined(name): _joined(place) for place, _, others in rows for name in (place, *others) if name}
    spelt = {fold(name) for place, _, others in rows for name in (place, *others) if len(name) > 2 and name[-1] != "."}
    return _Gazetteer(
        re.compile(rf"\b(?:{'|'.join(sorted(spelt, key=len, reverse=True))})\b"),
        names,
        {_joined(place): _joined(within) for place, within, _ in rows},
        frozenset(_joined(place) for place, _, others in rows if re.fullmatch("[A-Z]{2}", others[0])),
    )


def _joined(name: str) -> str:
    return fold(name).replace(" ", "")


def is_place(word: str) -> bool:
    return word in _gazetteer().within


def is_country(where: Place) -> bool:
    return where[0] in _gazetteer().countries


def known_place(name: str) -> str:
    """The one word that stands for a place, or an empty string if it is not in the table."""
    return _gazetteer().names.get(_joined(name), "")


def with_places(folded: str) -> str:
    """`universitat wien` gives `universitat vienna`, and a name of several words becomes one."""
    return _gazetteer().words.sub(lambda found: known_place(found[0]), folded)


def place(text: str) -> Place:
    """`Wien, Österreich` gives `vienna, austria`. A part that is not in the table is kept as it is written."""
    parts = re.split(r",| (?=[A-Z]\.?[A-Z]\.?$)", text)
    return tuple(known_place(part) or with_places(fold(part)) for part in parts if fold(part))


def _regions(where: Place) -> list[str]:
    """The state and country, smallest first. What the heading says comes before the table: `Paris, Tex.`."""
    within = _gazetteer().within
    regions = [where[-1]] if where[-1] in within else []
    while regions and within[regions[-1]]:
        regions.append(within[regions[-1]])
    return regions


def _country(where: Place) -> str:
    return next((region for region in _regions(where) if region in _gazetteer().countries), "")


def _are_apart(first: Place, second: Place) -> bool:
    """Whether two towns of one name lie in different regions. A region that is not in the table may be anywhere."""
    if _regions(first) and _regions(second):
        return first[-1] not in _regions(second) and second[-1] not in _regions(first)
    short, long = sorted((first[-1], second[-1]), key=len)
    letters = iter(long)
    is_abbreviation = short[0] == long[0] and all(letter in letters for letter in short)
    return not (is_abbreviation or is_country(first[-1:]) or is_country(second[-1:]))


def _agreement(first: Place, second: Place) -> str:
    countries = _country(first), _country(second)
    if all(countries) and countries[0] != countries[1]:
        return "other"
    if first[0] == second[0] or _RIVER.sub("", first[0]) == second[0] or _RIVER.sub("", second[0]) == first[0]:
        return "other" if len(first) > 1 and len(second) > 1 and _are_apart(first, second) else "same"
    for inner, outer in (first, second), (second, first):
        if outer[0] in (*inner, *_regions(inner)) or is_country(outer):
            return "within"
    return "other"


def compare_places(ours: Sequence[Place], theirs: Sequence[Place]) -> str:
    """`same`, `within` if one may lie in the other, or `other`. Empty if one side gives no place.

    Each side is judged by its smallest places: two archives of Italy, in Genoa and in Pisa, are in other places.
    """
    found = {_agreement(first, second) for first in _smallest(ours) for second in _smallest(theirs)}
    return next((each for each in ("same", "within", "other") if each in found), "")


def _smallest(places: Iterable[Place]) -> list[Place]:
    places = list(places)
    return [where for where in places if not is_country(where)] or places
