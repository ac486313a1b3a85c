"""A creative work in schema.org."""

from collections.abc import Iterator

from sudocad_rdf.formats.read.agents import Agent
from sudocad_rdf.mapping import SUDOC, Context, Identity, Mapper, Node, Triples, documents, rdf_documents
from sudocad_rdf.mapping.rdf_agents import classes
from sudocad_rdf.mapping.rdf_documents import agent, kind_of, label
from sudocad_rdf.mapping.terms import heading, isbn, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("alternativeHeadline", "manifestation", SUDOC.subtitle, heading)
mapper.copy("isbn", "manifestation", SUDOC.isbn, isbn)
mapper.copy("inSupportOf", "work", SUDOC.thesisNote)

_ROLES = {
    "author": "aut",
    "creator": "aut",
    "editor": "edt",
    "translator": "trl",
    "illustrator": "ill",
    "director": "drt",
    "composer": "cmp",
    "contributor": "ctb",
}


def _identifiers(work: Node) -> list[str]:
    return [work.text, *(each.text_at("value") or each.text for each in work.all("identifier", "sameAs", "url"))]


@mapper.identity
def identify(work: Node) -> Identity:
    return rdf_documents.identity(work, _identifiers(work))


@mapper.template(".")
def document(work: Node, record: Context) -> Triples:
    yield from documents.titles(record, dict.fromkeys(work.values("name") + work.values("headline")))
    dates = (date for name in ("datePublished", "copyrightYear", "dateCreated") for date in work.values(name))
    yield from record.published(*map(year, dates))
    for value in _identifiers(work):
        yield from documents.identifier(record, value)
    for name in work.all("publisher"):
        yield record.manifestation, SUDOC.publisherName, publisher(label(name))
    for language in work.all("inLanguage"):
        yield from rdf_documents.language_of(record, language)
    for each in work.all("keywords"):
        yield from documents.keywords(record, label(each))
    for subject in work.all("about"):
        yield from rdf_documents.subject(record, subject)
    yield from rdf_documents.with_agents(record, _agents(work))


@mapper.template("isPartOf")
def venue(host: Node, record: Context) -> Triples:
    """An article is part of an issue, which is part of a volume, which is part of the periodical."""
    while (whole := host.first("isPartOf")) and {"PublicationIssue", "PublicationVolume"} & set(classes(host)):
        host = whole
    yield record.manifestation, SUDOC.hostTitle, heading(label(host))
    yield from documents.host_issns(record, *host.values("issn"))


def _agents(work: Node) -> Iterator[Agent]:
    """A `Role` may stand between a work and its agent. Some exports give each author as a creator too."""
    authors = set(map(label, work.all("author"))) - {""}
    for value in work.all(*_ROLES):
        if value.name != "creator" or label(value) not in authors:
            roles = value.values("roleName") or [_ROLES[value.name]]
            yield from (agent(each, roles) for each in list(value.all(value.name)) or [value])
    yield from (agent(each, is_subject=True) for each in work.all("about") if kind_of(each))
