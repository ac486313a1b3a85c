from pathlib import Path
from typing import Annotated

import typer


def evaluate(
    links: Annotated[Path, typer.Argument(metavar="LINKS.csv", help="As `link` wrote it.")],
    gold: Annotated[
        Path,
        typer.Argument(metavar="GOLD.csv", help="Columns record, position, authority; optionally known and maybe."),
    ],
) -> None:
    """Score a links.csv against your own labelled table."""
    from sudocad_rdf.matching.evaluate import measures
    from sudocad_rdf.matching.evaluate.tables import read_cases
    from sudocad_rdf.reports.evaluation import evaluation_tables

    cases, absent = read_cases(links, gold)
    if absent:
        typer.echo(f"warning: {absent:,} labelled mentions are not in {links}, and are left out", err=True)
    typer.echo(evaluation_tables(measures.evaluate(cases)))
