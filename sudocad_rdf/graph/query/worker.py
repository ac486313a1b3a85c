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
from typing import Any, NamedTuple

import pyoxigraph

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.graph.query.formats import write_result
from sudocad_rdf.graph.query.negotiation import GRAPH_TYPES, SOLUTION_TYPES, negotiate
from sudocad_rdf.graph.query.run import Dataset, run_query, term_warnings
from sudocad_rdf.isolation import limit_memory


class Limits(NamedTuple):
    seconds: float = 30
    result_bytes: int = 500_000_000
    memory_bytes: int = 4_000_000_000


class Outcome(NamedTuple):
    status: int
    media_type_or_message: str
    warnings: Sequence[str] = ()


class _TooLarge(Exception):
    pass


class _LimitedOutput(io.RawIOBase):
    def __init__(self, limit: int) -> None:
        self._left = limit

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._left -= len(data)
        if self._left < 0:
            raise _TooLarge
        return sys.stdout.buffer.write(data)


def _apply_limits(limits: Limits) -> None:
    # This ends the process on time even if the server has died and cannot kill it.
    faulthandler.dump_traceback_later(limits.seconds + 2, exit=True)
    limit_memory(limits.memory_bytes)
    with suppress(AttributeError, OSError):  # Not every system has it.
        os.nice(5)


def _answer(snapshot: str, query: str, accept: str, dataset: Dataset, limits: Limits) -> Outcome:
    try:
        graph = pyoxigraph.Store.read_only(snapshot)
        result = run_query(graph, query, dataset=dataset)
        offered = GRAPH_TYPES if isinstance(result, pyoxigraph.QueryTriples) else SOLUTION_TYPES
        media_type = negotiate(accept, offered)
        if not media_type:
            return Outcome(406, f"this result can be had as {', '.join(offered)}")
        capped: Any = _LimitedOutput(limits.result_bytes)
        write_result(result, offered[media_type], capped)
    except SudocadError as error:
        return Outcome(400, str(error))
    except _TooLarge:
        return Outcome(
            503, f"the result is past the limit of {limits.result_bytes / 1e6:g} MB; add LIMIT, or export the store"
        )
    return Outcome(200, media_type, term_warnings(graph, query))


if __name__ == "__main__":
    _snapshot, _query, _accept, _dataset, _limits = json.load(sys.stdin.buffer)
    _apply_limits(Limits(*_limits))
    _outcome = _answer(_snapshot, _query, _accept, Dataset(*_dataset), Limits(*_limits))
    sys.stdout.flush()
    print(f"\n{json.dumps(_outcome)}", file=sys.stderr, flush=True)
    os._exit(0)  # Nothing is left to save, and freeing a large query's memory takes time.
