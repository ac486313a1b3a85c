from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def works(
    store: o.StoreFolder,
    base: Annotated[
        str | None, typer.Option("--base", metavar="IRI", help="The base IRI of the works. The store remembers it.")
    ] = None,
    jobs: o.Jobs = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write works.csv there.")] = None,
    decide: Annotated[
        Path | None,
        typer.Option(
            "--decide", metavar="FILE", help="First record a table of merges and splits: record, verdict, other."
        ),
    ] = None,
    who: Annotated[str | None, typer.Option("--who", metavar="NAME", help="Who decides. Default: your login.")] = None,
) -> None:
    """Group the store's records into works and expressions.

    Names are taken as the links, the decisions and the audit leave them. The result is the graph `works`.
    """
    from sudocad_rdf.api.work_table import decide_works, write_works
    from sudocad_rdf.cli.console import counted, job
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.frbr.works import group_works
    from sudocad_rdf.storage import Store

    with job(ReadOptions(), base, None, jobs=jobs) as work, Store(store, write=True, progress=work.progress) as opened:
        act = decide_works(opened, decide, who) if decide else None
        found = group_works(opened, work).counts()
        table = write_works(opened, out) if out else None
    typer.echo(
        f"Grouped {counted(found.records, 'record')} into {counted(found.works, 'work')},"
        f" {counted(found.expressions, 'expression')} and {counted(found.manifestations, 'manifestation')},"
        f" by {counted(found.persons, 'person')}"
        f" and {counted(found.corporate_bodies, 'corporate body', 'corporate bodies')}."
        + (f" Left out {found.skipped:,} with no title." if found.skipped else "")
    )
    if act:
        typer.echo(f"The table is decision {act}: `sudocad decide --undo {act} --store {store}` undoes it.")
    elif decide:
        typer.echo("The table has no new verdict.")
    if table:
        typer.echo(f"Wrote {table}.")
