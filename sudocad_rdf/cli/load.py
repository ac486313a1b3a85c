from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import UsageError

_IDENTIFIERS_SHOWN = 10


def _listed(identifiers: Sequence[str]) -> str:
    return " ".join(identifiers[:_IDENTIFIERS_SHOWN]) + (" …" if len(identifiers) > _IDENTIFIERS_SHOWN else "")


def load(
    store: o.StoreFolder,
    files: o.AnyFiles = None,
    reference: Annotated[
        bool,
        typer.Option(
            "--reference",
            help="For a national file: keep authorities out of the graph until needed, and resume if cut off.",
        ),
    ] = False,
    read_as: Annotated[
        str | None,
        typer.Option("--as", metavar="authorities", help="Read a list, or RDF of any kind, as an authority file."),
    ] = None,
    base: o.Base = None,
    id_field: o.IdField = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    mapper: o.Mappers = None,
    journals: o.Journals = None,
    jobs: o.Jobs = None,
    ontology: Annotated[
        list[Path] | None, typer.Option("--ontology", metavar="FILE", help="Add your own terms, in any RDF syntax.")
    ] = None,
) -> None:
    """Load authority and bibliographic records into a store.

    A missing store is created. A known record replaces its earlier version, and a deleted one is withdrawn.
    """
    from sudocad_rdf.cli.console import counted, job, warn
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.storage import Store

    if not files and not ontology:
        raise UsageError("give the files to load, or --ontology")
    if read_as not in (None, "authorities"):
        raise UsageError(f"--as takes authorities, not {read_as!r}")
    options = ReadOptions(input_format, encoding, strict, id_field=id_field, as_authorities=bool(read_as))
    with (
        job(options, base, mapper, journals, jobs, inputs=files) as work,
        Store(store, create=True, progress=work.progress) as opened,
    ):
        summary = work.load(opened, files or (), ontology or (), reference=reference, metered=True)
    if ontology:
        typer.echo(f"Added the terms of {', '.join(map(str, ontology))}.")
    if not files:
        return
    if dangling := summary.dangling:
        authorities = counted(len(dangling), "authority", "authorities")
        warn(f"links point to {authorities} that the store lacks: {_listed(dangling)}")
    if ppns := summary.to_documents:
        warn(f"some names are linked by the PPN of a bibliographic record, not of an authority: {_listed(ppns)}")
    if summary.has_no_links:
        warn(
            "the catalogue has no links to authorities, so it can tell no namesakes apart. Links are read in $3 and $0,"
            " and in $9, $7 and $1 once their authorities are loaded. If you have none, `sudocad cluster` drafts them"
        )
    typer.echo(
        f"Loaded {counted(summary.bibliographic + summary.authorities, 'record')}"
        f" ({summary.bibliographic:,} bibliographic, {summary.authorities:,} authority):"
        f" {summary.new:,} new, {summary.replaced:,} replaced, {summary.unchanged:,} unchanged."
        + (f" Deleted {summary.deleted:,}." if summary.deleted else "")
        + (f" {counted(count, 'deletion')} named no record of the store." if (count := summary.deleted_unknown) else "")
        + (f" Skipped {summary.skipped:,}." if summary.skipped else "")
    )
    if summary.learned_from:
        typer.echo(f"Fitted the model to {summary.learned_from:,} of the store's own links; `sudocad train` says how.")
