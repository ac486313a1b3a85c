"""Time the search for best partition values on made-up names, once their pairs are compared.

As in the 2014 paper, a growing share of the dates is compared at random, which multiplies incoherences.
"""

import random
import statistics
import time
from collections.abc import Callable, Hashable
from itertools import combinations

from sudocad_rdf.audit.partition.comparisons import ALWAYS, NEVER, Comparisons, bits_of
from sudocad_rdf.audit.partition.semantics import Evaluator, Semantics
from sudocad_rdf.matching.grouping.groups import labels_by, members

CRITERIA = [
    "appellation",
    "title",
    "contributors",
    "domain",
    "role",
    "language",
    "date",
    "thesis",
    "advisor",
]
MENTIONS, PEOPLE, NAMES = 150, 12, 25


def compared(noise: float, seed: int) -> Comparisons:
    dice = random.Random(seed)
    people = dice.choices(range(PEOPLE), [1 / rank for rank in range(1, PEOPLE + 1)], k=MENTIONS)
    comparisons = Comparisons(MENTIONS, CRITERIA)

    def compare(criterion: str, attribute: Callable[[int], Hashable], same: int, different: int = 0) -> None:
        keys = list(map(attribute, people))
        groups = [bits_of(objects) for objects in members(labels_by(keys)) if keys[objects[0]] is not None]
        for objects in groups:
            comparisons.add(criterion, same, objects, objects)
            comparisons.add(criterion, different, objects, sum(groups) & ~objects)

    def mostly(value: int, choices: int) -> int:
        return value % choices if dice.random() < 0.9 else dice.randrange(choices)

    compare("appellation", lambda person: mostly(person, 4) if person > 7 else None, 1, -1)
    for value, choices in ((ALWAYS, 200), (2, 100), (1, 40)):
        compare("title", lambda person, n=choices: (person, dice.randrange(n)), value)
    for value, choices in ((2, 60), (1, 15)):
        compare("contributors", lambda person, n=choices: (mostly(person, PEOPLE), dice.randrange(n)), value)
    compare("domain", lambda person: (person, dice.randrange(20)), 2)
    compare("domain", lambda person: mostly(person, 8) if dice.random() < 0.5 else None, 1, -1)
    compare("role", lambda person: mostly(person, 5) if dice.random() < 0.2 else None, 1, -1)
    compare("language", lambda person: mostly(person // 8, 3), 0, -1)
    years = [1880 + 9 * person + dice.randrange(40) for person in people]
    for one, other in combinations(range(MENTIONS), 2):
        gap = abs(years[one] - years[other])
        value = dice.choice((-2, -1, 0, 1)) if dice.random() < noise else -(gap >= 60) - (gap >= 100)
        comparisons.add("date", value, 1 << one, 1 << other)
    theses = [people.index(person) for person in set(people)]
    for one, other in combinations(theses, 2):
        comparisons.add("thesis", NEVER if years[one] == years[other] else -1, 1 << one, 1 << other)
        comparisons.add("advisor", -2 * (dice.random() < 0.1), 1 << one, 1 << other)
    return comparisons


def main() -> None:
    print("semantics  random dates  median ms  worst ms")
    for semantics in Semantics:
        for noise in (0, 0.01, 0.05, 0.2, 1):
            times = []
            for seed in range(NAMES):
                comparisons = compared(noise, seed)
                start = time.process_time()
                Evaluator(comparisons).best_by_part(semantics)
                times.append(1000 * (time.process_time() - start))
            print(f"{semantics:<10} {noise:>12.0%} {statistics.median(times):>10.1f} {max(times):>9.1f}")


if __name__ == "__main__":
    main()
