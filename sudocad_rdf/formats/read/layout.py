"""What stands around the records of a file. Parsing never needs it; writing them back unchanged does."""

from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from sudocad_rdf.formats import RawRecord

DELETION = "deletion"


class WorkbookFile(bytes):
    """The bytes of a workbook. Only writing back needs them, so they pickle as empty and reach no worker."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return bytes, ()


class Table(NamedTuple):
    """How a list of names was saved."""

    delimiter: str = ","
    line_end: str = "\r\n"
    encoding: str = "utf-8"
    byte_order_mark: str = ""
    sheet: str = ""  # of a workbook
    above: tuple[tuple[str, ...], ...] = ()  # the rows above the header
    workbook: bytes = b""


@dataclass(frozen=True, slots=True)
class Layout:
    head: bytes = b""  # everything before the first record
    tail: bytes = b""  # what closes the file
    transcoded_from: str | None = None  # UTF-16 and UTF-32 are turned into UTF-8 before records are cut out
    table: Table | None = None


@dataclass(slots=True, unsafe_hash=True)
class PlacedRecord(RawRecord):
    """A record that remembers its place in its file."""

    layout: Layout = Layout()
    gap: bytes = b""  # white space and comments since the previous record
    inherited: bytes = b""  # namespace declarations copied from enclosing elements, so that `data` stands alone
    tail: bytes | None = None  # for the last record, the very bytes that close the file

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Every record is sent to a worker, and a dataclass with slots pickles slowly by default.
        return type(self), attrgetter(*self.__match_args__)(self)


@dataclass(slots=True, unsafe_hash=True)
class RowRecord(PlacedRecord):
    line: int = 0  # the row number that a spreadsheet shows

    @property
    def place(self) -> str:
        sheet = self.layout.table.sheet if self.layout.table else ""
        return f"{self.file}, {f'sheet {sheet}, ' if sheet else ''}row {self.line}"


@dataclass(slots=True, unsafe_hash=True)
class OaiRecord(PlacedRecord):
    """A record under an OAI-PMH header. With the syntax `DELETION` it is the header alone."""

    oai_identifier: str = ""
