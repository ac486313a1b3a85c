"""Withdraws what the catalogue has deleted. A document goes; an authority leaves a mark, so that its links lapse."""

import re
import sqlite3
from collections.abc import Callable

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.catalogue.link_targets import CURRENT, MERGED, targets
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import mapped
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.loading import identities
from sudocad_rdf.loading.index import Index
from sudocad_rdf.text.iris import SUDOC_CATALOGUE, identifier_of, is_ppn, record_iri
from sudocad_rdf.vocabulary import CRM, RDF, RDFS, SUDOC, Triple, ntriples

_LAST_PART = re.compile(r"(.*[:/])?(.*)", re.DOTALL)
_GONE = "CREATE TEMP TABLE IF NOT EXISTS gone (iri TEXT)"


class Deletions:
    """Each method says whether the store had the record."""

    def __init__(
        self, revision: Revision, index: Index, warn: Warn, on_removal: Callable[[str, int], None] = lambda *_: None
    ) -> None:
        self._db, self._index, self._warn, self._on_removal = revision.db, index, warn, on_removal

    def _note(self, iri: str) -> None:
        self._db.execute(_GONE)
        self._db.execute("INSERT INTO gone VALUES (?)", (iri,))

    def note_source(self, oai_identifier: str, iri: str) -> None:
        """Remembers a record's OAI identifier, which is all that a later deletion gives."""
        self._db.execute("INSERT OR REPLACE INTO harvested VALUES (?, ?)", (oai_identifier, iri))

    def by_leader(self, record: Mapped, place: str) -> bool:
        """An authority that keeps its heading is stored as it is, since it may say what took its place."""
        if record.kind == "authority":
            old = self._authority(record.iri)
            new = Authority.decode(record.entry)
            is_whole = not old or (new.label and _completed(new, old) == _completed(new, new))
            kept = _mark(record.iri, _completed(new, old), record.file) if old and not is_whole else record
            self._index.put("catalogue", kept)
            self._note(new.iri)
            found = bool(old)
        else:
            found = self.withdraw(record.iri, record.file)
        others = [] if found else [iri for iri in self._bearing(record.identifier, record.kind) if iri != record.iri]
        if others:
            self._warn(f"{place}: deletes {record.iri}, which the store lacks; {others[0]} stays")
        return found

    def by_header(self, oai_identifier: str, file: str) -> bool:
        db = self._db
        if known := db.execute("SELECT iri FROM harvested WHERE identifier = ?", (oai_identifier,)).fetchone():
            return self.withdraw(known[0], file)
        parts = _LAST_PART.fullmatch(oai_identifier)
        assert parts
        repository, number = parts[1] or "", parts[2]
        if is_ppn(number) and re.search("(?i)idref|sudoc|abes", repository):
            iris = [record_iri(SUDOC_CATALOGUE, kind, number) for kind in ("authority", "bibliographic")]
            return any(self.withdraw(iri, file) for iri in iris)
        if whole := self._bearing(oai_identifier):
            return self.withdraw(whole[0], file)
        iris = self._bearing(number) if self._names_by_001(repository) else []
        if len(iris) > 1:
            self._warn(f"{file}: {oai_identifier} is deleted, but {len(iris)} records are named {number}; all stay")
        elif iris:
            self._warn(f"{file}: {oai_identifier} is deleted, and is taken to be the record {number}")
        return len(iris) == 1 and self.withdraw(iris[0], file)

    def withdraw(self, iri: str, file: str) -> bool:
        self._index.wake(lookup.authority_rows(self._db, [f"{iri}/id"]))
        if old := self._authority(iri):
            if old.kind != "deleted":
                self._index.put("catalogue", _mark(iri, old, file))
                self._note(old.iri)
            return True
        identities.note_deletion(self._db, iri)
        versions = self._db.execute("SELECT id, graph FROM record WHERE iri = ?", (iri,)).fetchall()
        for row, graph in versions:
            self._index.remove(graph, iri)
            self._db.execute("DELETE FROM file_record WHERE record = ?", (row,))
            self._on_removal(iri, row)
            self._note(iri)
        return bool(versions)

    def _authority(self, iri: str) -> Authority | None:
        sql = "SELECT entry FROM record JOIN authority ON record = id WHERE record.iri = ? AND graph = 'catalogue'"
        return next((Authority.decode(entry) for (entry,) in self._db.execute(sql, (iri,)).fetchall()), None)

    def _bearing(self, identifier: str, kind: str = "") -> list[str]:
        """The IRIs of the records that have an identifier, except for rows of lists.

        With no `kind`, harvested records are left out too, since their repository knows them by another name.
        """
        rows = self._db.execute(
            "SELECT DISTINCT iri FROM any_record WHERE identifier = ?1 AND ?2 IN ('', kind) AND syntax != 'row'"
            " AND (?2 != '' OR iri NOT IN (SELECT iri FROM harvested))",
            (identifier, kind),
        )
        return [iri for (iri,) in rows]

    def _names_by_001(self, repository: str) -> bool:
        """Whether a repository's OAI identifiers end with the records' 001, as far as its stored records show."""
        sql = "SELECT identifier, iri FROM harvested WHERE identifier BETWEEN ?1 AND ?1 || char(1114111) LIMIT 20"
        rows = self._db.execute(sql, (repository,)).fetchall()
        return all(name == repository + identifier_of(iri) for name, iri in rows)


def just_deleted(db: sqlite3.Connection) -> set[str]:
    """The documents and authorities that have been deleted since this was last asked, and have not come back."""
    db.execute(_GONE)
    iris = {iri for (iri,) in db.execute("DELETE FROM gone RETURNING iri").fetchall()}
    back = {iri for iri, _ in lookup.versions(db, iris)}
    back |= {iri for iri, found in targets(db, iris).items() if found.fate in (CURRENT, MERGED)}
    return iris - back


def _completed(notice: Authority, old: Authority) -> Authority:
    """A notice of deletion, with the heading, numbers and successors that only the earlier version may give."""
    heir = notice if notice.fate or notice.successors or notice.successor_headings else old
    return notice._replace(
        label=notice.label or old.label,
        replaces=sorted({*notice.replaces, *old.replaces}),
        spellings=sorted({*notice.spellings, *old.spellings}),
        cancelled=sorted({*notice.cancelled, *old.cancelled}),
        fate=heir.fate,
        successors=heir.successors,
        successor_headings=heir.successor_headings,
    )


def _mark(iri: str, old: Authority, file: str) -> Mapped:
    """What stays of a deleted authority: its heading for the history, its other numbers, and its successors."""
    record, entity = NamedNode(iri), NamedNode(old.iri)
    links = {
        SUDOC.replaces: old.replaces,
        SUDOC.otherSpelling: old.spellings,
        SUDOC.cancelledNumber: old.cancelled,
        SUDOC.replacedBy: old.successors,
    }
    triples: list[Triple] = [
        (record, RDF.type, SUDOC.Record),
        (record, SUDOC.recordIdentifier, Literal(old.identifier)),
        (record, CRM.P70_documents, entity),
        (record, SUDOC.deleted, Literal(True)),
        (entity, RDFS.label, Literal(old.label)),
        *((entity, predicate, NamedNode(other)) for predicate, others in links.items() for other in others),
        *((entity, SUDOC.replacementHeading, Literal(heading)) for heading in old.successor_headings),
        *([(record, SUDOC.retiredAs, Literal(old.fate))] if old.fate else []),
    ]
    raw = RawRecord("ntriples", ntriples(triples).encode(), file, 0)
    return mapped(iri, "authority", old.identifier, triples, "ontosudocad", raw)
