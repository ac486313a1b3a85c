"""Kills each kind of work on a small store at seeded moments, and checks that all of it was kept or none. Needs Unix.

A process is killed before a chosen line of the code that writes, or a moment after it, which may be inside SQLite or
RocksDB. Then the store must open as it was before the work or as it is after, and the work must succeed again.
"""

import argparse
import gc
import hashlib
import logging
import os
import pickle
import random
import shutil
import signal
import sys
import tempfile
import time
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from sudocad_rdf import Catalogue
from sudocad_rdf.database import schema
from sudocad_rdf.formats import whole_files
from sudocad_rdf.links.decisions import Decision
from sudocad_rdf.review import decide
from sudocad_rdf.storage import Store, backup, decision_journal, folder, graph_folder, graph_sync, store
from sudocad_rdf.storage.integrity import verify_whole
from sudocad_rdf.storage.migration import migrate
from sudocad_rdf.vocabulary import GRAPH, PROV

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES, LOCAL = ROOT / "examples", "https://w3id.org/sudocad/local/"
FORMATS = ROOT / "tests/storage/formats"
WRITERS = {
    module.__file__
    for module in (backup, whole_files, folder, graph_sync, graph_folder, migrate, store, decision_journal)
}
BOOKKEEPING = {"meta", "change", "checksum", "triples"}
STORE, BACKUP, OUT = Path("work/store"), Path("work/backup.zip"), Path("work/out")


