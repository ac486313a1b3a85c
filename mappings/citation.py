"""A reference in RIS, BibTeX or CSL-JSON. Their readers give the three one tree."""

import hashlib
import re

from sudocad_rdf.formats.read.agents import Affiliation, Agent
from sudocad_rdf.formats.read.headings import BODY, PERSON
from sudocad_rdf.formats.read.links import Links
from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, documents, language, text
from sudocad_rdf.mapping.terms import heading, isbn, place, publisher
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.placeholders import is_anonymous, without_others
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
    return documents.keywords(record, field.text)


@mapper.template("number")
def standard_number(field: Node, record: Context) -> Triples:
    yield record.manifestation, SUDOC.isbn, isbn(field.text)
    yield from documents.host_issns(record, field.text)


@mapper.template("person")
def person(name: Node, record: Context) -> Triples:
    """A name that is marked as one piece is a body's, unless it is inverted. One word may also be a person's."""
    whole = name.value("name").strip()
    is_marked = name.get("marked") or (whole.endswith(",") and whole.count(",") == 1 and " " in whole)
    whole = whole.rstrip(",")
    agent = Agent(
        whole or name.value("family"),
        "" if whole else ", ".join(name.values("given", "suffix")),
        "" if whole else PERSON,
        [name.get("role")],
        Links(identifiers=[f"(orcid){orcid}" for orcid in name.values("orcid")]),
        [Affiliation(each.text, each.values("id")) for each in name.all("affiliation")],
    )
    may_be_body = is_marked and agent.kind == PERSON and "," not in whole and not name.first("orcid")
    if may_be_body and without_others(whole) == whole and not is_anonymous(whole):
        yield from documents.agents(record, [agent] * (" " not in whole) + [agent._replace(stated_kind=BODY)])
    else:
        yield from documents.agents(record, [agent])
