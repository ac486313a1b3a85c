"""Reads a table of the right links."""

import re
from pathlib import Path

from sudocad_rdf.audit.task import Labels, label_key
from sudocad_rdf.errors import InputError
from sudocad_rdf.mapping.tables import table_rows


def read_labels(path: Path) -> Labels:
    """A row with no authority labels nothing: two such mentions may or may not be one person."""
    labels: Labels = {}
    rows = table_rows(path, ("record", "position", "authority"), ("catalogue",))
    for place, (record, position, authority, catalogue) in rows:
        if not (whole := re.fullmatch(r"([0-9]{1,9})(?:[.,]0*)?", position)):
            raise InputError(f"{place}: the position {position!r} is not a whole number")
        if authority:
            labels[label_key(record, int(whole[1]), catalogue)] = authority.lstrip("0") or authority
    if not labels:
        raise InputError(f"{path}: no row has an authority")
    return labels
