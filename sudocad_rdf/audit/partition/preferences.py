"""Preferences between criteria, which choose among the best partition values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sudocad_rdf.audit.partition.semantics import PartitionValue

Pairs = frozenset[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Preferences:
    """Criteria that no pair relates are independent. In an ordered pair, the first criterion comes first."""

    criteria: tuple[str, ...]
    complementary: Pairs = frozenset()
    priority: Pairs = frozenset()
    ceteris_paribus: Pairs = frozenset()

    @classmethod
    def declare(
        cls,
        criteria: Sequence[str],
        complementary: Iterable[tuple[str, str]] = (),
        priority: Iterable[tuple[str, str]] = (),
        ceteris_paribus: Iterable[tuple[str, str]] = (),
        independent: Iterable[tuple[str, str]] = (),
    ) -> "Preferences":
        """Add what follows from the declared pairs (definitions 11 and 12 of the 2011 report).

        Raises ValueError if they contradict one another.
        """
        alike = _transitive(_symmetric(complementary) | {(name, name) for name in criteria})
        strict = _compose(alike, _compose(frozenset(ceteris_paribus), alike))
        ordered = _transitive(_compose(alike, _compose(frozenset(priority), alike)) | strict)
        around = ordered | alike
        strict = _compose(around, _compose(strict, around))
        if circular := sorted(one for one, other in ordered if one == other):
            raise ValueError(f"the preferences put {circular[0]} before itself")
        if related := sorted(_symmetric(independent) & around):
            raise ValueError("{} and {} are declared independent, but a preference relates them".format(*related[0]))
        return cls(tuple(criteria), frozenset((a, b) for a, b in alike if a < b), ordered - strict, strict)

    def prefers(self, one: PartitionValue, other: PartitionValue) -> bool:
        """Whether the first value is strictly better. Values come from the `complemented` comparisons."""
        mine, theirs = self._ranks(one), self._ranks(other)
        differing = {name for name in self.criteria if mine[name] != theirs[name]}
        heard = set(self.criteria) - {minor for major, minor in self.ceteris_paribus if major in differing}
        i_mix, they_mix = (any(ranks[name][0] for name in heard) for ranks in (mine, theirs))
        if i_mix != they_mix:
            return they_mix
        won = {name for name in differing if mine[name] > theirs[name]}
        outranked = {minor for major, minor in self.priority | self.ceteris_paribus if major in won}
        return bool(won) and differing - won <= outranked

    def preferred(self, values: Iterable[PartitionValue]) -> list[PartitionValue]:
        """The values to which no other is preferred; all of them, should the preferences go round in a circle."""
        values = list(values)
        return [value for value in values if not any(self.prefers(other, value) for other in values)] or values

    def _ranks(self, value: PartitionValue) -> dict[str, tuple[int, int]]:
        # On one criterion, keeping far objects apart matters more than keeping close ones together.
        return {name: (value.intra[n], -value.inter[n]) for n, name in enumerate(self.criteria)}


def _symmetric(pairs: Iterable[tuple[str, str]]) -> Pairs:
    return frozenset(pair for one, other in pairs for pair in ((one, other), (other, one)))


def _compose(left: Pairs, right: Pairs) -> Pairs:
    return frozenset((start, end) for start, middle in left for other, end in right if middle == other)


def _transitive(pairs: Pairs) -> Pairs:
    while (wider := pairs | _compose(pairs, pairs)) != pairs:
        pairs = wider
    return pairs
