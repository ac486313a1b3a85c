import shutil
from collections import defaultdict

import pytest
import rdflib
from pyoxigraph import RdfFormat, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import PREFIXES, RDF
from sudocad_rdf.vocabulary.ontology_terms import stated
from sudocad_rdf.vocabulary.shapes import SHAPES, violations
from sudocad_rdf.vocabulary.sparql_text import short
from tests.graph.tools import ROOT, answers, mention, person, record, sudocad

FAULTY = """
<urn:1> a sudoc:Record ; sudoc:deleted "yes" .
<urn:2> a sudoc:Record ; sudoc:recordIdentifier 2 ; crm:P70_documents "book" .
<urn:3> a sudoc:Mention ; sudoc:position 0 ; sudoc:authority "P1" ; sudoc:familyName "A", "B" ;
    sudoc:givenName <urn:x> .
<urn:4> sudoc:preferredName "A" ; sudoc:earliestBirthYear 1950 ; sudoc:latestBirthYear 1940 ;
    sudoc:latestDeathYear 2000 .
<urn:5> sudoc:title "T" ; sudoc:publicationYear 20050 ; crm:P72_has_language <urn:french> ; sudoc:domain "33" .
<urn:6> sudoc:title "T"@fr ; sudoc:publicationYear "soon"^^xsd:integer ; sudoc:author "A" .
"""


def test_our_verdicts_are_those_of_pyshacl(linked, tmp_path):
    pyshacl = pytest.importorskip("pyshacl")
    query = "CONSTRUCT FROM <https://w3id.org/sudocad/graph/catalogue> WHERE { ?s ?p ?o }"
    text = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())
    text += sudocad("query", query, "--store", linked).out + FAULTY
    nodes = defaultdict(list)
    for quad in parse(text, RdfFormat.TURTLE):
        nodes[quad.subject.value].append((str(quad.predicate), str(quad.object)))
    ours = {(node, fault.split()[0]) for node, rows in nodes.items() for fault in violations(rows)}
    report = pyshacl.validate(rdflib.Graph().parse(data=text), shacl_graph=rdflib.Graph().parse(SHAPES))[1]
    results = report.subject_objects(rdflib.SH.focusNode)
    assert ours == {(str(node), short(str(report.value(result, rdflib.SH.resultPath)))) for result, node in results}
    assert len(ours) == 18
    assert all(node.startswith("urn:") for node, _ in ours)


def alignment(name):
    return list(parse(path=ONTOLOGY / "alignments" / f"{name}.ttl"))


@pytest.mark.parametrize("name", ["lrmoo", "bibframe", "relators"])
def test_an_alignment_starts_from_our_terms(name):
    assert len(alignment(name)) > 15
    assert [quad.subject for quad in alignment(name) if quad.subject.value not in stated(RDF.type)] == []


def test_the_terms_of_lrmoo_exist():
    path = ROOT.parent / "shared" / "data" / "vocab" / "lrmoo-1.1.1.rdf"
    if not path.is_file():
        pytest.skip("LRMoo is not in ../shared/data/vocab")
    real = set(map(str, rdflib.Graph().parse(path).subjects()))
    assert {quad.object.value for quad in alignment("lrmoo")} <= real


NAME, P1 = f"<{mention('new-1', 1)}>", f"<{person('P1')}>"
BOOK = f"<{record('B1')}/id>"
# By the node at fault, its statements. Each node is new, so that one run of pySHACL judges them all.
MISTAKES = {
    "nameless": f"a sudoc:Mention ; sudoc:position 9 ; sudoc:mentionedIn <{record('B1')}>",
    "in-a-book": f"a sudoc:Mention ; sudoc:position 9 ; sudoc:familyName 'A' ; sudoc:mentionedIn {BOOK}",
    "book-as-authority": f"a sudoc:Mention ; sudoc:position 9 ; sudoc:familyName 'A' ; sudoc:authority {BOOK} ;"
    f" sudoc:mentionedIn <{record('B1')}>",
    "dead-first": "sudoc:earliestBirthYear 1950 ; sudoc:latestBirthYear 1950 ; sudoc:earliestDeathYear 1900 ;"
    " sudoc:latestDeathYear 1900",
    "orcid": "sudoc:orcid '1825'",
    "two-links": f"liage:linkedTo {P1}, <{person('P2')}>",
    "linked-to-a-book": f"liage:linkedTo {BOOK}",
    "linked-to-a-text": "liage:linkedTo 'P1'",
    "rejected": f"liage:linkedTo {P1} ; liage:rejectedCandidate {P1}",
    "impossible": f"liage:linkedTo {P1} ; liage:impossibleLinkage {P1}",
    "two-classes": f"liage:weakLinkage {P1} ; liage:neutralLinkage {P1}",
    "chance": "liage:chance 7",
    "no-rule": f"a liage:Comparison ; liage:mention {NAME} ; liage:candidate {P1}",
    "no-version": "a liage:Run ; liage:policy '14G2' ; liage:ruleSet <urn:rules>",
    "verdict": "liage:verdict 'maybe'",
    "status": "liage:linkStatus 'fine'",
}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_shapes_find_each_mistake_and_nothing_in_our_own_files(reviewed, tmp_path):
    pyshacl = pytest.importorskip("pyshacl")
    store = shutil.copytree(reviewed, tmp_path / "store")
    sudocad("audit", "--store", store, "--out", tmp_path, "--jobs", "1")
    sudocad("export", "--store", store, "--out", tmp_path / "all.nt")
    sudocad("export", "--only", "shapes", "--out", tmp_path / "shapes.ttl")
    prologue = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())
    mistakes = prologue + "".join(f"<urn:{node}> {statements} .\n" for node, statements in MISTAKES.items())
    everything = rdflib.Graph().parse(tmp_path / "all.nt").parse(data=mistakes)
    for graph, expected in (everything, MISTAKES), (rdflib.Graph().parse(reviewed.with_name("out") / "links.ttl"), ()):
        report = pyshacl.validate(graph, shacl_graph=str(tmp_path / "shapes.ttl"))[1]
        results = report.objects(None, rdflib.SH.result)
        assert {str(report.value(each, rdflib.SH.focusNode)) for each in results} == {f"urn:{n}" for n in expected}


def test_the_merged_works_can_be_counted(own_store):
    said = sudocad("works", "--store", own_store, "--jobs", "1").out
    shared, every = (
        answers(own_store, f"SELECT ?w {{ ?w a {kind} }}") for kind in ("sudoc:SharedWork", "frbroo:F1_Work")
    )
    assert f"into {len(shared)} works" in said
    assert len(answers(own_store, "works")) == len(shared) < len(every) == len(set(every))
