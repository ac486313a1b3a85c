"""Sorts the mentions of some names into persons.

Each group is scored against the groups nearest to it, and against the largest of its name. The surest pairs are joined
first, so that the doubtful ones are judged on whole bibliographies. A score is the log of the odds of one person.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.grouping.affinity import Overlaps
from sudocad_rdf.matching.grouping.bearers import SORTS, Bearer, Bearers, Floats, own_clues
from sudocad_rdf.matching.grouping.groups import (
    NO_PAIRS,
    Labels,
    Limits,
    Numbers,
    Pairs,
    Scores,
    components,
    group,
    looked_up,
    members,
    ranks,
)
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.vocabulary import local_name

_STEPS = (3, 2, 1, 0.5)  # The scores from which pairs are joined in the first rounds, before the least that is asked.
_ROUNDS, _LAST_ROUNDS = 3, 8
_NEAREST, _LARGEST_OF_GIVEN, _LARGEST_OF_NAME = 6, 5, 2  # how many groups each is scored against
_REASONS, _CLUES_SHOWN, _MOST_COMPARED = 3, 3, 100
Reason = tuple[str, float, list[str]]  # a sort of clue, its points, and the rarest clues that are shared, in words


@cache
def terms() -> dict[str, str]:
    """The IRI of each measure of two groups that the model gives points to, by its name."""
    return {local_name(iri).removeprefix("groups-"): iri for iri in shipped_model().points if "#groups-" in iri}


def chance_of(scores: Floats) -> Floats:
    chances: Floats = 1 / (1 + np.exp(-np.clip(scores, -30, 30)))
    return chances


def score_of(chance: float) -> float:
    return float(np.log(chance / (1 - chance))) if chance < 1 else np.inf


class Round(NamedTuple):
    """The pairs of groups that were scored in one round. `amounts` has a column for each of the `terms`."""

    labels: Labels
    scores: Scores
    amounts: Floats
    overlaps: Overlaps

    def best(self, count: int) -> Numbers:
        """The rows of the best few pairs of each group."""
        order = np.lexsort((self.scores.targets, -self.scores.values, self.scores.seekers))
        return order[ranks(self.scores.seekers[order]) < count]


class Join(NamedTuple):
    """Two groups, by an item of each, with the chance that they are one person. `size` is that of the first."""

    seeker: int
    target: int
    size: int
    chance: float
    reasons: Sequence[Reason] = ()


class Persons:
    """The groups of some mentions, which are made on construction, down to a `least` chance.

    `joins` lists how they were made, and `first_join` has the rank of each item's first, if any. `chances` has the
    chance that each item is the person whom its group began with. `confirmed` pairs are joined whatever their score.
    """

    def __init__(
        self,
        bearers: Bearers,
        least: float,
        *,
        confirmed: Pairs = NO_PAIRS,
        explained: bool = False,
        watch: Callable[[Round], None] | None = None,
    ) -> None:
        self._bearers, self._explained, self._watch, size = bearers, explained, watch, bearers.size
        self._points = np.array([bearers.model.points[iri] for iri in terms().values()])
        self._items, self._near = np.arange(size), NO_PAIRS
        self._words: dict[str, dict[str, str]] = {}
        self.labels = components(size, bearers.together)
        self.joins: list[Join] = []
        self.first_join, self.chances = np.full(size, -1), np.ones(size)
        self._highest = np.full(size, np.inf)  # By name, the best score left, which is infinite until it is known.
        self._force(Pairs.of(bearers.identified()))
        lowest = score_of(least)
        for rank, step in enumerate(step for step in _STEPS if step > lowest):
            self._join_from(step, _ROUNDS, search=rank < len(_STEPS) - 1)
        self._join_from(lowest, _LAST_ROUNDS, search=lowest >= _STEPS[-2])
        if len(confirmed.left):
            self._force(confirmed)
            self._join_from(lowest, _LAST_ROUNDS, search=False)

    def _moved(self, scores: Scores, least: float, margin: float) -> Labels:
        bearers = self._bearers
        return group(
            bearers.size, lambda _: scores, least, together=Pairs(self._items, self.labels), apart=bearers.clashes,
            identities=bearers.identities, margin=margin, rounds=1,
        )  # fmt: skip

    def _force(self, pairs: Pairs) -> None:
        """Joins pairs that need no score, unless that would join two authorities or two names of one document."""
        scores = Scores(*pairs, -np.arange(len(pairs.left), dtype=float))
        while ((moved := self._moved(scores, -np.inf, 0)) != self.labels).any():
            self._highest[self._bearers.names[moved != self.labels]] = np.inf
            self.labels = moved

    def _join_from(self, least: float, rounds: int, *, search: bool) -> None:
        names, labels = self._bearers.names, self.labels
        if search:
            items = np.flatnonzero(np.bincount(names[labels == self._items])[names] > _LARGEST_OF_NAME + 1)
            self._near = self._bearers.table.nearest(items, Pairs(labels[items], items), _NEAREST, labels)
            self._highest[names[items]] = np.inf
        for _ in range(rounds):
            is_open = self._highest[names] >= least
            scored = self.scored(is_open)
            self._highest[names[is_open]] = -np.inf
            np.maximum.at(self._highest, names[scored.scores.seekers], scored.scores.values)
            if self._watch:
                self._watch(scored)
            moved = self._moved(scored.scores, least, self._bearers.model["groupMargin"])
            if (moved == self.labels).all():
                return
            self._note(scored, moved)
            self._highest[names[moved != self.labels]] = np.inf
            self.labels = moved

    def _limits(self) -> Limits:
        return Limits(self.labels, self._bearers.clashes, self._bearers.identities)

    def scored(self, is_open: NDArray[np.bool_] | None = None) -> Round:
        """The scores of the groups as they stand, for the items that are open or else for all."""
        bearers, labels, size = self._bearers, self.labels, self._bearers.size
        is_open = np.ones(size, bool) if is_open is None else is_open
        sizes, groups = np.bincount(labels, minlength=size), np.flatnonzero(is_open & (labels == self._items))
        near = is_open[self._near.left]
        lefts, rights = [labels[self._near.left[near]]], [labels[self._near.right[near]]]
        givens = bearers.givens[bearers.fullest(labels)]
        for keys, count in (givens[groups], _LARGEST_OF_GIVEN), (bearers.names[groups], _LARGEST_OF_NAME):
            order = np.lexsort((groups, -sizes[groups], keys))
            order = order[ranks(keys[order]) < count]
            which, largest = looked_up(Pairs(keys[order], groups[order]), keys)
            lefts.append(groups[which])
            rights.append(largest)
        left, right = np.concatenate(lefts), np.concatenate(rights)
        # Only the smaller group seeks the larger, so that one record cannot draw two bibliographies together.
        is_larger = (sizes[left] > sizes[right]) | ((sizes[left] == sizes[right]) & (left < right))
        keys = np.where(is_larger, right * size + left, left * size + right)
        left, right = np.divmod(np.unique(keys[left != right]), size)
        allowed = ~self._limits().forbid(left, right)
        pairs = Pairs(left[allowed], right[allowed])
        measures, overlaps = bearers.measures(pairs, labels)
        amounts = np.column_stack([measures[term] for term in terms()])
        return Round(labels, Scores(*pairs, (amounts @ self._points).round(6)), amounts, overlaps)

    def _note(self, scored: Round, moved: Labels) -> None:
        """Records the joins of a round. A rival who cannot also be the same person takes a share of the chance."""
        (seekers, targets, values), size, labels = scored.scores, self._bearers.size, self.labels
        order = np.lexsort((targets, -values, seekers))
        order = order[moved[seekers[order]] == moved[targets[order]]]
        rows, chosen = order[ranks(seekers[order]) == 0], np.arange(size)
        chosen[seekers[rows]] = targets[rows]
        odds = np.exp(np.clip(values, -30, 30))
        rivals = np.bincount(seekers, odds * self._limits().forbid(chosen[seekers], targets), size)
        chances, factors = odds[rows] / (1 + odds[rows] + rivals[seekers[rows]]), np.ones(size)
        factors[seekers[rows]] = chances
        self.chances *= factors[labels]
        for side in seekers, targets:
            numbers = np.full(size, np.iinfo(np.intp).max)
            np.minimum.at(numbers, side[rows], len(self.joins) + np.arange(len(rows)))
            is_first = (self.first_join < 0) & np.isin(labels, side[rows])
            self.first_join[is_first] = numbers[labels[is_first]]
        sizes = np.bincount(labels)
        for row, chance in zip(rows.tolist(), chances.tolist(), strict=True):
            seeker = int(seekers[row])
            is_needed = self._explained and sizes[seeker] == 1
            reasons, closest = self.reasons(scored, row) if is_needed else ([], int(targets[row]))
            self.joins.append(Join(seeker, closest, int(sizes[seeker]), chance, reasons))

    def reasons(self, scored: Round, row: int) -> tuple[list[Reason], int]:
        """What two groups have in common, weightiest first, and the item of the second that has most of it."""
        points = dict(zip(terms(), (scored.amounts[row] * self._points).tolist(), strict=True))
        sums = [points.get(f"common{sort}", 0) + points.get(f"alike{sort}", 0) for sort in SORTS]
        items = np.flatnonzero(scored.labels == scored.scores.seekers[row]).tolist()
        found, shared = list[Reason](), set[str]()
        for column, sort in sorted(enumerate(SORTS), key=lambda each: -sums[each[0]])[:_REASONS]:
            if sums[column] > 0:
                shared.update(rarest := scored.overlaps.rarest(row, column, 2 * _CLUES_SHOWN))
                shown = map(self._shown, rarest, repeat(items))
                found.append((sort, round(sums[column], 1), list(dict.fromkeys(filter(None, shown)))[:_CLUES_SHOWN]))
        others = np.flatnonzero(scored.labels == scored.scores.targets[row])[:_MOST_COMPARED].tolist()
        return found, max(others, key=lambda item: len(shared.intersection(self._bearers.all[item].clues)))

    def _shown(self, clue: str, items: list[int]) -> str:
        """A clue of some items in words, or an empty string where they have it only in another form."""
        clue = kinds.COAUTHOR + clue[1:] if clue[0] == kinds.BY_INITIAL else clue
        for bearer in (self._bearers.all[item] for item in items):
            if clue in bearer.clues:
                if (document := bearer.document).iri not in self._words:
                    self._words[document.iri] = kinds.clues(document)
                return self._words[document.iri].get(clue, "")
        return own_clues(self._bearers.all[items[0]].mention).get(clue, "")


def by_author(
    corpus: Corpus, names: Sequence[tuple[str, Iterable[int]]], least: str = "surelyOnePerson"
) -> list[list[list[int]]]:
    """For each block and some of its documents, their rows in groups that seem to have one author, largest first.

    Each name is taken to be a shared one, so that only evidence joins two documents. Their links are not believed.
    `least` names the threshold from which groups are joined.
    """
    model, bearers, rows = corpus.task.model, list[Bearer](), list[int]()
    for name, (block, wanted) in enumerate(names):
        for row in sorted(set(wanted), key=lambda row: corpus.document(row).iri):
            document = corpus.document(row)
            mention = next((each for each in document.mentions if each.block == block), document.mentions[0])
            bearer = Bearer(name, mention, document, corpus.clues(row), model["sharedNameBearers"])
            bearers.append(bearer.bare() if mention.link else bearer)
            rows.append(row)
    found: list[list[list[int]]] = [[] for _ in names]
    groups = members(Persons(Bearers(corpus.task, bearers), model[least]).labels) if bearers else []
    for items in sorted(groups, key=len, reverse=True):
        found[bearers[items[0]].name].append([rows[item] for item in items])
    return found
