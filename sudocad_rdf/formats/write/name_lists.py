"""Give a list of names back with a column of authorities, and one for each of their identifiers that is asked for."""

import codecs
import csv
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import IO

from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.columns import names_persons, roles
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.formats.read.layout import PlacedRecord, RowRecord, Table
from sudocad_rdf.formats.read.links import AUTHORITY
from sudocad_rdf.formats.read.name_lists import ONE_COLUMN, is_blank, read_row
from sudocad_rdf.formats.write.changes import Changes, as_link
from sudocad_rdf.text.cells import as_text

_INSTITUTIONS, _COAUTHORS = "institution authority", "coauthor authority"


def write_name_list(records: Iterable[Changes], out: IO[bytes], replace: bool) -> None:
    sheets = {}
    for table, group in groupby(records, lambda each: _table(each.raw)):
        if table.sheet:
            sheets[table] = list(group)
            continue
        stream = codecs.getwriter(table.encoding)(out, "replace")
        stream.write(table.byte_order_mark)
        delimiter = ";" if table.delimiter == ONE_COLUMN else table.delimiter
        csv.writer(stream, delimiter=delimiter, lineterminator=table.line_end).writerows(_rows(table, group, replace))
    if sheets:
        _write_workbook(sheets, out, replace)


def _write_workbook(sheets: Mapping[Table, list[Changes]], out: IO[bytes], replace: bool) -> None:
    from sudocad_rdf.formats.write.workbook import Column, edit_workbook

    columns = {}
    for table, records in sheets.items():
        changes = [(_line(each.raw), _new_cells(each, replace)) for each in records]
        schemes = _schemes(records)
        columns[table.sheet] = [
            Column(
                len(table.above) + 1,
                None if column is None else column + 1,
                {line: cells[role] for line, cells in changes if role in cells},
                role,
            )
            for role, column in _columns(read_row(records[0].raw)[0], schemes).items()
            if role in (AUTHORITY, *schemes) or any(role in cells for _, cells in changes)
        ]
    edit_workbook(next(iter(sheets)).workbook, columns, out)


def _table(raw: RawRecord) -> Table:
    return (raw.layout.table if isinstance(raw, PlacedRecord) else None) or Table()


def _line(raw: RawRecord) -> int:
    return raw.line if isinstance(raw, RowRecord) else 0


def _schemes(records: Iterable[Changes]) -> list[str]:
    return list(dict.fromkeys(scheme for each in records for scheme in each.identifiers))


def _columns(header: list[str], schemes: Iterable[str]) -> dict[str, int | None]:
    """The columns that take links and identifiers, with the place of each that is there already."""
    found = roles(header)
    has_both = "institution" in found and (names_persons(found) or _INSTITUTIONS in found)
    wanted = (
        [AUTHORITY] * (names_persons(found) or not has_both)
        + [_COAUTHORS] * names_persons(found)
        + [_INSTITUTIONS] * has_both
        + list(schemes)
    )
    return {role: found.index(role) if role in found else None for role in wanted}


def _new_cells(changes: Changes, replace: bool) -> dict[str, str]:
    """The links of a row's co-authors share one cell, in their order, and so do those of its institutions."""
    header, cells = read_row(changes.raw)
    links, new = {position: as_link(link).reference for position, link in changes.links.items()}, {}
    for role, column in _columns(header, changes.identifiers).items():
        old = "" if column is None or column >= len(cells) or is_blank(cells[column]) else cells[column]
        if role in changes.identifiers:
            if changes.identifiers[role] and not old:  # an identifier that the list came with is never replaced
                new[role] = changes.identifiers[role]
            continue
        is_person = role == AUTHORITY and names_persons(roles(header))
        first, last = (1, 1) if is_person else (2, HEADINGS) if role == _COAUTHORS else (HEADINGS + 1, 2 * HEADINGS)
        ranked = {at - first + 1: link for at, link in links.items() if first <= at <= last}
        parts = dict(enumerate(map(str.strip, [old] if is_person else old.split("|")), 1))
        if taken := {rank: link or "" for rank, link in ranked.items() if replace or not parts.get(rank)}:
            parts |= taken
            new[role] = "|".join(parts.get(rank, "") for rank in range(1, max(parts) + 1)).rstrip("|")
    return new


def _rows(table: Table, records: Iterable[Changes], replace: bool) -> Iterator[list[str]]:
    yield from map(list, table.above)
    previous, line = None, len(table.above) + 1
    records = list(records)
    changes, schemes = [(each.raw, _new_cells(each, replace)) for each in records], _schemes(records)
    # Co-authors and institutions get a column only if one of them is linked.
    wanted = {AUTHORITY, *schemes, *(role for _, new in changes for role in new)}
    for raw, new in changes:
        header, cells = read_row(raw)
        cells += [""] * (len(header) - len(cells))
        for role, column in _columns(header, schemes).items():
            if column is None and role in wanted:
                cells.insert(len(header), as_text(new.get(role, "")))
                header.append(role)
            elif column is not None and role in new:
                cells[column] = as_text(new[role])
        if header != previous:
            yield (previous := header)
        # Each row keeps its number, so that the new column can be pasted beside the original.
        yield from [[]] * (_line(raw) - line - 1)
        line = _line(raw)
        yield cells
