"""Lists of names in CSV or Excel, as people save them. A row is a record."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from sudocad_rdf.errors import InputError, RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.columns import header_scores, names_persons, roles
from sudocad_rdf.formats.read.double_encoding import repair
from sudocad_rdf.formats.read.encodings import decode, is_utf8, text_encoding
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.framing import lines_of
from sudocad_rdf.formats.read.layout import Layout, PlacedRecord, RowRecord, Table, WorkbookFile
from sudocad_rdf.formats.read.workbooks import sheets
from sudocad_rdf.text.additions import is_addition
from sudocad_rdf.text.given_names import is_whole_name
from sudocad_rdf.text.identifiers import SCHEMES
from sudocad_rdf.text.normalise import unescaped
from sudocad_rdf.text.placeholders import without_others

ONE_COLUMN = "\x1f"  # as a delimiter, it leaves "Berger, Pierre" whole
_DELIMITERS = (ONE_COLUMN, ";", "\t", ",", "|")
_CODE_PAGES = ("cp1252", "mac-roman", "cp850", "cp1250", "cp1251")
_ROWS_BEFORE_HEADER = 50
_BETWEEN_PEOPLE = re.compile(r"[;|\n]|\s(?:/|&|and|et)\s")
_ENDS_IN_INITIALS = re.compile(r"\.$|[a-z] [A-Z]{1,3}$")
_CODE = re.compile(r"[{}]|</|\w ?[=:] |://|^[-*#/]|^[\W\d]*$")
_JSON_MEMBER = re.compile(r'\{\s*"|:\s*[\[{"]')
_SENTENCE = re.compile(r"(?:\b[a-z]\w{0,30}+ ){5}")
_FEW_ROWS = 3
_IDREF = re.compile("(?i)idref|ppn")
_OF_ONE_PERSON = {*SCHEMES, "staff", "hired"} - {"ror"}
_MISSING = {"n/a", "#n/a", "na", "null", "nan", "none", "-", "--", "?"}


def scan_csv(source: Source, forced_encoding: str | None, warn: Warn) -> Iterator[PlacedRecord]:
    sample = source.start if len(source.start) < 65_536 else source.start[:65_536].rpartition(b"\n")[0]
    sample = sample or source.start[:65_536]
    doubts: list[str] = []  # They are not worth a warning if the file turns out not to be a list.
    known = "utf-8" if source.transcoded_from else forced_encoding
    encoding = known or text_encoding(sample, _CODE_PAGES, source.name, doubts.append)
    start = decode(sample, encoding)
    delimiter = max(_DELIMITERS, key=lambda delimiter: _sniff(start, delimiter))
    if not _sniff(start, delimiter):
        return
    for doubt in doubts:
        warn(doubt)
    line_end = "\r\n" if "\r\n" in start else "\n"
    mark = "\ufeff" if start.startswith("\ufeff") else ""
    encoding_out = source.transcoded_from or encoding
    rows = _csv_rows(source, encoding, delimiter, warn)
    yield from _records(source.name, rows, Table(delimiter, line_end, encoding_out, mark))


def _sniff(start: str, delimiter: str) -> int:
    rows = csv.reader(io.StringIO(start.removeprefix("\ufeff"), newline=None), delimiter=delimiter)
    try:
        return max(header_scores(islice(rows, _ROWS_BEFORE_HEADER)), default=0)
    except csv.Error:
        return 0


def _csv_rows(source: Source, encoding: str, delimiter: str, warn: Warn) -> Iterator[list[str]]:
    at_end = False

    def lines() -> Iterator[str]:
        nonlocal at_end
        for number, line in enumerate(lines_of(source), 1):
            data = line.encode("latin-1")
            if len(data) == limits.RECORD_BYTES:
                raise InputError(f"{source.name}, line {number}: {limits.RECORD_TOO_LARGE}")
            if encoding == "utf-8" and not is_utf8(data):
                warn(f"{source.name}, line {number}: bytes that are not UTF-8 are read as cp1252")
            yield decode(data, encoding).removeprefix("\ufeff").replace("\x1a", "")
        at_end = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    first_line = 1
    try:
        for row in reader:
            if at_end:  # the reader gives a row after the last line only if a quoted cell is still open
                raise InputError(f"{source.name}, line {first_line}: a quotation mark is never closed")
            yield row
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source.name}, line {first_line}: malformed CSV ({error})") from error


def scan_workbook(source: Source) -> Iterator[PlacedRecord]:
    """The rows of every visible sheet that has a column of names."""
    source.stream.seek(0)
    file, number = WorkbookFile(source.stream.read()), 0
    for title, rows in sheets(file, source.name):
        for record in _records(source.name, rows, Table(sheet=title, workbook=file), number):
            number = record.number
            yield record


def _records(file: str, rows: Iterator[list[str]], table: Table, number: int = 0) -> Iterator[PlacedRecord]:
    rows = _within_limits(file, rows)
    top = list(islice(rows, _ROWS_BEFORE_HEADER))
    scores = header_scores(top)
    best = max(scores, default=0)
    if not best:
        return
    rank = scores.index(best)
    filled = next((later for later in range(rank + 1, len(top)) if any(top[later])), rank)
    if best == 1 and scores[filled]:
        rank = filled  # the first was a title, such as "Auteurs"
    header = top[rank]
    is_code = any(map(_JSON_MEMBER.search, header))
    if not table.sheet and (is_code or (scores[rank] == 1 and not _looks_like_a_list(header, top[rank + 1 :]))):
        return
    layout = Layout(table=table._replace(above=tuple(map(tuple, top[:rank]))))
    for line, cells in enumerate(chain(top[rank + 1 :], rows), rank + 2):
        if "".join(cells).strip() and cells != header:
            number += 1
            data = json.dumps({"header": header, "cells": cells}, ensure_ascii=False).encode()
            yield RowRecord("row", data, file, number, layout, line=line)


def _looks_like_a_list(header: list[str], rows: list[list[str]]) -> bool:
    """Whether names stand under the one heading that is known. Any text or code may have a line that says `name`."""
    column = next(rank for rank, role in enumerate(roles(header)) if role)
    cells = [row[column].strip() for row in rows if len(row) > column and row[column].strip()]
    is_of_persons = names_persons(roles(header))
    odd = sum(bool(_CODE.search(cell) or (is_of_persons and _SENTENCE.search(cell))) for cell in cells)
    is_plain_heading = not re.search(r"[{}<>=#:]", header[column])
    return 2 * odd <= len(cells) or (odd < _FEW_ROWS and is_plain_heading)


def _within_limits(file: str, rows: Iterator[list[str]]) -> Iterator[list[str]]:
    last_filled = 0
    for number, row in enumerate(rows, 1):
        if len(row) > limits.COLUMNS:
            raise InputError(f"{file}, row {number}: over the limit of {limits.COLUMNS:,} columns")
        if row and any(row):
            last_filled = number
        elif number - last_filled > limits.ROWS:
            raise InputError(f"{file}: over the limit of {limits.ROWS:,} empty rows together")
        yield row


def read_row(raw: RawRecord) -> tuple[list[str], list[str]]:
    """A row's headings and its cells."""
    row = json.loads(raw.data)
    return row["header"], row["cells"]


