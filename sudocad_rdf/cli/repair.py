from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import UsageError

if TYPE_CHECKING:
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.storage import Store

_EXPORT_AGAIN = " No record links to a new authority yet: load those once they have their numbers, and export again."


def repair(
    action: Annotated[
        Literal["list", "apply", "refuse", "undo", "export"],
        typer.Argument(metavar="ACTION", help="list, apply, refuse, undo or export."),
    ],
    store: o.StoreFolder,
    repairs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[REPAIR]...", help="As repairs.csv names them. With list, shows their evidence."),
    ] = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Where export writes.")] = None,
    who: Annotated[str | None, typer.Option("--who", metavar="NAME", help="Who decides. Default: your login.")] = None,
    link_subfield: o.LinkSubfield = None,
    link_form: o.LinkForm = None,
    update_headings: o.UpdateHeadings = False,
    provisional: o.Provisional = False,
) -> None:
    """List, apply, undo and export the audit's repairs."""
    from sudocad_rdf.api.decision_table import signature
    from sudocad_rdf.formats import ReadOptions
    from sudocad_rdf.storage import Store

    deciding = action in ("apply", "refuse", "undo")
    if deciding and not repairs:
        raise UsageError(f"name the repairs to {action}; `sudocad repair list` shows them")
    if (action == "export") != bool(out) or (out and repairs):
        raise UsageError("export takes --out DIR and no repair; the other actions take no --out")
    options = ReadOptions(link_subfield=link_subfield, link_form=link_form, update_headings=update_headings)
    with Store(store, write=deciding) as opened:
        if out:
            _export(opened, out, provisional, options)
        elif deciding:
            _decide(opened, action, list(dict.fromkeys(repairs or ())), signature(who))
        else:
            _list(opened, repairs or [])


def _list(store: "Store", identifiers: list[str]) -> None:
    from sudocad_rdf.audit.repairs import find_repair, list_repairs

    if not identifiers and not any(list_repairs(store.db)):
        typer.echo("There is no repair. `sudocad audit` proposes them.", err=True)
    for proposal in [find_repair(store.db, each) for each in identifiers] or list_repairs(store.db):
        found = proposal.repair
        typer.echo(f"{found.id}  {found.confidence:8}  {proposal.state:9}  {found.name}: {found.sentence}")
        if identifiers:
            lines = [f"{credit.place} {credit.citation.en}" for credit in found.credits]
            lines += ["Evidence:", *(sentence.en for sentence in found.evidence)]
            typer.echo("\n".join(f"    {line}" for line in lines))


def _decide(store: "Store", action: str, identifiers: list[str], who: str) -> None:
    """Apply, refuse or undo the repairs in one revision, so that a failure leaves all of them as they were."""
    from sudocad_rdf.audit.repairs import apply_repair, find_repair, refuse_repair, undo_repair

    acts = {"apply": (apply_repair, "Applied"), "refuse": (refuse_repair, "Refused"), "undo": (undo_repair, "Undid")}
    act, done = acts[action]
    sentences = [find_repair(store.db, identifier).repair.sentence for identifier in identifiers]
    with store.revise() as revision:
        for identifier in identifiers:
            act(store, revision, identifier, who)
    for identifier, sentence in zip(identifiers, sentences, strict=True):
        typer.echo(f"{done} {identifier}: {sentence}")


def _export(store: "Store", out: Path, provisional: bool, options: "ReadOptions") -> None:
    from sudocad_rdf.cli.console import counted, warn
    from sudocad_rdf.reports.corrections import export_corrections

    records, authorities, merges = export_corrections(store.db, out, warn, provisional, options)
    typer.echo(
        f"Wrote {counted(records, 'corrected record')}, {counted(authorities, 'new authority', 'new authorities')}"
        f" and {counted(merges, 'merge')} to {out}." + (_EXPORT_AGAIN if authorities and not provisional else "")
    )
