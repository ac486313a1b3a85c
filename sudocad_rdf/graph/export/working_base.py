"""The working base of a record: all that its linking reads and derives, made by linking it again."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple
from urllib.parse import quote

import pyoxigraph
from pyoxigraph import Literal, NamedNode, RdfFormat

from sudocad_rdf.audit.task import Settings, batches, gather_audit, plan
from sudocad_rdf.catalogue import extracts, lookup
from sudocad_rdf.catalogue.mentions import block_of
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read.headings import scope
from sudocad_rdf.graph.export.extract import Extract, records_named
from sudocad_rdf.links.link_triples import link_triple
from sudocad_rdf.links.result_table import Linked
from sudocad_rdf.matching.comparison import Comparison
from sudocad_rdf.matching.evidence.sigma import Sigma, sigma_fact
from sudocad_rdf.matching.evidence.task import Task, by_scope, gather
from sudocad_rdf.matching.linker import Linker, Run, concluded
from sudocad_rdf.matching.model import Model
from sudocad_rdf.matching.points import known
from sudocad_rdf.matching.provenance import run_triples
from sudocad_rdf.matching.result_graph import ResultWriter
from sudocad_rdf.matching.results import Linkage, decode_linkage
from sudocad_rdf.matching.rules import description
from sudocad_rdf.matching.rules.reader import shipped_names
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.matching.stored_results import LinkedRecord, linked_record, read_run
from sudocad_rdf.resources import version
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import GRAPH, LIAGE, MODEL, RDF, RDFS, SUDOC, Triple, ntriples
from sudocad_rdf.vocabulary.term_syntax import number_literal

COUNTS = "https://w3id.org/sudocad/count/"


def record_base(store: Store, identifier: str, warn: Warn, publish_base: str | None = None) -> pyoxigraph.Store:
    """The working base of a record.

    One that was only loaded is compared as `link` would compare it, and is given no link.
    """
    rows = {iri: row for row, iri in records_named(store, "bibliographic", identifier)}
    if len(rows) > 1:
        raise InputError(f"{store.folder}: several records are named {identifier}; give one of {' '.join(rows)}")
    ((iri, row),) = rows.items()
    stored = linked_record(store.db, row)
    run = _run_of(store, stored, warn)
    sigma = Sigma.with_rows(run.sigma)
    with_peers = any("batch" in criterion.needs for criterion in run.rules.criteria)
    task = gather(store, run.rules, sigma, extracts.batch_of(store.db, row, with_peers))
    comparison = Comparison(task)
    results = concluded(comparison.conclusion, run.policy)
    fresh = [decode_linkage(result.entry) for result in results if result.row == row]
    if stored.mentions and _verdicts(fresh) != _verdicts(stored.mentions):
        warn(f"the store has changed since {identifier} was linked: the file has the verdicts that it would get today")

    extract = Extract(store)
    _add_records(extract, store, task, [row])
    _add(extract, GRAPH.working, "".join(_facts(task, comparison)))
    _add(extract, GRAPH.working, ntriples(_base_description(store, task, iri, run, publish_base)))
    _add(
        extract,
        GRAPH.linkage,
        "".join(map(ResultWriter(run.iri, run.rules).triples, (result.entry for result in results)))
        + ntriples([*_run_description(extract, run), *_set_description(run.rules), *description.settings(run.rules)]),
    )
    _add(extract, GRAPH.links, "".join(_links(store, stored, results, row)))
    for number, part in enumerate([*_heading_parts(store, stored, row, run), *_audit_parts(store, extract, iri)], 1):
        _add_part(extract, store, NamedNode(f"{iri}/working-base"), number, part, run.rules.model)
    extract.mark_complete([quad.subject for quad in extract.graph if quad.graph_name in (GRAPH.working, GRAPH.linkage)])
    extract.add_results(
        [NamedNode(each.iri) for each in stored.document.mentions], except_graphs=(GRAPH.linkage, GRAPH.links)
    )
    extract.add_results(NamedNode(each.iri) for each in stored.document.other_mentions)
    extract.add_persons(
        {quad.object for quad in extract.graph if quad.predicate == LIAGE.candidate} - set(map(NamedNode, task.persons))
    )
    return extract.finish()


class _Part(NamedTuple):
    """Some headings of a record, or a part of its audit. They have rules and numbers of their own."""

    run: Run
    task: Task


def _heading_parts(store: Store, stored: LinkedRecord, row: int, run: Run) -> Iterator[_Part]:
    headings = stored.document.other_mentions if run.rules.heading_rules else ()
    for batch in by_scope(
        sorted((scope(each.kind, each.use), block_of(each), row, each.position) for each in headings)
    ):
        yield _Part(run, gather(store, run.rules, Sigma.with_rows(run.sigma), batch))


def _audit_parts(store: Store, extract: Extract, iri: str) -> Iterator[_Part]:
    """A link is audited with all the others of its name, so a part has the whole blocks of the record's mentions."""
    versions = extracts.placed(store.db, [row for _, row in lookup.versions(store.db, [iri])])
    rows = [row for row, _, is_submitted in versions if not is_submitted]
    audits = defaultdict(set)
    for row, document in lookup.decoded_documents(store.db, rows).items():
        for mention in document.all_mentions:
            for quad in extract.quads(NamedNode(mention.iri), LIAGE.auditedIn):
                audits[quad.object.value].add((row, mention.position))
    every = plan(store.db, with_headings=True) if audits else {}
    for audit, places in sorted(audits.items()):
        run = read_run(store.db, audit)
        settings = replace(Settings.named(), linker=Linker(run.rules, run.policy, Sigma.with_rows(run.sigma)))
        for blocks in batches({block: links for block, links in every.items() if not places.isdisjoint(links)}):
            yield _Part(run, gather_audit(store, settings, blocks, {}).linking)