def forked(work: Callable[[], object]) -> Any:
    """RocksDB's threads do not survive a fork, so only children open a graph. Gives None if the child is killed."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            answer = pickle.dumps([work()])
            signal.setitimer(signal.ITIMER_REAL, 0)
            os.write(writing, answer)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        said = pipe.read()
    if (code := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) not in (0, -signal.SIGKILL, -signal.SIGALRM):
        raise RuntimeError(f"a process ended with {code}")
    return pickle.loads(said) if code == 0 else None


def traced(work: Callable[[], object], last: int = -1, delay: float = 0) -> list[tuple[str, int]]:
    """Gives the lines that it ran in the code that writes, unless it is killed at the one numbered `last`."""
    lines: list[tuple[str, int]] = []

    def trace(frame: FrameType, event: str, _: object) -> Any:
        if event == "line":
            if len(lines) == last and delay:
                signal.setitimer(signal.ITIMER_REAL, delay)  # with no handler, this signal kills as abruptly
            elif len(lines) == last:
                os.kill(os.getpid(), signal.SIGKILL)
            lines.append((frame.f_code.co_filename, frame.f_lineno))
        return trace if frame.f_code.co_filename in WRITERS else None

    sys.settrace(trace)
    work()
    sys.settrace(None)
    return lines


def contents(path: Path = STORE) -> str:
    """A digest of the tables and the graph. A store with no record counts as none."""
    if not folder.is_store(path):
        return ""
    with Store(path) as opened:
        verify_whole(opened)
        if not opened.db.execute("SELECT 1 FROM record").fetchall():
            return ""
        names = {table for kind in schema.KINDS for table in schema.tables(kind)} - BOOKKEEPING
        rows = [repr((name, row)) for name in names for row in opened.db.execute(f"SELECT * FROM {name}")]
        for name in set(opened.graph.named_graphs()) - {GRAPH.ontology}:
            quads = opened.graph.quads_for_pattern(None, None, None, name)
            # The same work, done again, ends at another time.
            rows += (str(quad) for quad in quads if quad.predicate != PROV.endedAtTime)
    return hashlib.sha256("\n".join(sorted(rows)).encode()).hexdigest()


def using(work: Callable[[Catalogue], object]) -> Callable[[], None]:
    def run() -> None:
        with Catalogue(STORE, create=True) as catalogue:
            work(catalogue)

    return run


def read_graph() -> None:
    with Store(STORE) as opened:
        len(opened.graph)


def load_in_bulk() -> None:
    graph_sync.SMALL, graph_sync.BATCH, graph_folder._LAYERS = 0, 30_000, 2
    read_graph()


def copy_the_graph() -> None:
    with graph_folder.Graphs(STORE).current().lock:
        decide_table()
        read_graph()


def decide_during_a_job() -> None:
    with Store(STORE, write=True) as job, Store(STORE, write=True) as page, job.revise(long=True):
        page.at_once = True
        if not page.db.execute("SELECT 1 FROM act").fetchall():
            with page.revise() as revision:
                subject = f"{LOCAL}bibliographic/new-4", 1, "Valmorin, Jeanne"
                decide.decide(revision, [Decision(*subject, "link", f"{LOCAL}authority/P1/id")], "AB")


def restore() -> None:
    if not folder.is_store(STORE):
        backup.restore(BACKUP, STORE)


def backed_up() -> str:
    shutil.rmtree("work/restored", ignore_errors=True)
    if BACKUP.exists():
        backup.restore(BACKUP, Path("work/restored"))
    return contents() + contents(Path("work/restored"))


def move_to_a_backup() -> None:
    back_up()
    shutil.rmtree(STORE)


load_authorities = using(lambda catalogue: catalogue.load(EXAMPLES / "authorities.xml"))
load = using(lambda catalogue: catalogue.load(EXAMPLES / "catalogue.xml"))
link = using(lambda catalogue: catalogue.link(EXAMPLES / "incoming.xml", out=OUT, rules="sudocad-2012"))
decide_table = using(lambda catalogue: catalogue.decide(EXAMPLES / "labels.csv", who="AB"))
back_up = using(lambda catalogue: catalogue.backup(BACKUP))


class Scene(NamedTuple):
    setting: list[Callable[[], object]]
    work: Callable[[], object]
    look: Callable[[], str] = contents


LINKED = [load_authorities, load, link]
SCENES = {
    "create": Scene([], load_authorities),
    "load": Scene([load_authorities, read_graph], load),
    "link": Scene([load_authorities, load, read_graph], link),
    "decide": Scene([*LINKED, read_graph], decide_table),
    "decide-during-a-job": Scene([*LINKED, read_graph], decide_during_a_job),
    "catch-up": Scene([*LINKED, read_graph, decide_table], read_graph),
    "catch-up-in-bulk": Scene([load_authorities, read_graph, load, link], load_in_bulk),
    "catch-up-beside-a-reader": Scene([*LINKED, read_graph], copy_the_graph),
    "rebuild": Scene([*LINKED, decide_table, read_graph], using(Catalogue.rebuild)),
    "backup": Scene([*LINKED, decide_table, read_graph], back_up, backed_up),
    "restore": Scene([*LINKED, decide_table, move_to_a_backup], restore),
    "migrate-1": Scene([lambda: zipfile.ZipFile(FORMATS / "1.zip").extractall("work")], read_graph),
    "migrate-2": Scene([lambda: zipfile.ZipFile(FORMATS / "2.zip").extractall("work")], read_graph),
}


def kill_often(name: str, kills: int, seed: int) -> Counter[str]:
    """Counts the kills after which the work was `kept`, those after which it was `undone`, and those `wrong`."""
    scene, chance, counts = SCENES[name], random.Random(f"{seed} {name}"), Counter[str]()

    def reset() -> None:
        shutil.rmtree("work", ignore_errors=True)
        shutil.copytree("setting", "work")

    def recover() -> tuple[str, str]:
        found = scene.look()
        scene.work()
        return found, scene.look()

    for path in "work", "setting":
        shutil.rmtree(path, ignore_errors=True)
    Path("work").mkdir()
    forked(lambda: [step() for step in scene.setting])
    shutil.copytree("work", "setting")
    ((before, after),) = forked(recover)
    reset()
    (lines,) = forked(lambda: traced(scene.work))
    moments: dict[tuple[str, int], list[int]] = {}  # by line, so that a loop does not take all the kills
    for number, line in enumerate(lines):
        moments.setdefault(line, []).append(number)
    while counts.total() < kills:
        reset()
        last, delay = chance.choice(chance.choice(list(moments.values()))), chance.choice([0, chance.uniform(0, 0.01)])
        if forked(lambda: traced(scene.work, last, delay)):  # noqa: B023
            continue  # it ended first
        try:
            ((found, again),) = forked(recover)
        except RuntimeError:
            found = again = "failed"
        is_right = found in (before, after) and again == after
        counts["wrong" if not is_right else "kept" if found == after else "undone"] += 1
        if not is_right:
            print(f"{name}: wrong after a kill {delay:.4f} s past {lines[last]}", file=sys.stderr)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=list(SCENES), help=", ".join(SCENES))
    parser.add_argument("--kills", type=int, default=1000, help="in all")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    logging.getLogger("sudocad_rdf").setLevel(logging.ERROR)
    decide.utc_now = lambda: "2020-01-01T00:00:00Z"  # so that the same work gives the same store
    graph_folder._ontology = lambda: (b"<urn:a> <urn:b> <urn:c> .", "small")  # the real one is most of a small graph
    began, total = time.monotonic(), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for step in *LINKED, decide_table:  # no graph is opened, and the children inherit all that is read only once
            step()
        gc.freeze()
        for number, name in enumerate(args.scenes):
            total += (counts := kill_often(name, len(range(number, args.kills, len(args.scenes))), args.seed))
            print(f"{name:26}", *(f"{counts[key]:4} {key}" for key in ("kept", "undone", "wrong")), flush=True)
        os.chdir(ROOT)
    seconds, cpu = time.monotonic() - began, sum(os.times()[:4])
    print(f"{total.total():,} kills, {total['wrong']} wrong, in {seconds:.0f} s ({cpu:.0f} s of CPU)")
    sys.exit(bool(total["wrong"]))


if __name__ == "__main__":
    main()
