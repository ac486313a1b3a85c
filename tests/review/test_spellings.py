"""A link is compared by the authority that it reaches, and never by its spelling."""

import pytest

from sudocad_rdf.catalogue.link_targets import target
from sudocad_rdf.links.decisions import LINK, Decision
from sudocad_rdf.review.decide import decide
from sudocad_rdf.text.iris import LOCAL_BASE, authority_iri
from tests.review.marc21 import authority, book, gnd, night

NAME = "Eschenbrook, Tilda"
IN_GND = ["0(DE-588)4401-1", "0https://d-nb.info/gnd/4401-1", "0(DE-101)4401"]
ELSEWHERE = ["0(DE-627)123456", "0(isni)0000000121032683"]


def iri(reference):
    return authority_iri(reference, LOCAL_BASE)


def held(day, *records):
    day.load(*records)
    day.link(*(record for record in records if 'tag="245"' in record))


@pytest.mark.parametrize(
    "subfields",
    [IN_GND, IN_GND[1:], ["0http://id.loc.gov/authorities/names/n99100001"], ["0(DLC)n  99100001"], ["988"], ["088"]],
)
def test_a_link_that_is_right_is_left_alone_in_any_form(day, subfields):
    local = authority("88", NAME, ("010", "an  99100001"), agency="")
    held(day, gnd("4401", NAME) if subfields[-1] in IN_GND else local, book("old", NAME, *subfields))
    changes, records = night(day, book("new", NAME))
    assert "old" not in records and "old" not in [change[0] for change in changes]


def test_a_spelling_is_told_from_a_merge(day):
    day.load(gnd("4401", NAME, ("035", "z(DE-588)4400-1")))
    found = [target(day.store.db, iri(link)) for link in ("(DE-588)4401-1", "(DE-588)4400-1", "(DE-588)4399-1")]
    assert [each.fate for each in found] == ["current", "merged", "unknown"]
    assert found[0].named == found[0].authority == found[1].authority == iri("(DE-101)4401") != found[1].named


@pytest.mark.parametrize("subfields", [[*IN_GND, *ELSEWHERE], ELSEWHERE, [*IN_GND, "0(DE-101)4402", *ELSEWHERE]])
def test_a_correction_removes_every_spelling_of_the_wrong_link_and_no_other_subfield(day, subfields):
    held(day, gnd("4401", NAME), gnd("4402", NAME), book("b", NAME, *subfields))
    with day.store.revise() as revision:
        decide(revision, [Decision(day.document("b").iri, 1, NAME, LINK, iri("(DE-101)4402"))], "AB")
    right = "0(DE-101)4402" if "0(DE-101)4402" in subfields else "0(DE-588)4402-1"
    assert sorted(night(day)[1]["b"]) == sorted([right, *ELSEWHERE])


@pytest.mark.parametrize("written", ["n99100001", "n 99100001", "(DLC)n99100001", "https://lccn.loc.gov/n99100001"])
def test_a_decision_may_name_an_authority_in_any_spelling(day, written):
    held(day, authority("88", NAME, ("010", "an  99100001"), agency=""), authority("89", NAME), book("b", NAME))
    day.catalogue.decide(day.save("decisions.csv", f"record,position,authority\nb,1,{written}\n"))
    assert (day.result("b").authority, day.result("b").status) == ("88", "decided")
