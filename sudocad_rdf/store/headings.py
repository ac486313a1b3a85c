"""The indexes of headings: the names of bodies, meetings and families, and what the catalogue links to each."""

import sqlite3
from collections import defaultdict
from collections.abc import Sequence

from sudocad_rdf.records.read.headings import BODY, FAMILY, HEADINGS, MEETING, PERSON, scope
from sudocad_rdf.store.entries import Authority, Document, Mention, encode
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.text.bodies import BodyName, body_name, initials, term
from sudocad_rdf.text.normalise import fold

HeadingRow = tuple[int, str, str, str]  # position, scope, block and link
GROUPS = (BODY, MEETING, FAMILY)
GENERATIONS = 6  # of earlier and later bodies that are followed
_NAMESAKES = 25  # past this many bodies of one name, more would change nothing: the name alone decides none
_COMMON_WORD = 1000  # a word that more bodies have is not searched for
_NEAR = 12
_STEM = 6
# In a query, this stands for the table `mention` with the headings added.
ANY_MENTION = (
    "(SELECT record, position, block, authority, catalogued, record_iri FROM mention"
    " UNION ALL SELECT record, position, block, authority, catalogued, record_iri FROM other_mention) AS mention"
)
_MERGED = (
    "WITH RECURSIVE known (survivor, iri) AS (SELECT ?1, ?1"
    " UNION SELECT known.survivor, old FROM known JOIN alias ON alias.survivor = iri)"
)


def _whole_keys(name: BodyName) -> set[str]:
    """The same for a name whose place is in its words, in a qualifier or in its parent's name."""
    places = [(), *(tuple(place[0].split()) for place in name.places)]
    words = [(*part, *place) for part in (name.words, name.units[-1]) for place in places]
    return {"=" + " ".join(sorted(set(map(term, each)))) for each in words} | {"=" + term("".join(name.words))}


def _word_keys(name: BodyName) -> set[str]:
    return {term(word)[:_STEM] for word in name.words}


def forms(body: Authority) -> list[tuple[str, BodyName]]:
    """Each name of an authority, as written and as read. The preferred one is first."""
    return [(text, body_name(text, body.kind == FAMILY)) for text in (body.label, *body.variants)]


def _keys(body: Authority) -> set[str]:
    names = [name for _, name in forms(body) if name.words]
    keys = {key for name in names for key in (*_whole_keys(name), *_word_keys(name), f"={initials(name)}")}
    return keys - {"="} | {f">{iri}" for relation, _, iri in body.relations if iri and relation != "parent"}


def add_body(db: sqlite3.Connection, row: int, body: Authority) -> None:
    if body.kind in GROUPS:
        db.executemany("INSERT INTO body_name VALUES (?, ?)", [(key, row) for key in _keys(body)])


def remove_body(db: sqlite3.Connection, row: int, body: Authority) -> None:
    if body.kind in GROUPS:
        db.executemany("DELETE FROM body_name WHERE key = ? AND body = ?", [(key, row) for key in _keys(body)])


def form_key(mention: Mention) -> str:
    return mention.block if mention.kind == PERSON else fold(mention.name)


def heading_rows(document: Document) -> list[HeadingRow]:
    return [(each.position, scope(each.kind, each.use), form_key(each), each.link) for each in document.other_mentions]


def add_headings(db: sqlite3.Connection, row: int, iri: str, rows: Sequence[HeadingRow], own: bool) -> None:
    """`own` says that the record is the catalogue's, so that its links count."""
    db.executemany(
        "INSERT INTO other_mention VALUES (?, ?, ?, ?, ?, ?, ?)",
        [(row, *heading, link if link and own else None, own, iri) for *heading, link in rows],
    )


def remove_headings(db: sqlite3.Connection, row: int) -> None:
    db.execute("DELETE FROM other_mention WHERE record = ?", (row,))


def set_links(db: sqlite3.Connection, row: int, links: dict[int, str]) -> None:
    sql = "UPDATE other_mention SET authority = ? WHERE record = ? AND position = ?"
    db.executemany(sql, [(link or None, row, position) for position, link in links.items()])


