"""A decision lasts, overrules, feeds the profiles and is exported."""

import csv
import signal
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from pyoxigraph import NamedNode, parse

from sudocad_rdf import Catalogue
from sudocad_rdf.api.review.verdicts import bibliography_versions
from sudocad_rdf.errors import UsageError
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review.decide import decide, undo
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import LIAGE
from tests.web.tools import INCOMING, LOCAL, Desk, authority, book, command, person, process, serving, written

RULES = "sudocad-2012"


def record(identifier):
    return f"{LOCAL}bibliographic/{identifier}"


def give(folder, identifier, verdict, chosen="", position=1, name="Valmorin, Jeanne"):
    decision = Decision(record(identifier), position, name, verdict, person(chosen) if chosen else "")
    with Store(folder, write=True) as store, store.revise() as revision:
        return decide(revision, [decision], "AB")


def take_back(folder, act):
    with Store(folder, write=True) as store, store.revise() as revision:
        undo(revision, act, "CD")


def said(folder, identifier, predicate="linkedTo", position=1):
    with Store(folder) as store:
        mention = NamedNode(f"{record(identifier)}/mention/{position}")
        return sorted(quad.object.value for quad in store.graph.quads_for_pattern(mention, LIAGE[predicate], None))


def link(folder, file=INCOMING, **options):
    with Catalogue(folder) as catalogue:
        catalogue.link(file, rules=RULES, **options)
        return {(each.record, each.position): (each.authority, each.status) for each in catalogue.results()}


def load(folder, file):
    with Catalogue(folder) as catalogue:
        catalogue.load(file)


def profile(folder, identifier):
    with Catalogue(folder) as catalogue:
        candidates = catalogue.match("Valmorin, Jeanne", rules=RULES).candidates
        return next(each.profile for each in candidates if each.authority == identifier)


def test_the_graph_says_who_and_when(folder):
    give(folder, "new-4", "link", "P2")
    with Store(folder) as store:
        (found,) = store.graph.query(
            "SELECT * { ?d liage:decidedAuthority ?a ; liage:decidedBy ?who ; liage:decidedAt ?at }",
            prefixes={"liage": LIAGE.iri},
            use_default_graph_as_union=True,
        )
        assert (found["a"].value, found["who"].value) == (person("P2"), "AB")
        assert datetime.now(UTC) - datetime.fromisoformat(found["at"].value) < timedelta(minutes=10)


@pytest.mark.parametrize(
    ("verdict", "chosen", "stands", "status"),
    [
        ("link", "P2", "P2", "decided"),
        ("doubtful-link", "P1", "", "decided"),
        ("no-authority", "", "", "decided"),
        ("reject", "P1", "", "undecided"),
        ("reject", "P2", "P1", "linked"),
    ],
)
def test_a_decision_overrules_the_policy_in_every_later_run_until_undone(folder, verdict, chosen, stands, status):
    act = give(folder, "new-1", verdict, chosen)
    expected = [person(stands)] if stands else []
    assert said(folder, "new-1") == expected
    assert link(folder, policy="14G4")["new-1", 1] == (stands, status)
    assert said(folder, "new-1") == expected
    take_back(folder, act)
    assert said(folder, "new-1") == [person("P1")]
    assert said(folder, "new-1", "settledAs") == said(folder, "new-1", "rejectedCandidate") == []


def test_a_decision_follows_its_name_in_a_new_version_of_the_record(folder, tmp_path):
    give(folder, "new-4", "link", "P2")
    results = link(folder, written(tmp_path / "v2.xml", book("new-4", "Souvenirs", "Neuve, Léa", "VALMORIN, Jeanne")))
    assert (results["new-4", 1], results["new-4", 2]) == (("", "no-candidate"), ("P2", "decided"))
    # The name is now the second, and has kept the IRI that ends in 1.
    assert (said(folder, "new-4", "confirmedLink", 1), said(folder, "new-4", "linkedTo", 2)) == ([person("P2")], [])


def test_a_decision_does_not_pass_to_another_name(folder, tmp_path):
    before = profile(folder, "P2")
    give(folder, "new-4", "link", "P2")
    assert link(folder, written(tmp_path / "v2.xml", book("new-4", "Souvenirs", "Neuve, Léa")))["new-4", 1][0] == ""
    assert said(folder, "new-4") == said(folder, "new-4", "confirmedLink") == []
    assert profile(folder, "P2") == before
    assert link(folder)["new-4", 1] == ("P2", "decided")


