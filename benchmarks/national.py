"""Loads and links against an authority file far larger than the catalogue, with SudocAD and with Splink."""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

import httpx
from measure import HERE, SUDOCAD, Cost, OverCap, megabytes, run, shares, workload

NAMES = 400  # that are reconciled, one in each request
WHOLE_GRAPH = "ASK { ?subject ?predicate ?object }"
_AUTHOR = re.compile(r'tag="700".*?code="a">(.*?)<.*?code="b">(.*?)<')


def splink(step: str, files: Path, folder: Path, cap: float) -> Cost | None:
    try:
        return run(sys.executable, HERE / "splink_baseline.py", step, files, folder, cap=cap)
    except OverCap:
        return None


def against(seconds: float, theirs: Cost | None, cap: float) -> str:
    if not theirs:
        return f"Splink cannot finish within {cap:,.0f} MB"
    return f"Splink {theirs}; ratio {seconds / theirs.seconds:.1f}"


def shown(cost: Cost) -> str:
    return f"{cost}, largest process {cost.largest:,.0f} MB"


def load_reference(label: str, file: Path, store: Path, persons: int) -> Cost:
    cost = run(*SUDOCAD, "load", "--reference", file, "--store", store)
    print(f"  {label}: {shown(cost)}; {1e6 * megabytes(store) / persons:,.0f} bytes a person", flush=True)
    return cost


def reconcile(store: Path, incoming: Path) -> str:
    with incoming.open(encoding="utf-8") as file:
        names = [", ".join(found.groups()) for found in islice(filter(None, map(_AUTHOR.search, file)), NAMES + 1)]
    times = []
    with subprocess.Popen([*SUDOCAD, "serve", "--store", store, "--port", "0"], stdout=subprocess.PIPE) as service:
        try:
            url = service.stdout.readline().split()[1].decode()
            with httpx.Client(base_url=url, timeout=600, trust_env=False) as http:
                for name in names:
                    start = time.perf_counter()
                    reply = http.post("/reconcile", data={"queries": json.dumps({"q": {"query": name}})})
                    times.append(1000 * (time.perf_counter() - start))
                    if not reply.raise_for_status().json()["q"]["result"]:
                        sys.exit(f"/reconcile found nobody for {name}")
        finally:
            service.terminate()
    first, *rest = times
    median, high = statistics.median(rest), statistics.quantiles(rest, n=20)[-1]
    return f"first {first:,.0f} ms, then median {median:,.0f} ms, 95th percentile {high:,.0f} ms"


def measure(persons: int, args: argparse.Namespace) -> tuple[float, float]:
    """Returns the seconds of the load and of the link."""
    files = workload(args.folder, args.records, args.incoming, persons)
    theirs, store, from_turtle, out = (args.folder / name for name in ("splink", "store", "store-turtle", "out"))
    for folder in theirs, store, from_turtle, out:
        shutil.rmtree(folder, ignore_errors=True)
    print(f"{persons:,} persons, {args.records:,} records", flush=True)

    their_load = splink("load", files, theirs, args.cap)
    marc = load_reference("authorities as MARCXML", files / "authorities.xml", store, persons)
    catalogue = run(*SUDOCAD, "load", files / "catalogue.xml", "--store", store)
    print(f"  catalogue and fit: {shown(catalogue)}; store {megabytes(store):,.0f} MB")
    load = marc.seconds + catalogue.seconds
    print(f"  load: SudocAD {load:.1f} s; {against(load, their_load, args.cap)}", flush=True)

    their_link = their_load and splink("link", files, theirs, args.cap)
    link = run(*SUDOCAD, "link", files / "incoming.xml", "--store", store, "--out", out, "--reports", "csv")
    print(f"  link: SudocAD {shown(link)}; {against(link.seconds, their_link, args.cap)}")
    for name, folder in ("SudocAD", out), *([("Splink", theirs)] if their_link else []):
        print(f"  links of {name}: {shares(folder / 'links.csv', files / 'expected.csv')}", flush=True)

    again = run(*SUDOCAD, "load", "--reference", files / "authorities.xml", "--store", store)
    print(f"  the same file again: {shown(again)}", flush=True)
    if not args.without_turtle:
        turtle = load_reference("authorities as GND Turtle", files / "authorities.ttl", from_turtle, persons)
        print(f"  Turtle against MARCXML: {turtle.seconds / marc.seconds:.1f}", flush=True)
    # The service would otherwise build the graph in the background, while its answers are timed.
    print(f"  the whole graph: {shown(run(*SUDOCAD, 'query', WHOLE_GRAPH, '--store', store))}")
    run(*SUDOCAD, "query", "ASK { ?a ?b ?c . ?c ?d ?e }", "--store", store)  # A join has its files merged.
    print(f"  /reconcile: {reconcile(store, files / 'incoming.xml')}", flush=True)
    return load, link.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, nargs="+", default=[1_000_000], help="several sizes give the growth")
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--incoming", type=int, default=13_444)
    parser.add_argument("--cap", type=float, default=8_000, help="the memory, in MB, at which Splink is stopped")
    parser.add_argument("--without-turtle", action="store_true")
    parser.add_argument("--folder", type=Path, default=Path("build/bench-national"))
    args = parser.parse_args()
    (fewest, *more), (first, *others) = args.persons, [measure(persons, args) for persons in args.persons]
    for persons, seconds in zip(more, others, strict=True):
        load, link = (ours / base / (persons / fewest) for ours, base in zip(seconds, first, strict=True))
        print(f"growth from {fewest:,} to {persons:,} persons, where linear is 1: load {load:.2f}; link {link:.2f}")


if __name__ == "__main__":
    main()
