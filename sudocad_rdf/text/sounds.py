"""How a name may be said, so that its forms in several scripts and romanisations can meet.

A spelling has a set of possible sounds, since `ch` is not said alike in English, French and German. Two spellings
sound alike when their sets meet. The signs ʃ ʒ ʧ ʤ ʦ χ are those of the phonetic alphabet.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import groupby, islice, product

from anyascii import anyascii

# In scholarly romanisations (ISO 9, 233 and 843, ALA-LC, DIN) an accent changes the sound, so it must not be folded.
_ACCENTED = str.maketrans(
    {"č": "ʧ", "ć": "ʧ", "š": "ʃ", "ş": "ʃ", "ž": "ʒ", "ŝ": "щ", "û": "iu", "â": "ia", "ë": "ɵ", "ё": "ɵ", "ǧ": "ج"}
    | {"ḫ": "χ", "ẖ": "χ", "ṯ": "ث", "ḏ": "ذ", "ẗ": "", "ē": "η", "đ": "dj"}
)
_SCHOLARLY = re.compile("[čšžŝûâǧġḫẖḥṣḍṭẓṯḏẗāēīōūĭʻʿʾʹʺ\u0361\ufe20]")
_OTHER_SCRIPT = re.compile("[\u0370-\u06ff\u1f00-\u1fff]")  # Greek to Arabic
_WITHOUT_VOWELS = re.compile("[\u05d0-\u06ff]{2}")  # Hebrew and Arabic
_HAN = "\u3005\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
HAN = re.compile(f"[{_HAN}]+")
EAST_ASIAN = re.compile(f"[{_HAN}\u1100-\u11ff\u3040-\u30ff\uac00-\ud7af]")
_ARABIC = re.compile(
    r"[ǧġḫḥṣḍṭẓṯḏʿʾʻ]|(?:kh|q|w)[āī]|^ben |\b(?:[ae]l[- ]|abd|ab[ou]+\b|ibn\b|bint?\b|m[ou]+hamm?[ae]d|ahm[ae]d)"
)
# The Library of Congress writes Greek letter for letter, where others write what is said.
_GREEK_PAIRS = {"ei": "ει", "oi": "οι", "mp": "μπ", "nt": "ντ", "gk": "γκ", "b": "β"}
_PINYIN = re.compile(r"(?:[zcs]h|[b-df-hj-np-tw-z])?(?:[iu]?(?:ang?|ao|ai|a|eng?|ei|e|ong|ou|o)|ing?|i|un|ui|u)")

# A spelling, as a pattern, and its sounds. The first that fits is taken, and `-` is silence.
_SPELLINGS = [
    (pattern, tuple(sound.strip("-") for sound in said.split()))
    for pattern, said in (
        ("schtsch|shtch|chtch|shch|szcz|щ", "ʃʧ"), ("stch", "ʃʧ sʧ"), ("tsch|tch|cz|ч|ћ|چ", "ʧ"),
        ("dsch|dzh|dʒ|дж|џ|ђ", "ʤ"), ("dj", "ʤ di"), ("sch", "ʃ ʒ sχ"), ("sh", "ʃ ʒ sχ"), ("sz", "ʃ s"),
        ("zh|ж|ژ", "ʒ"), ("kh|х|خ|ح|ه(?!$)", "χ"), ("ch", "ʧ ʃ χ"), ("ш|ش", "ʃ"), ("ц|צ|ץ|τσ", "ʦ"),
        ("ts|тс", "ʦ"), ("tz", "ʦ ʤ"),
        ("gi(?=[ao])", "gi i"), ("ξ", "ks"),
        ("ph", "f"), ("th|ث", "t s"), ("dh|ذ|ظ", "d z"), ("gh|غ", "g"), ("gu(?=[ei])", "g gu"),
        ("ck(?=[aiy])", "k ʦk"), ("ck|q|ق", "k"), ("c(?=[eiy])", "s ʦ"), ("c", "k ʦ"), ("x", "ks χ"),
        ("z", "z ʦ"), ("ss", "s"),
        ("s(?=[aeiouyj])", "s z"), ("ff$", "v f"), ("w", "v u"), ("j", "i ʒ ʤ"), ("ج", "ʤ ʒ g"), ("ou|oo|ου", "u"),
        ("ee", "i e"), ("[iyj]o(?![uo])|ɵ", "io o e"), ("(?<=[hʧʃʒщ])e(?=v|w|ff)", "e o"), ("eu|ευ", "eu ev ef"),
        ("(?<=[iaouy][nm])e$", "e -"), ("(?<=[dt])(?:re|er)$", "r er"), ("(?<=[aeiou])h$", "χ g -"),
        ("ه|ة|ה", "χ -"), ("h", "χ g"), ("ъ", "- u a"),
        ("y", "i"), ("^mp|μπ", "b mp mb"), ("ν(?=τ[ζσ])", "n"), ("^nt|ντ", "d nt nd"),
        ("^gk|gg|γκ|γγ", "g ng nk"), ("αυ", "au av af"),
        ("αι", "ai e"), ("ει", "ei i"), ("οι", "oi i"), ("η", "i e"), ("β", "v b"), ("υ", "i u"), ("τζ", "ʦ ʤ"),
        ("γ(?=[ιε])", "g i"), ("χ", "χ"), ("θ", "t"), ("φ", "f"), ("ј", "i"), ("و|ו", "u v"), ("[اعىאע]", "a"),
        ("ב", "b v"), ("[פף]", "p f"), ("[כך]", "k χ"), ("ח", "χ"), ("ש", "ʃ s"), ("ʃ", "ʃ"),
        ("ʒ", "ʒ"), ("ʧ", "ʧ"),
    )
]  # fmt: skip
_SPELLING = re.compile("|".join(f"({pattern})" for pattern, _ in _SPELLINGS))
_MOST = 200  # sounds of one spelling
_DOUBLED = re.compile(r"(.)\1+|i+(?=e)")  # `Yeltsin` is `Eltsin`
_SERVANT = re.compile(r"^abd[aeiou]*l?")  # `ʿAbd al-`, `Abdul`, `Abdel`, and `Abdur` before an r
_ARTICLE = re.compile(r"^[ae]l(?=....)")
ONSETS = "bdfgklmnprstχ"  # the consonants of an outline
_ROUGH = str.maketrans("zʦʃʒʧʤveiou", "ssssssfaaaa")
_SYLLABLE = re.compile("[^aeiouy]+[aeiouy]*|[aeiouy]+")


def is_romanised(text: str) -> bool:
    """Whether a name is in another alphabet, or bears the marks of a romanisation."""
    return not text.isascii() and bool(_OTHER_SCRIPT.search(text) or _SCHOLARLY.search(text.lower()))


def is_arabic(text: str) -> bool:
    return bool(_ARABIC.search(text.lower()))


def lacks_vowels(text: str) -> bool:
    return bool(_WITHOUT_VOWELS.search(text))


def is_pinyin(word: str) -> bool:
    return bool(_PINYIN.fullmatch(word))


def with_signs(text: str, arabic: bool) -> str:
    """Put phonetic signs for the accented letters that stand for another sound, so that they outlast folding."""
    signed = unicodedata.normalize("NFC", text).lower().translate(_ACCENTED)
    signed = re.sub(r"\bال(?!له)", "al ", signed).replace("تش", "ʧ")
    if "η" in signed:
        signed = re.sub("|".join(_GREEK_PAIRS), lambda found: _GREEK_PAIRS[found[0]], signed)
    if not arabic:
        return signed
    signed = re.sub(r"\b(?:ibn|bin|ben)\b", "bn", re.sub(r"^[ae]l[- ]", "", signed))
    return re.sub(r"d?j(?!\b)|(?<=\w)d?j", "ج", signed)  # it is `g` in Egypt


@lru_cache(maxsize=100_000)
def sounds(spelling: str, arabic: bool = False) -> frozenset[str]:
    """The ways to say a folded name. In an Arabic name, `e` and `o` are loose spellings and the article is optional."""
    spelling = spelling.replace(" ", "")
    pieces: list[Iterable[str]] = []
    done = 0
    for found in _SPELLING.finditer(spelling):
        pieces += [(_letters(spelling[done : found.start()]),), _SPELLINGS[(found.lastindex or 0) - 1][1]]
        done = found.end()
    pieces.append((_letters(spelling[done:]),))
    said = set(map("".join, islice(product(*pieces), _MOST)))
    if arabic:
        said = {_SERVANT.sub("abd", each) for each in said}
        said |= {_ARTICLE.sub("", each) for each in said}
        said = set(islice((loose for each in sorted(said) for loose in _arabic_vowels(each)), 5 * _MOST))
    return frozenset(_DOUBLED.sub(_single, each) for each in said)


def _single(found: re.Match[str]) -> str:
    return "" if found[0][0] == "i" and found.string.startswith("e", found.end()) else found[1]


def _letters(text: str) -> str:
    return text if text.isascii() else re.sub("[^a-z]", "", anyascii(text).lower().replace("y", "i").replace("j", "i"))


def _arabic_vowels(said: str) -> Iterable[str]:
    return map(
        "".join, product(*(("a", "i", "u", "") if each == "e" else ("u",) if each == "o" else (each,) for each in said))
    )


def _consonants(said: Iterable[str]) -> set[str]:
    return {re.sub(r"(.)\1+", r"\1", re.sub("[aeiou]", "", each)) for each in said}


@lru_cache(maxsize=100_000)
def sound_alike(first: str, second: str, arabic: bool = False) -> bool:
    """Whether two spellings can be said alike. If one is in a script without vowels, only consonants are compared."""
    if first == second:
        return True
    if lacks_vowels(first) or lacks_vowels(second):
        return not _consonants(sounds(first, True)).isdisjoint(_consonants(sounds(second, True)))
    return not sounds(first, arabic).isdisjoint(sounds(second, arabic))


def _shapes(spelling: str) -> Iterable[str]:
    """The rough sounds of a spelling, with `a` for every vowel. They are made by syllable, since those are cached."""
    if not spelling.isascii():
        return _piece_shapes(spelling, True)
    first, *rest = _SYLLABLE.findall(spelling) or [""]
    return map("".join, islice(product(_piece_shapes(first, True), *map(_piece_shapes, rest)), _MOST))


@lru_cache(maxsize=20_000)
def _piece_shapes(piece: str, is_first: bool = False) -> tuple[str, ...]:
    shapes = {each.translate(_ROUGH) for each in sounds(piece if is_first else "a" + piece)}
    return tuple(sorted({re.sub("a+", "a", shape) for shape in shapes}))


def _outline(shape: str) -> str:
    return "".join([letter for letter, _ in groupby(shape.replace("a", ""))])


@lru_cache(maxsize=100_000)
def outlines(spelling: str) -> frozenset[str]:
    """Keys for an index: the consonants, roughly. Two spellings that sound alike share one."""
    found = frozenset(map(_outline, _shapes(spelling)))
    if spelling.startswith(("al", "el", "abd", "ال", "عبد", "אל")):
        found |= {outline.removeprefix("l").replace("bdl", "bd", 1) for outline in found}
    return found


@lru_cache(maxsize=20_000)
def onsets(spelling: str) -> frozenset[str]:
    """Keys for a given name: its first two consonants, or `a` and the first if it starts with a vowel."""
    return frozenset(("a" * shape.startswith("a") + _outline(shape))[:2] for shape in _shapes(spelling))


@lru_cache(maxsize=10_000)
def simplified(text: str) -> str:
    """One form for the traditional, simplified and Japanese forms of Han characters."""
    for convert in _converters():
        text = convert(text)
    return text


@cache
def _converters() -> list[Callable[[str], str]]:
    from opencc import OpenCC

    return [OpenCC(table).convert for table in ("jp2t", "t2s")]
