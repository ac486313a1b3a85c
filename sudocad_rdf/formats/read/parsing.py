"""Parse one record and name its format."""

import re

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, ReadOptions, Record, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.agents import DSPACE
from sudocad_rdf.formats.read.authority_rows import parse_rows
from sudocad_rdf.formats.read.double_encoding import may_be_double_encoded, repair_record
from sudocad_rdf.formats.read.dspace import parse_dspace
from sudocad_rdf.formats.read.encodings import encoding_name
from sudocad_rdf.formats.read.iso2709 import parse_iso2709
from sudocad_rdf.formats.read.json_parse import json_object, json_tree
from sudocad_rdf.formats.read.known_formats import JSON_FORMATS, XML_FORMATS, json_format, xml_format
from sudocad_rdf.formats.read.marc import check_leader, marc_format, mend_subfield_codes
from sudocad_rdf.formats.read.name_lists import parse_row
from sudocad_rdf.formats.read.plain_marcxml import plain_marc_tree
from sudocad_rdf.formats.read.rdf_descriptions import RDF
from sudocad_rdf.formats.read.rdf_tree import parse_rdf
from sudocad_rdf.formats.read.rdf_vocabularies import VOCABULARIES
from sudocad_rdf.formats.read.syntaxes import CITATION, JSON, SYNTAXES
from sudocad_rdf.formats.read.xml_parse import local, marc_tree, parse_element, tree

_MARC_FAMILIES = ("unimarc", "marc21")  # forcing a family leaves the kind of each record to be detected
_MARC_FORMATS = tuple(f"{family}_{kind}" for family in _MARC_FAMILIES for kind in ("bibliographic", "authority"))
FORMATS = (
    *_MARC_FAMILIES,
    *_MARC_FORMATS,
    *("persee", "persee_rdf", "oai_dc", "name_list", CITATION, DSPACE, "ontosudocad"),
    *dict.fromkeys([each.name for each in XML_FORMATS] + [each.name for each in JSON_FORMATS]),
    *dict.fromkeys(each.format for each in VOCABULARIES),
)

MARC_SYNTAXES = ("xml", "iso2709", *(name for name, syntax in SYNTAXES.items() if syntax.is_marc))
PERSEE_PERSON, AUTHORITY_LIST = "persee_rdf_person", "authority_list"

_BY_ROOT = {"notice": "persee", "RDF": "persee_rdf", "dc": "oai_dc"}
_ODD_XML_CODE = re.compile(rb"""code=["'](?:[^ -~]|[&"']|.[\xcc\xcd])""")
_ODD_TEXT_CODE = re.compile(rb"\$[^ -~]")
_ODD_ISO_CODE = re.compile(rb"\x1f(?:[^ -~]|.[\xcc\xcd])")
_MARKS = {"xml": b"<&", RDF: b"\n", "iso2709": b"\x1e\x1f"}  # what separates the parts of a record
_TEXT_MARKS = b"\n$;,[{#"
_CROWDED_ELEMENT = re.compile(
    rb"""<[^\s<>]++(?:\s++[^\s<>=]++\s*+=\s*+(?:"[^<"]*+"|'[^<']*+')){%d}""" % (limits.ATTRIBUTES + 1)
)
_SMALL = 20_000  # A record of fewer bytes is too small to need checking against the limits.


def parse(raw: RawRecord, options: ReadOptions, warn: Warn) -> Record:
    """The record as a tree. Raises RecordError if it is damaged beyond use, or past a limit."""
    if len(raw.data) < _SMALL:
        return _parse(raw, options, warn)
    if len(raw.data) - len(raw.data.translate(None, _MARKS.get(raw.syntax, _TEXT_MARKS))) > limits.RECORD_MARKS:
        raise RecordError(f"{raw.place}: {limits.TOO_MANY_MARKS}")
    if raw.syntax == "xml" and _CROWDED_ELEMENT.search(raw.data):
        raise RecordError(f"{raw.place}: an element has more than the limit of {limits.ATTRIBUTES:,} attributes")
    record = _parse(raw, options, warn)
    if len(record.root.children) > limits.RECORD_FIELDS:
        raise RecordError(f"{raw.place}: {limits.TOO_MANY_FIELDS}")
    for field in filter(_cut_long_texts, record.root.children):
        warn(f"{raw.place}, field {field.name}: only read up to the limit of {limits.FIELD_CHARACTERS:,} characters")
    return record


def _cut_long_texts(node: Node) -> bool:
    """True if any text under the node was past the limit. The record's own bytes stay whole."""
    is_long = len(node.text) > limits.FIELD_CHARACTERS
    node.text = node.text[: limits.FIELD_CHARACTERS]
    return sum(map(_cut_long_texts, node.children)) > 0 or is_long


