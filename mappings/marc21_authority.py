"""MARC 21 authority records: persons, bodies, families, and the subject headings that carry domains."""

import re

from pyoxigraph import Literal

from sudocad_rdf.formats.read.headings import is_family
from sudocad_rdf.formats.read.links import chosen_link
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.mapping import CRM, FRBROO, RDF, RDFS, SUDOC, Context, Mapper, Node, Triples, language
from sudocad_rdf.mapping.bodies import MARC21_NAMES, body, body_name, place_names, related_body
from sudocad_rdf.mapping.persons import gnd_life, marc21_heading, marc21_life
from sudocad_rdf.mapping.succession import cancelled, retired, spelling
from sudocad_rdf.mapping.terms import punctuated
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.years import coded_year, dates

mapper = Mapper("authority")

mapper.copy("100/c", "entity", SUDOC.biographicalNote, punctuated)
mapper.copy("372|374|678/a", "entity", SUDOC.biographicalNote)
mapper.copy("373/a", "entity", SUDOC.affiliation, punctuated)
mapper.copy("678/b", "entity", SUDOC.biographicalNote)
mapper.copy("672|692/a", "entity", SUDOC.sourceNote, punctuated)
mapper.copy("377/a", "entity", SUDOC.languageOfExpression, language)
mapper.copy("670/a", "entity", SUDOC.sourceNote, punctuated)

OTHER_HEADINGS = {
    "100": SUDOC.Subject,  # a name with a subdivision
    "110": SUDOC.Subject,
    "111": SUDOC.Subject,
    "130": FRBROO.F1_Work,
    "148": SUDOC.Subject,
    "150": SUDOC.Subject,
    "151": SUDOC.Subject,
    "155": SUDOC.Subject,
}
# By leader/05. A replaced record is a deleted one that has a successor.
STATUSES = {"d": "deleted", "x": "deleted", "s": "split", "o": "obsolete"}
ANNOUNCEMENTS = {"aufspaltung": "split", "umlenkung": "deleted", "loeschung": "deleted", "loschung": "deleted"}
# 008/32, which is also found by its neighbours where runs of spaces were collapsed.
_UNDIFFERENTIATED = re.compile(r"^.{32}b|^(?!.{38}).{18,}[abn|] [ab|]b[a-dn|](?: |$)")
# By the first letter of $w, or by a word of $i or $4, where the GND has codes of its own.
RELATIONS = {
    SUDOC.earlierBody: ("a", r"predecessor|preceding|vorg|component of merger"),
    SUDOC.laterBody: ("b", r"successor|succeeding|nach|product of"),
    SUDOC.parentBody: ("t", r"superior|adue"),
}


def _is_a_name(field: Node) -> bool:
    return not any(field.all("t", "k", "v", "x", "y", "z"))


def _is_person(field: Node) -> bool:
    return field.get("ind1") != "3" and _is_a_name(field)


@mapper.template(".")
def entity(root: Node, record: Context) -> Triples:
    field = next(root.all(*OTHER_HEADINGS), None)
    is_reference = len(root.value("008")) == 40 and root.value("008")[9] in "bc"
    if not field:
        return
    if field.name == "100" and _is_person(field) and not is_reference:
        if not field.value("a").strip():
            record.warn("no $a, so the name is incomplete", field)
        others = [other for other in root.all("400", "700", "880") if _is_person(other)]
        names = [other for other in others if other.name != "880" or other.value("6")[:3] in ("100", "400", "700")]
        life = marc21_life(root.all("046"), field).filled(gnd_life(root))
        yield from record.person([marc21_heading(field)], map(marc21_heading, names), life)
        if _UNDIFFERENTIATED.search(root.value("008")):
            yield record.entity, SUDOC.undifferentiated, Literal(True)
    elif field.name in ("100", "110", "111") and _is_a_name(field) and not is_reference:
        yield from _body(root, field, record)
    else:
        yield record.entity, RDF.type, FRBROO.F1_Work if field.first("t") else OTHER_HEADINGS[field.name]
        parts = [value.rstrip(" ,.") for value in field.values("a", "b", "t", "x", "z", "y")]
        yield record.entity, RDFS.label, punctuated(" -- ".join(parts))
        if field.name == "151" and _is_a_name(field) and not is_reference:
            yield from place_names(record, root.all("451"))


