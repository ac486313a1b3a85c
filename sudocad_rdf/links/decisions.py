"""What people have decided about mentions. Decisions are only ever added or marked undone."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.lookup import today
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.text.normalise import fold

LINK, DOUBTFUL_LINK, REJECT, NO_AUTHORITY = VERDICTS = ("link", "doubtful-link", "reject", "no-authority")
DELETED, OTHER_ROW = "deleted", "other-row"

# Earlier versions stored a decision for each link that a merge moved, which nobody had looked at.
# Each part comes before those that overrule it. A withdrawn link, which no person made, has no act.
_HISTORY = f"""
    SELECT record, position, name, '{LINK}', authority, 0, '', at, '{DELETED}', 0, 0 FROM withdrawn WHERE record = ?1
    UNION ALL SELECT record, position, name, verdict, authority, act, who, at, iif(record = ?1, '', '{OTHER_ROW}'),
        1 + (record = ?1), decision.id
    FROM decision JOIN act ON act.id = act
    WHERE record IN (SELECT ?1 UNION ALL SELECT earlier FROM lookalike WHERE record = ?1) AND undone_at IS NULL
        AND act NOT IN (SELECT act FROM merging)
    ORDER BY 10, 11
"""


class Decision(NamedTuple):
    record: str  # its IRI
    position: int
    name: str  # as the mention read when it was decided
    verdict: str
    authority: str = ""  # an IRI; empty for `no-authority`
    act: int = 0
    who: str = ""
    at: str = ""
    lapse: str = ""  # why it does not hold: its authority is `deleted`, or it was made on an `other-row` like this one


class Standing(NamedTuple):
    """Where the decisions on one mention leave it."""

    settled: Decision | None = None  # the latest link or `no-authority`, unless its authority was rejected since
    rejected: frozenset[str] = frozenset()
    lapsed: tuple[Decision, ...] = ()  # earlier links that do not hold, and that a person should look at

    def link_over(self, offered: str) -> str:
        """The link that these decisions leave, given the one that is offered: a person's decision comes first.

        Where the authority is retired, a namesake that was passed over does not take its place until a person says so.
        """
        if self.settled:
            return self.settled.authority if self.settled.verdict == LINK else ""
        is_open = any(each.lapse == DELETED for each in self.lapsed)
        return "" if is_open or offered in self.rejected else offered


def note_withdrawn(db: sqlite3.Connection, links: Iterable[tuple[int, int, str, str]]) -> None:
    """Keeps links that no person made, and whose authority is retired. Each is a row, position, name and authority."""
    sql = "SELECT iri, ?2, ?3, ?4, strftime('%Y-%m-%dT%H:%M:%SZ') FROM record WHERE id = ?1"
    db.executemany(f"INSERT OR IGNORE INTO withdrawn {sql}", links)


def having_history(db: sqlite3.Connection, rows: Iterable[int]) -> list[int]:
    """Those of the records that have a decision, a withdrawn link, or an earlier row like them."""
    tests = " OR ".join(f"iri IN (SELECT record FROM {table})" for table in ("decision", "withdrawn", "lookalike"))
    sql = f"SELECT id FROM record WHERE id IN (SELECT value FROM json_each(?)) AND ({tests})"
    return [row for (row,) in db.execute(sql, (encode(list(rows)),))]


def bearing_on(db: sqlite3.Connection, records: Iterable[str]) -> list[int]:
    """The rows of every version of some records, and of the rows of lists that are offered their decisions."""
    sql = (
        "WITH decided (iri) AS (SELECT value FROM json_each(?)) SELECT id FROM record"
        " WHERE iri IN (SELECT iri FROM decided UNION SELECT record FROM lookalike WHERE earlier IN decided)"
    )
    return [row for (row,) in db.execute(sql, (encode(list(records)),))]


def records_decided(db: sqlite3.Connection, act: int) -> list[int]:
    """The rows of the records, loaded or submitted, on which an act decided."""
    sql = "SELECT DISTINCT record.id FROM decision JOIN record ON iri = decision.record WHERE act = ?"
    return [row for (row,) in db.execute(sql, (act,))]


def blocks_decided(db: sqlite3.Connection, act: int) -> set[str]:
    """The blocks of the authors on whom an act decided, or who are linked to the authorities that it merged."""
    found = db.execute(
        "SELECT block FROM decision JOIN record ON iri = decision.record"
        " JOIN author ON (author.record, author.position) = (record.id, decision.position) WHERE act = ?1"
        " UNION SELECT block FROM merging CROSS JOIN author ON authority IN (old, survivor) WHERE act = ?1",
        (act,),
    )
    return {block for (block,) in found}


def in_force(db: sqlite3.Connection, document: Document) -> dict[int, list[Decision]]:
    """The decisions that are not undone, oldest first, by position.

    A decision follows its name when a new version of the record moves it, and its authority when that is merged.
    Those with a `lapse` are history, and decide nothing.
    """
    decisions = [Decision._make(row[:-2]) for row in db.execute(_HISTORY, (document.iri,))]
    if not decisions:
        return {}
    current = today(db, {decision.authority for decision in decisions})
    found: dict[int, list[Decision]] = {}
    for decision in decisions:
        authority, position = current[decision.authority], position_of(document, decision.position, decision.name)
        is_deleted = bool(decision.authority) and not authority
        if decision.lapse == OTHER_ROW and (is_deleted or decision.verdict == REJECT):
            continue
        if position is None:
            continue
        # A withdrawn link no longer matters once its authority is back, or the catalogue has a living one of its own.
        own = document.mention(position).link
        if decision.lapse != DELETED or (is_deleted and not (own and today(db, [own])[own])):
            kept = decision._replace(lapse=DELETED) if is_deleted else decision._replace(authority=authority)
            found.setdefault(position, []).append(kept)
    return found


def standing_of(history: Iterable[Decision]) -> Standing:
    settled, rejected, lapsed = Standing()
    for decision in history:
        if decision.verdict == REJECT:
            settled = None if settled and settled.authority == decision.authority else settled
            rejected |= {decision.authority}
            lapsed = tuple(each for each in lapsed if each.authority != decision.authority)
        elif decision.lapse:
            settled, lapsed = None, (*lapsed, decision)
        else:
            settled, rejected, lapsed = decision, rejected - {decision.authority}, ()
    return Standing(settled, rejected, lapsed)


def position_of(document: Document, position: int, name: str) -> int | None:
    """Where a name of another version of the record stands in this one."""
    among = document.other_mentions if position > HEADINGS else document.mentions
    same = [mention.position for mention in among if fold(mention.name) == fold(name)]
    return position if position in same else same[0] if len(same) == 1 else None
