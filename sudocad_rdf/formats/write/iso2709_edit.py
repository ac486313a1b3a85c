"""Edit an ISO 2709 record as bytes, so that its encoding and every other field stay as they are."""

from collections.abc import Sequence

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord
from sudocad_rdf.formats.read.iso2709 import END_OF_FIELD, END_OF_RECORD, Fields, record_encoding, split_fields
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.formats.write.edits import Edit
from sudocad_rdf.formats.write.encodings import encode
from sudocad_rdf.formats.write.iso2709 import assemble

_LAYOUT = END_OF_FIELD + END_OF_RECORD + b" \r\n\x1a"


def edit_iso2709(raw: RawRecord, edits: Sequence[Edit], forced_encoding: str | None) -> bytes:
    record = split_fields(raw, lambda _: None)
    fields = list(record.fields)
    listed = b"".join(content for _, content in fields).translate(None, _LAYOUT)
    if len(listed) < len(raw.data.partition(END_OF_FIELD)[2].translate(None, _LAYOUT)) - len(fields):
        raise RecordError(f"{raw.place}: it holds data that its directory does not list, which an edit would lose")
    is_plain = all(text.isascii() for edit in edits for _, text in edit.added)
    encoding = "ascii" if is_plain else forced_encoding or _encoding(record)
    for edit in edits:
        rank = [rank for rank, (tag, _) in enumerate(fields) if tag == edit.tag.encode()][edit.occurrence]
        indicators, *subfields = fields[rank][1].split(b"\x1f")
        codes = [subfield[:1].decode("latin-1") for subfield in subfields]
        added = [code.encode() + encode(text, encoding) for code, text in edit.added]
        content = b"\x1f".join([edit.indicators.encode() or indicators, *edit.applied(subfields, codes, added)])
        fields[rank] = (fields[rank][0], content)
    head = leader(Node("record", "", [Node("leader", record.leader.decode("latin-1"))]))
    return assemble(head.encode("latin-1"), fields, raw.place)


def _encoding(record: Fields) -> str:
    """A record that is all ASCII reads well in any encoding, so there its declaration decides."""
    found, declared = record_encoding(record, None)
    return declared if declared and all(content.isascii() for _, content in record.fields) else found
