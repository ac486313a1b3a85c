"""Gathers a task for mentions of any scope: authors, persons as subjects, or bodies and families."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby

from sudocad_rdf.evidence.body_task import gather_bodies
from sudocad_rdf.evidence.names import are_namesakes
from sudocad_rdf.evidence.rule_set import RuleSet
from sudocad_rdf.evidence.sigma import Sigma
from sudocad_rdf.evidence.task import Task, by_name, gather
from sudocad_rdf.records.read.headings import BODIES, SUBJECTS
from sudocad_rdf.store import Store, lookup
from sudocad_rdf.store.entries import Document
from sudocad_rdf.store.index import comparison_iri
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.store.mentions import links_of_block


def by_scope(mentions: Iterable[tuple[str, str, int, int]]) -> Iterator[tuple[str, list[MentionKey]]]:
    """Cut (scope, block, row, position), sorted, into batches that each have one scope."""
    for scope, group in groupby(mentions, lambda mention: mention[0]):
        for batch in by_name(mention[1:] for mention in group):
            yield scope, batch


def gather_scope(
    store: Store,
    rules: RuleSet,
    sigma: Sigma,
    scope: str,
    mentions: Sequence[MentionKey],
    extra: dict[int, tuple[bytes, str]] | None = None,
) -> Task:
    """`rules` are those of authors. The task has those of its scope."""
    rules = rules.heading_rules.get(scope, rules)
    if scope == BODIES:
        task: Task = gather_bodies(store, gather(store, rules, sigma, []), mentions, extra)
        if any("records" in criterion.needs for criterion in rules.criteria):
            task.records |= lookup.triples(store.db, task.documents)
        return task
    task = gather(store, rules, sigma, mentions, extra, all_counts=False)
    if scope == SUBJECTS:
        task.facts += _subject_facts(store.db, task)
    return task


def _subject_facts(db: sqlite3.Connection, task: Task) -> Iterator[str]:
    """How many other records are about each candidate, and whether they are an author of this one."""

    @cache
    def about(block: str) -> dict[str, set[str]]:
        links = links_of_block(db, SUBJECTS, block)
        found: dict[str, set[str]] = {}
        for old, person in lookup.survivors(db, links).items():
            found.setdefault(person, set()).update(links[old])
        return found

    for (row, position), candidates in zip(task.mentions, task.candidates, strict=True):
        document = Document.decode(task.documents[row][0])
        subject = document.mention(position)
        links = [each.link for each in document.mentions if each.link and are_namesakes(subject, each)]
        authors = set(lookup.survivors(db, links).values())
        for number, person in enumerate(candidates, 1):
            count = len(about(subject.block).get(person, set()) - {document.iri})
            own = " ; liage:linkedAsAuthor 1" if person in authors else ""
            yield f"<{comparison_iri(subject.iri, number)}> liage:recordsAbout {count}{own} ."
