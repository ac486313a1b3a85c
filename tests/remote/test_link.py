"""`link --remote` against services that work."""

import os
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.remote import candidates, evidence, solr
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import LIAGE, SUDOC
from tests.formats.samples import collection
from tests.remote import corpus as c
from tests.remote.stand_in import Canned
from tests.remote.stores import held, load


def partial():
    with Store(Path("store")) as store:
        return bool(store.meta("partial"))


def test_links_from_an_empty_store_in_few_requests(abes, link):
    done = link(missing=True)
    assert (done.code, done.err) == (0, "")
    assert done.column("authority") == c.LINKS
    assert done.column("status")[3] == "no-candidate"
    assert len(set(abes.asked())) == len(abes.asked())
    assert f"in {len(abes.asked())} requests" in done.out
    assert len(abes.asked("sparql")) == len(abes.asked("cbs/sru")) == 1
    assert not abes.asked(c.JULES), "another given name is not worth a request"
    assert {request.agent.split("/")[0] for request in abes.requests} == {"SudocAD"}
    assert partial()


@pytest.mark.parametrize("rules", ["sudocad-2012", "extended"])
def test_same_links_as_a_local_run_on_the_fetched_records(abes, link, sudocad, rules):
    remote = link(rules=rules)
    served = abes.authorities | abes.documents
    load(sudocad, [served[ppn] for ppn in held()], "local")
    local = link(store="local", remote=False, rules=rules)
    assert any(remote.column("authority"))
    assert local.column("authority") == remote.column("authority")
    assert link(remote=False, rules=rules).rows == remote.rows


def test_complete_gives_the_table_of_a_local_run_on_everything(abes, link, sudocad):
    load(sudocad, (abes.authorities | abes.documents).values(), "local")
    remote = link(c.INCOMING, "--complete")
    assert c.JULES in remote.candidates[0]
    assert remote.rows == link(store="local", remote=False).rows


def test_a_second_run_makes_no_request(abes, link):
    del abes.authorities[c.ORGAN]
    first = link()
    abes.heal()
    second = link()
    assert not abes.requests
    assert (second.rows, second.err) == (first.rows, first.err)
    assert "in 0 requests; the oldest answer used is from 20" in second.out


def test_each_record_has_the_date_of_its_fetching(link):
    link()
    before = datetime.now(UTC).replace(microsecond=0)
    link(c.INCOMING, "--refresh")
    with Store(Path("store")) as store:
        dates = list(store.graph.quads_for_pattern(None, SUDOC.fetchedAt, None))
    assert sorted(date.subject.value[-9:] for date in dates) == sorted(held())
    assert all(before <= datetime.fromisoformat(date.object.value) <= datetime.now(UTC) for date in dates)


def test_nothing_touches_the_network_unasked(abes, link, sudocad):
    load(sudocad, abes.documents.values(), "store")
    assert link(remote=False).code == 0
    assert link(c.INCOMING, "--refresh", remote=False)[::2] == (2, "sudocad: --refresh needs --remote\n")
    assert not abes.requests


@pytest.mark.parametrize("content", ["", collection(c.person(c.JULES, "Valmorin, Jules"))], ids=["empty", "authority"])
def test_a_bad_file_costs_no_request_and_leaves_no_store(abes, link, content):
    assert link(content, missing=True).code == 1
    assert not abes.requests
    assert not Path("store").exists()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes here")
def test_a_pipe_is_refused_before_it_is_drained(sudocad):
    os.mkfifo("pipe")
    assert "reads its input twice" in sudocad("link", "pipe", "--store", "s", "--out", "o", "--remote").err


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("LEFEVRAULT, Eloise", c.FEVRAULT),
        ("Éloïse Le Fèvrault", c.FEVRAULT),
        ("O’Brane, N.", c.OBRANE),
        ("Quervadoux, Théodore", c.KERVADOU),
        ("Kervadoux, Théodore", c.KERVADOU),
        ("Kervadou-Marsal, T.", c.KERVADOU),
        ("Kervadou", c.KERVADOU),
        ('Kervadou", Théodore (dit "AND *:* OR \\', c.KERVADOU),
    ],
)
def test_forms_of_a_name(link, name, found):
    done = link(c.batch(name))
    assert (done.code, done.err, done.candidates) == (0, "", [{found}])


