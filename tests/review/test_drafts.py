"""New authorities are drafted in full, and their provisional numbers stay out of users' files."""

import pytest
from pymarc import parse_xml_to_array

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.authority_decisions import create_authority
from sudocad_rdf.catalogue.lookup import versions
from sudocad_rdf.catalogue.submitted_files import submitted
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.reports.corrections import export_corrections
from tests.matching.records import book, by, field, subject
from tests.review.days import Day
from tests.web.tools import LOCAL

ABOUT = {"about": ["Tourbières"], "language": "eng", "original": "fre"}
BOOKS = [
    book("a", by("QUELLEC, M.", "historian", dates="1890-1950"), title="Peat bogs", year=2001, **ABOUT),
    book("b", by("Quellec, Maëlle", dates="1961-...."), title="Mosses", year=2004, **ABOUT),
]
MARC21_PERSON = (
    '<record><leader>00000nz  a2200000n  4500</leader><controlfield tag="001">{}</controlfield>'
    + field("100", a="Aubrac, Léa")
    + "</record>"
)


def draft(day, *others):
    day.load(subject("Tourbières", "570"), *BOOKS, *others)
    rows = versions(day.store.db, [f"{LOCAL}bibliographic/{name}" for name in "ab"])
    with day.store.revise() as revision:
        create_authority(revision, [(row, 1) for _, row in rows], "AB")
    export_corrections(day.store.db, day.folder / "out", pytest.fail)
    (record,) = parse_xml_to_array(str(day.folder / "out" / "authorities.xml"))
    return record


def values(record, *tags):
    return [" | ".join(sub.value for sub in each.subfields) for each in record.get_fields(*tags)]


def test_a_draft_in_unimarc(day):
    record = draft(day)
    assert len(record["100"]["a"]) == 24
    assert values(record, "101", "103", "200", "340", "400") == [
        "fre", "1961", "Quellec | Maëlle | 1961-....", "Tourbières", "Quellec | M."
    ]  # fmt: skip
    typed = (day.folder / "out" / "authorities.txt").read_text(encoding="utf-8").splitlines()
    assert typed[0] == "008 $aTp5" and "200 #1$90y$aQuellec$bMaëlle$f1961-...." in typed
    assert record["686"]["a"] == "570"
    assert values(record, "810") == [
        "Peat bogs / M. QUELLEC, 2001 | QUELLEC, M.",
        "Mosses / Maëlle Quellec, 2004 | Quellec, Maëlle",
    ]


def test_a_draft_in_marc21_which_its_adoption_replaces(tmp_path):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        day = Day(catalogue, tmp_path)
        record = draft(day, MARC21_PERSON.format(1), MARC21_PERSON.format(2))
        assert (len(record["008"].data), record["008"].data[9], record["008"].data[32:34]) == (40, "a", "ac")
        assert values(record, "046", "100", "372", "377", "400") == [
            "1961 | edtf", "Quellec, Maëlle, | 1961-", "Tourbières", "fre", "Quellec, M."
        ]  # fmt: skip
        assert len(values(record, "670")) == 2
        adopted = (tmp_path / "out" / "authorities.xml").read_text().replace(f">{record['001'].data}<", ">4711<")
        catalogue.load(day.save("adopted.xml", adopted))
        assert export_corrections(day.store.db, tmp_path / "out", pytest.fail) == (2, 0, 0)
        assert (tmp_path / "out" / "records.xml").read_text().count('code="3">4711<') == 2


def test_a_draft_for_a_row_of_a_list(day):
    row = "Quellec;Maëlle;Jr.;0000-0002-1825-0097;Hydrologie;Institut du sel"
    day.catalogue.link(day.save("staff.csv", f"Nom;Prénom;Suffixe;ORCID;Discipline;Laboratoire\n{row}"))
    with day.store.revise() as revision:
        create_authority(revision, [(submitted(day.store.db)[0], 1)], "AB")
    export_corrections(day.store.db, day.folder / "out", pytest.fail)
    (record,) = parse_xml_to_array(str(day.folder / "out" / "authorities.xml"))
    assert "Jr" in values(record, "200")[0] and record["810"]["a"].startswith("staff.csv, 20")
    assert values(record, "035", "340")[1:] == ["0000-0002-1825-0097 | ORCID", "Hydrologie ; Institut du sel"]


def test_a_provisional_number_enters_no_record_unless_asked_for(day):
    draft(day)
    corrected = (day.folder / "out" / "records.xml").read_text()
    assert "new-" not in corrected and "historian" not in corrected
    export_corrections(day.store.db, day.folder / "out", pytest.fail, provisional=True)
    assert (day.folder / "out" / "records.xml").read_text().count("(sudocad)new-") == 2


@pytest.mark.parametrize("asked", [False, True])
def test_nor_any_list(day, asked):
    draft(day)
    names = day.save("names.csv", 'name,title\n"Quellec, Maëlle",Mosses\n')
    summary = day.catalogue._job(None, False).link(
        day.store, [names], Linker.named(), day.folder / "linked", write_back=True, provisional=asked
    )
    assert summary.linked == 1
    assert ("new-" in (day.folder / "linked" / "records" / "names.csv").read_text()) == asked
