"""Namespaces, graph names and the table of roles."""

from collections.abc import Iterable
from functools import cache, lru_cache

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from sudocad_rdf.resources import ONTOLOGY

Term = NamedNode | Literal
Triple = tuple[NamedNode, NamedNode, Term]
# Terms are cached, because making one validates its IRI, which is slower than a look-up.
named_node = lru_cache(maxsize=100_000)(NamedNode)


class Namespace:
    """Makes terms under an IRI: `SUDOC.title`, or `SUDOC["title"]`."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> NamedNode:
        if name.startswith("__"):
            raise AttributeError(name)
        term = self.__dict__[name] = NamedNode(self.iri + name)
        return term

    def __getitem__(self, name: str) -> NamedNode:
        return named_node(self.iri + name)


CRM = Namespace("http://www.cidoc-crm.org/cidoc-crm/")
FRBROO = Namespace("http://iflastandards.info/ns/fr/frbr/frbroo/")
SUDOC = Namespace("https://w3id.org/sudocad/sudoc#")
LIAGE = Namespace("https://w3id.org/sudocad/liage#")
MODEL = Namespace("https://w3id.org/sudocad/model#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
PROV = Namespace("http://www.w3.org/ns/prov#")
VOID = Namespace("http://rdfs.org/ns/void#")
DCTERMS = Namespace("http://purl.org/dc/terms/")
LANGUAGE = Namespace("http://id.loc.gov/vocabulary/iso639-2/")

# The graphs `catalogue`, `submitted` and `decisions` hold what users gave. The others can be rebuilt.
GRAPH = Namespace("https://w3id.org/sudocad/graph/")
ANONYMOUS = "https://w3id.org/.well-known/genid/"  # the blank nodes of a user's ontology

PREFIXES = {
    "crm": CRM.iri,
    "frbroo": FRBROO.iri,
    "sudoc": SUDOC.iri,
    "liage": LIAGE.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "owl": OWL.iri,
    "xsd": XSD.iri,
    "skos": SKOS.iri,
    "model": MODEL.iri,
    "prov": PROV.iri,
    "void": VOID.iri,
    "dcterms": DCTERMS.iri,
}

AUTHOR, ADVISOR, TRANSLATOR = "070", "727", "730"


@lru_cache(maxsize=2_000)
def local_name(iri: str) -> str:
    return iri.rpartition("#" if "#" in iri else "/")[2]


def ntriples(triples: Iterable[Triple]) -> str:
    return "".join([f"{subject!s} {predicate!s} {value!s} .\n" for subject, predicate, value in triples])


@cache
def role_codes(scheme: str = "unimarcRelator") -> dict[str, NamedNode]:
    """The role property for each relator code of a scheme: `unimarcRelator` or `marcRelator`."""
    return {
        quad.object.value: quad.subject
        for quad in parse(path=ONTOLOGY / "roles.ttl", format=RdfFormat.TURTLE)
        if quad.predicate == SUDOC[scheme] and isinstance(quad.subject, NamedNode) and isinstance(quad.object, Literal)
    }


@cache
def codes_of_roles() -> dict[NamedNode, str]:
    return {role: code for code, role in role_codes().items()}
