"""Links a record again from its working base alone.

The file's records are loaded into a store of their own, and the linker runs there. What the file holds of derived
statements is not read.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pyoxigraph import NamedNode, Quad

from sudocad_rdf.catalogue import extracts, lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.ontosudocad import records_among
from sudocad_rdf.formats.read.rdf_files import read_statements
from sudocad_rdf.graph.export.working_base import COUNTS
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import DOUBTFUL_LINK, LINK, NO_AUTHORITY, REJECT, Decision
from sudocad_rdf.links.result_table import save_results
from sudocad_rdf.loading.ingest import Ingest
from sudocad_rdf.matching.evidence.sigma import SIGMA, Row, Sigma
from sudocad_rdf.matching.evidence.task import gather
from sudocad_rdf.matching.linker import Linker, Run, Work, link_task
from sudocad_rdf.matching.model import model_among
from sudocad_rdf.matching.policies import Budget, policy_name
from sudocad_rdf.matching.results import Linkage
from sudocad_rdf.matching.rules.reader import rules_among
from sudocad_rdf.matching.stored_results import linked_record, save_run
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import LOCAL_BASE
from sudocad_rdf.vocabulary import LIAGE, MODEL, SUDOC
from sudocad_rdf.vocabulary.sparql_text import short
from sudocad_rdf.vocabulary.term_syntax import renamed

_RULE_PROPERTIES = {
    LIAGE[name] for name in "ruleOf then runs queryOf query valueOf measureOf points isEvidence".split()
}
_VERDICTS = {LIAGE.rejectedCandidate: REJECT, LIAGE.confirmedLink: LINK, LIAGE.doubtfulLink: DOUBTFUL_LINK}


class _WorkingBaseFile:
    def __init__(self, path: Path) -> None:
        self.path, self.quads = path, read_statements(path, LOCAL_BASE)
        if base := next((quad.object for quad in self.quads if quad.predicate == LIAGE.publishBase), None):
            self.quads = list(renamed(self.quads, Publication(base=getattr(base, "value", "")).stored))
        self._by_property: dict[NamedNode, list[Quad]] = {}
        for quad in self.quads:
            self._by_property.setdefault(quad.predicate, []).append(quad)

    def pairs(self, predicate: NamedNode) -> list[tuple[str, str]]:
        quads: Any = self._by_property.get(predicate, ())
        return [(quad.subject.value, quad.object.value) for quad in quads]

    def one(self, predicate: NamedNode, subject: str | None = None) -> str:
        values = [value for node, value in self.pairs(predicate) if subject in (None, node)]
        if len(values) != 1:
            raise InputError(f"{self.path}: it needs exactly one {short(predicate.value)}, and has {len(values)}")
        return values[0]

    def numbers(self, predicate: NamedNode, most: float = float("inf")) -> Iterator[tuple[str, float]]:
        for node, written in self.pairs(predicate):
            try:
                number = float(written)
            except ValueError:
                number = -1
            if not 0 <= number <= most or number == float("inf"):
                raise InputError(f"{self.path}: <{node}> cannot have {written!r} for {short(predicate.value)}")
            yield node, number


def replay(path: Path) -> list[Linkage]:
    """The record's rows of links.csv. A fault in a record is an error, since it could silently change them."""
    file = _WorkingBaseFile(path)
    if not file.pairs(LIAGE.replays):
        raise InputError(f"{path}: not a working base, since it has no liage:replays; `export --record` writes one")
    record, linker = file.one(LIAGE.replays), _linker(file)
    loaded, submitted = _records(file)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "store"), create=True) as store:
        for graph, records in ("catalogue", loaded), ("submitted", submitted):
            if records:
                with store.revise() as revision:
                    Ingest(revision, graph, Mappings(), _refuse).run(records, Executor())
                    refresh_profiles(revision, Executor())
        with store.revise() as revision:
            documents = _documents(store, file)
            if record not in documents:
                raise InputError(f"{path}: liage:replays names <{record}>, which is not a record with a mention")
            if decisions := list(_decisions(file, documents)):
                decide(revision, decisions, path.name)
            extracts.set_counts(
                store.db, {unquote(node.removeprefix(COUNTS)): int(n) for node, n in file.numbers(LIAGE.count)}
            )
            store.set_meta("partial", str(int(sum(number for _, number in file.numbers(LIAGE.fetchedPersons)))))
            members, run = {value for _, value in file.pairs(LIAGE.batchMember)}, Run.of(linker, [path.name])
            batch = sorted(
                (mention.block, iri, mention.position, row)
                for iri, (row, document) in documents.items()
                for mention in document.mentions
                if iri == record or mention.iri in members
            )
            task = gather(store, linker.rules, linker.sigma, [(row, rank) for _, _, rank, row in batch])
            save_run(revision, run)
            save_results(revision, run.iri, link_task(Work(task, run.policy)))
            current_links.refresh(revision, [documents[record][0]])
            return linked_record(store.db, documents[record][0]).mentions


