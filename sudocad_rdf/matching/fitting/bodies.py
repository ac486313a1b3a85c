"""Fits the points of affiliations and of near names, as those of persons are fitted: with some authorities withheld.

A linked corporate heading is mostly a copy of its authority's, and teaches nothing. So a store's examples are the
affiliations that came with an identifier and are more than a bare name, and the headings that people have decided.
"""

import sqlite3
from collections.abc import Collection, Iterator, Mapping

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.body_index import has_bodies
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.mentions import one_link_a_block
from sudocad_rdf.formats.read.headings import AFFILIATION, BODIES
from sudocad_rdf.matching.comparison import Examination
from sudocad_rdf.matching.criteria import stages
from sudocad_rdf.matching.evidence.body_search import BodySearch
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.evidence.task import MENTIONS_PER_TASK, Task
from sudocad_rdf.matching.fitting import known_answers
from sudocad_rdf.matching.fitting.choices import choices
from sudocad_rdf.matching.fitting.examples import Example, draw
from sudocad_rdf.matching.model import leeways
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.storage import Store
from sudocad_rdf.text.normalise import fold

Answers = Mapping[MentionKey, Collection[str]]  # for each heading, the authorities that would be right; none if absent


def body_examples(
    store: Store, rules: RuleSet, answers: Answers, withheld_share: float = 0
) -> Iterator[tuple[MentionKey, Example]]:
    """Yields each heading that has a candidate, with its example. Names are judged with no help from other links."""
    withheld = {iri for iris in answers.values() for iri in iris if draw(iri, BODIES) < withheld_share}
    keys, bodies = list(answers), rules.heading_rules[BODIES]
    for batch in (keys[start : start + MENTIONS_PER_TASK] for start in range(0, len(keys), MENTIONS_PER_TASK)):
        entries = lookup.documents(store.db, {row for row, _ in batch})
        documents = {row: Document.decode(entry) for row, (entry, _) in entries.items()}
        named = [(documents[row], documents[row].mention(position)) for row, position in batch]
        search = BodySearch(store.db, named, [()] * len(batch), withheld, with_usage=False)
        task = Task(
            bodies._replace(criteria=stages(bodies)[0]), Sigma(), batch, search.found, entries, versions={},
            persons=search.entries, profiles=dict.fromkeys(search.entries, ""), bibliographies={}, unlinked={},
            subjects={}, frequencies={}, partial=False, reasons=dict(zip(batch, search.reasons, strict=True)),
        )  # fmt: skip
        for key, choice in zip(batch, choices(Examination(task, explained=False), range(len(batch))), strict=True):
            right = next((rank for rank, iri in enumerate(choice.persons, 1) if iri in answers[key]), 0)
            if choice.persons:
                yield key, Example("", choice, right, 1, False)


def fitted_points(examples: list[Example], rules: RuleSet, latitude: float = 1) -> dict[str, float]:
    """Returns the points of the terms that some examples show and that may move. `latitude` multiplies each leeway."""
    from sudocad_rdf.matching.fitting.logit import Examples, fit  # SciPy is slow to load

    bodies = rules.heading_rules[BODIES]
    table = Examples(examples, bodies)
    shown = {term for column, term in enumerate(table.terms) if table.amounts[:, column].any()}
    free = {
        term: each._replace(deviation=latitude * each.deviation) for term, each in leeways().items() if term in shown
    }
    return {term: points for term, points in fit(table, bodies, free).points.items() if term in free}


def learned_from(store: Store, rules: RuleSet) -> dict[str, float]:
    """Returns the points that a store's own examples give. It is empty where they are too few."""
    if BODIES not in rules.heading_rules or not has_bodies(store.db):
        return {}
    model = rules.model
    decided = known_answers.decided(store.db, BODIES)
    firm = {(each.row, each.position): {each.authority} for each in sorted(decided, key=lambda each: each.record)}
    printed = {key: iris for key, iris in _printed(store.db, int(model["fittingSample"])).items() if key not in firm}
    if len(firm) + len(printed) < model["fewestBodies"]:
        return {}
    found = [each._replace(is_firm=True) for _, each in body_examples(store, rules, firm)]
    found += [each for _, each in body_examples(store, rules, printed, model["withheldBodies"])]
    return fitted_points(found, rules) if found else {}


def _printed(db: sqlite3.Connection, most: int) -> Answers:
    """Returns a sample of the catalogue's linked affiliations, without those that only copy their authority's name."""
    sample = sorted(one_link_a_block(db, BODIES), key=lambda each: draw(each[0]))[:most]
    documents = lookup.decoded_documents(db, {row for _, row, _, _ in sample})
    sample = [each for each in sample if documents[each[1]].mention(each[2]).use == AFFILIATION]
    today = lookup.survivors(db, {link for *_, link in sample})
    bodies = {iri: Authority.decode(entry) for iri, entry in lookup.authorities(db, today.values()).items()}
    return {
        (row, position): {body.iri}
        for block, row, position, link in sample
        if (body := bodies.get(today[link])) and block not in map(fold, (body.label, *body.variants))
    }
