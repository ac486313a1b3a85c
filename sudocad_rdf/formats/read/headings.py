"""Where a MARC record names bodies, meetings, families, and persons who are not among its authors.

These headings are ranked in the order of their fields. Reading and writing back must agree on it.
"""

from sudocad_rdf.formats import Node

PERSON, BODY, MEETING, FAMILY = KINDS = ("person", "body", "meeting", "family")
PLACE = "place"  # a kind of authority alone: a subject, which a record may also name as a jurisdiction
CONTRIBUTOR, SUBJECT, SERIES = "contributor", "subject", "series"  # what a heading is to its document
AFFILIATION = "affiliation"  # both the field and the use of a heading that is an author's organisation
BODIES, SUBJECTS = SCOPES = ("bodies", "subjects")  # these have rules of their own
HEADINGS = 1_000_000  # a heading's position is this plus its rank, so that it is never a person's position

_TAGS = {
    "unimarc_bibliographic": ("600", "601", "602", "710", "711", "712", "720", "721", "722"),
    "marc21_bibliographic": ("100", "110", "111", "600", "610", "611", "700", "710", "711", "720", "800", "810", "811"),
}


def heading_fields(root: Node, format: str) -> list[Node]:
    """Of MARC 21's fields 100 and 700, only those of families are headings."""
    fields = root.all(*_TAGS.get(format, ()))
    return [field for field in fields if field.name not in ("100", "700") or is_family(field)]


def is_family(field: Node) -> bool:
    """In MARC 21, a family stands in the fields of persons."""
    return field.get("ind1") == "3" and field.name[1:] == "00"


def use_of(tag: str) -> str:
    return tag if tag in (SUBJECT, AFFILIATION) else {"6": SUBJECT, "8": SERIES}.get(tag[:1], CONTRIBUTOR)


def may_stand_for(authority: str, mention: str) -> bool:
    """Whether the kinds of an authority and a mention agree. A catalogue may enter a meeting or a town as a body."""
    return authority == mention or {authority, mention} == {BODY, MEETING} or (authority, mention) == (PLACE, BODY)


def position_label(position: int) -> str:
    """`2` for a record's second person, and `h2` for its second heading."""
    return f"h{position - HEADINGS}" if position > HEADINGS else str(position)


def mention_iri(record: str, number: int) -> str:
    """A mention's number is its position, unless an edit of the record has moved the name."""
    return f"{record}/heading/{number - HEADINGS}" if number > HEADINGS else f"{record}/mention/{number}"


def mention_number(iri: str, position: int) -> int:
    """The number from which `mention_iri` makes an IRI. It is the position if a user's mapper chose another form."""
    last = iri.rpartition("/")[2]
    return int(last) + HEADINGS * (position > HEADINGS) if last.isdecimal() else position


def scope(kind: str, use: str) -> str:
    """Which rules judge a mention. Empty for those of authors, which also serve for a series or a field 720."""
    return BODIES if kind != PERSON else SUBJECTS if use == SUBJECT else ""


def head_links(field: Node) -> list[Node]:
    """The $3 of a UNIMARC heading's first term. Each subdivision may carry one of its own, just before it."""
    parts = list(field.all("3", "a", "j", "x", "y", "z"))
    first_subdivision = next((rank for rank, part in enumerate(parts) if part.name in "jxyz"), None)
    if first_subdivision is not None:
        parts = parts[:first_subdivision]
        parts = parts[:-1] if parts and parts[-1].name == "3" else parts
    return [part for part in parts if part.name == "3"]


def head_of(field: Node) -> Node:
    """A UNIMARC heading without the links of its subdivisions."""
    own = head_links(field)
    parts = [part for part in field.children if part.name != "3" or any(part is link for link in own)]
    return Node(field.name, "", parts, field.attributes)