def _refuse(fault: str) -> None:
    raise InputError(fault.removesuffix("; the record is skipped"))


def _linker(file: _WorkingBaseFile) -> Linker:
    run = file.one(LIAGE.underRun)
    about_rules = {quad.subject for quad in file.quads if quad.predicate in _RULE_PROPERTIES}
    quads = [quad for quad in file.quads if quad.subject in about_rules]
    rules = rules_among(file.path, quads, file.one(LIAGE.ruleSet, run))
    quads += [quad for quad in file.quads if str(quad.subject).startswith(f"<{MODEL.iri}")]
    policy = file.one(LIAGE.policy, run)
    try:
        policy = policy if Budget.of(policy) else policy_name(policy)
    except UsageError as error:
        raise InputError(f"{file.path}: liage:policy: {error}") from error
    return Linker(rules.under(model_among(quads, str(file.path))), policy, Sigma.with_rows(_sigma_rows(file)))


def _sigma_rows(file: _WorkingBaseFile) -> Iterator[Row]:
    rows = {node for node, _ in file.pairs(LIAGE.tableRow)}
    for node, similarity in file.numbers(LIAGE.similarity, most=1):
        if node in rows:
            first, _, second = node.removeprefix(SIGMA).partition("/")
            yield unquote(first), unquote(second), similarity


def _records(file: _WorkingBaseFile) -> tuple[list[RawRecord], list[RawRecord]]:
    """The records that were loaded, and those that were submitted.

    Statements that a criterion derived are left out, including those of a user's own criteria.
    """
    derived = {
        node for predicate in (LIAGE.mention, LIAGE.valueOf, LIAGE.measureOf) for node, _ in file.pairs(predicate)
    }
    names = {*map(NamedNode, derived)}
    stated = (quad for quad in file.quads if quad.subject not in names and quad.predicate not in names)
    versions, marked = (
        dict(file.pairs(LIAGE.loadedVersionOf)),
        {value for _, value in file.pairs(LIAGE.submittedRecord)},
    )
    loaded, submitted = list[RawRecord](), list[RawRecord]()
    for iri, record in records_among(stated, str(file.path), _refuse):
        if iri in versions:
            record = replace(record, data=record.data.replace(f"<{iri}".encode(), f"<{versions[iri]}".encode()))
        (submitted if iri in marked else loaded).append(record)
    return loaded, submitted


def _documents(store: Store, file: _WorkingBaseFile) -> dict[str, tuple[int, Document]]:
    """The row and document of each record, by IRI. A submitted version takes the place of a loaded one."""
    rows = [
        row
        for _, row in lookup.versions(
            store.db, {record for _, record in file.pairs(SUDOC.mentionedIn)} | {file.one(LIAGE.replays)}
        )
    ]
    documents = lookup.decoded_documents(store.db, rows)
    return {iri: (row, documents[row]) for row, iri, _ in extracts.placed(store.db, documents)}


def _decisions(file: _WorkingBaseFile, documents: dict[str, tuple[int, Document]]) -> Iterator[Decision]:
    mentions = {each.iri: (iri, each) for iri, (_, document) in documents.items() for each in document.mentions}
    stated = [(node, verdict, value) for term, verdict in _VERDICTS.items() for node, value in file.pairs(term)]
    stated += [(node, verdict, "") for node, verdict in file.pairs(LIAGE.settledAs) if verdict == NO_AUTHORITY]
    for node, verdict, authority in stated:
        if node in mentions:
            record, mention = mentions[node]
            yield Decision(record, mention.position, mention.name, verdict, authority)
