"""A backup is one ZIP file: the database, the decisions that are waiting, and the files dropped on the page."""

import shutil
import zipfile
import zlib
from contextlib import closing, suppress
from pathlib import Path

from sudocad_rdf.database import schema
from sudocad_rdf.database.schema import DATABASE
from sudocad_rdf.errors import DamageError, InputError, StoreError, UsageError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.storage import decision_journal
from sudocad_rdf.storage import folder as layout
from sudocad_rdf.storage.folder import DROPPED, JOURNAL, MARKER
from sudocad_rdf.storage.integrity import verify
from sudocad_rdf.storage.locks import Lock
from sudocad_rdf.storage.migration.migrate import migrate
from sudocad_rdf.storage.store import Store, faults

_BLOCK = 1 << 22


def back_up(store: Store, out: Path, progress: Progress = no_progress) -> int:
    """Returns the number of records in the backup. Other processes may go on writing meanwhile."""
    if store.folder.resolve() in out.resolve().parents:
        raise UsageError(f"{out}: keep a backup outside the store's folder")
    if out.exists() and (out.is_dir() or (out.stat().st_size and not _is_backup(out))):
        raise StoreError(f"{out}: it exists and is not a backup, so it is not overwritten")
    scratch = out.with_name(f".{out.name}.copy")
    with whole(out) as draft:
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            progress("Copying the store", 0, None)
            records = _copy(store.folder, scratch, progress)
            _archive(store.folder, scratch, draft, progress)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    return records


def _is_backup(path: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return {MARKER, DATABASE} <= set(archive.namelist())
    return False


def _copy(folder: Path, scratch: Path, progress: Progress) -> int:
    """Returns the number of records copied.

    The journal is copied before the database. An entry that moves from one to the other meanwhile is then in both
    copies, which does no harm. In the other order it would be in neither.
    """
    with faults(folder):
        for name in (name for name in (JOURNAL, DATABASE) if (folder / name).exists()):
            with (
                closing(schema.connect(folder, name)) as source,
                closing(schema.connect(scratch, name, create=True)) as copy,
            ):
                copy.execute("PRAGMA synchronous = OFF")
                source.backup(copy)
        # The copies are verified, so that a damaged store never replaces a sound backup.
        decision_journal.entries(scratch, folder)
        with closing(schema.connect(scratch)) as copy:
            return verify(folder, copy, progress)


def _archive(folder: Path, scratch: Path, out: Path, progress: Progress) -> None:
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
        archive.write(folder / MARKER, MARKER)
        for path in sorted((folder / DROPPED).rglob("*")):
            with suppress(FileNotFoundError):
                archive.write(path, path.relative_to(folder).as_posix())
        for path in sorted(scratch.iterdir()):
            with path.open("rb") as source, archive.open(path.name, "w", force_zip64=True) as target:
                while block := source.read(_BLOCK):
                    target.write(block)
                    progress("Writing megabytes", source.tell() // 10**6, path.stat().st_size // 10**6)


def restore(backup: Path, folder: Path, progress: Progress = no_progress) -> int:
    """Returns the number of records restored. The folder must be new or empty."""
    if not backup.is_file():
        raise InputError(f"{backup}: no such file")
    if not _is_backup(backup):
        raise InputError(f"{backup}: not a SudocAD backup, or one that was cut short")
    with faults(folder):
        _refuse_to_overwrite(folder)
        is_new = not folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        with Lock(folder / layout.WRITE_LOCK).wait() as lock:
            _refuse_to_overwrite(folder)
            draft = layout.fresh_draft(folder)
            try:
                records = _unpack(backup, draft, progress)
            except BaseException:
                shutil.rmtree(draft, ignore_errors=True)
                lock.release()
                (folder / layout.WRITE_LOCK).unlink()
                if is_new:
                    folder.rmdir()
                raise
            layout.adopt_draft(folder)
    return records


def _refuse_to_overwrite(folder: Path) -> None:
    if not layout.is_vacant(folder):
        raise StoreError(f"{folder}: it exists and is not empty, so it is not overwritten; restore to a new folder")


def _unpack(backup: Path, draft: Path, progress: Progress) -> int:
    progress("Unpacking the backup", 0, None)
    try:
        with zipfile.ZipFile(backup) as archive:
            names = archive.namelist()
            archive.extractall(draft, [n for n in names if n.split("/")[0] in (MARKER, DATABASE, JOURNAL, DROPPED)])
        layout.marked_format(draft, backup)
        with faults(draft), closing(layout.open_database(draft)[0]) as db:
            if fault := layout.first_fault(db, "integrity_check"):
                raise DamageError(draft, fault)
            decision_journal.entries(draft)
            migrate(draft, db, progress, backup)
            return verify(draft, db, progress)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, DamageError) as error:
        cause = error.args[1] if isinstance(error, DamageError) else error
        raise InputError(f"{backup}: the backup is damaged: {cause}") from error
