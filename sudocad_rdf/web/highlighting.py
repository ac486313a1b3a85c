"""Highlights what a record and a candidate have in common. Everything that is not a mark is escaped."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from markupsafe import Markup, escape

from sudocad_rdf.api.review.persons import coauthor_clues
from sudocad_rdf.catalogue.clues import WORD, clues, person_clues
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.text.words import stems

_WORD = re.compile(r"([^\W\d_]+)")


class Highlighter:
    """`shared` has, for each candidate on the page, the clues that it has in common with the record."""

    def __init__(self, documents: Iterable[Document] = (), shared: Sequence[frozenset[str]] = ()) -> None:
        self._shared = shared
        self._by_label: defaultdict[str, set[str]] = defaultdict(set)  # clues other than single words
        for document in documents:
            for clue, label in clues(document).items():
                self._by_label[label] |= {clue} if clue[0] != WORD else set()
            self._by_label |= {mention.name: coauthor_clues(mention) for mention in document.mentions}

    def ours(self, text: str) -> Markup:
        """A text of the record, with marks. Each mark lists its candidates, so the page can highlight one's own."""
        if any(self._by_label[text] & shared for shared in self._shared):
            return self.name(text)
        return Markup().join(self._mark(part, _keys(part)) for part in _WORD.split(text))

    def name(self, text: str) -> Markup:
        """Text of the record that counts only as a whole, such as a co-author or a publisher."""
        return self._mark(text, self._by_label[text])

    def _mark(self, text: str, keys: set[str]) -> Markup:
        cards = " ".join(str(number) for number, shared in enumerate(self._shared) if keys & shared)
        return Markup('<mark data-for="{}">{}</mark>').format(cards, text) if cards else escape(text)

    @staticmethod
    def theirs(text: str, shared: frozenset[str]) -> Markup:
        """A text of a candidate, with the words that it shares with the record marked."""
        if not shared:
            return escape(text)
        return Markup().join(part if shared.isdisjoint(_keys(part)) else _marked(part) for part in _WORD.split(text))

    @staticmethod
    def coauthors(document: Document, shared: frozenset[str]) -> Markup:
        found = (each.name for each in document.mentions if shared.intersection(person_clues(each)))
        return Markup(" ; ").join(map(_marked, found))

    @staticmethod
    def sentence(text: str, items: Iterable[str]) -> Markup:
        """A reason, in which the shared items stand between quotation marks."""
        known = "|".join(map(re.escape, sorted(set(items), key=len, reverse=True)))
        parts = re.split(rf"(?:“|«\s?)({known})(?:”|\s?»)", text) if known else [text]
        return Markup().join(_marked(part) if number % 2 else part for number, part in enumerate(parts))


def _keys(part: str) -> set[str]:
    return {WORD + stem for stem in stems(part)} if part.isalpha() else set()


def _marked(text: str) -> Markup:
    return Markup("<mark>{}</mark>").format(text)
