"""The queue of mentions: a temporary table, which the service makes from the results and keeps in step."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sudocad_rdf.records.read.headings import HEADINGS
from sudocad_rdf.store.entries import encode
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.text.normalise import fold

STATES = ("undecided", "linked", "decided", "doubtful")
UNCHECKED = "unchecked"  # as a filter: what no person has looked at, linked or not

# By class, the likeliest come first, and namesakes come together so that their candidates are read once.
# `loss` is the opposite of what a decision is expected to settle, so that every column ascends.
_BY_CLASS = ("rank", "folded", "record", "position")
ORDERS = {"class": _BY_CLASS, "gain": ("loss", *_BY_CLASS)}
_FOLLOWING = 0.5  # the share of a mention's peers that a decision on it is taken to settle
_SCHEMA = [
    "DROP TABLE IF EXISTS temp.queue",
    "CREATE TEMP TABLE queue (record INTEGER, position INTEGER, name TEXT, best TEXT, state TEXT, identifier TEXT,"
    " caption TEXT, rank INTEGER, peers TEXT, stake REAL, loss REAL, folded TEXT,"
    " PRIMARY KEY (record, position)) WITHOUT ROWID",
    *(f"CREATE INDEX temp.queue_{name} ON queue ({', '.join(columns)})" for name, columns in ORDERS.items()),
    *(f"CREATE INDEX temp.queue_state_{name} ON queue (state, {', '.join(key)})" for name, key in ORDERS.items()),
    "CREATE INDEX temp.queue_peers ON queue (peers, stake)",
]
_KEYS = "(SELECT value FROM json_each(?))"


class Filter(NamedTuple):
    """An empty field lets everything through. `text` is a part of a name, or a record's identifier."""

    state: str = "undecided"
    best: str = ""
    file: str = ""
    text: str = ""
    order: str = "class"

    def sql(self) -> tuple[str, list[object]]:
        tests: list[tuple[str, list[object]]] = [("1", [])]
        if self.state == UNCHECKED:
            tests.append(("+state IN ('undecided', 'linked')", []))
        elif self.state:
            tests.append(("state = ?", [self.state]))
        if self.best:
            tests.append(("best = ?", [self.best]))
        if self.file:
            tests.append(("record IN (SELECT record FROM file_record WHERE file = ?)", [self.file]))
        if self.text:
            words = fold(self.text).split()[:10] or [self.text]
            in_name = " AND ".join(["instr(folded, ?)"] * len(words))
            tests.append((f"(identifier = ? OR {in_name})", [self.text, *words]))
        return " AND ".join(test for test, _ in tests), [value for _, values in tests for value in values]


class Item(NamedTuple):
    """`best` is the class of the best candidate, and `rank` its place among the classes.

    `stake` is the chance that the mention is wrongly linked, or wrongly left unlinked. Mentions with the same `peers`
    wait under one name with one likeliest candidate.
    """

    row: int
    position: int
    name: str
    best: str
    state: str
    identifier: str
    caption: str
    rank: int
    peers: str
    stake: float

    @property
    def place(self) -> MentionKey:
        return self.row, self.position


def create(db: sqlite3.Connection) -> list[int]:
    """Starts an empty queue, and gives the records that have results."""
    for statement in _SCHEMA:
        db.execute(statement)
    return [row for (row,) in db.execute("SELECT DISTINCT record FROM result")]


