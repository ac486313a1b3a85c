"""The Gemeinsame Normdatei, in its own RDF vocabulary."""

from collections.abc import Iterator

from sudocad_rdf.mapping import Identity, Node
from sudocad_rdf.mapping.agents import BODY, FAMILY, MEETING, PERSON, PLACE, SUBJECT, agent_mapper, heading

# By the end of the property that gives the preferred name.
KINDS = {
    "Person": PERSON,
    "CorporateBody": BODY,
    "ConferenceOrEvent": MEETING,
    "Family": FAMILY,
    "SubjectHeading": SUBJECT,
    "PlaceOrGeographicName": PLACE,
}
PREFERRED = {f"preferredNameForThe{name}": kind for name, kind in KINDS.items()} | {
    "preferredNameEntityForThePerson": PERSON,
    "preferredNameForTheWork": "work",
}


def person(name: Node) -> Node:
    """The parts of a name. A king or a saint has a `personalName`, and no surname."""
    given = " ".join(name.values("forename") + name.values("prefix")) or name.value("counting")
    family = name.value("surname") or name.value("personalName")
    return heading(family, given, "", name.value("counting"), ", ".join(name.values("nameAddition")))


def names(root: Node, in_parts: str, *whole: str) -> Iterator[Node]:
    """Each name of a person is given twice, and only its parts tell an epithet from a forename."""
    return map(person, root.all(in_parts)) if root.first(in_parts) else root.all(*whole)


VARIANTS = [f"{form}NameForThe{name}" for form in ("variant", "abbreviated") for name in KINDS]

mapper = agent_mapper(
    lambda root: Identity(root.text.rpartition("/")[2], "DE-588"),
    lambda root: next((PREFERRED[child.name] for child in root.children if child.name in PREFERRED), ""),
    name=lambda root: names(root, "preferredNameEntityForThePerson", *PREFERRED),
    variants=lambda root: names(root, "variantNameEntityForThePerson", *VARIANTS),
    birth="dateOfBirth dateOfEstablishment",
    death="dateOfDeath dateOfTermination",
    dates="dateOfEstablishmentAndTermination",
    active="periodOfActivity dateOfConferenceOrEvent",
    notes="professionOrOccupation professionOrOccupationAsLiteral fieldOfStudy fieldOfActivity"
    " biographicalOrHistoricalInformation",
    affiliations="affiliation affiliationAsLiteral",
    works="publication",
    languages="languageCode",
    places="placeOfBusiness placeOfConferenceOrEvent",
    parents="hierarchicalSuperiorOfTheCorporateBody hierarchicalSuperiorOfTheConferenceOrEvent",
    predecessors="precedingCorporateBody precedingConferenceOrEvent",
    successors="succeedingCorporateBody succeedingConferenceOrEvent",
    identifiers="sameAs",
    former_numbers=lambda root: (
        node
        for node in root.all("deprecatedUri", "oldAuthorityNumber")
        if node.text.startswith(("http", "(DE-588)"))  # The others are numbers of the files that the GND replaced.
    ),
    undifferentiated=lambda root: (node for node in root.all("type") if node.text.endswith("#UndifferentiatedPerson")),
)
