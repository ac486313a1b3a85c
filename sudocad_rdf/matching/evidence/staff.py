"""What a list says of its people, set beside an authority's notes and documents: discipline, workplace and life."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.mapping.disciplines import domains_named, speciality_words
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.evidence.task import Task
from sudocad_rdf.matching.evidence.workplaces import workplace_facts
from sudocad_rdf.text.words import stems
from sudocad_rdf.vocabulary.term_syntax import quoted

_ABOUT = ("title", "subtitle", "subjectHeading", "keyword", "thesisNote", "hostTitle", "seriesTitle")
_YEAR = re.compile(r"\b(?:1[4-9]|20)\d\d\b")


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
    pair: str,
    document: Document,
    mention: Mention,
    person: Authority,
    contributions: Sequence[tuple[Document, Mention]],
    task: Task,
) -> Iterator[str]:
    facts = list(_discipline(mention, person, [each for each, _ in contributions], task.sigma))
    facts += workplace_facts(document, mention, person, contributions, task.workplaces) if mention.affiliations else ()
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
