"""A catalogue on which files arrive and people decide."""

from itertools import count

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import LINK, Decision, Standing
from sudocad_rdf.matching.stored_results import linked_records
from sudocad_rdf.review.decide import decide
from sudocad_rdf.text.iris import identifier_of
from tests.web.tools import person, written

NAME = "Royannez, Michel"


def deleted(record):
    return record.replace("00000c", "00000d", 1)


def oai(*records):
    """Each is an identifier and a record, or None for one that is deleted."""
    body = "".join(
        f"<record><header><identifier>{name}</identifier></header><metadata>{record}</metadata></record>"
        if record
        else f'<record><header status="deleted"><identifier>{name}</identifier></header></record>'
        for name, record in records
    )
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{body}</ListRecords></OAI-PMH>'


class Day:
    def __init__(self, catalogue, folder):
        self.catalogue, self.store, self.folder, self._numbers = catalogue, catalogue._store, folder, count()

    def file(self, *records):
        return written(self.folder / f"day-{next(self._numbers)}.xml", *records)

    def save(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def load(self, *records):
        return self.catalogue.load(self.file(*records))

    def link(self, *records):
        return self.catalogue.link(self.file(*records))

    def result(self, record):
        return next(self.catalogue.results(record))

    def document(self, record):
        return next(linked_records(self.store.db, record)).document

    def decide(self, document, identifier, verdict=LINK):
        decision = Decision(document.iri, 1, document.mention(1).name, verdict, identifier and person(identifier))
        with self.store.revise() as revision:
            return decide(revision, [decision], "AB")

    def lapsed(self, document):
        row = dict(lookup.versions(self.store.db, [document.iri]))[document.iri]
        found = current_links.standings(self.store.db, [row]).get((row, 1), Standing())
        return [identifier_of(decision.authority) for decision in found.lapsed]

    def ask(self, pattern):
        prefixes = "PREFIX liage: <https://w3id.org/sudocad/liage#> PREFIX sudoc: <https://w3id.org/sudocad/sudoc#>"
        found = self.store.graph.query(f"{prefixes} SELECT ?x {{ {pattern} }}", use_default_graph_as_union=True)
        return sorted(identifier_of(row["x"].value) for row in found)
