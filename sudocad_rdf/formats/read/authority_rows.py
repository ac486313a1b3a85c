"""A list of authorities may give one person several rows, one for each post or publication. They make one record."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read.name_lists import parse_row

_FURTHER, _IS_TAKEN = "further_rows", "identifier_is_taken"


def row_identifier(row: Node) -> str:
    """The identifier that a row gives its authority, or an empty string."""
    return row.text_at("id") or row.text_at("staff") or row.text_at("authority")


def with_rows_joined(records: Iterable[RawRecord]) -> Iterator[RawRecord]:
    """The records, with the rows of a list that have one identifier and one name held by the first of them."""
    for (_, is_list), group in groupby(records, lambda raw: (raw.file, raw.syntax == "row")):
        yield from (_joined if is_list else iter)(group)


def _joined(rows: Iterable[RawRecord]) -> Iterator[RawRecord]:
    known: dict[str, tuple[list[str], list[RawRecord]]] = {}
    for raw in rows:
        try:
            row = parse_row(raw, lambda _: None)
        except RecordError:
            row = Node("row")  # The fault is reported when the row is mapped.
        name = [part.strip().casefold() for part in row.values("name", "family", "given") or row.values("institution")]
        if not (identifier := row_identifier(row)):
            yield raw
        elif (first := known.setdefault(identifier, (name, [])))[0] == name:
            first[1].append(raw)
        else:
            yield _with(raw, _IS_TAKEN, True)
    for _, (raw, *others) in known.values():
        yield _with(raw, _FURTHER, [json.loads(other.data) for other in others]) if others else raw


def _with(raw: RawRecord, key: str, value: object) -> RawRecord:
    return replace(raw, data=json.dumps(json.loads(raw.data) | {key: value}).encode())


def parse_rows(raw: RawRecord, warn: Warn) -> Node:
    """The cells of a record's first row, and those of its further rows that say something new."""
    row, data = parse_row(raw, warn), json.loads(raw.data)
    if _IS_TAKEN in data:
        raise RecordError(f"{raw.place}: an earlier row gives the identifier {row_identifier(row)} to another name")
    further = (replace(raw, data=json.dumps(each).encode()) for each in data.get(_FURTHER, ()))
    cells = [*row.children, *(cell for each in further for cell in parse_row(each, warn).children)]
    return replace(row, children=list({(cell.name, cell.text.strip()): cell for cell in cells}.values()))
