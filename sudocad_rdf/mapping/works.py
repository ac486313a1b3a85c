"""The shapes that the templates in mappings/works share: the other works that a record names."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.terms import heading, text
from sudocad_rdf.text.titles import is_apparatus, is_collective
from sudocad_rdf.vocabulary import CRM, FRBROO, RDF, RDFS, SUDOC

ORIGINAL_TITLE = re.compile(
    r"(?i)\W*(?:orig(?:inal|\.)?[ -]?tit(?:le|les|tel|ler|el|\.)?|translation of|trad(?:uit|uction|\.)? de"
    r"|titre orig(?:inal|\.)|t[ií]tulo orig(?:inal|\.)|titolo originale|tyt\. oryg\.)\s*:\s*"
)


class Relation(NamedTuple):
    """`inverse` when the other work is the subject of the property."""

    property: NamedNode
    inverse: bool = False


COMPONENT = Relation(CRM.P148_has_component)
ISSUED_WITH = Relation(SUDOC.issuedWith)
WHOLE = Relation(CRM.P148_has_component, inverse=True)
SOURCE = Relation(FRBROO.R2_is_derivative_of)
DERIVATIVE = Relation(FRBROO.R2_is_derivative_of, inverse=True)
PREDECESSOR = Relation(FRBROO.R1_is_logical_successor_of)
SUCCESSOR = Relation(FRBROO.R1_is_logical_successor_of, inverse=True)
SUPPLEMENTED = Relation(SUDOC.supplements)
SUPPLEMENT = Relation(SUDOC.supplements, inverse=True)
SUBJECT = Relation(SUDOC.aboutWork)
RELATED = Relation(SUDOC.relatedWork)


def title(value: str) -> Literal | None:
    """A title without the full stop or quotation marks that frame it in a field."""
    found = heading(value)
    return found and text(re.sub(r'^"(.*)"$', r"\1", re.sub(r"(?<!\.)\.$", "", found.value)))


def place(field: Node, record: Context) -> str:
    """`700/2` for the second field 700. Call it once for each field."""
    return f"{field.name}/{record.next('field ' + field.name)}"


def other_work(
    record: Context,
    relation: Relation,
    name: str,
    source: str,
    author: NamedNode | str = "",
    named_by: NamedNode = SUDOC.partTitle,
) -> Triples:
    """A work besides the record's own. Only one that the volume holds has an expression, and a title that is a clue."""
    if not (label := title(name)):
        return
    rank = record.next("work")
    work = record.node(f"work/{rank}")
    yield (work, relation.property, record.work) if relation.inverse else (record.work, relation.property, work)
    yield work, RDF.type, FRBROO.F1_Work
    yield work, RDFS.label, label
    yield work, SUDOC.sourceField, Literal(source)
    if isinstance(author, NamedNode):
        yield work, SUDOC.workAuthor, author
    else:
        yield work, SUDOC.workAuthorName, heading(author)
    if relation in (COMPONENT, ISSUED_WITH):
        expression = record.node(f"expression/{rank}")
        yield work, named_by, label
        yield work, FRBROO.R3_is_realised_in, expression
        yield expression, RDF.type, FRBROO["F22_Self-Contained_Expression"]
        yield expression, FRBROO.R4_carriers_provided_by, record.manifestation


def added_title(record: Context, name: str, source: str) -> Triples:
    """A title under which the record can be found, with no word on what it is the title of."""
    if label := title(name):
        entry = record.node(f"entry/{record.next('entry')}")
        yield record.manifestation, SUDOC.addedEntry, entry
        yield entry, RDFS.label, label
        yield entry, SUDOC.sourceField, Literal(source)


def title_page(record: Context, titles: Sequence[tuple[str, str]], parts: Sequence[Node], source: str) -> Triples:
    """`titles` are the titles proper, each with any author of its own. `parts` number and name the volume."""
    if len(titles) > 1:
        yield record.work, SUDOC.partTitle, title(titles[0][0])
        for name, author in titles[1:]:
            yield from other_work(record, ISSUED_WITH, name, source, author)
    elif titles and parts:
        whole = titles[0][0]
        named = [part.text for part in parts if part.name in "pi"]
        names = [name for listed in named for name in listed.split(";") if name.strip()]
        if is_collective(whole) or len(names) > len(named):  # else they are the steps of one part's title
            for name in names:
                if not is_collective(name) and any(map(str.isalpha, name)):
                    yield from other_work(record, COMPONENT, name, source)
            if len(named) == len(parts):  # with no number, it is not one volume of a set
                return
        steps = [found.value for step in (whole, *(part.text for part in parts)) if (found := title(step))]
        yield record.work, SUDOC.volumeTitle, text(". ".join(steps))
        yield from other_work(record, WHOLE, whole, source)


def several(titles: str) -> list[str]:
    """ISBD puts a spaced semicolon between titles by one author, but also before `or` in an alternative title."""
    return [name for name in re.split(r"\s;(?!\s*(?:or|ou|oder|eller)\b)\s*", titles) if name.strip()]


def original_titles(record: Context, note: str, source: str) -> Triples:
    """A note such as `Translation of: …` or `Originaltitler: Sult ; Pan`."""
    if ORIGINAL_TITLE.match(note):
        titles = (part.partition(" / ")[0].rstrip(" -") for part in ORIGINAL_TITLE.split(note))
        names = [name.partition(" : ")[0] for listed in titles for name in several(listed)]
        if len(names) == 1:
            yield record.work, SUDOC.originalTitle, title(names[0])
        else:
            for name in names:
                yield from other_work(record, COMPONENT, name, source, named_by=SUDOC.originalTitle)


def contents(record: Context, items: Iterable[str], source: str, of_collection: bool) -> Triples:
    """Chapters are not works. An item is one if the volume is a collection, or if it has an author of its own."""
    for item in items:
        name, _, author = item.partition(" / ")
        name = re.sub(r"(?i)^\s*(?:(?:v|vol|t|tome|bd|b|pt)\.? ?)?\d+\s*[.,:]\s+", "", name)
        if (of_collection or author) and any(map(str.isalpha, name)) and not is_apparatus(name):
            yield from other_work(record, COMPONENT, name, source, author.partition(" //")[0].rstrip(". "))
