"""The persons and bodies that a repository's record names, in one shape for every format.

Those of MODS, DataCite and DSpace are found here, because reading and writing back must agree on their positions.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.read.headings import BODY, FAMILY, HEADINGS, MEETING, PERSON, SUBJECT
from sudocad_rdf.formats.read.limits import NAME_CHARACTERS
from sudocad_rdf.formats.read.links import NAME_FIELDS, Links, links_among
from sudocad_rdf.text.body_words import looks_corporate
from sudocad_rdf.text.identifiers import claimed, scheme_named
from sudocad_rdf.text.normalise import clean, unescaped

MODS, DATACITE, DSPACE = "mods", "datacite", "dspace"


class Affiliation(NamedTuple):
    text: str
    identifiers: Sequence[str] = ()
    node: Node | None = None


class Agent(NamedTuple):
    name: str  # the family name, or the whole of a name that is in one piece
    given: str = ""
    stated_kind: str = ""
    roles: Sequence[str] = ()  # relator codes or terms
    links: Links = Links()
    affiliations: Sequence[Affiliation] = ()
    dates: str = ""
    addition: str = ""  # such as `Jr.` or `Pope`
    is_subject: bool = False
    source_identifier: str = ""  # what the record's provider calls this agent in all its records
    node: Node | None = None

    @property
    def kind(self) -> str:
        """The kind that the record states, else the one that the name suggests."""
        return self.stated_kind or (BODY if not self.given and looks_corporate(self.name) else PERSON)

    @property
    def field(self) -> str:
        """The field under which it is one of the record's headings. It is empty for a person among the authors."""
        return SUBJECT if self.is_subject else "" if self.kind == PERSON else "contributor"

    @property
    def is_named(self) -> bool:
        return bool(self.name.strip() or self.given.strip())


def stated_links(link: str, identifiers: Sequence[tuple[str, str]]) -> Links:
    """The links among a name's identifiers, each of which comes with its scheme's name.

    A number in a scheme that we do not know, such as Scopus's, may be a link to the user's own file, or none at all.
    """
    known, addresses, numbers = [link] * bool(link), [], []
    for scheme, value in identifiers:
        if claimed(value)[0]:
            known.append(value)
        elif named := scheme_named(scheme):
            known.append(f"({named}){value}")
        elif value.startswith(("http", "(")) and "?" not in value:  # A link is read without its query.
            addresses.append(value)
        elif scheme.lower() == "local":
            numbers.append(value)
    links = links_among(known)
    return links._replace(others=[*links.others, *addresses], numbers=numbers)


_MODS_KINDS = {"personal": PERSON, "corporate": BODY, "conference": MEETING, "family": FAMILY}


def mods_agents(mods: Node) -> Iterator[Agent]:
    """The names under `relatedItem` belong to another document, and those beside a subject's title to another work."""
    yield from map(_mods_agent, mods.all("name"))
    for subject in mods.all("subject"):
        if not subject.first("titleInfo"):
            yield from (_mods_agent(name)._replace(is_subject=True, roles=()) for name in subject.all("name"))


def _mods_agent(name: Node) -> Agent:
    def parts(type: str) -> list[str]:
        return [part.text.strip() for part in name.all("namePart") if part.get("type") == type and part.text.strip()]

    kind = _MODS_KINDS.get(name.get("type").lower(), "")
    whole = (". " if kind in (BODY, MEETING) else ", ").join(part.rstrip(",") for part in parts(""))
    family, given = " ".join(parts("family")), " ".join(parts("given"))
    if "," in whole and not (family and given):
        family = given = ""
    codes = [term.text for term in name.at("role/roleTerm") if term.get("type") == "code"]
    identifiers = [(each.get("type"), each.text.strip()) for each in name.all("nameIdentifier")]
    return Agent(
        family or whole or ("" if given else name.text_at("displayForm")),
        given,
        kind,
        codes or [role.text_at("roleTerm") for role in name.all("role")] or ["aut"],
        stated_links(name.get("valueURI").strip(), [*identifiers, ("", name.get("href").strip())]),
        [Affiliation(each.text, [each.get("valueURI")], each) for each in name.all("affiliation")],
        " ".join(parts("date")),
        ", ".join(parts("termsOfAddress")),
        node=name,
    )


_DATACITE_KINDS = {"personal": PERSON, "person": PERSON, "organizational": BODY, "organization": BODY}
_DATACITE_ROLES = {
    "": "aut",
    "Editor": "edt",
    "Supervisor": "ths",
    "Translator": "trl",
    "ProjectLeader": "rth",
    "Producer": "pro",
    "Distributor": "dst",
    "Sponsor": "spn",
}
_DATACITE_BODIES = ("HostingInstitution", "RegistrationAgency", "RegistrationAuthority", "ResearchGroup")


def stated(node: Node, name: str) -> str:
    """A value that DataCite has as an attribute in XML, and under a key in JSON."""
    return (node.get(name) or node.value(name)).strip()


def datacite_agents(resource: Node) -> Iterator[Agent]:
    """In XML a creator stands inside `creators`, and in JSON each is an item of that list."""
    for group, each in ("creators", "creator"), ("contributors", "contributor"):
        for holder in resource.all(group):
            yield from (_datacite_agent(node, each) for node in list(holder.all(each)) or [holder])


