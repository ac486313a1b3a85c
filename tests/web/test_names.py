"""The page of a name, the queue that follows it, and the ways out of a dead end."""

import json
import shutil

import pytest

from sudocad_rdf import Catalogue
from tests.audit.catalogues import MIXED, NAME, book, person, write
from tests.web.tools import OWN_PAGE, Desk, collection, offered, queued, serving, text
from tests.web.tools import person as iri

VIOLINS, BOWS, HONEY, QUEENS = (
    "Vernis des violons crémonais",
    "Archets anciens",
    "Miels de montagne",
    "Élevage des reines",
)
ABSENT = "027053431"


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load(write(folder / "records.xml", MIXED))
    with serving(folder / "store", rules=None) as url, Desk(url) as desk:
        desk.post("/page/audit", headers=OWN_PAGE).raise_for_status()
        desk.finished()
    return folder / "store"


@pytest.fixture
def folder(mixed, tmp_path):
    return shutil.copytree(mixed, tmp_path / "store")


@pytest.fixture
def url(folder):
    with serving(folder, rules=None) as address:
        yield address


def page(desk, name=NAME, **more):
    return desk.view("/names", q=name, **more)


def titles(element, which="li"):
    return sorted(text(each) for each in element.xpath(f".//{which}//cite"))


def columns(view):
    return {each.get("data-iri").split("/")[-2]: titles(each) for each in view.find_class("column")}


def groups(view):
    return [("".join(each.xpath(".//@data-accept")), titles(each)) for each in view.find_class("group")]


def move(desk, view, chosen, verdict="link", authority=""):
    records = [view.xpath("//li[.//cite = $title]//input/@value", title=title)[0] for title in chosen]
    return desk.write("/page/move", records=records, verdict=verdict, authority=authority)


def merge(desk, view, retired, survivor):
    seen = [view.xpath("//*[@data-iri = $iri]/@data-seen", iri=iri(each))[0] for each in (retired, survivor)]
    return desk.write("/page/merge", retired=iri(retired), authority=iri(survivor), seen=seen)


def test_a_name_shows_bibliographies_groups_doubts_and_years(desk):
    view = page(desk)
    assert {name: len(held) for name, held in columns(view).items()} == {"beekeeper": 1, "geologist": 5}
    assert groups(view) == [(iri("beekeeper"), [QUEENS])]
    assert HONEY in titles(view, "li[@class = 'flagged']")
    assert "Coulées de lave" not in titles(view, "li[@class = 'flagged']")
    years = view.xpath("//*[@data-lane = $iri]//@data-year", iri=iri("geologist"))
    assert years == ["1981", "1986", "1999", "2004", "2006"]
    assert columns(page(desk, "beekeeper")) == columns(page(desk, "Paul Tessandier")) == columns(view)
    for odd in ("Personne, Aucune", ",", "'%", "http://["):
        assert "No authority and no record" in text(page(desk, odd))


def test_each_gesture_is_one_act_that_can_be_undone(desk):
    start = columns(page(desk))
    acts = [move(desk, page(desk), [HONEY, QUEENS], authority=iri("beekeeper")).json()["act"]]
    acts += [move(desk, page(desk), [VIOLINS, BOWS], "unlink").json()["act"]]
    assert groups(page(desk)) == [("", [BOWS, VIOLINS])]
    acts += [move(desk, page(desk), [VIOLINS], "create").json()["act"]]
    view = page(desk)
    (draft,) = columns(view).keys() - start.keys()
    ((suggested, held),) = groups(view)
    assert (draft in suggested, held) == (True, [BOWS])
    assert merge(desk, view, "geologist", "beekeeper").status_code == 200
    assert {name: len(held) for name, held in columns(page(desk)).items()} == {"beekeeper": 5, draft: 1}
    for act in reversed([*acts, acts[-1] + 1]):
        desk.write("/page/undo", act=act).raise_for_status()
    assert columns(page(desk)) == start


def test_two_people_never_overwrite_each_other_unawares(desk, colleague):
    ours, theirs = page(desk), page(colleague)
    assert "Someone else has this name open" in text(theirs)
    move(desk, ours, [HONEY], authority=iri("beekeeper")).raise_for_status()
    refused = move(colleague, theirs, [BOWS, HONEY], "no-authority")
    assert (refused.status_code, "AB has just decided" in refused.text) == (409, True)
    assert merge(colleague, theirs, "geologist", "beekeeper").status_code == 409
    assert BOWS in columns(page(desk))["geologist"]
    move(colleague, theirs, [BOWS], "no-authority").raise_for_status()
    merge(desk, page(desk), "geologist", "beekeeper").raise_for_status()
    assert move(colleague, theirs, [QUEENS], authority=iri("geologist")).status_code == 409


