import csv
import shutil
import subprocess
from pathlib import Path

import pytest
import rdflib
from rdflib import DCTERMS, OWL, RDF, RDFS, VOID, Literal, URIRef

from tests.graph.test_query import rows
from tests.graph.tools import CATALOGUE, EXAMPLES, INCOMING, ROOT, mention, person, sudocad

LIAGE = rdflib.Namespace("https://w3id.org/sudocad/liage#")
LICENCE, BASE = "https://creativecommons.org/publicdomain/zero/1.0/", "https://data.library.example/"
PUBLISHED = "--creator", "Town library", "--licence", LICENCE, "--publish-base", BASE
LS1 = "https://w3id.org/sudocad/rules/sudocad-2012#LS1"


def only(path, identifier):
    """The incoming file, with one record."""
    head, *records = INCOMING.read_text(encoding="utf-8").replace("</collection>", "").split("<record")
    path.write_text(
        head + "".join(f"<record{each}" for each in records if f">{identifier}<" in each) + "</collection>", "utf-8"
    )
    return path


def test_a_changed_rule_is_another_rule(own_store, tmp_path):
    own = shutil.copytree(EXAMPLES / "extend", tmp_path / "own") / "house-rules.ttl"

    def link(identifier):
        sudocad("link", only(tmp_path / "in.xml", identifier), "--store", own_store, "--out", tmp_path, "--rules", own)

    def cited(identifier):
        query = f"""SELECT ?rule ?class ?order ?before {{
            ?c liage:mention <{mention(identifier, 1)}> ; liage:rank 1 ; liage:rule ?rule .
            ?rule liage:then ?class ; liage:order ?order OPTIONAL {{ ?rule prov:wasRevisionOf ?before }} }}"""
        return rows(own_store, query)

    link("new-4")
    earlier = cited("new-3"), cited("new-4")
    assert [found[0][0] for found in earlier] == [LS1, "https://library.example/rules#H1"]
    own.write_text(own.read_text().replace("mediumLinkage", "poorLinkage") + f"<{LS1}> liage:then liage:weakLinkage .")
    link("new-1")
    assert (cited("new-3"), cited("new-4")) == earlier
    ((rule, linkage, _, before),) = cited("new-1")
    assert (rule != LS1, linkage, before) == (True, str(LIAGE.weakLinkage), LS1)


def test_a_users_query_is_named_in_the_linkset(own_store, tmp_path):
    def described(*options):
        sudocad("link", INCOMING, "--store", own_store, "--out", tmp_path, *options)
        graph = rdflib.Graph().parse(tmp_path / "links.ttl")
        plan = graph.value(next(graph.subjects(RDF.type, LIAGE.Run)), LIAGE.ruleSet)
        return plan, {query: str(graph.value(query, LIAGE.queryText)) for query in graph.objects(plan, LIAGE.runs)}

    text = (ROOT / "queries" / "criteria" / "language.rq").read_text(encoding="utf-8") + "# ours\n"
    (tmp_path / "language.rq").write_text(text, encoding="utf-8")
    (plan, queries), (own_plan, own) = described(), described("--criterion", tmp_path / "language.rq")
    assert plan != own_plan
    assert [own[query] for query in own.keys() - queries.keys()] == [text]


@pytest.fixture(scope="module")
def abes(tmp_path_factory):
    """The examples, as if they were the Sudoc's and IdRef's."""
    folder = tmp_path_factory.mktemp("abes")
    for path in (*CATALOGUE, INCOMING):
        text = path.read_text(encoding="utf-8").replace(">P1<", ">026927608<").replace(">new-1<", ">027182800<")
        text = text.replace("</controlfield>", '</controlfield><controlfield tag="003">ABES</controlfield>')
        (folder / path.name).write_text(text, encoding="utf-8")
    sudocad("load", *(folder / path.name for path in CATALOGUE), "--store", folder / "store")
    sudocad("link", folder / INCOMING.name, "--store", folder / "store", "--out", folder, *PUBLISHED)
    return folder


