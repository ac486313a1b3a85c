"""The whole conversion: read, interpret, correct, merge, enrich, write, and read back to measure."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.frbr.completion import Corrector, OutsideSource
from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.enrich import Enrichment, enrich, read_labels
from sudocad_rdf.frbr.interpret import interpret_all
from sudocad_rdf.frbr.knowledge_bases import Knowledge, KnowledgeBase, LocalBase
from sudocad_rdf.frbr.marc_fields import Field
from sudocad_rdf.frbr.measures import Interpreted, RoundTrip
from sudocad_rdf.frbr.merge import Merge
from sudocad_rdf.frbr.model import Collection, Source, WorksSummary
from sudocad_rdf.frbr.output import Output
from sudocad_rdf.frbr.reading import Reading
from sudocad_rdf.frbr.store_readings import stored_readings
from sudocad_rdf.frbr.usual_names import mend_spellings, release_strays
from sudocad_rdf.frbr.work_decisions import WorkDecision, standing_decisions
from sudocad_rdf.frbr.work_groups import WorkGroups, find_revisers
from sudocad_rdf.frbr.xml_read import is_frbr_ml, read_frbr_ml
from sudocad_rdf.loading.ingest import with_catalogue
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.storage import Store

if TYPE_CHECKING:
    from sudocad_rdf.frbr.services import Questions

_CHUNK = 500
BASE_OF_WORKS = "base of works"


@dataclass(frozen=True)
class Sources:
    """Where additions may come from, besides the collection. A knowledge base is a file or an endpoint's address."""

    knowledge: Sequence[str] = ()
    catalogues: Sequence[str] = ()
    cache: Path | None = None
    labels: Path | None = None


@dataclass
class Summary:
    records: int = 0
    skipped: int = 0
    before_merging: Counter[str] = field(default_factory=Counter)
    after_merging: Counter[str] = field(default_factory=Counter)
    interpreted: Interpreted = field(default_factory=Interpreted)
    corrections: Counter[str] = field(default_factory=Counter)
    enrichment: Enrichment | None = None
    unanswered: int = 0
    round_trip: RoundTrip | None = None

    def counts(self) -> WorksSummary:
        kinds = ("work", "expression", "manifestation", "person", "corporateBody")
        return WorksSummary(self.records, self.skipped, *(self.after_merging[kind] for kind in kinds))


def convert(job: Intake, records: Sequence[Path] | Store, output: Output, sources: Sources) -> Summary:
    """The summary of converting some files, or the bibliographic records of a store, to `output`."""
    store = records if isinstance(records, Store) else None
    if isinstance(records, Store):
        job = replace(
            job, mappings=replace(job.mappings, base=job.mappings.base or records.meta(BASE_OF_WORKS) or None)
        )
    elif output.path.exists() and any(path.exists() and output.path.samefile(path) for path in records):
        raise UsageError(f"{output.path} is also an input; write to another file")
    with output.draft() as draft:
        collection, summary = build(job, records, sources, only_marc=not output.is_graph)
        job.progress("Writing", 0, 1)
        summary.round_trip = output.write(collection, draft, job.mappings, store)
    return summary


def build(
    job: Intake, origin: Sequence[Path] | Store, sources: Sources, only_marc: bool = False
) -> tuple[Collection, Summary]:
    if sources.labels and not sources.knowledge:
        raise UsageError("--labels scores the enrichment, which needs --knowledge")
    files = () if isinstance(origin, Store) else origin
    records = job.records(files)
    converted = [path for path in files if is_frbr_ml(path)]
    if converted and (len(converted) < len(files) or sources.catalogues):
        raise UsageError(f"{converted[0]} is FRBR-ML: convert it to MARC to merge it with records, or to use --sru")
    labels = read_labels(sources.labels) if sources.labels else {}
    collection, summary = Collection(isinstance(origin, Store)), Summary()
    with ExitStack() as stack:
        outside_sources, knowledge, questions = _open_sources(sources, job, stack)
        for path in converted:
            read_frbr_ml(path, collection)
        if isinstance(origin, Store):
            readings, summary.skipped = stored_readings(origin, job, only_marc)
            _merge(job, readings, outside_sources, collection, summary, standing_decisions(origin.db))
        elif not converted:
            _merge(job, _interpret(job, records, summary), outside_sources, collection, summary)
        summary.records, summary.before_merging = len(collection.records), collection.before_merging
        summary.after_merging = Counter(entity.kind for entity in collection.entities.values())
        if knowledge:
            summary.enrichment = enrich(collection, knowledge, labels, job.progress)
        summary.unanswered = len(questions.unanswered) if questions else 0
    return collection, summary


