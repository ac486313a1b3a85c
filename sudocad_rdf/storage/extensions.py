"""What a user has added to a store: terms of their own, and the mappers that read their records."""

import hashlib
from pathlib import Path
from typing import Any

from pyoxigraph import BlankNode, NamedNode

from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.database.packing import pack
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.formats.read.rdf_files import read_statements
from sudocad_rdf.storage.store import Store
from sudocad_rdf.text.iris import LOCAL_BASE
from sudocad_rdf.vocabulary import ANONYMOUS, OWL, RDF, SUDOC
from sudocad_rdf.vocabulary.ontology_terms import misspelling, ontology_statements
from sudocad_rdf.vocabulary.sparql_text import short

_MAPPER = "mapper of "


def add_ontology(revision: Revision, path: Path) -> None:
    """Puts a file's statements in the graph `terms`, in place of its earlier version's.

    A file is known by the IRI of its ontology, or else by its name. What it repeats of ours is left out, and so are
    its header and its imports, which are never fetched.
    """
    shipped = {quad.triple for quad in ontology_statements()}
    quads: Any = [quad for quad in read_statements(path, LOCAL_BASE) if quad.triple not in shipped]
    headers = [quad.subject for quad in quads if (quad.predicate, quad.object) == (RDF.type, OWL.Ontology)]
    key = next((header.value for header in headers if isinstance(header, NamedNode)), path.name)
    for quad in quads:
        if quad.predicate == SUDOC.recordIdentifier or (quad.predicate, quad.object) == (RDF.type, SUDOC.Record):
            raise InputError(f"{path}: {quad.subject} is a record; load it as a file, without --ontology")
        for term in quad.triple:
            if isinstance(term, NamedNode) and (fault := misspelling(term.value)):
                raise InputError(f"{path}: {short(term.value)} {fault}")
    names: dict[BlankNode, str] = {}
    stem = ANONYMOUS + hashlib.sha256(key.encode()).hexdigest()[:12]

    def written(term: Any) -> str:
        """A store has no blank nodes. An export gives them back."""
        return names.setdefault(term, f"<{stem}n{len(names)}>") if isinstance(term, BlankNode) else str(term)

    lines = [" ".join(map(written, quad.triple)) + " .\n" for quad in quads if quad.subject not in headers]
    revision.put_packed("terms", key, pack("".join(lines)) if lines else None)


def remember_mappers(store: Store, mappings: Mappings) -> None:
    for format, path in mappings.mappers.items():
        store.set_meta(_MAPPER + format, str(path))


def warn_of_missing_mappers(store: Store, mappings: Mappings, warn: Warn) -> None:
    """For as long as the store holds a record that the mapper read."""
    for key, path in store.db.execute("SELECT key, value FROM meta WHERE key GLOB ?", (f"{_MAPPER}*",)).fetchall():
        format = key.removeprefix(_MAPPER)
        is_used = "SELECT 1 FROM any_record JOIN origin ON origin.id = origin WHERE format = ? AND recipe = ''"
        if format not in mappings.mappers and store.db.execute(is_used, (format,)).fetchone():
            warn(f"this store's {format} records were read with --mapper {path}, which is not given now")
