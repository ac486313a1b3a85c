"""The stored works of each record, read with people's decisions applied, so that a decision shows at once."""

import json
import sqlite3
from collections.abc import Iterable
from itertools import islice

from sudocad_rdf.frbr.model import Member, Placement
from sudocad_rdf.frbr.work_decisions import WorkDecision, settle, standing_decisions
from sudocad_rdf.text.normalise import fold

_SELECT = f"SELECT {', '.join(Placement._fields)} FROM work_member"
_AMONG = "IN (SELECT value FROM json_each(?))"


def keep_placements(db: sqlite3.Connection, placements: Iterable[Placement]) -> None:
    db.execute("DELETE FROM work_member")
    rows = ((*each, fold(f"{each.title} {each.author} {each.identifier}")) for each in placements)
    db.executemany("INSERT INTO work_member VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)


def is_member(db: sqlite3.Connection, member: Member) -> bool:
    return bool(db.execute("SELECT 1 FROM work_member WHERE record = ? AND part = ?", member).fetchone())


class Placements:
    """`decided` has the latest standing decision on each member that has one."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db, decisions = db, standing_decisions(db)
        self.decided: dict[Member, WorkDecision] = {
            member: each for each in decisions for member in (each.member, each.other) if member
        }
        self._records = json.dumps([member.record for member in self.decided])
        rows = db.execute(f"SELECT record, part, work FROM work_member WHERE record {_AMONG}", (self._records,))
        self._split, self._merged = settle({Member(record, part): work for record, part, work in rows}, decisions)

    def _select(self, clause: str, *values: str) -> Iterable[Placement]:
        for row in map(Placement._make, self._db.execute(f"{_SELECT} {clause}", values)):
            work = self._split.get(Member(*row[:2]), row.work)
            yield row._replace(work=self._merged.get(work, work))

    def every(self) -> list[Placement]:
        """All the placements, with those of one work together, by author and title."""
        return [each for work in _by_work(self._select("ORDER BY author, title, record")) for each in work]

    def search(self, text: str, most: int) -> list[list[Placement]]:
        """The whole works in which some member has every word of the text, or with no text the least sure merges."""
        if words := fold(text).split():
            wanted = "WHERE NOT EXISTS (SELECT 1 FROM json_each(?) WHERE NOT instr(words, value)) ORDER BY words"
            found = self._select(wanted, json.dumps(words))
        else:
            found = self._select("WHERE chance > 0.5 ORDER BY chance, words")
        ranks = {work: rank for rank, work in enumerate(islice(dict.fromkeys(each.work for each in found), most))}
        stored = json.dumps([*ranks, *(old for old, new in self._merged.items() if new in ranks)])
        rows = self._select(f"WHERE work {_AMONG} OR record {_AMONG} ORDER BY year, record", stored, self._records)
        return sorted(_by_work(each for each in rows if each.work in ranks), key=lambda work: ranks[work[0].work])


def _by_work(placements: Iterable[Placement]) -> list[list[Placement]]:
    works: dict[str, list[Placement]] = {}
    for each in placements:
        works.setdefault(each.work, []).append(each)
    return list(works.values())
