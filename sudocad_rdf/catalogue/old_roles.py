"""The graph `old-roles`, which states every role on the creation, so that 0.1's queries keep their answers."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import islice

import pyoxigraph
from pyoxigraph import NamedNode, QueryTriples, RdfFormat

from sudocad_rdf.catalogue import stored_records
from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.database.change_log import note_change
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.resources import query_text
from sudocad_rdf.vocabulary import CRM, DCTERMS, codes_of_roles
from sudocad_rdf.vocabulary.roles import CREATION, role_events
from sudocad_rdf.vocabulary.sparql_text import terms

NAME = "old-roles"  # of the graph, and of the store's setting
_RECORDS_AT_ONCE = 500


def are_kept(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM meta WHERE key = ? AND value = 'on'", (NAME,)).fetchone())


def switch(revision: Revision, is_on: bool) -> None:
    """Turns the graph on or off. The store's whole graph is made anew before it is next read."""
    if is_on != are_kept(revision.db):
        revision.db.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", (NAME, "on" if is_on else "off"))
        note_change(revision.db)


def keep_for_format_1(revision: Revision, old: Old) -> None:
    """The step of a migration that turns the graph on for a store of version 0.1."""
    if old.format == 1:
        revision.db.execute("INSERT INTO meta VALUES (?, 'on')", (NAME,))


@cache
def _changed_roles() -> frozenset[NamedNode]:
    """The roles that are no longer stated as carrying out the creation."""
    return frozenset(role for role, place in role_events().items() if place != (CREATION, CRM.P14_carried_out_by))


@lru_cache(maxsize=200)
def misplaced_in(query: str) -> list[str]:
    """The roles that a query seems to ask of the creation: it names the creation, and not the role's own event."""
    named = {iri for iri, _ in terms(query)}
    is_named = {
        event: not named.isdisjoint((event.kind.value, event.link.value)) for event, _ in role_events().values()
    }
    return [
        role.value
        for role, (event, _) in role_events().items()
        if role.value in named and is_named[CREATION] and not is_named[event]
    ]


def statements_for(records: Iterable[str]) -> str:
    """The old statements for some records, as N-Triples. The records come as N-Triples too."""
    marks, base = [str(role) for role in _changed_roles()], pyoxigraph.Store()
    base.load(
        "".join(text for text in records if any(mark in text for mark in marks)), RdfFormat.N_TRIPLES, lenient=True
    )
    found = base.query(query_text(f"compatibility/{NAME}"))
    assert isinstance(found, QueryTriples)
    return "".join(f"{triple} .\n" for triple in found)


def view(db: sqlite3.Connection, records: list[str] | None) -> Iterator[str]:
    """The N-Triples for some records, or for all. Only those that may have a changed role are mapped again."""
    if not are_kept(db):
        return
    which = "?1 IS NULL" if records is None else "iri IN (SELECT value FROM json_each(?1))"
    sql = f"SELECT id, entry FROM record CROSS JOIN document ON record = id WHERE {which} ORDER BY id"
    codes = {codes_of_roles()[role] for role in _changed_roles()}
    documents = db.execute(sql, (None if records is None else encode(records),))
    found = stored_records.read(db, (row for row, entry in documents if _may_have(codes, Document.decode(entry))))
    while some := list(islice(found, _RECORDS_AT_ONCE)):
        yield statements_for(f'{each.text()}<{each.iri}> {DCTERMS.format} "{each.format}" .\n' for each in some)


def _may_have(codes: set[str], document: Document) -> bool:
    """Whether an agent may have one of some roles. A document's entry does not list the roles of its bodies."""
    return "corporateBody" in document.texts or any(codes.intersection(each.roles) for each in document.mentions)
