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
_CODE = re.compile(r"[A-Z]{2}-[A-Z]{2}")  # that of a state or a province in ISO 3166-2


class _Gazetteer(NamedTuple):
    spelt: dict[str, list[list[str]]]  # the names that are safe to find inside a body's name, by their first word
    names: dict[str, str]  # every name, abbreviation and code, without spaces
    within: dict[str, str]
    codes: dict[str, str]  # the countries, by their two capitals
    countries: frozenset[str]


@cache
def _gazetteer() -> _Gazetteer:
    with (ONTOLOGY / "places.csv").open(encoding="utf-8", newline="") as file:
        rows = [(place, within, others.split("|")) for place, within, others in list(csv.reader(file))[1:]]
    # Of two places that share an abbreviation, the later row has it: in a qualifier, `Md.` is not Moldova.
    names = {_joined(name): _joined(place) for place, _, others in rows for name in (place, *others) if name}
    spelt: dict[str, list[list[str]]] = {}
    for name in sorted((name for place, _, others in rows for name in (place, *others)), key=len, reverse=True):
        if len(name) > 2 and name[-1] != "." and not _CODE.fullmatch(name):
            spelt.setdefault(fold(name).split()[0], []).append(fold(name).split())
    codes = {others[0]: _joined(place) for place, _, others in rows if re.fullmatch("[A-Z]{2}", others[0])}
    return _Gazetteer(
        spelt,
        names,
        {_joined(place): _joined(within) for place, within, _ in rows},
        codes,
        frozenset(codes.values()),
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
    spelt, words = _gazetteer().spelt, folded.split()
    for rank, word in enumerate(words):
        for name in spelt.get(word, ()):
            if words[rank : rank + len(name)] == name:
                words[rank : rank + len(name)] = [known_place("".join(name))]
                break
    return " ".join(words)


def coded_region(code: str) -> str:
    """Returns the state or province that two capitals stand for in a postal address, or an empty string."""
    return known_place(f"US-{code}") or known_place(f"CA-{code}")


def place(text: str) -> Place:
    """`Wien, Österreich` gives `vienna, austria`. A part that is not in the table is kept as it is written."""
    parts = re.split(r",| (?=[A-Z]\.?[A-Z]\.?$)", text)
    if country := _gazetteer().codes.get(text):
        return (country,)
    found = [known_place(part) or with_places(fold(part)) for part in parts if fold(part)]
    code = parts[-1].strip()
    if len(found) > 1 and code in _gazetteer().codes and coded_region(code):  # `MA` is Morocco or Massachusetts
        is_country_code = _gazetteer().codes[code] in regions((found[0],))
        found[-1] = _gazetteer().codes[code] if is_country_code else code.lower()
    return tuple(found)


def regions(where: Place) -> list[str]:
    """The state and country, smallest first. What the heading says comes before the table: `Paris, Tex.`."""
    within = _gazetteer().within
    regions = [where[-1]] if where[-1] in within else []
    while regions and within[regions[-1]]:
        regions.append(within[regions[-1]])
    return regions


def _country(where: Place) -> str:
    return next((region for region in regions(where) if region in _gazetteer().countries), "")


def _are_apart(first: Place, second: Place) -> bool:
    """Whether two towns of one name lie in different regions. A region that is not in the table may be anywhere."""
    if regions(first) and regions(second):
        return first[-1] not in regions(second) and second[-1] not in regions(first)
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
        if outer[0] in (*inner, *regions(inner)):
            return "within"
    return "differs" if any(map(is_country, (first, second))) and not all(countries) else "other"


def compare_places(ours: Sequence[Place], theirs: Sequence[Place]) -> str:
    """Returns `same`, `within` if one lies in the other, or `other`. It is empty if one side gives no place.

    It is `differs` for a country and a place that is not in the table, which may or may not lie in it.

    Each side is judged by its smallest places: two archives of Italy, in Genoa and in Pisa, are in other places.
    """
    found = {_agreement(first, second) for first in _smallest(ours) for second in _smallest(theirs)}
    return next((each for each in ("same", "within", "differs", "other") if each in found), "")


def _smallest(places: Iterable[Place]) -> list[Place]:
    places = list(places)
    return [where for where in places if not is_country(where)] or places
