from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Annotated

from typer import Option, echo

from sudocad_rdf.cli import options as o

if TYPE_CHECKING:
    from sudocad_rdf.catalogue.prepare import Mappings
    from sudocad_rdf.graph.publication import Publication
    from sudocad_rdf.matching.linker import Linker
    from sudocad_rdf.web.access import Access


def serve(
    store: o.StoreFolder,
    port: o.Port = 8000,
    host: Annotated[
        str, Option("--host", metavar="ADDRESS", help="Beyond loopback, give a token or --read-only.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None,
        Option("--token", metavar="TEXT", envvar="SUDOCAD_TOKEN", help="The secret that callers must give."),
    ] = None,
    root_path: Annotated[str, Option("--root-path", metavar="PATH", help="The path under which a proxy puts it.")] = "",
    user_header: Annotated[
        str, Option("--user-header", metavar="NAME", help="The header in which the proxy names the reviewer.")
    ] = "",
    admin: Annotated[
        list[str] | None, Option("--admin", metavar="NAME", help="Who may load records and merge. It may repeat.")
    ] = None,
    read_only: Annotated[
        bool, Option("--read-only", help="For the public: no review, no reviewers' names, and short queries.")
    ] = False,
    publish_base: o.PublishBase = None,
    creator: o.Creator = None,
    licence: o.Licence = None,
    remote: Annotated[bool, Option("--remote", help="Fetch from IdRef an authority that a reviewer links to.")] = False,
    rules: o.Rules = None,
    policy: o.Policy = None,
    max_error: o.MaxError = None,
    model: o.Model = None,
    criterion: o.Criteria = None,
    sigma: o.SigmaFile = None,
    base: o.Base = None,
    mapper: o.Mappers = None,
    journals: o.Journals = None,
    link_subfield: o.LinkSubfield = None,
    link_form: o.LinkForm = None,
    identifiers: o.Identifiers = None,
) -> None:
    """Serve the review page, /sparql and /reconcile.

    With --publish-base, each record, person, work, link and run also answers at its IRI.
    """
    from sudocad_rdf.formats import ReadOptions, schemes_in
    from sudocad_rdf.graph.publication import Publication
    from sudocad_rdf.loading.ingest import mappings_for
    from sudocad_rdf.matching.linker import Linker
    from sudocad_rdf.web.access import Access

    access = Access.given(token, root_path, user_header, admin or (), read_only)
    publication = Publication(creator, licence, publish_base)
    linker = Linker.named(rules, policy, criterion or (), sigma, model=model, max_error=max_error)
    mappings = mappings_for(
        ReadOptions(link_subfield=link_subfield, link_form=link_form, identifiers=schemes_in(identifiers)),
        base,
        mapper or (),
        journals,
    )
    serve_store(store, host, port, access, linker, mappings, remote, publication=publication)


def serve_store(
    store: Path,
    host: str,
    port: int,
    access: "Access",
    linker: "Linker",
    mappings: "Mappings",
    remote: bool = False,
    open_page: Callable[[str], object] | None = None,
    publication: "Publication | None" = None,
) -> None:
    """Serve the store until the process is told to stop."""
    from sudocad_rdf.cli.console import warn
    from sudocad_rdf.storage import Store
    from sudocad_rdf.web.app import application
    from sudocad_rdf.web.guard import reconcile_path
    from sudocad_rdf.web.server import address, listening, run
    from sudocad_rdf.web.service import Service

    with (
        listening(host, port, access.token, access.is_read_only) as listener,
        Store(store, write=True) as opened,
        closing(Service(opened, linker, mappings, remote)) as service,
    ):
        if not access.is_read_only and (caveat := linker.caveat(opened)):
            warn(caveat)
        app, url = application(service, access, publication), address(listener) + access.root
        if access.is_read_only:
            echo(f"SPARQL:     {url}/sparql")
        else:
            echo(f"Review:     {url}/\nSPARQL:     {url}/sparql\nOpenRefine: {url}{reconcile_path(access.token)}")
        if publication and publication.base:
            echo(f"Dataset:    {url}/.well-known/void")
        echo("Press Ctrl+C to stop.", err=True)
        if open_page:
            # A text browser blocks until it has the page, so it must not hold up the thread that serves it.
            Thread(target=open_page, args=[f"{url}/"], daemon=True).start()
        run(app, listener)
