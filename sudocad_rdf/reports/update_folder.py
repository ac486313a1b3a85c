"""The folder that `update` writes to. A night's files take their place in it only when all of them are whole."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.reports.corrections import RECORD_FILES

PREVIEW_NOTE = "NOT-APPLIED.txt"
_PREVIEW_TEXT = (
    "These files show what `sudocad update` would change. Nothing has changed, and there is nothing to import.\n"
)
_FILES = ("changes.csv", "changes.xlsx", "links.csv", "headings.csv", "report.html", *RECORD_FILES)


@contextmanager
def staging(out: Path) -> Iterator[Path]:
    """Gives an empty folder in which to write the night's files. It is removed with whatever is not published."""
    folder = out / ".night.part"
    try:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        yield folder
    except OSError as error:
        cause = "a file stands in its place" if isinstance(error, NotADirectoryError) else error.strerror
        raise SudocadError(f"{out}: cannot be written: {cause}") from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def publish(staged: Path, out: Path) -> None:
    """Move the staged files into `out`.

    The previous night's changes go to `earlier/`, since they may not have been imported yet and no later run would
    report them.
    """
    present = _present(out)
    if _holds_changes(out):
        folder = out / "earlier" / f"{datetime.fromtimestamp(present[0].stat().st_mtime):%Y-%m-%d-%H%M%S.%f}"
        folder.mkdir(parents=True, exist_ok=True)
        for path in present:
            path.replace(folder / path.name)
    (out / PREVIEW_NOTE).unlink(missing_ok=True)
    if (out / "preview" / PREVIEW_NOTE).exists():
        for path in [*_present(out / "preview"), out / "preview" / PREVIEW_NOTE]:
            path.unlink()
        if not any((out / "preview").iterdir()):
            (out / "preview").rmdir()
    for path in staged.iterdir():
        path.replace(out / path.name)


def publish_preview(staged: Path, out: Path) -> Path:
    """Returns the folder that now has the tables and the report. The files of a real night are left where they are."""
    folder = out / "preview" if _present(out) and not (out / PREVIEW_NOTE).exists() else out
    folder.mkdir(exist_ok=True)
    (folder / PREVIEW_NOTE).write_text(_PREVIEW_TEXT, encoding="utf-8")
    for path in staged.iterdir():
        if path.name not in RECORD_FILES:
            path.replace(folder / path.name)
    return folder


def _present(folder: Path) -> list[Path]:
    return [path for name in _FILES if (path := folder / name).is_file()]


def _holds_changes(folder: Path) -> bool:
    names = {path.name for path in _present(folder)}
    if not names.isdisjoint(RECORD_FILES):
        return True
    if not names or (folder / PREVIEW_NOTE).exists():
        return False
    return "changes.csv" not in names or len((folder / "changes.csv").read_bytes().splitlines()) > 1
