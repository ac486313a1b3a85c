"""What the mappers of repositories' formats and of references share: agents, titles, years and identifiers."""

import re
from collections.abc import Iterable, Sequence

from sudocad_rdf.formats.read.agents import Agent
from sudocad_rdf.formats.read.headings import PERSON
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.engine import Identity
from sudocad_rdf.mapping.terms import heading, isbn, text
from sudocad_rdf.text.names import with_comma
from sudocad_rdf.text.years import dates, year
from sudocad_rdf.vocabulary import SUDOC

_DOI = re.compile(r"(?i)(?:(?:info:)?doi[:/]|https?://(?:dx\.)?doi\.org/)?\s*(10\.\d{4,}/\S+)")
_ISSN = re.compile(r"(?<![\d-])\d{4}-\d{3}[\dX](?![\d-])")
_TIME_OF_DAY = re.compile(r"T\d\d:(\d\d:\d\d)")


def agents(record: Context, found: Iterable[Agent]) -> Triples:
    """Persons are mentions, with their affiliations. Bodies, and persons who are subjects, are headings."""
    for agent in found:
        if not agent.is_named:
            continue
        if agent.kind == PERSON:
            yield from record.mention(
                *(with_comma(agent.name), agent.given, "", "", agent.addition),
                roles=agent.roles,
                link=agent.links,
                life=dates(agent.dates),
                source_identifier=agent.source_identifier,
                heading_field=agent.field,
            )
            if agent.is_subject:
                yield record.last_heading, SUDOC.sourceIdentifier, text(agent.source_identifier)
            for affiliation in () if agent.is_subject else agent.affiliations:
                yield from record.affiliation(affiliation.text, *affiliation.identifiers)
            continue
        name = f"{agent.given} {agent.name}".strip()
        if not agent.is_subject:
            yield from record.corporate_body(name, agent.roles, agent.links.link)
        yield from record.heading(name, agent.field, agent.kind, roles=agent.roles, link=agent.links)
        yield record.last_heading, SUDOC.sourceIdentifier, text(agent.source_identifier)


def titles(record: Context, found: Iterable[str]) -> Triples:
    """The first is the title proper."""
    for rank, title in enumerate(filter(str.strip, found)):
        yield record.manifestation, SUDOC.otherTitle if rank else SUDOC.title, heading(title)


def keywords(record: Context, listed: str) -> Triples:
    """The keywords of one text, between semicolons or else between commas."""
    for keyword in listed.split(";" if ";" in listed else ","):
        yield record.work, SUDOC.keyword, heading(keyword)


def published_among(record: Context, unlabelled: Sequence[str]) -> Triples:
    """The year of publication, among dates that do not say what they are.

    A repository adds the moment of deposit, often twice, and the end of an embargo. Neither comes before the document
    itself, so the earliest of the other dates is taken. A single whole hour may be midnight in another time zone.
    """

    def is_deposit(date: str) -> bool:
        time = _TIME_OF_DAY.search(date)
        return bool(time and time[0] != "T00:00:00" and (time[1] != "00:00" or unlabelled.count(date) > 1))

    years = (year(date) for date in unlabelled if "embargo" not in date.lower() and not is_deposit(date))
    yield from record.published(*sorted(filter(None, years), key=lambda each: each.latest))


def doi_in(value: str) -> str:
    """The bare DOI that a text is, however it is written, or an empty string."""
    found = _DOI.fullmatch(value.strip())
    return found[1] if found else ""


def identity_among(identifiers: Sequence[str]) -> Identity:
    """The first DOI, else the first address, else no identity."""
    if doi := next(filter(None, map(doi_in, identifiers)), ""):
        return Identity(doi, "doi.org")
    address = next(filter(None, (re.fullmatch(r"https?://([^/]+)\S*", each.strip()) for each in identifiers)), None)
    return Identity(address[0], address[1]) if address else Identity("")


def identifier(record: Context, value: str) -> Triples:
    """A document's DOI, address or ISBN, told by its form."""
    value = value.strip()
    if doi := doi_in(value):
        yield record.manifestation, SUDOC.doi, text(doi)
    elif value.startswith(("http://", "https://")):
        yield record.manifestation, SUDOC.url, text(value)
    elif number := re.match(r"(?i)(?:urn:)?isbn\W*(.+)", value):
        yield record.manifestation, SUDOC.isbn, isbn(number[1])


def host_issns(record: Context, *texts: str) -> Triples:
    for issn in _ISSN.findall(" ".join(texts)):
        yield record.manifestation, SUDOC.hostIssn, text(issn)
