"""Partition values, and the search for the best of them under global and local semantics."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sudocad_rdf.audit.partition.comparisons import ALWAYS, NEUTRAL, NEVER, Comparisons, bits_of
from sudocad_rdf.matching.grouping.groups import Labels, members, overlay


class Semantics(StrEnum):
    GLOBAL = "global"
    LOCAL = "local"


@dataclass(frozen=True, slots=True, order=True)
class PartitionValue:
    """Per criterion, the strongest farness inside a class and the strongest closeness across classes."""

    intra: tuple[int, ...]
    inter: tuple[int, ...]

    @property
    def valid(self) -> bool:
        return NEVER not in self.intra and ALWAYS not in self.inter

    def dominates(self, other: "PartitionValue") -> bool:
        return (
            self != other
            and all(mine >= theirs for mine, theirs in zip(self.intra, other.intra, strict=True))
            and all(mine <= theirs for mine, theirs in zip(self.inter, other.inter, strict=True))
        )


class Conflict(NamedTuple):
    """Two objects that `criterion` never allows together, in a class that `always` values hold together."""

    criterion: str
    pair: tuple[int, int]


Part = tuple[int, ...]
"""Some objects, in order, that no closeness ties to any others."""
Best = dict[PartitionValue, Labels]
"""Each best value of a part, with the finest partition that has it. Its labels number the part's objects from 0."""


class Evaluator:
    """Evaluates partitions of one set of compared objects. A partition is given by its labels."""

    def __init__(self, comparisons: Comparisons) -> None:
        self.comparisons, self.everything = comparisons, tuple(range(comparisons.size))
        names = comparisons.criteria
        levels = [(rank, value) for rank, name in enumerate(names) for value in comparisons.closeness(name)]
        # A partition separates no pair that reaches a value exactly when it keeps that value's components whole.
        closures = [comparisons.closure(names[rank], value) for rank, value in levels]
        self._levels, self._closures = levels, np.array(closures, np.intp).reshape(-1, comparisons.size)
        self._forced = overlay(self._closures[[value == ALWAYS for _, value in levels]])
        self._independent = overlay(self._closures)
        self._far = [
            [(value, comparisons.neighbours(name, value)) for value in comparisons.farness(name)] for name in names
        ]
        self._neutral = (NEUTRAL,) * len(names)
        self._intra_of: dict[tuple[int, ...], tuple[int, ...]] = {}

    def value(self, partition: Labels, part: Part | None = None) -> PartitionValue:
        """The value of a partition, or of its restriction to a part."""
        part = self.everything if part is None else part
        return self._value(partition[list(part)], part, _within(self._closures, part))

    def best(self, part: Part) -> Best:
        """All the best values of a part. There are none when no partition is valid.

        Any partition is matched or bettered by the reference partition of its own inter values, so only those
        are tried. They are built one criterion at a time, which drops repeats and invalid ones early.
        """
        closures = _within(self._closures, part)
        finest, coarsest = _within(self._forced, part), _within(self._independent, part)
        if NEVER in self._intra(finest, part):
            return {}
        if self._intra(coarsest, part) == self._intra(finest, part):
            return {self._value(coarsest, part, closures): coarsest}
        values = {finest.tobytes(): (self._value(finest, part, closures), finest)}
        for criterion in sorted({rank for rank, _ in self._levels}):
            thresholds = closures[[rank == criterion for rank, _ in self._levels]]
            references = np.array([reference for value, reference in values.values() if value.valid])
            two = np.repeat(references, len(thresholds), 0), np.tile(thresholds, (len(references), 1))
            for wider in overlay(np.array(two)):
                if wider.tobytes() not in values:
                    values[wider.tobytes()] = self._value(wider, part, closures), wider
        # Two different reference partitions differ in an inter value.
        valid = {value: reference for value, reference in values.values() if value.valid}
        best: Best = {}
        for value in sorted(valid, key=lambda value: (sum(value.inter) - sum(value.intra), value)):
            if not any(other.dominates(value) for other in best):
                best[value] = valid[value]
        return best

    @cached_property
    def incoherent_parts(self) -> list[Part]:
        """The parts that closeness ties together and that hold some farness."""
        return [part for part in map(tuple, members(self._independent)) if any(self._class_intra(part))]

    def best_by_part(self, semantics: Semantics) -> dict[Part, Best]:
        """The best values of each part that the semantics evaluates apart.

        The coherent part of local semantics is left out: its one best value is always the perfect one.
        """
        parts = self.incoherent_parts if semantics is Semantics.LOCAL else [self.everything]
        return {part: self.best(part) for part in parts}

    def is_best(self, partition: Labels, best_by_part: Mapping[Part, Best]) -> bool:
        """Whether a partition has a best value on each part, and a perfect value on all other pairs."""
        if any(self.value(partition, part) not in best for part, best in best_by_part.items()):
            return False
        part_of = {number: bits for part in best_by_part for bits in [bits_of(part)] for number in part}
        if not part_of.keys() >= set(np.flatnonzero(partition[self._independent] != partition).tolist()):
            return False
        weakest = [levels[-1][1] for levels in self._far if levels]
        for objects in members(partition):
            together = bits_of(objects)
            if any(far[number] & together & ~part_of.get(number, 0) for far in weakest for number in objects):
                return False
        return True

    def completed(self, chosen: Mapping[Part, Labels]) -> Labels:
        """One partition of everything: the given one on each part, and the other parts kept whole."""
        labels = self._independent.copy()
        for part, partition in chosen.items():
            labels[list(part)] = np.array(part)[partition]
        return labels

    def conflicts(self) -> list[Conflict]:
        """Why no partition is valid, if none is: one pair for each class and criterion at fault."""
        return [
            Conflict(name, next(self.comparisons.pairs(name, NEVER, objects, objects)))
            for objects in members(self._forced)
            for name, value in zip(self.comparisons.criteria, self._class_intra(tuple(objects)), strict=True)
            if value == NEVER
        ]

    def _value(self, partition: Labels, part: Part, closures: Labels) -> PartitionValue:
        """The partition and the closures are those of the part alone."""
        inter = list(self._neutral)
        for level in np.flatnonzero((partition[closures] != partition).any(axis=1)).tolist():
            criterion, value = self._levels[level]
            inter[criterion] = max(inter[criterion], value)
        return PartitionValue(self._intra(partition, part), tuple(inter))

    def _intra(self, partition: Labels, part: Part) -> tuple[int, ...]:
        classes = (tuple([part[rank] for rank in ranks]) for ranks in members(partition) if len(ranks) > 1)
        return tuple(map(min, zip(self._neutral, *map(self._class_intra, classes), strict=True)))

    def _class_intra(self, objects: tuple[int, ...]) -> tuple[int, ...]:
        if objects not in self._intra_of:
            together = bits_of(objects)
            self._intra_of[objects] = tuple(
                next((value for value, far in levels if any(far[number] & together for number in objects)), NEUTRAL)
                for levels in self._far
            )
        return self._intra_of[objects]


def _within(labels: Labels, part: Part) -> Labels:
    """The labels of a part, whose objects are numbered again from 0. No class may reach outside it."""
    return np.searchsorted(part, labels[..., part])
