"""What every job that reads records is given."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import InputError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.formats.read import scan
from sudocad_rdf.loading.ingest import strictly


@dataclass(frozen=True)
class Intake:
    """How records are read and mapped, by how many processes, and who hears of it."""

    mappings: Mappings
    on_warning: Warn
    progress: Progress = no_progress
    jobs: int = 1

    @property
    def warn(self) -> Warn:
        return strictly(self.mappings.options, self.on_warning)

    def records(
        self, files: Sequence[Path], deletions: bool = False, may_be_empty: bool = False, *, metered: bool = False
    ) -> Iterable[RawRecord]:
        """With `metered`, the progress of the reading is reported too, which lets a bar give the time left."""
        for path in files:  # before any work is spent on the first of them
            if not path.exists():
                raise InputError(f"{path}: no such file")
        return scan(
            files,
            self.mappings.options,
            self.warn,
            deletions,
            self.on_warning if may_be_empty else None,
            self.progress if metered else no_progress,
        )
