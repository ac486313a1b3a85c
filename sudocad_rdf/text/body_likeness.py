"""How the names of two bodies differ, and how they stand in a hierarchy. The model gives the points."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from sudocad_rdf.text import body_words as known
from sudocad_rdf.text.bodies import BodyName, Words, initials, term
from sudocad_rdf.text.places import is_place

# From the closest to the furthest.
DIFFERENCES = ("same", "spelling", "acronym", "translated", "reordered", "shortened", "initials", "similar", "other")
ONE_NAME = DIFFERENCES[:4]
STANDINGS = ("sameParent", "", "parentUnknown", "parentOmitted", "otherParent", "part", "whole")
_LONG_WORD = 7  # in a shorter word, one letter makes another word
_STEM = 6


class Likeness(NamedTuple):
    """`standing` is `part` where the other body is a part of ours, and `whole` where ours is a part of it."""

    difference: str
    standing: str = ""
    names_the_place: bool = False  # one has in its name the place that the other has as a qualifier

    @property
    def is_excluded(self) -> bool:
        return STANDINGS.index(self.standing) >= STANDINGS.index("otherParent")

    @property
    def distance(self) -> tuple[int, ...]:
        """A key to choose among an authority's names. A matching name wins, and then one that shows another body."""
        standing, difference = STANDINGS.index(self.standing), DIFFERENCES.index(self.difference)
        return (
            1 if self.is_excluded else 0 if self.difference in ONE_NAME else 2,
            max(standing, 1),
            difference,
            standing,
        )


def compare_bodies(ours: BodyName, theirs: BodyName, parents: Collection[Words] = ()) -> Likeness:
    """`parents` are all the names by which the other body's parents are known."""
    our_places, their_places = _place_words(ours), _place_words(theirs)
    if any(short.is_acronym and short.words[0] == initials(long) for short, long in ((ours, theirs), (theirs, ours))):
        return Likeness("initials")
    whole, placed = _compare(ours.words, theirs.words, our_places, their_places)
    if whole in ONE_NAME:
        is_acronym = ours.is_acronym and len(theirs.words) == 1
        has_parent = len(ours.units) > 1 and len(theirs.units) > 1
        return Likeness("acronym" if is_acronym else whole, "sameParent" if has_parent else "", placed)
    above, their_above = ours.units[:-1], (*theirs.units[:-1], *parents)
    our_setting, their_setting = our_places | _terms(above), their_places | _terms(their_above)
    last, placed = _compare(ours.units[-1], theirs.units[-1], our_setting, their_setting)
    if last not in ONE_NAME:
        if _is_among(theirs.units[-1], above, our_places, their_places) or _holds(ours.words, theirs.words):
            return Likeness(whole, "whole")
        if _is_among(ours.units[-1], their_above, their_places, our_places) or _holds(theirs.words, ours.words):
            return Likeness(whole, "part")
    if DIFFERENCES.index(last) > DIFFERENCES.index("shortened"):
        return Likeness(min(whole, last, key=DIFFERENCES.index))
    if above and their_above:
        # A catalogue may leave out the units in between, but the highest must be there.
        shared = [_is_among(unit, their_above, their_places, our_places) for unit in above]
        is_same = all(shared) or (shared[0] and len(ours.units) > len(theirs.units))
        if not is_same:
            return Likeness(last, "otherParent")
        return Likeness(
            "spelling" if last == "reordered" else last, "sameParent"
        )  # one body has one Physics Department
    if placed or (above and _terms(above) <= their_places) or (their_above and _terms(theirs.units[:1]) <= our_places):
        return Likeness(last, "sameParent" if above or len(theirs.units) > 1 else "", True)
    return Likeness(last, "parentUnknown" if above else "parentOmitted" if len(theirs.units) > 1 else "")


def _terms(units: Sequence[Words]) -> frozenset[str]:
    return frozenset(term(word) for unit in units for word in unit)


@lru_cache(maxsize=50_000)
def _place_words(name: BodyName) -> frozenset[str]:
    return _terms([tuple(word for part in place for word in part.split()) for place in name.places])


