"""Turn the bytes of one XML record into a tree."""

import html.entities
import re
import threading

from lxml import etree

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.encodings import choose_encoding, decode, is_utf8, known_encoding
from sudocad_rdf.formats.read.xml_cursor import MARKUP
from sudocad_rdf.formats.read.xml_scan import DECLARED_ENCODING

Element = etree._Element

# Non-sorting marks and line ends are allowed; these are not, even as character references.
_FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#0*(?:[0-8]|1[124-9]|2\d|3[01]|6553[45]);|&#x0*(?i:[0-8bcef]|1[\da-f]|fff[ef]|d[89a-f][\da-f]{2});"
)
_STRAY = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!#\d+;|#x[\da-fA-F]+;|(?:amp|lt|gt|quot|apos);)(\w+;)?|<(?![\w/!?])", re.S
)
_ANGLED_ARTICLE = re.compile(r"<<([^<>]{1,20})>>")
_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]*):[\w.-]+(?=[\s=/>])")
_FIELD_TAG = re.compile(r"""\stag\s*=\s*["'](\w+)""")
_FAULTS_NAMED = 200  # in one record


class _Parsers(threading.local):
    def __init__(self) -> None:
        self.parser = etree.XMLParser(
            encoding="utf-8",
            resolve_entities=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
        )


_parsers = _Parsers()


def parse_element(raw: RawRecord, forced_encoding: str | None, warn: Warn) -> Element:
    if not raw.data.startswith(b"<?") and not forced_encoding:
        try:
            return etree.fromstring(raw.data, _parsers.parser)
        except etree.XMLSyntaxError:
            pass
    data, declared = split_declaration(raw.data)
    encoding = xml_encoding(raw.data, forced_encoding)
    if not forced_encoding and encoding not in ("utf-8", declared and known_encoding(declared)):
        warn(f"{raw.place}: declared {declared or 'utf-8'}, read as {encoding}")
    elif encoding == "utf-8" and not is_utf8(data):
        warn(f"{raw.place}: bytes that are not UTF-8 are read as cp1252")
    text = decode(data, encoding)
    if "\ufffd" in text and "\ufffd".encode() not in data:
        warn(f"{_place(raw, text, text.index(chr(0xFFFD)))}: bytes that are not {encoding} are replaced by U+FFFD")
    try:
        return etree.fromstring(text.encode(), _parsers.parser)
    except etree.XMLSyntaxError:
        return _parse_damaged(text, raw, warn)


def split_declaration(data: bytes) -> tuple[bytes, str | None]:
    declaration = DECLARED_ENCODING.match(data)
    return (data[declaration.end() :], declaration[1].decode()) if declaration else (data, None)


def xml_encoding(data: bytes, forced: str | None) -> str:
    content, declared = split_declaration(data)
    return forced or choose_encoding(content, declared and known_encoding(declared), ("cp1252", "iso5426", "marc8"))


def _parse_damaged(text: str, raw: RawRecord, warn: Warn) -> Element:
    """The element, once faults with only one possible reading are mended. lxml's own recovery would drop text."""
    faults: list[str] = []

    def note(match: re.Match[str], fault: str) -> None:
        if len(faults) < _FAULTS_NAMED:
            faults.append(f"{_place(raw, text, match.start())}: {fault}")

    def drop(match: re.Match[str]) -> str:
        note(match, "a control character that XML forbids is removed")
        return " " if match[0] in ("\x0b", "\x0c") else ""

    def escape(match: re.Match[str]) -> str:
        if match[0].startswith("<!["):
            return match[0]
        note(match, f"{match[0]} is not XML; read as text")
        return html.escape(html.entities.html5.get(match[1] or "", match[0]))

    text = _FORBIDDEN.sub(drop, text)
    text = _ANGLED_ARTICLE.sub(r"&lt;&lt;\1&gt;&gt;", text)
    text = _STRAY.sub(escape, text)
    prefixes = "".join(f' xmlns:{name}="urn:{name}"' for name in set(_PREFIX.findall(text)) - {"xml", "xmlns"})
    try:
        element = etree.fromstring(f"<_{prefixes}>{text}</_>".encode(), _parsers.parser)[0]
    except etree.XMLSyntaxError as error:
        raise RecordError(f"{raw.place}: {_describe(error, raw)}") from error
    for fault in dict.fromkeys(faults):
        warn(fault)
    return element


