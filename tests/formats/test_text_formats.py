"""MARC as text, and the files of reference managers."""

import io
import json

import pytest

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.write import Changes, write_back
from sudocad_rdf.text.normalise import clean
from tests.formats.samples import MARC21_BOOK, Reading

RECORDS = [
    ["001 m1", "008 100101s1999    xx", "100 1 $aLefèvre, Anaïs", "245 10$aLes marées", "700 1 $aRoy, Luc$4edt"],
    ["001 m2", "100 1 $aRoy, Luc", "245 10$aDunes"],
]


def marcedit(records):
    def line(field):
        coded = field[4:] if field < "010" else field[4:6]
        return f"={field[:3]}  " + coded.replace(" ", "\\") + field[4 + len(coded) :] + "\n"

    return "".join(f"=LDR  {MARC21_BOOK}\n{''.join(map(line, fields))}\n" for fields in records)


def aleph(records):
    def line(field):
        if field[3] == " " and (field < "010" or field[0] == "L"):
            return f"{field[:3]}   L {field[4:].replace(' ', '^')}"
        return f"{field[:3]}{field[4:6]} L {field[6:].replace('$', '$$')}"

    return "".join(
        f"{number:09} {text}\n"
        for number, fields in enumerate(records, 1)
        for text in ["FMT   L BK", *map(line, [f"LDR {MARC21_BOOK}", *fields])]
    )


def objects(records):
    def content(field):
        subfields = [{part[0]: part[1:]} for part in field[7:].split("$") if part]
        return field[4:] if field < "010" else {"ind1": field[4], "ind2": field[5], "subfields": subfields}

    return [{"leader": MARC21_BOOK, "fields": [{each[:3]: content(each)} for each in fields]} for fields in records]


WRITERS = {
    "marcedit": marcedit,
    "aleph": aleph,
    "array": lambda records: json.dumps(objects(records), indent=2, ensure_ascii=False),
    "lines": lambda records: "".join(json.dumps(each) + "\n" for each in objects(records)),
    "envelope": lambda records: json.dumps({"total": 2, "records": objects(records), "next": {"page": 2}}),
}
SAVINGS = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "marked": lambda text: text.encode("utf-8-sig"),
    "wide": lambda text: text.encode("utf-16"),
}


def given_back(raws, links):
    out = io.BytesIO()
    write_back((Changes(raw, links) for raw in raws), out, ReadOptions(), pytest.fail)
    return out.getvalue()


@pytest.mark.parametrize("saved", SAVINGS)
@pytest.mark.parametrize("writer", WRITERS)
def test_marc_as_text_is_read_and_given_back(writer, saved, save):
    path = save(SAVINGS[saved](WRITERS[writer](RECORDS)))
    reading = Reading(path)
    assert (reading.lines, reading.warnings, reading.skipped) == (RECORDS, [], [])
    raws = [record.raw for record in reading.records]
    assert given_back(raws, {}) == path.read_bytes()
    linked = [[field + "$0p1" * field.startswith("100") for field in fields] for fields in RECORDS]
    written = given_back(raws, {1: "p1"})
    assert Reading(save(written, "out")).lines == linked
    assert written == SAVINGS[saved](WRITERS[writer](linked)) or (writer, saved) == ("array", "windows")


@pytest.mark.parametrize("writer", WRITERS)
def test_stored_records_make_a_file_again(writer, read):
    stored = [RawRecord(each.raw.syntax, each.raw.data, "store", 0) for each in read(WRITERS[writer](RECORDS)).records]
    assert read(given_back(stored, {})).lines == RECORDS


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Lef{grave}evre, Ana{uml}is", "Lefèvre, Anaïs"),
        ("Lef{egrave}vre, Ana&#x00EF;s", "Lefèvre, Anaïs"),
        ("{Lstrok}{ogon}acki, {Ostrok}yvind {dollar}5", "Łącki, Øyvind $5"),
        ("{esc}(NiWAN{esc}(B", "Иван"),
        ("Roy {sic}, Luc", "Roy {sic}, Luc"),
        ("Roy,\n# a comment\n  Luc", "Roy, Luc"),
    ],
)
def test_mnemonics_and_wrapped_lines(written, expected, read):
    (record,) = read(f"# exported today\n=LDR  {MARC21_BOOK}\n=100  1\\$a{written}\n").records
    assert clean(record.root.first("100").value("a")) == expected


def test_aleph_names_a_record_by_its_system_number_and_marks_deletions(read):
    (record,) = read(aleph([RECORDS[1][1:]]) + "000000001 DEL   L $$aY\n").records
    assert (record.root.value("001"), record.root.value("leader")[5]) == ("000000001", "d")