def _datacite_agent(node: Node, part: str) -> Agent:
    whole = node.first(f"{part}Name") or node.first("name") or Node("name", node.text)
    family, given = node.text_at("familyName"), node.text_at("givenName")
    role = stated(node, "contributorType") or ("" if part == "creator" else "Other")
    kind = _DATACITE_KINDS.get((whole.get("nameType") or node.text_at("nameType|type")).lower(), "")
    is_whole = whole.text.strip() and (kind == BODY or not (family and given))
    identifiers = [
        (stated(each, "nameIdentifierScheme"), each.text.strip() or each.text_at("nameIdentifier"))
        for each in node.all("nameIdentifier", "nameIdentifiers", "id")
    ]
    affiliations = [
        Affiliation(each.text or each.value("name"), _affiliation_identifiers(each), each)
        for each in node.all("affiliation", "affiliations")
    ]
    return Agent(
        *((whole.text, "") if is_whole else (family, given)),
        kind or (BODY if role in _DATACITE_BODIES else ""),
        [_DATACITE_ROLES.get(role, "ctb")],
        stated_links("", identifiers),
        affiliations,
        node=node,
    )


def _affiliation_identifiers(affiliation: Node) -> list[str]:
    scheme, value = stated(affiliation, "affiliationIdentifierScheme"), stated(affiliation, "affiliationIdentifier")
    links = stated_links("", [(scheme, value)])
    return [links.link, *links.identifiers, *links.others, *links.numbers]


_DSPACE_NAME = re.compile(r"\w+\.(?:creator|contributor)(?:\.(\w+))?")
_DSPACE_ROLES = {
    "author": "aut",
    "advisor": "ths",
    "supervisor": "ths",
    "director": "ths",
    "editor": "edt",
    "illustrator": "ill",
    "translator": "trl",
    "referee": "opn",
}
_DSPACE_BODIES = re.compile("(?i)corporat|institution|organi[sz]ation|department|faculty|school|group|funder|sponsor")
_DSPACE_NOT_NAMES = re.compile("(?i)affiliation|orcid|mail|identifier|id$|url|lattes")
_DSPACE_DOUBTS = ("100", "200", "300", "400")  # rejected, failed, not found and ambiguous
_DSPACE_OWN_KEY = re.compile(r"[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}")


def dspace_agents(item: Node) -> list[Agent]:
    """Authors come first, as DSpace sorts its columns by name. DSpace-CRIS lists affiliations in the authors' order."""
    agents = []
    for value in item.children:
        field = _DSPACE_NAME.fullmatch(value.name)
        if field and not _DSPACE_NOT_NAMES.search(qualifier := field[1] or ""):
            role = _DSPACE_ROLES.get(qualifier, "aut" if ".creator" in value.name else "ctb")
            kind = BODY if _DSPACE_BODIES.search(qualifier) else ""
            agents.append(Agent(value.text, "", kind, [role], _dspace_links(value), node=value))
    agents.sort(key=lambda agent: "aut" not in agent.roles)
    affiliations = item.values("oairecerif.author.affiliation")
    if len(affiliations) == len(item.values("dc.contributor.author")) == sum("aut" in each.roles for each in agents):
        for rank, text in enumerate(affiliations):
            agents[rank] = agents[rank]._replace(affiliations=[] if "PLACEHOLDER" in text else [Affiliation(text)])
    return agents


def _dspace_links(value: Node) -> Links:
    """DSpace makes up a key for each spelling of a name, and such a key is a link only if an authority has it."""
    key = value.get("authority").removeprefix("will be generated::ORCID::")
    if not key or "::" in key or value.get("confidence") in _DSPACE_DOUBTS:
        return Links()
    return Links(numbers=[key]) if _DSPACE_OWN_KEY.fullmatch(key) else links_among([key])


AGENTS: dict[str, Callable[[Node], Iterable[Agent]]] = {
    MODS: mods_agents,
    DATACITE: datacite_agents,
    DSPACE: dspace_agents,
}


def agents_by_position(format: str, root: Node) -> dict[int, Agent]:
    """Each agent, by the position that its mapper gives it."""
    named = [agent for agent in AGENTS[format](root) if agent.is_named]
    authors, headings = [each for each in named if not each.field], [each for each in named if each.field]
    return dict(enumerate(authors, 1)) | dict(enumerate(headings, HEADINGS + 1))


def text_of_affiliation(affiliation: Affiliation) -> str:
    """Its text as the store keeps it."""
    return clean(unescaped(affiliation.text))[:NAME_CHARACTERS]


def links_in(format: str, node: Node) -> list[tuple[Node, str]]:
    """What a name or an affiliation has in the format's place for links, each text with the node that holds it."""
    if format != DATACITE:
        found = [(node, node.get("valueURI" if format == MODS else "authority").strip())]
    elif node.name.startswith("affiliation"):
        found = [(node, stated(node, "affiliationIdentifier"))]
    else:
        holders = node.all("nameIdentifier", "nameIdentifiers")
        found = [(each, each.text.strip() or each.text_at("nameIdentifier")) for each in holders]
    return [(holder, text) for holder, text in found if text]


def has_place_for_links(format: str) -> bool:
    return format in NAME_FIELDS or format in AGENTS
