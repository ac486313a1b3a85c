from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Option, echo

from sudocad_rdf.cli import options as o
from sudocad_rdf.errors import UsageError


def demo(
    store: Annotated[
        Path | None, Option("--store", metavar="DIR", help="Keep the store in this new folder. Default: discard it.")
    ] = None,
    port: o.Port = 0,
    browser: Annotated[bool, Option("--browser/--no-browser", help="Open the page in your browser.")] = True,
) -> None:
    """Open the review page on a store of made-up records."""
    import webbrowser
    from tempfile import TemporaryDirectory

    from sudocad_rdf.api.demo import build_demo
    from sudocad_rdf.catalogue.prepare import Mappings
    from sudocad_rdf.cli.console import counted
    from sudocad_rdf.cli.serve import serve_store
    from sudocad_rdf.matching.linker import Linker
    from sudocad_rdf.web.access import Access

    if store and store.exists() and (store.is_file() or any(store.iterdir())):
        raise UsageError(f"{store}: not an empty folder, and the demo must not mix its records with yours")
    with ExitStack() as stack:
        folder = store or Path(stack.enter_context(TemporaryDirectory(prefix="sudocad-"))) / "store"
        linked, audited = build_demo(folder)
        echo(f"Linked {linked.linked} of {counted(linked.mentions, 'made-up name')}; the others wait for your review.")
        echo(f"The audit proposes {counted(audited.repairs.total(), 'repair')}.")
        access, open_page = Access.given(None, "", "", ()), webbrowser.open if browser else None
        serve_store(folder, "127.0.0.1", port, access, Linker.named(), Mappings(), open_page=open_page)
