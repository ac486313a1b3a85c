"""Watches what a user's templates yield, so that a slip is named at its line and never reaches the store."""

import traceback
from collections.abc import Callable
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.mapping.terms import text
from sudocad_rdf.vocabulary import OWL, RDF, RDFS, XSD, Term
from sudocad_rdf.vocabulary.ontology_terms import misspelling, stated
from sudocad_rdf.vocabulary.sparql_text import short

Template = Callable[[Node, Context], Triples]


class _Slip(Exception):
    pass


def worded(path: Path, error: Exception, about: str = "") -> InputError:
    """An exception as one line, with the last line of the user's file that it passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
    cause = str(error) if isinstance(error, InputError | _Slip) else f"{type(error).__name__}: {error}"
    return InputError(f"{path}{f', line {lines[-1]}' if lines else ''}: {about}{cause}")


def guarded(template: Template, path: Path) -> Template:
    def run(node: Node, context: Context) -> Triples:
        try:
            for subject, predicate, value in template(node, context) or ():
                yield subject, predicate, _checked(subject, predicate, value, context.record.value)
        except Exception as error:
            raise worded(path, error, f"on {node.name} of {context.record}: ") from error

    return run


def _checked(subject: object, predicate: object, value: object, record: str) -> Term | None:
    if not isinstance(predicate, NamedNode):
        raise _Slip(f"the property {predicate!r} is not a term, such as SUDOC.title")
    if not (isinstance(subject, NamedNode) and f"{subject.value}/".startswith(f"{record}/")):
        raise _Slip(f"the subject {subject} of {short(predicate.value)} is not the record's; make one with node()")
    for term in predicate, value:
        if isinstance(term, NamedNode) and (fault := misspelling(term.value)):
            raise _Slip(f"{short(term.value)} {fault}")
    if value is None:
        return None
    if isinstance(value, str | int | float):
        value = Literal(value)
    if not isinstance(value, NamedNode | Literal):
        raise _Slip(f"the value {value!r} of {short(predicate.value)} is not a text, a number or a term")
    wrong = OWL.ObjectProperty if isinstance(value, Literal) else OWL.DatatypeProperty
    if stated(RDF.type).get(predicate.value) == wrong:
        raise _Slip(f"{short(predicate.value)} is an {short(wrong.value)}, and cannot have the value {value}")
    if isinstance(value, NamedNode):
        return value
    if stated(RDFS.range).get(predicate.value) == XSD.integer:
        try:
            return Literal(int(value.value))
        except ValueError:
            raise _Slip(f"{short(predicate.value)} takes a whole number, not {value}") from None
    return text(value.value) if value.datatype == XSD.string else value
