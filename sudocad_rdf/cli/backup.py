from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def backup(
    store: o.StoreFolder,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The file to write.", show_default=False)],
) -> None:
    """Write all of a store to one file, even while it is in use."""
    from sudocad_rdf.cli.console import Bars, counted
    from sudocad_rdf.storage import Store
    from sudocad_rdf.storage.backup import back_up

    with Bars() as bars, Store(store, progress=bars) as opened:
        records = back_up(opened, out, bars)
    typer.echo(f"Backed up {counted(records, 'record')}, with all results and decisions, to {out}.")
