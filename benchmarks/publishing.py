"""Times what is published from a linked store: python benchmarks/publishing.py STORE. The figures are CPU seconds."""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from sudocad_rdf.graph.export.job import Export
from sudocad_rdf.graph.export.parts import everything
from sudocad_rdf.graph.export.write import write_graph
from sudocad_rdf.graph.query.checks import run_checks
from sudocad_rdf.graph.query.examples import shipped
from sudocad_rdf.graph.query.run import run_query
from sudocad_rdf.matching.stored_results import linked_records, read_run
from sudocad_rdf.reports.folder import REPORTS
from sudocad_rdf.storage import Store


@contextmanager
def timed(name: str) -> Iterator[None]:
    start = time.process_time()
    yield
    print(f"{name:26}{time.process_time() - start:7.2f} s", flush=True)


def time_reports(store: Store, folder: Path) -> None:
    records = list(linked_records(store.db))
    mentions = [mention for record in records for mention in record.mentions]
    print(f"{len(mentions):,} mentions, {sum(len(mention.candidates) for mention in mentions):,} candidates")
    run = read_run(store.db, next(record.run for record in records if record.run))
    for name in ("links.ttl", "report.html"):
        with timed(name), REPORTS[name](folder / name, run) as writer:
            writer.write(writer.render(records))
        print(f"{'':26}{(folder / name).stat().st_size / 1e6:7.1f} MB")


def time_replays(store: Store, folder: Path) -> None:
    """Of the whole command, as a user waits for it."""
    records = [record.document.iri for record in linked_records(store.db)]
    seconds = []
    for record in random.Random(1).sample(records, min(len(records), 20)):
        Export(folder / "base.ttl", record=record).write(store, print)
        before = os.times()
        subprocess.run(
            [sys.executable, "-m", "sudocad_rdf", "replay", folder / "base.ttl"], check=True, capture_output=True
        )
        seconds.append(sum(os.times()[2:4]) - sum(before[2:4]))
    print(f"{'replay':26}{median(seconds):7.2f} s in the median, {max(seconds):.2f} s at most")


def main() -> None:
    with Store(Path(sys.argv[1])) as store, tempfile.TemporaryDirectory() as folder:
        time_reports(store, Path(folder))
        time_replays(store, Path(folder))
        for name, text in shipped("examples").items():
            with timed(name):
                sum(1 for _ in run_query(store.graph, text))
        with timed("check"):
            list(run_checks(store))
        with timed("export"):
            count = write_graph(everything(store.graph), Path(folder, "all.ttl"))
        print(f"{count:,} statements")


if __name__ == "__main__":
    main()
