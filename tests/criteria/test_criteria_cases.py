"""Each criterion query, on a small graph, against the graph that it must give.

A file is named after its query, and holds the TriG graphs `:given` and `:expected`. A node such as `:m1a` is the pair
of the mention `:m1` and the candidate `:a`, who is their own profile. Numbers are compared to two decimals.
Thresholds are the shipped ones, unless the given graph states others.
"""

import re
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse

from sudocad_rdf.catalogue.working_base import WorkingBase
from sudocad_rdf.matching.criteria import CARRIED, READ_AGAIN, stages
from sudocad_rdf.matching.evidence.functions import functions
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.matching.rules.reader import rule_set, shipped_names
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.vocabulary import LIAGE, MODEL, PREFIXES, local_name
from sudocad_rdf.vocabulary.sparql_text import terms
from sudocad_rdf.vocabulary.term_syntax import python_value, statements

HERE, CRITERIA = Path(__file__).parent, QUERIES / "criteria"
PROLOGUE = "".join(
    f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in (PREFIXES | {"": "urn:case#", "model": MODEL.iri}).items()
)
CASES = sorted(path.relative_to(HERE).with_suffix("").as_posix() for path in HERE.rglob("*.trig"))


def readable(triples):
    def word(term):
        value = python_value(term)
        return local_name(value) if term[0] == "<" else value if isinstance(value, str) else round(float(value), 2)

    return sorted({tuple(map(word, statement)) for statement in statements(triples)}, key=str)


def case(name):
    """The given graph and the expected one, as N-Triples."""
    text = (HERE / f"{name}.trig").read_text(encoding="utf-8")
    graphs = {"given": "", "expected": ""}
    for quad in parse(PROLOGUE + text, RdfFormat.TRIG):
        graphs[local_name(quad.graph_name.value)] += f"{quad.triple} .\n"
    for m, c in set(re.findall(r"(?<!\w):(m\d+)([a-z])\b", text)):
        for predicate, node in (LIAGE.mention, m), (LIAGE.candidate, c), (LIAGE.profile, c):
            graphs["given"] += f"<urn:case#{m}{c}> {predicate} <urn:case#{node}> .\n"
    return graphs["given"], graphs["expected"]


@pytest.mark.parametrize("name", CASES)
def test_a_criterion_gives_the_expected_graph(name):
    given, expected = case(name)
    base = WorkingBase(functions(Sigma()))
    base.add_triples(given)
    stated = {local_name(s[1:-1]): python_value(o) for s, p, o in statements(given) if p == str(LIAGE.value)}
    query = shipped_model().changed("", {}, stated).bind((CRITERIA / f"{name}.rq").read_text(encoding="utf-8"))
    assert expected
    assert readable(base.construct(query, name)) == readable(expected)


def test_every_criterion_has_a_case():
    queries = {path.relative_to(CRITERIA).with_suffix("").as_posix() for path in CRITERIA.rglob("*.rq")}
    assert sorted(queries - set(CASES)) == []


def named_by(criterion):
    """The terms that a query's CONSTRUCT template names, and those that its WHERE clause does."""
    where = criterion.query.index("WHERE")
    return [{f"<{iri}>" for iri, span in terms(criterion.query) if (span[0] > where) == side} for side in (False, True)]


@pytest.mark.parametrize("name", shipped_names())
def test_what_a_shipped_query_reads_of_earlier_ones_reaches_its_base(name):
    for rules in rule_set(name).with_headings:
        given, (first, second) = set(), stages(rules)
        for criterion in rules.criteria:
            stated, read = named_by(criterion)
            own = {f"<{value.iri}>" for value in rules.values_of(criterion.name)}
            assert (read - own - stated) & given <= READ_AGAIN, criterion.name
            given |= stated | own
        of_first = {term for criterion in first for term in named_by(criterion)[0]}
        of_first |= {f"<{value.iri}>" for criterion in first for value in rules.values_of(criterion.name)}
        assert {term for criterion in second for term in named_by(criterion)[1]} & of_first <= CARRIED
