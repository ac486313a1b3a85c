"""The commands as a user runs them, on the example."""

import csv
import hashlib
import shutil

import openpyxl
import pyoxigraph
import pytest
from lxml import etree

from sudocad_rdf.storage import Store
from tests.matching.records import EXAMPLES, book, by, person


@pytest.fixture(scope="module")
def demo(sudocad, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert (
        sudocad(
            "load", EXAMPLES / "authorities.xml", EXAMPLES / "catalogue.xml", "--store", folder / "store"
        ).returncode
        == 0
    )
    done = sudocad("link", EXAMPLES / "incoming.xml", "--store", folder / "store", "--out", folder / "out")
    assert "5 records (1 with no author)" in done.stdout
    return folder


def test_the_table_has_a_row_for_every_mention(demo):
    with (demo / "out" / "links.csv").open(encoding="utf-8", newline="") as file:
        rows = [(row["record"], row["position"], row["authority"], row["status"]) for row in csv.DictReader(file)]
    assert rows == [
        ("new-1", "1", "P1", "linked"),
        ("new-1", "2", "P4", "linked"),
        ("new-2", "1", "P2", "linked"),
        ("new-2", "2", "", "no-candidate"),
        ("new-3", "1", "P5", "linked"),
        ("new-4", "1", "", "undecided"),
    ]


def test_the_analysis_follows_its_schema(demo):
    report = etree.parse(demo / "out" / "report.xml")
    etree.XMLSchema(file=demo / "out" / "report.xsd").assertValid(report)
    best = report.find("record[@id='new-1']/mention/candidate")
    assert (best.get("authority"), best.get("class"), best.find("profile").get("first")) == ("P1", "strong", "1984")
    assert best.find("criterion[@name='denomination']").get("value") == "sameDenomination"
    assert len(report.findall("record")) == 5


@pytest.mark.parametrize(
    ("reports", "files"),
    [("csv", {"links.csv", "headings.csv"}), (["XML", "ttl"], {"report.xml", "report.xsd", "links.ttl"})],
)
def test_only_the_reports_that_are_asked_for_are_written(library, reports, files):
    library.link(book("new", by("Morel, Claude")), out=library.folder / "out", reports=reports)
    assert {path.name for path in (library.folder / "out").iterdir()} == files


@pytest.mark.parametrize(("reports", "cause"), [("csv,pdf", "unknown report 'pdf'"), ("", "at least one report")])
def test_a_wrong_list_of_reports_is_a_wrong_call(sudocad, tmp_path, reports, cause):
    done = sudocad("link", EXAMPLES / "incoming.xml", "--store", tmp_path, "--out", tmp_path, "--reports", reports)
    assert (done.returncode, cause in done.stderr) == (2, True)


def test_the_turtle_has_the_links(demo):
    quads = pyoxigraph.parse(path=demo / "out" / "links.ttl")
    assert sum(quad.predicate.value.endswith("#linkedTo") for quad in quads) == 4


def test_text_stays_text_in_the_spreadsheet_and_the_report(library):
    library.load(person("00123", '=SUM(A1), <b>"x"'))
    library.link(book("007", by('=SUM(A1), <b>"x"')), book("008", by("#N/A")), out=library.folder / "out")
    _, first, second = openpyxl.load_workbook(library.folder / "out" / "links.xlsx")["links"].iter_rows()
    assert [(cell.value, cell.data_type) for cell in first[:4]] == [
        ("007", "s"),
        (1, "n"),
        ('=SUM(A1), <b>"x"', "s"),
        ("00123", "s"),
    ]
    assert (second[2].value, second[2].data_type) == ("#N/A", "s")
    assert etree.parse(library.folder / "out" / "report.xml").find(".//candidate").get("name") == '=SUM(A1), <b>"x"'


def test_explain_names_the_rule_and_the_evidence(sudocad, demo):
    text = " ".join(sudocad("explain", "new-1", "--store", demo / "store").stdout.split())
    assert "1. Valmorin, Jeanne Linked to Valmorin, Jeanne" in text
    assert "(P1, " in text.partition(" rather than ")[0]
    assert "no rival comes near. [XS2]" in text
    assert "worked with “Kervadou, T.”" in text
    assert "names no person" in sudocad("explain", "new-5", "--store", demo / "store").stdout


def test_rules_names_the_rule_that_cannot_fire(sudocad):
    lines = sudocad("rules", "sudocad-2012").stdout.splitlines()
    assert ["LS1", "+++", "+++", "++", "+", "strong"] in [line.split() for line in lines]
    assert lines[-1].startswith("LU1 can never fire")


def test_evaluate_scores_the_example(sudocad, demo):
    done = sudocad("evaluate", demo / "out" / "links.csv", EXAMPLES / "labels.csv")
    assert ["balanced", "83.3%", "0.0%", "0.0%", "16.7%"] in [line.split() for line in done.stdout.splitlines()]


def contents(folder):
    with Store(folder) as store:
        return hashlib.sha256("\n".join(sorted(map(str, store.graph)) + list(store.db.iterdump())).encode()).digest()


@pytest.mark.parametrize(
    ("call", "code", "cause"),
    [
        ("load {tmp}/missing.xml --store {store}", 1, "missing.xml: no such file"),
        ("load {tmp}/good.xml {tmp}/empty.xml --store {store}", 1, "empty.xml"),
        ("load {tmp}/good.xml {tmp}/text.xml --store {store}", 1, "text.xml"),
        ("link {new} {tmp}/empty.xml --store {store} --out {tmp}/out", 1, "empty.xml"),
        ("link {new} --store {store} --out {tmp}/good.xml", 1, "cannot be written"),
        ("link {new} --store {store} --out {tmp}/out --rules nope", 2, "unknown rule set 'nope'"),
        ("link {new} --store {store} --out {tmp}/out --policy nope", 2, "unknown policy 'nope'"),
        ("link {new} --store {tmp}/nowhere --out {tmp}/out", 1, "no such store"),
        ("load {tmp}/good.xml --store {tmp}", 1, "not a SudocAD store"),
        ("load {tmp}/empty.xml --store {tmp}/nowhere", 1, "empty.xml"),
        ("explain nope --store {store}", 1, "no record nope"),
    ],
)
def test_a_fault_gets_one_line_and_changes_nothing(sudocad, demo, tmp_path, call, code, cause):
    store = shutil.copytree(demo / "store", tmp_path / "store")
    (tmp_path / "good.xml").write_text(f"<collection>{person('Z', 'Zède, Anne')}</collection>", encoding="utf-8")
    (tmp_path / "empty.xml").touch()
    (tmp_path / "text.xml").write_text("<collection><record><leader>")
    before = contents(store)
    done = sudocad(*(word.format(tmp=tmp_path, store=store, new=EXAMPLES / "incoming.xml") for word in call.split()))
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (code, "", 1)
    assert cause in done.stderr
    assert contents(store) == before
    assert not (tmp_path / "nowhere").exists()
    assert not list(tmp_path.glob("out/*"))
