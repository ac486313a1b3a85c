"""Templates that match a path in a record and yield triples, in the manner of XSLT."""

import builtins
import re
import runpy
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from pyoxigraph import NamedNode

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.terms import text
from sudocad_rdf.resources import MAPPINGS
from sudocad_rdf.vocabulary import Term, Triple

Template = Callable[[Node, Context], Triples]
_STEP = re.compile(r"([^\[\]/@$]+)(?:\[@(\w+)='([^']*)'\])?")
_ENTITIES = ("record", "entity", "manifestation", "expression", "work", "creation")
# Users start from copies of the shipped mappers, and those of earlier releases import modules that have moved since.
_MOVED = {
    "sudocad_rdf.read": "sudocad_rdf.formats.read",
    "sudocad_rdf.records": "sudocad_rdf.formats",
    "sudocad_rdf.mapping.iris": "sudocad_rdf.text.iris",
}


class Identity(NamedTuple):
    """A record's identifier, and the code of the agency that gave it."""

    identifier: str
    agency: str = ""


class _Step(NamedTuple):
    names: tuple[str, ...]
    attribute: str | None
    value: str | None


def _at(child: Node, steps: list[_Step]) -> Sequence[Node]:
    """Returns the nodes at a path whose first step names this child of the record."""
    nodes: Sequence[Node] = (child,)
    for depth, (names, attribute, value) in enumerate(steps):
        if depth:
            nodes = [below for node in nodes for below in node.children if below.name in names]
        if attribute:
            nodes = [node for node in nodes if node.get(attribute) == value]
    return nodes


def _steps(path: str) -> list[_Step]:
    steps = []
    for part in path.split("/"):
        found = _STEP.fullmatch(part)
        if not found:
            raise ValueError(f"{path!r} is not a path such as 200/a, 700|701 or id[@type='DOI']")
        steps.append(_Step(tuple(found[1].split("|")), found[2], found[3]))
    return steps


class Mapper:
    """The templates of one format. `kind` is `bibliographic` or `authority`.

    With `extends`, a mapper starts from a shipped one's templates and takes its place.
    """

    def __init__(self, kind: str = "bibliographic", *, extends: str | None = None) -> None:
        if kind not in ("bibliographic", "authority"):
            raise ValueError(f"the kind {kind!r} is neither bibliographic nor authority")
        self.kind, self.extends = kind, extends
        self.identify: Callable[[Node], Identity] = lambda root: Identity(root.value("001"), root.value("003"))
        self._own: list[Template] = []  # as opposed to included
        self._on_root: list[Template] = []
        self._on_child: defaultdict[str, list[tuple[list[_Step], Template]]] = defaultdict(list)
        if extends:
            parent = shipped_mapper(extends)
            self.kind, self.identify = parent.kind, parent.identify
            self.include(extends)

    def include(self, name: str) -> None:
        """Take in the templates of a shipped file, such as `works/marc21`."""
        other = shipped_mapper(name)
        self._on_root += other._on_root
        for child, rules in other._on_child.items():
            self._on_child[child] += rules

    def identity(self, function: Callable[[Node], Identity]) -> Callable[[Node], Identity]:
        """Say where a record's identifier is, when it is not in field 001."""
        self.identify = function
        return function

    def template(self, path: str) -> Callable[[Template], Template]:
        """Run a function on each node at a path: `.`, `700|701`, `200/a` or `id[@type='DOI']`."""

        def register(template: Template) -> Template:
            self._own.append(template)
            if path == ".":
                self._on_root.append(template)
            else:
                steps = _steps(path)
                for name in steps[0].names:
                    self._on_child[name].append((steps, template))
            return template

        return register

    def copy(self, path: str, entity: str, to: NamedNode, transform: Callable[[str], Term | None] = text) -> None:
        """Give the text at a path to one of the record's entities: one row of a cataloguing table."""
        if entity not in _ENTITIES:
            raise ValueError(f"the entity {entity!r} is not one of {', '.join(_ENTITIES)}")

        @self.template(path)
        def row(node: Node, context: Context) -> Triples:
            yield getattr(context, entity), to, transform(node.text)

    def apply(self, root: Node, context: Context, identifier: str) -> list[Triple]:
        """The record's triples, in the order of its fields, each once."""
        triples = list(context.skeleton(self.kind, identifier))
        for template in self._on_root:
            triples += template(root, context)
        for child in root.children:
            for steps, template in self._on_child.get(child.name, ()):
                for node in _at(child, steps) if len(steps) > 1 or steps[0].attribute else (child,):
                    triples += template(node, context)
        triples += context.affiliation_headings()
        return list({(subject, predicate, value): None for subject, predicate, value in triples if value is not None})


def _import_moved(name: str, *arguments: Any, **keywords: Any) -> ModuleType:
    for former, present in _MOVED.items():
        if f"{name}.".startswith(f"{former}."):
            name = present + name.removeprefix(former)
    return builtins.__import__(name, *arguments, **keywords)


def read_mapper(path: Path) -> Mapper:
    """Run a user's file, which must define `mapper`. What its templates yield is checked."""
    from sudocad_rdf.mapping.guard import guarded, worded

    try:
        mapper = runpy.run_path(str(path), {"__builtins__": vars(builtins) | {"__import__": _import_moved}}).get(
            "mapper"
        )
    except OSError as error:
        raise InputError(f"{error.filename or path}: {error.strerror}") from error
    except Exception as error:
        raise worded(path, error) from error
    if not isinstance(mapper, Mapper):
        raise InputError(f"{path}: it does not define `mapper = Mapper(...)`")
    checked = {template: guarded(template, path) for template in mapper._own}
    mapper._on_root = [checked.get(template, template) for template in mapper._on_root]
    for rules in mapper._on_child.values():
        rules[:] = [(steps, checked.get(template, template)) for steps, template in rules]
    return mapper


@cache
def shipped_mapper(name: str) -> Mapper:
    path = MAPPINGS / f"{name}.py"
    if not path.is_file():
        known = ", ".join(sorted(each.stem for each in MAPPINGS.glob("*.py")))
        raise InputError(f"there is no mapper for the format {name}; the mappers are {known}")
    mapper: Mapper = runpy.run_path(str(path))["mapper"]
    return mapper
