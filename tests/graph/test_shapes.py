from collections import defaultdict

import pytest
import rdflib
from pyoxigraph import RdfFormat, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import PREFIXES, RDF
from sudocad_rdf.vocabulary.ontology_terms import stated
from sudocad_rdf.vocabulary.shapes import SHAPES, violations
from sudocad_rdf.vocabulary.sparql_text import short
from tests.graph.tools import ROOT, sudocad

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
