"""The database, and its tables. Every file in these folders is part of the schema.

- `kept/` cannot be derived. A migration copies it, so a new column needs a default.
- `decided/` is kept too. These are the small tables that a person's act writes, even while a long job has the store.
- `derived/` is made from the records' triples by `Index`. A migration and a rebuild empty it and fill it again.
"""

import re
import sqlite3
from collections.abc import Iterator
from functools import cache
from pathlib import Path

FORMAT = 3
DATABASE = "index.sqlite"
KINDS = ("kept", "decided", "derived")
_BUSY_SECONDS = 60  # writers take turns by other locks, so this is only ever a wait for SQLite's own housekeeping


def connect(folder: Path, name: str = DATABASE, *, create: bool = False) -> sqlite3.Connection:
    # SQLite takes no host in an address, so a Windows share goes into its path.
    path = re.sub("^file:(?://(?=/))?", "", (folder / name).absolute().as_uri())
    address = f"file://{path}?mode={'rwc' if create else 'rw'}"
    return sqlite3.connect(address, _BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True)


@cache
def text(kind: str, name: str = "*") -> str:
    paths = sorted(Path(__file__).parent.glob(f"{kind}/{name}.sql"))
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