def ours_at_abes(graph):
    found = {
        node
        for node in graph.all_nodes()
        if isinstance(node, URIRef) and str(node).startswith(("http://www.sudoc.fr/", "http://www.idref.fr/"))
    }
    assert found
    return {node for node in found if node.removesuffix("/id").count("/") > 3}


def test_the_linkset_is_ready_to_publish(abes):
    graph = rdflib.Graph().parse(abes / "links.ttl")
    (linkset,) = graph.subjects(RDF.type, VOID.Linkset)
    assert [graph.value(linkset, term) for term in (DCTERMS.creator, DCTERMS.license)] == [
        Literal("Town library"),
        URIRef(LICENCE),
    ]
    assert graph.value(URIRef(f"{BASE}sudoc/027182800/mention/1"), LIAGE.linkedTo) == URIRef(
        "http://www.idref.fr/026927608/id"
    )
    assert not ours_at_abes(graph)
    used = {*graph.predicates(), *graph.objects(None, RDF.type)}
    assert [
        term
        for term in used
        if (term, RDF.type, None) not in graph and not str(term).startswith((str(RDF), str(RDFS), str(OWL)))
    ] == []
    assert rows(abes / "store", "SELECT ?class { <http://www.sudoc.fr/027182800/mention/1> a ?class }")


def test_a_published_working_base_can_be_replayed(abes, tmp_path):
    sudocad("export", "--store", abes / "store", "--record", "027182800", "--out", tmp_path / "base.ttl", *PUBLISHED)
    assert not ours_at_abes(rdflib.Graph().parse(tmp_path / "base.ttl"))
    assert (
        sudocad("replay", tmp_path / "base.ttl").out.splitlines()
        == (abes / "links.csv").read_text("utf-8").splitlines()[:3]
    )


def test_an_option_that_is_no_iri_is_refused(tmp_path):
    said = sudocad("export", "--only", "ontology", "--out", tmp_path / "x.ttl", "--licence", "CC BY", status=2).err
    assert "--licence takes an IRI" in said


def mappings(path):
    lines = [line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return {row["subject_id"].partition(":")[2]: row for row in csv.DictReader(lines, delimiter="\t")}


def test_sssom_has_the_links_and_the_rejections(reviewed, abes, tmp_path):
    sudocad("export", "--store", reviewed, "--out", tmp_path / "a.sssom.tsv")
    found = mappings(tmp_path / "a.sssom.tsv")
    assert {
        name: (row["object_id"], row["predicate_modifier"], row["author_label"]) for name, row in found.items()
    } == {
        "new-1/mention/1": ("authority:P1/id", "", ""),
        "new-1/mention/2": ("authority:P4/id", "Not", "tester"),
        "new-2/mention/1": ("authority:P2/id", "", ""),
        "new-4/mention/1": ("authority:P1/id", "", "tester"),
    }
    assert f'authority: "{person("P1").removesuffix("P1/id")}"' in (tmp_path / "a.sssom.tsv").read_text(
        encoding="utf-8"
    )
    sudocad("export", "--store", abes / "store", "--out", tmp_path / "b.sssom.tsv")
    row = mappings(tmp_path / "b.sssom.tsv")["027182800/mention/1"]
    assert (row["mapping_justification"], row["curation_rule"][:7]) == ("semapv:CompositeMatching", "rule:XS")
    assert 0.9 < float(row["confidence"]) <= 1


def test_the_sssom_package_accepts_it(reviewed, abes, tmp_path):
    python = ROOT / ".tools" / "sssom" / "bin" / "python"
    if not python.exists():
        pytest.skip("this needs the sssom package, which scripts/sssom.sh installs")
    files = [tmp_path / f"{name}.sssom.tsv" for name in ("reviewed", "published", "faulty")]
    sudocad("export", "--store", reviewed, "--out", files[0], "--creator", "https://ror.org/027xymc69")
    sudocad("export", "--store", abes / "store", "--out", files[1], *PUBLISHED)
    files[2].write_text(files[1].read_text("utf-8").replace("#  authority:", "#  another:"), "utf-8")
    done = subprocess.run([python, Path(__file__).with_name("sssom_check.py"), *files], capture_output=True, text=True)
    assert done.stdout.split() == ["4", str(len(mappings(files[1]))), "invalid"], done.stderr
