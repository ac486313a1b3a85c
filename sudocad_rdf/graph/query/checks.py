"""Quality checks. Each but the shapes is a query in `queries/checks` that opens with the problem and its remedy."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import pyoxigraph

from sudocad_rdf.catalogue import extracts
from sudocad_rdf.graph.query.examples import shipped
from sudocad_rdf.graph.query.run import run_query
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import RDFS
from sudocad_rdf.vocabulary.shapes import violations
from sudocad_rdf.vocabulary.term_syntax import statements


class Finding(NamedTuple):
    node: str
    label: str
    detail: str


class Check(NamedTuple):
    name: str
    problem: str
    remedy: str
    findings: list[Finding]


def run_checks(store: Store) -> Iterator[Check]:
    graph = store.graph
    for name, text in shipped("checks").items():
        problem, remedy = (line.removeprefix("# ") for line in text.splitlines()[:2])
        rows = run_query(graph, text, f"{name}.rq")
        assert isinstance(rows, pyoxigraph.QuerySolutions)
        yield Check(name, problem, remedy, sorted(_finding(graph, row["node"], row["detail"].value) for row in rows))
    yield Check(
        "misshapen-record",
        "A record breaks one of the SHACL shapes, so a part of it is misread or ignored.",
        "Correct the record or its mapper, and load it again.",
        sorted(set(_misshapen(store))),
    )


def _finding(graph: pyoxigraph.Store, node: pyoxigraph.NamedNode, detail: str) -> Finding:
    labels = [quad.object for quad in graph.quads_for_pattern(node, RDFS.label, None)]
    label = min((each.value for each in labels if isinstance(each, pyoxigraph.Literal)), default="")
    return Finding(node.value, label, detail)


def _misshapen(store: Store) -> Iterator[Finding]:
    """The breaches of the shapes. Records are read from the database, which is quicker than from the graph."""
    for triples in extracts.every_record(store.db):
        nodes: defaultdict[str, list[list[str]]] = defaultdict(list)
        for node, *predicate_and_value in statements(triples):
            nodes[node].append(predicate_and_value)
        for node, description in nodes.items():
            yield from (
                _finding(store.graph, pyoxigraph.NamedNode(node[1:-1]), fault) for fault in violations(description)
            )
