"""What the user was last told about each record whose current links have changed since.

The first change to a record's links copies its rows here. `update` compares the two tables, reports the difference
and empties this one. So a record that is not here has nothing to report.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import msgspec

from sudocad_rdf.catalogue.entries import encode

# Of a record that is both loaded and submitted, the submitted version is the one that is reported.
_IS_REPORTED = (
    "(record.graph = 'submitted' OR NOT EXISTS"
    " (SELECT 1 FROM record AS other WHERE other.iri = record.iri AND other.graph = 'submitted'))"
)
_REPORTED = "json_array(position, name, iif(is_stated, own, ''), link, is_doubt, lost)"
_LINKS_NOW = (
    f"(SELECT json_group_array({_REPORTED}) FROM current_link"
    " WHERE current_link.record = id AND (graph = 'submitted' OR lost != '' OR (source = 'record' AND own != link)))"
)
_IS_OVERRULED = "(is_stated AND own NOT IN ('', link))"


class Reported(NamedTuple):
    """The parts of a `CurrentLink` that `update` reports. `own` is empty unless the record states it."""

    position: int
    name: str
    own: str
    link: str
    is_doubt: int
    lost: str


_ENTRY = msgspec.json.Decoder(list[Reported])


def remember(db: sqlite3.Connection, rows: Iterable[int]) -> None:
    """Copies the current links of some records, unless an earlier change has. Call it before they change.

    Of a record that was only loaded, `update` reports only the links whose authority is retired or merged.
    """
    db.execute(
        f"INSERT OR IGNORE INTO last_reported SELECT iri, {_LINKS_NOW},"
        " (SELECT run FROM result WHERE result.record = id)"
        f" FROM record WHERE id IN (SELECT value FROM json_each(?)) AND {_IS_REPORTED}",
        (encode(list(rows)),),
    )


@contextmanager
def noting_changes(db: sqlite3.Connection) -> Iterator[None]:
    """Leaves for `update` the links that change in the block, which may empty the current links and fill them again."""
    earlier = encode([iri for (iri,) in db.execute("SELECT record FROM last_reported")])
    remember(db, [row for (row,) in db.execute("SELECT DISTINCT record FROM current_link")])
    yield
    db.execute(
        "DELETE FROM last_reported WHERE record NOT IN (SELECT value FROM json_each(?))"
        f" AND entry = (SELECT {_LINKS_NOW} FROM record WHERE iri = last_reported.record AND {_IS_REPORTED})",
        (earlier,),
    )


def changed_records(db: sqlite3.Connection) -> Iterator[tuple[int, bool, list[Reported]]]:
    """The row of each record whose links may have changed, whether it was submitted, and what was last reported."""
    found = db.execute(
        "SELECT id, graph = 'submitted', entry FROM last_reported CROSS JOIN record ON iri = last_reported.record"
        f" WHERE {_IS_REPORTED} ORDER BY id"
    )
    return ((row, bool(is_submitted), _ENTRY.decode(entry)) for row, is_submitted, entry in found.fetchall())


def clear(db: sqlite3.Connection) -> None:
    """Notes that every change has been reported."""
    db.execute("DELETE FROM last_reported")


def clear_batch(db: sqlite3.Connection) -> None:
    """Notes that the reports of `link` have given the links of its batch.

    `link` never takes a record's own link away. Where that has yet to be reported, it is left for `update`.
    """
    found = db.execute(
        "DELETE FROM last_reported WHERE record IN (SELECT iri FROM batch CROSS JOIN record ON id = batch.record)"
        " RETURNING record, entry, run"
    ).fetchall()
    sql = (
        f"SELECT {_REPORTED}, {_IS_OVERRULED} FROM record CROSS JOIN current_link ON record = id"
        " WHERE iri = ? AND graph = 'submitted'"
    )
    for iri, entry, run in found:
        now = [(Reported(*msgspec.json.decode(link)), is_overruled) for link, is_overruled in db.execute(sql, (iri,))]
        if overruled := {link.name for link, is_overruled in now if is_overruled}:
            kept = [link for link, _ in now if link.name not in overruled]
            kept += [link for link in _ENTRY.decode(entry) if link.name in overruled]
            db.execute("INSERT INTO last_reported VALUES (?, ?, ?)", (iri, encode(kept), run))
