import csv
import math
import re
import runpy
import shutil

import pyoxigraph
import pytest
from pyoxigraph import Literal, NamedNode, Quad, parse

from sudocad_rdf.graph.export.write import write_graph
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.review.decide import decide
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import LIAGE, MODEL, PREFIXES, RDFS, SUDOC
from sudocad_rdf.vocabulary.standard_sparql import standard
from tests.graph.tools import (
    CATALOGUE,
    EXAMPLES,
    INCOMING,
    ROOT,
    answers,
    mention,
    owl_api,
    person,
    record,
    sudocad,
    triples,
)

XPATH = {
    NamedNode(f"http://www.w3.org/2005/xpath-functions/math#{name}"): lambda x, f=f: Literal(f(float(x.value)))
    for name, f in (("exp", math.exp), ("log", math.log))
}
RULES = "https://w3id.org/sudocad/rules/"


def linked_rows(out, identifier):
    header, *lines = (out / "links.csv").read_text(encoding="utf-8").splitlines()
    return [header, *(line for line in lines if line.startswith(f"{identifier},"))]


def exported(store, identifier, path, *options):
    assert not sudocad("export", "--store", store, "--record", identifier, "--out", path, *options).err
    return path


def replayed(path):
    outcome = sudocad("replay", path)
    assert not outcome.err
    return outcome.out.splitlines()


def first_row(path):
    return next(csv.DictReader(replayed(path)))


