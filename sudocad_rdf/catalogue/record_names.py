"""Records and authorities by what a person's table calls them: an identifier or an IRI."""

import sqlite3

from sudocad_rdf.catalogue.references import links_written
from sudocad_rdf.text.iris import catalogue_of

_LONGEST = 12  # digits; a spreadsheet drops the leading zeros of a number


def _spellings(written: str) -> list[list[str]]:
    """As written, and failing that with zeros put back."""
    is_number = written.isascii() and written.isdigit()
    return [[written], [written.zfill(size) for size in range(len(written) + 1, _LONGEST + 1) if is_number]]


def is_in(catalogue: str | None, iri: str, identifier: str) -> bool:
    """Whether a document is in the catalogue that a person has written. Any is, if they have written none."""
    return not catalogue or catalogue.casefold() == catalogue_of(iri, identifier).casefold()


def record_named(identifier: str, catalogue: str | None) -> str:
    """The words for a record in a message."""
    return f"record {identifier}" + (f" of the catalogue {catalogue}" if catalogue else "")


def _named(db: sqlite3.Connection, kind: str, name: str) -> list[tuple[int, str, str, str]]:
    """Returns the row, IRI, identifier and graph of the records that have an identifier or an IRI."""
    sql = (
        "SELECT id, iri, identifier, graph FROM any_record WHERE +kind = ?2 AND id IN ("
        "SELECT id FROM record WHERE identifier = ?1 OR iri = ?1 UNION SELECT id FROM dormant WHERE identifier = ?1"
        " UNION SELECT record FROM authority WHERE iri = ?1 || '/id')"
    )
    return sorted(db.execute(sql, (name, kind)), key=lambda found: found[3])


def rows_named(db: sqlite3.Connection, kind: str, written: str, catalogue: str = "") -> list[int]:
    """The records of one kind. A submitted version comes last."""
    found = (
        [row for name in names for row, *key, _ in _named(db, kind, name) if is_in(catalogue, *key)]
        for names in _spellings(written)
    )
    return next(filter(None, found), [])


def authorities_named(db: sqlite3.Connection, written: str) -> list[str]:
    """The IRIs of the authorities that have this number, in any spelling."""
    rows = rows_named(db, "authority", written.removesuffix("/id"))
    own = [iri for row in rows for (iri,) in db.execute("SELECT iri FROM authority WHERE record = ?", (row,))]
    return own or links_written(db, written)
