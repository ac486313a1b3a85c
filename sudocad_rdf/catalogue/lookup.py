"""Reading the indexes, many keys at a time. Most entries come back encoded, as a task carries them."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import msgspec

from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.link_targets import Target, targets
from sudocad_rdf.database import originals
from sudocad_rdf.database.packing import unpack_authority, unpack_document
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.text.names import Name, family_keys, one_typo, spellings

MentionKey = tuple[int, int]  # a record's row and a position in it
_KEYS = "SELECT value FROM json_each(?)"


def _rows(db: sqlite3.Connection, sql: str, keys: Iterable[object]) -> list[Any]:
    return db.execute(sql, (encode(list(keys)),)).fetchall()


def candidates(
    db: sqlite3.Connection, names: tuple[Name, ...], is_other: Callable[[str], bool] = lambda given: False
) -> list[str]:
    """The persons who share an initial and a family name, a part of one, or one that is a typo away.

    Of those who are a typo away, `is_other` drops some by the given name that the index has for them.
    """
    found: set[int] = set()
    for name in names:
        # A name that might be given and family together is looked for whole, not word by word.
        whole = not name.given and len(names) > 1
        keys = {name.family.replace(" ", "")} if whole else family_keys(name.family)
        variants = {spelling for key in keys for spelling in spellings(key)}
        near = _rows(db, f"SELECT DISTINCT key FROM spelling WHERE spelling IN ({_KEYS})", variants)
        close = {other for key in keys for (other,) in near if other == key or one_typo(key, other)}
        initials = f"AND initial IN ({_KEYS})" if name.given else ""
        rows = db.execute(
            f"SELECT key, given, person FROM name WHERE key IN ({_KEYS}) {initials}",
            [encode(list(close)), encode(["", *name.initials])][: 2 if initials else 1],
        )
        found.update([row for key, given, row in rows if key in keys or not is_other(given)])
    return sorted(unmerged(db, found).values())


def unmerged(db: sqlite3.Connection, rows: Iterable[int]) -> dict[int, str]:
    """The IRI of the authority at each row, unless it has been merged into another."""
    sql = f"SELECT record, iri FROM authority WHERE record IN ({_KEYS}) AND iri NOT IN (SELECT old FROM alias)"
    return dict(_rows(db, sql, rows))


def authorities(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, str]:
    rows = _rows(db, f"SELECT iri, entry FROM authority WHERE iri IN ({_KEYS})", iris)
    return {iri: unpack_authority(packed) for iri, packed in rows}


def subjects(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, str]:
    """Subject authorities by the IRI that was asked for, which may be a merged one."""
    current = survivors(db, iris)
    entries = authorities(db, current.values())
    return {iri: entries[survivor] for iri, survivor in current.items() if survivor in entries}


def survivors(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, str]:
    """The authority at the end of each link's merges, even if it is retired."""
    links = {iri: iri for iri in iris}
    return links | {iri: found.last for iri, found in _moved(db, links).items()}


def today(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, str]:
    """The authority that each link reaches, or an empty string if that is deleted, split or obsolete."""
    links = {iri: iri for iri in iris}
    return links | {iri: found.authority for iri, found in _moved(db, links).items()}


def _moved(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, Target]:
    """The targets of the few links that are merged, respelt or retired. Any other link reaches itself."""
    sql = f"{_KEYS} WHERE value IN (SELECT old FROM alias) OR value IN (SELECT iri FROM retirement)"
    return targets(db, [iri for (iri,) in _rows(db, sql, iris)])


def bibliographies(db: sqlite3.Connection, persons: Iterable[str]) -> dict[str, list[MentionKey]]:
    """Each person's mentions, in an order that does not depend on how they were loaded."""
    rows = _rows(
        db,
        "WITH RECURSIVE known (person, iri) AS (SELECT value, value FROM json_each(?)"
        " UNION SELECT person, old FROM known JOIN alias ON survivor = iri)"
        " SELECT person, json_group_array(json_array(record_iri, NOT catalogued, position, record))"
        " FROM known CROSS JOIN author ON authority = iri GROUP BY person",
        persons,
    )
    found = {}
    for person, mentions in rows:
        counted: dict[str, int] = {}  # a record both loaded and submitted counts once
        ordered = sorted(msgspec.json.decode(mentions))
        found[person] = [(row, position) for iri, _, position, row in ordered if counted.setdefault(iri, row) == row]
    return found


