"""Gives each group the identifier that its draft had before, and says which drafts were joined or split."""

import hashlib
import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Mention, encode
from sudocad_rdf.review.drafts import draft_iri
from sudocad_rdf.text.iris import PROVISIONAL

MERGED, SPLIT = "merged", "split"
_DIGITS = 14  # of an identifier, so that two of a million drafts are most unlikely to have the same


class DraftChange(NamedTuple):
    """Some records of a draft have gone to another person. It is `merged` if it has none left."""

    change: str
    draft: str
    to: str
    name: str
    records: int


class Earlier(NamedTuple):
    """The draft that each mention last had, by IRI. It is empty where that draft no longer exists."""

    drafts: dict[str, str]
    merges: int  # how many there have been, which keeps a new identifier from being that of a merged draft

    @classmethod
    def of(cls, db: sqlite3.Connection, mentions: Iterable[Mention]) -> "Earlier":
        blocks = {each.iri: each.block for each in mentions}
        rows = db.execute(
            "SELECT mention, block, draft, draft IN (SELECT draft FROM former_draft) FROM draft_member"
            " WHERE mention IN (SELECT value FROM json_each(?))",
            (encode(list(blocks)),),
        )
        drafts = {iri: "" if is_gone or block != blocks[iri] else draft for iri, block, draft, is_gone in rows}
        return cls(drafts, db.execute("SELECT count(*) FROM former_draft").fetchone()[0])

    def persons(
        self, groups: Sequence[Sequence[Mention]], authorities: Sequence[str]
    ) -> tuple[list[str], list[DraftChange]]:
        """Each group's authority or else its draft, and the changes. A draft goes to the group that has most of it."""
        shares = Counter(
            (draft, number) for number, each in enumerate(groups) for m in each if (draft := self.drafts.get(m.iri))
        )
        persons, kept, heirs = list(authorities), set(authorities), defaultdict[str, list[tuple[int, int]]](list)
        for (draft, number), count in shares.most_common():
            heirs[draft].append((number, count))
            if not persons[number] and draft not in kept:
                persons[number] = draft
                kept.add(draft)
        persons = [person or self._new(each[0]) for person, each in zip(persons, groups, strict=True)]
        changes = [
            DraftChange(SPLIT if rank or draft in kept else MERGED, draft, persons[at], groups[at][0].name, count)
            for draft, found in heirs.items()
            for rank, (at, count) in enumerate(found)
            if persons[at] != draft
        ]
        return persons, changes

    def _new(self, first: Mention) -> str:
        past = (self.drafts[first.iri], self.merges) if first.iri in self.drafts else ()
        return draft_iri(
            PROVISIONAL + hashlib.sha256(encode([first.iri, first.block, *past]).encode()).hexdigest()[:_DIGITS]
        )


def remember(db: sqlite3.Connection, members: Iterable[tuple[str, str, str]], changes: Iterable[DraftChange]) -> None:
    """Each of `members` is a mention's IRI, its block, and its draft or an empty string."""
    for mention, block, draft in members:
        if draft:
            sql = "INSERT INTO draft_member VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET block = ?2, draft = ?3"
            db.execute(f"{sql} WHERE (block, draft) != (?2, ?3)", (mention, block, draft))
        else:
            db.execute("UPDATE draft_member SET draft = '' WHERE mention = ? AND draft != ''", (mention,))
    merged = [(each.draft, each.to) for each in changes if each.change == MERGED]
    db.executemany("INSERT OR IGNORE INTO former_draft VALUES (?, ?)", merged)


def all_drafts(db: sqlite3.Connection) -> set[str]:
    return {iri for (iri,) in db.execute("SELECT draft FROM draft_member UNION SELECT draft FROM former_draft")}


def successors(db: sqlite3.Connection) -> dict[str, str]:
    """For each draft that was merged, the person at the end of its merges."""
    found: dict[str, str] = dict(db.execute("SELECT draft, successor FROM former_draft").fetchall())
    for draft in found:
        seen = {draft}
        while found[draft] in found and found[draft] not in seen:
            seen.add(found[draft])
            found[draft] = found[found[draft]]
    return found


def merges_of(db: sqlite3.Connection, act: int) -> list[tuple[str, str]]:
    """The drafts that an act merged when it applied a clustering, each with its survivor."""
    sql = "SELECT merges FROM clustering_act JOIN act ON id = act WHERE act = ? AND undone_at IS NULL"
    return [(old, new) for (merges,) in db.execute(sql, (act,)) for old, new in json.loads(merges)]
