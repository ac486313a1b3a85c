"""The page on which works are merged and split."""

from typing import Any
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.errors import UsageError
from sudocad_rdf.frbr.model import Member
from sudocad_rdf.frbr.placements import Placements, is_member
from sudocad_rdf.frbr.work_decisions import MERGE, SPLIT, WorkDecision, record_decisions
from sudocad_rdf.web import forms
from sudocad_rdf.web.replies import page
from sudocad_rdf.web.service import Service

_MOST_WORKS = 40


class Works:
    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[BaseRoute]:
        return [Route("/works", self.show), Route("/page/works", forms.action(self.decide), methods=["POST"])]

    def show(self, request: Request) -> Response:
        text = request.query_params.get("q", "").strip()
        with self._service.reading() as store:
            placements = Placements(store.db)
            works = placements.search(text, _MOST_WORKS + 1)
        return page(
            request,
            "works.html",
            works=works[:_MOST_WORKS],
            has_more=len(works) > _MOST_WORKS,
            decided=placements.decided,
            text=text,
            url=f"works?{urlencode({'q': text})}",
        )

    def decide(self, form: forms.Form) -> dict[str, Any]:
        """Merge the works of some members, or move the members to a new work. Each is an IRI, a space and a part."""
        verdict, who = form.text("verdict"), form.who
        members = [Member(*each.partition(" ")[::2]) for each in dict.fromkeys(form.texts("members"))]
        if verdict not in (MERGE, SPLIT):
            raise UsageError("the verdict on works is merge or split")
        if len(members) < (2 if verdict == MERGE else 1):
            raise UsageError(form.words(f"works.tick_to_{verdict}"))
        decisions = [WorkDecision(each) for each in members if verdict == SPLIT]
        decisions += [WorkDecision(each, members[0]) for each in members[1:]]
        with self._service.reading() as store:
            if not all(is_member(store.db, each) for each in members):
                raise UsageError(form.words("works.gone"))
            with store.revise() as revision:
                act = record_decisions(revision, decisions, who)
        return {"act": act, "message": form.words(f"works.saved_{verdict}")}
