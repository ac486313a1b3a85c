"""A mention keeps its IRI when its record is edited, and no two stores share a decision's."""

import re

import pytest

from sudocad_rdf.catalogue import extracts
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review.decide import decide, undo
from sudocad_rdf.storage import Store
from tests.graph.tools import EXAMPLES, answers, mention, person, record, sudocad

ANNE, PAUL, JEANNE = "Aubrac, Anne", "Berthier, Paul", "Valmorin, Jeanne"


def book(folder, *names, status="n"):
    fields = "".join(
        f'<datafield tag="{700 if rank else 100}" ind1="1" ind2=" "><subfield code="a">{name}</subfield></datafield>'
        for rank, name in enumerate(names)
    )
    (folder / "book.xml").write_text(
        f'<record><leader>00000{status}am a2200000 a 4500</leader><controlfield tag="001">b</controlfield>{fields}'
        '<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Salt marshes</subfield></datafield></record>'
    )
    return folder / "book.xml"


def numbers(store):
    """The number in each name's IRI, as the record's triples have it."""
    with Store(store) as opened:
        text = "".join(extracts.every_record(opened.db))
    return {name: int(number) for number, name in re.findall(r'/b/mention/(\d+)> \S+#label> "(.*)"', text)}


@pytest.mark.parametrize(
    ("versions", "expected"),
    [
        ([(PAUL, ANNE)], {ANNE: 1, PAUL: 2}),
        ([(JEANNE, PAUL)], {JEANNE: 3, PAUL: 2}),
        ([(ANNE,), (ANNE, JEANNE), (PAUL, JEANNE, ANNE)], {ANNE: 1, PAUL: 2, JEANNE: 3}),
        ([("Berthier, P.", "Aubrec, Anne")], {"Aubrec, Anne": 1, "Berthier, P.": 2}),
        ([(ANNE, "Berthier, Paule")], {ANNE: 1, "Berthier, Paule": 3}),
        ([None, (PAUL, JEANNE)], {PAUL: 2, JEANNE: 3}),
    ],
    ids=["swapped", "replaced", "back again", "corrected", "another person", "deleted"],
)
def test_a_name_keeps_its_number_and_no_other_gets_it(tmp_path, versions, expected):
    store = tmp_path / "store"
    for names in (ANNE, PAUL), *versions:
        sudocad("load", book(tmp_path, *names or (), status="n" if names else "d"), "--store", store, "--jobs", "1")
    assert numbers(store) == expected
    assert "1 unchanged" in sudocad("load", tmp_path / "book.xml", "--store", store, "--jobs", "1").out


def test_an_unedited_record_costs_no_room(linked):
    with Store(linked) as store:
        assert not store.db.execute("SELECT * FROM mention_number").fetchall()


def test_links_decisions_exports_and_replay_follow_a_name_that_has_moved(tmp_path):
    store, out = tmp_path / "store", tmp_path / "out"
    sudocad("load", EXAMPLES / "authorities.xml", book(tmp_path, JEANNE, PAUL), "--store", store, "--jobs", "1")
    sudocad("link", book(tmp_path, PAUL, JEANNE), "--store", store, "--out", out, "--jobs", "1")
    with Store(store, write=True) as opened, opened.revise() as revision:
        decide(revision, [Decision(record("b"), 2, JEANNE, "link", person("P1"))], "tester")
    sudocad("rebuild", "--store", store, "--jobs", "1")
    assert numbers(store) == {JEANNE: 1, PAUL: 2}
    assert answers(store, "SELECT ?m ?to { ?m liage:linkedTo ?to }") == [(mention("b", 1), person("P1"))]
    assert answers(store, "SELECT ?m { [] liage:decidedMention ?m }") == [(mention("b", 1),)]
    sudocad("export", "--store", store, "--record", "b", "--out", tmp_path / "b.ttl")
    assert f'b,2,"{JEANNE}",P1' in sudocad("replay", tmp_path / "b.ttl").out
    sudocad("link", book(tmp_path, ANNE, PAUL, JEANNE), "--store", store, "--out", out, "--jobs", "1")
    assert answers(store, "SELECT ?m ?to { ?m liage:linkedTo ?to }") == [(mention("b", 1), person("P1"))]
    assert f'<{mention("b", 1)}> rdfs:label "{JEANNE}"' in (out / "links.ttl").read_text()


def test_two_stores_do_not_give_one_iri_to_two_decisions(own_store, reviewed):
    query = "SELECT ?decision { ?decision a liage:Decision }"
    with Store(own_store, write=True) as store, store.revise() as revision:
        act = decide(revision, [Decision(record("new-4"), 1, JEANNE, "link", person("P2"))], "tester")
    (ours,) = answers(own_store, query)
    assert ours not in answers(reviewed, query)
    with Store(own_store, write=True) as store, store.revise() as revision:
        undo(revision, act, "tester")
    assert answers(own_store, "SELECT ?decision { ?decision liage:undoneAt [] }") == answers(own_store, query) == [ours]
