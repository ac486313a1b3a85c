"""The part of the name index that finds a person under another spelling, in another script or by a forename.

Its rows are in the table `name`, under keys that start with `~`. In the place of an initial they have the family name
itself, so that one which only has the same consonants is dropped before its entry is read.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.lookup import unmerged
from sudocad_rdf.text.given_names import nicknames, translations
from sudocad_rdf.text.lookalikes import has_other_given
from sudocad_rdf.text.names import Name, core
from sudocad_rdf.text.namings import Naming
from sudocad_rdf.text.sounds import ONSETS, onsets, outlines, sound_alike

SPOKEN = "~"
_ARABIC = "'"  # before a family name whose vowels are loosely written
_LONGEST = 70  # letters; more is a sentence, whose readings and sounds are countless
Sought = tuple[Naming, bool]  # and whether life dates come with it


def _family(name: Name) -> str:
    return "".join(core(name.family))


def _sayable(*names: Name) -> list[Name]:
    return [name for name in names if len(name.family) + len(name.given) <= _LONGEST]


def spoken_keys(naming: Naming) -> Iterator[tuple[str, str]]:
    """The keys of an authority's names, each with the family name."""
    mark = _ARABIC if naming.is_arabic else ""
    for name in _sayable(*naming.spoken, *naming.doubtful, *naming.dated):
        family = _family(name)
        for outline in outlines(family):
            for onset in onsets(name.given.partition(" ")[0]):
                yield f"{SPOKEN}{outline} {onset}", mark + family
    for forename in naming.styles:
        yield f"{SPOKEN}={forename}", ""


@lru_cache(maxsize=20_000)
def _starts(given: str, is_dated: bool) -> frozenset[str]:
    """The onsets of all that a given name may stand for, or be shortened to."""
    starts = {""} if is_dated else set()
    for other in (given, *nicknames(given), *translations(given)):
        for onset in onsets(other):
            starts |= {onset, onset[:1], *(onset + more for more in ONSETS if len(onset) == 1)}
    return frozenset(starts)


def sought_keys(naming: Naming, is_dated: bool) -> Iterator[tuple[str, str]]:
    """The keys under which a name looks for an authority, each with the family name."""
    for name in _sayable(*naming.names):  # with its parts swapped, a name must be spelled the same
        if len(name.given) > 1:
            family = name.given.replace(" ", "")
            outline = min(outlines(family))
            yield from (
                (f"{SPOKEN}{outline} {start}", family) for start in _starts(name.family.partition(" ")[0], False)
            )
    for name in _sayable(*naming.spoken, *naming.doubtful):
        family, starts = _family(name), _starts(name.given.partition(" ")[0], is_dated)
        for outline in outlines(family):
            yield from ((f"{SPOKEN}{outline} {start}", family) for start in starts)
    for forename in naming.styles:
        yield f"{SPOKEN}={forename}", ""


def spoken_candidates(db: sqlite3.Connection, sought: Iterable[Sought]) -> defaultdict[Sought, set[str]]:
    """For each name, the persons whose family name sounds like it, and whose given name may be the same."""
    askers: defaultdict[str, list[tuple[Sought, str]]] = defaultdict(list)
    for each in sought:
        for key, family in sought_keys(*each):
            askers[key].append((each, family))
    sql = "SELECT key, initial, given, person FROM name WHERE key IN (SELECT value FROM json_each(?))"
    met = []
    for key, marked, given, row in db.execute(sql, (encode(list(askers)),)):
        theirs = marked.removeprefix(_ARABIC)
        for each, ours in askers[key]:
            if ours == theirs or (
                not has_other_given(each[0], given) and sound_alike(ours, theirs, marked != theirs or each[0].is_arabic)
            ):
                met.append((each, row))
    iris, found = unmerged(db, {row for _, row in met}), defaultdict[Sought, set[str]](set)
    for each, row in met:
        if row in iris:
            found[each].add(iris[row])
    return found
