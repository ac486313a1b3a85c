import sys
from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.errors import UsageError


def replay(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="What `export --record` wrote, in any RDF syntax.", show_default=False),
    ],
    table: Annotated[str, typer.Option("--table", metavar="NAME", help="links, headings or audit.")] = "links",
    preferences: Annotated[
        Path | None, typer.Option("--preferences", metavar="FILE", help="The audit's, if they were your own.")
    ] = None,
) -> None:
    """Link or audit a record again from its exported working base alone.

    It prints the record's rows of a table. Change a year, a rule or a threshold in the file to see what follows.
    """
    import csv
    import io

    from sudocad_rdf.graph import replay
    from sudocad_rdf.reports import audit_tables, links_table

    writer = csv.writer(text := io.StringIO())
    if table == "links":
        writer.writerows([links_table.COLUMNS, *map(links_table.row, replay.replay(file).mentions)])
    elif table == "headings":
        writer.writerows([links_table.HEADING_COLUMNS, *map(links_table.heading_row, replay.replay(file).headings)])
    elif table == "audit":
        found = replay.replay_audit(file, preferences)
        writer.writerows([audit_tables.HEADING_COLUMNS, *map(audit_tables.heading_row, found)])
    else:
        raise UsageError(f"--table takes links, headings or audit, not {table!r}")
    sys.stdout.buffer.write(text.getvalue().encode())
