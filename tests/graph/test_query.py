import csv
import io
import json

import pytest
import rdflib

from sudocad_rdf.graph.query.examples import shipped
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from tests.graph.tools import INCOMING, mention, person, record, sudocad

LINKS = "SELECT ?mention ?authority { ?mention liage:linkedTo ?authority } ORDER BY ?mention"


def rows(store, query, *options):
    return list(csv.reader(io.StringIO(sudocad("query", query, "--store", store, "--format", "csv", *options).out)))[1:]


@pytest.mark.parametrize("format", ["json", "xml", "csv", "tsv"])
def test_select_is_read_by_another_library(linked, format):
    out = sudocad("query", LINKS, "--store", linked, "--format", format).out
    result = list(rdflib.query.Result.parse(io.BytesIO(out.encode()), format=format))
    assert len(result) == 4
    assert [str(term) for term in result[0]] == [mention("new-1", 1), person("P1")]


@pytest.mark.parametrize(("format", "parser"), [("turtle",) * 2, ("ntriples", "nt"), ("xml",) * 2, ("json", "json-ld")])
def test_describe_is_read_by_another_library(linked, format, parser):
    out = sudocad("query", f"DESCRIBE <{person('P4')}>", "--store", linked, "--format", format).out
    graph = rdflib.Graph().parse(data=out, format=parser)
    assert str(graph.value(rdflib.URIRef(person("P4")), rdflib.RDFS.label)) == "Kervadou, Théodore"


def test_defaults_suit_the_form(linked):
    assert sudocad("query", "ASK { ?r a sudoc:Record }", "--store", linked).out == "true\n"
    table = sudocad("query", 'SELECT * { BIND (liage:rank AS ?a) BIND ("x\\n\\u001By" AS ?b) }', "--store", linked)
    assert table.out.splitlines() == ["a           b", "----------  ----", "liage:rank  x  y"]
    assert "owl:sameAs" in sudocad("query", "same-as", "--store", linked).out
    assert json.loads(sudocad("query", "ASK { ?r a sudoc:x }", "--store", linked, "--format", "json").out) == {
        "head": {},
        "boolean": False,
    }
    assert (
        "cannot be written as turtle" in sudocad("query", LINKS, "--store", linked, "--format", "turtle", status=2).err
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_editors_save_it(linked, tmp_path, encoding):
    path = tmp_path / "q.rq"
    path.write_bytes('# é\r\nSELECT ?p { ?p a crm:E21_Person ; rdfs:label "Kervadou, Théodore" }\r\n'.encode(encoding))
    assert rows(linked, path) == [[person("P4")]]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * {\n?s ?p ?o FILTR(?s)\n}\nLIMIT 1", "line 2: syntax error at `FILTR(?s)`: ?s ?p ?o FILTR(?s)"),
        ("SELECT * {\n?s ?p ?o ,, \n?x ?y ?z\n}", "line 2: syntax error at `,,`"),
        ("\n\nSELECT * {\n?s foaf:name ?o\n}", "line 4: unknown prefix in `foaf:name`"),
        ("SELECT * {\n?s ?p ?o\n", "line 2: the query ends too early"),
        ("SELECT ?s { ?s ?p ?o } GROUP BY ?p", "neither grouped nor aggregated"),
        ("DELETE WHERE { ?s ?p ?o }", "DELETE is an update"),
        ("SELECT * { ?s ?p ?o FILTER (liage:nothing(?s)) }", "is not supported"),
        ("# nothing here", "there is no SELECT"),
        ("missing.rq", "no such file"),
    ],
)
def test_a_fault_is_one_line_with_its_place(linked, query, message):
    outcome = sudocad("query", query, "--store", linked, status=1)
    assert message in outcome.err
    assert (outcome.out, outcome.err.count("\n")) == ("", 1)


SERVICE_SPELLINGS = [
    "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
    "ASK { sErViCe SILENT <URL> { ?s ?p ?o } }",
    "SELECT * { SERVICE#\n<URL>{ ?s ?p ?o } }",
    "PREFIX : <URL> SELECT * { SERVICE:x { ?s ?p ?o } }",
    "PREFIX : <URL> SELECT * { OPTIONAL { ?a ?b 1SERVICESILENT:x { ?s ?p ?o } } }",
    "SELECT * { \\u0053ERVICE <URL> { ?s ?p ?o } }",
    "SELECT * { BIND (<URL> AS ?u) FILTER EXISTS { SERVICE ?u { ?s ?p ?o } } }",
    "SELECT * { FILTER(1<2)SERVICE#>\n<URL> { ?s ?p ?o } }",
    'SELECT * { BIND ("""a"#""" AS ?x) SERVICE <URL> { ?s ?p ?o } }',
]


