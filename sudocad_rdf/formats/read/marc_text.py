"""MARC as text: MarcEdit's mnemonic files, Aleph sequential, and MARC-in-JSON.

pymarc's readers of the first and last hold a whole file in memory, and leave mnemonics and blanks as they are written.
"""

import re
from collections.abc import Iterator

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.framing import BLANKS, Piece, by_lines, decoded, lines_of, split_lines
from sudocad_rdf.formats.read.json_parse import json_object
from sudocad_rdf.formats.read.marc import LEADER_LENGTH
from sudocad_rdf.formats.read.mnemonics import without_mnemonics

# The tag, and then the rest of the field.
MARCEDIT_LINE = r"[ \t]*=(\w{3})(?:  ?|\t)"
ALEPH_LINE = r"[ \t]*\d{9} (\w{3})(.?.?) +[A-Z\d](?: |$)"
_MARCEDIT, _ALEPH = re.compile(MARCEDIT_LINE), re.compile(ALEPH_LINE)
_LEADERS = ("LDR", "000")
TEXT_ENCODINGS = ("cp1252", "marc8", "iso5426", "mac-roman")


def marcedit_pieces(source: Source) -> Iterator[Piece]:
    seen: set[str] = set()
    is_after_blank = False

    def starts(line: str) -> bool:
        """The leader opens a record, but some programs put it after 001, and some leave it out."""
        nonlocal is_after_blank
        found = _MARCEDIT.match(line)
        tag = ("LDR" if found[1] in _LEADERS else found[1]) if found else ""
        is_again = tag in seen and (tag == "LDR" or (tag == "001" and is_after_blank))
        is_first = bool(tag) and (not seen or is_again or (tag == "LDR" and is_after_blank))
        if is_first:
            seen.clear()
        seen.update([tag] if tag else ())
        is_after_blank = not line.strip(BLANKS)
        return is_first

    return by_lines(source, lines_of(source), starts)


def aleph_pieces(source: Source) -> Iterator[Piece]:
    number = ""

    def starts(line: str) -> bool:
        nonlocal number
        previous, number = number, line.lstrip()[:9] if _ALEPH.match(line) else number
        return number != previous

    return by_lines(source, lines_of(source), starts)


def _field(tag: str, indicators: str, subfields: list[str]) -> Node:
    blanked = re.sub(r"[\\#^_]", " ", indicators).ljust(2)
    return Node(
        tag, "", [Node(part[0], part[1:]) for part in subfields if part], {"ind1": blanked[0], "ind2": blanked[1]}
    )


def _record(leader: str, fields: list[Node]) -> Node:
    """The record's tree. The leader is padded again, since a text editor may have trimmed its last blank."""
    is_whole = LEADER_LENGTH - 2 <= len(leader.rstrip()) <= LEADER_LENGTH and leader[20:22] == "45"
    return Node("record", "", [Node("leader", leader.rstrip().ljust(LEADER_LENGTH) if is_whole else leader), *fields])


def parse_marcedit(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    lines: list[list[str]] = []
    for line in split_lines(decoded(raw, encoding, warn, TEXT_ENCODINGS)):
        if found := _MARCEDIT.match(line):
            lines.append([found[1], line[found.end() :]])
        elif line.startswith("="):
            warn(f"{raw.place}: the line {line[:20]!r} has no tag; ignored")
        elif lines and line.strip() and not line.startswith("#"):  # a long field may be wrapped
            lines[-1][-1:] = lines[-1][-1].rstrip(), line.lstrip()
    leader, fields = "", []
    for tag, *parts in lines:
        content = " ".join(parts)
        if tag in _LEADERS:
            leader = content.replace("\\", " ")
        elif tag < "010":
            fields.append(Node(tag, without_mnemonics(content.replace("\\", " "))))
        else:
            indicators, *subfields = content.split("$")
            if len(indicators.strip()) > 2:
                warn(f"{raw.place}, field {tag}: text before the first subfield; ignored")
            fields.append(_field(tag, indicators, list(map(without_mnemonics, subfields))))
    return _record(leader, fields)


def parse_aleph(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    """A record with no 001 is named by its system number, and one with a field DEL is deleted."""
    leader, fields, is_deleted = "", [], False
    text = decoded(raw, encoding, warn, TEXT_ENCODINGS)
    for line in filter(str.strip, split_lines(text)):
        found = _ALEPH.match(line)
        if not found:
            warn(f"{raw.place}: the line {line[:20]!r} has no system number and tag; ignored")
            continue
        tag, content = found[1], line[found.end() :]
        is_deleted |= tag == "DEL" and content.strip() == "$$aY"
        if tag == "LDR":
            leader = re.sub("[-^]", " ", content)
        elif tag < "010":
            fields.append(Node(tag, content.removeprefix("$$a").replace("^", " ")))
        elif tag.isdecimal():
            subfields = content.split("$$")[1:]
            is_coded = tag.startswith("1") and "^" in content  # UNIMARC's fixed positions
            fields.append(_field(tag, found[2], [part.replace("^", " ") if is_coded else part for part in subfields]))
    if not any(field.name == "001" for field in fields):
        fields.insert(0, Node("001", text.lstrip()[:9]))
    return _record(f"{leader[:5]:5}d{leader[6:]}" if is_deleted else leader, fields)


def parse_marc_json(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    record = json_object(raw, encoding, warn)
    listed = record.get("fields")
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        raise RecordError(f"{raw.place}: not MARC-in-JSON, which has `fields`, a list of objects")
    fields = []
    for tag, content in (item for each in listed for item in each.items()):
        parts = content.get("subfields") if isinstance(content, dict) else None
        if isinstance(content, str | int | None):
            fields.append(Node(tag, str(content or "")))
        elif isinstance(parts, list) and all(isinstance(part, dict) for part in parts):
            indicators = "".join(str(content.get(name, " "))[:1] or " " for name in ("ind1", "ind2"))
            subfields = [f"{code[:1]}{value or ''}" for part in parts for code, value in part.items()]
            fields.append(_field(tag, indicators, subfields))
        else:
            raise RecordError(f"{raw.place}, field {tag[:10]}: neither a text nor a list of `subfields`")
    return _record(str(record.get("leader") or ""), fields)
