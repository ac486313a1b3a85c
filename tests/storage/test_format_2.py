"""A store that version 0.2 made opens whole, and so does its backup. `formats/make_2.py` made it."""

import json
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.repairs import list_repairs
from sudocad_rdf.database.migration_steps import STEPS, Step
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.relink import linker_of
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.single_name import query_document
from sudocad_rdf.matching.stored_results import linked_records, read_run
from sudocad_rdf.storage import FORMAT, Store, decision_journal
from sudocad_rdf.storage.migration import migrate
from tests.audit.catalogues import rows
from tests.formats.stores import contents, quads

ARCHIVE = Path(__file__).with_name("formats") / "2.zip"
SEEN = json.loads(zipfile.ZipFile(ARCHIVE).read("seen.json"))


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    zipfile.ZipFile(ARCHIVE).extractall(folder := tmp_path_factory.mktemp("migrated"))
    assert len(decision_journal.entries(folder / "store")) == 6
    Store(folder / "store").close()
    return folder


@pytest.fixture
def store(migrated, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(migrated, tmp_path / "copy"))
    return Path("store")


def classes_and_points(explanation):
    """What an explanation says of each candidate, whichever release worded it."""
    found = []
    for block in explanation.replace("−", "-").split("\n\n"):
        if named := re.match(r"   (\S+) .*: (\w+)", block):
            points = re.findall(r"(?:\[|^ +)([-+]\d+\.\d)(?:\]|  (?!Total))", block, re.M)
            found.append((*named.groups(), sorted(points)))
    return found


def assert_as_it_was(store):
    with Catalogue(store) as catalogue:
        results = [[each.record, each.position, each.authority, each.status] for each in catalogue.results()]
        assert results == SEEN["results"]
        for record, earlier in SEEN["explanations"].items():
            assert classes_and_points(catalogue.explain(record)) == classes_and_points(earlier), record
    with Store(store) as opened:
        assert [[each.repair.id, each.repair.kind, each.state] for each in list_repairs(opened.db)] == SEEN["repairs"]
        for table, kept in SEEN["tables"].items():
            # A merge that a repair made is now listed with the other merges.
            own = " WHERE act NOT IN (SELECT act FROM repair WHERE act NOT NULL)" * (table == "merging")
            found = opened.db.execute(f"SELECT * FROM {table}{own}")
            assert [list(row[: len(kept[0])]) for row in found] == kept, table
    assert json.loads((store / "sudocad.json").read_text()) == {"format": FORMAT}
    assert not decision_journal.entries(store)


def test_results_decisions_repairs_and_models_are_as_they_were_with_those_that_waited(store):
    assert_as_it_was(store)


def test_every_triple_is_kept(store):
    """Only the links that a merge moved lose their confirmation."""
    lost = [quad.split()[:2] for quad in set(SEEN["quads"]) - quads(store)]
    assert {mention.split("/")[-3] for mention, _ in lost} == {"c", "B8", "B9"}
    assert {verb.partition("#")[2] for _, verb in lost} == {"confirmedLink>", "settledAs>", "linkedTo>"}


def test_its_backup_is_migrated_as_it_is_restored(tmp_path):
    with zipfile.ZipFile(ARCHIVE) as old, zipfile.ZipFile(tmp_path / "backup.zip", "w") as backup:
        for name in "sudocad.json", "index.sqlite", "waiting.sqlite":
            backup.writestr(name, old.read(f"store/{name}"))
    Catalogue.restore(tmp_path / "backup.zip", tmp_path / "store").close()
    assert_as_it_was(tmp_path / "store")


def test_the_commands_work_on_it_and_the_graph_follows_them(store, sudocad):
    applied = [identifier for identifier, _, state in SEEN["repairs"] if state == "applied"]
    quads(store)
    for command in (
        ("check",),
        ("repair", "export", "--out", "corrections"),
        ("repair", "undo", *applied),
        ("update", "based.xml", "--out", "night", "--jobs", "1"),
        ("link", "staff.csv", "--out", "out", "--jobs", "1"),
    ):
        assert sudocad(*command).code == 0, command
    followed = contents(store)
    shutil.rmtree(store / "graph")
    assert contents(store) == followed


def failing_step(revision, old):
    assert (old.format, revision.db.execute("SELECT count(*) FROM old_label").fetchone()) == (2, (5,))
    raise KeyboardInterrupt


def test_a_migration_that_is_cut_off_leaves_the_old_store(tmp_path, monkeypatch):
    zipfile.ZipFile(ARCHIVE).extractall(tmp_path)

    def dump():
        with closing(sqlite3.connect(tmp_path / "store" / "index.sqlite")) as db:
            return list(db.iterdump()), decision_journal.entries(tmp_path / "store")

    before = dump()
    monkeypatch.setattr(migrate, "STEPS", [*STEPS, Step(f"{__name__}:failing_step")])
    with pytest.raises(KeyboardInterrupt):
        Store(tmp_path / "store")
    assert dump() == before


def test_the_first_update_reports_what_version_0_2_had_yet_to_report(store):
    with Catalogue(store) as catalogue:
        catalogue.update([], out="night")
        changes = [(row["record"], row["change"], row["cause"]) for row in rows(Path("night/changes.csv"))]
        assert catalogue.update([], out="night").withdrawn_links == 0
    assert {
        ("d1", "withdrawn", "deleted"),
        ("d2", "withdrawn", "deleted"),
        ("new-4", "new", "decided"),
    } <= set(changes)
    merged = "B8", "B9", "c"  # Version 0.2 left their old numbers, because they were only loaded.
    assert {record for record, change, _ in changes if change == "withdrawn"} == {"d1", "d2", "new-3", *merged}
    assert {(record, change) for record, change, cause in changes if cause == "merged"} == {
        (record, change) for record in merged for change in ("withdrawn", "new")
    }


def test_a_run_of_a_users_own_rules_goes_on_under_them(store):
    with Store(store, write=True) as opened, opened.revise():
        runs = (read_run(opened.db, record.run) for record in linked_records(opened.db) if record.run)
        run = next(run for run in runs if run.rules.name == "house-rules")
        linker = linker_of(opened, run, Linker.named())
        found = linker.match(opened, query_document("Valmorin, Jeanne", "Les marais", 2011))[0]
    assert (linker.rules.name, linker.policy) == ("house-rules", run.policy)
    assert [rule.name for rule in linker.rules.rules] == [rule.name for rule in run.rules.rules]
    queries = [{each.name: each.query for each in rules.criteria} for rules in (linker.rules, run.rules, rule_set())]
    assert (queries[0]["age"], queries[0]["date"]) == (queries[1]["age"], queries[2]["date"])
    assert {each.rule for each in found.candidates} & {rule.name for rule in run.rules.rules[:-1]}
