"""Streams records into one graph of the store, and settles their identities on the way."""

import hashlib
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, islice
from pathlib import Path

from pyoxigraph import NamedNode

from sudocad_rdf.errors import InputError, RecordError, UsageError
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.mapping.engine import read_mapper
from sudocad_rdf.mapping.tables import journal_domains
from sudocad_rdf.records import RawRecord, ReadOptions, Warn
from sudocad_rdf.records.read import FORMATS, parse
from sudocad_rdf.records.read.layout import DELETION, OaiRecord
from sudocad_rdf.records.read.parsing import PERSEE_PERSON
from sudocad_rdf.resources import MAPPINGS
from sudocad_rdf.store import files, links
from sudocad_rdf.store.deletions import Deletions
from sudocad_rdf.store.identities import Identities, Known, note_number, stored_traits, with_id_field
from sudocad_rdf.store.importable import note_arrival
from sudocad_rdf.store.index import Index
from sudocad_rdf.store.mapped import Mapped
from sudocad_rdf.store.prepare import Mappings, Outcome, identity, prepare, prepare_all
from sudocad_rdf.store.revision import Revision
from sudocad_rdf.store.rows import RowNames
from sudocad_rdf.text.iris import OWN_AGENCY, agency_of, catalogue_of, identifier_of, is_ppn

_NAMED = 10  # links that point nowhere
CHUNK = 1000
# One identifier in eleven passes the check by chance, so a file is judged on its first few.
_SAMPLE, _MOSTLY = 30, 0.75
_TABLES = {
    "seen": "(iri TEXT PRIMARY KEY, round INTEGER, digest BLOB, record INTEGER) WITHOUT ROWID",
    "batch": "(file TEXT, number INTEGER, record INTEGER, repeated INTEGER)",
}


@dataclass
class Tally:
    """`counts` has `bibliographic`, `authority`, `new`, `replaced`, `unchanged` and `skipped`.

    A deletion counts as `deleted`, or as `not held` if the store did not have its record.
    """

    counts: Counter[str] = field(default_factory=Counter)
    files: list[str] = field(default_factory=list)


def mappings_for(
    options: ReadOptions, base: str | None = None, mappers: Sequence[Path] = (), journals: Path | None = None
) -> Mappings:
    """Check what the user asked for, before anything is written."""
    if base:
        try:
            NamedNode(base)
        except ValueError as error:
            raise UsageError(f"the base {base!r} is not an absolute IRI") from error
        base += "" if re.search("[/:]$", base) else "/"
    own = {}
    for path in mappers:
        name = read_mapper(path).extends or path.stem
        own[name] = path.resolve()
        if not (MAPPINGS / f"{name}.py").is_file():  # a format of the user's own cannot be detected
            options = replace(options, format=name)
    known = sorted({*FORMATS, *own})
    if options.format and options.format not in known:
        raise UsageError(f"unknown format {options.format!r}; the formats are {', '.join(known)}")
    return Mappings(options, base, own, journal_domains(journals))


def strictly(options: ReadOptions, warn: Warn) -> Warn:
    """Under `strict`, the first warning ends the work."""

    def fail(message: str) -> None:
        raise InputError(message.removesuffix("; the record is skipped"))

    return fail if options.strict else warn


def with_catalogue(records: Iterable[RawRecord], mappings: Mappings) -> Iterator[tuple[RawRecord, bool]]:
    """Each record, with whether the numbers of its file look like PPNs. A store heeds that only the first time."""
    for _, group in groupby(records, lambda raw: raw.file):
        sample = list(islice(group, _SAMPLE))
        identifiers = [found for raw in sample if (found := _identifier(raw, mappings))]
        has_ppn = sum(map(is_ppn, identifiers)) >= _MOSTLY * len(identifiers)
        yield from ((raw, has_ppn) for raw in chain(sample, group))


def _identifier(raw: RawRecord, mappings: Mappings) -> str:
    try:
        return (
            ""
            if raw.syntax in ("ntriples", DELETION)
            else identity(parse(raw, mappings.options, lambda _: None), mappings)[0]
        )
    except RecordError:
        return ""
    except Exception:
        prepare(raw, mappings, False)  # which words the fault of a user's mapper
        raise


