"""Cut JSON into records, as a stream: one object, an array, a record a line, or services' replies that hold records.

No byte is lost, so a file can be given back. A damaged record spoils no other.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress

import msgspec

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.files import CHUNK, Source
from sudocad_rdf.formats.read.framing import BLANKS, BOM, Piece
from sudocad_rdf.formats.read.known_formats import RECORD_KEYS

COMMENT = r"(?:#|%|//|```)[^\r\n]*+|/\*(?s:.*?)\*/"  # JSON has none, but some exports and pastes have
_AT_THE_TOP = re.compile(rf"(?:[\s,\[\]\x1a\x1e]++|{BOM}|{COMMENT})*+")
_IN_A_LIST = re.compile(r"[\s,]*+")
_KEY = re.compile(r'[\s,]*+"((?:[^"\\]|\\.)*+)"\s*+:\s*+')
# The keys under which replies hold a list of records, a single one, or a further wrapper.
_LISTS = frozenset({"items", "results", "docs", "data", "records", "record", "references"})
_WRAPPERS = frozenset({"message", "response", "data", "entities"})
_BY_IDENTIFIER = "entities"  # Wikidata's reply is an object, with a key for each record.
_REPLY_DEPTH = 4
_DECODER = json.JSONDecoder(strict=False)
_VALIDATOR = msgspec.json.Decoder(msgspec.Raw)


def by_objects(source: Source) -> Iterator[Piece]:
    """Each record, with the text that stands before it."""
    return _Scanner(source).pieces()


def _is_reply(text: str, start: int, depth: int = 0) -> bool:
    """Whether the object here has a key that holds records, before any key that a record itself would have."""
    position = start + 1
    while text.startswith("{", start) and depth < _REPLY_DEPTH and (key := _KEY.match(text, position)):
        if key[1] in RECORD_KEYS:
            break
        opening = text[key.end() : key.end() + 1]
        holds = (opening == "[" and key[1] in _LISTS) or (opening == "{" and not depth and key[1] in _WRAPPERS)
        if holds or _is_reply(text, key.end(), depth + 1):
            return True
        try:
            position = _DECODER.raw_decode(text, key.end())[1]
        except (ValueError, RecursionError):
            break
    return False


class _Scanner:
    """`_text` is a window on the file. What lies between `_given` and `_at` has been passed, and is in no piece yet."""

    def __init__(self, source: Source) -> None:
        self._source, self._text, self._given, self._at = source, "", 0, 0
        self._is_whole = False
        self._has_lines = False  # The last record filled its line.

    def pieces(self) -> Iterator[Piece]:
        has_replies = True
        while self._skip(_AT_THE_TOP):
            if has_replies := has_replies and _is_reply(self._text, self._at):
                yield from self._reply()
            else:
                yield self._record()
        yield self._text[self._given :], ""

    def _reply(self, depth: int = 0) -> Iterator[Piece]:
        self._at += 1
        while (key := self._key()) is not None:
            opening = self._text[self._at : self._at + 1]
            if opening == "[" and key in _LISTS:
                self._at += 1
                while self._skip(_IN_A_LIST) not in ("]", ""):
                    yield self._record()
                self._close("]")
            elif opening == "{" and key == _BY_IDENTIFIER:
                self._at += 1
                while self._key() is not None:
                    yield self._record()
                self._close("}")
            elif depth < _REPLY_DEPTH and _is_reply(self._text, self._at, 1):
                yield from self._reply(depth + 1)
            elif opening == "{" and key in _WRAPPERS:
                yield self._record()
            else:
                self._at = self._value_end()
        self._close("}")

    def _key(self) -> str | None:
        self._skip(_IN_A_LIST)
        key = _KEY.match(self._text, self._at)
        self._at = key.end() if key else self._at
        return key[1] if key else None

    def _close(self, bracket: str) -> None:
        self._at += self._text.startswith(bracket, self._at)

    def _skip(self, filler: re.Pattern[str]) -> str:
        """Moves past the filler, and returns the next character. Enough follows it in the window to tell a reply."""
        while True:
            found = filler.match(self._text, self._at)
            assert found
            if self._is_whole or len(self._text) - found.end() >= CHUNK // 4:
                self._at = found.end()
                return self._text[self._at : self._at + 1]
            if found.end() - self._given >= limits.RECORD_BYTES:
                raise InputError(f"{self._source.name}: {limits.RECORD_TOO_LARGE}")
            self._read_more()

    def _read_more(self) -> None:
        # Doubling keeps the rescans of one long record linear.
        more = self._source.stream.read(max(CHUNK, len(self._text) - self._given)).decode("latin-1")
        self._text, self._at, self._given = self._text[self._given :] + more, self._at - self._given, 0
        self._is_whole = not more

    def _record(self) -> Piece:
        end = (self._has_lines and self._line_end()) or self._value_end()
        piece = self._text[self._given : self._at], self._text[self._at : end]
        self._has_lines = self._text.startswith(("\n", ",\n"), end) and "\n" not in piece[1]
        self._given = self._at = end
        return piece

    def _line_end(self) -> int:
        """The end of the line if it is one sound value, else 0. Checking it is much faster than decoding it."""
        line = self._text[self._at : max(self._text.find("\n", self._at), 0)].rstrip(BLANKS + ",")
        with suppress(ValueError, RecursionError):
            _VALIDATOR.decode(line.encode("latin-1"))
            return self._at + len(line)
        return 0

    def _value_end(self) -> int:
        while True:
            try:
                return _DECODER.raw_decode(self._text, self._at)[1]
            except RecursionError:
                raise InputError(f"{self._source.name}: {limits.TOO_DEEP}") from None
            except ValueError as error:
                # A fault in a line that the window holds whole is damage, and not the window's end.
                is_damaged = self._text.find("\n", getattr(error, "pos", -1)) > 0 and "Unterminated" not in str(error)
            excess = self._excess()
            if (is_damaged or excess or self._is_whole) and (end := self._damage_end()):
                return end
            if self._is_whole:
                return len(self._text)
            if excess:
                raise InputError(f"{self._source.name}: {excess}")
            self._read_more()

    def _excess(self) -> str:
        """The limit that an unfinished value has already passed, or an empty string."""
        if len(self._text) - self._at >= limits.RECORD_BYTES:
            return limits.RECORD_TOO_LARGE
        marks = sum(self._text.count(mark, self._at) for mark in ",[{")
        return limits.TOO_MANY_MARKS if marks > limits.RECORD_MARKS else ""

    def _damage_end(self) -> int:
        """Where an object that is not well formed ends: before the next that opens as it does. 0 if none is in view."""
        text, start = self._text, self._at
        opening = re.match(r'\{\s*"[^"]*"', text[start : start + 200])
        indent = re.search(r"\n[ \t]*\Z", text[max(start - 200, 0) : start])
        # The objects inside a record may open with the same key, but not at the start of a line like the record's.
        mark = (indent[0] if indent else "\n" if not start else "") + (opening[0] if opening else "{")
        following = text.find(mark, start + 1)
        if following < 0 and self._is_whole and not self._has_lines and not indent:
            following = text.find(mark.lstrip(), start + 1)
        return start + max(len(text[start:following].rstrip(BLANKS + ",")), 1) if following > 0 else 0
