"""Reads MARCXML as catalogues nearly always write it, in half the time that an XML parser and its tree take.

It accepts only well-formed UTF-8 with nothing but fields and subfields in it, and gives the same tree as
`xml_parse.marc_tree`. Anything else, such as a comment or a character reference, is left to that function.
"""

import re
from functools import lru_cache

from sudocad_rdf.formats import Node

_TEXT_BYTES = bytes([0x09, 0x0A, 0x0D, *range(0x20, 0x100)]).translate(None, b"<>")
_NAMESPACE = re.compile(r"[\w:/.-]+#?")
_ATTRIBUTE = re.compile(r'[ \t\n]+([A-Za-z]\w*(?::[A-Za-z]\w*)?)="([ !#-%\'-;=-~]*)"', re.ASCII)
_START_TAG = re.compile(rf"((?:[A-Za-z]\w*:)?([a-z]+))((?:{_ATTRIBUTE.pattern})*)[ \t\n]*", re.ASCII)
_OTHER_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)")
_ENTITIES = (("&lt;", "<"), ("&gt;", ">"), ("&quot;", '"'), ("&apos;", "'"), ("&amp;", "&"))
_UNKNOWN: tuple[str, str, str, dict[str, str]] = ("", "", "", {})


@lru_cache(maxsize=20_000)
def _start_tag(tag: str) -> tuple[str, str, str, dict[str, str]]:
    """The element, the name of its node, its end tag and its other attributes. `tag` lacks its angle brackets."""
    found = _START_TAG.fullmatch(tag)
    pairs = _ATTRIBUTE.findall(found[3]) if found else []
    if not found or len(dict(pairs)) < len(pairs):
        return _UNKNOWN
    if any(name.startswith("xmlns") and not _NAMESPACE.fullmatch(value) for name, value in pairs):
        return _UNKNOWN
    element, end = found[2], f"/{found[1]}"
    attributes = {name: value for name, value in pairs if name.partition(":")[0] != "xmlns"}
    if element in ("record", "leader") and "tag" not in attributes:
        return element, element, end, {name: value for name, value in attributes.items() if ":" not in name}
    if element == "subfield" and attributes.get("code", "").isalnum():
        return element, attributes["code"], end, {}
    if element == "controlfield" and "tag" in attributes:
        return element, attributes["tag"], end, {}
    if element == "datafield" and attributes.keys() == {"tag", "ind1", "ind2"}:
        return element, attributes.pop("tag"), end, attributes
    return _UNKNOWN


def _pieces(data: bytes) -> list[str]:
    """Texts and tags in turn, or nothing if the record needs a real parser."""
    brackets = data.translate(None, _TEXT_BYTES)
    if brackets != b"<>" * (len(brackets) // 2):  # There is a stray bracket, or a control character.
        return []
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return []
    if "\ufffe" in text or "\uffff" in text:
        return []
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "&" not in text:
        return text.replace(">", "<").split("<")
    if _OTHER_ENTITY.search(text):
        return []
    text = text.replace("<", "\0").replace(">", "\0")
    for entity, character in _ENTITIES:
        text = text.replace(entity, character)
    return text.split("\0")


def plain_marc_tree(data: bytes) -> Node | None:
    """The tree of a record that starts with its leader, or None if it is not plain MARCXML."""
    pieces = _pieces(data)
    if len(pieces) < 9 or pieces[0] or pieces[-1] or pieces[2].strip():
        return None
    root, _, root_end, own = _start_tag(pieces[1])
    first, _, first_end, _ = _start_tag(pieces[3])
    if (root, first, first_end, root_end) != ("record", "leader", pieces[5], pieces[-2]):
        return None
    fields = [Node("leader", pieces[4])]
    subfields: list[Node] = []
    field_end = ""  # the end tag of the data field that is open
    rest = iter(pieces[6:-2])
    for between in rest:
        if between and not between.isspace():
            return None
        tag = next(rest, None)
        if tag is None:
            return None if field_end else Node("record", "", fields, own.copy() or None)
        if tag == field_end and tag:
            field_end = ""
            continue
        element, name, end, indicators = _start_tag(tag)
        if element == "subfield" and field_end:
            subfields.append(Node(name, next(rest, "")))
        elif element == "datafield" and not field_end:
            subfields, field_end = [], end
            fields.append(Node(name, "", subfields, indicators.copy()))
            continue
        elif element == "controlfield" and not field_end:
            fields.append(Node(name, next(rest, "")))
        else:
            return None
        if next(rest, None) != end:
            return None
    return None
