"""Which records are one work, and whose it is."""

import pytest

from sudocad_rdf.frbr.usual_names import release_strays
from sudocad_rdf.matching.model import shipped_model
from tests.frbr.samples import credits, labels, one
from tests.reference.works import edition

BY = "100 1_ $a Vinge, Ola $4 aut\n"
NORWEGIAN = f"008 100101s1912    no {' ' * 17}nor d\n{BY}"


def records(*texts):
    return "\n\n".join(f"001 r{number}\n{text}" for number, text in enumerate(texts))


def groups(collection):
    """For each record, the number of the first record of its work."""
    works = [record.work for record in collection.records]
    return "".join(str(works.index(work)) for work in works)


def titled(start, *titles):
    return [f"{start}245 10 $a {title}" for title in titles]


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ([f"{BY}240 10 $a Trios, $m {m}, $r {r}\n245 10 $a Trio" for m, r in ("aA", "bA", "aB", "aA")], "0120"),
        ([f"130 0_ $a Tind (Film : {year})\n245 10 $a Tind" for year in (1931, 1990, 1931)], "010"),
        (titled(BY, "Learn C", "Learn C++", "Learn C#", "Learn C++."), "0121"),
        (titled(BY, "Tind : $b the sunken bell", "Tind : $b a mill on fire", "Tind : $b sunken bell"), "010"),
        (titled(BY, "Tind : $b the sunken bell", "Tind", "Tind : $b a novel"), "000"),
        (titled(BY, "Tind : $b the sunken bell", "Tind : $b a mill on fire", "Tind"), "012"),
        (titled(BY, "Tind : $b a winter's day", "Tind : $b love up north", "Tind", "Tind", "Tind"), "00000"),
        (titled(BY, "Tind : $b the sunken bell", "Tind : $b with notes for schools"), "00"),
        (titled(BY, "Editorial", "Editorial", "Book reviews", "Book reviews"), "0123"),
        ([f"100 0_ $a Anonymous\n245 10 $a Tind\n260 __ $b {name}" for name in ("Lyng", "Moe", "Lyng")], "010"),
        ([f"245 10 $a Tind\n260 __ $b Lyng\n773 0_ $t {name}" for name in ("Fjell", "Vidde")], "01"),
        ([f"111 2_ $a Peat Congress $n ({n} : $c Oslo)\n245 10 $a Peat" for n in ("1st", "2nd", "1st")], "010"),
        (titled(NORWEGIAN, "Det sidste træ", "Det siste træ", "Det siste tre", "Det siste trinn"), "0003"),
        (titled(NORWEGIAN, "Olav II", "Olav III", "Rapport 11", "Rapport 1"), "0123"),
        (titled(BY, "The diner", "The dinner"), "01"),
    ],
)
def test_which_records_are_one_work_in_either_order(merged, texts, expected):
    collection, backwards = merged(records(*texts)), merged(records(*reversed(texts)))
    assert groups(collection) == expected
    backwards.records.reverse()
    assert groups(backwards) == expected


def test_an_author_whom_one_edition_adds_stays_with_its_expression(merged):
    usual = f"{BY}245 10 $a Tind"
    collection = merged(records(usual, usual, f"{usual}\n700 1_ $a Moe, Liv $4 aut"))
    assert labels(one(collection, "work", "Tind").targets("isCreatedBy")) == ["Vinge, Ola"]
    assert list(credits(collection.entities[collection.records[2].expression])) == [("Moe, Liv", "author")]


def test_a_slip_in_a_name_is_mended_only_on_a_shared_title_and_without_dates(merged):
    usual, slip = titled(BY, "Tind") * 5, "100 1_ $a Vinje, Ola"
    assert labels(merged(records(f"{slip}\n245 10 $a Tind", *usual)).of_kind("person")) == ["Vinge, Ola"]
    for other in (f"{slip}\n245 10 $a Fjord", f"{slip} $d 1950-\n245 10 $a Tind"):
        assert labels(merged(records(other, *usual)).of_kind("person")) == ["Vinge, Ola", "Vinje, Ola"]


def test_a_comic_is_a_work_of_its_adapter(merged):
    comic = f"{BY}245 10 $a Tind : $b a graphic novel\n700 1_ $a Moe, Liv $4 adp"
    collection = merged(records(f"{BY}245 10 $a Tind", comic))
    novel, adaptation = (collection.entities[record.work] for record in collection.records)
    assert (labels(adaptation.targets("isCreatedBy")), adaptation.targets("isDerivativeOf")) == (["Moe, Liv"], [novel])


def test_a_title_story_keeps_its_expression_among_others(merged):
    among = f"{BY}240 10 $a Tind\n245 10 $a Tind : and other tales $p Tind; Fjord"
    alone, together = merged(records(f"{BY}245 10 $a Tind", among)).records
    assert alone.expression == together.expression


@pytest.mark.parametrize(
    ("known", "year", "group"),
    [({}, "1900", ""), ({}, "1840", "g"), ({"barred": frozenset("*")}, "1900", "g")],
)
def test_an_undated_name_follows_the_dated_one_of_its_group(known, year, group):
    stray = edition("Fjord", group="g", **known)
    stray.year = year
    release_strays([stray, edition("Tind", birth="1850", group="g")], shipped_model())
    assert stray.agents[0].group == group
