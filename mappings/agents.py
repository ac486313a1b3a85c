"""Persons and organisations in FOAF, schema.org or SKOS."""

from collections.abc import Iterator

from sudocad_rdf.mapping import Context, Node, Triples
from sudocad_rdf.mapping.agents import BODY, PERSON, SUBJECT, agent_mapper, heading
from sudocad_rdf.mapping.rdf_agents import classes, identity
from sudocad_rdf.mapping.succession import spelling


def kind(root: Node) -> str:
    """SKOS has no class for persons. A concept is what its `focus` is, or else a person if it has an inverted name."""
    found = {name for node in (root, *root.all("focus")) for name in classes(node)}
    if found & {"Person", "PersonalName"}:
        return PERSON
    if "Concept" not in found or found & {"Organization", "CorporateName", "Group"}:
        return BODY
    family, _, given = root.value("prefLabel").partition(", ")
    return PERSON if given[:1].isupper() and len(family.split()) <= 3 and "--" not in given else SUBJECT


def name(root: Node) -> Iterator[Node]:
    for node in root, *root.all("focus"):
        if family := node.text_at("familyName|family_name|lastName|surname"):
            yield heading(family, node.text_at("givenName|givenname|firstName"))
    # RDF has no order, so the same name must be preferred however the statements come. An inverted one says more.
    yield from sorted(root.at("prefLabel|name|legalName|label"), key=lambda node: ("," not in node.text, node.text))


def identifiers(root: Node) -> Iterator[Node]:
    yield from root.at("sameAs|exactMatch|identifier|orcidId") + root.at("focus/sameAs")
    yield from (Node(node.text_at("propertyID|name"), node.text_at("value|url")) for node in root.all("identifier"))


def both(paths: str) -> str:
    """A concept's facts are stated of its focus."""
    return f"{paths} " + " ".join(f"focus/{path}" for path in paths.split())


mapper = agent_mapper(
    identity,
    kind,
    name=name,
    variants="altLabel hiddenLabel alternateName focus/name",
    birth=both("birthDate birth/date foundingDate"),
    death=both("deathDate death/date dissolutionDate"),
    notes=both("hasOccupation jobTitle knowsAbout topic_interest description note scopeNote definition"),
    affiliations=both("affiliation worksFor memberOf alumniOf"),
    works="^author ^creator ^maker made publications",
    languages="knowsLanguage",
    places="location based_near address/addressLocality|addressCountry",
    parents="parentOrganization subOrganizationOf",
    identifiers=identifiers,
)


@mapper.template(".")
def own_iri(root: Node, record: Context) -> Triples:
    """A catalogue may link to the agent by its IRI."""
    if (link := record.authority(root.text)) and link.value.endswith(f"/{identity(root).identifier}/id"):
        yield from spelling(record, root.text)