@contextmanager
def together(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("SAVEPOINT queue")
    try:
        yield
    finally:
        db.execute("RELEASE queue")


def replace(db: sqlite3.Connection, rows: list[int], items: list[Item]) -> None:
    """Takes some records, with all their items."""
    insert = f"INSERT INTO queue VALUES ({', '.join('?' * (len(Item._fields) + 2))})"
    with together(db):
        gone = db.execute(f"DELETE FROM queue WHERE record IN {_KEYS} RETURNING peers", (encode(rows),)).fetchall()
        db.executemany(insert, [(*each, -each.stake, fold(each.name)) for each in items])
        peers = ({key for (key,) in gone} | {each.peers for each in items}) - {""}
        db.execute(
            "UPDATE queue SET loss = -round(stake + ? * stake * (total - stake), 3) FROM (SELECT peers AS key,"
            f" sum(stake) AS total FROM queue WHERE peers IN {_KEYS} GROUP BY peers) WHERE peers = key",
            (_FOLLOWING, encode(list(peers))),
        )


def outcomes(db: sqlite3.Connection, rows: Iterable[int], whole: bool = True) -> list[tuple[int, int, str, str]]:
    """Row, position, the policy's link, and the encoded result if it is wanted `whole`."""
    columns = f"record, position, coalesce(linked, ''), {'entry' if whole else 'NULL'}"
    return db.execute(f"SELECT {columns} FROM result WHERE record IN {_KEYS}", (encode(list(rows)),)).fetchall()


def result(db: sqlite3.Connection, place: MentionKey) -> tuple[str, str, str] | None:
    """The policy's link, the run, and the encoded result."""
    sql = "SELECT coalesce(linked, ''), run, entry FROM result WHERE record = ? AND position = ?"
    return next(db.execute(sql, place), None)


def list_rows(db: sqlite3.Connection, rows: Iterable[int]) -> list[int]:
    """Those of the records that are rows of a list."""
    sql = f"SELECT id FROM record WHERE id IN {_KEYS} AND syntax = 'row'"
    return [row for (row,) in db.execute(sql, (encode(list(rows)),))]


def blocks_of(db: sqlite3.Connection, act: int) -> set[str]:
    """The blocks of the names that an act decided."""
    sql = "SELECT block FROM decision JOIN record ON iri = decision.record JOIN mention ON mention.record = record.id"
    return {block for (block,) in db.execute(f"{sql} WHERE act = ? AND mention.position = decision.position", (act,))}


def decided_in(db: sqlite3.Connection, act: int) -> list[int]:
    """The records, loaded or submitted, on which an act decided something."""
    sql = "SELECT DISTINCT record.id FROM decision JOIN record ON iri = decision.record WHERE act = ?"
    return [row for (row,) in db.execute(sql, (act,))]


def _items(db: sqlite3.Connection, clauses: str, values: Iterable[object]) -> list[Item]:
    return [Item(*found[:-2]) for found in db.execute(f"SELECT * FROM queue {clauses}", list(values))]


def item(db: sqlite3.Connection, place: MentionKey) -> Item | None:
    return next(iter(_items(db, "WHERE record = ? AND position = ?", place)), None)


def of_record(db: sqlite3.Connection, row: int) -> dict[int, Item]:
    return {found.position: found for found in _items(db, "WHERE record = ?", [row])}


def beyond(
    db: sqlite3.Connection, wanted: Filter, place: MentionKey | None, count: int, back: bool = False
) -> list[Item]:
    """The items after a place, or before it, nearest first. With no place, those at that end of the queue."""
    tests, values = wanted.sql()
    columns = ", ".join(ORDERS[wanted.order])
    key = db.execute(f"SELECT {columns} FROM queue WHERE record = ? AND position = ?", place or (0, 0)).fetchone()
    if key:
        tests += f" AND ({columns}) {'<' if back else '>'} ({', '.join('?' * len(key))})"
        values += key
    order = ", ".join(f"{column} {'DESC' if back else 'ASC'}" for column in ORDERS[wanted.order])
    return _items(db, f"WHERE {tests} ORDER BY {order} LIMIT ?", [*values, count])


def step(
    db: sqlite3.Connection, wanted: Filter, place: MentionKey | None, taken: set[MentionKey], back: bool
) -> Item | None:
    """The next item that nobody else is looking at, if there is one. The queue is a ring, so skipped items return."""
    reach = len(taken) + 1
    ahead = beyond(db, wanted, place, reach, back)
    ahead += beyond(db, wanted, None, reach, back) if len(ahead) < reach else []
    return next((found for found in ahead if found.place not in taken), ahead[0] if ahead else None)


def count(db: sqlite3.Connection, wanted: Filter) -> int:
    tests, values = wanted.sql()
    return int(db.execute(f"SELECT count(*) FROM queue WHERE {tests}", values).fetchone()[0])


def progress(db: sqlite3.Connection) -> dict[str, dict[str, int]]:
    """How many mentions of each file are in each state. The empty name stands for all files."""
    files = {"": dict.fromkeys(STATES, 0) | dict(db.execute("SELECT state, count(*) FROM queue GROUP BY state"))}
    members = "(SELECT DISTINCT file, record FROM file_record) CROSS JOIN queue USING (record)"
    for file, state, number in db.execute(f"SELECT file, state, count(*) FROM {members} GROUP BY file, state"):
        files.setdefault(file, dict.fromkeys(STATES, 0))[state] = number
    return files


def places(db: sqlite3.Connection, wanted: Filter) -> list[MentionKey]:
    tests, values = wanted.sql()
    return db.execute(f"SELECT record, position FROM queue WHERE {tests} ORDER BY record, position", values).fetchall()


def peers_of(db: sqlite3.Connection, found: Item) -> list[MentionKey]:
    sql = "SELECT record, position FROM queue WHERE peers = ? AND peers != '' AND (record, position) != (?, ?)"
    return db.execute(sql, (found.peers, *found.place)).fetchall()


def busiest(db: sqlite3.Connection, count: int) -> list[tuple[str, int]]:
    """The persons' names under which most mentions wait, each with their number."""
    sql = "SELECT min(name), count(*) FROM queue WHERE state = 'undecided' AND position < ? GROUP BY folded"
    return db.execute(f"{sql} ORDER BY total(stake) DESC, 2 DESC, 1 LIMIT ?", (HEADINGS, count)).fetchall()
