import pytest

from sudocad_rdf.catalogue.clues import WORK, work_key
from sudocad_rdf.catalogue.prepare import Mappings, map_record, prepare
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import parse, scan
from sudocad_rdf.frbr.responsibility_text import names_stated, roles_stated
from sudocad_rdf.text.titles import title_key
from tests.frbr.samples import FIRST_NOVEL, SECOND_NOVEL, TWO_NOVELS, credits, labels, one

HUNGER = """
    001 en
    041 1_ $a eng $h nor
    100 1_ $a Hamsun, Knut $d 1859-1952
    240 10 $a Sult
    245 10 $a Hunger / $c Knut Hamsun ; translated by Ada Field
"""
SULT = "001 no\n041 0_ $a nor\n100 1_ $a Hamsun, Knut\n245 10 $a Sult"
OMNIBUS = """
    100 1_ $a Moor, Ida.
    245 10 $a A winter omnibus
    700 1_ $a Moor, Ida. $t Thin ice.
    700 1_ $a Moor, Ida. $t The long thaw.
"""


def test_the_papers_volume_is_two_works_by_both_authors_each_with_its_translator(merged):
    collection = merged(TWO_NOVELS, FIRST_NOVEL, SECOND_NOVEL)
    volume = collection.entities[collection.records[0].entity]
    found = {
        expression.label: (work.label, labels(work.targets("isCreatedBy")), list(credits(expression)))
        for expression in volume.targets("isEmbodimentOf")
        for work in expression.targets("isRealizationOf")
    }
    authors = ["Sjöwall, Maj", "Wahlöö, Per"]
    assert found == {
        "Das Ekel aus Säffle": ("Den vedervärdige mannen från Säffle", authors, [("Schultz, Eckehard", "translator")]),
        "Verschlossen und verriegelt": ("Det slutna rummet", authors, [("Maass, Hans-Joachim", "translator")]),
    }
    assert len(list(collection.of_kind("work"))) == 2


def test_alone_it_leaves_its_translators_unplaced(built):
    collection, summary = built(TWO_NOVELS)
    volume = collection.entities[collection.records[0].entity]
    assert labels(volume.targets("isAssociatedWith")) == ["Maass, Hans-Joachim", "Schultz, Eckehard"]
    assert (
        credits(one(collection, "work", "Det slutna rummet"))["Wahlöö, Per", "author"] == "statement of responsibility"
    )
    assert summary.interpreted.agents.value == 0.5


def test_records_that_disagree_on_a_role_give_none(merged):
    collection = merged(TWO_NOVELS, FIRST_NOVEL, FIRST_NOVEL.replace("trl", "ill"))
    assert "Schultz, Eckehard" in labels(collection.entities[collection.records[0].entity].targets("isAssociatedWith"))


def test_a_translation_and_its_original_are_one_work_in_marc21_and_unimarc(built):
    french = """
        001 fr
        101 1_ $a fre $c nor
        200 1_ $a La faim
        454 _1 $t Sult
        700 _1 $a Hamsun $b Knut $f 1859-1952 $4 070
        702 _1 $a Blanc $b Léa $4 730
    """
    collection, summary = built(HUNGER, SULT, french)
    original = one(collection, "expression", "Sult")
    assert labels(original.targets("hasTranslation")) == ["Hunger", "La faim"]
    assert labels(original.targets("isEmbodiedIn")) == ["Sult"]
    assert credits(one(collection, "expression", "Hunger")) == {
        ("Ada Field", "translator"): "statement of responsibility"
    }
    assert (summary.before_merging["work"], summary.after_merging["work"]) == (3, 1)
    assert one(collection, "person", "Hamsun, Knut").attributes == {"birth": "1859"}


@pytest.mark.parametrize("order", [1, -1])
def test_another_edition_supplies_a_missing_uniform_title(merged, order):
    bare = "001 bare\n100 1_ $a Hamsun, Knut\n245 10 $a Hunger"
    collection = merged(*[HUNGER, bare][::order])
    assert "record en" in one(collection, "work", "Sult").links.values()
    assert len(list(collection.of_kind("work"))) == 1


@pytest.mark.parametrize(
    "field", ["574 __ $a Originaltittel: Sult", "500 __ $a Translation of: Sult.", "246 1_ $i Original title: $a Sult"]
)
def test_an_original_title_in_a_note(merged, field):
    assert labels(merged(f"100 1_ $a Hamsun, Knut\n245 10 $a Hunger\n{field}").of_kind("work")) == ["Sult"]


@pytest.mark.parametrize(
    "record",
    [
        OMNIBUS,
        "100 1_ $a Moor, Ida\n245 10 $a Thin ice ; $b The long thaw",
        "100 1_ $a Moor, Ida\n245 10 $a Collected works $n 2 $p Thin ice ; The long thaw",
        "100 1_ $a Moor, Ida\n245 10 $a Novels\n505 0_ $a Introduction -- Thin ice -- The long thaw.",
        "100 1_ $a Moor, Ida\n245 10 $a Thin ice\n740 42 $a The long thaw",
        "100 1_ $a Moor, Ida\n245 10 $a Hiver\n574 __ $a Originaltitler: Thin ice ; The long thaw",
        "200 1_ $a Thin ice $a The long thaw\n700 _1 $a Moor $b Ida",
        "200 1_ $a Thin ice\n423 _1 $1 2001 $a The long thaw $1 700 1 $a Moor $b Ida\n700 _1 $a Moor $b Ida",
    ],
)
def test_a_contained_work_is_the_one_published_alone_and_a_clue_for_the_linker(merged, save, record):
    collection = merged(record, "100 1_ $a Moor, Ida\n245 10 $a Long thaw (The)")
    (work,) = [work for work in collection.of_kind("work") if title_key(work.label) == "long thaw"]
    assert len({volume for one in work.targets("isRealizedThrough") for volume in one.targets("isEmbodiedIn")}) == 2
    assert "Introduction" not in labels(collection.of_kind("work"))
    (raw,) = scan([save(record)], ReadOptions(), print)
    assert WORK + work_key("The long thaw") in prepare(raw, Mappings(), False).mapped.clues.split("\t")


