"""What an authority record says of its other numbers, of the records that it replaces, and of its own end."""

from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.mapping.context import Context, Triples
from sudocad_rdf.text.iris import FILES, agency_of
from sudocad_rdf.vocabulary import SUDOC


def spelling(record: Context, reference: str) -> Triples:
    """Another current number of the authority. A link that uses it is right, and is never rewritten."""
    return _other_number(record, reference, SUDOC.otherSpelling)


def cancelled(record: Context, reference: str) -> Triples:
    """A number in a $z. It may be that of a merged record, of a split one, or a mere mistake."""
    return _other_number(record, reference, SUDOC.cancelledNumber)


def _other_number(record: Context, reference: str, kind: NamedNode) -> Triples:
    for entity, predicate, other in record.replaces(reference):
        yield entity, predicate, other
        yield entity, kind, other


def retired(record: Context, fate: str, successors: Iterable[str] = ()) -> Triples:
    """`fate` is deleted, split or obsolete. `successors` are the numbers of the records that take its place."""
    yield record.record, SUDOC.deleted, Literal(True)
    if fate != "deleted":
        yield record.record, SUDOC.retiredAs, Literal(fate)
    for successor in _of_one_file([found for each in successors if (found := record.authority(each))]):
        yield record.entity, SUDOC.replacedBy, successor


def _of_one_file(links: Sequence[NamedNode]) -> Iterator[NamedNode]:
    """The GND names one successor by two numbers and a URI, which must not pass for a split."""
    agencies = [agency_of(link.value) for link in links]
    chosen = FILES["gnd"] if FILES["gnd"] in agencies else next(iter(agencies), "")
    return (link for link in dict.fromkeys(links) if agency_of(link.value) == chosen)
