"""Real exports, where they are at hand. The counts are those of yaz-marcdump and of an XML parser."""

import io
import re
import shutil
import subprocess
import unicodedata

import pytest

from sudocad_rdf.catalogue.prepare import Mappings, map_record
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.write import Changes, write_back, write_iso2709, write_marcxml
from sudocad_rdf.vocabulary import ntriples
from tests.formats.samples import Reading

EXPORTS = {
    "unimarc-bib/bnf-iso5426.mrc": (258, "ç"),
    "unimarc-bib/bnf-utf8-declared-0103.mrc": (148, "é"),
    "unimarc-bib/sciencespo-serials.mrc": (3064, "économique"),
    "unimarc-bib/sciencespo-books": (205, "é"),
    "unimarc-bib/double-encoded-books.mrc": (10, "mühimme"),
    "unimarc-bib/double-encoded-serials.mrc": (11, "Bucureşti"),
    "unimarc-bib/sudoc-xml": (7, "é"),
    "unimarc-bib/collapsed-spaces": (26, "é"),
    "unimarc-bib/sudoc-sru.xml": (2, "enchères"),
    "unimarc-bib/bnf-sru-peter.xml": (49, "é"),
    "unimarc-bib/bnf-sru-one.xml": (1, "é"),
    "unimarc-bib/koha": (4, "é"),
    "unimarc-auth/idref-sample.xml": (859, "Пушкин"),
    "unimarc-auth/rameau": (9, "é"),
    "persee": (5, "Thiébault, Jean-Louis"),
    "marc21/bib-r": (434 + 413 + 560, "é"),
    "marc21/hamsun-normarc.mrc": (842, "Markens grøde"),
    "marc21/pride-and-prejudice.mrc": (383, "préjugés"),
    "marc21/marc8-selected.mrc": (11, "Périgord"),
    "marc21/marc8-repertoire.mrc": (8, ""),
}


def graph(reading):
    return "".join(ntriples(map_record(record, Mappings(), True, lambda _: None)[3]) for record in reading.records)


def composed(reading):
    return [[unicodedata.normalize("NFC", line) for line in record] for record in reading.lines]


@pytest.mark.parametrize("name", EXPORTS)
def test_count_and_accents(exports, name):
    reading, (count, sample) = Reading(exports / name), EXPORTS[name]
    triples = graph(reading)
    assert (len(reading.records), reading.skipped) == (count, [])
    assert sample in triples
    assert not re.findall("Ã[\x80-\xbf]|[a-z]Âe|[\x80-\x9f]", triples)
    assert not [warning for warning in reading.warnings if "declared" in warning or "U+FFFD" in warning]


def test_persons_among_the_idref_authorities(exports):
    assert graph(Reading(exports / "unimarc-auth/idref-sample.xml")).count("/E21_Person>") == 388


def test_marc8_equals_its_utf8_twin(exports):
    first, second = (Reading(exports / f"marc21/marc8-repertoire{twin}.mrc") for twin in ("", "-as-utf8"))
    assert composed(first) == composed(second)


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="yaz is not installed")
def test_iso5426_agrees_with_yaz(exports, read):
    path = exports / "unimarc-bib/bnf-iso5426.mrc"
    converted = subprocess.check_output(["yaz-marcdump", "-f", "iso5426", "-t", "utf8", "-o", "marcxml", path])
    assert composed(read(converted)) == composed(Reading(path))


@pytest.mark.parametrize(
    "name", ["unimarc-bib/bnf-iso5426.mrc", "unimarc-bib/collapsed-spaces", "marc21/marc8-selected.mrc"]
)
@pytest.mark.parametrize("write", [write_iso2709, write_marcxml])
def test_the_other_syntax_gives_the_same_graph(exports, read, name, write):
    original, out = Reading(exports / name), io.BytesIO()
    write((record.root for record in original.records), out)
    assert graph(read(out.getvalue())) == graph(original)


@pytest.mark.parametrize(
    "name", [name for name in EXPORTS if name.endswith(".mrc")] + ["unimarc-auth/idref-sample.xml"]
)
def test_writing_back_without_links_changes_no_byte(exports, name):
    out = io.BytesIO()
    write_back(
        (Changes(raw, {}) for raw in scan([exports / name], ReadOptions(), pytest.fail)),
        out,
        ReadOptions(),
        pytest.fail,
    )
    assert out.getvalue() == (exports / name).read_bytes()
