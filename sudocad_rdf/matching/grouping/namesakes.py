"""How far to trust each link of a name, once its documents have been chained to the works that the authorities cite.

An authority that turns out to hold a namesake's documents, or several people's theses, is mixed: the rest of its
bibliography is then barely trusted.
"""

import weakref
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import chain

import numpy as np

from sudocad_rdf.catalogue.clues import WORK
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.matching.evidence.career import defends_thesis
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.overlap import Bibliography, sought
from sudocad_rdf.matching.grouping.affinity import ClueTable, Item, affinity
from sudocad_rdf.matching.grouping.chains import Chain, Name, chains, first_year
from sudocad_rdf.matching.grouping.groups import Pairs


def namesakes_of(corpus: Corpus, names: Iterable[Name]) -> dict[Name, "Namesakes"]:
    """The namesakes of each name. The documents of all the names are grouped at once."""
    names = list(dict.fromkeys(names))
    return {name: Namesakes(corpus, name, found) for name, found in zip(names, chains(corpus, names), strict=True)}


class Namesakes:
    """The persons of one name and their documents, which are known by their row.

    `owners` has those whose person is shown by more than a link, and `cited` those that their person's notes cite.
    `trust` has each person's documents, trusted from 0 to 1, and `mixed` the persons shown to hold others' documents.
    `rearranged` has the persons whose trusted documents are not their linked ones, and `doubted` counts the links
    that are set aside. `unclaimed` has the documents of this name that belong to none of them, as far as can be told.
    """

    def __init__(self, corpus: Corpus, name: Name, chained: Chain) -> None:
        # The corpus may hold this object, and a cycle would leave a whole task to the garbage collector.
        self._corpus: Corpus = weakref.proxy(corpus)
        task, self._model, self._block, persons = corpus.task, corpus.task.model, name.block, name.persons
        self._linked = {person: corpus.rows(person) for person in persons}
        self._trusted: dict[str, dict[int, int]] = {}
        self._bibliographies: dict[str, Bibliography] = {}
        self._anchors: dict[str, Bibliography] = {}
        self._coherent: dict[str, bool] = {}
        self._sought: dict[int, frozenset[str]] = {}
        self._positions = name.positions(task)
        self.cited, self._chained = chained
        self.owners = owners = dict(chained.owners)
        if task.reassigned:
            moved = ((row, task.reassigned.get((row, rank))) for row, rank in self._positions.items())
            owners |= {row: person for row, person in moved if person == "" or person in self._linked}
        self._gained: dict[str, list[int]] = {}
        for row, owner in owners.items():
            self._gained.setdefault(owner, []).append(row)
        self.mixed = {person for person in persons if owners and self.is_mixed(person)}
        self.trust = {person: self._trust(person) for person in persons}
        self.rearranged = {
            person for person in persons if owners and self.trusted(person).keys() != set(self._linked[person])
        }
        self.doubted = {
            person: sum(row not in self.trusted(person) for row in rows) if owners else 0
            for person, rows in self._linked.items()
        }
        unlinked = dict(task.unlinked.get(name.block, ()))
        doubted = (row for person in sorted(self.mixed) for row in self._linked[person])
        self.unclaimed = [row for row in dict.fromkeys(chain(unlinked, doubted)) if not owners.get(row)]

    def trusted(self, person: str) -> dict[int, int]:
        """The position of the name in each document that is likely to be the person's."""
        if person not in self._trusted:
            own, least = dict(self._corpus.task.bibliographies.get(person, ())), self._model["trustInMixed"]
            rows = (row for row, trust in self.trust[person].items() if trust > least)
            self._trusted[person] = {row: own.get(row) or self._positions[row] for row in rows}
        return self._trusted[person]

    def contributions(self, person: str) -> list[tuple[Document, Mention]]:
        corpus, trusted = self._corpus, self.trusted(person)
        places = [place for place in corpus.task.bibliographies.get(person, ()) if place[0] in trusted]
        return [
            (corpus.document(row), corpus.document(row).mention(rank))
            for row, rank in dict.fromkeys([*places, *trusted.items()])
        ]

    def bibliography(self, person: str) -> Bibliography:
        if person not in self._bibliographies:
            corpus, rows = self._corpus, self.trust[person]
            found = self._bibliographies[person] = Bibliography(corpus.task, corpus.held(rows), len(rows))
            for row, trust in rows.items():
                if trust < 1:
                    found.doubt(corpus.clues(row), trust)
        return self._bibliographies[person]

    def clues(self, row: int) -> frozenset[str]:
        if row not in self._sought:
            self._sought[row] = sought(self._corpus.clues(row), self._block)
        return self._sought[row]

    def affinity(self, row: int, person: str) -> float:
        """The affinity of a document with the person's other documents."""
        trust = self.trust[person].get(row, 0)
        without = frozenset(self._corpus.clues(row) if trust else ())
        return affinity(self.bibliography(person).shared(self.clues(row), without, trust), self._model)

    def is_anchored(self, row: int, person: str) -> bool:
        """Whether a document would chain to a person's cited work if it were linked to them.

        Where that work is not loaded, it takes more than one link to say who the person is.
        """
        if self.owners.get(row) == person or person not in self._linked or not (notes := self._corpus.notes(person)):
            return True
        if person not in self.cited.values():
            return len(self._linked[person]) > 1
        if person not in self._anchors:
            rows = [each for each, owner in self._chained.items() if owner == person]
            self._anchors[person] = Bibliography(self._corpus.task, self._corpus.held(rows).copy(), len(rows))
            self._anchors[person].add(notes.clues, counted=False)
        found = affinity(self._anchors[person].shared(self.clues(row)), self._model)
        return found + self._model["linkAffinity"] >= self._model["chainedAffinity"]

    def works(self, row: int) -> set[str]:
        """The titles of a document that two authors would not both choose."""
        weigh, least = Bibliography(self._corpus.task).distinctive, self._model["distinctiveWork"]
        return {clue for clue in self.clues(row) if clue[0] == WORK and weigh(clue) >= least}

    def shares_work(self, row: int, person: str) -> bool:
        works = self.works(row)
        return any(works.intersection(self._corpus.clues(other)) for other in self.trusted(person) if other != row)

    def is_coherent(self, person: str) -> bool:
        """Whether most of a person's documents chain to the others."""
        if person not in self._coherent:
            rows = [row for row in self.trusted(person) if not self.too_young(person, row)]
            chained = sum(self.affinity(row, person) >= self._model["chainedAffinity"] for row in rows)
            self._coherent[person] = len(rows) < 2 or 2 * chained >= len(rows)
        return self._coherent[person]

    def closest(self, rows: Collection[int], count: int) -> dict[int, list[str]]:
        """For each of some documents, the persons whose documents and notes share most with it, roughly."""
        corpus, persons = self._corpus, sorted(self.trust)
        found: dict[int, list[str]] = {row: [] for row in rows}
        notes = [each.clues if (each := corpus.notes(person)) else () for person in persons]
        items = [Item(0, {*corpus.held(self.trust[p]), *noted}) for p, noted in zip(persons, notes, strict=True)]
        table = ClueTable(corpus.task, items + [Item(0, (), self.clues(row)) for row in found])
        rows, themselves = list(found), np.arange(len(persons))
        near = table.nearest(len(persons) + np.arange(len(rows)), Pairs(themselves, themselves), count)
        for item, person in zip(near.left.tolist(), near.right.tolist(), strict=True):
            found[rows[item - len(persons)]].append(persons[person])
        return found

    def too_young(self, person: str, row: int) -> bool:
        year = self._corpus.document(row).year if self._corpus.persons[person].birth else None
        return year is not None and year < first_year(self._corpus, person)

    def theses(self, person: str) -> int:
        """The years in which the catalogue has the person defend a thesis."""
        credited = self._corpus.bibliography(person)
        return len({document.year for document, mention in credited if defends_thesis(document, mention)})

    def is_mixed(self, person: str) -> bool:
        """Whether a person holds too many documents of others. A few do not condemn a large bibliography."""
        return self._intruders(person) > self._model["mixedShare"] * len(self._linked[person])

    @cached_property
    def overrun(self) -> set[str]:
        """The mixed persons whose cited work is loaded, and whose intruders are many beside what chains to it."""
        known, least = self.mixed.intersection(self.cited.values()), self._model["overrunRatio"]
        own = {person: sum(self.owners.get(row) == person for row in self._linked[person]) for person in known}
        return {person for person in known if self._intruders(person) >= least * own[person]}

    def _intruders(self, person: str) -> float:
        rows = self._linked[person]
        others = sum(self.owners.get(row, person) != person or self.too_young(person, row) for row in rows)
        return others + max(self.theses(person) - self._model["mostTheses"], 0)

    def _trust(self, person: str) -> dict[int, float]:
        rows, owners, model, cites = self._linked[person], self.owners, self._model, self._corpus.notes(person)
        strays, trust = self._strays(rows), {}
        for row in rows:
            if row in owners:
                if owners[row] == person:
                    trust[row] = 1.0
            elif cites and person in self.mixed:
                trust[row] = model["trustInMixed"]
            else:
                trust[row] = model["trustInStray"] if row in strays else model["trustInOneSign"] if cites else 1.0
        unlinked = (row for row in self._gained.get(person, ()) if row not in trust)
        return trust | dict.fromkeys(unlinked, model["trustInOneSign"])

    def _strays(self, rows: list[int]) -> set[int]:
        """The documents that have next to nothing in common with the rest of their bibliography."""
        if len(rows) < self._model["enoughToStrayFrom"]:
            return set()
        held, documents, block = self._corpus.held(rows), self._corpus.task.documents, self._block
        strays = set()
        for row in rows:
            rest = documents[row][1]
            while rest:  # from the end, where the publisher is, since one shared clue is enough
                rest, _, clue = rest.rpartition("\t")
                if held[clue] > 1 and not clue.startswith(block, 1):
                    break
            else:
                strays.add(row)
        return strays
