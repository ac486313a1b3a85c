"""The cells of an Excel workbook, as text."""

import datetime
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sudocad_rdf.errors import InputError


def sheets(workbook: bytes, name: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The title and the rows of each visible sheet. A formula gives its last result."""
    import openpyxl

    with _damage_named(name), warnings.catch_warnings(action="ignore"):  # about styles, which are not read
        opened = openpyxl.load_workbook(io.BytesIO(workbook), read_only=True, data_only=True)
    return ((sheet.title, _rows(sheet, name)) for sheet in opened.worksheets if sheet.sheet_state == "visible")


def _rows(sheet: Any, name: str) -> Iterator[list[str]]:
    with _damage_named(name):
        sheet.reset_dimensions()  # some programs state them wrongly
        for row in sheet.iter_rows(values_only=True):
            yield [_text(value) for value in row]


@contextmanager
def _damage_named(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"{name}: a damaged Excel workbook ({' '.join(str(error).split())[:120]})") from error


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return "" if value is None else str(value)