def parse_row(raw: RawRecord, warn: Warn) -> Node:
    header, cells = read_row(raw)
    if "".join(cells[len(header) :]).strip() and not _is_sheet(raw):
        raise RecordError(f"{raw.place}: {len(cells)} cells under {len(header)} headings; is a delimiter unquoted?")
    values = []
    for heading, role, cell in zip(header, roles(header), cells, strict=False):
        text = repair(cell)
        if text != cell:
            warn(f"{raw.place}, field {role or 'unused'}: text was encoded twice; repaired")
        # Na and Null are family names, so only other columns have placeholders.
        if role and text.strip() and (role in ("name", "family", "given") or not is_blank(text)):
            values.append((role, _with_zeros(text) if role.endswith("authority") and _IDREF.search(heading) else text))
    named = dict(values)
    if not names_persons(named) and (names_persons(roles(header)) or "institution" not in named):
        raise RecordError(f"{raw.place}: the row has no name")
    values = [
        (role, each) for role, text in values for each in (_institutions(text) if role == "institution" else [text])
    ]
    first, *others = _authors(named.get("name", ","))
    children = [Node(role, first if role == "name" else text) for role, text in values if role != "coauthor"]
    if others and (unowned := [child for child in children if child.name in _OF_ONE_PERSON]):
        columns = ", ".join(dict.fromkeys(child.name for child in unowned))
        warn(f"{raw.place}: several names share a cell, so it is not known whose these are: {columns}; ignored")
        children = [child for child in children if child.name not in _OF_ONE_PERSON]
    others += _people((text for role, text in values if role == "coauthor"), is_inverted="," in first)
    return Node("row", "", children + [Node("coauthor", name) for name in others], {"columns": "|".join(roles(header))})


def _authors(cell: str) -> list[str]:
    """The names in a cell, where reference managers put all the authors. A text that may be one name is not split."""
    cell = without_others(unescaped(cell))
    pieces = [piece.strip() for piece in _BETWEEN_PEOPLE.split(cell) if piece.strip()]
    if len(pieces) > 1 and all(" " in piece or "," in piece.strip(",") for piece in pieces):
        return pieces
    parts = _between_commas(cell)
    names = [part.partition(",")[0] for part in parts]
    are_names = all(len(words := name.split()) > 1 and words[-1][0].isupper() for name in names)
    are_several = len(names) > 2 or all(map(_ENDS_IN_INITIALS.search, names)) or all(map(is_whole_name, names))
    return parts if parts and are_names and are_several else [cell]


def _between_commas(text: str) -> list[str]:
    """The parts between commas. A suffix, degree or title stays with the name before it."""
    parts: list[str] = []
    for part in filter(None, map(str.strip, text.split(","))):
        parts += [f"{parts.pop()}, {part}" if parts and is_addition(part) else part]
    return parts


def _institutions(cell: str) -> list[str]:
    """The institutions in a cell. A semicolon in brackets separates qualifiers, so it does not split a name."""
    return [name.strip() for name in re.split(r"\||;(?![^()]{0,500}+\))", cell) if name.strip()]


def is_blank(cell: str) -> bool:
    return not cell.strip() or cell.strip().lower() in _MISSING


def _with_zeros(ppn: str) -> str:
    """The PPN with the leading zeros that a spreadsheet drops when it takes it for a number."""
    return ppn.strip().zfill(9) if ppn.strip().isdecimal() else ppn


def _is_sheet(raw: RawRecord) -> bool:
    return not isinstance(raw, PlacedRecord) or not raw.layout.table or bool(raw.layout.table.sheet)


def _people(cells: Iterable[str], is_inverted: bool) -> Iterator[str]:
    """The names in cells of co-authors. A comma inverts a name (`Berger, Pierre`) unless it is between whole names."""
    for piece in chain.from_iterable(map(_BETWEEN_PEOPLE.split, map(unescaped, cells))):
        parts = _between_commas(piece)
        if all(" " in part for part in parts) and (len(parts) > 2 or not is_inverted):
            yield from parts
        elif len(parts) > 2 and len(parts) % 2 == 0:
            yield from (f"{family}, {given}" for family, given in zip(parts[::2], parts[1::2], strict=True))
        elif parts:
            yield piece.strip()
