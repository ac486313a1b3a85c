"""Files of RDF in any syntax, which is told from the content: an editor may save RDF/XML under any name."""

import re
from pathlib import Path

from pyoxigraph import DefaultGraph, Quad, RdfFormat, parse

from sudocad_rdf.errors import InputError
from sudocad_rdf.records.read.xml_entities import declared_entities
from sudocad_rdf.vocabulary import OWL
from sudocad_rdf.vocabulary.sparql_text import read_text

START = re.compile(rb"""(?:\xef\xbb\xbf)*\s*(?:<\?xml(?:[^>]*encoding=["']([\w.-]+))?[^>]*>)?""")
_PROLOGUE = rb"(?>\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+"
_RDF_XML = re.compile(_PROLOGUE + rb"<(?:[\w.-]+:)?RDF[\s>]", re.S)
_NOT_RDF = re.compile(_PROLOGUE + rb"(?:<(?:\w+:)?Ontology[\s>]|(?:Prefix|Ontology)(?:\(|: ))", re.S)
_TURTLE = re.compile(rb"(?:\s|#.*)*+(?:@prefix|@base|prefix\s|base\s|_:|<[^\s>]*:[^\s>]*>\s+(?:<[^\s>]*:|a\s))", re.I)
_QUAD = re.compile(rb"""^\s*(?:<\S+>|_:\S+) +<\S+> +(?:<\S+>|_:\S+|"(?:\\.|[^"\\])*"\S*) +<\S+>\s*\.""", re.M)
_READ_FIRST = 1 << 16


def syntax_of(start: bytes) -> RdfFormat | None:
    start = START.sub(b"", start, count=1)
    if _RDF_XML.match(start):
        return RdfFormat.RDF_XML
    if start[:1] in (b"{", b"[") and b'"@' in start:
        return RdfFormat.JSON_LD
    if _TURTLE.match(start):
        return RdfFormat.N_QUADS if _QUAD.search(start) else RdfFormat.TRIG  # which takes in Turtle and N-Triples
    return None


def syntax_fault(name: str, syntax: RdfFormat, error: Exception) -> InputError:
    return InputError(
        f"{name}: not valid {'Turtle' if syntax == RdfFormat.TRIG else syntax.name}: {getattr(error, 'msg', error)}"
    )


def read_statements(path: Path, base: str) -> list[Quad]:
    return parse_statements(read_text(path), str(path), base)


def parse_statements(text: str, name: str, base: str) -> list[Quad]:
    """Each statement once, in one graph, without the owl:NamedIndividual that the OWL API declares."""
    data = START.sub(b"", text.encode(), count=1) if "<?xml" in text[:100] else text.encode()
    syntax = syntax_of(data[:_READ_FIRST]) or RdfFormat.TRIG
    if syntax == RdfFormat.RDF_XML:
        declared_entities(data[:_READ_FIRST], name)
    elif _NOT_RDF.match(data):
        raise InputError(f"{name}: this is OWL in a syntax that is not RDF; save it as Turtle, RDF/XML or JSON-LD")
    individual, default = OWL.NamedIndividual, DefaultGraph()
    try:
        quads = dict.fromkeys(
            quad if quad.graph_name == default else Quad(quad.subject, quad.predicate, quad.object)
            for quad in parse(data, syntax, base_iri=base)
            if quad.object != individual
        )
    except SyntaxError as error:
        raise syntax_fault(name, syntax, error) from error
    if not quads:
        raise InputError(f"{name}: it holds no statement")
    return list(quads)
