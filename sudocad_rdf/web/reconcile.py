"""The routes of the Reconciliation Service API 0.2."""

from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.reconcile.entities import EXTENSIONS, Entities, read_extension
from sudocad_rdf.api.reconcile.matches import Subjects, explained, results, subject_headings
from sudocad_rdf.api.reconcile.queries import PROPERTIES, TYPES, TooLarge, read_query
from sudocad_rdf.api.review.cards import Card
from sudocad_rdf.api.review.persons import LONGEST_NAME, Portrait, search, search_bodies
from sudocad_rdf.catalogue.body_index import GROUPS
from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.reports.pages import rendered
from sudocad_rdf.resources import version
from sudocad_rdf.storage import Store
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.vocabulary import LIAGE
from sudocad_rdf.web.highlighting import Highlighter
from sudocad_rdf.web.replies import body, json_object, page, public_url, words_for
from sudocad_rdf.web.service import Service

BATCH_SIZE = 100
_SUGGESTED = 20
_FORM = "application/x-www-form-urlencoded"


class Reconciliation:
    def __init__(self, service: Service, path: str) -> None:
        """`path` is the one to publish, which holds a key when the service has a token."""
        self._service, self._path = service, path
        self._subjects: tuple[int, Subjects] = -1, {}

    def routes(self) -> list[BaseRoute]:
        below: dict[str, Callable[[Request], Response]] = {
            "preview": self.preview,
            "flyout": self.flyout,
            "properties": self.properties,
            "suggest/entity": self.suggest_entity,
            "suggest/property": self.suggest_property,
            "suggest/type": self.suggest_type,
        }
        routes: list[BaseRoute] = []
        for root in dict.fromkeys(["/reconcile", self._path]):
            routes += [Route(root + end, self.endpoint, methods=["GET", "POST"]) for end in ("", "/")]
            routes += [Route(f"{root}/{name}", endpoint) for name, endpoint in below.items()]
        return routes

    async def endpoint(self, request: Request) -> Response:
        fields = await _fields(request)
        try:
            if "queries" in fields:
                return JSONResponse(await run_in_threadpool(self._batch, json_object(fields["queries"], "`queries`")))
            if "extend" in fields:
                return JSONResponse(await run_in_threadpool(self._extend, json_object(fields["extend"], "`extend`")))
        except TooLarge as error:
            raise HTTPException(413, str(error)) from error
        if request.method == "POST" or "query" in fields:
            raise UsageError("send a form with the field `queries` or `extend`")
        return JSONResponse(await run_in_threadpool(self._manifest, request))

    def _manifest(self, request: Request) -> dict[str, Any]:
        url = public_url(request, self._path)
        with self._service.reading() as store:
            space = Entities(store.db).space()
        suggest = {kind: {"service_url": url, "service_path": f"/suggest/{kind}"} for kind in ("property", "type")}
        suggest["entity"] = {"service_url": url, "service_path": "/suggest/entity"}
        suggest["entity"] |= {"flyout_service_url": url, "flyout_service_path": "/flyout?id=${id}"}
        return {
            "versions": ["0.2"],
            "name": "SudocAD",
            "serviceVersion": version(),
            "identifierSpace": space,
            "schemaSpace": LIAGE.iri,
            "defaultTypes": list(TYPES.values()),
            "batchSize": BATCH_SIZE,
            "view": {"url": url + "/preview?id={{id}}"},
            "preview": {"url": url + "/preview?id={{id}}", "width": 460, "height": 230},
            "suggest": suggest,
            "extend": {"propose_properties": {"service_url": url, "service_path": "/properties"}},
        }

    def _batch(self, given: dict[str, Any]) -> dict[str, Any]:
        if len(given) > BATCH_SIZE:
            raise TooLarge(f"the batch is over the limit of {BATCH_SIZE} queries")
        answers: dict[str, Any] = {}
        faults = []
        for key, each in given.items():
            try:
                query = read_query(key, each)
            except UsageError as error:
                answers[key] = {"result": [], "error": str(error)}
                faults.append(error)
                continue
            # The store is taken for one query at a time, so that the review page does not wait for the whole batch.
            with self._service.reading() as store:
                subjects = self._headings(store) if query.values["subject"] else {}
                answers[key] = {"result": results(store, self._service.linker, subjects, query)}
        # Clients may hide the error of a single query. If all fail, a setting is probably wrong, so the batch fails.
        if faults and len(faults) == len(given):
            raise faults[0]
        return answers

    def _headings(self, store: Store) -> Subjects:
        if self._subjects[0] != self._service.jobs:
            self._subjects = self._service.jobs, subject_headings(store.db)
        return self._subjects[1]

    def _extend(self, given: dict[str, Any]) -> dict[str, Any]:
        identifiers, properties = read_extension(given)
        rows = {}
        for identifier in identifiers:
            with self._service.reading() as store:
                rows[identifier] = Entities(store.db).row(identifier, list(dict.fromkeys(properties)))
        return {"meta": [{"id": name, "name": EXTENSIONS[name][0]} for name in properties], "rows": rows}

    def properties(self, request: Request) -> Response:
        found = [{"id": name, "name": label} for name, (label, _) in EXTENSIONS.items()]
        limit = _number(request, "limit", len(found))
        return JSONResponse({"type": request.query_params.get("type") or PERSON, "properties": found[:limit]})

    def suggest_entity(self, request: Request) -> Response:
        start = _number(request, "cursor", 0)
        with self._service.reading() as store:
            prefix, kind = request.query_params.get("prefix", "")[:LONGEST_NAME], request.query_params.get("type", "")
            found = search_bodies(store.db, prefix, kind) if kind in GROUPS else search(store.db, prefix)
            entities = [Entities(store.db).summary(each.iri) for each in found[start : start + _SUGGESTED]]
        return JSONResponse({"result": [each | {"notable": each["type"]} for each in entities]})

    def suggest_property(self, request: Request) -> Response:
        """The properties that refine a query and those that can be fetched, since OpenRefine has one list for both."""
        fetched = {name: f"{label} (to fetch)" for name, (label, _) in EXTENSIONS.items() if name not in PROPERTIES}
        return _suggested(request, [{"id": name, "name": label} for name, label in (PROPERTIES | fetched).items()])

    def suggest_type(self, request: Request) -> Response:
        return _suggested(request, list(TYPES.values()))

    def _portrait(self, request: Request) -> Portrait:
        with self._service.reading() as store:
            portrait = Entities(store.db).portrait(request.query_params.get("id", ""))
        if not portrait:
            raise HTTPException(404, "no one authority has this identifier")
        return portrait

    def preview(self, request: Request) -> Response:
        """An authority's portrait. With a `query`, as in a batch, it also explains what was found for that query."""
        portrait = self._portrait(request)
        opening, card = "", Card(portrait)
        if text := request.query_params.get("query"):
            query, language = read_query("query", json_object(text, "`query`")), words_for(request).language
            with self._service.reading() as store:
                subjects = self._headings(store) if query.values["subject"] else {}
                opening, card = explained(store, self._service.linker, subjects, query, portrait, language)
        return page(request, "preview.html", portrait=portrait, opening=opening, card=card, marks=Highlighter())

    def flyout(self, request: Request) -> Response:
        html = rendered("flyout.html", words_for(request), portrait=self._portrait(request))
        return JSONResponse({"id": request.query_params["id"], "html": html})


async def _fields(request: Request) -> dict[str, str]:
    encoded = request.scope["query_string"]
    if request.method == "POST" and (sent := await body(request)):
        if request.headers.get("content-type", _FORM).partition(";")[0].strip().lower() != _FORM:
            raise HTTPException(415, f"send the form as {_FORM}")
        encoded += b"&" + sent
    try:
        return dict(parse_qsl(encoded.decode(), keep_blank_values=True, errors="strict"))
    except UnicodeDecodeError as error:
        raise UsageError("the request is not UTF-8") from error


def _number(request: Request, name: str, default: int) -> int:
    text = request.query_params.get(name) or str(default)
    if not text.isdecimal() or len(text) > 9:
        raise UsageError(f"`{name}` must be a whole number")
    return int(text)


def _suggested(request: Request, items: list[dict[str, str]]) -> Response:
    prefix = fold(request.query_params.get("prefix", ""))
    found = [item for item in items if f" {prefix}" in fold(f"x {item['id']} {item['name']}")]
    return JSONResponse({"result": found[_number(request, "cursor", 0) :]})
