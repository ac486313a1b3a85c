"""An item in the CSV of DSpace's batch metadata editing."""

from sudocad_rdf.formats.read.agents import dspace_agents
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language
from sudocad_rdf.mapping.terms import dewey, heading, isbn, publisher
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("dc.title.alternative", "manifestation", SUDOC.otherTitle, heading)
mapper.copy("dc.language|dc.language.iso", "expression", CRM.P72_has_language, language)
mapper.copy("dc.publisher", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("dc.subject|dc.subject.other|dc.subject.keyword", "work", SUDOC.keyword, heading)
mapper.copy("dc.subject.lcsh|dc.subject.mesh|dc.subject.rameau", "work", SUDOC.subjectHeading, heading)
mapper.copy("dc.subject.ddc", "work", SUDOC.deweyNumber, dewey)
mapper.copy("dc.relation.ispartof|dc.relation.journal|dc.source.journal", "manifestation", SUDOC.hostTitle, heading)
mapper.copy("dc.relation.ispartofseries", "manifestation", SUDOC.seriesTitle, heading)
mapper.copy("dc.identifier.isbn", "manifestation", SUDOC.isbn, isbn)
mapper.copy("thesis.degree.grantor", "work", SUDOC.thesisInstitution, heading)


@mapper.identity
def identify(item: Node) -> Identity:
    """An item that DSpace has not yet taken in has a plus sign for its number."""
    if number := item.value("id").strip("+"):
        return Identity(number, "dspace")
    return documents.identity_among(item.values("dc.identifier.uri", "dc.identifier.doi"))


@mapper.template(".")
def document(item: Node, record: Context) -> Triples:
    """The dates `accessioned` and `available` are those of the deposit, and are not read."""
    yield from documents.titles(record, item.values("dc.title", "dcterms.title"))
    if issued := item.values("dc.date.issued", "dcterms.issued"):
        if not any(map(year, issued)):
            record.warn(f"{issued[0]!r} has no year in it; ignored", item.first("dc.date.issued"))
        yield from record.published(*map(year, issued))
    else:
        yield from documents.published_among(record, item.values("dc.date", "dc.date.created", "dc.date.copyright"))
    yield from documents.host_issns(record, *item.values("dc.identifier.issn", "dc.relation.issn"))
    for value in item.values("dc.identifier", "dc.identifier.uri", "dc.identifier.doi"):
        yield from documents.identifier(record, value)
    yield from documents.agents(record, dspace_agents(item))
