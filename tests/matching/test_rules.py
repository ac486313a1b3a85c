from collections import Counter
from itertools import product

import numpy as np
import pytest

from sudocad_rdf.matching.points import NO_VALUE, Scoresheet
from sudocad_rdf.matching.policies import POLICIES
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.rules.unreachable import unreachable
from tests.matching.records import book, by, person


def fired_in_all_cases(rules):
    """The rule of every combination of values. A name is never unknown."""
    choices = {
        criterion.name: [list(rules.values).index(value.iri) for value in rules.values_of(criterion.name)]
        + ([] if criterion.name == "denomination" else [NO_VALUE])
        for criterion in rules.criteria
    }
    cases = np.array(list(product(*choices.values())))
    sheet = Scoresheet([], [("", "")] * len(cases), [], [], dict(zip(choices, cases.T, strict=True)))
    return [rules.rules[rank] for rank in sheet.rules_fired(rules)]


def test_the_300_cases_give_the_papers_totals():
    rules = rule_set("sudocad-2012")
    totals = Counter(rule.linkage for rule in fired_in_all_cases(rules))
    assert totals == {
        "strong": 3,
        "medium": 15,
        "weak": 23,
        "poor": 119,
        "neutral": 18,
        "unrelated": 38,
        "impossible": 84,
    }


def test_only_lu1_can_never_fire():
    rules = rule_set("sudocad-2012")
    fired = {rule.name for rule in fired_in_all_cases(rules)}
    assert [rule.name for rule in unreachable(rules)] == [r.name for r in rules.rules if r.name not in fired] == ["LU1"]


def test_a_rule_hidden_by_several_earlier_ones_together_is_found():
    rules = rule_set("sudocad-2012")
    same, contrary = rules.values_of("denomination")[0].iri, rules.values_of("date")[-1].iri
    base = rules.rules[0]._replace(when=[], unless=[])
    ordered = [
        base._replace(name="with", when=[same, contrary]),
        base._replace(name="without", when=[same], unless=[contrary]),
        base._replace(name="hidden", when=[same]),
        base._replace(name="rest"),
    ]
    assert [rule.name for rule in unreachable(rules._replace(rules=ordered))] == ["hidden"]


def test_every_extended_rule_can_fire():
    assert unreachable(rule_set("extended")) == []


@pytest.mark.parametrize(
    ("classes", "same", "linking"),
    [
        ({"strong": ["a"]}, "a", "AL1 AL2 AL3 AL4 14G1 14G2 14G3 14G4 14G2H cautious balanced bold"),
        ({"strong": ["a"], "medium": ["b"]}, "ab", "AL1 14G1 14G2 14G3 14G4 14G2H cautious balanced bold"),
        ({"medium": ["a"], "poor": ["b"]}, "", "AL2 AL3 14G2 14G3 14G4 14G2H balanced bold"),
        ({"strong": ["a", "b"]}, "a", ""),
        ({"weak": ["a"], "neutral": ["b"]}, "", "AL3 AL4 14G3 14G4 bold"),
        ({"poor": ["a"], "unrelated": ["b"]}, "a", "AL4 14G4 14G2H"),
        ({"poor": ["a"], "unrelated": ["b"]}, "ab", "AL4 14G4"),
        ({"neutral": ["a"]}, "a", ""),
    ],
)
def test_policies(classes, same, linking):
    chosen = {name: policy(classes, list(same)) for name, policy in POLICIES.items()}
    assert {name: link for name, link in chosen.items() if link} == dict.fromkeys(linking.split(), "a")


def test_a_users_rule_keeps_an_order_that_a_later_shipped_rule_has_taken(library, tmp_path):
    (tmp_path / "own.ttl").write_text(
        "@prefix : <https://library.example/rules#> . @prefix liage: <https://w3id.org/sudocad/liage#> .\n"
        ":rules a liage:RuleSet ; liage:extends <https://w3id.org/sudocad/rules/extended#rules> .\n"
        ":H1 liage:ruleOf :rules ; liage:order 12.5 ;\n"
        "    liage:when liage:sameDenomination ; liage:then liage:poorLinkage ."
    )
    library.load(person("A", "Morel, Claude"))
    [linked] = library.link(book("new", by("Morel, Claude")), rules=tmp_path / "own.ttl")
    assert linked.candidates[0].rule == "H1"
    library.catalogue.export(tmp_path / "base.ttl", record="new")
    assert library.catalogue.replay(tmp_path / "base.ttl") == [linked]
