"""What the graph says of the current links: `liage:linkedTo`, and where people's decisions leave each mention."""

import sqlite3
from collections.abc import Iterator

import msgspec

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.formats.read.headings import mention_iri
from sudocad_rdf.links.decisions import LINK, Decision, standing_of
from sudocad_rdf.vocabulary import LIAGE


def link_triple(mention: str, authority: str) -> str:
    return f"<{mention}> {LIAGE.linkedTo} <{authority}> .\n" if authority else ""


def links(db: sqlite3.Connection, mentions: list[str] | None) -> Iterator[str]:
    """The view of the graph `links`."""
    return (link_triple(*found) for found in _column(db, "chosen", mentions))


def decisions(db: sqlite3.Connection, mentions: list[str] | None) -> Iterator[str]:
    """The view of the graph `decisions`. The decisions themselves are stored triples."""
    for mention, history in _column(db, "history", mentions):
        settled, rejected, _ = standing_of(msgspec.json.decode(history, type=list[Decision]))
        yield from (f"<{mention}> {LIAGE.rejectedCandidate} <{authority}> .\n" for authority in sorted(rejected))
        if settled:
            yield f'<{mention}> {LIAGE.settledAs} "{settled.verdict}" .\n'
        if settled and settled.authority:
            predicate = LIAGE.confirmedLink if settled.verdict == LINK else LIAGE.doubtfulLink
            yield f"<{mention}> {predicate} <{settled.authority}> .\n"


def _column(db: sqlite3.Connection, column: str, mentions: list[str] | None) -> Iterator[tuple[str, str]]:
    """Each mention that has a value in a column, with that value. All mentions are read if none is named.

    The loaded and the submitted version of a record share their mentions' IRIs, and the submitted one is given.
    """
    wanted = set(mentions or ())
    records = encode(list({mention.rsplit("/", 2)[0] for mention in wanted}))
    tables = "record CROSS JOIN current_link ON record = id WHERE iri IN (SELECT value FROM json_each(?))"
    if mentions is None:
        tables = "current_link CROSS JOIN record ON id = record WHERE ? NOT NULL"
    found = db.execute(
        f"SELECT iri, iri_number, {column} FROM {tables} AND {column} != '' AND (graph = 'submitted' OR NOT EXISTS ("
        " SELECT 1 FROM record AS other CROSS JOIN current_link AS later ON later.record = other.id"
        " WHERE other.iri = record.iri AND other.graph = 'submitted' AND later.iri_number = current_link.iri_number))",
        (records,),
    )
    for record, number, value in found:
        if (mention := mention_iri(record, number)) in wanted or mentions is None:
            yield mention, value
