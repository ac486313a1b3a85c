import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.cli import main
from tests.formats.stores import RULES
from tests.web.tools import EXAMPLES, INCOMING


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(scope="session")
def linked_examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples") / "store"
    with Catalogue(folder, create=True) as catalogue:
        catalogue.load([EXAMPLES / "authorities.xml", EXAMPLES / "catalogue.xml"])
        catalogue.link(INCOMING, rules=RULES)
    return folder


@pytest.fixture
def store(linked_examples, tmp_path, monkeypatch):
    """A copy of the linked examples, in the folder where the test runs."""
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(linked_examples, Path("store"))


@pytest.fixture
def sudocad(monkeypatch, capsys):
    """Runs the command in this process, on the folder `store` unless it names another."""
    monkeypatch.setattr("gc.set_threshold", lambda *_: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*arguments):
        given = list(map(str, arguments))
        monkeypatch.setattr(sys, "argv", ["sudocad", *given, *([] if "--store" in given else ["--store", "store"])])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run