def _open_sources(
    sources: Sources, job: Intake, stack: ExitStack
) -> tuple[list[OutsideSource], Knowledge | None, "Questions | None"]:
    """The outside sources, the knowledge bases, and the cache of questions. A client is made only for an address."""
    outside_sources: list[OutsideSource] = []
    bases: list[KnowledgeBase] = [LocalBase(Path(name)) for name in sources.knowledge if "://" not in name]
    endpoints, questions = [name for name in sources.knowledge if "://" in name], None
    if endpoints or sources.catalogues:
        from sudocad_rdf.frbr.services import Catalogue, Endpoint, Questions
        from sudocad_rdf.remote.answer_cache import answers_in_folder
        from sudocad_rdf.remote.client import Client

        cache = stack.enter_context(answers_in_folder(sources.cache))
        questions = Questions(stack.enter_context(Client()), cache, job.warn)
        outside_sources += [Catalogue(url, questions) for url in sources.catalogues]
        bases += [Endpoint(url, questions) for url in endpoints]
    knowledge = Knowledge(bases) if bases else None
    return [*outside_sources, knowledge] if knowledge else outside_sources, knowledge, questions


def _interpret(job: Intake, records: Iterable[RawRecord], summary: Summary) -> deque[Reading]:
    stream = with_catalogue(records, job.mappings)

    def tasks() -> Iterator[tuple[Mappings, list[tuple[RawRecord, bool]]]]:
        while chunk := list(islice(stream, _CHUNK)):
            yield job.mappings, chunk

    readings: deque[Reading] = deque()
    # Warnings wait until a record has been read, so that a file of the wrong kind gives one error and not hundreds.
    held_warnings: list[str] = []
    with Executor(job.jobs) as executor:
        for outcomes in executor.map(interpret_all, tasks()):
            for reading, warnings in outcomes:
                held_warnings += warnings
                if not reading:
                    summary.skipped += 1
                    continue
                readings.append(reading)
                for warning in held_warnings:
                    job.warn(warning)
                held_warnings.clear()
            job.progress("Reading records", len(readings), None)
    if not readings:
        raise InputError(f"no record can be read: {held_warnings[-1].removesuffix('; the record is skipped')}")
    for warning in held_warnings:
        job.warn(warning)
    return readings


def _make_identifiers_unique(records: Iterable[Source]) -> None:
    """Append `~2` to the identifier of a different record that repeats one, as a store does. Field 001 is kept."""
    first: dict[str, Source] = {}
    copies: dict[str, dict[tuple[Field, ...], int]] = {}
    for record in records:
        if (known := first.setdefault(record.iri, record)) is not record:
            ranks = copies.setdefault(record.iri, {tuple(known.fields[1:]): 1})
            if (rank := ranks.setdefault(tuple(record.fields[1:]), len(ranks) + 1)) > 1:
                record.iri, record.identifier = f"{record.iri}~{rank}", f"{record.identifier}~{rank}"


def _merge(
    job: Intake,
    readings: deque[Reading],
    outside_sources: list[OutsideSource],
    collection: Collection,
    summary: Summary,
    decisions: Sequence[WorkDecision] = (),
) -> None:
    """Correct and merge the readings. All are learnt first, so that a later record can correct an earlier one."""
    concordance, total, model = Concordance(), len(readings), shipped_model()
    _make_identifiers_unique(reading.record for reading in readings)
    mend_spellings(readings, model)
    release_strays(readings, model)
    for reading in readings:
        concordance.learn(reading, reading.source)
    corrector = Corrector(concordance, outside_sources)
    for done, reading in enumerate(readings):
        if reading.parts:
            corrector.correct(reading)
            summary.interpreted.add(reading)
        if outside_sources or done % _CHUNK == 0:
            job.progress("Correcting", done, total)
    groups = WorkGroups(readings, concordance, model)
    if collection.is_stored:
        collection.placements = groups.follow(readings, decisions)
    find_revisers(readings, groups.ids, model)
    while readings:
        Merge(collection, concordance, groups.ids, readings.popleft()).run()
        if len(readings) % _CHUNK == 0:
            job.progress("Merging", total - len(readings), total)
    summary.corrections = corrector.added
