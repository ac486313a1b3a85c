"""Write MARC records as MARCXML."""

import re
from collections.abc import Iterable
from typing import IO

from sudocad_rdf.formats import Node

COLLECTION_HEAD = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
COLLECTION_TAIL = b"</collection>\n"

_SPECIAL = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
# Tabs and line ends go as references, which no parser normalises. XML cannot hold the other controls.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def escape(text: str) -> str:
    return _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], ""), text)


def marcxml_record(record: Node) -> bytes:
    """One `record` element in UTF-8, in the namespace of whatever encloses it."""
    kind = f' type="{escape(record.get("type"))}"' if record.get("type") else ""
    lines = [f"<record{kind}>"]
    for field in record.children:
        tag = escape(field.name)
        if tag == "leader":
            if field.text:
                lines.append(f"  <leader>{escape(field.text)}</leader>")
        elif not field.children and not field.attributes:
            lines.append(f'  <controlfield tag="{tag}">{escape(field.text)}</controlfield>')
        else:
            first, second = escape(field.get("ind1") or " "), escape(field.get("ind2") or " ")
            lines.append(f'  <datafield tag="{tag}" ind1="{first}" ind2="{second}">')
            lines += [f'    <subfield code="{escape(s.name)}">{escape(s.text)}</subfield>' for s in field.children]
            lines.append("  </datafield>")
    lines.append("</record>\n")
    return "\n".join(lines).encode()


def write_marcxml(records: Iterable[Node], out: IO[bytes]) -> None:
    out.write(COLLECTION_HEAD)
    for record in records:
        out.write(marcxml_record(record))
    out.write(COLLECTION_TAIL)