def _parse(raw: RawRecord, options: ReadOptions, warn: Warn) -> Record:
    encoding = encoding_name(options.encoding) if options.encoding else None
    if raw.syntax == "xml":
        record = _parse_xml(raw, options.format, encoding, warn)
    elif raw.syntax == "iso2709":
        record = _marc(parse_iso2709(raw, encoding, warn), raw, options.format, _ODD_ISO_CODE, warn)
    elif raw.syntax == RDF:
        return parse_rdf(raw)
    elif raw.syntax == JSON:
        record = _parse_json(raw, options.format, encoding, warn)
    elif raw.syntax == DSPACE:
        record = Record(_as_forced(DSPACE, options.format, raw), parse_dspace(raw, encoding, warn), raw)
    elif syntax := SYNTAXES.get(raw.syntax):
        root = syntax.parse(raw, encoding, warn)
        record = (
            _marc(root, raw, options.format, _ODD_TEXT_CODE, warn)
            if syntax.is_marc
            else _citation(root, raw, options.format)
        )
    else:
        own_format = None if options.format in FORMATS else options.format
        if options.as_authorities and not own_format:
            return Record(AUTHORITY_LIST, parse_rows(raw, warn), raw)
        return Record(own_format or "name_list", parse_row(raw, warn), raw)
    if may_be_double_encoded(raw.data):
        repair_record(record.root, raw.place, warn)
    return record


def _parse_xml(raw: RawRecord, forced: str | None, encoding: str | None, warn: Warn) -> Record:
    if encoding in (None, "utf-8") and (plain := plain_marc_tree(raw.data)):
        return _marc(plain, raw, forced, None, warn)
    element = parse_element(raw, encoding, warn)
    name = local(element.tag)
    is_own_format = forced is not None and forced not in FORMATS
    if not is_own_format and (known := xml_format(name, element.tag.rpartition("}")[0].lstrip("{"))):
        if not len(element):
            raise RecordError(f"{raw.place}: the record has no field")
        return Record(_as_forced(known, forced, raw), tree(element, raw), raw)
    first_child = local(element[0].tag) if len(element) else ""
    if first_child in ("leader", "controlfield", "datafield") or (
        name == "record" and first_child != "header" and not is_own_format
    ):
        return _marc(marc_tree(element, raw, warn), raw, forced, _ODD_XML_CODE, warn)
    root = tree(element, raw)
    if forced and is_own_format:
        return Record(forced, root, raw)
    if name == "record":
        root = _dublin_core(root, raw)
    if not root.children:
        raise RecordError(f"{raw.place}: the record has no field")
    format = _as_forced(_BY_ROOT.get(root.name, f"<{root.name}>"), forced or _BY_ROOT.get(root.name, "MARC"), raw)
    is_person = format == "persee_rdf" and "/authority/" in root.children[0].get("about")
    return Record(PERSEE_PERSON if is_person else format, root, raw)


def _parse_json(raw: RawRecord, forced: str | None, encoding: str | None, warn: Warn) -> Record:
    found = json_object(raw, encoding, warn)
    if forced and forced not in FORMATS:
        return Record(forced, json_tree(found, raw), raw)
    known = json_format(found)
    if not known:
        keys = ", ".join(list(found)[:5])[:100]
        raise RecordError(f"{raw.place}: the object is in no format that is read; its keys are {keys or 'missing'}")
    try:
        root = json_tree(known.trimmed(found) if known.trimmed else found, raw)
    except ValueError as error:
        raise RecordError(f"{raw.place}: {error}") from error
    return Record(_as_forced(known.name, forced, raw), root, raw)


def _citation(root: Node, raw: RawRecord, forced: str | None) -> Record:
    if not any(root.all("title", "person")):
        raise RecordError(f"{raw.place}: the reference has neither a title nor an author")
    return Record(forced if forced and forced not in FORMATS else _as_forced(CITATION, forced, raw), root, raw)


def _dublin_core(oai_record: Node, raw: RawRecord) -> Node:
    """The `dc` element, with the identifier of its OAI header as an attribute."""
    header, metadata = oai_record.first("header"), oai_record.first("metadata")
    dublin_core = metadata and metadata.first("dc")
    if not header or not dublin_core:
        raise RecordError(f"{raw.place}: the record has no metadata that can be read")
    return Node("dc", "", dublin_core.children, {"identifier": header.value("identifier")})


def _marc(root: Node, raw: RawRecord, forced: str | None, odd_code: re.Pattern[bytes] | None, warn: Warn) -> Record:
    if odd_code and odd_code.search(raw.data):
        mend_subfield_codes(root, raw.place, warn)
    if forced in _MARC_FAMILIES:
        format = marc_format(root, raw.place, forced)
    elif forced and (forced in _MARC_FORMATS or forced not in FORMATS):
        format = forced
    else:
        format = _as_forced(marc_format(root, raw.place), forced, raw)
    check_leader(root, raw.place, warn)
    return Record(format, root, raw)


def _as_forced(found: str, forced: str | None, raw: RawRecord) -> str:
    if forced and forced != found:
        raise RecordError(f"{raw.place}: the record is in the format {found}, and cannot be read as {forced}")
    return found
