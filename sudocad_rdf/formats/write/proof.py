"""Prove that a written file differs from its records only by their listed changes.

It uses the ordinary reader and none of the editors' code, so that a fault in an editor cannot hide itself.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace as with_fields
from itertools import chain, islice, tee, zip_longest
from pathlib import Path

from sudocad_rdf.errors import InputError, RecordError, SudocadError
from sudocad_rdf.formats import SYSTEM_SUBFIELDS, Node, RawRecord, ReadOptions, Record
from sudocad_rdf.formats.read import parse, scan
from sudocad_rdf.formats.read.agents import AGENTS, agents_by_position, links_in, text_of_affiliation
from sudocad_rdf.formats.read.columns import roles
from sudocad_rdf.formats.read.headings import head_links
from sudocad_rdf.formats.read.layout import PlacedRecord, Table
from sudocad_rdf.formats.read.links import AUTHORITY, LINK_SUBFIELDS, chosen_link, fields_by_position
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.formats.read.name_lists import is_blank, read_row
from sudocad_rdf.formats.write.changes import Changes, Link, Rewrite, Subfield, as_link
from sudocad_rdf.formats.write.references import number_in
from sudocad_rdf.text.cells import as_written
from sudocad_rdf.text.normalise import canonical

# The attributes, elements and keys in which MODS, DataCite and DSpace hold a link or describe it.
_LINK_PARTS = frozenset(
    "valueURI authority confidence nameIdentifier nameIdentifiers affiliationIdentifier affiliationIdentifierScheme"
    " schemeURI schemeUri".split()
)
_IDENTIFIER_CODES = ("0", "1", "3", "o", "R", *SYSTEM_SUBFIELDS)


class ProofError(SudocadError):
    """A file to import holds a change that was not listed."""


def prove(path: Path, listed: Iterable[Changes], options: ReadOptions, replace: bool) -> None:
    """Raises ProofError, which names the first record of the file that is not as listed."""
    listed = iter(listed)
    first = next(listed)
    table = _table(first.raw)
    written = scan([path], with_fields(options, encoding=table.encoding) if table else options, lambda _: None)
    if first.raw.syntax == "row" and not table:
        listed, headed = tee(chain([first], listed))
        first, written = next(listed), _under_own_headings(written, headed)
    for changes in chain([first], listed):
        try:
            raw = next(written, None)
            fault = difference(changes, raw, options, replace) if raw else "it is missing"
        except InputError as error:
            fault = f"it cannot be read back ({str(error).replace(str(path), 'the new file')})"
        if fault:
            break
    else:
        fault = "a record that was not listed follows it" if next(written, None) else ""
    if fault:
        raise ProofError(
            f"{_named(changes.raw, options)} would be damaged in the file to import: {fault}."
            " Nothing was published. This is a fault in SudocAD; please report it with that record"
        )


def _table(raw: RawRecord) -> Table | None:
    return raw.layout.table if isinstance(raw, PlacedRecord) else None


def _under_own_headings(rows: Iterator[RawRecord], listed: Iterable[Changes]) -> Iterator[RawRecord]:
    """Stored rows from several sheets are written as one table, with a new row of headings where these change."""
    previous, header = None, None
    for changes in listed:
        own = read_row(changes.raw)[0]
        if previous not in (None, own) and (row := next(rows, None)):
            header = read_row(row)[1]
        previous = own
        for row in islice(rows, 1):
            data = json.dumps({"header": header, "cells": read_row(row)[1]}).encode()
            yield with_fields(row, data=data) if header else row
    yield from rows


def _named(raw: RawRecord, options: ReadOptions) -> str:
    record = _parsed(raw, options)
    number = record.root.value("001").strip() if record else ""
    place = raw.place if raw.number else f"a record of {raw.file}"
    return f"record {number} ({raw.place if raw.number else raw.file})" if number else place


def _parsed(raw: RawRecord, options: ReadOptions) -> Record | None:
    try:
        return parse(raw, options, lambda _: None)
    except RecordError:
        return None


def difference(changes: Changes, written: RawRecord, options: ReadOptions, replace: bool) -> str:
    """How one written record departs from what was listed, or an empty string if it does not."""
    raw, options = changes.raw, changes.read_with(options)
    if written.syntax != raw.syntax:
        return f"it reads as {written.syntax}, and was {raw.syntax}"
    if raw.syntax == "row":
        return _row_difference(changes, written, replace)
    if written.data == raw.data and not changes.headings:
        return ""
    before = _parsed(raw, options)
    if not before:
        return "it could not be read, and its bytes have changed"
    fault = _record_difference(changes, before, written, options, replace)
    if fault and options.encoding and raw.syntax != "iso2709":
        # Stored XML and edited JSON are written in UTF-8, whatever encoding they came in.
        written = with_fields(written, data=re.sub(rb"^<\?xml[^>]*>", b"", written.data))
        return _record_difference(changes, before, written, with_fields(options, encoding=None), replace)
    return fault


def _record_difference(
    changes: Changes, before: Record, written: RawRecord, options: ReadOptions, replace: bool
) -> str:
    after = _parsed(written, options)
    if not after:
        return "it can no longer be read"
    if (after.format, after.root.attributes) != (before.format, before.root.attributes):
        return "it is no longer the same kind of record"
    if before.format in AGENTS:
        return _agents_difference(changes, before, after, replace)
    fields = fields_by_position(before) if changes.links else {}
    links = {id(fields[position]): as_link(link) for position, link in changes.links.items() if position in fields}
    rewrites = {id(list(before.root.all(each.tag))[each.occurrence]): each for each in changes.headings}
    for old, new in zip_longest(before.root.children, after.root.children):
        if not old or not new or old.name != new.name:
            return f"field {(old or new).name} is {'lost or moved' if old else 'new'}"
        link = links.get(id(old))
        if id(old) in rewrites:
            old, new = _rewritten(old, rewrites[id(old)]), _composed(new)
        if old == new or (old.name == "leader" and _leader_codes(before) == _leader_codes(after)):
            continue
        if not link or not _differs_by_link(old, new, link, before.format, options.link_subfield, replace):
            return f"field {old.name} reads {_shown(new)!r} in place of {_shown(old)!r}"
    return ""


def _agents_difference(changes: Changes, before: Record, after: Record, replace: bool) -> str:
    """Only the listed names and affiliations may differ, and only by their links."""
    agents = agents_by_position(before.format, before.root)
    links = {id(agents[at].node): as_link(link) for at, link in changes.links.items() if at in agents}
    for affiliation in (each for agent in agents.values() for each in agent.affiliations):
        if text_of_affiliation(affiliation) in changes.affiliations:
            links[id(affiliation.node)] = changes.affiliations[text_of_affiliation(affiliation)]

    def bare(node: Node) -> Node:
        attributes = {name: text for name, text in (node.attributes or {}).items() if name not in _LINK_PARTS}
        attributes |= {"authority": node.get("authority")} if before.format == "mods" else {}
        children = [child for child in node.children if child.name not in _LINK_PARTS]
        if [(child.name, bool(child.children)) for child in children] == [("name", False)]:
            return Node(node.name, children[0].text, [], attributes)  # In JSON, a plain string becomes an object.
        return Node(node.name, node.text, children, attributes)

    def fault(old: Node, new: Node) -> str:
        if old == new:
            return ""
        shown = f"field {old.name} reads {_shown(new)!r} in place of {_shown(old)!r}"
        if link := links.get(id(old)):
            was, now = ([text for _, text in links_in(before.format, node)] for node in (old, new))
            lost, gained = Counter(was) - Counter(now), Counter(now) - Counter(was)
            if gained - Counter([link.reference]) or not all(replace and number_in(e) in link.displaced for e in lost):
                return shown
            holders = [[part for part in node.children if part.name.startswith("nameId")] for node in (old, new)]
            if sum(part not in holders[1] for part in holders[0]) > lost.total():
                return shown
            old, new = bare(old), bare(new)
        if (old.name, old.text, old.attributes, len(old.children)) != (
            new.name,
            new.text,
            new.attributes,
            len(new.children),
        ):
            return shown
        return next(filter(None, map(fault, old.children, new.children)), "")

    return fault(before.root, after.root)


def _leader_codes(record: Record) -> str:
    """The leader without the positions that describe the layout of ISO 2709."""
    text = leader(record.root)
    return text[5:10] + text[17:20]


def _shown(field: Node) -> str:
    attributes = "".join((field.attributes or {}).values())
    return (attributes + field.text + "".join(f"${part.name}{part.text}" for part in field.children))[:300]


def _rewritten(field: Node, rewrite: Rewrite) -> Node:
    parts: list[Node] = []
    for rank, part in enumerate(field.children):
        if rank == min(rewrite.replaced):
            parts += [Node(code, text) for code, text in rewrite.subfields]
        if rank not in rewrite.replaced:
            parts.append(part)
    indicators = {f"ind{rank}": each for rank, each in enumerate(rewrite.indicators, 1)}
    return _composed(Node(field.name, field.text, parts, {**(field.attributes or {}), **indicators}))


def _composed(field: Node) -> Node:
    """MARC-8 and ISO 5426 have no accented letters, so a heading comes back from them in another Unicode form."""
    return with_fields(field, children=[Node(part.name, canonical(part.text)) for part in field.children])


def _differs_by_link(old: Node, new: Node, link: Link, format: str, code: str | None, replace: bool) -> bool:
    """Whether the field has gained nothing but this link, and lost nothing but what the link takes the place of."""
    usual = LINK_SUBFIELDS.get(format)
    if not usual:
        others = {name: text for name, text in (old.attributes or {}).items() if name != AUTHORITY}
        wanted = others | ({AUTHORITY: link.reference} if link.reference else {})
        may_change = replace or old.get(AUTHORITY).strip() in ("", "0")
        return may_change and (new.text, new.children, new.attributes or {}) == (old.text, old.children, wanted)
    was, now = _subfields(old), _subfields(new)
    gone, added = Counter(was) - Counter(now), Counter(now) - Counter(was)
    if (old.text, old.attributes) != (new.text, new.attributes) or added.total() > 1:
        return False
    changed = gone + added
    if [part for part in was if part not in changed] != [part for part in now if part not in changed]:
        return False
    target = code or usual
    allowed = {(target, canonical(link.reference)), *((each, number_in(link.reference)) for each in SYSTEM_SUBFIELDS)}
    if not allowed.issuperset((each, canonical(text)) for each, text in added) or (added and not link.reference):
        return False
    of_subdivisions = Counter(("3", part.text) for part in old.all("3")) if usual == "3" else Counter()
    of_subdivisions -= Counter(("3", part.text) for part in head_links(old))
    if of_subdivisions - Counter(now):
        return False
    lost = [part for part in gone.elements() if part[0] not in (target, *SYSTEM_SUBFIELDS) or part[1].strip("0 ")]
    if lost and not replace:
        return False
    # Beside the subfields that were listed as leading elsewhere, only the link that this one replaces may go.
    unlisted = [part for part in lost if part[0] not in _IDENTIFIER_CODES or number_in(part[1]) not in link.displaced]
    if any(each != target or (each == "0" and not chosen_link([text])) for each, text in unlisted):
        return False
    return target != "0" or len(set(unlisted)) <= 1


def _subfields(field: Node) -> list[Subfield]:
    return [(part.name, part.text) for part in field.children]


def _row_difference(changes: Changes, written: RawRecord, replace: bool) -> str:
    (header, cells), (new_header, new_cells) = read_row(changes.raw), read_row(written)
    # The reader passes over the spaces that open a cell, unless it is quoted.
    if list(map(str.lstrip, new_header[: len(header)])) != list(map(str.lstrip, header)):
        return f"its headings read {new_header!r} in place of {header!r}"
    kinds = [*roles(header), *new_header[len(header) :]]
    table = _table(changes.raw)
    if not (table and table.sheet):  # in CSV, the new columns come before any cells that have no heading
        cells = [*cells[: len(header)], *[""] * (len(new_header) - min(len(cells), len(header))), *cells[len(header) :]]
    for kind, old, new in zip_longest(kinds, cells, new_cells, fillvalue=""):
        if old.lstrip() != new.lstrip() and not _is_listed(kind, old, as_written(new), changes, replace):
            return f"a cell reads {new!r} in place of {old!r}"
    return ""


def _is_listed(kind: str, old: str, new: str, changes: Changes, replace: bool) -> bool:
    """Whether a cell of a list may change so. One cell holds the links of all of a row's co-authors or institutions."""
    old = "" if is_blank(old) else old.strip()
    if kind in changes.identifiers:
        return not old and new == changes.identifiers[kind]
    references: Sequence[str] = [as_link(link).reference for link in changes.links.values()]
    if not kind.endswith(AUTHORITY):
        return False
    if new in references and (replace or not old):
        return True
    parts = zip_longest(map(str.strip, old.split("|")), new.split("|"), fillvalue="")
    return all(was == now or (now in references and (replace or not was)) for was, now in parts)
