"""From a record's bytes to its triples and index entry. This runs in any process."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property, lru_cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import msgspec
from pyoxigraph import Literal, NamedNode, RdfFormat
from pyoxigraph import parse as parse_rdf

from sudocad_rdf.catalogue import name_index
from sudocad_rdf.catalogue.clues import clues, person_keys
from sudocad_rdf.catalogue.entries import authority_entry, document_entry, encode
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.mentions import rows_of
from sudocad_rdf.database.packing import pack
from sudocad_rdf.errors import InputError, RecordError, SudocadError
from sudocad_rdf.formats import Node, RawRecord, ReadOptions, Record, Warn
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.columns import HASHED_ROLES
from sudocad_rdf.formats.read.headings import mention_iri
from sudocad_rdf.formats.read.layout import DELETION
from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.formats.system_numbers import system_number
from sudocad_rdf.mapping import Context, Identity, Mapper
from sudocad_rdf.mapping.engine import read_mapper, shipped_mapper
from sudocad_rdf.mapping.succession import spelling
from sudocad_rdf.mapping.tables import journal_domains
from sudocad_rdf.text import iris
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import FRBROO, RDF, SUDOC, Triple

KNOWN_AS = "known_as"  # in the data of a list's row: its identifier and its IRI
KnownAs = (
    tuple[str, str] | None
)  # the identifier and the IRI that the store gives a record, if not those that it states
Renumbering = tuple[tuple[int, int], ...]  # the number that a mapper gives a mention, and the one that it keeps
_HASH = re.compile(r"h[0-9a-f]{16}(~\d+)?")


@dataclass(frozen=True)
class Mappings:
    """How records become triples. `mappers` are a user's own files, by the format that each one maps."""

    options: ReadOptions = field(default_factory=ReadOptions)
    base: str | None = None
    mappers: Mapping[str, Path] = field(default_factory=dict)
    journals: Mapping[str, Sequence[str]] = field(default_factory=journal_domains)

    def mapper(self, format: str) -> Mapper:
        path = self.mappers.get(format)
        return _user_mapper(path, path.stat().st_mtime_ns) if path else shipped_mapper(format)

    @cached_property
    def has_shipped_journals(self) -> bool:
        return self.journals == journal_domains()


class Recipe(NamedTuple):
    """All that a shipped mapper was told about a record, so that it can map it again."""

    options: ReadOptions
    base: str | None
    has_ppn: bool
    suffix: str  # what earlier releases added to the identifier of a second record that had it
    known_as: KnownAs = None
    mention_numbers: Renumbering = ()

    @staticmethod
    @lru_cache(maxsize=100)
    def decode(text: str) -> "Recipe":
        return msgspec.json.decode(text, type=Recipe)

    @lru_cache(maxsize=100)  # noqa: B019
    def encode(self) -> str:
        """The options that are not set are left out, so that a new option changes no recipe."""
        options = {name: value for name, value in asdict(self.options).items() if value}
        return encode([options, *self[1 : None if self.mention_numbers else -1 if self.known_as else -2]])

    def prepare(self, raw: RawRecord) -> Mapped | None:
        """None if no shipped mapper reads it."""
        try:
            mappings = _shipped(self.options, self.base)
            return prepare(raw, mappings, self.has_ppn, self.known_as, self.suffix, self.mention_numbers).mapped
        except (SudocadError, OSError):
            return None

    def triples(self, raw: RawRecord, identifier: str, iri: str) -> list[Triple]:
        """Returns a stored record's triples. It keeps its IRI, even if today's reading would give it another."""
        mappings = _shipped(self.options, self.base)
        record = parse(raw, mappings.options, _ignore)
        found = map_record(record, mappings, self.has_ppn, _ignore, self.known_as, self.suffix)
        if (found[0], found[2]) != (iri, identifier):
            found = map_record(record, mappings, self.has_ppn, _ignore, (identifier, iri))
        return renumbered(iri, found[3], self.mention_numbers)


def renumbered(record: str, triples: list[Triple], numbers: Renumbering) -> list[Triple]:
    """A record's triples, with the lasting IRIs of the mentions that an edit has moved."""
    if not numbers:
        return triples
    nodes: dict[object, NamedNode] = {
        NamedNode(mention_iri(record, given)): NamedNode(mention_iri(record, lasting)) for given, lasting in numbers
    }
    return [(nodes.get(subject, subject), predicate, nodes.get(value, value)) for subject, predicate, value in triples]


def _ignore(warning: str) -> None:
    """The record's faults were reported when it arrived."""


@cache
def _shipped(options: ReadOptions, base: str | None) -> Mappings:
    return Mappings(replace(options, strict=False), base)


