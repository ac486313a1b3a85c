from typing import Annotated

import typer


def rules(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME|FILE]", help="extended, sudocad-2012, bodies, subjects, or a Turtle file."),
    ] = None,
) -> None:
    """Print a rule set, and name any rule that can never fire."""
    from sudocad_rdf.matching.rules.reader import rule_set
    from sudocad_rdf.reports.rules import rules_table

    typer.echo(rules_table(rule_set().heading_rules.get(name or "") or rule_set(name)))
