"""MADS/RDF, in which the Library of Congress publishes its authorities. What is known of a person is under the RWO."""

from collections.abc import Iterable, Iterator

from sudocad_rdf.mapping import Node
from sudocad_rdf.mapping.agents import (
    BODY,
    DELETED,
    FAMILY,
    MEETING,
    PERSON,
    PLACE,
    SUBJECT,
    agent_mapper,
    heading,
    label,
)
from sudocad_rdf.mapping.rdf_agents import classes, identity

KINDS = {
    "DeprecatedAuthority": DELETED,
    "PersonalName": PERSON,
    "CorporateName": BODY,
    "ConferenceName": MEETING,
    "FamilyName": FAMILY,
    "Geographic": PLACE,
    **dict.fromkeys(("Topic", "GenreForm", "Temporal", "ComplexSubject"), SUBJECT),
}


def elements(name: Node, kind: str) -> list[str]:
    return [each.value("elementValue") for each in name.all("elementList") if kind in classes(each)]


def names(nodes: Iterable[Node]) -> Iterator[Node]:
    """A person's heading comes in parts, as in MARC, where the record lists them."""
    for node in nodes:
        if "PersonalName" in classes(node) and (parts := elements(node, "FullNameElement")):
            yield heading(parts[0], "", "".join(parts[1:2]), "", ", ".join(elements(node, "TermsOfAddressNameElement")))
        elif "NameTitle" not in classes(node) or node.name != "hasVariant":
            yield from node.all("authoritativeLabel", "variantLabel")


def sources(root: Node) -> Iterator[Node]:
    for source in root.all("hasSource"):
        if "notfound" not in source.values("citationStatus", "citation-status"):
            yield from (Node("source", label(each)) for each in source.all("citationSource", "citation-source"))


mapper = agent_mapper(
    identity,
    lambda root: next((kind for name, kind in KINDS.items() if name in classes(root)), ""),
    name=lambda root: names([root]),
    variants=lambda root: names(root.all("hasVariant")),
    birth="identifiesRWO/birthDate|establishDate",
    death="identifiesRWO/deathDate|terminateDate",
    dates=lambda root: [Node("dates", each) for each in elements(root, "DateNameElement")],
    active="identifiesRWO/activityStartDate|activityEndDate",
    notes="identifiesRWO/occupation|fieldOfActivity historyNote",
    affiliations="identifiesRWO/hasAffiliation/organization",
    works=sources,
    languages="identifiesRWO/associatedLanguage",
    places="identifiesRWO/associatedLocale",
    predecessors="hasEarlierEstablishedForm",
    successors="hasLaterEstablishedForm",
    # A close authority may be another person, or another name of this one.
    identifiers="hasExactExternalAuthority identifiesRWO sameAs identifiesRWO/sameAs",
    replaced_by="useInstead",
    undifferentiated=lambda root: (
        node for node in root.all("isMemberOfMADSCollection") if node.text.endswith("NamesUndifferentiated")
    ),
)
