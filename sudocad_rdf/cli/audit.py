from pathlib import Path
from typing import Annotated, Literal

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.cli import remote_options
from sudocad_rdf.errors import UsageError


def audit(
    store: o.StoreFolder,
    out: o.OutFolder,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help='Audit one name, such as "Berger, Pierre".')
    ] = None,
    semantics: Annotated[
        Literal["global", "local"],
        typer.Option("--semantics", help="Judge a name's grouping as a whole, or part by part."),
    ] = "local",
    labels: Annotated[
        Path | None,
        typer.Option("--labels", metavar="FILE", help="The right links (CSV), to measure each criterion's accuracy."),
    ] = None,
    preferences: Annotated[
        Path | None, typer.Option("--preferences", metavar="FILE", help="Your own preferences and ties (Turtle).")
    ] = None,
    update_headings: o.UpdateHeadings = False,
    language: o.Language = None,
    rules: o.Rules = None,
    remote: remote_options.Remote = False,
    refresh: remote_options.Refresh = False,
    complete: remote_options.Complete = False,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Check the catalogue's own links, and propose repairs."""
    from sudocad_rdf.api.audit import audit as audit_store
    from sudocad_rdf.audit.labels import read_labels
    from sudocad_rdf.audit.results import KINDS, STATUSES
    from sudocad_rdf.audit.task import Settings
    from sudocad_rdf.cli.console import Bars, counted, heading_summary, warn
    from sudocad_rdf.executor import Executor, collect_less_often, cores
    from sudocad_rdf.loading.heading_differences import REWRITTEN
    from sudocad_rdf.storage import Store
    from sudocad_rdf.wording import locale_language

    remote_options.check_remote(remote, refresh, complete)
    if remote and not name:
        raise UsageError("--remote needs --name: the whole of the Sudoc cannot be fetched")
    settings = Settings.named(rules, semantics, preferences)
    right = read_labels(labels) if labels else None
    if remote and name:
        _fetch(store, name, refresh, complete, jobs)
    collect_less_often()
    with Store(store, write=True) as opened, Executor(jobs or cores(), scheduler) as executor, Bars() as bars:
        summary = audit_store(
            opened,
            settings,
            executor,
            out,
            warn,
            name=name,
            labels=right,
            update_headings=update_headings,
            language=language or locale_language(),
            progress=bars,
        )
    statuses = ", ".join(f"{summary.statuses[status]:,} {status}" for status in STATUSES)
    kinds = ", ".join(f"{summary.repairs[kind]:,} {kind}" for kind in KINDS if summary.repairs[kind])
    if summary.resumed:
        typer.echo(f"Resumed an interrupted audit after {counted(summary.resumed, 'mention')}.")
    typer.echo(f"Audited {counted(summary.statuses.total(), 'mention')}: {statuses}.")
    if summary.headings:
        others = ", ".join(f"{summary.headings[status]:,} {status}" for status in STATUSES)
        typer.echo(f"Audited {counted(summary.headings.total(), 'heading')}, in audit-headings.csv: {others}.")
    if summary.names:
        names = counted(summary.names, "linked name")
        typer.echo(f"For {summary.best:,} of {names}, no grouping of the records is better than the catalogue's.")
    typer.echo(f"Proposed {counted(summary.repairs.total(), 'repair')}{': ' if kinds else ''}{kinds}.")
    if differing := summary.heading_changes.total():
        said = heading_summary(differing, summary.heading_changes[REWRITTEN], update_headings)
        typer.echo(f"{said} See heading-changes.csv.")
    typer.echo(f"Reports are in {out}; open audit.html first.")


def _fetch(store: Path, name: str, refresh: bool, complete: bool, jobs: int | None) -> None:
    from sudocad_rdf.cli.console import job
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.remote.fill import Wishes, fetch_name

    with job(ReadOptions(), jobs=jobs) as work:
        fetched = fetch_name(work, store, name, Wishes(refresh, complete))
    typer.echo(remote_options.fetch_summary(fetched))
