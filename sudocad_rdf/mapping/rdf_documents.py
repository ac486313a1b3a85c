"""What the mappers of documents in RDF share. The vocabularies name an agent's properties much alike."""

import re
from collections.abc import Iterable, Sequence

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.agents import Affiliation, Agent, stated_links
from sudocad_rdf.formats.read.headings import BODY, FAMILY, MEETING, PERSON
from sudocad_rdf.formats.read.links import Links
from sudocad_rdf.mapping import documents, rdf_agents
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.engine import Identity
from sudocad_rdf.mapping.terms import heading, language
from sudocad_rdf.text.identifiers import claimed
from sudocad_rdf.vocabulary import CRM, SUDOC

_KINDS = {
    PERSON: "Person|PersonalName",
    MEETING: "Meeting|Conference(?:Name)?",
    FAMILY: "Family(?:Name)?",
    BODY: r"\w*Organi[sz]ation|CollegeOrUniversity|Corporat\w+|Jurisdiction|\w*Group|Library|Museum|NGO|Consortium",
}
_SAME = "sameAs|exactMatch|isIdentifiedByAuthority|orcidId|isni"
_OF_BIBFRAME = re.compile(r"#(?:Work|Instance)$")  # The converter from MARC adds these to a record's number.


def label(node: Node) -> str:
    """A literal's text, or the name of what an IRI or a blank node stands for."""
    named = (node.text_at(path) for path in ("name", "authoritativeLabel", "prefLabel", "label", "title", "headline"))
    return next(filter(None, named), "" if node.get("is_iri") else node.text.strip())


def identity(root: Node, identifiers: Sequence[str] = ()) -> Identity:
    """A document is known by its IRI. One that has none is known by one of its other identifiers."""
    if documents.doi_in(root.text) or not root.text:
        return documents.identity_among([root.text, *identifiers])
    return rdf_agents.identity(Node(root.name, _OF_BIBFRAME.sub("", root.text)))


def kind_of(node: Node) -> str:
    """The kind of agent that a node is said to be, or an empty string."""
    classes = rdf_agents.classes(node)
    return next((kind for kind, form in _KINDS.items() if any(re.fullmatch(form, each) for each in classes)), "")


def agent(node: Node, roles: Sequence[str] = (), is_subject: bool = False) -> Agent:
    """The agent that a value stands for. Its IRI ties its records together, and is its link if it is an authority's."""
    family, given = (
        node.text_at("familyName|lastName|surname|family_name"),
        node.text_at("givenName|firstName|givenname"),
    )
    whole, links = label(node), _links(node)
    birth, death = node.text_at("birthDate")[:4], node.text_at("deathDate")[:4]
    return Agent(
        *((family, given) if family and (given or not whole) else (whole, "")),
        kind_of(node),
        roles,
        links,
        [Affiliation(label(each), _identifiers(_links(each))) for each in node.all("affiliation")],
        f"{birth}-{death}" if birth or death else "",
        is_subject=is_subject,
        # An IRI that is itself the link is no further evidence. Else every wrong link would confirm itself.
        source_identifier=node.text if node.get("is_iri") and node.text != links.link else "",
    )


def _links(node: Node) -> Links:
    # An address with a fragment of its own, as in `…/123#Agent100-9`, is a part of a record and not an authority.
    own = [node.text] if node.get("is_iri") and not re.search(r"#\w*\d", node.text) else []
    stated = [("", each) for each in own + [same.text for same in node.at(_SAME)]]
    for number in node.all("identifier", "identifiedBy"):
        scheme = number.text_at("propertyID") or number.text_at("source/code") or "".join(rdf_agents.classes(number))
        stated.append((scheme, number.text_at("value") or number.text))
    return stated_links("", stated)


def _identifiers(links: Links) -> list[str]:
    return [each for each in (links.link, *links.identifiers) if claimed(each)[0]]


def with_agents(record: Context, found: Iterable[Agent]) -> Triples:
    """Authors come first, since statements have no order. An agent that has several roles is named once."""
    merged: dict[object, Agent] = {}
    for rank, each in enumerate(sorted(found, key=lambda each: "aut" not in each.roles)):
        iri = each.source_identifier or each.links.link
        key = (iri or rank, each.is_subject)
        first = merged.setdefault(key, each)
        merged[key] = first._replace(roles=list(dict.fromkeys([*first.roles, *each.roles])))
        if iri and not each.is_named:
            record.warn(f"the agent {iri} has no name in these files; ignored")
    return documents.agents(record, merged.values())


def subject(record: Context, node: Node) -> Triples:
    """A subject that is a text is a keyword, and one that has an IRI is a heading of a vocabulary."""
    is_text = not (node.get("is_iri") or node.children)
    yield record.work, SUDOC.keyword if is_text else SUDOC.subjectHeading, heading(label(node).replace("--", " -- "))
    if node.get("is_iri") and "#" not in node.text:
        yield record.work, CRM.P129_is_about, record.authority(node.text)


def language_of(record: Context, node: Node) -> Triples:
    """A language is a code, a name, or an IRI that ends in its code."""
    written = node.text.rpartition("/")[2] or node.text_at("alternateName|code|value") or label(node)
    yield record.expression, CRM.P72_has_language, language(written)
