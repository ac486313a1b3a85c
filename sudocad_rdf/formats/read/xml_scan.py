"""Find the records of an XML file, whatever wraps them: a collection, an SRU reply, an OAI-PMH reply."""

import html
import io
import re
from collections.abc import Iterator
from dataclasses import replace

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.known_formats import XML_ELEMENTS, xml_format
from sudocad_rdf.formats.read.layout import DELETION, Layout, OaiRecord, PlacedRecord
from sudocad_rdf.formats.read.xml_cursor import Cursor, local_name
from sudocad_rdf.formats.read.xml_entities import declared_entities, expand

_MARC_PARTS = (b"leader", b"controlfield", b"datafield")
_NAMESPACE = re.compile(rb"""\s(xmlns(?::([\w.-]+))?)\s*=\s*(?:"[^"]*"|'[^']*')""")
DECLARED_ENCODING = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["'][^>]*>""")
_DUBLIN_CORE = re.compile(rb"<(?:[\w.-]+:)?metadata[^>]*>\s*<(?:[\w.-]+:)?dc[\s>]")
_OAI_HEADER = re.compile(
    rb"<(?:[\w.-]+:)?header\b([^>]*)>\s*(?:<(?!/?(?:[\w.-]+:)?(?:identifier|header))[^>]*>[^<]*)*"
    rb"<(?:[\w.-]+:)?identifier[^>]*>(?:\s*<!\[CDATA\[)?([^<\]]*)"
)
_MARC_RECORD = re.compile(
    rb"""(\s*+)<((?:[\w.-]++:)?record)((?:\s++[\w:.-]++="[^<"]*+")*+\s*+)>"""
    rb"\s*+<(?:[\w.-]++:)?(?:leader|controlfield)[\s>]"
)
_TAG = re.compile(rb"<[^>]*>")


