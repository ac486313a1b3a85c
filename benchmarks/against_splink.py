"""Loads and links one generated workload with SudocAD and with Splink, one after the other."""

import argparse
import json
import os
import shutil
import statistics
import sys
from operator import truediv
from pathlib import Path

from measure import HERE, SUDOCAD, megabytes, run, shares, workload

FIRST_QUERY = "SELECT (COUNT(*) AS ?links) { ?mention liage:linkedTo ?person }"
FIRST_JOIN = """SELECT ?name ?person ?identifier {
    ?mention liage:linkedTo ?person ; rdfs:label ?name ; sudoc:mentionedIn ?record .
    ?record sudoc:recordIdentifier ?identifier
} LIMIT 100"""


def copy_of(folder: Path) -> Path:
    """Each link starts from what the load left. The copy reaches the disk now, and not while a link is timed."""
    copy = folder.with_name(f"{folder.name}-linked")
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(folder, copy)
    os.sync()
    return copy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=200_000)
    parser.add_argument("--incoming", type=int, default=13_444)
    parser.add_argument("--links", type=int, default=5, help="how many times to link, since a short run is noisy")
    parser.add_argument("--folder", type=Path, default=Path("build/bench"))
    parser.add_argument("--keep", action="store_true", help="write the times to docs/figures, for `make figures`")
    args = parser.parse_args()
    files = workload(args.folder, args.records, args.incoming)
    theirs, store, out = (args.folder / name for name in ("splink", "store", "out"))
    for folder in theirs, store, out:
        shutil.rmtree(folder, ignore_errors=True)

    splink = sys.executable, HERE / "splink_baseline.py"
    their_load = run(*splink, "load", files, theirs)
    their_size = megabytes(theirs)
    our_load = run(*SUDOCAD, "load", files / "authorities.xml", files / "catalogue.xml", "--store", store)
    our_size = megabytes(store)
    print(f"load   SudocAD {our_load}; Splink {their_load}; ratio {our_load.seconds / their_load.seconds:.1f}")
    print(f"store  SudocAD {our_size:,.0f} MB; Splink {their_size:,.0f} MB", flush=True)
    ours, tables, theirs_linking = [], [], []
    for _ in range(args.links):
        their_link = run(*splink, "link", files, their_copy := copy_of(theirs))
        link = *SUDOCAD, "link", files / "incoming.xml", "--out", out, "--store"
        our_tables = run(*link, copy_of(store), "--reports", "csv")
        our_link = run(*link, linked := copy_of(store))
        tables.append(our_tables.seconds)
        ours.append(our_link.seconds)
        theirs_linking.append(their_link.seconds)
        print(f"link   SudocAD {our_link}; Splink {their_link}; ratio {ours[-1] / their_link.seconds:.1f}", flush=True)
        print(f"link   with --reports csv {our_tables}; ratio {tables[-1] / their_link.seconds:.1f}", flush=True)
    print(f"store  {megabytes(linked):,.0f} MB after the link")
    first = run(*SUDOCAD, "query", FIRST_QUERY, "--store", linked)
    print(f"query  a first answer, for which the graph of the links is built: {first}", flush=True)
    join = run(*SUDOCAD, "query", FIRST_JOIN, "--store", linked)
    print(f"query  a first join, for which the records' graphs are built and merged: {join}", flush=True)
    rest = run(*SUDOCAD, "query", "ASK { ?subject ?predicate ?object }", "--store", linked)
    print(f"query  the rest of the graph: {rest}; store {megabytes(linked):,.0f} MB")
    our_whole = our_load.seconds + statistics.median(ours) + first.seconds
    their_whole = their_load.seconds + statistics.median(theirs_linking)
    print(
        f"ratios load {our_load.seconds / their_load.seconds:.1f};"
        f" link {statistics.median(map(truediv, ours, theirs_linking)):.1f} (median);"
        f" link with --reports csv {statistics.median(map(truediv, tables, theirs_linking)):.1f};"
        f" load, link and a first answer {our_whole / their_whole:.1f}"
        f" ({(our_whole + join.seconds) / their_whole:.1f} with the first join)"
    )
    if args.keep:
        steps = {
            "Load and fit": (our_load.seconds, their_load.seconds),
            "Link, with all reports": (statistics.median(ours), statistics.median(theirs_linking)),
            "Link, with `--reports csv`": (statistics.median(tables), statistics.median(theirs_linking)),
            "Load, link and a first SPARQL answer": (our_whole, their_whole),
        }
        rounded = {step: [round(each, 1) for each in seconds] for step, seconds in steps.items()}
        (HERE.parent / "docs" / "figures" / "performance.json").write_text(json.dumps(rounded, indent=1) + "\n")
    our_links, their_links = (shares(folder / "links.csv", files / "expected.csv") for folder in (out, their_copy))
    print(f"links  SudocAD {our_links}; Splink {their_links}")


if __name__ == "__main__":
    main()
