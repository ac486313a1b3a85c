"""Groups the records of a store into works and expressions, in its graph `works`."""

from itertools import count, islice

from sudocad_rdf.frbr.placements import keep_placements
from sudocad_rdf.frbr.rdf import WorksGraph
from sudocad_rdf.frbr.run import BASE_OF_WORKS, Sources, Summary, build
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.storage import Store

_STATEMENTS_PER_PART = 50_000


def group_works(store: Store, job: Intake) -> Summary:
    """The summary of grouping the store's records into works. Any earlier grouping is replaced whole."""
    with store.revise(long=True) as revision:
        base = job.mappings.base or store.meta(BASE_OF_WORKS)
        collection, summary = build(job, store, Sources())
        store.set_meta(BASE_OF_WORKS, base)
        keep_placements(store.db, collection.placements)
        revision.replace_graph("works")
        triples = WorksGraph(collection, base, "store").triples()
        for number in count():
            if not (text := "".join(f"{triple} .\n" for triple in islice(triples, _STATEMENTS_PER_PART))):
                break
            revision.put("works", f"part {number}", text)
    return summary
