"""Keeps each document's links in line with the authorities that the store holds.

Where a name's references lead (`references.py`) depends on the authorities, so it is settled again when those change.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from itertools import islice

from sudocad_rdf.catalogue import identifier_index, lookup
from sudocad_rdf.catalogue.entries import LOCAL_NUMBER, Authority, Document, encode
from sudocad_rdf.catalogue.references import Finder, lacking
from sudocad_rdf.catalogue.succession import unverified
from sudocad_rdf.database.packing import pack_document
from sudocad_rdf.text.iris import SUDOC_CATALOGUE, identifier_in, identifier_of, is_ppn, link_of, record_iri
from sudocad_rdf.vocabulary import LIAGE

_KEYS = "SELECT value FROM json_each(?)"
_RECORDS_AT_ONCE = 2_000


def catalogued(db: sqlite3.Connection, rows: Iterable[int]) -> set[int]:
    sql = f"SELECT id FROM record WHERE id IN ({_KEYS}) AND graph = 'catalogue'"
    return {row for (row,) in db.execute(sql, (encode(list(rows)),))}


def stray_in(db: sqlite3.Connection, rows: Iterable[int]) -> list[str]:
    """The links of some documents' persons that lead to no authority, in their order."""
    entries = db.execute(f"SELECT entry FROM document WHERE record IN ({_KEYS})", (encode(list(rows)),))
    links = (mention.link for (entry,) in entries for mention in Document.decode(entry).mentions)
    return lacking(db, dict.fromkeys(filter(None, links)))


def to_documents(db: sqlite3.Connection, links: Iterable[str]) -> list[str]:
    """Those links whose PPN is a bibliographic record's. The Sudoc and IdRef draw on one series of numbers."""
    twins = {
        record_iri(SUDOC_CATALOGUE, "bibliographic", ppn): link
        for link in links
        if is_ppn(ppn := identifier_of(link)) and link == link_of(f"idref:{ppn}")
    }
    return lacking(db, sorted({twins[iri] for iri, _ in lookup.versions(db, twins)}))


def has_no_links(db: sqlite3.Connection) -> bool:
    """Whether the catalogue names people, and links none of them."""
    if db.execute("SELECT 1 FROM author WHERE authority > '' AND catalogued").fetchone():
        return False
    return bool(db.execute("SELECT 1 FROM author WHERE catalogued").fetchone())


def followed_triples(document: Document) -> str:
    return "".join(f"<{each.iri}> {LIAGE.followedTo} <{each.link}> .\n" for each in document.all_mentions if each.via)


class Links:
    """Notes the records that come and go, so that `settle` reads only the documents whose links may change."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._is_awaited = bool(db.execute("SELECT 1 FROM reference").fetchone())
        self._rows: set[int] = set()
        self._keys: set[str] = set()
        self._new_links: set[str] = set()
        self._has_new_authorities = False

    def add_links(self, links: Iterable[str]) -> None:
        """Notes the links of a record that has joined the catalogue."""
        self._new_links.update(links)

    def add_document(self, row: int) -> None:
        self._rows.add(row)

    def forget_document(self, row: int) -> None:
        self._rows.discard(row)
        if self._is_awaited:
            self._db.execute("DELETE FROM reference WHERE record = ?", (row,))

    def add_authority(self, authority: Authority) -> None:
        identifier_index.add(self._db, authority)
        self._has_new_authorities = True
        self._touch(authority)

    def forget_authority(self, authority: Authority) -> None:
        identifier_index.remove(self._db, authority)
        self._touch(authority)

    def _touch(self, authority: Authority) -> None:
        if self._is_awaited:
            iris = [authority.iri, *authority.replaces]
            self._keys.update(
                iris, identifier_index.keys_of(authority), (LOCAL_NUMBER + identifier_of(iri) for iri in iris)
            )

    def settle(self, moved: Iterable[str]) -> Iterator[tuple[int, Document, Document]]:
        """Yields the row of each document whose links change, with its entry before and after.

        `moved` are the links that now lead elsewhere.
        """
        if self._is_awaited:
            self._keys.update(key for iri in moved for key in (iri, LOCAL_NUMBER + identifier_of(iri)))
        db, new_links, self._new_links = self._db, self._new_links - {""}, set()
        if not (self._rows or self._keys or self._has_new_authorities or new_links):
            return
        awaiting = db.execute(f"SELECT record FROM reference WHERE key IN ({_KEYS})", (encode(list(self._keys)),))
        rows = iter(sorted({*self._rows, *(row for (row,) in awaiting), *self._with_stray_links(new_links)}))
        self._rows, self._keys, self._has_new_authorities = set(), set(), False
        while some := list(islice(rows, _RECORDS_AT_ONCE)):
            db.execute(f"DELETE FROM reference WHERE record IN ({_KEYS})", (encode(some),))
            stored = lookup.documents(db, some)
            documents = {row: Document.decode(entry) for row, (entry, _) in stored.items()}
            finder = Finder(db, (each.link for document in documents.values() for each in document.all_mentions))
            for row, before in documents.items():
                keys: set[str] = set()
                after = before._replace(
                    mentions=[finder.followed(mention, keys) for mention in before.mentions],
                    other_mentions=[finder.followed(mention, keys) for mention in before.other_mentions],
                )
                if keys:
                    db.executemany("INSERT INTO reference VALUES (?, ?)", [(key, row) for key in keys])
                    self._is_awaited = True
                if after.all_mentions != before.all_mentions:
                    db.execute(
                        "UPDATE document SET entry = ? WHERE record = ?",
                        (pack_document(encode(after), stored[row][1]), row),
                    )
                    yield row, before, after

    def _with_stray_links(self, new_links: Iterable[str]) -> Iterator[int]:
        """The catalogue's records whose plain link has to be followed, or checked against the name.

        Such a link leads nowhere though some authority has its number, or it is known only as a cancelled number.
        """
        db = self._db
        if self._has_new_authorities:
            sql = "SELECT DISTINCT authority FROM mention WHERE authority > ''"
            new_links = [iri for (iri,) in db.execute(f"{sql} AND authority NOT IN (SELECT iri FROM authority)")]
        finder = Finder(db)
        known = [
            iri
            for iri in lacking(db, new_links)
            if finder.bearing(identifier_in(iri) or iri) or finder.numbered(identifier_of(iri))
        ]
        sql = f"SELECT record FROM mention WHERE authority IN ({_KEYS})"
        return (row for (row,) in db.execute(sql, (encode([*known, *unverified(db, new_links)]),)))
