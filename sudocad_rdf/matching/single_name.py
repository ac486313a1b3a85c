"""A name with its context, as a document that can be matched without being stored."""

from collections.abc import Sequence

from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats.read.headings import HEADINGS, KINDS, PERSON, mention_iri
from sudocad_rdf.mapping.terms import language as language_term
from sudocad_rdf.text.names import with_comma
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import AUTHOR, local_name

_RECORD = "https://w3id.org/sudocad/local/query"


def query_document(
    name: str,
    title: str = "",
    year: int | None = None,
    language: str = "",
    coauthors: Sequence[str] = (),
    subjects: Sequence[str] = (),
) -> Document:
    """The name is the mention at position 1."""
    mentions = [
        Mention(f"{_RECORD}/mention/{position}", position, with_comma(clean(person)), "", [AUTHOR], "", "", [])
        for position, person in enumerate([name, *coauthors], 1)
    ]
    texts = {"title": [clean(title)] if title else [], "subjectHeading": [clean(subject) for subject in subjects]}
    code = language_term(language)
    return Document(_RECORD, "query", year, [local_name(code.value)] if code else [], [], [], [], texts, mentions)


def with_kind(document: Document, name: str, kind: str, about: bool = False) -> tuple[Document, int]:
    """The document with its name as a heading, if it is not an author's, and the position of that name."""
    if kind not in KINDS:
        raise UsageError(f"unknown kind {kind!r}; the kinds are {', '.join(KINDS)}")
    if kind == PERSON and not about:
        return document, 1
    named, *others = document.mentions
    position, field = HEADINGS + 1, "subject" if about else "name"
    if kind != PERSON:
        named = Mention("", position, clean(name), "", [], "", "", [], identifiers=named.identifiers)
    heading = named._replace(iri=mention_iri(_RECORD, position), position=position, roles=[], kind=kind, field=field)
    return document._replace(mentions=others, other_mentions=[heading]), position
