"""The table of current links: every writer keeps it true, and the night's changes are its exact difference."""

from collections import defaultdict

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.authority_decisions import merge_authorities, undo_act
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import DOUBTFUL_LINK, REJECT
from sudocad_rdf.links.link_choice import STATES
from sudocad_rdf.reports.corrections import export_corrections
from sudocad_rdf.review import queue
from sudocad_rdf.review.queue import Filter
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import identifier_of
from tests.audit.catalogues import rows
from tests.matching.records import book, by, person
from tests.review.days import NAME, Day, deleted
from tests.review.test_deletions import AGAIN, BOGS
from tests.review.test_update import World, update
from tests.web import tools


def current(day, record):
    """The link and its source, in the submitted version of a record if there is one."""
    db = day.store.db
    (row,) = db.execute("SELECT id FROM record WHERE identifier = ? ORDER BY graph DESC", (record,)).fetchone()
    link = current_links.of_documents(db, {row: Document.decode(lookup.documents(db, [row])[row][0])})[row, 1]
    return identifier_of(link.link), link.source


def test_a_person_comes_before_the_record_and_the_record_before_the_policy(day):
    day.link(AGAIN, book("own", by(NAME, "physician")), book("open", by(NAME)))
    assert [current(day, name) for name in ("bogs", "again", "own", "open")] == [
        ("historian", "record"),
        ("historian", "policy"),
        ("physician", "record"),
        ("", ""),
    ]
    day.decide(day.document("own"), "historian", DOUBTFUL_LINK)
    assert current(day, "own") == ("physician", "record")
    day.decide(day.document("own"), "historian")
    day.decide(day.document("again"), "historian", REJECT)
    assert [current(day, name) for name in ("own", "again")] == [("historian", "person"), ("", "person")]


def test_a_doubt_does_not_take_the_link_out_of_a_corrected_record(day):
    day.catalogue.decide(day.save("table.csv", "record,position,authority,known\nbogs,1,physician,0"), who="AB")
    export_corrections(day.store.db, day.folder / "corrections", print)
    assert rows(day.folder / "corrections" / "changes.csv") == []


def test_what_link_has_reported_is_not_reported_again(day):
    day.link(book("open", by(NAME)))
    day.decide(day.document("open"), "physician")
    day.link(book("open", by(NAME)))
    assert update(day) == []


def test_link_leaves_the_withdrawal_of_a_records_own_link_to_update(day):
    own = book("own", by(NAME, "physician"))
    day.link(own)
    day.decide(day.document("own"), "", "no-authority")
    day.link(own)
    assert update(day) == [("own", "withdrawn", "physician", "decided")]


def test_a_decision_that_is_undone_the_same_day_is_no_change(day):
    day.link(AGAIN)
    act = day.decide(day.document("again"), "physician")
    with day.store.revise() as revision:
        undo_act(day.store, revision, act, "AB")
    assert update(day) == []


def test_a_record_that_comes_back_without_its_dead_link_gets_no_namesake_and_no_second_doubt(day):
    day.link(AGAIN.replace('"a">Royannez', '"3">physician</subfield><subfield code="a">Royannez'))
    found = update(day, deleted(person("physician", NAME)))
    assert [change[1:3] for change in found if change[0] == "again"] == [
        ("withdrawn", "physician"),
        ("doubt", "historian"),
    ]
    assert update(day, AGAIN) == []
    assert current(day, "again")[0] == ""
    assert [change for change in update(day, deleted(person("historian", NAME))) if change[0] == "again"] == []


def test_a_record_that_arrives_with_a_link_long_dead_is_reported_once(day):
    update(day, deleted(person("physician", NAME)))
    day.load(BOGS.replace("historian", "physician"))
    assert update(day) == [("bogs", "withdrawn", "physician", "deleted"), ("bogs", "doubt", "", "deleted")]
    day.catalogue.rebuild()
    assert update(day) == []


def _table(db, columns="*"):
    return db.execute(f"SELECT {columns} FROM current_link ORDER BY record, position").fetchall()


def _made_afresh(store, columns="*"):
    """The table as it would be if it were emptied and filled again."""
    with pytest.raises(LookupError) as taken_back, store.revise() as revision:
        store.db.execute("DELETE FROM current_link")
        current_links.refresh(revision, [row for (row,) in store.db.execute("SELECT id FROM record").fetchall()])
        raise LookupError(_table(store.db, columns))
    return taken_back.value.args[0]


