"""People's merges and splits of works. They are applied in their order, on top of whatever the criteria find."""

import sqlite3
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sudocad_rdf.database.revision import Revision
from sudocad_rdf.frbr.model import Member, entity_id
from sudocad_rdf.matching.grouping.groups import first_of_groups
from sudocad_rdf.review.decide import decide, sign_work_decisions

MERGE, SPLIT = "merge", "split"


class WorkDecision(NamedTuple):
    """A merge of the two members' whole works, or with no `other`, a split that leaves `member` by itself."""

    member: Member
    other: Member | None = None
    act: int = 0
    who: str = ""


def record_decisions(revision: Revision, decisions: Sequence[WorkDecision], who: str, note: str = "") -> int:
    """The number of the one act as which the decisions are recorded."""
    act = decide(revision, (), who, note)
    rows = [(act, *each.member, *(each.other or Member(""))) for each in decisions]
    revision.db.executemany("INSERT INTO work_decision VALUES (NULL, ?, ?, ?, ?, ?)", rows)
    sign_work_decisions(revision, act)
    return act


def standing_decisions(db: sqlite3.Connection) -> list[WorkDecision]:
    """The decisions that have not been undone, oldest first."""
    rows = db.execute(
        "SELECT record, part, other, other_part, act, who FROM work_decision CROSS JOIN act ON act.id = act"
        " WHERE undone_at IS NULL ORDER BY work_decision.id"
    )
    return [WorkDecision(Member(*row[:2]), Member(*row[2:4]) if row[2] else None, *row[4:]) for row in rows]


def settle(works: Mapping[Member, str], decisions: Sequence[WorkDecision]) -> tuple[dict[Member, str], dict[str, str]]:
    """The new work of each member that was split off, and the work that each merged one has become.

    `works` has the ids that the criteria gave. A decision on a member that is not there waits for its return.
    """
    split, merges = dict[Member, str](), list[list[str]]()
    for member, other, act, _ in decisions:
        if member in works and not other:
            split[member] = entity_id("work", (SPLIT, *member, str(act)))
        elif member in works and other and other in works:
            merges.append([split.get(each, works[each]) for each in (member, other)])
    return split, first_of_groups(merges)
