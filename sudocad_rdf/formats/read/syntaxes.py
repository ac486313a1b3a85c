"""The text syntaxes: how each is recognised, cut and parsed. Also the formats that are known and not read."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import bibtex, citations, marc_text
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.framing import BOM, Piece
from sudocad_rdf.formats.read.json_scan import COMMENT, by_objects

MARCEDIT, ALEPH, MARC_JSON, CSL_JSON = "marcedit", "aleph", "marc-json", "csl-json"
JSON = "json"  # the syntax of the formats in `known_formats.JSON_FORMATS`
CITATION = "citation"  # the format of the syntaxes that are not MARC
_SAMPLE = 65_536
_PREAMBLE = r"(?:\s*+[#%].*+)*+\s*+"
_JSON_START = rf"(?:[\[\s\x1e]++|{COMMENT})*+\{{"
_JSON = _JSON_START + "(?s:.*?)"


class Syntax(NamedTuple):
    suffix: str
    start: str  # a pattern for the start of the first record
    pieces: Callable[[Source], Iterator[Piece]]
    parse: Callable[[RawRecord, str | None, Warn], Node]
    is_marc: bool = False


SYNTAXES = {
    MARCEDIT: Syntax(".mrk", r"=(?:LDR|00\d)\s", marc_text.marcedit_pieces, marc_text.parse_marcedit, True),
    ALEPH: Syntax(".seq", marc_text.ALEPH_LINE, marc_text.aleph_pieces, marc_text.parse_aleph, True),
    MARC_JSON: Syntax(
        ".json", _JSON + r'"fields"\s*:\s*\[\s*\{\s*"\w{3}"', by_objects, marc_text.parse_marc_json, True
    ),
    "ris": Syntax(".ris", citations.RIS_START, citations.ris_pieces, citations.parse_ris),
    "bibtex": Syntax(".bib", bibtex.BIBTEX_START, bibtex.bibtex_pieces, bibtex.parse_bibtex),
    CSL_JSON: Syntax(".csl.json", _JSON + r'"(?:family|literal|date-parts)"\s*:', by_objects, citations.parse_csl),
}

_AS_MARC, _AS_CITATIONS = "convert it to MARCXML or ISO 2709", "export it as RIS, BibTeX or CSL-JSON"
_XML = r"(?s:(?:\s|<[?!].*?>)*+)<(?:\w+:)?"
_PICA_XML = r"""(?s:.*?)(?:xmlns[:\w]*=["'][^"']*(?:picaXML|ppxml)|datafield\s+tag=["']00[1-3][@A-X]["'])"""
# A pattern for the start of the file, the name of the format, and what to do.
_NOT_READ = (
    (r"%PDF-", "a PDF document", "give the records or the list that it was made from"),
    (r"\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd", "an xz, 7z, RAR or Zstandard archive", "unpack it"),
    (r"SQLite format|PAR1", "an SQLite or Parquet file", "export its table as CSV"),
    (r"\{\\rtf", "an RTF document", "save its table as CSV"),
    (r"\s*PMID- ", "PubMed's MEDLINE format", _AS_CITATIONS),
    (r"\s*%[0AT] ", "EndNote's tagged format", _AS_CITATIONS),
    (r"\s*FN (?:Clarivate|Thomson|ISI)|\s*PT [A-Z]\s+AU ", "Web of Science's plain text", _AS_CITATIONS),
    (r"\s*RT [A-Z]", "RefWorks' tagged format", _AS_CITATIONS),
    (r"(?s:.{0,300}?)\b00[1-3][@A-X] [$\x1f\x9f\xc6]", "PICA+", _AS_MARC),
    (r"\s*(?:SET: S\d|PPN:? ?\d{8})", "a download from WinIBW", "export the records as UNIMARC or MARC 21"),
    (r"\s*(?:### )?\d{5}[a-z]M2\.0", "MAB2", _AS_MARC),
    (r"\s*(?:LEADER |LDR |000 )?[\d ]{5}[a-z]{2}.{15,18}[\r\n]+00\d ", "MARC in line mode", _AS_MARC),
    (_PICA_XML, "PICA in XML", _AS_MARC),
    (_XML + "(?:doi_batch|doi_records|crossref_result)", "Crossref's XML", "ask its service for JSON"),
    (_XML + "mads", "MADS", _AS_MARC),
    (_XML + "ONIX", "ONIX", _AS_MARC),
    (_XML + r"ead\b", "EAD", _AS_MARC),
    (_XML + r"eac\b", "EAC-CPF", _AS_MARC),
    (_XML + "(?:TEI|teiCorpus)", "TEI", _AS_CITATIONS),
    (_XML + "PubmedArticle", "PubMed's XML", _AS_CITATIONS),
    (_XML + r"xml>\s*<records>", "EndNote's XML", _AS_CITATIONS),
    (_XML + r"Workbook\b", "Excel 2003 XML", "save it as .xlsx or CSV"),
    (_XML + "(?i:html)", "a web page", "save its table as CSV, or download the records themselves"),
    (_JSON_START + r'\s*["}]', "JSON in an unknown format", "write a mapper for it, or convert it to CSL-JSON or CSV"),
)


def _sample(start: bytes) -> str:
    return start[:_SAMPLE].decode("latin-1").removeprefix(BOM)


def is_json(start: bytes) -> bool:
    return bool(re.match(_JSON_START + r'\s*["}]', _sample(start)))


def is_pica_xml(start: bytes) -> bool:
    """PICA's records have the elements of MARCXML, and only their namespace and their tags differ."""
    return bool(re.match(_PICA_XML, _sample(start)))


def text_syntax(start: bytes, *, under_a_title: bool = False) -> str:
    """The syntax in which a file starts, or an empty string. Exports may open with some lines about their source."""
    text, before = _sample(start), r"(?:.*+\n){1,30}?[ \t]*" if under_a_title else _PREAMBLE
    text = text.replace("\r", "\n")
    return next((name for name, syntax in SYNTAXES.items() if re.match(before + syntax.start, text)), "")


def unread_format(start: bytes) -> str:
    """What a file is and what to do with it, if its format is a known one that is not read."""
    text = _sample(start)
    return next(
        (f"it is {name}, which is not read; {advice}" for form, name, advice in _NOT_READ if re.match(form, text)), ""
    )
