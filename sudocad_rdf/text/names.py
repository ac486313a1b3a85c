"""Personal names, letter for letter, as the 2012 paper compares them. `namings` and `likeness` build on this."""

import re
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from sudocad_rdf.text.normalise import fold

PARTICLES = frozenset(
    "af al d da dal das de dei del della den der des di do dos du el l la las le les los "
    "ten ter van vom von y zu zur".split()
)
_TITLES = frozenset({"jr", "sr", "mme", "mlle", "dr", "prof", "sir"})
SIMILAR = 0.8  # the paper's threshold on edit similarity
SHORTEST_TYPO = 3  # In a shorter name, a changed letter makes another name and is not a typo.
_RUN_OF_INITIALS = re.compile(r"[B-DF-HJ-NP-TV-XZ]{2,3}")
_ABBREVIATED = re.compile(r"\b(ph|ch|chr|th|fr|cl)\.", re.IGNORECASE)
_GIVEN_IN_BRACKETS = re.compile(r"((?:(?i:l[ae]|d[eu]|van|von) )*[^\s,(]+)\s*\(([^\d)]+)\)(.*)")


class Agreement(IntEnum):
    """The paper's five results for one part of a name."""

    DIFFERENT = 0
    DISTANT = 1
    COMPATIBLE = 2
    STRONGLY_COMPATIBLE = 3
    IDENTICAL = 4


class Name(NamedTuple):
    """One reading of a name. Both parts are folded, and particles stand before the family name."""

    family: str
    given: str

    @property
    def initials(self) -> set[str]:
        return {word[0] for word in self.given.split()}

    @property
    def block(self) -> str:
        """The key under which close names are worked on together."""
        return f"{''.join(core(self.family))} {self.given[:1]}"


def display(family: str, given: str) -> str:
    return f"{family}, {given}" if family and given else family or given


def with_comma(name: str) -> str:
    """`Berger, Pierre` for the `Berger (Pierre)` of French bibliographies. A role, in lower case, is left alone."""
    found = _GIVEN_IN_BRACKETS.match(name.strip())
    return found.expand(r"\1, \2\3") if found and found[2][0].isupper() else name


@lru_cache(maxsize=100_000)
def readings(family: str, given: str = "") -> tuple[Name, ...]:
    """The ways to read a name, likeliest first. There are several only when it is not split."""
    if not given and "," in family:
        family, given = family.split(",")[:2]
    if not fold(family):
        family, given = given, ""
    words = [] if fold(given) else re.sub(r"\.(?=\w\w)", ". ", family).split()
    words = [word for word in words if fold(word) and fold(word) not in _TITLES]
    if len(words) < 2:
        name = _name(family, given)
        return (name,) if name.family else ()
    capitals = [word for word in words if word.isupper() and not _only_initials(word)]
    others = [word for word in words if word not in capitals]
    if capitals and others:
        return (_name(" ".join(capitals), " ".join(others)),)
    cuts = range(len(words) - 1, 0, -1)
    splits = [(words[cut:], words[:cut]) for cut in cuts] + [(words[:cut], words[cut:]) for cut in cuts]
    names = [
        _name(" ".join(last), " ".join(first))
        for last, first in splits
        if not any(map(_only_initials, last)) and fold(last[-1]) not in PARTICLES and fold(first[0]) not in PARTICLES
    ]
    return tuple(dict.fromkeys([*(name for name in names if name.given), _name(family, "")]))


def _only_initials(word: str) -> bool:
    return bool(_RUN_OF_INITIALS.fullmatch(word)) or all(len(part) == 1 for part in fold(word).split())


def _name(family: str, given: str) -> Name:
    words = re.sub(r"\(.*?\)", " ", given).split()
    particles: list[str] = []
    # The particle of `Christian de` moves to the family name. `Paul D.` ends in an initial, and `Van` is a given name.
    while len(words) > 1 and fold(words[-1]) in PARTICLES and not re.fullmatch(r"\w\.|[A-Z]", words[-1]):
        particles.insert(0, words.pop())
    spelled = [" ".join(word) if _RUN_OF_INITIALS.fullmatch(word) else word for word in words]
    given_words = fold(_ABBREVIATED.sub(lambda found: found[0][0] + ".", " ".join(spelled))).split()
    family_words = ["saint" if word == "st" else word for word in fold(" ".join([*particles, family])).split()]
    return Name(" ".join(family_words), " ".join(word for word in given_words if word not in _TITLES))


