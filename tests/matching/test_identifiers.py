"""An equal identifier decides under any name, and an unequal one rules out."""

import pytest

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.evidence.identifiers import IdentifierSearch
from tests.matching.records import book, by, field, person

ORCID, OTHER_ORCID = "0000-0002-1694-233X", "0000-0001-5109-3700"
ISNI, OTHER_ISNI = "0000000123456797", "0000000123456789"
TITLE = "Les dunes du grand large"


def bearing(record, *fields):
    return record.replace("</record>", "".join(fields) + "</record>")


def orcid(number):
    return field("035", a=number.replace("-", ""), _2="ORCID")


def named(name, *identifiers, link="", dates=""):
    subfields = "".join(f'<subfield code="o">{each}</subfield>' for each in identifiers)
    return by(name, link, dates=dates).replace("</datafield>", f"{subfields}</datafield>")


@pytest.fixture
def library(library):
    library.load(
        bearing(person("P1", "Roy, Luc", "1950-...."), orcid(ORCID), field("010", a=ISNI, _2="BNF")),
        person("P2", "Roy, Luc", source=TITLE),
        bearing(person("P3", "Valmorin, Jeanne", source=TITLE), orcid(OTHER_ORCID), field("035", a="11", _2="VIAF")),
        bearing(person("P4", "Kervadou, Théo"), field("033", a="http://catalogue.bnf.fr/ark:/12148/cb12345678b")),
        bearing(person("P5", "Orsay, Anne"), field("035", a="Q5", _2="WIKIDATA")),
        bearing(person("P6", "Orsay, Anne"), field("035", a="Q5", _2="WIKIDATA")),
    )
    return library


def test_identifiers_decide(library):
    cases = [
        (named("Roy, Luc"), "P2"),
        (named("Roy, Luc", f"ISNI{ISNI}"), "P1"),  # though the namesake cites the title
        (named("Lindqvist-Amar, L.", f"https://orcid.org/{ORCID}"), "P1"),
        (named("Roy, Luc", f"ORCI{ORCID}", dates="1905-...."), "P1"),
        (named("", f"ISNI{ISNI}"), "P1"),
        (named("Кервадю, Тео", link="FRBNF123456789"), "P4"),
        (named("Valmorin, Jeanne", "ORCI0000-0002-1825-0097"), ""),
        (named("Valmorin, Jeanne", "VIAF12"), "P3"),  # one person may be in two clusters
        (named("Valmorin, Jeanne", "ORCI0000-0002-1825-0098"), "P3"),  # a mistyped one says nothing
        (named("Roy, Luc", f"ORCI{ORCID}", f"ISNI{OTHER_ISNI}"), ""),
        (named("Orsay, Anne", "http://www.wikidata.org/entity/Q5"), ""),  # duplicates are for a person to settle
    ]
    found = library.link(*(book(f"b{rank}", name, title=TITLE) for rank, (name, _) in enumerate(cases)))
    assert [each.authority for each in found] == [expected for _, expected in cases]
    assert [each.candidates[0].chance > 0.95 for each in found[1:4]] == [True] * 3
    assert found[6].classes()["impossible"] == ["P3"]
    assert f"The authority has the same identifier: “ORCID {ORCID}”." in library.catalogue.explain("b2")


def test_an_identifier_that_was_copied_with_a_link_does_not_vouch_for_it(library):
    library.load(*(book(link, named("Roy, Luc", f"ISNI{ISNI}", link=link)) for link in ("P1", "P2")))
    db = library.catalogue._store.db
    rows = [row for (row,) in db.execute("SELECT record FROM mention ORDER BY record")]
    mentions = [Document.decode(entry).mentions[0] for entry, _ in lookup.documents(db, rows).values()]
    assert IdentifierSearch(db, [(row, 1) for row in rows], mentions).keys == {(rows[1], 1): [f"isni:{ISNI}"]}
