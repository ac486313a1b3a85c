"""The part of the name index that finds bodies, meetings and families.

Their keys start with `@`. Then comes a word of a name, or `=` and a whole name, or `>` and an earlier or later body.
"""

import sqlite3

from sudocad_rdf.catalogue.entries import Authority, encode
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING
from sudocad_rdf.text.bodies import BodyName, body_name, initials, term

GROUPS = (BODY, MEETING, FAMILY)
GENERATIONS = 6  # of earlier and later bodies that are followed
_NAMESAKES = 25  # past this many bodies of one name, more would change nothing: the name alone decides none
_COMMON_WORD = 1000  # a word that more bodies have is not searched for
_NEAR = 12
_STEM = 6
_WORD, _WHOLE, _RELATED = "@", "@=", "@>"


def _whole_keys(name: BodyName) -> set[str]:
    """The same for a name whose place is in its words, in a qualifier or in its parent's name."""
    places = [(), *(tuple(place[0].split()) for place in name.places)]
    words = [(*part, *place) for part in (name.words, name.units[-1]) for place in places]
    return {_WHOLE + " ".join(sorted(set(map(term, each)))) for each in words} | {_WHOLE + term("".join(name.words))}


def _word_keys(name: BodyName) -> set[str]:
    return {_WORD + term(word)[:_STEM] for word in name.words}


def forms(body: Authority) -> list[tuple[str, BodyName]]:
    """Each name of an authority, as written and as read. The preferred one is first."""
    return [(text, body_name(text, body.kind == FAMILY)) for text in (body.label, *body.variants)]


def body_keys(body: Authority) -> set[str]:
    names = [name for _, name in forms(body) if name.words]
    keys = {key for name in names for key in (*_whole_keys(name), *_word_keys(name), _WHOLE + initials(name))}
    return keys - {_WHOLE} | {_RELATED + iri for relation, _, iri in body.relations if iri and relation != "parent"}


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


def referring_to(db: sqlite3.Connection, iri: str) -> list[str]:
    """The bodies whose records give this one as an earlier or a later name."""
    return _bodies(db, _RELATED + iri, _COMMON_WORD)
