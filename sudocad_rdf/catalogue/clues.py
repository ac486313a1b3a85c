"""Clues: what two documents can have in common. A clue is a letter for its kind, then a normalised key."""

import re
import zlib
from collections.abc import Iterable
from functools import lru_cache

from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.text.names import Name
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import is_apparatus, is_collective, title_key
from sudocad_rdf.text.words import stems

WORD = "t"  # of a title or a heading
HEADING = "h"  # a subject authority
SUBJECT = "s"  # a term of a heading, or a keyword
DEWEY = "d"
CLASS = "k"  # a class number of any scheme, or its beginning
FIELD = "f"  # the first two signs of a class number
PUBLISHER = "p"
PLACE = "l"
SERIES = "j"  # or a journal
BODY = "b"
WORK = "w"
SOURCE_IDENTIFIER = "i"
COAUTHOR = "c"  # every person is known by family name and initial,
IN_FULL = "C"  # and besides either in full,
BY_INITIAL = "e"  # or as having only the initial

# Keys of the counts that are not clues.
DOCUMENTS, PERSONS, FAMILY, GIVEN = "#documents", "#persons", "F", "G"
DELETED = "!"  # before a name, for the deleted authorities that bore it
LINKED, UNLINKED = "#linked", "#unlinked"  # mentions, as catalogued

_TITLES = ("title", "subtitle", "partTitle", "otherTitle", "uniformTitle", "originalTitle")
_WORDED = (*_TITLES, "subjectHeading", "keyword", "hostTitle", "seriesTitle")
_IMPRINTS = {
    "publisherName": PUBLISHER,
    "seriesTitle": SERIES,
    "hostTitle": SERIES,
    "corporateBody": BODY,
    "thesisInstitution": BODY,
    "publicationPlace": PLACE,
}
_TRADE_WORDS = frozenset(
    "ed edition editions editeur impr imprimerie librairie diff distrib et cie de du des la le les l d "
    "press presses publishing publishers verlag collection coll".split()
)
_WORK_WORDS = 8  # editions differ in the tail of a long title
_MOST_PERSONS = 50  # of one document: with all of a physics paper's thousands, the cost would grow as their square
_CLASS_LENGTHS = (3, 4, 6)


def person_clues(mention: Mention) -> tuple[str, ...]:
    naming = mention.naming
    if not (block := naming.block):
        return ()
    given = naming.names[0].given.partition(" ")[0]
    names = COAUTHOR + block, (IN_FULL + block + given[1:] if len(given) > 1 else BY_INITIAL + block)
    return (*names, f"{SOURCE_IDENTIFIER}{block} {mention.source_identifier}") if mention.source_identifier else names


def work_key(title: str) -> str:
    """Empty for a title that any author may use, such as `Poèmes` or `Introduction`."""
    return "" if is_collective(title) or is_apparatus(title) else " ".join(title_key(title).split()[:_WORK_WORDS])


@lru_cache(maxsize=20_000)
def _imprint(name: str) -> str:
    """`Éd. G. Chambelland` and `Chambelland` are one publisher."""
    return " ".join(word for word in fold(name).split() if len(word) > 1 and word not in _TRADE_WORDS)


def _persons(document: Document) -> list[Mention]:
    """Of a large team, a sample that depends on the names alone, so that its papers share the same ones."""
    if len(document.mentions) <= _MOST_PERSONS:
        return document.mentions
    return sorted(document.mentions, key=lambda mention: zlib.crc32(mention.block.encode()))[:_MOST_PERSONS]


@lru_cache(maxsize=20_000)
def _classes(scheme: str, number: str) -> dict[str, str]:
    """Most schemes go from the general to the particular, so numbers that begin alike are near each other."""
    signs = [found.end() for found in re.finditer(r"[^\W_]", number)]
    found = {}
    for kind, length in (FIELD, 2), *((CLASS, length) for length in _CLASS_LENGTHS):
        if signs and (kind == FIELD or len(signs) > 2):
            beginning = number[: signs[:length][-1]]
            found[f"{kind}{scheme} {fold(beginning).replace(' ', '')}"] = f"{scheme.upper()} {beginning}".strip()
    return found


_recurring_stems = lru_cache(maxsize=50_000)(stems)  # of subjects, journals and series


@lru_cache(maxsize=50_000)
def _terms(heading: str) -> dict[str, str]:
    return {SUBJECT + " ".join(stems(term)): term for term in heading.split(" -- ")}


def clues(document: Document) -> dict[str, str]:
    """A document's clues, each with the words in which to show it."""
    texts = document.texts
    found = {clue: mention.name for mention in _persons(document) for clue in person_clues(mention)}
    found |= {HEADING + heading: "" for heading in document.headings}
    for heading in texts.get("subjectHeading", []) + texts.get("keyword", []):
        found |= _terms(heading)
    for name in filter(texts.__contains__, _WORDED):
        for text in texts[name]:
            for stem, word in (stems if name in _TITLES else _recurring_stems)(text).items():
                found.setdefault(WORD + stem, word)
    for name in ("title", "partTitle", "otherTitle", "uniformTitle", "originalTitle"):
        for title in texts.get(name, ()):
            found.setdefault(WORK + work_key(title), title)
    for number in texts.get("deweyNumber", ()):
        found[DEWEY + number[:3]] = f"DDC {number[:3]}"
        found |= _classes("ddc", number)
        found.pop(f"{CLASS}ddc {number[:3]}", None)
    for scheme, _, number in (text.partition(":") for text in texts.get("classNumber", ())):
        found |= _classes(scheme, number.strip())
    for name in filter(texts.__contains__, _IMPRINTS):
        for text in texts[name]:
            found[_IMPRINTS[name] + _imprint(text)] = text
    for issn in texts.get("hostIssn", ()):
        found[SERIES + issn] = issn
    return {clue: label for clue, label in found.items() if len(clue) > 1}


def name_keys(name: Name) -> tuple[str, str]:
    """The keys under which persons are counted: by family name, and by first given name."""
    return FAMILY + name.block.partition(" ")[0], GIVEN + name.given.partition(" ")[0]


def deleted_key(name: Name) -> str:
    """With the first given name, or with an initial where there is no more."""
    return f"{DELETED}{name.block}{name.given.partition(' ')[0][1:]}"


def person_keys(person: Authority) -> list[str]:
    names = person.readings
    return [PERSONS, *name_keys(names[0])] if names else [PERSONS]


def headings(joined: Iterable[str]) -> set[str]:
    """The subject authorities among the clues of some documents, as the index joins them."""
    return set(re.findall(f"\t{HEADING}([^\t]+)", "\t" + "\t".join(joined)))
