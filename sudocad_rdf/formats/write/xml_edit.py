"""Edit an XML record as bytes, so that its prefixes, spacing and comments stay as they are."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.encodings import decode, encoding_name, is_utf8
from sudocad_rdf.formats.read.links import AUTHORITY
from sudocad_rdf.formats.read.xml_cursor import MARKUP, local_name
from sudocad_rdf.formats.read.xml_parse import split_declaration, xml_encoding
from sudocad_rdf.formats.write.edits import Edit
from sudocad_rdf.formats.write.marcxml import escape

_KEY = re.compile(rb"""\s(?:tag|code)\s*=\s*["']([^"']*)""")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


class _Element(NamedTuple):
    name: bytes
    key: str  # its tag or code
    start: int
    end: int


def edit_xml(raw: RawRecord, edits: Sequence[Edit]) -> bytes:
    data = raw.data
    # Character references are right in any encoding, but people read their files too.
    encoding = "utf-8" if not split_declaration(data)[1] and is_utf8(data) else "ascii"
    for edit in edits:
        if any(code == AUTHORITY for code, _ in (*edit.removed, *edit.added)):
            data = _edit_attribute(data, edit, raw.place)
            continue
        fields = [field for field in _elements(data, b"datafield") if field.key == edit.tag]
        field = fields[edit.occurrence] if edit.occurrence < len(fields) else None
        content = data[field.start : field.end] if field else b""
        if not field or not any(_elements(content, b"subfield")):
            raise RecordError(f"{raw.place}, field {edit.tag}: too damaged to be edited")
        data = data[: field.start] + _with_indicators(_edit_field(content, edit, encoding), edit) + data[field.end :]
    return data


def as_utf8(data: bytes, forced_encoding: str | None) -> bytes:
    encoding = xml_encoding(data, encoding_name(forced_encoding) if forced_encoding else None)
    return decode(split_declaration(data)[0], encoding).encode()


def _edit_attribute(data: bytes, edit: Edit, place: str) -> bytes:
    elements = list(_elements(data, edit.tag.encode()))
    tag = MARKUP.match(data, elements[edit.occurrence].start) if edit.occurrence < len(elements) else None
    if not tag:
        raise RecordError(f"{place}, field {edit.tag}: too damaged to be edited")
    start, end = tag.span("attributes")
    end -= tag["attributes"].endswith(b"/")
    kept = _ATTRIBUTE.sub(lambda each: b"" if each[1] == AUTHORITY.encode() else each[0], data[start:end])
    new = b"".join(b' %s="%s"' % (name.encode(), _escaped(text, "ascii")) for name, text in edit.added)
    return data[:start] + kept + new + data[end:]


def _escaped(text: str, encoding: str) -> bytes:
    return escape(text).encode(encoding, "xmlcharrefreplace")


def _edit_field(field: bytes, edit: Edit, encoding: str) -> bytes:
    subfields = list(_elements(field, b"subfield"))
    removed = [subfields[rank] for rank in edit.ranks([subfield.key for subfield in subfields])]
    first, last = subfields[0], subfields[-1]
    indent = field[len(field[: first.start].rstrip()) : first.start]
    new = indent.join(
        b'<%s code="%s">%s</%s>' % (first.name, code.encode(), _escaped(text, encoding), first.name)
        for code, text in edit.added
    )
    if not removed:
        if edit.goes_first:
            return field[: first.start] + new + indent + field[first.start :]
        return field[: last.end] + indent + new + field[last.end :]
    for subfield in reversed(removed):
        if new and subfield is removed[0]:
            field = field[: subfield.start] + new + field[subfield.end :]
        else:
            field = field[: subfield.start].rstrip() + field[subfield.end :]
    return field


def _with_indicators(field: bytes, edit: Edit) -> bytes:
    for rank, indicator in enumerate(edit.indicators.encode(), 1):
        if indicator != ord(" "):
            field = re.sub(rb"""(\sind%d\s*=\s*["'])[^"']*""" % rank, rb"\g<1>%c" % indicator, field, count=1)
    return field


def _elements(data: bytes, name: bytes) -> Iterator[_Element]:
    opened = None
    for markup in MARKUP.finditer(data):
        if not markup["name"] or local_name(markup["name"]) != name:
            continue
        if not markup["end"]:
            opened = markup
        if opened and (markup["end"] or markup["attributes"].endswith(b"/")):
            key = _KEY.search(opened["attributes"])
            yield _Element(opened["name"], key[1].decode("latin-1") if key else "", opened.start(), markup.end())
            opened = None
