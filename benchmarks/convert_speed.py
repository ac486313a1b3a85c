"""Times `sudocad convert` on copies of real records, and measures the memory of all its processes together.

    python benchmarks/convert_speed.py FILE... [--records 100000] [--to frbr-ml]

Each copy of the files gets titles, names and identifiers of its own, so that entities merge only within a copy.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import count, islice
from pathlib import Path

import psutil

from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import parse, scan
from sudocad_rdf.formats.write import write_iso2709
from sudocad_rdf.frbr.marc_fields import fields_of, meaning, record_of

MARKED = {"title", "name", "publisher", "authority", "issn"}


def copies(files):
    options = ReadOptions()
    records = [parse(raw, options, lambda _: None) for raw in scan(files, options, lambda _: None)]
    for copy in count(26):
        mark = "Q" + "".join(chr(ord("a") + int(digit)) for digit in str(copy))
        for record in records:
            fields = []
            for tag, text, indicators, subfields in fields_of(record.root):
                names = meaning(record.format, tag).subfields
                marked = tuple(
                    (code, mark + value if names.get(code) in MARKED else value) for code, value in subfields
                )
                fields.append((tag, mark + text if tag == "001" else text, indicators, marked))
            yield record_of(fields)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--to", default="frbr-ml")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "records.mrc"), Path(folder, "out.xml")
        with source.open("wb") as file:
            write_iso2709(islice(copies(arguments.files), arguments.records), file)
        command = [sys.executable, "-m", "sudocad_rdf", "convert", source, "--to", arguments.to, "--out", out]
        start, peak = time.monotonic(), 0
        process = psutil.Popen([*command, "--jobs", "2"], stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
            time.sleep(0.2)
        if process.returncode:
            sys.exit(f"convert failed with status {process.returncode}")
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        print(
            f"\n{time.monotonic() - start:.0f} s, {used.ru_utime + used.ru_stime:.0f} s of CPU,"
            f" {peak / 1e6:.0f} MB at most;"
            f" {source.stat().st_size / 1e6:.0f} MB in, {out.stat().st_size / 1e6:.0f} MB out"
        )


if __name__ == "__main__":
    main()
