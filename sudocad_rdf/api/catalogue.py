"""The Python interface: the same steps as the command line."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Self

from sudocad_rdf.api.audit import audit
from sudocad_rdf.api.cluster import ClusterSummary, cluster
from sudocad_rdf.api.decision_table import DecideSummary, decide_table, undo_decisions
from sudocad_rdf.api.jobs import Job, explain_record
from sudocad_rdf.api.update import update
from sudocad_rdf.audit.run import AuditSummary
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import ReadOptions, schemes_in
from sudocad_rdf.frbr.model import WorksSummary
from sudocad_rdf.graph.export.job import Export
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.graph.query.examples import find_query
from sudocad_rdf.graph.query.formats import as_python
from sudocad_rdf.graph.query.needed_views import graph_for
from sudocad_rdf.graph.query.run import bound_term, run_query, term_warnings
from sudocad_rdf.graph.replay import replay
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.loading.load import LoadSummary
from sudocad_rdf.loading.reindex import RebuildSummary
from sudocad_rdf.matching.fitting.training import Training
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.reporting import LinkSummary
from sudocad_rdf.matching.results import Candidate, Linkage
from sudocad_rdf.matching.single_name import query_document, with_kind
from sudocad_rdf.matching.stored_results import LinkedRecord, linked_records
from sudocad_rdf.reports.folder import report_names
from sudocad_rdf.review.update import UpdateSummary
from sudocad_rdf.storage import Store
from sudocad_rdf.storage.backup import back_up, restore
from sudocad_rdf.storage.rebuild import rebuild
from sudocad_rdf.storage.store import faults
from sudocad_rdf.vocabulary.term_syntax import Value

__all__ = [
    "AuditSummary",
    "Candidate",
    "Catalogue",
    "ClusterSummary",
    "DecideSummary",
    "LinkSummary",
    "Linkage",
    "LoadSummary",
    "RebuildSummary",
    "Training",
    "UpdateSummary",
    "WorksSummary",
    "convert",
]

File = str | PathLike[str]
_DETECTED = ReadOptions()
_log = logging.getLogger("sudocad_rdf")


def _paths(files: File | Iterable[File]) -> list[Path]:
    paths = [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]
    if not paths:
        raise InputError("no file was given")
    return paths


def _linker(
    rules: File | None,
    policy: str | None,
    model: File | None,
    max_error: str | float | None,
    only: str | None = None,
    to: str | None = None,
) -> Linker:
    named = [each if each is None else fspath(each) for each in (rules, model)]
    return Linker.named(named[0], policy, only=only, model=named[1], max_error=max_error, to=to)


def _with_rank_as_position(linkage: Linkage) -> Linkage:
    return replace(linkage, position=linkage.rank)


def convert(
    files: File | Iterable[File],
    out: File,
    *,
    to: str,
    enriched: bool = False,
    base: str | None = None,
    strict: bool = False,
) -> WorksSummary:
    """Turn MARC records into works and expressions, or FRBR-ML back into MARC, with no store.

    `to` is `frbr-ml`, `marcxml`, `iso2709`, `rdf`, `owl` or `ore`. `enriched` adds groups and roles to MARC.
    """
    return _converted(
        Job(mappings_for(ReadOptions(strict=strict), base), _log.warning), _paths(files), out, to, enriched
    )


def _converted(job: Job, records: list[Path] | Store, out: File, to: str, enriched: bool) -> WorksSummary:
    from sudocad_rdf.frbr import run
    from sudocad_rdf.frbr.output import Output

    return run.convert(job, records, Output(to, Path(out), enriched), run.Sources()).counts()


class Catalogue:
    """A store, which other processes may use meanwhile. Warnings go to the logger `sudocad_rdf`.

    With `jobs` above 1, large batches use that many processes, and a script needs the usual
    `if __name__ == "__main__":` guard. Every method raises a `SudocadError` when it cannot do its work.
    """

    def __init__(self, store: File, *, create: bool = False, jobs: int = 1) -> None:
        self._store = Store(Path(store), write=True, create=create)
        self._jobs = self._store.graphs.jobs = jobs

    def _job(self, base: str | None, strict: bool, options: ReadOptions = _DETECTED) -> Job:
        return Job(mappings_for(replace(options, strict=strict), base), _log.warning, jobs=self._jobs)

    def load(
        self,
        files: File | Iterable[File] = (),
        *,
        base: str | None = None,
        strict: bool = False,
        ontology: File | None = None,
        id_field: str | None = None,
        reference: bool = False,
        as_authorities: bool = False,
    ) -> LoadSummary:
        """Add authority and bibliographic records to the catalogue, or the terms of an `ontology` of your own.

        `id_field`, such as `"999c"`, names the field that identifies a record. The store remembers it, and `link` and
        `update` take it too. `reference` is for an authority file far larger than the catalogue: an authority enters
        the graph only once it is a candidate or is linked to, and a load that is cut off resumes when it is run again.
        `as_authorities` reads a list, in CSV or xlsx, as an authority file.
        """
        paths, terms = [] if ontology and not files else _paths(files), _paths(ontology) if ontology else []
        return self._job(base, strict, ReadOptions(id_field=id_field, as_authorities=as_authorities)).load(
            self._store, paths, terms, reference=reference
        )

    def train(
        self,
        labels: File | None = None,
        *,
        out: File | None = None,
        rules: File | None = None,
        withdraw: File | bool = False,
    ) -> Training:
        """Fit the model to the store's links, decisions and `labels` now. `out` gets it as Turtle.

        With `rules`, the points of your own criteria are learned too. `withdraw` is a table of the mentions whose kept
        labels are forgotten, or True for all of them.
        """
        given, written = (None if each is None else Path(each) for each in (labels, out))
        withdrawn = withdraw if isinstance(withdraw, bool) else Path(withdraw)
        return self._job(None, False).train(
            self._store, given, written, None if rules is None else Path(rules), withdrawn
        )

    def link(
        self,
        files: File | Iterable[File],
        *,
        out: File | None = None,
        rules: File | None = None,
        policy: str | None = None,
        base: str | None = None,
        strict: bool = False,
        only: str | None = None,
        model: File | None = None,
        max_error: str | float | None = None,
        living: bool = False,
        write_back: bool = False,
        link_subfield: str | None = None,
        link_form: str | None = None,
        identifiers: str | Iterable[str] = (),
        reports: str | Iterable[str] | None = None,
        id_field: str | None = None,
        to: str | None = None,
    ) -> LinkSummary:
        """Link the names in some records. The results stay in the store, and the reports go to `out`.

        `only="persons"` leaves out bodies, families, and names as subjects or in series. `model` is `"shipped"` or a
        file, in place of the store's. `max_error`, such as `0.01`, takes the place of a policy. `living` says that the
        people named are alive. `write_back` puts the files with their links in `out`, in `link_subfield` if given.
        `link_form` is `number`, `agency` or `uri`. `identifiers`, such as `"orcid,isni"`, adds those of each link.
        `reports` chooses among `csv`, `html`, `xlsx`, `xml` and `ttl`, and the default is all of them.
        `to`, such as `"gnd"` or `"idref,ror"`, names the only authority files that may be linked to.
        """
        if (write_back := write_back or bool(link_subfield or link_form)) and out is None:
            raise UsageError("give `out`, the folder in which the files are written back")
        options = ReadOptions(
            strict=strict,
            living=living,
            id_field=id_field,
            link_subfield=link_subfield,
            link_form=link_form,
            identifiers=schemes_in(identifiers),
        )
        linker, job = _linker(rules, policy, model, max_error, only, to), self._job(base, strict, options)
        folder = None if out is None else Path(out)
        return job.link(
            self._store, _paths(files), linker, folder, write_back=write_back, reports=report_names(reports)
        )

    def update(
        self,
        files: File | Iterable[File] = (),
        *,
        out: File,
        base: str | None = None,
        strict: bool = False,
        link_subfield: str | None = None,
        link_form: str | None = None,
        identifiers: str | Iterable[str] = (),
        dry_run: bool = False,
        force: bool = False,
        update_headings: bool = False,
        id_field: str | None = None,
    ) -> UpdateSummary:
        """Take in the day's records, link again the names that can be affected, and write what changed to `out`.

        With no file, harvest the OAI-PMH repositories that the store was filled from. A `dry_run` writes the reports
        and changes nothing. Without `force`, a night that would lose over a tenth of the links or documents, and over
        a thousand, raises `SudocadError` and changes nothing. `update_headings` rewrites the linked headings that
        differ from their authority's. The options for links are those of `link`.
        """
        paths = [files] if isinstance(files, str | PathLike) else files
        options = ReadOptions(
            strict=strict,
            id_field=id_field,
            link_subfield=link_subfield,
            link_form=link_form,
            identifiers=schemes_in(identifiers),
            update_headings=update_headings,
        )
        return update(
            self._job(base, strict, options),
            self._store,
            list(map(Path, paths)),
            Path(out),
            Linker.named(),
            dry_run=dry_run,
            force=force,
        )

    def match(
        self,
        name: str,
        *,
        title: str = "",
        year: int | None = None,
        language: str = "",
        coauthors: Sequence[str] = (),
        subjects: Sequence[str] = (),
        rules: File | None = None,
        policy: str | None = None,
        kind: str = "person",
        about: bool = False,
        model: File | None = None,
        max_error: str | float | None = None,
    ) -> Linkage:
        """Link one name, such as `Berger, Pierre`, and store nothing.

        `kind` may also be `body`, `meeting` or `family`. With `about`, the name is the document's subject.
        """
        linker = _linker(rules, policy, model, max_error)
        document, position = with_kind(
            query_document(name, title, year, language, coauthors, subjects), name, kind, about
        )
        with self._store.reading() as store:
            if caveat := linker.caveat(store):
                _log.warning(caveat)
            return _with_rank_as_position(linker.match(store, document, position)[0])

    def results(self, record: str | None = None) -> Iterator[Linkage]:
        """The latest result for each mention of one linked record, or of all."""
        return (mention for found in self._linked(record) for mention in found.mentions)

    def headings(self, record: str | None = None) -> Iterator[Linkage]:
        """As `results`, for the rows of headings.csv: bodies, families, and names as subjects or in series."""
        return (_with_rank_as_position(each) for found in self._linked(record) for each in found.headings)

    def _linked(self, record: str | None) -> Iterator[LinkedRecord]:
        with faults(self._store.folder):
            self._store.refresh()
            yield from linked_records(self._store.db, record)

    def explain(self, record: str, *, catalogue: str | None = None) -> str:
        """Why each candidate of a linked record got its class. `catalogue` is as in the last column of links.csv."""
        with self._store.reading() as store:
            return explain_record(store, record, catalogue)

    def audit(
        self,
        *,
        out: File | None = None,
        name: str | None = None,
        rules: File | None = None,
        update_headings: bool = False,
    ) -> AuditSummary:
        """Check the catalogue's own links, or those of one `name`. The reports go to `out`, and no link changes.

        With `update_headings`, `out` also gets the records in which outdated headings are rewritten.
        """
        settings = Settings.named(None if rules is None else fspath(rules))
        folder = None if out is None else Path(out)
        with Executor(self._jobs) as executor:
            return audit(
                self._store, settings, executor, folder, _log.warning, name=name, update_headings=update_headings
            )

    def cluster(
        self,
        *,
        out: File,
        max_error: str | float | None = None,
        model: File | None = None,
        apply: bool = False,
        who: str | None = None,
    ) -> ClusterSummary:
        """Sort every personal mention into a person, and write persons.csv and the drafted authorities to `out`.

        No link changes without `apply`, which makes them all as one decision that `undo` takes back.
        """
        named = None if model is None else fspath(model)
        with Executor(self._jobs) as executor:
            return cluster(self._store, Path(out), executor, max_error=max_error, model=named, apply=apply, who=who)

    def decide(self, table: File, *, who: str | None = None) -> DecideSummary:
        """Record the decisions of a table with the columns `record`, `position` and `authority`: all, or none."""
        return decide_table(self._store, Path(table), who)

    def undo(self, act: int, *, who: str | None = None) -> None:
        """Undo all that `decide`, or one action on the review page, recorded."""
        undo_decisions(self._store, act, who)

    def query(
        self, query: File, *, bind: Mapping[str, str] | None = None, allow_service: bool = False
    ) -> list[dict[str, Value]] | bool:
        """Run a SPARQL query: a text, a file, or an example's name. `bind` fixes a variable to a text or an `<IRI>`.

        A row has a Python value for each variable that is bound, and an IRI is a string. A CONSTRUCT gives rows of
        `subject`, `predicate` and `object`, and an ASK gives True or False.
        """
        text, name = find_query(fspath(query))
        with faults(self._store.folder):
            self._store.refresh()
            graph = graph_for(self._store, text)
        bindings = {variable: bound_term(variable, value) for variable, value in (bind or {}).items()}
        result = run_query(graph, text, name, bindings=bindings, allow_service=allow_service)
        for warning in term_warnings(graph, text):
            _log.warning(f"{name}: {warning}")
        return as_python(result)

    def export(
        self,
        out: File,
        *,
        only: str | None = None,
        record: str | None = None,
        authority: str | None = None,
        closure: bool = False,
        creator: str | None = None,
        licence: str | None = None,
        publish_base: str | None = None,
    ) -> int:
        """Write the graph or a part of it, in the format that the extension names. Gives how many statements.

        With `record`, the file is that record's working base, which `replay` reads. A `.sssom.tsv` has the links.
        """
        job = Export(Path(out), only, record, authority, closure, Publication(creator, licence, publish_base))
        with faults(self._store.folder):
            self._store.refresh()
            return job.write(self._store, _log.warning)

    @staticmethod
    def replay(working_base: File) -> list[Linkage]:
        """Link a record again from the file that `export` wrote for it. It needs no store."""
        return replay(Path(working_base)).mentions

    def works(self, *, base: str | None = None) -> WorksSummary:
        """Group the records into works and expressions, in the graph `works`. `base` is that of their IRIs."""
        from sudocad_rdf.frbr.works import group_works

        return group_works(self._store, self._job(base, False)).counts()

    def convert(self, out: File, *, to: str, enriched: bool = False, base: str | None = None) -> WorksSummary:
        """Write the store's records as works. The function `convert` does so for files, and lists the formats."""
        self._store.refresh()
        return _converted(self._job(base, False), self._store, out, to, enriched)

    def backup(self, out: File) -> None:
        """Write all of the store to one file. Others may go on using the store meanwhile."""
        back_up(self._store, Path(out))

    @classmethod
    def restore(cls, backup: File, store: File, *, jobs: int = 1) -> Self:
        """Bring a backup back into a new or empty folder, and open it."""
        restore(Path(backup), Path(store))
        return cls(store, jobs=jobs)

    def rebuild(self) -> RebuildSummary:
        """Make the graph and the indexes anew, and map again the records that a shipped mapper mapped."""
        return rebuild(self._store, self._jobs)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
