import gc
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import UsageError

StoreFolder = Annotated[
    Path | None, Option("--store", metavar="DIR", help="Convert this store's records, and no files.")
]
To = Annotated[str, Option("--to", metavar="FORMAT", help="frbr-ml, marcxml, iso2709, rdf, owl or ore.")]
Out = Annotated[
    Path, Option("--out", metavar="FILE", help="The file to write. RDF takes its syntax from the extension.")
]
Enriched = Annotated[bool, Option("--enriched", help="Write MARC with $8 groups and $4 roles.")]
Constraints = Annotated[
    Path | None, Option("--constraints", metavar="FILE", help="More relationships that FRBR-ML may nest (CSV).")
]
Knowledge = Annotated[
    list[str] | None,
    Option("--knowledge", metavar="FILE|URL", help="An RDF file or a SPARQL endpoint to enrich from. May repeat."),
]
Sru = Annotated[
    list[str] | None,
    Option(
        "--sru",
        "--catalogue",
        metavar="URL",
        help="An SRU or z3950:// catalogue to ask for roles. May repeat.",
    ),
]
Cache = Annotated[Path | None, Option("--cache", metavar="DIR", help="Keep the services' answers here.")]
Labels = Annotated[Path | None, Option("--labels", metavar="FILE", help="Score the enrichment against these (CSV).")]


def convert(
    to: To,
    out: Out,
    files: o.AnyFiles = None,
    store: StoreFolder = None,
    enriched: Enriched = False,
    constraints: Constraints = None,
    knowledge: Knowledge = None,
    sru: Sru = None,
    cache: Cache = None,
    labels: Labels = None,
    base: o.Base = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    mapper: o.Mappers = None,
    jobs: o.Jobs = None,
    publish_base: o.PublishBase = None,
) -> None:
    """Turn MARC records into works and expressions, or back.

    FILE is MARC 21, NORMARC, UNIMARC or FRBR-ML. The network is used only for an address that you give.
    """
    from sudocad_rdf.cli.console import counted, job, warn
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.frbr import run
    from sudocad_rdf.frbr.output import Output
    from sudocad_rdf.frbr.report import measures
    from sudocad_rdf.graph.publication import Publication
    from sudocad_rdf.storage import Store

    if bool(files) == bool(store):
        raise UsageError("give the files to convert or --store, and not both")
    output = Output(to, out, enriched, constraints, Publication(base=publish_base))
    with job(ReadOptions(input_format, encoding, strict), base, mapper, jobs=jobs) as work, ExitStack() as stack:
        records = stack.enter_context(Store(store, progress=work.progress)) if store else files or ()
        # Nearly all that a conversion makes lives to its end, so only the youngest objects are worth collecting.
        gc.set_threshold(gc.get_threshold()[0], 10_000)
        summary = run.convert(work, records, output, run.Sources(knowledge or (), sru or (), cache, labels))
    if labels and summary.enrichment and not summary.enrichment.labelled:
        warn(f"{labels}: none of its entries is an ambiguous entry of these records")
    skipped = f" Skipped {summary.skipped:,}." if summary.skipped else ""
    typer.echo(f"Converted {counted(summary.records, 'record')} to {out}.{skipped}\n")
    typer.echo("\n".join(measures(summary)))
