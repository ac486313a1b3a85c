"""Files that were dropped on the page. Each is kept in the store's folder, so that it can be given back whole."""

import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path, PurePath

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue import submitted_files
from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.reporting import LinkSummary
from sudocad_rdf.storage import Store
from sudocad_rdf.storage.folder import DROPPED

# A dropped file is known by the time of its arrival and its name, since every day's export may have one name.
_KNOWN_AS = re.compile(r"((\d{4}-\d\d-\d\d) (\d\d)(\d\d)\d\d\.\d{6})[/\\](.+)")


def label(file: str) -> str:
    found = _KNOWN_AS.fullmatch(file)
    return f"{found[5]} ({found[2]} {found[3]}:{found[4]})" if found else PurePath(file).name


def link(store: Store, job: Job, linker: Linker, path: Path) -> tuple[LinkSummary, list[str]]:
    """The summary of linking a file, and its names in the queue, of which an archive has several.

    The file is moved into the store's folder.
    """
    summary, db = job.link(store, [path], linker, None), store.db
    arrival = datetime.now().strftime("%Y-%m-%d %H%M%S.%f")
    (store.folder / DROPPED / arrival).mkdir(parents=True)
    shutil.move(path, store.folder / DROPPED / arrival)
    with store.revise():
        names = submitted_files.rename_batch(db, f"{path.parent}{os.sep}", f"{arrival}/")
        _forget_copies(db, names)
    needed = {found[1] for file in submitted_files.names(db) if (found := _KNOWN_AS.fullmatch(file))}
    for folder in (store.folder / DROPPED).iterdir():
        if folder.name not in needed:
            shutil.rmtree(folder, ignore_errors=True)
    return summary, names


def _forget_copies(db: sqlite3.Connection, names: list[str]) -> None:
    """Forget each earlier file that has just been dropped again with the same name and the same records."""
    new = {file.partition("/")[2]: file for file in names}
    for file in submitted_files.names(db):
        newer = new.get(found[5], file) if (found := _KNOWN_AS.fullmatch(file)) else file
        if newer != file and submitted_files.submitted(db, newer) == submitted_files.submitted(db, file):
            submitted_files.forget(db, file)


def read_again(store: Store, file: str) -> Iterator[RawRecord] | None:
    """The records of a dropped file, or None for a file that was linked on the command line."""
    found = _KNOWN_AS.fullmatch(file)
    if not found or not (folder := store.folder / DROPPED / found[1]).is_dir():
        return None
    records = scan(list(folder.iterdir()), ReadOptions(), lambda _: None)
    return (raw for raw in records if raw.file == f"{folder}{os.sep}{found[5]}")
