"""Every test here has the three providers moved to a stand-in, and cannot reach beyond loopback."""

import csv
import shutil
import socket
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from sudocad_rdf.cli import main
from sudocad_rdf.matching.rules.rule_set import CLASSES
from sudocad_rdf.remote import client
from sudocad_rdf.storage import Store
from tests.remote import corpus
from tests.remote.stand_in import StandIn


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def abes(monkeypatch):
    resolve = socket.getaddrinfo

    def loopback_only(host, *rest, **named):
        if host != "127.0.0.1":
            pytest.fail(f"a test tried to reach {host}")
        return resolve(host, *rest, **named)

    stand_in = StandIn(corpus.authorities(), corpus.documents())
    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setattr(client, "BACKOFF", 0.002)
    settings = {"SUDOCAD_RATE": "10000", "SUDOCAD_TIMEOUT": "20", "NO_PROXY": "*", "no_proxy": "*"}
    for variable, value in (stand_in.environment | settings).items():
        monkeypatch.setenv(variable, value)
    yield stand_in
    stand_in.stop()
    assert not stand_in.errors


@pytest.fixture
def sudocad(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, in a scratch folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sudocad_rdf.cli.console.collect_less_often", lambda: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["sudocad", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run


class Linking(NamedTuple):
    code: int
    out: str
    err: str
    rows: list[dict[str, str]]

    def column(self, name):
        return [row[name] for row in self.rows]

    @property
    def candidates(self):
        return [set(" ".join(row[name] for name in CLASSES).split()) for row in self.rows]


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty") / "store"
    Store(folder, create=True).close()
    return folder


@pytest.fixture
def link(sudocad, empty_store):
    """Unless the store is to be `missing`, it starts as a copy, which is quicker than making one."""

    def run(records=corpus.INCOMING, *options, store="store", remote=True, rules="sudocad-2012", missing=False):
        if not (missing or Path(store).exists()):
            shutil.copytree(empty_store, store)
        Path("in.xml").write_text(records, encoding="utf-8")
        table = Path("out/links.csv")
        table.unlink(missing_ok=True)
        flags = [*(["--remote"] if remote else []), "--rules", rules, *options]
        outcome = sudocad("link", "in.xml", "--store", store, "--out", "out", "--jobs", "1", *flags)
        rows = list(csv.DictReader(table.read_text(encoding="utf-8").splitlines())) if table.exists() else []
        return Linking(*outcome, rows)

    return run


@pytest.fixture(scope="session")
def recorded():
    folder = Path(__file__).parents[3] / "shared" / "data"
    if not (folder / "services").is_dir():
        pytest.skip("the recorded replies are not in ../shared/data")
    return lambda name: (folder / name).read_bytes()
