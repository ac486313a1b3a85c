"""The mnemonics of MARCMaker and MarcEdit, such as `{acute}e`. Most stand for a byte of MARC-8."""

import re
from html.entities import name2codepoint

from sudocad_rdf.formats.read.marc8 import decode_marc8

_RUNS = {
    0x1B: "esc",
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring",
    0xB0: "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - ohorn uhorn",
    0xC0: "deg scriptl phono copy sharp iquest iexcl",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra"
    " cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil - - commaa",
}
BYTES = {name: byte for first, names in _RUNS.items() for byte, name in enumerate(names.split(), first)}
BYTES |= {"alif": 0xAE, "ayn": 0xB0, "diaer": 0xE8}
CHARACTERS = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}"}
_MNEMONIC = re.compile(r"\{(U\+[\dA-Fa-f]{4,5}|\w+)\}|&#x([\dA-Fa-f]{4,5});")


def _byte(name: str) -> int | None:
    return BYTES.get(name) or (int(name, 16) if re.fullmatch("[A-F][0-9A-F]", name) else None)


def _character(found: re.Match[str]) -> str:
    """The character that a mnemonic stands for. An unknown word in braces is ordinary text, and stays."""
    name = found[1] or f"U+{found[2]}"
    point = int(name[2:], 16) if name.startswith("U+") else name2codepoint.get(name)
    return CHARACTERS.get(name) or (chr(point) if point else found[0])


def without_mnemonics(text: str) -> str:
    if "{" not in text and "&#x" not in text:
        return text
    if not any(_byte(found[1] or "") for found in _MNEMONIC.finditer(text)):
        return _MNEMONIC.sub(_character, text)
    # An accent comes before its letter, and an escape changes all that follows, so the whole is read as MARC-8.
    data, at = bytearray(), 0
    for found in _MNEMONIC.finditer(text):
        byte = _byte(found[1] or "")
        data += _as_marc8(text[at : found.start()]) + (bytes([byte]) if byte else _as_marc8(_character(found)))
        at = found.end()
    return decode_marc8(bytes(data) + _as_marc8(text[at:]))


def _as_marc8(text: str) -> bytes:
    return re.sub("[^\x00-\x7f]", lambda found: f"&#x{ord(found[0]):04X};", text).encode()
