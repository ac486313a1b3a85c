"""Statuses, reasons and proposed repairs."""

import pytest

from sudocad_rdf.audit.task import Settings
from tests.audit.catalogues import DUPLICATES, MIXED, NAME, book, field, person, rows


def outcome(row):
    return row["status"], row["proposed"]


@pytest.mark.parametrize("rules", ["extended", "sudocad-2012"])
def test_a_mixed_authority(library, rules):
    mixed = library(MIXED)
    found = mixed.audit(Settings.named(rules))
    assert outcome(found["volcanoes"]) == outcome(found["lava"]) == ("validated", "geologist")
    assert "own record cites this title" in found["volcanoes"]["reason"]
    assert outcome(found["honey"]) == ("erroneous", "beekeeper")
    assert "Gaubusseau, Irène" in found["honey"]["reason"]
    assert found["honey"]["impossible"] == "geologist"
    assert outcome(found["queens"]) == ("missing", "beekeeper")
    assert outcome(found["violins"]) == ("doubtful", "")
    assert sorted(mixed.sentences()[:3]) == [
        "Link 1 mention to beekeeper.",
        "Redirect 1 mention from geologist to beekeeper.",
        "Split 2 mentions from geologist, to a new authority.",
    ]


def test_a_link_does_not_vouch_for_itself(library):
    alone = book("a", NAME, "p", "Volcans basaltiques du Cantal", 1981, dewey="551.2")
    twice = alone.replace("</record>", alone[alone.index('<datafield tag="700"') :].replace("700", "702"))
    assert library([person("p", NAME), twice]).audit()["a"]["status"] == "almost-validated"


def test_intruders_do_not_win_by_number(library):
    intruders = [
        book(f"x{n}", NAME, "geologist", f"Miel {n}", 2000 + n, others=["Gaubusseau, Irène"]) for n in range(6)
    ]
    found = library([*MIXED[:3], MIXED[4], *intruders]).audit()
    assert {outcome(found[f"x{n}"]) for n in range(6)} == {("erroneous", "beekeeper")}
    assert outcome(found["volcanoes"]) == ("validated", "geologist")


def test_one_stray_link_does_not_draw_a_bibliography_after_it(library):
    painter = person("painter", NAME, cites="Fresques romanes du Poitou / Paul Tessandier, 1990")
    stray = book("stray", NAME, "painter", "Vernis des violons crémonais", 2010, others=["Malpertuis, Yann"])
    catalogue = library([*MIXED, painter, stray])
    found = catalogue.audit()
    assert found["violins"]["proposed"] == found["bows"]["proposed"] == ""
    assert not [repair for repair in catalogue.repairs() if "painter" in repair.target]


def test_a_repair_that_rests_on_an_unconfirmed_link_is_not_sure(library):
    reprint = book("reprint", NAME, "", "Vernis des violons crémonais", 2010)
    catalogue = library([person("geologist", NAME), MIXED[6], reprint])
    catalogue.audit()
    assert [(repair.kind, repair.confidence) for repair in catalogue.repairs()] == [("link", "likely")]


def test_a_writer_of_many_things_is_not_flagged(library):
    titles = {"Volcans du Cantal": "551", "Sonnets": "841", "Le piquet": "795", "Droit rural": "346"}
    books = [book(f"b{n}", NAME, "p", title, 1980 + n, dewey=dewey) for n, (title, dewey) in enumerate(titles.items())]
    versatile = library([person("p", NAME, cites="Sonnets / Paul Tessandier, 1981"), *books])
    assert {row["status"] for row in versatile.audit().values()} <= {"validated", "almost-validated"}
    assert versatile.repairs() == []


def test_life_dates_rule_out_an_early_document_and_not_a_posthumous_one(library):
    books = book("early", NAME, "p", "Sonnets", 1890), book("late", NAME, "p", "Lettres", 2010)
    found = library([person("p", NAME, "1900-1960"), *books]).audit()
    assert (found["early"]["status"], found["early"]["impossible"]) == ("erroneous", "p")
    assert outcome(found["late"]) == ("almost-validated", "p")


def test_one_impossible_year_does_not_taint_the_other_documents(library):
    years = {"typo": 1899, "a": 1990, "b": 1992}
    books = [book(key, NAME, "p", f"Sonnets {key}", year, others=["Rouvenac, Élise"]) for key, year in years.items()]
    found = library([person("p", NAME, "1950-...."), *books]).audit()
    assert [found[key]["status"] for key in years] == ["erroneous", "validated", "validated"]


def test_a_listed_pseudonym_is_the_same_person(library):
    shared = {"others": ["Rouvenac, Élise"]}
    books = book("a", NAME, "p", "Sonnets", **shared), book("b", "Ombrelle, Zoé", "p", "Lettres", **shared)
    assert outcome(library([person("p", NAME, variants=["Ombrelle, Zoé"]), *books]).audit()["b"]) == ("validated", "p")


