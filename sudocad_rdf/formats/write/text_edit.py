"""Edit MARC as text. In MarcEdit's and Aleph's files, no other byte changes."""

import json
import re
from collections.abc import Sequence

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.encodings import choose_encoding, is_utf8
from sudocad_rdf.formats.read.framing import decoded
from sudocad_rdf.formats.read.marc_text import ALEPH_LINE, MARCEDIT_LINE, TEXT_ENCODINGS
from sudocad_rdf.formats.read.syntaxes import MARCEDIT
from sudocad_rdf.formats.write.edits import Edit
from sudocad_rdf.formats.write.encodings import as_mnemonics, encode, escaped_for_marcedit

# The content of a field. MarcEdit's may be wrapped over lines that start neither a field nor a comment.
_MARCEDIT_FIELD = re.compile(
    rf"(?<![^\r\n]){MARCEDIT_LINE}(?P<content>[^\r\n]*(?:(?:\r\n?|\n)(?![ \t]*=)[^#\r\n][^\r\n]*)*)"
)
# In MARC 21, whose leader ends in 4500, a blank at position 9 declares MARC-8.
_MARC8_LEADER = re.compile(rb"=(?:LDR|000)  .{9}[ \\].{10}4500")
_ALEPH_FIELD = re.compile(rf"(?<![^\r\n]){ALEPH_LINE}(?P<content>[^\r\n]*)")


def edit_lines(raw: RawRecord, edits: Sequence[Edit], forced_encoding: str | None) -> bytes:
    pattern, mark = (_MARCEDIT_FIELD, "$") if raw.syntax == MARCEDIT else (_ALEPH_FIELD, "$$")
    encoding = forced_encoding or choose_encoding(raw.data, "cp1252", TEXT_ENCODINGS)
    text = raw.data.decode("latin-1")
    for edit in edits:
        field = [found for found in pattern.finditer(text) if found[1] == edit.tag][edit.occurrence]
        lead, *subfields = field["content"].split(mark)
        added = [code + _written(new, raw, encoding).decode("latin-1") for code, new in edit.added]
        content = mark.join([lead, *edit.applied(subfields, [part[:1] for part in subfields], added)])
        text = text[: field.start("content")] + content + text[field.end("content") :]
        at = field.start("content" if raw.syntax == MARCEDIT else 2)
        for place, indicator in enumerate(edit.indicators, at):
            if indicator != " ":  # each file has its own way of writing a blank
                text = text[:place] + indicator + text[place + 1 :]
    return text.encode("latin-1")


def _written(text: str, raw: RawRecord, encoding: str) -> bytes:
    if raw.syntax != MARCEDIT:
        if "$$" in text or text.endswith("$"):
            raise RecordError(f"{raw.place}: Aleph would take the dollar sign in {text!r} for a subfield")
        return encode(text, encoding)
    if raw.data.isascii() and _MARC8_LEADER.search(raw.data):
        return as_mnemonics(text)
    return encode(escaped_for_marcedit(text), encoding)


def edit_json(raw: RawRecord, edits: Sequence[Edit], encoding: str | None) -> bytes:
    """The record is written afresh, with the indentation that it had."""
    text = decoded(raw, encoding, lambda _: None)
    record = json.loads(text, strict=False)
    for edit in edits:
        field = [each[edit.tag] for each in record["fields"] if edit.tag in each][edit.occurrence]
        if not isinstance(field, dict):
            raise RecordError(f"{raw.place}, field {edit.tag}: too damaged to be edited")
        parts = [{code: value} for part in field["subfields"] for code, value in part.items()]
        added = [{code: new} for code, new in edit.added]
        field["subfields"] = edit.applied(parts, [next(iter(part)) for part in parts], added)
        field |= {f"ind{rank}": indicator for rank, indicator in enumerate(edit.indicators, 1) if indicator != " "}
    is_escaped = raw.data.isascii() or not is_utf8(raw.data)
    opening, closing = re.match(r"\{(\r?\n)([ \t]*)", text), re.search(r"([ \t]*)\}$", text)
    if not opening or not closing:
        separators = (", ", ": ") if re.match(r'\{\s*"\w+": ', text) else (",", ":")
        written = json.dumps(record, ensure_ascii=is_escaped, separators=separators)
    else:
        written = json.dumps(record, ensure_ascii=is_escaped, indent=opening[2].removeprefix(closing[1]))
        written = written.replace("\n", opening[1] + closing[1])
    return written.encode("utf-8", "backslashreplace")
