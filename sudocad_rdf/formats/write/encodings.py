"""Turn text into the bytes of a record's own encoding. Python has no codec for MARC-8 or ISO 5426."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache

from sudocad_rdf.formats.read.iso5426 import ACCENTS, SPACING
from sudocad_rdf.formats.read.mnemonics import BYTES, CHARACTERS

_ASCII, _EXTENDED_LATIN, _EAST_ASIAN = 0x42, 0x45, 0x31
_SYMBOL_SETS = b"gbp"  # MARC-8 reaches these by a shorter escape, and its guidelines discourage them
# Unicode has one mark over two letters, where both older encodings put half a mark on each letter.
_DOUBLE_MARKS = {"\u0361": "\ufe20\ufe21", "\u0360": "\ufe22\ufe23"}
_DOUBLE_MARK = re.compile("([\u0360\u0361])([\u0300-\u036f]*+.)")


def encode(text: str, encoding: str) -> bytes:
    """The text in an encoding. Raises UnicodeError if that encoding lacks one of its characters."""
    if encoding == "marc8":
        return _as_marc8(text)
    if encoding == "iso5426":
        return _as_iso5426(text)
    return text.encode() if encoding == "utf-8" else unicodedata.normalize("NFC", text).encode(encoding)


def escaped_for_marcedit(text: str) -> str:
    """The text with a mnemonic for each character that has a meaning in a MarcEdit file."""
    return text.translate({ord(character): f"{{{name}}}" for name, character in CHARACTERS.items()})


def as_mnemonics(text: str) -> bytes:
    """The text as MarcEdit writes MARC-8, such as `{acute}e`."""
    names = {byte: name for name, byte in reversed(BYTES.items()) if name != "-"}
    names |= {ord(character): name for name, character in CHARACTERS.items()}
    return b"".join(
        b"{%s}" % names[byte].encode() if byte in names else b"{%02X}" % byte if byte > 0x7F else bytes([byte])
        for byte in _as_marc8(text)
    )


def _letters(text: str, known: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Each letter with its accents. A letter stays composed as far as `known` has it, as MARC-8 has `ơ` and `й`."""
    text = _DOUBLE_MARK.sub(lambda found: found[2].join(_DOUBLE_MARKS[found[1]]), text)
    letter, accents = "", ""
    for character in unicodedata.normalize("NFD", text):
        composed = unicodedata.normalize("NFC", letter + character)
        if letter and composed in known:
            letter = composed
        elif letter and unicodedata.combining(character):
            accents += character
        else:
            if letter:
                yield letter, accents
            letter, accents = character, ""
    if letter:
        yield letter, accents


@cache
def _iso5426_bytes() -> dict[str, int]:
    table = {character: byte for byte, character in reversed([*SPACING.items(), *ACCENTS.items()])}
    return table | {"\ufe22": table["\ufe20"]} | {chr(byte): byte for byte in range(0x20, 0x7F)}


def _as_iso5426(text: str) -> bytes:
    table = _iso5426_bytes()
    try:
        return bytes(table[character] for letter, accents in _letters(text, table) for character in accents + letter)
    except KeyError as error:
        raise UnicodeError(f"ISO 5426 has no {error}") from None


@cache
def _marc8_codes() -> dict[str, tuple[int, int]]:
    """Each character's set and its code there. The Latin sets are preferred, since they need no escape."""
    from pymarc.marc8_mapping import CODESETS

    codes: dict[str, tuple[int, int]] = {}
    for script in sorted(CODESETS, key=lambda script: (script not in (_ASCII, _EXTENDED_LATIN), script == _EAST_ASIAN)):
        for code, (point, _) in CODESETS[script].items() if script not in _SYMBOL_SETS else ():
            codes.setdefault(chr(point), (script, code))
    return codes


def _as_marc8(text: str) -> bytes:
    codes, data, current = _marc8_codes(), bytearray(), _ASCII

    def switch(script: int) -> None:
        nonlocal current
        if script != current:
            data.extend(b"\x1b" + (b"$" if script == _EAST_ASIAN else b"(") + bytes([current := script]))

    for letter, accents in _letters(text, codes):
        if not all(character in codes for character in letter + accents):
            switch(_ASCII)  # MARC 21 writes a character that MARC-8 lacks as a reference, as XML does
            data.extend(b"".join(b"&#x%04X;" % ord(each) for each in unicodedata.normalize("NFC", letter + accents)))
            continue
        for script, code in map(codes.__getitem__, accents + letter):
            if script == _EXTENDED_LATIN:
                data.append(code)
            else:
                switch(script)
                data.extend(code.to_bytes(3) if script == _EAST_ASIAN else bytes([code & 0x7F]))
    switch(_ASCII)
    return bytes(data)
