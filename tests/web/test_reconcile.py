"""The Reconciliation Service API, called as OpenRefine calls it."""

import json
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from lxml import html
from referencing import Registry
from referencing.jsonschema import DRAFT7

from sudocad_rdf import Catalogue
from sudocad_rdf.matching.linker import Linker
from tests.web.tools import Desk, authority, book, collection, person, serving, written

SCHEMAS = Path(__file__).parents[3] / "shared/data/reconciliation"
JEANNE = "Valmorin, Jeanne"


def query(name=JEANNE, **properties):
    return {"query": name, "properties": [{"pid": pid, "v": value} for pid, value in properties.items()]}


def ask(client, one):
    return (
        client.post("/reconcile", data={"queries": json.dumps({"q0": one})}).raise_for_status().json()["q0"]["result"]
    )


def ranked(client, one):
    return [(each["id"], each["match"]) for each in ask(client, one)]


def at(service, kind):
    return service[f"{kind}service_url"] + service[f"{kind}service_path"]


@pytest.mark.skipif(not SCHEMAS.is_dir(), reason="the API's schemas are not beside the repository")
def test_every_reply_fits_its_schema(reader):
    schemas = {path.stem: json.loads(path.read_bytes()) for path in SCHEMAS.glob("*.json")}
    registry = Registry().with_resources(
        (each.get("$id", each.get("id")).rstrip("#"), DRAFT7.create_resource(each)) for each in schemas.values()
    )
    manifest = reader.get("/reconcile").json()
    proposed = reader.get(at(manifest["extend"]["propose_properties"], ""), params={"type": "person"}).json()
    batch = {"a": query(year=2015, subject=[{"id": "S3", "name": "Lichens"}]), "b": {"query": "P1"}, "c": query("Zut")}
    extension = {"ids": ["P1", "P3", "P6", "none"], "properties": [{"id": p["id"]} for p in proposed["properties"]]}
    replies = {
        "manifest": manifest,
        "data-extension-property-proposal": proposed,
        "reconciliation-query-batch": batch,
        "reconciliation-result-batch": reader.post("/reconcile", data={"queries": json.dumps(batch)}).json(),
        "data-extension-query": extension,
        "data-extension-response": reader.post("/reconcile", data={"extend": json.dumps(extension)}).json(),
    }
    for kind, plural, prefix in [
        ("entity", "entities", "val"),
        ("property", "properties", "co"),
        ("type", "types", "p"),
    ]:
        reply = reader.get(at(manifest["suggest"][kind], ""), params={"prefix": prefix}).json()
        assert reply["result"]
        replies[f"suggest-{plural}-response"] = reply
    for name, reply in replies.items():
        Draft7Validator(schemas[name], registry=registry).validate(reply)


def test_get_and_post_agree_and_queries_do_not_affect_each_other(reader):
    batch = {"é": query(subject="Lichens"), "q1": query("T. Kervadou"), "q2": query("Personne, Nulle")}
    got = reader.get("/reconcile", params={"queries": "\ufeff" + json.dumps(batch)}).json()
    assert got == {key: {"result": ask(reader, one)} for key, one in batch.items()}
    assert [[each["id"] for each in got[key]["result"]] for key in batch] == [["P2", "P1", "P3"], ["P4"], []]


def test_identifiers_are_properties_to_match_and_to_fetch(tmp_path):
    orcid = "0000-0002-1694-233X"
    bearing = f'<datafield tag="035"><subfield code="a">https://orcid.org/{orcid}</subfield></datafield></record>'
    records = authority("A1", "Roy, Luc").replace("</record>", bearing), authority("A2", "Roy, Luc", "Chimiste")
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.load(written(tmp_path / "authorities.xml", *records))
    with serving(tmp_path / "store", "extended") as url, Desk(url) as client:
        assert ranked(client, query("Roy, Luc", ORCID=orcid)) == [("A1", True), ("A2", False)]
        assert ranked(client, query("Lindqvist, Eva", identifier=f"orcid.org/{orcid}")) == [("A1", True)]
        assert ranked(client, query("", orcid=orcid)) == [("A1", True)]
        assert ranked(client, query("Roy, Luc", discipline="Chemistry"))[0] == ("A2", True)
        assert ranked(client, query(orcid)) == [("A1", False)]
        extension = json.dumps({"ids": ["A1"], "properties": [{"id": "orcid"}]})
        assert client.post("/reconcile", data={"extend": extension}).json()["rows"] == {
            "A1": {"orcid": [{"str": orcid}]}
        }


