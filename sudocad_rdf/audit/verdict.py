"""The 2014 paper's verdict on a name: whether the catalogue's grouping has a best value, and which links spoil it."""

from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np

from sudocad_rdf.audit.cases import Case, Context
from sudocad_rdf.audit.partition.comparisons import Comparisons, bits_of, symbol
from sudocad_rdf.audit.partition.semantics import Evaluator, PartitionValue
from sudocad_rdf.audit.results import Verdict
from sudocad_rdf.audit.sentences import Sentence, say
from sudocad_rdf.audit.task import Labels, Settings, label_of
from sudocad_rdf.matching.grouping.groups import labels_by, members, overlay

_STRONG_FARNESS = -2


class Partitioning:
    """Only links are contextual authorities in the paper's sense, so unlinked mentions take no part."""

    def __init__(self, case: Case, comparisons: Comparisons, settings: Settings) -> None:
        self._case, self._scheme, self._all = case, settings.scheme, comparisons
        preferences = settings.scheme.preferences
        self._compared = comparisons.complemented(preferences.complementary, preferences.criteria)
        self._evaluator = evaluator = Evaluator(self._compared)
        self._best = evaluator.best_by_part(settings.semantics)
        chosen = {part: values[preferences.preferred(values)[0]] for part, values in self._best.items() if values}
        self._preferred = evaluator.completed(chosen)

    def outliers(
        self, upheld: Collection[Context], firm: Collection[Context]
    ) -> Iterator[tuple[list[Context], Sentence]]:
        """The links that the preferred partition takes from their authority over a strong farness, with the reason.

        A name, and a year beside life dates, are the linker's to judge. Years that join up are one long career.
        """
        compared, linked = self._compared, self._case.linked
        strong = [name for name in compared.criteria if name != "appellation" and compared.has(name, _STRONG_FARNESS)]
        if not strong:
            return
        numbers = {context: number for number, context in enumerate(linked)}
        for link, contexts in self._case.by_link.items():
            person, objects = self._case.persons[link], [numbers[each] for each in contexts if each in upheld]
            names = [name for name in strong if name != "date" or not (person.birth or person.death)]
            if self._far_pair(names, objects, objects):
                rest, leaving = self._cut(names, objects, {numbers[each] for each in contexts if each in firm})
                while bridged := [block for block in leaving if self._is_bridged(strong, block, rest)]:
                    rest, leaving = sum(bridged, rest), [block for block in leaving if block not in bridged]
                for block in leaving:
                    if far := self._far_pair(names, block, rest):
                        yield [linked[number] for number in block], self._farness(*far)

    def _cut(self, criteria: list[str], objects: list[int], firm: set[int]) -> tuple[list[int], list[list[int]]]:
        """The objects that stay with an authority, and the blocks that are far from those.

        A block is kept whole by the preferred partition or by ties. Those with a `firm` object stay first, then the
        larger ones, then those that are far from fewest others.
        """
        labels = overlay(np.array([self._preferred, self._all.tied(self._scheme.ties, objects)]))
        rows = [self._compared.neighbours(name, _STRONG_FARNESS) for name in criteria]
        blocks = [[objects[rank] for rank in ranks] for ranks in members(labels[objects])]
        reach = {block[0]: reduce(or_, (row[number] for row in rows for number in block)) for block in blocks}
        rest, staying, leaving = list[int](), 0, []
        for block in sorted(blocks, key=lambda each: (firm.isdisjoint(each), -len(each), reach[each[0]].bit_count())):
            if reach[block[0]] & staying and firm.isdisjoint(block):
                leaving.append(block)
            else:
                rest += block
                staying |= bits_of(block)
        return rest, leaving

    def _is_bridged(self, criteria: list[str], block: list[int], rest: list[int]) -> bool:
        """Whether only their years set a block apart from the rest, and some of those years are close."""
        if self._far_pair([name for name in criteria if name != "date"], block, rest):
            return False
        ours, theirs = ([n for n in side if self._case.linked[n].document.year is not None] for side in (block, rest))
        far, dated = self._compared.neighbours("date", -1), bits_of(theirs)
        return any(dated & ~far[number] for number in ours)

    def _far_pair(self, criteria: list[str], left: list[int], right: list[int]) -> tuple[str, int, int] | None:
        """A criterion and two objects, one from each side, that it finds strongly far."""
        pairs = self._compared.pairs
        return next(((name, *pair) for name in criteria for pair in pairs(name, _STRONG_FARNESS, left, right)), None)

    def _farness(self, criterion: str, one: int, other: int) -> Sentence:
        farness = Sentence(*self._scheme.explanations[criterion, self._compared.value(criterion, one, other)])
        return say("apart", other=self._case.linked[other].credit.citation, farness=farness)

    def verdict(self, labels: Labels) -> Verdict:
        evaluator, compared, linked = self._evaluator, self._compared, self._case.linked
        initial = labels_by(context.link for context in linked)
        value = evaluator.value(initial)
        conflicts = [
            f"{linked[one].credit.place} and {linked[other].credit.place} must be one person, and {name} forbids it"
            for name, (one, other) in evaluator.conflicts()
        ]
        truth = [
            label_of(labels, each.document.iri, each.document.identifier, each.mention.position) for each in linked
        ]
        human = labels_by(truth)
        persons = [objects for objects in members(human) if truth[objects[0]] is not None]
        return Verdict(
            len(linked),
            evaluator.is_best(initial, self._best),
            value.valid,
            [len(values) for values in self._best.values()],
            _written(value, compared.criteria),
            "" if conflicts else _written(evaluator.value(self._preferred), compared.criteria),
            0 if conflicts else len(members(self._preferred)),
            [[linked[number].credit.place for number in part] for part in evaluator.incoherent_parts],
            conflicts,
            evaluator.is_best(human, self._best) if None not in truth else None,
            {name: list(compared.accuracy(name, persons)) for name in compared.criteria if persons},
            *(self._values(levels) for levels in (value.intra, value.inter)),
        )

    def _values(self, levels: Sequence[int]) -> list[str]:
        reached = set(zip(self._compared.criteria, levels, strict=True))
        return [iri for iri, value in self._scheme.values.items() if value in reached]


def _written(value: PartitionValue, criteria: Sequence[str]) -> str:
    faults = [
        f"{name} {symbol(level)} {place}"
        for name, *levels in zip(criteria, value.intra, value.inter, strict=True)
        for level, place in zip(levels, ("inside", "across"), strict=True)
        if level
    ]
    return ", ".join(faults) or "perfect"
