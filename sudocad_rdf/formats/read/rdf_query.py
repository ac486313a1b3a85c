"""A mapper that is a CONSTRUCT query. It runs once over all the statements of a file, in a temporary graph."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyoxigraph import Quad, QueryTriples, RdfFormat, Store, parse

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read.rdf_stream import DAMAGE, in_pieces
from sudocad_rdf.vocabulary.sparql_syntax import check_syntax
from sudocad_rdf.vocabulary.sparql_text import read_text


def read_query(path: Path) -> str:
    """The text of a query. Raises InputError unless it is a valid CONSTRUCT that calls no service."""
    query = read_text(path)
    check_syntax(query, str(path))
    if not isinstance(Store().query(query), QueryTriples):
        raise InputError(f"{path}: a mapper must be a CONSTRUCT query")
    return query


def sound_statements(pieces: Iterable[bytes], name: str, warn: Warn) -> Iterator[Quad]:
    """The statements of some pieces. The faults among them are reported."""
    for piece in pieces:
        for quad in parse(piece, RdfFormat.N_TRIPLES, lenient=True):
            if str(quad.predicate).encode() == DAMAGE:
                warn(f"{name} ({quad.subject}): {getattr(quad.object, 'value', '')}; the statement is skipped")
            else:
                yield quad


def constructed(pieces: Iterable[bytes], path: Path) -> Iterator[bytes]:
    """What the query makes of some statements. The faults among them are passed on."""
    query = read_query(path)
    with tempfile.TemporaryDirectory(prefix="sudocad-", ignore_cleanup_errors=True) as folder:
        with Path(folder, "statements").open("wb") as copy:
            for piece in pieces:
                copy.write(piece)
                if DAMAGE in piece:
                    yield b"".join(line for line in piece.splitlines(keepends=True) if b" %s " % DAMAGE in line)
        graph = Store(str(Path(folder, "graph")))
        graph.bulk_load(path=copy.name, format=RdfFormat.N_TRIPLES, lenient=True)
        result = graph.query(query)
        assert isinstance(result, QueryTriples)
        yield from in_pieces(result)
        del result, graph  # The graph must be closed before its folder is removed.
