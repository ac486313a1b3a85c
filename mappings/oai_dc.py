"""Dublin Core, as OAI-PMH and SRU give it."""

import re

from sudocad_rdf.formats.read.links import AUTHORITY
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, language, text
from sudocad_rdf.mapping.terms import heading, isbn, publisher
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
    for rank, title in enumerate(dc.values("title")):
        yield record.manifestation, SUDOC.otherTitle if rank else SUDOC.title, heading(title)
    yield from record.published(*map(year, dc.values("issued") + dc.values("date") + dc.values("created")))
    identifier, agency = identify(dc)
    if agency == "persee.fr":
        yield from record.persee_journal(identifier)


@mapper.template("identifier")
def other_identifier(element: Node, record: Context) -> Triples:
    value = element.text.strip()
    if doi := re.fullmatch(r"(?i)(?:doi:|https?://(?:dx\.)?doi\.org/)?\s*(10\.\d{4,}/\S+)", value):
        yield record.manifestation, SUDOC.doi, text(doi[1])
    elif value.startswith(("http://", "https://")):
        yield record.manifestation, SUDOC.url, text(value)
    elif number := re.match(r"(?i)(?:urn:)?isbn\W*(.+)", value):
        yield record.manifestation, SUDOC.isbn, isbn(number[1])


@mapper.template("creator|contributor")
def person(element: Node, record: Context) -> Triples:
    """Dublin Core does not tell persons from bodies, so each name is taken for a person's."""
    if element.text.strip():
        role = "aut" if element.name == "creator" else "ctb"
        yield from record.mention(element.text, roles=[role], link=element.get(AUTHORITY))
