"""The command line. Each command is a function in the module of its name, and imports the engine when it runs."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from sudocad_rdf.cli.help_format import Command
from sudocad_rdf.errors import SudocadError, UsageError

COMMANDS = (
    "demo load train link update explain rules evaluate cluster audit repair decide"
    " query export replay check backup restore rebuild serve harvest services works convert"
).split()
app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        from sudocad_rdf.resources import version

        typer.echo(f"sudocad {version()}")
        raise typer.Exit


@app.callback()
def sudocad(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Link the names in library records to authority files, and say why."""


for _name in COMMANDS:
    app.command(_name, cls=Command)(getattr(import_module(f"{__name__}.{_name}"), _name))


def main() -> None:
    """Exits with 0 when the work is done, 1 when it is not, and 2 for a wrong call."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A name that the terminal cannot show must not stop a job.
    # The work is shared among processes. Threads of NumPy's own would only compete with them, and prevent a fork.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)  # Otherwise Python walks every cached object once more before it ends.
    try:
        app(prog_name="sudocad")
    except SudocadError as error:
        print(f"sudocad: {' '.join(str(error).split())}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
