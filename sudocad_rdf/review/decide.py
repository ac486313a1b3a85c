"""Recording and undoing what a person decides. The graph, the links and the profiles change together."""

import hashlib
import sqlite3
from collections.abc import Iterable, Sequence

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.catalogue import succession
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats.read.headings import mention_iri, mention_number
from sudocad_rdf.links.decisions import NO_AUTHORITY, VERDICTS, Decision, position_of
from sudocad_rdf.loading.index import Index
from sudocad_rdf.text.calendars import utc_now
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import LIAGE, RDF, XSD, Term, ntriples

_ACTS = "https://w3id.org/sudocad/decision/"


def decide(revision: Revision, decisions: Iterable[Decision], who: str, note: str = "") -> int:
    """Record some decisions as one act, and give its number."""
    db = revision.db
    act = db.execute("INSERT INTO act (who, at, note) VALUES (?, ?, ?)", (clean(who), utc_now(), clean(note))).lastrowid
    assert act is not None
    for decision in decisions:
        if decision.verdict not in VERDICTS or (decision.verdict == NO_AUTHORITY) == bool(decision.authority):
            raise UsageError(f"{decision.verdict!r} is no verdict, or its authority is missing")
        db.execute(
            "INSERT INTO decision VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", (act, *decision[:5], _number(db, decision))
        )
    _publish(revision, act)
    return act


def _number(db: sqlite3.Connection, decision: Decision) -> int:
    """The number in the IRI of the mention that is decided."""
    sql = "SELECT entry FROM record CROSS JOIN document ON record = id WHERE iri = ? ORDER BY graph DESC"
    for (entry,) in db.execute(sql, (decision.record,)):
        if position := position_of(document := Document.decode(entry), decision.position, decision.name):
            return mention_number(document.mention(position).iri, position)
    return decision.position


def undo(revision: Revision, act: int, who: str) -> None:
    """The act stays on record, marked as undone."""
    sql = "UPDATE act SET undone_by = ?, undone_at = ? WHERE id = ? AND undone_at IS NULL"
    if not revision.db.execute(sql, (clean(who), utc_now(), act)).rowcount:
        raise UsageError(f"there is no decision {act} to undo")
    _publish(revision, act)


def set_merged(revision: Revision, merges: Sequence[tuple[str, str]], *, merged: bool) -> None:
    """Makes each retired authority lead to its survivor, or stop doing so."""
    index = Index(revision)
    for retired, survivor in merges:
        succession.set_decided(revision.db, retired, survivor, merged=merged)
        revision.db.executemany("INSERT OR IGNORE INTO stale VALUES (?)", [(retired,), (survivor,)])
    index.follow_retired([retired for retired, _ in merges])
    index.flush()


def put_signed(revision: Revision, act: int, name: str, statements: list[tuple[NamedNode, Term]]) -> None:
    """Put a decision in the graph, with who made it and when, and who undid it.

    Its IRI is its `name` in this store and a hash of what it says, so that no other store gives it to another decision.
    One that an earlier version stored under its name alone stays there.
    """
    who, at, note, undone_by, undone_at = revision.db.execute(
        "SELECT who, at, note, undone_by, undone_at FROM act WHERE id = ?", (act,)
    ).fetchone()
    signed = [(RDF.type, LIAGE.Decision), *statements, (LIAGE.decidedBy, Literal(who))]
    signed += [(LIAGE.decidedAt, Literal(at, datatype=XSD.dateTime))]
    signed += [(LIAGE.decisionNote, Literal(note))] if note else []
    iri = _ACTS + name
    if not revision.db.execute("SELECT 1 FROM triples WHERE graph = 'decisions' AND key = ?", (iri,)).fetchone():
        iri += "-" + hashlib.sha256(" ".join(str(value) for _, value in signed).encode()).hexdigest()[:16]
    if undone_at:
        signed += [(LIAGE.undoneBy, Literal(undone_by)), (LIAGE.undoneAt, Literal(undone_at, datatype=XSD.dateTime))]
    node = NamedNode(iri)
    revision.put("decisions", node.value, ntriples((node, *statement) for statement in signed), [node.value])


def sign_work_decisions(revision: Revision, act: int) -> None:
    """Put an act's merges and splits of works in the graph."""
    sql = "SELECT id, record, other FROM work_decision WHERE act = ?"
    for row, record, other in revision.db.execute(sql, (act,)).fetchall():
        term = LIAGE.mergedWorkOf if other else LIAGE.splitWorkOf
        put_signed(revision, act, f"work/{row}", [(term, NamedNode(iri)) for iri in (record, other) if iri])


def _publish(revision: Revision, act: int) -> None:
    sign_work_decisions(revision, act)
    sql = "SELECT id, record, coalesce(iri_number, position), verdict, authority FROM decision WHERE act = ?"
    rows = revision.db.execute(sql, (act,)).fetchall()
    for row, record, number, verdict, authority in rows:
        statements: list[tuple[NamedNode, Term]] = [
            (LIAGE.decidedMention, NamedNode(mention_iri(record, number))),
            (LIAGE.verdict, Literal(verdict)),
        ]
        statements += [(LIAGE.decidedAuthority, NamedNode(authority))] if authority else []
        put_signed(revision, act, str(row), statements)
    index = Index(revision)
    for record in dict.fromkeys(each[1] for each in rows):
        index.follow_decisions(record)
    index.flush()
    refresh_profiles(revision, Executor())
