"""Write MARC records as ISO 2709."""

import re
from collections.abc import Iterable, Sequence
from typing import IO

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.marc import LEADER_LENGTH, leader, marc_format

_LONGEST_FIELD = 9_999
_LONGEST_RECORD = 99_999
_SEPARATORS = re.compile("[\x1d-\x1f]")


def iso2709_record(record: Node) -> bytes:
    """One record in UTF-8. Raises RecordError if it is too long for the format.

    A MARC 21 leader says Unicode at position 9, without which readers would take the record for MARC-8.
    """
    place = f"record {record.value('001') or 'without 001'}"
    head = leader(record)
    fields = [(_fixed(field.name.zfill(3), 3), _content(field)) for field in record.children if field.name != "leader"]
    if not all(content.isascii() for _, content in fields) and marc_format(record, place).startswith("marc21"):
        head = f"{head[:9]}a{head[10:]}"
    return assemble(_fixed(head, LEADER_LENGTH), fields, place)


def write_iso2709(records: Iterable[Node], out: IO[bytes]) -> None:
    for record in records:
        out.write(iso2709_record(record))


def assemble(head: bytes, fields: Sequence[tuple[bytes, bytes]], place: str) -> bytes:
    """A record from its leader and its (tag, content) pairs, with the lengths and the directory worked out."""
    directory, offset = [], 0
    for tag, content in fields:
        if len(content) >= _LONGEST_FIELD:
            field = tag.decode("ascii", "replace")
            raise RecordError(f"{place}, field {field}: over the 9,999 bytes that ISO 2709 allows; use MARCXML")
        directory.append(b"%s%04d%05d" % (tag, len(content) + 1, offset))
        offset += len(content) + 1
    base = LEADER_LENGTH + 12 * len(fields) + 1
    if base + offset >= _LONGEST_RECORD:
        raise RecordError(f"{place}: over the 99,999 bytes that ISO 2709 allows; use MARCXML")
    head = b"%05d%s22%05d%s45%s" % (base + offset + 1, head[5:10], base, head[17:20], head[22:])
    return b"".join([head, *directory, b"\x1e", *(content + b"\x1e" for _, content in fields), b"\x1d"])


def _content(field: Node) -> bytes:
    if not field.children and not field.attributes:
        return _SEPARATORS.sub("", field.text).encode()
    subfields = "".join("\x1f" + _SEPARATORS.sub("", (s.name[:1] or " ") + s.text) for s in field.children)
    return _fixed(field.get("ind1"), 1) + _fixed(field.get("ind2"), 1) + subfields.encode()


def _fixed(text: str, width: int) -> bytes:
    return re.sub("[^ -~]", " ", text[:width]).ljust(width).encode()
