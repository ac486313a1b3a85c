"""Damage, backups, full disks and kills."""

import hashlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.database import checksums, packing, schema
from sudocad_rdf.errors import StoreError
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review import decide
from sudocad_rdf.storage import FORMAT, Store, folder
from tests.formats.stores import RULES, contents, quads
from tests.web.tools import EXAMPLES, INCOMING, LOCAL, person

COMMANDS = [
    ("check",),
    ("load", EXAMPLES / "catalogue.xml"),
    ("link", INCOMING, "--out", "out"),
    ("explain", "new-1"),
    ("query", "ASK {}"),
    ("rebuild",),
    ("backup", "--out", "backup.zip"),
    ("decide", EXAMPLES / "labels.csv"),
]
HARM = {
    "missing": lambda path: path.unlink(),
    "empty": lambda path: path.write_bytes(b""),
    "cut short": lambda path: os.truncate(path, path.stat().st_size // 2),
    "overwritten": lambda path: path.write_bytes(b"x" * 5000),
    "blotted": lambda path: path.write_bytes(path.read_bytes()[:100_000].ljust(path.stat().st_size, b"\0")),
}


def files(store):
    return {path: path.read_bytes() for path in store.rglob("*") if path.is_file()}


@pytest.mark.parametrize("harm", HARM)
def test_a_lost_database_stops_every_command_and_nothing_changes(store, sudocad, harm):
    sound, before = (store / "index.sqlite").read_bytes(), contents(store)
    HARM[harm](store / "index.sqlite")
    left = files(store)
    for command in COMMANDS:
        done = sudocad(*command)
        assert (done.code, done.err.count("\n"), "`sudocad restore" in done.err) == (1, 1, True), command
    assert files(store) == left
    (store / "index.sqlite").write_bytes(sound)
    assert contents(store) == before


def test_check_reads_the_whole_database_and_a_backup_keeps_the_last_sound_one(store, sudocad, monkeypatch):
    monkeypatch.setattr(folder, "_CHECKED_WHOLE", 0)
    assert sudocad("check").out.startswith("integrity: ok\n")
    assert sudocad("backup", "--out", "backup.zip").code == 0
    sound = Path("backup.zip").read_bytes()
    with closing(sqlite3.connect(store / "index.sqlite")) as db, db:
        (data,) = db.execute("SELECT data FROM original").fetchone()
        db.execute("UPDATE original SET data = ?", (data[:40] + bytes([data[40] ^ 1]) + data[41:],))
    for command in ("check",), ("backup", "--out", "backup.zip"), ("rebuild",):
        assert "the table original fails its checksum" in sudocad(*command).err
    assert Path("backup.zip").read_bytes() == sound


def flip(path, text):
    """Flips one bit in the file itself, in the last letter of a text that stands there once."""
    data = bytearray(path.read_bytes())
    assert data.count(text) == 1
    data[data.index(text) + len(text) - 1] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("name", "fault"), [("index.sqlite", "the table decision fails"), ("waiting.sqlite", "latest decisions, fails")]
)
def test_one_flipped_bit_in_a_decision_fails_check_and_enters_no_backup(store, sudocad, name, fault):
    decision = Decision(f"{LOCAL}bibliographic/new-4", 1, "Valmorin, Jeanne", "link", person("P2"))
    with Store(store, write=True) as job, Store(store, write=True) as page, job.turn():
        page.at_once = True
        with page.revise() as revision:
            decide.decide(revision, [decision], "AB")
        shutil.copytree(store, "killed")
    damaged = store if name == "index.sqlite" else Path("killed")
    # SQLite itself would notice a change to the authority in the table, since that column has an index.
    flip(
        damaged / name, ("Jeannelink" if name == "index.sqlite" else f"Jeanne', 'link', '{LOCAL}authority/P2").encode()
    )
    for command in ("check",), ("backup", "--out", "backup.zip"):
        done = sudocad(*command, "--store", damaged)
        assert (done.code, fault in done.err) == (1, True), done.err
    assert not Path("backup.zip").exists()


