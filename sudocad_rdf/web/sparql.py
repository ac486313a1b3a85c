"""A read-only SPARQL 1.1 Protocol endpoint, and its query page."""

import json
import sys
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, asynccontextmanager, suppress
from pathlib import Path
from typing import IO
from urllib.parse import parse_qs

import anyio
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.graph.query.negotiation import qualities
from sudocad_rdf.graph.query.run import Dataset
from sudocad_rdf.graph.query.worker import Asked, Limits, Outcome
from sudocad_rdf.web.ontology import ontology_page
from sudocad_rdf.web.replies import body
from sudocad_rdf.web.service import Service
from sudocad_rdf.web.sparql_page import query_page, service_description, wants_graph

AT_ONCE = 4
PUBLIC_LIMITS = Limits(seconds=10, result_bytes=20_000_000, memory_bytes=2_000_000_000)
_WARNINGS = 10  # Proxies limit the size of a header.
_HEADERS = {"Vary": "Accept", "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
_FORM = "application/x-www-form-urlencoded"
_READ_ONLY = "this endpoint is read-only, and refuses updates"


class _Refusal(Exception):
    def __init__(self, status: int, message: str) -> None:
        self.response = PlainTextResponse(f"{message}\n", status, _HEADERS)


class SparqlEndpoint:
    """Each query runs in a process of its own, on a snapshot, so it holds up neither the store nor the service."""

    def __init__(self, service: Service, limits: Limits | None = None, publication: Publication | None = None) -> None:
        self._base = publication.base if publication else None
        self._service, self._limits = service, limits or Limits()
        self._slots = anyio.Semaphore(AT_ONCE)
        self.routes = [Route("/sparql", self._respond, methods=["GET", "POST"]), Route("/ontology", ontology_page)]

    @asynccontextmanager
    async def lifespan(self, app: object) -> AsyncIterator[None]:
        with self._service.syncing_graph():
            yield

    async def _respond(self, request: Request) -> Response:
        accept = request.headers.get("accept", "")
        try:
            parameters = await _parameters(request)
            if request.method != "POST" and parameters.keys() <= {"lang"}:
                if qualities(accept).get("text/html"):
                    return query_page(request, self._limits.seconds)
                if wants_graph(accept):
                    return service_description(request, accept)
            if "update" in parameters:
                raise _Refusal(403, _READ_ONLY)
            if len(parameters.get("query", ())) != 1:
                raise _Refusal(400, "give exactly one parameter `query`, or open this address in a browser")
            dataset = Dataset(parameters.get("default-graph-uri", ()), parameters.get("named-graph-uri", ()))
            return await self._answer(request, parameters["query"][0], accept, dataset)
        except _Refusal as refusal:
            return refusal.response
        except anyio.get_cancelled_exc_class():  # The server is stopping, and would log a traceback.
            return _Refusal(503, "the service is stopping").response

    @asynccontextmanager
    async def _snapshot(self) -> AsyncIterator[Path]:
        """A snapshot of the graph, once a slot is free. Taking and releasing it can block, so both use a thread."""
        try:
            with anyio.fail_after(self._limits.seconds):
                await self._slots.acquire()
        except TimeoutError:
            raise _Refusal(503, f"{AT_ONCE} queries are running already; try again later") from None
        held = ExitStack()
        try:
            yield await anyio.to_thread.run_sync(held.enter_context, self._service.graph())
        finally:
            self._slots.release()
            with anyio.CancelScope(shield=True):
                await anyio.to_thread.run_sync(held.close)

    async def _answer(self, request: Request, query: str, accept: str, dataset: Dataset) -> Response:
        with ExitStack() as until_sent:
            result = until_sent.enter_context(tempfile.TemporaryFile())
            async with self._snapshot() as snapshot:
                asked = Asked(
                    str(snapshot), query, accept, dataset, self._limits, self._base, request.scope["read_only"]
                )
                status, media_type_or_message, warnings = await self._run(request, asked, result)
            if status == 500 and asked.is_anonymous:
                raise SudocadError(media_type_or_message)  # which the public is not shown
            if status != 200:
                raise _Refusal(status, media_type_or_message)
            headers = _HEADERS | {"Content-Length": str(result.seek(0, 2))}
            if warnings:
                headers["Warning"] = ", ".join(f"299 sudocad {json.dumps(text)}" for text in warnings[:_WARNINGS])
            until_sent.pop_all()
            return StreamingResponse(_chunks(result), headers=headers, media_type=media_type_or_message)

    async def _run(self, request: Request, task: Asked, result: IO[bytes]) -> Outcome:
        """The outcome of the worker, which is killed at the time limit or if the client disconnects."""
        limits = self._limits
        outcome = Outcome(503, f"the query was stopped at the limit of {limits.seconds:g} s")
        async with anyio.create_task_group() as group:
            group.cancel_scope.deadline = anyio.current_time() + limits.seconds
            group.start_soon(_cancel_on_disconnect, request, group.cancel_scope)
            outcome = _outcome(*await _run_worker(task, result), limits)
            group.cancel_scope.cancel()
        return outcome


async def _run_worker(task: Asked, result: IO[bytes]) -> tuple[int, bytes]:
    """The worker's exit code and standard error. Its standard output goes to `result`."""
    command = [sys.executable, "-P", "-m", "sudocad_rdf.graph.query.worker"]
    async with await anyio.open_process(command, stdout=result) as process:
        assert process.stdin and process.stderr
        try:
            await process.stdin.send(json.dumps(task).encode())
            await process.stdin.aclose()
            stderr = b"".join([chunk async for chunk in process.stderr])
            return await process.wait(), stderr
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    process.kill()


def _outcome(code: int, stderr: bytes, limits: Limits) -> Outcome:
    last_line = stderr.decode(errors="replace").strip().rpartition("\n")[2]
    if code == 0:
        return Outcome(*json.loads(last_line))
    if code == 1:
        return Outcome(500, f"the query could not be run: {last_line}")
    return Outcome(
        400, f"the query is nested too deeply, or is past the limit of {limits.memory_bytes / 1e9:g} GB of memory"
    )


async def _cancel_on_disconnect(request: Request, scope: anyio.CancelScope) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    scope.cancel()


async def _parameters(request: Request) -> dict[str, list[str]]:
    """The parameters of the address and of the body together."""
    encoded, direct = request.scope["query_string"], []
    if request.method == "POST":
        content_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if content_type == "application/sparql-update":
            raise _Refusal(403, _READ_ONLY)
        if content_type not in (_FORM, "application/sparql-query"):
            raise _Refusal(415, f"send the query as application/sparql-query or {_FORM}")
        if content_type == _FORM:
            encoded += b"&" + await body(request)
        else:
            direct.append(await body(request))
    try:
        parameters = parse_qs(encoded.decode(), keep_blank_values=True, errors="strict")
        for query in direct:
            parameters.setdefault("query", []).append(query.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise _Refusal(400, "the query is not UTF-8") from None
    return parameters


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(1 << 18):
            yield chunk
