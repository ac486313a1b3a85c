"""Audits a catalogue block by block, keeping its place so that it can resume, and publishes the results."""

import hashlib
import sqlite3
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from sudocad_rdf.audit import stored_audit
from sudocad_rdf.audit.examine import examine
from sudocad_rdf.audit.results import NameAudit, decode_name
from sudocad_rdf.audit.task import (
    Blocks,
    Labels,
    Settings,
    batches,
    blocks_of,
    gather_audit,
    heading_scope,
    label_of,
    plan,
)
from sudocad_rdf.catalogue.entries import Mention
from sudocad_rdf.errors import InputError
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.links import audit_table, current_links
from sudocad_rdf.matching.evidence.names import typed
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.provenance import with_versions
from sudocad_rdf.matching.stored_results import save_rules
from sudocad_rdf.storage import Store
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.namings import plain_naming

_UNFINISHED = "unfinished audit"  # the key, in the store's settings, of what its drafts were made from


@dataclass
class AuditSummary:
    """`resumed` counts the mentions that an interrupted audit had already done."""

    resumed: int = 0
    names: int = 0
    best: int = 0
    statuses: Counter[str] = field(default_factory=Counter)
    repairs: Counter[str] = field(default_factory=Counter)
    headings: Counter[str] = field(default_factory=Counter)  # by status, as `statuses` counts the authors
    heading_changes: Counter[str] = field(default_factory=Counter)  # the rows of heading-changes.csv, by outcome

    def add(self, name: NameAudit) -> None:
        self.names += bool(name.verdict.links)
        self.best += bool(name.verdict.links) and name.verdict.best
        for diagnosis in name.diagnoses:
            (self.headings if diagnosis.credit.field else self.statuses)[diagnosis.status] += 1
        self.repairs.update(repair.kind for repair in name.repairs)


def _unreported(names: Iterable[NameAudit]) -> None:
    deque(names, maxlen=0)


def audit_catalogue(
    store: Store,
    settings: Settings,
    executor: Executor,
    report: Callable[[Iterable[NameAudit]], object] | None = None,
    name: str | None = None,
    labels: Labels | None = None,
    progress: Progress = no_progress,
) -> AuditSummary:
    """With `name`, only that name is audited, and the results for the others stand. `report` reads each name's."""
    with store.turn():
        with store.revise(long=True) as revision:  # its judgements cite the rules
            settings = replace(settings, linker=with_versions(store.db, settings.on(store).linker))
            save_rules(revision, settings.linker.rules)
        return _audit(store, settings, executor, report or _unreported, name, labels, progress)


def _audit(
    store: Store,
    settings: Settings,
    executor: Executor,
    report: Callable[[Iterable[NameAudit]], object],
    name: str | None,
    labels: Labels | None,
    progress: Progress,
) -> AuditSummary:
    db, asked = store.db, _asked(name or "")
    blocks = plan(db, with_headings=bool(settings.linker.rules.heading_rules))
    if name is not None and not (blocks := blocks_of(db, blocks, name, asked)):
        raise InputError(f"{store.folder}: no loaded record has a name like {name!r}")
    if not blocks:
        raise InputError(f"{store.folder}: no loaded record names a person or a body, so there is nothing to audit")
    if labels and not any(label_of(labels, *mention) for mention in audit_table.mention_keys(db)):
        raise InputError(f"{store.folder}: none of the labelled records is loaded")
    summary = AuditSummary(_draft(store, settings, blocks, labels or {}, executor, progress))
    total = sum(audit_table.drafted_blocks(db).values())

    with store.revise(long=True) as revision:
        stored_audit.withdraw(revision, None if name is None else blocks)
        audit = stored_audit.save_audit(revision, settings.linker, settings.semantics, _options(settings))

        def published() -> Iterator[NameAudit]:
            for done, (block, entry) in enumerate(audit_table.drafts(db), 1):
                result = decode_name(entry)
                stored_audit.publish(revision, audit, block, result)
                if name is None or heading_scope(block) is not None or _is_asked(result, asked):
                    summary.add(result)
                    yield result
                if done % 500 == 0 or done == total:
                    progress("Writing reports", done, total)

        report(published())
        if not (summary.statuses or summary.headings):
            raise InputError(f"{store.folder}: no loaded record has a name like {name!r}")
        audit_table.adopt_drafts(db)
        current_links.refresh_flagged(revision)
        store.set_meta(_UNFINISHED, "")
    return summary


def _asked(name: str) -> Mention:
    """Taken as a family name alone, `Paul Tessandier` would match every Tessandier."""
    split = [Heading(*each) for each in plain_naming(name).names if each.given]
    return typed(name)._replace(headings=split)


def _is_asked(result: NameAudit, asked: Mention) -> bool:
    written = {diagnosis.credit.name for diagnosis in result.diagnoses}
    return any(
        likeness(asked.naming, plain_naming(name)).form
        for name in (*written, *(p.partition(" (")[0] for p in result.persons.values()))
    )


def _draft(
    store: Store, settings: Settings, blocks: Blocks, labels: Labels, executor: Executor, progress: Progress
) -> int:
    """The number of mentions that were already done. The results of the others are committed task by task."""
    db = store.db
    if store.meta(_UNFINISHED) != (state := _state(db, settings, blocks, labels)):
        with store.revise():
            audit_table.discard_drafts(db)
            store.set_meta(_UNFINISHED, state)
    finished = audit_table.drafted_blocks(db)
    total, resumed = sum(map(len, blocks.values())), sum(len(blocks[block]) for block in finished)
    left = batches({block: links for block, links in blocks.items() if block not in finished})
    done = resumed
    progress("Auditing mentions", done, total)
    for rows, mentions in executor.map(examine, (gather_audit(store, settings, batch, labels) for batch in left)):
        with store.revise():
            audit_table.add_drafts(db, rows)
        done += mentions
        progress("Auditing mentions", done, total)
    return resumed


def _options(settings: Settings) -> str:
    """A text that differs whenever the settings do."""
    scheme = settings.scheme
    relations = scheme.preferences.complementary, scheme.preferences.priority, scheme.preferences.ceteris_paribus
    options = Run.of(settings.linker, ()).iri, settings.semantics, scheme.queries, scheme.values, scheme.ties
    return repr((options, list(map(sorted, relations))))


def _state(db: sqlite3.Connection, settings: Settings, blocks: Blocks, labels: Labels) -> str:
    """A digest of all that the results depend on. Drafts made from anything else are not reused."""
    digest = hashlib.sha256(repr((_options(settings), list(blocks), labels)).encode())
    for row in audit_table.state(db):
        digest.update(repr(row).encode())
    return digest.hexdigest()
