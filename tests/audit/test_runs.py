"""Whole runs: the commands, one name, resuming, worker processes and the report."""

import subprocess
import sys

import pytest
from lxml import html

from sudocad_rdf.audit import task
from sudocad_rdf.audit.labels import read_labels
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.errors import InputError
from sudocad_rdf.executor import Executor
from tests.audit.catalogues import MIXED, NAME, book, person, rows, write


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(task, "MENTIONS_PER_TASK", 1)


def files(library):
    return {path.name: path.read_bytes() for path in library.out.iterdir()}


def interrupt(library):
    def stop(stage, done, total):
        if done > 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        library.audit(progress=stop)


def test_an_interrupted_audit_resumes_with_the_same_results(library, small_tasks):
    whole, cut = library(MIXED), library(MIXED)
    whole.audit()
    interrupt(cut)
    assert cut.repairs() == []
    cut.audit()
    assert cut.summary.resumed == 5
    assert files(cut) == files(whole)


def test_an_audit_starts_again_when_the_records_or_the_options_changed(library, small_tasks):
    cut = library(MIXED)
    interrupt(cut)
    cut.audit(Settings.named(semantics="global"))
    assert cut.summary.resumed == 0
    interrupt(cut)
    cut.load(write(cut.folder / "new.xml", [MIXED[3].replace("1986", "1987")]))
    cut.audit()
    assert cut.summary.resumed == 0


def test_worker_processes_and_task_sizes_change_nothing(library, monkeypatch):
    mixed = library(MIXED)
    mixed.audit()
    alone = files(mixed)
    monkeypatch.setattr(task, "MENTIONS_PER_TASK", 1)
    with Executor(2) as executor:
        mixed.audit(executor=executor)
    assert files(mixed) == alone


def test_a_dask_cluster_changes_nothing(library):
    distributed = pytest.importorskip("distributed")
    mixed = library(MIXED)
    mixed.audit()
    alone = files(mixed)
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster,
        Executor(scheduler=cluster.scheduler_address) as executor,
    ):
        mixed.audit(executor=executor)
    assert files(mixed) == alone


def test_one_name_leaves_the_other_results_standing(library):
    mixed = library([*MIXED, book("other", "Tessandier, Pénélope", "", "Sonnets")])
    mixed.audit()
    graph = mixed.ask("GRAPH <https://w3id.org/sudocad/graph/audit> { ?s ?p ?x }")
    mixed.audit(name="Paul Tessandier")
    assert {row["name"] for row in rows(mixed.out / "audit.csv")} == {NAME}
    assert mixed.ask("GRAPH <https://w3id.org/sudocad/graph/audit> { ?s ?p ?x }") == graph
    for unknown in ("Nobody, Zed", "Tessandier, Prosper", ""):
        with pytest.raises(InputError, match="no loaded record has a name like"):
            mixed.audit(name=unknown)


def test_the_report_draws_both_groupings_and_keeps_text_as_text(library):
    mixed = library([*MIXED, book("odd", NAME, "geologist", "=1+1 <script>alert(1)</script> {shared}", 1990)])
    assert mixed.audit()["odd"]["title"].startswith("'=1+1")
    page = html.parse(str(mixed.out / "audit.html"))
    assert page.xpath("//script") == []
    (drawing,) = page.xpath("//svg")
    left, right = (drawing.xpath(f"text[@class='heading'][@x={x}]/text()") for x in (8, 598))
    assert [heading.split()[0] for heading in left] == ["beekeeper", "geologist", "No"]
    assert "A new authority" in right
    assert "Miels de montagne" in drawing.xpath("string(g[@class='moved'])")


def test_a_store_of_authorities_has_nothing_to_audit(library):
    with pytest.raises(InputError, match="nothing to audit"):
        library([person("p", NAME)]).audit()


@pytest.mark.parametrize(
    ("text", "message"),
    [("record,authority\na,p", "no column position"), ("record;position;authority\na;one;p", "line 2: the position")],
)
def test_faulty_labels_are_named(tmp_path, text, message):
    (tmp_path / "labels.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_labels(tmp_path / "labels.csv")


def test_labels_survive_a_spreadsheet_and_must_match_the_store(library, tmp_path):
    pair = library([book(key, NAME, "p", "Volcans basaltiques du Cantal") for key in ("001", "002")])
    (tmp_path / "labels.csv").write_text("record;position;authority\n1;1,0;07\n002;1;7\n")
    pair.audit(labels=read_labels(tmp_path / "labels.csv"))
    assert rows(pair.out / "criteria.csv")[1] == {
        "criterion": "title",
        "judged": "1",
        "right": "1",
        "accuracy": "1.000",
    }
    with pytest.raises(InputError, match="none of the labelled records"):
        pair.audit(labels={("3", 1): "p"})


def test_the_commands(library):
    mixed = library(MIXED)
    mixed.store.close()

    def sudocad(*words):
        command = [sys.executable, "-m", "sudocad_rdf", *map(str, words), "--store", str(mixed.store.folder)]
        return subprocess.run(command, capture_output=True, text=True, encoding="utf-8", check=False)

    assert "2 doubtful, 1 erroneous" in sudocad("audit", "--out", mixed.out).stdout
    first = sudocad("repair", "list").stdout.split()[0]
    failed = sudocad("repair", "apply", first, "r0")
    assert (failed.returncode, failed.stdout) == (1, "")
    assert "there is no repair r0" in failed.stderr
    assert sudocad("repair", "apply").returncode == 2
    assert sudocad("repair", "apply", first, "--who", "tester").stdout.startswith(f"Applied {first}: Redirect")
    assert "1 corrected record," in sudocad("repair", "export", "--out", mixed.folder / "corrected").stdout


def test_an_audit_without_labels_leaves_no_earlier_accuracy_table(library):
    catalogue = library(MIXED)
    catalogue.out.mkdir()
    (catalogue.out / "criteria.csv").write_text("criterion\n")
    catalogue.audit()
    assert not (catalogue.out / "criteria.csv").exists()


def test_a_label_is_only_for_the_record_of_its_catalogue(library, tmp_path):
    pair = library([book(key, NAME, "p", "Volcans basaltiques du Cantal") for key in "12"])
    path, header = tmp_path / "labels.csv", "record,position,authority,catalogue\n"
    path.write_text(f"{header}1,1,p,Local\n2,1,p,\n1,1,q,other\n")
    pair.audit(labels=read_labels(path))
    assert rows(pair.out / "criteria.csv")[1]["accuracy"] == "1.000"
    path.write_text(f"{header}1,1,q,other\n")
    with pytest.raises(InputError, match="none of the labelled records"):
        pair.audit(labels=read_labels(path))
