"""Sorts the works that records hold and cite into groups, each of which becomes one shared work."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.reading import Cited, Part, Reading
from sudocad_rdf.frbr.work_criteria import Judgement, facts_of, judge
from sudocad_rdf.frbr.work_descriptions import Describer, WorkDescription
from sudocad_rdf.matching.grouping.groups import Pairs, Scores, group, members
from sudocad_rdf.matching.model import Model
from sudocad_rdf.text.titles import work_key

Key = tuple[str, ...]


class WorkGroups:
    """`keys` names the work of each part and titled citation. `reasons` says why each part is in its group.

    A part that is alone has the judgement that kept it from its nearest rival, if it has one.
    """

    def __init__(self, readings: Sequence[Reading], concordance: Concordance, model: Model) -> None:
        self._model, described = model, dict[Part | Cited, WorkDescription]()
        for reading in readings:
            describer = Describer(concordance, reading)
            described |= {part: describer.part(part) for part in reading.parts}
            described |= {each: describer.cited(each) for each in reading.cited if work_key(each.title)}
        self._editions = Counter(each for work, each in described.items() if isinstance(work, Part))
        self._items = items = sorted(set(described.values()))
        pairs = {(a, b): facts_of(items[a], items[b], share) for a, b, share in self._candidates()}
        judged = judge(pairs.values(), model)
        judgements = {pair: judged[facts] for pair, facts in pairs.items()}
        labels = self._labels(judgements)
        keys, reasons = self._keys(labels), self._reasons(judgements, labels)
        self.keys = {work: keys[each] for work, each in described.items()}
        self.reasons = {work: reasons[each] for work, each in described.items() if each in reasons}

    def _candidates(self) -> Iterator[tuple[int, int, float]]:
        """The pairs of one maker's descriptions whose titles are equal or respelt, with that title's bare share.

        A description that several editions give is paired with itself, so that they too have a reason.
        """
        blocks: defaultdict[tuple[bool, str, Key], list[int]] = defaultdict(list)
        for number, item in enumerate(self._items):
            if item.spelling:
                blocks[False, item.spelling, item.maker].append(number)
            blocks[True, item.title, item.maker].append(number)
        # Equal titles come last, so that the share of their own block is the one that is kept.
        for _, block in sorted(blocks.items(), key=lambda each: each[0][0]):
            editions = {number: self._editions[self._items[number]] for number in block}
            bare = sum(count for number, count in editions.items() if not self._items[number].subtitle)
            share = 1.0 if any(self._items[n].is_uniform for n in block) else bare / max(sum(editions.values()), 1)
            rivals = sorted(block, key=lambda number: -editions[number])[: int(self._model["mostWorkRivals"])]
            yield from ((min(a, b), max(a, b), share) for a, b in product(block, rivals) if a != b)
            yield from ((number, number, share) for number in block if editions[number] > 1)

    def _labels(self, judgements: dict[tuple[int, int], Judgement]) -> list[int]:
        left, right = Pairs.of(judgements)
        chances, least = np.array([each.chance for each in judgements.values()]), self._model["sameWorkChance"]
        scores = Scores(np.concatenate([left, right]), np.concatenate([right, left]), np.tile(chances, 2))
        apart = Pairs(left[chances <= 1 - least], right[chances <= 1 - least])
        labels: list[int] = group(len(self._items), lambda _: scores, least, apart=apart).tolist()
        return labels

    def _keys(self, labels: list[int]) -> dict[WorkDescription, Key]:
        """Each description's work, which is named by its first title and its maker, and its subtitle if need be."""
        groups = [[self._items[number] for number in each] for each in members(np.array(labels, np.intp))]
        claims, keys = Counter(each[0][:2] for each in groups), dict[WorkDescription, Key]()
        for first, *others in groups:
            subtitle = (*first.subtitle, first.language) if first.subtitle and claims[first[:2]] > 1 else ()
            keys |= dict.fromkeys((first, *others), (first.title, *first.maker, *subtitle))
        return keys

    def _reasons(
        self, judgements: dict[tuple[int, int], Judgement], labels: list[int]
    ) -> dict[WorkDescription, Judgement]:
        """For each description, its best pair in its group, or else the best that failed. A respelling comes first."""
        best: dict[int, tuple[tuple[bool, bool, float], Judgement]] = {}
        for (a, b), judgement in judgements.items():
            is_inside, is_respelt = labels[a] == labels[b], self._items[a].title != self._items[b].title
            if is_inside or judgement.chance < self._model["sameWorkChance"]:
                rank = is_inside, is_respelt, judgement.chance
                for number in (a, b):
                    best[number] = max(best.get(number, (rank, judgement)), (rank, judgement))
        return {self._items[number]: judgement for number, (_, judgement) in best.items()}


def find_revisers(readings: Sequence[Reading], keys: dict[Part | Cited, Key], model: Model) -> None:
    """Note on each edition the authors whom too few of its work's editions name, if it also names a usual one."""
    editions: defaultdict[Key, list[Part]] = defaultdict(list)
    for reading in readings:
        if reading.parts and reading.parts[0].creators:
            editions[keys[reading.parts[0]]].append(reading.parts[0])
    for parts in editions.values():
        named = Counter(key for part in parts for key in set(part.creators))
        rare = {key for key, count in named.items() if count < model["creatorShare"] * len(parts)}
        for part in parts if rare else ():
            if not rare.issuperset(part.creators):
                part.revisers = frozenset(rare.intersection(part.creators))