def edited(path, subject, predicate, *values):
    kept = [quad for quad in parse(path=path) if (quad.subject.value, quad.predicate) != (subject, predicate)]
    assert len(kept) < len(list(parse(path=path)))
    changed = path.with_name("edited.ttl")
    write_graph([*kept, *(Quad(NamedNode(subject), predicate, value) for value in values)], changed)
    return changed


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The examples under the default rules, with the working base of new-1."""
    folder = tmp_path_factory.mktemp("replay")
    sudocad("load", *CATALOGUE, "--store", folder / "store")
    sudocad("link", INCOMING, "--store", folder / "store", "--out", folder)
    exported(folder / "store", "new-1", folder / "new-1.ttl")
    return folder


@pytest.mark.parametrize("name", ["new-1.nq", "new-2.owl", "new-3.jsonld", "new-4.ttl"])
def test_a_replay_gives_the_rows_of_the_table(folder, tmp_path, name):
    identifier = name.partition(".")[0]
    assert replayed(exported(folder / "store", identifier, tmp_path / name)) == linked_rows(folder, identifier)


def test_each_shipped_query_gives_back_its_values_in_plain_oxigraph(folder):
    graph, speaking = pyoxigraph.Store(), 0
    graph.load(path=folder / "new-1.ttl")
    stated = "SELECT * { ?query liage:queryOf ?criterion ; liage:queryText ?text . ?criterion liage:query ?file }"
    for row in graph.query(stated, prefixes=PREFIXES):
        assert row["text"].value == standard((QUERIES / "criteria" / row["file"].value).read_text(encoding="utf-8"))
        assert "LATERAL {" not in row["text"].value
        values = {quad.subject for quad in graph.quads_for_pattern(None, LIAGE.valueOf, row["criterion"])}
        found = {each for each in graph.query(row["text"].value, custom_functions=XPATH) if each.predicate in values}
        stored = {quad.triple for value in values for quad in graph.quads_for_pattern(None, value, None)}
        assert found <= stored, row["file"]
        assert {(each.subject, each.object) for each in found} == {(each.subject, each.object) for each in stored}
        speaking += bool(found)
    assert speaking >= 12


@pytest.mark.parametrize(
    "path",
    sorted((QUERIES / "criteria").rglob("*.rq")),
    ids=lambda path: path.stem,
)
def test_a_query_reads_each_threshold_that_it_uses(path):
    """Else it runs in the linker, and finds nothing in an export."""
    query = re.sub(r"(?m)(^|\s)#.*", "", path.read_text(encoding="utf-8"))
    used = set(re.findall(r"\$(\w+)", query)) & shipped_model().thresholds.keys()
    assert used == set(re.findall(r"model:(\w+) liage:value \$\1 \.", query))
    assert not re.search(r"liage:\w+\(", query)


@pytest.mark.parametrize(
    ("subject", "predicate", "value"),
    [
        (f"{RULES}extended#XS2", LIAGE.then, LIAGE.poorLinkage),
        (MODEL.decisiveLead.value, LIAGE.value, Literal(1)),  # no chance is ever certain
    ],
)
def test_a_change_in_the_file_changes_the_verdict(folder, subject, predicate, value):
    assert first_row(folder / "new-1.ttl")["strong"] == "P1"
    assert first_row(edited(folder / "new-1.ttl", subject, predicate, value))["strong"] == ""


def test_another_year_gives_another_rule(linked, tmp_path):
    base = exported(linked, "new-1", tmp_path / "base.ttl")
    assert first_row(base)["strong"] == "P1"
    assert first_row(edited(base, f"{record('new-1')}/id", SUDOC.publicationYear, Literal(1950)))["strong"] == ""


def test_what_was_derived_is_not_read(folder):
    changed = edited(folder / "new-1.ttl", mention("new-1", 1), LIAGE.strongLinkage, NamedNode(person("P2")))
    assert replayed(changed) == linked_rows(folder, "new-1")


def test_a_query_can_be_changed_in_the_file(folder):
    graph = triples(folder / "new-1.ttl")
    query = next(
        each.subject for each in graph if (each.predicate, each.object) == (RDFS.label, Literal("denomination.rq"))
    )
    text = "CONSTRUCT { ?m liage:dissimilarDenomination ?c } { ?pair liage:mention ?m ; liage:candidate ?c }"
    assert first_row(edited(folder / "new-1.ttl", query.value, LIAGE.queryText, Literal(text)))["rule"] == "XI1"


@pytest.mark.parametrize(
    ("subject", "predicate", "values", "message"),
    [
        (f"{RULES}extended#XS1", LIAGE.when, [LIAGE.decisiveLeed], "liage:decisiveLeed is not in the ontology"),
        (f"{RULES}extended#XS1", LIAGE.order, [], "needs exactly one liage:order"),
        (MODEL.lifeSpan.value, LIAGE.value, [Literal("long")], "model:lifeSpan needs a number"),
        (f"{record('new-1')}/id", SUDOC.publicationYear, [Literal("soon")], "sudoc:publicationYear must be"),
        (f"{record('new-1')}/id", SUDOC.publicationYear, [Literal(1700), Literal(2008)], "publicationYear has 2"),
        (f"{record('new-1')}/working-base", LIAGE.replays, [], "not a working base"),
    ],
)
def test_a_faulty_file_is_refused(folder, subject, predicate, values, message):
    said = sudocad("replay", edited(folder / "new-1.ttl", subject, predicate, *values), status=1).err
    assert "edited.ttl" in said
    assert message in said


def test_a_users_rules_and_decisions_are_in_the_file(folder, tmp_path):
    store, own = (
        shutil.copytree(folder / "store", tmp_path / "store"),
        shutil.copytree(EXAMPLES / "extend", tmp_path / "own"),
    )
    (own / "sigma.csv").write_text("first,second,similarity\n330,580,1\n330,570,1\n")
    decisions = [
        Decision(record("new-1"), 2, "Kervadou, T.", "reject", person("P4")),
        Decision(record("B1"), 1, "Valmorin, Jeanne", "link", person("P2")),
    ]
    with Store(store, write=True) as opened, opened.revise() as revision:
        decide(revision, decisions, "tester")
    sudocad(
        "link",
        INCOMING,
        "--store",
        store,
        "--out",
        tmp_path,
        "--rules",
        own / "house-rules.ttl",
        "--sigma",
        own / "sigma.csv",
    )
    shutil.rmtree(own)
    for identifier in "new-1", "new-4":
        assert replayed(exported(store, identifier, tmp_path / "base.ttl")) == linked_rows(tmp_path, identifier)
    assert first_row(tmp_path / "base.ttl")["rule"] == "H1"


def test_a_record_that_was_loaded_too(folder, tmp_path):
    store = shutil.copytree(folder / "store", tmp_path / "store")
    text = re.sub(r'<subfield code="3">P\d</subfield>', "", CATALOGUE[1].read_text(encoding="utf-8"))
    (tmp_path / "again.xml").write_text(text, encoding="utf-8")
    assert replayed(exported(store, "B1", tmp_path / "base.ttl"))[1].startswith('B1,1,"Valmorin, Jeanne",P1,')
    sudocad("link", tmp_path / "again.xml", "--store", store, "--out", tmp_path)
    assert replayed(exported(store, "B1", tmp_path / "base.ttl")) == linked_rows(tmp_path, "B1")


def test_a_verdict_that_no_longer_holds_is_not_passed_off(folder, tmp_path):
    store = shutil.copytree(folder / "store", tmp_path / "store")
    (tmp_path / "a.xml").write_text(CATALOGUE[0].read_text(encoding="utf-8").replace("1948", "2001"), encoding="utf-8")
    sudocad("load", tmp_path / "a.xml", "--store", store)
    assert (
        "has changed since new-1"
        in sudocad("export", "--store", store, "--record", "new-1", "--out", tmp_path / "b.ttl").err
    )


BODIES = runpy.run_path(str(ROOT / "tests" / "reference" / "cases" / "bodies.py"))


def table(text):
    return list(csv.DictReader(text.splitlines()))


def test_headings_are_replayed_under_their_own_rules_and_numbers(tmp_path):
    for name in "CATALOGUE", "INCOMING":
        (tmp_path / f"{name}.xml").write_text(f"<collection>{''.join(BODIES[name])}</collection>", encoding="utf-8")
    # What a model has fitted holds for authors alone, so it must not reach the headings.
    (tmp_path / "model.ttl").write_text(f"{MODEL.absentShare} {LIAGE.value} 0.9 . {LIAGE.anyName} {LIAGE.points} -9 .")
    store = "--store", tmp_path / "store", "--jobs", "1"
    sudocad("load", tmp_path / "CATALOGUE.xml", *store)
    sudocad("link", tmp_path / "INCOMING.xml", *store, "--out", tmp_path, "--model", tmp_path / "model.ttl")
    rows = table((tmp_path / "headings.csv").read_text(encoding="utf-8"))
    for kind in "body", "person":
        identifier = next(row["record"] for row in rows if row["authority"] and row["kind"] == kind)
        base = exported(tmp_path / "store", identifier, tmp_path / "base.ttl")
        assert "liage:partModel <" in base.read_text(encoding="utf-8")
        assert table(sudocad("replay", base, "--table", "headings").out) == [
            r for r in rows if r["record"] == identifier
        ]


def test_the_audit_is_replayed_and_has_its_provenance(folder, tmp_path):
    store = shutil.copytree(folder / "store", tmp_path / "store")
    assert "holds no audit" in sudocad("replay", folder / "new-1.ttl", "--table", "audit", status=1).err
    sudocad("audit", "--store", store, "--out", tmp_path, "--jobs", "1", "--semantics", "global")
    about = "?run a liage:Run ; prov:endedAtTime ?at ; liage:version [] ; liage:model/liage:hasNumber []"
    query = (
        f"SELECT DISTINCT ?run ?how {{ {about} OPTIONAL {{ [] liage:auditedIn ?run . ?run liage:semantics ?how }} }}"
    )
    assert sorted(how for _, how in answers(store, query)) == ["", "global"]
    assert "endedAtTime" not in (folder / "links.ttl").read_text(encoding="utf-8")

    rows = [row for row in table((tmp_path / "audit.csv").read_text(encoding="utf-8")) if row["record"] == "B1"]
    base = exported(store, "B1", tmp_path / "base.ttl")
    again = table(sudocad("replay", base, "--table", "audit").out)
    assert [row | {"field": "", "kind": "person"} for row in rows] == [row for row in again if not row["field"]]
    moved = edited(base, mention("B1", 1), SUDOC.authority, NamedNode(person("P3")))
    assert table(sudocad("replay", moved, "--table", "audit").out)[0]["status"] == "erroneous" != rows[0]["status"]


def test_files_as_the_owl_api_saves_them(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES / "extend", tmp_path / "own"))
    sudocad("export", "--only", "ontology", "--out", "ontology.ttl")
    saved = {
        "alone.owl": "house-rules.ttl",
        "merged.ttl": "ontology.ttl+house-rules.ttl",
        "rules.owx": "house-rules.ttl",
    }
    saved |= {"base.owl": folder / "new-1.ttl", "base.ttl": folder / "new-1.ttl"}
    owl_api("OwlSave", *(f"{out}={source}" for out, source in saved.items()))
    assert replayed("base.owl") == replayed("base.ttl") == linked_rows(folder, "new-1")
    printed = [sorted(sudocad("rules", name).out.split()) for name in ("house-rules.ttl", "alone.owl", "merged.ttl")]
    assert printed[0] == printed[1] == printed[2]
    assert "syntax that is not RDF" in sudocad("rules", "rules.owx", status=1).err


def test_the_script_of_the_manual(folder, monkeypatch, capsys):
    script = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "export.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    monkeypatch.chdir(folder)
    sudocad("export", "--only", "criteria", "--out", "criteria")
    exec(script, {})
    assert f"<{mention('new-1', 1)}> {LIAGE.decisiveLead} <{person('P1')}>" in capsys.readouterr().out
