"""Text as it is shown (`clean`), and as it is compared (`fold`)."""

import html
import re
import unicodedata
from functools import lru_cache

# Control characters that XML forbids, non-sorting marks, direction marks and byte-order marks.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\ud800-\udfff\ufeff\ufffe\uffff]"
)
_NON_SORTING = re.compile(r"<<([^<>]{1,20})>>")
_HALF_MARKS = {0xFE20: 0x0361, 0xFE21: None, 0xFE22: 0x0360, 0xFE23: None}
_ENTITY = re.compile(r"&(?:amp;)?#?\w{2,8};")
_SEPARATOR = re.compile(r"[\W_]+")


class _WithoutAccents(dict[int, str]):
    """A table for `str.translate` that drops combining marks. It fills itself as characters are met."""

    def __missing__(self, code: int) -> str:
        return self.setdefault(code, "" if unicodedata.category(chr(code)).startswith("M") else chr(code))


# These are the letters that Unicode does not decompose, and the modifier letters that serve as apostrophes.
_PLAIN = _WithoutAccents(
    str.maketrans(
        {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"}
        | {"ʼ": " ", "ʻ": "", "ʿ": "", "ʾ": "", "ʹ": "", "ʺ": ""}
    )
)


def join_half_marks(text: str) -> str:
    """Write a ligature or tilde over two letters as one mark, and not as MARC's two halves."""
    return text.translate(_HALF_MARKS) if "\ufe20" in text or "\ufe22" in text else text


def unescaped(text: str) -> str:
    """Decode the entities, such as `&eacute;`, that a name copied from a web page may hold."""
    return _ENTITY.sub(lambda found: html.unescape(found[0].replace("&amp;", "&", found[0].count(";") > 1)), text)


def clean(text: str) -> str:
    """Compose accents, drop invisible marks, and collapse white space."""
    is_printable = text.isprintable()  # Then its only white space is the plain space.
    if is_printable and text.isascii() and "<<" not in text and "  " not in text:
        return text.strip()
    text = join_half_marks(text)
    if not is_printable:
        text = _INVISIBLE.sub("", text)
    if "<<" in text:
        text = _NON_SORTING.sub(r"\1", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


@lru_cache(maxsize=200_000)
def fold_word(word: str) -> str:
    """As `fold`, for text with no white space. A hyphen or an apostrophe still gives a space."""
    if word.isascii() and word.isalnum():
        return word.lower()
    letters = unicodedata.normalize("NFKD", word).casefold()
    plain = letters.translate(_PLAIN)
    return plain if plain.isalnum() else _SEPARATOR.sub(" ", plain).strip()


@lru_cache(maxsize=50_000)
def fold(text: str) -> str:
    """Lower case, without accents or punctuation: `Bénassy-Quéré` gives `benassy quere`."""
    return " ".join(filter(None, map(fold_word, text.split())))


def canonical(text: str) -> str:
    """One spelling for texts that differ only in their Unicode form."""
    return unicodedata.normalize("NFC", join_half_marks(text))
