"""What the benchmarks of load and link share: the workload, and the cost of one command."""

import csv
import math
import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

HERE = Path(__file__).parent
SUDOCAD = (sys.executable, "-m", "sudocad_rdf")


class Cost(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float  # the peak of all its processes together
    largest: float  # the peak of one process, in megabytes

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu:.0f} s of CPU, {self.megabytes:,.0f} MB)"


class OverCap(Exception):
    """A command was stopped because it took more memory than it was allowed."""


def _cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(*command: object, cap: float = math.inf) -> Cost:
    """`cap` is in megabytes, and is for a command that runs as one process."""
    start, cpu, peak, largest = time.perf_counter(), _cpu(), 0, 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            sizes = [each.memory_info().rss for each in [process, *process.children(recursive=True)]]
            peak, largest = max(peak, sum(sizes)), max(largest, *sizes)
        if peak / 1e6 > cap:
            process.kill()
            process.wait()
            raise OverCap
        with suppress(psutil.TimeoutExpired):
            process.wait(0.25)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed")
    return Cost(time.perf_counter() - start, _cpu() - cpu, peak / 1e6, largest / 1e6)


def workload(folder: Path, records: int, incoming: int, persons: int = 0) -> Path:
    """Generated once, and kept for the next run."""
    path = folder / (f"workload-{records}-{incoming}" + (f"-{persons}" if persons else ""))
    if not (path / "expected.csv").exists():
        run(
            sys.executable,
            HERE / "generate.py",
            path,
            "--records",
            records,
            "--incoming",
            incoming,
            "--persons",
            persons,
        )
    return path


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def shares(links: Path, expected: Path) -> str:
    """The right and the wrong links, as shares of all mentions."""

    def read(path: Path) -> dict[tuple[str, str], str]:
        with path.open(encoding="utf-8", newline="") as file:
            return {(row["record"], row["position"]): row["authority"] for row in csv.DictReader(file)}

    found, right = read(links), read(expected)
    good = sum(found.get(mention) == authority for mention, authority in right.items())
    bad = sum(found.get(mention, "") not in ("", authority) for mention, authority in right.items())
    return f"{good / len(right):.1%} right, {bad / len(right):.1%} wrong"
