import gzip

import pytest

from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import GRAPH
from tests.graph.tools import CATALOGUE, INCOMING, person, sudocad

PREFIXES = """@prefix : <https://library.example/> .
@prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
@prefix frbroo: <http://iflastandards.info/ns/fr/frbr/frbroo/> .
@prefix sudoc: <https://w3id.org/sudocad/sudoc#> .
"""
BY_HAND = f"""{PREFIXES}
:r1 a sudoc:Record ; crm:P70_documents :book .
:book sudoc:title "Crédit et récoltes"@fr ; sudoc:publicationYear "2005" .
:text frbroo:R4_carriers_provided_by :book ; crm:P72_has_language <http://id.loc.gov/vocabulary/iso639-2/fre> .
[] frbroo:R3_is_realised_in :text ; sudoc:domain "330" .
[] frbroo:R17_created :text ;
    sudoc:author [ sudoc:mentionedIn :r1 ; sudoc:familyName "Valmorin" ; sudoc:givenName "Jeanne" ] .
"""


def catalogue(folder):
    with Store(folder) as store:
        return {quad for quad in store.graph if quad.graph_name in (GRAPH.catalogue, GRAPH.profiles)}


def link(store, file, out):
    outcome = sudocad("link", file, "--store", store, "--out", out, "--rules", "sudocad-2012")
    return (out / "links.csv").read_text(), outcome.err


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    store = tmp_path_factory.mktemp("loaded") / "store"
    sudocad("load", *CATALOGUE, "--store", store)
    return store


@pytest.mark.parametrize("suffix", ["ttl", "owl", "jsonld", "nt", "nq"])
def test_an_export_loads_as_the_same_catalogue(loaded, tmp_path, suffix):
    sudocad("export", "--store", loaded, "--out", tmp_path / f"all.{suffix}")
    (tmp_path / "dump").write_bytes(gzip.compress((tmp_path / f"all.{suffix}").read_bytes()))
    assert not sudocad("load", tmp_path / "dump", "--store", tmp_path / "store").err
    assert catalogue(tmp_path / "store") == catalogue(loaded)


def test_records_in_rdf_are_linked_as_in_marc(linked, own_store, tmp_path):
    sudocad("load", INCOMING, "--store", tmp_path / "incoming")
    sudocad("export", "--store", tmp_path / "incoming", "--out", tmp_path / "incoming.ttl")
    assert link(own_store, tmp_path / "incoming.ttl", tmp_path) == ((linked.parent / "out/links.csv").read_text(), "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_record_written_by_hand(own_store, tmp_path, encoding):
    (tmp_path / "r.ttl").write_text(BY_HAND, encoding)
    table, warnings = link(own_store, tmp_path / "r.ttl", tmp_path)
    assert (table.splitlines()[1][:28], warnings) == ('r1,1,"Valmorin, Jeanne",P1,P', "")
    assert (
        sudocad("query", "ASK { ?s ?p ?o FILTER (isBlank(?s) || isBlank(?o)) }", "--store", own_store).out == "false\n"
    )


def test_a_person_has_one_record(own_store, tmp_path):
    text = f"{PREFIXES} :a a sudoc:Record ; crm:P70_documents <{person('P6')}> . <{person('P6')}> sudoc:preferredName"
    (tmp_path / "a.ttl").write_text(text + " [ sudoc:familyName 'Tessandier' ; sudoc:givenName 'Lucile', [] ] .")
    assert "1 replaced" in sudocad("load", tmp_path / "a.ttl", "--store", own_store).out
    link(own_store, INCOMING, tmp_path)
    assert "a Tessandier, Lucile: " in sudocad("explain", "new-2", "--store", own_store).out


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (BY_HAND + ":r2 a ; .", 1, "not valid Turtle: Parser error at line 12"),
        (PREFIXES + ":x a crm:E21_Person .", 1, "it has no sudoc:Record"),
        (BY_HAND + ":x sudoc:title 'Alone' .", 0, "no sudoc:Record leads to <https://library.example/x>"),
        (BY_HAND + ":r2 a sudoc:Record .", 0, "crm:P70_documents"),
        (BY_HAND + ":a a sudoc:Record ; crm:P70_documents :p . :p a crm:E21_Person .", 0, "no sudoc:preferredName"),
        (BY_HAND + ":book sudoc:publicationYear 2006 .", 0, "/book>, sudoc:publicationYear has 2 values"),
        (BY_HAND + ":text crm:P72_has_language 'fr' .", 0, 'crm:P72_has_language must be an IRI, not "fr"'),
        (BY_HAND + ":book sudoc:subtitel 'x' .", 0, "sudoc:subtitel is not in the ontology; is it subtitle?"),
        (BY_HAND.replace('"2005"', '"soon"'), 1, "not a whole number"),
    ],
)
def test_faults_are_named(tmp_path, text, status, message):
    (tmp_path / "r.ttl").write_text(text)
    assert message in sudocad("load", tmp_path / "r.ttl", "--store", tmp_path / "store", status=status).err
