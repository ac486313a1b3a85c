"""The queue, the cases and the verdicts, through the routes that the page calls."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from sudocad_rdf.matching.evaluate.tables import read_cases
from tests.web.tools import INCOMING, Desk, authority, book, collection, offered, queued, serving, text


def shown(view):
    return text(view.find(".//h1"))


def after(desk, view):
    return desk.view(after=view.find_class("desk")[0].get("data-at"))


@pytest.mark.parametrize(
    ("filters", "names"),
    [
        ({}, ["Valmorin, Jeanne", "Tessandier, Lucile"]),
        ({"best": "none"}, ["Tessandier, Lucile"]),
        ({"state": "linked", "best": "strong"}, ["Bréval, Agathe", "Valmorin, Jeanne"]),
        ({"state": "", "q": "agathe BREVAL"}, ["Bréval, Agathe"]),
        ({"state": "", "q": "new-1"}, ["Valmorin, Jeanne", "Kervadou, T."]),
        ({"state": "decided"}, []),
        ({"state": "", "q": "%"}, []),
    ],
)
def test_filters(reader, filters, names):
    assert queued(reader.view(**filters)) == names


def test_a_candidate_shows_its_life_its_work_and_the_evidence(reader):
    view = reader.mention("new-1", "Valmorin")
    first = view.find(".//article")
    for words in (
        "1948–",
        "3 documents, 1984–2012",
        "Economics (330)",
        "Caisses rurales et crédit mutuel",
        "2008 lies",
    ):
        assert words in text(first)
    assert {"crédit", "mutuel", "Kervadou, Théodore"} <= {text(mark) for mark in first.iter("mark")}


def test_the_default_rules_highlight_what_is_shared_in_their_reasons(folder):
    with serving(folder, rules=None) as url, Desk(url) as desk:
        desk.upload(INCOMING.read_bytes())
        (evidence,) = desk.mention("new-1", "Valmorin").find(".//article").find_class("evidence")
    assert "Kervadou, T." in [text(mark) for mark in evidence.find("ul").iter("mark")]
    assert (len(evidence.find("ul")), "The name is the same" in text(evidence)) == (5, True)


def test_unlikely_candidates_are_folded_away(reader):
    view = reader.mention("new-1", "Valmorin")
    everyone = reader.view(at=view.find_class("desk")[0].get("data-at"), unfold=1)
    assert (offered(view), sorted(offered(everyone))) == (["P1", "P2"], ["P1", "P2", "P3"])
    assert everyone.xpath("//article/@class")[-1] == "candidate unrelated"


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("kerv", ["P4"]),
        ("Théo Kervadou", ["P4"]),
        ("Kervadon, Théodore", ["P4"]),
        ("agathe breval", ["P5"]),
        ("valmorin 1975", ["P2"]),
        ("P6", ["P6"]),
        ("S1", []),
        ("http://[", []),
        ("'%", []),
    ],
)
def test_search(reader, typed, found):
    at = reader.view().find_class("desk")[0].get("data-at")
    assert offered(reader.view("/page/search", at=at, q=typed)) == found


def test_a_skipped_name_comes_back(reader):
    first = reader.view()
    second = after(reader, first)
    assert [shown(second), shown(after(reader, second))] == ["Tessandier, Lucile", "Valmorin, Jeanne"]


def test_verdicts_make_the_labelled_table(desk):
    desk.decide(desk.mention("new-4"), "reject", "P1").raise_for_status()
    assert queued(desk.view()) == ["Valmorin, Jeanne", "Tessandier, Lucile"]
    desk.decide(desk.mention("new-4"), "link", "P2").raise_for_status()
    desk.decide(desk.mention("new-2", "Tessandier"), "no-authority").raise_for_status()
    assert shown(desk.view()) == "Every name is settled"
    desk.decide(desk.mention("new-3"), "doubtful-link", "P5").raise_for_status()
    desk.decide(desk.mention("new-1", "Kervadou"), "reject", "P4").raise_for_status()
    assert (queued(desk.view()), queued(desk.view(state="doubtful"))) == (["Kervadou, T."], ["Bréval, Agathe"])
    labels = desk.table("decisions.csv")
    assert {key: (row["authority"], row["known"], row["not"], row["who"]) for key, row in labels.items()} == {
        ("new-1", 2): ("", "0", "P4", "AB"),
        ("new-2", 2): ("", "1", "", "AB"),
        ("new-3", 1): ("P5", "0", "", "AB"),
        ("new-4", 1): ("P2", "1", "P1", "AB"),
    }


def test_a_person_who_was_no_candidate_can_be_linked_and_is_then_shown(desk):
    desk.decide(desk.mention("new-2", "Tessandier"), "link", "P6").raise_for_status()
    assert offered(desk.mention("new-2", "Tessandier")) == ["P6"]
    assert desk.table("links.csv")["new-2", 2]["authority"] == "P6"


def test_a_link_that_came_with_the_record_is_queued_only_if_the_policy_disagrees(desk):
    desk.upload(
        collection(
            book("agreed", "Souvenirs", "Quillaud, Marius|P6"),
            book("disputed", "La monnaie", "Valmorin, Jeanne|P2", year=1990, subject="S1"),
        )
    )
    assert (queued(desk.view(q="agreed")), queued(desk.view(q="disputed"))) == ([], ["Valmorin, Jeanne"])


def test_two_people_get_different_names(desk, colleague):
    assert shown(desk.view()) != shown(colleague.view())
    assert "Someone else has this name open" in text(colleague.mention("new-4"))


def test_the_second_of_two_people_is_told_and_may_then_overrule(desk, colleague):
    ours, theirs = desk.mention("new-4"), colleague.mention("new-4")
    act = desk.decide(ours, "link", "P1").json()["act"]
    refused = colleague.decide(theirs, "link", "P2")
    assert (refused.status_code, "AB has just decided" in refused.json()["message"]) == (409, True)
    assert desk.table("links.csv")["new-4", 1]["authority"] == "P1"
    colleague.decide(colleague.mention("new-4"), "link", "P2").raise_for_status()
    assert desk.write("/page/undo", act=act).status_code == 409
    assert desk.table("links.csv")["new-4", 1]["authority"] == "P2"


def test_of_many_at_once_one_wins(url, desk):
    view = desk.mention("new-4")

    def attempt(number):
        with Desk(url, f"desk {number}") as other:
            return other.decide(view, "link", "P1").status_code

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(attempt, range(8))) == [200] + [409] * 7


def test_a_verdict_on_a_record_that_was_replaced_meanwhile_is_refused(desk):
    view = desk.mention("new-4")
    desk.upload(collection(book("new-4", "Souvenirs", "Quillaud, M.")))
    assert desk.decide(view, "link", "P1").status_code == 409


def test_a_decision_counts_in_the_next_file(desk):
    desk.upload(collection(authority("Q1", "Ravoire, Luc"), authority("Q2", "Ravoire, Luc")), job="load")
    desk.upload(collection(book("a", "Orgues", "Ravoire, Luc", subject="S5")))
    desk.decide(desk.mention("a", "Ravoire"), "link", "Q2").raise_for_status()
    desk.upload(collection(book("b", "Tuyaux", "Ravoire, Luc", subject="S5")))
    assert desk.table("links.csv")["b", 1]["authority"] == "Q2"


@pytest.mark.parametrize(
    "change",
    [{"who": " "}, {"who": "x" * 101}, {"who": 3}, {"verdict": "maybe"}, {"authority": "> . <x"}, {"at": "1;2"}],
)
def test_a_malformed_verdict_is_refused(reader, change):
    (desk,) = reader.mention("new-4").find_class("desk")
    fields = {"at": desk.get("data-at"), "seen": desk.get("data-seen"), "verdict": "no-authority"}
    assert reader.write("/page/decide", **fields | change).status_code == 400
    assert reader.table("decisions.csv") == {}


def test_french_is_chosen_by_the_browser_or_by_hand(url):
    with Desk(url) as desk:
        assert "Lier avec doute" in desk.get("/", headers={"accept-language": "fr-CA, en;q=0.5"}).text
        assert "Link with doubt" in desk.get("/").text
        desk.get("/?lang=fr")
        assert "Le nom est identique" in desk.get("/").text


def test_evaluate_reads_the_labelled_table(desk, tmp_path):
    (tmp_path / "links.csv").write_bytes(desk.get("/download/links.csv").content)
    desk.decide(desk.mention("new-1", "Valmorin"), "link", "P2").raise_for_status()
    desk.decide(desk.mention("new-2", "Tessandier"), "no-authority").raise_for_status()
    (tmp_path / "decisions.csv").write_bytes(desk.get("/download/decisions.csv").content)
    cases, absent = read_cases(tmp_path / "links.csv", tmp_path / "decisions.csv")
    found = [(label.authority, label.certain, answer.authority) for label, answer in cases]
    assert (found, absent) == ([("P2", True, "P1"), ("", True, "")], 0)
