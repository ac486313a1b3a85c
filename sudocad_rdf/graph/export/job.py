"""One export: a part of a store, in the format that the file's name asks for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad

from sudocad_rdf.errors import SudocadError, UsageError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.graph.export import parts, sssom
from sudocad_rdf.graph.export.extract import authority_base
from sudocad_rdf.graph.export.ontology import alignments, ontology, shapes
from sudocad_rdf.graph.export.working_base import record_base
from sudocad_rdf.graph.export.write import FORMATS, format_of, write_graph
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import LOCAL_BASE
from sudocad_rdf.vocabulary import GRAPH, RDF, RDFS, VOID, Triple
from sudocad_rdf.vocabulary.standard_sparql import standard

_SHIPPED = ("ontology", "shapes", "alignments", "criteria")


def _write_criteria(folder: Path) -> int:
    """Returns the number of shipped criteria, each of which it has written in standard SPARQL 1.1."""
    queries = sorted((QUERIES / "criteria").rglob("*.rq"))
    for query in queries:
        path = folder / query.relative_to(QUERIES / "criteria")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SudocadError(f"{folder}: cannot be written: {error.strerror}") from error
        with whole(path) as draft:
            draft.write_text(standard(query.read_text(encoding="utf-8")), encoding="utf-8")
    return len(queries)


@dataclass(frozen=True)
class Export:
    """The options of an export. They are checked on construction, before any store is opened."""

    path: Path
    only: str | None = None
    record: str | None = None
    authority: str | None = None
    closure: bool = False
    publication: Publication = field(default_factory=Publication)

    def __post_init__(self) -> None:
        if self.only not in (None, "links", *_SHIPPED):
            raise UsageError(f"--only takes criteria, shapes, alignments, ontology or links, not {self.only!r}")
        if [self.only, self.record, self.authority].count(None) < 2:
            raise UsageError("give one of --only, --record and --authority, or none for everything")
        if self.only == "criteria":
            if self.closure or self.path.suffix.lower() in FORMATS or self.path.is_file():
                raise UsageError(
                    f"{self.path}: the criteria are files of SPARQL, so give --out a folder, and no --closure"
                )
        elif not self.is_table:
            format_of(self.path)
        elif self.only in _SHIPPED or self.record or self.authority or self.closure:
            raise UsageError(f"{self.path}: SSSOM holds the links of a whole store, and nothing else")

    @property
    def is_table(self) -> bool:
        return self.path.suffix.lower() == sssom.SUFFIX

    @property
    def needs_store(self) -> bool:
        return self.only not in _SHIPPED

    def write(self, store: Store | None, warn: Warn) -> int:
        """The number of statements, SSSOM mappings or queries that were written."""
        quads: Iterable[Quad]
        if self.only == "criteria":
            return _write_criteria(self.path)
        if self.only in _SHIPPED:
            quads = ontology() if self.only == "ontology" else shapes() if self.only == "shapes" else alignments()
        elif store is None:
            raise UsageError("--store is missing; only the ontology can be exported without one")
        elif self.is_table:
            return sssom.write_sssom(store.graph, self.path, self.publication)
        elif self.only:
            quads = parts.links(store.graph, self._dataset())
        elif self.record is not None:
            quads = parts.everything(record_base(store, self.record, warn, self.publication.base), self._dataset())
        else:
            graph = store.graph if self.authority is None else authority_base(store, self.authority)
            quads = parts.everything(graph, self._dataset())
        if self.closure:
            from sudocad_rdf.graph.export.closure import with_closure

            quads = with_closure(quads, warn)
        return write_graph(self.publication.quads(quads), self.path)

    def _dataset(self) -> list[Quad]:
        """Who publishes the file, and under which licence."""
        node = NamedNode(f"{self.publication.base or LOCAL_BASE}dataset")
        credits = list(self.publication.credits(node))
        named: list[Triple] = [(node, RDF.type, VOID.Dataset), (node, RDFS.label, Literal(self.path.name))]
        return [Quad(*triple, GRAPH.labels) for triple in (*named, *credits)] if credits else []
