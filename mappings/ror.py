"""The Research Organization Registry, in schema 2."""

from collections.abc import Iterator

from sudocad_rdf.mapping import Identity, Node
from sudocad_rdf.mapping.agents import BODY, DELETED, agent_mapper


def places(root: Node) -> Iterator[Node]:
    for place in root.at("locations/geonames_details"):
        parts = (place.value(part) for part in ("name", "country_subdivision_name", "country_name"))
        yield Node("place", ", ".join(dict.fromkeys(filter(None, parts))))
        yield Node("place", place.value("country_code"))


def identifiers(root: Node) -> Iterator[Node]:
    return (
        Node(scheme.value("type"), number) for scheme in root.all("external_ids") for number in scheme.values("all")
    )


mapper = agent_mapper(
    lambda root: Identity(root.value("id").rpartition("/")[2], "ror.org"),
    # A withdrawn record was made in error. An inactive organisation did exist, and older papers rightly name it.
    lambda root: DELETED if root.value("status") == "withdrawn" else BODY,
    name="names[types=ror_display]/value",
    variants="names/value",
    birth="established",
    places=places,
    identifiers=identifiers,
    parents="relationships[type=parent]",
    predecessors="relationships[type=predecessor]",
    successors="relationships[type=successor]",
    replaced_by="relationships[type=successor]",
)