@pytest.mark.parametrize("query", SERVICE_SPELLINGS)
def test_service_makes_no_request_unless_asked(linked, other_endpoint, query):
    sudocad("query", query.replace("URL", other_endpoint.url), "--store", linked, status=1)
    assert other_endpoint.requests == 0


def test_service_when_asked(linked, other_endpoint):
    query = SERVICE_SPELLINGS[0].replace("URL", other_endpoint.url)
    assert "--allow-service" in sudocad("query", query, "--store", linked, status=1).err
    assert rows(linked, query, "--allow-service")[0][-1] == "afar"
    assert other_endpoint.requests == 1


def test_the_word_service_is_harmless_elsewhere(linked):
    query = """PREFIX service: <urn:service:> # SERVICE <x> {}
        SELECT ?service ?Service { BIND ("SERVICE <a> {}" AS ?service) BIND (service:load AS ?Service) }"""
    assert rows(linked, query) == [["SERVICE <a> {}", "urn:service:load"]]


@pytest.mark.parametrize(
    ("general", "specific"),
    [
        ("liage:closeDenomination", "liage:sameDenomination"),
        ("crm:P14_carried_out_by", "sudoc:author"),
        ("liage:linkage", "liage:poorLinkage"),
        ("liage:criterionValue", "liage:dateStrongCorrespondence"),
        ("liage:fact", "liage:domainSimilarity"),
        ("sudoc:name", "sudoc:preferredName"),
        ("<http://www.cidoc-crm.org/cidoc-crm/P1_is_identified_by>", "sudoc:preferredName"),
        ("sudoc:identifier", "sudoc:recordIdentifier"),
    ],
)
def test_a_general_property_finds_the_specific_ones(linked, general, specific):
    wide, narrow = (rows(linked, f"SELECT ?s ?o {{ ?s {name} ?o }}") for name in (general, specific))
    assert narrow
    assert all(wide.count(row) == 1 for row in narrow)


def test_a_general_property_is_still_a_term(linked):
    assert len(rows(linked, "SELECT ?class { ?class rdfs:subPropertyOf liage:linkage }")) == 7
    out = sudocad("query", "CONSTRUCT { ?m liage:linkage ?c } { ?m liage:linkage ?c }", "--store", linked).out
    assert len(rdflib.Graph().parse(data=out)) == 11


def test_from_chooses_a_graph(linked):
    query = "SELECT ?r FROM <https://w3id.org/sudocad/graph/submitted> { ?r a sudoc:Record }"
    assert len(rows(linked, query)) == 5


# For each example: its options, and the start of its first row.
ANSWERS = {
    "ambiguous-names": ([], ["Valmorin, Jeanne", "1", "2"]),
    "bibliography": (["--bind", "authority=P2"], ["P2", "Valmorin, Jeanne", "2003", "Lichens des tourbières du Jura"]),
    "candidates": (["--bind", "record=new-2"], ["new-2", "1", "Valmorin, J.", "1", person("P2")]),
    "classes": ([], ["https://w3id.org/sudocad/liage#poorLinkage", "5"]),
    "names-without-authority": ([], ["Tessandier, Lucile", "1"]),
    "namesakes": ([], ["Valmorin, Jeanne", "2"]),
    "profile": (["--bind", "authority=P1"], ["P1", "Valmorin, Jeanne", "3", "1984", "2012", "330(3)", "fre(3)"]),
    "rules-fired": ([], ["LP2", "https://w3id.org/sudocad/liage#poorLinkage", "4"]),
    "unused-authorities": ([], ["P6", "Quillaud, Marius"]),
    "why-this-link": (["--bind", "record=new-3"], ["new-3", "Bréval, Agathe", person("P5"), "the policy", "LS1"]),
}


@pytest.mark.parametrize("name", sorted(shipped("examples").keys() - {"same-as", "works", "reasons"}))
def test_example(linked, name):
    options, expected = ANSWERS[name]
    assert rows(linked, name, *options)[0][: len(expected)] == expected
    assert name in sudocad("query", "--examples").out


