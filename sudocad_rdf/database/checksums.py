"""Checksums of all that cannot be derived. SQLite checks the shape of its pages, but not the values in them.

Each kept or decided table has one sum, of the CRC of each row, so a row that is altered, lost or added shows in it.
Triggers keep the sums in the transaction of the change itself. They are made from the schema, so a new table needs
no line here.
"""

import sqlite3
import zlib

import msgspec

from sudocad_rdf.database import schema

_NOT_SUMMED = ("checksum", "loose_original")  # the second is empty at every commit
_encode = msgspec.msgpack.Encoder().encode


def _crc(*row: object) -> int:
    return zlib.crc32(_encode(row))


def _tables() -> list[str]:
    return [table for table in schema.tables("kept") + schema.tables("decided") if table not in _NOT_SUMMED]


def _total(db: sqlite3.Connection, table: str) -> int:
    return sum(map(zlib.crc32, map(_encode, db.execute(f"SELECT * FROM main.{table}"))))


def reset(db: sqlite3.Connection) -> None:
    """Takes the tables as they are for sound, in a store that has just been made or migrated."""
    db.executemany("INSERT OR REPLACE INTO checksum VALUES (?, ?)", [(name, _total(db, name)) for name in _tables()])


def watch(db: sqlite3.Connection) -> None:
    """Has a connection keep the sums. What any other program writes to those tables then counts as damage."""
    db.create_function("row_crc", -1, _crc, deterministic=True)
    db.execute("PRAGMA recursive_triggers = ON")  # without it, the row that a REPLACE deletes fires no trigger
    for table in _tables():
        names = schema.columns(db, table)
        new, old = (", ".join(f'{row}."{name}"' for name in names) for row in ("NEW", "OLD"))
        added, taken = f"+ row_crc({new})", f"- row_crc({old})"
        for event, change in ("INSERT", added), ("DELETE", taken), ("UPDATE", f"{added} {taken}"):
            db.execute(
                f"CREATE TEMP TRIGGER sum_{table}_{event} AFTER {event} ON main.{table}"
                f" BEGIN UPDATE checksum SET total = total {change} WHERE name = '{table}'; END"
            )


def first_damaged(db: sqlite3.Connection) -> str:
    """Returns the name of a table that fails its checksum, or an empty string. The caller has a transaction open."""
    kept = dict(db.execute("SELECT CAST(name AS BLOB), total FROM checksum"))
    for table in _tables():
        try:
            if _total(db, table) != kept.get(table.encode()):
                return table
        except sqlite3.OperationalError as error:
            if "UTF-8" not in str(error):
                raise
            return table
    return ""
