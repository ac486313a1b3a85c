"""`harvest`, by OAI-PMH and by SRU."""

from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from lxml import etree

from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import scan
from tests.remote import corpus as c
from tests.remote.stand_in import Canned, article, oai_reply, sru_reply

JOURNAL = ("harvest", "persee:rnord", "--out", "got.xml")
SEARCH = ("harvest", "sudoc", "--query", "aut=valmorin", "--out", "got.xml")


def harvested():
    return [raw.data for raw in scan([Path("got.xml")], ReadOptions(), pytest.fail)]


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.fixture(autouse=True)
def journal(abes):
    abes.articles = [article(number) for number in range(50)]


def test_a_journal_is_harvested_page_by_page_and_can_be_linked(abes, sudocad, link):
    abes.articles[7] = article(7, deleted=True)
    abes.articles[8] = abes.articles[8].replace("Marées", "Mar\x0bées&#x1B;&#x1A;&#x10;&#x9;")
    done = sudocad(*JOURNAL)
    assert done.out == "Harvested 49 records into got.xml in 3 requests. It also names 1 deleted at the source.\n"
    assert files() == ["got.xml"]
    root = etree.parse("got.xml").getroot()
    assert (root.get("source"), root.get("set")) == (f"{abes.url}/persee/oai", "persee:serie-rnord:doc")
    linked = link(Path("got.xml").read_text(encoding="utf-8"))
    assert linked.column("record")[::48] == [f"rnord_0035-2624_1982_num_1_1_{number}" for number in (0, 49)]
    assert all(c.ECONOMIST in found for found in linked.candidates)


def test_a_finished_harvest_is_made_again_only_on_demand(abes, sudocad):
    sudocad(*JOURNAL)
    abes.articles.append(article(50))
    abes.heal()
    assert "holds 50 records, fetched on 20" in sudocad(*JOURNAL).out
    assert not abes.requests
    assert sudocad(*JOURNAL, "--refresh").code == 0
    assert len(harvested()) == 51


def test_another_selection_is_another_harvest(abes, sudocad):
    sudocad(*JOURNAL, "--limit", "25")
    assert (len(harvested()), len(abes.requests)) == (25, 2)
    sudocad("harvest", f"{abes.url}/persee/oai?verb=Identify&key=k3y", "--from", "2020-01-31", "--out", "got.xml")
    assert len(harvested()) == 50
    assert abes.asked("key=k3y&verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-31") == abes.asked()[2:3]
    assert "k3y" not in Path("got.xml").read_text(encoding="utf-8")


@pytest.mark.parametrize(("command", "whole"), [(JOURNAL, 50), (SEARCH, 8)], ids=["oai", "sru"])
def test_a_failed_harvest_resumes(abes, sudocad, command, whole):
    abes.most_records = 3
    abes.inject("", Canned(503), after=2)
    failed = sudocad(*command)
    assert failed.code == 1
    assert "failed: HTTP 503" in failed.err
    assert files() == ["got.xml.unfinished"]
    abes.heal()
    assert sudocad(*command).code == 0
    assert (len(set(harvested())), len(abes.requests), files()) == (whole, 1, ["got.xml"])


def test_an_expired_token_starts_the_harvest_again_but_once(abes, sudocad):
    expired = Canned(body=oai_reply('<error code="badResumptionToken">too old</error>'))
    abes.inject("resumptionToken", expired, times=1, after=1)
    assert "starts again" in sudocad(*JOURNAL).err
    assert len(harvested()) == 50
    abes.inject("resumptionToken", expired)
    assert "OAI-PMH error badResumptionToken too old" in sudocad(*JOURNAL, "--refresh").err
    assert len(harvested()) == 50


def test_pages_that_go_round_in_a_circle_end_in_an_error(abes, sudocad):
    abes.inject(
        "", Canned(body=oai_reply(f"<ListRecords>{article(1)}<resumptionToken>t</resumptionToken></ListRecords>"))
    )
    assert "go round in a circle" in sudocad(*JOURNAL).err


def test_an_empty_page_with_a_token_is_not_the_end(abes, sudocad):
    empty = oai_reply("<ListRecords><resumptionToken>a&amp;b=/+40</resumptionToken></ListRecords>")
    abes.inject("", Canned(body=empty), times=1)
    sudocad(*JOURNAL)
    assert len(harvested()) == 10


@pytest.mark.parametrize("source", [("persee:other",), ("sudoc", "--query", "aut=nobody")])
def test_nothing_found_is_not_a_failure(sudocad, source):
    assert sudocad("harvest", *source, "--out", "got.xml")[:2] == (
        0,
        "Harvested 0 records into got.xml in 1 request.\n",
    )


