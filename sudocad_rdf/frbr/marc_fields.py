"""MARC fields as plain tuples, which are small and compare fast, and the dictionary that says what each one means."""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.tables import table_rows
from sudocad_rdf.resources import ONTOLOGY

# Tag, text, indicators and subfields. The leader and control fields have no indicators; data fields have no text.
Field = tuple[str, str, tuple[str, ...], tuple[tuple[str, str], ...]]


class Meaning(NamedTuple):
    """The kind of entity that a field describes, its FRBR-ML element, and the name of each subfield by code."""

    entity: str
    element: str
    subfields: Mapping[str, str]


MAIN_ENTRIES = {"marc21_bibliographic": ("100", "110", "111"), "unimarc_bibliographic": ("700", "701", "710", "711")}
UNKNOWN = Meaning("manifestation", "otherField", {})


def fields_of(record: Node) -> list[Field]:
    return [
        (field.name, "", _indicators(field), tuple([(subfield.name, subfield.text) for subfield in field.children]))
        if field.children or field.attributes
        else (field.name, field.text, (), ())
        for field in record.children
    ]


def _indicators(field: Node) -> tuple[str, str]:
    return field.get("ind1") or " ", field.get("ind2") or " "


def record_of(fields: Iterable[Field], type: str = "") -> Node:
    children = [
        Node(tag, "", [Node(*subfield) for subfield in subfields], {"ind1": indicators[0], "ind2": indicators[1]})
        if indicators
        else Node(tag, text)
        for tag, text, indicators, subfields in fields
    ]
    return Node("record", "", children, {"type": type} if type else None)


@cache
def dictionary() -> dict[tuple[str, str], Meaning]:
    rows = table_rows(ONTOLOGY / "frbr-ml-dictionary.csv", ("format", "tags", "entity", "element", "subfields"))
    return {
        (f"{family}_bibliographic", tag): Meaning(entity, element, {pair[0]: pair[2:] for pair in subfields.split()})
        for _, (family, tags, entity, element, subfields) in rows
        for tag in tags.split()
    }


@lru_cache(maxsize=10_000)
def meaning(format: str, tag: str) -> Meaning:
    patterns = (tag, tag[:2] + "X", tag[:1] + "XX") if tag.isdigit() else (tag,)
    return next((found for pattern in patterns if (found := dictionary().get((format, pattern)))), UNKNOWN)
