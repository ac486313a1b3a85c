"""Dublin Core, as OAI-PMH and SRU give it."""

import re

from sudocad_rdf.formats.read.links import AUTHORITY
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language
from sudocad_rdf.mapping.terms import heading, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("alternative", "manifestation", SUDOC.otherTitle, heading)
mapper.copy("language", "expression", CRM.P72_has_language, language)
mapper.copy("publisher", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("subject", "work", SUDOC.keyword, heading)


@mapper.identity
def identify(dc: Node) -> Identity:
    """A Persée article has the same identifier in each of Persée's formats."""
    identifier = dc.get("identifier").strip() or dc.value("identifier").strip()
    if persee := re.fullmatch(r"(?:oai:persee:|https?://www\.persee\.fr/)\w+/(\S+)", identifier):
        return Identity(persee[1], "persee.fr")
    repository = re.match(r"oai:([^:]+):|https?://([^/]+)", identifier)
    return Identity(identifier, (repository[1] or repository[2]) if repository else "")


@mapper.template(".")
def document(dc: Node, record: Context) -> Triples:
    yield from documents.titles(record, dc.values("title"))
    if any(issued := list(map(year, dc.values("issued")))):
        yield from record.published(*issued)
    else:
        yield from documents.published_among(record, dc.values("date") or dc.values("created"))
    identifier, agency = identify(dc)
    if agency == "persee.fr":
        yield from record.persee_journal(identifier)


@mapper.template("identifier")
def other_identifier(element: Node, record: Context) -> Triples:
    return documents.identifier(record, element.text)


@mapper.template("creator|contributor")
def person(element: Node, record: Context) -> Triples:
    """Dublin Core does not tell persons from bodies, so each name is taken for a person's."""
    if element.text.strip():
        role = "aut" if element.name == "creator" else "ctb"
        yield from record.mention(element.text, roles=[role], link=element.get(AUTHORITY))
