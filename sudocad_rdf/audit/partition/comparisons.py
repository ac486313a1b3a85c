"""What symbolic criteria say of a set of objects, stated for whole sets of pairs at a time."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from sudocad_rdf.matching.grouping.groups import Labels, Pairs, joined

Bits = int
"""A set of numbered objects, held as the bits of an integer, so that one operation covers thousands of pairs."""

# A comparison value is an integer: 2 is "++" and -1 is "-".
NEVER, NEUTRAL, ALWAYS = -9, 0, 9
_WORDS = {NEVER: "never", NEUTRAL: "neutral", ALWAYS: "always"}
_VALUES = {sign * n: mark * n for sign, mark in ((1, "+"), (-1, "-")) for n in range(1, ALWAYS)} | _WORDS
_AT_ONCE = 200  # sets that are unpacked together


def bits_of(objects: Iterable[int]) -> Bits:
    return sum(1 << number for number in objects)


def _numbers(objects: Bits) -> Iterator[int]:
    while objects:
        lowest = objects & -objects
        yield lowest.bit_length() - 1
        objects ^= lowest


def symbol(value: int) -> str:
    return _VALUES[value]


def parse_symbol(text: str) -> int:
    for value, written in _VALUES.items():
        if written == text:
            return value
    raise ValueError(f"{text!r} is not a comparison value: write never, --, -, neutral, +, ++ or always")


Value = tuple[str, int]  # a criterion and a level


class Tie(NamedTuple):
    """A closeness that holds two objects together, unless they have one of some farnesses."""

    closeness: Value
    barred_by: list[Value]


class Accuracy(NamedTuple):
    """Of the pairs on which a criterion is not neutral, those that it judges as the labels do."""

    right: int
    judged: int


class Comparisons:
    """The values of every pair under every criterion. A pair that nothing was said of is neutral.

    Objects with the same year, or the same language, are compared once, as a set. When a criterion says
    several things of one pair, the strongest counts, and closeness prevails over farness.
    """

    def __init__(self, size: int, criteria: Sequence[str]) -> None:
        self.size = size
        self.criteria = tuple(criteria)
        self._said: dict[str, dict[int, dict[Bits, Bits]]] = {name: {} for name in criteria}
        self._complements: dict[str, set[str]] = {name: {name} for name in criteria}
        self._neighbours: dict[tuple[str, int], list[Bits]] = {}

    def add(self, criterion: str, value: int, left: Bits, right: Bits) -> None:
        """Give `value` to every pair of two different objects, one from each set. The sets may overlap."""
        if value != NEUTRAL and left and right:
            said = self._said[criterion].setdefault(value, {})
            said[left] = said.get(left, 0) | right
            said[right] = said.get(right, 0) | left
            self._neighbours.clear()

    def complemented(self, pairs: Iterable[tuple[str, str]], criteria: Sequence[str] = ()) -> "Comparisons":
        """A view in which farness on one criterion of a pair is neutral wherever the other finds closeness.

        With `criteria`, it has those alone.
        """
        view = Comparisons(self.size, criteria or self.criteria)
        view._said = self._said
        for one, other in pairs:
            view._complements[one].add(other)
            view._complements[other].add(one)
        return view

    def closeness(self, criterion: str) -> list[int]:
        """The closeness values in use, `always` included, strongest first."""
        return sorted((value for value in self._said[criterion] if value > 0), reverse=True)

    def farness(self, criterion: str) -> list[int]:
        """The farness values in use, `never` included, strongest first."""
        return sorted(value for value in self._said[criterion] if value < 0)

    def has(self, criterion: str, value: int) -> bool:
        """Whether this value, or a stronger one of the same sign, is in use."""
        return any(other / value >= 1 for other in self._said[criterion])

    def neighbours(self, criterion: str, value: int) -> list[Bits]:
        """For each object, those with which it has this value or a stronger one of the same sign."""
        if (criterion, value) not in self._neighbours:
            rows = [0] * self.size
            for other, said in self._said[criterion].items():
                if other / value >= 1:
                    for left, right in said.items():
                        for number in _numbers(left):
                            rows[number] |= right
            if value < 0:
                rows = self._without_closeness(rows, criterion, value)
            self._neighbours[criterion, value] = [row & ~(1 << number) for number, row in enumerate(rows)]
        return self._neighbours[criterion, value]

    def _without_closeness(self, rows: list[Bits], criterion: str, value: int) -> list[Bits]:
        # `never` is a certainty, which no complementary criterion lifts.
        for name in (criterion,) if value == NEVER else self._complements[criterion]:
            if self.closeness(name):
                rows = [far & ~close for far, close in zip(rows, self.neighbours(name, 1), strict=True)]
        if value != NEVER and NEVER in self._said[criterion]:
            rows = [far | never for far, never in zip(rows, self.neighbours(criterion, NEVER), strict=True)]
        return rows

    def value(self, criterion: str, one: int, other: int) -> int:
        for value in (*self.closeness(criterion), *self.farness(criterion)):
            if self.neighbours(criterion, value)[one] >> other & 1:
                return value
        return NEUTRAL

    def pairs(self, criterion: str, value: int, left: Iterable[int], right: Iterable[int]) -> Iterator[tuple[int, int]]:
        """The pairs, one object from each side, that reach `value`."""
        rows, others = self.neighbours(criterion, value), bits_of(right)
        return ((one, other) for one in left for other in _numbers(rows[one] & others))

    def closure(self, criterion: str, value: int) -> Labels:
        """The finest partition that separates no pair with this closeness or a stronger one."""
        levels = (said for level, said in self._said[criterion].items() if level >= value)
        return self._kept_whole(left | right for said in levels for left, right in said.items())

    def tied(self, ties: Iterable[Tie], objects: Collection[int]) -> Labels:
        """The finest partition that separates no tied pair among some objects."""
        within, sets = bits_of(objects), []
        for tie in (tie for tie in ties if self.has(*tie.closeness)):
            close = self.neighbours(*tie.closeness)
            bars = [self.neighbours(*bar) for bar in tie.barred_by if self.has(*bar)]
            sets += [1 << n | close[n] & within & ~reduce(or_, (bar[n] for bar in bars), 0) for n in objects]
        return self._kept_whole(sets)

    def _kept_whole(self, sets: Iterable[Bits]) -> Labels:
        labels, width = np.arange(self.size), (self.size + 7) // 8
        packed = [objects.to_bytes(width, "little") for objects in set(sets)]
        for start in range(0, len(packed), _AT_ONCE):
            rows = np.frombuffer(b"".join(packed[start : start + _AT_ONCE]), np.uint8).reshape(-1, width)
            is_member = np.unpackbits(rows, axis=1, bitorder="little")
            which, objects = is_member.nonzero()
            labels = joined(labels, Pairs(is_member.argmax(axis=1)[which], objects))
        return labels

    def accuracy(self, criterion: str, persons: Sequence[Sequence[int]]) -> Accuracy:
        """Definition 4 of the 2014 paper, over the pairs of labelled objects. `persons` has those of each label."""
        close, far = self.neighbours(criterion, 1), self.neighbours(criterion, -1)
        labelled, right, judged = sum(map(bits_of, persons)), 0, 0
        for objects, person in zip(persons, map(bits_of, persons), strict=True):
            for number in objects:
                right += (close[number] & person).bit_count() + (far[number] & labelled & ~person).bit_count()
                judged += ((close[number] | far[number]) & labelled).bit_count()
        return Accuracy(right // 2, judged // 2)
