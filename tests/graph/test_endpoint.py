import shutil
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest import mock

import httpx
import pytest
import rdflib
import uvicorn
from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, RDFXML, TURTLE, URLENCODED, XML, SPARQLWrapper

from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.graph.query.negotiation import SOLUTION_TYPES, negotiate
from sudocad_rdf.graph.query.worker import Limits
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from sudocad_rdf.web.app import application
from sudocad_rdf.web.service import Service
from tests.graph.test_query import LINKS, SERVICE_SPELLINGS
from tests.graph.tools import browser_page, mention, person, record

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


@contextmanager
def serving(folder, *options, **limits):
    with Store(folder, write=True) as store, socket.create_server(("127.0.0.1", 0)) as listener:
        service = Service(store, Linker.named("sudocad-2012"), Mappings())
        with mock.patch("sudocad_rdf.web.sparql.Limits", lambda: Limits(**limits)):
            server = uvicorn.Server(uvicorn.Config(application(service, *options), log_level="warning"))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/sparql", service
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="module")
def url(linked, tmp_path_factory):
    with serving(shutil.copytree(linked, tmp_path_factory.mktemp("served") / "store")) as (url, _):
        yield url


@pytest.fixture(scope="module")
def http():
    with httpx.Client(timeout=60, trust_env=False) as client:
        yield client


def ask(url, query, format, method=GET, request=URLENCODED):
    client = SPARQLWrapper(url, returnFormat=format)
    client.setMethod(method)
    client.setRequestMethod(request)
    client.setQuery(query)
    return client.queryAndConvert()


@pytest.mark.parametrize(("method", "request_method"), [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)])
def test_the_three_ways_to_ask(url, method, request_method):
    query = 'SELECT ?p { ?p a crm:E21_Person ; rdfs:label "Kervadou, Théodore" FILTER (1+1 = 2) }'
    answer = ask(url, query, JSON, method, request_method)
    assert answer["results"]["bindings"] == [{"p": {"type": "uri", "value": person("P4")}}]


def test_formats_that_sparqlwrapper_asks_for(url):
    assert len(ask(url, LINKS, XML).getElementsByTagName("result")) == 4
    assert ask(url, LINKS, CSV).decode().splitlines()[1] == f"{mention('new-1', 1)},{person('P1')}"
    construct = "CONSTRUCT WHERE { ?m liage:linkedTo ?a }"
    graph = ask(url, construct, RDFXML)
    assert len(graph) == 4
    assert set(rdflib.Graph().parse(data=ask(url, construct, TURTLE))) == set(graph)


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("", "application/sparql-results+json"),
        ("text/html, */*;q=0.8", "application/sparql-results+json"),
        ("text/csv;q=0.5, application/sparql-results+xml;q=0.9", "application/sparql-results+xml"),
        ("*/*, Text/CSV", "text/csv"),
        ("text/*, text/csv;q=0", "text/tab-separated-values"),
        ("image/png, text/csv;q=x", None),
    ],
)
def test_negotiation(accept, chosen):
    assert negotiate(accept, SOLUTION_TYPES) == chosen


def test_wrong_requests(url, http):
    assert http.get(url, params={"query": LINKS}, headers={"Accept": "image/png"}).status_code == 406
    assert http.get(url).status_code == 400
    assert http.get(url, params={"query": [LINKS, LINKS]}).status_code == 400
    assert http.get(f"{url}?query=%FF").status_code == 400
    assert http.post(url, json={"query": LINKS}).status_code == 415
    assert http.post(url, data={"query": "#" * 2_000_000}).status_code == 413
    assert http.put(url).status_code == 405
    reply = http.get(url, params={"query": "ASK {\n?s ?p ?o ?x\n}"})
    assert (reply.status_code, reply.text) == (400, "query, line 2: syntax error at `?x`: ?s ?p ?o ?x\n")


def test_the_request_may_choose_the_graphs(url, http):
    parameters = {
        "query": "SELECT * { ?r a sudoc:Record }",
        "default-graph-uri": "https://w3id.org/sudocad/graph/submitted",
    }
    assert len(http.get(url, params=parameters).json()["results"]["bindings"]) == 5


def test_service_description(url, http):
    graph = rdflib.Graph().parse(data=http.get(url, headers={"Accept": "text/turtle"}).text)
    assert (
        None,
        rdflib.URIRef("http://www.w3.org/ns/sparql-service-description#endpoint"),
        rdflib.URIRef(url),
    ) in graph


def test_updates_and_service_are_refused(url, http, other_endpoint):
    load = f"LOAD <{other_endpoint.url}>"
    replies = [
        http.post(url, data={"update": "CLEAR ALL"}),
        http.get(url, params={"update": load, "query": LINKS}),
        http.post(url, content=load, headers={"Content-Type": "application/sparql-update"}),
        http.post(url, data={"query": f"# SELECT\n{load.lower()}"}),
        *(http.post(url, data={"query": q.replace("URL", other_endpoint.url)}) for q in SERVICE_SPELLINGS[::2]),
    ]
    assert [reply.status_code for reply in replies] == [403] * 3 + [400] * 6
    assert http.get(url, params={"query": f"ASK FROM <{other_endpoint.url}> {{ ?s ?p ?o }}"}).json()["boolean"] is False
    assert other_endpoint.requests == 0
    assert len(ask(url, LINKS, JSON)["results"]["bindings"]) == 4


