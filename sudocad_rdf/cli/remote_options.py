"""What the commands that take `--remote` share."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from sudocad_rdf.errors import UsageError

if TYPE_CHECKING:
    from sudocad_rdf.remote.fill import Fetch

Remote = Annotated[
    bool, Option("--remote", help="Fetch what is needed from IdRef and the Sudoc. A missing store is created.")
]
Refresh = Annotated[bool, Option("--refresh", help="With --remote: fetch again what the store already holds.")]
Complete = Annotated[
    bool, Option("--complete", help="With --remote: fetch whole bibliographies and every near name, however many.")
]


def check_remote(remote: bool, refresh: bool, complete: bool) -> None:
    if (refresh or complete) and not remote:
        raise UsageError(f"{'--refresh' if refresh else '--complete'} needs --remote")


def fetch_summary(done: "Fetch") -> str:
    from sudocad_rdf.cli.console import counted

    oldest = f"; the oldest answer used is from {done.oldest}" if done.oldest else ""
    return (
        f"Fetched {counted(done.records, 'record')} from IdRef and the Sudoc"
        f" in {counted(done.requests, 'request')}{oldest}."
    )
