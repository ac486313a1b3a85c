"""The part of the name index that finds bodies, meetings and families.

Their keys start with `@`. Then comes a word of a name, or `=` and a whole name, or `>` and an earlier or later body.
After `~` come the first letters of a name's words, by which it is found in an affiliation, and then the name itself.
Every body also has the key `@#`, by which they are counted.
"""

import math
import sqlite3
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Authority, encode
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, PLACE
from sudocad_rdf.text.bodies import BodyName, Words, body_name, initials, term
from sudocad_rdf.text.body_words import is_common

GROUPS = (BODY, MEETING, FAMILY, PLACE)
GENERATIONS = 6  # of earlier and later bodies that are followed
_NAMESAKES = 25  # past this many bodies of one name, more would change nothing: the name alone decides none
_COMMON_WORD = 1000  # a word that more bodies have is not searched for
_NEAR = 12
_STEM = 6
_WORD, _WHOLE, _RELATED, _OUTLINE, _ANY = "@", "@=", "@>", "@~", "@#"
_ALIKE = str.maketrans("kyjw", "ciiv")
_MOST_COUNTED = 200_000  # of the bodies that have one key. Counting more would take long and change little.
# A few authorities cannot show which words are rare, so they are counted with this many imagined ones. Of those, this
# share has each word that ontology/body-words.txt lists.
_IMAGINED, _IMAGINED_SHARE = 2000, 0.03


class Form(NamedTuple):
    """One name of a body. `rank` is its place among the label and the variants."""

    iri: str
    rank: int
    words: Words
    is_acronym: bool


def _whole_keys(name: BodyName) -> set[str]:
    """The same for a name whose place is in its words, in a qualifier or in its parent's name."""
    places = [(), *(tuple(place[0].split()) for place in name.places)]
    words = [(*part, *place) for part in (name.words, name.units[-1]) for place in places]
    return {_WHOLE + " ".join(sorted(set(map(term, each)))) for each in words} | {_WHOLE + term("".join(name.words))}


def _word_key(word: str) -> str:
    return _WORD + term(word)[:_STEM]


def _word_keys(name: BodyName) -> set[str]:
    return set(map(_word_key, name.words))


@lru_cache(maxsize=100_000)
def start_of(word: str) -> str:
    """Returns a word's first letters, spelt alike whether or not `term` has respelt the whole word."""
    plain = term(word).replace("ph", "f").translate(_ALIKE)
    return plain[: 2 if plain[0] == "f" else 3]


def outline(words: Words) -> str:
    """Returns what a name has in common with its abbreviations, in any order: `aca chi sci` for `Chin. Acad. Sci.`."""
    return " ".join(sorted(map(start_of, words))) if len(words) > 1 else f"={words[0]}"


def sought_forms(body: Authority) -> Iterator[Form]:
    """Yields the names that an affiliation may give. A subordinate body may be named without its parents."""
    for rank, (_, name) in enumerate(forms(body) if body.kind == BODY else ()):
        for words in dict.fromkeys(filter(None, (name.words, name.units[-1]))):
            yield Form(body.iri, rank, words, name.is_acronym)


def forms(body: Authority) -> list[tuple[str, BodyName]]:
    """Each name of an authority, as written and as read. The preferred one is first."""
    return [(text, body_name(text, body.kind == FAMILY)) for text in (body.label, *body.variants)]


def body_keys(body: Authority) -> set[str]:
    names = [name for _, name in forms(body) if name.words]
    keys = {key for name in names for key in (*_whole_keys(name), *_word_keys(name), _WHOLE + initials(name))}
    for form in sought_forms(body):
        keys.add(f"{_OUTLINE}{outline(form.words)}|{form.rank}|{form.is_acronym:d}|{' '.join(form.words)}")
    return (
        (keys - {_WHOLE})
        | {_ANY}
        | {_RELATED + iri for relation, _, iri in body.relations if iri and relation != "parent"}
    )


