import shutil
from collections import defaultdict
from pathlib import Path

import pytest
import rdflib
from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, Triple, parse

from sudocad_rdf.errors import InputError
from sudocad_rdf.graph.export.closure import with_closure
from sudocad_rdf.graph.export.ontology import ontology
from sudocad_rdf.graph.export.write import write_graph
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import CRM, GRAPH, LIAGE, OWL, RDF, RDFS, SUDOC
from tests.graph.tools import CATALOGUE, INCOMING, ROOT, mention, owl_api, person, record, sudocad, triples

PARTS = {
    "all.owl": [],
    "all.ttl": [],
    "ontology.owl": ["--only", "ontology"],
    "links.ttl": ["--only", "links"],
    "record.owl": ["--record", "new-1"],
    "authority.ttl": ["--authority", "P2"],
    "closure.ttl": ["--record", "new-3", "--closure"],
}
CONTRADICTION = Quad(NamedNode(mention("new-1", 1)), LIAGE.impossibleLinkage, NamedNode(person("P1")))


@pytest.fixture(scope="module")
def exports(reviewed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    for name, options in PARTS.items():
        sudocad("export", "--store", reviewed, "--out", folder / name, *options)
    # Every shipped rule set and the audit add terms of their own to a store.
    for rules in sorted((ROOT / "ontology" / "rules").glob("*.ttl")):
        store = folder / rules.stem
        sudocad("load", *CATALOGUE, "--store", store)
        sudocad("link", INCOMING, "--store", store, "--out", folder / "out", "--rules", rules.stem)
        sudocad("audit", "--store", store, "--out", folder / "out")
        sudocad("export", "--store", store, "--out", folder / f"{rules.stem}.owl")
    sudocad("export", "--store", folder / "extended", "--record", "new-1", "--out", folder / "working-base.ttl")
    write_graph([*parse(path=folder / "all.ttl"), CONTRADICTION], folder / "contradiction.ttl")
    return folder


def files(folder):
    return sorted(path for path in folder.iterdir() if path.is_file())


def identifiers(path):
    return {triple.object.value for triple in triples(path) if triple.predicate == SUDOC.recordIdentifier}


def test_every_format_holds_the_same_graph(linked, tmp_path):
    graphs = []
    for suffix, parser in {"ttl": "turtle", "owl": "xml", "jsonld": "json-ld", "nt": "nt", "nq": "nquads"}.items():
        path = tmp_path / f"all.{suffix}"
        sudocad("export", "--store", linked, "--out", path)
        dataset = rdflib.Dataset()
        dataset.parse(path, format=parser)
        graphs.append({quad[:3] for quad in dataset.quads()})
    assert all(graph == graphs[0] for graph in graphs)
    with Store(linked) as store:
        assert {quad for quad in store.graph if quad.graph_name != GRAPH.ontology} < set(parse(path=path))


def test_a_records_working_base(exports):
    found = identifiers(exports / "record.owl")
    assert {"new-1", "P1", "P2", "P3", "P4", "B1", "S1", "S2"} <= found
    assert not found & {"new-2", "P5", "B8", "S6"}
    predicates = {triple.predicate for triple in triples(exports / "record.owl")}
    assert {LIAGE.strongLinkage, LIAGE.rule, LIAGE.weight, LIAGE.policy, LIAGE.verdict} <= predicates


def test_an_authoritys_working_base(exports):
    found = identifiers(exports / "authority.ttl")
    assert {"P2", "B4", "new-1", "new-2", "new-4"} <= found
    assert not found & {"new-3", "B1", "P1"}


def test_the_links_alone_are_those_that_stand(exports):
    graph = triples(exports / "links.ttl")
    assert {(t.subject.value, t.object.value) for t in graph if t.predicate == LIAGE.linkedTo} == {
        (mention("new-1", 1), person("P1")),
        (mention("new-2", 1), person("P2")),
        (mention("new-4", 1), person("P1")),
    }
    assert [t.subject.value for t in graph if t.predicate == LIAGE.confirmedLink] == [mention("new-4", 1)]
    assert not {triple.predicate for triple in graph} & {LIAGE.strongLinkage, LIAGE.doubtfulLink, SUDOC.title}


def test_everything_described_has_a_label(exports):
    for path in files(exports):
        graph = triples(path)
        labelled = {triple.subject for triple in graph if triple.predicate == RDFS.label}
        assert {triple.subject for triple in graph} - {quad.subject for quad in ontology()} - labelled == set(), (
            path.name
        )


def test_the_closure_adds_what_follows_and_no_identity(exports):
    graph, node = triples(exports / "closure.ttl"), NamedNode(mention("new-3", 1))
    assert Triple(node, RDF.type, CRM.E39_Actor) in graph
    assert Triple(node, LIAGE.linkage, NamedNode(person("P5"))) in graph
    assert OWL.sameAs not in {triple.predicate for triple in graph}


def test_the_closure_names_a_contradiction(exports):
    quads = [*parse(path=exports / "ontology.owl", format=RdfFormat.RDF_XML), CONTRADICTION]
    quads.append(Quad(CONTRADICTION.subject, LIAGE.strongLinkage, CONTRADICTION.object))
    with pytest.raises(InputError, match=r"inconsistent.*impossibleLinkage"):
        list(with_closure(quads, print))


def test_the_closure_takes_zero_and_names_a_second_year():
    book = NamedNode("urn:book")
    axioms = [quad for quad in ontology() if quad.subject == SUDOC.publicationYear]
    quads = [*axioms, Quad(book, LIAGE.score, Literal(0.0)), Quad(book, SUDOC.publicationYear, Literal(2008))]
    assert len(list(with_closure(quads, print))) > len(quads)
    with pytest.raises(InputError, match="several values of sudoc:publicationYear: 1700, 2008"):
        list(with_closure([*quads, Quad(book, SUDOC.publicationYear, Literal(1700))], print))


def test_the_owl_api_and_hermit_agree(exports):
    # A check that passes anything would pass this file too.
    stray = Quad(SUDOC.Mention, NamedNode("urn:undeclared"), SUDOC.Record), Quad(SUDOC.Mention, RDF.type, SUDOC.Record)
    write_graph([*parse(path=exports / "links.ttl"), *stray], exports / "out" / "faulty.ttl")
    # Each is a slip that the ontology's axioms are there to catch.
    name, book = NamedNode(mention("new-1", 1)), NamedNode(f"{record('new-1')}/id")
    mistakes = {
        "two-links": [(name, LIAGE.linkedTo, NamedNode(person("P2")))],
        "subject-as-author": [(name, SUDOC.authority, NamedNode(person("S1")))],
        "two-years": [(book, SUDOC.publicationYear, Literal(1700))],
        "printer-as-maker": [(NamedNode(f"{record('new-1')}/creation"), SUDOC.printer, name)],
    }
    wrong = [exports / "out" / f"{mistake}.ttl" for mistake in mistakes]
    for path, statements in zip(wrong, mistakes.values(), strict=True):
        write_graph(
            [*parse(path=exports / "record.owl", format=RdfFormat.RDF_XML), *(Quad(*each) for each in statements)], path
        )
    shutil.copy(exports / "out" / "links.ttl", linkset := exports / "out" / "linkset.ttl")
    sudocad("export", "--only", "alignments", "--out", alignments := exports / "out" / "alignments.owl")
    said = owl_api("OwlCheck", *files(exports), alignments, exports / "out" / "faulty.ttl", linkset, *wrong)
    found = defaultdict(list)
    for path, key, value in (line.split("\t") for line in said.splitlines()):
        found[Path(path).name, key].append(value)
    assert [found[path.name, "consistent"] for path in wrong] == [["false"]] * len(wrong)
    for path in (*files(exports), linkset, alignments):
        assert found[path.name, "fault"] == [], path.name
        assert found[path.name, "consistent"] == ["false" if path.stem == "contradiction" else "true"], path.name
    assert int(found["all.owl", "individuals"][0]) > 100
    assert {"punned", "Use"} <= {fault.split()[0] for fault in found["faulty.ttl", "fault"]}


def test_rdf_xml_is_refused_and_not_broken(tmp_path):
    quad = Quad(NamedNode("urn:s"), NamedNode("https://example.org/role/070"), Literal("x"))
    with pytest.raises(InputError, match="role/070> does not end in a name"):
        write_graph([quad], tmp_path / "roles.owl")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--out", "x.txt"], 2, "must be one of .ttl"),
        (["--out", "x.ttl", "--only", "people"], 2, "ontology or links"),
        (["--out", "x.ttl", "--only", "links", "--record", "new-1"], 2, "give one of"),
        (["--out", "x.ttl", "--record", "P1"], 1, "no bibliographic record P1"),
    ],
)
def test_wrong_calls(linked, tmp_path, monkeypatch, options, status, message):
    monkeypatch.chdir(tmp_path)
    assert message in sudocad("export", "--store", linked, *options, status=status).err
    assert not list(tmp_path.iterdir())
