"""The page of a name: all its authorities and records together."""

from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.review import persons, repairs, verdicts
from sudocad_rdf.api.review.name_page import read_name
from sudocad_rdf.clustering.questions import open_questions
from sudocad_rdf.reports.persons import shared
from sudocad_rdf.review import queue
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.web import forms
from sudocad_rdf.web.group_cache import Suggestions
from sudocad_rdf.web.presence import Presence, with_browser_cookie
from sudocad_rdf.web.relinker import LONG_WAIT, PAGE_WAIT, Relinker
from sudocad_rdf.web.replies import page
from sudocad_rdf.web.service import Service
from sudocad_rdf.web.timeline import timeline

_BUSIEST, _QUESTIONS = 60, 30


class Names:
    def __init__(self, service: Service, relinker: Relinker) -> None:
        self._service, self._relinker, self._presence = service, relinker, Presence[str]()
        self._suggestions = Suggestions(service.linker)

    def routes(self) -> list[BaseRoute]:
        return [
            Route("/names", self.show),
            Route("/page/authorities", self.authorities),
            Route("/page/following", self.following),
        ]

    def show(self, request: Request) -> Response:
        """The page of the name `q`.

        `at` ticks a mention, and `peers` its peers too. `repair` ticks the records that this repair would move.
        """
        asked = request.query_params
        text, at = asked.get("q", "").strip(), forms.optional_mention(asked.get("at"))
        is_following = not self._relinker.wait(PAGE_WAIT)
        with self._service.reading() as store:
            db = store.db
            if not text:
                return page(
                    request, "names.html", busiest=queue.busiest(db, _BUSIEST), questions=open_questions(db, _QUESTIONS)
                )
            proposal, ticked = repairs.proposal(db, asked.get("repair", "")), [at] if at else []
            repair = proposal.repair if proposal and proposal.state == "proposed" else None
            ticked += repairs.places(db, repair) if repair else []
            ticked += queue.peers_of(db, item) if at and "peers" in asked and (item := queue.item(db, at)) else []
            shown = read_name(store, self._suggestions.latest, text, ticked, [repair.target] if repair else [])
            others = self._presence.of_others(request).get(fold(shown.name))
            self._presence.note(request, fold(shown.name))
        reply = page(
            request,
            "name.html",
            shown=shown,
            url=f"names?{urlencode({'q': text})}",
            ticked=set(ticked),
            repair=repair,
            others=others,
            is_following=is_following or not shown.is_fresh,
            shared=shared,
            timeline=timeline(shown),
        )
        return with_browser_cookie(request, reply)

    def authorities(self, request: Request) -> Response:
        """The authorities that match a search, as targets for the ticked records."""
        text = request.query_params.get("q", "")
        with self._service.reading() as store:
            found = persons.found(store.db, text, "person")
            portraits = persons.portraits(store.db, found.iris, titles=1)
            versions = verdicts.bibliography_versions(store.db, found.iris)
        return page(request, "authorities.html", portraits=portraits, found=found, text=text, versions=versions)

    def following(self, request: Request) -> Response:
        """An empty reply, sent once the results, and the groups of the name `q`, reflect every decision."""
        self._relinker.wait(LONG_WAIT)
        asked = request.query_params
        if "q" in asked:
            with self._service.reading() as store:
                folder = store.folder
            self._suggestions.renew(folder, asked["q"][: persons.LONGEST_NAME], asked.get("state", ""))
        return Response(status_code=204)
