"""MARC-8, with its escapes to other scripts. The tables are pymarc's.

Its decoder is not used: it prints to standard error, drops non-sorting marks, and turns unknown bytes into spaces.
"""

import re

from sudocad_rdf.text.normalise import join_half_marks

_ASCII, _EXTENDED_LATIN, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([(,)-]?)!?([1-4BENQS]))")
# Characters that MARC-8 lacks are written as in XML.
_REFERENCE = re.compile(r"&#x((?![dD][89a-fA-F]..;)[\da-fA-F]{4}|[12][\da-fA-F]{4});")
_UNKNOWN = (0xFFFD, False)


def has_escape(data: bytes) -> bool:
    return b"\x1b" in data and bool(_ESCAPE.search(data))


def decode_marc8(data: bytes) -> str:
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    low, high = _ASCII, _EXTENDED_LATIN
    text: list[str] = []
    accents: list[str] = []  # they come before their letter
    position = 0
    while position < len(data):
        byte = data[position]
        if byte == 0x1B and (escape := _ESCAPE.match(data, position)):
            if escape[1]:
                low = _ASCII if escape[1] == b"s" else escape[1][0]
            elif escape[2] in (b")", b"-"):
                high = escape[3][0]
            else:
                low = escape[3][0]
            position = escape.end()
            continue
        if 0x1D <= byte <= 0x1F:
            text += [*accents, chr(byte)]
            accents.clear()
            if byte != 0x1F:
                low, high = _ASCII, _EXTENDED_LATIN
            position += 1
            continue
        script = _EXTENDED_LATIN if 0x80 <= byte <= 0x9F else high if byte & 0x80 else low
        if byte <= 0x20 or (byte < 0x80 and (script == _ASCII or data[position - 1 : position] == b"\x1f")):
            code, is_accent = byte, False
        elif script == _EAST_ASIAN:
            key = int.from_bytes(data[position : position + 3]) & 0x7F7F7F
            code, is_accent = CODESETS[script].get(key) or (ODD_MAP.get(key, 0xFFFD), False)
            position += 2 if code != 0xFFFD else 0
        else:
            code, is_accent = CODESETS[script].get(byte) or CODESETS[script].get(byte ^ 0x80, _UNKNOWN)
        position += 1
        if is_accent:
            accents.append(chr(code))
        else:
            text += [chr(code), *accents]
            accents.clear()
    return _REFERENCE.sub(_referenced, join_half_marks("".join(text + accents)))


def _referenced(reference: re.Match[str]) -> str:
    code = int(reference[1], 16)
    return chr(code) if code >= 0x20 else reference[0]