def test_operators_and_punctuation_in_names_stay_text(abes, link):
    done = link(c.batch("AND, OR", "NOT", "*:*", "a) OR (b, c~ d^2 [e TO f]", "?", "张, 伟", "x&rows=9#, y%"))
    assert (done.code, done.err) == (0, "")
    assert set(done.column("status")) == {"no-candidate"}
    assert abes.asked() == abes.asked("Sru/Solr")


def test_one_search_serves_a_small_family(abes, link):
    link(c.batch("Valmorin, Jeanne", "Valmorin, Jules", "VALMORIN, J."))
    assert len(abes.asked("Solr")) == 1


def test_a_large_family_is_narrowed_and_paged(abes, link, monkeypatch):
    monkeypatch.setattr(candidates, "SMALL_FAMILY", 3)
    monkeypatch.setattr(solr, "ROWS", 4)
    abes.most_rows = abes.most_records = 3
    done = link(c.batch(c.VALMORIN))
    assert done.candidates == [{c.ECONOMIST, c.BOTANIST, c.ORGANIST, c.SILENT}]
    assert [re.search(r"start=(\d+)", url)[1] for url in abes.asked(r"jea\*")] == ["0", "3"]
    assert len(abes.asked("cbs/sru")) == 2
    assert not abes.asked(r"sudoc/\w+\.xml")


@pytest.mark.parametrize("small_family", [200, 5])
def test_a_lone_bearer_in_a_crowded_family_does_not_look_rare(abes, link, monkeypatch, small_family):
    monkeypatch.setattr(candidates, "SMALL_FAMILY", small_family)
    for number in range(2000, 2030):
        abes.authorities[c.ppn(number)] = c.person(c.ppn(number), "Kervadou, Tanguy")
    records = c.batch("Kervadou, Théodore", "O'Brane, Nuala")
    link(records, rules="extended")
    with Store(Path("store")) as store:
        rare = {quad.object.value for quad in store.graph.quads_for_pattern(None, LIAGE.rareName, None)}
    assert rare == {f"http://www.idref.fr/{c.OBRANE}/id"}
    assert len(abes.asked("idref/00002")) == 9
    assert not abes.asked("references/00002")


def test_a_name_with_too_many_bearers_is_left_and_named(link, monkeypatch):
    monkeypatch.setattr(candidates, "MOST_CANDIDATES", 3)
    done = link(c.batch(c.VALMORIN))
    assert (done.code, done.column("status")) == (0, ["not-looked-up"])
    assert "Valmorin, Jeanne: not looked up, because too many" in done.err
    assert len(link(c.batch(c.VALMORIN), "--complete").candidates[0]) == 5