def test_the_reasons_of_a_link_are_those_that_explain_gives_and_follow_a_decision(own_store):
    sudocad("link", INCOMING, "--store", own_store, "--out", own_store.with_name("out"), "--jobs", "1")
    explained = " ".join(sudocad("explain", "new-1", "--store", own_store).out.split("\n2. ")[0].split())
    opening, _, own = explained.partition(" P1 Valmorin, Jeanne (1948–): ")
    name = f"<{mention('new-1', 1)}>"
    reasons = [row[3] for row in rows(own_store, "reasons", "--bind", "record=new-1") if row[2] == person("P1")]
    assert len(reasons) > 3
    assert [each for each in reasons if " ".join(each.split()) not in own.split(" P2 ")[0]] == []
    assert " ".join(rows(own_store, f"SELECT * {{ {name} liage:linkSummary ?text }}")[0][0].split()) in opening
    with Store(own_store, write=True) as store, store.revise() as revision:
        decide(revision, [Decision(record("new-1"), 1, "Valmorin, Jeanne", "reject", person("P1"))], "tester")
    assert rows(own_store, f"SELECT * {{ {name} liage:reason ?text }}") == []


def test_a_person_s_link_is_not_put_down_to_a_rule(reviewed):
    assert [row[3] for row in rows(reviewed, "why-this-link", "--bind", "record=new-4")] == ["a person"]


def test_explain_says_that_a_person_rejected_the_policy_s_choice(reviewed):
    said = " ".join(sudocad("explain", "new-1", "--store", reviewed).out.split())
    assert "(P4" in said.partition("a person rejected ")[2].partition("which the policy had chosen")[0]


def test_only_a_selected_variable_can_be_bound(linked):
    assert "?who cannot be bound" in sudocad("query", "profile", "--bind", "who=1", "--store", linked, status=2).err


def test_same_as_holds_only_the_links_that_stand(reviewed):
    graph = rdflib.Graph().parse(data=sudocad("query", "same-as", "--store", reviewed).out)
    assert {(str(left), str(right)) for left, right in graph.subject_objects(rdflib.OWL.sameAs)} == {
        (mention("new-1", 1), person("P1")),
        (mention("new-2", 1), person("P2")),
        (mention("new-4", 1), person("P1")),
    }


@pytest.mark.parametrize(
    ("asked", "stored"),
    [
        ("?s a frbroo:F2_Expression", "?s a frbroo:F22_Self-Contained_Expression"),
        ("?s rdf:type crm:E31_Document, crm:E89_Propositional_Object", "?s a sudoc:Record"),
        ("?s a crm:E21_Person", "?s sudoc:preferredName ?name"),
        ("?s frbroo:R3i_realises ?o", "?o frbroo:R3_is_realised_in ?s"),
        ("?s crm:P14i_performed/frbroo:R17_created ?o", "[] sudoc:author ?s ; frbroo:R17_created ?o"),
    ],
)
def test_a_query_follows_subclasses_and_inverses(linked, asked, stored):
    wide, narrow = (sorted(rows(linked, f"SELECT ?s ?o {{ {pattern} }}")) for pattern in (asked, stored))
    assert narrow
    assert wide == narrow


def test_a_class_is_still_a_term(linked):
    found = rows(linked, "SELECT ?class { ?class rdfs:subClassOf frbroo:F2_Expression }")
    assert [row[0].rpartition("/")[2] for row in found] == ["F22_Self-Contained_Expression"]


@pytest.mark.parametrize(
    ("term", "warning"),
    [
        ("sudoc:titel", "sudoc:titel is not in the ontology; is it title?"),
        ("sudoc:linkedTo", "is it liage:linkedTo?"),
        ("crm:P14_carried_out", "is it P14_carried_out_by?"),
        ("liage:profile", "liage:profile is not stored: it is only in a record's working base"),
        ("liage:doubtfulLink", ""),
        ("<urn:another>", ""),
    ],
)
def test_a_term_that_can_match_nothing_gets_a_warning(linked, term, warning):
    said = sudocad("query", f"ASK {{ ?s {term} ?o }} # sudoc:remark", "--store", linked).err
    assert warning in said if warning else not said
