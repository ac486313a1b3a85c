"""Writes a collection in the format asked for. What can come back as MARC is read back from the file and measured."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import chain
from pathlib import Path
from typing import IO

from pyoxigraph import Quad, RdfFormat
from pyoxigraph import parse as parse_rdf

from sudocad_rdf.catalogue import stored_records
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import RecordError, UsageError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import parse, scan
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.formats.write import write_iso2709, write_marcxml
from sudocad_rdf.frbr import catalogue_records
from sudocad_rdf.frbr.enriched_marc import enriched_records
from sudocad_rdf.frbr.marc_fields import Field, fields_of, record_of
from sudocad_rdf.frbr.measures import RoundTrip, round_trip
from sudocad_rdf.frbr.model import Collection
from sudocad_rdf.frbr.nesting import constraints
from sudocad_rdf.frbr.rdf import ConvertedGraph, WorksGraph
from sudocad_rdf.frbr.xml_read import read_frbr_ml
from sudocad_rdf.frbr.xml_write import write_frbr_ml
from sudocad_rdf.graph.export.ontology import ontology, with_declarations
from sudocad_rdf.graph.export.write import FORMATS
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.graph.query.formats import write_statements
from sudocad_rdf.storage import Store

_MARC_WRITERS = {"marcxml": write_marcxml, "iso2709": write_iso2709}
_GRAPHS = ("rdf", "owl", "ore")
TARGETS = ("frbr-ml", *_MARC_WRITERS, *_GRAPHS)


class Output:
    def __init__(
        self,
        to: str,
        path: Path,
        enriched: bool = False,
        nesting: Path | None = None,
        publication: Publication | None = None,
    ) -> None:
        if to not in TARGETS:
            raise UsageError(f"unknown format {to!r}; --to takes {', '.join(TARGETS)}")
        if enriched and to not in _MARC_WRITERS:
            raise UsageError("--enriched is a form of MARC: use it with --to marcxml or --to iso2709")
        if nesting and to != "frbr-ml":
            raise UsageError("--constraints shapes FRBR-ML: use it with --to frbr-ml")
        if path.is_dir():
            raise UsageError(f"{path} is a folder; --out takes a file")
        self._to, self.path, self._enriched, self._constraints = to, path, enriched, constraints(nesting)
        self._publication, self.is_graph = publication or Publication(), to in _GRAPHS

    def draft(self) -> AbstractContextManager[Path]:
        return whole(self.path)

    def write(
        self, collection: Collection, draft: Path, mappings: Mappings, store: Store | None = None
    ) -> RoundTrip | None:
        """The measures of the round trip, or None for a graph, after writing the collection to `draft`.

        Before MARC or FRBR-ML is read back, the collection's entities are dropped to free their memory.
        """
        with draft.open("wb") as out:
            if self._to == "frbr-ml":
                write_frbr_ml(collection, self._constraints, out)
            elif self._to in _MARC_WRITERS:
                self._write_marc(collection, out)
            else:
                self._write_graph(collection, mappings, store, out)
                return None
        collection.forget_entities()
        originals = (record.fields for record in collection.records)
        return round_trip(originals, self._read_back(draft) if collection.records else ())

    def _write_marc(self, collection: Collection, out: IO[bytes]) -> None:
        records = collection.records
        written = enriched_records(collection) if self._enriched else (record.fields for record in records)
        nodes = (record_of(fields, record.type) for fields, record in zip(written, records, strict=True))
        _MARC_WRITERS[self._to](nodes, out)

    def _write_graph(self, collection: Collection, mappings: Mappings, store: Store | None, out: IO[bytes]) -> None:
        """Write the entities as RDF. For a store, add the records' own triples, whose nodes point to the entities."""
        graph = (
            WorksGraph(collection, mappings.base, self._to) if store else ConvertedGraph(collection, mappings, self._to)
        )
        quads: Iterable[Quad] = (Quad(triple.subject, triple.predicate, triple.object) for triple in graph.triples())
        if store:
            texts = (each.text() for each in stored_records.read(store.db, catalogue_records.bibliographic(store.db)))
            quads = chain(
                quads, (quad for text in texts for quad in parse_rdf(text, RdfFormat.N_TRIPLES, lenient=True))
            )
        if self._to == "owl":
            quads = with_declarations(chain(ontology(), quads))
        triples = (quad.triple for quad in self._publication.quads(quads))
        write_statements(triples, FORMATS.get(self.path.suffix.lower(), RdfFormat.RDF_XML), out)

    def _read_back(self, draft: Path) -> Iterator[list[Field]]:
        if self._to == "frbr-ml":
            returned = Collection()
            read_frbr_ml(draft, returned, records_only=True)
            yield from (record.fields for record in returned.records)
            return
        options = ReadOptions(encoding="utf-8")
        for raw in scan([draft], options, lambda _: None):
            try:
                yield fields_of(parse(raw, options, lambda _: None).root)
            except RecordError:
                yield []
