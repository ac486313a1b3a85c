"""Streams records into one graph of the store. `placement.py` says which record each one is."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, islice
from pathlib import Path

from pyoxigraph import NamedNode

from sudocad_rdf.catalogue import dormant, link_following, stored_records, submitted_files
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import Mappings, Outcome, identity, prepare, prepare_all
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import InputError, RecordError, UsageError
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read import FORMATS, parse
from sudocad_rdf.formats.read.authority_rows import with_rows_joined
from sudocad_rdf.formats.read.layout import DELETION, OaiRecord
from sudocad_rdf.formats.read.parsing import PERSEE_PERSON
from sudocad_rdf.formats.read.rdf_query import read_query
from sudocad_rdf.loading import fingerprints
from sudocad_rdf.loading.deletions import Deletions
from sudocad_rdf.loading.heading_differences import note_revised
from sudocad_rdf.loading.identities import Known, note_number, with_id_field
from sudocad_rdf.loading.importable import note_arrival, note_harvested
from sudocad_rdf.loading.index import Index
from sudocad_rdf.loading.list_rows import RowNames
from sudocad_rdf.loading.placement import Arriving, Placement
from sudocad_rdf.mapping.engine import read_mapper
from sudocad_rdf.mapping.tables import journal_domains
from sudocad_rdf.resources import MAPPINGS
from sudocad_rdf.text.iris import OWN_AGENCY, agency_of, identifier_of, is_ppn

_NAMED = 10  # links that point nowhere
CHUNK = 1000
# A reference file is committed each time it has grown by a quarter, since a commit rewrites most pages of the indexes.
FIRST_COMMIT, _COMMIT_GROWTH = 100_000, 1.25
# One identifier in eleven passes the check by chance, so a file is judged on its first few.
_SAMPLE, _MOSTLY = 30, 0.75
_BATCH = "(file TEXT, number INTEGER, record INTEGER, repeated INTEGER)"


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
        if path.suffix.lower() in (".rq", ".sparql"):
            if options.query:
                raise UsageError("only one mapper can be a query; join the two with UNION")
            read_query(path)
            options = replace(options, query=str(path))
            continue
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
        commit: Callable[[], None] | None = None,
    ) -> None:
        """With `follows_load`, the records have just been loaded, and only the documents among them are taken.

        With `commit`, they are those of a reference file. New authorities then lie dormant, and that function is called
        now and then, with the indexes whole.
        """
        self._follows_load, self._commit, self._is_reference = follows_load, commit, commit is not None
        self._db, self._graph, self._warn = revision.db, graph, warn
        self._mappings = with_id_field(self._db, mappings)
        # The field that the user has just named, until a record is found to have it.
        self._unfound_field = mappings.options.id_field if mappings.options.id_field != "001" else None
        self._placement = Placement(self._db, graph, self._mappings, warn, self._evict)
        self._index = Index(revision)
        self._deletions = Deletions(revision, self._index, warn, self._unsee)
        self.tally = Tally()
        self._last_stored: tuple[int, Mapped, str] | None = None  # its row, the record as placed, and its status
        self._linked: list[int] = []  # the submitted records that come with links
        self._db.execute(f"CREATE TEMP TABLE IF NOT EXISTS batch {_BATCH}")
        self._db.execute("DELETE FROM batch")

    def run(self, records: Iterable[RawRecord], executor: Executor, progress: Progress = no_progress) -> Tally:
        submitted = self._graph == "submitted"
        sifted = RowNames(self._db, self._mappings, self._warn).named if submitted else self._without_lists
        stream = with_catalogue(sifted(records), self._mappings)
        sent: deque[tuple[list[tuple[RawRecord, bool]], dict[int, tuple[int, str]]]] = deque()
        may_be_held = not submitted and dormant.exist(self._db)

        def tasks() -> Iterator[tuple[Mappings, list[tuple[RawRecord, bool]]]]:
            while chunk := list(islice(stream, CHUNK)):
                held = fingerprints.held(self._db, [raw for raw, _ in chunk], self._mappings) if may_be_held else {}
                sent.append((chunk, held))
                yield self._mappings, [each for rank, each in enumerate(chunk) if rank not in held]

        done, counts = 0, self.tally.counts
        first_fault, commit_at = "", FIRST_COMMIT
        for outcomes in executor.map(prepare_all, tasks()):
            chunk, held = sent.popleft()
            self._take_chunk(chunk, held, iter(outcomes))
            faults = (outcome.warnings[-1] for outcome in outcomes if outcome.warnings and not outcome.mapped)
            first_fault = first_fault or next(faults, "")
            done += len(chunk)
            progress("Reading records", done, None)
            if self._commit and done >= commit_at and counts["skipped"] < done:
                self._index.flush()
                self._commit()
                commit_at = max(done + FIRST_COMMIT, int(done * _COMMIT_GROWTH))
        if first_fault and counts["skipped"] == done:
            raise InputError(f"no record can be read: {first_fault.removesuffix('; the record is skipped')}")
        if self._unfound_field and counts["bibliographic"]:
            self._warn(f"no record has the field {self._unfound_field}, so each is known by its field 001")
        self._index.flush()
        if submitted:
            submitted_files.note_batch(self._db)
        if not self._mappings.options.strict:  # a gap in the store is not damage in a record
            self._warn_of_stray_links()
            for warning in self._index.warnings:
                self._warn(warning)
        return self.tally

    def _without_lists(self, records: Iterable[RawRecord]) -> Iterator[RawRecord]:
        """A table that lies in a folder of exports is not part of the catalogue."""
        if self._mappings.options.as_authorities and not self._mappings.options.format:
            yield from with_rows_joined(records)
            return
        lists, is_barren = {}, True
        for raw in records:
            if raw.syntax == "row" and not (self._mappings.mappers or self._mappings.options.as_authorities):
                lists[raw.file] = f"{raw.file} is a list of names, which is for `link`, or for `load --as authorities`"
            else:
                is_barren = False
                yield raw
        for reason in lists.values():
            if is_barren:
                raise InputError(reason)
            self._warn(f"{reason}; ignored")

    def _take_chunk(
        self, chunk: list[tuple[RawRecord, bool]], held: dict[int, tuple[int, str]], outcomes: Iterator[Outcome]
    ) -> None:
        """The records that the store `held` when the chunk was sent have no outcomes, since they were not mapped."""
        for (is_held, _), group in groupby(enumerate(chunk), lambda each: (each[0] in held, each[1][0].file)):
            run = dict(group)
            if not is_held:
                self._take_all(list(run.values()), list(islice(outcomes, len(run))))
            elif self._index.rewritten.isdisjoint(held[rank][0] for rank in run):
                self._enter_file(run[min(run)][0].file)
                self._placement.note_stored((held[rank][1], raw, held[rank][0]) for rank, (raw, _) in run.items())
                self.tally.counts.update(authority=len(run), unchanged=len(run))
            else:  # A record that came meanwhile has replaced one of these.
                self._take_all(list(run.values()), prepare_all((self._mappings, list(run.values()))))

    def _enter_file(self, file: str) -> None:
        if file not in self.tally.files[-1:]:
            self.tally.files.append(file)
            self._placement.next_file()

    def _take_all(self, records: list[tuple[RawRecord, bool]], outcomes: list[Outcome]) -> None:
        """Most records are new to the store and raise no question of identity. Each run of those is stored at once."""
        identities = self._placement.identities
        newcomers = identities.newcomers([outcome.mapped for outcome in outcomes if outcome.mapped])
        run: list[Arriving] = []
        for (raw, has_ppn), outcome in zip(records, outcomes, strict=True):
            record = outcome.mapped
            is_new = record and record.iri in newcomers and identities.is_settled_as(record, has_ppn)
            if record and is_new and self._is_ordinary(raw, record):
                for warning in outcome.warnings:
                    self._warn(warning)
                run.append(Arriving(raw, record, has_ppn))
            else:
                self._store_new(run)
                self._take_among_dormant(raw, has_ppn, outcome)
        self._store_new(run)

    def _take_among_dormant(self, raw: RawRecord, has_ppn: bool, outcome: Outcome) -> None:
        """The dormant authorities that have the record's number are awake for as long as it is being placed."""
        record = outcome.mapped
        is_authority = record and record.kind == "authority" and self._graph == "catalogue"
        sleepers = dormant.numbered(self._db, record.identifier) if record and is_authority else []
        self._index.wake(sleepers)
        self._last_stored = None
        self._take(raw, has_ppn, outcome)
        if self._last_stored and is_authority:
            row, stored, status = self._last_stored
            if row in sleepers or (self._is_reference and status == "new"):
                self._index.put_to_sleep(row, stored)
                sleepers = [each for each in sleepers if each != row]
            elif self._is_reference:
                fingerprints.note(self._db, [(row, raw.data)])
        for each in stored_records.read(self._db, sleepers):
            self._index.put_to_sleep(each.row, each.mapped_again())

    def _is_ordinary(self, raw: RawRecord, record: Mapped) -> bool:
        """Whether `_take` would do no more than store the record, were it new."""
        if self._follows_load or record.is_deleted or raw.file not in self.tally.files[-1:]:
            return False
        if self._placement.shares_its_key(record):
            return False
        return record.kind != "authority" or (self._graph == "catalogue" and record.format != PERSEE_PERSON)

    def _store_new(self, run: list[Arriving]) -> None:
        """Stores the records, and empties the list."""
        if run:
            rows = self._index.put_new(self._graph, [each.record for each in run], as_reference=self._is_reference)
            self._placement.note_stored((each.record.iri, each.raw, row) for each, row in zip(run, rows, strict=True))
            for each, row in zip(run, rows, strict=True):
                self._note_taken(each.raw, each.record, row, False)
            self.tally.counts["new"] += len(run)
            run.clear()

    def _take(self, raw: RawRecord, has_ppn: bool, outcome: Outcome) -> None:
        counts, submitted = self.tally.counts, self._graph == "submitted"
        self._enter_file(raw.file)
        record = outcome.mapped
        if record and not record.has_catalogue and is_ppn(record.identifier):
            settled = self._placement.identities.is_ppn(record, has_ppn)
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
        arriving = Arriving(raw, record, has_ppn)
        record = self._placement.as_loaded(arriving) if self._follows_load else self._placement.placed(arriving)
        if not record:
            counts["not held"] += arriving.record.is_deleted
            return
        if record.is_deleted:
            self._delete(raw, record)
            return
        self._note_taken(raw, record, *self._store(arriving, record))

    def _note_taken(self, raw: RawRecord, record: Mapped, row: int, repeated: bool) -> None:
        self._placement.note_key(record)
        self.tally.counts[record.kind] += 1
        note_number(self._db, record.iri, record.number)
        if record.number or record.syntax == "row":
            self._unfound_field = None
        if isinstance(raw, OaiRecord):
            self._deletions.note_source(raw.oai_identifier, record.iri)
            note_harvested(self._db, raw)
        if self._graph == "submitted":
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
        if self._placement.note_removed(iri):
            self._db.execute("DELETE FROM batch WHERE record = ?", (row,))

    def _warn_of_stray_links(self) -> None:
        stray = link_following.stray_in(self._db, self._linked)
        to_documents = link_following.to_documents(self._db, stray)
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

    def _evict(self, old: Known, file: str) -> bool:
        """Makes way for an unrelated record. It may take over the IRI, unless decisions hang on that."""
        if submitted_files.is_decided(self._db, old.iri):
            self._deletions.withdraw(old.iri, file)
            self.tally.counts.update(new=-1, replaced=1)  # its successor will be counted as new
            return False
        if row := old.rows.get("submitted"):
            self._index.remove("submitted", old.iri)
            submitted_files.forget_record(self._db, row)
        return True

    def _store(self, arriving: Arriving, record: Mapped) -> tuple[int, bool]:
        """The record's row, and whether it is a repetition."""
        if (earlier := self._placement.repeated(record.iri, arriving)) is not None:
            self.tally.counts["unchanged"] += 1
            return earlier, True
        if record.kind == "authority" and agency_of(record.iri) == OWN_AGENCY:
            self._index.remove("decisions", record.iri)  # a repair made it, and its export is now loaded
        row, status = self._index.put(self._graph, record)
        if status != "unchanged" or self._graph == "submitted":
            note_arrival(self._db, self._graph, record.iri)
        self.tally.counts[status] += 1
        self._placement.note_stored([(record.iri, arriving.raw, row)])
        self._last_stored = row, record, status
        if (status, self._graph) == ("replaced", "catalogue") or (status == "new" and self._follows_load):
            note_revised(self._db, record.iri)
        return row, False
