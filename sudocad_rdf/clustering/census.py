"""How common each name is, judged by the distinct full names that the catalogue has."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Iterator

from sudocad_rdf.catalogue.clues import IN_FULL
from sudocad_rdf.catalogue.entries import Mention
from sudocad_rdf.matching.grouping.bearers import first_given
from sudocad_rdf.matching.grouping.groups import first_of_groups
from sudocad_rdf.matching.model import Model
from sudocad_rdf.text.given_names import nicknames

_SHORTEST_PART = 4  # letters of a compound family name
_SPELT_OUT = (("ae", "a"), ("oe", "o"), ("ue", "u"), ("aa", "a"))


class Census:
    def __init__(self, db: sqlite3.Connection, model: Model) -> None:
        keys = db.execute("SELECT key FROM frequency WHERE key > ? AND key < ?", (IN_FULL, chr(ord(IN_FULL) + 1)))
        self._names = {key[1:].partition(" ")[::2] for (key,) in keys}
        self._families = Counter(family for family, _ in self._names)
        self._givens = Counter(given for _, given in self._names)
        self._initials = Counter(given[:1] for _, given in self._names)
        self._size = len(self._names) + model["cataloguePadding"]

    def namesakes(self, mention: Mention) -> float:
        """How many other people would bear the name if family names and given names were paired by chance."""
        family, given = mention.block.partition(" ")[0], first_given(mention)
        givens = self._givens[given] if given[1:] else self._initials[given] if given else len(self._names)
        return (max(self._families[family], 1) - 0.5) * (max(givens, 1) - 0.5) / self._size

    def ties(self, blocks: Collection[str]) -> Iterator[tuple[str, str]]:
        """Pairs of blocks that may hold forms of one name, and whose mentions are therefore compared.

        Examples are Müller and Mueller, Bénassy and Bénassy-Quéré, and Bill and William.
        """
        for block in blocks:
            for long, short in _SPELT_OUT:
                if long in block and (other := block.replace(long, short)) in blocks:
                    yield block, other
        for family, given in self._names:
            others = [(family[:end], given) for end in range(_SHORTEST_PART, len(family) - _SHORTEST_PART + 1)]
            for other in self._names.intersection([*others, *((family, each) for each in nicknames(given))]):
                yield f"{family} {given[0]}", f"{other[0]} {other[1][0]}"

    def names_of(self, blocks: Collection[str], more: Collection[Collection[str]]) -> dict[str, str]:
        """For each block that is compared with others, the first of them. `more` has further sets of such blocks."""
        return first_of_groups([*self.ties(blocks), *more])
