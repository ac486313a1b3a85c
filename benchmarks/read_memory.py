"""Time and peak memory of reading, and of a whole load, as a file grows tenfold: read_memory.py [RECORDS]."""

import gzip
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from sudocad_rdf.formats import Node
from sudocad_rdf.formats.write import write_iso2709, write_marcxml

READ = """
import sys
from sudocad_rdf.formats.read import parse, scan
from sudocad_rdf.formats import ReadOptions
for raw in scan([sys.argv[1]], ReadOptions(), print):
    parse(raw, ReadOptions(), print)
"""


def field(tag: str, *subfields: str) -> Node:
    return Node(tag, "", [Node(subfield[0], subfield[1:]) for subfield in subfields], {"ind1": " ", "ind2": " "})


def records(count: int) -> Iterator[Node]:
    for number in range(count):
        person = number * 7919 % (count // 4)
        fields = [
            Node("leader", "     nam0 22        450 "),
            Node("001", f"b{number}"),
            field("100", f"a20200101d{1950 + number % 70}    m  y0frey50      ba"),
            field("101", "afre"),
            field("200", f"aÉtude {number} sur les marées"),
            field("210", "aBrest", "cÉditions du Phare"),
            field("606", f"3s{number % 500}", f"aSujet {number % 500}", "2rameau"),
            field("700", f"3a{person}", f"aFamille{person}", "bAnaïs", "4070"),
        ]
        yield Node("record", "", fields)


def measure(*arguments: object) -> str:
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status and process.stderr:
        sys.exit(process.stderr.read().decode())
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    return f"{wall:6.1f} s, {cpu:6.1f} s of CPU, {usage.ru_maxrss // 1024:5} MB"


def main(largest: int) -> None:
    for count in (largest // 10, largest):
        with tempfile.TemporaryDirectory() as scratch:
            xml, iso = Path(scratch, "records.xml"), Path(scratch, "records.mrc.gz")
            with xml.open("wb") as plain, gzip.open(iso, "wb", 1) as packed:
                write_marcxml(records(count), plain)
                write_iso2709(records(count), packed)
            print(f"{count:9,} read MARCXML        {measure('-c', READ, xml)}")
            print(f"{count:9,} read ISO 2709, gzip {measure('-c', READ, iso)}")
            load = "-m", "sudocad_rdf", "load", xml, "--store", Path(scratch, "store"), "--jobs", 1
            print(f"{count:9,} load MARCXML        {measure(*load)}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200_000)
