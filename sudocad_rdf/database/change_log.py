"""The store's history: one row for each revision, which lists the keys whose triples it changed."""

import secrets
import sqlite3
from collections import defaultdict
from typing import NamedTuple

import msgspec

from sudocad_rdf.database.packing import pack, unpack

_MOST_KEYS = 500_000  # that a revision lists; after a larger one, the graph is made anew
_FEW_KEYS = 50_000  # are followed even in a small store


class Change(NamedTuple):
    """A point in the history. The random `token` tells it from that of a copy which has since gone another way."""

    number: int
    token: str
    keys: int  # how many have changed up to this point


class Log:
    """The keys that changed, by named graph: those of views, and those of stored triples with what they were."""

    def __init__(self) -> None:
        self.derived: defaultdict[str, set[str]] = defaultdict(set)
        self.stored: defaultdict[str, dict[str, bytes | None]] = defaultdict(dict)
        self.size = 0

    def note_derived(self, graph: str, key: str) -> None:
        if key not in self.derived[graph]:
            self.size += 1
            if self.size <= _MOST_KEYS:
                self.derived[graph].add(key)

    def note_stored(self, graph: str, key: str, earlier: bytes | None) -> None:
        """Only the version before the revision is kept, since the graph never sees those in between."""
        if key not in self.stored[graph]:
            self.size += 1
            if self.size <= _MOST_KEYS:
                self.stored[graph][key] = earlier


def latest_change(db: sqlite3.Connection) -> Change:
    return Change(*db.execute("SELECT id, token, keys FROM change ORDER BY id DESC LIMIT 1").fetchone())


def note_change(db: sqlite3.Connection, log: Log | None = None) -> None:
    """Without a `log`, no graph can follow this change."""
    is_whole = log is not None and log.size <= _MOST_KEYS
    packed = pack(msgspec.msgpack.encode([log.derived, log.stored])) if log and is_whole else None
    (before,) = db.execute("SELECT coalesce((SELECT keys FROM change ORDER BY id DESC LIMIT 1), 0)").fetchone()
    row = secrets.token_hex(8), before + (log.size if log else 0), packed
    db.execute("INSERT INTO change VALUES (NULL, ?, ?, ?)", row)


def _is_too_far(db: sqlite3.Connection, change: Change) -> bool:
    """Whether a new graph is quicker to make than one that stands at this change is to update."""
    (records,) = db.execute("SELECT coalesce(max(id), 0) FROM record").fetchone()
    return bool(latest_change(db).keys - change.keys > max(_FEW_KEYS, records // 2))


def changes_since(db: sqlite3.Connection, change: Change) -> Log | None:
    """Returns all that changed after a point, or None if a graph that stands there should be made anew."""
    if not db.execute("SELECT 1 FROM change WHERE id = ? AND token = ?", change[:2]).fetchone():
        return None
    if _is_too_far(db, change):
        return None
    found = Log()
    for (packed,) in db.execute("SELECT log FROM change WHERE id > ? ORDER BY id", (change.number,)):
        if packed is None:
            return None
        derived, stored = msgspec.msgpack.decode(unpack(packed))
        for graph, keys in derived.items():
            found.derived[graph].update(keys)
        for graph, versions in stored.items():
            for key, earlier in versions.items():
                found.stored[graph].setdefault(key, earlier)
    return found


def trim(db: sqlite3.Connection, followed: Change | None) -> None:
    """Drops the lists of keys that a graph at `followed` has taken in, or that no graph will ask for."""
    last = latest_change(db) if followed is None or _is_too_far(db, followed) else followed
    db.execute("UPDATE change SET log = NULL WHERE id <= ? AND log NOT NULL", (last.number,))
