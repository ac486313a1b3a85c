"""IdRef's RDF, with the documents that it cites."""

from collections.abc import Iterator

from sudocad_rdf.mapping import Node
from sudocad_rdf.mapping.agents import BODY, FAMILY, MEETING, PERSON, SUBJECT, agent_mapper, heading
from sudocad_rdf.mapping.rdf_agents import classes, identity

KINDS = {"Person": PERSON, "Organization": BODY, "Conference": MEETING, "Family": FAMILY, "Concept": SUBJECT}


def name(root: Node) -> Iterator[Node]:
    if len(root.values("familyName")) == 1 and len(root.values("givenName")) == 1:
        yield heading(root.value("familyName"), root.value("givenName"))
    yield from root.all("prefLabel")


def event(root: Node, kind: str) -> list[Node]:
    dated = [date for node in root.all("event") if kind in classes(node) for date in node.all("date")]
    return dated + root.at(f"{kind.lower()}/date")


def works(root: Node) -> Iterator[Node]:
    """The record's own sources, and the documents that name the authority in any role."""
    for source in root.children:
        yield from source.all("editorialNote", "bibliographicCitation", "title") if source.name[0] == "^" else ()


mapper = agent_mapper(
    identity,
    lambda root: next((kind for name, kind in KINDS.items() if name in classes(root)), ""),
    name=name,
    variants="altLabel",
    birth=lambda root: event(root, "Birth"),
    death=lambda root: event(root, "Death"),
    dates=lambda root: (Node("dates", each.rpartition("(")[2]) for each in root.values("prefLabel") if "(" in each),
    notes="note P60492 biography",
    affiliations="memberOf affiliation hasMembership/organization",
    works=works,
    languages="language",
    parents="subOrganizationOf unitOf",
    identifiers=lambda root: [*root.all("sameAs", "FRBNF"), *(Node("isni", n) for n in root.values("identifierValid"))],
    former_numbers="replaces ^primaryTopic/replaces",
)
