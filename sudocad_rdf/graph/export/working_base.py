"""The working base of a record: all that its linking reads and derives, made by linking it again."""

from collections.abc import Iterator
from itertools import chain
from urllib.parse import quote

import pyoxigraph
from pyoxigraph import Literal, NamedNode, RdfFormat

from sudocad_rdf.catalogue import extracts, lookup
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.graph.export.extract import Extract, records_named
from sudocad_rdf.links.link_triples import link_triple
from sudocad_rdf.links.result_table import Linked
from sudocad_rdf.matching.comparison import Comparison
from sudocad_rdf.matching.evidence.sigma import Sigma, sigma_fact
from sudocad_rdf.matching.evidence.task import Task, gather
from sudocad_rdf.matching.linker import Linker, Run, concluded
from sudocad_rdf.matching.points import known
from sudocad_rdf.matching.provenance import run_triples
from sudocad_rdf.matching.result_graph import ResultWriter
from sudocad_rdf.matching.results import Linkage, decode_linkage
from sudocad_rdf.matching.rules import description
from sudocad_rdf.matching.rules.reader import shipped_names
from sudocad_rdf.matching.stored_results import LinkedRecord, linked_record, read_run
from sudocad_rdf.resources import version
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import GRAPH, LIAGE, RDF, RDFS, SUDOC, Triple, ntriples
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
    _add_records(extract, store, task, row)
    _add(extract, GRAPH.working, "".join(_facts(task, comparison)))
    _add(extract, GRAPH.working, ntriples(_base_description(store, task, iri, run, publish_base)))
    _add(
        extract,
        GRAPH.linkage,
        "".join(map(ResultWriter(run.iri, run.rules).triples, (result.entry for result in results)))
        + ntriples(_run_description(run)),
    )
    _add(extract, GRAPH.links, "".join(_links(store, stored, results, row)))
    extract.mark_complete([quad.subject for quad in extract.graph if quad.graph_name in (GRAPH.working, GRAPH.linkage)])
    extract.add_results(
        [NamedNode(each.iri) for each in stored.document.mentions], except_graphs=(GRAPH.linkage, GRAPH.links)
    )
    extract.add_results(NamedNode(each.iri) for each in stored.document.other_mentions)
    extract.add_persons(
        {quad.object for quad in extract.graph if quad.predicate == LIAGE.candidate} - set(map(NamedNode, task.persons))
    )
    return extract.finish()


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


def _add_records(extract: Extract, store: Store, task: Task, row: int) -> None:
    """Add the record and its candidates, with all their documents, since a replay builds each profile again."""
    db = store.db
    own = {quad.object for node in extract.add_records([row]) for quad in extract.quads(node, SUDOC.authority)}
    extract.add_persons([*map(NamedNode, task.persons), *own])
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
    for key, count in sorted(task.frequencies.items()):
        node = f"<{COUNTS}{quote(key, '')}>"
        yield f"{node} {LIAGE.count} {Literal(count)} .\n{node} {RDFS.label} {Literal(f'count of {key}')} .\n"
    for (first, second), similarity in task.sigma.rows.items():
        if first <= second:
            fact = sigma_fact(first, second, similarity)
            yield f"{fact}{fact.partition(' ')[0]} {LIAGE.tableRow} {Literal(True)} .\n"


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
    documents = lookup.decoded_documents(store.db, [row for row, _ in task.mentions])
    yield from ((base, LIAGE.batchMember, NamedNode(documents[row].mention(rank).iri)) for row, rank in task.mentions)


def _run_description(run: Run) -> Iterator[Triple]:
    rules = run.rules
    yield from chain(run_triples(run), description.set_triples(rules), description.own_terms(rules))
    yield from chain(description.settings(rules), *(description.rule_triples(rules, rule) for rule in rules.rules))


def _links(store: Store, stored: LinkedRecord, results: list[Linked], row: int) -> Iterator[str]:
    for result in results if stored.run else ():
        if result.row == row:
            link = stored.current[result.position].standing.link_over(result.linked or "")
            yield link_triple(result.mention, link)
