"""UNIMARC authority records: persons, bodies, families, and the subject headings that carry domains."""

from pyoxigraph import Literal

from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.mapping import CRM, FRBROO, RDF, RDFS, SUDOC, Context, Mapper, Node, Triples, language
from sudocad_rdf.mapping.bodies import UNIMARC_BODY, UNIMARC_FAMILY, body, body_name, place_names, related_body
from sudocad_rdf.mapping.persons import unimarc_heading, unimarc_life
from sudocad_rdf.mapping.succession import cancelled, retired
from sudocad_rdf.mapping.terms import domain, heading
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.years import coded_year

mapper = Mapper("authority")

mapper.copy("101/a", "entity", SUDOC.languageOfExpression, language)
mapper.copy("200/c", "entity", SUDOC.biographicalNote)
mapper.copy("300|340/a", "entity", SUDOC.biographicalNote)
mapper.copy("686/a", "entity", SUDOC.domain, domain)
mapper.copy("810/a", "entity", SUDOC.sourceNote, heading)
mapper.copy("835/b", "entity", SUDOC.replacementHeading)
mapper.copy("836/b", "entity", SUDOC.replacedHeading)

OTHER_HEADINGS = {
    "200": SUDOC.Subject,
    "210": SUDOC.Subject,
    "215": SUDOC.Subject,
    "216": SUDOC.Subject,
    "220": SUDOC.Subject,
    "230": FRBROO.F1_Work,
    "235": FRBROO.F1_Work,
    "240": FRBROO.F1_Work,
    "245": FRBROO.F1_Work,
    "250": SUDOC.Subject,
    "260": SUDOC.Subject,
    "280": SUDOC.Subject,
}
RELATIONS = {"a": SUDOC.earlierBody, "b": SUDOC.laterBody}  # by the first letter of $5
PHRASES = {"avant": "a", "anterieurement": "a", "apres": "b", "posterieurement": "b"}  # in $0, where there is no $5


def _is_a_name(field: Node) -> bool:
    """With a title or a subdivision, the heading is that of a work or a subject."""
    return not any(field.all("t", "j", "x", "y", "z"))


@mapper.template(".")
def entity(root: Node, record: Context) -> Triples:
    status, kind = leader(root)[5], leader(root)[6]
    if status == "d":
        # The format names a successor by its heading. Some systems add its number, in $3 or $9.
        yield from retired(record, "deleted", (number for note in root.all("835") for number in note.values("3", "9")))
    names = [field for field in root.all("200") if _is_a_name(field)]
    is_reference = kind == "y"  # it only points to other headings
    is_work = any(root.all("230", "240", "245"))
    if names and not is_reference and not is_work:
        yield from _person(root, names, record)
    elif (groups := list(filter(_is_a_name, root.all("210", "220")))) and not is_reference and not is_work:
        yield from _body(root, groups, record)
    elif field := next(root.all(*OTHER_HEADINGS), None):
        yield record.entity, RDF.type, FRBROO.F1_Work if field.first("t") else OTHER_HEADINGS[field.name]
        yield record.entity, RDFS.label, heading(" -- ".join(field.values("a", "b", "t", "x", "y", "z")))
        if field.name == "215" and _is_a_name(field) and not is_reference:
            yield from place_names(record, root.all("415"))
    elif status != "d":
        record.warn("an authority with no heading")


def _person(root: Node, names: list[Node], record: Context) -> Triples:
    for field in names:
        if not field.value("a").strip():
            record.warn("no $a, so the name is incomplete", field)
    variants = [unimarc_heading(field) for field in root.all("400", "700") if _is_a_name(field)]
    yield from record.person(list(map(unimarc_heading, names)), variants, unimarc_life(root.first("103"), names))
    if any(field.value("a")[1:2] == "b" for field in root.all("120")):
        yield record.entity, SUDOC.undifferentiated, Literal(True)


def _body(root: Node, fields: list[Node], record: Context) -> Triples:
    is_family = fields[0].name == "220"
    kind = FAMILY if is_family else MEETING if fields[0].get("ind1") == "1" else BODY
    codes, tag = UNIMARC_FAMILY if is_family else UNIMARC_BODY, fields[0].name[1:]
    coded = root.first("103") or Node("103")
    yield from body(
        record,
        kind,
        [body_name(field, codes) for field in fields],
        [body_name(field, codes) for field in root.all(f"4{tag}", f"7{tag}") if _is_a_name(field)],
        (coded_year(coded.value("a").rstrip(" -?")), coded_year(coded.value("b").rstrip(" -?"))),
    )
    for field in root.all(f"5{tag}"):
        code = field.value("5")[:1] or PHRASES.get(fold(field.value("0")).partition(" ")[0], "")
        relation = RELATIONS.get(code) or (SUDOC.parentBody if "xq" in field.value("5") else None)
        yield from related_body(record, relation, body_name(field, codes), field.value("3"))
    for field in root.all("102", "515"):
        for place in field.values("a"):
            yield record.entity, SUDOC.associatedPlace, heading(place)
    for field in root.all("500"):
        yield record.entity, SUDOC.associatedPerson, heading(", ".join(field.values("a", "b")))


@mapper.template(".")
def employers(root: Node, record: Context) -> Triples:
    for field in root.all("510") if root.first("200") else ():
        yield record.entity, SUDOC.affiliation, heading(". ".join(field.values("a", "b", "c")))


@mapper.template("010")
def isni(field: Node, record: Context) -> Triples:
    """$y is an ISNI that was once valid. In IdRef, $2 says where the number was found."""
    for value in field.values("a", "y"):
        yield from record.identifier(value, "isni", field)


@mapper.template("017|033|035")
def identifier(field: Node, record: Context) -> Triples:
    """IdRef names the scheme in $2. A $z beside $a is a former number in that scheme."""
    for value in field.values("a", "z") if field.first("a") else ():
        yield from record.identifier(value, field.value("2") or field.value("C"), field)


@mapper.template("035")
def merged_record(field: Node, record: Context) -> Triples:
    """IdRef marks the PPN of a merged record with $9. Elsewhere a cancelled number is in $z."""
    if field.value("9").strip().lower() == "sudoc":
        yield from record.replaces(field.value("a"))
    elif not field.first("a"):  # beside $a, it is a former number in that other system
        for number in field.values("z"):
            yield from cancelled(record, number)


@mapper.template("836")
def replaced_record(field: Node, record: Context) -> Triples:
    for number in field.values("3", "9"):
        yield from cancelled(record, number)


@mapper.template("515|550|580")
def broader_term(field: Node, record: Context) -> Triples:
    if field.value("5").startswith("g"):
        yield record.entity, CRM.P127_has_broader_term, record.authority(field.value("3"))
