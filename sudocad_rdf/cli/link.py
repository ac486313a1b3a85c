from typing import TYPE_CHECKING, Annotated

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.cli import remote_options

if TYPE_CHECKING:
    from sudocad_rdf.matching.reporting import LinkSummary

_KINDS = {"body": "bodies", "meeting": "meetings", "family": "families", "person": "persons as subjects or added names"}


def link(
    files: o.Files,
    store: o.StoreFolder,
    out: o.OutFolder,
    rules: o.Rules = None,
    policy: o.Policy = None,
    max_error: o.MaxError = None,
    model: o.Model = None,
    to: Annotated[
        str | None,
        typer.Option("--to", metavar="SOURCE", help="Link only to these authority files, such as gnd or idref,ror."),
    ] = None,
    language: o.Language = None,
    reports: Annotated[
        str | None,
        typer.Option("--reports", metavar="LIST", help="The reports to write. Default: csv,html,xlsx,xml,ttl."),
    ] = None,
    write_back: Annotated[
        bool, typer.Option("--write-back", help="Also write the input files, with the links added, to OUT/records.")
    ] = False,
    link_subfield: o.LinkSubfield = None,
    link_form: o.LinkForm = None,
    identifiers: o.Identifiers = None,
    provisional: o.Provisional = False,
    living: o.Living = False,
    remote: remote_options.Remote = False,
    refresh: remote_options.Refresh = False,
    complete: remote_options.Complete = False,
    criterion: o.Criteria = None,
    sigma: o.SigmaFile = None,
    base: o.Base = None,
    id_field: o.IdField = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    mapper: o.Mappers = None,
    journals: o.Journals = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    only: o.Only = None,
    creator: o.Creator = None,
    licence: o.Licence = None,
    publish_base: o.PublishBase = None,
) -> None:
    """Link the names in new records to the store's authorities."""
    from sudocad_rdf.cli.console import counted, job
    from sudocad_rdf.formats import ReadOptions, schemes_in
    from sudocad_rdf.graph.publication import Publication
    from sudocad_rdf.matching.linker import Linker
    from sudocad_rdf.matching.rules.rule_set import CLASSES
    from sudocad_rdf.reports.expected_errors import outlook_text
    from sudocad_rdf.reports.folder import report_names
    from sudocad_rdf.storage import Store
    from sudocad_rdf.wording import Words, locale_language

    write_back |= bool(link_subfield or link_form)
    options = ReadOptions(
        input_format,
        encoding,
        strict,
        living,
        link_subfield=link_subfield,
        link_form=link_form,
        id_field=id_field,
        identifiers=schemes_in(identifiers),
    )
    remote_options.check_remote(remote, refresh, complete)
    names = report_names(reports)
    linker = Linker.named(rules, policy, criterion or (), sigma, only, model, max_error, to)
    publication, fetched = Publication(creator, licence, publish_base), None
    with job(options, base, mapper, journals, jobs, scheduler, files) as work:
        if remote:
            from sudocad_rdf.remote.fill import Wishes, fetch, names_in

            fetched = fetch(work, store, names_in(work, files, not only), Wishes(refresh, complete))
        with Store(store, write=True, progress=work.progress) as opened:
            unsearched = fetched.unsearched if fetched else frozenset()
            summary = work.link(
                opened,
                files,
                linker,
                out,
                unsearched,
                write_back,
                language or locale_language(),
                provisional,
                publication,
                names,
            )
    if fetched:
        typer.echo(remote_options.fetch_summary(fetched))
    skipped = f", {summary.skipped:,} skipped" if summary.skipped else ""
    best = [f"{summary.classes[name]:,} {name}" for name in CLASSES if name in summary.classes]
    best += [f"{summary.statuses.get('no-candidate', 0):,} with no candidate"]
    if left := summary.statuses.get("not-looked-up"):
        best += [f"{left:,} not looked up"]
    decided = f"; people have decided {count:,}" if (count := summary.statuses.get("decided")) else ""
    written = (
        f" The records with their links are in {out / 'records'}." if write_back and (out / "records").is_dir() else ""
    )
    typer.echo(
        f"Read {counted(summary.records, 'record')} ({summary.without_author:,} with no author{skipped}).\n"
        f"Linked {summary.linked:,} of {counted(summary.mentions, 'name')}"
        f" with the rules {summary.rules} and the policy {summary.policy}{decided}.\n"
        f"{outlook_text(summary.outlook, Words('en')) + chr(10) if summary.outlook else ''}"
        f"Best candidate: {', '.join(best)}.\n"
        f"{_headings_line(summary)}"
        f"Reports are in {out}{'; open report.html first' if 'report.html' in names else ''}.{written}"
    )
    if fetched:
        fetched.raise_for_failure()


def _headings_line(summary: "LinkSummary") -> str:
    counts = [
        f"{summary.headings_linked.get(kind, 0):,} of {summary.headings[kind]:,} {plural}"
        for kind, plural in _KINDS.items()
        if kind in summary.headings
    ]
    return f"Linked in headings.csv: {', '.join(counts)}.\n" if counts else ""
