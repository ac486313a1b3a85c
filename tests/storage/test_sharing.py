"""Commands beside the service, writers in turn, and people who decide during a job."""

import mimetypes
import shutil
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.api.jobs import Job
from sudocad_rdf.audit.authority_decisions import create_authority, merge_authorities, undo_act
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import InputError, StoreError
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review import decide
from sudocad_rdf.storage import Store, decision_journal, locks
from sudocad_rdf.storage.graph_folder import Graphs
from sudocad_rdf.web import service
from tests.formats.stores import RULES, contents, quads
from tests.web.tools import LOCAL, Desk, book, person, serving, written

NEW_4 = f"{LOCAL}bibliographic/new-4", 1, "Valmorin, Jeanne"


@contextmanager
def loading(store, fails=False):
    """A load that stands still, with its records written and not committed, until the block ends."""
    reached, resumed = threading.Event(), threading.Event()
    path = written(Path("more.xml"), book("more", "Les changes", "Valmorin, Jeanne|P1"))

    def progress(*_):
        reached.set()
        resumed.wait()
        if fails:
            raise InputError("as planned")

    def load():
        with Store(store, write=True) as opened, suppress(InputError):
            Job(Mappings(), print, progress).load(opened, [path])

    thread = threading.Thread(target=load)
    thread.start()
    try:
        assert reached.wait(60)
        yield
    finally:
        resumed.set()
        thread.join()


def status(store, record="new-4"):
    with Catalogue(store) as catalogue:
        return next((each.authority, each.status) for each in catalogue.results(record))


def test_the_page_sees_what_commands_do(store, sudocad):
    with serving(store) as url, Desk(url) as desk:
        count = {"query": 'ASK { ?r sudoc:recordIdentifier "night" }'}
        assert "false" in desk.get("/sparql", params=count).text
        path = written(Path("night.xml"), book("night", "Lichens", "Valmorin, Jeanne"))
        for command in (
            ("link", path, "--out", "out", "--rules", RULES, "--jobs", "1"),
            ("explain", "night"),
            ("audit", "--out", "out", "--jobs", "1"),
            ("check",),
            ("backup", "--out", "backup.zip"),
            ("rebuild", "--jobs", "1"),
        ):
            assert sudocad(*command).code == 0
        assert "Lichens" in desk.mention("night").text_content()
        assert "true" in desk.get("/sparql", params=count).text


@pytest.mark.parametrize("fails", [False, True])
def test_a_reviewer_decides_during_a_load_and_it_holds_however_that_ends(store, fails):
    with serving(store) as url, Desk(url) as desk:
        with loading(store, fails):
            desk.decide(desk.mention("new-4"), "link", "P2").raise_for_status()
            assert status(store) == ("P2", "decided")
            assert not any("/more" in quad for quad in quads(store))
            with Catalogue(store) as catalogue:
                catalogue.backup("backup.zip")
        assert desk.view(state="decided").xpath("//aside//li/a")
    Catalogue.restore("backup.zip", "restored").close()
    for folder in store, Path("restored"):
        assert status(folder) == ("P2", "decided")
        assert any("confirmedLink" in quad for quad in quads(folder, "decisions"))
        assert any("/more" in quad for quad in quads(folder)) == (folder == store and not fails)


def test_a_decision_does_not_wait_while_a_job_takes_in_the_earlier_ones(store, monkeypatch):
    take_in, begun, confirmed = decision_journal.take_in, threading.Event(), threading.Event()

    def slow_take_in(revision, found):
        take_in(revision, found)
        begun.set()
        assert confirmed.wait(30)

    def decide_for(who):
        with Store(store, write=True) as page:
            page.at_once = True
            with page.revise() as revision:
                return decide.decide(revision, [Decision(*NEW_4, "link", person(who))], "AB")

    def decide_meanwhile():
        assert begun.wait(30)
        act = decide_for("P2")
        confirmed.set()
        return act

    monkeypatch.setattr(decision_journal, "take_in", slow_take_in)
    with ThreadPoolExecutor() as pool, loading(store):
        first, second = decide_for("P3"), pool.submit(decide_meanwhile)
    assert second.result() == first + 1
    assert not decision_journal.entries(store)
    assert status(store) == ("P2", "decided")
    assert sum("decidedAuthority" in quad for quad in quads(store, "decisions")) == 2


