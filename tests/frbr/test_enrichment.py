import pyoxigraph
import pytest

from sudocad_rdf.errors import InputError
from sudocad_rdf.frbr.knowledge_bases import rank_sum
from tests.frbr.samples import FIRST_NOVEL, SECOND_NOVEL, TWO_NOVELS, credits, labels, one

PREFIXES = """
    @prefix : <http://example.org/> . @prefix dbo: <http://dbpedia.org/ontology/> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
"""
LIKE_DBPEDIA = """
    :Ida a dbo:Writer ; rdfs:label "Ida Moor (poet)"@en ; dbo:birthDate "1901-02-03" ; owl:sameAs :Q1 .
    :Ida_Moor rdfs:label "Ida Moor"@en ; dbo:wikiPageRedirects :Ida .
    :Runner a dbo:Person ; rdfs:label "Ida Moor"@en ; dbo:birthDate "1980-01-01" .
    :Keeper a dbo:Person ; rdfs:label "Léo Roux"@fr .
    :Lee1 a dbo:Writer ; rdfs:label "Ann Lee"@en . :Lee2 a dbo:Writer ; rdfs:label "Ann Lee"@en .
    :Fjord a dbo:Place ; rdfs:label "Grey Fjord"@en .
"""
LIKE_WIKIDATA = """
    :Q1 wdt:P31 <http://www.wikidata.org/entity/Q5> ; skos:altLabel "Moor, Ida"@de .
    :Q2 rdfs:label "Det slutna rummet"@sv ; wdt:P655 :Q3 . :Q3 rdfs:label "Hans-Joachim Maass"@de .
"""
AMBIGUOUS = """
    001 voices
    245 00 $a Northern voices
    700 1_ $a Moor, Ida $d 1901-
    700 1_ $a Roux, Léo
    700 1_ $a Lee, Ann
    700 1_ $a O"Hara } \\u0022, Pat
    740 0_ $a Grey Fjord
"""


def same_as(collection):
    return {entity.label: entity.same_as for entity in collection.entities.values() if entity.same_as}


def test_rank_sum_counts_an_absence_as_the_longest_list():
    assert rank_sum([{"a": 1, "b": 2, "c": 3}, {"b": 1}, {}]) == {"a": (7, 2), "b": (6, 1), "c": (9, 2)}


def test_sure_entries_are_identified_across_a_file_and_an_endpoint(built, save, services):
    services.graph.load(PREFIXES + LIKE_WIKIDATA, pyoxigraph.RdfFormat.TURTLE)
    endpoint = f"{services.url}/sparql"
    collection, summary = built(AMBIGUOUS, knowledge=[str(save(PREFIXES + LIKE_DBPEDIA, "base.ttl")), endpoint])
    assert same_as(collection) == {
        "Moor, Ida": (("http://example.org/Ida", "base.ttl"), ("http://example.org/Q1", endpoint)),
        "Grey Fjord": (("http://example.org/Fjord", "base.ttl"),),
    }
    assert one(collection, "addedEntry", "Grey Fjord").attributes == {"type": "place"}
    assert (summary.enrichment.entries, summary.enrichment.unsure, summary.unanswered) == (5, 2, 0)


def test_a_work_in_common_tells_namesakes_apart(merged, save):
    base = save(PREFIXES + LIKE_DBPEDIA + ':Book rdfs:label "Northern voices" ; dbo:editor :Lee2 .', "base.ttl")
    collection = merged(AMBIGUOUS, knowledge=[str(base)])
    assert same_as(collection)["Lee, Ann"] == (("http://example.org/Lee2", "base.ttl"),)


def test_labels_score_each_rank(convert, save):
    rows = ["entry,entity", '"Moor, Ida",http://example.org/Q1', '"Lee, Ann",http://example.org/Lee2', '"Roux, Léo",']
    options = "--knowledge", save(PREFIXES + LIKE_DBPEDIA, "base.ttl"), "--labels", save("\n".join(rows), "labels.csv")
    path, measures = convert(save(AMBIGUOUS), "frbr-ml", "out.xml", *options)
    assert "rank 1 33.3% 50.0% rank 2 50.0% 100.0% rank 3 50.0% 100.0% added 100.0% 50.0%" in measures
    assert '<sameAs href="http://example.org/Ida" source="base.ttl"/>' in path.read_text(encoding="utf-8")


def test_the_collection_is_asked_first_then_sru_then_linked_data(built, services):
    services.graph.load(PREFIXES + LIKE_WIKIDATA, pyoxigraph.RdfFormat.TURTLE)
    sources = {"catalogues": [f"{services.url}/sru"], "knowledge": [f"{services.url}/sparql"]}

    def source_of_second_translator(records):
        services.records = records
        collection, _ = built(TWO_NOVELS, FIRST_NOVEL, **sources)
        return credits(one(collection, "expression", "Verschlossen und verriegelt"))[
            "Maass, Hans-Joachim", "translator"
        ]

    assert source_of_second_translator(SECOND_NOVEL) == f"{services.url}/sru, record second-novel"
    assert source_of_second_translator(FIRST_NOVEL) == f"{services.url}/sparql, http://example.org/Q2"
    assert not [query for path, query in services.asked if path == "/sru" and "Schultz" in query]


def test_sru_supplies_an_original_title_with_the_users_indexes(merged, services):
    services.records = SECOND_NOVEL
    record = "041 1_ $a ger $h swe\n100 1_ $a Wahlöö, Per\n245 10 $a Verschlossen und verriegelt"
    collection = merged(record, catalogues=[f"{services.url}/sru?query=mti={{title}} and aut={{name}}"])
    assert labels(collection.of_kind("work")) == ["Det slutna rummet"]
    assert services.asked == [("/sru", 'mti="Verschlossen und verriegelt" and aut="Wahlöö"')]


def test_a_cache_spares_the_second_run_every_request(merged, services, tmp_path):
    services.graph.load(PREFIXES + LIKE_DBPEDIA, pyoxigraph.RdfFormat.TURTLE)
    services.records = SECOND_NOVEL
    sources = {"knowledge": [f"{services.url}/sparql"], "catalogues": [f"{services.url}/sru"], "cache": tmp_path / "c"}
    first, asked = same_as(merged(AMBIGUOUS, **sources)), len(services.asked)
    assert asked == len(set(services.asked))
    assert same_as(merged(AMBIGUOUS, **sources)) == first != {}
    assert len(services.asked) == asked


def test_nothing_is_sure_while_a_base_does_not_answer(built, save, services, warnings, tmp_path):
    bases = [str(save(PREFIXES + LIKE_DBPEDIA, "base.ttl")), f"{services.url}/gone"]
    collection, summary = built(AMBIGUOUS, knowledge=bases, cache=tmp_path / "cache")
    assert not same_as(collection)
    assert summary.unanswered and len(warnings) == 1 and "HTTP 404" in warnings[0]
    built(AMBIGUOUS, knowledge=bases, cache=tmp_path / "cache")
    assert len(warnings) == 2  # the failure was not kept as an answer


def test_no_client_is_made_without_an_address(merged, save, monkeypatch):
    monkeypatch.setattr("httpx.Client", None)
    assert same_as(merged(AMBIGUOUS, knowledge=[str(save(PREFIXES + LIKE_DBPEDIA, "base.ttl"))]))


def test_a_malformed_base_is_named(merged, save):
    with pytest.raises(InputError, match=r"base\.ttl: malformed RDF"):
        merged(AMBIGUOUS, knowledge=[str(save("<a> <b>", "base.ttl"))])
