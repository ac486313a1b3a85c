from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o


def export(
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            metavar="FILE",
            help="Ends in .ttl, .owl, .jsonld, .nt, .nq or .sssom.tsv. For criteria, a folder.",
            show_default=False,
        ),
    ],
    store: Annotated[Path | None, typer.Option("--store", metavar="DIR", help="The store's folder.")] = None,
    only: Annotated[
        str | None, typer.Option("--only", metavar="PART", help="links, ontology, shapes, alignments or criteria.")
    ] = None,
    record: Annotated[
        str | None, typer.Option("--record", metavar="ID", help="Only the working base of this record.")
    ] = None,
    authority: Annotated[
        str | None, typer.Option("--authority", metavar="ID", help="Only the working base of this authority.")
    ] = None,
    closure: Annotated[
        bool, typer.Option("--closure", help="Add the OWL 2 RL closure. Slow on a large store.")
    ] = False,
    creator: o.Creator = None,
    licence: o.Licence = None,
    publish_base: o.PublishBase = None,
) -> None:
    """Write the graph, or a part of it, as RDF, or the links as SSSOM.

    A file of RDF carries its ontology, and opens offline in Protégé.
    """
    from contextlib import nullcontext

    from sudocad_rdf.cli.console import counted, warn, with_graph
    from sudocad_rdf.graph.export.job import Export
    from sudocad_rdf.graph.publication import Publication

    job = Export(out, only, record, authority, closure, Publication(creator, licence, publish_base))
    with with_graph(store) if store and job.needs_store else nullcontext() as opened:
        count = job.write(opened, warn)
    unit = "criterion file" if only == "criteria" else "mapping" if job.is_table else "statement"
    typer.echo(f"Wrote {counted(count, unit)} to {out}.")
