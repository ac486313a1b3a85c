from typing import Annotated

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import SudocadError

_SHOWN = 10


def check(
    store: o.StoreFolder,
    show_all: Annotated[bool, typer.Option("--all", help=f"List every finding, not {_SHOWN} a check.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if anything is found.")] = False,
) -> None:
    """Verify that the store is sound, and run quality checks on it.

    These find undeclared terms, dangling links and impossible dates.
    """
    from sudocad_rdf.cli.console import counted, with_graph
    from sudocad_rdf.graph.query.checks import run_checks
    from sudocad_rdf.storage.integrity import verify_whole

    total = 0
    with with_graph(store, verify_whole) as opened:
        typer.echo("integrity: ok")
        for name, problem, remedy, findings in run_checks(opened):
            total += len(findings)
            typer.echo(f"{name}: {len(findings):,} found\n  {problem} {remedy}" if findings else f"{name}: ok")
            for node, label, detail in findings if show_all else findings[:_SHOWN]:
                typer.echo(f"  <{node}>{f' {label}' if label else ''}: {detail}")
            if len(findings) > _SHOWN and not show_all:
                typer.echo(f"  … and {len(findings) - _SHOWN:,} more; --all lists them")
    if strict and total:
        raise SudocadError(f"{store}: {counted(total, 'problem')} found")
