"""RIS and CSL-JSON, read into the one tree of a citation, which BibTeX gives too.

Its children are named as the mapper `citation` expects. Each `person` has a `role`, and a name whole or in parts.
"""

import html
import re
from collections.abc import Iterator

from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.framing import Piece, by_lines, decoded, lines_of, split_lines
from sudocad_rdf.formats.read.json_parse import json_object

# A word processor turns hyphens into dashes, and spaces into unbreakable ones. The start of a record is looked for in
# bytes, where those are in UTF-8, cp1252 or Mac Roman.
RIS_START = r"[ \t]*TY(?:[ \t]|\xc2?\xa0)+(?:[-\x96\x97\xd0\xd1]|\xe2\x80[\x90-\x95]|\xe2\x88\x92)(?:[ \t]|\xc2?\xa0)"
_RIS_LINE = re.compile(r"\s*([A-Z][A-Z\d])(?:\s{2,3}|\t|\s(?=.\s)|(?<=ER)\s)[-‐-―−](?:\s|$)")


def table(**tags: str) -> dict[str, str]:
    """Our name for each of a format's tags. Each argument is one of our names, with its tags separated by spaces."""
    return {tag: name for name, listed in tags.items() for tag in listed.split()}


_RIS = table(
    key="ID", title="TI T1", otherTitle="TT", date="PY Y1 DA", language="LA", keyword="KW", publisher="PB",
    place="CY", host="T2 JF JO BT", series="T3", number="SN", doi="DO", url="UR",
)  # fmt: skip
_RIS_ROLES = table(aut="AU A1", edt="A2 A3 ED", trl="A4")
_CSL = table(
    key="id citation-key", title="title", subtitle="subtitle", originalTitle="original-title", language="language",
    keyword="keyword subject", publisher="publisher", place="publisher-place", host="container-title",
    series="collection-title", number="ISBN ISSN", doi="DOI", url="URL",
)  # fmt: skip
_CSL_ROLES = table(aut="author", edt="editor", trl="translator", ill="illustrator", com="compiler", ctb="contributor")
_OTHER_CSL_ROLES = table(cmp="composer", drt="director", ivr="interviewer", nrt="narrator", orm="chair organizer")
# Crossref's `created` and `deposited` are the days on which it was told of the work.
_CSL_DATES = ("issued", "published", "published-print", "published-online", "approved")
_MARKUP = re.compile(r"</?(?:i|b|sub|sup|sc|span|em)\b[^<>]*>")


def person(role: str, *, is_marked: bool = False, **parts: str) -> Node:
    """A name `is_marked` if its file says that it is in one piece, as it does of a body's."""
    attributes = {"role": role} | ({"marked": "yes"} if is_marked else {})
    return Node("person", "", [Node(name, text) for name, text in parts.items() if text.strip()], attributes)


def citation(children: list[Node], is_thesis: bool) -> Node:
    """The tree of a reference. Authors come first, so that positions do not depend on the order of the fields."""
    kept = [child for child in children if child.text.strip() or child.children]
    kept.sort(key=lambda child: child.name == "person" and child.get("role") != "aut")
    return Node("citation", "", [*kept, *([Node("thesis", "Thesis")] if is_thesis else [])])


def ris_pieces(source: Source) -> Iterator[Piece]:
    return by_lines(source, lines_of(source), lambda line: bool(re.match(RIS_START, line)))


def parse_ris(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    lines: list[list[str]] = []
    for line in filter(str.strip, split_lines(decoded(raw, encoding, warn))):
        if found := _RIS_LINE.match(line):
            if found[1] == "ER":
                break
            lines.append([found[1], line[found.end() :].strip()])
        elif lines and (lines[-1][0] == "KW" or lines[-1][0] in _RIS_ROLES):  # EndNote gives the tag of a list once
            lines.append([lines[-1][0], line.strip()])
        elif lines:
            lines[-1].append(line.strip())
    else:
        warn(f"{raw.place}: no line ER ends the record, so it may be cut short")
    lines = [[tag, " ".join(parts)] for tag, *parts in lines]
    is_thesis = ["TY", "THES"] in lines
    children = [Node(_RIS[tag], text) for tag, text in lines if tag in _RIS]
    for tag, text in lines:
        if role := "ths" if is_thesis and tag == "A3" else _RIS_ROLES.get(tag):
            children += [person(role, name=name) for name in text.split(";")]
    return citation(children, is_thesis)


def parse_csl(raw: RawRecord, encoding: str | None, warn: Warn) -> Node:
    item = json_object(raw, encoding, warn)
    children = []
    for name, value in item.items():
        for each in value if isinstance(value, list) else [value]:
            if name in _CSL_ROLES:
                children.append(_csl_person(_CSL_ROLES[name], each))
            elif name in _CSL:
                children.append(Node(_CSL[name], _text(each)))
            elif name == "issued":
                children.append(Node("date", _csl_date(each)))
    if not any(child.name == "date" and child.text for child in children):
        children += [Node("date", _csl_date(item[name])) for name in _CSL_DATES if name in item]
    children += [_csl_person(role, each) for name, role in _OTHER_CSL_ROLES.items() for each in _listed(item.get(name))]
    return citation(children, item.get("type") in ("thesis", "dissertation"))


def without_markup(text: str) -> str:
    """The text without the tags and entities of HTML, which publishers leave in their titles."""
    return html.unescape(_MARKUP.sub("", text))


def _text(value: object) -> str:
    return without_markup(str(value)) if isinstance(value, str | int | float) else ""


def _csl_date(date: object) -> str:
    if not isinstance(date, dict):
        return _text(date)
    first = date.get("date-parts")
    while isinstance(first, list) and first:
        first = first[0]
    return _text(first) or _text(date.get("raw")) or _text(date.get("literal"))


def _csl_person(role: str, name: object) -> Node:
    """A person's node. Crossref also gives an ORCID, and puts a body's name under `name`."""
    if not isinstance(name, dict):
        return person(role, name=_text(name))
    parts = {key: _text(value) for key, value in name.items()}
    family, given = (
        " ".join(filter(None, map(parts.get, keys)))
        for keys in (("non-dropping-particle", "family"), ("given", "dropping-particle"))
    )
    whole = "" if family else parts.get("literal") or parts.get("name") or given
    identifier = parts.get("ORCID") or parts.get("orcid", "")
    is_marked, suffix = bool(whole and whole != given), parts.get("suffix", "")
    node = person(role, is_marked=is_marked, name=whole, family=family, given=given, suffix=suffix, orcid=identifier)
    return Node(node.name, "", [*node.children, *map(_affiliation, _listed(name.get("affiliation")))], node.attributes)


def _affiliation(value: object) -> Node:
    """Crossref gives a name, identifiers, or both. Its newer records keep the department and the place apart."""
    if not isinstance(value, dict):
        return Node("affiliation", _text(value))
    parts = (_text(part) for key in ("department", "name", "place") for part in _listed(value.get(key)))
    identifiers = (each.get("id") if isinstance(each, dict) else each for each in _listed(value.get("id")))
    return Node("affiliation", ", ".join(filter(None, parts)), [Node("id", _text(each)) for each in identifiers])


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [] if value is None else [value]
