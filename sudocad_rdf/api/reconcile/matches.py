"""Answers a reconciliation query with the same comparison, rules and policy as `link`."""

import re
import sqlite3
from collections import defaultdict
from typing import Any

from sudocad_rdf.api.reconcile.entities import Entities
from sudocad_rdf.api.reconcile.queries import Query
from sudocad_rdf.api.review.cards import Card, card
from sudocad_rdf.api.review.persons import Portrait, identified
from sudocad_rdf.catalogue import search
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.mapping.terms import language
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.rules.rule_set import CLASSES, RuleSet
from sudocad_rdf.matching.single_name import query_document, with_kind
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import is_provisional
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.years import year
from sudocad_rdf.vocabulary import local_name

Subjects = dict[str, list[str]]  # IRIs by folded heading


def subject_headings(db: sqlite3.Connection) -> Subjects:
    found: defaultdict[str, list[str]] = defaultdict(list)
    for subject in map(Authority.decode, search.entries_of_kind(db, "subject") + search.entries_of_kind(db, "place")):
        found[fold(subject.label)].append(subject.iri)
    return dict(found)


def results(store: Store, linker: Linker, subjects: Subjects, query: Query) -> list[dict[str, Any]]:
    """The candidates for a query, best first. If it matches under more than one type, none is marked as a match."""
    by_kind = (
        _of_kind(store, linker, subjects, query, kind) for kind in query.kinds if query.name or query.identifiers
    )
    found = list({each["id"]: each for results in by_kind for each in results}.values())
    if sum(each["match"] for each in found) > 1:
        found = [each | {"match": False} for each in found]
    return sorted(found, key=lambda each: -each["score"])[: query.limit]


def _of_kind(store: Store, linker: Linker, subjects: Subjects, query: Query, kind: str) -> list[dict[str, Any]]:
    entities = Entities(store.db)
    if known := identified(store.db, query.name, kind):
        return [entities.summary(each.iri) | {"score": 100, "match": False} for each in known[: query.limit]]
    linker = linker.on(store)
    document, linkage = _compared(store, linker, subjects, query, kind)
    chosen, rules = linkage.choice(linker.policy), linker.rules.of(linkage)
    # A drafted authority is never a match, since its provisional number would enter the user's list unreviewed.
    if chosen and is_provisional(chosen.iri):
        chosen = None
    named = [
        each
        for each in linkage.candidates
        if each.values.get("denomination") != "dissimilarDenomination" or "equalIdentifier" in each.facts
    ]
    found, ceiling = [], 100.0
    opening = Explainer(rules).opening(document, linkage, linker.policy) if named else ""
    for candidate in named[: query.limit]:
        features = _features(rules, candidate)
        ceiling = min(ceiling, _score(rules, candidate, features))
        found.append(
            entities.summary(candidate.iri)
            | {"score": ceiling, "match": candidate is chosen, "explanation": opening}
            | {"features": [{"id": name, "value": value} for name, value in features.items()]}
        )
    return found


def explained(
    store: Store, linker: Linker, subjects: Subjects, query: Query, portrait: Portrait, language: str
) -> tuple[str, Card]:
    """The verdict on a query, and an authority's card, which has its reasons if it is one of the candidates."""
    linker = linker.on(store)
    document, linkage = _compared(store, linker, subjects, query, portrait.person.kind)
    explainer = Explainer(linker.rules.of(linkage), language)
    own = next((each for each in linkage.candidates if each.iri == portrait.person.iri), None)
    opening = explainer.opening(document, linkage, linker.policy)
    return opening, card(explainer, document, own, portrait) if own else Card(portrait)


def _compared(store: Store, linker: Linker, subjects: Subjects, query: Query, kind: str) -> tuple[Document, Linkage]:
    places = " ; ".join(query.values["place"])
    name = f"{query.name} ({places})" if places else query.name
    document, position = with_kind(_document(store.db, subjects, query), name, kind)
    return document, linker.match(store, document, position)[0]


def _document(db: sqlite3.Connection, subjects: Subjects, query: Query) -> Document:
    """The document that a query describes. A subject may be a heading, an authority's number or a domain's code."""
    values = query.values
    dated = next(filter(None, map(year, values["year"])), None)
    exact = dated.earliest if dated and dated.earliest == dated.latest else None
    headings, domains, texts = [], [], []
    for text in values["subject"]:
        if known := identified(db, text, "subject") or identified(db, text, "place"):
            headings += [subject.iri for subject in known]
            texts += [subject.label for subject in known]
        elif re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", text):
            domains.append(text[:3])
        else:
            headings += subjects.get(fold(text)) or subjects.get(fold(text.partition("--")[0]), [])
            texts.append(text)
    document = query_document(query.name, " : ".join(values["title"]), exact, "", values["coauthor"], texts)
    languages = [local_name(term.value) for term in map(language, values["language"]) if term]
    born = next(filter(None, map(year, values["birth"])), ())
    named = document.mentions[0]._replace(
        birth=list(born),
        identifiers=query.identifiers,
        disciplines=values["discipline"],
        affiliations=values["affiliation"],
    )
    return document._replace(
        mentions=[named, *document.mentions[1:]],
        languages=list(dict.fromkeys(languages)),
        headings=list(dict.fromkeys(headings)),
        domains=list(dict.fromkeys(domains)),
    )


def _features(rules: RuleSet, candidate: Candidate) -> dict[str, float]:
    """A number for each criterion: the plus signs less the minus signs of its value, or else its points, or 0."""
    features: dict[str, float] = {"class": len(CLASSES) - 1 - CLASSES.index(candidate.linkage)}
    for criterion in rules.criteria:
        name = candidate.values.get(criterion.name)
        value = next((each for each in rules.values_of(criterion.name) if each.name == name), None)
        signs = value.symbol.count("+") - value.symbol.count("-") if value else 0
        features[criterion.name] = signs or (value and value.points) or 0
    return features | {name: float(candidate.facts[name][0]) for name in ("score", "chance") if name in candidate.facts}


def _score(rules: RuleSet, candidate: Candidate, features: dict[str, float]) -> float:
    """A score from 0 to 100. Each class has a seventh of the scale, and the evidence places a candidate in it."""
    total = sum(features[criterion.name] for criterion in rules.criteria)
    within = features.get("chance", 0.5 + total / (2 * abs(total) + 10))
    return round(100 * (features["class"] + within) / len(CLASSES), 2)
