"""A decision belongs to one row of one list."""

import pytest

from sudocad_rdf.catalogue import submitted_files
from sudocad_rdf.matching.stored_results import linked_record
from sudocad_rdf.text.iris import identifier_of

HEAD, ARCHIVES, HOSPITAL = "Bureau;Nom;Prénom;Service", "B12;ROYANNEZ;Michel;Archives", "C40;ROYANNEZ;Michel;Hôpital"
STAFF = [HEAD, ARCHIVES, HOSPITAL]
BARE = ["Nom;Prénom", "Royannez;Michel", "Aubrac;Léa", "Brissot;Noé"]
TWINS = [*BARE, "Royannez;Michel"]
NUMBERED = ["id;Nom;Prénom;Service", "1;Royannez;Michel;Archives", "2;Royannez;Michel;Hôpital"]
KEYED = ["id;Nom;Prénom;Service", "E17;Royannez;Michel;Archives", "E52;Royannez;Michel;Hôpital"]
BOTH = "historian? physician?"


def namesakes(day, name, lines):
    path = day.save(name, "\n".join(lines))
    day.catalogue.link(path)
    records = (linked_record(day.store.db, row) for row in submitted_files.ranks(day.store.db, str(path)).values())
    return [record for record in records if "royannez" in record.mentions[0].name.lower()]


def outcome(day, record):
    """What was decided, or with a question mark what is only offered."""
    if record.mentions[0].status == "decided":
        return record.mentions[0].authority
    return " ".join(f"{offered}?" for offered in (identifier_of(each.authority) for each in record.lapsed.get(1, ())))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        pytest.param(STAFF, [HEAD, HOSPITAL], ["physician"], id="the first leaves"),
        pytest.param(
            STAFF,
            [HEAD, HOSPITAL, "A1;AUBRAC;Léa;Archives", "A2;BRISSOT;Noé;Archives", ARCHIVES],
            ["physician", "historian"],
            id="sorted, with newcomers",
        ),
        pytest.param(
            STAFF,
            [HEAD, "D7;ROYANNEZ;Michel;Cuisine", HOSPITAL],
            ["historian?", "physician"],
            id="one leaves and a namesake comes",
        ),
        pytest.param(STAFF, [f"{HEAD};Poste", f"{HOSPITAL};4411"], ["physician"], id="a column is added"),
        pytest.param(STAFF, ["Nom;Prénom", "Royannez;Michel"], [BOTH], id="what told them apart is gone"),
        pytest.param(BARE, [*BARE[:3], "Caillat;Zoé"], ["historian?"], id="too few names in common"),
        pytest.param(BARE, [*BARE, "Caillat;Zoé"], ["historian"], id="names alone, and a newcomer"),
        pytest.param(BARE, [*BARE[:2], "Caillat;Zoé", "Dorat;Luc"], ["historian?"], id="another laboratory"),
        pytest.param(BARE, [*BARE, "Caillat;Zoé", "Dorat;Luc"], ["historian?"], id="a longer list has the names"),
        pytest.param(
            ["Matricule;Nom;Prénom", "103;Royannez;Michel", "104;Aubrac;Léa", "105;Brissot;Noé"],
            ["Nom;Prénom;Titre", "Royannez;Michel;Les lampes", "Aubrac;Léa;Les algues", "Brissot;Noé;Le sel"],
            ["historian?"],
            id="lists that share only names",
        ),
        pytest.param(
            [HEAD, ";ROYANNEZ;Michel;", "A1;AUBRAC;Léa;Archives"],
            [HEAD, ";ROYANNEZ;Michel;", "A1;AUBRAC;Léa;Archives", "A2;BRISSOT;Noé;Archives"],
            ["historian?"],
            id="shared columns that are blank",
        ),
        pytest.param(BARE[:2], BARE[:2], ["historian?"], id="one name in another file"),
        pytest.param(TWINS, [*TWINS, "Caillat;Zoé"], ["historian", "physician"], id="twins stay"),
        pytest.param(TWINS, BARE, [BOTH], id="one twin leaves"),
        pytest.param(BARE, TWINS, ["historian?", "historian?"], id="a twin comes"),
        pytest.param(NUMBERED, [NUMBERED[0], "1;Royannez;Michel;Hôpital"], ["physician"], id="rows are numbered anew"),
        pytest.param(
            KEYED, [KEYED[0], "E52;Royannez;Michel;Clinique"], ["physician"], id="a number holds through a move"
        ),
    ],
)
def test_a_later_list(day, first, second, expected):
    decided = dict(zip(("historian", "physician"), namesakes(day, "january.csv", first), strict=False))
    for identifier, record in decided.items():
        day.decide(record.document, identifier)
    assert [outcome(day, record) for record in namesakes(day, "february.csv", second)] == expected
    assert [outcome(day, record) for record in namesakes(day, "january.csv", first)] == list(decided)


def test_a_row_that_comes_back_to_the_same_file_finds_its_decision(day):
    day.decide(namesakes(day, "staff.csv", STAFF)[0].document, "historian")
    assert [outcome(day, record) for record in namesakes(day, "staff.csv", [HEAD, HOSPITAL])] == [""]
    assert [outcome(day, record) for record in namesakes(day, "staff.csv", STAFF)] == ["historian", ""]


def test_two_lists_may_use_one_identifier(day):
    for name, service in ("a.csv", "Archives"), ("b.csv", "Hôpital"):
        namesakes(day, name, [NUMBERED[0], f"1;Royannez;Michel;{service}"])
    assert len({linkage.iri for linkage in day.catalogue.results("1")}) == 2


def test_a_list_that_is_corrected_in_place_leaves_no_stale_row(day):
    for name in "Royanez", "Royannez":
        namesakes(day, "a.csv", [NUMBERED[0], f"1;{name};Michel;Archives"])
    assert [linkage.name for linkage in day.catalogue.results()] == ["Royannez, Michel"]
