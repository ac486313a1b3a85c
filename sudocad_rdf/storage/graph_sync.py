"""Carries the store's triples over to an Oxigraph graph: all of them, or those that the change log names."""

import os
import sqlite3
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Set
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode, Quad, RdfFormat

from sudocad_rdf.catalogue import stored_records
from sudocad_rdf.database.change_log import Log
from sudocad_rdf.database.graph_views import VIEWS, View
from sudocad_rdf.database.packing import unpack
from sudocad_rdf.executor import Executor, Progress, cores
from sudocad_rdf.vocabulary import GRAPH

SMALL = 400_000  # bytes of N-Triples; past this, a transaction is slower than the bulk loader
BATCH = 100_000_000  # bytes held in memory before they are loaded
_KEYS_AT_ONCE = 1000
_IDLE = 12  # a niceness that still gets the work done on a busy machine
_LOADERS = 2  # each takes some 600 MB
Text = tuple[str, bytes]  # a named graph, and N-Triples for it


def stored_triples(db: sqlite3.Connection) -> Iterator[Text]:
    for name, packed in db.execute("SELECT graph, data FROM triples"):
        yield name, unpack(packed)


def view_triples(db: sqlite3.Connection, views: Set[str], executor: Executor) -> Iterator[Text]:
    """Yields all the triples of some views. Mapping records again is slow, so the executor shares that out."""
    for view in (view for view in VIEWS if view.graph in views):
        if view.graph in ("catalogue", "submitted"):
            texts = executor.map(_mapped_again, stored_records.without_triples(db, view.graph, None))
        else:
            texts = (text.encode() for text in view.triples(db, None))
        yield from ((view.graph, text) for text in texts)


def _mapped_again(records: list[stored_records.StoredRecord]) -> bytes:
    return stored_records.text_of(records).encode()


def _stored(db: sqlite3.Connection, log: Log) -> Iterator[tuple[str, str, bytes, bytes]]:
    """Yields the graph, the key, the present triples and the earlier ones of each stored key that has changed."""
    for name, versions in log.stored.items():
        for key, earlier in versions.items():
            row = db.execute("SELECT data FROM triples WHERE graph = ? AND key = ?", (name, key)).fetchone()
            yield name, key, unpack(row[0]) if row else b"", unpack(earlier) if earlier else b""


def withdrawn_triples(db: sqlite3.Connection, log: Log) -> list[Text] | None:
    """Returns the stored triples that have gone, or None if only a new graph is sure to be right.

    That is so when one of them describes a node that records share, since another record may say the same of it.
    """
    gone = []
    for name, key, present, earlier in _stored(db, log):
        if lines := set(earlier.split(b"\n")) - {b"", *present.split(b"\n")}:
            own = tuple(f"<{key}{end}".encode() for end in ">/#")
            if not all(line.startswith(own) for line in lines):
                return None
            gone.append((name, b"\n".join(lines)))
    return gone


def changed_triples(
    graph: pyoxigraph.Store, db: sqlite3.Connection, log: Log, gone: list[Text], views: Set[str]
) -> Iterator[Text]:
    """Yields the triples to add to a graph that has some `views`, and removes those that no longer hold as it goes."""
    for name, text in gone:
        for quad in pyoxigraph.parse(text, RdfFormat.N_TRIPLES, lenient=True):
            graph.remove(Quad(quad.subject, quad.predicate, quad.object, GRAPH[name]))
    for view in (view for view in VIEWS if view.graph in views):
        keys = sorted({key for name in (view.graph, *view.follows) for key in log.derived[name]})
        for start in range(0, len(keys), _KEYS_AT_ONCE):
            some = keys[start : start + _KEYS_AT_ONCE]
            held = {f"{quad.triple} .": quad for key in some for quad in _held(graph, view, key)}
            lines = set("".join(view.triples(db, some)).split("\n"))
            for line in held.keys() - lines:
                graph.remove(held[line])
            yield view.graph, "".join(f"{line}\n" for line in lines - held.keys()).encode()
    yield from ((name, present) for name, _, present, _ in _stored(db, log))


def _held(graph: pyoxigraph.Store, view: View, key: str) -> Iterator[Quad]:
    """Yields what the graph holds of a view's key. Oxigraph cannot look up the beginning of an IRI, hence the walk."""
    name, prefix = GRAPH[view.graph], f"{key}/"
    nodes, seen = [NamedNode(key)], {key}
    for node in nodes:
        quads = list(graph.quads_for_pattern(node, None, None, name))
        quads = [quad for quad in quads if quad.predicate in view.predicates] if view.predicates else quads
        yield from quads
        sources = (quad.subject for quad in graph.quads_for_pattern(None, None, node, name))
        for other in *(quad.object for quad in quads), *sources:
            if isinstance(other, NamedNode) and other.value.startswith(prefix) and other.value not in seen:
                seen.add(other.value)
                nodes.append(other)


def add_triples(graph: pyoxigraph.Store, texts: Iterable[Text], progress: Progress) -> int:
    """Returns the number of batches. They are loaded side by side, and each leaves files of its own."""
    batch: defaultdict[str, list[bytes]] = defaultdict(list)
    size, batches, done = 0, 1, 0
    loading: deque[Future[None]] = deque()
    with ThreadPoolExecutor(threads := min(cores(), _LOADERS)) as loaders:
        for name, triples in texts:
            batch[name].append(triples)
            size += len(triples)
            done += triples.count(b"\n")
            if size > BATCH:
                if len(loading) == threads:
                    loading.popleft().result()
                    _compact_when_idle()
                progress("Adding triples to the graph", done, None)
                loading.append(loaders.submit(_bulk_load, graph, batch))
                batch, size, batches = defaultdict(list), 0, batches + 1
        if loading or size > SMALL:
            loading.append(loaders.submit(_bulk_load, graph, batch))
        else:
            for name, parts in batch.items():
                graph.load(b"".join(parts), RdfFormat.N_TRIPLES, to_graph=GRAPH[name], lenient=True)
        for each in loading:
            each.result()
    graph.flush()
    return batches


def _bulk_load(graph: pyoxigraph.Store, batch: dict[str, list[bytes]]) -> None:
    while batch:
        name, parts = batch.popitem()
        data = b"".join(parts)
        parts.clear()
        graph.bulk_load(data, RdfFormat.N_TRIPLES, to_graph=GRAPH[name], lenient=True)


def _compact_when_idle() -> None:
    """RocksDB merges its files again after every second batch, which costs more than loading them.

    Oxigraph has no setting for that, so on Linux the merging thread is left only the time that nothing else wants.
    """
    for thread in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if thread.read_text().startswith("rocksdb:low"):
                os.setpriority(os.PRIO_PROCESS, int(thread.parent.name), _IDLE)
