"""The mapping engine, and all that a mapper imports."""

from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.engine import Identity, Mapper
from sudocad_rdf.mapping.terms import language, text
from sudocad_rdf.vocabulary import CRM, FRBROO, RDF, RDFS, SUDOC, Namespace

__all__ = [
    "CRM",
    "FRBROO",
    "RDF",
    "RDFS",
    "SUDOC",
    "Context",
    "Identity",
    "Mapper",
    "Namespace",
    "Node",
    "Triples",
    "language",
    "text",
]
