"""Fills a store with what IdRef and the Sudoc hold on some names."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.audit.deleted import forget_deleted
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.prepare import prepare
from sudocad_rdf.errors import InputError, SudocadError, UsageError, first_few
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.read.headings import AFFILIATION
from sudocad_rdf.loading.deletions import Deletions
from sudocad_rdf.loading.index import Index
from sudocad_rdf.loading.ingest import strictly, with_catalogue
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.loading.load import load_records
from sudocad_rdf.remote import abes
from sudocad_rdf.remote.answer_cache import Answers, answers_in_store, finish_refresh, persons_fetched
from sudocad_rdf.remote.candidates import TooCommon
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.evidence import SAMPLE, Gatherer, Wanted, Wishes
from sudocad_rdf.remote.records import Key, Records, abes_mappings, idref_ppns
from sudocad_rdf.storage import Store
from sudocad_rdf.text.names import readings
from sudocad_rdf.vocabulary import SUDOC, XSD, ntriples

__all__ = ["Fetch", "Wishes", "fetch", "fetch_authority", "fetch_name", "names_in"]

# Persons are fetched by name, so they are no fair sample. Past this share of a store, they distort how rare names seem.
_HARMLESS_SHARE = 0.1


@dataclass
class Fetch:
    """`failed` are the names that a service's failure left out, and `too_common` those that were not attempted."""

    names: int
    requests: int = 0
    records: int = 0
    oldest: str = ""  # the date of the oldest answer that an earlier run got
    failed: list[str] = field(default_factory=list)
    too_common: list[str] = field(default_factory=list)
    errors: list[ServiceError] = field(default_factory=list)  # the first of each service

    @property
    def unsearched(self) -> frozenset[str]:
        return frozenset(self.failed + self.too_common)

    def raise_for_failure(self) -> None:
        if self.errors:
            left = f"{len(self.failed):,} of {self.names:,} distinct names" if self.names > 1 else self.failed[0]
            raise SudocadError(
                f"{'; '.join(map(str, self.errors))}. Not looked up: {left}."
                " What was fetched is kept; run the command again to go on"
            )


def names_in(job: Intake, files: Sequence[Path], headings: bool = True) -> list[Wanted]:
    """The names to look up. The files are read again for linking, so their warnings are left until then."""
    for path in files:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise UsageError(f"{path}: --remote reads its input twice, so save the pipe's content to a file first")
    warn = strictly(job.mappings.options, lambda _: None)
    names: dict[tuple[str, str], Wanted] = {}
    for raw, ppn_file in with_catalogue(scan(files, job.mappings.options, warn), job.mappings):
        mapped, warnings = prepare(raw, job.mappings, ppn_file)
        for warning in warnings:
            warn(warning)
        if mapped and mapped.kind == "authority":
            raise InputError(f"{raw.place} is an authority record: give it to `load`, and link bibliographic records")
        document = Document.decode(mapped.entry) if mapped and not mapped.is_deleted else None
        for mention in (document.all_mentions if headings else document.mentions) if document else ():
            if document and mention.readings:
                kind = AFFILIATION if mention.use == AFFILIATION else mention.kind
                wanted = names.setdefault((kind, mention.name), Wanted(mention.name, mention.readings, kind=kind))
                wanted.links.update(idref_ppns([mention.link]))
                wanted.subjects.update(idref_ppns(document.headings))
    return list(names.values())


def fetch_name(job: Intake, folder: Path, name: str, wishes: Wishes) -> Fetch:
    """Fetches all that an audit of one name reads, mentions with no link included. Raises if any of it is missing."""
    if not readings(name):
        raise UsageError(f"{name!r} is not a name")
    done = fetch(job, folder, [Wanted(name, readings(name), with_unlinked=True)], wishes)
    done.raise_for_failure()
    if done.too_common:
        raise SudocadError(f"{name}: too many persons in IdRef bear this name; give more of it, or use --complete")
    return done


def fetch_authority(job: Intake, store: Store, ppn: str) -> str:
    """Bring one of IdRef's records into an open store. Gives its IRI, or its successor's; nothing if there is none."""
    with Client(warn=job.on_warning) as client:
        answers = answers_in_store(store, refresh=False)
        records = Records(store, answers, client, job.mappings, job.on_warning)
        current = records.current(abes.IDREF, ppn)
        _load(job, store, answers, records, sorted(records.used))
    return current and f"{Key(abes.IDREF, current).iri}/id"


