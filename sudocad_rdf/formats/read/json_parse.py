"""Turn the bytes of one JSON record into a tree.

A key is a child, and a list is several children of that name. A number or a truth value is text, and null is left out.
"""

import json
from typing import Any

import msgspec

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, Warn
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.framing import decoded


def json_object(raw: RawRecord, forced: str | None, warn: Warn) -> dict[str, Any]:
    try:
        found = msgspec.json.decode(b"" if forced else raw.data)
    except (ValueError, RecursionError):  # The slower decoder takes other encodings, and control characters in texts.
        try:
            found = json.loads(decoded(raw, forced, warn), strict=False)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "too deep or long")
            raise RecordError(f"{raw.place}: not well-formed JSON ({cause})") from error
    if not isinstance(found, dict):
        raise RecordError(f"{raw.place}: not a JSON object")
    return found


def json_tree(record: dict[str, Any], raw: RawRecord) -> Node:
    def add(nodes: list[Node], name: str, value: object, depth: int) -> None:
        if isinstance(value, str):
            nodes.append(Node(name, value))
        elif depth > limits.DEPTH:
            raise RecordError(f"{raw.place}: {limits.TOO_DEEP}")
        elif isinstance(value, dict):
            children: list[Node] = []
            for key, each in value.items():
                add(children, key, each, depth + 1)
            nodes.append(Node(name, "", children))
        elif isinstance(value, list):
            for each in value:
                add(nodes, name, each, depth + 1)
        elif value is not None:
            nodes.append(Node(name, str(value).lower()))

    roots: list[Node] = []
    add(roots, "record", record, 0)
    return roots[0]