def test_a_bad_query_fails_alone(reader):
    batch = {"good": query(), "colour": query(colour="red"), "long": query("a" * 301), "typo": query(orcid="0-1")}
    got = reader.post("/reconcile", data={"queries": json.dumps(batch)}).raise_for_status().json()
    assert got.pop("good") == {"result": ask(reader, query())}
    assert [(each["result"], each["error"].partition(":")[0]) for each in got.values()] == [
        ([], f"query {key!r}") for key in got
    ]


def test_tied_namesakes_have_one_score_and_never_match(reader):
    first, second, _ = ask(reader, query())
    assert (first["score"], first["match"], second["match"]) == (second["score"], False, False)
    assert (first["name"], second["name"]) == (f"{JEANNE} (1948–)", f"{JEANNE} (1975–)")
    assert ranked(reader, query() | {"limit": 1}) == [("P1", False)]


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ({"year": 2010, "subject": "monnaie", "language": "French"}, [("P1", True), ("P2", False)]),
        (
            {"year": "impr. 2010", "subject": "Orgue-fantôme ; tourbieres -- Jura", "language": "fr"},
            [("P2", True), ("P1", False)],
        ),
        ({"subject": "S3"}, [("P2", True), ("P1", False)]),
        ({"subject": 580.0, "year": "s.d."}, [("P2", True), ("P1", False)]),
    ],
)
def test_properties_rank_and_the_policy_matches(reader, properties, expected):
    assert ranked(reader, query(**properties))[:2] == expected


def test_under_the_default_rules_a_title_or_a_co_author_tells_namesakes_apart(folder):
    with serving(folder, rules=None) as url, Desk(url) as client:
        assert not any(match for _, match in ranked(client, query()))
        assert ranked(client, query(title="Lichens des tourbières du Jura"))[0] == ("P2", True)
        assert ranked(client, query(title="La monnaie des campagnes"))[0] == ("P1", True)
        assert ranked(client, query(birth=1975))[0][0] == "P2"
        alone, together = (ask(client, query(**more))[0] for more in ({}, {"co-author": "Théodore Kervadou"}))
        assert (together["id"], together["score"] > alone["score"]) == ("P1", True)
        assert {each["id"]: each["value"] for each in together["features"]}["coauthor"] > 0


def test_criterion_values_are_features(reader):
    found = ask(reader, query(year=1984, language="ger"))
    features = [{each["id"]: each["value"] for each in one["features"]} for one in found]
    assert [(each["denomination"], each["date"], each["domain"], each["language"]) for each in features] == [
        (3, 3, 0, -1),
        (1, 1, 0, -1),
        (3, -1, 0, -1),
    ]
    assert found[0]["score"] > found[1]["score"]


def test_types_and_identifiers(reader):
    assert ask(reader, query() | {"type": "place"}) == []
    assert len(ask(reader, query() | {"type": ["place", "person"], "type_strict": "should"})) == 3
    assert ranked(reader, {"query": "P4"}) == ranked(reader, {"query": person("P4")}) == [("P4", False)]


def test_two_catalogues_with_one_identifier_are_told_apart(desk):
    other = authority("P4", "Kervadou, Théodore").replace(
        "<datafield", '<controlfield tag="003">B</controlfield><datafield', 1
    )
    desk.upload(collection(other), job="load")
    identifiers = [each["id"] for each in ask(desk, query("Kervadou, Théodore"))]
    assert len(set(identifiers)) == 2
    assert [desk.get("/reconcile/preview", params={"id": each}).status_code for each in identifiers] == [200, 200]


