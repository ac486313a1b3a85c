"""Counts the requests of `link --remote`, and compares its links with those of local runs.

    python -m benchmarks.remote AUTHORITIES.xml RECORDS.xml [options of link]

Both files are UNIMARC XML with PPNs. Every fifth record loses its authors' links and is linked. The tests' stand-in
serves the others on loopback, so no real service is contacted.
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lxml import etree

from tests.formats.samples import collection
from tests.remote.stand_in import AUTHORS, StandIn
from tests.remote.stores import held

SERVICES = {"Solr": "search", "references": "references", "sparql": "SPARQL", "merged": "merged", "cbs/sru": "SRU"}


def records(path):
    return {record.findtext("controlfield[@tag='001']"): record for record in etree.parse(path).iter("record")}


def text(record):
    return etree.tostring(record, encoding="unicode", with_tail=False)


def without_links(record):
    for field in record.iter("datafield"):
        for link in field.findall("subfield[@code='3']") if field.get("tag") in AUTHORS else ():
            field.remove(link)
    return text(record)


def measure(folder, abes, options):
    environment = os.environ | abes.environment | {"SUDOCAD_RATE": "10000", "NO_PROXY": "*", "no_proxy": "*"}

    def sudocad(*arguments):
        command = [sys.executable, "-m", "sudocad_rdf", *arguments, "--jobs", "1"]
        subprocess.run(command, cwd=folder, env=environment, check=True, stdout=sys.stderr)

    def link(store, *flags):
        sudocad("link", "incoming.xml", "--store", store, "--out", "out", *flags, *options)
        with (folder / "out" / "links.csv").open(encoding="utf-8", newline="") as table:
            return list(csv.DictReader(table))

    def differences(store, ppns):
        served = abes.authorities | abes.documents
        (folder / "dump.xml").write_text(collection(*(served[ppn] for ppn in ppns)), encoding="utf-8")
        sudocad("load", "dump.xml", "--store", store)
        return sum(ours["authority"] != theirs["authority"] for ours, theirs in zip(remote, link(store), strict=True))

    remote = link("remote", "--remote")
    requests = Counter(next((name for key, name in SERVICES.items() if key in url), "record") for url in abes.asked())
    abes.heal()
    link("remote", "--remote")
    fetched = held(folder / "remote")
    return {
        "mentions": len(remote),
        "names": len({row["name"] for row in remote}),
        "linked": sum(bool(row["authority"]) for row in remote),
        "records fetched": len(fetched),
        "requests": requests.total(),
        "by service": requests,
        "requests of a second run": len(abes.requests),
        "links that differ from a local run on the fetched records": differences("extract", fetched),
        "links that differ from a local run on all records": differences("whole", abes.authorities | abes.documents),
    }


def main(authority_file, record_file, *options):
    documents = records(record_file)
    incoming = [without_links(documents.pop(ppn)) for ppn in list(documents)[::5]]
    served = ({ppn: text(record) for ppn, record in each.items()} for each in (records(authority_file), documents))
    abes = StandIn(*served)
    try:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "incoming.xml").write_text(collection(*incoming), encoding="utf-8")
            print(json.dumps(measure(Path(folder), abes, options), indent=1))
    finally:
        abes.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
