"""Reads ISO 2709. Lengths are often wrong and separators seldom, so where they disagree we follow the separators."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sudocad_rdf.errors import InputError, RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.encodings import MARC_ENCODINGS, choose_encoding, decode, is_utf8
from sudocad_rdf.formats.read.files import CHUNK, Source
from sudocad_rdf.formats.read.layout import Layout, PlacedRecord
from sudocad_rdf.formats.read.marc import LEADER_LENGTH

END_OF_RECORD, END_OF_FIELD = b"\x1d", b"\x1e"
_ENTRY = 12
_LONGEST = 100_000
_FILLER = rb"(?:[\r\n\t\x00\x1a\x1d]|\xef\xbb\xbf| ++(?=\d{5}[a-z]|[\r\n\x00\x1a]|\Z))*+"
_GAP = re.compile(_FILLER)
_NEXT_LEADER = re.compile(rb"\d{5}[a-z ][a-z].{3}22\d{5}.{3}45..\w{3}\d{9}")
_SOUND_ENTRY = re.compile(rb"(\w{3})(\d{9})")
_DIRECTORY_END = re.compile(rb"\w{3}\d{9}\x1e")
_UNIMARC_100 = re.compile(rb"\s*\d{8}(?:[acx][a-z]{3}.|.{18})(\d\d)", re.DOTALL)


class Fields(NamedTuple):
    leader: bytes
    fields: list[tuple[bytes, bytes]]  # tag and content, without its terminator


def is_iso2709(start: bytes) -> bool:
    return bool(_DIRECTORY_END.search(start) or re.match(_FILLER + rb"\d{5}[a-z ][a-z].{3}22\d{5}", start))


def scan_iso2709(source: Source) -> Iterator[PlacedRecord]:
    buffer, position, number, at_end = b"", 0, 0, False
    layout = Layout()
    while True:
        start = _GAP.match(buffer, position).end()  # type: ignore[union-attr]
        end = _record_end(buffer, start) if at_end or len(buffer) - start > _LONGEST else None
        if end is None and not at_end:
            if start - position > CHUNK:
                position = start
            if len(buffer) - position > limits.RECORD_BYTES:
                raise InputError(f"{source.name}, record {number + 1}: {limits.RECORD_TOO_LARGE}")
            chunk = source.stream.read(max(CHUNK, len(buffer) - position))
            buffer, position, at_end = buffer[position:] + chunk, 0, not chunk
            continue
        if start == len(buffer):
            return
        end = end or len(buffer)
        if not number:
            line_end = re.match(rb"\r?\n?", buffer[end : end + 2])
            layout = Layout(b"", line_end[0] if line_end else b"", source.transcoded_from)
        number += 1
        yield PlacedRecord("iso2709", buffer[start:end], source.name, number, layout, buffer[position:start])
        position = end


def _record_end(buffer: bytes, start: int) -> int | None:
    length = buffer[start : start + 5]
    stated = start + int(length) if length.isdigit() else start
    found = buffer.find(END_OF_RECORD, start) + 1
    if found and found == stated:
        return found
    # Either the length is wrong, or a terminator is lost, or one strayed into the text.
    if found and stated > found and buffer[stated - 1 : stated] == END_OF_RECORD and buffer[found - 2] != 0x1E:
        found = stated
    following = _NEXT_LEADER.search(buffer, start + 1, found or len(buffer))
    return start + len(buffer[start : following.start()].rstrip(b"\r\n")) if following else found or None


def _sound_fields(data: bytes) -> Fields | None:
    """The fields of a record whose leader, directory and separators all agree, as they nearly always do."""
    head, *contents, end = data.split(END_OF_FIELD) if END_OF_FIELD in data else (b"", b"")
    entries = _SOUND_ENTRY.findall(head, LEADER_LENGTH)
    if not entries or len(entries) != len(contents) or len(head) != LEADER_LENGTH + _ENTRY * len(entries):
        return None
    fields, offset = [], 0
    for (tag, place), content in zip(entries, contents, strict=True):
        length = len(content) + 1
        if int(place) != length * _LONGEST + offset:  # Four digits give the length, and five the offset.
            return None
        fields.append((tag, content))
        offset += length
    return Fields(head[:LEADER_LENGTH], fields) if end == END_OF_RECORD and data[:5] == b"%05d" % len(data) else None


def split_fields(raw: RawRecord, warn: Warn) -> Fields:
    data = raw.data
    if sound := _sound_fields(data):
        return sound
    if data[:5] != b"%05d" % len(data) and data[:5] == b"%05d" % len(unwrapped := data.translate(None, b"\r\n")):
        warn(f"{raw.place}: line ends inside the record are removed")
        data = unwrapped
    head, found, body = data.partition(END_OF_FIELD)
    if not found or not _DIRECTORY_END.search(head + found):
        raise RecordError(f"{raw.place}: not an ISO 2709 record, or cut short before its first field")
    size = _leader_size(head)
    entries = [head[at : at + _ENTRY] for at in range(size, len(head), _ENTRY)]
    contents = body.removesuffix(END_OF_RECORD).removesuffix(END_OF_FIELD).split(END_OF_FIELD)
    if not body.endswith(END_OF_RECORD):
        body = body.rstrip(b"\r\n\x1a")
        contents = body.split(END_OF_FIELD)[:-1]
        if len(contents) < len(entries):
            # Loading what is left would replace a whole earlier version with a part of the record.
            raise RecordError(f"{raw.place}: cut short, {len(contents)} of its {len(entries)} fields are there")
        warn(f"{raw.place}: the record terminator is missing")
    elif data[:5] != b"%05d" % len(data):
        warn(f"{raw.place}: the leader gives a wrong length; the record has {len(data)} bytes")
    return Fields(head[:size], _located(entries, contents, body, raw, warn))


def _leader_size(head: bytes) -> int:
    """The leader's length, which is under 24 if it lost spaces. What follows must be whole entries of the directory."""
    aligned = range(len(head) % _ENTRY, LEADER_LENGTH + _ENTRY, _ENTRY)
    for size in aligned:
        if re.match(rb"\w{3}(?!0000)\d{4}00000", head[size : size + _ENTRY]) and size > 5:
            return size
    return max(size for size in aligned if size <= LEADER_LENGTH)


