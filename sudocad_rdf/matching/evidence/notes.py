"""An authority's own notes and cited sources: the only evidence that does not rest on the catalogue's links."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.words import stems

# What cataloguers write around any citation.
_FORMULAS = stems(
    "texte imprimé ressource électronique internet http https www consulté thèse direction auteur fiche "
    "établissement publié édition préface catalogue"
).keys()
_INSTITUTIONS = set(
    "universite university universitat univ institut institute ecole school college laboratoire laboratory centre "
    "center presses press editions verlag de du des d la le l et of the and for fur der und".split()
)
_PARTS = re.compile(r" / |\s?[:;\[\]]\s?|\. |, (?=\D*\d{4})")
_LONG_TITLE = 3  # with fewer significant words, a title must be a whole part of the citation
_OPENING = 8


def _responsible(citation: str) -> list[str]:
    """The capitalised words after a slash. In a title, `janvier` and `Paris` are not family names."""
    return [word for word in re.findall(r"\w+", citation.partition("/ ")[2]) if word[0].isupper()]


def is_same_institution(one: str, other: str) -> bool:
    """A thesis note says `Compiègne` where an authority says `Université de technologie de Compiègne`."""
    shorter, longer = sorted((set(fold(name).split()) - _INSTITUTIONS for name in (one, other)), key=len)
    return bool(shorter) and shorter <= longer


def _openings(document: Document) -> Iterator[list[str]]:
    for name in ("title", "uniformTitle", "originalTitle", "otherTitle", "subtitle"):
        for title in document.texts.get(name, ()):
            if len(words := list(stems(title))[:_OPENING]) >= (_LONG_TITLE if name == "subtitle" else 1):
                yield words


class Notes:
    def __init__(self, person: Authority) -> None:
        texts = person.sources + person.notes
        own = {stem for family, given in person.names for stem in stems(f"{family} {given}")}
        self._citations = [
            (text, f" {' '.join(stems(text))} ", {" ".join(stems(part)) for part in _PARTS.split(text)})
            for text in texts
        ]
        self.words = {stem for text in texts for stem in stems(text)}
        self.clues = frozenset(kinds.WORD + stem for stem in self.words - own - _FORMULAS)
        self.names = {word for text in texts for word in fold(" ".join(_responsible(text))).split() if len(word) > 2}
        self.names -= {word for name in person.readings for word in f"{name.family} {name.given}".split()}
        self._own = own

    def citing(self, document: Document) -> str:
        """The note that cites the document's title, if any."""
        for words in _openings(document):
            key = " ".join(words)
            for text, whole, parts in self._citations if set(words) - self._own else ():
                if (f" {key} " in whole and len(words) >= _LONG_TITLE) or key in parts:
                    return text
        return ""

    def naming(self, clues: frozenset[str]) -> list[str]:
        """The clues of those co-authors whose family name stands in a note."""
        return sorted(clue for clue, family in _family_names(clues) if family in self.names)


def _family_names(clues: frozenset[str]) -> Iterator[tuple[str, str]]:
    return ((clue, clue[1 : clue.index(" ")]) for clue in clues if clue[0] in (kinds.COAUTHOR, kinds.IN_FULL))


class NotesIndex:
    """The notes of some namesakes, so that a document is not held against each in turn."""

    def __init__(self, notes: Mapping[str, Notes]) -> None:
        self._notes = notes
        self._by_word, self._by_name = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        for person, own in notes.items():
            for index, keys in (self._by_word, own.words), (self._by_name, own.names):
                for key in keys:
                    index[key].add(person)

    def citing(self, document: Document) -> list[str]:
        near = {person for words in _openings(document) for person in set.intersection(*map(self._having, words))}
        return [person for person in sorted(near) if self._notes[person].citing(document)]

    def naming(self, clues: frozenset[str]) -> set[str]:
        return {person for _, family in _family_names(clues) for person in self._by_name.get(family, ())}

    def _having(self, word: str) -> set[str]:
        return self._by_word.get(word, set())
