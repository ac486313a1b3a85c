"""The common words in the names of bodies, by what they mean. A name made of these alone could be anyone's."""

import re

from sudocad_rdf.resources import table_lines
from sudocad_rdf.text.normalise import fold

_LINES = [line.partition(": ") for line in table_lines("body-words.txt")]


def _entries(name: str) -> list[list[str]]:
    """The words of each entry in one list of ontology/body-words.txt, which says what the lists are for."""
    return [entry.split() for listed, _, line in _LINES if listed == name for entry in line.split(";")]


def _meanings(name: str) -> dict[str, str]:
    return {word: words[0] for words in _entries(name) for word in words}


KINDS_OF_BODY, DESIGNATIONS, JURISDICTIONS = map(_meanings, ("kind", "designation", "jurisdiction"))
COMMON = KINDS_OF_BODY | _meanings("topic")
SMALL, LEGAL_FORMS, FAMILY_WORDS, MEETINGS, ONE_IN_EACH_TOWN, UNITS, _ALSO_FAMILY_NAMES = (
    frozenset(_meanings(name))
    for name in ("small", "legal form", "family", "meeting", "one in each town", "unit", "family name")
)
ORDINALS = {word: number for words in _entries("ordinal") for number, word in enumerate(words, 1)}
ENDING = re.compile(r"(?:iques?|ische?[nrs]?|ic(?:al|[aeio])?s?|ie|ia|y|en|es|s|e)$")
_DISCIPLINE = re.compile(
    r"(?:logi|graphi|nomi|metri|chimi|chemi)[ae]s?$|(?:log|graph|nom|metr|istr)y$|(?:ique|ic|ik)s?$"
)


def is_common(word: str, meaning: str) -> bool:
    return meaning in COMMON or bool(_DISCIPLINE.search(word))


def looks_corporate(name: str) -> bool:
    """Whether a name of no stated kind is a body's. `Church, Alonzo` and `Margaret Court` are not."""
    words = fold(name).split()
    if not LEGAL_FORMS.isdisjoint(words) or (len(words) == 1 and name.isupper()):
        return True
    entry = fold(name.partition(",")[0]).split()
    kinds = [word for word in entry if word in KINDS_OF_BODY]
    return len(entry) > 1 and bool(kinds) and (len(entry) > 2 or not _ALSO_FAMILY_NAMES.issuperset(kinds))
