"""The process that answers one query of the endpoint. Oxigraph cannot be interrupted, but a process can be killed.

It reads a request as JSON on standard input, writes the result to standard output, and ends with one line of JSON
on standard error: an HTTP status, and a media type or a message, and the warnings.
"""

import faulthandler
import io
import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any, NamedTuple

import msgspec
import pyoxigraph

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.graph.description import SIGNED
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.graph.query.formats import write_result
from sudocad_rdf.graph.query.negotiation import GRAPH_TYPES, SOLUTION_TYPES, negotiate
from sudocad_rdf.graph.query.run import Dataset, from_clauses, run_query, term_warnings
from sudocad_rdf.isolation import limit_memory
from sudocad_rdf.vocabulary.sparql_text import terms

_SIGNED = {name.value for name in SIGNED}


class Limits(NamedTuple):
    seconds: float = 30
    result_bytes: int = 500_000_000
    memory_bytes: int = 4_000_000_000


class Asked(NamedTuple):
    """A request. With a `base`, the query and its result have the published IRIs."""

    snapshot: str
    query: str
    accept: str
    dataset: Dataset
    limits: Limits
    base: str | None
    is_anonymous: bool  # it may not see the graphs that name reviewers


class Outcome(NamedTuple):
    status: int
    media_type_or_message: str
    warnings: Sequence[str] = ()


class _TooLarge(Exception):
    pass


class _LimitedOutput(io.RawIOBase):
    def __init__(self, limit: int, out: IO[bytes]) -> None:
        self._left, self._out = limit, out

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._left -= len(data)
        if self._left < 0:
            raise _TooLarge
        return self._out.write(data)


def _apply_limits(limits: Limits) -> None:
    # This ends the process on time even if the server has died and cannot kill it.
    faulthandler.dump_traceback_later(limits.seconds + 2, exit=True)
    limit_memory(limits.memory_bytes)
    with suppress(AttributeError, OSError):  # Not every system has it.
        os.nice(5)


def _with_stored_iris(query: str, publication: Publication) -> str:
    for iri, (start, end) in reversed(list(terms(query))):
        if (stored := publication.stored(iri)) != iri:
            query = f"{query[:start]}<{stored}>{query[end:]}"
    return query


def _unsigned(graph: pyoxigraph.Store, query: str, dataset: Dataset) -> Dataset:
    """The graphs that a request or its query chooses, or else all, less those that can name a reviewer."""
    every = [name.value for name in graph.named_graphs()]
    chosen = dataset if any(dataset) else from_clauses(query)
    default, named = (
        [iri for iri in iris if iri not in _SIGNED] for iris in (chosen if any(chosen) else (every, every))
    )
    return Dataset(default or ["urn:x-sudocad:nothing"], named)  # An empty dataset would stand for the whole store.


def _answer(asked: Asked) -> Outcome:
    accept, limits, publication = asked.accept, asked.limits, Publication(base=asked.base)
    query = _with_stored_iris(asked.query, publication) if asked.base else asked.query
    try:
        graph = pyoxigraph.Store.read_only(asked.snapshot)
        result = run_query(
            graph, query, dataset=_unsigned(graph, query, asked.dataset) if asked.is_anonymous else asked.dataset
        )
        offered = GRAPH_TYPES if isinstance(result, pyoxigraph.QueryTriples) else SOLUTION_TYPES
        media_type = negotiate(accept, offered)
        if not media_type:
            return Outcome(406, f"this result can be had as {', '.join(offered)}")
        held = io.BytesIO()
        capped: Any = _LimitedOutput(limits.result_bytes, held if asked.base else sys.stdout.buffer)
        write_result(result, offered[media_type], capped)
        sys.stdout.buffer.write(publication.text(held.getvalue().decode()).encode())
    except SudocadError as error:
        return Outcome(400, str(error))
    except _TooLarge:
        return Outcome(
            503, f"the result is past the limit of {limits.result_bytes / 1e6:g} MB; add LIMIT, or export the store"
        )
    return Outcome(200, media_type, term_warnings(graph, query))


if __name__ == "__main__":
    _asked = msgspec.convert(json.load(sys.stdin.buffer), Asked)
    _apply_limits(_asked.limits)
    _outcome = _answer(_asked)
    sys.stdout.flush()
    print(f"\n{json.dumps(_outcome)}", file=sys.stderr, flush=True)
    os._exit(0)  # Nothing is left to save, and freeing a large query's memory takes time.
