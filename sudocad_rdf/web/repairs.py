"""The page on which the audit's repairs are reviewed."""

from typing import Any
from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.review import repairs
from sudocad_rdf.audit import repair_queue
from sudocad_rdf.audit.results import KINDS
from sudocad_rdf.errors import UsageError
from sudocad_rdf.links.link_choice import FLAGGED
from sudocad_rdf.review import queue
from sudocad_rdf.web import forms
from sudocad_rdf.web.background_jobs import BackgroundJobs, JobStatus
from sudocad_rdf.web.highlighting import Highlighter
from sudocad_rdf.web.relinker import Relinker
from sudocad_rdf.web.replies import page, words_for
from sudocad_rdf.web.review import LISTED_AFTER, LISTED_BEFORE
from sudocad_rdf.web.service import Service


class Repairs:
    def __init__(self, service: Service, jobs: BackgroundJobs, relinker: Relinker) -> None:
        self._service, self._jobs, self._relinker = service, jobs, relinker

    def routes(self) -> list[BaseRoute]:
        return [
            Route("/repairs", self.show),
            Route("/page/repair", forms.action(self.settle), methods=["POST"]),
            Route("/page/audit", self.audit, methods=["POST"]),
        ]

    def show(self, request: Request) -> Response:
        asked = request.query_params
        state, kind = forms.choice(asked, "state", repair_queue.STATES, "proposed"), forms.choice(asked, "kind", KINDS)
        at, after, before = (asked.get(name, "") for name in ("at", "after", "before"))
        with self._service.reading() as store:
            db = store.db
            from_start_or_end = (
                repairs.beyond(db, state, kind, start, 1, bool(before)) for start in (before or after, "")
            )
            shown = repairs.proposal(db, at) or next((each for found in from_start_or_end for each in found), None)
            records, persons = repairs.records_and_persons(db, shown.repair) if shown else ([], {})
            items = []
            if shown:
                items = [*repairs.beyond(db, state, kind, shown.repair.id, LISTED_BEFORE, back=True)[::-1], shown]
                items += repairs.beyond(db, state, kind, shown.repair.id, LISTED_AFTER)
            counts, audited = repair_queue.progress(db), repair_queue.has_been_audited(db)
            flagged = queue.count(db, queue.Filter(best=FLAGGED))
        # The page highlights what the records share with their proposed authority, as the evidence for the repair.
        target = persons.get(shown.repair.target) if shown else None
        latest = self._jobs.latest
        return page(
            request,
            "repairs.html",
            shown=shown,
            items=items,
            records=records,
            persons=persons,
            marks=Highlighter([document for document, _ in records], [target.shared] if target else []),
            counts=counts,
            flagged=flagged,
            audited=audited,
            state=state,
            kind=kind,
            kinds=KINDS,
            watch=latest if latest and latest.kind == "audit" and (latest.running or latest.error) else None,
            url=lambda **more: f"repairs?{urlencode({'state': state} | ({'kind': kind} if kind else {}) | more)}",
        )

    def settle(self, form: forms.Form) -> dict[str, Any]:
        identifier, verdict, who = form.text("at"), form.text("verdict"), form.who
        if verdict not in ("applied", "refused"):
            raise UsageError("the verdict on a repair is applied or refused")
        with self._service.reading() as store:
            act = repairs.settle(store, identifier, verdict == "applied", who, form.is_admin)
            self._relinker.schedule(store, act)
        return {"act": act, "message": form.words(f"saved.{verdict}")}

    async def audit(self, request: Request) -> Response:
        if self._jobs.busy:
            raise HTTPException(409, words_for(request)("busy"))
        self._jobs.start(JobStatus("audit"), self._jobs.audit)
        return JSONResponse({"status": "started"}, 202)
