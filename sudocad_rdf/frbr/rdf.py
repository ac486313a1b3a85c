"""The merged collection in the linker's FRBRoo vocabulary, and as OAI-ORE aggregations."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from sudocad_rdf.catalogue.prepare import Mappings, map_record
from sudocad_rdf.formats import RawRecord, Record
from sudocad_rdf.frbr.marc_fields import record_of
from sudocad_rdf.frbr.merge import CATALOGUE
from sudocad_rdf.frbr.model import Collection, Entity, Source
from sudocad_rdf.text.calendars import utc_now
from sudocad_rdf.text.iris import LOCAL_BASE, is_ppn
from sudocad_rdf.vocabulary import CRM, DCTERMS, FRBROO, LANGUAGE, OWL, RDF, RDFS, SUDOC, XSD, Namespace, local_name
from sudocad_rdf.vocabulary.roles import CREATION, role_events

ORE = Namespace("http://www.openarchives.org/ore/terms/")

_CLASSES = {
    "manifestation": FRBROO.F3_Manifestation_Product_Type,
    "expression": FRBROO["F22_Self-Contained_Expression"],
    "work": FRBROO.F1_Work,
    "person": CRM.E21_Person,
    "corporateBody": FRBROO.F11_Corporate_Body,
    "addedEntry": FRBROO.F12_Nomen,
}
# In a store, each record keeps nodes of its own in the classes above. These classes have only the merged ones.
_SHARED = {"work": SUDOC.SharedWork, "expression": SUDOC.SharedExpression, "manifestation": SUDOC.SharedManifestation}
_PROPERTIES = {
    "isRealizedThrough": FRBROO.R3_is_realised_in,
    "isEmbodiedIn": FRBROO.R4_carriers_provided_by,
    "hasPart": CRM.P148_has_component,
    "isDerivativeOf": FRBROO.R2_is_derivative_of,
    "isSuccessorOf": FRBROO.R1_is_logical_successor_of,
    "isSupplementTo": SUDOC.supplements,
    "isTranslationOf": SUDOC.translationOf,
    "hasSubject": SUDOC.aboutWork,
    "isRelatedTo": SUDOC.relatedWork,
    "isProducedBy": SUDOC.producedBy,
    "isAssociatedWith": SUDOC.addedEntry,
}
_INVERSES = {
    FRBROO.R3_is_realised_in: FRBROO.R3i_realises,
    FRBROO.R4_carriers_provided_by: FRBROO.R4i_comprises_carriers_of,
    CRM.P148_has_component: CRM.P148i_is_component_of,
    FRBROO.R2_is_derivative_of: FRBROO.R2i_has_derivative,
    FRBROO.R1_is_logical_successor_of: FRBROO.R1i_has_successor,
}
# The merged entities state these properties themselves, so the values on a record's own nodes are not copied.
_REPLACED_PROPERTIES = {RDF.type, SUDOC.partTitle, CRM.P72_has_language}


class _Graph(ABC):
    """The triples of a collection.

    The flavours `rdf` and `ore` state inverse relationships too, while `owl` and `store` leave them to `owl:inverseOf`.
    """

    def __init__(self, collection: Collection, base: str | None, flavour: str) -> None:
        self._collection, self._base, self._flavour = collection, base or LOCAL_BASE, flavour
        self._roles = {local_name(role.value): role for role in role_events()}
        self._now = Literal(utc_now(), datatype=XSD.dateTime)

    def triples(self) -> Iterator[Triple]:
        for entity in self._collection.entities.values():
            if entity.kind in _CLASSES:
                yield from self._entity(entity)
        for record in self._collection.records:
            if record.expression:
                yield from self._record(record)
                if self._flavour == "ore":
                    yield from self._aggregation(record)

    @abstractmethod
    def _record(self, record: Source) -> Iterator[Triple]: ...

    def _iri(self, entity: Entity, step: str = "") -> NamedNode:
        return NamedNode(f"{self._base}{entity.kind}/{entity.id}{step}")

    def _entity(self, entity: Entity) -> Iterator[Triple]:
        node = self._iri(entity)
        yield Triple(node, RDF.type, _CLASSES[entity.kind])
        yield Triple(node, RDFS.label, Literal(entity.label))
        for code in entity.attributes.get("language", "").split():
            if code.isalpha():
                yield Triple(node, CRM.P72_has_language, LANGUAGE[code])
        if (birth := entity.attributes.get("birth", "")).removeprefix("-").isdecimal():
            yield Triple(node, SUDOC.earliestBirthYear, Literal(int(birth)))
            yield Triple(node, SUDOC.latestBirthYear, Literal(int(birth)))
        for iri, source in entity.same_as:
            yield from self._with_source(node, OWL.sameAs, NamedNode(iri), "" if source == CATALOGUE else source)
        related = {(name, target): source for (name, target, _), source in entity.links.items() if name in _PROPERTIES}
        for (name, target), source in related.items():
            predicate = _PROPERTIES[name]
            yield from self._with_source(node, predicate, self._iri(target), source)
            if predicate in _INVERSES and self._flavour in ("rdf", "ore"):
                yield Triple(self._iri(target), _INVERSES[predicate], node)
        if entity.kind == "work" and entity.targets("isCreatedBy"):
            conception = self._iri(entity, "/conception")
            yield from self._event(conception, FRBROO.F27_Work_Conception, FRBROO.R16_initiated, entity)
            for agent in entity.targets("isCreatedBy"):
                yield Triple(conception, CRM.P14_carried_out_by, self._iri(agent))
        elif entity.kind == "expression":
            yield from self._events(entity)

    def _event(self, event: NamedNode, kind: NamedNode, link: NamedNode, entity: Entity) -> Iterator[Triple]:
        yield Triple(event, RDF.type, kind)
        yield Triple(event, RDFS.label, Literal(f"{entity.label} ({local_name(event.value)})"))
        yield Triple(event, link, self._iri(entity))

    def _events(self, expression: Entity) -> Iterator[Triple]:
        """The events of an expression with their agents. As in a store, an author is an agent of its creation."""
        triples = list(self._event(self._iri(expression, "/creation"), CREATION.kind, CREATION.link, expression))
        credits = {}
        for entity in (expression, *expression.targets("isRealizationOf"), *expression.targets("isEmbodiedIn")):
            for (name, agent, role), source in entity.links.items():
                if name in ("isCreatedBy", "isRealizedBy") or (
                    name == "isAssociatedWith" and self._credits_only_expression(entity, role)
                ):
                    event, general = role_events().get(SUDOC[role or "otherRole"], (CREATION, CRM.P14_carried_out_by))
                    target = entity if event.of_manifestation else expression
                    node = self._iri(target, f"/{event.step}")
                    triples += [
                        *self._event(node, event.kind, event.link, target),
                        Triple(node, general, self._iri(agent)),
                    ]
                    credits[node, role, agent] = source
        yield from dict.fromkeys(triples)
        for (node, role, agent), source in credits.items():
            if role in self._roles:
                yield from self._with_source(node, self._roles[role], self._iri(agent), source)

    @staticmethod
    def _credits_only_expression(manifestation: Entity, role: str) -> bool:
        """Whether a role on a manifestation, such as thesis advisor, can only concern its single expression."""
        return bool(role) and len(manifestation.targets("isEmbodimentOf")) == 1

    def _with_source(self, subject: NamedNode, predicate: NamedNode, value: NamedNode, source: str) -> Iterator[Triple]:
        yield Triple(subject, predicate, value)
        if source and self._flavour == "store":  # A store stays within OWL 2 DL and has no blank nodes.
            yield Triple(subject, SUDOC.inferredFrom, Literal(source))
        elif source:
            name = hashlib.sha256(f"{subject}{predicate}{value}".encode()).hexdigest()[:20]
            is_owl = self._flavour == "owl"
            note = BlankNode("a" + name) if is_owl else NamedNode(f"{self._base}statement/{name}")
            yield Triple(note, RDF.type, OWL.Axiom if is_owl else RDF.Statement)
            yield Triple(note, OWL.annotatedSource if is_owl else RDF.subject, subject)
            yield Triple(note, OWL.annotatedProperty if is_owl else RDF.predicate, predicate)
            yield Triple(note, OWL.annotatedTarget if is_owl else RDF.object, value)
            yield Triple(note, SUDOC.inferredFrom, Literal(source))

    def _aggregation(self, record: Source) -> Iterator[Triple]:
        resource_map, aggregation = NamedNode(f"{record.iri}/resource-map"), NamedNode(f"{record.iri}/aggregation")
        yield Triple(resource_map, RDF.type, ORE.ResourceMap)
        yield Triple(resource_map, ORE.describes, aggregation)
        yield Triple(resource_map, DCTERMS.creator, NamedNode("https://w3id.org/sudocad"))
        yield Triple(resource_map, DCTERMS.modified, self._now)
        yield Triple(aggregation, RDF.type, ORE.Aggregation)
        yield Triple(aggregation, ORE.isDescribedBy, resource_map)
        members = [self._collection.entities[record.entity]]
        for member in members:  # The loop appends to the list, and so visits what it finds.
            names = (
                "isEmbodimentOf",
                "isRealizationOf",
                "isCreatedBy",
                "isRealizedBy",
                "isProducedBy",
                "isAssociatedWith",
            )
            if member.kind in ("manifestation", "expression", "work"):
                members += [target for target in member.targets(*names) if target not in members]
            yield Triple(aggregation, ORE.aggregates, self._iri(member))


class ConvertedGraph(_Graph):
    """The graph of records read from files. The merged entities replace each record's own nodes."""

    def __init__(self, collection: Collection, mappings: Mappings, flavour: str) -> None:
        super().__init__(collection, mappings.base, flavour)
        self._mappings, self._written = mappings, set[int]()

    def _record(self, record: Source) -> Iterator[Triple]:
        for triple in self._mapper_triples(record):
            if (digest := hash(triple)) not in self._written:  # Editions repeat their work's subjects.
                self._written.add(digest)
                yield triple

    def _mapper_triples(self, record: Source) -> Iterator[Triple]:
        """The record's node, and the titles, dates, identifiers and subjects of its mapper, on the merged entities."""
        entities, node = self._collection.entities, NamedNode(record.iri)
        yield Triple(node, RDF.type, SUDOC.Record)
        yield Triple(node, SUDOC.recordIdentifier, Literal(record.identifier))
        yield Triple(node, CRM.P70_documents, self._iri(entities[record.entity]))
        parsed = Record(record.format, record_of(record.fields), RawRecord("xml", b"", record.identifier, 1))
        iri, _, _, triples = map_record(parsed, self._mappings, is_ppn(record.identifier), lambda _: None)
        main = {"id": record.entity, "expression": record.expression, "work": record.work}
        merged = {f"{iri}/{step}": self._iri(entities[id]) for step, id in main.items() if id}
        for subject, predicate, value in triples:
            if (
                subject.value in merged
                and predicate not in _REPLACED_PROPERTIES
                and not value.value.startswith(f"{iri}/")
            ):
                yield Triple(merged[subject.value], predicate, value)


class WorksGraph(_Graph):
    """The graph of a store's works. Records keep their own nodes, and a linked agent takes its authority's IRI."""

    def _iri(self, entity: Entity, step: str = "") -> NamedNode:
        return NamedNode(authority) if (authority := _authority(entity)) else super()._iri(entity, step)

    def _entity(self, entity: Entity) -> Iterator[Triple]:
        if not _authority(entity):
            yield from super()._entity(entity)
            if self._flavour == "store" and entity.kind in _SHARED:
                yield Triple(self._iri(entity), RDF.type, _SHARED[entity.kind])
        elif self._flavour != "store":  # In a store, the authority's own record describes it.
            yield Triple(self._iri(entity), RDF.type, _CLASSES[entity.kind])
            yield Triple(self._iri(entity), RDFS.label, Literal(entity.label))

    def _record(self, record: Source) -> Iterator[Triple]:
        for node, id in dict(record.merged).items():
            yield Triple(NamedNode(node), SUDOC.mergedInto, self._iri(self._collection.entities[id]))


def _authority(entity: Entity) -> str:
    return next((iri for iri, source in entity.same_as if source == CATALOGUE), "")
