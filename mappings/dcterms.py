"""A document in DC terms, with BIBO, FOAF and the MARC relators, as the Sudoc and many repositories publish it."""

import re
from collections.abc import Iterator

from sudocad_rdf.formats.read.agents import Agent
from sudocad_rdf.mapping import SUDOC, Context, Identity, Mapper, Node, Triples, documents, rdf_documents
from sudocad_rdf.mapping.rdf_documents import agent, kind_of, label
from sudocad_rdf.mapping.terms import heading, isbn, place, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("alternative", "manifestation", SUDOC.otherTitle, heading)
mapper.copy("isbn|isbn10|isbn13", "manifestation", SUDOC.isbn, isbn)

_ROLES = {
    "authorList": "aut",
    "creator": "aut",
    "maker": "aut",
    "editorList": "edt",
    "editor": "edt",
    "translator": "trl",
    "contributorList": "ctb",
    "contributor": "ctb",
}
_IMPRINT = re.compile(r"(?:(.*?) : )?(.*?)(?:\s*, [^,]*\d{4}[^,]*)?", re.DOTALL)  # `Paris : Seuil , 1975`


@mapper.identity
def identify(document: Node) -> Identity:
    return rdf_documents.identity(document, document.values("doi", "identifier"))


@mapper.template(".")
def description(document: Node, record: Context) -> Triples:
    """The Sudoc's title goes on to the statement of responsibility, after a slash."""
    title, _, subtitle = document.text_at("title").partition(" / ")[0].partition(" : ")
    yield from documents.titles(record, [title, *document.values("title")[1:]])
    yield record.manifestation, SUDOC.subtitle, heading(subtitle)
    if any(issued := list(map(year, document.values("issued")))):
        yield from record.published(*issued)
    else:
        yield from documents.published_among(record, document.values("date") or document.values("created"))
    for value in document.text, *document.values("doi", "identifier"):
        yield from documents.identifier(record, value)
    for language in document.all("language"):
        yield from rdf_documents.language_of(record, language)
    for subject in document.all("subject"):
        yield from rdf_documents.subject(record, subject)
    yield from rdf_documents.with_agents(record, _agents(document))


@mapper.template("publisher")
def imprint(node: Node, record: Context) -> Triples:
    if found := _IMPRINT.fullmatch(label(node)[:500]):
        yield record.manifestation, SUDOC.publicationPlace, place(found[1] or "")
        yield record.manifestation, SUDOC.publisherName, publisher(found[2])


@mapper.template("isPartOf")
def venue(host: Node, record: Context) -> Triples:
    """An issue has no title of its own, and is part of its journal."""
    while not label(host) and (whole := host.first("isPartOf")):
        host = whole
    yield record.manifestation, SUDOC.hostTitle, heading(label(host))
    yield from documents.host_issns(record, *host.values("issn", "eissn"))


def _agents(document: Node) -> Iterator[Agent]:
    """A list gives the authors' order. A file may repeat, as a plain text, the name of an agent that it describes."""
    values = [each for each in document.children if each.name in _ROLES or "/relators/" in each.get("property")]
    values.sort(key=lambda each: not each.name.endswith("List"))
    members = [(value, each) for value in values for each in _members(value)]
    described = {agent(each)[:2] for _, each in members if each.children}
    texts = {written for name, given in described for written in (name, f"{name}, {given}", f"{given} {name}")}
    seen: set[object] = set()
    for value, each in members:
        found = agent(each, [_ROLES.get(value.name, value.name)])
        key = (each.text if each.get("is_iri") else found[:2], found.roles[0])
        if (each.children or found.name not in texts) and (value.name.endswith("List") or key not in seen):
            yield found
        seen.add(key)
    yield from (agent(each, is_subject=True) for each in document.all("subject") if kind_of(each))


def _members(value: Node) -> list[Node]:
    """The members of an `rdf:Seq` in their order, or the value itself."""
    numbered = [each for each in value.children if re.fullmatch(r"_\d{1,6}", each.name)]
    return sorted(numbered, key=lambda each: int(each.name[1:])) or [value]
