"""Reads FRBR-ML, one top-level entity at a time."""

import marshal
import re
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

from lxml import etree
from pyoxigraph import NamedNode

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.files import sources
from sudocad_rdf.formats.read.xml_cursor import MARKUP, local_name
from sudocad_rdf.frbr.marc_fields import Field
from sudocad_rdf.frbr.model import INVERSE, KINDS, Collection, Entity, Source, link, pack
from sudocad_rdf.frbr.xml_write import NAMESPACE

_PREFIX = f"{{{NAMESPACE}}}"
_ENTITIES = {_PREFIX + kind: kind for kind in KINDS}
_RELATIONSHIPS = {_PREFIX + name: name for name in INVERSE}
_RECORD, _SAME_AS, _DATAFIELD = _PREFIX + "record", _PREFIX + "sameAs", _PREFIX + "datafield"
_ATTRIBUTES = ("language", "form", "birth", "type")
_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


def is_frbr_ml(path: Path) -> bool:
    """Whether a file, or the first one in a folder or an archive, has a root in the FRBR-ML namespace."""
    if not (path.is_file() or path.is_dir()):  # A pipe cannot be read twice.
        return False
    with closing(sources(path)) as found:  # type: ignore[type-var]
        start = next((source.start for source in found), b"")
    root = next((markup for markup in MARKUP.finditer(start, 0, 65_536) if markup["name"]), None)
    return bool(root and local_name(root["name"]) == b"collection" and NAMESPACE.encode() in root[0])


def read_frbr_ml(path: Path, collection: Collection, records_only: bool = False) -> None:
    """Add a file's entities to a collection. Its records come after those that are there."""
    for source in sources(path):
        try:
            _Reader(collection, records_only).read(source.stream, "utf-8" if source.transcoded_from else None)
        except etree.XMLSyntaxError as error:
            raise InputError(f"{source.name}: malformed XML ({error.msg})") from error
        except ValueError as error:
            raise InputError(f"{source.name}: not valid FRBR-ML: {error}") from error


