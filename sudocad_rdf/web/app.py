"""The routes of `sudocad serve`, put together."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect
from starlette.responses import RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.web.access import Access, home
from sudocad_rdf.web.background_jobs import BackgroundJobs
from sudocad_rdf.web.decision_routes import Deciding
from sudocad_rdf.web.files import Files
from sudocad_rdf.web.guard import Guard, reconcile_path
from sudocad_rdf.web.linked_data import LinkedData
from sudocad_rdf.web.names import Names
from sudocad_rdf.web.reconcile import Reconciliation
from sudocad_rdf.web.relinker import Relinker
from sudocad_rdf.web.repairs import Repairs
from sudocad_rdf.web.replies import failure
from sudocad_rdf.web.review import Review
from sudocad_rdf.web.service import Service
from sudocad_rdf.web.sparql import PUBLIC_LIMITS, SparqlEndpoint
from sudocad_rdf.web.works import Works

# Python takes the types from Windows' registry, where programs leave wrong ones, and a browser then refuses a script.
_STATIC_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class _Static(StaticFiles):
    def file_response(self, full_path: str | os.PathLike[str], *arguments: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *arguments, **options)
        if media_type := _STATIC_TYPES.get(Path(full_path).suffix):
            response.headers["content-type"] = f"{media_type}; charset=utf-8"
        return response


def _review_routes(service: Service, relinker: Relinker, access: Access) -> list[BaseRoute]:
    jobs = BackgroundJobs(service)
    return [
        *Repairs(service, jobs, relinker).routes(),
        *Review(service, relinker).routes(),
        *Names(service, relinker).routes(),
        *Works(service).routes(),
        *Deciding(service, relinker).routes(),
        *Files(service, jobs, relinker, reconcile_path(access.token)).routes(),
        *Reconciliation(service, reconcile_path(access.token)).routes(),
    ]


def application(service: Service, access: Access | None = None, publication: Publication | None = None) -> Starlette:
    access, publication = access or Access(), publication or Publication()
    sparql = SparqlEndpoint(service, PUBLIC_LIMITS if access.is_read_only else None, publication)
    relinker = None if access.is_read_only else Relinker(service)

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        async with sparql.lifespan(app), relinker.lifespan() if relinker else nullcontext():
            yield

    return Starlette(
        routes=[
            *(_review_routes(service, relinker, access) if relinker else ()),
            *sparql.routes,
            Mount("/static", _Static(directory=Path(__file__).with_name("static"))),
            *(LinkedData(service, publication, access.is_read_only).routes() if publication.base else ()),
            Route("/", lambda request: RedirectResponse(f"{home(request)}sparql", 303)),  # if no other route has it
        ],
        lifespan=lifespan,
        middleware=[Middleware(Guard, access)],
        exception_handlers={HTTPException: failure, SudocadError: failure, ClientDisconnect: failure},
    )
