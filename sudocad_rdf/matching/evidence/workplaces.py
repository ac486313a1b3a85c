"""Sets a person's affiliations against those of a candidate's authority and documents, by organisation and by words."""

import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from sudocad_rdf.catalogue import body_index
from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.mentions import heading_links
from sudocad_rdf.matching.evidence.body_search import BodySearch
from sudocad_rdf.matching.evidence.notes import is_same_institution
from sudocad_rdf.text.affiliations import organisation_names, organisations_in
from sudocad_rdf.text.bodies import is_commonplace, term, words_of
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import known_place

_BODIES = ("corporateBody", "thesisInstitution", "thesisNote")
# Kinds of unit, and employers of tens of thousands, which tell no two namesakes apart.
_COMMON = frozenset("cnrs inserm inra inrae inria ird cea umr ums umi upr uar ufr chu chru iut".split())
_UNIT_NUMBER = re.compile(r"\b(?:umr|upr|uar|ums|ea|ur|u)(?: ?s)? ?(\d{3,5})\b")


class Workplace(NamedTuple):
    """The authorities of the organisations that an affiliation names."""

    own: frozenset[str] = frozenset()  # the smallest of them
    named: frozenset[str] = frozenset()  # those, with any of their parents that it names too
    kin: frozenset[str] = frozenset()  # all those, with their parents and their earlier and later bodies

    def is_related_to(self, other: "Workplace") -> bool:
        """Two laboratories are not related merely by a parent that neither affiliation names."""
        return bool(self.named & other.kin or self.kin & other.named)


Workplaces = Mapping[tuple[str, str], Workplace]  # by the IRI of a record or an authority, and a text that it gives


def workplaces(
    db: sqlite3.Connection, authors: Iterable[tuple[int, Document, Mention]], people: Iterable[Authority]
) -> Workplaces:
    """Returns the organisations of the affiliations of some persons, and of some authors, given with their rows."""
    if not body_index.has_bodies(db):
        return {}
    search = BodySearch(db, [], [])

    @cache
    def of(text: str, links: frozenset[str] = frozenset()) -> Workplace:
        parts = () if links else organisations_in(text)
        named = search.today(links).union(*(search.affiliations.plainly_named(part, text) for part in parts))
        kin = {iri: search.relatives(iri) for iri in named}
        vast = {iri for iri in named if not _COMMON.isdisjoint(map(fold, search.body(iri).variants))}
        own = named.difference(vast, *(search.relatives(iri, ("parent",)) for iri in named))
        return Workplace(frozenset(own), frozenset(named - vast), frozenset(named.union(*kin.values())))

    found = {(person.iri, text): of(text) for person in people for text in person.affiliations}
    for row, document, author in authors:
        counted = heading_links(db, row) if author.affiliations else {}
        for text in author.affiliations:
            headings = (each for each in document.other_mentions if each.whole_affiliation == text)
            links = frozenset(counted.get(each.position, each.link) for each in headings) - {""}
            found[document.iri, text] = of(text, links)
    return {key: each for key, each in found.items() if each.named}


def workplace_facts(
    document: Document,
    mention: Mention,
    person: Authority,
    contributions: Sequence[tuple[Document, Mention]],
    known: Workplaces,
) -> Iterator[tuple[str, str]]:
    """Yields, for each fact, the first text of the candidate's authority or documents that shows it."""
    ours = [(text, known.get((document.iri, text))) for text in mention.affiliations]
    stated = [(text, known.get((person.iri, text))) for text in person.affiliations]
    printed = [(text, known.get((each.iri, text))) for each, author in contributions for text in author.affiliations]
    noted = [(text, None) for text in (*person.notes, *person.sources)]
    bodies = [(text, None) for each, _ in contributions for name in _BODIES for text in each.texts.get(name, ())]

    def is_same(text: str, theirs: Workplace | None) -> bool:
        """Where the authorities of both organisations are known, words no longer count."""
        return any(
            bool(own.own & theirs.own) if own and theirs else _names(text, written, text in person.affiliations)
            for written, own in ours
        )

    def is_related(_: str, theirs: Workplace | None) -> bool:
        return any(own and theirs and own.is_related_to(theirs) for _, own in ours)

    for fact, texts, holds in (
        ("workplaceNote", [*stated, *noted], is_same),
        ("sameAffiliationText", printed, is_same),
        ("workplaceText", bodies, is_same),
        ("relatedWorkplaceText", [*stated, *printed], is_related),
    ):
        if text := next((text for text, theirs in dict.fromkeys(texts) if holds(text, theirs)), ""):
            yield fact, text


@lru_cache(maxsize=20_000)
def _marks(text: str) -> frozenset[str]:
    """Returns the acronyms and unit numbers. In a text that is all capitals, only a word alone is an acronym."""
    acronyms = re.findall(r"\b[A-Z][A-Z\d]{2,}\b", text) if not text.isupper() or " " not in text.strip() else []
    kept = (word.lower() for word in acronyms if not known_place(word))
    return frozenset((*kept, *_UNIT_NUMBER.findall(fold(text)))) - _COMMON


def _names(text: str, workplace: str, is_an_affiliation: bool) -> bool:
    """Whether a text names a workplace: by an acronym, or by its words in a row. `Né à Lille` names no university."""
    if _marks(workplace) & _marks(text) or any(name in _terms(text) for name in _names_in(workplace)):
        return True
    return is_an_affiliation and fold(workplace) not in _COMMON and is_same_institution(text, workplace)


@lru_cache(maxsize=20_000)
def _names_in(workplace: str) -> list[str]:
    """Returns the terms of the whole text, and of each organisation in it whose name is not everyone's."""
    names = [workplace, *(name for name in organisation_names(workplace) if not is_commonplace(words_of(name)))]
    return [_terms(name) for name in names if len(words_of(name)) > 1]


@lru_cache(maxsize=20_000)
def _terms(text: str) -> str:
    return f" {' '.join(map(term, words_of(text)))} "
