"""Progress and warnings, on standard error."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    Task,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)
from rich.text import Text

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.executor import collect_less_often, cores, forked_workers
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.storage import Store

_SHOWN_OF_A_KIND = 5
_SMALL_INPUT = 200_000  # bytes


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


class Warnings:
    """Prints warnings.

    A terminal gets only a few of each kind, so that a fault which thousands of records share does not hide the others.
    A file gets them all.
    """

    def __init__(self) -> None:
        self._kinds: Counter[str] = Counter()
        self._is_terminal = sys.stderr.isatty()  # Progress bars replace the stream later.

    def __call__(self, message: str) -> None:
        kind = re.sub(r"\S*\d\S*", "", message.partition(": ")[2])
        self._kinds[kind] += self._is_terminal and not message.endswith("skipped")
        if self._kinds[kind] <= _SHOWN_OF_A_KIND:
            warn(message)

    def close(self) -> None:
        if hidden := sum(max(count - _SHOWN_OF_A_KIND, 0) for count in self._kinds.values()):
            warn(f"{hidden:,} more like those above are not shown; add 2>warnings.txt to keep them all")


class _TimeLeft(TimeRemainingColumn):
    def render(self, task: Task) -> Text:
        return super().render(task).append(" left") if task.time_remaining else Text()


class Bars:
    """One bar for each stage. Nothing is drawn unless standard error is a terminal."""

    def __init__(self) -> None:
        console = Console(stderr=True)
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), _TimeLeft()
        self._bars = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        self._stages: dict[str, TaskID] = {}

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if stage not in self._stages:
            self._stages[stage] = self._bars.add_task(stage, total=total)
        self._bars.update(self._stages[stage], completed=done, total=total)

    def __enter__(self) -> "Bars":
        if not self._bars.disable:
            self._bars.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bars.disable:
            self._bars.stop()


@contextmanager
def job(
    options: ReadOptions,
    base: str | None = None,
    mappers: list[Path] | None = None,
    journals: Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    inputs: Sequence[Path] | None = None,
) -> Iterator[Job]:
    """A job that reports to the terminal. Its workers start at once if its `inputs` are large enough to need them."""
    mappings = mappings_for(options, base, mappers or (), journals)
    collect_less_often()
    jobs = jobs or cores()
    is_large = sum(path.stat().st_size for path in inputs or () if path.is_file()) > _SMALL_INPUT
    with forked_workers(jobs if is_large and not scheduler else 1), closing(Warnings()) as warnings, Bars() as bars:
        yield Job(mappings, warnings, bars, jobs, scheduler)


@contextmanager
def with_graph(
    folder: Path,
    before_graph: Callable[[Store, Bars], None] = lambda *_: None,
    *,
    open_graph: Callable[[Store], object] = Store.open_graph,
) -> Iterator[Store]:
    """A store whose graph is up to date. The bars are gone before anything is printed."""
    with ExitStack() as stack:
        with Bars() as bars:
            store = stack.enter_context(Store(folder, progress=bars))
            before_graph(store, bars)
            store.graphs.jobs = cores()
            open_graph(store)
        yield store


def heading_summary(differing: int, rewritten: int, is_asked: bool) -> str:
    """One line on the linked headings that differ from their authority's."""
    found = counted(differing, "linked heading differs from its", "linked headings differ from their")
    return f"{found} authority's; " + (
        f"{rewritten:,} rewritten." if is_asked else "--update-headings can rewrite them."
    )