def _is_among(unit: Words, others: Sequence[Words], their_places: frozenset[str], places: frozenset[str]) -> bool:
    return any(_compare(unit, other, places, their_places)[0] in ONE_NAME for other in others)


def _holds(longer: Words, shorter: Words) -> bool:
    """Whether one name is a unit of the other, as `Faculté de droit de l'Université de Lyon` is of the university."""
    ours, theirs = [term(word) for word in longer], [term(word) for word in shorter]
    if len(theirs) > 1 and len(ours) > len(theirs) and not known.KINDS_OF_BODY.keys().isdisjoint(theirs):
        for name, rest in (ours[: len(theirs)], ours[len(theirs) :]), (ours[-len(theirs) :], ours[: -len(theirs)]):
            if name == theirs and rest[0] in known.KINDS_OF_BODY:
                return True
    return False


@lru_cache(maxsize=100_000)
def _compare(ours: Words, theirs: Words, our_setting: frozenset[str], setting: frozenset[str]) -> tuple[str, bool]:
    """The difference, and whether one name lost words that the other has around it, as a place or a parent."""
    plain = _difference(ours, theirs)
    if plain in ONE_NAME:
        return plain, False
    our_terms, their_terms = _terms([ours]), _terms([theirs])
    first = tuple(word for word in ours if term(word) in their_terms or term(word) not in setting)
    second = tuple(word for word in theirs if term(word) in our_terms or term(word) not in our_setting)
    if first and second and (first, second) != (ours, theirs) and (found := _difference(first, second)) in ONE_NAME:
        return found, True
    return plain, False


def _difference(ours: Words, theirs: Words) -> str:
    if not ours or not theirs:
        return "other"
    if ours == theirs:
        return "same"
    if "".join(ours) == "".join(theirs):
        return "spelling"
    ways, left = [], list(enumerate(theirs))
    for word in ours:
        found = [(way, each) for each in left if (way := word_difference(word, each[1]))]
        if found:
            way, matched = min(found, key=lambda pair: DIFFERENCES.index(pair[0]))
            ways.append((way, matched[0]))
            left.remove(matched)
    kinds, order = [way for way, _ in ways], [rank for _, rank in ways]
    if len(ways) == len(ours) == len(theirs) and set(kinds) != {"initials"}:
        # Within one language, `Miami University` is not the `University of Miami`.
        if "translated" in kinds:
            return "translated"
        return "spelling" if order == sorted(order) and kinds[-1] != "initials" else "reordered"
    shared = len(ways) - kinds.count("initials")
    if shared == min(len(ours), len(theirs)) and 2 * shared >= max(len(ours), len(theirs)):
        return "shortened"
    return "similar" if 2 * shared >= max(len(ours), len(theirs)) and shared > 1 else "other"


@lru_cache(maxsize=200_000)
def word_difference(ours: str, theirs: str) -> str:
    """Returns `same`, `spelling`, `translated` or `initials`, or an empty string for two different words."""
    if ours == theirs:
        return "same"
    first, second = term(ours), term(theirs)
    if first == second:
        shorter, longer = sorted((ours, theirs), key=len)
        is_inflected = longer.removesuffix("s") == shorter or (len(shorter) < 5 and longer.startswith(shorter))
        return "translated" if first in known.COMMON and first != "saint" and not is_inflected else "spelling"
    if first[0] != second[0] and ours[0] != theirs[0]:
        return ""
    if not (ours + theirs).isalpha() or is_place(first) or is_place(second):
        return ""
    if min(len(ours), len(theirs)) == 1:
        return "initials" if ours[0] == theirs[0] else ""
    if first in known.COMMON and second in known.COMMON:
        return ""
    may_be_a_slip = min(len(ours), len(theirs)) >= _LONG_WORD and ours[:2] == theirs[:2]
    if may_be_a_slip and min(OSA.distance(ours, theirs), OSA.distance(first, second)) <= 1:
        return "spelling"
    # Learned words differ between languages in their endings: `apologétique`, `apologetisch`.
    return "translated" if _stem(ours) == _stem(theirs) and len(_stem(ours)) >= _STEM else ""


@lru_cache(maxsize=100_000)
def _stem(word: str) -> str:
    return term(known.ENDING.sub("", word))
