"""Finds in IdRef the persons whom a name may stand for."""

from sudocad_rdf.formats import Warn
from sudocad_rdf.remote import solr
from sudocad_rdf.remote.answer_cache import Answers
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.replies import Refusal, Unreadable
from sudocad_rdf.remote.solr import Found, Hit
from sudocad_rdf.text.names import Agreement, Name, compare_family, could_be

SMALL_FAMILY = 200  # hits; up to here, one search serves all who bear a family name
CROWD = 10  # persons with one family name and initial, from which queries/criteria/rarity.rq finds no name rare
MOST_HITS = 5_000
MOST_CANDIDATES = 300  # each costs several requests, and a name this common is seldom decided


class TooCommon(Exception):
    """Too many authorities bear the name to fetch them all. With only some of them, a link could be wrong."""


class Candidates:
    """`complete` lifts the limits, and takes in every distant name that a local run would compare."""

    def __init__(self, answers: Answers, client: Client, complete: bool, warn: Warn) -> None:
        self._answers, self._client, self._complete, self._warn = answers, client, complete, warn
        self._fuzzy = True

    def find(self, names: tuple[Name, ...], written: str) -> tuple[list[str], list[str]]:
        """The persons who could bear the name, and others whose presence shows that it is not a rare one.

        `names` are the readings of the name that is `written`.
        """
        searched = [name for name in names if name.given] or names
        hits = [hit for name in searched for hit in self._bearers(name, written)]
        ppns = self._close(names, hits)
        if self._complete or not ppns:
            ppns |= self._close(names, self._misspelt(searched[0]))
        if len(ppns) > MOST_CANDIDATES and not self._complete:
            raise TooCommon
        kin = {hit.ppn for hit in hits if any(_is_distant(a, b) for a in names for b in hit.readings)} - ppns
        lacking = CROWD - len(ppns)
        return sorted(ppns), sorted(kin)[:lacking] if ppns and 0 < lacking <= len(kin) else []

    def _close(self, names: tuple[Name, ...], hits: list[Hit]) -> set[str]:
        """The PPNs that are worth fetching, judged by the headings that the search has already returned."""
        return {hit.ppn for hit in hits if not hit.headings or self.is_close(names, hit.readings)}

    def is_close(self, names: tuple[Name, ...], others: list[Name]) -> bool:
        return any(
            could_be(ours, theirs) or (self._complete and _is_distant(ours, theirs))
            for ours in names
            for theirs in others
        )

    def _bearers(self, name: Name, written: str) -> list[Hit]:
        """The hits for a name. A wide search is tried first, since its cached answer serves other names too."""
        family = solr.family_terms(name, written)
        steps = [
            (solr.query(family), SMALL_FAMILY),
            (solr.query(family, solr.given_terms(name, any_with_initial=True)), None if self._complete else solr.ROWS),
            (solr.query(family, solr.given_terms(name)), MOST_HITS),
        ]
        hits: list[Hit] = []
        for text, most in steps:
            found = self.search(text, most)
            hits += found.hits
            if found.whole:
                return hits
        raise TooCommon

    def _misspelt(self, name: Name) -> list[Hit]:
        """The hits of a fuzzy search. IdRef does not document it, so if it is refused we go on without it."""
        terms = solr.misspelt_terms(name)
        text = solr.query(terms, solr.given_terms(name, self._complete))
        if not terms or not name.given:
            return []
        if self._fuzzy or self._answers.get("search", text):
            try:
                return self.search(text, MOST_HITS).hits
            except ServiceError as error:
                if not isinstance(error.fault, Refusal | Unreadable):
                    raise
                self._fuzzy = False
                self._client.forgive(error.service)
                self._warn(f"{error}; it was a fuzzy search, so misspelt family names are not looked for")
        self._answers.put("search", text, Found(0, [], True))
        return []

    def search(self, text: str, most: int | None, types: str = "a") -> Found:
        if answer := self._answers.get("search", text):
            total, hits, whole = answer.value
            if whole or (most and total > most):
                return Found(total, [Hit._make(hit) for hit in hits], whole)
        found = solr.search(self._client, text, most, types)
        self._answers.put("search", text, found)
        return found


def _is_distant(ours: Name, theirs: Name) -> bool:
    initial = bool(ours.initials & theirs.initials) or not (ours.given and theirs.given)
    return initial and compare_family(ours.family, theirs.family) >= Agreement.DISTANT
