"""The event to which each role belongs, as `ontology/roles.ttl` states it."""

from functools import cache
from typing import NamedTuple

from pyoxigraph import NamedNode, RdfFormat, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import CRM, FRBROO, RDF, RDFS, SUDOC, Triple


class Event(NamedTuple):
    """An event in which agents have roles.

    Its node in a record is `RECORD/step`, and `link` leads from that node to the record's expression or manifestation.
    """

    step: str
    kind: NamedNode
    link: NamedNode
    of_manifestation: bool


CREATION = Event("creation", FRBROO.F28_Expression_Creation, FRBROO.R17_created, False)
EVENTS = (
    CREATION,
    Event("defence", SUDOC.Defence, CRM.P16_used_specific_object, False),
    Event("publication", FRBROO.F30_Publication_Event, CRM.P94_has_created, True),
    Event("production", FRBROO.F32_Carrier_Production_Event, FRBROO.R26_produced_things_of_type, True),
    Event("custody", SUDOC.Custody, CRM.P125_used_object_of_type, True),
)


@cache
def role_events() -> dict[NamedNode, tuple[Event, NamedNode]]:
    """By role, its event and the general property that is stored beside it."""
    stated = {
        (quad.subject, quad.predicate): quad.object
        for quad in parse(path=ONTOLOGY / "roles.ttl", format=RdfFormat.TURTLE)
    }
    events: dict[object, Event] = {event.kind: event for event in EVENTS}
    return {
        role: (events[stated[role, RDFS.domain]], general)
        for (role, predicate), general in stated.items()
        if predicate == RDFS.subPropertyOf and isinstance(role, NamedNode) and isinstance(general, NamedNode)
    }


def role_triples(
    record: str, expression: NamedNode, manifestation: NamedNode, role: NamedNode, agent: NamedNode
) -> list[Triple]:
    """The triples that give an agent a role in an event.

    They describe the event too, unless it is the creation, which every record has already.
    """
    event, general = role_events()[role]
    node = NamedNode(f"{record}/{event.step}")
    triples: list[Triple] = [(node, general, agent), (node, role, agent)]
    if event is not CREATION:
        triples += [
            (node, RDF.type, event.kind),
            (node, event.link, manifestation if event.of_manifestation else expression),
        ]
    return triples
