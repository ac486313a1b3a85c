"""The whole jobs that the command line, the web service and the Python interface share."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from sudocad_rdf.audit.deleted import forget_deleted
from sudocad_rdf.catalogue import pending_changes
from sudocad_rdf.catalogue.record_names import is_in, record_named
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.links import last_reported
from sudocad_rdf.loading.followed_sources import remember_harvests
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.loading.load import LoadSummary, load_records
from sudocad_rdf.matching.fitting.fitted_models import withdraw_labels
from sudocad_rdf.matching.fitting.labels import labels_in, mentions_in
from sudocad_rdf.matching.fitting.training import Training, is_due, train
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.reporting import LinkSummary
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.run import link_records
from sudocad_rdf.matching.stored_results import linked_records, read_run
from sudocad_rdf.reports.explain import explain
from sudocad_rdf.reports.folder import REPORTS, reports_in
from sudocad_rdf.review.identifier_columns import IdentifierColumns
from sudocad_rdf.review.write_back import write_linked
from sudocad_rdf.storage import Store
from sudocad_rdf.storage.extensions import add_ontology, remember_mappers, warn_of_missing_mappers


@dataclass(frozen=True)
class Job(Intake):
    """Loads, trains or links. Each call is one revision: it happens whole, or leaves the store as it was."""

    scheduler: str | None = None

    def load(
        self,
        store: Store,
        files: Sequence[Path],
        ontologies: Sequence[Path] = (),
        *,
        reference: bool = False,
        metered: bool = False,
    ) -> LoadSummary:
        """A `reference` file is too large to be loaded whole or not at all, so it is committed in parts."""
        records = self.records(files, deletions=True, metered=metered)
        with Executor(self.jobs) as executor, store.revise(long=True) as revision:
            for path in ontologies:
                add_ontology(revision, path)
            if not files:
                return LoadSummary(0, 0, 0, 0, 0, 0, ())
            warn_of_missing_mappers(store, self.mappings, self.on_warning)
            remember_mappers(store, self.mappings)
            summary = load_records(
                revision,
                records,
                self.mappings,
                self.warn,
                executor,
                self.progress,
                before_commit=partial(forget_deleted, revision) if reference else None,
            )
            forget_deleted(revision)
            remember_harvests(store.db, files, self, is_catalogue=True)
            if is_due(store):
                training = train(store, revision, executor, self.progress, estimate=False)
                summary = replace(summary, learned_from=training.examples)
            return summary

    def train(
        self,
        store: Store,
        labels: Path | None = None,
        out: Path | None = None,
        rules: str | Path | None = None,
        withdraw: Path | bool = False,
    ) -> Training:
        """`withdraw` is a table of the mentions whose kept labels are withdrawn first, or True for all of them."""
        for given, what in (labels, "labels"), (withdraw, "labels"), (rules and Path(rules), "rules"):
            if isinstance(given, Path) and out and given.resolve() == out.resolve():
                raise UsageError(f"{out} holds the {what}; write the model to a file of its own")
        chosen = None if rules is None else rule_set(rules)
        if chosen and not chosen.gives_chances:
            raise UsageError(f"the rule set {chosen.name} gives no chances, so it has no points to learn")
        with Executor(self.jobs) as executor, ExitStack() as written, store.revise(long=True) as revision:
            draft = written.enter_context(whole(out)) if out else None
            named = mentions_in(store, withdraw) if isinstance(withdraw, Path) else None if withdraw else []
            withdrawn, added = withdraw_labels(store.db, named), labels_in(store, labels) if labels else ()
            training = replace(
                train(store, revision, executor, self.progress, added, rules=chosen), withdrawn=withdrawn
            )
            if draft:
                draft.write_text(training.turtle, encoding="utf-8")
            return training

    def link(
        self,
        store: Store,
        files: Sequence[Path],
        linker: Linker,
        out: Path | None,
        unsearched: frozenset[str] = frozenset(),
        write_back: bool = False,
        language: str = "en",
        provisional: bool = False,
        publication: Publication | None = None,
        reports: Sequence[str] = tuple(REPORTS),
    ) -> LinkSummary:
        records = self.records(files, deletions=True)
        warn_of_missing_mappers(store, self.mappings, self.on_warning)
        with (
            Executor(self.jobs, self.scheduler) as executor,
            ExitStack() as written,
            reports_in(
                out, reports, language, publication, IdentifierColumns(self.mappings.options.identifiers, store.db)
            ) as report,
            store.revise(long=True) as revision,
        ):
            summary = link_records(
                store, revision, records, self.mappings, linker, report, self.warn, executor, self.progress, unsearched
            )
            forget_deleted(revision)
            remember_mappers(store, self.mappings)
            last_reported.clear_batch(store.db)
            pending_changes.note_run(store.db)
            remember_harvests(store.db, files, self, is_catalogue=False)
            if write_back and out:
                options = self.mappings.options
                originals = scan(files, options, lambda _: None)  # The first reading gave the warnings.
                write_linked(store.db, originals, out / "records", options, self.on_warning, written, provisional)
            return summary


def explain_record(store: Store, identifier: str, catalogue: str | None = None, language: str = "en") -> str:
    found = linked_records(store.db, identifier)
    records = [each for each in found if is_in(catalogue, each.document.iri, each.document.identifier)]
    if not records:
        raise InputError(f"{store.folder}: no {record_named(identifier, catalogue)} has been given to `link`")
    runs = (read_run(store.db, record.run) if record.run else None for record in records)
    return "\n\n".join(
        explain(record, run, len(records) > 1, language) for record, run in zip(records, runs, strict=True)
    )
