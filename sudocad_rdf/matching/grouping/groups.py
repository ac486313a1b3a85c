"""The one grouping: it sorts numbered items into groups, given scores for some pairs and what must or cannot be joined.

It knows nothing of catalogues. Its callers number mentions, documents or authorities, and supply the scores. Where two
scores are equal the lower number wins, so a caller numbers its items by their content and never by their rows.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Numbers = NDArray[np.intp]
Labels = NDArray[np.intp]
"""For each item, the lowest number in its group. Equal groupings therefore have equal labels."""

NOBODY = -1  # the identity of an item that has none


class Pairs(NamedTuple):
    left: Numbers
    right: Numbers

    @classmethod
    def of(cls, pairs: Iterable[tuple[int, int]]) -> "Pairs":
        left, right = np.array(list(pairs), np.intp).reshape(-1, 2).T
        return cls(left, right)


class Scores(NamedTuple):
    """How strongly each seeker is drawn to the group of its target. A pair that is left out is never joined."""

    seekers: Numbers
    targets: Numbers
    values: NDArray[np.float64]

    def take(self, which: Numbers | NDArray[np.bool_]) -> "Scores":
        return Scores(self.seekers[which], self.targets[which], self.values[which])


Scorer = Callable[[Labels], Scores]
NO_PAIRS = Pairs.of(())


def labels_by(keys: Iterable[Hashable]) -> Labels:
    """The grouping that puts together the items with equal keys."""
    firsts: dict[Hashable, int] = {}
    return np.array([firsts.setdefault(key, item) for item, key in enumerate(keys)], np.intp)


def members(labels: Labels) -> list[list[int]]:
    """The items of each group, in the order of the groups' first items."""
    found: dict[int, list[int]] = {}
    for item, label in enumerate(labels.tolist()):
        found.setdefault(label, []).append(item)
    return list(found.values())


def joined(labels: Labels, pairs: Pairs) -> Labels:
    """The finest grouping that keeps whole the groups of `labels`, and puts together the two items of each pair."""
    # SciPy's connected components are slow to import and to set up, which counts where most names have a few records.
    left, right = pairs
    while (differ := labels[left] != labels[right]).any():
        left, right, lowest = labels[left[differ]], labels[right[differ]], np.arange(len(labels))
        np.minimum.at(lowest, np.maximum(left, right), np.minimum(left, right))
        while (lowest != (lower := lowest[lowest])).any():
            lowest = lower
        labels = lowest[labels]
    return labels


def components(size: int, pairs: Pairs) -> Labels:
    """The finest grouping of `size` items that puts together the two items of each pair."""
    return joined(np.arange(size), pairs)


def first_of_groups(sets: Collection[Collection[str]]) -> dict[str, str]:
    """For each key, the first in alphabetical order of all those to which some overlapping sets of keys tie it."""
    keys = sorted({key for each in sets for key in each})
    numbers = {key: number for number, key in enumerate(keys)}
    labels = components(len(keys), Pairs.of(pair for each in sets for pair in pairwise(map(numbers.__getitem__, each))))
    return {key: keys[label] for key, label in zip(keys, labels.tolist(), strict=True)}


def overlay(groupings: Labels) -> Labels:
    """The finest grouping that keeps whole the groups of several, which are stacked along the first axis.

    Each may itself be a stack of groupings, and the result is then such a stack.
    """
    items = np.arange(np.prod(groupings.shape[1:])).reshape(groupings.shape[1:])
    firsts = items[..., :1]
    pairs = Pairs(np.broadcast_to(items, groupings.shape).ravel(), (groupings + firsts).ravel())
    return components(items.size, pairs).reshape(items.shape) - firsts


def ranks(keys: Numbers) -> Numbers:
    """For each of some sorted keys, how many equal ones come before it."""
    return np.arange(len(keys)) - np.searchsorted(keys, keys)


def looked_up(table: Pairs, keys: Numbers) -> Pairs:
    """The rank of each key beside each value that a table, sorted by its left side, has for it."""
    starts = np.searchsorted(table.left, keys)
    counts = np.searchsorted(table.left, keys, "right") - starts
    which = np.repeat(np.arange(len(keys)), counts)
    return Pairs(which, table.right[np.arange(len(which)) + (starts + counts - counts.cumsum())[which]])


def group(
    size: int,
    scorer: Scorer,
    least: float,
    *,
    together: Pairs = NO_PAIRS,
    apart: "Pairs | Clashes" = NO_PAIRS,
    identities: ArrayLike | None = None,
    margin: float = 0,
    rounds: int | None = None,
) -> Labels:
    """The groups of `size` items.

    They start as the pairs in `together` make them. In each round `scorer` is shown the groups so far, and each group
    joins the one that draws it most, if that score reaches `least`. It ends when nothing moves, or after `rounds`.
    All the choices of a round are followed at once, so a low score does not keep two items apart if both choose a
    third. Only `apart` and `identities` do.

    No round joins a pair in `apart`, or two different `identities`, which are numbers or NOBODY. A group that is drawn
    to two others which cannot be joined stays by itself, unless one of the two leads by `margin`. So `J. Martin` waits
    between Jean and Julie, and never bridges them. Where `together` contradicts these limits, it prevails.
    Where such pairs would be too many to list, `apart` may be `Clashes`.
    """
    labels = components(size, together)
    known = np.full(size, NOBODY) if identities is None else np.asarray(identities, np.intp)
    clashes = apart if isinstance(apart, Clashes) else Clashes(np.arange(size), apart)
    for _ in count() if rounds is None else range(rounds):
        seekers, targets, values = scorer(labels)
        if not (values >= least).any():
            break
        limits = Limits(labels, clashes, known)
        offers = Scores(labels[seekers], labels[targets], values)
        offers = offers.take((offers.seekers != offers.targets) & (values >= least - margin))
        choices = _choices(offers.take(~limits.forbid(offers.seekers, offers.targets)), least, margin, limits)
        if not len(choices.values):
            break
        labels = _merged(labels, choices, limits)
    return labels


