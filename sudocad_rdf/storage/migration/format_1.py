"""What a migration must know of store format 1, which version 0.1 wrote. Its triples were in the graph alone."""

import re
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, groupby, tee
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode

from sudocad_rdf.catalogue import submitted_files
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import Recipe
from sudocad_rdf.catalogue.stored_records import StoredRecord
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.packing import pack
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import StoreError
from sudocad_rdf.executor import Progress
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read.rdf_record import with_roles_placed
from sudocad_rdf.loading.index import comparison_iri
from sudocad_rdf.mapping.headings import role
from sudocad_rdf.mapping.identifiers import PROPERTIES
from sudocad_rdf.storage.migration.misread_dates import corrected_dates
from sudocad_rdf.vocabulary import GRAPH, RDF, RDFS, SUDOC, local_name
from sudocad_rdf.vocabulary.term_syntax import statements

_RECORDS = "catalogue", "submitted"
_DERIVED = "ontology", "profiles"
_COMPARISON = re.compile(r"/comparison/\d+$")
_IDENTIFYING = frozenset(map(str, [*PROPERTIES.values(), SUDOC.otherAuthority, SUDOC.localAuthorityNumber]))
_OF_HEADING = frozenset(map(str, [SUDOC.fullerForm, SUDOC.numeration, SUDOC.nameAddition, SUDOC.undifferentiated]))
_SUFFIX = re.compile(r"~\d+$")


def graph_folder(folder: Path, db: sqlite3.Connection) -> Path:
    """Returns where the old graph is, or was. It may be deleted only once the migration is committed."""
    generation = db.execute("SELECT coalesce((SELECT value FROM meta WHERE key = 'generation'), 0)").fetchone()[0]
    return folder / f"graph-{generation}"


def keep_graph(
    folder: Path, db: sqlite3.Connection, progress: Progress
) -> Callable[[list[StoredRecord]], list[Mapped]]:
    """Returns the function that maps the records again. The originals and triples are now stored as in format 2."""
    graph = _OldGraph(graph_folder(folder, db), db)
    db.create_function("repack", 1, lambda data: pack(zlib.decompress(data)))
    db.execute("UPDATE record SET data = repack(data)")
    db.execute("CREATE TABLE triples (graph TEXT, key TEXT, data BLOB, UNIQUE (graph, key))")
    try:
        db.executemany("INSERT INTO triples VALUES (?, ?, ?)", _triples(db, graph, progress))
        return partial(_if_shipped, frozenset(f"<{subject}>" for subject in graph.subjects("ontology")))
    except (OSError, RuntimeError) as error:
        raise graph.lost() from error


def list_files(revision: Revision, old: Old) -> None:
    """In format 1, each submitted record knew one file, and not its rank there."""
    if old.format == 1:
        sql = "INSERT INTO file_record SELECT file, ?, id FROM old_record WHERE graph = 'submitted' ORDER BY id"
        revision.db.execute(sql, (submitted_files.UNPLACED,))


class _OldGraph:
    """The graph of format 1, with the changes that were committed and had not reached it. It is only read."""

    def __init__(self, path: Path, db: sqlite3.Connection) -> None:
        self._path = path
        try:
            has_records = db.execute("SELECT 1 FROM record").fetchall()
            self._graph = pyoxigraph.Store.read_only(str(path)) if has_records else pyoxigraph.Store()
        except (OSError, RuntimeError) as error:
            raise self.lost() from error
        self._pending: dict[tuple[str, str], list[str]] = {}
        for name, subjects, triples in db.execute("SELECT graph, subjects, triples FROM pending ORDER BY id"):
            self._pending |= {(name, subject): [] for subject in subjects.split()}
            for subject, predicate, value in statements(triples):
                key = name, subject[1:-1]
                self._pending[key] = list(dict.fromkeys([*self.lines(*key), f"{subject} {predicate} {value} .\n"]))

    def lost(self) -> StoreError:
        return StoreError(
            f"{self._path.parent}: {self._path.name} is missing or damaged, and in format 1 it holds what nothing else"
            " does. Nothing was changed: put it back from a copy"
        )

    def lines(self, name: str, subject: str) -> list[str]:
        if (name, subject) in self._pending:
            return self._pending[name, subject]
        quads = self._graph.quads_for_pattern(NamedNode(subject), None, None, GRAPH[name])
        return [f"{quad.triple} .\n" for quad in quads]

    def names(self) -> list[str]:
        return sorted({local_name(name.value) for name in self._graph.named_graphs()} | {n for n, _ in self._pending})

    def subjects(self, name: str) -> list[str]:
        """But for comparisons, which go with their mentions."""
        found = (quad.subject.value for quad in self._graph.quads_for_pattern(None, None, None, GRAPH[name]))  # type: ignore[union-attr]
        every = {subject for subject, _ in groupby(found) if not _COMPARISON.search(subject)}
        every |= {subject for graph, subject in self._pending if graph == name and not _COMPARISON.search(subject)}
        return sorted(every)


