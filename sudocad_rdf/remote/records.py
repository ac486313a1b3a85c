"""Gets records by PPN: from the store if it can, else from the services, through any merges."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.remote import abes, sru
from sudocad_rdf.remote.abes import IDREF, SUDOC, Register
from sudocad_rdf.remote.answer_cache import Answers, own_row
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.replies import Element, Unreadable, serialised
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import SUDOC_CATALOGUE, record_iri

DOCUMENTS_PER_QUERY = 50
_IN_IDREF = re.compile(r"http://www\.idref\.fr/([0-9]{8}[0-9X])/id")


class Key(NamedTuple):
    register: Register
    ppn: str

    @property
    def iri(self) -> str:
        return record_iri(SUDOC_CATALOGUE, self.register.kind, self.ppn)

    @property
    def url(self) -> str:
        return self.register.url(self.ppn)


def idref_ppns(iris: Iterable[str]) -> list[str]:
    """Links to any other authority file cannot be followed."""
    return [found[1] for iri in iris if (found := _IN_IDREF.fullmatch(iri))]


def abes_mappings(mappings: Mappings) -> Mappings:
    """The mappings for fetched records: the user's mappers, without the base, format and encoding of their files."""
    return replace(mappings, options=ReadOptions("unimarc"), base=SUDOC_CATALOGUE)


class Records:
    """`used` collects the records that were asked for, and `gone` those that turned out not to exist."""

    def __init__(self, store: Store, answers: Answers, client: Client, mappings: Mappings, warn: Warn) -> None:
        self._db, self._answers, self._client, self._warn = store.db, answers, client, warn
        self._mappings = abes_mappings(mappings)
        self._in_batches = True
        self.used: set[Key] = set()
        self.gone: set[Key] = set()
        self.fetched: set[Key] = set()

    def own_row(self, key: Key) -> int | None:
        """The row of a record that the user loaded, which is never fetched, replaced or removed."""
        return own_row(self._db, key.iri, key.url)

    def current(self, register: Register, ppn: str) -> str:
        """The PPN under which a record lives today, or an empty string if it is deleted."""
        seen = set()
        while ppn and ppn not in seen:
            seen.add(ppn)
            key = Key(register, ppn)
            if self.own_row(key):
                return ppn
            if not self._answers.get(register.kind, ppn):
                self._fetch(key)
            answer = self._answers.get(register.kind, ppn, any_age=True)
            assert answer
            self.used.add(key)
            if answer.exists:
                return ppn
            if not answer.successor:
                self.gone.add(key)
            ppn = answer.successor
        return ""

    def authority(self, ppn: str) -> Authority | None:
        """One of IdRef's records, or its successor, as the store will index it."""
        if not (ppn := self.current(IDREF, ppn)):
            return None
        key = Key(IDREF, ppn)
        if self.own_row(key):
            entries = lookup.authorities(self._db, [f"{key.iri}/id"]).values()
            return next(map(Authority.decode, entries), None)
        raw = RawRecord("xml", self._answers.data(IDREF.kind, ppn), key.url, 1)
        mapped = prepare(raw, self._mappings, True).mapped
        return Authority.decode(mapped.entry) if mapped else None

    def documents(self, ppns: Iterable[str]) -> set[str]:
        """Get documents, and give the PPNs of the subject authorities that head their headings."""
        keys = [Key(SUDOC, ppn) for ppn in sorted(ppns)]
        missing = [key.ppn for key in keys if not (self.own_row(key) or self._answers.get(SUDOC.kind, key.ppn))]
        for start in range(0, len(missing), DOCUMENTS_PER_QUERY):
            self._fetch_batch(missing[start : start + DOCUMENTS_PER_QUERY])
        return {subject for key in keys if (ppn := self.current(*key)) for subject in self._subjects(Key(SUDOC, ppn))}

    def _subjects(self, key: Key) -> list[str]:
        if row := self.own_row(key):
            return idref_ppns(lookup.document_at(self._db, row).headings)
        answer = self._answers.get(SUDOC.kind, key.ppn, any_age=True)
        return list(answer.value) if answer else []

    def _fetch_batch(self, ppns: list[str]) -> None:
        """Fetches several documents in one search. The caller asks for any that are still missing one at a time."""
        if len(ppns) < 2 or not self._in_batches:
            return
        try:
            for page in sru.sudoc_pages(self._client, " or ".join(f"ppn={ppn}" for ppn in ppns), len(ppns)):
                self.keep_documents(record for record in page.records if abes.ppn_of(record) in ppns)
        except ServiceError as error:
            self._in_batches = False
            self._warn(f"{error}; records are asked for one at a time instead")

    def keep_documents(self, records: Iterable[Element]) -> None:
        with self._answers.together():
            for record in records:
                self._keep(SUDOC, record)

    def _fetch(self, key: Key) -> None:
        register, ppn = key
        record = abes.record(self._client, register, ppn)
        if record is None or abes.is_deleted(record):
            self._answers.put(register.kind, ppn, successor=abes.successor(self._client, register, ppn))
            return
        found = abes.ppn_of(record)
        merged = found != ppn
        if merged and ppn not in abes.former_ppns(record) and not abes.successor(self._client, register, ppn):
            raise self._failure(key, f"it is the record {found}")
        with self._answers.together():
            self._keep(register, record)
            if merged:
                self._answers.put(register.kind, ppn, successor=found)

    def read(self, register: Register, record: Element) -> str:
        """A record's index entry."""
        key = Key(register, abes.ppn_of(record))
        mapped, warnings = prepare(RawRecord("xml", serialised(record), key.url, 1), self._mappings, True)
        if mapped is None or mapped.kind != register.kind:
            raise self._failure(key, warnings[-1] if mapped is None else f"it is of the kind {mapped.kind}")
        return mapped.entry

    def _keep(self, register: Register, record: Element) -> None:
        entry, key = self.read(register, record), Key(register, abes.ppn_of(record))
        subjects = [] if register is IDREF else idref_ppns(Document.decode(entry).headings)
        self._answers.put(register.kind, key.ppn, subjects, serialised(record))
        self.fetched.add(key)

    def _failure(self, key: Key, reason: str) -> ServiceError:
        fault = Unreadable(f"HTTP 200, but the reply is not the record that was asked for: {reason}")
        return ServiceError(key.register.records, self._client.address(key.url), fault)
