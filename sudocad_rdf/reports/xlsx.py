"""Streams tables into an Excel workbook. It is written as text, since XlsxWriter takes eight times as long."""

import re
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from string import ascii_uppercase
from tempfile import TemporaryFile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile


class Link(NamedTuple):
    text: str
    address: str  # where it is empty, the cell is plain text


class Table(NamedTuple):
    """A sheet's layout: the width of each of at most 26 columns, and how many columns stay in view on scrolling."""

    name: str
    widths: Mapping[str, int]
    frozen: int


Row = Sequence[str | int | float | Link]  # a float is a share, shown as a percentage
SHEET_ROWS, SHEET_LINKS = 1_048_576, 65_530
_CELL_LENGTH = 32_767
_HEADER, _TEXT, _SHARE, _LINK = 1, 2, 3, 4  # styles; text cannot turn into a formula or a number when it is edited
_ESCAPE_LIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read `_x0041_` as A
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _RELATION = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts><font>{_FONT}</font><font><b/>{_FONT}</font>'
    '<font><u/><sz val="11"/><color rgb="FF1F5A8C"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
    '<cellXfs><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/><xf xfId="0" quotePrefix="1"/>'
    '<xf xfId="0" numFmtId="9" applyNumberFormat="1" applyAlignment="1"><alignment horizontal="center"/></xf>'
    '<xf xfId="0" fontId="2" applyFont="1" quotePrefix="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


class _Sheet:
    """A sheet being written. Its rows go to a temporary file, since a ZIP archive takes one part at a time."""

    def __init__(self, table: Table, name: str, files: ExitStack) -> None:
        self.name, self._table, self._file = name, table, files.enter_context(TemporaryFile())  # noqa: SIM115
        self._rows = 0
        self._links: dict[str, str] = {}  # by cell
        self.add(list(table.widths), _HEADER)

    def has_room(self, row: Row) -> bool:
        return self._rows < SHEET_ROWS and len(self._links) + len(row) <= SHEET_LINKS

    def add(self, row: Row, style: int = _TEXT) -> None:
        number = self._rows = self._rows + 1
        cells = []
        for column, value in zip(ascii_uppercase, row, strict=False):
            if isinstance(value, str):
                cells.append(_text(f"{column}{number}", value, style) if value else "")
            elif isinstance(value, Link):
                cells.append(_text(f"{column}{number}", value.text, _LINK if value.address else style))
                if value.address:
                    self._links[f"{column}{number}"] = value.address
            else:
                cells.append(f'<c r="{column}{number}" s="{_SHARE * isinstance(value, float)}"><v>{value}</v></c>')
        self._file.write(f'<row r="{number}">{"".join(cells)}</row>'.encode())

    @property
    def area(self) -> str:
        return f"$A$1:${ascii_uppercase[len(self._table.widths) - 1]}${self._rows}"

    def store(self, archive: ZipFile, number: int) -> None:
        _, widths, frozen = self._table
        columns = (f'<col min="{n}" max="{n}" width="{w}" customWidth="1"/>' for n, w in enumerate(widths.values(), 1))
        pane = f'xSplit="{frozen}" activePane="bottomRight"' if frozen else 'activePane="bottomLeft"'
        links = "".join(f'<hyperlink ref="{cell}" r:id="rId{n}"/>' for n, cell in enumerate(self._links, 1))
        with archive.open(f"xl/worksheets/sheet{number}.xml", "w") as part:
            part.write(
                f'<worksheet xmlns="{_MAIN}" xmlns:r="{_RELATION}"><sheetViews><sheetView workbookViewId="0">'
                f'<pane {pane} ySplit="1" topLeftCell="{ascii_uppercase[frozen]}2" state="frozen"/></sheetView>'
                f"</sheetViews><cols>{''.join(columns)}</cols><sheetData>".encode()
            )
            self._file.seek(0)
            shutil.copyfileobj(self._file, part)
            part.write(f'</sheetData><autoFilter ref="{self.area.replace("$", "")}"/>'.encode())
            part.write(f"{links and f'<hyperlinks>{links}</hyperlinks>'}</worksheet>".encode())
        if links:
            targets = [(address, "hyperlink") for address in self._links.values()]
            archive.writestr(f"xl/worksheets/_rels/sheet{number}.xml.rels", _relationships(targets))


@contextmanager
def workbook(path: Path, *tables: Table) -> Iterator[list[Callable[[Row], None]]]:
    """For each table, the function that adds a row to it. A table continues on a new sheet when one is full."""
    with ExitStack() as files:

        def adding(table: Table, sheets: list[_Sheet]) -> Callable[[Row], None]:
            def add(row: Row) -> None:
                if not sheets[-1].has_room(row):
                    sheets.append(_Sheet(table, f"{table.name} {len(sheets) + 1}", files))
                sheets[-1].add(row)

            return add

        by_table = [[_Sheet(table, table.name, files)] for table in tables]
        yield [adding(table, sheets) for table, sheets in zip(tables, by_table, strict=True)]
        sheets = [sheet for each in by_table for sheet in each]
        with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            for number, sheet in enumerate(sheets, 1):
                sheet.store(archive, number)
            for part, xml in _frame(sheets).items():
                archive.writestr(part, xml)


def _text(cell: str, value: str, style: int) -> str:
    return f'<c r="{cell}" s="{style}" t="inlineStr"><is><t>{_escaped(value[:_CELL_LENGTH])}</t></is></c>'


@lru_cache(maxsize=2000)
def _escaped(text: str) -> str:
    return escape(_ESCAPE_LIKE.sub("_x005F_", text))


def _frame(sheets: Sequence[_Sheet]) -> dict[str, str]:
    """The workbook's other XML parts, by path: its content types, relationships, list of sheets and styles."""
    parts = {f"worksheets/sheet{number + 1}.xml": "worksheet" for number in range(len(sheets))}
    parts["styles.xml"] = "styles"
    types = "".join(
        f'<Override PartName="/xl/{part}"'
        f' ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    tabs = "".join(f'<sheet name="{each.name}" sheetId="{n}" r:id="rId{n}"/>' for n, each in enumerate(sheets, 1))
    filters = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{n}" hidden="1">'
        f"'{each.name}'!{each.area}</definedName>"
        for n, each in enumerate(sheets)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels"'
        f' ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _relationships([("xl/workbook.xml", "officeDocument")]),
        "xl/_rels/workbook.xml.rels": _relationships(list(parts.items())),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{tabs}</sheets><definedNames>{filters}</definedNames></workbook>",
        "xl/styles.xml": _STYLES,
    }


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    """The XML of a list of relationships, given the target and the kind of each."""
    outside = ' TargetMode="External"'
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target={quoteattr(target)}'
        f"{outside if kind == 'hyperlink' else ''}/>"
        for number, (target, kind) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'
