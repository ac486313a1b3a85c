import pytest

from sudocad_rdf.catalogue.profile_figures import Profile
from sudocad_rdf.matching.results import Candidate, Linkage, decode_linkage, encode_linkage
from sudocad_rdf.vocabulary import XSD
from sudocad_rdf.vocabulary.term_syntax import python_value
from tests.matching.records import book, by, person


@pytest.mark.parametrize(("written", "kept"), [("1.5", "1.5"), ("-0", "0.0"), ("NaN", "NaN"), ("-INF", "-INF")])
def test_any_number_that_a_query_gives_can_be_stored(written, kept):
    facts = {"ratio": [python_value(f'"{written}"^^{XSD.double}')]}
    candidate = Candidate("A", "urn:a", "Roux, Anne", "", "weak", "R1", {}, facts, Profile(0, None, None, {}, {}))
    stored = decode_linkage(encode_linkage(Linkage("new", 1, "Roux, A.", "urn:m", candidates=[candidate])))
    assert str(stored.candidates[0].facts["ratio"][0]) == kept


OWN_RULES = """@prefix liage: <https://w3id.org/sudocad/liage#> . @prefix : <urn:own#> .
:set a liage:RuleSet ; liage:extends <https://w3id.org/sudocad/rules/extended#rules> ; liage:uses :seenCriterion .
:seenCriterion a liage:Criterion ; liage:query "seen.rq" .
"""


def test_the_graph_has_a_users_facts_as_the_query_wrote_them(library):
    facts = '<urn:own#seen> "2020-02-03"^^xsd:date, <urn:own#shelf> ;'
    facts += ' liage:sharedPlace "Sion"@fr ; liage:yearsApart 1.5e0'
    (library.folder / "rules.ttl").write_text(OWN_RULES, encoding="utf-8")
    query = f"CONSTRUCT {{ ?pair {facts} }} WHERE {{ ?pair liage:mention ?mention }}"
    (library.folder / "seen.rq").write_text(query, encoding="utf-8")
    library.load(person("A", "Morel, Claude"), book("B", by("Morel, Claude", "A")))
    # The budget takes the link back, which must leave the facts whole.
    [result] = library.link(book("new", by("Morel, Claude Jean")), rules=library.folder / "rules.ttl", max_error="1%")
    assert (bool(result.choice("bold")), result.authority) == (True, "")
    assert library.ask(f"?pair a liage:Comparison ; {facts}")
