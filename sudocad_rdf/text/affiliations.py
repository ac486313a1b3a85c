"""Cuts an affiliation, as an author printed it, into one part for each organisation that it names.

The cut depends on the text alone, so that a heading keeps its position whatever authorities are loaded.
"""

import re
from functools import lru_cache

from sudocad_rdf.text import body_words as known
from sudocad_rdf.text.bodies import term
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import known_place

_ORGANISATION, _UNIT, _OTHER = "organisation", "unit", "other"
_SEPARATOR = re.compile(r"[,;|()\[\]]|\s[-–—]\s|(?<=\w{3})\s?/\s?(?=\w{3})")
_AND = re.compile(r"\s(?:and|&|et|und|e|y)\s")
_ACRONYM = re.compile(r"[A-Z]{3,8}(?:-[A-Z]{2,8})*")
_MOST_PARTS = 12


@lru_cache(maxsize=20_000)
def organisations_in(text: str) -> tuple[str, ...]:
    """Returns the parts, which together make up the text. Each has its departments before it and its address after it.

    `Physics Dept., Lund Univ., Sweden; CERN, Geneva` gives `Physics Dept., Lund Univ., Sweden` and `CERN, Geneva`.
    """
    cuts = [0]
    has_organisation, next_start = False, None
    for start, segment in _segments(text):
        role = _role(segment)
        if role == _ORGANISATION:
            if has_organisation:
                cuts.append(next_start or start)
            has_organisation, next_start = True, None
        elif has_organisation and not next_start and role == _UNIT:
            next_start = start
    cuts = cuts[:_MOST_PARTS]
    parts = (_trimmed(text[start:end]) for start, end in zip(cuts, [*cuts[1:], None], strict=True))
    return tuple(dict.fromkeys(part for part in parts if fold(part)))


def _segments(text: str) -> list[tuple[int, str]]:
    """Returns what lies between separators, with its offset. `and` separates only two names of organisations."""
    found, start = [], 0
    for end, after in [*(each.span() for each in _SEPARATOR.finditer(text)), (len(text), 0)]:
        for joint in _AND.finditer(text, start, end):
            rest = text[joint.end() : end]
            roles = _role(text[start : joint.start()]), _role(" ".join(rest.split()[:3]))
            if roles == (_ORGANISATION, _ORGANISATION) and _begins_a_name(rest):
                found.append((start, text[start : joint.start()]))
                start = joint.end()
        found.append((start, text[start:end]))
        start = after
    return found


def _begins_a_name(text: str) -> bool:
    """Whether the words after `and` start another name. `Technology Institute` only ends the one before."""
    first, *rest = [term(word) for word in fold(text).split() if word not in known.SMALL]
    return (first in known.KINDS_OF_BODY and bool(rest)) or first not in known.COMMON


def _role(segment: str) -> str:
    words = fold(segment).split()
    kinds = {term(word) for word in words} & known.KINDS_OF_BODY.keys()
    if kinds - known.UNITS or ("school" in kinds and term(words[0]) != "school"):
        return _ORGANISATION
    if kinds:
        return _UNIT
    is_acronym = _ACRONYM.fullmatch(segment.strip(" .")) and not known_place(segment)
    return _ORGANISATION if is_acronym or (len(words) > 1 and words[-1] in known.LEGAL_FORMS) else _OTHER


def _trimmed(part: str) -> str:
    part = re.sub(r"^(?:and|&) | (?:and|&|et|und|e|y)$", "", part.strip(" ,;|/-–—(["))
    for opening, closing in "()", "[]":
        if part.count(closing) > part.count(opening):
            part = part.replace(closing, "", 1)
    return part.strip(" ,;")
