"""The humans and organisations of Wikidata, as `formats/read/wikidata.py` simplifies them."""

from sudocad_rdf.mapping import Identity, Node
from sudocad_rdf.mapping.agents import BODY, PERSON, agent_mapper

IDENTIFIERS = {
    "P496": "orcid",
    "P213": "isni",
    "P214": "viaf",
    "P227": "gnd",
    "P244": "lc",
    "P268": "bnf",
    "P269": "idref",
    "P4450": "idhal",
    "P6782": "ror",
}

mapper = agent_mapper(
    lambda root: Identity(root.value("id"), "wikidata.org"),
    lambda root: PERSON if root.value("is_human") == "true" else BODY,
    name="label",
    variants="alias P1477 P1559 P1448 P1813",  # birth name, name in native language, official name, short name
    birth="P569 P571",  # date of birth, inception
    death="P570 P576",  # date of death, dissolution
    active="P1317 P2031 P2032",  # floruit, start and end of the work period
    notes="description",  # Occupations and employers are numbers of other items, which the description puts in words.
    parents="P749",
    predecessors="P1365",
    successors="P1366",
    identifiers=lambda root: (Node(IDENTIFIERS[node.name], node.text) for node in root.all(*IDENTIFIERS)),
    former_numbers="redirect",
)
