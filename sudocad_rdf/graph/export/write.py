"""Streams statements to a file, in the syntax that its extension names."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pyoxigraph import Quad, RdfFormat, Triple

from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.graph.query.formats import write_statements

FORMATS = {
    ".ttl": RdfFormat.TURTLE,
    ".owl": RdfFormat.RDF_XML,
    ".rdf": RdfFormat.RDF_XML,
    ".jsonld": RdfFormat.JSON_LD,
    ".nt": RdfFormat.N_TRIPLES,
    ".nq": RdfFormat.N_QUADS,
}


def format_of(path: Path) -> RdfFormat:
    if path.suffix.lower() not in FORMATS:
        raise UsageError(f"{path}: the extension gives the format, and must be one of {' '.join(FORMATS)} .sssom.tsv")
    return FORMATS[path.suffix.lower()]


def write_graph(quads: Iterable[Quad], path: Path) -> int:
    """The number of statements written. Only N-Quads keeps the names of the graphs."""
    format, count = format_of(path), 0

    def counted() -> Iterator[Quad | Triple]:
        nonlocal count
        keeps_graphs = format == RdfFormat.N_QUADS
        for quad in quads:
            count += 1
            yield quad if keeps_graphs else quad.triple

    with whole(path) as draft, draft.open("wb") as file:
        write_statements(counted(), format, file)
    return count
