"""Records' original bytes. They are compressed in blocks of neighbouring rows, since neighbours say much the same.

A new original that comes alone waits in the table `loose_original` until its revision ends, so that its block is
compressed only once.
"""

import sqlite3
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, groupby

import msgspec

from sudocad_rdf.database.packing import pack, unpack
from sudocad_rdf.errors import DamageError

_ROWS = 64  # in a block. It is part of the store's format
_BLOCK = msgspec.msgpack.Decoder(dict[int, bytes])


@lru_cache(maxsize=16)
def _opened(packed: bytes) -> dict[int, bytes]:
    return _BLOCK.decode(unpack(packed))


def _block(db: sqlite3.Connection, number: int) -> dict[int, bytes]:
    found = db.execute("SELECT data FROM original WHERE block = ?", (number,)).fetchone()
    return _opened(found[0]) if found else {}


def read(db: sqlite3.Connection, row: int) -> bytes:
    loose = db.execute("SELECT data FROM loose_original WHERE record = ?", (row,)).fetchone()
    data: bytes | None = loose[0] if loose else _block(db, row // _ROWS).get(row)
    if data is None:
        raise DamageError("index.sqlite", f"the record in row {row} has no original")
    return data


def write(db: sqlite3.Connection, row: int, data: bytes | None) -> None:
    """None erases the original."""
    db.execute("INSERT OR REPLACE INTO loose_original VALUES (?, ?)", (row, data))
    if row % (16 * _ROWS) == 0:  # so that a long load never has many waiting
        pack_loose(db)


def pack_loose(db: sqlite3.Connection, more: Iterable[tuple[int, bytes]] = ()) -> None:
    """Moves the waiting originals into their blocks, together with some `more`, by row."""
    loose = dict(chain(db.execute("SELECT record, data FROM loose_original"), more))
    for number, changed in groupby(sorted(loose.items()), lambda found: found[0] // _ROWS):
        block = {row: data for row, data in sorted((_block(db, number) | dict(changed)).items()) if data is not None}
        db.execute("DELETE FROM original WHERE block = ?", (number,))
        if block:
            db.execute("INSERT INTO original VALUES (?, ?)", (number, pack(msgspec.msgpack.encode(block))))
    db.execute("DELETE FROM loose_original")


def origin(db: sqlite3.Connection, file: str, recipe: str) -> int:
    """Returns the row of the table `origin` for a file and a recipe, which it adds if need be."""
    found = db.execute("SELECT id FROM origin WHERE file = ? AND recipe = ?", (file, recipe)).fetchone()
    return int(
        (found or db.execute("INSERT INTO origin VALUES (NULL, ?, ?) RETURNING id", (file, recipe)).fetchone())[0]
    )
