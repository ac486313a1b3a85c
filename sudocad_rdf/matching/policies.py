"""Policies: when the classes of a mention's candidates allow a link."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from sudocad_rdf.errors import UsageError
from sudocad_rdf.matching.rules.rule_set import CLASSES

Classes = Mapping[str, Sequence[str]]
# Given the candidates by class, and those with the same denomination, the one to link or an empty string.
Policy = Callable[[Classes, Iterable[str]], str]


def _alone_in_union(depth: int, classes: Classes, same: Iterable[str]) -> str:
    found = [candidate for name in CLASSES[:depth] for candidate in classes.get(name, ())]
    return found[0] if len(found) == 1 else ""


def _alone_in_best(depth: int, classes: Classes, same: Iterable[str]) -> str:
    found = next((classes[name] for name in CLASSES[:depth] if classes.get(name)), ())
    return found[0] if len(found) == 1 else ""


def _or_only_namesake(classes: Classes, same: Iterable[str]) -> str:
    if best := _alone_in_best(2, classes, same):
        return best
    only = _alone_in_union(4, classes, same)
    return only if list(same) == [only] else ""


POLICIES: dict[str, Policy] = {
    **{f"AL{depth}": partial(_alone_in_union, depth) for depth in range(1, 5)},
    **{f"14G{depth}": partial(_alone_in_best, depth) for depth in range(1, 5)},
    "14G2H": _or_only_namesake,
    "cautious": partial(_alone_in_best, 1),
    "balanced": partial(_alone_in_best, 2),
    "bold": partial(_alone_in_best, 3),
}


_BOLDER = {"cautious": "balanced", "balanced": "bold", "14G1": "14G2", "14G2": "14G3", "AL1": "AL2", "AL2": "AL3"}
_BUDGET = re.compile(r"max-error (\d*\.?\d+(?:e-\d+)?)%(?: \(chance (\d*\.?\d+) or more\))?")


class Budget(NamedTuple):
    """The policy of `--max-error`: what `bold` links, down to the least chance that keeps to a share of wrong links.

    That chance is found for each batch. For a name by itself, it is what the share leaves.
    """

    share: float
    least_chance: float | None = None

    def __str__(self) -> str:
        least = "" if self.least_chance is None else f" (chance {self.least_chance:g} or more)"
        return f"max-error {100 * self.share:g}%{least}"

    @property
    def least(self) -> float:
        return round(1 - self.share, 6) if self.least_chance is None else self.least_chance

    def allows(self, chance: float | None) -> bool:
        return chance is not None and chance >= self.least

    @classmethod
    def of(cls, policy: str) -> "Budget | None":
        found = _BUDGET.fullmatch(policy)
        return cls(float(found[1]) / 100, float(found[2]) if found[2] else None) if found else None

    @classmethod
    def given(cls, share: str | float) -> "Budget":
        """As a user writes it: `1%`, or `0.01`."""
        written = str(share).strip().replace(",", ".")
        try:
            number = float(written.removesuffix("%")) / (100 if written.endswith("%") else 1)
        except ValueError:
            number = 0
        if not 0 < number < 0.5:
            raise UsageError(f"the most error must be a share above 0 and under 50%, such as 1% or 0.01, not {share!r}")
        return cls(number)


def bolder_than(policy: str) -> str:
    """The next policy in boldness, if there is one. For a budget, it is twice as much."""
    budget = Budget.of(policy)
    return str(Budget(2 * budget.share)) if budget else _BOLDER.get(policy, "")


def policy_name(name: str) -> str:
    """The policy's own spelling of its name."""
    for known in POLICIES:
        if known.lower() == name.lower():
            return known
    raise UsageError(f"unknown policy {name!r}; the policies are {', '.join(POLICIES)}")