def test_only_an_administrator_merges_or_undoes_a_merge(folder):
    team = {"user_header": "x-user", "admins": frozenset({"anne"})}
    with serving(folder, rules=None, **team) as url, Desk(url) as anne, Desk(url) as other:
        anne.headers["x-user"], other.headers["x-user"] = "anne", "benoit"
        assert not page(other).xpath("//@data-merge")
        assert merge(other, page(other), "geologist", "beekeeper").status_code == 403
        act = merge(anne, page(anne), "geologist", "beekeeper").json()["act"]
        assert page(anne).xpath("//*[contains(., 'anne merged geologist')]/button/@data-undo") == [str(act)]
        assert [each.write("/page/undo", act=act).status_code for each in (other, anne)] == [403, 200]


def test_a_repair_opens_with_its_records_ticked_and_may_be_amended(desk):
    (link,) = desk.view("/repairs", kind="redirect").xpath("//a[@data-key = 'w']/@href")
    view = desk.view_of(desk.get(link))
    assert titles(view, "li[.//input/@checked]") == [HONEY]
    act = move(desk, view, [HONEY], "create").json()["act"]
    assert [len(queued(desk.view("/repairs", kind="redirect", state=s))) for s in ("proposed", "overtaken")] == [0, 1]
    desk.write("/page/undo", act=act).raise_for_status()
    assert len(queued(desk.view("/repairs", kind="redirect"))) == 1


def test_every_flagged_link_waits_in_the_queue_until_a_person_decides(desk):
    flagged = titles(page(desk), "li[@class = 'flagged']")
    assert len(queued(desk.view(best="flagged"))) == len(flagged) > 0
    view = desk.mention("honey")
    assert ("proposed by the audit" in text(view), sorted(offered(view))) == (True, ["beekeeper", "geologist"])
    desk.decide(view, "link", "geologist").raise_for_status()
    assert len(queued(desk.view(best="flagged"))) == len(flagged) - 1
    assert HONEY not in titles(page(desk), "li[@class = 'flagged']")


def test_a_decision_settles_its_like_and_such_decisions_come_first(desk):
    twins = [person(key, name) for key, name in zip("abcd", ["Ravoire, Luc"] * 2 + ["Aubépin, Eva"] * 2, strict=True)]
    desk.upload(collection(*twins), job="load")
    organs = [
        book(f"o{year}", "Ravoire, Luc", "", f"Orgues baroques savoyardes {year}", year, others=["Zwahlenberg, Ulysse"])
        for year in (2001, 2002, 2003)
    ]
    desk.upload(collection(book("alone", "Aubépin, Eva", "", "Poèmes", 2000), *organs))
    file = desk.view().xpath("//select[@name = 'file']/option/@value")[-1]
    assert [queued(desk.view(file=file, order=order))[0] for order in ("class", "gain")] == [
        "Aubépin, Eva",
        "Ravoire, Luc",
    ]
    act = desk.decide(desk.mention("o2001", "Ravoire"), "link", "b").json()["act"]
    assert [desk.table("links.csv")[key, 1]["authority"] for key in ("o2002", "o2003")] == ["b", "b"]
    assert queued(desk.view(q="ravoire")) == []
    desk.write("/page/undo", act=act).raise_for_status()
    assert (desk.table("links.csv")["o2002", 1]["authority"], len(queued(desk.view(q="ravoire")))) == ("", 3)


def test_all_the_names_with_no_candidate_are_decided_at_once(desk, colleague):
    desk.upload(collection(*(book(f"n{n}", name, "", "T") for n, name in enumerate(["Ay, A", "Bey, B", "Cé, C"]))))
    stale = json.loads(colleague.view(best="none").xpath("//@data-dismiss")[0])
    desk.decide(desk.mention("n0"), "create").raise_for_status()
    assert colleague.write("/page/dismiss", **stale).status_code == 409
    done = desk.write("/page/dismiss", **json.loads(desk.view(best="none").xpath("//@data-dismiss")[0])).json()
    assert ("2 records" in done["message"], queued(desk.view(best="none"))) == (True, [])
    desk.write("/page/undo", act=done["act"]).raise_for_status()
    assert queued(desk.view(best="none")) == ["Bey, B", "Cé, C"]


