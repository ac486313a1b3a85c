import sys
from pathlib import Path
from typing import Annotated

import typer


def replay(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="What `export --record` wrote, in any RDF syntax.", show_default=False),
    ],
) -> None:
    """Link a record again from its exported working base alone.

    It prints the record's rows of links.csv. Change a year, a rule or a threshold in the file to see what follows.
    """
    import csv
    import io

    from sudocad_rdf.graph import replay
    from sudocad_rdf.reports.links_table import COLUMNS, row

    table = io.StringIO()
    csv.writer(table).writerows([COLUMNS, *map(row, replay.replay(file))])
    sys.stdout.buffer.write(table.getvalue().encode())