def _body(root: Node, field: Node, record: Context) -> Triples:
    def names(*hundreds: str) -> list[tuple[Node, str]]:
        """A family's other names are those of families. A body and a meeting may refer to each other."""
        tags = [hundred + tag for hundred in hundreds for tag in (["00"] if is_family(field) else ["10", "11"])]
        found = [other for other in root.all(*tags) if _is_a_name(other) and is_family(other) == is_family(field)]
        return [(other, body_name(other, MARC21_NAMES[other.name[1:]][1])) for other in found]

    kind, codes = MARC21_NAMES[field.name[1:]]
    scripts = [body_name(other, codes) for other in root.all("880") if other.value("6")[:1] in ("1", "4")]
    coded = root.first("046") or Node("046")
    span = coded_year(coded.value("q") or coded.value("s")), coded_year(coded.value("r") or coded.value("t"))
    for dated in root.all("548"):  # The GND dates a body's existence, or a meeting.
        if {"datb", "datv"}.intersection(dated.values("4")) and not any(span):
            span = dates(dated.value("a"))[:2]
    yield from body(record, kind, [body_name(field, codes)], [name for _, name in names("4", "7")] + scripts, span)
    for other, name in names("5"):
        words = " ".join(other.values("i", "4")).lower()
        found = (to for to, (code, said) in RELATIONS.items() if other.value("w")[:1] == code or re.search(said, words))
        yield from related_body(record, next(found, None), name, chosen_link(other.values("0")))
    for other in root.all("370", "551"):
        for place in other.values("c", "e", "f") if other.name == "370" else other.values("a"):
            yield record.entity, SUDOC.associatedPlace, punctuated(place)
    for other in root.all("500"):
        yield record.entity, SUDOC.associatedPerson, None if is_family(other) else punctuated(other.value("a"))


@mapper.template(".")
def end_of_life(root: Node, record: Context) -> Triples:
    """682 $0 names each successor. The GND announces a change there in words, while the status is still `c`."""
    notes = list(root.all("682"))
    words = [fold(text) for note in notes for text in note.values("i")]
    announced = [fate for start, fate in ANNOUNCEMENTS.items() if any(text.startswith(start) for text in words)]
    if fate := next(iter(announced), STATUSES.get(leader(root)[5])):
        fate = "split" if leader(root)[5] == "s" else fate
        yield from retired(record, fate, (number for note in notes for number in note.values("0")))


@mapper.template("010")
def control_number(field: Node, record: Context) -> Triples:
    """Links give the Library of Congress's number without its padding. $z holds cancelled and invalid ones."""
    for number in filter(str.strip, field.values("a")):
        yield from spelling(record, f"(DLC){number}")
    for number in filter(str.strip, field.values("z")):
        yield from cancelled(record, f"(DLC){number}")


@mapper.template("024|035")
def identifier(field: Node, record: Context) -> Triples:
    for value in field.values("a", "0", "1"):
        yield from record.identifier(value, field.value("2"), field)


@mapper.template("700|710|711")
def heading_in_another_file(field: Node, record: Context) -> Triples:
    for value in field.values("0", "1") if _is_a_name(field) else ():
        yield from record.identifier(value, field=field)


@mapper.template("035")
def merged_record(field: Node, record: Context) -> Triples:
    """$z is a cancelled number. The GND's links use its number in $a, and not the 001."""
    for number in field.values("z"):
        yield from cancelled(record, number)
    for number in field.values("a"):
        yield from spelling(record, number if number.startswith("(DE-588)") else "")


@mapper.template(".")
def professions_and_employers(root: Node, record: Context) -> Triples:
    """The GND gives a person's professions and institutions as related headings, whose $4 is a code or a term's IRI."""
    for field in root.all("510", "550") if root.first("100") else ():
        if field.name == "510" and {"rela", "obpa", "them"}.intersection(field.values("4")):
            continue  # The person is only related to this body, or wrote about it.
        kind = SUDOC.affiliation if field.name == "510" else SUDOC.biographicalNote
        yield record.entity, kind, punctuated(". ".join(value.rstrip(". ") for value in field.values("a", "b")))


@mapper.template("083/a")
def domain(number: Node, record: Context) -> Triples:
    if division := re.match(r"\s*(\d\d)\d", number.text):
        yield record.entity, SUDOC.domain, Literal(f"{division[1]}0")


@mapper.template("550|551|555")
def broader_term(field: Node, record: Context) -> Triples:
    if field.value("w").startswith("g"):
        yield record.entity, CRM.P127_has_broader_term, record.authority(chosen_link(field.values("0")))
