import pytest
import rdflib

from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from tests.graph.test_query import rows
from tests.graph.tools import CATALOGUE, INCOMING, mention, person, record, sudocad

BOOKS = [
    ("E1", "Lichens des tourbières du Jura", 2010, "Valmorin", "P2"),  # another edition of B4
    ("E2", "Lichens des tourbières du Jura", 2015, "Valmorin", ""),
    ("E3", "Souvenirs de jeunesse", 2001, "Valmorin", "P1"),
    ("E4", "Souvenirs de jeunesse", 2016, "Valmorin", "P2"),
    ("E5", "Dynamos de laboratoire", 1901, "Valmorin", "P1"),  # before she was born
    ("E6", "Mouettes rieuses", 1999, "Sarrazac", ""),
    ("E7", "Mouettes rieuses", 2004, "Sarrazac", ""),
    ("E8", "Comptabilité notariale", 1931, "Sarrazac", ""),
    ("E9", "Souvenirs de jeunesse", 1960, "Valmorin", ""),
]
XML = "".join(
    f'<record><leader>     nam  22     3  450 </leader><controlfield tag="001">{identifier}</controlfield>'
    f'<datafield tag="101" ind1="0" ind2=" "><subfield code="a">fre</subfield></datafield>'
    f'<datafield tag="200" ind1="1" ind2=" "><subfield code="a">{title}</subfield></datafield>'
    f'<datafield tag="210" ind1=" " ind2=" "><subfield code="d">{year}</subfield></datafield>'
    f'<datafield tag="700" ind1=" " ind2="1"><subfield code="3">{link}</subfield>'
    f'<subfield code="a">{family}</subfield><subfield code="b">Jeanne</subfield></datafield></record>'
    for identifier, title, year, family, link in BOOKS
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("works")
    (folder / "books.xml").write_text(f"<collection>{XML}</collection>", encoding="utf-8")
    (folder / "article.xml").write_text(
        '<notices><notice id="a1"><id type="Persee">a1</id><titre>Crédit</titre>'
        '<auteur rang="1"><nom>Orliac, Jeanne</nom></auteur></notice></notices>',
        encoding="utf-8",
    )
    store = folder / "store"
    sudocad("load", *CATALOGUE, folder / "books.xml", folder / "article.xml", "--store", store)
    sudocad("link", INCOMING, "--store", store, "--out", folder)
    sudocad("audit", "--store", store, "--out", folder)
    with Store(store, write=True) as opened, opened.revise() as revision:
        links = {"new-4": "P2", "E3": "P1", "E4": "P2"}
        decisions = [Decision(record(name), 1, "Valmorin, Jeanne", "link", person(links[name])) for name in links]
        decide(revision, [*decisions, Decision(record("E9"), 1, "Valmorin, Jeanne", "no-authority")], "tester")
    assert "Grouped 24 records" in sudocad("works", "--store", store).out
    return store


@pytest.fixture(scope="module")
def merged(store):
    return dict(rows(store, "SELECT ?own ?shared { ?own sudoc:mergedInto ?shared }"))


def test_editions_share_a_work_and_namesakes_do_not(merged):
    def work(identifier):
        return merged[f"{record(identifier)}/work"]

    assert work("B4") == work("E1") == work("E2")
    assert merged[f"{record('E1')}/id"] != merged[f"{record('E2')}/id"]
    assert work("E3") != work("E4")


def test_a_name_is_whom_the_links_the_decisions_and_the_audit_leave(merged):
    names = {name: merged[mention(name, 1)] for name in ("E2", "E3", "E5", "E6", "E7", "E8", "new-1", "new-4")}
    assert [names[name] for name in ("E2", "E3", "new-1", "new-4")] == list(map(person, ("P2", "P1", "P1", "P2")))
    assert "/authority/" not in names["E5"] + merged[mention("E9", 1)]
    assert names["E6"] == names["E7"] != names["E8"]


def test_grouping_again_changes_nothing_and_breaks_no_check(store, merged):
    sudocad("works", "--store", store)
    assert dict(rows(store, "SELECT ?own ?shared { ?own sudoc:mergedInto ?shared }")) == merged
    said = sudocad("check", "--store", store).out
    assert "undeclared-term: ok" in said
    assert "misshapen-record: ok" in said


def test_a_conversion_of_the_store_has_its_works(store, merged, tmp_path):
    sudocad("convert", "--store", store, "--to", "rdf", "--out", tmp_path / "works.ttl")
    graph = rdflib.Graph().parse(tmp_path / "works.ttl")
    found = graph.subject_objects(rdflib.URIRef("https://w3id.org/sudocad/sudoc#mergedInto"))
    assert {str(own): str(shared) for own, shared in found} == merged
    assert (None, rdflib.OWL.sameAs, None) not in graph
    said = sudocad("convert", "--store", store, "--to", "frbr-ml", "--out", tmp_path / "works.xml").out
    assert "Converted 23 records" in said
    assert "Skipped 1." in said
    assert merged[f"{record('E1')}/work"].rpartition("/")[2] in (tmp_path / "works.xml").read_text(encoding="utf-8")


@pytest.mark.parametrize("from_store", [False, True])
def test_converted_rdf_loads_with_its_mentions(store, tmp_path, from_store):
    source = ("--store", store) if from_store else (CATALOGUE[1],)
    sudocad("convert", *source, "--to", "rdf", "--out", tmp_path / "works.ttl")
    assert "ignored" not in sudocad("load", CATALOGUE[0], tmp_path / "works.ttl", "--store", tmp_path / "store").err
    assert rows(tmp_path / "store", "bibliography", "--bind", "authority=P2")[0][3] == "Lichens des tourbières du Jura"


def test_files_or_a_store(store, tmp_path):
    for source in (), (INCOMING, "--store", store):
        assert "not both" in sudocad("convert", *source, "--to", "rdf", "--out", tmp_path / "x.ttl", status=2).err


def test_the_audit_that_it_reads_is_in_the_graph(store):
    query = (
        "SELECT ?value { <%s> liage:auditedUnder/liage:farnessInside ?value . ?value liage:onScaleOf liage:dateAudit }"
    )
    assert rows(store, query % mention("E5", 1)) == [["https://w3id.org/sudocad/liage#centuryApart"]]
