"""UNIMARC bibliographic records."""

import re

from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, head_links, head_of, heading_fields
from sudocad_rdf.mapping import CRM, SUDOC, Context, Mapper, Node, Triples, language, text
from sudocad_rdf.mapping.bodies import UNIMARC_BODY, UNIMARC_FAMILY, body_name, issuance, jurisdiction
from sudocad_rdf.mapping.headings import is_latin
from sudocad_rdf.mapping.persons import unimarc_heading, unimarc_parallels
from sudocad_rdf.mapping.terms import class_number, dewey, heading, place, publisher
from sudocad_rdf.text.years import dates, year

mapper = Mapper("bibliographic")

mapper.copy("010/a", "manifestation", SUDOC.isbn)
mapper.copy("011/a", "manifestation", SUDOC.issn)
mapper.copy("101/a", "expression", CRM.P72_has_language, language)
mapper.copy("101/c", "work", SUDOC.originalLanguage, language)
mapper.copy("200/d", "manifestation", SUDOC.otherTitle, heading)
mapper.copy("210|214/a", "manifestation", SUDOC.publicationPlace, place)
mapper.copy("210|214/c", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("225/a", "manifestation", SUDOC.seriesTitle, heading)
mapper.copy("328/e", "work", SUDOC.thesisInstitution, heading)
mapper.copy("500/a", "work", SUDOC.uniformTitle, heading)
mapper.copy("510|517|541/a", "manifestation", SUDOC.otherTitle, heading)
mapper.copy("608/a", "work", SUDOC.formHeading, heading)
mapper.copy("610/a", "work", SUDOC.keyword, heading)
mapper.copy("676/a", "work", SUDOC.deweyNumber, dewey)

LINKED_TITLES = {
    "410": ("manifestation", SUDOC.seriesTitle),
    "454": ("work", SUDOC.originalTitle),
    "461": ("manifestation", SUDOC.hostTitle),
    "463": ("manifestation", SUDOC.hostTitle),
}


@mapper.template(".")
def publication_year(root: Node, record: Context) -> Triples:
    """The coded year of 100 $a, else the one transcribed in 210 or 214."""
    coded = [re.match(r"\s*(?:\d{8}|\s)?\s*[a-lu|](\d[\d .xXu?-]{3})", field.value("a")) for field in root.all("100")]
    written = [found[1].replace(" ", ".") for found in coded if found]
    written += [date for field in root.all("210", "214") for date in field.values("d")]
    yield from record.published(*map(year, written))


@mapper.template(".")
def titles(root: Node, record: Context) -> Triples:
    """Of a title in several scripts, all are matched and the Latin one is shown."""
    fields = list(root.all("200"))
    if len(fields) > 1:
        fields.sort(key=lambda field: not is_latin(field.value("a")))
    for rank, field in enumerate(fields):
        for part in field.all("a", "e"):
            kind = SUDOC.otherTitle if rank else SUDOC.title if part.name == "a" else SUDOC.subtitle
            yield record.manifestation, kind, heading(part.text)


@mapper.template("410|454|461|463")
def linked_title(field: Node, record: Context) -> Triples:
    """A linking field has its title in $t, or in a whole field 200 that $1 embeds."""
    entity, kind = LINKED_TITLES[field.name]
    tag = ""
    for part in field.children:
        tag = part.text[:3] if part.name == "1" else tag
        if (tag, part.name) in (("", "t"), ("200", "a")):
            yield getattr(record, entity), kind, heading(part.text)


@mapper.template("675|680|686")
def classification(field: Node, record: Context) -> Triples:
    scheme = {"675": "udc", "680": "lcc"}.get(field.name) or field.value("2")
    for number in field.values("a"):
        yield record.work, SUDOC.classNumber, class_number(scheme, number)


@mapper.template("328")
def thesis(field: Node, record: Context) -> Triples:
    yield record.work, SUDOC.thesisNote, text(" : ".join(field.values("z", "a", "b", "c", "e", "d")))


@mapper.template("600|601|602|604|605|606|607")
def subject(field: Node, record: Context) -> Triples:
    head = ", ".join(field.values("a", "b", "t"))
    yield record.work, SUDOC.subjectHeading, heading(" -- ".join(filter(None, [head, *field.values("x", "y", "z")])))
    if field.value("2").strip().lower() in ("", "rameau"):
        yield record.work, CRM.P129_is_about, record.authority(_head_link(field))


def _head_link(field: Node) -> str:
    return next((link.text for link in head_links(field)), "")


@mapper.template(".")
def authors(root: Node, record: Context) -> Triples:
    for field in root.all("700", "701", "702"):
        yield from person(root, field, record)


def person(root: Node, field: Node, record: Context, heading_field: str = "") -> Triples:
    if not field.value("a").strip():
        record.warn("no $a, so the name is incomplete", field)
    roles = field.values("4") or ([] if field.name in ("600", "702") else ["070"])
    link = record.links(field, "3")
    yield from record.mention(
        *unimarc_heading(field),
        parallels=unimarc_parallels(field, root.all("600", "700", "701", "702")),
        roles=roles,
        link=link,
        life=dates(field.value("f")),
        heading_field=heading_field,
    )
    for affiliation in () if heading_field else field.values("p"):
        yield from record.affiliation(affiliation)


@mapper.template("710|711|712")
def corporate_body(field: Node, record: Context) -> Triples:
    yield from record.corporate_body(". ".join(field.values("a", "b")), field.values("4"), field.value("3"))


@mapper.template(".")
def headings(root: Node, record: Context) -> Triples:
    yield from issuance(root, record)
    for field in heading_fields(root, "unimarc_bibliographic"):
        name = head_of(field)
        if field.name == "600":
            yield from person(root, name, record, field.name)
        else:
            is_family = field.name in ("602", "720", "721", "722")
            kind = FAMILY if is_family else MEETING if field.get("ind1") == "1" else BODY
            label = body_name(name, UNIMARC_FAMILY if is_family else UNIMARC_BODY)
            yield from record.heading(label, field.name, kind, roles=field.values("4"), link=record.links(name, "3"))
            yield from jurisdiction(field, "ind2", record) if kind == BODY else ()


mapper.include("works/unimarc")