@pytest.mark.parametrize("status", [200, 422])
def test_an_error_of_the_protocol_is_named(abes, sudocad, status):
    abes.inject("", Canned(status, oai_reply('<error code="cannotDisseminateFormat">no such format</error>')))
    done = sudocad(*JOURNAL, "--schema", "mods")
    assert (done.code, len(abes.requests), files()) == (1, 1, [])
    assert f"Persée OAI-PMH failed: HTTP {status} with OAI-PMH error cannotDisseminateFormat" in done.err


def test_a_search_that_the_sudoc_rejects_under_200(sudocad):
    done = sudocad("harvest", "sudoc", "--query", "apu=2020", "--out", "got.xml")
    assert (done.code, files()) == (1, [])
    assert "IMPOSSIBLE_ADI" in done.err


def test_a_record_packed_as_a_string_is_read_and_a_diagnostic_in_its_place_is_counted(abes, sudocad):
    packed = escape('<?xml version="1.0" encoding="ISO-8859-1"?>' + abes.documents[c.ppn(309)])
    abes.inject("", Canned(body=sru_reply(2, ["<diag:diagnostic><diag:uri>1/64</diag:uri></diag:diagnostic>", packed])))
    done = sudocad(*SEARCH)
    assert "Skipped 1." in done.out
    assert "record 1 is a diagnostic: 1/64" in done.err
    assert ["Quais et môles" in data.decode() for data in harvested()] == [True]


def test_results_that_stop_short_are_a_failure(abes, sudocad):
    abes.most_records = 3
    abes.inject("startRecord=4", Canned(body=sru_reply(8, [])))
    assert "the records from 4 of 8 are missing" in sudocad(*SEARCH).err


def test_a_stray_byte_is_marked_but_a_wrong_encoding_is_not_guessed(abes, sudocad):
    page = oai_reply(f"<ListRecords>{article(1, 'Lefèvre, Zoé')}</ListRecords>")
    abes.inject("", Canned(body=page.encode().replace(b"Lef", b"L\xe9f")), times=1)
    sudocad(*JOURNAL)
    assert "L\ufffdfèvre, Zoé" in harvested()[0].decode()
    abes.inject("", Canned(body=page.encode("latin-1")))
    assert "not whole XML" in sudocad(*JOURNAL, "--refresh").err


def test_an_entity_in_a_reply_reads_no_file(abes, sudocad):
    Path("private").write_text("not for the harvest")
    declared = f'?><!DOCTYPE OAI-PMH [<!ENTITY e SYSTEM "{Path("private").resolve().as_uri()}">]>'
    abes.inject("", Canned(body=oai_reply(f"<ListRecords>{article(1, 'A&e;B')}</ListRecords>").replace("?>", declared)))
    sudocad(*JOURNAL)
    assert b">AB<" in harvested()[0]


def test_a_file_that_is_no_harvest_is_not_overwritten(abes, sudocad):
    Path("got.xml").write_text("<collection/>")
    assert "exists and is not a harvest" in sudocad(*JOURNAL).err
    assert (Path("got.xml").read_text(), abes.requests) == ("<collection/>", [])


@pytest.mark.parametrize(
    "wrong",
    [["rnord"], ["sudoc"], ["persee:rnord", "--query", "x"], ["persee:rnord", "--from", "31/01/2020"], ["file:///x"]],
)
def test_a_wrong_call(abes, sudocad, wrong):
    assert (sudocad("harvest", *wrong, "--out", "got.xml").code, abes.requests, files()) == (2, [], [])


def nightly(sudocad):
    return sudocad("update", "--store", "store", "--out", "night", "--jobs", "1")


def test_update_harvests_what_has_changed_since_the_store_was_filled(abes, sudocad):
    del abes.articles[3:]
    sudocad(*JOURNAL)
    sudocad("load", "got.xml", "--store", "store", "--jobs", "1")
    abes.articles = [article(1, deleted=True), article(3)]
    abes.heal()
    abes.inject("", Canned(500, b""))
    failed = nightly(sudocad)
    assert failed.code == 1 and "Nothing was updated" in failed.err
    abes.heal()
    done = nightly(sudocad)
    assert (done.code, done.err) == (0, "")
    assert "1 new, 0 replaced, 0 unchanged, 1 deleted" in done.out
    assert abes.asked(r"from=20\d\d-\d\d-\d\d") and abes.asked("serie-rnord")
    abes.articles = []
    assert "0 new, 0 replaced, 0 unchanged, 0 deleted" in nightly(sudocad).out
    abes.heal()
    forgot = sudocad("update", "--store", "store", "--out", "night", "--forget", f"{abes.url}/persee/oai")
    assert "follows no repository" in forgot.out and not abes.requests


def test_a_part_of_a_repository_is_not_followed(sudocad):
    sudocad(*JOURNAL, "--limit", "2")
    assert "only a part of it" in sudocad("load", "got.xml", "--store", "store", "--jobs", "1").err
    assert "follows no repository" in nightly(sudocad).out