def test_a_result_and_its_preview_give_the_same_explanation(reader):
    asked = query(title="Lichens")
    first = ask(reader, asked)[0]
    preview = reader.get("/reconcile/preview", params={"id": first["id"], "query": json.dumps(asked)})
    page = html.fromstring(preview.text)
    assert f"({first['id']}" in first["explanation"] == page.find_class("opening")[0].text_content()
    assert "The name is the same" in page.find_class("evidence")[0].text_content()


def test_preview_flyout_suggest_and_extension(reader):
    manifest = reader.get("/reconcile").json()
    preview = reader.get(manifest["preview"]["url"].replace("{{id}}", "P2"))
    assert "Botaniste" in preview.text
    assert "frame-ancestors" not in preview.headers["content-security-policy"]
    assert "Botaniste" in reader.get(at(manifest["suggest"]["entity"], "flyout_").replace("${id}", "P2")).json()["html"]
    suggested = reader.get("/reconcile/suggest/entity", params={"prefix": "Valmorin, Je", "cursor": 1}).json()
    assert [each["id"] for each in suggested["result"]] == ["P2", "P3"]
    extension = {"ids": ["P3", "none"], "properties": [{"id": "death"}, {"id": "note"}]}
    assert reader.get("/reconcile", params={"extend": json.dumps(extension)}).json()["rows"] == {
        "P3": {"death": [{"int": 1940}], "note": [{"str": "Organiste"}]},
        "none": {"death": [], "note": []},
    }


@pytest.mark.parametrize(
    ("field", "value", "status"),
    [
        ("queries", "{", 400),
        ("queries", "[]", 400),
        ("queries", "[" * 50_000, 400),
        ("queries", '{"\\ud800": {"query": "a"}}', 400),
        ("queries", '{"q": {"query": "a", "limit": 1e999}}', 400),
        ("queries", {"q": {}}, 400),
        ("queries", {"q": {"query": 1}}, 400),
        ("queries", {"q": query() | {"limit": "3"}}, 400),
        ("queries", {"q": query(colour="red")}, 400),
        ("queries", {"q": query(title=[[]])}, 400),
        ("queries", {"q": query("a" * 301)}, 413),
        ("queries", {"q": query(coauthor=["a"] * 101)}, 413),
        ("queries", {str(number): query() for number in range(101)}, 413),
        ("queries", "a" * (1 << 20), 413),
        ("extend", {"ids": ["P1"], "properties": [{"id": "colour"}]}, 400),
        ("extend", {"ids": "P1", "properties": []}, 400),
        ("extend", {"ids": ["P1"] * 1001, "properties": []}, 413),
        ("other", "", 400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_request_is_an_error_that_another_origin_can_read(reader, field, value, status):
    reply = reader.post("/reconcile", data={field: value if isinstance(value, str) else json.dumps(value)})
    assert (reply.status_code, reply.headers["access-control-allow-origin"]) == (status, "*")
    assert reply.json()["message"]


def test_every_reply_allows_other_origins(reader):
    replies = [
        reader.options("/reconcile"),
        reader.get("/reconcile"),
        reader.get("/reconcile/preview?id=none"),
        reader.get("/reconcile/nowhere"),
        reader.delete("/reconcile"),
        reader.post("/reconcile", json={}),
    ]
    assert [reply.status_code for reply in replies] == [204, 200, 404, 404, 405, 415]
    assert {reply.headers["access-control-allow-origin"] for reply in replies} == {"*"}


def test_a_failure_is_not_an_empty_result(reader, monkeypatch):
    monkeypatch.setattr(Linker, "match", lambda *_: 1 / 0)
    reply = reader.post("/reconcile", data={"queries": json.dumps({"q": query()})})
    assert (reply.status_code, reply.headers["access-control-allow-origin"]) == (500, "*")
    assert "result" not in reply.text


def test_a_draft_is_offered_and_never_matched(folder):
    with serving(folder, rules=None) as url, Desk(url) as desk:
        desk.upload(collection(book("glass", "Les obsidiennes de Lipari", "Zédurand, Ulysse")))
        desk.decide(desk.mention("glass"), "create").raise_for_status()
        ((offered, is_match),) = ranked(desk, query("Zédurand, Ulysse", title="Les obsidiennes de Lipari"))
    assert offered.startswith("new-") and not is_match
