from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def rebuild(
    store: o.StoreFolder,
    jobs: o.Jobs = None,
    old_roles: Annotated[
        bool | None,
        typer.Option(
            "--old-roles/--no-old-roles",
            help="From now on, also state every role on the creation, as 0.1 did.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Make the graph and the indexes anew.

    Records that a shipped mapper mapped are mapped again. The others keep their triples.
    """
    from sudocad_rdf.cli.console import Bars, counted
    from sudocad_rdf.executor import collect_less_often, cores
    from sudocad_rdf.storage import Store, rebuild

    collect_less_often()
    with Bars() as bars, Store(store, write=True, progress=bars) as opened:
        summary = rebuild.rebuild(opened, jobs or cores(), bars, old_roles)
    kept = f", and kept the triples of {summary.kept:,}" if summary.kept else ""
    typer.echo(f"Rebuilt the graph and the indexes. Mapped {counted(summary.mapped, 'record')} again{kept}.")
