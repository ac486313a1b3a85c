"""How many wrong links to expect, and how far a budget of them goes."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.matching.policies import Budget, bolder_than
from sudocad_rdf.matching.results import Linkage

BOLDEST = str(Budget(1, 0))  # This policy links all that any budget may link.


class Outlook(NamedTuple):
    """The wrong links to expect among those that the policy made, and what the next bolder one would add.

    Unless `is_fitted`, the chances behind these figures are those of other catalogues.
    """

    wrong: float
    is_fitted: bool
    bolder: str = ""  # empty where there is none
    more_links: int = 0
    more_wrong: float = 0


def within(budget: Budget, chances: Counter[float]) -> Budget:
    """The budget with the least chance that keeps to it. Candidates of one chance are all linked, or none.

    It is never above that of a name by itself, since the names of later updates are held to it too.
    """
    least, links, wrong = Budget(budget.share).least, 0, 0.0
    for chance, count in sorted(chances.items(), reverse=True):
        links, wrong = links + count, wrong + count * (1 - chance)
        if wrong <= budget.share * links:
            least = min(least, chance)
    return budget._replace(least_chance=least)


class Forecast:
    """The chances of some results. What people have decided is no forecast, and is left out."""

    def __init__(self, policy: str, linkages: Iterable[Linkage] = ()) -> None:
        self._policy, self._bolder = policy, bolder_than(policy)
        self._linked: Counter[float] = Counter()
        self._others: Counter[float] = Counter()
        for linkage in linkages:
            self._count(linkage)

    def __add__(self, other: "Forecast") -> "Forecast":
        both = Forecast(self._policy)
        both._linked, both._others = self._linked + other._linked, self._others + other._others
        return both

    def _count(self, linkage: Linkage) -> None:
        if linkage.status == "linked":
            for each in linkage.candidates:
                if each.authority == linkage.authority and (chance := each.chance) is not None:
                    self._linked[chance] += 1
        elif linkage.status == "undecided" and self._bolder:
            choice = linkage.choice(BOLDEST if Budget.of(self._policy) else self._bolder)
            if choice and choice.chance is not None and not linkage.choice(self._policy):
                self._others[choice.chance] += 1

    def outlook(self, is_fitted: bool) -> Outlook | None:
        """None where there are no chances to go by."""
        if not self._linked and not self._others:
            return None
        more = self._others
        if budget := Budget.of(self._bolder):
            least = within(budget, self._linked + more).least
            more = Counter({chance: count for chance, count in more.items() if chance >= least})
        return Outlook(_wrong(self._linked), is_fitted, self._bolder, more.total(), _wrong(more))


def _wrong(chances: Counter[float]) -> float:
    return round(sum(count * (1 - chance) for chance, count in sorted(chances.items())), 1)
