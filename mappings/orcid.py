"""ORCID's records, in XML or JSON. The two differ only in how they wrap values and lists."""

from collections.abc import Iterator

from sudocad_rdf.mapping import Identity, Node
from sudocad_rdf.mapping.agents import DELETED, PERSON, agent_mapper, heading, label

GROUPS = "activities-summary/employments|educations/affiliation-group"
POSTS = [f"{GROUPS}/{wrapper}employment-summary|education-summary" for wrapper in ("", "summaries/")]
WORKS = "activities-summary/works/group/work-summary"


def first(node: Node, path: str) -> str:
    return "".join(map(label, node.at(path)[:1])).strip()


def kind(root: Node) -> str:
    """A record that its holder has closed keeps no name, or a notice in the place of one."""
    has_name = first(root, "person/name/given-names") not in ("", "Given Names Deactivated")
    return PERSON if has_name or not first(root, "history/deactivation-date") else DELETED


def name(root: Node) -> Iterator[Node]:
    yield heading(first(root, "person/name/family-name"), first(root, "person/name/given-names"))


def works(root: Node) -> Iterator[Node]:
    for work in root.at(WORKS):
        parts = (first(work, path) for path in ("title/title", "journal-title", "publication-date/year"))
        yield Node("work", ". ".join(filter(None, parts)))


def identifiers(root: Node) -> Iterator[Node]:
    for each in root.at("person/external-identifiers/external-identifier"):
        yield Node(each.value("external-id-type"), each.value("external-id-value"))
        yield Node("", first(each, "external-id-url"))


mapper = agent_mapper(
    lambda root: Identity(root.text_at("orcid-identifier/path|uri").rpartition("/")[2], "orcid.org"),
    kind,
    name=name,
    variants="person/name/credit-name person/other-names/other-name/content",
    active=f"{WORKS}/publication-date/year",
    notes="person/biography/content person/keywords/keyword/content "
    + " ".join(f"{post}/role-title|department-name" for post in POSTS),
    affiliations=" ".join(f"{post}/organization/name" for post in POSTS),
    works=works,
    identifiers=identifiers,
)
