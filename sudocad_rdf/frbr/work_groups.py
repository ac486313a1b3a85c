"""Sorts the works that records hold and cite into groups, each of which becomes one shared work."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.model import Member, Placement, entity_id
from sudocad_rdf.frbr.reading import Cited, Part, Reading
from sudocad_rdf.frbr.work_criteria import Judgement, facts_of, judge
from sudocad_rdf.frbr.work_decisions import WorkDecision, settle
from sudocad_rdf.frbr.work_descriptions import Describer, WorkDescription
from sudocad_rdf.matching.grouping.groups import Pairs, Scores, group, members
from sudocad_rdf.matching.model import Model
from sudocad_rdf.text.titles import work_key
from sudocad_rdf.vocabulary import local_name

Key = tuple[str, ...]


class WorkGroups:
    """`ids` names the work of each part and titled citation. `reasons` says why each part is in its group.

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
        ids, reasons = self._ids(labels), self._reasons(judgements, labels)
        self.ids = {work: ids[each] for work, each in described.items()}
        self.reasons = {work: reasons[each] for work, each in described.items() if each in reasons}

    def follow(self, readings: Sequence[Reading], decisions: Sequence[WorkDecision]) -> list[Placement]:
        """The placements that the criteria gave. People's decisions are then applied to `ids`."""
        parts, placements = dict[Member, Part](), dict[Member, Placement]()
        for reading in readings:
            for part in reading.parts:
                is_main, record = part is reading.parts[0], reading.record
                member = Member(record.iri, "" if is_main else work_key(part.title or part.name))
                title = " : ".join(filter(None, (part.title or part.name, reading.subtitle if is_main else "")))
                author = next((each.agent.name for each in part.credits if each.agent.key in part.creators), "")
                values, chance = self.reasons.get(part, ((), None))
                if parts.setdefault(member, part) is part:
                    shown = record.identifier, title, author, reading.year
                    reasons = " ".join(map(local_name, values))
                    placements[member] = Placement(*member, *shown, self.ids[part], chance, reasons)
        split, merged = settle({member: each.work for member, each in placements.items()}, decisions)
        self.ids |= {parts[member]: id for member, id in split.items()}
        self.ids = {work: merged.get(id, id) for work, id in self.ids.items()}
        return list(placements.values())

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

    def _ids(self, labels: list[int]) -> dict[WorkDescription, str]:
        """Each description's work, which is named by its first title and its maker, and its subtitle if need be."""
        groups = [[self._items[number] for number in each] for each in members(np.array(labels, np.intp))]
        claims, ids = Counter(each[0][:2] for each in groups), dict[WorkDescription, str]()
        for first, *others in groups:
            subtitle = (*first.subtitle, first.language) if first.subtitle and claims[first[:2]] > 1 else ()
            ids |= dict.fromkeys((first, *others), entity_id("work", (first.title, *first.maker, *subtitle)))
        return ids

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


def find_revisers(readings: Sequence[Reading], ids: dict[Part | Cited, str], model: Model) -> None:
    """Note on each edition the authors whom too few of its work's editions name, if it also names a usual one."""
    editions: defaultdict[str, list[Part]] = defaultdict(list)
    for reading in readings:
        if reading.parts and reading.parts[0].creators:
            editions[ids[reading.parts[0]]].append(reading.parts[0])
    for parts in editions.values():
        named = Counter(key for part in parts for key in set(part.creators))
        rare = {key for key, count in named.items() if count < model["creatorShare"] * len(parts)}
        for part in parts if rare else ():
            if not rare.issuperset(part.creators):
                part.revisers = frozenset(rare.intersection(part.creators))