class _Reader:
    def __init__(self, collection: Collection, records_only: bool) -> None:
        self._collection, self._records_only = collection, records_only
        self._offset = len(collection.records)
        self._records: dict[int, Source] = {}
        self._fields: defaultdict[int, list[bytes]] = defaultdict(list)
        self._links: list[tuple[Entity, str, str, str, str]] = []

    def read(self, stream: IO[bytes], encoding: str | None) -> None:
        options: dict[str, Any] = {"resolve_entities": False, "remove_comments": True, "remove_pis": True}
        events = etree.iterparse(stream, tag=list(_ENTITIES), no_network=True, encoding=encoding, **options)
        for _, element in events:
            parent = element.getparent()
            if parent is not None and parent.getparent() is None:
                if element.getroottree().docinfo.doctype:
                    raise ValueError("it has a document type declaration")
                self._checked(element)
                element.clear()
                if (earlier := element.getprevious()) is not None and earlier.tag in _ENTITIES:
                    parent.remove(earlier)
        root = events.root
        if root.tag != _PREFIX + "collection":
            raise ValueError("its root is not a collection of entities")
        for counts in root.iterfind(_PREFIX + "beforeMerging"):
            self._collection.before_merging.update({kind: int(n) for kind, n in counts.items() if kind in KINDS})
        self._finish(int(root.get("records", len(self._records))))

    def _checked(self, element: Any) -> None:
        try:
            self._entity(element)
        except KeyError as error:
            raise ValueError(f"the entity at line {element.sourceline} lacks an attribute {error}") from error
        except ValueError as error:
            raise ValueError(f"the entity at line {element.sourceline}: {error}") from error

    def _entity(self, element: Any) -> str:
        id = _name(element.attrib["id"])
        entity = Entity(id, _ENTITIES[element.tag], element.get("label", ""))
        if not self._records_only:
            entity = self._collection.entities.setdefault(id, entity)
            entity.attributes.update({name: value for name, value in element.items() if name in _ATTRIBUTES})
        held: defaultdict[int, list[tuple[int, Field]]] = defaultdict(list)
        for child in element:
            tag = child.tag
            if name := _RELATIONSHIPS.get(tag):
                for target in [self._entity(inner) for inner in child] if len(child) else [child.attrib["ref"]]:
                    if not self._records_only:
                        role = child.get("role", "")
                        self._links.append((entity, name, target, role and _name(role), child.get("source", "")))
            elif tag == _RECORD:
                self._record(child.attrib, id)
            elif tag == _SAME_AS:
                same = NamedNode(child.attrib["href"]).value, child.get("source", "")
                entity.same_as += () if same in entity.same_as else (same,)
            else:
                for field in child:
                    self._field(field, held)
        for number, positions in held.items():
            self._fields[number].append(marshal.dumps(positions))
            entity.fields.append((self._offset + number - 1, tuple([position for position, _ in positions])))
        return id

    def _record(self, attributes: Any, entity: str) -> None:
        number, get = int(attributes["number"]), attributes.get
        if number in self._records:
            raise ValueError(f"two records have the number {number}")
        iri, length = NamedNode(attributes["iri"]).value, int(attributes["fields"])
        # The format names a mapper's file, so it must not be a path.
        described = _name(attributes["format"]), iri, attributes["identifier"], get("type", "")
        self._records[number] = Source(*described, length, b"", entity, get("work", ""), get("expression", ""))

    def _field(self, element: Any, held: defaultdict[int, list[tuple[int, Field]]]) -> None:
        attributes = dict(element.items())
        field: Field
        if element.tag == _DATAFIELD:
            subfields = tuple([(subfield.get("code", ""), _text(subfield)) for subfield in element])
            field = attributes["tag"], "", (attributes["ind1"], attributes["ind2"]), subfields
        else:
            field = attributes["tag"], _text(element), (), ()
        if "encoding" in attributes:
            tag, text, indicators, subfields = field
            pairs = tuple((_decoded(code), _decoded(value)) for code, value in subfields)
            field = _decoded(tag), _decoded(text), tuple(map(_decoded, indicators)), pairs
        for mid in attributes["mid"].split():
            number, _, position = mid.partition(":")
            held[int(number)].append((int(position), field))

    def _finish(self, expected: int) -> None:
        """Assemble the records and link the entities.

        A record that has lost a field is refused, so that it cannot go back to a catalogue unnoticed.
        """
        if len(self._records) != expected:
            raise ValueError(f"it declares {expected} records and holds {len(self._records)}")
        for number in range(1, expected + 1):
            if not (record := self._records.get(number)):
                raise ValueError(f"there is no record {number}")
            fields = sorted(field for group in self._fields.pop(number, ()) for field in marshal.loads(group))
            if len(fields) != record.length or any(rank != found[0] for rank, found in enumerate(fields)):
                raise ValueError(
                    f"record {number} ({record.identifier}) does not have each of its {record.length} fields once"
                )
            record.packed = pack([field for _, field in fields])
            self._collection.records.append(record)
        if self._fields:
            raise ValueError(f"a field belongs to record {min(self._fields)}, which is not there")
        entities = self._collection.entities
        main = (id for record in self._records.values() for id in (record.work, record.expression) if id)
        for target in () if self._records_only else (*main, *(found[2] for found in self._links)):
            if target not in entities:
                raise ValueError(f"no entity has the id {target!r}")
        for entity, name, target, role, source in self._links:
            link(entity, name, entities[target], role, source)


def _name(text: str) -> str:
    if not _NAME.fullmatch(text):
        raise ValueError(f"{text!r} is not a name")
    return text


def _text(element: Any) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""


def _decoded(text: str) -> str:
    return unquote(text, errors="surrogatepass")
