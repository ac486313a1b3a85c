"""The page of a name: all its authorities and records together."""

from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.review import persons, repairs, verdicts
from sudocad_rdf.api.review.name import read_name
from sudocad_rdf.store import queue
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.web import forms
from sudocad_rdf.web.following import BRIEFLY, PATIENTLY, Follower
from sudocad_rdf.web.replies import page
from sudocad_rdf.web.seats import Seats, seated
from sudocad_rdf.web.service import Service
from sudocad_rdf.web.suggestions import Suggestions
from sudocad_rdf.web.timeline import timeline

_BUSIEST = 60


class Names:
    def __init__(self, service: Service, follower: Follower) -> None:
        self._service, self._follower, self._seats = service, follower, Seats[str]()
        self._suggestions = Suggestions(service.linker)

    def routes(self) -> list[BaseRoute]:
        return [
            Route("/names", self.show),
            Route("/page/authorities", self.authorities),
            Route("/page/following", self.following),
        ]

    def show(self, request: Request) -> Response:
        """`at` ticks a mention, with its `peers` if that is given too. `repair` ticks the records that one moves."""
        asked = request.query_params
        text, at = asked.get("q", "").strip(), forms.place(asked.get("at"))
        is_following = not self._follower.wait(BRIEFLY)
        with self._service.reading() as store:
            db = store.db
            if not text:
                return page(request, "names.html", busiest=queue.busiest(db, _BUSIEST))
            proposal, ticked = repairs.proposal(db, asked.get("repair", "")), [at] if at else []
            repair = proposal.repair if proposal and proposal.state == "proposed" else None
            ticked += repairs.places(db, repair) if repair else []
            ticked += queue.peers_of(db, item) if at and "peers" in asked and (item := queue.item(db, at)) else []
            shown = read_name(store, self._suggestions.latest, text, ticked, [repair.target] if repair else [])
            others = self._seats.taken(request).get(fold(shown.name))
            self._seats.take(request, fold(shown.name))
        reply = page(
            request,
            "name.html",
            shown=shown,
            url=f"names?{urlencode({'q': text})}",
            ticked=set(ticked),
            repair=repair,
            others=others,
            is_following=is_following or not shown.is_fresh,
            timeline=timeline(shown),
        )
        return seated(request, reply)

    def authorities(self, request: Request) -> Response:
        """Where some records could go."""
        text = request.query_params.get("q", "")
        with self._service.reading() as store:
            found = persons.found(store.db, text, "person")
            portraits = persons.portraits(store.db, found.iris, titles=1)
            versions = verdicts.holdings(store.db, found.iris)
        return page(request, "authorities.html", portraits=portraits, found=found, text=text, versions=versions)

    def following(self, request: Request) -> Response:
        """It answers once the results, and the groups of the name `q`, have caught up with the decisions."""
        self._follower.wait(PATIENTLY)
        asked = request.query_params
        if "q" in asked:
            with self._service.reading() as store:
                folder = store.folder
            self._suggestions.renew(folder, asked["q"][: persons.LONGEST_NAME], asked.get("state", ""))
        return Response(status_code=204)
