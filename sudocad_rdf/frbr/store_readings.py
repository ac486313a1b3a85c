"""Reads the records of a store as a conversion reads files, with each name as the store knows it."""

from collections import deque
from dataclasses import replace

from sudocad_rdf.catalogue import lookup, stored_records
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.prepare import Recipe
from sudocad_rdf.catalogue.stored_records import StoredRecord
from sudocad_rdf.errors import InputError, RecordError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import Node, ReadOptions
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.parsing import MARC_SYNTAXES
from sudocad_rdf.frbr import catalogue_records
from sudocad_rdf.frbr.interpret import reading_of
from sudocad_rdf.frbr.name_identities import NameIdentity, name_identities
from sudocad_rdf.frbr.reading import Reading
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.storage import Store
from sudocad_rdf.text.normalise import fold

_CHUNK = 500


def stored_readings(store: Store, job: Intake, only_marc: bool) -> tuple[deque[Reading], int]:
    """The readings of a store's bibliographic records, and the number of records left out.

    A record that is not MARC is left out if it has no title, or with `only_marc`.
    """
    db, records = store.db, catalogue_records.bibliographic(store.db)
    documents = lookup.decoded_documents(db, records)
    known = name_identities(store, documents, job.progress)

    tasks = (list(stored_records.read(db, records[start : start + _CHUNK])) for start in range(0, len(records), _CHUNK))
    readings: deque[Reading] = deque()
    with Executor(job.jobs) as executor:
        for found in executor.map(_read_all, tasks):
            for row, reading in found:
                if reading.record.length or (reading.title and not only_marc):
                    _identify(reading, documents[row], known)
                    readings.append(reading)
            job.progress("Reading records", len(readings), len(records))
    if not readings:
        raise InputError(f"{store.folder}: it has no bibliographic record{' in MARC' if only_marc else ''}")
    return readings, len(records) - len(readings)


def _read_all(records: list[StoredRecord]) -> list[tuple[int, Reading]]:
    return [(record.row, _read(record)) for record in records]


def _read(record: StoredRecord) -> Reading:
    """The reading of a stored record. It uses the stored triples, since the user's mapper may no longer exist."""
    raw, triples = record.raw, record.triples()
    root = Node("record")
    if raw.syntax in MARC_SYNTAXES:
        options = Recipe.decode(record.recipe).options if record.recipe else ReadOptions(record.format)
        try:
            found = parse(raw, replace(options, strict=False), lambda _: None).root
            root = found if found.first("leader") else root
        except RecordError:
            pass  # The record needed an encoding that its user named, so only its triples are used.
    return reading_of(record.format, root, record.iri, record.identifier, triples)


def _identify(reading: Reading, document: Document, known: dict[str, NameIdentity]) -> None:
    bodies = {fold(each.name): each.iri for each in document.other_mentions if each.kind != "person"}
    for agent in reading.agents:
        if agent.kind == "person":
            found = [known[node] for node in agent.nodes if node in known]
        else:
            found = [known[bodies[agent.key]]._replace(group="")] if agent.key in bodies else []
        if found:
            agent.authority, agent.barred, agent.group = max(found, key=lambda each: bool(each.authority))
