"""What the mappers of RDF vocabularies share: the classes of a node, and the identity that its IRI gives a record."""

import re
from urllib.parse import unquote

from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.engine import Identity
from sudocad_rdf.text.identifiers import identifier
from sudocad_rdf.text.iris import FILES, LOCAL_BASE

# These endings only tell a thing from the page about it.
_OF_THE_THING = re.compile(r"(?i)(?:#(?:me|i|id|this|self|about|agent|person|org\w*|concept|\w+:\w+)?|/id|/)$")


def classes(node: Node) -> list[str]:
    """The last part of the IRI of each of a node's classes."""
    return [iri.replace("#", "/").rpartition("/")[2] for iri in node.values("type")]


def identity(root: Node) -> Identity:
    """The last part of the record's IRI. The rest names its catalogue, as `people/1` and `units/1` may both exist."""
    scheme, _, number = identifier(root.text).partition(":")
    if scheme in (*FILES, "orcid", "ror", "wikidata", "viaf", "isni"):
        return Identity(number, FILES.get(scheme, f"{scheme}.org"))
    iri = _OF_THE_THING.sub("", root.text).removeprefix(LOCAL_BASE)
    parts = re.fullmatch(r"(?:https?://(?:www\.)?)?(?:(.*)[/#:])?(.*)", iri, re.S)
    assert parts
    return Identity(unquote(parts[2]), parts[1] or "")
