"""Mappers of authority files that are written as a table: each row says where one kind of fact stands in a record."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, PERSON
from sudocad_rdf.mapping.bodies import body, related_body
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.engine import Identity, Mapper
from sudocad_rdf.mapping.headings import split_heading
from sudocad_rdf.mapping.succession import cancelled, retired
from sudocad_rdf.mapping.terms import domain, language, text
from sudocad_rdf.text.years import NO_DATES, Life, coded_life, dates, life_of, period
from sudocad_rdf.vocabulary import RDF, RDFS, SUDOC, Term

__all__ = ["BODY", "DELETED", "FAMILY", "MEETING", "PERSON", "PLACE", "SUBJECT", "agent_mapper", "heading", "label"]

# A cell is a function of the record, or paths separated by spaces. A step such as `names[types=label]` keeps the nodes
# that have such a child.
Cell = str | Callable[[Node], Iterable[Node]]
SUBJECT, PLACE, DELETED = "subject", "place", "deleted"  # the kinds of authorities, beside those of headings

_TEXTS: dict[str, tuple[NamedNode, Callable[[str], Term | None]]] = {
    "notes": (SUDOC.biographicalNote, text),
    "works": (SUDOC.sourceNote, text),
    "affiliations": (SUDOC.affiliation, text),
    "places": (SUDOC.associatedPlace, text),
    "domains": (SUDOC.domain, domain),
}
_RELATIONS = {"parents": SUDOC.parentBody, "predecessors": SUDOC.earlierBody, "successors": SUDOC.laterBody}
_ROWS = {*_TEXTS, *_RELATIONS} | set(
    "name variants birth death dates active languages identifiers former_numbers replaced_by undifferentiated".split()
)
_LABELS = re.compile(r"preferredNameFor\w+|prefLabel|authoritativeLabel|variantLabel|label|name|title|value")
_STEP = re.compile(r"([^\[\]]+)(?:\[([\w-]+)=([^\]]*)\])?")
_ISO_DATE = re.compile(r"-?\d{4}(?:-\d\d){0,2}(?:T.*)?[?~%]?|\d{8}|\[[\d,. ]+\]")
_EITHER = re.compile(r"\[?\d{4}/\d{1,4}\]?")
_SOURCE_CODE = re.compile(r"^\([a-z0-9]+\) ")  # The Library of Congress writes `(edtf) 1950` and `(lcsh) Poets`.
Steps = list[tuple[frozenset[str], str | None, str]]


def heading(family: str, given: str = "", *rest: str) -> Node:
    """A person's name in its parts, for a cell that is a function. The `rest` is as for `Context.mention`."""
    return Node("heading", "", [Node("part", part) for part in (family, given, *rest)])


def label(node: Node) -> str:
    """A node's own text or, where it stands for a thing, the name of that thing."""
    if node.text.strip() and not node.get("is_iri"):
        found = node.text
    else:
        found = next((label(child) for child in node.children if _LABELS.fullmatch(child.name)), "")
    return _SOURCE_CODE.sub("", found) if found[:1] == "(" else found


def agent_mapper(identify: Callable[[Node], Identity], kind: Callable[[Node], str], **table: Cell) -> Mapper:
    """A mapper from a table, whose rows docs/extending.md lists. Of several names in `name`, the first is preferred."""
    if unknown := table.keys() - _ROWS:
        raise ValueError(f"the row {min(unknown)!r} is not one of {', '.join(sorted(_ROWS))}")
    mapper = Mapper("authority")
    mapper.identity(identify)
    functions = [(row, cell) for row, cell in table.items() if callable(cell)]
    paths: dict[str, list[tuple[str, int, Steps]]] = {}
    for row, cell in table.items():
        for rank, path in enumerate(cell.split() if isinstance(cell, str) else ()):
            for name in (steps := _steps(path))[0][0]:
                paths.setdefault(name, []).append((row, rank, steps))

    @mapper.template(".")
    def agent(root: Node, record: Context) -> Triples:
        found = {row: nodes for row, function in functions if (nodes := list(function(root)))}
        cells = [(rank, row, steps, child) for child in root.children for row, rank, steps in paths.get(child.name, ())]
        for _, row, steps, child in sorted(cells, key=lambda cell: cell[0]):
            if nodes := _below(child, steps):
                found.setdefault(row, []).extend(nodes)
        return _triples(kind(root), found, record)

    return mapper


