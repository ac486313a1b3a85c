"""A user's copy of a mapper of any release goes on working."""

import pytest

from sudocad_rdf.catalogue.prepare import prepare
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.mapping.engine import read_mapper
from tests.formats.samples import MARC21_BOOK, MARC21_PERSON, PERSON, book, xml
from tests.matching.records import released

IMPORTS = """
from sudocad_rdf.mapping import Mapper, works
from sudocad_rdf.mapping.headings import is_latin
from sudocad_rdf.mapping.iris import NAME_LIST_AGENCY
from sudocad_rdf.mapping.persee import idref_link, person_life, person_name, person_number
from sudocad_rdf.mapping.terms import dewey, domain, heading, isbn, languages, publisher, punctuated
from sudocad_rdf.read.links import AUTHORITY, chosen_link, stated_position
from sudocad_rdf.read.marc import leader
from sudocad_rdf.text.names import PARTICLES, with_comma
from sudocad_rdf.text.normalise import clean, fold
from sudocad_rdf.text.titles import is_collective, title_key
from sudocad_rdf.text.years import coded_year, life, year

mapper = Mapper("authority")
"""
PERSEE = '<RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{}</RDF>'
RECORDS = {
    "unimarc_bibliographic": xml(book(name="$3p1$aLefèvre$bAnaïs$f1950-....")),
    "unimarc_authority": xml(["001 p1", "010   $a0000000123456797", "103   $a1950", "200  1$aLefèvre$bAnaïs"], PERSON),
    "marc21_bibliographic": xml(["001 b1", "100 1 $aLefèvre, Anaïs,$d1950-$0p1", "245 10$aTides"], MARC21_BOOK),
    "marc21_authority": xml(["001 p1", "010   $an 123", "046   $f1950", "100 1 $aLefèvre, Anaïs"], MARC21_PERSON),
    "name_list": "name;birth;year\nLefèvre, Anaïs;1950;1999\n",
    "oai_dc": "<dc><identifier>d1</identifier><creator>Lefèvre, Anaïs</creator><date>1999</date></dc>",
    "persee": '<notice id="n1"><auteur rang="1"><nom>Lefèvre, Anaïs</nom></auteur><datePub>1999</datePub></notice>',
    "persee_rdf": PERSEE.format(
        '<Document r:about="http://data.persee.fr/doc/d1#Web"><title>Marées</title>'
        '<aut r:resource="http://data.persee.fr/authority/1#Person"/>'
        "<bibliographicCitation>Lefèvre Anaïs. Marées. In: Revue</bibliographicCitation></Document>"
    ),
    "persee_rdf_person": PERSEE.format(
        '<Person r:about="http://data.persee.fr/authority/1#Person"><name>Lefèvre, Anaïs</name></Person>'
    ),
}


def test_every_name_that_they_import_is_found(save):
    assert read_mapper(save(IMPORTS, "mine.py")).kind == "authority"


@pytest.mark.parametrize("format", RECORDS)
@pytest.mark.parametrize("release", ["3b9ae66", "6b48d8f"])
def test_a_copy_maps_a_record(release, format, save):
    mapper = released(f"mappings/{format}.py", release)
    mappings = mappings_for(ReadOptions(), mappers=[save(mapper, f"{format}.py")])
    (raw,) = scan([save(RECORDS[format])], mappings.options, pytest.fail)
    mapped = prepare(raw, mappings, False).mapped
    assert mapped.format in mappings.mappers
    assert '"Lefèvre","Anaïs"' in mapped.entry
