"""A record of RDF as a tree, which mappers read as they read any other.

The root's text is the record's IRI. A child is named by the last part of a property's IRI, and its text is the value.
It has the attribute `property`, and `lang` or `is_iri` where they apply. A value that the record describes has
children of its own, and the members of a list are repeated children. What points to the root is a child named `^` and
the property.
"""

import json
import re
from collections.abc import Mapping
from functools import lru_cache

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, Record
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.rdf_stream import DAMAGE

_LINE = re.compile(r'^(<[^>\n]*+>|_:\S++) <([^>\n]*+)> (?:"(.*)"(?:@([\w-]++)|\^\^<[^>"]*+>)?|(\S.*)) \.$', re.M)
_LIST = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_FIRST, _REST, _DAMAGE = f"{_LIST}first", f"{_LIST}rest", DAMAGE[1:-1].decode()
_TOO_MANY_PATHS = f"its nodes are copied past the limit of {limits.COPY_RATIO} times, once for each path to them"
Statement = tuple[str, str, str, str, str]  # subject, property, text, language, node


@lru_cache(maxsize=5_000)
def _named(property: str, language: str, is_iri: bool) -> tuple[str, Mapping[str, str]]:
    attributes = {"property": property, "lang": language.lower(), "is_iri": "true" * is_iri}
    return re.split("[#/]", property)[-1], attributes


def parse_rdf(raw: RawRecord) -> Record:
    """Raises RecordError if the file was damaged within this record."""
    head, _, text = raw.data.decode("utf-8", "replace").partition("\n")
    _, format, subject = head.split(" ", 2)
    about: dict[str, list[Statement]] = {}
    statements: dict[Statement, None] = dict.fromkeys(_LINE.findall(text))
    for statement in statements:
        if statement[1] == _DAMAGE:
            named = f" ({subject[1:-1]})" if subject[0] == "<" else ""
            raise RecordError(f"{raw.place}{named}: {_unescaped(statement[2])}")
        about.setdefault(statement[0], []).append(statement)
    tree = _Tree(about, raw)
    children = tree.children(subject, (subject,))
    for source, property, *_, value in statements if len(about) > len(tree.seen) else ():
        if value == subject and source not in tree.seen:
            name, attributes = _named(property, "", source[0] == "<")
            children.append(Node(f"^{name}", _iri(source), tree.children(source, (subject, source)), attributes))
            tree.seen.remove(source)  # A document may name one person in several roles.
    return Record(format, Node("description", _iri(subject), children), raw)


def _iri(node: str) -> str:
    return node[1:-1] if node[0] == "<" else ""


def _unescaped(text: str) -> str:
    """The text of a literal. Oxigraph writes only those escapes that JSON has too."""
    return str(json.loads(f'"{text}"', strict=False))


class _Tree:
    def __init__(self, about: dict[str, list[Statement]], raw: RawRecord) -> None:
        self._about, self._raw = about, raw
        # A node that is reached by several paths is copied for each.
        self._left = min(limits.COPY_RATIO * sum(map(len, about.values())), limits.RECORD_MARKS)
        self.seen: set[str] = set()

    def children(self, subject: str, path: tuple[str, ...]) -> list[Node]:
        self.seen.add(subject)
        statements = self._about.get(subject, [])
        self._left -= len(statements)
        if self._left < 0 or len(path) > limits.DEPTH:
            raise RecordError(f"{self._raw.place}: {_TOO_MANY_PATHS if self._left < 0 else limits.TOO_DEEP}")
        children = []
        for statement in statements:
            for _, _, text, language, node in self._members(statement) if statement[4][:1] == "_" else (statement,):
                name, attributes = _named(statement[1], language, node[:1] == "<")
                if not node:
                    children.append(Node(name, _unescaped(text) if "\\" in text else text, (), attributes))
                else:
                    below = self.children(node, (*path, node)) if node in self._about and node not in path else ()
                    children.append(Node(name, _iri(node), below, attributes))
        return children

    def _members(self, statement: Statement) -> list[Statement]:
        """The statements that give the members of a list, or the statement itself if its value is not a list."""
        members: dict[str, Statement] = {}
        cell = statement[4]
        while cell not in members and _FIRST in (parts := {each[1]: each for each in self._about.get(cell, ())}):
            members[cell] = parts[_FIRST]
            cell = parts[_REST][4] if _REST in parts else ""
        self._left -= len(members)
        return list(members.values()) or [statement]
