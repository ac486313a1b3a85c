"""The mentions whose right authority the store holds, from which a model is fitted."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.catalogue import clues, lookup
from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.record_names import rows_named
from sudocad_rdf.formats.read.headings import scope
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import DOUBTFUL_LINK, Standing


class Labelled(NamedTuple):
    """`authority` is an IRI, or empty for a person who has none. A firm label is a person's, not the catalogue's."""

    block: str
    row: int
    position: int
    record: str
    authority: str
    is_firm: bool = False


class Counts(NamedTuple):
    links: int = 0
    persons: int = 0
    decisions: int = 0


def counts(db: sqlite3.Connection) -> Counts:
    found = lookup.frequencies(db, [clues.LINKED, clues.PERSONS])
    (decisions,) = db.execute("SELECT count(*) FROM decision").fetchone()
    return Counts(found.get(clues.LINKED, 0), found.get(clues.PERSONS, 0), decisions)


def linked_blocks(db: sqlite3.Connection) -> list[tuple[str, int, int]]:
    """Each block, with the number of its links to persons of the store, and of those persons."""
    return db.execute(
        "SELECT block, sum(links), count(*) FROM"
        " (SELECT block, authority, count(*) AS links FROM author WHERE authority NOT NULL GROUP BY authority, block)"
        " WHERE EXISTS (SELECT 1 FROM authority WHERE iri = authority AND kind = 'person')"
        " AND block != '' GROUP BY block"
    ).fetchall()


def catalogued(db: sqlite3.Connection, blocks: Iterable[str]) -> list[Labelled]:
    rows = db.execute(
        "SELECT block, record, position, record_iri, authority FROM author"
        " WHERE authority NOT NULL AND catalogued AND block IN (SELECT value FROM json_each(?))",
        (encode(list(blocks)),),
    ).fetchall()
    today = lookup.survivors(db, {row[4] for row in rows})
    return [Labelled(block, row, position, iri, today[link]) for block, row, position, iri, link in rows]


def decided(db: sqlite3.Connection, of: str = "") -> list[Labelled]:
    """The authors, or the headings of a scope, that people have linked or have found to have no authority."""
    sql = "SELECT max(id) FROM record WHERE iri IN (SELECT record FROM decision) GROUP BY iri"
    found = []
    for row, (entry, _) in lookup.documents(db, [row for (row,) in db.execute(sql)]).items():
        document = Document.decode(entry)
        standing = current_links.standings(db, [row])
        headings = (each for each in document.other_mentions if scope(each.kind, each.use) == of)
        for mention in headings if of else document.mentions:
            settled = standing.get((row, mention.position), Standing()).settled
            if settled and settled.verdict != DOUBTFUL_LINK:
                found.append(Labelled(mention.block, row, mention.position, document.iri, settled.authority, True))
    return found


def named(db: sqlite3.Connection, identifier: str, catalogue: str = "") -> list[Labelled]:
    """The mentions of the records that have an identifier, with no authority yet."""
    documents = lookup.decoded_documents(db, rows_named(db, "bibliographic", identifier, catalogue))
    return [Labelled(m.block, row, m.position, d.iri, "") for row, d in documents.items() for m in d.mentions]


def persons_numbered(db: sqlite3.Connection, identifier: str) -> list[str]:
    sql = "SELECT iri FROM authority WHERE record = ? AND kind = 'person'"
    iris = [iri for row in rows_named(db, "authority", identifier) for (iri,) in db.execute(sql, (row,))]
    return sorted(set(lookup.survivors(db, iris).values()))