def core(family: str) -> list[str]:
    words = family.split()
    return [word for word in words if word not in PARTICLES] or words


def family_keys(family: str) -> set[str]:
    """The keys under which a family name is indexed: whole, without particles, and each part of a compound."""
    words = core(family)
    parts = {word for word in words if len(word) > 1 and word not in ("saint", "sainte")}
    return {family.replace(" ", ""), "".join(words), *parts}


def spellings(key: str) -> Iterator[str]:
    """A key and each of its one-letter deletions. Two keys one typo apart always share one of these."""
    yield key
    if len(key) >= SHORTEST_TYPO:
        yield from {key[:index] + key[index + 1 :] for index in range(len(key))}


def one_typo(first: str, second: str) -> bool:
    return min(len(first), len(second)) >= SHORTEST_TYPO and OSA.distance(first, second, score_cutoff=1) <= 1


def _similar(first: str, second: str) -> bool:
    return OSA.normalized_similarity(first, second) >= SIMILAR - 1e-9


@lru_cache(maxsize=200_000)
def compare_family(first: str, second: str) -> Agreement:
    if first.replace(" ", "") == second.replace(" ", ""):
        return Agreement.IDENTICAL
    ours, theirs = core(first), core(second)
    if "".join(ours) == "".join(theirs):
        return Agreement.STRONGLY_COMPATIBLE
    if set(ours) <= set(theirs) or set(theirs) <= set(ours) or _similar("".join(ours), "".join(theirs)):
        return Agreement.COMPATIBLE
    if any(a == b or one_typo(a, b) for a in family_keys(first) for b in family_keys(second)):
        return Agreement.DISTANT
    return Agreement.DIFFERENT


def abbreviates(first: str, second: str) -> bool:
    return first == second or (min(len(first), len(second)) == 1 and first[0] == second[0])


def _variant(first: str, second: str) -> bool:
    short, long = sorted((first, second), key=len)
    return abbreviates(first, second) or _similar(first, second) or (len(short) > 3 and long.startswith(short))


@lru_cache(maxsize=200_000)
def compare_given(first: str, second: str) -> Agreement:
    ours, theirs = first.split(), second.split()
    if "".join(ours) == "".join(theirs):
        return Agreement.IDENTICAL
    if not ours or not theirs:
        return Agreement.DISTANT
    pairs = list(zip(ours, theirs, strict=False))
    same_first = ours[0] == theirs[0] and len(ours[0]) > 1
    if same_first and len(ours) == len(theirs) and all(abbreviates(a, b) for a, b in pairs):
        return Agreement.STRONGLY_COMPATIBLE
    if all(_variant(a, b) for a, b in pairs) or (len(ours) != len(theirs) and _similar("".join(ours), "".join(theirs))):
        return Agreement.COMPATIBLE
    short, long = sorted((ours, theirs), key=len)
    # A person may go by a later given name: `Pierre` for `Jean Pierre`.
    orders = [(short, long), (long, short)] if len(short) == len(long) else [(short, long)]
    is_part = any(all(any(abbreviates(a, b) for b in whole) for a in part) for part, whole in orders)
    clipped = len(long) == 1 and min(len(first), len(second)) == 3 and first[:3] == second[:3]  # `Sam`, `Max`
    if is_part or clipped or (len(long) == 1 and one_typo(first, second)):
        return Agreement.DISTANT
    return Agreement.DIFFERENT


@lru_cache(maxsize=100_000)
def could_be(first: Name, second: Name) -> bool:
    """Whether nothing in two names sets them apart as two people."""
    family, given = compare_family(first.family, second.family), compare_given(first.given, second.given)
    return family >= Agreement.COMPATIBLE and given >= Agreement.DISTANT
