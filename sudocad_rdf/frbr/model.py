"""A collection of merged entities, and the records whose fields they hold."""

import hashlib
import marshal
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sudocad_rdf.frbr.marc_fields import Field

# An addedEntry is a title that could not be placed. An authorityRecord is carried through without interpretation.
KINDS = ("manifestation", "expression", "work", "person", "corporateBody", "addedEntry", "authorityRecord")
RELATIONSHIPS = {
    "isEmbodimentOf": "isEmbodiedIn",
    "isRealizationOf": "isRealizedThrough",
    "isCreatedBy": "isCreatorOf",
    "isRealizedBy": "isRealizerOf",
    "isProducedBy": "isProducerOf",
    "isAssociatedWith": "isAssociateOf",
    "hasPart": "isPartOf",
    "isDerivativeOf": "hasDerivative",
    "isSuccessorOf": "hasSuccessor",
    "isSupplementTo": "hasSupplement",
    "isTranslationOf": "hasTranslation",
    "hasSubject": "isSubjectOf",
    "isRelatedTo": "isRelatedFrom",
}
INVERSE = RELATIONSHIPS | {inverse: name for name, inverse in RELATIONSHIPS.items()}

Link = tuple[str, "Entity", str]  # relationship, target and role


@dataclass(slots=True, eq=False)
class Entity:
    """A work, an agent or another entity, merged from all the records that describe it.

    `links` gives the source of each link, which is empty when a record states it. `fields` pairs the number of a record
    with the positions of the fields that describe the entity there.
    """

    id: str
    kind: str
    label: str
    attributes: dict[str, str] = field(default_factory=dict)
    links: dict[Link, str] = field(default_factory=dict, repr=False)
    fields: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)
    same_as: tuple[tuple[str, str], ...] = ()  # IRI and source

    def targets(self, *relationships: str) -> list["Entity"]:
        return list(dict.fromkeys(target for name, target, _ in self.links if name in relationships))


@dataclass(slots=True)
class Source:
    """An input record. `entity`, `work` and `expression` are the ids of its manifestation and its main part."""

    format: str
    iri: str
    identifier: str
    type: str
    length: int  # fields, with the leader
    packed: bytes
    entity: str = ""
    work: str = ""
    expression: str = ""
    merged: tuple[tuple[str, str], ...] = ()  # for a stored record: each node of its own, and the id of its entity

    @property
    def fields(self) -> list[Field]:
        fields: list[Field] = marshal.loads(self.packed)
        return fields


@dataclass(frozen=True)
class WorksSummary:
    """How many records were grouped or left out, and how many entities of each kind they make."""

    records: int
    skipped: int
    works: int
    expressions: int
    manifestations: int
    persons: int
    corporate_bodies: int


def entity_id(kind: str, key: tuple[str, ...]) -> str:
    digest = hashlib.md5("#".join((kind, *key)).encode(errors="replace"), usedforsecurity=False)
    return kind[0] + digest.hexdigest()[:20]


def pack(fields: list[Field]) -> bytes:
    """The fields as bytes, which take a tenth of the memory. They are never saved, so `marshal` is safe to use."""
    return marshal.dumps(fields)


class Member(NamedTuple):
    """One work of one record. `part` is empty for its main work, and otherwise the key of the title."""

    record: str
    part: str = ""


class Placement(NamedTuple):
    """A member as a cataloguer sees it, with the id of its shared work and the reasons why it is there."""

    record: str
    part: str
    identifier: str
    title: str
    author: str
    year: str
    work: str
    chance: float | None
    reasons: str  # names between spaces


class Collection:
    def __init__(self, is_stored: bool = False) -> None:
        self.is_stored = is_stored
        self.entities: dict[str, Entity] = {}
        self.records: list[Source] = []
        self.placements: list[Placement] = []  # of a store's records, before people's decisions
        self.before_merging: Counter[str] = Counter()

    def entity(self, id: str, kind: str, label: str) -> Entity:
        found = self.entities.get(id)
        if not found:
            found = self.entities[id] = Entity(id, kind, label)
        return found

    def forget_entities(self) -> None:
        for entity in self.entities.values():
            entity.links.clear()  # Links form cycles, which only the garbage collector would free.
        self.entities.clear()

    def of_kind(self, kind: str) -> Iterator[Entity]:
        return (entity for entity in self.entities.values() if entity.kind == kind)


def link(entity: Entity, relationship: str, target: Entity, role: str = "", source: str = "") -> None:
    """Relate two entities both ways. A link that some record states keeps an empty source, even if also inferred."""
    key = relationship, target, role
    if entity is not target and (not source or key not in entity.links):
        entity.links[key] = target.links[INVERSE[relationship], entity, role] = source
