from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def explain(
    record: Annotated[str, typer.Argument(metavar="RECORD", help="As in the first column of links.csv.")],
    store: o.StoreFolder,
    catalogue: Annotated[
        str | None,
        typer.Option("--catalogue", metavar="NAME", help="As in the last column, if several have this identifier."),
    ] = None,
    language: o.Language = None,
) -> None:
    """Say why each name of a record was linked or not."""
    from sudocad_rdf.api.jobs import explain_record
    from sudocad_rdf.storage import Store
    from sudocad_rdf.wording import locale_language

    with Store(store) as opened:
        typer.echo(explain_record(opened, record, catalogue, language or locale_language()))
