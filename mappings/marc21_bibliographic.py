"""MARC 21 bibliographic records, and those of national formats close to it, such as NORMARC."""

import re

from sudocad_rdf.formats.read.headings import heading_fields, is_family
from sudocad_rdf.formats.read.links import chosen_link
from sudocad_rdf.formats.read.scripts import other_scripts, unpaired_names
from sudocad_rdf.mapping import CRM, SUDOC, Context, Mapper, Node, Triples, language, text
from sudocad_rdf.mapping.bodies import MARC21_NAMES, body_name, issuance, jurisdiction
from sudocad_rdf.mapping.persons import marc21_heading
from sudocad_rdf.mapping.terms import class_number, dewey, isbn, languages, place, publisher, punctuated
from sudocad_rdf.text.body_words import looks_corporate
from sudocad_rdf.text.years import dates, year

mapper = Mapper("bibliographic")

mapper.copy("020/a", "manifestation", SUDOC.isbn, isbn)
mapper.copy("022/a", "manifestation", SUDOC.issn)
mapper.copy("041/h", "work", SUDOC.originalLanguage, language)
mapper.copy("082/a", "work", SUDOC.deweyNumber, dewey)
mapper.copy("130|240/a", "work", SUDOC.uniformTitle, punctuated)
mapper.copy("245/a", "manifestation", SUDOC.title, punctuated)
mapper.copy("245/b", "manifestation", SUDOC.subtitle, punctuated)
mapper.copy("242|246/a", "manifestation", SUDOC.otherTitle, punctuated)
mapper.copy("260|264/a", "manifestation", SUDOC.publicationPlace, place)
mapper.copy("502/c", "work", SUDOC.thesisInstitution, punctuated)
mapper.copy("260|264/b", "manifestation", SUDOC.publisherName, publisher)
mapper.copy("440|490|830/a", "manifestation", SUDOC.seriesTitle, punctuated)
mapper.copy("760/t", "manifestation", SUDOC.seriesTitle, punctuated)
mapper.copy("653/a", "work", SUDOC.keyword, punctuated)
mapper.copy("655/a", "work", SUDOC.formHeading, punctuated)
mapper.copy("765/t", "work", SUDOC.originalTitle, punctuated)
mapper.copy("773/t", "manifestation", SUDOC.hostTitle, punctuated)
mapper.copy("773/x", "manifestation", SUDOC.hostIssn)


@mapper.template(".")
def publication_year(root: Node, record: Context) -> Triples:
    """The coded year of 008, else the one transcribed in 260 or 264."""
    coded = re.match(r"(?:.{6}|\s?)[a-z|](\d[\du ]{3})", root.value("008"))
    written = [coded[1].replace(" ", "u")] if coded else []
    written += [date for field in root.all("260", "264") for date in field.values("c")]
    yield from record.published(*map(year, written))


@mapper.template(".")
def language_of_text(root: Node, record: Context) -> Triples:
    """008 has it at 35, or just before its last two codes if spaces were collapsed."""
    fixed = root.value("008")
    collapsed = re.search(r"[ |\d]([a-z]{3}) ?[a-z|]?\s*$", fixed)
    codes = [fixed[35:38] if len(fixed) >= 38 else collapsed[1] if collapsed else ""]
    for value in codes + [code for field in root.all("041") for code in field.values("a", "d")]:
        for found in languages(value):
            yield record.expression, CRM.P72_has_language, found


@mapper.template("050|060|080|084")
def classification(field: Node, record: Context) -> Triples:
    scheme = {"050": "lcc", "060": "nlm", "080": "udc"}.get(field.name) or field.value("2")
    for number in field.values("a"):
        yield record.work, SUDOC.classNumber, class_number(scheme, number)


@mapper.template("502")
def thesis(field: Node, record: Context) -> Triples:
    yield record.work, SUDOC.thesisNote, text(" : ".join(field.values("a", "b", "c", "d")))


@mapper.template("600|610|611|630|650|651")
def subject(field: Node, record: Context) -> Triples:
    head = ", ".join(value.rstrip(" ,.") for value in field.values("a", "b", "t"))
    yield record.work, SUDOC.subjectHeading, punctuated(" -- ".join([head, *field.values("x", "z", "y")]))
    yield record.work, CRM.P129_is_about, record.authority(chosen_link(field.values("0")))


def _roles(field: Node) -> list[str]:
    """Relator codes, else relator terms. Some national formats keep shorter codes of their own in $4."""
    return [code for code in field.values("4") if len(code.strip()) > 2] or field.values("e")


@mapper.template(".")
def authors(root: Node, record: Context) -> Triples:
    for field in [*root.all("100", "700"), *unpaired_names(root)]:
        if is_family(field):
            record.next("mention")  # it keeps its place among the fields 100 and 700
        else:
            yield from person(root, field, record)


def person(root: Node, field: Node, record: Context, heading_field: str = "") -> Triples:
    """With $t the field names another work: the person did not make this one, and $0 identifies that work."""
    if not field.value("a").strip():
        record.warn("no $a, so the name is incomplete", field)
    names_a_work = field.first("t") is not None
    is_contained = field.get("ind2") == "2" or field.name == "800"
    is_author = field.name != "600" and (is_contained or not names_a_work)
    yield from record.mention(
        *marc21_heading(field),
        parallels=map(marc21_heading, other_scripts(root, field)),
        roles=_roles(field) or (["aut"] if is_author else []),
        link="" if names_a_work else record.links(field, "0"),
        life=dates(field.value("d")),
        heading_field=heading_field,
    )
    for affiliation in () if heading_field else field.values("u"):
        yield from record.affiliation(affiliation)


@mapper.template("110|111|710|711")
def corporate_body(field: Node, record: Context) -> Triples:
    name = ". ".join(value.rstrip(" ,.") for value in field.values("a", "b"))
    yield from record.corporate_body(name, _roles(field), chosen_link(field.values("0")))


@mapper.template(".")
def headings(root: Node, record: Context) -> Triples:
    yield from issuance(root, record)
    for field in heading_fields(root, "marc21_bibliographic"):
        if _names_a_person(field):
            yield from person(root, field, record, field.name)
        else:
            kind, codes = MARC21_NAMES.get(field.name[1:], MARC21_NAMES["10"])
            link = "" if field.first("t") else record.links(field, "0")
            yield from record.heading(body_name(field, codes), field.name, kind, roles=_roles(field), link=link)
            yield from jurisdiction(field, "ind1", record) if field.name[1:] == "10" else ()


def _names_a_person(field: Node) -> bool:
    """The first indicator of 720 is 1 for a person and 2 for any other name. It is often blank."""
    if field.name == "720":
        return field.get("ind1") == "1" or (field.get("ind1") != "2" and not looks_corporate(field.value("a")))
    return field.name[1:] == "00" and not is_family(field)


@mapper.template("880")
def title_in_another_script(field: Node, record: Context) -> Triples:
    if field.value("6").startswith("245"):
        yield record.manifestation, SUDOC.otherTitle, punctuated(field.value("a"))


mapper.include("works/marc21")
