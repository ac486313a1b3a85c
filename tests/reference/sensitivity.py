"""Doubles or halves each threshold in turn, and names those on which the reference run does not depend.

Give it some names to try only those. It takes some minutes, so it is no part of the tests, which check the points.
"""

import shutil
import sys
import tempfile
from collections import defaultdict
from itertools import zip_longest
from pathlib import Path
from unittest.mock import patch

from sudocad_rdf import Catalogue
from sudocad_rdf.executor import Executor, collect_less_often
from sudocad_rdf.matching.fitting.training import train
from sudocad_rdf.matching.model import Model, shipped_model
from tests.reference.limits import LIMITS
from tests.reference.run import STAGES, incoming, learned, load

_CHEAPEST_FIRST = "shipped.txt", "fitted.txt", "audit.txt", "learned.txt"


def _differs(name, catalogue, folder):
    lines, before = STAGES[name](catalogue, incoming(folder)), (folder / "before" / name).read_text("utf-8")
    return any(found != line for found, line in zip_longest(lines, before.splitlines()))


def _fit(catalogue):
    with catalogue._store.revise(long=True) as revision:
        train(catalogue._store, revision, Executor(), estimate=False)


def _survey(folder):
    """Runs each stage unchanged, and keeps the store as it found it. Gives the stages that read each threshold."""
    readers = defaultdict(set)
    (folder / "before").mkdir()
    for name, stage in STAGES.items():

        def read(model, threshold, name=name):
            readers[threshold].add(name)
            return model.thresholds[threshold]

        shutil.copytree(folder / "store", folder / name)
        with Catalogue(folder / "store") as catalogue, patch.object(Model, "__getitem__", read):
            if stage is learned:
                _fit(catalogue)
            (folder / "before" / name).write_text("\n".join(stage(catalogue, incoming(folder))), "utf-8")
    return readers


def _changes(folder, name, threshold, factor):
    old = shipped_model()[threshold]
    new = old * factor / (old * factor + 1 - old) if 0 < old < 1 else (old or 0.1) * factor  # a share stays one

    def read(model, key):
        """A fitted model has the shipped thresholds, but for those that fitting sets."""
        return new if (key, model.thresholds[key]) == (threshold, old) else model.thresholds[key]

    with (
        tempfile.TemporaryDirectory() as copy,
        Catalogue(shutil.copytree(folder / name, Path(copy) / "store")) as catalogue,
        patch.object(Model, "__getitem__", read),
    ):
        if STAGES[name] is learned:
            _fit(catalogue)
            return _differs(name, catalogue, folder) or _differs("fitted.txt", catalogue, folder)
        return _differs(name, catalogue, folder)


def _shown(folder, threshold, readers):
    """Only the two cheapest stages that read it are tried, or else the one that is made for it."""
    names = ["limits.txt"] if threshold in LIMITS else [name for name in _CHEAPEST_FIRST if name in readers][:2]
    tries = ((name, factor) for name in names for factor in (2, 0.5))
    return next((f"{name}, times {factor}" for name, factor in tries if _changes(folder, name, threshold, factor)), "")


def main(thresholds):
    collect_less_often()
    with tempfile.TemporaryDirectory() as temporary:
        load(folder := Path(temporary))
        readers, idle = _survey(folder), []
        for threshold in thresholds:
            shown = _shown(folder, threshold, readers[threshold])
            idle += [] if shown else [threshold]
            print(f"{threshold}: {shown or 'NOTHING depends on it'}", flush=True)
        # A changed number that a cache had kept would make every later one seem to matter.
        if any(_changes(folder, name, "lifeSpan", 1) for name in _CHEAPEST_FIRST):
            sys.exit("a change outlived its turn, so these results are void")
    print(f"The reference run depends on {len(thresholds) - len(idle)} of {len(thresholds)} thresholds.")
    return bool(idle)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(shipped_model().thresholds)))
