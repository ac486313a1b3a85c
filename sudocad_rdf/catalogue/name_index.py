"""Writes the name index. An authority's keys are made where it is mapped, so that the store only has to insert them."""

import sqlite3
from collections.abc import Iterable, Sequence

from sudocad_rdf.catalogue import body_index, clues
from sudocad_rdf.catalogue.entries import Authority, encode
from sudocad_rdf.catalogue.phonetic_index import SPOKEN, spoken_keys
from sudocad_rdf.database.schema import insert
from sudocad_rdf.text.lookalikes import plain_given
from sudocad_rdf.text.names import family_keys, readings, spellings

NameKey = tuple[str, str, str]  # the columns `key`, `initial` and `given` of the table `name`


def keys_of(authority: Authority) -> list[NameKey]:
    """Returns the keys of an authority of any kind."""
    given = ""
    if authority.kind == "deleted":  # It is no candidate, but shows that the survivors are not its name's only bearers.
        names = readings(authority.label)[:1]
        keys = {(key, "") for name in names for key in (clues.deleted_key(name), clues.DELETED + name.block)}
    elif authority.kind in body_index.GROUPS:
        keys = {(key, "") for key in body_index.body_keys(authority)}
    elif authority.kind == "person":
        naming = authority.naming
        keys, given = set(spoken_keys(naming)), plain_given(naming)
        for name in naming.written:
            keys.update([(key, initial) for key in family_keys(name.family) for initial in name.initials or [""]])
    else:
        return []
    return [(key, initial, given) for key, initial in sorted(keys)]


def add(db: sqlite3.Connection, authorities: Iterable[tuple[int, str, Sequence[NameKey]]]) -> None:
    """Each authority comes as its row, its kind and its keys."""
    rows: list[tuple[str, str, int, str]] = []
    families: set[str] = set()
    for row, kind, keys in authorities:
        for key, initial, given in keys:
            rows.append((key, initial, row, given))
            if kind == "person" and key[0] != SPOKEN:
                families.add(key)
    insert(db, "name", rows)
    is_known = "EXISTS (SELECT 1 FROM spelling WHERE spelling = value AND key = value)"
    new = db.execute(f"SELECT value FROM json_each(?) WHERE NOT {is_known}", (encode(list(families)),)).fetchall()
    insert(db, "spelling", [(spelling, key) for (key,) in new for spelling in spellings(key)])


def remove(db: sqlite3.Connection, row: int, authority: Authority) -> None:
    rows = [(key, initial, row) for key, initial, _ in keys_of(authority)]
    db.executemany("DELETE FROM name WHERE key = ? AND initial = ? AND person = ?", rows)
