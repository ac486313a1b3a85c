"""Affinity: one figure for all that a document shares with some others. Documents are grouped by it."""

from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.overlap import COUNTS_AS, Bibliography, Counts, Shared, sought, total
from sudocad_rdf.matching.grouping.groups import (
    Labels,
    Numbers,
    Pairs,
    looked_up,
    ranks,
)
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

    def __init__(self, task: Counts, items: Sequence[Item]) -> None:
        self._task, self._size = task, len(items)
        self._is_counted = np.array([item.is_counted for item in items], bool)
        clues = sorted(set[str]().union(*(item.sought for item in items)))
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
        self._clues, self._clue_of = clues, clue_of
        self._worth = np.array([_worth(chr(kind), task.model) for kind in range(128)])

    def nearest(self, seekers: Numbers, membership: Pairs, count: int, own: Labels | None = None) -> Pairs:
        """Each seeker with the `count` groups that share most with it, nearest first, leaving out its `own`.

        This is a rough search, in which a clue counts for less the more groups have it.
        """
        which, clues = looked_up(self._held, membership.right)
        clues, groups = np.divmod(np.unique(clues * self._size + membership.left[which]), self._size)
        shares, kept = _WHOLE_SHARE // np.bincount(clues)[clues], np.flatnonzero(ranks(clues) < _MOST_HOLDERS)
        which, wanted = looked_up(self._sought, seekers)
        met, holdings = looked_up(Pairs(clues[kept], kept), wanted)
        keys, key_of = np.unique(seekers[which[met]] * self._size + groups[holdings], return_inverse=True)
        items, groups = np.divmod(keys, self._size)
        order = np.lexsort((groups, -np.bincount(key_of, shares[holdings], len(keys)), items))
        order = order if own is None else order[own[items[order]] != groups[order]]
        order = order[ranks(items[order]) < count]
        return Pairs(items[order], groups[order])

    def affinities(self, pairs: Pairs, membership: Pairs) -> NDArray[np.float64]:
        """The affinity of each item with a group that it is not in. It is what `affinity` gives for one pair."""
        model, width = self._task.model, len(self._kinds)
        which, clues = looked_up(self._held, membership.right)
        keys, key_of = np.unique(membership.left[which] * width + clues, return_inverse=True)
        counted = np.bincount(key_of, self._is_counted[membership.right[which]], len(keys))
        pair, clues = looked_up(self._sought, pairs.left)
        met, held = looked_up(Pairs(keys, np.arange(len(keys))), pairs.right[pair] * width + clues)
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

    @cached_property
    def _rarities(self) -> NDArray[np.float64]:
        """The log of how rare each clue is. A person's usual co-author is still rare outside that person's name."""
        model, width = self._task.model, len(self._kinds)
        documents = self._task.frequencies.get(kinds.DOCUMENTS, 0)
        own = np.bincount(self._held.right, self._is_counted[self._held.left], width)
        elsewhere = np.maximum(self._frequencies - np.where(self._kinds == ord(kinds.COAUTHOR), own, 1), 0) + 0.5
        # Padding must not make a rare clue of the publisher that every record of a small repository has.
        usual = (elsewhere / (documents + model["smallCatalogue"])) ** 2
        shares = np.maximum(elsewhere / (documents + model["cataloguePadding"]), usual)
        rarities = np.log(np.clip(shares, model["rarestClue"], 1)) / np.log(model["rarestClue"])
        return np.where(self._kinds == ord(kinds.WORK), self._works, rarities)

    def _pooled(self, table: Pairs, labels: Labels, groups: Numbers) -> tuple[Numbers, NDArray[np.float64]]:
        """A sorted key for each clue of some groups, and its weight, which grows with the items that have it."""
        kept = np.isin(labels, groups)[table.left]
        keys, counts = np.unique(labels[table.left[kept]] * len(self._kinds) + table.right[kept], return_counts=True)
        return keys, np.sqrt(counts) * self._rarities[keys % max(len(self._kinds), 1)]

    def overlaps(self, pairs: Pairs, labels: Labels, sorts: Sequence[str]) -> "Overlaps":
        """What the two groups of each pair share, for each of some `sorts`, which are strings of kinds of clue.

        It is quickest with the smaller group on the left.
        """
        width, count = max(len(self._kinds), 1), len(sorts) + 1
        sort_of = np.array([next((n for n, s in enumerate(sorts) if chr(k) in s), len(sorts)) for k in range(128)])
        sort_of = sort_of[self._kinds]
        keys, weights = self._pooled(self._sought, labels, np.concatenate(pairs))
        their_keys, their_weights = self._pooled(self._held, labels, pairs.right)
        groups, clues = np.divmod(keys, width)
        norms = np.bincount(groups * count + sort_of[clues], weights**2, self._size * count).reshape(-1, count)
        pair, ours = looked_up(Pairs(groups, np.arange(len(keys))), pairs.left)
        wanted = pairs.right[pair] * width + clues[ours]
        theirs = np.searchsorted(their_keys, wanted)
        met = np.append(their_keys, -1)[theirs] == wanted
        pair, ours, theirs = pair[met], ours[met], theirs[met]
        cells, rarities = pair * count + sort_of[clues[ours]], self._rarities[clues[ours]]

        def summed(values: NDArray[np.float64]) -> NDArray[np.float64]:
            return np.bincount(cells, values, len(pairs.left) * count).reshape(-1, count).astype(float)

        @cache
        def listed() -> tuple[Numbers, Numbers]:
            """The shared clues by cell, rarest first, and where each cell starts."""
            order = np.lexsort((-rarities, cells))
            starts = np.searchsorted(cells[order], np.arange(len(pairs.left) * count + 1))
            return self._clue_of[clues[ours[order]]], starts

        def rarest(number: int, sort: int, most: int) -> list[str]:
            (in_order, starts), cell = listed(), number * count + sort
            return [self._clues[clue] for clue in in_order[starts[cell] : starts[cell + 1]][:most].tolist()]

        # Two groups are not alike merely because the only clue of a sort that they have is one that all have.
        padded = norms + self._task.model["commonplaceClue"] * np.bincount(labels, minlength=self._size)[:, None]
        both = np.sqrt(padded[pairs.left] * padded[pairs.right])
        cosines = summed(weights[ours] * their_weights[theirs]) / both
        return Overlaps(summed(rarities**2), cosines, np.minimum(norms[pairs.left], norms[pairs.right]), rarest)


class Overlaps(NamedTuple):
    """A row for each pair of groups, and a column for each sort of clue. A clue weighs 1 if it is very rare."""

    weights: NDArray[np.float64]  # of the clues that both have
    cosines: NDArray[np.float64]
    at_stake: NDArray[np.float64]  # the weight of all the clues of the group that has least
    rarest: Callable[[int, int, int], list[str]]  # given a row, a column and a number, that many shared clues