def _describe(error: etree.XMLSyntaxError, raw: RawRecord) -> str:
    if "depth" in error.msg:
        return limits.TOO_DEEP
    start = MARKUP.match(split_declaration(raw.data)[0])
    if start and start["name"] and b"</" + start["name"] not in raw.data:
        return "malformed XML, the record is cut short"
    return f"malformed XML ({' '.join(error.msg.split())[:160]})"


def _place(raw: RawRecord, text: str, offset: int) -> str:
    tag = _FIELD_TAG.match(text, max(text.rfind(" tag=", 0, offset), 0))
    return f"{raw.place}, field {tag[1]}" if tag else raw.place


def local(name: str) -> str:
    return name.rpartition("}")[2]


def tree(element: Element, raw: RawRecord, depth: int = 0) -> Node:
    """The tree of any element. Mixed content keeps its whole text, so a title with italics is still a title."""
    if depth > limits.DEPTH:
        raise RecordError(f"{raw.place}: {limits.TOO_DEEP}")
    attributes = {local(str(name)): str(value) for name, value in element.items()} or None
    text = element.text or ""
    if not len(element):
        return Node(local(element.tag), text, (), attributes)
    is_mixed = text.strip() or any(child.tail and child.tail.strip() for child in element)
    children = [tree(child, raw, depth + 1) for child in element]
    return Node(local(element.tag), _whole_text(element) if is_mixed else "", children, attributes)


def embedded_tree(text: str) -> Node:
    """The tree of XML that a JSON record holds as a text. It is empty if the XML cannot be read."""
    raw = RawRecord("xml", re.sub(r"^\s*<\?xml[^>]*>", "", text).encode("utf-8", "replace"), "", 0)
    try:
        return tree(parse_element(raw, None, lambda _: None), raw) if "<" in text else Node("")
    except (RecordError, IndexError):
        return Node("")


def marc_tree(record: Element, raw: RawRecord, warn: Warn) -> Node:
    """The tree of a MARCXML record, with a warning for each part of it that is out of place."""
    leader = None
    fields = []
    for field in record:
        attributes = dict(field.items())
        tag = attributes.pop("tag", None)
        if tag is None:
            if leader is None and field.tag.endswith("leader"):
                leader = Node("leader", field.text or "")
            else:
                warn(f"{raw.place}: <{local(field.tag)}> is not a field with a tag; ignored")
        elif len(field):
            if len(attributes) != 2:
                attributes = {"ind1": " ", "ind2": " "} | attributes
            subfields = [
                Node(subfield.get("code", ""), _whole_text(subfield) if len(subfield) else subfield.text or "")
                for subfield in field
            ]
            fields.append(Node(str(tag), "", subfields, attributes))  # type: ignore[arg-type]
        elif field.tag.endswith("datafield"):
            if field.text and field.text.strip():
                warn(f"{raw.place}, field {tag!s}: text outside any subfield is read as $a")
            subfields = [Node("a", field.text)] if field.text and field.text.strip() else []
            fields.append(Node(str(tag), "", subfields, {"ind1": " ", "ind2": " "} | attributes))  # type: ignore[arg-type]
        else:
            fields.append(Node(str(tag), field.text or ""))
    own = {str(name): str(value) for name, value in record.items() if name[:1] != "{"}
    return Node("record", "", [leader or Node("leader"), *fields], own or None)


def _whole_text(element: Element) -> str:
    return "".join(element.itertext())  # type: ignore[arg-type]
