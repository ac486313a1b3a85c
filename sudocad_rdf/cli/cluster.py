from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def cluster(
    store: o.StoreFolder,
    out: o.OutFolder,
    max_error: o.MaxError = None,
    apply: Annotated[
        bool, typer.Option("--apply", help="Link every mention to its person, as one decision that can be undone.")
    ] = False,
    who: Annotated[
        str | None, typer.Option("--who", metavar="NAME", help="Who applies the links. Default: your login.")
    ] = None,
    model: o.Model = None,
    language: o.Language = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Sort names into persons, and draft their authorities."""
    from sudocad_rdf.api.cluster import cluster as cluster_store
    from sudocad_rdf.cli.console import Bars, counted
    from sudocad_rdf.executor import Executor, collect_less_often, cores
    from sudocad_rdf.storage import Store
    from sudocad_rdf.wording import locale_language

    collect_less_often()
    with Store(store, write=True) as opened, Executor(jobs or cores(), scheduler) as executor, Bars() as bars:
        done = cluster_store(
            opened, out, executor, max_error=max_error, model=model, apply=apply, who=who,
            language=language or locale_language(), progress=bars,
        )  # fmt: skip
    persons = counted(done.authorities + done.drafts, "person")
    typer.echo(
        f"Sorted {counted(done.mentions, 'mention')} into {persons}:"
        f" {done.authorities:,} with an authority, {done.drafts:,} drafted."
    )
    typer.echo(f"Expect about {counted(done.wrong, 'mention')} to be with the wrong person.")
    if done.merged or done.split:
        typer.echo(f"Of the earlier drafts, {done.merged:,} merged and {done.split:,} split. See draft-changes.csv.")
    if done.questions:
        typer.echo(f"`sudocad serve` has {counted(done.questions, 'question')} for a reviewer, under Names.")
    if done.act:
        typer.echo(f"Linked {counted(done.linked, 'mention')}. `sudocad decide --undo {done.act}` takes that back.")
    else:
        typer.echo("Every link is in place already." if apply else "No link has changed; --apply makes them.")
    typer.echo(f"Reports are in {out}; open persons.html first.")
