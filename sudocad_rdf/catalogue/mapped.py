"""What mapping a record gives to the store."""

from collections.abc import Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.mentions import MentionRow


class Mapped(NamedTuple):
    """A record, ready to be stored."""

    iri: str
    kind: str  # bibliographic or authority
    identifier: str
    format: str
    syntax: str
    file: str
    digest: bytes  # of its entry, and of its triples if they are stored
    recipe: str  # how a shipped mapper mapped it; empty if it cannot be mapped again
    data: bytes  # its original
    triples: bytes  # packed, or empty if they are not to be stored
    entry: str
    clues: str  # separated by tabs; for an authority, the keys under which it is counted
    mentions: list[MentionRow]
    is_deleted: bool = False  # by its leader
    has_references: bool = False  # a name comes with more than a plain link
    number: str = ""  # a document's number in the library's system, if it has one beside its field 001
    has_catalogue: bool = True  # the record or the user says in which catalogue it is
    names: Sequence[tuple[str, str, str]] = ()  # an authority's keys in the name index