@pytest.mark.parametrize(("verdict", "added"), [("link", 1), ("doubtful-link", 0), ("reject", 0)])
def test_only_a_sure_link_feeds_the_profile(folder, verdict, added):
    before = profile(folder, "P1")
    act = give(folder, "new-4", verdict, "P1")
    after = profile(folder, "P1")
    assert (after.documents, after.last_year) == (before.documents + added, 2019 if added else before.last_year)
    take_back(folder, act)
    assert profile(folder, "P1") == before


def test_a_decided_record_that_is_then_loaded_counts_once_and_for_the_person_chosen(folder, tmp_path):
    counts = [profile(folder, each).documents for each in ("P1", "P2")]
    give(folder, "new-4", "link", "P2")
    for title in ("Souvenirs", "Souvenirs et regrets"):
        load(folder, written(tmp_path / "again.xml", book("new-4", title, "Valmorin, Jeanne|P1")))
        assert [profile(folder, each).documents for each in ("P1", "P2")] == [counts[0], counts[1] + 1]
        assert said(folder, "new-4") == [person("P2")]


def test_reloading_an_undecided_record_keeps_the_policy_s_link(folder, tmp_path):
    give(folder, "new-4", "link", "P2")
    for title in ("Les ports", "Les ports de la Manche"):
        load(folder, written(tmp_path / "again.xml", book("new-3", title, "Bréval, Agathe")))
    assert said(folder, "new-3") == [person("P5")]


def test_a_decision_follows_its_authority_through_a_merge(folder, tmp_path):
    give(folder, "new-4", "link", "P2")
    load(folder, written(tmp_path / "merged.xml", authority("P9", "Valmorin, Jeanne", replaces="P2")))
    assert link(folder)["new-4", 1] == ("P9", "decided")
    assert said(folder, "new-4") == [person("P9")]


def test_a_wrong_verdict_or_a_second_undo_changes_nothing(folder):
    for verdict, chosen in [("maybe", "P1"), ("link", ""), ("no-authority", "P1")]:
        with pytest.raises(UsageError):
            give(folder, "new-4", verdict, chosen)
    take_back(folder, act := give(folder, "new-4", "link", "P1"))
    with pytest.raises(UsageError):
        take_back(folder, act)
    assert (act, said(folder, "new-4")) == (1, [])


def test_a_confirmed_decision_survives_a_kill_and_is_in_every_output(folder, tmp_path):
    with process(folder) as (running, url), Desk(url, "Anaïs") as desk:
        desk.decide(desk.mention("new-4"), "link", "P2").raise_for_status()
        running.kill()
    assert said(folder, "new-4") == [person("P2")]
    subprocess.run(command("export", "--store", folder, "--out", tmp_path / "all.nt"), check=True)
    exported = (tmp_path / "all.nt").read_text(encoding="utf-8")
    assert f"<{record('new-4')}/mention/1> {LIAGE.linkedTo} <{person('P2')}>" in exported
    assert f'{LIAGE.decidedBy} "Anaïs"' in exported

    out = tmp_path / "out"
    subprocess.run(command("link", INCOMING, "--store", folder, "--out", out, "--write-back"), check=True)
    with (out / "links.csv").open(encoding="utf-8") as file:
        assert [row["authority"] for row in csv.DictReader(file) if row["record"] == "new-4"] == ["P2"]
    assert ">P2<" in (out / "records" / "incoming.xml").read_text(encoding="utf-8").partition(">new-4<")[2]
    linkset = {(quad.subject.value, quad.object.value) for quad in parse(path=out / "links.ttl")}
    assert (f"{record('new-4')}/mention/1", person("P2")) in linkset


def test_the_service_stops_cleanly_when_told_to(folder):
    with process(folder) as (running, url), Desk(url) as desk:
        desk.view()
        running.send_signal(signal.SIGTERM)
        assert running.wait(30) == 0


def test_the_names_that_two_duplicates_held_up_are_linked_once_they_are_merged(tmp_path):
    name, title = "Orvanne, Lise", "Les tourbières du Forez"
    books = [book(f"b{each}", title, f"{name}|{each}") for each in ("one", "two")]
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.load(written(tmp_path / "all.xml", authority("one", name), authority("two", name), *books))
        assert not catalogue.link(written(tmp_path / "new.xml", book("new", title, name))).linked
    with Store(tmp_path / "store") as store:
        seen = list(bibliography_versions(store.db, [person("one"), person("two")]).values())
    with serving(tmp_path / "store") as url, Desk(url) as desk:
        desk.write("/page/merge", retired=person("one"), authority=person("two"), seen=seen).raise_for_status()
        desk.get("/page/following")
    assert said(tmp_path / "store", "new") == [person("two")]
