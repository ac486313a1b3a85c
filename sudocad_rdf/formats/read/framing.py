"""Cuts text files into records, by their lines. No byte is lost, so they can be given back."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.encodings import decode, text_encoding
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.layout import Layout, PlacedRecord

# Text is carried as Latin-1 here, one character to a byte. Each record is decoded when it is parsed.
Piece = tuple[str, str]  # what stands before a record, and the record. The last piece has only the former.
BOM = "\xef\xbb\xbf"
BLANKS = " \t\r\n\x1a"
_LINE_END = re.compile(r"\r\n?|\n")


def placed(source: Source, syntax: str, pieces: Iterable[Piece]) -> Iterator[PlacedRecord]:
    """The pieces as records. Each is held back until the next, so that the last can carry the end of the file."""
    layout, held, number = None, None, 0
    for gap, text in pieces:
        before, data = gap.encode("latin-1"), text.encode("latin-1")
        if held:
            yield held if data else replace(held, tail=before)
        if data:
            number += 1
            is_first, layout = not layout, layout or Layout(before, b"", source.transcoded_from)
            held = PlacedRecord(syntax, data, source.name, number, layout, b"" if is_first else before)


def lines_of(source: Source) -> Iterator[str]:
    """The lines with their ends, of any kind. A line that is past the limit for a record comes in parts."""
    stream = io.TextIOWrapper(source.stream, "latin-1", newline="")
    return iter(lambda: stream.readline(limits.RECORD_BYTES), "")


def by_lines(source: Source, lines: Iterable[str], starts: Callable[[str], bool]) -> Iterator[Piece]:
    """A record runs from a line that `starts` one to the last text before the next."""
    gap, size, is_open = "", 0, False
    held: list[str] = []

    def close() -> Piece:
        nonlocal gap
        text = "".join(held)
        record = text.rstrip(BLANKS) if is_open else ""
        before, gap = gap, text[len(record) :]
        return before, record

    for line in lines:
        plain = line.removeprefix(BOM)  # files that were joined have one each
        if starts(plain):
            if (piece := close())[1]:
                yield piece
            gap += line[: len(line) - len(plain)]
            held, size, is_open, line = [], 0, True, plain
        held.append(line)
        if (size := size + len(line)) >= limits.RECORD_BYTES:
            raise InputError(f"{source.name}: {limits.RECORD_TOO_LARGE}")
        if len(held) > limits.RECORD_MARKS:
            raise InputError(f"{source.name}: {limits.TOO_MANY_MARKS}")
    if (piece := close())[1]:
        yield piece
    yield gap, ""


def decoded(
    raw: RawRecord, forced: str | None, warn: Warn, candidates: tuple[str, ...] = ("cp1252", "mac-roman")
) -> str:
    if isinstance(raw, PlacedRecord) and raw.layout.transcoded_from:
        return decode(raw.data, "utf-8")
    return decode(raw.data, forced or text_encoding(raw.data, candidates, raw.place, warn))


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, it leaves alone the control characters that catalogues use."""
    return _LINE_END.split(text)
