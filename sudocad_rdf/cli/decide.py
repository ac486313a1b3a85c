from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import UsageError


def decide(
    store: o.StoreFolder,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="A table with the columns record, position and authority."),
    ] = None,
    who: Annotated[
        str | None, typer.Option("--who", metavar="NAME", help="Default: the column `who`, or else your login.")
    ] = None,
    undo: Annotated[int | None, typer.Option("--undo", metavar="N", help="Undo decision N instead.")] = None,
) -> None:
    """Record the decisions of a table, all or none.

    A blank authority says that the person has none. The column catalogue tells apart records with one identifier.
    """
    from sudocad_rdf.api.decision_table import decide_table, undo_decisions
    from sudocad_rdf.cli.console import counted
    from sudocad_rdf.storage import Store

    if (file is None) == (undo is None):
        raise UsageError("give either a FILE of decisions, or --undo N")
    with Store(store, write=True) as opened:
        if file is None:
            undo_decisions(opened, undo or 0, who)
            typer.echo(f"Undid decision {undo}.")
            return
        summary = decide_table(opened, file, who)
    left = [f"{summary.unchanged:,} already in force"] if summary.unchanged else []
    left += [f"{summary.blank:,} left blank"] if summary.blank else []
    typer.echo(f"Recorded {counted(summary.recorded, 'row')}" + (f" ({', '.join(left)})." if left else "."))
    if summary.act:
        typer.echo(f"They are decision {summary.act}: `sudocad decide --undo {summary.act} --store {store}` undoes it.")
