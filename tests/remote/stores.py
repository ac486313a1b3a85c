"""Looking into a test's store, and filling one."""

from pathlib import Path

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.storage import Store
from tests.formats.samples import collection


def held(folder="store"):
    """The catalogue's records, as they were given."""
    with Store(Path(folder)) as store:
        rows = store.db.execute("SELECT identifier, id FROM record WHERE graph = 'catalogue'").fetchall()
        return {identifier: lookup.original(store.db, row).data.decode() for identifier, row in rows}


def load(sudocad, records, store):
    Path("dump.xml").write_text(collection(*records), encoding="utf-8")
    assert sudocad("load", "dump.xml", "--store", store, "--jobs", "1").code == 0
