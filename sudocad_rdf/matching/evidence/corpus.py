"""A task's documents and authorities, each decoded when it is first needed."""

from collections import Counter
from collections.abc import Iterable

from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.matching.evidence.notes import Notes
from sudocad_rdf.matching.evidence.task import Task


class Corpus:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.persons = {iri: Authority.decode(entry) for iri, entry in task.persons.items()}
        self.subjects = {iri: Authority.decode(entry) for iri, entry in task.subjects.items()}
        self.has_thesaurus = any(subject.broader for subject in self.subjects.values())
        self._documents: dict[int, Document] = {}
        self._clues: dict[int, list[str]] = {}
        self._held: dict[tuple[int, ...], Counter[str]] = {}
        self._notes: dict[str, Notes | None] = {}

    def document(self, row: int) -> Document:
        if row not in self._documents:
            self._documents[row] = Document.decode(self.task.documents[row][0])
        return self._documents[row]

    def held(self, rows: Iterable[int]) -> Counter[str]:
        """How many of some documents have each clue. Documents that are only counted are never split one by one."""
        key = tuple(rows)
        if key not in self._held:
            documents = self.task.documents
            self._held[key] = Counter("\t".join([documents[row][1] for row in key]).split("\t"))
            self._held[key].pop("", None)
        return self._held[key]

    def clues(self, row: int) -> list[str]:
        if row not in self._clues:
            joined = self.task.documents[row][1]
            self._clues[row] = joined.split("\t") if joined else []
        return self._clues[row]

    def notes(self, iri: str) -> Notes | None:
        if iri not in self._notes:
            person = self.persons[iri]
            self._notes[iri] = Notes(person) if person.sources or person.notes else None
        return self._notes[iri]

    def rows(self, person: str) -> list[int]:
        return list(dict(self.task.bibliographies.get(person, ())))

    def bibliography(self, person: str) -> list[tuple[Document, Mention]]:
        contributions = self.task.bibliographies.get(person, ())
        return [(self.document(row), self.document(row).mention(position)) for row, position in contributions]
