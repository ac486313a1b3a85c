"""Who is who among the agents of a collection, whatever the order of its records."""

from itertools import permutations

from sudocad_rdf.frbr.identities import Identities
from sudocad_rdf.frbr.reading import Agent

KEY = "tessandier paul"


def agent(**known):
    return Agent("person", "Tessandier, Paul", KEY, **known)


def in_every_order(credits, asked, title):
    found = set()
    for order in permutations(credits):
        identities = Identities()
        for each, work in order:
            identities.learn(each, work, False)
        found.add(identities.of(asked, [title]))
    return found


def test_a_bare_name_takes_the_one_identity_that_shares_its_work():
    credits = [(agent(birth="1950"), "miels"), (agent(birth="1950", authority="urn:a"), "miels")]
    assert in_every_order(credits, agent(), "miels") == {"urn:a"}
    assert in_every_order(credits, agent(barred=frozenset({"urn:a"})), "miels") == {f"{KEY}|*1950"}
    assert in_every_order([*credits, (agent(birth="1920"), "miels")], agent(), "miels") == {KEY}


def test_groups_of_namesakes_that_share_works_are_one_person():
    credits = [(agent(group=group), work) for group, work in ("cx", "bx", "by", "ay")]
    assert in_every_order(credits, agent(group="c"), "x") == {f"{KEY}|a"}
