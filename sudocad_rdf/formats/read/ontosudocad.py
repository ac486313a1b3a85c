"""Cuts RDF that is already in OntoSudocAD into records. Its triples may come in any order."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing

from pyoxigraph import Quad, RdfFormat

from sudocad_rdf.errors import InputError, first_few
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.rdf_files import syntax_of
from sudocad_rdf.formats.read.rdf_record import BACKWARD, FORWARD, Description, record_triples
from sudocad_rdf.formats.read.rdf_stream import strict_statements
from sudocad_rdf.vocabulary import LIAGE, OWL, RDF, SUDOC

_OURS = b"https://w3id.org/sudocad"
_LARGE = 100_000  # characters; an ordinary record has a few thousand
_RECORDS = "SELECT DISTINCT s FROM triple WHERE p = ? OR (p = ? AND o = ?)"


def rdf_syntax(source: Source, forced: bool) -> RdfFormat | None:
    """The syntax of a file that uses our vocabulary, or that the user says does."""
    return syntax_of(source.start) if forced or _OURS in source.start else None


def scan_rdf(source: Source, syntax: RdfFormat, encoding: str | None, warn: Warn) -> Iterator[RawRecord]:
    return (record for _, record in records_among(strict_statements(source, syntax, encoding), source.name, warn))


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
        named = str(SUDOC.recordIdentifier), str(RDF.type), str(SUDOC.Record)
        is_measured = False
        for number, (record,) in enumerate(db.execute(_RECORDS, named), 1):
            nodes = _nodes(db, record)
            if not is_measured and _size(nodes) > _LARGE:
                _check_sizes(db, (each for (each,) in db.execute(_RECORDS, named)), file)
                is_measured = True
            db.executemany("INSERT INTO used VALUES (?)", [(node,) for node in nodes])
            faults: list[str] = []
            data = record_triples(record, nodes, faults.append)
            for fault in faults:
                warn(f"{file}, record {number} ({record}): {fault}")
            yield record[1:-1], RawRecord("ntriples", data.encode(), file, number)
        _report_strays(db, file, warn)


def _size(nodes: dict[str, Description]) -> int:
    return sum(len(node) + len(predicate) + len(value) for node, rows in nodes.items() for predicate, value in rows)


def _check_sizes(db: sqlite3.Connection, records: Iterable[str], file: str) -> None:
    """Many records can lead to one large node, and each gets a copy. Measuring them is quicker than making them."""
    (size,) = db.execute("SELECT sum(length(s) + length(p) + length(o)) FROM triple").fetchone()
    left = limits.FREE_EXPANSION + size * limits.RDF_COPIES
    for record in records:
        left -= (size := _size(_nodes(db, record)))
        if size > limits.RECORD_BYTES:
            raise InputError(f"{file}: {record} is {limits.RECORD_TOO_LARGE}")
        if left < 0:
            raise InputError(f"{file}: its records share nodes past the limit of {limits.RDF_COPIES} copies on average")


def _marks(values: tuple[str, ...]) -> str:
    return ", ".join("?" * len(values))


def _stated(quads: Iterable[Quad]) -> Iterator[tuple[str, str, str]]:
    """The triples to load. Derived ones, such as profiles and classes, are left out: the store makes them again."""
    derived, individual = (f"<{LIAGE.iri}", f"<{SUDOC.iri}mergedInto>"), str(OWL.NamedIndividual)
    for quad in quads:
        predicate, value = str(quad.predicate), str(quad.object)
        if not (predicate.startswith(derived) or value.startswith(derived) or value == individual):
            yield str(quad.subject), predicate, value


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
        warn(f"{file}: no sudoc:Record leads to {first_few(strays, 3)}; ignored")
