"""`serve --publish-base` and `--read-only`, as the public meets them."""

import shutil

import httpx
import pytest
import rdflib

from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.vocabulary import GRAPH, LIAGE, VOID
from sudocad_rdf.web.access import Access
from tests.graph.test_endpoint import serving
from tests.graph.tools import answers, sudocad

BASE = "https://data.library.example/id/"
NAME = f"{BASE}local/bibliographic/new-4/mention/1"


@pytest.fixture(scope="module")
def store(reviewed, tmp_path_factory):
    """Its reviewer, `tester`, is named in decisions and in a sentence of the audit."""
    store = shutil.copytree(reviewed, tmp_path_factory.mktemp("public") / "store")
    (table := store.with_name("decided.csv")).write_text("record,position,authority\nB1,1,P1\n")
    sudocad("decide", table, "--store", store, "--who", "tester")
    sudocad("audit", "--store", store, "--out", store.with_name("audit"), "--jobs", "1")
    sudocad("works", "--store", store, "--jobs", "1")
    return store


@pytest.fixture(scope="module")
def public(store):
    options = Access(is_read_only=True), Publication("Town library", None, BASE)
    with serving(store, *options) as (url, _), httpx.Client(base_url=url[:-7], timeout=60, trust_env=False) as client:
        yield client


def select(public, query, **parameters):
    reply = public.get("/sparql", params={"query": query, **parameters}, headers={"accept": "text/csv"})
    assert reply.status_code == 200, reply.text
    return reply.text.split()[1:]


@pytest.mark.parametrize(
    "kind",
    [
        "sudoc:Record",
        "crm:E21_Person",
        "sudoc:SharedWork",
        "sudoc:Mention",
        "liage:Comparison",
        "liage:Run",
        "liage:Decision",
    ],
)
def test_each_kind_of_node_answers_at_its_iri(public, store, kind):
    iri = Publication(base=BASE).iri(answers(store, f"SELECT ?node {{ ?node a {kind} }} LIMIT 1")[0][0])
    path = iri.removeprefix("https://data.library.example")
    assert path.startswith("/id/")
    for media_type, syntax in (
        ("text/turtle", "turtle"),
        ("application/rdf+xml", "xml"),
        ("application/ld+json", "json-ld"),
    ):
        reply = public.get(path, headers={"accept": media_type})
        assert reply.headers["vary"] == "Accept"
        assert (rdflib.URIRef(iri), rdflib.RDF.type, None) in rdflib.Graph().parse(data=reply.text, format=syntax)
        assert "tester" not in reply.text
    assert f"<code>{iri}</code>" in public.get(path, headers={"accept": "text/html,*/*;q=0.8"}).text


def test_void_leads_to_the_endpoint_and_to_examples(public):
    graph = rdflib.Graph().parse(data=public.get("/.well-known/void").text)
    assert str(next(graph.objects(None, rdflib.URIRef(VOID.sparqlEndpoint.value)))) == f"{public.base_url}/sparql"
    examples = list(graph.objects(None, rdflib.URIRef(VOID.exampleResource.value)))
    assert [public.get(each.removeprefix(BASE)).status_code for each in examples] == [200] * 4


def test_the_endpoint_speaks_in_the_published_iris_to_any_site(public):
    assert select(public, f"SELECT ?to {{ <{NAME}> {LIAGE.linkedTo} ?to }}") == [f"{BASE}local/authority/P1/id"]
    asked = public.options("/sparql", headers={"origin": "https://other.example", "host": "data.library.example"})
    assert (asked.status_code, asked.headers["access-control-allow-origin"]) == (204, "*")
    assert (
        public.get("/ontology", headers={"host": "data.library.example"}).headers["access-control-allow-origin"] == "*"
    )


def test_no_reviewer_is_named(public, store):
    pattern = "?s ?p ?o FILTER CONTAINS(STR(?o), 'tester')"
    named = {row[0] for row in answers(store, f"SELECT ?g {{ GRAPH ?g {{ {pattern} }} }}")}
    assert named == {GRAPH.decisions.value, GRAPH.audit.value}
    anywhere = (
        f"{{ {pattern} }} UNION {{ GRAPH ?g {{ {pattern} }} }} UNION {{ GRAPH {GRAPH.decisions} {{ {pattern} }} }}"
    )
    assert select(public, f"SELECT ?o {{ {anywhere} }}") == []
    assert select(public, f"SELECT ?o {{ {anywhere} }}", **{"default-graph-uri": GRAPH.decisions.value}) == []
    chosen = f"FROM {GRAPH.decisions} FROM {GRAPH.submitted} FROM NAMED {GRAPH.audit}"
    assert select(public, f"SELECT (COUNT(*) AS ?n) {chosen} {{ {anywhere} UNION {{ ?r a sudoc:Record }} }}") == ["5"]
    assert "linkStatus" in (page := public.get("/local/bibliographic/B1").text)
    assert "tester" not in page


def test_there_is_no_review(public):
    paths = "/names", "/files", "/repairs", "/reconcile", "/local/bibliographic/nothing", "/a%20b<"
    assert {public.get(path).status_code for path in paths} == {404}
    assert (
        public.post(
            "/page/decide", headers={"x-requested-with": "sudocad", "sec-fetch-site": "same-origin"}
        ).status_code
        == 405
    )
    assert "./names" not in public.get("/", headers={"accept": "text/html"}).text


def test_an_export_leaves_nothing_of_the_store_in_another_s_domain(store, tmp_path):
    sudocad("export", "--store", store, "--out", tmp_path / "all.nt", "--publish-base", BASE)
    subjects = {line.partition(">")[0] for line in (tmp_path / "all.nt").read_text().splitlines()}
    kept = {each.split("/")[4].partition("#")[0] for each in subjects if each.startswith("<https://w3id.org/sudocad/")}
    assert kept <= {"sudoc", "liage", "model", "rules", "query", "audit", "ontology"}
    assert not [each for each in subjects if "sudocad/model/" in each or "sudocad/audit/name" in each]
    assert {"decision", "run", "audit", "local"} <= {each.split("/")[4] for each in subjects if BASE in each}


@pytest.mark.parametrize(
    ("stored", "path"),
    [
        ("http://www.sudoc.fr/027182800/mention/1", "sudoc/027182800/mention/1"),
        ("http://www.idref.fr/026927608/id", "idref/026927608/id"),
        ("https://w3id.org/sudocad/catalogue/dlc/authority/a%2Fb/id", "catalogue/dlc/authority/a%2Fb/id"),
        (f"{BASE}catalogue/bibliographic/1", "catalogue/bibliographic/1"),
    ],
)
def test_a_node_is_found_at_its_path(stored, path):
    publication = Publication(base=BASE)
    assert publication.path(stored) == path
    assert stored in [node.value for node in publication.stored_at(path)]
