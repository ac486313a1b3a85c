"""Put links into MODS, DataCite and DSpace's CSV. Each edit is made in the record's own bytes, and no other changes."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, Record, Warn
from sudocad_rdf.formats.read.agents import DATACITE, DSPACE, MODS, agents_by_position, links_in, text_of_affiliation
from sudocad_rdf.formats.read.dspace import BETWEEN_VALUES, cell_pattern, delimiter_of, header_of
from sudocad_rdf.formats.write.changes import Changes, Link, as_link
from sudocad_rdf.formats.write.references import number_in, scheme_of
from sudocad_rdf.formats.write.spans import JsonSpans, Splice, XmlSpans, spliced

# DSpace's confidence for a value that a person or a policy has accepted.
_ACCEPTED = "600"
_BEFORE_AFFILIATION = ("creatorName", "contributorName", "givenName", "familyName", "nameIdentifier")


class _Edit(NamedTuple):
    node: Node  # a name or an affiliation
    added: str
    removed: Sequence[Node]  # the holders of the links that go, as `links_in` gives them


def edit_agents(record: Record, changes: Changes, replace: bool, warn: Warn) -> bytes:
    """The record's bytes with its links. Raises RecordError if it cannot take them."""
    edits = [edit for node, link in _places(record, changes) if (edit := _edit(record, node, link, replace, warn))]
    text = record.raw.data.decode("latin-1")
    if not edits:
        return record.raw.data
    if record.format == DSPACE:
        splices = _in_csv(text, edits, record.raw.place)
    elif record.raw.syntax == "xml":
        spans = XmlSpans(text, record)
        splices = (splice for edit in edits for splice in _in_xml(spans, edit, record.format))
    else:
        values = JsonSpans(text, record)
        splices = (splice for edit in edits for splice in _in_json(values, edit))
    return spliced(text, splices).encode("latin-1")


def _places(record: Record, changes: Changes) -> Iterator[tuple[Node, Link]]:
    agents = agents_by_position(record.format, record.root)
    for position, link in changes.links.items():
        if position not in agents or not (node := agents[position].node):
            raise RecordError(f"{record.raw.place}: no name at position {position}")
        yield node, as_link(link)
    # An affiliation has a place for a link since MODS 3.8 and DataCite 4.
    if record.root.get("version") >= "3.8" if record.format == MODS else not _is_datacite_3(record):
        for affiliation in (each for agent in agents.values() for each in agent.affiliations):
            if affiliation.node and (found := changes.affiliations.get(text_of_affiliation(affiliation))):
                yield affiliation.node, found


def _is_datacite_3(record: Record) -> bool:
    return record.raw.syntax == "xml" and bool(re.search(rb"datacite\.org/schema/kernel-[23]", record.raw.data[:2000]))


def _edit(record: Record, node: Node, link: Link, replace: bool, warn: Warn) -> _Edit | None:
    """A link that is there stays, unless `replace` is set and it is listed as leading elsewhere."""
    present = links_in(record.format, node)
    removed = [holder for holder, text in present if replace and number_in(text) in link.displaced]
    kept = [text for holder, text in present if not any(holder is each for each in removed)]
    added = link.reference if link.reference and number_in(link.reference) not in map(number_in, kept) else ""
    takes_several = record.format == DATACITE and not node.name.startswith("affiliation") and not _is_datacite_3(record)
    rivals = [text for text in kept if not takes_several or number_in(text) in link.displaced]
    if added and rivals:
        warn(f"{record.raw.place}, field {node.name}: keeps its {rivals[0]}; {added} is not added")
        return None
    return _Edit(node, added, removed) if added or removed else None


def _identifier_parts(edit: _Edit, kind: str, address: str) -> dict[str, str]:
    """DataCite's three parts of an identifier. XML and JSON spell the name of the last differently."""
    label, base = scheme_of(edit.added)
    return {f"{kind}Identifier": edit.added, f"{kind}IdentifierScheme": label, address: base}


def _in_xml(spans: XmlSpans, edit: _Edit, format: str) -> Iterator[Splice]:
    if format == MODS:
        yield spans.with_attributes(edit.node, {"valueURI": edit.added})
    elif edit.node.name == "affiliation":
        yield spans.with_attributes(edit.node, _identifier_parts(edit, "affiliation", "schemeURI"))
    else:
        yield from map(spans.without, edit.removed)
        if edit.added:
            attributes = _identifier_parts(edit, "name", "schemeURI")
            *_, last = edit.node, *edit.node.all(*_BEFORE_AFFILIATION)
            if last is edit.node:
                raise RecordError(f"{spans.place}, field {last.name}: too damaged to be edited")
            yield spans.followed_by(last, "nameIdentifier", attributes.pop("nameIdentifier"), attributes)


def _in_json(spans: JsonSpans, edit: _Edit) -> Iterator[Splice]:
    is_affiliation = edit.node.name.startswith("affiliation")
    parts = _identifier_parts(edit, "affiliation" if is_affiliation else "name", "schemeUri")
    if is_affiliation:
        yield spans.with_members(edit.node, {key: json.dumps(value) if value else "" for key, value in parts.items()})
    else:
        added = [json.dumps({key: value for key, value in parts.items() if value})] if edit.added else []
        yield spans.with_items(edit.node, "nameIdentifiers", added, edit.removed)


def _in_csv(text: str, edits: Sequence[_Edit], place: str) -> Iterator[Splice]:
    delimiter = delimiter_of(text)
    cell, cells, start = re.compile(cell_pattern(delimiter)), [], len(header_of(text.encode("latin-1")))
    while start <= len(text) and (found := cell.match(text, start)):
        cells.append(found)
        start = found.end() + 1
    for node, added, _ in edits:
        if not added.isascii() or re.search(rf'["{delimiter}]|::|\|\|', added):
            raise RecordError(f"{place}: DSpace's CSV cannot hold the link {added!r}")
        written = cells[int(node.get("column"))]
        inside = re.fullmatch(r'(?s) *"(.*)" *', written[0])
        start = written.start() + (inside.start(1) if inside else 0)
        *before, value = (inside[1] if inside else written[0]).split(BETWEEN_VALUES)[: int(node.get("rank")) + 1]
        start += sum(len(each) + len(BETWEEN_VALUES) for each in before)
        value = value.rstrip(" \t\r\n")
        name = value.partition("::")[0]
        yield Splice(start + len(name), start + len(value), added and f"::{added}::{_ACCEPTED}")
