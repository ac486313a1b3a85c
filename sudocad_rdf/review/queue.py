"""The review queue, which is the table of current links read in some order."""

import sqlite3
from typing import Any, NamedTuple

from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.links.link_choice import LINKED, RANKS, STATES, UNDECIDED
from sudocad_rdf.text.normalise import fold

UNCHECKED = "unchecked"  # as a filter: what no person has looked at, linked or not

# By class, the likeliest come first, and namesakes come together so that their candidates are read once.
_BY_CLASS = ("rank", "folded", "record", "position")
ORDERS = {"class": _BY_CLASS, "gain": ("loss", *_BY_CLASS)}
_ITEMS = "SELECT record, position, name, rank, state, peers FROM current_link WHERE +state != ''"


class Filter(NamedTuple):
    """An empty field lets everything through. `text` is a part of a name, or a record's identifier."""

    state: str = UNDECIDED
    best: str = ""
    file: str = ""
    text: str = ""
    order: str = "class"

    @property
    def states(self) -> tuple[str, ...]:
        return (UNDECIDED, LINKED) if self.state == UNCHECKED else (self.state,) if self.state else STATES

    def sql(self) -> tuple[str, list[object]]:
        """The tests of a WHERE clause, and their values."""
        tests: list[tuple[str, list[object]]] = [(f"state IN ({', '.join('?' * len(self.states))})", [*self.states])]
        if self.best:
            tests.append(("rank = ?", [RANKS.index(self.best)]))
        if self.file:
            tests.append(("record IN (SELECT record FROM file_record WHERE file = ?)", [self.file]))
        if self.text:
            words = fold(self.text).split()[:10] or [self.text]
            in_name = " AND ".join(["instr(folded, ?)"] * len(words))
            tests.append(
                (f"({in_name} OR +record IN (SELECT id FROM record WHERE identifier = ?))", [*words, self.text])
            )
        return " AND ".join(test for test, _ in tests), [value for _, values in tests for value in values]


class Item(NamedTuple):
    """A mention in the queue. Those with the same `peers` wait under one name with one likeliest candidate."""

    row: int
    position: int
    name: str
    rank: int
    state: str
    peers: str

    @property
    def place(self) -> MentionKey:
        return self.row, self.position

    @property
    def best(self) -> str:
        """The class of its best candidate, or why it has none."""
        return RANKS[self.rank]


def of_record(db: sqlite3.Connection, row: int) -> dict[int, Item]:
    """A record's items, by position."""
    return {each.position: each for each in map(Item._make, db.execute(f"{_ITEMS} AND record = ?", (row,)))}


def item(db: sqlite3.Connection, place: MentionKey) -> Item | None:
    return next(map(Item._make, db.execute(f"{_ITEMS} AND record = ? AND position = ?", place)), None)


def beyond(
    db: sqlite3.Connection, wanted: Filter, place: MentionKey | None, count: int, back: bool = False
) -> list[Item]:
    """The items after a mention, or before it, nearest first. With no mention, those at that end of the queue."""
    columns = ", ".join(ORDERS[wanted.order])
    sql = f"SELECT {columns} FROM current_link WHERE record = ? AND position = ? AND +state != ''"
    start = db.execute(sql, place or (0, 0)).fetchone() or ()
    past = f"AND ({columns}) {'<' if back else '>'} ({', '.join('?' * len(start))})" if start else ""
    order = ", ".join(f"{column} {'DESC' if back else 'ASC'}" for column in ORDERS[wanted.order])
    found: list[Any] = []
    for state in wanted.states:  # the indexes keep each state in order, and not several together
        tests, values = wanted._replace(state=state).sql()
        sql = f"SELECT {columns} FROM current_link WHERE {tests} {past} ORDER BY {order} LIMIT ?"
        found += db.execute(sql, [*values, *start, count])
    # The search reads the index alone, and only the mentions that it finds are read from the table.
    nearest = sorted(found, reverse=back)[: count if count >= 0 else None]
    return [each for *_, row, position in nearest if (each := item(db, (row, position)))]


def step(
    db: sqlite3.Connection, wanted: Filter, place: MentionKey | None, taken: set[MentionKey], back: bool
) -> Item | None:
    """The next item that nobody else is looking at, if there is one. The queue is a ring, so skipped items return."""
    reach = len(taken) + 1
    ahead = beyond(db, wanted, place, reach, back)
    ahead += beyond(db, wanted, None, reach, back) if len(ahead) < reach else []
    return next((found for found in ahead if found.place not in taken), ahead[0] if ahead else None)


def count(db: sqlite3.Connection, wanted: Filter) -> int:
    if wanted.text:
        return len(places(db, wanted))
    tests, values = wanted._replace(file="").sql()
    sql = f"SELECT total(count) FROM queue_count WHERE {tests} AND file = ?"
    return int(db.execute(sql, [*values, wanted.file]).fetchone()[0])


def progress(db: sqlite3.Connection) -> dict[str, dict[str, int]]:
    """How many mentions of each file are in each state. The empty name stands for all files."""
    files = {"": dict.fromkeys(STATES, 0)}
    sql = "SELECT file, state, sum(count) FROM queue_count WHERE state != '' GROUP BY file, state HAVING sum(count)"
    for file, state, number in db.execute(sql):
        files.setdefault(file, dict.fromkeys(STATES, 0))[state] = number
    return files


def places(db: sqlite3.Connection, wanted: Filter) -> list[MentionKey]:
    tests, values = wanted.sql()
    return sorted(db.execute(f"SELECT record, position FROM current_link WHERE {tests}", values))


def peers_of(db: sqlite3.Connection, found: Item) -> list[MentionKey]:
    sql = "SELECT record, position FROM current_link WHERE peers = ? AND peers != '' AND (record, position) != (?, ?)"
    return db.execute(sql, (found.peers, *found.place)).fetchall()


def busiest(db: sqlite3.Connection, count: int) -> list[tuple[str, int]]:
    """The persons' names under which most mentions wait, each with their number."""
    found = db.execute(
        "SELECT min(record), position, count(*) FROM current_link WHERE state = 'undecided' AND position < ?"
        " GROUP BY folded ORDER BY total(stake) DESC, 3 DESC, folded LIMIT ?",
        (HEADINGS, count),
    ).fetchall()
    return [(first.name, number) for row, position, number in found if (first := item(db, (row, position)))]