@cache
def _user_mapper(path: Path, modified: int) -> Mapper:
    return read_mapper(path)


class Outcome(NamedTuple):
    mapped: Mapped | None  # None for a record that cannot be saved
    warnings: list[str]


def prepare_all(task: tuple[Mappings, list[tuple[RawRecord, bool]]]) -> list[Outcome]:
    mappings, records = task
    return [prepare(raw, mappings, has_ppn) for raw, has_ppn in records]


def prepare(
    raw: RawRecord,
    mappings: Mappings,
    has_ppn: bool,
    known_as: KnownAs = None,
    suffix: str = "",
    numbers: Renumbering = (),
) -> Outcome:
    warnings: list[str] = []
    try:
        if raw.syntax == DELETION:
            return Outcome(None, warnings)
        if raw.syntax == "ntriples":
            return Outcome(_from_rdf(raw), warnings)
        record = parse(raw, mappings.options, warnings.append)
        iri, kind, identifier, triples = map_record(record, mappings, has_ppn, warnings.append, known_as, suffix)
        triples = renumbered(iri, triples, numbers)
        # MARC 21 also retires an authority that is split or replaced. A deleted record may lack any field.
        is_deleted = leader(record.root)[5] in ("dsx" if record.format == "marc21_authority" else "d")
        is_deleted |= kind == "authority" and SUDOC.deleted in map(itemgetter(1), triples)
        is_shipped = record.format not in mappings.mappers and mappings.has_shipped_journals
        recipe = (
            Recipe(mappings.options, mappings.base, has_ppn, suffix, known_as, numbers).encode() if is_shipped else ""
        )
        number = system_number(record.root, mappings.options.id_field) if kind == "bibliographic" else ""
        has_catalogue = bool(mappings.base or identity(record, mappings).agency)
        found = mapped(iri, kind, identifier, triples, record.format, raw, recipe, number, has_catalogue)
        return Outcome(found._replace(is_deleted=True), []) if is_deleted else Outcome(found, warnings)
    except RecordError as error:
        return Outcome(None, [*warnings, f"{error}; the record is skipped"])


def identity(record: Record, mappings: Mappings) -> Identity:
    """The identifier and the agency that a record states.

    A field that the user names comes before a document's 001, and Koha's 999 $c after it. An authority keeps its 001,
    since links cite that.
    """
    mapper, id_field = mappings.mapper(record.format), mappings.options.id_field
    identifier, agency = map(clean, mapper.identify(record.root))
    if not identifier or (id_field and mapper.kind == "bibliographic"):
        identifier = system_number(record.root, id_field) or identifier
    return Identity(identifier, agency)


def is_hash(identifier: str) -> bool:
    """Whether it stands for a record that has no identifier, and so changes whenever the record does."""
    return bool(_HASH.fullmatch(identifier))


def map_record(
    record: Record, mappings: Mappings, has_ppn: bool, warn: Warn, known_as: KnownAs = None, suffix: str = ""
) -> tuple[str, str, str, list[Triple]]:
    """The record's IRI, kind, identifier and triples.

    With `has_ppn`, a record that names no catalogue is the Sudoc's or IdRef's if its number passes the check of a PPN.
    """
    mapper = mappings.mapper(record.format)
    try:
        identifier, agency = identity(record, mappings)
        if agency == iris.OWN_AGENCY and not identifier.startswith(iris.PROVISIONAL):
            agency = ""  # a draft to which the library's system has given a number, leaving its field 003
        if mappings.base:
            catalogue = mappings.base
        elif agency or iris.bnf_number(identifier):
            catalogue = iris.agency_catalogue(agency or iris.BNF_AGENCY)
        else:
            catalogue = iris.SUDOC_CATALOGUE if has_ppn and iris.is_ppn(identifier) else iris.LOCAL_BASE
        is_unnamed = not identifier
        identifier = (identifier or _hash_of_fields(record.root)) + suffix

        def report(field: str, fault: str) -> None:
            warn(f"{record.raw.place} ({identifier}){f', field {field}' if field else ''}: {fault}")

        if record.root.children and record.root.children[0].name == "leader":
            if is_unnamed:
                report("001", "missing, so the record is named after a hash of its fields")
            elif len(record.root.values("001")) > 1:
                report("001", "repeated; the first one names the record")
        if record.raw.syntax == "row":
            known_as = json.loads(record.raw.data).get(KNOWN_AS)
        identifier, iri = known_as or (identifier, iris.record_iri(catalogue, mapper.kind, identifier))
        context = Context(iri, catalogue, bool(mappings.base), mappings.journals, report)
        triples = mapper.apply(record.root, context, identifier)
        if mappings.options.living:
            triples += _said_alive(triples, record)
    except Exception as error:
        if record.format not in mappings.mappers or isinstance(error, InputError):
            raise
        cause = f"on {record.raw.place}: {type(error).__name__}: {error}"
        raise InputError(f"{mappings.mappers[record.format]}: {cause}") from error
    if mapper.kind == "authority" and not (suffix or known_as) and _may_have_two_iris(iri, identifier):
        # A link is placed by its form, as a PPN or a BnF number, so the authority answers to that IRI too.
        for subject, predicate, other in spelling(context, identifier):
            if other and (subject, predicate, other) not in triples:
                triples.append((subject, predicate, other))
    return iri, mapper.kind, identifier, triples