def _located(
    entries: list[bytes], contents: list[bytes], body: bytes, raw: RawRecord, warn: Warn
) -> list[tuple[bytes, bytes]]:
    by_place, offset = {}, 0
    for content in contents:
        by_place[b"%04d%05d" % (len(content) + 1, offset)] = content
        offset += len(content) + 1
    wrong = [entry for entry in entries if entry[3:] not in by_place]
    if not wrong:
        if len(contents) > len(entries):
            warn(f"{raw.place}: data that the directory does not list is ignored")
        return [(entry[:3], by_place[entry[3:]]) for entry in entries]
    place = f"{raw.place}, field {wrong[0][:3].decode('ascii', 'replace')}"
    if len(entries) == len(contents):
        warn(f"{place}: the directory gives a wrong length or position; fields are read by their separators")
        return list(
            zip((entry[:3] for entry in entries), _in_directory_order(entries, contents, by_place), strict=True)
        )
    if all(entry[3:].isdigit() for entry in entries):  # a separator is lost or in the text: try the lengths
        spans = [(int(entry[7:]), int(entry[7:]) + int(entry[3:7])) for entry in entries]
        if sum(end - start for start, end in spans) == len(body.removesuffix(END_OF_RECORD)):
            warn(f"{place}: a field separator is missing or misplaced; fields are read by their lengths")
            return [
                (entry[:3], body[start : end - 1].replace(END_OF_FIELD, b" "))
                for entry, (start, end) in zip(entries, spans, strict=True)
            ]
    if len(wrong) * 2 > len(entries):
        raise RecordError(f"{place}: the directory lists {len(entries)} fields and the record holds {len(contents)}")
    for entry in wrong:
        warn(f"{raw.place}, field {entry[:3].decode('ascii', 'replace')}: not where the directory says; ignored")
    return [(entry[:3], by_place[entry[3:]]) for entry in entries if entry[3:] in by_place]


