"""The review page: one mention at a time, with its queue."""

import sqlite3
from typing import Any
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.review import persons, records, uploads, verdicts
from sudocad_rdf.api.review.cards import Card
from sudocad_rdf.api.review.case import read_case
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.errors import UsageError
from sudocad_rdf.links.link_choice import FLAGGED, NO_CANDIDATE, RANKS, STATES
from sudocad_rdf.review import queue
from sudocad_rdf.review.queue import Filter
from sudocad_rdf.web import forms
from sudocad_rdf.web.highlighting import Highlighter
from sudocad_rdf.web.presence import Presence, with_browser_cookie
from sudocad_rdf.web.relinker import PAGE_WAIT, Relinker
from sudocad_rdf.web.replies import page, words_for
from sudocad_rdf.web.service import Service

LISTED_BEFORE, LISTED_AFTER = 4, 30  # items listed around the one on show


class Review:
    def __init__(self, service: Service, relinker: Relinker) -> None:
        self._service, self._relinker, self._presence = service, relinker, Presence[MentionKey]()

    def routes(self) -> list[BaseRoute]:
        return [Route("/", self.show), Route("/page/search", self.search), Route("/page/titles", self.titles)]

    def show(self, request: Request) -> Response:
        asked = request.query_params
        wanted, unfolded = forms.queue_filter(asked), "unfold" in asked
        self._relinker.wait(PAGE_WAIT)
        with self._service.reading() as store:
            db, open_elsewhere = store.db, set(self._presence.of_others(request))
            at = forms.optional_mention(asked.get("at"))
            case = read_case(store, self._service.linker, at, words_for(request), unfolded) if at else None
            if not case and (at := _next(db, request, wanted, open_elsewhere)):
                case = read_case(store, self._service.linker, at, words_for(request), unfolded)
            if at:
                self._presence.note(request, at)
            item = queue.item(db, at) if at else None
            before = queue.beyond(db, wanted, at, LISTED_BEFORE, back=True)[::-1] if item else []
            items = [*before, *filter(None, [item]), *queue.beyond(db, wanted, at, LISTED_AFTER)] if at else []
            values: dict[str, Any] = {
                "items": items,
                "captions": records.captions(db, (each.row for each in items)),
                "siblings": queue.of_record(db, at[0]) if at else {},
                "peers": len(queue.peers_of(db, item)) if item else 0,
                "matching": queue.count(db, wanted),
                "progress": queue.progress(db),
                "flagged": queue.count(db, Filter(best=FLAGGED)),
            }
            alone = verdicts.without_candidate(db, wanted) if item and item.best == NO_CANDIDATE else []
        filters = {"state": wanted.state} | {name: asked[name] for name in forms.FILTERS if asked.get(name)}
        reply = page(
            request,
            "review.html",
            item=item,
            case=case,
            marks=Highlighter([case.document], [card.portrait.shared for card in case.cards]) if case else None,
            wanted=wanted,
            unfolded=unfolded,
            taken=open_elsewhere,
            alone=(len(alone), verdicts.digest(alone)),
            url=lambda **more: f"./?{urlencode(filters | more)}",
            states=STATES,
            orders=queue.ORDERS,
            classes=RANKS,
            file_label=uploads.label,
            **values,
        )
        return with_browser_cookie(request, reply)

    def search(self, request: Request) -> Response:
        (row, position), text = forms.mention(request.query_params.get("at")), request.query_params.get("q", "")
        with self._service.reading() as store:
            document = lookup.decoded_documents(store.db, [row]).get(row)
            if not document or all(mention.position != position for mention in document.all_mentions):
                raise UsageError("there is no such mention")
            found = persons.found(store.db, text, document.mention(position).kind)
            portraits = persons.portraits(store.db, found.iris, [(document, position)])
        cards = [Card(portrait) for portrait in portraits.values()]
        return page(request, "found.html", cards=cards, found=found, text=text, marks=Highlighter([document]))

    def titles(self, request: Request) -> Response:
        with self._service.reading() as store:
            listed = persons.bibliography(store.db, request.query_params.get("of", ""))
        return page(request, "titles.html", listed=listed)


def _next(
    db: sqlite3.Connection, request: Request, wanted: Filter, open_elsewhere: set[MentionKey]
) -> MentionKey | None:
    after, before = (forms.optional_mention(request.query_params.get(name)) for name in ("after", "before"))
    found = queue.step(db, wanted, before or after, open_elsewhere, back=bool(before))
    return found.place if found else None
