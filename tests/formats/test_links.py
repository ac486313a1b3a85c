"""Links in every form, followed whatever the order in which records and authorities are loaded."""

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import identifier_of
from tests.formats.samples import BOOK, MARC21_BOOK, MARC21_PERSON, PERSON, book, collection, xml

ORCID, OTHER_ORCID, ISNI = "0000-0002-1694-233X", "0000-0001-5109-3700", "0000 0001 2345 6797"


def authority(number, *fields, name="Roy, Luc"):
    return xml([f"001 {number}", *fields, f"100 1 $a{name}"], MARC21_PERSON)


def record(number, subfields, *fields):
    return xml([f"001 {number}", *fields, f"100 1 $aRoy, Luc{subfields}", "245 10$aDunes"], MARC21_BOOK)


AUTHORITIES = [
    authority(
        "41", "010   $an  85001234 ", f"024 7 $a{ORCID}$2orcid", f"024 7 $a{ISNI}$2isni", "035   $a(DE-588)1234567"
    ),
    authority("42", "024 8 $1http://viaf.org/viaf/77", f"024 7 $a{OTHER_ORCID}$2orcid"),
    authority("jn19990001", "024 7 $a77$2viaf", "035   $a(NO-TrBIB)900"),
    authority("7", name="Valmorin, Jeanne"),
    xml(["001 00000006X", "033   $ahttp://catalogue.bnf.fr/ark:/12148/cb12345678b$2BNF", "200  1$aRoy$bLuc"], PERSON),
]
LINKS = {
    record("koha", "$942"): "42",
    record("koha-imported", "$0(OCoLC)99$942", "003 OCoLC"): "42",
    record("czech", "$7jn19990001"): "jn19990001",
    record("real-world", "$1http://id.loc.gov/rwo/agents/n85001234"): "41",
    record("second", "$0(DE-627)555$0(DE-588)1234567."): "1234567",
    record("union-catalogue", "$0(NO-TrBIB)900"): "jn19990001",
    record("isni", f"$0(isni){ISNI}"): "41",
    record("orcid", f"$1https://orcid.org/{OTHER_ORCID}"): "42",
    record("other-agency", "$042", "003 OCoLC"): "42",
    xml(book("FRBNF400000001", name="$312345678$aRoy$bLuc"), BOOK): "00000006X",
    xml(book("unimarc-koha", name="$aRoy$bLuc$941"), BOOK): "41",
    record("sequence-number", "$97"): "",
    record("local-mark", "$9LOCAL$7(dpeaa)41"): "",
    record("unknown-isni", "$0(isni)0000 0001 2345 6789"): "",
    record("two-in-one-cluster", "$0http://viaf.org/viaf/77"): "",
    record("disagreeing", f"$0(isni){ISNI}$1https://orcid.org/0000-0002-1825-0097"): "",
    record("dangling", "$0(DE-588)7654321"): "7654321",
    xml(book("script", name="$741$aRoy$bLuc$9a001000"), BOOK): "",
}


def links(folder):
    with Store(folder) as store:
        rows = store.db.execute("SELECT record, coalesce(authority, '') FROM mention ORDER BY record").fetchall()
        entries = lookup.documents(store.db, [row for row, _ in rows])
    assert [Document.decode(entries[row][0]).mentions[0].link for row, _ in rows] == [link for _, link in rows]
    return [identifier_of(link) for _, link in rows]


@pytest.mark.parametrize("order", ["together", "authorities first", "records first"])
def test_a_link_is_followed_in_every_form(order, save, tmp_path):
    files = save(collection(*AUTHORITIES), "a.xml"), save(collection(*LINKS), "b.xml")
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        for given in [files] if order == "together" else files[:: 1 if order == "authorities first" else -1]:
            catalogue.load(given)
    assert links(tmp_path / "store") == list(LINKS.values())


def test_a_link_follows_an_identifier_that_moves(save, tmp_path):
    def load(*records):
        with Catalogue(tmp_path / "store", create=True) as catalogue:
            catalogue.load(save(collection(*records)))
        return links(tmp_path / "store")

    bearing = f"024 7 $a{ORCID}$2orcid"
    assert load(authority("1", bearing), authority("2"), record("b", f"$1https://orcid.org/{ORCID}")) == ["1"]
    assert load(authority("1")) == [""]
    assert load(authority("2", bearing)) == ["2"]


def test_the_summary_names_a_bibliographic_ppn_and_a_catalogue_without_links(save, tmp_path):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        assert catalogue.load(save(xml(book("000000019")))).has_no_links
        summary = catalogue.load(save(xml(book("000000027", name="$3000000019$aRoy$bLuc"))))
    assert (summary.to_documents, summary.dangling, summary.has_no_links) == (("000000019",), (), False)