def _steps(path: str) -> Steps:
    steps = [_STEP.fullmatch(step) for step in path.split("/")]
    if not all(steps):
        raise ValueError(f"{path!r} is not a path such as person/name, label|alias or names[types=label]/value")
    return [(frozenset(step[1].split("|")), step[2], step[3]) for step in steps if step]


def _below(child: Node, steps: Steps) -> list[Node]:
    nodes = [child]
    for depth, (names, key, value) in enumerate(steps):
        if depth:
            nodes = [below for node in nodes for below in node.children if below.name in names]
        if key:
            nodes = [node for node in nodes if value in node.values(key)]
    return nodes


def _triples(kind: str, found: dict[str, list[Node]], record: Context) -> Triples:
    def labels(row: str) -> list[str]:
        return list(filter(str.strip, map(label, found[row]))) if row in found else []

    if kind == DELETED:
        yield from retired(record, "deleted", map(_link, found.get("replaced_by", ())))
        return
    life = _life(*(tuple(labels(row)) for row in ("birth", "death", "dates", "active")))
    if kind == PERSON and (names := _headings([*found.get("name", ()), *found.get("variants", ())])):
        yield from record.person(names[:1], names[1:], life)
        yield record.entity, SUDOC.undifferentiated, Literal(True) if "undifferentiated" in found else None
    elif kind in (BODY, MEETING, FAMILY) and (written := labels("name") + labels("variants")):
        yield from body(record, kind, written[:1], written[1:], (life.birth or life.active, life.death or life.active))
        for row, relation in _RELATIONS.items():
            for node in found.get(row, ()):
                yield from related_body(record, relation, label(node), _link(node))
    else:
        if kind in (PERSON, BODY, MEETING, FAMILY):
            record.warn("an authority with no name")
        yield record.entity, RDF.type, SUDOC.Subject if kind in (SUBJECT, PLACE) else None
        yield record.entity, RDFS.label, text("".join(labels("name")[:1]))
        if kind == PLACE:
            yield record.entity, RDF.type, SUDOC.Place
            yield from ((record.entity, SUDOC.variantHeading, text(name)) for name in labels("variants"))
    for row, nodes in found.items():
        if row in _TEXTS and (row != "places" or kind != PERSON):
            predicate, transform = _TEXTS[row]
            yield from ((record.entity, predicate, transform(value)) for value in labels(row))
        for node in nodes if row in ("languages", "identifiers", "former_numbers") else ():
            if row == "languages":
                yield record.entity, SUDOC.languageOfExpression, language(node.text.rpartition("/")[2] or label(node))
            elif row == "identifiers":
                yield from record.identifier(node.text.strip(), node.name)
            else:
                yield from cancelled(record, node.text)


def _link(node: Node) -> str:
    return node.text if node.get("is_iri") else node.value("id")


def _headings(nodes: Iterable[Node]) -> list[tuple[str, ...]]:
    names = (tuple(node.values("part")) if node.name == "heading" else (label(node), "") for node in nodes)
    distinct: dict[tuple[str, ...], tuple[str, ...]] = {}
    for name in names:
        distinct.setdefault((*split_heading(*name[:2])[:2], "".join(name[2:])), name)
    return [name for key, name in distinct.items() if key[0] or key[1]]


@lru_cache(maxsize=20_000)
def _life(births: Sequence[str], deaths: Sequence[str], spans: Sequence[str], active: Sequence[str]) -> Life:
    """Where a record gives several dates for one event, their range holds them all."""
    born, died = ([_date(each.strip()) for each in written] for written in (births, deaths))
    periods = [years for written in active for years in dates(written)[:3]]
    life = Life(
        period(*(each.birth for each in born)),
        period(*(each.birth for each in died)),
        period(*periods),
        any(each.approximate for each in born + died),
        born[0].birthday if len(born) == 1 else "",
    )
    return life.filled(dates(spans[0]) if spans else NO_DATES)


def _date(written: str) -> Life:
    """One date, as the `birth` of a life."""
    if _ISO_DATE.fullmatch(written):
        return coded_life(written, "")
    return dates(f"{written.strip('[]')}-") if _EITHER.fullmatch(written) else life_of(written, "")
