"""The cells of an Excel workbook, as text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.files import CHUNK

_ROW_OR_STRING_END = re.compile(rb"</(?:\w{1,20}:)?(?:row|si)>")


class _Parts(zipfile.ZipFile):
    """A workbook's archive, which checks each part before openpyxl reads it. Charts and caches are never read."""

    def __init__(self, workbook: bytes, name: str) -> None:
        super().__init__(io.BytesIO(workbook))
        self._name = name
        self._checked: set[str] = set()
        if sum(part.file_size for part in self.infolist()) > limits.most_unpacked(len(workbook)):
            raise InputError(f"{name}: {limits.ARCHIVE_TOO_LARGE}")

    def open(self, name: Any, *arguments: Any, **options: Any) -> IO[bytes]:
        part = name if isinstance(name, zipfile.ZipInfo) else self.getinfo(name)
        if part.filename not in self._checked:
            self._check(part)
            self._checked.add(part.filename)
        return super().open(part, *arguments, **options)

    def _check(self, part: zipfile.ZipInfo) -> None:
        place, tags = f"{self._name}, part {part.filename}", 0
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{place}: not compressed as the parts of a workbook are")
        with super().open(part) as stream:
            while chunk := stream.read(CHUNK):
                if b"<!ENTITY" in chunk:
                    raise InputError(f"{place}: it declares XML entities, which are never read in a workbook")
                tags = 0 if _ROW_OR_STRING_END.search(chunk) else tags + chunk.count(b"<")
                if tags > limits.WORKBOOK_TAGS:
                    raise InputError(f"{place}: over the limit of {limits.WORKBOOK_TAGS:,} tags in one row or part")


def sheets(workbook: bytes, name: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The title and the rows of each visible sheet. A formula gives its last result."""
    from openpyxl.reader.excel import ExcelReader

    with _damage_named(name), warnings.catch_warnings(action="ignore"):  # They are about styles, which we do not use.
        reader = ExcelReader(io.BytesIO(workbook), read_only=True, data_only=True, keep_links=False)
        reader.archive = _Parts(workbook, name)
        reader.read()
    return ((sheet.title, _rows(sheet, name)) for sheet in reader.wb.worksheets if sheet.sheet_state == "visible")


def _rows(sheet: Any, name: str) -> Iterator[list[str]]:
    place, cells = f"{name}, sheet {sheet.title}", 0
    with _damage_named(name):
        sheet.reset_dimensions()  # Some programs state them wrongly.
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(row)
            if number > limits.ROWS or cells > limits.SHEET_CELLS:
                raise InputError(f"{place}: over the limit of {limits.ROWS:,} rows or {limits.SHEET_CELLS:,} cells")
            if row.count(None) == len(row):
                yield [""] * len(row)
                continue
            texts = ["" if value is None else _text(value) for value in row]
            if sum(map(len, texts)) > limits.RECORD_BYTES:  # Many cells can point at one long string.
                raise InputError(f"{place}, row {number}: {limits.RECORD_TOO_LARGE}")
            yield texts


@contextmanager
def _damage_named(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise.
        raise InputError(f"{name}: a damaged Excel workbook ({' '.join(str(error).split())[:120]})") from error


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return value.date().isoformat() if isinstance(value, datetime.datetime) else str(value)