def _counted(db):
    files = {"": {state: len(queue.places(db, Filter(state))) for state in STATES}}
    for (file,) in db.execute("SELECT DISTINCT file FROM file_record").fetchall():
        files[file] = {state: len(queue.places(db, Filter(state, file=file))) for state in STATES}
    return {file: counts for file, counts in files.items() if any(counts.values())}


def test_the_counts_follow_records_that_join_and_leave_files(day):
    first = day.file(AGAIN, AGAIN, book("open", by(NAME)))
    day.catalogue.link([first, day.file(AGAIN)])
    assert queue.progress(day.store.db)[str(first)] == {"undecided": 1, "linked": 1, "decided": 0, "doubtful": 0}
    for change in (lambda: day.catalogue.link(first), lambda: day.load(deleted(AGAIN)), day.catalogue.rebuild):
        change()
        assert queue.progress(day.store.db) == _counted(day.store.db)


def test_the_queue_and_its_counts_show_what_is_decided_during_a_job(day):
    day.link(AGAIN, book("open", by(NAME)), book("other", by(NAME)))
    db, day.store.at_once = day.store.db, True
    with Store(day.store.folder, write=True) as job, job.revise(long=True):
        day.decide(day.document("open"), "physician")
        with day.store.revise() as revision:
            merge_authorities(revision, tools.person("historian"), tools.person("physician"), "AB")
        with Store(day.store.folder) as elsewhere:
            assert _table(elsewhere.db) == _table(db)
        assert [current(day, name) for name in ("open", "again")] == [("physician", "person"), ("physician", "policy")]
        assert queue.progress(db) == _counted(db) and queue.count(db, Filter("decided")) == 1
        during = _table(db, "record, link, state")
    with Store(day.store.folder) as afterwards:
        assert _table(afterwards.db, "record, link, state") == during


def _links(db):
    """Those of each record's submitted version, or else of its loaded one."""
    sql = "SELECT id, max(graph) FROM record WHERE kind = 'bibliographic' GROUP BY iri"
    documents = lookup.decoded_documents(db, [row for row, _ in db.execute(sql)])
    found = current_links.of_documents(db, documents).items()
    return {(documents[row].identifier, each.name, identifier_of(each.link)) for (row, _), each in found if each.link}


@pytest.mark.parametrize("seed", range(2))
def test_after_any_nights_the_table_is_true_and_the_changes_lead_to_it(tmp_path, seed):
    world = World(seed)
    pick = world.random
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        day = Day(catalogue, tmp_path)
        db, acts = day.store.db, []
        parts = (world.person, 30), (world.body, 3), (world.book, 30)
        day.load(*(make(number) for make, count in parts for number in range(count)))
        day.link(*list(world.books.values())[:20])
        catalogue.audit()
        update(day)
        reported = 0
        for _ in range(6):
            before = _links(db)
            linked = [link for (link,) in db.execute("SELECT link FROM current_link WHERE link GLOB '*/p*/id'")]
            one, other, gone = map(identifier_of, pick.sample(sorted(set(linked)), 3))
            verdict = pick.choice([(one, "link"), ("", "no-authority"), (one, REJECT), (one, DOUBTFUL_LINK)])
            acts.append(day.decide(day.document(f"b{pick.randrange(20)}"), *verdict))
            with day.store.revise() as revision:
                if pick.random() < 0.4:
                    acts.append(merge_authorities(revision, tools.person(one), tools.person(other), "AB"))
                elif pick.random() < 0.5:
                    undo_act(day.store, revision, acts.pop(), "AB")
            # The order of the queue follows a merge of lesser candidates only once their names are linked again.
            columns = "record, position, link, source, own, chosen, lost, state, history, flag"
            assert _table(db, columns) == _made_afresh(day.store, columns)
            arrivals = [deleted(person(gone, world.name())), world.person(pick.randrange(34))]
            update(day, *pick.sample(arrivals, pick.randint(1, 2)))
            assert _table(db) == _made_afresh(day.store)
            assert queue.progress(db) == _counted(db)
            after = _links(db)
            changes = defaultdict(set)
            for row in rows(tmp_path / "out" / "changes.csv"):
                changes[row["change"]].add((row["record"], row["name"], row["authority"]))
            assert changes["new"] == after - before
            assert changes["withdrawn"] >= before - after and not changes["withdrawn"] & after
            reported += len(changes["withdrawn"])
            assert update(day) == []
        assert reported
