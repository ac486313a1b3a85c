"""Decide which subfields or attributes to add, change or remove for a record's links, whatever its syntax."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import SYSTEM_SUBFIELDS, Node, Record, Warn
from sudocad_rdf.formats.read.headings import head_of
from sudocad_rdf.formats.read.links import AUTHORITY, LINK_SUBFIELDS, NAME_FIELDS, chosen_link, fields_by_position
from sudocad_rdf.formats.write.changes import Link, Links, Rewrite, Subfield, as_link
from sudocad_rdf.formats.write.references import number_in

Part = TypeVar("Part")
_Change = tuple[str, str | None, tuple[int, ...]]
_LINKING = (AUTHORITY, "0", "1", "3", "7", "9", "o", "R")
_EMPTY = ("", "0")  # Koha leaves a zero where a link was undone


class _Part(NamedTuple):
    code: str
    rank: int  # among the subfields with this code
    text: str


class Edit(NamedTuple):
    """Some subfields of one field give way to others, which take the place of the first that goes."""

    tag: str
    occurrence: int  # among the fields with this tag, from 0
    removed: Sequence[tuple[str, int]]  # each by its code, and its rank among those with that code
    added: Sequence[Subfield]  # with the code `AUTHORITY`, it is an attribute
    indicators: str = ""  # both, if one of them changes

    @property
    def goes_first(self) -> bool:
        """By custom $3 opens a UNIMARC field, and $0 closes a MARC 21 one."""
        return any(code == "3" for code, _ in self.added)

    def ranks(self, codes: Sequence[str]) -> list[int]:
        """The ranks of the subfields that go, in a field whose subfields have these codes."""
        return [rank for rank, code in enumerate(codes) if (code, codes[:rank].count(code)) in self.removed]

    def applied(self, subfields: Sequence[Part], codes: Sequence[str], added: Sequence[Part]) -> list[Part]:
        """A field's subfields after the edit. Both they and `added` are written in the record's syntax."""
        removed = self.ranks(codes)
        kept = [subfield for rank, subfield in enumerate(subfields) if rank not in removed]
        place = removed[0] if removed else 0 if self.goes_first else len(kept)
        return [*kept[:place], *added, *kept[place:]]


def heading_edit(record: Record, rewrite: Rewrite) -> Edit:
    codes = [part.name for part in list(record.root.all(rewrite.tag))[rewrite.occurrence].children]
    removed = [(codes[rank], codes[:rank].count(codes[rank])) for rank in rewrite.replaced]
    return Edit(rewrite.tag, rewrite.occurrence, removed, rewrite.subfields, rewrite.indicators)


def link_edits(record: Record, links: Links, replace: bool, warn: Warn, code: str | None = None) -> list[Edit]:
    """`code` is the subfield to write in, where it is not the format's own."""
    place = record.raw.place
    if record.format not in NAME_FIELDS:
        raise RecordError(f"{place}: the format {record.format} has no place for a link")
    usual = LINK_SUBFIELDS.get(record.format, AUTHORITY)
    fields = fields_by_position(record)
    edits = []
    for position, link in sorted(links.items()):
        if position not in fields:
            raise RecordError(f"{place}: no name at position {position}")
        field = fields[position]
        occurrence = next(rank for rank, each in enumerate(record.root.all(field.name)) if each is field)
        try:
            changes = _changes(field, as_link(link), usual, code if usual != AUTHORITY else None, replace)
        except _Kept as reason:
            warn(f"{place}, field {field.name}: {reason}")
        else:
            edits += [
                Edit(field.name, occurrence, [(each, rank) for rank in ranks], [(each, text)] if text else [])
                for each, text, ranks in changes
            ]
    return edits


class _Kept(Exception):
    """Says why a field stays as it is."""


def _changes(field: Node, link: Link, usual: str, code: str | None, replace: bool) -> list[_Change]:
    parts = _parts(field, usual)
    displaced = link.displaced if replace else ()
    gone = [part for part in parts if displaced and part.code in _LINKING and number_in(part.text) in displaced]
    target = code or usual
    if not code and gone and all(part.code in SYSTEM_SUBFIELDS for part in gone):  # it is corrected where it stood
        target, link = gone[0].code, link._replace(reference=link.reference and number_in(link.reference))
    present = [part for part in parts if part.code == target and part not in gone]
    # Only $0 repeats. It may hold identifiers beside the link, but a second link may contradict the first.
    if target == "0":
        present = [part for part in present if not part.text or chosen_link([part.text])]
    number = number_in(link.reference) if link.agreeing else None
    if any(part.text == link.reference or (number and number_in(part.text) == number) for part in present):
        target, present = "", []
    elif link.reference and usual == "0" and field.first("t"):
        raise _Kept(f"names a work, so the name's {link.reference} is not added")
    agreeing = [part for part in present if number_in(part.text) in link.agreeing]
    rivals = [part for part in present if part.text not in _EMPTY and (target != "0" or part not in agreeing)]
    if link.reference and rivals and (not replace or target != usual or rivals == agreeing):
        kept = " ".join([target if target == AUTHORITY else f"${target}", *(part.text for part in rivals)])
        raise _Kept(f"keeps its {kept}; {link.reference} is not added")
    if target not in [part.code for part in gone] and (link.reference or (replace and not gone and target == usual)):
        chosen = chosen_link([part.text for part in rivals]) if target == "0" else None
        gone += [part for part in present if part.text in _EMPTY or (part in rivals and chosen in (None, part.text))]
    codes = dict.fromkeys([part.code for part in gone] + ([target] if link.reference and target else []))
    return [
        (each, (link.reference or None) if each == target else None, tuple(p.rank for p in gone if p.code == each))
        for each in codes
    ]


def _parts(field: Node, usual: str) -> list[_Part]:
    """The subfields that may hold a link. Those of a UNIMARC subdivision are not the name's."""
    if usual == AUTHORITY:
        return [_Part(AUTHORITY, 0, field.get(AUTHORITY).strip())] if field.get(AUTHORITY) else []
    own = (head_of(field) if usual == "3" else field).children
    return [
        _Part(code, rank, part.text.strip())
        for code in dict.fromkeys(part.name for part in field.children)
        for rank, part in enumerate(field.all(code))
        if any(part is each for each in own)
    ]