def _bodies(db: sqlite3.Connection, key: str, limit: int) -> list[str]:
    sql = (
        "SELECT iri FROM body_name CROSS JOIN authority ON record = body"
        " WHERE key = ? AND iri NOT IN (SELECT old FROM alias) ORDER BY iri LIMIT ?"
    )
    return [iri for (iri,) in db.execute(sql, (key, limit))]


def named(db: sqlite3.Connection, name: BodyName) -> set[str]:
    """The bodies that have the words of a name, or those of its last unit."""
    return {iri for key in _whole_keys(name) for iri in _bodies(db, key, _NAMESAKES)} if name.words else set()


def candidates(db: sqlite3.Connection, name: BodyName) -> set[str]:
    """Those of the same name, those that share most of its rarer words, and those named by its initials."""
    sql = "SELECT 1 FROM body_name WHERE key = ? LIMIT 1 OFFSET ?"
    rare = [key for key in _word_keys(name) if not db.execute(sql, (key, _COMMON_WORD)).fetchone()]
    near = db.execute(
        "SELECT iri FROM (SELECT body, count(*) AS shared FROM body_name WHERE key IN (SELECT value FROM json_each(?))"
        " GROUP BY body HAVING 2 * shared >= ?) CROSS JOIN authority ON record = body"
        " WHERE iri NOT IN (SELECT old FROM alias) ORDER BY shared DESC, iri LIMIT ?",
        (encode(rare), len(rare), _NEAR),
    )
    return {*named(db, name), *(iri for (iri,) in near), *_bodies(db, f"={initials(name)}", _NEAR)}


def referring_to(db: sqlite3.Connection, iri: str) -> list[str]:
    """The bodies whose records give this one as an earlier or a later name."""
    return _bodies(db, f">{iri}", _COMMON_WORD)


def links_of_form(db: sqlite3.Connection, of: str, block: str) -> dict[str, set[str]]:
    """The records that link headings of one form, by authority."""
    sql = "SELECT authority, record_iri FROM other_mention WHERE block = ? AND scope = ? AND authority NOT NULL"
    found = defaultdict(set)
    for authority, record in db.execute(sql, (block, of)):
        found[authority].add(record)
    return dict(found)


def linked_to(db: sqlite3.Connection, iri: str, of: str, limit: int = -1) -> list[MentionKey]:
    """The headings that are linked to an authority, one a record, whatever the order of loading."""
    sql = (
        f"{_MERGED} SELECT record, position, max(catalogued) FROM known CROSS JOIN other_mention ON authority = iri"
        " WHERE scope = ?2 GROUP BY record_iri ORDER BY record_iri DESC LIMIT ?3"
    )
    return [(row, position) for row, position, _ in db.execute(sql, (iri, of, limit))]


def catalogued(db: sqlite3.Connection) -> list[tuple[str, str, int, int, str]]:
    """The scope, block, row, position and link of the catalogue's headings, sorted."""
    return db.execute(
        "SELECT scope, block, record, position, coalesce(authority, '') FROM other_mention WHERE catalogued"
        " ORDER BY scope, block, record_iri, position"
    ).fetchall()


def in_batch(db: sqlite3.Connection) -> list[tuple[str, str, int, int]]:
    """The scope, block, row and position of the headings of the records that were just read, sorted."""
    return db.execute(
        "SELECT scope, block, record, position FROM batch CROSS JOIN other_mention USING (record) WHERE NOT repeated"
        " ORDER BY scope, block, record_iri, position"
    ).fetchall()


def forget_results(db: sqlite3.Connection) -> list[tuple[str, int]]:
    """Drop the results of those headings. Gives the IRI of each, and its number of candidates."""
    sql = "DELETE FROM result WHERE record IN (SELECT record FROM batch) AND position > ? RETURNING mention, candidates"
    return db.execute(sql, (HEADINGS,)).fetchall()
