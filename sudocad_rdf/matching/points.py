"""What the criteria found for the pairs of a task, kept as numbers, and the arithmetic that makes points of it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from sudocad_rdf.matching.rules.rule_set import Criterion, RuleSet
from sudocad_rdf.vocabulary import local_name
from sudocad_rdf.vocabulary.term_syntax import python_value

Numbers = NDArray[np.float64]
NO_VALUE = -1


@dataclass
class Scoresheet:
    """The values, measures and facts of a task's pairs. It holds no points, so any model can weigh it.

    Pairs are numbered from 0, and the mentions follow them. Nodes and facts are written as in N-Triples.
    """

    nodes: list[str]
    ends: list[tuple[str, str]]  # the mention and the candidate of each pair
    owners: NDArray[np.intp]  # the rank of each pair's mention
    scored: NDArray[np.intp]  # the pairs whose names allow that the two are one, which alone get a score
    values: dict[str, NDArray[np.intp]] = field(default_factory=dict)  # by criterion: ranks in the rule set's values
    measures: dict[str, Numbers] = field(default_factory=dict)  # by IRI, for every node; NaN where there is none
    facts: dict[str, list[tuple[int, str]]] = field(default_factory=dict)  # by property: each pair with its term
    coincidences: Numbers = field(default_factory=lambda: np.zeros(1))  # each mention's namesakes by chance

    @property
    def size(self) -> int:
        """The number of pairs."""
        return len(self.ends)

    def copy(self) -> "Scoresheet":
        """A sheet to which further criteria can add without changing this one."""
        facts = {predicate: list(column) for predicate, column in self.facts.items()}
        return replace(self, values=dict(self.values), measures=dict(self.measures), facts=facts)

    def having(self, value: str, rules: RuleSet) -> set[int]:
        """The pairs that were given a value."""
        if value not in rules.values or (criterion := rules.values[value].criterion) not in self.values:
            return set()
        return set(np.flatnonzero(self.values[criterion] == list(rules.values).index(value)).tolist())

    def weighed(self, measures: Iterable[str], rules: RuleSet) -> Numbers:
        """The points of some measures together, for every node. They are NaN where it has none of them."""
        known = (iri for iri in measures if iri in self.measures)
        return total((self.measures[iri] * rules.model.points[iri] for iri in known), len(self.nodes))

    def nobody_odds(self, rules: RuleSet) -> Numbers:
        """For each mention, the odds of somebody who has no authority, which follow from the mention's own measures.

        Where the file lacks many of a batch's persons, the odds of a mere coincidence of names are added.
        """
        by_chance = rules.model.thresholds.get("absentOdds", 0) * self.coincidences
        return np.exp(np.minimum(self.weighed(self.measures, rules)[self.size :], 500)) + by_chance

    def measured_points(self, criterion: Criterion, rules: RuleSet) -> Numbers:
        """For each pair, the points of a criterion's measures, which a result shows as the fact `…Points`."""
        return _tenths(self.weighed(criterion.measures, rules)[: self.size])

    def points(self, criterion: Criterion, rules: RuleSet) -> Numbers:
        """For each pair, all that a criterion adds to its score, or NaN."""
        parts = [self.measured_points(criterion, rules)] if criterion.measures else []
        for predicate, column in self.facts.items():
            if local_name(predicate[1:-1]) == f"{criterion.name}Points":
                parts.append(self._summed(column))
        if criterion.name in self.values:
            worth = np.array([*(value.points for value in rules.values.values()), None], float)
            parts.append(worth[self.values[criterion.name]])
        return _tenths(total(parts, self.size))

    def _summed(self, column: list[tuple[int, str]]) -> Numbers:
        """The points that a user's query states by itself."""
        sums = np.full(self.size, np.nan)
        for pair, term in set(column):
            if not isinstance(number := python_value(term), str):
                sums[pair] = np.nan_to_num(sums[pair]) + number
        return sums

    def rules_fired(self, rules: RuleSet) -> NDArray[np.intp]:
        """For each pair, the rank of the first rule that its values satisfy. No value satisfies no condition."""
        ranks = {iri: rank for rank, iri in enumerate(rules.values)}
        implied = np.zeros((len(ranks) + 1, len(ranks)), bool)  # The last row is that of no value.
        for rank, value in enumerate(rules.values.values()):
            implied[rank, [ranks[iri] for iri in value.implies if iri in ranks]] = True
        held = np.zeros((self.size, len(ranks)), bool)
        for column in self.values.values():
            held |= implied[column]
        satisfied = [
            held[:, [ranks[iri] for iri in rule.when]].all(axis=1)
            & ~held[:, [ranks[iri] for iri in rule.unless]].any(axis=1)
            for rule in rules.rules
        ]
        fired: NDArray[np.intp] = np.argmax(satisfied, axis=0)
        return fired


def total(parts: Iterable[Numbers], size: int) -> Numbers:
    """The sum of some columns. It is NaN only where they all are."""
    sums = np.full(size, np.nan)
    for part in parts:
        sums = np.where(np.isnan(sums), part, np.where(np.isnan(part), sums, sums + part))
    return sums


def known(numbers: Numbers) -> Iterable[tuple[int, float]]:
    """The rank of each number that is not NaN, with that number."""
    ranks = np.flatnonzero(~np.isnan(numbers))
    return zip(ranks.tolist(), numbers[ranks].tolist(), strict=True)


def _tenths(numbers: Numbers) -> Numbers:
    """The numbers as Python would round them. NumPy multiplies first, and so can take a near half for a half."""
    rounded: Numbers = numbers.round(1)
    for rank in np.flatnonzero(np.abs(np.abs(numbers - rounded) - 0.05) < 1e-9).tolist():
        rounded[rank] = round(float(numbers[rank]), 1)
    return rounded + 0.0
