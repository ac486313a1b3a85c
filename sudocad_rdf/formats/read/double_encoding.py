"""Undo text that was read in the wrong encoding and then saved as UTF-8, such as `mÃ¼himme` for `mühimme`."""

import re
import unicodedata

from sudocad_rdf.formats import Node, Warn
from sudocad_rdf.formats.read.iso5426 import decode_iso5426
from sudocad_rdf.formats.read.plausibility import implausibility

_FROM_WINDOWS = {
    ord(character): byte for byte in range(0x80, 0xA0) if (character := bytes([byte]).decode("cp1252", "ignore"))
}
_FOLLOWER = "[\x80-\xbf" + "".join(map(chr, _FROM_WINDOWS)) + "]"
_SEQUENCES = re.compile(f"(?:[\xc2-\xdf]{_FOLLOWER}|[\xe0-\xef]{_FOLLOWER}{{2}}|[\xf0-\xf4]{_FOLLOWER}{{3}})+")
# Correct text can match _SEQUENCES too, as "CAFÉ »" does with a no-break space. Only these sequences prove a fault.
_TELLTALE = re.compile(
    f"[ÂÃÄÅ]{_FOLLOWER}|[a-z][È-Ñ]{_FOLLOWER}|[A-Z]Ì{_FOLLOWER}|â[\x80€]{_FOLLOWER}|á[¸-»]{_FOLLOWER}"
    f"|(?:[Î-Ñ×-Ù]{_FOLLOWER}){{2}}|(?:[à-í]{_FOLLOWER}{{2}}){{2}}"
)
_ISO5426_AS_LATIN1 = re.compile("[a-z][ÁÂÃÈ][aeiou]|[a-z]Ðc|Â[AE][a-z]")
# A cheap test on a record's UTF-8 bytes, which nearly all sound records fail.
_SUSPECT = re.compile(rb"\xc3(?:[\x82-\xad][\xc2\xc5\xc6\xcb\xe2]|[\x81-\x83\x88\x90][aeioucAE])")


def may_be_double_encoded(data: bytes) -> bool:
    return (b"\xc3" in data and bool(_SUSPECT.search(data))) or (b"&" in data and b"&#" in data)


def repair(text: str) -> str:
    for _ in range(3):  # some exports have been through it more than once
        if not _TELLTALE.search(text):
            break
        text = _SEQUENCES.sub(_undo, text)
    if _ISO5426_AS_LATIN1.search(text) and max(text) <= "\xff":
        reading = decode_iso5426(text.encode("latin-1"))
        if "\ufffd" not in reading and implausibility(reading) < implausibility(text):
            return unicodedata.normalize("NFC", reading)
    return text


def _undo(sequence: re.Match[str]) -> str:
    try:
        return sequence[0].translate(_FROM_WINDOWS).encode("latin-1").decode()
    except UnicodeError:
        return sequence[0]


def repair_record(root: Node, place: str, warn: Warn) -> None:
    repaired = [field.name for field in root.children if _repair_node(field)]
    if repaired:
        warn(f"{place}, field {', '.join(dict.fromkeys(repaired))}: text was encoded twice; repaired")


def _repair_node(node: Node) -> bool:
    before = node.text
    if not before.isascii():
        node.text = repair(before)
    return sum(map(_repair_node, node.children)) > 0 or node.text != before
