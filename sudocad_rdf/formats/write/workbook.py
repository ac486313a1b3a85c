"""Add a column of authorities to an Excel workbook, in its XML.

A spreadsheet library would save the workbook afresh, without its charts, its images or the results of its formulas.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import IO, NamedTuple

from lxml import etree
from openpyxl.utils import column_index_from_string, get_column_letter

from sudocad_rdf.formats.read.xml_parse import Element, local


class Column(NamedTuple):
    """Rows and columns count from 1. With no `number`, the column is added after all that the sheet holds."""

    header: int
    number: int | None
    values: dict[int, str]
    name: str


def edit_workbook(workbook: bytes, columns: Mapping[str, list[Column]], out: IO[bytes]) -> None:
    """`columns` are by the name of their sheet."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target:
        by_part = {part: columns[name] for name, part in _sheets(source) if name in columns}
        for member in source.infolist():
            data = source.read(member)
            target.writestr(member, reduce(_edited, by_part.get(member.filename, []), data))


def _parsed(data: bytes) -> Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True))


def _sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    parts = {each.get("Id"): each.get("Target", "") for each in _parsed(archive.read("xl/_rels/workbook.xml.rels"))}
    for sheet in _parsed(archive.read("xl/workbook.xml")).iter("{*}sheet"):
        relation = next((value for name, value in sheet.items() if local(str(name)) == "id"), "")
        part = posixpath.normpath(posixpath.join("/xl", parts.get(str(relation), "")))
        yield sheet.get("name", ""), part.lstrip("/")


def _numbered(parent: Element, name: str) -> Iterator[tuple[int, Element]]:
    """Rows or cells. One that does not say where it is follows the previous one."""
    number = 0
    for element in parent.iter(f"{{*}}{name}"):
        place = re.match(r"\d+|[A-Za-z]+", element.get("r", ""))
        number = number + 1 if not place else int(place[0]) if name == "row" else column_index_from_string(place[0])
        yield number, element


def _edited(data: bytes, column: Column) -> bytes:
    sheet = _parsed(data)
    rows = dict(_numbered(sheet, "row"))
    filled = (number for row in rows.values() for number, cell in _numbered(row, "c") if len(cell))
    number = column.number or max(filled) + 1
    values = column.values if column.number else {column.header: column.name} | column.values
    for line, value in values.items():
        _set(rows[line], line, number, value)
    for dimension in sheet.iterfind("{*}dimension"):  # some readers stop at its edge
        last = max(rank for row in rows.values() for rank, _ in _numbered(row, "c"))
        dimension.set("ref", f"A1:{get_column_letter(last)}{max(rows)}")
    return etree.tostring(sheet, encoding="UTF-8", xml_declaration=True, standalone=True)


def _set(row: Element, line: int, number: int, value: str) -> None:
    """The value is text, so that it keeps its leading zeros. A formula is left as it is."""
    namespace, cells = row.tag.removesuffix("row"), dict(_numbered(row, "c"))
    cell = cells.get(number)
    if cell is None:
        cell = row.makeelement(f"{namespace}c", {"r": f"{get_column_letter(number)}{line}"})
        row.insert(sum(rank < number for rank in cells), cell)
        row.attrib.pop("spans", "")
    elif cell.find("{*}f") is not None:
        return
    del cell[:]
    cell.set("t", "inlineStr")
    etree.SubElement(etree.SubElement(cell, f"{namespace}is"), f"{namespace}t").text = value
