"""Links or audits a record again from its working base alone.

The file's records are loaded into a store of their own, and the linker runs there. What the file holds of derived
statements is not read.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from pyoxigraph import NamedNode, Quad

from sudocad_rdf.audit.examine import examine
from sudocad_rdf.audit.partition.scheme import read_scheme
from sudocad_rdf.audit.partition.semantics import Semantics
from sudocad_rdf.audit.results import Diagnosis, decode_name
from sudocad_rdf.audit.task import Settings, batches, gather_audit, plan
from sudocad_rdf.catalogue import extracts, lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.mentions import block_of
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
from sudocad_rdf.matching.rules.reader import rules_among
from sudocad_rdf.matching.stored_results import LinkedRecord, linked_record, save_run
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import LOCAL_BASE
from sudocad_rdf.vocabulary import LIAGE, MODEL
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

    def all(self, predicate: NamedNode, subject: str | None = None) -> list[str]:
        return list(dict.fromkeys(value for node, value in self.pairs(predicate) if subject in (None, node)))

    def one(self, predicate: NamedNode, subject: str | None = None) -> str:
        values = self.all(predicate, subject)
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


class _Part(NamedTuple):
    """The mentions that one rule set judges under one model: the authors, some headings, or a block of the audit."""

    linker: Linker
    members: set[str]
    semantics: str  # empty unless it is a part of the audit


def replay(path: Path) -> LinkedRecord:
    """The record with the results of its authors and its headings."""
    with _restored(path) as (store, record, parts), store.revise() as revision:
        documents = _documents(store)
        for linker, members, _ in (part for part in parts if not part.semantics):
            # An author whom the user has added to the record is linked too.
            added = documents[record][1].mentions if members is parts[0].members else ()
            batch = sorted(
                (block_of(mention), iri, mention.position, row)
                for iri, (row, document) in documents.items()
                for mention in document.all_mentions
                if mention.iri in members or mention in added
            )
            task = gather(store, linker.rules, linker.sigma, [(row, rank) for _, _, rank, row in batch])
            save_run(revision, run := Run.of(linker, [path.name]))
            save_results(revision, run.iri, link_task(Work(task, run.policy)))
        current_links.refresh(revision, [documents[record][0]])
        return linked_record(store.db, documents[record][0])


def replay_audit(path: Path, preferences: Path | None = None) -> list[Diagnosis]:
    """The audit's findings on the record's links, by position."""
    with _restored(path) as (store, record, parts):
        if not any(part.semantics for part in parts):
            raise InputError(f"{path}: it holds no audit; run `sudocad audit`, and then export a loaded record")
        every, found = plan(store.db, with_headings=True), list[Diagnosis]()
        documents = lookup.decoded_documents(store.db, {row for links in every.values() for row, _ in links})
        for linker, members, semantics in (part for part in parts if part.semantics):
            # The file has other records only as evidence, and without the rest of their blocks.
            kept = {
                block: {
                    (row, at): link for (row, at), link in links.items() if documents[row].mention(at).iri in members
                }
                for block, links in every.items()
            }
            settings = Settings(linker, read_scheme(preferences), Semantics(semantics))
            for blocks in batches({block: links for block, links in kept.items() if links}):
                names = (decode_name(entry) for _, entry in examine(gather_audit(store, settings, blocks, {}))[0])
                found += (each for name in names for each in name.diagnoses if each.credit.record_iri == record)
        return sorted(found, key=lambda diagnosis: diagnosis.credit.position)


@contextmanager
def _restored(path: Path) -> Iterator[tuple[Store, str, list[_Part]]]:
    """A store of the file's records and decisions, the IRI of the record to replay, and the parts, authors first.

    A fault in a record is an error, since it could silently change the results.
    """
    file = _WorkingBaseFile(path)
    if not file.pairs(LIAGE.replays):
        raise InputError(f"{path}: not a working base, since it has no liage:replays; `export --record` writes one")
    record = file.one(LIAGE.replays)
    bases = file.pairs(LIAGE.replays)[0][0], *sorted(part for _, part in file.pairs(LIAGE.alsoReplays))
    parts = [_part(file, base) for base in bases]
    loaded, submitted = _records(file)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "store"), create=True) as store:
        for graph, records in ("catalogue", loaded), ("submitted", submitted):
            if records:
                with store.revise() as revision:
                    Ingest(revision, graph, Mappings(), _refuse).run(records, Executor())
                    refresh_profiles(revision, Executor())
        with store.revise() as revision:
            documents = _documents(store)
            if record not in documents:
                raise InputError(f"{path}: liage:replays names <{record}>, which is not a record with a mention")
            if decisions := list(_decisions(file, documents)):
                decide(revision, decisions, path.name)
            extracts.set_counts(
                store.db, {unquote(node.removeprefix(COUNTS)): int(n) for node, n in file.numbers(LIAGE.count)}
            )
            store.set_meta("partial", str(int(sum(number for _, number in file.numbers(LIAGE.fetchedPersons)))))
        yield store, record, parts


def _refuse(fault: str) -> None:
    raise InputError(fault.removesuffix("; the record is skipped"))


def _part(file: _WorkingBaseFile, base: str) -> _Part:
    run = file.one(LIAGE.underRun, base)
    (rule_set,) = file.all(LIAGE.partRuleSet, base)[:1] or [file.one(LIAGE.ruleSet, run)]
    quads = _rule_statements(file, rule_set, file.all(LIAGE.partModel, base))
    rules = rules_among(file.path, [quad for quad in quads if not _is_threshold(quad)], rule_set)
    policy = file.one(LIAGE.policy, run)
    try:
        policy = policy if Budget.of(policy) else policy_name(policy)
    except UsageError as error:
        raise InputError(f"{file.path}: liage:policy: {error}") from error
    if (semantics := "".join(file.all(LIAGE.semantics, run))) not in ("", *Semantics):
        raise InputError(f"{file.path}: liage:semantics takes {' or '.join(Semantics)}, not {semantics!r}")
    sigma = Sigma() if semantics else Sigma.with_rows(_sigma_rows(file))  # An audit takes no table of a user's.
    linker = Linker(rules.under(model_among(quads, str(file.path))), policy, sigma)
    return _Part(linker, set(file.all(LIAGE.batchMember, base)), semantics)


def _is_threshold(quad: Quad) -> bool:
    return str(quad.subject).startswith(f"<{MODEL.iri}")


def _rule_statements(file: _WorkingBaseFile, rule_set: str, models: list[str]) -> list[Quad]:
    """What the file says of one rule set, the criteria and the model, with the numbers of `models` laid over it."""
    terms = dict(file.pairs(LIAGE.numberOf))
    own: dict[object, NamedNode] = {
        NamedNode(node): NamedNode(terms[node])
        for model in models
        for node in file.all(LIAGE.hasNumber, model)
        if node in terms
    }
    others = {rule for rule, _ in file.pairs(LIAGE.ruleOf)} - {
        r for r, of in file.pairs(LIAGE.ruleOf) if of == rule_set
    }
    left_out = {*map(NamedNode, filter(lambda node: ":" in node, {*others, *terms}))}
    subjects = {
        quad.subject for quad in file.quads if quad.predicate in _RULE_PROPERTIES or _is_threshold(quad)
    } - left_out
    numbers = [
        Quad(own[quad.subject], quad.predicate, quad.object)
        for quad in file.quads
        if quad.predicate in (LIAGE.value, LIAGE.points) and quad.subject in own
    ]
    replaced = {(quad.subject, quad.predicate) for quad in numbers}
    return numbers + [
        quad for quad in file.quads if quad.subject in subjects and (quad.subject, quad.predicate) not in replaced
    ]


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


def _documents(store: Store) -> dict[str, tuple[int, Document]]:
    """The row and document of each record, by IRI. A submitted version takes the place of a loaded one."""
    rows = extracts.document_rows(store.db)
    documents = lookup.decoded_documents(store.db, rows)
    return {iri: (row, documents[row]) for row, iri, _ in extracts.placed(store.db, documents)}


def _decisions(file: _WorkingBaseFile, documents: dict[str, tuple[int, Document]]) -> Iterator[Decision]:
    mentions = {each.iri: (iri, each) for iri, (_, document) in documents.items() for each in document.all_mentions}
    stated = [(node, verdict, value) for term, verdict in _VERDICTS.items() for node, value in file.pairs(term)]
    stated += [(node, verdict, "") for node, verdict in file.pairs(LIAGE.settledAs) if verdict == NO_AUTHORITY]
    for node, verdict, authority in stated:
        if node in mentions:
            record, mention = mentions[node]
            yield Decision(record, mention.position, mention.name, verdict, authority)
