"""Links stored mentions again, each under the rules and policy of its own run, once what is known has changed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from sudocad_rdf.catalogue import pending_changes
from sudocad_rdf.catalogue.pending_changes import Due
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.links import current_links
from sudocad_rdf.links.result_table import Linked, save_results
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.evidence.task import by_scope, gather
from sudocad_rdf.matching.linker import Linker, Run, Work, limited_to
from sudocad_rdf.matching.provenance import with_versions
from sudocad_rdf.matching.rules.reader import shipped_names
from sudocad_rdf.matching.rules.stored_rules import renewed
from sudocad_rdf.matching.stored_results import read_run, save_run
from sudocad_rdf.storage import Store


def linker_of(store: Store, run: Run, usual: Linker) -> Linker:
    """The linker with which the names of a stored run are linked again, under that run's policy.

    A run of another version takes today's rules of the same name. Failing that it keeps its own, if they can still be
    run, and otherwise takes the `usual` ones.
    """
    linker = Linker(run.rules, run.policy, Sigma.with_rows(run.sigma))
    if Run.of(linker, run.inputs).iri == run.iri:
        return linker
    if run.rules.name != usual.rules.name:
        if run.rules.name in shipped_names():
            usual = replace(Linker.named(run.rules.name), sigma=usual.sigma)
        elif own := renewed(run.rules):
            usual = Linker(own, run.policy, usual.sigma, own.gives_chances)
    sigma = linker.sigma if run.sigma else usual.sigma
    usual = usual.on(store)
    return with_versions(
        store.db, replace(usual, rules=limited_to(usual.rules, run.rules.to), policy=run.policy, sigma=sigma)
    )


def tasks_again(store: Store, blocks: Iterable[str], usual: Linker) -> Iterator[tuple[Run, Work]]:
    """The work for the authors of some blocks that no person has linked."""
    return tasks_for(store, pending_changes.undecided_authors(store.db, blocks), usual)


def tasks_for(store: Store, due: Iterable[Due], usual: Linker) -> Iterator[tuple[Run, Work]]:
    for iri, mentions in groupby(due, lambda mention: mention.run):
        stored = read_run(store.db, iri)
        linker = linker_of(store, stored, usual)
        run = Run.of(linker, stored.inputs)
        judged = (
            mention[1:] for mention in mentions if not mention.scope or mention.scope in linker.rules.heading_rules
        )
        for batch in by_scope(judged):
            yield run, Work(gather(store, linker.rules, linker.sigma, batch), run.policy)


def save_again(revision: Revision, run: Run, results: list[Linked]) -> None:
    save_run(revision, run)
    save_results(revision, run.iri, results)
    current_links.refresh(revision, {result.row for result in results})
