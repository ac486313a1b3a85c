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
) -> None:
    """Fit the model to the store's own links, and say what it learned.

    `load` does this by itself when enough has changed.
    """
    from sudocad_rdf.cli.console import job
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.reports.training import training_report
    from sudocad_rdf.storage import Store

    with job(ReadOptions(), jobs=jobs) as work, Store(store, write=True, progress=work.progress) as opened:
        training = work.train(opened, labels, out)
    typer.echo(training_report(training) + (f"\n\nThe model is in {out}." if out else ""))
