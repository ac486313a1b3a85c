"""Weighs the clues that a document shares with a bibliography."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache
from math import log
from typing import Protocol

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.matching.model import Model
from sudocad_rdf.text.words import stems

_PERSONS = (kinds.COAUTHOR, kinds.IN_FULL, kinds.BY_INITIAL)
_PHRASES = (kinds.SUBJECT, kinds.WORK, kinds.SERIES, kinds.PUBLISHER, kinds.BODY)
COUNTS_AS = {kinds.IN_FULL: kinds.COAUTHOR, kinds.BY_INITIAL: kinds.COAUTHOR, kinds.HEADING: kinds.SUBJECT}
Shared = dict[str, list[tuple[float, str]]]  # by kind: weight and clue, heaviest first


class Counts(Protocol):
    """The catalogue's counts of clues, and the model that weighs them, as a task has them."""

    @property
    def frequencies(self) -> dict[str, int]: ...
    @property
    def model(self) -> Model: ...


def sought(clues: Iterable[str], block: str, name: str = "") -> frozenset[str]:
    """The clues to look for in other documents. A full name matches itself or an initial; an initial matches both.

    The name in question, whose `block` is given, is never evidence for itself. It is left out as a contributor, and
    so are its words, and any title, subject or imprint that is only that name. `name` adds the words of its full form.
    """
    found = set()
    family = block[: block.find(" ") + 1]
    for clue in clues:
        kind = clue[:1]
        if kind not in _PERSONS:
            if kind != kinds.SOURCE_IDENTIFIER:
                found.add(clue)
        elif clue.startswith(block, 1) or clue[1:] == family:
            name += " " + clue[1:]
        elif kind == kinds.IN_FULL:
            found.update((clue, kinds.BY_INITIAL + clue[1 : clue.index(" ") + 2]))
        elif kind == kinds.BY_INITIAL:
            found.add(kinds.COAUTHOR + clue[1:])
    own = _words(name)
    if not own.isdisjoint(found):
        found -= own | {clue for clue in found if clue[0] in _PHRASES and own >= _words(clue[1:])}
    return frozenset(found)


@lru_cache(maxsize=50_000)
def _words(text: str) -> frozenset[str]:
    """The clues of a text's words."""
    return frozenset(kinds.WORD + stem for stem in stems(text))


def counted_once(shared: Shared, elsewhere: Iterable[str] = ()) -> Shared:
    """What is shared, without the clues that only repeat another, or one of those that are counted `elsewhere`.

    A shared series or subject brings its words with it, and a university is often both the publisher and a body.
    """
    repeated = set(elsewhere)
    for _, clue in shared.get(kinds.SERIES, ()):
        repeated |= _words(clue[1:])
    for _, clue in shared.get(kinds.SUBJECT, ()):
        repeated.update(kinds.WORD + stem for stem in clue[1:].split())
    for _, clue in shared.get(kinds.PUBLISHER, ()):
        repeated.update((kinds.BODY + clue[1:], kinds.SERIES + clue[1:]))
    if not repeated:
        return shared
    kept = ((kind, [each for each in weights if each[1] not in repeated]) for kind, weights in shared.items())
    return {kind: weights for kind, weights in kept if weights}


class Bibliography:
    """Clues of some documents, each of which is trusted from 0 to 1."""

    def __init__(self, task: Counts, held: Counter[str] | None = None, size: int = 0) -> None:
        """`held` has the clues of `size` documents of the catalogue, all trusted."""
        self._frequencies, self._model = task.frequencies, task.model
        self._catalogue = task.frequencies.get(kinds.DOCUMENTS, 0) + task.model["cataloguePadding"]
        self._reuse, self._rarest = task.model["clueReuse"], task.model["rarestClue"]
        self.held = Counter[str]() if held is None else held
        self._doubted: dict[str, float] = {}
        self._uncounted: Counter[str] = Counter()
        self.size = float(size)

    def add(self, clues: Collection[str], *, counted: bool = True) -> None:
        """`counted` says that the catalogue's frequencies include this document."""
        self.held.update(clues)
        if not counted:
            self._uncounted.update(clues)
        self.size += 1

    def doubt(self, clues: Iterable[str], trust: float) -> None:
        """Trust one of its documents less."""
        self.size -= 1 - trust
        for clue in clues:
            self._doubted[clue] = self._doubted.get(clue, 0) + 1 - trust

    def support(self, clue: str) -> float:
        return self.held[clue] - self._doubted.get(clue, 0)

    def _weight(self, clue: str, support: float, held: int, size: float) -> float:
        """The log of how much likelier this person is to use a clue than is anyone else in the catalogue."""
        counted = kinds.COAUTHOR + clue[1:] if clue[0] == kinds.BY_INITIAL else clue
        elsewhere = (max(self._frequencies.get(counted, 0) - held, 0) + 0.5) / self._catalogue
        return log(1 + self._reuse * support / (size + 1) / max(elsewhere, self._rarest))

    def shared(self, clues: frozenset[str], without: frozenset[str] = frozenset(), its_trust: float = 0) -> Shared:
        """`without` has the clues of one document to leave out, and `its_trust` the trust that it was added with."""
        found: Shared = {}
        for clue in self.held.keys() & clues:
            held = self.held[clue]
            support = held - self._doubted.get(clue, 0) - (its_trust if clue in without else 0)
            if support > 1e-6:
                weight = self._weight(clue, support, held - self._uncounted.get(clue, 0), self.size - its_trust)
                if clue[0] == kinds.WORK:
                    weight = self.distinctive(clue)
                weight *= min(support, 1) ** 0.5  # however rare, a clue is no surer than the links that bring it
                found.setdefault(COUNTS_AS.get(clue[0], clue[0]), []).append((weight, clue))
        for weights in found.values():
            weights.sort(reverse=True)
        return found

    def distinctive(self, work: str) -> float:
        """From 0 for a title such as `Poèmes`, to 1 for one that two authors would not both choose."""
        counts = [self._frequencies.get(kinds.WORD + stem, 0) + 1 for stem in stems(work[1:])]
        least, most = self._model["commonplaceTitle"], self._model["distinctiveTitle"]
        rarity = sum(log(self._catalogue / count) for count in counts)
        return 1 if rarity >= most else 0 if rarity <= least else (rarity - least) / (most - least)


def total(weights: Iterable[tuple[float, str]], model: Model) -> float:
    further = model["furtherClue"]
    return sum([weight * further**rank for rank, (weight, _) in enumerate(weights)])
