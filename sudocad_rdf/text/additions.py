"""Separates a name from what a heading adds to it: titles, degrees, a generation, a numeral, an epithet."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from sudocad_rdf.resources import table_lines
from sudocad_rdf.text.given_names import is_given_name, is_womans_name
from sudocad_rdf.text.names import PARTICLES
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.years import roman


class Heading(NamedTuple):
    """A name as one field writes it."""

    family: str  # or the whole name
    given: str = ""
    fuller: str = ""  # the given names in full
    numeration: str = ""
    addition: str = ""  # titles, epithets and qualifiers


@dataclass(slots=True)
class Parts:
    """`family` is the whole name when `given` is empty. The sets hold folded words."""

    family: str = ""
    given: str = ""
    fuller: str = ""
    ordinal: int = 0  # a numeral, or a generation counted from the elder
    ranks: set[str] = field(default_factory=set)
    places: set[str] = field(default_factory=set)
    words: set[str] = field(default_factory=set)  # the rest of an epithet or qualifier
    initials: str = ""  # letters that were read as a degree or numeral, but might be initials
    relation: str = ""  # how the heading stands for somebody else than the bearer of the name, such as `wife`

    @property
    def is_styled(self) -> bool:
        """Whether it is known by a forename and what follows, as sovereigns and saints are."""
        if self.given or self.ranks or self.places or not self.ordinal or self.initials:
            return not self.given and bool(self.ranks or self.places)
        words = fold(self.family).split()
        return len(words) == 1 or all(map(is_given_name, words))  # `John Paul II`, and not `Hal Winterbole III`


_BRACKETS = re.compile(r"\(([^()]*)\)?")
_NUMERAL = re.compile(r"([IVX]+)(?:e|er|ère|re)?\.?|(\d\d?)(?:st|nd|rd|th|d|e|er|ère|re|\.)?")


class Words:
    """The table of additions. A `doubtful` word is also a name or initials, so its position must settle which."""

    def __init__(self) -> None:
        self.kinds: dict[str, dict[str, str]] = {}  # each word of a kind, with the first word of its line
        self.doubtful: set[str] = set()
        for line in table_lines("name-additions.txt"):
            kind, _, listed = line.partition(": ")
            words = [fold(word) for word in listed.split()]
            self.kinds.setdefault(kind, {}).update(dict.fromkeys(words, words[0]))
            self.doubtful.update(fold(word) for word in listed.split() if word.endswith("?"))
        self.generations = {word: number for number in (1, 2, 3) for word in self.kinds[f"generation {number}"]}
        self.abbreviated = {word: number for number in (1, 2) for word in self.kinds[f"short generation {number}"]}
        self.ranks = self.kinds["rank"] | dict.fromkeys(self.kinds["saint"], "saint")
        self.links = {*self.kinds["of"], *self.kinds["the"]}
        self.silent = {*self.kinds["wife"], *self.kinds["remark"]}
        self.all = {*self.generations, *self.ranks, *self.kinds["title"], *self.kinds["degree"]}


known_words = cache(Words)


def _key(word: str) -> str:
    return fold(word).replace(" ", "")


def numeral(word: str) -> int:
    """The value of `XIV`, `Ier`, `II.` or `3rd`, or 0."""
    found = _NUMERAL.fullmatch(word)
    return 0 if not found else roman(found[1]) if found[1] else int(found[2])


def is_addition(text: str) -> bool:
    """Whether words between commas surely belong to the name before them, as `Jr.`, `PhD` and `King of Lorn` do."""
    table, words = known_words(), fold(text).split()
    if len(words) > 2 and words[0] in table.ranks:
        return words[1] in table.kinds["of"]
    key = "".join(words)
    is_known = key in table.kinds["degree"] or key in ("jr", "sr") or text in ("II", "III", "IV")
    return is_known and key not in table.doubtful and text not in ("JR", "SR", "J.R.", "J. R.", "S.R.", "S. R.")


def parts(heading: Heading) -> Parts:
    found = Parts(fuller=heading.fuller.strip("() ,"))
    given = "" if heading.given.strip(" ,.") == heading.numeration.strip(" ,.") else heading.given
    if heading.numeration:
        first, _, more = heading.numeration.replace(",", " ").strip().partition(" ")
        found.ordinal = numeral(first.upper()) or numeral(first)
        _read_addition(found, more if found.ordinal else heading.numeration)
    written = f"{heading.family},{given}"
    pieces = [piece.split() for piece in _BRACKETS.sub(" ", written).split(",") if fold(piece)] or [written.split()]
    additions = [piece for piece in re.split("[,;()]", heading.addition) if piece.strip()]
    name, *rest = pieces
    given_names: list[str] = []
    for rank, piece in enumerate(rest):
        if given_names or _is_addition(found, piece, name, is_followed=bool(rest[rank + 1 :] or additions)):
            additions.append(" ".join(piece))
        else:
            given_names = _without_ends(found, piece, keep=0, is_whole=True)
    name = _without_ends(found, name, keep=1, is_whole=bool(given_names), has_titles=not given_names)
    found.family, found.given = " ".join(name), " ".join(given_names)
    for text in _BRACKETS.findall(written):
        if not found.fuller and _spells_out(text, found.given or found.family):
            found.fuller = text
        else:
            additions.append(text)
    for text in additions:
        _read_addition(found, text)
    found.relation = _relation(found, heading)
    return found


def _relation(found: Parts, heading: Heading) -> str:
    table, words = known_words(), fold(f"{heading.family} {heading.given}").split()
    added = fold(heading.addition).split()
    personas = [table.kinds["persona"].get(word) for word in (*found.words, *{"pseudo"}.intersection(words))]
    if any(personas):
        return min(filter(None, personas))
    if len(added) > 1 and added[-1] == "of" and not found.ranks:  # `Manner of`, and whatever else is of that person
        return "follower"
    is_married = any(word in table.kinds["wife"] for word in {*words, *added} - {*fold(found.family).split()})
    own = fold(found.given).split() or fold(found.family).split()[:-1]
    own = [word for word in own if word not in table.kinds["wife"] and word not in PARTICLES - set("dly")]
    return "wife" if is_married and own and not is_womans_name(own[0]) else ""


def _spells_out(text: str, given: str) -> bool:
    """Whether a text in brackets spells out the initials, as `(Judith Rose)` does after `J. R.`"""
    full, short = fold(text).split(), fold(given).split()
    has_initial = any(len(word) == 1 and word in (each[0] for each in full) for word in short)
    return text[:1].isupper() and has_initial and (len(full) > 1 or full[0] not in known_words().all)


def _is_addition(found: Parts, piece: list[str], name: list[str], is_followed: bool) -> bool:
    """Whether what follows the comma is something other than given names."""
    table, words, key = known_words(), fold(" ".join(piece)).split(), _key("".join(piece))
    if len(piece) == 1 and numeral(piece[0]):
        if piece[0][-1] == "." and len(key) == 1 and not is_followed:
            return False
        found.initials = piece[0] if piece[0].isupper() and not is_followed else ""
        return True
    if key in table.generations or key in table.kinds["degree"]:
        if key in table.doubtful or (piece[0].isupper() and len(key) == 2) or (len(words) > 1 and len(key) < 3):
            # `Smith, M.D.` has initials. `John Smith, M.D.` and `García López, M.D.` cannot be told apart.
            if len(name) < 2 or key in table.generations or fold(name[0]) in PARTICLES:
                return piece[0].islower()
            found.initials = " ".join(key.upper())
        return key not in ("pere", "neto", "junior") or is_followed or piece[0].islower() or len(name) > 1
    first = words[0]
    if first in table.ranks:
        is_numbered = found.ordinal or (len(name) > 1 and numeral(name[-1]))
        has_place = (len(words) > 2 and words[1] in table.kinds["of"]) or (len(words) == 2 and words[1] == "de")
        return bool(has_place or is_numbered or piece[0].islower() or (len(words) == 1 and not _is_name(first)))
    if len(words) > 1 and first in table.links and len(piece[0]) > 1 and piece[0][0].islower():
        return first in ("of", "the") or (len(name) == 1 and not is_followed) or words[-1] not in table.links
    return False


def _is_name(rank: str) -> bool:
    return rank in known_words().doubtful and rank not in ("pope", "king")


def _without_ends(found: Parts, words: list[str], keep: int, is_whole: bool, has_titles: bool = True) -> list[str]:
    """The words without leading titles or trailing degrees, generations and numerals, which are noted in `found`.

    `is_whole` says that the other part of the name is known, so that one word is enough here.
    """
    table, start = known_words(), 0
    shouts = "".join(words).isupper()
    while has_titles and len(words) - start > keep and _is_title(words[start], start > 0, len(words) - start):
        start += 1
    words = words[start:]
    while len(words) > 1:
        word = words[-1]
        key, is_named = _key(word), is_whole or len(words) > 2
        is_letters = (word.isupper() and len(key) < 3) or (word.count(".") > 1 and len(key) < 3)
        is_sure = key not in table.doubtful or word.islower() or word.endswith(".")
        if key in table.kinds["degree"] and (key not in table.doubtful or (is_letters and not is_whole and is_named)):
            if key in table.doubtful:
                found.initials = " ".join(key.upper())
                if shouts:
                    found.initials = ""
                    break
        elif key in table.generations and is_sure and (is_named or not is_letters):
            if word.count(".") > 1 or (not is_named and key not in ("jr", "sr") and not word.islower()):
                break
            found.ordinal = table.generations[key]
            if key in ("filho", "neto"):  # In Portuguese these belong to the family name.
                break
            if len(words) > 2 and _key(words[-2]) in table.kinds["the"]:
                words = words[:-1]
        elif (number := numeral(word)) and (len(key) > 1 or (not is_named and "." not in word)):
            if shouts and key in ("xi", "vi"):
                break
            found.ordinal = number
            found.initials = word if word.isupper() and not is_named and not found.ranks else found.initials
        else:
            break
        words = words[:-1]
    return words


def _is_title(word: str, follows_title: bool, left: int) -> bool:
    table, words = known_words(), fold(word).split()
    if follows_title and (_key(word) in table.kinds["after title"] or word in ("h.", "c.")):
        return True
    if not words or any(each not in table.kinds["title"] for each in words) or (word.isupper() and len(word) < 4):
        return False
    is_short = word.endswith(".") or words[0] in ("dr", "mr", "mrs", "mme", "mlle", "prof")
    return is_short or (left > 1 and words[0] not in table.doubtful) or (left > 2 and word in ("Pr", "Ms", "Père"))


def _read_addition(found: Parts, text: str) -> None:
    table, key = known_words(), _key(text)
    words = fold(text).split()
    telling = [word for word in words if word not in table.links]
    if number := numeral(text.strip()) or (len(telling) == 1 and table.generations.get(telling[0], 0)):
        found.ordinal = found.ordinal or number
    elif key in table.abbreviated and "." in text and text.strip()[0].islower() and (found.given or key != "st"):
        found.ordinal = table.abbreviated[key]
    elif key not in table.kinds["degree"]:
        is_place = False
        if words[1:] and words[1] in table.ranks:  # `3rd Earl`
            found.ordinal = found.ordinal or numeral(words[0])
        for word in words:
            if word in table.ranks:
                found.ranks.add(table.ranks[word])
            elif word in table.links:
                is_place = word in table.kinds["of"] or is_place
            elif len(word) > 2 and word not in table.all and word not in table.silent:
                is_realm = word in table.kinds["realm"]
                (found.places if is_place or is_realm else found.words).add(table.kinds["realm"].get(word, word))
