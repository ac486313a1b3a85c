"""Runs criterion queries on a working base, and writes what they find on a scoresheet."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import takewhile

import numpy as np

from sudocad_rdf.catalogue.working_base import WorkingBase
from sudocad_rdf.errors import InputError
from sudocad_rdf.matching.evidence.functions import functions
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.points import NO_VALUE, Scoresheet, known
from sudocad_rdf.matching.rules.rule_set import Criterion, RuleSet
from sudocad_rdf.vocabulary import LIAGE, MODEL, XSD
from sudocad_rdf.vocabulary.term_syntax import python_value


def _terms(names: str) -> frozenset[str]:
    return frozenset(str(LIAGE[name]) for name in names.split())


# What shipped queries read of the results of earlier ones. Other results join the base only for a user's query.
READ_AGAIN = _terms(
    "languageWithoutCorrespondence restsOnStrayLinks sameOccasion sameBodyDates ownScore score allOdds chance"
)
# What the shipped queries of the second stage read of the first one's base, besides each pair's mention and candidate.
CARRIED = _terms("restsOnStrayLinks knownIdentifier auditedLink nobodyOdds")
_OF_SECOND_STAGE = {"ownPoints", "allPoints", "batch"}

Results = dict[str, list[tuple[str, str]]]  # the subjects and objects of each property, as N-Triples writes them


def stages(rules: RuleSet) -> tuple[list[Criterion], list[Criterion]]:
    """The criteria that judge a pair on its own evidence, and those that run from the first sum of points onwards."""
    first = list(takewhile(lambda each: _OF_SECOND_STAGE.isdisjoint(each.needs.split()), rules.criteria))
    return first, rules.criteria[len(first) :]


def has_users_query(criteria: Iterable[Criterion]) -> bool:
    return any("records" in criterion.needs for criterion in criteria)


def point_facts(sheet: Scoresheet, criterion: Criterion, rules: RuleSet) -> tuple[str, list[tuple[int, str]]]:
    """The property `…Points` of a criterion that has measures, and each pair's term."""
    points = known(sheet.measured_points(criterion, rules))
    return f"<{criterion.iri.removesuffix('Criterion')}Points>", [(pair, _decimal(each)) for pair, each in points]


@lru_cache(maxsize=5000)
def _decimal(points: float) -> str:
    return f'"{points:.1f}"^^{XSD.decimal}'


class Stage:
    """One working base, and the sheet that its queries fill."""

    def __init__(self, rules: RuleSet, sigma: Sigma, sheet: Scoresheet) -> None:
        self.rules, self.sheet, self.base = rules, sheet, WorkingBase(functions(sigma))
        self._numbers = {node: number for number, node in enumerate(sheet.nodes)}
        self._pairs = {ends: number for number, ends in enumerate(sheet.ends)}
        self._values = {f"<{iri}>": (rank, value) for rank, (iri, value) in enumerate(rules.values.items())}

    def ask(self, criterion: Criterion) -> Results:
        return self.base.results(self.rules.model.bind(criterion.query), criterion.file)

    def take(self, criterion: Criterion, results: Results, later: Sequence[Criterion]) -> None:
        """Writes a query's results on the sheet, and adds to the base those that the `later` queries may read."""
        sheet, chosen = self.sheet, dict[int, str]()
        for predicate, found in results.items():
            if predicate[1:-1] in criterion.measures:
                self._measure(predicate[1:-1], found)
            elif predicate in self._values and self._values[predicate][1].criterion == criterion.name:
                self._choose(criterion, predicate, found, chosen)
            else:
                self._note(criterion, predicate, found)
        if chosen:
            column = sheet.values[criterion.name] = np.full(sheet.size, NO_VALUE)
            column[list(chosen)] = [self._values[value][0] for value in chosen.values()]
        reads_all = has_users_query([criterion, *later])
        if reads_all and criterion.measures:
            predicate, terms = point_facts(sheet, criterion, self.rules)
            self.base.add(f"{sheet.nodes[pair]} {predicate} {term} ." for pair, term in terms)
            self.state_odds()
        for predicate in results.keys() if reads_all else results.keys() & READ_AGAIN:
            self.base.add_triples("".join([f"{node} {predicate} {term} .\n" for node, term in results[predicate]]))

    def _measure(self, measure: str, found: list[tuple[str, str]]) -> None:
        """Of several amounts for one node, the first counts."""
        amounts = {self._numbers.get(node): _amount(term) for node, term in reversed(found)}
        amounts.pop(None, None)
        column = self.sheet.measures[measure] = np.full(len(self.sheet.nodes), np.nan)
        column[np.array(list(amounts), np.intp)] = list(amounts.values())

    def _choose(self, criterion: Criterion, value: str, found: list[tuple[str, str]], chosen: dict[int, str]) -> None:
        """A pair that is given several values keeps the one that implies the others."""
        pairs = [pair for pair in map(self._pairs.get, found) if pair is not None]
        if len(pairs) < len(found):
            others = [ends for ends in found if ends not in self._pairs]
            if any(self._numbers.get(node, self.sheet.size) >= self.sheet.size for node, _ in others):
                raise InputError(f"{criterion.file}: {value} must go from a pair's mention to its candidate")
            self._note(criterion, value, others)
        kept = {}
        for pair in chosen.keys() & pairs:
            if chosen[pair][1:-1] not in self._values[value][1].implies:
                if value[1:-1] not in self._values[chosen[pair]][1].implies:
                    raise InputError(f"{criterion.file}: it gives one pair both {value} and {chosen[pair]}")
                kept[pair] = chosen[pair]
        chosen |= dict.fromkeys(pairs, value) | kept

    def _note(self, criterion: Criterion, predicate: str, found: list[tuple[str, str]]) -> None:
        """What is said of a pair's node is a fact of that pair. What is said of other nodes is for later queries."""
        if not self._pairs.keys().isdisjoint(found):
            raise InputError(f"{criterion.file}: {predicate} is not a liage:valueOf {criterion.name}")
        number, size = self._numbers.get, self.sheet.size
        facts = [(pair, term) for node, term in found if (pair := number(node, size)) < size and term[0] != "_"]
        if facts:
            self.sheet.facts.setdefault(predicate, []).extend(facts)

    def state_odds(self) -> None:
        """Puts in the base the odds of somebody who has no authority, unless a user's query states them itself."""
        mentions = self.sheet.nodes[self.sheet.size :]
        if odds := list(known(self.sheet.nobody_odds(self.rules))):
            self.base.remove(LIAGE.nobodyOdds)
            self.base.add(f"{mentions[rank]} liage:nobodyOdds {number:.17e} ." for rank, number in odds)

    def state_model(self) -> None:
        """Puts in the base the model's numbers, which a user's query may read, in place of any that it had."""
        self.base.remove(LIAGE.points, LIAGE.value)
        values, thresholds = self.rules.values.values(), self.rules.model.thresholds
        self.base.add(f"<{value.iri}> liage:points {value.points} ." for value in values if value.points is not None)
        self.base.add(f"{MODEL[name]} liage:value {number} ." for name, number in thresholds.items())


def _amount(term: str) -> float:
    """A measure that is not a finite number counts as zero."""
    number = python_value(term)
    return 0.0 if isinstance(number, str) else number
