"""What a list says of its people, set beside an authority's notes and documents: discipline, workplace and life."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.mapping.disciplines import domains_named, speciality_words
from sudocad_rdf.matching.evidence.notes import is_same_institution
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.words import stems
from sudocad_rdf.vocabulary.term_syntax import quoted

_ABOUT = ("title", "subtitle", "subjectHeading", "keyword", "thesisNote", "hostTitle", "seriesTitle")
_BODIES = ("corporateBody", "thesisInstitution", "thesisNote")
# Kinds of unit, and employers of tens of thousands, which tell no two namesakes apart.
_COMMON = frozenset("cnrs inserm inra inrae inria ird cea umr ums umi upr uar ufr chu chru iut".split())
_YEAR = re.compile(r"\b(?:1[4-9]|20)\d\d\b")
_UNIT_NUMBER = re.compile(r"\b(?:umr|upr|uar|ums|ea|ur|u)(?: ?s)? ?(\d{3,5})\b")


def alive_facts(mention: Mention) -> Iterator[str]:
    if mention.is_living:
        yield f"<{mention.iri}> sudoc:living true ."
    if mention.hired:
        yield f"<{mention.iri}> sudoc:hiringYear {mention.hired} ."
    if mention.is_living or mention.hired:
        yield f"<{mention.iri}> liage:presentYear {date.today().year} ."


def noted_years(pair: str, person: Authority) -> Iterator[str]:
    """Many an old authority has no dates, and shows its age only in the works that it cites."""
    if years := [int(year) for text in (*person.sources, *person.notes) for year in _YEAR.findall(text)]:
        yield f"<{pair}> liage:lastNotedYear {max(years)} ."


def staff_facts(
    pair: str, mention: Mention, person: Authority, documents: Sequence[Document], sigma: Sigma
) -> Iterator[str]:
    facts = [*_discipline(mention, person, documents, sigma), *_workplace(mention, person, documents)]
    return (f"<{pair}> liage:{name} {quoted(value) if isinstance(value, str) else value} ." for name, value in facts)


def _discipline(
    mention: Mention, person: Authority, documents: Sequence[Document], sigma: Sigma
) -> Iterator[tuple[str, str | float]]:
    discipline = " ; ".join(mention.disciplines)
    words, domains = speciality_words(discipline), domains_named(discipline)
    if not (words or domains):
        return
    if note := next((note for note in person.notes if words & stems(note).keys()), ""):
        yield "specialityNote", note
    noted = [(sigma(ours, theirs), note) for note in person.notes for theirs in domains_named(note) for ours in domains]
    if noted:
        closeness, note = max(noted)
        yield "disciplineCloseness", float(closeness)
        yield "disciplineNote", note
    texts = (text for document in documents for name in _ABOUT for text in document.texts.get(name, ()))
    if text := next((text for text in (*person.sources, *texts) if words & stems(text).keys()), ""):
        yield "disciplineText", text


def _workplace(mention: Mention, person: Authority, documents: Sequence[Document]) -> Iterator[tuple[str, str]]:
    if not mention.affiliations:
        return
    bodies = [body for document in documents for name in _BODIES for body in document.texts.get(name, ())]
    for fact, texts in (
        ("workplaceNote", [*person.affiliations, *person.notes, *person.sources]),
        ("workplaceText", bodies),
    ):
        found = (text for text in dict.fromkeys(texts) for own in mention.affiliations if _names(text, own, person))
        if text := next(found, ""):
            yield fact, text


def _marks(text: str) -> set[str]:
    """Acronyms and unit numbers. In a text that is all capitals, only a word alone is an acronym."""
    acronyms = re.findall(r"\b[A-Z][A-Z\d]{2,}\b", text) if not text.isupper() or " " not in text.strip() else []
    return {*map(str.lower, acronyms), *_UNIT_NUMBER.findall(fold(text))} - _COMMON


def _names(text: str, workplace: str, person: Authority) -> bool:
    """Whether a text names a workplace: by an acronym, or by its words in a row. `Né à Lille` names no university."""
    if _marks(workplace) & _marks(text):
        return True
    words = _words(workplace)
    if len(words) > 1 and f" {' '.join(words)} " in f" {' '.join(_words(text))} ":
        return True
    return text in person.affiliations and fold(workplace) not in _COMMON and is_same_institution(text, workplace)


def _words(text: str) -> list[str]:
    """Numbers stay, since `Lyon 1` is not `Lyon 2`."""
    words = (word if word.isdecimal() else "".join(stems(word)) for word in fold(text).split())
    return ["univers" if word == "univ" else word for word in words if word]
