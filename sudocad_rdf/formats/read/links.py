"""Where a record names people and links them. Reading and writing back must agree on it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sudocad_rdf.formats import Node, Record
from sudocad_rdf.formats.read.headings import HEADINGS, heading_fields
from sudocad_rdf.formats.read.scripts import unpaired_names
from sudocad_rdf.text.identifiers import bare, claimed
from sudocad_rdf.text.iris import FILES

NAME_FIELDS = {
    "unimarc_bibliographic": ("700", "701", "702"),
    "marc21_bibliographic": ("100", "700"),
    "persee": ("auteur",),
    "oai_dc": ("creator", "contributor"),
}
LINK_SUBFIELDS = {"unimarc_bibliographic": "3", "marc21_bibliographic": "0"}
AUTHORITY = "authority"  # the attribute, or the column, that holds a link where the format has no place of its own

_IDREF = re.compile(r"(?i)idref|ppn|abes|^\d{8}[\dX]$")
# By the format's own subfield for a link: those of identifiers, and those where some systems keep their own link.
# Koha has $9 in both formats, and Czech and Slovak libraries $7, which in UNIMARC is a script.
_IDENTIFIERS = {"0": "1", "3": "oR"}
_LOCAL = {"0": "97", "3": "9"}
_OTHER_CODES = {code: frozenset(_IDENTIFIERS[code] + _LOCAL[code]) for code in _LOCAL}
_NUMBER = re.compile(r"(?=.*\d)[\w*-]+")  # a code in brackets before it would make $7 a data provenance


class Links(NamedTuple):
    """All that a name comes with to say who it is, as written. The store settles which of them is its link."""

    link: str = ""
    others: Sequence[str] = ()  # more links, as a rule to other files
    numbers: Sequence[str] = ()  # what may be a link, or something else, as in $9
    identifiers: Sequence[str] = ()


def stated_position(name: Node) -> int | None:
    """Persée numbers its authors."""
    rank = name.get("rang").strip()
    return int(rank) if rank.isdecimal() and len(rank) < 6 else None


def chosen_link(identifiers: Sequence[str]) -> str:
    """The one that counts among a field's identifiers: IdRef's, else the first. An ISNI or its like is no link."""
    filled = [identifier.strip() for identifier in identifiers if identifier.strip() and _is_link(identifier)]
    return next((identifier for identifier in filled if _IDREF.search(identifier)), filled[0] if filled else "")


def _is_link(reference: str) -> bool:
    if len(reference) < 16 and reference.isalnum() and not reference[:4].isalpha():  # most are, and this is quick
        return True
    scheme = claimed(reference)[0]
    return not scheme or scheme in FILES


def links_among(references: Sequence[str]) -> Links:
    if len(references) == 1 and _is_link(references[0]):
        return Links(references[0])
    link = chosen_link(references)
    rest = [reference.strip() for reference in references if reference.strip() not in ("", link)]
    return Links(link, list(filter(_is_link, rest)), (), rest)


def field_links(field: Node, code: str) -> Links:
    """`code` is the subfield in which the format has its link."""
    links = links_among(field.values(code))
    other_codes = _OTHER_CODES.get(code, ())
    if not [part for part in field.children if part.name in other_codes]:
        return links
    identifiers = list(map(bare, field.values(*_IDENTIFIERS[code])))
    addresses = [value for value in identifiers if value.startswith("http") and claimed(value)[0] in ("", "idref")]
    numbers = [value for value in map(bare, field.values(*_LOCAL[code])) if _NUMBER.fullmatch(value)]
    return Links(links.link, [*links.others, *addresses], numbers, [*links.identifiers, *identifiers])


def fields_by_position(record: Record) -> dict[int, Node]:
    """The field of each name and heading, by the position that the mappers give it."""
    names = [
        name for name in record.root.all(*NAME_FIELDS[record.format]) if record.format != "oai_dc" or name.text.strip()
    ]
    names += unpaired_names(record.root) if record.format == "marc21_bibliographic" else []
    fields: dict[int, Node] = {}
    for rank, name in enumerate(names, 1):
        position = stated_position(name) or rank
        fields[max(fields) + 1 if position in fields else position] = name
    return fields | dict(enumerate(heading_fields(record.root, record.format), HEADINGS + 1))
