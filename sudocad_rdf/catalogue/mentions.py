"""The table of mentions: every name of a record, whether it is an author's, a body's, a family's or a subject's."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.database.schema import insert
from sudocad_rdf.formats.read.headings import AFFILIATION, HEADINGS, PERSON, scope
from sudocad_rdf.text.affiliations import after
from sudocad_rdf.text.normalise import fold


class MentionRow(NamedTuple):
    position: int
    scope: str  # which rules judge it
    block: str
    link: str

    @property
    def is_author(self) -> bool:
        return self.position <= HEADINGS


def block_of(mention: Mention) -> str:
    """The key that mentions share when they are compared together: for a body, its whole heading.

    An `Institute of Physics` is told from others by what follows it in an affiliation, so that is in the key too.
    """
    if mention.field == AFFILIATION:
        return fold(f"{mention.name} {after(mention.name, mention.whole_affiliation)}")
    return mention.block if mention.kind == PERSON else fold(mention.name)


def rows_of(document: Document) -> list[MentionRow]:
    authors = [MentionRow(each.position, "", each.block, each.link) for each in document.mentions]
    return authors + [
        MentionRow(each.position, scope(each.kind, each.use), block_of(each), each.link)
        for each in document.other_mentions
    ]


def add(db: sqlite3.Connection, records: Iterable[tuple[int, list[MentionRow]]], is_catalogued: bool) -> None:
    """Each record comes as its row and its mentions. Only the links of the catalogue's own records count."""
    rows = [
        (row, position, of, block, link if link and is_catalogued else None, int(is_catalogued))
        for row, mentions in records
        for position, of, block, link in mentions
    ]
    insert(db, "mention_row", rows)


def set_links(db: sqlite3.Connection, row: int, links: Mapping[int, str]) -> None:
    sql = "UPDATE mention_row SET authority = ? WHERE record = ? AND position = ?"
    db.executemany(sql, [(link or None, row, position) for position, link in links.items()])


def links_of_block(db: sqlite3.Connection, of: str, block: str) -> dict[str, set[str]]:
    """The IRIs of the records that link the mentions of one scope and block, by their link."""
    sql = "SELECT authority, record_iri FROM mention WHERE block = ? AND scope = ? AND +authority NOT NULL"
    found = defaultdict(set)
    for authority, record in db.execute(sql, (block, of)):
        found[authority].add(record)
    return dict(found)


def one_link_a_block(db: sqlite3.Connection, of: str) -> list[tuple[str, int, int, str]]:
    """Returns the block, row, position and link of one linked mention in each block of a scope."""
    sql = (
        "SELECT block, record, position, authority, min(record_iri) FROM mention"
        " WHERE position > ? AND scope = ? AND +authority NOT NULL GROUP BY +block"
    )
    return [found[:4] for found in db.execute(sql, (HEADINGS, of))]


def heading_links(db: sqlite3.Connection, row: int) -> dict[int, str]:
    """Returns the links that count for a record's headings, by position: a person's decision, else the catalogue's."""
    sql = "SELECT position, authority FROM mention_row WHERE record = ? AND position > ? AND +authority NOT NULL"
    return dict(db.execute(sql, (row, HEADINGS)))


def linked_to(db: sqlite3.Connection, iri: str, of: str, limit: int = -1) -> list[MentionKey]:
    """The mentions of a scope that are linked to an authority, one a record, whatever the order of loading."""
    sql = (
        "WITH RECURSIVE known (iri) AS (SELECT ?1 UNION SELECT old FROM known JOIN alias ON survivor = iri)"
        " SELECT record, position, max(catalogued) FROM known CROSS JOIN mention ON authority = iri"
        " WHERE scope = ?2 GROUP BY record_iri ORDER BY record_iri DESC LIMIT ?3"
    )
    return [(row, position) for row, position, _ in db.execute(sql, (iri, of, limit))]


def in_catalogue(db: sqlite3.Connection, *, with_headings: bool) -> list[tuple[int, MentionRow]]:
    """Each of the catalogue's mentions with the row of its record, in an order that does not depend on loading."""
    found = db.execute(
        "SELECT record, position, scope, block, coalesce(authority, '') FROM mention"
        " WHERE catalogued AND (? OR position <= ?) ORDER BY record_iri, position",
        (with_headings, HEADINGS),
    )
    return [(row, MentionRow(*mention)) for row, *mention in found]


def in_batch(db: sqlite3.Connection, *, are_headings: bool) -> list[tuple[str, str, int, int]]:
    """The scope, block, row and position of the authors, or of the headings, of the records just read, sorted."""
    return db.execute(
        "SELECT scope, block, record, position FROM batch CROSS JOIN mention USING (record)"
        " WHERE NOT repeated AND (position > ?) = ? ORDER BY scope, block, record_iri, position",
        (HEADINGS, are_headings),
    ).fetchall()
