"""The questions that settle most, and reviewers' answers: are these two groups of records one person?"""

import sqlite3
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import msgspec

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.database.schema import insert
from sudocad_rdf.matching.grouping.persons import Reason
from sudocad_rdf.review.decide import decide

_STANDING = "group_answer JOIN act ON id = act WHERE undone_at IS NULL"
_OPEN = f"NOT EXISTS (SELECT 1 FROM {_STANDING} AND (ours, theirs) = (question.ours, question.theirs))"


class Side(NamedTuple):
    """A group. An answer binds its most typical `mention`, and the rest follow on their evidence."""

    mention: str
    name: str
    size: int
    titles: list[tuple[int | None, str]]  # a few, each after its year


class Question(NamedTuple):
    """`gain` is the number of records that the answer can be expected to put right."""

    block: str
    ours: Side
    theirs: Side
    chance: float
    gain: float
    reasons: Sequence[Reason]


class Answer(NamedTuple):
    act: int
    ours: str
    theirs: str
    is_same: bool


def replace_questions(db: sqlite3.Connection, questions: Iterable[Question]) -> None:
    db.execute("DELETE FROM question")
    insert(db, "question", [(q.ours.mention, q.theirs.mention, q.block, q.gain, encode(q)) for q in questions])


def open_questions(db: sqlite3.Connection, limit: int, blocks: Iterable[str] | None = None) -> list[Question]:
    """The unanswered questions that settle most, of some blocks or of all."""
    among = "?2 IS NULL" if blocks is None else "block IN (SELECT value FROM json_each(?2))"
    sql = f"SELECT entry FROM question WHERE {among} AND {_OPEN} ORDER BY gain DESC, ours, theirs LIMIT ?1"
    rows = db.execute(sql, (limit, None if blocks is None else encode(list(blocks))))
    return [msgspec.json.decode(entry, type=Question) for (entry,) in rows]


def is_open(db: sqlite3.Connection, ours: str, theirs: str) -> bool:
    return bool(
        db.execute(f"SELECT 1 FROM question WHERE ours = ? AND theirs = ? AND {_OPEN}", (ours, theirs)).fetchone()
    )


def answer(revision: Revision, ours: str, theirs: str, is_same: bool, who: str) -> int:
    """The number of the act that records an answer. It changes no link, and the next clustering follows it."""
    act = decide(revision, [], who)
    revision.db.execute("INSERT INTO group_answer VALUES (?, ?, ?, ?)", (act, ours, theirs, is_same))
    revision.has_changed = True
    return act


def answers(db: sqlite3.Connection) -> list[Answer]:
    rows = db.execute(f"SELECT act, ours, theirs, is_same FROM {_STANDING} ORDER BY act")
    return [Answer(act, ours, theirs, bool(is_same)) for act, ours, theirs, is_same in rows]
