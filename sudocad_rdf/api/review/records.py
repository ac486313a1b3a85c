"""What there is to show of a record beside its entry: its domains, its fields, and the whole of a list's row."""

import sqlite3
from collections.abc import Iterable

from sudocad_rdf.catalogue import lookup, search
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, ReadOptions
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.name_lists import read_row
from sudocad_rdf.text.normalise import clean, fold

Fields = list[tuple[str, str]]


def domains_of(db: sqlite3.Connection, document: Document) -> list[str]:
    subjects = map(Authority.decode, lookup.subjects(db, document.headings).values())
    return list(dict.fromkeys([*document.domains, *(code for subject in subjects for code in subject.domains)]))


def cells(db: sqlite3.Connection, rows: Iterable[int]) -> dict[int, Fields]:
    """For those of the records that are rows of a list, each cell that is filled, under its column's heading."""
    found = {}
    for row in search.list_rows(db, rows):
        header, values = read_row(lookup.original(db, row))
        found[row] = [(clean(name), clean(cell)) for name, cell in zip(header, values, strict=False) if cell.strip()]
    return found


def caption(document: Document, row: Fields) -> str:
    """What tells a record from its namesake's: its title, or else the cells of its row that are not the name."""
    named = {word for mention in document.mentions for word in fold(mention.name).split()}
    return document.title or " · ".join(cell for _, cell in row if not named.issuperset(fold(cell).split()))


def captions(db: sqlite3.Connection, rows: Iterable[int]) -> dict[int, str]:
    """What the queue shows beside a name: the caption of a list's row, or else the record's identifier."""
    found = lookup.decoded_documents(db, rows)
    listed = cells(db, found)
    return {row: caption(each, listed[row]) if row in listed else each.identifier for row, each in found.items()}


def original_fields(db: sqlite3.Connection, row: int) -> Fields:
    """The record as it was given, one line a field."""
    try:
        root = parse(lookup.original(db, row), ReadOptions(), lambda _: None).root
    except RecordError:  # The record needs the options that it was loaded with.
        return []
    return [(field.name, _line(field)) for field in root.children]


def _line(field: Node) -> str:
    indicators = (field.get("ind1") + field.get("ind2")).replace(" ", "#")
    return " ".join(filter(None, [indicators, field.text, *(f"${sub.name} {_line(sub)}" for sub in field.children)]))
