"""What an audit of one name fetches."""

import csv
from pathlib import Path

import pytest

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import SudocadError
from sudocad_rdf.remote import evidence
from sudocad_rdf.remote.fill import Wishes, fetch_name
from tests.remote import corpus as c
from tests.remote.stand_in import IMPOSSIBLE, Canned, sru_reply
from tests.remote.stores import held

UNLINKED = c.ppn(311)


@pytest.fixture
def fetch(sudocad):
    def fetch(**wishes):
        warnings = []
        fetch_name(Job(Mappings(), warnings.append), Path("store"), c.VALMORIN, Wishes(**wishes))
        return " ".join(warnings)

    return fetch


def test_mentions_with_no_link_are_fetched_too_and_once(abes, fetch):
    assert fetch() == ""
    assert held().keys() & abes.documents.keys() == {UNLINKED, *map(c.ppn, range(301, 307))}
    assert abes.asked('query=aut="valmorin" and aut="jeanne"')
    abes.heal()
    fetch()
    assert not abes.requests


def test_a_search_that_was_cut_is_said_to_be(fetch, monkeypatch):
    monkeypatch.setattr(evidence, "MOST_UNLINKED", 2)
    assert "2 of 7 records were read" in fetch()
    assert UNLINKED not in held()
    assert fetch(complete=True) == ""
    assert UNLINKED in held()


def test_a_rejected_search_is_a_warning(abes, fetch):
    abes.inject("aut=", Canned(body=sru_reply(0, [], IMPOSSIBLE)))
    assert "mentions with no link may be missing" in fetch()
    assert c.ECONOMIST in held()


def test_audit_finds_the_missing_link_from_an_empty_store(abes, sudocad):
    done = sudocad("audit", "--name", c.VALMORIN, "--remote", "--store", "store", "--out", "out", "--jobs", "1")
    assert done.code == 0
    rows = {row["record"]: row for row in csv.DictReader(Path("out/audit.csv").read_text("utf-8").splitlines())}
    assert {row["name"] for row in rows.values()} == {c.VALMORIN}
    assert (len(rows), rows[UNLINKED]["status"]) == (7, "missing")
    assert c.ECONOMIST in rows[UNLINKED]["proposed"] + rows[UNLINKED]["suggested"]


def test_half_a_name_is_never_audited(abes, fetch):
    abes.inject("aut=", Canned(503))
    with pytest.raises(SudocadError, match=r"Sudoc SRU failed: HTTP 503.* Not looked up: Valmorin, Jeanne"):
        fetch()
    assert not held()