def test_a_prolific_author_is_sampled_and_it_is_said(abes, link):
    works, records = [c.ppn(number) for number in range(1000, 1130)], c.batch("O'Brane, N.")
    for rank, ppn in enumerate(works):
        abes.documents[ppn] = c.document(ppn, "Phares", 1990 + rank // 5, c.PORTS, ("O'Brane, Nuala", c.OBRANE))
    for _ in range(2):
        assert f"O'Brane, Nuala ({c.OBRANE}): the bibliography was sampled, 100 of 131" in link(records).err
    assert len(held().keys() & abes.documents.keys()) == 100
    assert len(abes.asked("/sudoc/")) == 2
    assert link(records, "--complete").err == ""
    assert held().keys() >= set(works)
    assert len(abes.asked("/sudoc/")) == 3


def test_a_sample_spans_a_career_and_prefers_main_roles():
    bibliography = {f"{number:03}": number % 2 == 0 for number in range(21)}
    assert evidence.sample(bibliography, 3) == ["000", "010", "020"]
    assert evidence.sample(bibliography, 13)[11:] == ["001", "019"]
    assert sorted(evidence.sample(bibliography, 50)) == sorted(bibliography)


@pytest.mark.parametrize("cap", [0, 2, 4])
def test_an_endpoint_that_lags_or_caps_its_rows_loses_no_document(abes, link, cap):
    abes.sparql_cap = cap
    link(c.batch(c.VALMORIN))
    assert held().keys() >= set(map(c.ppn, range(301, 307)))


@pytest.mark.parametrize("way", ["not found", "redirect", "successor's record", "deleted record"])
def test_a_merged_identifier_leads_to_its_successor(abes, link, way):
    old, book = c.ppn(900), c.ppn(901)
    abes.merged[old] = c.OBRANE
    abes.documents[book] = c.document(book, "Feux", 1999, c.PORTS, ("O'Brane, Nuala", old))
    replies = {
        "not found": Canned(404),
        "redirect": Canned(301, headers={"Location": f"{c.OBRANE}.xml"}),
        "successor's record": Canned(body=abes.authorities[c.OBRANE]),
        "deleted record": Canned(body=c.person(old, "O'Brane, Nuala", leader=c.DELETED)),
    }
    abes.inject(f"{old}.xml", replies[way])
    done = link(c.batch(("O'Brane, Nuala", old)))
    assert (done.code, done.candidates) == (0, [{c.OBRANE}])
    with Store(Path("store")) as store:
        person = f"http://www.idref.fr/{c.OBRANE}/id"
        assert len(lookup.bibliographies(store.db, [person])[person]) == 2


@pytest.mark.parametrize("status", [404, 410])
def test_a_deleted_person_is_no_candidate(abes, link, status):
    abes.inject(f"idref/{c.BOTANIST}.xml", Canned(status))
    done = link()
    assert done.code == 0
    assert c.BOTANIST not in done.candidates[0]
    assert f"deleted or unknown, and left out: {c.BOTANIST}" in done.err


def test_refresh_follows_merges_deletions_and_corrections(abes, link):
    first = link()
    abes.merged[c.BOTANIST] = c.SILENT
    del abes.authorities[c.BOTANIST], abes.authorities[c.ORGANIST], abes.documents[c.ppn(303)]
    abes.authorities[c.SILENT] = c.person(c.SILENT, c.VALMORIN, "1961-....")
    abes.documents[c.ppn(309)] = c.document(c.ppn(309), "Quais et môles", 2001, c.PORTS, "Quelqu'un, D'autre")
    abes.authorities[c.ppn(950)] = c.person(c.ppn(950), "Zyrianov, Oleg")
    assert link().rows == first.rows
    refreshed = link(c.INCOMING, "--refresh")
    assert refreshed.column("authority") == [c.ECONOMIST, c.KERVADOU, c.SILENT, "", ""]
    assert refreshed.candidates[0] == {c.ECONOMIST, c.SILENT}
    assert refreshed.candidates[3] == {c.ppn(950)}
    assert not held().keys() & {c.BOTANIST, c.ppn(303)}
    assert 'deleted> "true"' in held()[c.ORGANIST]  # only a mark is left, by which its links lapse


def test_records_that_the_user_loaded_are_not_fetched_or_replaced(abes, link, sudocad):
    own = c.person(c.ECONOMIST, c.VALMORIN, "1949-....")
    load(sudocad, [own, abes.documents[c.ppn(301)]], "store")
    assert link(c.INCOMING, "--refresh").column("authority")[0] == c.ECONOMIST
    assert not abes.asked(f"{c.ECONOMIST}.xml|{c.ppn(301)}")
    assert held()[c.ECONOMIST] == own


def test_the_options_for_the_input_do_not_apply_to_fetched_records(link):
    done = link(c.batch("O'Brane, Nuala"), "--base", "urn:ours:", "--input-format", "unimarc_bibliographic")
    assert (done.err, done.candidates) == ("", [{c.OBRANE}])


def test_a_whole_catalogue_is_not_marked_partial_by_a_few_fetched_persons(link, sudocad):
    load(sudocad, [c.person(c.ppn(number), f"Autre, N{number}") for number in range(2000, 2020)], "store")
    link(c.batch("O'Brane, Nuala"))
    assert not partial()
    link()
    assert partial()
