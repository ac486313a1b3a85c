"""A conditional logit that starts from a model, and bears wrong labels.

Each term's points have a normal prior, whose mean is the model's and whose deviation is the term's leeway. Two more
unknowns are fitted and are no part of the points: the share of the catalogue's links that are wrong, and how much more
often than a new name a linked heading is exactly its authority's.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from sudocad_rdf.matching.fitting.choices import Table, log_odds
from sudocad_rdf.matching.fitting.examples import Example
from sudocad_rdf.matching.model import Leeway
from sudocad_rdf.matching.points import Numbers
from sudocad_rdf.matching.rules.rule_set import RuleSet

_DIGITS = 2  # kept of each number, and the least by which it keeps its sign


class Fit(NamedTuple):
    points: dict[str, float]
    wrong_share: float  # of the catalogue's links
    copied: float  # the further points that a name loses, in a linked heading, by not being exact


class Examples(Table):
    """`right` has the row of each right option. An example counts for `worth` on average."""

    def __init__(self, examples: Sequence[Example], rules: RuleSet, worth: float = 1) -> None:
        super().__init__([example.choice for example in examples], rules)
        self.right = self.first + np.array([example.right for example in examples])
        weights = np.array([example.weight for example in examples])
        self.weights: Numbers = worth * weights / weights.mean()
        self.is_link = np.array([not example.is_firm for example in examples], dtype=float)
        self.is_copied: Numbers = self.is_inexact * self.is_link[self.owner]

    def chances_under(self, fit: Fit) -> Numbers:
        return self.chances(self.amounts @ [fit.points[term] for term in self.terms] + fit.copied * self.is_copied)

    def absent_share(self) -> float:
        """Among the names that some authority bears exactly. It is never 0 or 1, which no batch could move."""
        weights = self.weights * self.has_exact_name
        return float((weights @ (self.right == self.first) + 1) / (weights.sum() + 2))


def fit(table: Examples, rules: RuleSet, leeways: Mapping[str, Leeway]) -> Fit:
    deviation = np.array([leeways[term].deviation if term in leeways else 0 for term in table.terms])
    start = table.points
    wrong, copying = log_odds(rules.model["wrongLinkShare"]), rules.model["copiedHeadingLeeway"]

    def cost(steps: Numbers) -> tuple[float, Numbers]:
        """`steps` counts deviations from the start, for each term and then for the two other unknowns."""
        chances = table.chances(
            table.amounts @ (start + deviation * steps[:-2]) + copying * steps[-2] * table.is_copied
        )
        slips, right = expit(wrong + steps[-1]) * table.is_link, np.maximum(chances[table.right], 1e-300)
        likelihood = (1 - slips) * right + slips / table.sizes
        believed = table.weights * (1 - slips) * right / likelihood
        residual = -chances * believed[table.owner]
        residual[table.right] += believed
        slope = np.append(
            (residual @ table.amounts) * deviation,
            [
                copying * (residual @ table.is_copied),
                table.weights @ ((1 / table.sizes - right) / likelihood * slips * (1 - slips)),
            ],
        )
        return float(steps @ steps / 2 - table.weights @ np.log(likelihood)), steps - slope

    # A term keeps its sign, or an explanation would hold a shared subject against a candidate.
    bounds: list[tuple[float | None, float | None]] = [(None, None)] * (len(table.terms) + 2)
    for column, term in enumerate(table.terms):
        if deviation[column] and not leeways[term].either_sign:
            sign = np.sign(table.points[column]) or 1
            edge = (sign * 10**-_DIGITS - start[column]) / deviation[column]
            bounds[column] = (edge, None) if sign > 0 else (None, edge)
    steps = minimize(cost, np.zeros(len(bounds)), jac=True, method="L-BFGS-B", bounds=bounds).x
    points = np.where(deviation > 0, (start + deviation * steps[:-2]).round(_DIGITS), start) + 0.0
    return Fit(dict(zip(table.terms, points.tolist(), strict=True)), expit(wrong + steps[-1]), copying * steps[-2])
