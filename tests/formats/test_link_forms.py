"""`--link-form` and `--identifiers`."""

import csv

import openpyxl
import pytest

from sudocad_rdf import Catalogue, UsageError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.write import reference
from sudocad_rdf.text.iris import LOCAL_BASE, authority_iri
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, Reading, collection, xml
from tests.formats.test_name_lists import workbook

RECORD = f"{LOCAL_BASE}bibliographic/1"
ORCID, ISNI = "0000-0002-1825-0097", "0000000121032683"


@pytest.mark.parametrize(
    ("number", "agency", "uri"),
    [
        ("000000019", "(IDREF)000000019", "https://www.idref.fr/000000019"),
        ("n99100001", "(DLC)n99100001", "http://id.loc.gov/authorities/names/n99100001"),
        ("sh99100001", "(DLC)sh99100001", "http://id.loc.gov/authorities/subjects/sh99100001"),
        ("4401-1", "(DE-588)4401-1", "https://d-nb.info/gnd/4401-1"),
        ("11907966", "(FrPBN)11907966", "http://catalogue.bnf.fr/ark:/12148/cb11907966z"),
        ("41", "(OST)41", "(OST)41"),
    ],
)
def test_each_form_is_written_and_leads_back(number, agency, uri):
    authority = authority_iri(agency, LOCAL_BASE)
    written = [reference(authority, RECORD, "marc21", form=form) for form in ("number", None, "agency", "uri")]
    assert written == [number, agency, agency, uri]
    assert authority_iri(uri, LOCAL_BASE) == authority


@pytest.mark.parametrize(
    "options", [{"link_form": "url"}, {"link_form": "uri", "link_subfield": "9"}, {"identifiers": ("orcd",)}]
)
def test_a_wrong_option_is_refused(options):
    with pytest.raises(UsageError):
        ReadOptions(**options)


@pytest.fixture
def catalogue(save, tmp_path):
    lin = ["001 41", "003 xx-Lei", f"024 7 $a{ORCID}$2orcid", f"024 7 $a{ISNI}$2isni", "035   $a(viaf)7"]
    lin += ["035   $a(XX-Lei)41", "100 1 $aWu, Lin,$d1960-"]
    ida = ["001 n  99100001 ", "003 DLC", "100 1 $aOrr, Ida,$d1950-"]
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        catalogue.load(save(collection(xml(lin, MARC21_PERSON), xml(ida, MARC21_PERSON))))
        yield catalogue


@pytest.mark.parametrize(
    ("form", "links"),
    [
        (None, ["(XX-Lei)41", "(DLC)n99100001"]),
        ("uri", ["(XX-Lei)41", "http://id.loc.gov/authorities/names/n99100001"]),
    ],
)
def test_a_link_is_spelt_as_its_authority_s_035_and_the_tables_gain_identifiers(
    catalogue, save, tmp_path, caplog, form, links
):
    fields = ["001 m1", "100 1 $aWu, Lin,$d1960-", "245 10$aTides", "700 1 $aOrr, Ida,$d1950-"]
    out = tmp_path / "out"
    catalogue.update(save(xml(fields, MARC21_BOOK), "day.xml"), out=out, link_form=form, identifiers="ISNI, orcid")
    assert [field.value("0") for field in Reading(out / "records.xml").records[0].root.all("100", "700")] == links
    assert ("1 of the links could not take the form uri" in caplog.text) == bool(form)
    for name in "links.csv", "changes.csv":
        with (out / name).open(encoding="utf-8") as file:
            assert [row[-3:] for row in csv.reader(file)] == [
                ["catalogue", "isni", "orcid"],
                ["local", ISNI, ORCID],
                ["local", "", ""],
            ]


@pytest.mark.parametrize("is_workbook", [False, True])
def test_a_returned_list_gains_identifiers_and_keeps_its_own(catalogue, save, tmp_path, is_workbook):
    rows = [["name", "born", "ISNI"], ["Wu, Lin", "1960", ""], ["Orr, Ida", "1950", "unknown to us"]]
    content = workbook(rows) if is_workbook else "".join(";".join(row) + "\n" for row in rows)
    catalogue.link(save(content, "staff"), out=tmp_path / "out", write_back=True, identifiers=["orcid", "isni"])
    (path,) = (tmp_path / "out" / "records").iterdir()
    if is_workbook:
        written = [[cell or "" for cell in row] for row in openpyxl.load_workbook(path).worksheets[-1].values]
    else:
        written = [line.split(";") for line in path.read_text().splitlines()]
    assert [row[2:] for row in written] == [
        ["ISNI", "authority", "orcid"],
        [ISNI, "41", ORCID],
        ["unknown to us", "n99100001", ""],
    ]
    links = list(openpyxl.load_workbook(tmp_path / "out" / "links.xlsx")["links"].values)
    assert [row[-2:] for row in links[:2]] == [("orcid", "isni"), (ORCID, ISNI)]
