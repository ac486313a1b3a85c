"""The services that a user has named: SPARQL endpoints and catalogues. Nothing else here uses the network."""

import hashlib
import re
from collections.abc import Callable, Sequence
from typing import Any

import httpx
from pyoxigraph import Literal, NamedNode

from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import RecordError, UsageError
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.interpret import interpret
from sudocad_rdf.frbr.knowledge_bases import Row, query_with_terms
from sudocad_rdf.frbr.reading import Agent, Part, Reading
from sudocad_rdf.remote import addresses, sparql, sru, z3950
from sudocad_rdf.remote.answer_cache import QUESTION, Answers
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.replies import serialised
from sudocad_rdf.remote.sources import search_page

# An endpoint matches a label only with its language. These are the ones that queries/knowledge/facts.rq reads.
_LANGUAGES = (None, "mul", "en", "fr", "de", "es", "it", "nl", "sv", "nb", "da")
_RECORDS_READ = 20
_DEFAULT_CQL = "{title} and {name}"


class Questions:
    """Asks the services through a cache. A failure is not cached, so a later run asks again."""

    def __init__(self, client: Client, answers: Answers, warn: Warn) -> None:
        self.client, self._answers, self._warn = client, answers, warn
        self.unanswered: set[str] = set()
        self._failing: set[str] = set()

    def get(self, url: str, question: str, ask: Callable[[], list[Any]]) -> list[Any] | None:
        key = hashlib.sha256(f"{url}\n{question}".encode()).hexdigest()[:32]
        if known := self._answers.get(QUESTION, key):
            return list(known.value)
        if key in self.unanswered:
            return None
        try:
            answer = ask()
        except ServiceError as error:
            self.unanswered.add(key)
            if url not in self._failing:
                self._failing.add(url)
                self._warn(f"{error}; what it did not answer is left as it is")
            return None
        self._answers.put(QUESTION, key, answer)
        return answer


def _service(kind: str, url: str) -> addresses.Service:
    if not addresses.is_web_address(url):
        raise UsageError(f"{url!r} is not an http or https address")
    return addresses.Service(kind, url)


class Endpoint:
    def __init__(self, url: str, questions: Questions) -> None:
        self._service, self._questions = _service("SPARQL", url), questions
        self.name = addresses.shown(url)

    def literals(self, name: str) -> list[Literal]:
        return [Literal(name, language=language) for language in _LANGUAGES]

    def select(self, query: str, terms: Sequence[Literal | NamedNode]) -> list[Row] | None:
        text = query_with_terms(query, terms)
        client, service = self._questions.client, self._service
        return self._questions.get(service.url, text, lambda: sparql.select(client, service, text, ("entity",)))


class Catalogue:
    """Another catalogue, searched by title and name. Its answer counts only if the records found agree on it."""

    def __init__(self, url: str, questions: Questions) -> None:
        self.name = "Z39.50" if z3950.is_address(url) else "SRU"
        self._service = z3950.service(url) if z3950.is_address(url) else _service("SRU", url)
        self._questions = questions
        self._cql = httpx.URL(url).params.get("query") or _DEFAULT_CQL
        self._mappings = Mappings()

    def roles(self, reading: Reading, part: Part, agent: Agent) -> tuple[tuple[str, ...], str] | None:
        return None if part.is_collective else self._search(part, agent).roles(reading, part, agent)

    def work_title(self, reading: Reading, part: Part) -> tuple[str, str] | None:
        author = next(credit.agent for credit in part.credits if credit.agent.key in part.creators)
        return self._search(part, author).work_title(part.title, part.creators)

    def _search(self, part: Part, agent: Agent) -> Concordance:
        terms = {"title": part.title or part.work_title, "name": agent.name.partition(",")[0]}
        query = re.sub(r'"?\{(title|name)\}"?', lambda found: sru.quoted(terms[found[1]]), self._cql)

        def ask() -> list[str]:
            page = search_page(self._questions.client, self._service, query, None, 1, _RECORDS_READ)
            return [serialised(record).decode() for record in page.records]

        concordance, shown = Concordance(), addresses.shown(self._service.url)
        for number, text in enumerate(self._questions.get(self._service.url, query, ask) or (), 1):
            try:
                found = interpret(RawRecord("xml", text.encode(), shown, number), self._mappings, False, lambda _: None)
            except RecordError:
                continue  # A service may mix in records of other formats.
            concordance.learn(found, f"{shown}, {found.source}")
        return concordance