def acts(store):
    """One of each kind, each in its own revision."""
    with Store(store, write=True) as page:
        page.at_once = True
        row = lookup.versions(page.db, [f"{LOCAL}bibliographic/new-2"])[0][1]
        for act in (
            lambda revision: decide.decide(revision, [Decision(*NEW_4, "link", person("P3"))], "O'Brane"),
            lambda revision: decide.undo(revision, 1, "AB"),
            lambda revision: decide.decide(revision, [Decision(*NEW_4, "link", person("P5"))], "AB", "a; 'note'"),
            lambda revision: merge_authorities(revision, person("P2"), person("P1"), "AB"),
            lambda revision: create_authority(revision, [(row, 2)], "AB"),
            lambda revision: create_authority(revision, [(row, 1)], "AB"),
            lambda revision: undo_act(page, revision, 5, "AB"),
        ):
            with page.revise() as revision:
                act(revision)


def test_acts_that_waited_give_the_store_that_they_would_have_given_after_the_job(store, monkeypatch):
    monkeypatch.setattr(decide, "utc_now", lambda: "2020-01-01T00:00:00Z")
    other = shutil.copytree(store, Path("other"))
    with loading(store):
        acts(store)
    with loading(other):
        pass
    acts(other)
    assert contents(store) == contents(other)


def test_what_cannot_wait_is_refused_and_leaves_no_trace(store):
    with Store(store, write=True) as page, loading(store):
        page.at_once = True
        with pytest.raises(StoreError, match="busy with a long job"), page.revise() as revision:
            decide.decide(revision, [Decision(*NEW_4, "link", person("P2"))], "AB")
            page.set_meta("colour", "red")
        assert not page.db.execute("SELECT * FROM act").fetchall()
    assert status(store)[1] != "decided"


def test_a_long_revision_cannot_take_a_waiting_decisions_number(store):
    with Store(store, write=True) as job, pytest.raises(sqlite3.IntegrityError), job.revise(long=True) as revision:
        decide.decide(revision, [], "AB")


def test_a_second_writer_waits_its_turn_and_says_so(store, monkeypatch):
    said = []
    monkeypatch.setattr(locks, "_QUIET_SECONDS", 0)
    waits = threading.Event()
    monkeypatch.setattr(locks._log, "warning", lambda message: (said.append(message), waits.set()))

    def link():
        with Catalogue(store) as catalogue:
            catalogue.link(written(Path("second.xml"), book("second", "Les changes", "Valmorin, Jeanne")))

    second = threading.Thread(target=link)
    with loading(store):
        second.start()
        assert waits.wait(60)
    second.join()
    assert said == ["store: another process is writing to the store; waiting for it to finish"]
    assert status(store, "second") == ("P1", "linked")


def test_the_service_builds_the_graph_before_anyone_asks(store, monkeypatch):
    monkeypatch.setattr(service, "_KEEP_UP_SECONDS", 0.05)
    with serving(store):
        deadline = time.monotonic() + 120
        while Graphs(store).needs_work():
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_static_files_keep_their_types_whatever_the_system_says(store, monkeypatch):
    mimetypes.init()
    for suffix in ".js", ".css", ".svg":
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    with serving(store) as url, Desk(url) as desk:
        types = [desk.get(f"/static/{name}").headers["content-type"] for name in ("desk.js", "base.css", "icon.svg")]
    assert [each.partition(";")[0] for each in types] == ["text/javascript", "text/css", "image/svg+xml"]
