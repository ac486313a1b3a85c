"""Labelled corpora, as docs/model.md lays them out, and stores made from them."""

import csv
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.loading.load import load_records
from sudocad_rdf.storage import Store

Mention = tuple[str, str]  # a record's identifier, and a position in it


class Corpus(NamedTuple):
    """`links` names the column of gold.csv that the catalogue's records carry."""

    folder: Path
    links: str = "catalogued"

    @property
    def name(self) -> str:
        return self.folder.name + (", corrected" if self.links == "authority" else "")

    def gold(self) -> dict[Mention, dict[str, str]]:
        with (self.folder / "gold.csv").open(encoding="utf-8-sig", newline="") as file:
            return {(row["record"], row["position"]): row for row in csv.DictReader(file)}

    def write(self, folder: Path, fold: str | None = None) -> None:
        """Write one fold without its links as incoming.xml, and the other records as catalogue.xml."""
        gold = self.gold()
        held = {record for (record, _), row in gold.items() if row["fold"] == fold}
        parts = {name: etree.Element("collection") for name in ("catalogue", "incoming")}
        for record in list(etree.parse(self.folder / "records.xml").getroot()):
            identifier = record.findtext("controlfield[@tag='001']")
            for position, field in enumerate(record.xpath("*[@tag='700' or @tag='701' or @tag='702']"), 1):
                for link in field.findall("subfield[@code='3']"):
                    field.remove(link)
                if identifier not in held and (link := gold.get((identifier, str(position)), {}).get(self.links)):
                    etree.SubElement(field, "subfield", code="3").text = link
            parts["incoming" if identifier in held else "catalogue"].append(record)
        for name, root in parts.items():
            etree.ElementTree(root).write(folder / f"{name}.xml", encoding="utf-8")
        (folder / "authorities.xml").write_bytes((self.folder / "authorities.xml").read_bytes())

    @contextmanager
    def loaded(self, fold: str | None = None) -> Iterator[tuple[Path, Store]]:
        """A folder with the files of `write`, and a store of its catalogue that is not fitted yet."""
        with tempfile.TemporaryDirectory() as name, Store(Path(name) / "store", create=True) as store:
            self.write(folder := Path(name), fold)
            records = scan([folder / "authorities.xml", folder / "catalogue.xml"], ReadOptions(), print)
            with store.revise(long=True) as revision:
                load_records(revision, records, mappings_for(ReadOptions()), lambda _: None, Executor())
            yield folder, store


def corpora(folder: Path) -> Iterator[Corpus]:
    """One that has wrong links comes twice: as catalogued, and with those links corrected."""
    for labels in sorted(folder.glob("*/gold.csv")):
        yield (corpus := Corpus(labels.parent))
        if any(
            row["known"] == "1" and row["catalogued"] not in ("", row["authority"]) for row in corpus.gold().values()
        ):
            yield corpus._replace(links="authority")
