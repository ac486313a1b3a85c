"""A comparison as a statistician sees it: for each mention, a choice among its namesakes and nobody."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sudocad_rdf.matching.comparison import Examination
from sudocad_rdf.matching.points import Numbers
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.vocabulary import LIAGE


class Choice(NamedTuple):
    """`amounts` has a row for nobody and then one for each of `persons`, and a column for each term of the model.

    A value that an option has counts one.
    """

    persons: list[str]
    amounts: Numbers
    mixed: list[str]  # those of the persons who are shown to hold the documents of others
    coincidence: float = 0  # the namesakes that the file would have by chance


def name_differences(rules: RuleSet) -> list[str]:
    """The values which say that a name is not exactly its authority's."""
    return [value.iri for value in rules.values_of("nameForm") if value.points]


def choices(examination: Examination, ranks: Iterable[int]) -> Iterator[Choice]:
    """The choice of some of a task's mentions, by their rank. It has no persons if the mention has no namesake."""
    sheet, rules = examination.sheet, examination.pairing.task.rules
    columns = {term: column for column, term in enumerate(rules.model.points)}
    starts = np.searchsorted(sheet.owners[sheet.scored], np.arange(len(sheet.nodes) - sheet.size + 1))
    options = [[sheet.size + rank, *sheet.scored[starts[rank] : starts[rank + 1]].tolist()] for rank in ranks]
    nodes = np.array([node for each in options for node in each], np.intp)
    # The last column takes the values that earn no points, and is then dropped.
    amounts, of_pairs = np.zeros((len(nodes), len(columns) + 1)), np.flatnonzero(nodes < sheet.size)
    column_of = np.array([columns.get(iri, -1) for iri in (*rules.values, "")])
    for values in sheet.values.values():
        amounts[of_pairs, column_of[values[nodes[of_pairs]]]] = 1
    for iri, measured in sheet.measures.items():
        amounts[:, columns[iri]] = np.nan_to_num(measured[nodes])
    mixed, end = sheet.having(LIAGE.mixedBibliography.value, rules), 0
    for mention, *pairs in options:
        persons, start, end = {pair: sheet.ends[pair][1][1:-1] for pair in pairs}, end, end + len(pairs) + 1
        of_others, by_chance = [persons[p] for p in pairs if p in mixed], sheet.coincidences[mention - sheet.size]
        yield Choice(list(persons.values()), amounts[start:end, :-1], of_others, float(by_chance))


class Table:
    """Choices as one array. `first` has each one's first row, which is nobody's, and `owner` the choice of each row."""

    def __init__(self, choices: Sequence[Choice], rules: RuleSet) -> None:
        self.terms = list(rules.model.points)
        self.points = np.array(list(rules.model.points.values()))
        self.sizes = np.array([len(choice.amounts) for choice in choices])
        self.first = np.cumsum(self.sizes) - self.sizes
        self.owner = np.repeat(np.arange(len(choices)), self.sizes)
        self.amounts = np.concatenate([choice.amounts for choice in choices])
        self.is_nobody = np.zeros(len(self.owner))
        self.is_nobody[self.first] = 1
        self.is_inexact: Numbers = self.amounts[:, np.isin(self.terms, name_differences(rules))].sum(axis=1)
        self.has_exact_name = self.by_choice(1 - self.is_inexact - self.is_nobody) > 0

    def by_choice(self, numbers: Numbers) -> Numbers:
        return np.add.reduceat(numbers, self.first)

    def chances(self, scores: Numbers) -> Numbers:
        odds = np.exp(scores - np.maximum.reduceat(scores, self.first)[self.owner])
        return odds / self.by_choice(odds)[self.owner]


def log_odds(share: float) -> float:
    return float(np.log(share / (1 - share)))
