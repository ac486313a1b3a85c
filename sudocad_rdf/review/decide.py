"""Recording and undoing what a person decides. The graph, the links and the profiles change together."""

from collections.abc import Iterable
from datetime import UTC, datetime

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats.read.headings import mention_iri
from sudocad_rdf.links.decisions import NO_AUTHORITY, VERDICTS, Decision
from sudocad_rdf.loading.index import Index
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import LIAGE, RDF, XSD, Term, ntriples

_ACTS = "https://w3id.org/sudocad/decision/"


def decide(revision: Revision, decisions: Iterable[Decision], who: str, note: str = "") -> int:
    """Record some decisions as one act, and give its number."""
    db = revision.db
    act = db.execute("INSERT INTO act (who, at, note) VALUES (?, ?, ?)", (clean(who), _now(), clean(note))).lastrowid
    assert act is not None
    for decision in decisions:
        if decision.verdict not in VERDICTS or (decision.verdict == NO_AUTHORITY) == bool(decision.authority):
            raise UsageError(f"{decision.verdict!r} is no verdict, or its authority is missing")
        db.execute("INSERT INTO decision VALUES (NULL, ?, ?, ?, ?, ?, ?)", (act, *decision[:5]))
    _publish(revision, act)
    return act


def undo(revision: Revision, act: int, who: str) -> None:
    """The act stays on record, marked as undone."""
    sql = "UPDATE act SET undone_by = ?, undone_at = ? WHERE id = ? AND undone_at IS NULL"
    if not revision.db.execute(sql, (clean(who), _now(), act)).rowcount:
        raise UsageError(f"there is no decision {act} to undo")
    _publish(revision, act)


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def put_signed(revision: Revision, act: int, name: str, statements: list[tuple[NamedNode, Term]]) -> None:
    """Put a decision in the graph, with who made it and when, and who undid it."""
    who, at, note, undone_by, undone_at = revision.db.execute(
        "SELECT who, at, note, undone_by, undone_at FROM act WHERE id = ?", (act,)
    ).fetchone()
    signed = [(RDF.type, LIAGE.Decision), *statements, (LIAGE.decidedBy, Literal(who))]
    signed += [(LIAGE.decidedAt, Literal(at, datatype=XSD.dateTime))]
    signed += [(LIAGE.decisionNote, Literal(note))] if note else []
    if undone_at:
        signed += [(LIAGE.undoneBy, Literal(undone_by)), (LIAGE.undoneAt, Literal(undone_at, datatype=XSD.dateTime))]
    node = NamedNode(_ACTS + name)
    revision.put("decisions", node.value, ntriples((node, *statement) for statement in signed), [node.value])


def _publish(revision: Revision, act: int) -> None:
    sql = "SELECT id, record, position, verdict, authority FROM decision WHERE act = ?"
    rows = revision.db.execute(sql, (act,)).fetchall()
    for number, record, position, verdict, authority in rows:
        statements: list[tuple[NamedNode, Term]] = [
            (LIAGE.decidedMention, NamedNode(mention_iri(record, position))),
            (LIAGE.verdict, Literal(verdict)),
        ]
        statements += [(LIAGE.decidedAuthority, NamedNode(authority))] if authority else []
        put_signed(revision, act, str(number), statements)
    index = Index(revision)
    for record in dict.fromkeys(row[1] for row in rows):
        index.follow_decisions(record)
    index.flush()
    refresh_profiles(revision, Executor())
