"""The names of bodies, meetings and families, from subfields to one string, and the triples of their authorities.

The string is that of a printed catalogue: `Université de Lille (1896-1971). Faculté des sciences`.
"""

import re
from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING
from sudocad_rdf.formats.read.limits import NAME_CHARACTERS
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.headings import is_latin
from sudocad_rdf.mapping.terms import heading, text
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.text.years import Years
from sudocad_rdf.vocabulary import FRBROO, RDF, RDFS, SUDOC


class Subfields(NamedTuple):
    """The codes of the subfields that hold each part of a name."""

    units: str
    qualifiers: str
    ends: str  # a title or a subdivision, which is no part of the name
    before: str = ""  # an inverted element, such as the initials in `Smith (W. H.)`
    after: str = ""


UNIMARC_BODY = Subfields("ab", "cdef", "tjxyz", "g", "h")
UNIMARC_FAMILY = Subfields("a", "cdf", "tjxyz")
MARC21_BODY = Subfields("ab", "cdgn", "tkvxyz")
MARC21_MEETING = Subfields("abeq", "cdgn", "tkvxyz")
MARC21_FAMILY = Subfields("a", "cdg", "tkvxyz")
MARC21_NAMES = {"00": (FAMILY, MARC21_FAMILY), "10": (BODY, MARC21_BODY), "11": (MEETING, MARC21_MEETING)}

_FINAL_STOP = re.compile(r"(?:(?<=[^\W\d]{4})|(?<=[\d)]))\.$")  # not that of `Inc.`, `N.Y.` or `1994-....`
_OPEN = re.compile(r"\(([^()]*)$")


def name_part(field: Node, ends: str) -> Node:
    """The field up to its first title or subdivision."""
    return Node(field.name, "", list(takewhile(lambda part: part.name not in ends, field.children)), field.attributes)


def body_name(field: Node, codes: Subfields) -> str:
    units: list[list[str]] = []  # each a name, then its qualifiers
    for part in name_part(field, codes.ends).children:
        value = _FINAL_STOP.sub("", clean(part.text).strip(" ,;:"))
        if not value:
            continue
        if part.name in codes.units:
            opened = _OPEN.search(value)  # MARC 21 opens the brackets in one subfield and closes them in another
            units.append([value[: opened.start()].strip(), opened[1]] if opened else [value])
        elif units and part.name in codes.qualifiers:
            units[-1].append(_unbracketed(value))
        elif units and part.name in codes.before:
            units[-1][0] = f"{_unbracketed(value)} {units[-1][0]}"
        elif units and part.name in codes.after:
            units[-1][0] += f" {value}"
    shown = ""
    for name, *qualifiers in units:
        shown += (" " if shown.endswith(".") else ". ") if shown else ""
        shown += f"{name} ({' ; '.join(qualifiers)})" if qualifiers else name
    return found.value[:NAME_CHARACTERS] if (found := heading(shown)) else ""


def _unbracketed(value: str) -> str:
    value = value.removeprefix("(")
    return (value.removesuffix(")") if value.count(")") > value.count("(") else value).strip(" ,;:")


def body(
    record: Context, kind: str, headings: list[str], variants: Iterable[str], span: tuple[Years | None, Years | None]
) -> Triples:
    """An authority's body, meeting or family. Of headings in several scripts, the Latin one is shown."""
    shown = next(filter(is_latin, headings), headings[0])
    classes = {FAMILY: [SUDOC.Family], MEETING: [FRBROO.F11_Corporate_Body, SUDOC.Meeting]}
    for each in classes.get(kind, [FRBROO.F11_Corporate_Body]):
        yield record.entity, RDF.type, each
    yield record.entity, RDFS.label, text(shown)
    for name in (*headings, *variants):
        yield record.entity, SUDOC.variantHeading, text(name) if name != shown else None
    start, end = span
    yield record.entity, SUDOC.startYear, Literal(start.earliest) if start else None
    yield record.entity, SUDOC.endYear, Literal(end.latest) if end else None


def place_names(record: Context, variants: Iterable[Node]) -> Triples:
    """Makes a subject authority a place, which a heading may name as a jurisdiction."""
    yield record.entity, RDF.type, SUDOC.Place
    for field in variants:
        if not any(field.all("j", "v", "x", "y", "z")):
            yield record.entity, SUDOC.variantHeading, heading(field.value("a"))


def jurisdiction(field: Node, indicator: str, record: Context) -> Triples:
    """Marks the heading that was just stated, if its field is coded as the name of a jurisdiction alone."""
    if field.get(indicator) == "1" and not field.first("b"):
        yield record.last_heading, SUDOC.jurisdiction, Literal(True)


def related_body(record: Context, relation: NamedNode | None, name: str, link: str) -> Triples:
    """A see-also reference. Where it has no link, its name is kept, to be looked for among the authorities."""
    other = record.authority(link)
    if relation and (name or other):
        node = record.node(f"related/{record.next('related')}")
        yield record.entity, relation, node
        yield node, RDF.type, SUDOC.Heading
        yield node, RDFS.label, text(name)
        yield node, SUDOC.headingAuthority, other


def issuance(root: Node, record: Context) -> Triples:
    """The year of a serial is only its first, and says little of the bodies that have issued it since."""
    if leader(root)[7] in "sic":
        yield record.manifestation, SUDOC.issuance, Literal("continuing")
