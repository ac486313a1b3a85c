"""Affinity: one figure for all that a document shares with some others. Documents are grouped by it."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.overlap import COUNTS_AS, Bibliography, Shared, sought, total
from sudocad_rdf.matching.evidence.task import Task
from sudocad_rdf.matching.grouping.groups import NOBODY, Labels, Numbers, Pairs, Scores, group, members, ranks
from sudocad_rdf.matching.model import Model

_WEIGHTS = {
    kinds.COAUTHOR: "coauthorAffinity",
    kinds.WORD: "wordAffinity",
    kinds.WORK: "workAffinity",
    kinds.PUBLISHER: "imprintAffinity",
    kinds.SERIES: "imprintAffinity",
}
WEIGHED = 4  # Of the groups that share something with a document, this many are weighed in full.
_MOST_HOLDERS = 40  # A clue that more groups have leads only to this many, or the search would cost their square.
_WHOLE_SHARE = 10**6  # Shares of a clue are integers, so that their sum does not depend on their order.


def affinity(shared: Shared, model: Model) -> float:
    return sum([_worth(kind, model) * total(found, model) for kind, found in shared.items()])


def _worth(kind: str, model: Model) -> float:
    return model[_WEIGHTS.get(kind, "otherAffinity")]


class Item(NamedTuple):
    """A document or an authority's notes. It is compared only with items that have the same `name` number."""

    name: int
    held: Collection[str]
    sought: Collection[str] = ()
    is_counted: bool = True  # whether the catalogue's frequencies include its clues

    @classmethod
    def of(cls, corpus: Corpus, name: int, block: str, row: int) -> "Item":
        return cls(name, corpus.clues(row), sought(corpus.clues(row), block))