def fetch(job: Intake, folder: Path, names: Sequence[Wanted], wishes: Wishes) -> Fetch:
    """Fetches the names' records into a store. A new store stays if the work is cut off, so the next run can go on.

    A name's records enter the catalogue together or not at all: one namesake without the others would look certain.
    """
    done = Fetch(len(names))
    with Client(warn=job.on_warning) as client, closing(Store(folder, create=True)) as store:
        answers = answers_in_store(store, wishes.refresh)
        gatherer = Gatherer(store, answers, client, job.mappings, wishes, job.on_warning)
        ready: set[Key] = set()
        for rank, wanted in enumerate(names):
            job.progress("Looking up names", rank, len(names))
            try:
                ready |= gatherer.gather(wanted)
            except TooCommon:
                done.too_common.append(wanted.name)
            except ServiceError as error:
                done.failed.append(wanted.name)
                if all(error.service != earlier.service for earlier in done.errors):
                    done.errors.append(error)
        job.progress("Looking up names", len(names), len(names))
        done.requests, done.records, done.oldest = client.requests, len(gatherer.records.fetched), answers.oldest[:10]
        _load(job, store, answers, gatherer.records, sorted(ready))
        if wishes.refresh and not done.errors:
            finish_refresh(store)
        for caveat in _caveats(store, gatherer, done):
            job.on_warning(caveat)
    return done


def _load(job: Intake, store: Store, answers: Answers, records: Records, keys: Iterable[Key]) -> None:
    found = ((key, answers.get(key.register.kind, key.ppn, any_age=True)) for key in keys if not records.own_row(key))
    pending = {key: answer for key, answer in found if answer and not answer.loaded}

    def originals() -> Iterator[RawRecord]:
        for key in (key for key, answer in pending.items() if answer.exists):
            data = answers.data(key.register.kind, key.ppn)
            if key.register is abes.IDREF and (merged := answers.predecessors(key.register.kind, key.ppn)):
                data = abes.with_former_ppns(data, merged)
            yield RawRecord("xml", data, key.url, 1)

    if not pending:
        return
    with Executor(job.jobs) as executor, store.revise(long=True) as revision:
        index = Index(revision)
        for key, answer in pending.items():
            answers.mark_loaded(key.register.kind, key.ppn)
            date = (NamedNode(key.iri), SUDOC.fetchedAt, Literal(answer.at[:19] + "Z", datatype=XSD.dateTime))
            earlier = lookup.versions(store.db, [key.iri])
            revision.put("fetched", key.iri, ntriples([date] if answer.exists else []), [key.iri] if earlier else [])
            if answer.successor:
                index.remove("catalogue", key.iri)
            elif not answer.exists:
                Deletions(revision, index, job.on_warning).withdraw(key.iri, key.url)
        index.flush()
        load_records(revision, originals(), abes_mappings(job.mappings), job.on_warning, executor, job.progress)
        forget_deleted(revision)
        _mark_extract(store)


def _mark_extract(store: Store) -> None:
    """Marks the store as a partial extract, with the number of fetched persons, unless they are only a few."""
    fetched, persons = persons_fetched(store.db, abes.IDREF.records.url)
    store.set_meta("partial", str(fetched) if fetched > _HARMLESS_SHARE * persons else "")


def _caveats(store: Store, gatherer: Gatherer, done: Fetch) -> Iterator[str]:
    for ppn, size in sorted(gatherer.sampled.items()):
        entries = lookup.authorities(store.db, [f"{Key(abes.IDREF, ppn).iri}/id"]).values()
        label = "".join(Authority.decode(entry).label for entry in entries)
        yield f"{label} ({ppn}): the bibliography was sampled, {SAMPLE} of {size:,} documents; --complete fetches all"
    for name in done.too_common:
        yield f"{name}: not looked up, because too many authorities in IdRef bear this name; --complete lifts the limit"
    for register in abes.IDREF, abes.SUDOC:
        if gone := sorted(key.ppn for key in gatherer.records.gone if key.register is register):
            yield f"{register.records.name}s that are deleted or unknown, and left out: {first_few(gone)}"