def _triples(db: sqlite3.Connection, graph: _OldGraph, progress: Progress) -> Iterator[tuple[str, str, bytes]]:
    (total,) = db.execute("SELECT count(*) FROM record").fetchone()
    records = db.execute(
        "SELECT graph, record.iri, nodes, coalesce(document.entry, authority.entry) FROM record"
        " LEFT JOIN document ON document.record = id LEFT JOIN authority ON authority.record = id"
    )
    taken = set()
    for done, (name, iri, packed, entry) in enumerate(records, 1):
        nodes = [iri + node[1:] if node[0] == "~" else node for node in packed.split()]
        order = partial(_place, entry, {f"<{node}>": rank for rank, node in enumerate(nodes)})
        if not (text := "".join(line for node in nodes for line in sorted(graph.lines(name, node), key=order))):
            raise graph.lost()
        yield name, iri, pack(text)
        taken |= set() if name in _RECORDS else {(name, node) for node in nodes}
        if done % 1000 == 0:
            progress("Reading the old graph", done, total)
    for name in graph.names():
        for subject in () if name in _RECORDS + _DERIVED else graph.subjects(name):
            if (name, subject) not in taken and (text := "".join(_with_comparisons(graph, name, subject))):
                yield name, subject, pack(text)


def _place(entry: str, nodes: dict[str, int], line: str) -> tuple[int, str]:
    """A graph has no order, but the record's old entry shows which of its titles or languages came first."""
    value = line.split(" ", 2)[2].removesuffix(" .\n")
    shown = f'{local_name(value[1:-1])}"' if value[0] == "<" else value[: value.rindex('"') + 1]
    return nodes.get(value, entry.find(shown)), line


def _with_comparisons(graph: _OldGraph, name: str, subject: str) -> Iterator[str]:
    yield from graph.lines(name, subject)
    for number in count(1) if name == "linkage" else ():
        if not (lines := graph.lines(name, comparison_iri(subject, number))):
            return
        yield from lines


def _if_shipped(terms: frozenset[str], records: list[StoredRecord]) -> list[Mapped]:
    """Format 1 did not note who mapped a record, so a shipped mapper takes over only where it agrees with the past."""
    found = []
    for record in records:
        text = with_roles_placed(record.iri, record.text(), role)
        old, record = set(map(tuple, statements(text))), record._replace(packed_triples=pack(text))
        versions, tried = tee(filter(None, map(record.mapped_with, _recipes(record))))
        agreeing = next((new for new in versions if _only_adds(old, new, terms)), None)
        found.append(agreeing or _with_additions(record, old, next(tried, None)).as_it_is())
    return found


def _with_additions(record: StoredRecord, old: set[tuple[str, ...]], new: Mapped | None) -> StoredRecord:
    """A record that keeps its triples still gains its identifiers, further links and the rest of its headings."""
    known = {subject for subject, _, _ in old}
    read = list(map(tuple, statements(StoredRecord.of(new).text()))) if new else []
    # Names are numbered, so another mapper may have given the same number to another name.
    same = {each[0] for each in old.intersection(read) if each[1] == str(RDFS.label)}
    added = [
        each
        for each in read
        if each not in old and each[0] in (known if each[1] in _IDENTIFYING else same if each[1] in _OF_HEADING else ())
    ]
    text = record.text() + "".join(f"{' '.join(each)} .\n" for each in added)
    return record._replace(packed_triples=pack(text)) if added else record


def _recipes(record: StoredRecord) -> Iterator[Recipe]:
    suffix = "".join(_SUFFIX.findall(record.identifier))
    base = record.iri.rpartition(f"{record.kind}/")[0]
    for given in (None, base) if base else (None,):
        yield Recipe(ReadOptions(), given, not base, suffix)


def _only_adds(old: set[tuple[str, ...]], record: Mapped, terms: frozenset[str]) -> bool:
    """Whether it has all the old triples, and others only in words that the store's ontology did not have."""
    new = set(map(tuple, statements(StoredRecord.of(record).text())))
    corrected = corrected_dates(old, new)
    old, new = old - corrected, new - corrected
    added, known = new - old, {subject for subject, _, _ in old}
    novel = {node for node, predicate, value in added if predicate == str(RDF.type) and value not in terms} - known
    novel |= {value for _, predicate, value in added if predicate == str(SUDOC.parallelName)} - known
    return old <= new and all(
        (predicate not in terms and predicate.startswith("<https://w3id.org/sudocad/"))
        or predicate in _IDENTIFYING
        or novel & {node, value}
        for node, predicate, value in added
    )
