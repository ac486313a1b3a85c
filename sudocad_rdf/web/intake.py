"""Long jobs that the page starts and watches: one at a time, in the background."""

import logging
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.api.review import dropped
from sudocad_rdf.audit.run import audit_catalogue
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.errors import SudocadError
from sudocad_rdf.executor import Executor, cores
from sudocad_rdf.isolation import rehearse
from sudocad_rdf.linking.budget import Outlook
from sudocad_rdf.records.read.limits import MEGABYTE
from sudocad_rdf.records.read.scanning import read_through
from sudocad_rdf.store import Store
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.web.service import Service

_log = logging.getLogger("sudocad_rdf")
_WARNINGS_KEPT = 100
_READING_MEGABYTES = 450


@dataclass
class Watch:
    """How far a job has come. `kind` is link, load or audit."""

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
    file: str = ""  # under which the queue knows a linked file


Work = Callable[[Store, Job, Watch], None]


class Intake:
    def __init__(self, service: Service) -> None:
        self._service = service
        self.latest: Watch | None = None

    @property
    def busy(self) -> bool:
        return bool(self.latest and self.latest.running)

    def start(self, watch: Watch, work: Work, hidden: str = "", tidy: Callable[[], None] = lambda: None) -> None:
        """`hidden` is a folder that messages should not name."""
        self.latest = watch
        threading.Thread(target=self._run, args=(watch, work, hidden, tidy), daemon=True).start()

    def _run(self, watch: Watch, work: Work, hidden: str, tidy: Callable[[], None]) -> None:
        def warn(message: str) -> None:
            watch.warned += 1
            if watch.warned <= _WARNINGS_KEPT:
                watch.warnings.append(message.replace(hidden, ""))

        def progress(stage: str, done: int, total: int | None) -> None:
            watch.stage, watch.done, watch.total = stage, done, total
            self._service.stop_if_closing()

        try:
            with self._service.job() as store:
                try:
                    work(store, Job(self._service.mappings, warn, progress, cores()), watch)
                finally:
                    tidy()
        except SudocadError as error:
            watch.error = str(error).replace(hidden, "")
        except BaseException:  # A panic in Oxigraph is not an Exception, and the page would wait for ever.
            _log.exception("a job failed")
            watch.error = "the service failed; its log has the cause"
        watch.running = False

    def link(self, path: Path, living: bool = False) -> Work:
        def work(store: Store, job: Job, watch: Watch) -> None:
            _rehearse_reading(path, job)
            job = replace(job, mappings=replace(job.mappings, options=replace(job.mappings.options, living=living)))
            summary, files = dropped.link(store, job, self._service.linker, path)
            watch.outlook = summary.outlook
            watch.file = files[0] if len(files) == 1 else ""
            watch.figures = {name: getattr(summary, name) for name in ("records", "mentions", "linked", "skipped")}
            watch.figures["mentions"] += sum(summary.headings.values())
            watch.figures["linked"] += sum(summary.headings_linked.values())

        return work

    def load(self, path: Path) -> Work:
        def work(store: Store, job: Job, watch: Watch) -> None:
            _rehearse_reading(path, job)
            summary = job.load(store, [path])
            watch.figures = {name: getattr(summary, name) for name in ("bibliographic", "authorities", "skipped")}

        return work

    def audit(self, store: Store, job: Job, watch: Watch) -> None:
        settings = replace(Settings.named(), linker=self._service.linker)
        with Executor(job.jobs) as executor:
            summary = audit_catalogue(store, settings, executor, progress=job.progress)
        watch.figures = {"mentions": (summary.statuses + summary.headings).total(), "repairs": summary.repairs.total()}


def _rehearse_reading(path: Path, job: Job) -> None:
    """Reads a dropped file in another process first, so that a file that crashes a reader cannot end the service."""
    seconds = 20 + 20 * path.stat().st_size / MEGABYTE
    rehearse(partial(read_through, path, job.mappings.options), str(path), _READING_MEGABYTES, seconds)


def safe_name(name: str) -> str:
    """A name that can only be that of a file in the folder given to it, on any system."""
    last = re.split(r"[/\\]", clean(name))[-1]
    return re.sub(r'[<>:"|?*]', "_", last).encode()[-200:].decode(errors="ignore").strip(". ") or "records"
