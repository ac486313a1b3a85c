"""The routes that record a reviewer's decisions. Each request is one act, which `undo` takes back."""

import logging
from typing import Any

from starlette.routing import BaseRoute, Route

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.api.review import linkable_authorities, verdicts
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.errors import UsageError
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.web import forms
from sudocad_rdf.web.relinker import Relinker
from sudocad_rdf.web.service import Service

_log = logging.getLogger("sudocad_rdf")


class Deciding:
    def __init__(self, service: Service, relinker: Relinker) -> None:
        self._service, self._relinker = service, relinker

    def routes(self) -> list[BaseRoute]:
        actions = (self.decide, self.move, self.dismiss, self.merge, self.answer, self.undo)
        return [Route(f"/page/{each.__name__}", forms.action(each), methods=["POST"]) for each in actions]

    def decide(self, form: forms.Form) -> dict[str, Any]:
        return self._record(form, {forms.mention(form.text("at")): form.text("seen")})

    def move(self, form: forms.Form) -> dict[str, Any]:
        """Decide on several mentions at once. Each of `records` is a mention and its version, separated by a space."""
        parts = (each.partition(" ") for each in form.texts("records"))
        return self._record(form, {forms.mention(at): seen for at, _, seen in parts})

    def _record(self, form: forms.Form, seen: dict[MentionKey, str]) -> dict[str, Any]:
        verdict, authority, who = form.text("verdict"), form.text("authority"), form.who
        if not seen:
            raise UsageError("a decision needs its mention")
        with self._service.reading() as store:
            if self._service.remote and verdict in linkable_authorities.LINKS:
                authority = linkable_authorities.fetched(store, Job(self._service.mappings, _log.warning), authority)
            done = verdicts.record_verdict(store, seen, verdict, authority, who)
            self._relinker.schedule(store, done.act)
        return _saved(form, verdict, done)

    def dismiss(self, form: forms.Form) -> dict[str, Any]:
        wanted, who = forms.queue_filter({name: form.text(name) for name in ("file", "q")}), form.who
        with self._service.reading() as store:
            return _saved(form, "no-authority", verdicts.dismiss(store, wanted, form.text("seen"), who))

    def merge(self, form: forms.Form) -> dict[str, Any]:
        retired, survivor, who = form.text("retired"), form.text("authority"), form.who
        if not form.is_admin:
            raise verdicts.Forbidden
        with self._service.reading() as store:
            act = verdicts.merge(store, retired, survivor, form.texts("seen"), who)
            self._relinker.schedule(store, act)
        message = form.words("saved.merge", source=identifier_of(retired), target=identifier_of(survivor))
        return {"act": act, "message": message}

    def answer(self, form: forms.Form) -> dict[str, Any]:
        """Say whether two groups are one person. `ours` and `theirs` name the question, and `same` is yes or no."""
        if (same := form.text("same")) not in ("yes", "no"):
            raise UsageError("same must be yes or no")
        with self._service.reading() as store:
            act = verdicts.answer(store, form.text("ours"), form.text("theirs"), same == "yes", form.who)
        return {"act": act, "message": form.words("persons.saved")}

    def undo(self, form: forms.Form) -> dict[str, Any]:
        act, who = form.number("act"), form.who
        with self._service.reading() as store:
            verdicts.undo_unless_overruled(store, act, who, form.is_admin)
            self._relinker.schedule(store, act)
        return {"message": form.words("saved.undo")}


def _saved(form: forms.Form, verdict: str, done: verdicts.Recorded) -> dict[str, Any]:
    name = done.names[0] if len(done.names) == 1 else form.words("mentions", count=len(done.names))
    slots = {"name": name, "count": len(done.names), "authority": identifier_of(done.authority)}
    return {"act": done.act, "message": form.words(f"saved.{verdict}", **slots)}
