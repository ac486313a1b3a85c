import pytest

from sudocad_rdf import InputError
from sudocad_rdf.matching.evaluate.measures import decision_aid, evaluate, grade
from sudocad_rdf.matching.evaluate.tables import Answer, Label, read_cases
from sudocad_rdf.matching.rules.rule_set import CLASSES
from tests.matching.records import EXAMPLES

LINKS = f"record,position,authority,{','.join(CLASSES)},rule\n001,1,012,012,,,,,,,R1\n002,1,034,,034,,056,,,,R2\n"


@pytest.mark.parametrize(
    ("label", "chosen", "expected"),
    [
        (Label("a", True, []), "a", "good"),
        (Label("", True, []), "", "good"),
        (Label("", False, ["a"]), "", "good"),
        (Label("a", False, []), "a", "acceptable"),
        (Label("a", False, ["b"]), "b", "acceptable"),
        (Label("", False, ["b"]), "b", "acceptable"),
        (Label("a", True, ["b"]), "b", "bad"),
        (Label("", True, []), "b", "bad"),
        (Label("a", False, []), "", "prudent"),
    ],
)
def test_grades(label, chosen, expected):
    assert grade(label, chosen) == expected


def test_decision_aid_leaves_out_the_impossible():
    classes = {name: [] for name in CLASSES} | {"medium": ["x"], "poor": ["a", "y"], "impossible": ["b"]}
    assert decision_aid(Label("a", False, ["b"]), Answer("", "", "", classes)) == (1 / 2, 1 / 3, 2 / 4)


def test_labels_saved_by_a_spreadsheet_are_read_and_errors_go_to_their_rule(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    (tmp_path / "gold.csv").write_text(
        "Vérifié\n\nRecord;Position;Authority\n1;1;12\n;;\n2;1;56\n3;1;\n", encoding="cp1252"
    )
    cases, absent = read_cases(tmp_path / "links.csv", tmp_path / "gold.csv")
    result = evaluate(cases)
    assert (absent, result.policies["as linked"], result.policies["14G1"]) == (
        1,
        {"good": 1, "bad": 1},
        {"good": 1, "prudent": 1},
    )
    assert (result.rules["R1"]["bad"], result.rules["R2"]["bad"]) == (0, 1)


@pytest.mark.parametrize(
    ("gold", "cause"),
    [
        ("record,position\n", "no column authority"),
        ("record,position,authority\n001,one,a\n", "line 2: the position 'one'"),
        ("record,position,authority\n001,1,a\n001,1,b\n", "line 3: record 001, position 1 stands twice"),
        ("record,position,authority\n009,1,a\n", "none of its labelled mentions"),
    ],
)
def test_a_faulty_table_is_named(tmp_path, gold, cause):
    (tmp_path / "links.csv").write_text(LINKS)
    (tmp_path / "gold.csv").write_text(gold)
    with pytest.raises(InputError, match=f"gold.csv.*{cause}"):
        read_cases(tmp_path / "links.csv", tmp_path / "gold.csv")


def test_the_workbook_of_links_serves_as_the_table_does(library, tmp_path):
    library.catalogue.load([EXAMPLES / "authorities.xml", EXAMPLES / "catalogue.xml"])
    library.catalogue.link(EXAMPLES / "incoming.xml", out=tmp_path)
    table, workbook = (read_cases(tmp_path / name, EXAMPLES / "labels.csv") for name in ("links.csv", "links.xlsx"))
    assert table[0] and workbook == table
    # A cataloguer corrects the first sheet, so the second must not pass for their decisions.
    with pytest.raises(InputError, match=r"links\.xlsx"):
        library.catalogue.decide(tmp_path / "links.xlsx", who="AB")