def _may_have_two_iris(iri: str, identifier: str) -> bool:
    """A PPN of IdRef has its IRI already. The GND's numbers pass for PPNs, and must not take the place of IdRef's."""
    is_in_idref = iri == iris.IDREF + identifier and iris.is_ppn(identifier)
    return not is_in_idref and iris.agency_of(iri) not in iris.GND_AGENCIES


def _said_alive(triples: list[Triple], record: Record) -> list[Triple]:
    """A row speaks of its own person, and not of their co-authors."""
    ranked = [(node, value.value) for node, predicate, value in triples if predicate == SUDOC.position]
    said = [(node, SUDOC.living, Literal(True)) for node, rank in ranked if rank == "1" or record.raw.syntax != "row"]
    return [triple for triple in said if triple not in triples]


def _hash_of_fields(root: Node) -> str:
    def texts(node: Node) -> Iterator[str]:
        yield f"{node.name}={clean(node.text)}"
        for child in node.children:
            yield from texts(child)

    # The leader changes with the container and the encoding.
    kept = [child for child in root.children if child.name != "leader"]
    if root.name == "row" and (root.first("name") or root.first("family")):
        kept = [child for child in kept if child.name in HASHED_ROLES]
    fields = "\n".join(text for child in kept for text in texts(child))
    return "h" + hashlib.sha256(fields.encode()).hexdigest()[:16]


def as_text(triples: list[Triple]) -> str:
    """Returns N-Triples. It is twice as quick as `ntriples`, which must allow for blank nodes."""
    return "".join([f"<{subject.value}> <{predicate.value}> {value!s} .\n" for subject, predicate, value in triples])


def mapped(
    iri: str,
    kind: str,
    identifier: str,
    triples: list[Triple],
    format: str,
    raw: RawRecord,
    recipe: str = "",
    number: str = "",
    has_catalogue: bool = True,
) -> Mapped:
    text = "" if recipe else as_text(triples)
    has_references, names = False, []
    if kind == "authority":
        authority = authority_entry(iri, triples)
        entry, names, mentions = authority.encode(), name_index.keys_of(authority), []
        keys = "\t".join(person_keys(authority)) if authority.kind == "person" else ""
    else:
        document = document_entry(iri, triples)
        entry, keys = encode(document), "\t".join(clues(document))
        mentions = rows_of(document)
        has_references = any(mention.references for mention in document.all_mentions)
        if len({mention.position for mention in document.all_mentions}) < len(mentions):
            raise RecordError(f"{raw.place} ({identifier}): two mentions have the same position")
    digest = hashlib.blake2b((entry + text).encode(), digest_size=8).digest()
    return Mapped(
        iri,
        kind,
        identifier,
        format,
        raw.syntax,
        raw.file,
        digest,
        recipe,
        raw.data,
        pack(text) if text else b"",
        entry,
        keys,
        mentions,
        has_references=has_references,
        number=number,
        has_catalogue=has_catalogue,
        names=names,
    )


def _from_rdf(raw: RawRecord) -> Mapped:
    """A record that is already in OntoSudocAD needs no mapper."""
    triples: list[Triple] = [tuple(quad.triple) for quad in parse_rdf(raw.data, RdfFormat.N_TRIPLES)]
    named = [
        (subject.value, value.value) for subject, predicate, value in triples if predicate == SUDOC.recordIdentifier
    ]
    if len(named) != 1:
        raise RecordError(f"{raw.place}: a record needs exactly one sudoc:recordIdentifier")
    is_document = any(triple[1:] == (RDF.type, FRBROO.F3_Manifestation_Product_Type) for triple in triples)
    iri, identifier = named[0]
    try:
        return mapped(iri, "bibliographic" if is_document else "authority", identifier, triples, "ontosudocad", raw)
    except ValueError as error:
        raise RecordError(f"{raw.place} ({identifier}): a year or position is not a whole number") from error
