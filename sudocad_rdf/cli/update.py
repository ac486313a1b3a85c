from pathlib import Path
from typing import Annotated

import typer

from sudocad_rdf.cli import options as o

Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[FILE]...", help="The day's records, changed or deleted. Default: harvest them."),
]
Forget = Annotated[
    list[str] | None, typer.Option("--forget", metavar="URL", help="Harvest this repository no more. May repeat.")
]
Rules = Annotated[
    str | None,
    typer.Option("--rules", metavar="NAME|FILE", help="For a first run, or if another version ran your own rules."),
]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Report what would change. Change nothing, and write no records to import.")
]
Force = Annotated[
    bool, typer.Option("--force", help="Go on even if over a tenth of the links or documents, and over 1,000, go.")
]


def update(
    store: o.StoreFolder,
    out: o.OutFolder,
    files: Files = None,
    dry_run: DryRun = False,
    force: Force = False,
    forget: Forget = None,
    update_headings: o.UpdateHeadings = False,
    link_subfield: o.LinkSubfield = None,
    link_form: o.LinkForm = None,
    identifiers: o.Identifiers = None,
    provisional: o.Provisional = False,
    language: o.Language = None,
    rules: Rules = None,
    sigma: o.SigmaFile = None,
    base: o.Base = None,
    id_field: o.IdField = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    mapper: o.Mappers = None,
    journals: o.Journals = None,
    jobs: o.Jobs = None,
) -> None:
    """Take in the day's changes, and write the links that change.

    With no FILE, harvests the OAI-PMH repositories that the store was filled from. Only the names that the changes
    and new decisions can bear on are linked again. A run that was cut off can simply be run again.
    """
    from sudocad_rdf.api import update as nightly
    from sudocad_rdf.cli.console import counted, heading_summary, job
    from sudocad_rdf.errors import UsageError
    from sudocad_rdf.formats import ReadOptions, schemes_in
    from sudocad_rdf.matching.linker import Linker
    from sudocad_rdf.storage import Store
    from sudocad_rdf.wording import locale_language

    if dry_run and forget:
        raise UsageError("--forget changes the store, so it cannot go with --dry-run")
    default_linker = Linker.named(rules, sigma=sigma)
    options = ReadOptions(
        input_format,
        encoding,
        strict,
        link_subfield=link_subfield,
        link_form=link_form,
        id_field=id_field,
        identifiers=schemes_in(identifiers),
        update_headings=update_headings,
    )
    with (
        job(options, base, mapper, journals, jobs, inputs=files) as work,
        Store(store, write=True) as opened,
    ):
        for address in forget or ():
            nightly.forget_source(opened, address)
        done = nightly.update(
            work,
            opened,
            files or (),
            out,
            default_linker,
            provisional,
            dry_run=dry_run,
            force=force,
            language=language or locale_language(),
        )
    for source in done.sources:
        typer.echo(f"Harvested {source}.")
    counts = ", ".join(f"{getattr(done, fate):,} {fate}" for fate in ("new", "replaced", "unchanged", "deleted"))
    skipped = f" Skipped {done.skipped:,}." if done.skipped else ""
    typer.echo(
        f"Records: {counts}.{skipped}"
        if files or done.sources
        else "No file was given, and the store follows no repository."
    )
    typer.echo(
        f"Linked {counted(done.relinked, 'name')} again: {counted(done.new_links, 'new link')},"
        f" {done.withdrawn_links:,} withdrawn, {counted(done.new_doubts, 'new doubt')}."
    )
    if done.differing_headings:
        typer.echo(heading_summary(done.differing_headings, done.rewritten_headings, update_headings))
    if dry_run:
        typer.echo(
            f"This was a dry run, and nothing was changed. What would change is in {done.folder}; open report.html."
        )
    else:
        typer.echo(f"The changes are in {out}; open report.html first.")
