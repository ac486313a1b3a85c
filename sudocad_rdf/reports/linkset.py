"""The links as a VoID linkset, with their provenance in PROV-O and the evidence for each. Links are written as text."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial
from itertools import chain
from pathlib import Path

import pyoxigraph
from pyoxigraph import Literal, NamedNode, RdfFormat

from sudocad_rdf.graph.export.ontology import ontology_about
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.graph.query.formats import write_statements
from sudocad_rdf.loading.index import comparison_iri
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.provenance import run_triples
from sudocad_rdf.matching.reporting import Writer
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.rules.description import own_terms, rule_triples, set_triples
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.vocabulary import DCTERMS, LIAGE, OWL, PREFIXES, PROV, RDF, RDFS, VOID, Namespace, Triple, local_name
from sudocad_rdf.vocabulary.sparql_text import short, terms
from sudocad_rdf.vocabulary.term_syntax import Value, quoted

_WRITTEN_AS_TEXT = [RDFS.label, LIAGE.linkedTo, LIAGE.confirmedLink, LIAGE.Comparison, LIAGE.mention, LIAGE.candidate]
_WRITTEN_AS_TEXT += [LIAGE.rule, PROV.wasGeneratedBy]


@contextmanager
def linkset(path: Path, run: Run, publication: Publication | None = None) -> Iterator[Writer]:
    with path.open("wb") as file:
        whole = _Links(run, publication or Publication())
        file.writelines(f"@prefix {prefix}: <{iri}> .\n".encode() for prefix, iri in PREFIXES.items())

        def write(part: tuple[bytes, _Usage]) -> None:
            file.write(part[0])
            whole.usage.add(part[1])

        yield Writer(partial(_part, run, publication or Publication()), write)
        file.write(b"\n")
        write_statements(whole.summary(), RdfFormat.TURTLE, summary := io.BytesIO())
        file.write((publication or Publication()).text(summary.getvalue().decode()).encode())


@dataclass
class _Usage:
    """What some links use, which the end of the file describes."""

    links: int = 0
    rules: set[tuple[str, str]] = field(default_factory=set)  # the IRI of a set, and the name of its rule
    terms: set[str] = field(default_factory=set)
    spaces: set[tuple[str, str]] = field(default_factory=set)  # `records` or `authorities`, and how their IRIs begin

    def add(self, other: "_Usage") -> None:
        self.links += other.links
        self.rules |= other.rules
        self.terms |= other.terms
        self.spaces |= other.spaces


def _part(run: Run, publication: Publication, records: Sequence[LinkedRecord]) -> tuple[bytes, _Usage]:
    links = _Links(run, publication)
    return publication.text("".join([text for record in records for text in links.of(record)])).encode(), links.usage


def _provenance(run: Run) -> Iterator[Triple]:
    node, plan, nodes = NamedNode(run.iri), NamedNode(run.rules.iri), Namespace(f"{run.iri}/")
    yield from run_triples(run)
    yield node, RDF.type, PROV.Activity
    yield node, PROV.wasAssociatedWith, nodes.software
    yield node, PROV.qualifiedAssociation, nodes.association
    yield node, PROV.used, nodes.authorities
    for number, name in enumerate(run.inputs, 1):
        yield node, PROV.used, nodes[f"input-{number}"]
        yield nodes[f"input-{number}"], RDF.type, PROV.Entity
        yield nodes[f"input-{number}"], RDFS.label, Literal(name)
    yield nodes.association, RDF.type, PROV.Association
    yield nodes.association, PROV.agent, nodes.software
    yield nodes.association, PROV.hadPlan, plan
    yield nodes.software, RDF.type, PROV.SoftwareAgent
    yield nodes.software, RDFS.label, Literal(f"SudocAD {run.version}")
    yield plan, RDF.type, PROV.Plan


@lru_cache(maxsize=50_000, typed=True)
def _literal(value: Value) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, float):
        digits = f"{value:.12f}".rstrip("0").rstrip(".")
        return f'"{digits}"^^xsd:decimal'
    return str(value).lower()


class _Links:
    def __init__(self, run: Run, publication: Publication) -> None:
        self._run, self._publication, sets = run, publication, run.rules.with_headings
        self._rules = {(rules.iri, rule.name): rule for rules in sets for rule in rules.rules}
        self._values = {value.name: value.iri for rules in sets for value in rules.values.values()}
        self.usage = _Usage()
        self._term = cache(self._first_use)

    @cached_property
    def _facts(self) -> dict[str, str]:
        """The IRI of each of a user's own facts, by local name.

        Results keep only that name, so the queries are read.
        """
        criteria = (criterion for rules in self._run.rules.with_headings for criterion in rules.criteria)
        own = (criterion.query for criterion in criteria if "records" in criterion.needs)
        iris = [iri for query in own for iri, _ in terms(query)]
        return {local_name(iri): iri for iri in iris if short(iri).startswith("<")}

    def _first_use(self, name: str, is_value: bool = False) -> str:
        iri = (self._values if is_value else self._facts).get(name) or LIAGE.iri + name
        self.usage.terms.add(iri)
        return short(iri)

    def of(self, record: LinkedRecord) -> Iterator[str]:
        for mention in record.linkages:
            if link := record.links.get(mention.position):
                self.usage.links += 1
                node = self._publication.iri(mention.iri)
                self.usage.spaces.add(("records", node.rsplit("/", 3)[0]))
                self.usage.spaces.add(("authorities", link.removesuffix("/id").rpartition("/")[0]))
                yield f"\n<{node}> rdfs:label {quoted(mention.name)} ;\n    liage:linkedTo <{link}>"
                if mention.status == "decided":  # The link rests on a decision, so it has no evidence.
                    yield f" ;\n    liage:confirmedLink <{link}> .\n"
                else:
                    yield self._evidence(node, mention, next(each for each in mention.candidates if each.iri == link))

    def _evidence(self, node: str, mention: Linkage, candidate: Candidate) -> str:
        link, fired = f"<{candidate.iri}>", (self._run.rules.of(mention).iri, candidate.rule)
        rule = self._rules[fired]
        self.usage.rules.add(fired)
        comparison = comparison_iri(node, sum([other.iri <= candidate.iri for other in mention.candidates]))
        values = "".join([f" ;\n    {self._term(value, True)} {link}" for value in candidate.values.values()])
        facts = "".join(
            [f" ;\n    {self._term(name)} {', '.join(map(_literal, found))}" for name, found in candidate.facts.items()]
        )
        return (
            f" ;\n    {self._term(candidate.linkage + 'Linkage')} {link}{values} .\n"
            f"<{comparison}> a liage:Comparison, prov:Entity ; prov:wasGeneratedBy <{self._run.iri}> ;\n"
            f"    liage:mention <{node}> ;\n    liage:candidate {link} ;\n    liage:rule <{rule.iri}>{facts} .\n"
        )

    def summary(self) -> Iterator[pyoxigraph.Triple]:
        """What is known only at the end: the size of the linkset, the rules that made links, and the terms in use."""
        triples = [*self._dataset(), *_provenance(self._run), *set_triples(self._run.rules)]
        for rules in self._run.rules.with_headings:
            if fired := [rule for rule in rules.rules if (rules.iri, rule.name) in self.usage.rules]:
                triples += chain(set_triples(rules), own_terms(rules), *(rule_triples(rules, rule) for rule in fired))
        used = [
            *_WRITTEN_AS_TEXT,
            *map(NamedNode, sorted(self.usage.terms)),
            *(term for _, *terms in triples for term in terms),
        ]
        triples += [
            (NamedNode(iri), RDF.type, OWL.DatatypeProperty)
            for iri in sorted(self.usage.terms & {*self._facts.values()})
        ]
        yield from (pyoxigraph.Triple(*triple) for triple in dict.fromkeys(triples))
        yield from (quad.triple for quad in ontology_about(dict.fromkeys(used)))

    def _dataset(self) -> Iterator[Triple]:
        nodes = Namespace(f"{self._run.iri}/")
        yield nodes.linkset, RDF.type, VOID.Linkset
        yield nodes.linkset, RDF.type, PROV.Entity
        yield (
            nodes.linkset,
            DCTERMS.title,
            Literal(f"Links to authorities from {', '.join(self._run.inputs)}", language="en"),
        )
        yield from self._publication.credits(nodes.linkset)
        yield nodes.linkset, VOID.linkPredicate, LIAGE.linkedTo
        yield nodes.linkset, VOID.triples, Literal(self.usage.links)
        yield nodes.linkset, VOID.subjectsTarget, nodes.records
        yield nodes.linkset, VOID.objectsTarget, nodes.authorities
        yield nodes.linkset, PROV.wasGeneratedBy, NamedNode(self._run.iri)
        for name in "records", "authorities":
            spaces = {space for kind, space in self.usage.spaces if kind == name}
            yield nodes[name], RDF.type, VOID.Dataset
            yield nodes[name], RDF.type, PROV.Entity
            yield nodes[name], RDFS.label, Literal(name, language="en")
            yield from ((nodes[name], VOID.uriSpace, Literal(f"{space}/")) for space in sorted(spaces))
