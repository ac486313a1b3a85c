"""Long jobs that the page starts and watches: one at a time, in the background."""

import logging
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.api.review import uploads
from sudocad_rdf.audit.run import audit_catalogue
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.errors import SudocadError
from sudocad_rdf.executor import Executor, cores
from sudocad_rdf.formats.read.limits import MEGABYTE
from sudocad_rdf.formats.read.scanning import read_through
from sudocad_rdf.isolation import rehearse
from sudocad_rdf.matching.budget import Outlook
from sudocad_rdf.storage import Store
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.web.service import Service

_log = logging.getLogger("sudocad_rdf")
_WARNINGS_KEPT = 100
_READING_MEGABYTES = 450


@dataclass
class JobStatus:
    """How far a job has come, for the page to show. `kind` is link, load or audit."""

    kind: str
    name: str = ""
    stage: str = ""
    done: int = 0
    total: int | None = None
    running: bool = True
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    warned: int = 0
    figures: dict[str, int] = field(default_factory=dict)
    outlook: Outlook | None = None
    file: str = ""  # the name by which the queue knows the linked file


Work = Callable[[Store, Job, JobStatus], None]


class BackgroundJobs:
    def __init__(self, service: Service) -> None:
        self._service = service
        self.latest: JobStatus | None = None

    @property
    def busy(self) -> bool:
        return bool(self.latest and self.latest.running)

    def start(
        self, status: JobStatus, work: Work, private_folder: str = "", clean_up: Callable[[], None] = lambda: None
    ) -> None:
        """Run a job in a thread. The path of `private_folder` is removed from the messages that the page shows."""
        self.latest = status
        threading.Thread(target=self._run, args=(status, work, private_folder, clean_up), daemon=True).start()

    def _run(self, status: JobStatus, work: Work, private_folder: str, clean_up: Callable[[], None]) -> None:
        def warn(message: str) -> None:
            status.warned += 1
            if status.warned <= _WARNINGS_KEPT:
                status.warnings.append(message.replace(private_folder, ""))

        def progress(stage: str, done: int, total: int | None) -> None:
            status.stage, status.done, status.total = stage, done, total
            self._service.stop_if_closing()

        try:
            with self._service.job() as store:
                try:
                    work(store, Job(self._service.mappings, warn, progress, cores()), status)
                finally:
                    clean_up()
        except SudocadError as error:
            status.error = str(error).replace(private_folder, "")
        except BaseException:  # A panic in Oxigraph is not an Exception, and the page would wait for ever.
            _log.exception("a job failed")
            status.error = "the service failed; its log has the cause"
        status.running = False

    def link(self, path: Path, living: bool = False) -> Work:
        def work(store: Store, job: Job, status: JobStatus) -> None:
            _rehearse_reading(path, job)
            job = replace(job, mappings=replace(job.mappings, options=replace(job.mappings.options, living=living)))
            summary, files = uploads.link(store, job, self._service.linker, path)
            status.outlook = summary.outlook
            status.file = files[0] if len(files) == 1 else ""
            status.figures = {name: getattr(summary, name) for name in ("records", "mentions", "linked", "skipped")}
            status.figures["mentions"] += sum(summary.headings.values())
            status.figures["linked"] += sum(summary.headings_linked.values())

        return work

    def load(self, path: Path) -> Work:
        def work(store: Store, job: Job, status: JobStatus) -> None:
            _rehearse_reading(path, job)
            summary = job.load(store, [path])
            status.figures = {name: getattr(summary, name) for name in ("bibliographic", "authorities", "skipped")}

        return work

    def audit(self, store: Store, job: Job, status: JobStatus) -> None:
        settings = replace(Settings.named(), linker=self._service.linker)
        with Executor(job.jobs) as executor:
            summary = audit_catalogue(store, settings, executor, progress=job.progress)
        status.figures = {"mentions": (summary.statuses + summary.headings).total(), "repairs": summary.repairs.total()}


def _rehearse_reading(path: Path, job: Job) -> None:
    """Reads a dropped file in another process first, so that a file that crashes a reader cannot end the service."""
    seconds = 20 + 20 * path.stat().st_size / MEGABYTE
    rehearse(partial(read_through, path, job.mappings.options), str(path), _READING_MEGABYTES, seconds)


def safe_name(name: str) -> str:
    """The name of an upload, reduced to a plain file name that cannot leave its folder on any system."""
    last = re.split(r"[/\\]", clean(name))[-1]
    return re.sub(r'[<>:"|?*]', "_", last).encode()[-200:].decode(errors="ignore").strip(". ") or "records"
