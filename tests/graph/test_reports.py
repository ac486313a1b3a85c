from html import escape

import pytest
import rdflib
from pyoxigraph import RdfFormat, parse
from rdflib import PROV, RDF, RDFS, VOID, URIRef

from sudocad_rdf.resources import version
from sudocad_rdf.storage import Store
from tests.graph.tools import CATALOGUE, INCOMING, LOCAL, ROOT, browser_page, mention, person, sudocad

LIAGE = rdflib.Namespace("https://w3id.org/sudocad/liage#")


def linkset(store):
    return rdflib.Graph().parse(store.with_name("out") / "links.ttl")


def test_the_linkset_says_what_it_is_and_where_it_comes_from(linked):
    graph = linkset(linked)
    (node,) = graph.subjects(RDF.type, VOID.Linkset)
    links = list(graph.subject_objects(graph.value(node, VOID.linkPredicate)))
    assert graph.value(node, VOID.triples).value == len(links) == 4
    assert str(graph.value(node, VOID.objectsTarget / VOID.uriSpace)) == f"{LOCAL}authority/"
    run = graph.value(node, PROV.wasGeneratedBy)
    assert "incoming.xml" in map(str, graph.objects(run, PROV.used / RDFS.label))
    assert str(graph.value(run, PROV.qualifiedAssociation / PROV.hadPlan / RDFS.label)) == "sudocad-2012"
    assert [str(graph.value(run, each)) for each in (LIAGE.policy, LIAGE.version)] == ["14G2", version()]
    for name, authority in links:
        (comparison,) = graph.subjects(LIAGE.mention, name)
        assert graph.value(comparison, LIAGE.candidate) == authority
        assert (name, graph.value(comparison, LIAGE.rule / LIAGE.then), authority) in graph
        assert graph.value(comparison, LIAGE.domainSimilarity).value > 0.5


@pytest.mark.parametrize("rules", sorted(path.stem for path in (ROOT / "ontology" / "rules").glob("*.ttl")))
def test_its_evidence_is_the_stores(tmp_path, rules):
    sudocad("load", *CATALOGUE, "--store", tmp_path / "store")
    sudocad("link", INCOMING, "--store", tmp_path / "store", "--out", tmp_path, "--rules", rules, "--policy", "bold")
    published = {
        (quad.subject, quad.predicate, quad.object.value)
        for quad in parse(path=tmp_path / "links.ttl", format=RdfFormat.TURTLE)
        if quad.subject.value.startswith(LOCAL) and quad.predicate.value.startswith(LIAGE)
    }
    with Store(tmp_path / "store") as store:
        assert len(published) > 20
        assert published - {(quad.subject, quad.predicate, quad.object.value) for quad in store.graph} == set()


def test_only_a_policys_or_a_persons_link_is_published(reviewed):
    graph = linkset(reviewed)
    assert set(graph.subjects(LIAGE.linkedTo)) == {URIRef(mention(name, 1)) for name in ("new-1", "new-2", "new-4")}
    assert list(graph.subject_objects(LIAGE.confirmedLink)) == [(URIRef(mention("new-4", 1)), URIRef(person("P1")))]
    assert not {URIRef(person("P4")), URIRef(person("P5"))} & graph.all_nodes()


def test_the_html_report(own_store, tmp_path):
    title = '</script><img src=x> "$rows" <!--'
    incoming = tmp_path / 'a <b>& "$c.xml'
    incoming.write_text(INCOMING.read_text().replace("Souvenirs", escape(title)))
    sudocad("link", incoming, "--store", own_store, "--out", tmp_path, "--rules", "sudocad-2012")
    assert rdflib.Literal(incoming.name) in rdflib.Graph().parse(tmp_path / "links.ttl").objects()
    with browser_page((tmp_path / "report.html").as_uri()) as page:
        assert page.inner_text("h1") == f"Links for {incoming.name}"
        assert page.inner_text("#count") == "1–6 of 6"
        assert title in page.inner_text("#rows")
        assert page.inner_text(".bar[data-value=strong] b") == "2"
        page.click(".bar[data-value=strong]")
        assert page.inner_text("#count") == "1–2 of 2"
        page.fill("#search", "BREVAL ports")
        assert page.inner_text("#count") == "1–1 of 1"
        page.click("#rows button")
        assert "The name is the same" in page.inner_text(".detail")
