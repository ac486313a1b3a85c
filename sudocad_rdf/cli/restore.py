from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `sudocad backup` wrote.", show_default=False)],
    store: o.StoreFolder,
) -> None:
    """Bring a backup back, into a new folder."""
    from sudocad_rdf.cli.console import Bars, counted
    from sudocad_rdf.storage import backup

    with Bars() as bars:
        records = backup.restore(file, store, bars)
    typer.echo(f"Restored {counted(records, 'record')}, with all results and decisions, to {store}.")
