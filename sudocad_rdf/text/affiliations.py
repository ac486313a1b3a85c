"""Reads an affiliation as an author printed it, and cuts it into one part for each organisation that it names.

The cut depends on the text alone, so that a heading keeps its position whatever authorities are loaded.
"""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from sudocad_rdf.text import body_words as known
from sudocad_rdf.text.bodies import term, words_of
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import coded_region, is_place, known_place

ORGANISATION, UNIT, _OTHER = "organisation", "unit", "other"
_SEPARATOR = re.compile(r"[,;|()\[\]]|\s[-–—]\s|(?<=\w{3})\s?/\s?(?=\w{3})")
_AND = re.compile(r"\s(?:and|&|et|und|e|y)\s")
_ACRONYM = re.compile(r"[A-Z]{2}[A-Z\d]{0,5}[A-Z](?:-[A-Z]{2,8})*|[A-Z][A-Z\d]{2,7}-[A-Z]{3,8}")
_MOST_PARTS = 12
_ADDRESS_OF_MAIL = re.compile(r"(?:\{[^{}]*\}|\S*)@ ?\S*|(?:https?://|www\.)\S*|#\w+#|\b[Ee]-?mail\b")
_LETTERS = re.compile(r"([^\W\d_]+)(\.?)")


class Word(NamedTuple):
    """A word of an affiliation. `segment` is the rank of its stretch of text between two separators."""

    text: str
    segment: int
    role: str  # of its segment: the name of an organisation, that of a department or its like, or anything else
    is_short: bool  # a full stop follows it
    is_capitals: bool
    is_joined: bool  # it follows a small word, such as `of`
    region: str  # the known place that it names, or whose postal code it may be


@lru_cache(maxsize=20_000)
def words_in(text: str) -> tuple[Word, ...]:
    """Returns the words of an affiliation, without its postcodes and its electronic addresses."""
    segments = _segments(_ADDRESS_OF_MAIL.sub(" ", text))
    return tuple(Word(word[0], rank, *word[1:]) for rank, (_, each) in enumerate(segments) for word in _words(each))


@lru_cache(maxsize=20_000)
def _words(segment: str) -> list[tuple[str, str, bool, bool, bool, str]]:
    written, folded, role = _LETTERS.findall(segment), fold(segment).split(), _role(segment)
    short = {fold(word) for word, stop in written if stop}
    # In a text that is all in capitals, only a word by itself can be told to be an acronym.
    shows_case = not segment.isupper() or len(written) < 3
    capitals = {fold(word) for word, _ in written if shows_case and word[1:] != word[1:].lower()}
    joined = {word for before, word in pairwise(folded) if before in known.SMALL}
    found = []
    for word in words_of(segment):
        is_capitals = word in capitals or (word not in folded and not is_place(word))  # as is `C.N.R.S.`
        region = word if is_place(word) else coded_region(word) if is_capitals else ""
        if len(word) < 3 or not word.isdigit():
            found.append((word, role, word in short, is_capitals, word in joined, region or _by_initials(word)))
    return found


def _by_initials(word: str) -> str:
    return known_place(word) if word in ("uk", "us") else ""


@lru_cache(maxsize=20_000)
def organisations_in(text: str) -> tuple[str, ...]:
    """Returns the parts, which together make up the text. Each has its departments before it and its address after it.

    `Physics Dept., Lund Univ., Sweden; CERN, Geneva` gives `Physics Dept., Lund Univ., Sweden` and `CERN, Geneva`.
    """
    cuts = [0]
    has_organisation, next_start = False, None
    for start, segment in _segments(text):
        role = _role(segment)
        if role == ORGANISATION:
            if has_organisation:
                cuts.append(next_start or start)
            has_organisation, next_start = True, None
        elif has_organisation and not next_start and role == UNIT:
            next_start = start
    cuts = cuts[:_MOST_PARTS]
    parts = (_trimmed(text[start:end]) for start, end in zip(cuts, [*cuts[1:], None], strict=True))
    return tuple(dict.fromkeys(part for part in parts if fold(part)))


def organisation_names(text: str) -> list[str]:
    """Returns the names of the organisations, without their departments and addresses."""
    return [segment.strip() for _, segment in _segments(text) if _role(segment) == ORGANISATION]


def _segments(text: str) -> list[tuple[int, str]]:
    """Returns what lies between separators, with its offset. `and` separates only two names of organisations."""
    found, start = [], 0
    for end, after in [*(each.span() for each in _SEPARATOR.finditer(text)), (len(text), 0)]:
        for joint in _AND.finditer(text, start, end):
            if _is_between_names(text[start : joint.start()], text[joint.end() : end]):
                found.append((start, text[start : joint.start()]))
                start = joint.end()
        found.append((start, text[start:end]))
        start = after
    return found


def _is_between_names(before: str, rest: str) -> bool:
    """Whether an `and` separates two names. In `Institute of Food and Health Centre` it does not."""
    words = [term(word) for word in fold(rest).split() if word not in known.SMALL]
    if _role(rest) == _OTHER or not words or (_role(before) != ORGANISATION and not known_place(before)):
        return False
    if len(words) == 1 or words[0] in known.KINDS_OF_BODY:
        return (len(words) == 1) != (words[0] in known.KINDS_OF_BODY)
    is_complete = known_place(before) or term(fold(before).rpartition(" ")[2]) in known.KINDS_OF_BODY
    return words[0] not in known.COMMON and bool(is_complete or words[-1] in known.KINDS_OF_BODY)


@lru_cache(maxsize=20_000)
def _role(segment: str) -> str:
    words = fold(segment).split()
    # `CO 80309` is Colorado, and no company.
    kinds = {term(word) for word in words if words[0] != "co"} & known.KINDS_OF_BODY.keys()
    if kinds - known.UNITS or ("school" in kinds and term(words[0]) != "school"):
        return ORGANISATION
    if kinds:
        return UNIT
    is_acronym = _ACRONYM.fullmatch(segment.strip(" .")) and not known_place(segment)
    return ORGANISATION if is_acronym or (len(words) > 1 and words[-1] in known.LEGAL_FORMS) else _OTHER


def _trimmed(part: str) -> str:
    part = re.sub(r"^(?:and|&) | (?:and|&|et|und|e|y)$", "", part.strip(" ,;|/-–—(["))
    for opening, closing in "()", "[]":
        if part.count(closing) > part.count(opening):
            part = part.removesuffix(closing)
    return part.strip(" ,;")


def after(part: str, whole: str) -> str:
    """Returns what follows a part in its affiliation. A laboratory's address often comes only after its university."""
    return whole.partition(part)[2]
