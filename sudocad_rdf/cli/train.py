from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def train(
    store: o.StoreFolder,
    labels: Annotated[
        Path | None, typer.Option("--labels", metavar="FILE", help="Right answers: record, position, authority.")
    ] = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Also write the model, as Turtle.")] = None,
    jobs: o.Jobs = None,
    rules: Annotated[
        str | None, typer.Option("--rules", metavar="FILE", help="Also learn the points of your own criteria.")
    ] = None,
    withdraw: Annotated[
        Path | None, typer.Option("--withdraw", metavar="FILE", help="Forget the labels of these: record, position.")
    ] = None,
    withdraw_all: Annotated[bool, typer.Option("--withdraw-all", help="Forget all the kept labels.")] = False,
) -> None:
    """Fit the model to the store's own links, and say what it learned.

    `load` does this by itself when enough has changed.
    """
    from sudocad_rdf.cli.console import job
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.reports.training import training_report
    from sudocad_rdf.storage import Store

    with job(ReadOptions(), jobs=jobs) as work, Store(store, write=True, progress=work.progress) as opened:
        training = work.train(opened, labels, out, rules, withdraw_all or withdraw or False)
    if withdraw or withdraw_all:
        typer.echo(f"Labels withdrawn: {training.withdrawn:,}.\n")
    typer.echo(training_report(training) + (f"\n\nThe model is in {out}." if out else ""))
