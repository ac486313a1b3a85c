"""Records between a file and a mapper: first as bytes, then as a tree that is the same for every format."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

import msgspec

from sudocad_rdf.errors import UsageError
from sudocad_rdf.text.identifiers import SCHEMES

Warn = Callable[[str], None]

NUMBER, AGENCY, URI = LINK_FORMS = ("number", "agency", "uri")
SYSTEM_SUBFIELDS = ("9", "7")  # where a library system keeps its own bare numbers
_NAME_CODES = "abcdefgqt246"
_NO_ATTRIBUTES: Mapping[str, str] = MappingProxyType({})


class Node(msgspec.Struct, gc=False):
    """An XML element without its namespace, a JSON value, a table cell, or a MARC record, field or subfield.

    A MARC record's children are `leader`, then its fields in order, named by tag. A control field has text.
    A data field has the attributes `ind1` and `ind2`, and its subfields as children, named by code.
    """

    name: str
    text: str = ""
    children: Sequence["Node"] = ()
    attributes: Mapping[str, str] | None = None

    def all(self, *names: str) -> Iterator["Node"]:
        """The children that have any of these names."""
        return iter([child for child in self.children if child.name in names])

    def first(self, name: str) -> "Node | None":
        """The first child of that name."""
        for child in self.children:
            if child.name == name:
                return child
        return None

    def value(self, name: str) -> str:
        """The text of the first child of that name, or an empty string."""
        for child in self.children:
            if child.name == name:
                return child.text
        return ""

    def values(self, *names: str) -> list[str]:
        """The texts of the children that have any of these names."""
        return [child.text for child in self.children if child.name in names]

    def at(self, path: str) -> list["Node"]:
        """The nodes at a path below this one, such as `creators/creator` or `name|title/value`."""
        nodes = [self]
        for step in path.split("/"):
            names = step.split("|")
            nodes = [child for node in nodes for child in node.children if child.name in names]
        return nodes

    def text_at(self, path: str) -> str:
        """The first text at a path that is not blank, without the spaces around it, or an empty string."""
        return next(filter(None, (node.text.strip() for node in self.at(path))), "")

    def get(self, attribute: str) -> str:
        return (self.attributes or _NO_ATTRIBUTES).get(attribute, "")


# A load makes millions of nodes, and a Struct is made several times faster than a dataclass. Users' mappers may call
# `dataclasses.replace` on a node, so it is registered as a dataclass too.
dataclass(init=False, repr=False, eq=False, match_args=False)(Node)


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """What the user forces, in reading records and in writing them back. Anything left unset is detected."""

    format: str | None = None
    encoding: str | None = None
    strict: bool = False
    living: bool = False  # the people named are alive
    link_subfield: str | None = None  # where links are written back, if not in the format's own subfield
    link_form: str | None = None  # how they are written, if not as the format usually has them
    identifiers: tuple[str, ...] = ()  # the schemes whose numbers go beside each link, in tables and lists
    update_headings: bool = False  # a linked heading that differs from its authority's is rewritten
    id_field: str | None = None  # the field that identifies a MARC record, such as `999c`
    as_authorities: bool = False  # a list, or RDF that describes both documents and agents, is an authority file
    query: str | None = None  # the path of a CONSTRUCT query through which RDF is read

    def __post_init__(self) -> None:
        if self.id_field is not None:
            written = re.sub(r"[\s$]", "", self.id_field)
            if not re.fullmatch("00[1-9]|(?!00)[0-9]{3}[a-z0-9]", written):
                raise UsageError(f"{self.id_field!r} names no field; give a tag and a subfield, such as 999c, or 009")
            object.__setattr__(self, "id_field", written)
        code = self.link_subfield
        if code is not None and (len(code) != 1 or not code.isascii() or not code.isalnum() or code in _NAME_CODES):
            raise UsageError(
                f"{code!r} cannot hold a link; give the code of a subfield that the name does not use, such as 9"
            )
        if self.link_form not in (None, *LINK_FORMS):
            raise UsageError(f"unknown link form {self.link_form!r}; the forms are {', '.join(LINK_FORMS)}")
        if code in SYSTEM_SUBFIELDS and self.link_form not in (None, NUMBER):
            raise UsageError(f"${code} holds a bare number, so it cannot take --link-form {self.link_form}")
        for scheme in self.identifiers:
            if scheme not in SCHEMES:
                raise UsageError(f"unknown kind of identifier {scheme!r}; the kinds are {', '.join(SCHEMES)}")


def schemes_in(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """The kinds of identifiers that a user asks for, as in `orcid,isni`."""
    listed = names.split(",") if isinstance(names, str) else names or ()
    return tuple(dict.fromkeys(name.strip().lower() for name in listed if name.strip()))


@dataclass(slots=True, unsafe_hash=True)  # It is never changed, but a frozen dataclass is slow to make.
class RawRecord:
    """One record, cut out of its file but not yet parsed. `syntax` and `data` are enough to parse it again."""

    syntax: str  # iso2709, xml, row, ntriples, or one of the text syntaxes
    data: bytes
    file: str
    number: int  # rank in the file, from 1

    @property
    def place(self) -> str:
        return f"{self.file}, record {self.number}"


@dataclass(slots=True)
class Record:
    """A parsed record. `format` is the name of its mapper, such as `unimarc_bibliographic`."""

    format: str
    root: Node
    raw: RawRecord