def test_an_omnibus_has_its_novels_as_parts(merged):
    assert labels(one(merged(OMNIBUS), "work", "A winter omnibus").targets("hasPart")) == ["The long thaw", "Thin ice"]


def test_each_title_on_a_shared_title_page_keeps_its_own_author(merged):
    collection = merged("200 1_ $a Aube $f Ida Moor $c Soir $f Léo Roux\n700 _1 $a Moor $b Ida\n701 _1 $a Roux $b Léo")
    authors = {work.label: labels(work.targets("isCreatedBy")) for work in collection.of_kind("work")}
    assert authors == {"Aube": ["Moor, Ida"], "Soir": ["Roux, Léo"]}


def test_an_editor_named_after_a_title_is_not_its_author(merged):
    collection = merged(
        "200 1_ $a Aube $c Soir $f éd. par Léo Roux\n700 _1 $a Moor $b Ida\n702 _1 $a Roux $b Léo $4 340"
    )
    assert not one(collection, "person", "Roux, Léo").targets("isCreatorOf")


def test_an_ordinary_record_gains_no_node(save):
    (raw,) = scan([save(HUNGER + "505 0_ $a Part one -- Part two\n500 __ $a Reprint.")], ReadOptions(), print)
    iri, _, _, triples = map_record(parse(raw, ReadOptions(), print), Mappings(), False, print)
    steps = {subject.value.removeprefix(iri) for subject, _, _ in triples}
    assert steps == {"", "/id", "/work", "/expression", "/creation", "/mention/1"}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            "100 1_ $a Moor, Ida\n245 10 $a Poems\n260 __ $c 1950",
            "100 1_ $a Moor, Ida\n245 10 $a Poems\n260 __ $c 1970",
        ),
        ("100 1_ $a Moor, Ida\n245 10 $a Thin ice", "100 1_ $a Roux, Léo\n245 10 $a Thin ice"),
        ("100 1_ $a Moor, Ida\n245 10 $a Thin ice", "100 1_ $a Moor, Ida\n245 10 $a Thin ice $h [videorecording]"),
        ("100 1_ $a Moor, Ida\n245 10 $a Ice $b part 1", "100 1_ $a Moor, Ida\n245 10 $a Ice $b part 2"),
        ("LDR nas\n022 __ $a 1111-1111\n245 00 $a Bulletin", "LDR nas\n022 __ $a 2222-2222\n245 00 $a Bulletin"),
    ],
)
def test_works_that_only_look_alike_stay_apart(merged, first, second):
    one, other = merged(first, second).records
    assert one.work != other.work


def test_a_name_alone_takes_no_authority_link(merged):
    linked = "200 1_ $a Aube\n700 _1 $3 a1 $a Moor $b Ida"
    unlinked = linked.replace("$3 a1 ", "")
    assert len(list(merged(linked, unlinked).of_kind("person"))) == 1
    assert len(list(merged(linked, unlinked.replace("Aube", "Soir")).of_kind("person"))) == 2


def test_relations_between_works(merged):
    collection = merged(
        SULT,
        "100 1_ $a Roux, Léo\n245 10 $a A study\n600 10 $a Hamsun, Knut $t Sult\n700 1_ $a Moor, Ida $e illustrator",
        "LDR ngm\n245 00 $a Sult, filmen\n700 1_ $a Hamsun, Knut $4 ant",
        "100 1_ $a Hamsun, Knut\n245 10 $a Mett\n780 00 $t Sult",
    )
    work = one(collection, "work", "Sult")
    related = {name: target.label for name, target, _ in work.links if target.kind == "work"}
    assert related == {"isSubjectOf": "A study", "hasDerivative": "Sult, filmen", "hasSuccessor": "Mett"}
    (pictures,) = one(collection, "work", "A study").targets("hasSupplement")
    assert credits(pictures) == {("Moor, Ida", "illustrator"): ""}


@pytest.mark.parametrize(
    ("statements", "roles"),
    [
        (["Ida Moor", "edited by Ann Lee, with an introduction by Léo Roux"], ("prefaceWriter",)),
        (["Ida Moor", "übersetzt von Ann Lee und Léo Roux"], ("translator",)),
        (["by Ida Moor and Léo Roux"], ("author",)),
        (["Ida Moor, in conversation with Léo Roux"], ()),
        (["Ida Moor", "edited by Ann Lee with maps by Léo Roux"], ()),
        (["Ida Moor", "Léo Roux"], ()),
    ],
)
def test_roles_in_a_statement_of_responsibility(statements, roles):
    assert roles_stated(statements, "Roux, Léo", ["Moor, Ida", "Lee, Ann"], "Moor, Ida") == roles


@pytest.mark.parametrize(
    ("statement", "names"),
    [
        ("aus dem Norwegischen übersetzt von J. Lee und Léo de Roux", ["J. Lee", "Léo de Roux"]),
        ("[overs. av] Ann Lee...[et al.]", ["Ann Lee"]),
        ("translated by the author", []),
        ("Ann Lee", []),
    ],
)
def test_names_in_a_statement_of_responsibility(statement, names):
    assert names_stated(statement) == [(name, ("translator",)) for name in names]
