"""The CSV of DSpace's batch metadata editing. A row is an item, and its record is the header and the row, as written.

In its tree, each value is a child named after its field, such as `dc.title`, without the language.
"""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace

from sudocad_rdf.errors import InputError, RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.framing import BLANKS, BOM, Piece, decoded, lines_of, placed
from sudocad_rdf.formats.read.layout import PlacedRecord

BETWEEN_VALUES = "||"
_HEADER = re.compile(
    r"""(?:[^\r\n]*?[,;\t])?[ "]*(?:dc|dcterms)\.(?:contributor|creator)(?:\.\w+)?(?:\[[^\]\r\n]*\])?"""
    r"""[ "]*(?:[,;\t\r\n]|$)""",
    re.IGNORECASE,
)
_LINES_ABOVE = 30
_VALUE = re.compile(r"(.*?)::(.*?)(?:::(-?\d+))?", re.DOTALL)


def is_dspace(start: bytes) -> bool:
    lines = start[:65_536].decode("latin-1").removeprefix(BOM).splitlines()
    return any(map(_HEADER.match, lines[:_LINES_ABOVE]))


def delimiter_of(text: str) -> str:
    """The delimiter of a text that opens with the header."""
    return max(",;\t", key=re.split("[\r\n]", text, maxsplit=1)[0].count)


def header_of(data: bytes) -> bytes:
    """The header with which a record opens, and the end of its line."""
    return data.splitlines(keepends=True)[0]


def cell_pattern(delimiter: str) -> str:
    """A pattern for one cell as it is written. Only a quotation mark that opens the cell quotes it."""
    return rf'(?: *+"(?:[^"]++|"")*+"|(?! *"))[^{delimiter}\r\n]*+'


def scan_dspace(source: Source) -> Iterator[PlacedRecord]:
    lines, above = lines_of(source), ""
    for line in lines:
        if _HEADER.match(header := line.removeprefix(BOM)):
            copied = header.encode("latin-1")
            for raw in placed(source, "dspace", _rows(source.name, lines, above + line, header)):
                yield replace(raw, data=copied + raw.data)
            return
        above += line


def _rows(file: str, lines: Iterator[str], gap: str, header: str) -> Iterator[Piece]:
    delimiter = delimiter_of(header)
    cell = cell_pattern(delimiter)
    # A line that continues a quoted cell is tried as if it opened one.
    is_closed = re.compile(rf"{cell}(?:{delimiter}{cell})*+[\r\n]*+").fullmatch
    held: list[str] = []
    size = 0
    for line in lines:
        is_whole = is_closed('"' + line if held else line)
        held.append(line)
        if (size := size + len(line)) >= limits.RECORD_BYTES:
            raise InputError(f"{file}: a row is {limits.RECORD_TOO_LARGE}; is a quotation mark never closed?")
        if is_whole:
            text, held, size = "".join(held), [], 0
            row = text.rstrip("\r\n\x1a")
            if row.strip(BLANKS + delimiter + '"') and row.removeprefix(BOM) != header.rstrip("\r\n"):
                yield gap, row
                gap = text[len(row) :]
            else:
                gap += text
    if held:
        raise InputError(f"{file}: a quotation mark is never closed in the row that starts with {held[0][:40]!r}")
    yield gap, ""


def parse_dspace(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    text = decoded(raw, encoding, warn)
    csv.field_size_limit(max(csv.field_size_limit(), limits.RECORD_BYTES))  # A cell may hold thousands of authors.
    try:
        header, cells = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter_of(text), skipinitialspace=True)
    except (csv.Error, ValueError) as error:
        raise RecordError(f"{raw.place}: malformed CSV ({error})") from error
    if "".join(cells[len(header) :]).strip():
        raise RecordError(f"{raw.place}: {len(cells)} cells under {len(header)} headings; is a delimiter unquoted?")
    values = []
    for column, (heading, cell) in enumerate(zip(header, cells, strict=False)):
        field = heading.partition("[")[0].strip().lower()
        for rank, value in enumerate(cell.split(BETWEEN_VALUES)):
            attributes = {"column": str(column), "rank": str(rank)}
            if keyed := _VALUE.fullmatch(value.strip()) if "title" not in field else None:
                value = keyed[1]
                attributes |= {"authority": keyed[2].strip(), "confidence": keyed[3] or ""}
            if value.strip():
                values.append(Node(field, value.strip(), (), attributes))
    if not any("." in value.name for value in values):
        raise RecordError(f"{raw.place}: the row has no metadata")
    return Node("item", "", values)
