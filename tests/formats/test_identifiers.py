import pytest

from sudocad_rdf.text.identifiers import differing, identifier
from sudocad_rdf.text.iris import LOCAL_BASE, authority_iri, identifier_in

ORCID, ISNI = "orcid:0000-0002-1694-233X", "isni:0000000123456797"


@pytest.mark.parametrize(
    ("text", "source", "expected"),
    [
        ("https://orcid.org/0000-0002-1694-233x.", "", ORCID),
        ("orcid.org/0000-0002-1694-233X/", "", ORCID),
        ("(orcid)0000-0002-1694-233X", "", ORCID),
        ("(ORCID) https://orcid.org/0000-0002-1694-233X", "", ORCID),
        ("ORCID iD: 0000–0002–1694–233X", "", ORCID),
        ("ORCI000000021694233X", "", ORCID),
        ("000000021694233X", "ORCID", ORCID),
        ("0000 0002 1694 233X", "isni", ORCID),
        ("0000-0002-1694-233X", "", ORCID),
        ("0000-0002-1694-2330", "orcid", ""),
        ("ISNI0000000123456797", "", ISNI),
        ("(isni)0000-0001-2345-6797", "", ISNI),
        ("0000 0001 2345 6797", "", ISNI),
        ("https://isni.org/isni/0000000123456797", "uri", ISNI),
        ("(uri) http://viaf.org/viaf/1234567/#Name", "", "viaf:1234567"),
        ("https://viaf.org/en/viaf/1234567", "", "viaf:1234567"),
        ("http://viaf.org/viaf/sourceID/LC%7Cn+85123456", "", "lc:n85123456"),
        ("https://www.wikidata.org/wiki/Q123", "", "wikidata:Q123"),
        ("q123", "WIKIDATA", "wikidata:Q123"),
        ("Q123", "", ""),
        ("Isnie-Martin", "HAL", "idhal:isnie-martin"),
        ("https://cv.hal.science/anais-lefevre", "", "idhal:anais-lefevre"),
        ("https://ror.org/05abcde12", "", "ror:05abcde12"),
        ("http://catalogue.bnf.fr/ark:/12148/cb12345678b", "BNF", "bnf:12345678"),
        ("https://data.bnf.fr/fr/12345678/anais_lefevre/", "", "bnf:12345678"),
        ("FRBNF12345678X", "", "bnf:12345678"),
        ("n  85-1234 ", "lccn", "lc:n85001234"),
        ("https://lccn.loc.gov/no2001012345", "", "lc:no2001012345"),
        ("http://id.loc.gov/rwo/agents/n85001234.html", "", "lc:n85001234"),
        ("(DE-588)11234567x", "", "gnd:11234567X"),
        ("https://d-nb.info/gnd/4123456-7/about/lds", "", "gnd:4123456-7"),
        ("(DE-627)123456789", "", ""),
        ("1256", "PRELIB", ""),
        ("", "orcid", ""),
    ],
)
def test_an_identifier_has_one_form(text, source, expected):
    assert identifier(text, source) == expected


@pytest.mark.parametrize(
    "written",
    [
        "https://lccn.loc.gov/n85001234",
        "(uri) http://id.loc.gov/authorities/names/n85001234.",
        "(DLC)n  85-1234 ",
        "info:lccn/n85001234",
        "lccn:n85001234",
    ],
)
def test_a_link_has_one_form(written):
    assert identifier_in(authority_iri(written, LOCAL_BASE)) == "lc:n85001234"


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ("gnd:1", "gnd:2 viaf:3", ["gnd:2"]),
        ("gnd:1", "gnd:1 gnd:2", []),
        ("viaf:1", "viaf:2", []),
        ("gnd:1", "lc:n2", []),
        ("lc:sh1", "lc:n2", []),
        ("idhal:12", "idhal:anais-lefevre", []),
    ],
)
def test_only_a_scheme_of_one_number_a_person_tells_two_apart(ours, theirs, expected):
    assert differing(set(ours.split()), set(theirs.split())) == expected
