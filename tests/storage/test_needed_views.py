"""A query waits only for the views that it can see, and gets the answer that the whole graph gives."""

import shutil
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.database.graph_views import EVERY_VIEW, VIEWS, views_holding
from sudocad_rdf.graph.query.examples import shipped
from sudocad_rdf.graph.query.needed_views import graph_for, named_predicates
from sudocad_rdf.graph.query.run import run_query
from sudocad_rdf.matching.results import decode_linkage, encode_linkage
from sudocad_rdf.resources import ROOT
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import GRAPH, LIAGE, RDF, RDFS, SUDOC
from sudocad_rdf.vocabulary.term_syntax import statements
from tests.formats.stores import quads
from tests.web.tools import EXAMPLES, INCOMING

LINKS = "SELECT * { ?mention liage:linkedTo ?person }"


def built(store):
    with Store(store) as opened:
        generation = opened.graphs.current(views=frozenset())
        generation.lock.release()
        return generation.views


@pytest.mark.parametrize(
    ("pattern", "predicates"),
    [
        ("?a :p ?b ; :q [ :r ?c ], ?d", "p q r"),
        ("?a ^:p/(:q|<urn:r>)+ :not", "p q r"),
        ("{ ?a :p ?b } UNION { SELECT ?a { ?a :q ?b } } OPTIONAL { ?a :r ?b } MINUS { ?a :s ?b }", "p q r s"),
        ("?a :p ?b FILTER (:not(?b) || NOT EXISTS { ?a :q ?b }) BIND (EXISTS { ?a :r 1 } AS ?c)", "p q r"),
        ("{ SELECT ?a { ?a :p ?b } GROUP BY ?a HAVING (EXISTS { ?a :q 1 }) ORDER BY (EXISTS { ?a :r 1 }) }", "p q r"),
    ],
)
def test_the_predicates_of_every_pattern_are_found(pattern, predicates):
    assert named_predicates(f"PREFIX : <urn:> SELECT * {{ {pattern} }}") == {f"urn:{p}" for p in predicates.split()}


@pytest.mark.parametrize(
    "query",
    [
        "ASK { ?a ?p ?b }",
        "ASK { ?a rdfs:label [ ?p ?b ] }",
        "ASK { ?a rdfs:label ?b FILTER EXISTS { ?a a ?c ; ?p ?b } }",
        "ASK { ?a liage:linkedTo* ?b }",
        "ASK { ?a (liage:linkedTo|liage:rule?) ?b }",
        "ASK { ?a !liage:linkedTo ?b }",
        "ASK { GRAPH ?g {} }",
        "ASK { SERVICE <urn:x> { ?a a ?b } }",
        "ASK { << ?a a ?b >> rdfs:label ?c }",
        "ASK { ?a a ?b LATERAL { ?a ?p ?c } }",
        "ASK { ?a unknown:p ?b }",
        "ASK {",
        "BASE <https://w3id.org/sudocad/> ASK { ?a <liage#rule> ?b }",
        "CONSTRUCT WHERE { ?a ?p ?b }",
        "DESCRIBE ?a { ?a liage:linkedTo ?b }",
    ],
)
def test_any_other_query_gets_the_whole_graph(query):
    assert named_predicates(query) is None


def test_a_view_uses_only_the_terms_that_it_declares(store):
    with Catalogue(store) as catalogue:
        catalogue.decide(EXAMPLES / "labels.csv")
        catalogue.link(INCOMING)
    with Store(store) as opened:
        for view in VIEWS:
            found = statements("".join(view.triples(opened.db, None)))
            terms = {term for _, p, value in found for term in ((p, value) if p == str(RDF.type) else (p,))}
            assert terms or view.graph == "old-roles"
            assert all(view.graph in views_holding(opened.db, [term[1:-1]]) for term in terms)
    mappers = [path for folder in ("mappings", "sudocad_rdf/mapping") for path in (ROOT / folder).rglob("*.[pr][yq]")]
    assert mappers and not [path for path in mappers if "liage" in path.read_text("utf-8").lower()]


def test_the_examples_get_the_answers_of_the_whole_graph(store):
    with Catalogue(store) as catalogue:
        catalogue.decide(EXAMPLES / "labels.csv")
    whole = shutil.copytree(store, Path("whole"))

    def answer(graph, query):
        # The order within a concatenation is not defined.
        return sorted("".join(sorted("".join(map(str, row)))) for row in run_query(graph, query))

    # The graph grows from one query to the next, so the narrowest come first.
    queries = [LINKS, "SELECT * { ?a liage:linkage ?b }", *shipped("examples").values()]
    seen = set()
    with Store(whole) as other, Store(store) as opened:
        named = {query: found for query in queries if (found := named_predicates(query))}
        for query in sorted(named, key=lambda query: len(views_holding(opened.db, named[query]))):
            assert answer(graph_for(opened, query), query) == answer(other.graph, query)
            seen.add(built(store))
    assert len(seen) > 2


def test_views_are_added_to_a_graph_that_has_followed_changes_meanwhile(store, sudocad):
    assert sudocad("query", LINKS).code == 0
    assert built(store) == {"links", "decisions"}
    with Catalogue(store) as catalogue:
        catalogue.link(INCOMING, policy="bold")
        catalogue.query(LINKS)
        catalogue.decide(EXAMPLES / "labels.csv")
    followed = quads(store)
    assert built(store) == EVERY_VIEW
    shutil.rmtree(store / "graph")
    assert followed == quads(store)


def test_the_comparisons_are_needed_for_a_foreign_property_only_if_a_result_has_it(store):
    query = "SELECT * { ?comparison rdfs:seeAlso ?note }"
    with Store(store, write=True) as opened:
        assert "linkage" not in views_holding(opened.db, named_predicates(query))
        with opened.revise():
            row, entry = opened.db.execute("SELECT rowid, entry FROM result WHERE linked NOT NULL").fetchone()
            linkage = decode_linkage(entry)
            entry = encode_linkage(linkage, {linkage.candidates[0].iri: [(str(RDFS.seeAlso), '"mine"')]})
            opened.db.execute("UPDATE result SET entry = ? WHERE rowid = ?", (entry, row))
        assert "mine" in [row["note"].value for row in run_query(graph_for(opened, query), query)]


def test_a_property_of_a_users_ontology_brings_in_the_views_of_its_subproperties(store):
    with Store(store, write=True) as opened, opened.revise() as revision:
        revision.put("terms", "", f"{SUDOC.title} {RDFS.subPropertyOf} {LIAGE.linkedTo} .")
    with Store(store) as opened:
        assert any(graph_for(opened, LINKS).quads_for_pattern(None, None, None, GRAPH.catalogue))
