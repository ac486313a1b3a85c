"""Finds whose each document of a name is, from the works that the authorities cite.

An authority cites the work that it was made for. Documents that chain to that work, through co-authors, words,
subjects or publishers, are that person's, whoever they are linked to.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.notes import NotesIndex
from sudocad_rdf.matching.evidence.task import Task
from sudocad_rdf.matching.grouping.affinity import WEIGHED, ClueTable, Item
from sudocad_rdf.matching.grouping.groups import NOBODY, Labels, Pairs, Scores, group

_ROUNDS = 4  # A longer chain says little of the document at its end.


class Name(NamedTuple):
    """A block, and the persons whom one of its names may stand for."""

    block: str
    persons: tuple[str, ...]

    def positions(self, task: Task) -> dict[int, int]:
        """The position of the name in each document that is linked to one of the persons, or to nobody."""
        linked = (task.bibliographies.get(person, ()) for person in self.persons)
        return dict(chain(task.unlinked.get(self.block, ()), *linked))


class Chain(NamedTuple):
    """By row, the person whose notes cite a document, and the one to whom it chains. A cited document is in both."""

    cited: dict[int, str]
    owners: dict[int, str]


def first_year(corpus: Corpus, person: str) -> float:
    """The first year in which a person is old enough to publish."""
    birth = corpus.persons[person].birth
    return birth[0] + corpus.task.model["publishingAge"] if birth else -np.inf


def chains(corpus: Corpus, names: Sequence[Name]) -> list[Chain]:
    """The chain of each name. It is empty where no authority has notes."""
    layout, found = _Layout(corpus), [Chain({}, {}) for _ in names]
    for number, name in enumerate(names):
        found[number].cited.update(layout.add(number, name))
    if layout.rows:
        owners = layout.grouped().tolist()
        for item, row in layout.rows.items():
            if person := layout.persons.get(owners[item]):
                found[layout.items[item].name].owners[row] = person
    return found


class _Layout:
    """Numbers the authorities' notes and the documents of some names, as the items of one grouping.

    A name's persons come before its documents, so a group that has a person is labelled by them.
    """

    def __init__(self, corpus: Corpus) -> None:
        self._corpus, self._model = corpus, corpus.task.model
        self.items: list[Item] = []
        self.persons: dict[int, str] = {}
        self.rows: dict[int, int] = {}
        self._years: list[float] = []  # for a document its own, and for a person the first in which they can publish
        self._cited: list[tuple[int, int]] = []
        self._seekers: list[int] = []
        self._bonuses: defaultdict[tuple[int, int], float] = defaultdict(float)

    def add(self, number: int, name: Name) -> Iterator[tuple[int, str]]:
        """Yields the row of each document of the name that one person's notes cite, with that person."""
        corpus, model = self._corpus, self._model
        notes = {person: found for person in sorted(name.persons) if (found := corpus.notes(person))}
        if not notes:
            return
        index, linked = NotesIndex(notes), defaultdict[int, set[str]](set)
        items = {p: self._item(Item(number, notes[p].clues, (), False), first_year(corpus, p)) for p in notes}
        self.persons |= {item: person for person, item in items.items()}
        for person in name.persons:
            for row in corpus.rows(person):
                linked[row].add(person)
        for row in name.positions(corpus.task):
            document = corpus.document(row)
            citing = index.citing(document)
            citing = [person for person in citing if person in linked[row]] or citing
            # A link to a namesake who cites nothing cannot be checked, so it is left alone.
            if len(citing) != 1 and not linked[row] <= notes.keys():
                continue
            item = self._item(
                Item.of(corpus, number, name.block, row), np.inf if document.year is None else document.year
            )
            self.rows[item] = row
            if len(citing) == 1:
                self._cited.append((item, items[citing[0]]))
                yield row, citing[0]
                continue
            self._seekers.append(item)
            for person in index.naming(frozenset(self.items[item].sought)):
                self._bonuses[item, items[person]] += model["chainedAffinity"]
            for person in linked[row]:
                self._bonuses[item, items[person]] += model["linkAffinity"]

    def _item(self, item: Item, year: float) -> int:
        self.items.append(item)
        self._years.append(year)
        return len(self.items) - 1

    def grouped(self) -> Labels:
        size, table, years = len(self.items), ClueTable(self._corpus.task, self.items), np.array(self._years)
        identities, seekers = np.full(size, NOBODY), np.array(self._seekers, np.intp)
        identities[list(self.persons)] = list(self.persons)
        favoured, bonuses = Pairs.of(self._bonuses), np.array(list(self._bonuses.values()))

        def scorer(labels: Labels) -> Scores:
            is_owned = identities[labels] != NOBODY
            membership, is_open = Pairs(labels[is_owned], np.flatnonzero(is_owned)), ~is_owned[favoured.left]
            near = table.nearest(seekers[~is_owned[seekers]], membership, WEIGHED)
            favoured_keys = (favoured.left * size + favoured.right)[is_open]
            keys = np.union1d(near.left * size + near.right, favoured_keys)
            pairs = Pairs(*np.divmod(keys, size))
            values = table.affinities(pairs, membership)
            values[np.searchsorted(keys, favoured_keys)] += bonuses[is_open]
            return Scores(*pairs, values).take(years[pairs.left] >= years[pairs.right])

        least, margin, cited = self._model["chainedAffinity"], self._model["chainMargin"], Pairs.of(self._cited)
        return group(size, scorer, least, together=cited, identities=identities, margin=margin, rounds=_ROUNDS)
