"""Makes examples from a store: links are hidden, and some authorities withheld, to see what the criteria then find.

An unlinked name proves nothing, so the only persons known to have no authority are those whose authority is withheld,
and those of whom a person has said so.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import ceil
from typing import NamedTuple

import numpy as np

from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.matching.comparison import Examination
from sudocad_rdf.matching.criteria import stages
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.evidence.task import MENTIONS_PER_TASK, Task, gather
from sudocad_rdf.matching.fitting import known_answers
from sudocad_rdf.matching.fitting.choices import Choice, choices, name_differences
from sudocad_rdf.matching.fitting.known_answers import Labelled
from sudocad_rdf.matching.model import Model, leeways
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.storage import Store


class Example(NamedTuple):
    """`right` is the rank of the right option, which is 0 for nobody. `weight` makes up for the sampling."""

    block: str
    choice: Choice
    right: int
    weight: float
    is_firm: bool


def draw(*key: object) -> float:
    """A number from 0 to 1 that looks drawn at random, and is the same on every run."""
    return int.from_bytes(hashlib.blake2b(repr(key).encode(), digest_size=6).digest()) / 2**48


def examples(
    store: Store,
    rules: RuleSet,
    firm: Sequence[Labelled],
    executor: Executor,
    progress: Progress = no_progress,
) -> list[Example]:
    """The examples of a store."""
    earning = {value.criterion for value in rules.values.values() if value.points is not None}
    weighed = [criterion for criterion in stages(rules)[0] if criterion.measures or criterion.name in earning]
    rules = rules._replace(criteria=weighed, heading_rules={})
    sample, weights = _sample(store, rules.model, firm)

    def tasks() -> Iterator[tuple[Task, list[Labelled], dict[str, float]]]:
        batch: list[Labelled] = []
        for block, labels in groupby(sample, lambda label: label.block):
            batch += labels
            if len(batch) >= MENTIONS_PER_TASK or block == sample[-1].block:
                places = [(label.row, label.position) for label in batch]
                task = gather(store, rules, Sigma(), places)
                yield task, batch, {label.block: weights.get(label.block, 1) for label in batch}
                batch = []

    found: list[Example] = []
    for each in executor.map(_examples, tasks()):
        found += each
        progress("Learning from the links", min(len(found), len(sample)), len(sample))
    progress("Learning from the links", len(sample), len(sample))
    return found


def _sample(store: Store, model: Model, firm: Sequence[Labelled]) -> tuple[list[Labelled], dict[str, float]]:
    """Whole blocks, so that each is read once. Those with several persons teach most, and get most of the places."""
    most, size = int(model["fittingBlock"]), model["fittingSample"]
    blocks = sorted(known_answers.linked_blocks(store.db), key=lambda block: draw(block[0]))
    strata = [[block for block in blocks if (block[2] > 1) == several] for several in (True, False)]
    totals = [sum(min(links, most) for _, links, _ in stratum) for stratum in strata]
    shared = max(model["fittingNamesakes"] * size, size - totals[1])
    weights: dict[str, float] = {}
    for stratum, total, places in zip(strata, totals, (shared, size - min(shared, totals[0])), strict=True):
        chosen, taken = [], 0
        for block, links, _ in stratum:
            if taken < places:
                chosen.append(block)
                taken += min(links, most)
        weights |= dict.fromkeys(chosen, total / (taken or 1))
    sure = {(label.record, label.position): label for label in firm}
    sample = sorted(sure.values(), key=lambda label: draw(label.record, label.position))[: int(size)]
    by_block: defaultdict[str, list[Labelled]] = defaultdict(list)
    for label in known_answers.catalogued(store.db, weights):
        if (label.record, label.position) not in sure:
            by_block[label.block].append(label)
    persons = {block: count for block, _, count in blocks}
    for block, labels in by_block.items():
        # Each link is compared with every namesake, so a name that thousands bear gives only a few examples.
        affordable = ceil(model["fittingPairs"] / persons[block])
        sample += sorted(labels, key=lambda label: draw(label.record, label.position))[: min(most, affordable)]
    return sorted(sample, key=lambda label: (label.block, label.record, label.position)), weights


def _examples(work: tuple[Task, list[Labelled], dict[str, float]]) -> list[Example]:
    task, labels, weights = work
    corpus, folds, found = Corpus(_among_namesakes(task)), int(task.model["fittingFolds"]), []
    readable = np.isin(list(task.model.points), [*leeways(), *task.rules.own_terms, *name_differences(task.rules)])
    fold_of = [int(draw(label.record) * folds) for label in labels]
    for fold in range(folds):
        ranks = [rank for rank, each in enumerate(fold_of) if each == fold]
        needed = {labels[rank].authority for rank in ranks if labels[rank].is_firm}
        withheld = {
            person
            for person, documents in task.bibliographies.items()
            if draw(person, fold) < task.model["withheldShare"] / len(documents) ** task.model["withheldDecline"]
        } - needed
        examination = Examination(_hidden(corpus, ranks, withheld, fold), explained=False)
        for rank, choice in zip(ranks, choices(examination, range(len(ranks))), strict=True):
            label = labels[rank]
            is_absent = not label.authority or label.authority in withheld
            if not choice.persons or not (is_absent or label.authority in choice.persons):
                continue
            right = 0 if is_absent else choice.persons.index(label.authority) + 1
            if label.is_firm:
                found.append(Example(label.block, choice, right, 1, True))
            elif label.authority not in choice.mixed:  # a link to a mixed authority is as likely wrong as right
                learnable = choice._replace(amounts=choice.amounts * readable)
                found.append(Example(label.block, learnable, right, weights[label.block], False))
    return found


def _among_namesakes(task: Task) -> Task:
    """The task without the candidates who cannot be the person. They get no score, and so teach nothing."""
    candidates = [
        iris if key in task.identifiers else [iri for iri, alike in task.likenesses[key].items() if alike.form]
        for key, iris in zip(task.mentions, task.candidates, strict=True)
    ]
    return replace(task, candidates=candidates, persons={iri: task.persons[iri] for iris in candidates for iri in iris})


def _hidden(corpus: Corpus, ranks: list[int], withheld: set[str], fold: int) -> Task:
    """The task as it would be if some of its records were new, and some persons had no authority."""
    task = corpus.task
    mentions = [task.mentions[rank] for rank in ranks]
    rows = {row for row, _ in mentions}
    versions = {iri: each for iri, each in task.versions.items() if rows.intersection(each)}
    rows.update(*versions.values())
    kept = {person: [each for each in all_ if each[0] not in rows] for person, all_ in task.bibliographies.items()}
    unlinked = {block: [each for each in all_ if each[0] not in rows] for block, all_ in task.unlinked.items()}
    for person in sorted(withheld):
        documents = kept.pop(person)
        for row, position in documents if draw(person, fold, "new") >= task.model["newcomerShare"] else ():
            block = corpus.document(row).mention(position).block
            unlinked.setdefault(block, []).append((row, position))
    candidates = [[iri for iri in task.candidates[rank] if iri not in withheld] for rank in ranks]
    persons = {iri: task.persons[iri] for iris in candidates for iri in iris}
    changed = {person for person, left in kept.items() if len(left) < len(task.bibliographies[person])}
    counted = Counter(clue for row in dict(mentions) for clue in task.documents[row][1].split("\t"))
    return replace(
        task,
        mentions=mentions,
        candidates=candidates,
        versions=versions,
        persons=persons,
        profiles={iri: task.profiles[iri] for iri in persons if iri not in changed},
        bibliographies=kept,
        unlinked=unlinked,
        frequencies=task.frequencies | {clue: max(task.frequencies.get(clue, 0) - n, 0) for clue, n in counted.items()},
    )
