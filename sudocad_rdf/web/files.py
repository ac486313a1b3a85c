"""The page of files: those that are dropped in to be linked, and those that are downloaded."""

import logging
import os
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from starlette.background import BackgroundTask
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.review import downloads, uploads
from sudocad_rdf.api.review.verdicts import Forbidden
from sudocad_rdf.catalogue.submitted_files import submitted
from sudocad_rdf.errors import InputError
from sudocad_rdf.review import queue
from sudocad_rdf.web import forms
from sudocad_rdf.web.background_jobs import BackgroundJobs, JobStatus, safe_name
from sudocad_rdf.web.relinker import LONG_WAIT, Relinker
from sudocad_rdf.web.replies import MEGABYTE, limited, page, public_url, words_for
from sudocad_rdf.web.service import Service

LARGEST_UPLOAD = 100 * MEGABYTE
_TABLES = ("decisions.csv", "links.csv", "headings.csv", "links.xlsx")
_log = logging.getLogger("sudocad_rdf")


class Files:
    def __init__(self, service: Service, jobs: BackgroundJobs, relinker: Relinker, reconcile_path: str) -> None:
        self._relinker = relinker
        self._service, self._jobs, self._reconcile_path = service, jobs, reconcile_path

    def routes(self) -> list[BaseRoute]:
        return [
            Route("/files", self.show),
            Route("/page/upload", self.upload, methods=["POST"]),
            Route("/page/job", self.job),
            Route("/download/{name}", self.download),
        ]

    def show(self, request: Request) -> Response:
        with self._service.reading() as store:
            progress, unwritable = queue.progress(store.db), downloads.unwritable(store.db)
        return page(
            request,
            "files.html",
            progress=progress,
            unwritable=unwritable,
            watch=self._jobs.latest,
            linker=self._service.linker,
            limit=LARGEST_UPLOAD,
            file_label=uploads.label,
            reconcile=public_url(request, self._reconcile_path),
        )

    async def job(self, request: Request) -> Response:
        return page(request, "job.html", watch=self._jobs.latest)

    async def upload(self, request: Request) -> Response:
        """Start to link or load a file, which is the whole body of the request."""
        kind = forms.choice(request.query_params, "job", ("link", "load")) or "link"
        if kind == "load" and not request.scope["admin"]:
            raise Forbidden
        folder = TemporaryDirectory(prefix="sudocad-")
        path = Path(folder.name) / safe_name(request.query_params.get("name", ""))
        try:
            with path.open("wb") as file:
                async for piece in limited(request, LARGEST_UPLOAD):
                    file.write(piece)
            if not path.stat().st_size:
                raise InputError(words_for(request)("empty_file", name=path.name))
            if self._jobs.busy:
                raise HTTPException(409, words_for(request)("busy"))
        except BaseException:
            folder.cleanup()
            raise
        work = self._jobs.link(path, "living" in request.query_params) if kind == "link" else self._jobs.load(path)
        self._jobs.start(JobStatus(kind, path.name), work, folder.name + os.sep, folder.cleanup)
        return JSONResponse({"status": "started"}, 202)

    def download(self, request: Request) -> Response:
        """A table or a file of records. It is written whole before it is sent, so a failure cannot cut it short."""
        name, file = request.path_params["name"], request.query_params.get("file", "")
        folder, pause = TemporaryDirectory(prefix="sudocad-"), self._service.let_others_in
        stem = PurePath(safe_name(file).removesuffix(".gz")).stem
        path = Path(folder.name) / (f"{stem}-{name}" if file else name)
        # Without this wait, the file could have a link that a decision has just put in doubt.
        if not self._relinker.wait(LONG_WAIT):
            raise HTTPException(409, words_for(request)("busy"))
        options = self._service.mappings.options
        with self._service.reading() as store:
            rows = submitted(store.db, file)
            if name == "records" and file and rows and file not in downloads.unwritable(store.db):
                path = downloads.write_records(
                    store, file, path.with_name(f"{stem}-linked"), pause, _log.warning, options
                )
            elif name == "corrections.zip":
                downloads.write_corrections(store.db, path, options)
            elif name not in _TABLES or (file and not rows):
                raise HTTPException(404, "there is no such file")
            elif name == "decisions.csv":
                downloads.write_labels(store.db, downloads.paced(rows, pause), path)
            else:
                language = words_for(request).language
                downloads.write_links(
                    store.db, downloads.paced(rows, pause), path, self._service.linker, language, options.identifiers
                )
        # Records are never served as XML, which a browser could run as a page.
        kind = "text/csv" if path.suffix == ".csv" else "application/octet-stream"
        return FileResponse(path, 200, {"cache-control": "no-store"}, kind, BackgroundTask(folder.cleanup), path.name)