def test_a_link_to_a_deleted_authority(library):
    found = library([person("p", NAME, deleted=True), book("a", NAME, "p", "Sonnets")]).audit()
    assert (*outcome(found["a"]), found["a"]["reason"]) == ("erroneous", "", "The authority has been deleted.")


def test_a_catalogue_without_its_authority_file(library):
    alone = library(DUPLICATES[2:])
    assert outcome(alone.audit()["b"]) == ("validated", "first")
    assert alone.sentences() == ["Merge second, which has 1 mention, into first."]


def test_a_link_to_another_authority_file_is_not_called_wrong(library):
    foreign = book("again", NAME, "elsewhere", "Volcans basaltiques du Cantal", 1990)
    found = library([MIXED[0], MIXED[2], foreign]).audit()["again"]
    assert (*outcome(found), found["suggested"]) == ("doubtful", "", "geologist elsewhere")


def test_duplicates_are_merged_unless_their_dates_differ(library):
    twins = library(DUPLICATES)
    assert twins.audit()["c"]["suggested"] == "first second"
    assert twins.sentences() == ["Merge second, which has 1 mention, into first."]
    others = library([DUPLICATES[0], person("second", NAME, "1920-...."), *DUPLICATES[2:]])
    others.audit()
    assert "merge" not in [repair.kind for repair in others.repairs()]


def test_two_namesakes_who_sign_together_stay_two(library):
    both = book("a", "Tessandier, Jean", "jean", "Volcans basaltiques du Cantal", others=["Tessandier, Jeanne"])
    both = both.replace(
        'tag="701" ind1=" " ind2=" ">', 'tag="701" ind1=" " ind2=" "><subfield code="3">jeanne</subfield>'
    )
    couple = library([person("jean", "Tessandier, Jean"), person("jeanne", "Tessandier, Jeanne"), both])
    couple.audit()
    assert couple.summary.statuses == {"almost-validated": 2}
    assert couple.repairs() == []


def test_unlinked_mentions_that_fit_nobody_get_an_authority(library):
    books = [book(key, NAME, "", "Volcans basaltiques du Cantal") for key in "abe"]
    books += [book(key, NAME, "", "Ruches et essaims sauvages") for key in "fg"]
    nobody = library([*books, book("c", "Rouvenac, Élise", "", "Sonnets"), book("d", "", "", "Lettres")])
    assert {row["status"] for row in nobody.audit().values()} == {"missing"}
    assert nobody.sentences() == ["Create an authority for 3 mentions."]


def test_the_eliot_example_of_the_2011_report(library):
    """Figure 1 and example 18. The report's criteria are abstract, so the two novels share an editor here."""
    victorian = {"dewey": "823.8", "language": "eng", "others": ["Quillaud, Marius"]}
    eliot = library(
        [
            person("12", "Eliot, G.", "1819-1880", variants=["Eliot"]),
            person("31", "Eliot, T.S.", "1888-1965", variants=["Eliot"]),
            person("2", "Eliot, George", "1973-...."),
            book("veil", "Eliot", "12", "The Lifted Veil", 1985, **victorian),
            book("romola", "Eliot", "31", "Romola", 1997, **victorian),
            book("party", "Eliot, T.S.", "31", "Cocktail Party", 1974, dewey="822.9", language="eng"),
            book("logic", "Eliot, George", "2", "Logic and graphs", 2005, dewey="511", language="eng"),
        ]
    )
    found = eliot.audit()
    assert outcome(found["romola"]) == ("erroneous", "12")
    assert [found[key]["proposed"] for key in ("veil", "party", "logic")] == ["12", "31", "2"]
    assert [repair.sentence for repair in eliot.repairs() if repair.source] == ["Redirect 1 mention from 31 to 12."]


def test_a_bibliographic_ppn_is_flagged_and_is_no_impossible_authority(library):
    books = book("000000019", NAME, "", "Miels"), book("000000027", NAME, "000000019", "Cires")
    found = library([person("000000035", NAME), *books]).audit()
    assert found["000000027"]["status"] == "erroneous"
    assert not any("000000019" in row["impossible"] for row in found.values())


def test_a_heading_that_is_linked_to_a_bibliographic_ppn_is_flagged_too(library):
    body = field("710", ("3", "000000019"), ("a", "Cercle des nageurs")) + "</record>"
    books = book("000000019", NAME, "", "Miels"), book("000000027", NAME, "", "Cires").replace("</record>", body)
    catalogue = library([person("000000035", NAME), *books])
    catalogue.audit()
    assert [row["status"] for row in rows(catalogue.out / "audit-headings.csv")] == ["erroneous"]
