"""The other identifiers of linked authorities, which `--identifiers` adds to tables and lists."""

import sqlite3
from collections.abc import Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.text.iris import identifier_in


class IdentifierColumns(NamedTuple):
    """One column for each of some schemes, such as `orcid`. With no scheme, the store is not needed."""

    schemes: Sequence[str] = ()
    db: sqlite3.Connection | None = None

    def cells(self, authority: str) -> list[str]:
        """An authority's numbers in each scheme, with a bar between two. They are empty if there is no authority."""
        if not (self.schemes and self.db and authority):
            return [""] * len(self.schemes)
        entries = map(Authority.decode, lookup.authorities(self.db, [authority]).values())
        keys = dict.fromkeys([identifier_in(authority), *(key for entry in entries for key in entry.identifiers)])
        numbers = [key.partition(":") for key in keys]
        return ["|".join(number for each, _, number in numbers if each == scheme) for scheme in self.schemes]


NO_IDENTIFIERS = IdentifierColumns()