def test_limits_stop_a_query_and_not_the_service(own_store, http):
    with serving(own_store, seconds=3, result_bytes=100_000) as (url, _), ThreadPoolExecutor() as pool:
        runaway = pool.submit(http.get, url, params={"query": RUNAWAY})
        assert ask(url, "ASK {}", JSON)["boolean"]
        reply = runaway.result()
        assert (reply.status_code, reply.text) == (503, "the query was stopped at the limit of 3 s\n")
        assert "limit of 0.1 MB" in http.get(url, params={"query": "SELECT * { ?a ?b ?c . ?d ?e ?f }"}).text
        assert http.post(url, data={"query": "ASK " + "{" * 100_000 + "}" * 100_000}).status_code == 400
        assert ask(url, "ASK {}", JSON)["boolean"]


def test_a_query_sees_the_latest_decision_and_leaves_nothing_behind(own_store):
    query = f"ASK {{ <{mention('new-4', 1)}> liage:linkedTo <{person('P1')}> }}"
    with serving(own_store) as (url, service):
        assert not ask(url, query, JSON)["boolean"]
        with service.reading() as store, store.revise() as revision:
            decide(revision, [Decision(record("new-4"), 1, "Valmorin, Jeanne", "link", person("P1"))], "tester")
        assert ask(url, query, JSON)["boolean"]
    assert len(list(own_store.glob("graph/*/"))) == 1


def typed(page, text):
    page.click(".tabPanel.active .yasqe .CodeMirror")
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def test_the_query_page(url):
    with browser_page(url) as page:
        page.select_option("#example", label="Which rules fire most?")
        assert "LP2" in page.inner_text(".tabPanel.active tbody tr:has-text('poorLinkage')")
        page.select_option("#example", label="Which documents does the catalogue link to a person, and in what role?")
        example = page.wait_for_selector(".tabPanel.active .CodeMirror-code:has-text('# VALUES ?authority')")
        assert "--bind" not in example.inner_text()
        typed(page, 'SELECT * { BIND ("<b>text</b>" AS ?x) OPTIONAL { ?m liage:year ?y } }')
        page.keyboard.press("Control+Enter")
        page.wait_for_selector("td:has-text('<b>text</b>')")
        assert "liage:year is not stored" in page.inner_text("#warnings:visible")
        typed(page, "SELECT * {\n?s ?p }")
        page.keyboard.press("Control+Enter")
        assert "line 2" in page.inner_text(".tabPanel.active .errorResult")


def test_the_query_page_completes_shares_and_describes(url):
    with browser_page(url) as page:
        typed(page, "SELECT ?who { ?mention ")
        page.keyboard.type("liage:linked", delay=20)
        page.click(".CodeMirror-hint:text-is('liage:linkedTo')")
        page.wait_for_selector(".yasqe textarea:focus", state="attached")
        page.keyboard.insert_text(" ?who } ORDER BY ?who")
        page.wait_for_selector(".yasqe .CodeMirror-code:has-text('ORDER BY')")  # the editor polls for what is typed
        page.click(".yasqe_share")
        link = page.input_value(".yasqe_sharePopup input")
        page.evaluate("localStorage.clear()")
        page.goto(url.replace("sparql", "ontology"))
        page.goto(link)
        query = page.inner_text(".yasqe .CodeMirror-code")
        assert "liage:linkedTo ?who" in query
        page.click("tbody a.iri")
        page.wait_for_selector("#node h2:text-is('Valmorin, Jeanne')")
        inward = page.locator("#inward td:first-child").all_inner_texts()
        assert {"Valmorin, Jeanne B1/mention/1", "Valmorin, Jeanne B2/mention/1"} <= set(inward)
        page.click("#outward a:text-is('sudoc:preferredName')")
        page.wait_for_selector("#outward td:has-text('under which a person is shown')")
        assert page.inner_text(".yasqe .CodeMirror-code") == query


def test_the_ontology_is_a_page_and_a_graph(url):
    url = url.replace("sparql", "ontology")
    graph = rdflib.Graph().parse(data=httpx.get(url, headers={"accept": "text/turtle"}).text)
    assert (rdflib.URIRef("https://w3id.org/sudocad/sudoc#Mention"), rdflib.RDF.type, rdflib.OWL.Class) in graph
    with browser_page(url) as page:
        page.fill("#search", "<https://w3id.org/sudocad/sudoc#title>")
        assert page.locator("article:visible h3 code").all_inner_texts() == ["sudoc:title"]
        page.fill("#search", "liage:profile")
        assert page.locator("article:visible .place").all_inner_texts() == ["working base"]
        page.click("article:visible p a")
        assert page.inner_text("article:target h3") == "liage:Comparison comparison"