def test_a_row_that_is_altered_or_lost_shows_in_every_table_that_cannot_be_derived(tmp_path):
    zipfile.ZipFile(Path(__file__).with_name("formats") / "2.zip").extractall(tmp_path)
    Store(tmp_path / "store").close()
    tried = set()
    with closing(schema.connect(tmp_path / "store")) as db:
        assert checksums.first_damaged(db) == ""
        for (trigger,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            db.execute(f"DROP TRIGGER {trigger}")  # so that the harm reaches one table alone
        for table in set(schema.tables("kept") + schema.tables("decided")) - {"checksum"}:
            last = schema.columns(db, table)[-1]
            for harm in f"DELETE FROM {table}", f"""UPDATE {table} SET "{last}" = coalesce("{last}", '') || x'ff'""":
                db.execute("BEGIN")
                if db.execute(harm).rowcount:
                    assert checksums.first_damaged(db) == table
                    tried.add(table)
                db.rollback()
    assert tried >= {"act", "decision", "repair", "merge", "model", "label", "original", "record", "result"}


def test_a_backup_brings_everything_back(store, sudocad):
    (store / "dropped" / "day").mkdir(parents=True)
    (store / "dropped" / "day" / "équipe.csv").write_text("name\n")
    with Catalogue(store) as catalogue:
        catalogue.decide(EXAMPLES / "labels.csv")
        catalogue.backup("backup.zip")
        explanation = catalogue.explain("new-4")
    with Catalogue.restore("backup.zip", "restored") as catalogue:
        assert catalogue.explain("new-4") == explanation
    assert contents(Path("restored")) == contents(store)
    assert Path("restored/dropped/day/équipe.csv").read_text() == "name\n"
    assert sorted(map(str, Path().iterdir())) == ["backup.zip", "restored", "store"]


def test_backup_and_restore_overwrite_nothing(store, sudocad):
    Path("notes.txt").write_text("mine")
    assert "is not a backup" in sudocad("backup", "--out", "notes.txt").err
    assert "outside the store" in sudocad("backup", "--out", "store/index.sqlite").err
    assert sudocad("backup", "--out", "backup.zip").code == 0
    before = files(Path())
    for target in "store", ".", "notes.txt":
        done = sudocad("restore", "backup.zip", "--store", target)
        assert (done.code, "not overwritten" in done.err) == (1, True)
    assert files(Path()) == before


def test_a_bad_backup_leaves_no_store(store, sudocad):
    sudocad("backup", "--out", "backup.zip")
    whole = Path("backup.zip").read_bytes()
    Path("short.zip").write_bytes(whole[:-200])
    Path("blotted.zip").write_bytes(whole[:3000] + bytes(50) + whole[3050:])
    with zipfile.ZipFile("newer.zip", "w") as archive:
        archive.writestr("sudocad.json", json.dumps({"format": FORMAT + 1}))
        archive.writestr("index.sqlite", "")
    for name, cause in ("short", "cut short"), ("blotted", "is damaged"), ("newer", "upgrade"), ("none", "no such"):
        done = sudocad("restore", f"{name}.zip", "--store", "restored")
        assert (done.code, f"{name}.zip" in done.err, cause in done.err) == (1, True, True)
        assert not Path("restored").exists()


def test_a_newer_format_is_refused_by_name_and_left_alone(tmp_path):
    (tmp_path / "sudocad.json").write_text(json.dumps({"format": FORMAT + 1}))
    with pytest.raises(StoreError, match=f"store format {FORMAT + 1} is newer than {FORMAT}"):
        Catalogue(tmp_path, create=True)
    assert [path.name for path in tmp_path.iterdir()] == ["sudocad.json"]


def test_what_a_user_keeps_in_the_folder_stays(store):
    for name in "graph-1", "graph/mine":
        (store / name).mkdir(parents=True)
        (store / name / "note").touch()
    with Store(store, write=True) as opened:
        opened.remake_graph()
    assert len(list(store.rglob("note"))) == 2


@pytest.mark.parametrize(
    "command", [("link", INCOMING, "--out", "out", "--rules", RULES, "--policy", "AL1"), COMMANDS[4]]
)
def test_a_full_disk_is_one_line_and_loses_nothing(store, linked_examples, command):
    pytest.importorskip("resource", reason="file size limits need Unix")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))"
    arguments = ["-c", f"{limit}; from sudocad_rdf.cli import main; main()", *command, "--store", store]
    before = (store / "index.sqlite").read_bytes()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert quads(store, "links")
    assert (store / "index.sqlite").read_bytes() == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the kills need Unix")
def test_a_kill_leaves_all_of_the_work_or_none():
    """The benchmark makes a thousand."""
    command = [sys.executable, EXAMPLES.parent / "benchmarks" / "kills.py", "--kills", "12"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "12 kills, 0 wrong" in done.stdout) == (0, True), done.stderr


def test_the_phrases_without_which_no_store_can_be_unpacked_are_unchanged():
    assert hashlib.sha256(packing._KEPT.phrases).hexdigest()[:16] == "c4c93cb3c17cc3bc"
    assert hashlib.sha256(packing._AUTHORITIES.phrases).hexdigest()[:16] == "386ff385d7f772ae"
