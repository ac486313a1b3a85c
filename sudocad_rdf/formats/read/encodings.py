"""Chooses an encoding from the bytes themselves. Declarations are often wrong, so one only settles a doubt."""

import codecs
import re
from collections.abc import Sequence

from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read.iso5426 import decode_iso5426
from sudocad_rdf.formats.read.marc8 import decode_marc8, has_escape
from sudocad_rdf.formats.read.plausibility import NOT_ASCII, implausibility, looks_misread

MARC_ENCODINGS = ("iso5426", "cp1252", "marc8")

# Files that say Latin-1 are Windows-1252 in practice. Its five unused bytes stay as they are in Latin-1.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}
_NON_SORTING = re.compile("[\x88\x98]([^\x88\x98\x1e\x1f<]{1,30})[\x89\x9c]")
_STRAY_BYTES = {0xDC00 + byte: _WINDOWS.get(byte, chr(byte)) for byte in range(0x80, 0x100)}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_UNUSUAL_ENCODING = 3  # on the scale of `implausibility`


def encoding_name(name: str) -> str:
    """The one spelling used here for an encoding that a user names."""
    known = known_encoding(name)
    if not known:
        raise UsageError(f"unknown encoding {name!r}; try utf-8, iso5426, marc8, latin-1 or cp1252")
    return known


def known_encoding(name: str) -> str | None:
    plain = re.sub(r"[-_ ]", "", name.lower())
    if plain in ("iso5426", "marc8"):
        return plain
    try:
        b"<".decode(name, "replace")  # refuses codecs that are not text encodings
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    if codec.startswith(("utf-8", "utf-16", "utf-32")):
        return "utf-8"  # UTF-16 and UTF-32 are turned into UTF-8 when the file is opened.
    return "cp1252" if codec in ("iso8859-1", "ascii") else codec


def decode(data: bytes, encoding: str) -> str:
    """The text, always. A stray byte in UTF-8 is read as Windows-1252, and elsewhere an unknown byte gives U+FFFD."""
    if encoding == "utf-8":
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    if encoding == "iso5426":
        return decode_iso5426(data)
    if encoding == "marc8":
        return decode_marc8(data)
    if encoding == "cp1252":
        pieces = _NON_SORTING.split(data.decode("latin-1"))
        pieces = [piece.translate(_WINDOWS) for piece in pieces]
        return "".join(f"\x98{piece}\x9c" if rank % 2 else piece for rank, piece in enumerate(pieces))
    return data.decode(encoding, "replace")


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def text_encoding(data: bytes, candidates: Sequence[str], place: str, warn: Warn) -> str:
    """The encoding of a text that declares none. Unless it is UTF-8, or Windows-1252 that reads well, it is named."""
    encoding = choose_encoding(data, "cp1252", candidates)
    if encoding != "utf-8" and (encoding != "cp1252" or looks_misread(decode(data, encoding))):
        warn(f"{place}: not UTF-8, read as {encoding}; if accents look wrong, give --encoding")
    return encoding


def choose_encoding(data: bytes, declared: str | None, candidates: Sequence[str]) -> str:
    """The likeliest encoding: UTF-8 if the bytes are valid in it, and else the declared one if it reads well.

    Failing both, it is the candidate that gives the most plausible text. The first two candidates are preferred.
    """
    if "marc8" in candidates and has_escape(data) and (data.isascii() or not is_utf8(data)):
        return "marc8"
    if is_utf8(data):
        return "marc8" if declared == "marc8" and b"&#x" in data and data.isascii() else "utf-8"
    if declared and declared != "utf-8" and declared not in MARC_ENCODINGS:
        return declared  # nobody declares KOI8 or Latin-2 by mistake
    text = data.decode("utf-8", "surrogateescape")
    if len(NOT_ASCII.findall(text)) >= 2 * len(_STRAY_BYTE.findall(text)):
        return "utf-8"
    if declared and declared in candidates and not looks_misread(decode(data, declared)):
        return declared
    readings = {name: decode(data, name) for name in candidates}
    costs = {
        name: implausibility(text) + _UNUSUAL_ENCODING * (name not in candidates[:2]) for name, text in readings.items()
    }
    best = min(costs, key=costs.__getitem__)
    # If even the best reading looks wrong, it overrules the declaration only when it is twice as plausible.
    if declared in costs and looks_misread(readings[best]) and 2 * costs[best] > costs[declared]:
        return declared
    return best