class Ingest:
    """After `run`, the temporary table `batch` lists the records of a submission in their order."""

    def __init__(
        self,
        revision: Revision,
        graph: str,
        mappings: Mappings,
        warn: Warn,
        follows_load: bool = False,
    ) -> None:
        """With `follows_load`, the records have just been loaded, and only the documents among them are taken."""
        self._follows_load = follows_load
        self._db, self._graph, self._warn = revision.db, graph, warn
        self._mappings, self._identities = with_id_field(revision.db, mappings), Identities(revision.db)
        # Within a round, no record replaces another. Each file of a load is a round, since a later file brings new
        # versions. A submission is one round, since each of its records gets its rows.
        self._round = 1
        self._index = Index(revision)
        self._deletions = Deletions(revision, self._index, warn, self._unsee)
        self.tally = Tally()
        self._linked: list[int] = []  # the submitted records that come with links
        for table, columns in _TABLES.items():
            self._db.execute(f"CREATE TEMP TABLE IF NOT EXISTS {table} {columns}")
            self._db.execute(f"DELETE FROM {table}")

    def run(self, records: Iterable[RawRecord], executor: Executor, progress: Progress = no_progress) -> Tally:
        submitted = self._graph == "submitted"
        sifted = RowNames(self._db, self._mappings, self._warn).named if submitted else self._without_lists
        stream = with_catalogue(sifted(records), self._mappings)
        sent: deque[list[tuple[RawRecord, bool]]] = deque()

        def tasks() -> Iterator[tuple[Mappings, list[tuple[RawRecord, bool]]]]:
            while chunk := list(islice(stream, CHUNK)):
                sent.append(chunk)
                yield self._mappings, chunk

        done, counts = 0, self.tally.counts
        first_fault = ""
        for outcomes in executor.map(prepare_all, tasks()):
            for (raw, has_ppn), outcome in zip(sent.popleft(), outcomes, strict=True):
                self._take(raw, has_ppn, outcome)
                first_fault = first_fault or ("" if outcome.mapped else "".join(outcome.warnings[-1:]))
            done += len(outcomes)
            progress("Reading records", done, None)
        if first_fault and counts["skipped"] == done:
            raise InputError(f"no record can be read: {first_fault.removesuffix('; the record is skipped')}")
        self._index.flush()
        if submitted:
            files.note_batch(self._db)
        if not self._mappings.options.strict:  # a gap in the store is not damage in a record
            self._warn_of_stray_links()
            for warning in self._index.warnings:
                self._warn(warning)
        return self.tally

    def _without_lists(self, records: Iterable[RawRecord]) -> Iterator[RawRecord]:
        """A table that lies in a folder of exports is not part of the catalogue."""
        lists, is_barren = {}, True
        for raw in records:
            if raw.syntax == "row" and not self._mappings.mappers:
                lists[raw.file] = f"{raw.file} is a list of names, which is for `link`"
            else:
                is_barren = False
                yield raw
        for reason in lists.values():
            if is_barren:
                raise InputError(reason)
            self._warn(f"{reason}; ignored")

    def _take(self, raw: RawRecord, has_ppn: bool, outcome: Outcome) -> None:
        counts, submitted = self.tally.counts, self._graph == "submitted"
        if raw.file not in self.tally.files[-1:]:
            self.tally.files.append(raw.file)
            self._round += not submitted
        record = outcome.mapped
        if record and not record.has_catalogue and is_ppn(record.identifier):
            settled = self._identities.is_ppn(record, has_ppn)
            if settled != has_ppn:
                has_ppn, outcome = settled, prepare(raw, self._mappings, settled)
                record = outcome.mapped
        for warning in outcome.warnings:
            self._warn(warning)
        if self._follows_load and (not record or record.is_deleted or record.kind == "authority"):
            return
        if raw.syntax == DELETION:
            self._delete(raw, None)
            return
        if record and record.format == PERSEE_PERSON and (submitted or self._has_own_record(record)):
            # It has given its name to its articles, and is too slight to replace IdRef's record.
            counts.update(() if submitted else (record.kind, "unchanged"))
            return
        if record and submitted and record.kind == "authority":
            raise InputError(f"{raw.place} is an authority record: give it to `load`, and link bibliographic records")
        if record is None:
            counts["skipped"] += 1
            return
        if not (record := self._identified(raw, has_ppn, record)):
            return
        if record.is_deleted:
            self._delete(raw, record)
            return
        if self._follows_load and not files.is_catalogued(self._db, record.iri):
            return  # it was deleted further on
        counts[record.kind] += 1
        row, repeated = self._store(raw, record)
        if isinstance(raw, OaiRecord):
            self._deletions.note_source(raw.oai_identifier, record.iri)
        if submitted:
            self._db.execute("INSERT INTO batch VALUES (?, ?, ?, ?)", (raw.file, raw.number, row, repeated))
            if any(each.link and each.is_author for each in record.mentions):
                self._linked.append(row)

    def _delete(self, raw: RawRecord, record: Mapped | None) -> None:
        """A deletion of what the store never had changes nothing."""
        if record:
            found = self._deletions.by_leader(record, raw.place)
        else:
            found = isinstance(raw, OaiRecord) and self._deletions.by_header(raw.oai_identifier, raw.file)
        self.tally.counts["deleted" if found else "not held"] += 1

    def _unsee(self, iri: str, row: int) -> None:
        """A record may be deleted further on in the file that brought it."""
        if self._db.execute("DELETE FROM seen WHERE iri = ?", (iri,)).rowcount:
            self._db.execute("DELETE FROM batch WHERE record = ?", (row,))

    def _warn_of_stray_links(self) -> None:
        stray = links.stray_in(self._db, self._linked)
        to_documents = links.to_documents(self._db, stray)
        for found, fault in (
            (
                [link for link in stray if link not in to_documents],
                "some names come with links to authorities that the store lacks:",
            ),
            (to_documents, "some names are linked by the PPN of a bibliographic record, not of an authority:"),
        ):
            if found:
                named = " ".join(map(identifier_of, found[:_NAMED])) + (" …" if len(found) > _NAMED else "")
                self._warn(f"{fault} {named}")

    def _has_own_record(self, record: Mapped) -> bool:
        sql = "SELECT 1 FROM record WHERE iri = ? AND graph = ? AND format != ?"
        return bool(self._db.execute(sql, (record.iri, self._graph, record.format)).fetchone())

    def _identified(self, raw: RawRecord, has_ppn: bool, record: Mapped) -> Mapped | None:
        """The record under the IRI that the store knows it by, or under a new one. None if it is to be left out."""
        if raw.syntax in ("row", "ntriples"):  # they carry their IRIs
            return record
        identities = self._identities
        if not (claimants := identities.claimants(record)):
            return None if self._follows_load else record
        if self._follows_load:  # only the version that the catalogue has kept is linked
            known = identities.copy_among(claimants, raw, "catalogue")
            return known and self._as_known(raw, has_ppn, record, known)
        seen = {each.iri: self._seen(each.iri) for each in claimants}
        here = [each for each in claimants if seen[each.iri][0] == self._round]
        repeated = next((each for each in here if seen[each.iri][1] == _digest(raw)), None)
        others = claimants if record.is_deleted else [each for each in claimants if each not in here]
        if known := repeated or identities.earlier_version(others, raw, record):
            if self._graph == "catalogue" and known.number:
                identities.retire_hashed_copies(claimants, known)
            return self._as_known(raw, has_ppn, record, known)
        held = [each for each in others if "catalogue" in each.rows and each.number == record.number]
        if record.is_deleted:  # what is left of a deleted record may be too little to recognise it by
            if self._graph == "catalogue" and len(held) == 1:
                return self._as_known(raw, has_ppn, record, held[0])
            self.tally.counts["not held"] += 1
            self._warn(f"{raw.place}: deletes {record.identifier}, but the store's record of that number is another")
            return None
        is_in_call = any(round for round, _, _ in seen.values())
        # Files that name no catalogue, and are loaded together, are more likely two suppliers' than two days'.
        is_supplier = is_in_call and not (record.has_catalogue or record.number)
        if self._graph == "catalogue" and len(held) == 1 and not is_supplier:
            return self._in_place_of(held[0], raw, has_ppn, record)
        return self._beside(claimants, is_in_call, raw, has_ppn, record)

    def _as_known(self, raw: RawRecord, has_ppn: bool, record: Mapped, known: Known) -> Mapped:
        is_copy = known.identifier.startswith(f"{record.identifier}~")
        return self._named(raw, has_ppn, record, known.identifier if is_copy else record.identifier, known.iri)

    def _named(self, raw: RawRecord, has_ppn: bool, record: Mapped, identifier: str, iri: str) -> Mapped:
        if (identifier, iri) == (record.identifier, record.iri):
            return record
        return prepare(raw, self._mappings, has_ppn, (identifier, iri)).mapped or record

    def _in_place_of(self, old: Known, raw: RawRecord, has_ppn: bool, record: Mapped) -> Mapped:
        """The catalogue has given the number to something else. Decisions stay with the IRI of what they were about."""
        label = stored_traits(self._db, old)[0].label
        self._warn(
            f"{raw.place}: replaces an unrelated record with the number {record.identifier} ({label}). If the two come"
            " from different catalogues, load each with a --base of its own"
        )
        if not files.is_decided(self._db, old.iri):
            if row := old.rows.get("submitted"):
                self._index.remove("submitted", old.iri)
                files.forget_record(self._db, row)
            return self._as_known(raw, has_ppn, record, old)
        self._deletions.withdraw(old.iri, raw.file)
        self.tally.counts.update(new=-1, replaced=1)
        iri = record.iri + self._identities.free_suffix(record.iri)
        return self._named(raw, has_ppn, record, record.identifier, iri)

    def _beside(
        self, claimants: list[Known], is_in_call: bool, raw: RawRecord, has_ppn: bool, record: Mapped
    ) -> Mapped:
        """Both records are kept. Within one call their identifiers differ too, and otherwise only their catalogues."""
        suffix = self._identities.free_suffix(record.iri)
        identifier, iri = record.identifier + (suffix if is_in_call else ""), record.iri + suffix
        if is_in_call and suffix:
            where = ", field 001" if "marc" in record.format and not record.number else ""
            self._warn(f"{raw.place}{where}: another record has its identifier, so it is kept as {identifier}")
        elif any(each.rows for each in claimants):
            self._warn(
                f"{raw.place}: the store has another record with the number {record.number or identifier}, so this one"
                f" is kept apart, in the catalogue {catalogue_of(iri, identifier)}"
            )
        return self._named(raw, has_ppn, record, identifier, iri)

    def _seen(self, iri: str) -> tuple[int, bytes, int]:
        """The round in which this job last stored the record, its digest then, and its row. The round is 0 if never."""
        found = self._db.execute("SELECT round, digest, record FROM seen WHERE iri = ?", (iri,)).fetchone()
        return found or (0, b"", 0)

    def _store(self, raw: RawRecord, record: Mapped) -> tuple[int, bool]:
        """The record's row, and whether the same bytes came earlier in this round."""
        round, digest, row = self._seen(record.iri)
        if (round, digest) == (self._round, arrived := _digest(raw)):
            self.tally.counts["unchanged"] += 1
            return row, True
        if record.kind == "authority" and agency_of(record.iri) == OWN_AGENCY:
            self._index.remove("decisions", record.iri)  # a repair made it, and its export is now loaded
        row, status = self._index.put(self._graph, record)
        note_number(self._db, record.iri, record.number)
        if status != "unchanged" or self._graph == "submitted":
            note_arrival(self._db, self._graph, record.iri)
        self.tally.counts[status] += 1
        self._db.execute("INSERT OR REPLACE INTO seen VALUES (?, ?, ?, ?)", (record.iri, self._round, arrived, row))
        return row, False


def _digest(raw: RawRecord) -> bytes:
    return hashlib.blake2b(raw.data, digest_size=12).digest()
