"""The audit's repairs as a queue. Entries come out encoded."""

import sqlite3

STATES = ("proposed", "applied", "refused", "overtaken")
Proposed = tuple[str, str, int | None, str | None, str | None]  # entry and state; the act, its author and its time
_ORDER = ("confidence", "kind", "-size", "id")
# A repair is overtaken once a person has decided one of its mentions, unless that only confirms what a merge moves.
_PROPOSAL = """(
    SELECT repair.id, confidence, kind, size, entry, act.id AS act, who, at,
        CASE WHEN act.id = repair.act THEN 'applied' WHEN act.id NOT NULL THEN 'refused' WHEN EXISTS (
            SELECT 1 FROM repair_mention AS credit CROSS JOIN decision USING (record, position)
            JOIN act made ON made.id = decision.act
            WHERE credit.repair = repair.id AND made.undone_at IS NULL
            AND iif(verdict = 'reject', authority IN (link, target), authority != link OR NOT merging)
        ) THEN 'overtaken' ELSE 'proposed' END AS state
    FROM repair LEFT JOIN act ON act.id = coalesce(
        (SELECT id FROM act WHERE id = repair.act AND undone_at IS NULL),
        (SELECT id FROM refusal JOIN act ON id = refusal.act WHERE refusal.repair = repair.id AND undone_at IS NULL)
    )
)"""


def _select(db: sqlite3.Connection, clauses: str, *values: object) -> list[Proposed]:
    return db.execute(f"SELECT entry, state, act, who, at FROM {_PROPOSAL} {clauses}", values).fetchall()


def named(db: sqlite3.Connection, identifier: str) -> list[Proposed]:
    return _select(db, "WHERE id = ?", identifier)


def beyond(db: sqlite3.Connection, state: str, kind: int, start: str, count: int, back: bool) -> list[Proposed]:
    """The repairs after one, or before it, nearest first. An empty `state` or a `kind` of -1 lets all through."""
    columns = ", ".join(_ORDER)
    key = db.execute(f"SELECT {columns} FROM repair WHERE id = ?", (start,)).fetchone() or ()
    past = f"AND ({columns}) {'<' if back else '>'} (?, ?, ?, ?)" if key else ""
    order = "confidence DESC, kind DESC, size, id DESC" if back else "confidence, kind, size DESC, id"
    tests = f"? IN ('', state) AND ? IN (-1, kind) {past}"
    return _select(db, f"WHERE {tests} ORDER BY {order} LIMIT ?", state, kind, *key, count)


def progress(db: sqlite3.Connection) -> dict[str, int]:
    return dict.fromkeys(STATES, 0) | dict(db.execute(f"SELECT state, count(*) FROM {_PROPOSAL} GROUP BY state"))


def has_been_audited(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM audit").fetchone())


def catalogue_row(db: sqlite3.Connection, record: str, position: int) -> int | None:
    sql = "SELECT id FROM record CROSS JOIN mention ON record = id WHERE iri = ? AND catalogued AND position = ?"
    return next((row for (row,) in db.execute(sql, (record, position))), None)
