"""Damage, backups, full disks and kills."""

import hashlib
import json
import os
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.errors import StoreError
from sudocad_rdf.store import FORMAT, Store, folder, packing
from tests.read.stores import RULES, contents, quads
from tests.web.tools import EXAMPLES, INCOMING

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
        assert "row 0 of the table original fails its checksum" in sudocad(*command).err
    assert Path("backup.zip").read_bytes() == sound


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
    assert hashlib.sha256(packing._PHRASES).hexdigest()[:16] == "c4c93cb3c17cc3bc"
