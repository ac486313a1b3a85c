import re
import runpy
from collections import Counter, defaultdict

import pytest
import rdflib
from pyoxigraph import NamedNode, parse

from sudocad_rdf.matching.evidence.functions import functions
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.resources import ontology_files
from sudocad_rdf.vocabulary import CRM, FRBROO, LIAGE, MODEL, OWL, PREFIXES, RDF, RDFS, SKOS, SUDOC, local_name
from sudocad_rdf.vocabulary.ontology_terms import ontology_statements, stated
from sudocad_rdf.vocabulary.reference import PLACES, place_of, sections
from sudocad_rdf.vocabulary.sparql_text import terms
from tests.graph.test_query import rows
from tests.graph.tools import CATALOGUE, INCOMING, ROOT, sudocad

OURS, STANDARDS = (SUDOC.iri, LIAGE.iri), (CRM.iri, FRBROO.iri)
DECLARED = [term for term in stated(RDF.type) if term.startswith(OURS + STANDARDS)]
REFERENCE = runpy.run_path(str(ROOT / "scripts" / "ontology_reference.py"))
IN_PYTHON = re.compile(r"""\b(CRM|FRBROO|SUDOC|LIAGE)(?:\.(?!iri\b)(\w+)|\["([\w-]+)"\])""")


def used_terms():
    for path in (ROOT / "queries").rglob("*.rq"):
        yield from ((path.name, iri) for iri, _ in terms(path.read_text(encoding="utf-8")))
    for path in [*(ROOT / "mappings").rglob("*.py"), *(ROOT / "sudocad_rdf").rglob("*.py")]:
        source = path.read_text(encoding="utf-8")
        imported = " ".join(re.findall(r"from sudocad_rdf\.(?:vocabulary|mapping) import (\([^)]*|.*)", source))
        for namespace, attribute, key in IN_PYTHON.findall(source):
            if namespace in imported:
                yield path.name, PREFIXES[namespace.lower()] + (attribute or key)
    for path in (ROOT / "ontology").rglob("*.ttl"):
        for quad in parse(path=path):
            yield from ((path.name, term.value) for term in quad.triple if isinstance(term, NamedNode))


def test_every_term_in_use_is_declared():
    used = {(file, iri) for file, iri in used_terms() if iri.startswith(OURS + STANDARDS)}
    assert len(used) > 400
    known = {*DECLARED, *(function.value for function in functions(Sigma()))}
    assert sorted((file, iri) for file, iri in used if iri not in known) == []


def test_no_term_is_declared_twice():
    declared = Counter(
        q.subject.value
        for path in ontology_files()
        for q in parse(path=path)
        if q.predicate == RDF.type and q.object != OWL.FunctionalProperty and q.subject.value.startswith(OURS)
    )
    assert [term for term, count in declared.items() if count > 1] == []


def test_terms_have_labels_and_a_definition():
    said = defaultdict(set)
    for quad in ontology_statements():
        said[quad.subject.value, quad.predicate].add(getattr(quad.object, "language", None))
    # A measure is declared in the model, with the sentence that every number there has.
    labelled = [term for term in DECLARED if term not in stated(LIAGE.measureOf)]
    assert [term for term in labelled if not said[term, RDFS.label] >= {"en", "fr"}] == []
    assert [term for term in labelled if term.startswith(OURS) and "en" not in said[term, SKOS.definition]] == []
    assert [entry.name for section in sections() for entry in section.entries if not entry.definition] == []
    numbers = [*shipped_model().points, *(MODEL.iri + name for name in shipped_model().thresholds)]
    assert [term for term in numbers if "en" not in said[term, RDFS.comment]] == []


def test_labels_suit_the_expression_editor_of_protege():
    """It quotes a label with ASCII apostrophes, and finds a term by its label."""
    named = defaultdict(list)
    for quad in ontology_statements():
        if quad.predicate == RDFS.label:
            named[quad.object.language, quad.object.value.casefold()].append(quad.subject.value)
    assert [label for _, label in named if re.search("['\"]", label)] == []
    assert [found for found in named.values() if len(found) > 1] == []


def test_crm_and_frbroo_terms_are_those_of_the_standards():
    folder = ROOT.parent / "shared" / "data" / "vocab"
    if not folder.is_dir():
        pytest.skip("the standards' RDFS files are not in ../shared/data/vocab")
    above, real = defaultdict(set), set()
    for name in ("cidoc-crm-6.2.1.rdfs", "frbroo-2.4.rdfs"):
        for subject, predicate, value in rdflib.Graph().parse(folder / name, format="xml"):
            real.add(str(subject))
            if str(predicate) in (RDFS.subClassOf.value, RDFS.subPropertyOf.value):
                above[str(subject)].add(str(value))
    assert [term for term in DECLARED if term.startswith(STANDARDS) and term not in real] == []

    def ancestors(term):
        return above[term].union(*map(ancestors, above[term]))

    for predicate in RDFS.subClassOf, RDFS.subPropertyOf:
        claims = [(term, parent.value) for term, parent in stated(predicate).items() if term.startswith(STANDARDS)]
        assert [(term, parent) for term, parent in claims if parent not in ancestors(term)] == []


def test_the_reference_says_where_each_term_is(tmp_path):
    assert [entry.name for section in sections() for entry in section.entries if entry.place not in PLACES] == []
    store = tmp_path / "store"
    sudocad("load", *CATALOGUE, "--store", store)
    sudocad("link", INCOMING, "--store", store, "--out", tmp_path)
    sudocad("audit", "--store", store, "--out", tmp_path)
    sudocad("works", "--store", store)
    query = "SELECT DISTINCT ?term ?graph { GRAPH ?graph { { [] ?term [] } UNION { [] a ?term } } }"
    found = defaultdict(set)
    for term, graph in rows(store, query):
        found[term].add(local_name(graph).replace("catalogue", "records").replace("submitted", "records"))
    ours = {term: places for term, places in found.items() if term.startswith(OURS + STANDARDS)}
    assert len(ours) > 100
    # The ontology describes terms with others, and the works are made of those of records.
    stored = {term: places for term, places in ours.items() if places - {"ontology", "works"}}
    assert not [f"{term} {places}" for term, places in stored.items() if place_of(term) not in places]
    assert rows(
        store,
        "SELECT * { ?one liage:inGroup/^liage:inGroup ?other ; liage:judgement/liage:judgedByRule/liage:order ?n }",
    )


def test_the_reference_page_is_current():
    for name, made in ("ontology.md", REFERENCE["reference"]()), ("ontology.svg", REFERENCE["diagram"]()):
        is_current = (ROOT / "docs" / name).read_text(encoding="utf-8") == made
        assert is_current, "run .venv/bin/python scripts/ontology_reference.py"


def test_the_diagram_is_true_of_the_examples(linked):
    for start, names, end in REFERENCE["ARROWS"]:
        ends = " ".join(f"?{box} a {REFERENCE['BOXES'][box][2]} ." for box in (start, end))
        arrows = " ".join(f"?{start} {name} ?{end} ." for name in names.split())
        assert sudocad("query", f"ASK {{ {ends} {arrows} }}", "--store", linked).out == "true\n", names