def _add_part(extract: Extract, store: Store, base: NamedNode, number: int, part: _Part, stated: Model) -> None:
    """Adds all that a replay of a part reads. Of its model, only the numbers that differ from `stated` are given."""
    run, task = part
    node, model = NamedNode(f"{base.value}/{number}"), task.model
    thresholds = dict(model.thresholds.items() - stated.thresholds.items())
    own = Model(
        model.name, dict(sorted(thresholds.items())), dict(sorted(model.points.items() - stated.points.items()))
    )
    about: list[Triple] = [
        (base, LIAGE.alsoReplays, node),
        (node, RDF.type, LIAGE.WorkingBase),
        (node, RDFS.label, Literal(f"working base, part {number}")),
        (node, LIAGE.underRun, NamedNode(run.iri)),
        (node, LIAGE.partRuleSet, NamedNode(task.rules.iri)),
        *_members(store, node, task),
    ]
    about += [(node, LIAGE.partModel, NamedNode(own.iri)), *own.triples()] if own.thresholds or own.points else []
    _add_records(extract, store, task, sorted({row for row, _ in task.mentions}))
    _add(extract, GRAPH.working, ntriples(about) + "".join(_counts(task)))
    settings = (each for each in description.settings(task.rules) if each[1] not in (LIAGE.value, LIAGE.points))
    described = [*_run_description(extract, run), *_set_description(task.rules), *settings]
    _add(extract, GRAPH.linkage, ntriples(each for each in described if each[0] != MODEL.model))


def _run_of(store: Store, stored: LinkedRecord, warn: Warn) -> Run:
    if not stored.run:
        return Run.of(Linker.named().on(store), [])
    run = read_run(store.db, stored.run)
    if run.rules.model.thresholds:
        return run
    name = run.rules.name if run.rules.name in shipped_names() else None
    linker = Linker.named(name, run.policy).on(store)
    warn(f"an earlier SudocAD linked this record: the file has the rules {linker.rules.name} of SudocAD {version()}")
    return Run.of(linker, run.inputs)