def unlinked(db: sqlite3.Connection, blocks: Iterable[str]) -> dict[str, list[MentionKey]]:
    """The catalogue's mentions that have no link, by block."""
    found: defaultdict[str, list[MentionKey]] = defaultdict(list)
    sql = (
        "SELECT block, record, position FROM author"
        f" WHERE authority IS NULL AND block IN ({_KEYS}) AND catalogued ORDER BY record_iri, position"
    )
    for block, row, position in _rows(db, sql, blocks):
        found[block].append((row, position))
    return dict(found)


def documents(db: sqlite3.Connection, rows: Iterable[int]) -> dict[int, tuple[bytes, str]]:
    """Each document's entry and clues. Most entries are passed on and never read, so they stay bytes."""
    sql = f"SELECT record, entry FROM document WHERE record IN ({_KEYS})"
    return {row: unpack_document(packed) for row, packed in _rows(db, sql, sorted(rows))}


def decoded_documents(db: sqlite3.Connection, rows: Iterable[int]) -> dict[int, Document]:
    return {row: Document.decode(entry) for row, (entry, _) in documents(db, set(rows)).items()}


def document_at(db: sqlite3.Connection, row: int) -> Document:
    return decoded_documents(db, [row])[row]


def profiles(db: sqlite3.Connection, persons: Iterable[str]) -> dict[str, str]:
    """Returns the figures of each person who has a profile."""
    sql = f"SELECT person, figures FROM profile WHERE person IN ({_KEYS})"
    return dict(_rows(db, sql, persons))


def deleted_bearers(db: sqlite3.Connection, keys: Iterable[str]) -> dict[str, int]:
    """How many deleted authorities bore each name. One that was merged lives on in its survivor."""
    sql = (
        "SELECT key, count(*) FROM name CROSS JOIN authority ON record = person"
        f" WHERE key IN ({_KEYS}) AND iri NOT IN (SELECT old FROM alias) GROUP BY key"
    )
    return dict(_rows(db, sql, keys))


def frequencies(db: sqlite3.Connection, keys: Iterable[str]) -> dict[str, int]:
    return dict(_rows(db, f"SELECT key, count FROM frequency WHERE key IN ({_KEYS})", keys))


def original(db: sqlite3.Connection, row: int) -> RawRecord:
    sql = "SELECT syntax, file FROM any_record JOIN origin ON origin.id = origin WHERE any_record.id = ?"
    syntax, file = db.execute(sql, (row,)).fetchone()
    return RawRecord(syntax, originals.read(db, row), file, 0)


def versions(db: sqlite3.Connection, records: Iterable[str]) -> list[tuple[str, int]]:
    return _rows(db, f"SELECT iri, id FROM record WHERE iri IN ({_KEYS})", records)


def linked_from(db: sqlite3.Connection, rows: Iterable[int]) -> set[str]:
    """The persons whose profiles some records feed."""
    sql = f"SELECT authority FROM author WHERE record IN ({_KEYS})"
    return set(survivors(db, {iri for (iri,) in _rows(db, sql, rows) if iri}).values())


def authority_rows(db: sqlite3.Connection, iris: Iterable[str]) -> list[int]:
    return [row for (row,) in _rows(db, f"SELECT record FROM authority WHERE iri IN ({_KEYS})", iris)]


def count_documents(db: sqlite3.Connection) -> int:
    """How many documents the store has. One that is both loaded and submitted counts once."""
    return int(db.execute("SELECT count(DISTINCT iri) FROM record WHERE kind = 'bibliographic'").fetchone()[0])
