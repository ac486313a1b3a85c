"""Where the nodes of an XML or JSON record stand in its text, and edits that touch nothing around them.

The text is the record's bytes as Latin-1, and all that is added is ASCII, so the record keeps its encoding.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, Record
from sudocad_rdf.formats.read.xml_cursor import MARKUP
from sudocad_rdf.formats.write.marcxml import escape

_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_DECODER = json.JSONDecoder(strict=False)
_BLANKS = " \t\r\n"


class Splice(NamedTuple):
    start: int
    end: int
    text: str


def spliced(text: str, splices: Iterable[Splice]) -> str:
    pieces, done = [], 0
    for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [text[done:start], new]
        done = end
    return "".join(pieces) + text[done:]


def _indent(text: str, start: int) -> str:
    """The white space that stands just before a place."""
    before = text[max(start - 200, 0) : start]
    return before[len(before.rstrip(_BLANKS)) :]


def _descendants(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from _descendants(child)


def _escaped(text: str) -> str:
    return escape(text).encode("ascii", "xmlcharrefreplace").decode()


def _attributes(values: Mapping[str, str]) -> str:
    return "".join(f' {name}="{_escaped(value)}"' for name, value in values.items() if value)


class XmlSpans:
    def __init__(self, text: str, record: Record) -> None:
        self._text, self.place = text, record.raw.place
        starts, ends, opened = [], {}, []
        for tag in (markup for markup in MARKUP.finditer(record.raw.data) if markup["name"]):
            if not tag["end"]:
                starts.append(tag)
                opened.append(tag.start())
            if opened and (tag["end"] or tag["attributes"].endswith(b"/")):
                ends[opened.pop()] = tag.end()
        nodes = list(_descendants(record.root))
        if opened or len(nodes) != len(starts):
            raise RecordError(f"{self.place}: too damaged to be edited")
        self._tags = {id(node): (tag, ends[tag.start()]) for node, tag in zip(nodes, starts, strict=True)}

    def with_attributes(self, node: Node, values: Mapping[str, str]) -> Splice:
        """Sets these attributes. The first is the link, and if it is empty all of them are removed."""
        tag = self._tags[id(node)][0]
        start = tag.start("attributes")
        written = self._text[start : tag.end("attributes")].removesuffix("/").rstrip(_BLANKS)
        kept = _ATTRIBUTE.sub(lambda each: "" if each[1] in values else each[0], written)
        return Splice(start, start + len(written), kept + _attributes(values) * bool(next(iter(values.values()))))

    def without(self, node: Node) -> Splice:
        tag, end = self._tags[id(node)]
        return Splice(tag.start() - len(_indent(self._text, tag.start())), end, "")

    def followed_by(self, node: Node, name: str, text: str, attributes: Mapping[str, str]) -> Splice:
        """Adds an element after the node, with the node's own prefix and indentation."""
        tag, end = self._tags[id(node)]
        name = "".join(tag["name"].decode("latin-1").rpartition(":")[:2]) + name
        element = f"<{name}{_attributes(attributes)}>{_escaped(text)}</{name}>"
        return Splice(end, end, _indent(self._text, tag.start()) + element)


class JsonSpans:
    def __init__(self, text: str, record: Record) -> None:
        self._text = text
        self._spans: dict[int, tuple[int, int]] = {}
        start = self._members(0).get("attributes", (0, 0, 0))[1]
        self._note(record.root, start if text.startswith("{", start) else 0)

    def _values(self, start: int) -> list[tuple[int, int]]:
        """The items of the list that starts here, or the keys and values of the object."""
        spans, end = [], start + 1
        while (gap := _BETWEEN_VALUES.match(self._text, end)) and self._text[gap.end()] not in "]}":
            end = _DECODER.raw_decode(self._text, gap.end())[1]
            spans.append((gap.end(), end))
        return spans

    def _members(self, start: int) -> dict[str, tuple[int, int, int]]:
        """Where each key of an object starts, and where its value starts and ends."""
        spans = self._values(start)
        pairs = zip(spans[::2], spans[1::2], strict=True)
        return {json.loads(self._text[slice(*key)], strict=False): (key[0], *value) for key, value in pairs}

    def _items(self, start: int, end: int) -> list[tuple[int, int]]:
        if self._text[start] == "[":
            return [item for span in self._values(start) for item in self._items(*span)]
        return [] if self._text[start] == "n" else [(start, end)]

    def _note(self, node: Node, start: int) -> None:
        for key, (_, *value) in self._members(start).items():
            for child, span in zip(node.all(key), self._items(*value), strict=False):
                self._spans[id(child)] = span
                if child.children:
                    self._note(child, span[0])

    def with_members(self, node: Node, values: Mapping[str, str]) -> Splice:
        """Sets keys of an object to JSON texts, or to null if the first is empty. A plain string becomes its `name`."""
        start, end = self._spans[id(node)]
        if self._text[start] != "{":
            added = "".join(f', "{key}": {value}' for key, value in values.items() if value)
            return Splice(start, end, f'{{"name": {self._text[start:end]}{added}}}')
        members, is_set = self._members(start), bool(next(iter(values.values())))
        last_key, _, last_end = max(members.values())
        splices = [
            Splice(*members[key][1:], (is_set and value) or "null")
            if key in members
            else Splice(last_end, last_end, f',{_indent(self._text, last_key)}"{key}": {value}')
            for key, value in values.items()
            if key in members or (is_set and value)
        ]
        shifted = (Splice(first - start, last - start, new) for first, last, new in splices)
        return Splice(start, end, spliced(self._text[start:end], shifted))

    def with_items(self, node: Node, key: str, added: Sequence[str], removed: Sequence[Node]) -> Splice:
        """Adds JSON texts to the list under a key of an object, and takes some of its items away."""
        start, end = self._spans[id(node)]
        if self._text[start] != "{":
            return self.with_members(node, {key: f"[{', '.join(added)}]"})
        members = self._members(start)
        if key not in members:
            last_key, _, last_end = max(members.values())
            return Splice(last_end, last_end, f',{_indent(self._text, last_key)}"{key}": [{", ".join(added)}]')
        _, start, end = members[key]
        items = self._items(start, end)
        if items and not removed and self._text[start] == "[":
            return Splice(items[-1][1], items[-1][1], f",{_indent(self._text, items[-1][0])}{added[0]}")
        gone = [self._spans[id(each)] for each in removed]
        kept = [self._text[slice(*item)] for item in items if item not in gone]
        return Splice(start, end, f"[{', '.join([*kept, *added])}]")