def _verdicts(mentions: list[Linkage]) -> dict[int, list[object]]:
    return {each.position: [(one.iri, one.rule, one.values, one.score) for one in each.candidates] for each in mentions}


def _add(extract: Extract, graph: NamedNode, triples: str) -> None:
    extract.graph.load(triples, RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)


def _add_records(extract: Extract, store: Store, task: Task, rows: list[int]) -> None:
    """Add some records and their candidates, with all their documents, since a replay builds each profile again."""
    db = store.db
    extract.add_records(rows)
    own = {each.link for document in lookup.decoded_documents(db, rows).values() for each in document.all_mentions}
    extract.add_persons(map(NamedNode, {*task.persons, *own} - {""}))
    extract.add_records([*task.documents, *chain.from_iterable(task.versions.values())])
    persons = [*task.persons, *lookup.survivors(db, task.subjects).values()]
    merged = [(NamedNode(new), SUDOC.replaces, NamedNode(old)) for new, old in extracts.former_identifiers(db, persons)]
    _add(extract, GRAPH.catalogue, ntriples(merged))


def _facts(task: Task, comparison: Comparison) -> Iterator[str]:
    """What the queries read and gave, the counts of the whole store, and the table of σ."""
    sheet = comparison.conclusion.sheet
    records = {line for triples in task.records.values() for line in triples.splitlines(keepends=True)}
    for quad in chain(comparison.examination.base.graph, comparison.conclusion.base.graph):
        if (line := f"{quad.triple} .\n") not in records and quad.predicate not in (LIAGE.points, LIAGE.value):
            yield line
    for iri, amounts in sheet.measures.items():
        yield from (f"{sheet.nodes[node]} <{iri}> {number_literal(round(n, 12))} .\n" for node, n in known(amounts))
    yield from _counts(task)
    for (first, second), similarity in task.sigma.rows.items():
        if first <= second:
            fact = sigma_fact(first, second, similarity)
            yield f"{fact}{fact.partition(' ')[0]} {LIAGE.tableRow} {Literal(True)} .\n"


def _counts(task: Task) -> Iterator[str]:
    for key, count in sorted(task.frequencies.items()):
        node = f"<{COUNTS}{quote(key, '')}>"
        yield f"{node} {LIAGE.count} {Literal(count)} .\n{node} {RDFS.label} {Literal(f'count of {key}')} .\n"


def _base_description(store: Store, task: Task, record: str, run: Run, publish_base: str | None) -> Iterator[Triple]:
    base = NamedNode(f"{record}/working-base")
    yield base, RDF.type, LIAGE.WorkingBase
    yield base, RDFS.label, Literal("working base")
    yield base, LIAGE.replays, NamedNode(record)
    yield base, LIAGE.underRun, NamedNode(run.iri)
    if partial := int(store.meta("partial") or 0):
        yield base, LIAGE.fetchedPersons, Literal(partial)
    if publish_base:
        yield base, LIAGE.publishBase, Literal(publish_base)
    yield from _members(store, base, task)


def _members(store: Store, base: NamedNode, task: Task) -> Iterator[Triple]:
    documents = lookup.decoded_documents(store.db, [row for row, _ in task.mentions])
    yield from ((base, LIAGE.batchMember, NamedNode(documents[row].mention(rank).iri)) for row, rank in task.mentions)


def _run_description(extract: Extract, run: Run) -> Iterator[Triple]:
    """A run, with what only the store knows of it, such as its time."""
    yield from chain(run_triples(run), (tuple(quad.triple) for quad in extract.quads(NamedNode(run.iri))))


def _set_description(rules: RuleSet) -> Iterator[Triple]:
    yield from chain(description.set_triples(rules), description.own_terms(rules))
    yield from chain.from_iterable(description.rule_triples(rules, rule) for rule in rules.rules)


def _links(store: Store, stored: LinkedRecord, results: list[Linked], row: int) -> Iterator[str]:
    for result in results if stored.run else ():
        if result.row == row:
            link = stored.current[result.position].standing.link_over(result.linked or "")
            yield link_triple(result.mention, link)
