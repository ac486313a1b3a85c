"""What each IRI of a rule or a rule set stands for in this store. The first meaning is kept for good."""

import json
import sqlite3
from collections.abc import Iterator, Mapping

_KEY = "meaning of "


def any_known(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM meta WHERE key GLOB ?", (_KEY + "*",)).fetchone())


def claim(db: sqlite3.Connection, meanings: Mapping[str, str]) -> dict[str, str]:
    """Keep the meaning of each IRI that has none yet. Gives the ones that stand."""
    sql = "SELECT asked.value, meta.value FROM json_each(?) AS asked CROSS JOIN meta ON meta.key = ? || asked.value"
    known = dict(db.execute(sql, (json.dumps(list(meanings)), _KEY)))
    new = {iri: meaning for iri, meaning in meanings.items() if iri not in known}
    db.executemany("INSERT INTO meta VALUES (?, ?)", [(_KEY + iri, meaning) for iri, meaning in new.items()])
    return known | new


def earlier_rules(db: sqlite3.Connection) -> Iterator[str]:
    """The encoded rule set of each run, the latest first."""
    return (json.loads(entry)[0] for (entry,) in db.execute("SELECT entry FROM run ORDER BY rowid DESC").fetchall())
