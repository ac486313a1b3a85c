"""The OAI-PMH repositories that a store was filled from, which `update` harvests again."""

import json
import sqlite3
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from sudocad_rdf.loading.intake import Intake


class Remembered(NamedTuple):
    address: str
    selection: dict[str, str]  # `metadataPrefix`, and perhaps `set`
    fetched: str  # when the latest harvest that the store holds began
    base: str = ""
    is_catalogue: bool = True  # else its records were only linked

    def __str__(self) -> str:
        return f"{self.address} (set {self.selection['set']})" if "set" in self.selection else self.address


def header(path: Path) -> dict[str, str]:
    """The attributes that `harvest` wrote on a file's root. They are empty for any other file."""
    if not path.is_file():  # a pipe can be read only once
        return {}
    try:
        with path.open("rb") as file:
            _, root = next(etree.iterparse(file, events=("start",), resolve_entities=False))
    except (OSError, etree.XMLSyntaxError):
        return {}
    about = {str(name): str(value) for name, value in root.attrib.items()}
    return about if root.tag == "harvest" and about.get("records", "").isdecimal() and "fetched" in about else {}


def is_empty(path: Path) -> bool:
    """Whether a file is a harvest that brought nothing, as on a quiet day."""
    about = header(path)
    return about.get("records") == about.get("deleted") == "0"


def remember_harvests(db: sqlite3.Connection, files: Iterable[Path], job: Intake, is_catalogue: bool) -> None:
    """Remembers the repository and the date of each of these files that `harvest` wrote."""
    for path in files:
        about = header(path)
        if "metadataPrefix" not in about or not about.get("source", "").startswith(("http://", "https://")):
            continue
        if reason := about.get("partial"):
            if is_catalogue:
                job.on_warning(f"{path}: `update` will not harvest this repository by itself, because {reason}")
            continue
        selection: dict[str, str] = {name: about[name] for name in ("metadataPrefix", "set") if name in about}
        source = Remembered(about["source"], selection, about["fetched"], job.mappings.base or "", is_catalogue)
        # A harvest that starts after the last one ended leaves a gap, which the next update must fill.
        for known in remembered(db):
            if known[:2] == source[:2] and about.get("from", "") > known.fetched[:10]:
                source = source._replace(fetched=known.fetched)
        _remember(db, source)


def _remember(db: sqlite3.Connection, source: Remembered) -> None:
    """An older harvest takes the date back, since it has brought back older versions."""
    db.execute(
        "INSERT INTO source VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE"
        " SET fetched = excluded.fetched, base = excluded.base,"
        " is_catalogue = max(is_catalogue, excluded.is_catalogue)",
        (source.address, json.dumps(source.selection, sort_keys=True), *source[2:]),
    )


def remembered(db: sqlite3.Connection) -> list[Remembered]:
    rows = db.execute("SELECT * FROM source ORDER BY address, selection")
    return [
        Remembered(address, json.loads(selection), at, base, bool(own)) for address, selection, at, base, own in rows
    ]


def forget(db: sqlite3.Connection, address: str) -> bool:
    return bool(db.execute("DELETE FROM source WHERE address = ?", (address,)).rowcount)
