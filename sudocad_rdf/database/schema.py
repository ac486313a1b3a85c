"""The database, and its tables. Each package declares its own in `tables/NAME.KIND.sql`. There are three kinds.

- `kept` cannot be derived. It is checksummed, and a migration copies it, so a new column needs a default.
- `decided` is kept too. These are the small tables that a person's act writes, even while a long job has the store.
- `derived` is made from the records by `Index`. A migration and a rebuild empty it and fill it again.
"""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache
from itertools import chain
from pathlib import Path

from sudocad_rdf.errors import StoreError

FORMAT = 3
DATABASE = "index.sqlite"
KINDS = ("kept", "decided", "derived")
_ROWS_AT_ONCE = 50
_BUSY_SECONDS = 60  # writers take turns by other locks, so this is only ever a wait for SQLite's own housekeeping
_OLDEST_SQLITE = (3, 35)  # It brought RETURNING.


def check_sqlite() -> None:
    """Raises StoreError if Python's SQLite library cannot run our statements.

    Versions before 3.51.3 are accepted although they have the WAL-reset bug, which needs one connection to commit
    while another starts a checkpoint. We start no checkpoint but SQLite's own, which is part of a commit, and every
    commit to the database is made under the store's write lock.
    """
    needed = f"SQLite {'.'.join(map(str, _OLDEST_SQLITE))} or later, with its JSON functions"
    fault = StoreError(f"SudocAD needs {needed}, and this Python has {sqlite3.sqlite_version}; use a newer Python")
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise fault
    with closing(sqlite3.connect(":memory:")) as db:
        try:
            db.execute("SELECT * FROM json_each('[]')")
        except sqlite3.OperationalError:  # They could be left out of a build until 3.38.
            raise fault from None


def connect(folder: Path, name: str = DATABASE, *, create: bool = False) -> sqlite3.Connection:
    # SQLite takes no host in an address, so a Windows share goes into its path.
    path = re.sub("^file:(?://(?=/))?", "", (folder / name).absolute().as_uri())
    address = f"file://{path}?mode={'rwc' if create else 'rw'}"
    return sqlite3.connect(address, _BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True)


@cache
def text(kind: str, name: str = "*") -> str:
    paths = sorted(Path(__file__).parents[1].glob(f"*/tables/{name}.{kind}.sql"))
    return "".join(path.read_text(encoding="utf-8") for path in paths)


@cache
def tables(kind: str) -> tuple[str, ...]:
    return tuple(re.findall(r"^CREATE TABLE (\w+)", text(kind), re.MULTILINE))


def _statements() -> Iterator[str]:
    """Triggers come last, since they may join tables of any kind."""
    statement, triggers = "", []
    for line in "".join(map(text, KINDS)).splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            if "CREATE TRIGGER" in statement:
                triggers.append(statement)
            else:
                yield statement
            statement = ""
    yield from triggers


def create_tables(db: sqlite3.Connection) -> None:
    """Inside the caller's transaction, which a script would commit."""
    for statement in _statements():
        db.execute(statement)
    db.execute(f"PRAGMA user_version = {FORMAT}")


def columns(db: sqlite3.Connection, table: str) -> list[str]:
    return [name for (name,) in db.execute("SELECT name FROM pragma_table_info(?, 'main')", (table,))]


def insert(db: sqlite3.Connection, into: str, rows: Sequence[Sequence[object]], verb: str = "INSERT") -> None:
    """Inserts rows many to a statement, which is twice as quick as `executemany`. `into` may list columns."""
    whole = len(rows) - len(rows) % _ROWS_AT_ONCE
    if rows:
        one = f"({', '.join('?' * len(rows[0]))})"
        if whole:
            groups = (list(chain(*rows[start : start + _ROWS_AT_ONCE])) for start in range(0, whole, _ROWS_AT_ONCE))
            db.executemany(f"{verb} INTO {into} VALUES {', '.join([one] * _ROWS_AT_ONCE)}", groups)
        db.executemany(f"{verb} INTO {into} VALUES {one}", rows[whole:])