def _key(left: Numbers, right: Numbers, size: int) -> Numbers:
    """One number for each pair, whichever way round it is given."""
    keys: Numbers = np.minimum(left, right) * size + np.maximum(left, right)
    return keys


class Clashes:
    """Each item has a trait, such as the form of its name, and `apart` pairs the traits that one group may not hold.

    One pair then keeps every Jean from every Julie.
    """

    def __init__(self, traits: Numbers, apart: Pairs) -> None:
        self.traits, self.width = traits, int(traits.max(initial=0)) + 1
        both_ways = np.concatenate([apart.left * self.width + apart.right, apart.right * self.width + apart.left])
        self.keys = np.sort(both_ways)
        self.items = np.flatnonzero(np.isin(traits, np.concatenate(apart)))  # Most items clash with nothing.


class Limits:
    """What may not be joined, among the groups of one round. A group is known by its label."""

    def __init__(self, labels: Labels, clashes: Clashes, identities: Numbers) -> None:
        self._size, self._clashes, items = len(labels), clashes, clashes.items
        self._held = Pairs(*np.divmod(np.unique(labels[items] * clashes.width + clashes.traits[items]), clashes.width))
        self._identities = np.full(self._size, NOBODY)
        np.maximum.at(self._identities, labels, identities)

    def _clash(self, ours: Numbers, theirs: Numbers) -> NDArray[np.bool_]:
        keys, wanted = self._clashes.keys, ours * self._clashes.width + theirs
        found: NDArray[np.bool_] = keys[np.searchsorted(keys, wanted) % max(len(keys), 1)] == wanted
        return found

    def forbid(self, left: Numbers, right: Numbers) -> NDArray[np.bool_]:
        ours, theirs = self._identities[left], self._identities[right]
        forbidden: NDArray[np.bool_] = (ours != theirs) & (np.minimum(ours, theirs) != NOBODY)
        pair, our_traits = looked_up(self._held, left)
        which, their_traits = looked_up(self._held, right[pair])
        forbidden[pair[which][self._clash(our_traits[which], their_traits)]] = True
        forbidden[left == right] = False
        return forbidden

    def broken_in(self, merged: Labels) -> Numbers:
        """The groups of a coarser grouping that hold two which may not be joined."""
        width, (groups, traits) = self._clashes.width, self._held
        keys, key_of = np.unique(merged[groups] * width + traits, return_inverse=True)
        lowest, highest = np.full(len(keys), self._size), np.full(len(keys), NOBODY)
        np.minimum.at(lowest, key_of, groups)
        np.maximum.at(highest, key_of, groups)
        owners, traits = np.divmod(keys, width)
        one, other = looked_up(Pairs(owners, np.arange(len(keys))), owners)
        # Two traits that clash inside one group were put there by `together`, which prevails.
        clashing = owners[one[self._clash(traits[one], traits[other]) & (lowest[one] < highest[other])]]
        known, identities = np.flatnonzero(self._identities != NOBODY), np.full(self._size, NOBODY)
        np.maximum.at(identities, merged[known], self._identities[known])
        return np.concatenate([clashing, merged[known][self._identities[known] != identities[merged[known]]]])


def _choices(offers: Scores, least: float, margin: float, limits: Limits) -> Scores:
    """The best offer of each group that has one. A group that is torn between two neither joins nor is joined."""
    offers = offers.take(np.lexsort((offers.targets, -offers.values, offers.seekers)))
    while True:
        best = offers.take(np.searchsorted(offers.seekers, offers.seekers))
        is_close = (best.values < offers.values + margin) | (best.values == offers.values)
        torn = offers.seekers[is_close & (best.values >= least) & limits.forbid(best.targets, offers.targets)]
        if not len(torn):
            return offers.take((ranks(offers.seekers) == 0) & (offers.values >= least))
        offers = offers.take(~np.isin(offers.seekers, torn) & ~np.isin(offers.targets, torn))


def _merged(labels: Labels, choices: Scores, limits: Limits) -> Labels:
    """The groups after some choices. Where a chain of them would break a limit, the weaker half waits a round."""
    choices = choices.take(np.lexsort((choices.seekers, -choices.values)))
    while len(broken := limits.broken_in(merged := joined(labels, Pairs(choices.seekers, choices.targets)))):
        choices = choices.take(np.argsort(merged[choices.seekers], kind="stable"))
        chains = merged[choices.seekers]
        choices = choices.take(~np.isin(chains, broken) | (2 * ranks(chains) < np.bincount(chains)[chains]))
    return merged
