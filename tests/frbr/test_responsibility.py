"""What the title page and the notes of credits add to a record's headings."""

import pytest

from sudocad_rdf.frbr.responsibility_text import names_alone, names_stated
from tests.frbr.samples import credits, labels, one

STATEMENT = "statement of responsibility"


def roles(collection):
    return {(person.label, role) for person in collection.of_kind("person") for _, _, role in person.links}


@pytest.mark.parametrize(
    ("statement", "role"),
    [
        ("based on the novel by Ida Moor", "bibliographicAntecedent"),
        ("librement adapté de l'oeuvre d'Ida Moor", "bibliographicAntecedent"),
        ("d'après Ida Moor", "bibliographicAntecedent"),
        ("nach dem Roman von Ida Moor", "bibliographicAntecedent"),
        ("adapté de l'ancien français par Ida Moor", "adapter"),
        ("[overs.av] Ida Moor", "translator"),
        ("dir. publ. Ida Moor", "publishingDirector"),
        ("based on the definitive text of Ida Moor", None),
        ("illustrations d'après Ida Moor", None),
        ("adapté du film de Ida Moor", None),
        ("screenplay by Ida Moor", None),
        ("illustrations by Moor Studio", None),
    ],
)
def test_the_role_before_a_name_in_a_book(statement, role):
    assert names_stated(statement) == ([("Ida Moor", (role,))] if role else [])


@pytest.mark.parametrize(
    ("statement", "names"),
    [
        ("by Ida Moor and Léo de Roux.", ["Ida Moor", "Léo de Roux"]),
        ("Ida Moor, Léo Roux... [et al.]", ["Ida Moor", "Léo Roux"]),
        ("Northern Editorial Board", []),
        ("Unesco", []),
        ("a lady of quality", []),
        ("", []),
    ],
)
def test_names_with_no_role(statement, names):
    assert names_alone(statement) == names


def test_a_record_with_no_heading_takes_its_author_from_the_title_page(merged):
    collection = merged("245 10 $a Thin ice / $c Ida Moor ; Léo Roux", "100 1_ $a Moor, Ida\n245 10 $a Thin ice")
    (work,) = collection.of_kind("work")
    assert labels(work.targets("isCreatedBy")) == ["Moor, Ida"]
    assert roles(collection) == {("Moor, Ida", "author"), ("Léo Roux", "")}
    assert credits(one(merged("200 1_ $a Aube $f Ida Moor"), "work", "Aube")) == {("Ida Moor", "author"): STATEMENT}


@pytest.mark.parametrize("field", ["LDR ngm", "LDR njm", "LDR nas", "130 0_ $a Edda", "700 1_ $a Roux, Léo $4 edt"])
def test_a_bare_name_is_no_author_of_a_film_a_disc_a_serial_or_a_work_entered_otherwise(merged, field):
    assert ("Ida Moor", "author") not in roles(merged(f"{field}\n245 00 $a Thin ice / $c Ida Moor"))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("Ida Moor", "traduit par Léo Roux", ("author", "translator")),
        ("Ida Moor", "texte et illustrations de Léo Roux", ("author", "author")),
        ("Ida Moor, Léo Roux", "illustrations de Léo Roux", ("author", "author")),
        ("edited by Ida Moor", "Léo Roux", ("scientificEditor", "author")),
        ("retold by Ida Moor", "Léo Roux", ("author", "author")),
    ],
)
def test_a_main_entry_with_no_code_is_an_author_unless_the_title_page_denies_it(merged, first, second, expected):
    collection = merged(f"200 1_ $a Aube $f {first} $g {second}\n700 _1 $a Moor $b Ida\n701 _1 $a Roux $b Léo")
    assert roles(collection) == set(zip(("Moor, Ida", "Roux, Léo"), expected, strict=True))


def test_notes_give_the_reader_of_a_book_and_the_makers_of_a_film(merged):
    collection = merged(
        "LDR nim\n100 1_ $a Moor, Ida\n245 10 $a Thin ice\n511 0_ $a Read by Ann Lee.\n700 1_ $a Lee, Ann",
        "LDR ngm\n245 00 $a Thaw\n508 __ $a Director, Léo Roux ; screenplay by Eva Berg.",
    )
    assert credits(one(collection, "expression", "Thin ice")) == {("Lee, Ann", "narrator"): "note of credits"}
    assert set(credits(one(collection, "work", "Thaw"))) == {("Léo Roux", "director"), ("Eva Berg", "screenwriter")}


@pytest.mark.parametrize(("leader", "role"), [("nim", "narrator"), ("nam", "prefaceWriter")])
def test_an_ambiguous_norwegian_term_is_read_by_the_medium(merged, leader, role):
    assert roles(merged(f"LDR {leader}\n245 00 $a Is\n700 1_ $a Lee, Ann $e innl.")) == {("Lee, Ann", role)}


def test_a_collaborator_does_not_take_the_translators_place(merged):
    collection = merged("200 1_ $a Aube $g traduit par Ann Lee, avec la collaboration de Léo Roux")
    assert roles(collection) == {("Ann Lee", "translator")}


def test_of_two_names_in_one_heading_the_title_page_picks_one(merged):
    collection = merged("100 1_ $a a comedy $a Moor, Ida\n245 10 $a Thin ice / $c Ida Moor")
    assert roles(collection) == {("Moor, Ida", "author")}


def test_a_family_makes_a_work_and_is_no_person(merged):
    collection = merged("001 b1\n100 3_ $a Moor family.\n245 10 $a Recipes\n700 1_ $a Moor, Ida $e editor")
    assert labels(collection.of_kind("person")) == ["Moor, Ida"]
    assert ("Moor family", "author") in credits(one(collection, "work", "Recipes"))


def test_a_father_and_a_son_in_one_record_stay_two_persons(merged):
    collection = merged("100 1_ $a Moor, Ira $c Sr.\n245 10 $a Thin ice\n700 1_ $a Moor, Ira $c Jr. $4 ill")
    assert len(list(collection.of_kind("person"))) == 2
