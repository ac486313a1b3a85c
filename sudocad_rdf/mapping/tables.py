"""The tables that users supply, as CSV or Excel: journals' domains, σ, and labels."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.encodings import is_utf8
from sudocad_rdf.formats.read.workbooks import sheets
from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.text.cells import as_written


def table_rows(
    path: Path, columns: tuple[str, ...], optional: tuple[str, ...] = (), *, any_sheet: bool = False
) -> Iterator[tuple[str, list[str]]]:
    """Each row's place, and its values for `columns` and then `optional`.

    Lines that start with `# ` are comments, and so is anything above the header.
    Of a workbook, only the first sheet is read, or with `any_sheet` the first that has the columns.
    """
    lines, start, delimiter, header = _table(path, columns, any_sheet)
    rows = csv.reader(("" if line.startswith("# ") else line for line in lines[start:]), delimiter=delimiter)
    try:
        for cells in rows:
            row = {name: as_written(cell).strip() for name, cell in zip(header, cells, strict=False)}
            if any(row.values()):
                yield (
                    f"{path}, line {start + rows.line_num}",
                    [row.get(name.lower(), "") for name in columns + optional],
                )
    except csv.Error as error:
        raise InputError(f"{path}, line {start + rows.line_num}: {error}") from error


def table_columns(path: Path, columns: tuple[str, ...]) -> list[str]:
    """All the names in the header that has `columns`, in lower case."""
    return _table(path, columns)[3]


def _table(path: Path, columns: tuple[str, ...], any_sheet: bool = False) -> tuple[list[str], int, str, list[str]]:
    """The lines, and their header."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    faults = []
    for text in islice(_as_csv(data, path), None if any_sheet else 1):
        lines = io.StringIO(text, newline=None).readlines()
        try:
            return lines, *_header(path, lines, columns)
        except InputError as fault:
            faults.append(fault)
    raise next(iter(faults), InputError(f"{path}: no sheet is visible"))


def _as_csv(data: bytes, path: Path) -> Iterator[str]:
    if data.startswith(b"PK\x03\x04"):
        for _, rows in sheets(data, str(path)):
            csv.writer(text := io.StringIO()).writerows(rows)
            yield text.getvalue()
    elif data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        yield data.decode("utf-16", "replace")
    else:
        yield data.decode("utf-8-sig") if is_utf8(data) else data.decode("cp1252", "replace")  # as Excel saves it


def _header(path: Path, lines: list[str], columns: tuple[str, ...]) -> tuple[int, str, list[str]]:
    missing = [name.lower() for name in columns]
    for number, line in enumerate(lines[:50], 1):
        delimiter = max(",;\t|", key=line.count)
        names = [name.strip().strip('"').lower() for name in line.split(delimiter)]
        missing = min(missing, [name for name in columns if name.lower() not in names], key=len)
        if not missing:
            return number, delimiter, names
    raise InputError(f"{path}: the header has no column {missing[0]}")


def journal_domains(path: Path | None = None) -> dict[str, list[str]]:
    """Domains by Persée journal code or ISSN. A user's rows are added to the shipped ones, and win."""
    journals = journal_domains() if path else {}
    for place, (journal, domains) in table_rows(path or ONTOLOGY / "journals.csv", ("journal", "domains")):
        codes = domains.replace(",", " ").split()
        if not journal or not codes or not all(code.isdigit() and len(code) <= 3 for code in codes):
            raise InputError(f"{place}: expected a journal and three-digit domains, found {journal!r}, {domains!r}")
        journals[journal] = [code.zfill(3) for code in codes]
    return journals