class XmlScanner:
    """Cuts an XML file into records. With `children_of_root`, as for a user's own format, each child is one."""

    def __init__(self, source: Source, warn: Warn, encoding: str | None, children_of_root: bool = False) -> None:
        self._source, self._warn, self._children_of_root = source, warn, children_of_root
        self._cursor = Cursor(source.name, source.stream)
        self._open: list[tuple[bytes, dict[bytes, bytes]]] = []  # each element's name, and the namespaces in scope
        self._entities: dict[bytes, bytes] = {}
        self._head = b""  # up to the end of the root's start tag
        self._gap = bytearray()  # the comments and white space since the last record
        self._wrapping = bytearray()  # all that has been passed since the last record
        self._is_wrapped = False  # The records are written back inside their wrappers.
        self._tail: bytes | None = None  # up to the end of the root's end tag
        self._layout: Layout | None = None
        self._count = 0
        self._header: OaiRecord | None = None  # of the OAI-PMH record that is open
        self.messages: list[str] = []  # what a service said in place of records
        declared = DECLARED_ENCODING.search(source.start, 0, 1024)
        encoding = None if source.transcoded_from else encoding or (declared and declared[1].decode())
        is_default = not encoding or encoding.lower().replace("-", "") in ("utf8", "utf16", "utf32")
        self._declaration = b"" if is_default else f'<?xml version="1.0" encoding="{encoding}"?>'.encode()

    def records(self) -> Iterator[PlacedRecord]:
        held: list[PlacedRecord] = []  # the last record, which is to carry the end of the file, and deletions after it
        for record in self._walk():
            if not (self._is_wrapped and record.syntax == DELETION):
                yield from held
                held.clear()
            held.append(record)
        if held and self._tail is not None:
            held[0] = replace(held[0], tail=bytes(self._wrapping) if self._is_wrapped else self._tail + self._gap)
        yield from held

    def _walk(self) -> Iterator[PlacedRecord]:
        cursor = self._cursor
        while markup := cursor.next_markup():
            name = markup["name"]
            if not name:
                if markup["doctype"]:
                    self._entities = declared_entities(markup[0], self._source.name)
                self._gap += cursor.passed(cursor.position)
                del self._gap[: -limits.MEGABYTE]
            elif markup["end"]:
                self._tail = self._take_gap(cursor.position) if len(self._open) == 1 else None
                self._close(name)
            elif self._is_record(markup):
                record = self._cut(markup)
                cursor.forget()
                yield from self._under_header(record)
                if self._layout is record.layout and not self._children_of_root:
                    yield from self._plain_run(markup["name"], self._layout)
                continue
            else:
                yield from self._enter(markup)
            if len(self._wrapping) <= limits.RECORD_BYTES:
                self._wrapping += cursor.passed(cursor.position)
            elif self._is_wrapped:
                raise InputError(f"{self._source.name}: what wraps a record is {limits.RECORD_TOO_LARGE}")
            cursor.forget()
        rest = cursor.passed(len(cursor.buffer))
        self._wrapping += rest
        self._gap += rest if rest.isspace() else b""
        if self._open:
            fault = f"{self._source.name}: malformed XML, the file ends before </{_text(self._open[0][0])}>"
            if not self._count and self._source.named:
                raise InputError(fault)
            self._warn(f"{fault}; records may be missing")

    def _plain_run(self, name: bytes, layout: Layout) -> Iterator[PlacedRecord]:
        """The MARC records that follow one in a collection, for as long as they need none of the walk's checks."""
        cursor, opening, closing = self._cursor, b"<" + name, b"</" + name + b">"
        buffer, position, namespaces = cursor.buffer, cursor.position, self._open[-1][1]
        while (tag := _MARC_RECORD.match(buffer, position)) and tag[2] == name:
            start, end = tag.end(2), buffer.find(closing, tag.end())
            rest = buffer[start : end + len(closing)]
            if end < 0 or opening in rest or (b"!" in rest and b"<!" in rest):
                break
            inherited = self._inherited(tag[3], name + rest) if namespaces else b""
            self._count, position = self._count + 1, end + len(closing)
            data = b"".join((self._declaration, opening, inherited, rest))
            yield PlacedRecord("xml", data, self._source.name, self._count, layout, tag[1], inherited)
        cursor.position = position
        cursor.forget()

    def _take_gap(self, end: int) -> bytes:
        gap = bytes(self._gap) + self._cursor.passed(end)
        self._gap.clear()
        return gap

    def _read_header(self, data: bytes) -> Iterator[PlacedRecord]:
        if found := _OAI_HEADER.search(data, 0, 4096):
            syntax = DELETION if b"deleted" in found[1] else "xml"
            self._header = OaiRecord(syntax, b"", self._source.name, 0, oai_identifier=_text(found[2]))
            yield from [self._header] * (syntax == DELETION)

    def _under_header(self, record: PlacedRecord) -> Iterator[PlacedRecord]:
        """The record with its OAI-PMH identifier, if it has one. If its header says deleted, its content is dropped."""
        if not self._header and not self._children_of_root and b"header" in record.data[:1024]:
            yield from self._read_header(record.data)
        header, self._header = self._header, None
        if not header:
            yield record
        elif header.syntax != DELETION:
            yield replace(header, **{name: getattr(record, name) for name in record.__match_args__})

    def _is_record(self, tag: re.Match[bytes]) -> bool:
        if self._children_of_root:
            return len(self._open) == 1
        name, cursor = local_name(tag["name"]), self._cursor
        if tag["attributes"].endswith(b"/"):
            return False
        if name in XML_ELEMENTS and xml_format(name.decode(), self._namespace(tag)):
            return True
        if name == b"record":
            child = cursor.next_element_name()
            if child == b"header":  # Dublin Core keeps its OAI header, which holds its identifier
                cursor.close_element(tag["name"], nests=True)
                end, cursor.position = cursor.position, tag.end()
                return bool(_DUBLIN_CORE.search(cursor.buffer, tag.end(), end))
            is_wrapper = child.startswith((b"record", b"extra", b"metadata"))
            return child in _MARC_PARTS or (not is_wrapper and self._count > 0)
        return name == b"dc" or (name == b"notice" and cursor.next_element_name() not in (b"record", b"notice"))

    def _namespace(self, tag: re.Match[bytes]) -> str:
        declared = {match[2] or b"": match[0] for match in _NAMESPACE.finditer(tag["attributes"])}
        in_scope = (self._open[-1][1] if self._open else {}) | declared
        return in_scope.get(tag["name"].rpartition(b":")[0], b"").partition(b"=")[2].strip()[1:-1].decode("latin-1")

    def _cut(self, tag: re.Match[bytes]) -> PlacedRecord:
        cursor, name, attributes = self._cursor, tag["name"], tag["attributes"]
        wrapping, self._wrapping = bytes(self._wrapping) + cursor.passed(tag.start()), bytearray()
        gap = self._take_gap(tag.start())
        self._count += 1
        self._tail = None if self._open else b""
        if not attributes.endswith(b"/"):
            nests = self._children_of_root or cursor.next_element_name() == b"header"
            if not cursor.close_element(name, nests) and self._count == 1 and self._source.named:
                raise InputError(f"{self._source.name}: malformed XML, the file ends inside its first record")
        rest = cursor.buffer[tag.end("name") : cursor.position]
        inherited = self._inherited(attributes, name + rest) if self._open and self._open[-1][1] else b""
        data = b"".join((self._declaration, b"<", name, inherited, rest))
        if self._entities:
            too_large = f"{self._source.name}, record {self._count}: entities expand {limits.RECORD_TOO_LARGE}"
            data = expand(data, self._entities, limits.RECORD_BYTES, too_large)
        if not self._open and self._count == 1 and not self._entities:  # The record is the whole document.
            return PlacedRecord("xml", data, self._source.name, 1, Layout(gap, b"\n", self._source.transcoded_from))
        keeps_wrapper = len(self._open) > 1 and not self._entities and len(wrapping) <= limits.RECORD_BYTES
        if keeps_wrapper and (
            self._is_wrapped or (self._count == 1 and local_name(name) in XML_ELEMENTS - {b"record"})
        ):
            # METS and OAI-PMH say more of a repository's record than the record does, so they stay around it.
            if not (self._is_wrapped and self._layout):
                closing = b"".join(b"</" + opened + b">" for opened, _ in reversed(self._open))
                self._layout, wrapping = Layout(wrapping, closing, self._source.transcoded_from), b""
            self._is_wrapped = True
            return PlacedRecord("xml", data, self._source.name, self._count, self._layout, wrapping, inherited)
        if len(self._open) != 1 or self._entities:  # It leaves its wrapper, and is written back in a plain collection.
            return PlacedRecord("xml", data, self._source.name, self._count)
        if not self._layout:
            line_end = b"\r\n" if b"\r\n" in self._head + gap else b"\n"
            tail = line_end + b"</" + self._open[0][0] + b">" + line_end
            self._layout = Layout(self._head, tail, self._source.transcoded_from)
        return PlacedRecord("xml", data, self._source.name, self._count, self._layout, gap, inherited)

    def _inherited(self, attributes: bytes, content: bytes) -> bytes:
        own = {match[2] or b"" for match in _NAMESPACE.finditer(attributes)} if attributes else ()
        return b"".join(
            declaration
            for prefix, declaration in self._open[-1][1].items()
            if prefix not in own and (not prefix or prefix + b":" in content)
        )

    def _enter(self, tag: re.Match[bytes]) -> Iterator[PlacedRecord]:
        name, attributes, cursor = tag["name"], tag["attributes"], self._cursor
        if not self._open:
            self._head = self._take_gap(cursor.position)
            self._layout = self._layout if self._is_wrapped else None
        self._gap.clear()
        local = local_name(name)
        if attributes.endswith(b"/"):
            return
        if local == b"diagnostic" or (local == b"error" and len(self._open) == 1):
            self._note(_text(_TAG.sub(b" ", self._content(tag))) or _text(attributes))
        elif local == b"header" and self._open and local_name(self._open[-1][0]) in (b"record", b"ListIdentifiers"):
            yield from self._read_header(tag[0] + self._content(tag))
        elif local == b"recordData" and not cursor.next_element_name():
            yield from self._packed_as_string(self._content(tag).strip())
        elif len(self._open) >= limits.DEPTH:
            raise InputError(f"{self._source.name}: {limits.TOO_DEEP}")
        else:
            namespaces = self._open[-1][1] if self._open else {}
            declared = {match[2] or b"": match[0] for match in _NAMESPACE.finditer(attributes)}
            if sum(map(len, (namespaces | declared).values())) > limits.NAMESPACE_BYTES:  # Each record gets a copy.
                raise InputError(
                    f"{self._source.name}: its namespaces are over the limit of {limits.NAMESPACE_BYTES:,} bytes"
                )
            self._open.append((name, namespaces | declared))

    def _close(self, name: bytes) -> None:
        self._gap.clear()
        if local_name(name) == b"record":
            self._header = None
        names = [opened for opened, _ in self._open]
        if names[-1:] != [name]:
            self._warn(f"{self._source.name}, after record {self._count}: malformed XML, unexpected </{_text(name)}>")
        while name in names and names.pop() != name:
            pass
        del self._open[len(names) :]

    def _content(self, tag: re.Match[bytes]) -> bytes:
        self._cursor.close_element(tag["name"], nests=True)
        return self._cursor.buffer[tag.end() : self._cursor.position].rpartition(b"</")[0]

    def _note(self, message: str) -> None:
        if len(self.messages) < 3:
            self.messages.append(message)
        if self._open and local_name(self._open[-1][0]) == b"recordData":
            self._warn(f"{self._source.name}, after record {self._count}: a diagnostic replaces a record: {message}")

    def _packed_as_string(self, content: bytes) -> Iterator[PlacedRecord]:
        if content.startswith(b"<![CDATA["):
            content = content.replace(b"<![CDATA[", b"").replace(b"]]>", b"")
        else:
            content = _ESCAPED_MARKUP.sub(lambda match: html.unescape(match[0].decode()).encode(), content)
        if b"recordData" in content:
            raise InputError(f"{self._source.name}: an SRU reply is packed inside another")
        inner = replace(self._source, stream=io.BytesIO(content), start=self._declaration, transcoded_from=None)
        for raw in XmlScanner(inner, self._warn, None).records():
            self._count += 1
            yield PlacedRecord("xml", raw.data, raw.file, self._count)


_ESCAPED_MARKUP = re.compile(rb"&(?:lt|gt|quot|apos|amp|#0*(?:3[489]|6[02])|#x0*(?:2[267]|3[ceCE]));")


def _text(data: bytes) -> str:
    return " ".join(html.unescape(data[:2000].decode("utf-8", "replace")).split())[:200]
