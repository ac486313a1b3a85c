"""Give records back as they came, in their own syntax and encoding, with the listed changes and no other."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.agents import AGENTS, DSPACE
from sudocad_rdf.formats.read.dspace import header_of
from sudocad_rdf.formats.read.encodings import choose_encoding, encoding_name
from sudocad_rdf.formats.read.iso2709 import record_encoding, split_fields
from sudocad_rdf.formats.read.layout import Layout, PlacedRecord
from sudocad_rdf.formats.read.marc_text import TEXT_ENCODINGS
from sudocad_rdf.formats.read.syntaxes import ALEPH, JSON, MARC_JSON, MARCEDIT, SYNTAXES
from sudocad_rdf.formats.read.xml_cursor import root_name
from sudocad_rdf.formats.read.xml_parse import split_declaration
from sudocad_rdf.formats.write.agent_edit import edit_agents
from sudocad_rdf.formats.write.changes import Changes
from sudocad_rdf.formats.write.edits import heading_edit, link_edits
from sudocad_rdf.formats.write.iso2709_edit import edit_iso2709
from sudocad_rdf.formats.write.name_lists import write_name_list
from sudocad_rdf.formats.write.text_edit import edit_json, edit_lines
from sudocad_rdf.formats.write.xml_edit import as_utf8, edit_xml

_COLLECTION = Layout(b'<?xml version="1.0" encoding="UTF-8"?>\n<collection>', b"\n</collection>\n")
_MODS_COLLECTION = Layout(
    b'<?xml version="1.0" encoding="UTF-8"?>\n<modsCollection xmlns="http://www.loc.gov/mods/v3">',
    b"\n</modsCollection>\n",
)
_ARRAY = Layout(b"[\n", b"\n]\n")
_CONTROL = re.compile("[\x00-\x1f]")
_ROOT_START = re.compile(rb"<[^?!]")


def suffix(raw: RawRecord) -> str:
    """The extension for the file that `write_back` makes of records like this one."""
    if raw.syntax == "row":
        table = raw.layout.table if isinstance(raw, PlacedRecord) else None
        return ".xlsx" if table and table.sheet else ".csv"
    if raw.syntax == JSON and isinstance(raw, PlacedRecord) and raw.file.removesuffix(".gz").endswith(".jsonl"):
        return ".jsonl"
    if raw.syntax in SYNTAXES:
        return SYNTAXES[raw.syntax].suffix
    return {"iso2709": ".mrc", "xml": ".xml", "ntriples": ".nt", "rdf": ".nt", JSON: ".json", DSPACE: ".csv"}[
        raw.syntax
    ]


def encoding_of(raw: RawRecord) -> str:
    """The encoding in which a MARC record is read, unless it is XML."""
    if raw.syntax == "iso2709":
        return record_encoding(split_fields(raw, lambda _: None), None)[0]
    return choose_encoding(raw.data, "cp1252", TEXT_ENCODINGS)


def declared_encoding(raw: RawRecord) -> str | None:
    """The encoding that a record in ISO 2709 declares, truly or not."""
    return record_encoding(split_fields(raw, lambda _: None), None)[1] if raw.syntax == "iso2709" else None


def write_back(
    records: Iterable[Changes], out: IO[bytes], options: ReadOptions, warn: Warn, *, replace: bool = False
) -> None:
    """Write records of one syntax, each with its changes. They keep the layout of the first one's file.

    A link that is already there stays, unless `replace` is set; then None removes it.
    A record that cannot take its changes is written as it was, with a warning.
    """
    changes = iter(records)
    first = next(changes, None)
    if first is None:
        return
    changes, syntax = chain([first], changes), first.raw.syntax
    if syntax == "row":
        write_name_list(changes, out, replace)
        return
    layout = first.raw.layout if isinstance(first.raw, PlacedRecord) else Layout()
    # A record that was alone in its file has no root that others could share.
    if syntax == "xml" and not _ROOT_START.search(re.sub(rb"(?s)<!--.*?-->", b"", layout.head)):
        peeked = [next(changes), *([second] if (second := next(changes, None)) else [])]
        changes = chain(peeked, changes)
        if len(peeked) > 1 or not layout.tail:
            layout = _MODS_COLLECTION if root_name(first.raw.data) == b"mods" else _COLLECTION
    if syntax == DSPACE and not isinstance(first.raw, PlacedRecord):
        header = header_of(first.raw.data)
        layout = Layout(header, header[len(header.rstrip()) :].lstrip(b" \t"))
    if syntax in (*SYNTAXES, JSON) and not isinstance(first.raw, PlacedRecord):
        layout = _ARRAY if suffix(first.raw).endswith(".json") else Layout(tail=b"\n")
    written = ((each.raw, _edited_if_possible(each, syntax, options, warn, replace)) for each in changes)
    pieces = chain([layout.head], _laid_out(written, layout, options))
    if layout.transcoded_from:
        pieces = codecs.iterencode(codecs.iterdecode(pieces, "utf-8", "replace"), layout.transcoded_from)  # type: ignore[assignment]
    out.writelines(pieces)


def _edited_if_possible(changes: Changes, syntax: str, options: ReadOptions, warn: Warn, replace: bool) -> bytes:
    raw = changes.raw
    if raw.syntax != syntax:
        raise ValueError(f"{raw.place}: {raw.syntax} and {syntax} records cannot share a file")
    try:
        return edited(changes, options, warn, replace)
    except RecordError as error:
        warn(f"{error}; written back without its new links{' and headings' if changes.headings else ''}")
        return raw.data


def edited(changes: Changes, options: ReadOptions, warn: Warn, replace: bool) -> bytes:
    """The bytes of one record with its changes. Raises RecordError if it cannot take them."""
    raw = changes.raw
    if not (changes.links or changes.headings or changes.affiliations):
        return raw.data
    if raw.syntax in ("ntriples", "rdf"):
        raise RecordError(f"{raw.place}: a record in RDF is not edited")
    options = changes.read_with(options)
    record, encoding = parse(raw, options, lambda _: None), options.encoding and encoding_name(options.encoding)
    if record.format in AGENTS:
        return edit_agents(record, changes, replace, warn)
    edits = [heading_edit(record, rewrite) for rewrite in changes.headings]
    edits += link_edits(record, changes.links, replace, warn, options.link_subfield)
    if not edits:
        return raw.data
    if any(_CONTROL.search(text) for edit in edits for _, text in edit.added):
        raise RecordError(f"{raw.place}: a control character cannot be written into a record")
    try:
        if raw.syntax in (MARCEDIT, ALEPH):
            return edit_lines(raw, edits, encoding)
        if raw.syntax == MARC_JSON:
            return edit_json(raw, edits, encoding)
        return edit_iso2709(raw, edits, encoding) if raw.syntax == "iso2709" else edit_xml(raw, edits)
    except UnicodeError as error:
        raise RecordError(f"{raw.place}: the new text does not fit the record's encoding") from error


def _laid_out(records: Iterable[tuple[RawRecord, bytes]], layout: Layout, options: ReadOptions) -> Iterator[bytes]:
    tail = layout.tail
    for rank, (raw, data) in enumerate(records):
        if raw.syntax == DSPACE:
            data = data.removeprefix(header_of(data))
        if isinstance(raw, PlacedRecord) and raw.layout == layout:
            tail = tail if raw.tail is None else raw.tail
            if raw.syntax == "xml":
                data = split_declaration(data)[0].replace(raw.inherited, b"", 1)
            yield raw.gap + data
        elif raw.syntax == "xml":
            text = as_utf8(data, options.encoding)
            declared = split_declaration(layout.head.removeprefix(codecs.BOM_UTF8))[1] or "utf-8"
            # Character references are right under any declaration.
            yield b"\n" + (
                text if declared.lower().startswith("utf") else text.decode().encode("ascii", "xmlcharrefreplace")
            )
        elif raw.syntax == DSPACE and rank:
            yield layout.tail + data
        elif raw.syntax in (*SYNTAXES, JSON) and rank:
            yield (b",\n" if suffix(raw).endswith(".json") else b"\n" if raw.syntax == ALEPH else b"\n\n") + data
        else:
            yield data
    yield tail
