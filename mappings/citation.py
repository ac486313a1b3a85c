"""A reference in RIS, BibTeX or CSL-JSON. Their readers give the three one tree."""

import hashlib
import re

from sudocad_rdf.formats.read.links import Links
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, language, text
from sudocad_rdf.mapping.terms import heading, isbn, place, publisher
from sudocad_rdf.text.body_words import looks_corporate
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.years import year

mapper = Mapper("bibliographic")

mapper.copy("subtitle", "manifestation", SUDOC.subtitle, heading)
mapper.copy("otherTitle", "manifestation", SUDOC.otherTitle, heading)
mapper.copy("originalTitle", "work", SUDOC.originalTitle, heading)
mapper.copy("language", "expression", CRM.P72_has_language, language)
mapper.copy("publisher", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("place", "manifestation", SUDOC.publicationPlace, place)
mapper.copy("host", "manifestation", SUDOC.hostTitle, heading)
mapper.copy("series", "manifestation", SUDOC.seriesTitle, heading)
mapper.copy("url", "manifestation", SUDOC.url)


@mapper.identity
def identify(citation: Node) -> Identity:
    """A key such as `martin2020` means something in its own file alone, so it names a record only with its title."""
    title = hashlib.sha256(fold(citation.value("title")).encode()).hexdigest()[:12]
    return Identity(citation.value("key") or citation.value("doi"), f"citation-{title}")


@mapper.template(".")
def document(citation: Node, record: Context) -> Triples:
    yield record.manifestation, SUDOC.title, heading(citation.value("title"))
    years = list(map(year, citation.values("date")))
    if years and not any(years):
        record.warn(f"{citation.value('date')!r} has no year in it; ignored", citation.first("date"))
    yield from record.published(*years)
    if doi := re.search(r"10\.\d{4,}/\S+", citation.value("doi")):
        yield record.manifestation, SUDOC.doi, text(doi[0])
    if citation.first("thesis"):
        yield record.work, SUDOC.thesisNote, text(" : ".join(citation.values("thesis", "publisher")))
        yield record.work, SUDOC.thesisInstitution, heading(citation.value("publisher"))


@mapper.template("keyword")
def keywords(field: Node, record: Context) -> Triples:
    for keyword in field.text.split(";" if ";" in field.text else ","):
        yield record.work, SUDOC.keyword, heading(keyword)


@mapper.template("number")
def standard_number(field: Node, record: Context) -> Triples:
    yield record.manifestation, SUDOC.isbn, isbn(field.text)
    for issn in re.findall(r"(?<![\d-])\d{4}-\d{3}[\dX](?![\d-])", field.text):
        yield record.manifestation, SUDOC.hostIssn, text(issn)


@mapper.template("person")
def person(name: Node, record: Context) -> Triples:
    """A name in one piece may be a body's. EndNote marks those with a final comma."""
    whole, roles = name.value("name").strip(), [name.get("role")]
    if whole and (looks_corporate(whole) or (whole.endswith(",") and whole.count(",") == 1 and " " in whole)):
        yield from record.corporate_body(whole.rstrip(","), roles)
        return
    given = "" if whole else ", ".join(name.values("given", "suffix"))
    link = Links(identifiers=[f"(orcid){orcid}" for orcid in name.values("orcid")])
    yield from record.mention(whole or name.value("family"), given, roles=roles, link=link)
    for affiliation in name.all("affiliation"):
        yield from record.affiliation(affiliation.text, *affiliation.values("id"))
