"""Writes FRBR-ML. Each entity and each distinct field of it stands once, so nothing is repeated."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO
from urllib.parse import quote

from sudocad_rdf.formats.write.marcxml import escape
from sudocad_rdf.frbr.marc_fields import Field, meaning
from sudocad_rdf.frbr.model import INVERSE, KINDS, Collection, Entity, Source
from sudocad_rdf.frbr.nesting import Constraints

NAMESPACE = "https://w3id.org/sudocad/frbr-ml"
_DEEPEST = 20  # Nesting stops here, since a user's constraints can chain without end.
_MARKUP = re.compile('[&<>"]')
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_frbr_ml(collection: Collection, constraints: Constraints, out: IO[bytes]) -> None:
    before = "".join(f' {kind}="{count}"' for kind, count in collection.before_merging.items())
    out.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<collection xmlns="{NAMESPACE}" records="{len(collection.records)}">\n'
        f"  <beforeMerging{before}/>\n".encode()
    )
    writer = _Writer(collection, constraints)
    for kind in KINDS:
        for entity in collection.of_kind(kind):
            if entity not in writer.written:
                out.write("".join(writer.entity(entity, 0)).encode())
    out.write(b"</collection>\n")


class _Writer:
    def __init__(self, collection: Collection, constraints: Constraints) -> None:
        self.written: set[Entity] = set()
        self._collection, self._constraints = collection, constraints
        self._records: dict[str, list[int]] = {}
        for number, record in enumerate(collection.records):
            self._records.setdefault(record.entity, []).append(number)
        self._fields_of = lru_cache(maxsize=64)(lambda number: collection.records[number].fields)

    def entity(self, entity: Entity, depth: int) -> list[str]:
        """The lines of an entity and of those nested in it, by Algorithm 1 of the paper."""
        self.written.add(entity)
        pad = "    " * depth + "  "
        attributes = "".join([f' {name}="{escape(value)}"' for name, value in entity.attributes.items()])
        lines = [f'{pad}<{entity.kind} id="{entity.id}" label="{escape(entity.label)}"{attributes}>\n']
        lines += [f"{pad}  {_record(n, self._collection.records[n])}\n" for n in self._records.get(entity.id, ())]
        lines += self._fields(entity, pad + "  ")
        lines += [f'{pad}  <sameAs href="{escape(iri)}" source="{escape(by)}"/>\n' for iri, by in entity.same_as]
        for (name, target, role), source in entity.links.items():
            start = (
                name + (f' role="{escape(role)}"' if role else "") + (f' source="{escape(source)}"' if source else "")
            )
            if depth < _DEEPEST and self._is_nested(entity, name, target):
                lines += [f"{pad}  <{start}>\n", *self.entity(target, depth + 1), f"{pad}  </{name}>\n"]
            else:
                lines.append(f'{pad}  <{start} ref="{target.id}"/>\n')
        lines.append(f"{pad}</{entity.kind}>\n")
        return lines

    def _is_nested(self, parent: Entity, name: str, child: Entity) -> bool:
        """Whether the child is written inside this parent. A child that several parents share is never nested."""
        if child in self.written or (parent.kind, name, child.kind) not in self._constraints:
            return False
        back = INVERSE[name]
        return all(other is parent for relationship, other, _ in child.links if relationship == back)

    def _fields(self, entity: Entity, pad: str) -> Iterator[str]:
        places: dict[tuple[str, Field], list[str]] = {}
        for number, positions in entity.fields:
            format, fields = self._collection.records[number].format, self._fields_of(number)
            for position in positions:
                places.setdefault((format, fields[position]), []).append(f"{number + 1}:{position}")
        groups: dict[str, list[str]] = {}
        for (format, field), mids in places.items():
            known = meaning(format, field[0])
            groups.setdefault(known.element, []).append(_field(field, " ".join(mids), format, pad))
        for element, written in groups.items():
            yield f"{pad}<{element}>\n{''.join(written)}{pad}</{element}>\n"


def _record(number: int, record: Source) -> str:
    optional = {"type": record.type, "work": record.work, "expression": record.expression}
    attributes = "".join([f' {name}="{escape(value)}"' for name, value in optional.items() if value])
    return (
        f'<record number="{number + 1}" identifier="{escape(record.identifier)}" iri="{escape(record.iri)}"'
        f' format="{escape(record.format)}" fields="{record.length}"{attributes}/>'
    )


def _field(field: Field, mid: str, format: str, pad: str) -> str:
    tag, text, indicators, subfields = field
    names = meaning(format, tag).subfields
    start = f'mid="{mid}"'
    whole = "".join([tag, text, *indicators, *map("".join, subfields)])
    is_plain = whole.isprintable() and not _MARKUP.search(whole)  # Most fields need no escaping.
    safe = str if is_plain else escape
    if not is_plain and _NOT_XML.search(whole):
        # ISO 2709 can hold control characters that XML cannot, and they too must come back.
        tag, text, indicators = _encoded(tag), _encoded(text), tuple(map(_encoded, indicators))
        subfields = tuple((_encoded(code), _encoded(value)) for code, value in subfields)
        start += ' encoding="percent"'
    if not indicators:
        return f'{pad}  <controlfield tag="{safe(tag)}" {start}>{safe(text)}</controlfield>\n'
    content = "".join(
        [
            f'{pad}    <subfield code="{code}" name="{names[code]}">{safe(value)}</subfield>\n'
            if code in names
            else f'{pad}    <subfield code="{safe(code)}">{safe(value)}</subfield>\n'
            for code, value in subfields
        ]
    )
    return f"{pad}  <datafield {_heading(tag, indicators)} {start}>\n{content}{pad}  </datafield>\n"


@lru_cache(maxsize=10_000)
def _heading(tag: str, indicators: tuple[str, ...]) -> str:
    return f'tag="{escape(tag)}" ind1="{escape(indicators[0])}" ind2="{escape(indicators[1])}"'


def _encoded(text: str) -> str:
    return _NOT_XML.sub(lambda found: quote(found[0], errors="surrogatepass"), text.replace("%", "%25"))