class ClueTable:
    """The clues of numbered items as integers, so that all the names of a task are weighed at once.

    A `membership` pairs each group's number with each of its items.
    """

    def __init__(self, task: Task, items: Sequence[Item]) -> None:
        self._task, self._size = task, len(items)
        self._is_counted = np.array([item.is_counted for item in items], bool)
        clues = list(set[str]().union(*(item.sought for item in items)))
        numbers, names = {clue: n for n, clue in enumerate(clues)}, np.array([item.name for item in items], np.intp)

        def listed(lists: list[Collection[str]]) -> Pairs:
            """Each item beside a key for each of its clues that is sought. The key differs from name to name."""
            owners = np.repeat(np.arange(len(lists)), np.array(list(map(len, lists)), np.intp))
            found = np.fromiter(map(numbers.get, chain.from_iterable(lists), repeat(-1)), np.intp)
            return Pairs(owners[found >= 0], (names[owners] * len(clues) + found)[found >= 0])

        wanted, held = listed([item.sought for item in items]), listed([item.held for item in items])
        keys, columns = np.unique(np.concatenate([wanted.right, held.right]), return_inverse=True)
        self._sought = Pairs(wanted.left, columns[: len(wanted.left)])
        self._held = Pairs(held.left, columns[len(wanted.left) :])
        clue_of, weigh = keys % max(len(clues), 1), Bibliography(task).distinctive
        counted = (kinds.COAUTHOR + clue[1:] if clue[0] == kinds.BY_INITIAL else clue for clue in clues)
        self._frequencies = np.array([task.frequencies.get(clue, 0) for clue in counted])[clue_of]
        self._kinds = np.array([ord(COUNTS_AS.get(clue[0], clue[0])) for clue in clues], np.intp)[clue_of]
        self._works = np.array([weigh(clue) if clue[0] == kinds.WORK else 0 for clue in clues])[clue_of]
        self._worth = np.array([_worth(chr(kind), task.model) for kind in range(128)])

    def nearest(self, seekers: Numbers, membership: Pairs, count: int, own: Labels | None = None) -> Pairs:
        """Each seeker with the `count` groups that share most with it, nearest first, leaving out its `own`.

        This is a rough search, in which a clue counts for less the more groups have it.
        """
        which, clues = _looked_up(self._held, membership.right)
        clues, groups = np.divmod(np.unique(clues * self._size + membership.left[which]), self._size)
        shares, kept = _WHOLE_SHARE // np.bincount(clues)[clues], np.flatnonzero(ranks(clues) < _MOST_HOLDERS)
        which, wanted = _looked_up(self._sought, seekers)
        met, holdings = _looked_up(Pairs(clues[kept], kept), wanted)
        keys, key_of = np.unique(seekers[which[met]] * self._size + groups[holdings], return_inverse=True)
        items, groups = np.divmod(keys, self._size)
        order = np.lexsort((groups, -np.bincount(key_of, shares[holdings], len(keys)), items))
        order = order if own is None else order[own[items[order]] != groups[order]]
        order = order[ranks(items[order]) < count]
        return Pairs(items[order], groups[order])

    def affinities(self, pairs: Pairs, membership: Pairs) -> NDArray[np.float64]:
        """The affinity of each item with a group that it is not in. It is what `affinity` gives for one pair."""
        model, width = self._task.model, len(self._kinds)
        which, clues = _looked_up(self._held, membership.right)
        keys, key_of = np.unique(membership.left[which] * width + clues, return_inverse=True)
        counted = np.bincount(key_of, self._is_counted[membership.right[which]], len(keys))
        pair, clues = _looked_up(self._sought, pairs.left)
        met, held = _looked_up(Pairs(keys, np.arange(len(keys))), pairs.right[pair] * width + clues)
        pair, clues = pair[met], clues[met]

        sizes = np.bincount(membership.left, minlength=self._size)[pairs.right[pair]]
        catalogue = self._task.frequencies.get(kinds.DOCUMENTS, 0) + model["cataloguePadding"]
        elsewhere = (np.maximum(self._frequencies[clues] - counted[held], 0) + 0.5) / catalogue
        reused = model["clueReuse"] * np.bincount(key_of)[held] / (sizes + 1)
        kind, weights = self._kinds[clues], np.log(1 + reused / np.maximum(elsewhere, model["rarestClue"]))
        weights = np.where(kind == ord(kinds.WORK), self._works[clues], weights)

        order = np.lexsort((-weights, lists := pair * len(self._worth) + kind))
        amounts = self._worth[kind[order]] * weights[order] * model["furtherClue"] ** ranks(lists[order])
        return np.bincount(pair[order], amounts, len(pairs.left)).astype(float)


def _looked_up(table: Pairs, keys: Numbers) -> Pairs:
    """The rank of each key beside each value that a table, sorted by its left side, has for it."""
    starts = np.searchsorted(table.left, keys)
    counts = np.searchsorted(table.left, keys, "right") - starts
    which = np.repeat(np.arange(len(keys)), counts)
    return Pairs(which, table.right[np.arange(len(which)) + (starts + counts - counts.cumsum())[which]])


def by_author(corpus: Corpus, names: Sequence[tuple[str, Iterable[int]]]) -> list[list[list[int]]]:
    """For each block and some of its documents, their rows in groups that seem to have one author, largest first."""
    documents = [
        (name, block, row) for name, (block, rows) in enumerate(names) for row in sorted(set(rows), key=corpus.clues)
    ]
    table, items = ClueTable(corpus.task, [Item.of(corpus, *each) for each in documents]), np.arange(len(documents))

    name_of, before = np.array([name for name, _, _ in documents]), np.full(len(items), NOBODY)

    def scorer(labels: Labels) -> Scores:
        # A name in which nothing moved during the last round is settled.
        seekers = np.flatnonzero(np.isin(name_of, name_of[labels != before]))
        before[:], membership = labels, Pairs(labels[seekers], seekers)
        near = table.nearest(seekers, membership, WEIGHED, labels)
        return Scores(*near, table.affinities(near, membership))

    found: list[list[list[int]]] = [[] for _ in names]
    for each in sorted(members(group(len(items), scorer, corpus.task.model["chainedAffinity"])), key=len, reverse=True):
        found[documents[each[0]][0]].append([documents[item][2] for item in each])
    return found