def _bodies(db: sqlite3.Connection, key: str, limit: int) -> list[str]:
    sql = (
        "SELECT iri FROM name CROSS JOIN authority ON record = person"
        " WHERE key = ? AND iri NOT IN (SELECT old FROM alias) ORDER BY iri LIMIT ?"
    )
    return [iri for (iri,) in db.execute(sql, (key, limit))]


def named(db: sqlite3.Connection, name: BodyName) -> set[str]:
    """The bodies that have the words of a name, or those of its last unit."""
    return {iri for key in _whole_keys(name) for iri in _bodies(db, key, _NAMESAKES)} if name.words else set()


def candidates(db: sqlite3.Connection, name: BodyName) -> set[str]:
    """Those of the same name, those that share most of its rarer words, and those named by its initials."""
    sql = "SELECT 1 FROM name WHERE key = ? LIMIT 1 OFFSET ?"
    rare = [key for key in _word_keys(name) if not db.execute(sql, (key, _COMMON_WORD)).fetchone()]
    near = db.execute(
        "SELECT iri FROM (SELECT person, count(*) AS shared FROM name WHERE key IN (SELECT value FROM json_each(?))"
        " GROUP BY person HAVING 2 * shared >= ?) CROSS JOIN authority ON record = person"
        " WHERE iri NOT IN (SELECT old FROM alias) ORDER BY shared DESC, iri LIMIT ?",
        (encode(rare), len(rare), _NEAR),
    )
    return {*named(db, name), *(iri for (iri,) in near), *_bodies(db, _WHOLE + initials(name), _NEAR)}


def has_bodies(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM name WHERE key = ?", (_ANY,)).fetchone())


def referring_to(db: sqlite3.Connection, iri: str) -> list[str]:
    """The bodies whose records give this one as an earlier or a later name."""
    return _bodies(db, _RELATED + iri, _COMMON_WORD)


def outlined(db: sqlite3.Connection, outlines: Iterable[str]) -> Iterator[tuple[str, Form]]:
    """Yields the names that have one of some outlines, each with its outline."""
    found = db.execute(
        "SELECT name.key, iri FROM json_each(?1) CROSS JOIN name"
        " ON name.key > ?2 || value || '|' AND name.key < ?2 || value || '}'"
        " CROSS JOIN authority ON record = person WHERE iri NOT IN (SELECT old FROM alias)",
        (encode(list(outlines)), _OUTLINE),
    )
    for key, iri in found:
        sought, rank, is_acronym, words = key.removeprefix(_OUTLINE).split("|")
        yield sought, Form(iri, int(rank), tuple(words.split()), is_acronym == "1")


class Vocabulary:
    """The words of the store's bodies. `rarity` is the log of the odds against a body's having a word in a name."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._count = cache(self._read_count)
        self.rarity = cache(self._rarity)
        self.bearers = cache(self._read_bearers)

    def _read_count(self, key: str) -> int:
        sql = "SELECT count(*) FROM (SELECT 1 FROM name WHERE key = ? LIMIT ?)"
        return int(self._db.execute(sql, (key, _MOST_COUNTED)).fetchone()[0])

    def _rarity(self, word: str) -> float:
        imagined = _IMAGINED * _IMAGINED_SHARE if is_common(word, term(word)) else 1
        return math.log((self._count(_ANY) + _IMAGINED) / (self._count(_word_key(word)) + imagined))

    def _read_bearers(self, word: str) -> frozenset[int] | None:
        """Returns the rows of the bodies that have a word, or None if they are too many to search among."""
        if self._count(key := _word_key(word)) > _COMMON_WORD:
            return None
        return frozenset(row for (row,) in self._db.execute("SELECT person FROM name WHERE key = ?", (key,)))

    def iris(self, rows: Iterable[int]) -> list[str]:
        sql = "SELECT iri FROM authority WHERE record IN (SELECT value FROM json_each(?))"
        return [iri for (iri,) in self._db.execute(sql, (encode(list(rows)),))]
