import re
import signal
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import InputError, UsageError

if TYPE_CHECKING:
    from sudocad_rdf.vocabulary import Term

# A query with this few variables joins little, so it runs without first waiting for the graph's files to be merged.
_FEW_VARIABLES = 4


def _list_examples(asked: bool) -> None:
    if asked:
        from sudocad_rdf.graph.query.examples import headline, shipped

        for name, text in shipped("examples").items():
            typer.echo(f"{name:24}{headline(text)}")
        raise typer.Exit


def query(
    text: Annotated[
        str, typer.Argument(metavar="TEXT|FILE|NAME", help="A query, its file, an example's name, or - for stdin.")
    ],
    store: o.StoreFolder,
    format: Annotated[
        str | None,
        typer.Option("--format", metavar="NAME", help="table, csv, tsv, json or xml; for a graph, turtle or ntriples."),
    ] = None,
    bind: Annotated[
        list[str] | None,
        typer.Option("--bind", metavar="NAME=VALUE", help="Fix a selected variable to a text, or to an <IRI>."),
    ] = None,
    allow_service: Annotated[bool, typer.Option("--allow-service", help="Let SERVICE make network requests.")] = False,
    examples: Annotated[
        bool, typer.Option("--examples", callback=_list_examples, is_eager=True, help="List the examples.")
    ] = False,
) -> None:
    """Run a SPARQL query on the store.

    It sees the union of the graphs, and knows the prefixes crm, frbroo, sudoc, liage, rdf, rdfs, owl, xsd and skos.
    """
    from sudocad_rdf.cli.console import warn, with_graph
    from sudocad_rdf.graph.query.examples import find_query
    from sudocad_rdf.graph.query.formats import FORMATS, write_result
    from sudocad_rdf.graph.query.needed_views import graph_for
    from sudocad_rdf.graph.query.run import run_query, term_warnings
    from sudocad_rdf.vocabulary.sparql_syntax import ServiceRefused

    if format and format not in FORMATS:
        raise UsageError(f"unknown format {format!r}; the formats are {', '.join(FORMATS)}")
    bindings = dict(map(_binding, bind or ()))
    text, name = (
        (sys.stdin.buffer.read().decode("utf-8-sig", "surrogateescape"), "query") if text == "-" else find_query(text)
    )
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler would wait for the query to end.
    merge = len(set(re.findall(r"[?$](\w+)", text))) > _FEW_VARIABLES
    with with_graph(store, open_graph=lambda opened: graph_for(opened, text, merge=merge)) as opened:
        graph = graph_for(opened, text, merge=merge)
        try:
            result = run_query(graph, text, name, bindings=bindings, allow_service=allow_service)
            for warning in term_warnings(graph, text):
                warn(f"{name}: {warning}")
            write_result(result, format, sys.stdout.buffer)
            sys.stdout.flush()
        except ServiceRefused as error:
            raise InputError(f"{error}; add --allow-service to let it") from error
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"{name}: {error}") from error


def _binding(written: str) -> "tuple[str, Term]":
    from sudocad_rdf.graph.query.run import bound_term

    name, equals, value = written.partition("=")
    if not equals:
        raise UsageError(f"--bind takes NAME=VALUE, not {written!r}")
    return name.lstrip("?"), bound_term(name, value)