def test_an_identifier_that_the_store_lacks_is_checked_and_can_be_linked(desk):
    def offer(typed):
        reply = desk.get("/page/authorities", params={"q": typed})
        return desk.view_of(reply).xpath("//@data-to"), reply.text

    idref = f"http://www.idref.fr/{ABSENT}/id"
    assert offer(ABSENT)[0] == offer(f"https://www.idref.fr/{ABSENT}")[0] == [idref]
    assert offer("https://d-nb.info/gnd/118540238")[0] == offer("(DE-588)118540238")[0] != []
    assert "not a valid PPN" in offer("027053432")[1]
    assert offer("(DE-588)goethe")[0] == []
    for wrong in ("http://www.idref.fr/027053432/id", iri("nobody"), "http://www.idref.fr/x> <y/027053431/id"):
        assert move(desk, page(desk), [BOWS], authority=wrong).status_code == 400
    move(desk, page(desk), [BOWS], authority=idref).raise_for_status()
    assert columns(page(desk))[ABSENT] == [BOWS]
    desk.upload(collection(book("026927608", "Autre, Nom", "", "Un livre")), job="load")
    assert "number of a bibliographic record" in offer("026927608")[1]


def test_a_card_agrees_with_itself(desk):
    translated = book("tr", NAME, "beekeeper", "Le rucher", 1996, role="730", dewey="972.1")
    desk.upload(collection(translated), job="load")
    late = book("late", NAME, "", "Ruches", 2020, others=["Gaubusseau, Irène"], dewey="972.5")
    assert "wrong link" in desk.upload(collection(late))
    view = desk.view(at=desk.mention("late", NAME).find_class("desk")[0].get("data-at"), lang="fr")
    card = view.xpath("//article[contains(@data-authority, 'beekeeper')]")[0]
    assert "2 documents, dont 1 comme auteur" in text(card)
    assert len(card.xpath(".//*[@class = 'evidence']//li[contains(., '2020') or contains(., 'publication')]")) == 1
    assert "(972)" in text(card.find_class("evidence")[0])
    assert not {"fre", "otherwise", "972."} & set(text(card).split())
    figures = [text(each) for each in card.xpath(".//li/*[contains(@class, 'points ')] | .//b[@class = 'points']")]
    *points, total = (float(each.split()[-1].replace("−", "-").replace(",", ".")) for each in figures)
    assert (len(points) > 3, sum(points)) == (True, pytest.approx(total))


def test_a_list_shows_its_whole_row(desk):
    desk.upload(f'nom;labo;bureau\n"{NAME}";Géosciences;B12\n"{NAME}";Apidologie;C3\n'.encode(), "staff.csv")
    assert {"Géosciences · B12", "Apidologie · C3"} <= set(titles(page(desk)))
    (link,) = desk.view(state="unchecked", q=NAME).xpath("//aside//a[contains(., 'Apidologie')]/@href")
    record = text(desk.view_of(desk.get(link)).find_class("record")[0])
    assert ("bureauC3" in record, "no title" in record) == (True, False)


def test_a_body_is_searched_and_linked_among_bodies(desk):
    institute = '<datafield tag="{}" ind1="0" ind2="2"><subfield code="a">{}</subfield></datafield></record>'
    body = person("inst", "").replace("</record>", institute.format(210, "Institut apicole du Cantal"))
    desk.upload(collection(body), job="load")
    desk.upload(collection(book("r", NAME, "", "Rapport").replace("</record>", institute.format(711, "Rucher école"))))
    view = desk.mention("r", "Rucher")
    at = view.find_class("desk")[0].get("data-at")
    assert "corporate body (711)" in text(view)
    assert offered(desk.view("/page/search", at=at, q="institut apicole")) == ["inst"]
    assert [desk.decide(view, "link", each).status_code for each in ("geologist", "inst")] == [400, 200]


def test_a_crowded_name_opens_at_once_and_its_groups_follow(desk, monkeypatch):
    monkeypatch.setattr("sudocad_rdf.web.group_cache.CROWDED", 0)

    def caught_up(view):
        desk.get("/page/following", params={"q": NAME, "state": view.xpath("//@data-following")[0]}).raise_for_status()
        return page(desk)

    assert groups(page(desk)) == [("", [QUEENS])]
    view = caught_up(page(desk))
    assert (groups(view), view.xpath("//@data-following")) == ([(iri("beekeeper"), [QUEENS])], [])
    move(desk, view, [VIOLINS, BOWS], "unlink").raise_for_status()
    assert "seem to be one person" not in text(page(desk))
    assert "These 2 records seem to be one person" in text(caught_up(page(desk)))
