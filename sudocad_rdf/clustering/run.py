"""Sorts all the personal mentions of a store, and applies the result as one decision."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.clustering import lasting_drafts, learning
from sudocad_rdf.clustering.lasting_drafts import Earlier
from sudocad_rdf.clustering.questions import Question, replace_questions
from sudocad_rdf.clustering.sorting import Sorted, Sorting, join_chances, sort_names
from sudocad_rdf.clustering.tasks import Names, Roll
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import InputError
from sudocad_rdf.executor import Executor, Progress
from sudocad_rdf.links.decisions import LINK, Decision
from sudocad_rdf.matching.budget import within
from sudocad_rdf.matching.evidence.task import gather
from sudocad_rdf.matching.linker import Linker, Work
from sudocad_rdf.matching.policies import Budget
from sudocad_rdf.review.decide import decide, set_merged
from sudocad_rdf.review.drafts import Drafter, put_drafts
from sudocad_rdf.storage import Store


class Clustering:
    """It fits its model on construction. `least` is the chance from which groups are joined."""

    def __init__(
        self, store: Store, linker: Linker, budget: Budget | None, executor: Executor, progress: Progress
    ) -> None:
        self._store, self._executor, self._progress = store, executor, progress
        self._linker = linker.on(store)
        self._roll = roll = Roll(store, self._linker.rules.model)
        if not roll.mentions:
            raise InputError(
                f"{store.folder}: the store has no personal names to sort; load bibliographic records first"
            )
        self._drafts = lasting_drafts.all_drafts(store.db)
        persons = store.db.execute("SELECT iri FROM authority WHERE kind = 'person'")
        self._has_authorities = any(iri not in self._drafts for (iri,) in persons)
        persons.close()
        progress("Fitting the model", 0, None)
        roll.model, self.examples = learning.fitted_to(roll.task(list(learning.sample(roll))))
        self.model, self.least = roll.model, roll.model["onePerson"]
        if budget:
            chances = sum(executor.map(join_chances, self._work("Weighing the errors")), Counter[float]())
            self.least = max(self.least, within(budget, chances).least)
            self._linker = replace(self._linker, policy=str(budget._replace(least_chance=self.least)))

    def _work(self, stage: str) -> Iterator[Sorting]:
        db, done = self._store.db, 0
        for batch in self._roll.batches():
            names = self._roll.task(batch)
            earlier = Earlier.of(db, (each.mention for each in names.bearers))
            drafter = Drafter(db, [each.document for each in names.bearers])
            yield Sorting(names, self._linking(names), self.least, earlier, drafter)
            self._progress(stage, done := done + len(batch), len(self._roll.mentions))

    def _linking(self, names: Names) -> Work | None:
        """The comparison of the unlinked mentions with the authorities. Our own drafts are no candidates."""
        unlinked = [place for place, known in zip(names.places, names.known, strict=True) if not known.link]
        if not (self._has_authorities and unlinked):
            return None
        task = gather(self._store, self._linker.rules, self._linker.sigma, unlinked)
        task.candidates = [[iri for iri in each if iri not in self._drafts] for each in task.candidates]
        return Work(task, self._linker.policy) if any(task.candidates) else None

    def results(self) -> Iterator[Sorted]:
        return self._executor.map(sort_names, self._work("Sorting names"))


def remember(db: sqlite3.Connection, results: Iterable[Sorted]) -> None:
    """Keeps each mention's draft, and the questions."""
    questions: list[Question] = []
    for each in results:
        drafts = (
            (m.iri, m.block, person.iri if person.draft else "") for person in each.persons for m in person.members
        )
        lasting_drafts.remember(db, drafts, each.changes)
        questions += each.questions
    replace_questions(db, questions)


def apply(revision: Revision, results: Iterable[Sorted], who: str) -> tuple[int | None, int]:
    """The number of the act that links every mention to its person, if any link changes, and how many do."""
    db, decisions = revision.db, list[Decision]()
    for each in results:
        moving = [
            (person, [m for m in person.members if m.known.is_open and m.known.current != person.iri])
            for person in each.persons
        ]
        put_drafts(revision, [person.draft for person, moved in moving if moved and person.draft])
        decisions += [Decision(m.record, m.position, m.name, LINK, one.iri) for one, moved in moving for m in moved]
    if not decisions:
        return None, 0
    former = lasting_drafts.successors(db)
    held, today = lookup.authorities(db, [*former, *former.values()]), lookup.today(db, former)
    merges = [(old, new) for old, new in former.items() if old in held and new in held and today[old] == old != new]
    act = decide(revision, decisions, who, "Applied a clustering")
    db.execute("INSERT INTO clustering_act VALUES (?, ?)", (act, json.dumps(merges)))
    set_merged(revision, merges, merged=True)
    return act, len(decisions)
