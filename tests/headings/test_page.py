"""Headings on the review page, and in /reconcile."""

import json

import pytest

from tests.headings.made_up import authority, unimarc
from tests.matching.records import Library
from tests.web.tools import Desk, offered, queued, serving, text


@pytest.fixture(scope="module")
def desk(tmp_path_factory, sudocad):
    library = Library(tmp_path_factory.mktemp("page"))
    library.load(
        authority("here", "210 02$aBibliothèque municipale$cValmoire"),
        authority("there", "210 02$aBibliothèque municipale$cBrennac", "410 02$aBMB"),
        authority("thorne", "220   $aBlackthorne$cfamille"),
        unimarc("c1", 1980, "710 02$3here$aBibliothèque municipale$cValmoire", title="Catalogue des incunables"),
        unimarc("c2", 1980, "710 02$3there$aBibliothèque municipale$cBrennac$bService des estampes"),
    )
    library.catalogue.link(library.file(unimarc("b1", 1990, "710 02$aBibliothèque municipale")))
    library.catalogue.close()
    assert sudocad("audit", "--store", library.folder / "store", "--out", library.folder / "out").returncode == 0
    with serving(library.folder / "store") as url, Desk(url) as client:
        yield client


def test_a_heading_is_reviewed_beside_its_candidates_documents(desk):
    view = desk.mention("b1")
    assert sorted(offered(view)) == ["here", "there"]
    assert "Catalogue des incunables" in text(view)
    (place,), (iri,) = view.find_class("desk"), view.xpath("//article/@data-authority[contains(., '/here/')]")
    fields = {"at": place.get("data-at"), "seen": place.get("data-seen"), "verdict": "link"}
    assert desk.write("/page/decide", authority=iri.replace("/here/", "/thorne/"), **fields).is_error
    desk.write("/page/decide", authority=iri, **fields).raise_for_status()
    assert desk.table("headings.csv")["b1", 1]["authority"] == "here"
    assert desk.get("/download/decisions.csv").text.splitlines()[1].startswith("b1,h1,")


def test_a_flagged_heading_is_in_the_queue(desk):
    assert queued(desk.view(state="", q="c2")) == ["Bibliothèque municipale (Brennac). Service des estampes"]


@pytest.mark.parametrize(
    ("query", "matched"),
    [
        ({"query": "BMB", "type": "body"}, ["there"]),
        ({"query": "BMB"}, []),
        (
            {"query": "Bibliothèque municipale", "type": "body", "properties": [{"pid": "place", "v": "Brennac"}]},
            ["there"],
        ),
        ({"query": "Blackthorne family", "type": ["person", "family"]}, ["thorne"]),
    ],
)
def test_reconciling_by_type(desk, query, matched):
    found = desk.post("/reconcile", data={"queries": json.dumps({"q": query})}).json()["q"]["result"]
    assert [each["id"] for each in found if each["match"]] == matched
