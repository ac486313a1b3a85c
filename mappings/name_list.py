"""A row of a list of names. The name is at position 1, and its co-authors follow. Institutions are its headings."""

import re

from pyoxigraph import Literal

from sudocad_rdf.mapping import CRM, SUDOC, Context, Identity, Mapper, Node, Triples, language, text
from sudocad_rdf.mapping.disciplines import domains_named
from sudocad_rdf.mapping.identifiers import identifier_triples
from sudocad_rdf.mapping.list_dates import date_in
from sudocad_rdf.text.identifiers import SCHEMES, in_cell
from sudocad_rdf.text.iris import NAME_LIST_AGENCY
from sudocad_rdf.text.names import with_comma
from sudocad_rdf.text.years import dates, life_of, year

mapper = Mapper("bibliographic")

# A department that is named after its discipline, or by its discipline alone.
_DEPARTMENT = re.compile(
    r"(?i)(?:(?:d[eé]parte?ment|dept\.?|facult[yé]|school|ufr) (?:of |de |d['’])?)?(?!univ|inst|[eé]cole)(\w+(?: \w+)?)"
)

mapper.copy("title", "manifestation", SUDOC.title)


@mapper.identity
def identify(row: Node) -> Identity:
    """Lists have a catalogue of their own, so that row 12 is not taken for the library's record 12.

    A staff number names the row of a person, but not those of their publications.
    """
    return Identity(row.value("id") or ("" if _is_publication(row) else row.value("staff")), NAME_LIST_AGENCY)


def _is_publication(row: Node) -> bool:
    """In a list of staff, the column `Title` holds Dr or Professor."""
    return bool(row.first("title")) and not {"year", "coauthor"}.isdisjoint(row.get("columns").split("|"))


@mapper.template(".")
def person(row: Node, record: Context) -> Triples:
    if not (row.first("name") or row.first("family")):
        return
    family, given = (
        (row.value("family"), row.value("given")) if row.first("family") else (with_comma(row.value("name")), "")
    )
    given = f"{given} {row.value('middle')}" if given else given
    span = dates(row.value("dates"))
    if row.first("dates") and not any(span):
        record.warn(f"{row.value('dates').strip()!r} has no year in it; ignored", row.first("dates"))
    life = life_of(date_in(row, "birth", record.warn), date_in(row, "death", record.warn)).filled(span)
    staff = row.value("staff") if _is_publication(row) else ""  # which ties a person's publications together
    link = row.value("authority")
    yield from record.mention(family, given, "", "", row.value("suffix"), link=link, life=life, source_identifier=staff)
    yield from _staff(row, record)
    links = row.value("coauthor authority").split("|")
    for rank, name in enumerate(row.values("coauthor")):
        yield from record.mention(with_comma(name), link="".join(links[rank : rank + 1]).strip())


def _staff(row: Node, record: Context) -> Triples:
    """What a research office knows of its people."""
    person = record.node("mention/1")
    for cell in row.all(*SCHEMES.keys() - {"ror"}):
        for value in in_cell(cell.text, cell.name):
            yield from identifier_triples(person, value, cell.name, record.warn)
    departments = (_DEPARTMENT.fullmatch(cell.strip()) for cell in row.values("institution"))
    for discipline in row.values("discipline") or [
        found[1] for found in departments if found and domains_named(found[1])
    ]:
        yield person, SUDOC.discipline, text(discipline)
        yield from ((record.work, SUDOC.domain, Literal(domain)) for domain in sorted(domains_named(discipline)))
    for institution in row.values("institution"):
        yield person, SUDOC.affiliation, text(institution)
    hired = year(date_in(row, "hired", record.warn))
    if hired and hired.exact:
        yield person, SUDOC.hiringYear, Literal(hired.exact)
    elif "hired" in row.get("columns").split("|"):  # it is a list of staff, though this cell says nothing
        yield person, SUDOC.living, Literal(True)


@mapper.template(".")
def institutions(row: Node, record: Context) -> Triples:
    """Their links are in one cell, in the same order. In a list of institutions alone, it is the usual column."""
    is_alone = not (row.first("name") or row.first("family"))
    links = row.value("authority" if is_alone and row.first("authority") else "institution authority").split("|")
    for rank, name in enumerate(row.values("institution")):
        yield from record.heading(name, "institution", link="".join(links[rank : rank + 1]).strip())
    if len(row.values("institution")) == 1:
        yield from identifier_triples(record.node("heading/1"), row.value("ror"), "ror", record.warn)


@mapper.template(".")
def publication_year(row: Node, record: Context) -> Triples:
    yield from record.published(year(date_in(row, "year", record.warn)))


@mapper.template("language")
def languages(cell: Node, record: Context) -> Triples:
    for value in filter(str.strip, re.split("[,;/|]", cell.text)):
        if not language(value):
            record.warn(f"{value.strip()!r} is not a known language or code; ignored", cell)
        yield record.expression, CRM.P72_has_language, language(value)