def test_a_broken_json_record_is_skipped_alone(read):
    lines = WRITERS["lines"](RECORDS * 2).splitlines()
    reading = read("\n".join([lines[0], lines[1][:70], lines[2], lines[3][:-9]]))
    assert reading.lines == [RECORDS[0]] * 2
    assert ["not well-formed JSON" in fault for fault in reading.skipped] == [True, True]


def test_json_records_that_cross_the_reader_s_chunks(read):
    many = [[f"001 m{number}", f"245 10$a{'x' * 9000}"] for number in range(70)]
    assert read(WRITERS["array"](many)).lines == many


RIS = """Provider: A database

TY  - BOOK
ID  - k1
A3  - Roy, Luc
AU  - Lefèvre, Anaïs
van der Meer, Jan
AU  - World Tide Organization,
TI  - Les marées
  & les dunes
PY  - 1999///
KW  - tides
sand
LA  - French
ER  -
"""
BIBTEX = r"""% saved today
@String{sea = "Les mar{\'e}es"}
@Comment{not an entry}
@book{k1,
  Editor = "Luc Roy",
  author = {Lef{\`e}vre, Ana{\"\i}s AND
            Jan van der Meer and {World Tide Organization} and others},
  title = sea # { \& les {dunes}},
  year = 1999, keywords = {tides, sand}, language = {french},
  keywords = {tides},
}
"""
CSL = json.dumps(
    [
        {
            "id": "k1",
            "editor": [{"literal": "Roy, Luc"}],
            "author": [
                {"family": "Lefèvre", "given": "Anaïs"},
                {"family": "Meer", "given": "Jan", "non-dropping-particle": "van der"},
                {"literal": "World Tide Organization"},
            ],
            "title": "Les <i>marées</i> &amp; les dunes",
            "issued": {"date-parts": [[1999, 5]]},
            "keyword": "tides, sand",
            "language": "fr-FR",
        }
    ]
)


def documents(path):
    outcomes = [prepare(raw, Mappings(), False) for raw in scan([path], ReadOptions(), pytest.fail)]
    return [Document.decode(each.mapped.entry) if each.mapped else each.warnings[0] for each in outcomes]


@pytest.mark.parametrize("text", [RIS, BIBTEX, CSL], ids=["ris", "bibtex", "csl"])
def test_a_reference_is_the_same_in_each_format(text, save):
    (found,) = documents(save(text))
    assert (found.identifier, found.title, found.year, found.languages) == (
        "k1",
        "Les marées & les dunes",
        1999,
        ["fre"],
    )
    people = [(mention.name, mention.roles) for mention in found.mentions]
    assert people == [("Lefèvre, Anaïs", ["070"]), ("van der Meer, Jan", ["070"]), ("Roy, Luc", ["340"])]
    assert (found.texts["keyword"], found.texts["corporateBody"]) == (["tides", "sand"], ["World Tide Organization"])


def test_one_key_in_two_files_is_two_records(save):
    first, second = (documents(save(f"@book{{roy99, author={{Roy, Luc}}, title={{{title}}}}}"))[0] for title in "AB")
    assert first.identifier == second.identifier
    assert first.iri != second.iri


def test_a_broken_entry_is_skipped_alone(save):
    found = documents(save("@book{a, title={A}} @book{b, title={B}}\n@book{c, title={C\n@book{d, title={D}}"))
    assert [each.title for each in found if isinstance(each, Document)] == ["A", "B", "D"]
    assert "record 3: not a well-formed BibTeX entry" in found[2]


def test_a_missing_comma_does_not_run_a_title_into_a_name(save):
    assert "a comma is missing before 'title='" in documents(save("@book{a, author={Roy, Luc}\n title={A}}"))[0]


def test_a_list_may_hold_references(read):
    assert read('name,note\nLuc Roy,"see\n@book{a, title={A}}"\n').formats == ["name_list"]


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("PMID- 1\nTI  - Tides\n", "MEDLINE"),
        ("%0 Book\n%A Roy, Luc\n", "EndNote's tagged"),
        ("<xml><records><record><ref-type>6</ref-type></record></records></xml>", "EndNote's XML"),
        ("003@ $0123456789\n028A $aRoy\n", "PICA"),
        ("00123nam a2200000 a 4500\n001 m1\n245 10 $a Dunes\n", "line mode"),
        ("<?xml version='1.0'?><madsCollection><mads/></madsCollection>", "MADS"),
        ('[{"who": "Roy"}]', "JSON in an unknown format"),
        ("%PDF-1.7\n", "PDF"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(content, named, read):
    with pytest.raises(InputError, match=f"{named}.*not read"):
        read(content)
