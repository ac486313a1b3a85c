"""ISO 5426, the extended Latin set of UNIMARC exports. An accent comes before its letter."""

import re

from sudocad_rdf.text.normalise import join_half_marks

# fmt: off
SPACING = {
    0x88: "\x98", 0x89: "\x9c",  # around text that does not sort
    0x98: "\x98", 0x9C: "\x9c",
    0xA1: "¡", 0xA2: "„", 0xA3: "£", 0xA4: "$", 0xA5: "¥", 0xA6: "†", 0xA7: "§", 0xA8: "′", 0xA9: "‘", 0xAA: "“",
    0xAB: "«", 0xAC: "♭", 0xAD: "©", 0xAE: "℗", 0xAF: "®",
    0xB0: "ʻ", 0xB1: "ʼ", 0xB2: "‚", 0xB6: "‡", 0xB7: "·", 0xB8: "″", 0xB9: "’", 0xBA: "”", 0xBB: "»", 0xBC: "♯",
    0xBD: "ʹ", 0xBE: "ʺ", 0xBF: "¿",
    0xE1: "Æ", 0xE2: "Đ", 0xE6: "Ĳ", 0xE8: "Ł", 0xE9: "Ø", 0xEA: "Œ", 0xEC: "Þ",
    0xF1: "æ", 0xF2: "đ", 0xF3: "ð", 0xF5: "ı", 0xF6: "ĳ", 0xF8: "ł", 0xF9: "ø", 0xFA: "œ", 0xFB: "ß", 0xFC: "þ",
}
# fmt: on
ACCENTS = {
    0xC0: "\N{COMBINING HOOK ABOVE}",
    0xC1: "\N{COMBINING GRAVE ACCENT}",
    0xC2: "\N{COMBINING ACUTE ACCENT}",
    0xC3: "\N{COMBINING CIRCUMFLEX ACCENT}",
    0xC4: "\N{COMBINING TILDE}",
    0xC5: "\N{COMBINING MACRON}",
    0xC6: "\N{COMBINING BREVE}",
    0xC7: "\N{COMBINING DOT ABOVE}",
    0xC8: "\N{COMBINING DIAERESIS}",
    0xC9: "\N{COMBINING DIAERESIS}",  # the umlaut, which Unicode does not tell apart
    0xCA: "\N{COMBINING RING ABOVE}",
    0xCB: "\N{COMBINING COMMA ABOVE RIGHT}",
    0xCC: "\N{COMBINING COMMA ABOVE}",
    0xCD: "\N{COMBINING DOUBLE ACUTE ACCENT}",
    0xCE: "\N{COMBINING HORN}",
    0xCF: "\N{COMBINING CARON}",
    0xD0: "\N{COMBINING CEDILLA}",
    0xD1: "\N{COMBINING LEFT HALF RING BELOW}",
    0xD2: "\N{COMBINING COMMA BELOW}",
    0xD3: "\N{COMBINING OGONEK}",
    0xD4: "\N{COMBINING RING BELOW}",
    0xD5: "\N{COMBINING BREVE BELOW}",
    0xD6: "\N{COMBINING DOT BELOW}",
    0xD7: "\N{COMBINING DIAERESIS BELOW}",
    0xD8: "\N{COMBINING LOW LINE}",
    0xD9: "\N{COMBINING DOUBLE LOW LINE}",
    0xDA: "\N{COMBINING VERTICAL LINE BELOW}",
    0xDB: "\N{COMBINING CIRCUMFLEX ACCENT BELOW}",
    0xDD: "\N{COMBINING LIGATURE LEFT HALF}",  # also opens a double tilde
    0xDE: "\N{COMBINING LIGATURE RIGHT HALF}",
    0xDF: "\N{COMBINING DOUBLE TILDE RIGHT HALF}",
}
_TABLE = dict.fromkeys(range(0x80, 0x100), "\ufffd") | SPACING | ACCENTS
_ACCENTED = re.compile(rb"([\xc0-\xdf]++)([^\x1d-\x1f]?)")
_DOUBLE_TILDE = re.compile("\ufe20(?=.{1,3}\ufe23)")


def decode_iso5426(data: bytes) -> str:
    text = _ACCENTED.sub(rb"\2\1", data).decode("latin-1").translate(_TABLE)
    return join_half_marks(_DOUBLE_TILDE.sub("\ufe22", text))