def _in_directory_order(entries: list[bytes], contents: list[bytes], by_place: dict[bytes, bytes]) -> list[bytes]:
    """The contents in the directory's order. They are stored that way, unless an undamaged entry shows otherwise."""
    if all(by_place.get(entry[3:], content) == content for entry, content in zip(entries, contents, strict=True)):
        return contents
    ranks = sorted(range(len(entries)), key=lambda rank: entries[rank][7:])
    return [content for _, content in sorted(zip(ranks, contents, strict=True))]


def record_encoding(record: Fields, forced: str | None) -> tuple[str, str | None]:
    """The encoding to use, and the one declared."""
    declared: str | None = None
    tags = dict(record.fields)
    candidates = list(MARC_ENCODINGS)
    if b"245" in tags or (b"200" not in tags and len(tags.get(b"008", b"")) > 20):
        declared = "utf-8" if record.leader[9:10] == b"a" else "marc8"
        candidates = ["cp1252", "marc8", "iso5426"]
    elif general := _UNIMARC_100.match(tags.get(b"100", b"").partition(b"\x1fa")[2]):
        declared = {b"01": "iso5426", b"03": "iso5426", b"50": "utf-8"}.get(general[1])
    content = END_OF_FIELD.join(content for _, content in record.fields)
    return forced or choose_encoding(content, declared, candidates), declared


def parse_iso2709(raw: RawRecord, forced_encoding: str | None, warn: Warn) -> Node:
    record = split_fields(raw, warn)
    # MARC-8 can be all in ASCII, with escapes or character references.
    is_plain = not forced_encoding and is_utf8(raw.data) and b"\x1b" not in raw.data and b"&#x" not in raw.data
    encoding, declared = ("utf-8", None) if is_plain else record_encoding(record, forced_encoding)
    if not forced_encoding and encoding not in ("utf-8", declared):
        warn(f"{raw.place}: declared {declared or 'no encoding'}, read as {encoding}")
    fields = [Node("leader", record.leader.decode("latin-1"))]
    for tag_bytes, content in record.fields:
        tag = tag_bytes.decode("latin-1")
        text = content.decode("utf-8", "replace") if is_plain else decode(content, encoding)
        if not is_plain and not content.isascii():
            if encoding == "utf-8" and not is_utf8(content):
                warn(f"{raw.place}, field {tag}: bytes that are not UTF-8 are read as cp1252")
            elif encoding != "utf-8" and "\ufffd" in text:
                warn(f"{raw.place}, field {tag}: bytes that are not {encoding} are replaced by U+FFFD")
        indicators, *subfields = text.split("\x1f")
        if not subfields and (tag < "010" or not tag.isdigit()):
            fields.append(Node(tag, text))
            continue
        children = [Node(subfield[0], subfield[1:]) for subfield in subfields if subfield]
        if len(indicators) == 2:
            fields.append(Node(tag, "", children, {"ind1": indicators[0], "ind2": indicators[1]}))
            continue
        if len(indicators) > 3 and indicators[2:].strip():
            warn(f"{raw.place}, field {tag}: text outside any subfield is read as $a")
            children.insert(0, Node("a", indicators[2:]))
        else:
            warn(f"{raw.place}, field {tag}: {len(indicators)} indicators in place of 2")
        fields.append(Node(tag, "", children, {"ind1": indicators[:1] or " ", "ind2": indicators[1:2] or " "}))
    return Node("record", "", fields)
