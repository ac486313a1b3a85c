"""Cuts RDF that is already in OntoSudocAD into records. Its triples may come in any order."""

import codecs
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any

from pyoxigraph import Quad, RdfFormat, parse

from sudocad_rdf.errors import InputError
from sudocad_rdf.records import RawRecord, Warn
from sudocad_rdf.records.read.files import Source
from sudocad_rdf.records.read.rdf_files import START, syntax_fault, syntax_of
from sudocad_rdf.records.read.rdf_record import BACKWARD, FORWARD, Description, record_triples
from sudocad_rdf.records.read.xml_entities import declared_entities
from sudocad_rdf.text.iris import LOCAL_BASE
from sudocad_rdf.vocabulary import LIAGE, OWL, RDF, SUDOC

_OURS = b"https://w3id.org/sudocad"
_SHOWN = 3


def rdf_syntax(source: Source, forced: bool) -> RdfFormat | None:
    """The syntax of a file that uses our vocabulary, or that the user says does."""
    return syntax_of(source.start) if forced or _OURS in source.start else None


def scan_rdf(source: Source, syntax: RdfFormat, encoding: str | None, warn: Warn) -> Iterator[RawRecord]:
    return (record for _, record in records_among(_statements(source, syntax, encoding), source.name, warn))


def records_among(quads: Iterable[Quad], file: str, warn: Warn) -> Iterator[tuple[str, RawRecord]]:
    """Each record, with the IRI that it has in the file."""
    with closing(sqlite3.connect("", check_same_thread=False)) as db:  # a temporary file, since a dump can be large
        try:
            db.execute("CREATE TABLE triple (s, p, o, PRIMARY KEY (s, p, o) ON CONFLICT IGNORE) WITHOUT ROWID")
            db.executemany("INSERT INTO triple VALUES (?, ?, ?)", _stated(quads))
            db.execute(f"CREATE TABLE back AS SELECT o, s FROM triple WHERE p IN ({_marks(BACKWARD)})", BACKWARD)
            db.executescript("CREATE INDEX by_object ON back (o); CREATE TABLE used (s)")
        except sqlite3.OperationalError as error:
            raise InputError(f"{file}: cannot be sorted in the temporary folder ({error})") from error
        records = db.execute(
            "SELECT DISTINCT s FROM triple WHERE p = ? OR (p = ? AND o = ?)",
            (str(SUDOC.recordIdentifier), str(RDF.type), str(SUDOC.Record)),
        )
        for number, (record,) in enumerate(records, 1):
            nodes = _nodes(db, record)
            db.executemany("INSERT INTO used VALUES (?)", [(node,) for node in nodes])
            faults: list[str] = []
            data = record_triples(record, nodes, faults.append)
            for fault in faults:
                warn(f"{file}, record {number} ({record}): {fault}")
            yield record[1:-1], RawRecord("ntriples", data.encode(), file, number)
        _report_strays(db, file, warn)


def _marks(values: tuple[str, ...]) -> str:
    return ", ".join("?" * len(values))


def _stated(quads: Iterable[Quad]) -> Iterator[tuple[str, str, str]]:
    """What was derived, such as profiles, classes and works, is left out: the store works it out again."""
    derived, individual = (f"<{LIAGE.iri}", f"<{SUDOC.iri}mergedInto>"), str(OWL.NamedIndividual)
    for quad in quads:
        predicate, value = str(quad.predicate), str(quad.object)
        if not (predicate.startswith(derived) or value.startswith(derived) or value == individual):
            yield str(quad.subject), predicate, value


def _statements(source: Source, syntax: RdfFormat, encoding: str | None) -> Iterator[Quad]:
    head = START.match(source.start)
    assert head
    stream: Any = source.stream
    stream.read(len(head[0].rstrip()))
    if syntax == RdfFormat.RDF_XML:
        declared_entities(source.start, source.name)
    encoding = None if source.transcoded_from else encoding or (head[1] or b"").decode()
    try:
        if encoding and codecs.lookup(encoding).name != "utf-8":
            stream = codecs.EncodedFile(stream, "utf-8", encoding)
        yield from parse(stream, syntax, base_iri=LOCAL_BASE)
    except (SyntaxError, LookupError, UnicodeError) as error:
        raise syntax_fault(source.name, syntax, error) from error


def _nodes(db: sqlite3.Connection, record: str) -> dict[str, Description]:
    """The nodes under the record's IRI, and those that the model ties to it."""
    under = db.execute("SELECT DISTINCT s FROM triple WHERE s > ?1 || '/' AND s < ?1 || '0'", (record[:-1],))
    waiting, nodes = [record, *(node for (node,) in under if record[0] == "<")], {}
    others: tuple[str, ...] = ()
    for node in waiting:
        if node in nodes or node.startswith(others):
            continue
        rows = db.execute("SELECT p, o FROM triple WHERE s = ?", (node,)).fetchall()
        if node != record and any(predicate == str(SUDOC.recordIdentifier) for predicate, _ in rows):
            others += (f"{node[:-1]}/",)
            continue
        nodes[node] = rows
        waiting += [value for predicate, value in rows if value[0] == "_" or (predicate in FORWARD and value[0] == "<")]
        waiting += [other for (other,) in db.execute("SELECT s FROM back WHERE o = ?", (node,))]
    return nodes


def _report_strays(db: sqlite3.Connection, file: str, warn: Warn) -> None:
    facts = tuple(str(SUDOC[name]) for name in ("title", "familyName", "preferredName", "mentionedIn"))
    sql = f"SELECT DISTINCT s FROM triple WHERE p IN ({_marks(facts)}) AND s NOT IN used"
    if strays := [node for (node,) in db.execute(sql, facts)]:
        named = " ".join(strays[:_SHOWN]) + (f" and {len(strays) - _SHOWN:,} more" if len(strays) > _SHOWN else "")
        warn(f"{file}: no sudoc:Record leads to {named}; ignored")
