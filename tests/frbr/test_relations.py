"""Adaptations, companions, and wholes with their parts."""

import pytest

from sudocad_rdf.frbr.dependent_titles import is_designation
from tests.frbr.samples import labels, one

NOVEL = "001 novel\n100 1_ $a Moor, Ida\n245 14 $a The long winter of Dr Frost"
TEXTBOOK = "200 1_ $a Algèbre $e manuel\n700 _1 $a Moor $b Ida"
ANSWERS = TEXTBOOK.replace("manuel", "corrigés des exercices")


def adaptation(title, maker="Roux, Léo"):
    return f"100 1_ $a {maker}\n245 10 $a {title} / $c based on the novel by Ida Moor"


def related(collection, relationship):
    """What the last record's work leads to."""
    return collection.entities[collection.records[-1].work].targets(relationship)


@pytest.mark.parametrize(
    ("title", "source"),
    [
        ("The long winter of Dr Frost in pictures", "The long winter of Dr Frost"),
        ("Winter of Doctor Frost", "The long winter of Dr Frost"),
        ("Winter", "[Source work]"),
        ("The long summer of Dr Frost", "[Source work]"),
    ],
)
def test_an_adaptation_reaches_the_one_work_whose_title_fits(merged, title, source):
    (work,) = related(merged(NOVEL, adaptation(title)), "isDerivativeOf")
    assert (work.label, labels(work.targets("isCreatedBy"))) == (source, ["Moor, Ida"])


@pytest.mark.parametrize(("maker", "source"), [("Lee, Ann", "Thaw"), ("Roux, Léo", "[Source work]")])
def test_only_independent_adaptations_agree_on_the_title_of_their_source(merged, maker, source):
    assert labels(related(merged(adaptation("Thaw", maker), adaptation("Thaw")), "isDerivativeOf")) == [source]


@pytest.mark.parametrize(("words", "relationship"), [("retold by", "isDerivativeOf"), ("by", "isRelatedTo")])
def test_a_retelling_derives_from_the_work_in_its_added_entry(merged, words, relationship):
    record = f"100 1_ $a Roux, Léo\n245 10 $a Frost / $c {words} Léo Roux\n700 1_ $a Moor, Ida $t Thin ice"
    assert labels(related(merged(record), relationship)) == ["Thin ice"]


def test_a_book_of_answers_supplements_its_textbook_if_there_is_one(merged):
    assert labels(related(merged(TEXTBOOK, ANSWERS), "isSupplementTo")) == ["Algèbre"]
    assert labels(merged(ANSWERS).of_kind("work")) == ["Algèbre. corrigés des exercices"]
    assert labels(merged(TEXTBOOK, TEXTBOOK.replace("manuel", "exercices corrigés")).of_kind("work")) == ["Algèbre"]


@pytest.mark.parametrize(
    ("title", "expected"),
    [("Tome 2", True), ("Vol. IV", True), ("3 mai 2013", True), ("1984", False), ("May", False), ("Book of 7", False)],
)
def test_titles_that_only_number_a_part(title, expected):
    assert is_designation(title) == expected


def test_first_volumes_of_two_sets_are_two_works(merged):
    volume = "200 1_ $a Tome 1\n461 _1 $t {}\n700 _1 $a Moor $b Ida"
    collection = merged(volume.format("Aube"), volume.format("Soir"))
    assert labels(collection.of_kind("work")) == ["Aube", "Aube. Tome 1", "Soir", "Soir. Tome 1"]


def test_untitled_works_of_one_author_stay_apart(merged):
    record = "100 1_ $a Moor, Ida\n245 10 $a [Untitled]\n260 __ $c {}"
    assert len(list(merged(record.format(1950), record.format(1970)).of_kind("work"))) == 2


def test_links_to_several_pieces_lead_down_and_to_one_up(merged):
    several = merged("200 1_ $a Deux études\n463 _1 $t Aube\n463 _1 $t Soir / Ida Moor")
    assert (labels(related(several, "hasPart")), related(several, "isPartOf")) == (["Aube", "Soir"], [])
    assert labels(related(merged("200 1_ $a Aube\n463 _1 $t Deux études"), "isPartOf")) == ["Deux études"]


def test_a_host_with_an_author_is_the_work_of_its_own_record(merged):
    collection = merged(
        NOVEL, "100 1_ $a Roux, Léo\n245 10 $a Thaw\n773 0_ $a Moor, Ida $t The long winter of Dr Frost"
    )
    assert labels(one(collection, "work", "The long winter of Dr Frost").targets("hasPart")) == ["Thaw"]
