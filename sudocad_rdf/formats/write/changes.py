"""The changes that are asked of a record. The editors make them, and the proof checks the result against them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sudocad_rdf.formats import RawRecord, ReadOptions

Subfield = tuple[str, str]  # its code and its text


class Link(NamedTuple):
    """A link to write, and the bare numbers by which the name already leads to an authority."""

    reference: str  # empty to remove the link
    displaced: Sequence[str] = ()  # they lead to another authority
    agreeing: Sequence[str] = ()  # they lead to this one, through its identifiers


Links = Mapping[int, Link | str | None]  # by position


def as_link(link: Link | str | None) -> Link:
    return link if isinstance(link, Link) else Link(link or "")


class Rewrite(NamedTuple):
    """A heading to write over the one that a field has. The field's other subfields stay."""

    tag: str
    occurrence: int  # among the fields with this tag, from 0
    replaced: Sequence[int]  # the ranks of the old heading's subfields in the field, from 0
    subfields: Sequence[Subfield]  # they take the place of the first of those
    indicators: str = ""  # both, if one of them changes


class Changes(NamedTuple):
    """A record, and all that is to change in it."""

    raw: RawRecord
    links: Links
    headings: Sequence[Rewrite] = ()
    encoding: str | None = None  # that of its bytes, where they do not show it themselves
    identifiers: Mapping[str, str] = {}  # for a row of a list, the numbers of its authority, by scheme
    affiliations: Mapping[str, Link] = {}  # by their text, for the formats that have a place for them

    def read_with(self, options: ReadOptions) -> ReadOptions:
        """The options with which this record is parsed."""
        return replace(options, encoding=self.encoding) if self.encoding else options
