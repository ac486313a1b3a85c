"""Looking into stores, and running the command on them."""

import csv
import sqlite3
import subprocess
import sys
from collections import defaultdict
from contextlib import closing

from sudocad_rdf.mapping import RDF
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import PROV, local_name

RULES = "sudocad-2012"


def quads(folder, *graphs):
    with Store(folder) as store:
        timeless = (quad for quad in store.graph if quad.predicate != PROV.endedAtTime)
        return {str(quad) for quad in timeless if not graphs or local_name(quad.graph_name.value) in graphs}


def contents(folder):
    """All that a store holds, but for the bookkeeping of its revisions."""
    return quads(folder) | tables(folder)


def tables(folder):
    with closing(sqlite3.connect(folder / "index.sqlite")) as db:
        names = {name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
        return {
            (table, *row)
            for table in names - {"meta", "change", "checksum", "triples", "topic", "topic_record"} | {"heading"}
            for row in db.execute(f"SELECT * FROM {table}")
            if table != "queue_count" or row[-1]  # a count that has fallen to zero is the same as none
        }


def described(triples):
    """Sorted values by property, such as `{"title": ["Les marées"]}`."""
    values = defaultdict(list)
    for _, predicate, value in triples:
        values[local_name(predicate.value)].append(local_name(value.value) if predicate == RDF.type else value.value)
    return defaultdict(list, {name: sorted(found) for name, found in values.items()})


def link_rows(out):
    with (out / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        return [(row["record"], row["position"], row["name"], row["authority"]) for row in csv.DictReader(file)]


def sudocad(*arguments, **options):
    command = [sys.executable, "-m", "sudocad_rdf", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)
