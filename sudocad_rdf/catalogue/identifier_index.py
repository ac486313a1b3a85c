"""The index of authorities by their identifiers, and by their links to other files.

An authority's own number in a file such as the GND takes no row, since it gives the authority's IRI.
"""

import sqlite3
from collections.abc import Iterable

from sudocad_rdf.catalogue.entries import Authority, encode
from sudocad_rdf.text.iris import identifier_in, link_of

_KEYS = "SELECT value FROM json_each(?)"


def keys_of(authority: Authority) -> list[str]:
    """The identifiers, and the links to other files, by which an authority is found."""
    return [*authority.identifiers, *authority.other_links]


def _owner(key: str) -> str:
    """The IRI of the authority whose own number this would be. A PPN is only ever a link, and so has no owner."""
    return "" if key.startswith("idref:") else link_of(key)


def _rows(authority: Authority) -> list[tuple[str, str]]:
    return [(key, authority.iri) for key in keys_of(authority) if _owner(key) != authority.iri]


def add(db: sqlite3.Connection, authority: Authority) -> None:
    if rows := _rows(authority):
        db.executemany("INSERT OR IGNORE INTO identifier VALUES (?, ?)", rows)


def remove(db: sqlite3.Connection, authority: Authority) -> None:
    db.executemany("DELETE FROM identifier WHERE key = ? AND authority = ?", _rows(authority))


def holders(db: sqlite3.Connection, keys: Iterable[str]) -> list[tuple[str, str]]:
    """Returns each key with each authority that has it, retired or not."""
    keys = list(keys)
    found = db.execute(f"SELECT key, authority FROM identifier WHERE key IN ({_KEYS})", (encode(keys),)).fetchall()
    if owners := {iri: key for key in keys if (iri := _owner(key)) and identifier_in(iri) == key}:
        held = db.execute(f"SELECT iri FROM authority WHERE iri IN ({_KEYS})", (encode(list(owners)),))
        found += [(owners[iri], iri) for (iri,) in held]
    return found
