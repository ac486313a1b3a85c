"""The entities that a DOCTYPE declares: never fetched, and expanded within bounds."""

import re

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits

_DECLARATION = re.compile(rb"""<!ENTITY\s+(%\s+)?([^\s"']+)\s+(?:"([^"]*)"|'([^']*)')?""")
_REFERENCE = re.compile(rb"&([\w.-]+);")


def declared_entities(doctype: bytes, file: str) -> dict[bytes, bytes]:
    entities: dict[bytes, bytes] = {}
    size = 0
    for declaration in _DECLARATION.finditer(doctype):
        is_parameter, name, double_quoted, single_quoted = declaration.groups()
        value = single_quoted if double_quoted is None else double_quoted
        label = f"{file}: the XML entity {name[:40].decode('ascii', 'replace')}"
        if value is None or is_parameter:
            raise InputError(f"{label} is external or a parameter; such entities are never read")
        too_large = f"{label} expands past the limit of {limits.ENTITY_BYTES:,} bytes"
        size += len(entities.setdefault(name, expand(value, entities, limits.ENTITY_BYTES, too_large)))
        if size > limits.RECORD_BYTES:
            raise InputError(f"{file}: its XML entities expand {limits.RECORD_TOO_LARGE}")
    return entities


def expand(data: bytes, entities: dict[bytes, bytes], limit: int, too_large: str) -> bytes:
    if len(data) + sum(len(entities.get(name, b"")) for name in _REFERENCE.findall(data)) > limit:
        raise InputError(too_large)
    return _REFERENCE.sub(lambda reference: entities.get(reference[1], reference[0]), data)
