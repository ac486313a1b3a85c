"""The graph follows the database, and is never all that holds anything."""

import os
import shutil
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.database.packing import pack
from sudocad_rdf.storage import Store, graph_sync
from sudocad_rdf.storage.graph_folder import Graphs
from tests.formats.samples import book, xml
from tests.formats.stores import RULES, contents, quads
from tests.web.tools import EXAMPLES, INCOMING

COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"


def made_anew(store):
    shutil.rmtree(store / "graph")
    return quads(store)


def load(store, text):
    Path("in.xml").write_text(text, "utf-8")
    with Catalogue(store) as catalogue:
        catalogue.load("in.xml")


def test_loading_and_linking_build_no_graph(store):
    assert not list(store.glob("graph/*/"))


@pytest.mark.parametrize("in_bulk", [False, True])
def test_following_gives_what_a_new_graph_gives(store, monkeypatch, in_bulk):
    before = quads(store)
    if in_bulk:
        monkeypatch.setattr(graph_sync, "SMALL", 0)
        monkeypatch.setattr(graph_sync, "BATCH", 20_000)
    with Catalogue(store) as catalogue:
        act = catalogue.decide(EXAMPLES / "labels.csv").act
        catalogue.link(INCOMING, policy="bold")
        catalogue.undo(act)
        catalogue.link(INCOMING, rules=RULES, policy="14G4")
    load(store, (EXAMPLES / "catalogue.xml").read_text("utf-8").replace("monnaie", "devise").replace(">P2<", ">P1<"))
    followed = quads(store)
    assert [path.name for path in store.glob("graph/*/")] == ["1"]
    assert before - followed
    assert followed == made_anew(store)


def test_many_layers_of_files_are_merged_but_not_for_a_simple_query(store, sudocad, monkeypatch):
    monkeypatch.setattr(graph_sync, "BATCH", 20_000)
    count = sudocad("query", COUNT).out
    assert Graphs(store).needs_work()
    assert sudocad("query", "bibliography").code == 0
    assert [path.name for path in store.glob("graph/*/")] == ["2"]
    assert not Graphs(store).needs_work()
    assert sudocad("query", COUNT).out == count


def test_a_triple_that_two_records_state_outlives_one_of_them(store):
    shared = '<urn:x:press> <urn:x:name> "Presses" .\n'
    with Store(store, write=True) as opened:
        for step in (("a", "b"), ("b",)):
            with opened.revise() as revision:
                for key in "ab":
                    revision.put_packed("notes", f"urn:x:{key}", pack(shared) if key in step else None)
            assert opened.graph.query("ASK { GRAPH ?g { <urn:x:press> ?p ?o } }")


def test_a_reader_keeps_its_graph_while_another_moves_on(store):
    with Store(store) as reader:
        before = set(map(str, reader.graph))
        load(store, xml(book("later")))
        assert quads(store) > {quad for quad in before if "#endedAtTime>" not in quad}
        assert set(map(str, reader.graph)) == before
    quads(store)
    assert len(list(store.glob("graph/*/"))) == 1


def test_an_older_database_is_not_given_the_newer_graph(store):
    shutil.copy(store / "index.sqlite", "older.sqlite")
    load(store, xml(book("lost")))
    quads(store)
    shutil.copy("older.sqlite", store / "index.sqlite")
    load(store, xml(book("found")))
    found = "".join(quads(store, "catalogue"))
    assert ("/found" in found, "/lost" in found) == (True, False)


def test_the_log_of_keys_is_dropped_once_the_graph_has_followed_it(store):
    def logged():
        with Store(store) as opened:
            return opened.db.execute("SELECT count(log) FROM change").fetchone()[0]

    load(store, xml(book("b", "Un")))
    quads(store)
    load(store, xml(book("b", "Deux")))
    load(store, xml(book("b", "Trois")))
    assert logged() == 2
    quads(store)
    load(store, xml(book("c")))
    assert logged() == 1


def cut_short(path):
    os.truncate(path, path.stat().st_size // 2)


def blot(path):
    path.write_bytes(b"\xff" * (path.stat().st_size // 2) + path.read_bytes()[path.stat().st_size // 2 :])


@pytest.mark.parametrize("harm", [cut_short, blot, Path.unlink])
def test_a_damaged_graph_is_named_and_rebuild_mends_it(store, sudocad, harm):
    before = contents(store)
    for path in store.glob("graph/*/*.sst"):
        harm(path)
    for command in ("query", COUNT), ("check",), ("export", "--out", "all.nq"):
        done = sudocad(*command)
        assert (done.code, done.err.count("\n")) == (1, 1)
        assert "the graph is damaged" in done.err
        assert "`sudocad rebuild --store store`" in done.err
    assert sudocad("explain", "new-1").code == sudocad("rebuild", "--jobs", "1").code == 0
    assert contents(store) == before


def test_rebuild_maps_again_only_what_a_shipped_mapper_mapped(store, sudocad):
    Path("own.xml").write_text(xml([*book("own"), "930   $aQ-12"]), "utf-8")
    shutil.copy(EXAMPLES / "extend" / "local_fields.py", "mapper.py")
    assert sudocad("load", "own.xml", "--mapper", "mapper.py").code == 0
    Path("based.xml").write_text(xml(book("based", name="$3a1$aLefèvre$bAnaïs")), "utf-8")
    assert sudocad("load", "based.xml", "--base", "urn:ours:").code == 0
    assert sudocad("decide", EXAMPLES / "labels.csv").code == 0
    Path("mapper.py").unlink()
    before = contents(store)
    with Store(store, write=True) as opened, opened.revise() as revision:  # as an earlier mapper might have left it
        revision.put("catalogue", "urn:ours:bibliographic/based", '<urn:ours:bibliographic/based> <urn:x:p> "" .\n')
        opened.db.execute("DELETE FROM authority")
    assert "`sudocad rebuild" in sudocad("check").err
    assert "again, and kept the triples of 1." in sudocad("rebuild", "--jobs", "1").out
    assert contents(store) == before
    assert any('"Q-12"' in quad for quad in quads(store))


def test_it_needs_no_hard_links(store, monkeypatch):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    with Graphs(store).current().lock:
        load(store, xml(book("later")))
        followed = quads(store)
        assert {path.stat().st_nlink for path in store.glob("graph/*/*")} == {1}
    assert followed == made_anew(store)
