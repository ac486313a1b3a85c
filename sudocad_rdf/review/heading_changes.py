"""The headings that a night, an audit or an export reports, and the records in which they are rewritten."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup, pending_changes
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.submitted_files import format_of
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.write import Rewrite
from sudocad_rdf.loading import heading_differences
from sudocad_rdf.loading.heading_differences import DIFFERS, REWRITTEN, Noted
from sudocad_rdf.loading.importable import latest_copy
from sudocad_rdf.matching.stored_results import linked_record
from sudocad_rdf.review.changes import NEW, Change
from sudocad_rdf.review.heading_checks import HeadingChange, HeadingChecker, heading_of
from sudocad_rdf.review.write_back import as_written, links_of_loaded, links_to_write

HEADING = "heading"  # the kind of change, in changes.csv


class RecordHeadings(NamedTuple):
    """What was found in one record, and what goes into it."""

    row: int
    document: Document
    reported: Sequence[HeadingChange]
    links: Mapping[int, str]  # which are written with its headings
    rewrites: Sequence[Rewrite] = ()
    encoding: str | None = None

    @property
    def goes_out(self) -> bool:
        """Whether its headings are a reason to import it."""
        return any(each.outcome == REWRITTEN for each in self.reported)


class Revised(NamedTuple):
    """What has changed since the last update, as IRIs."""

    records: Collection[str]
    authorities: Mapping[str, Sequence[str]]  # each with the headings that it has had meanwhile


def take_revised(db: sqlite3.Connection) -> Revised:
    """Call it once a night, before the names are linked again, since that forgets the authorities' old versions."""
    records, replaced = heading_differences.take_revised(db)
    versions = pending_changes.versions(db)
    today = lookup.today(db, [*replaced, *(version.iri for version in versions)])
    authorities = defaultdict[str, list[str]](list, {iri: [] for iri in today.values()})
    for version in versions:
        authorities[today[version.iri]].append(heading_of(version))
    authorities.pop("", None)
    return Revised(records, dict(authorities))


def of_night(
    db: sqlite3.Connection,
    revised: Revised,
    relinked: Iterable[int],
    changed: Mapping[int, Sequence[Change]],
    options: ReadOptions,
    provisional: bool,
) -> Iterator[RecordHeadings]:
    """The records whose headings the night bears on. A difference is reported once, and again when it is rewritten."""
    heading_differences.forget_deleted(db)
    checker = HeadingChecker(db, revised.authorities)
    due = {*revised.records, *heading_differences.iris_of(db, changed)}
    due |= heading_differences.linked_to(db, revised.authorities)
    due |= heading_differences.not_rewritten(db) if options.update_headings else set()
    # No index has the link of a MARC 21 name with a title, but such a name is linked again when its authority changes.
    nearby = heading_differences.iris_of(db, relinked) if revised.authorities else set()
    for followed, (iri, is_submitted) in sorted(heading_differences.followed_rows(db, due | nearby).items()):
        if iri not in due and not format_of(db, followed).startswith("marc21"):
            continue
        record = linked_record(db, followed)
        row, document = latest_copy(db, followed) or (followed, record.document)
        if is_submitted:
            code = options.link_subfield
            links = links_to_write(db, record, document, replace=True, provisional=provisional, code=code)
        else:
            links = links_of_loaded(db, row, provisional)
        found = checker.differences(row, document, links)
        if iri not in due and not any(each.authority in revised.authorities for each in found):
            continue
        earlier = set(heading_differences.noted(db, iri))
        # A heading that went out on an earlier night goes out again with its record, or the import would undo it.
        sent = {each[:4] for each in earlier if each.outcome == REWRITTEN}
        wanted = [each for each in found if options.update_headings or _noted(each)[:4] in sent]
        result = _with_rewrites(db, checker, RecordHeadings(row, document, found, links), wanted, options)
        if found or earlier:
            heading_differences.note(db, iri, map(_noted, result.reported))
        # The report of a link that we made gives the name beside the authority's heading, until that heading changes.
        shown = {change.position for change in changed.get(followed, ()) if change.kind == NEW}
        shown |= links.keys() - {each.position for each in found if each.authority in revised.authorities}
        news = [each for each in result.reported if _noted(each) not in earlier]
        yield result._replace(
            reported=[each for each in news if each.outcome == REWRITTEN or each.position not in shown]
        )


def _noted(change: HeadingChange) -> Noted:
    return Noted(change.tag, change.ours, change.authority, change.theirs, change.outcome)


def of_catalogue(
    db: sqlite3.Connection,
    links: Mapping[int, Mapping[int, str]],
    options: ReadOptions,
    positions: Mapping[str, Collection[int]] | None = None,
) -> Iterator[RecordHeadings]:
    """Those of some records that have a heading which differs. `links` are the records' corrections, by row.

    `positions`, by the IRI of each record, limits the comparison to those mentions.
    """
    checker = HeadingChecker(db)
    for row, corrections in links.items():
        document = lookup.document_at(db, row)
        found = checker.differences(row, document, corrections)
        if found := [each for each in found if positions is None or each.position in positions[document.iri]]:
            wanted = found if options.update_headings else []
            yield _with_rewrites(db, checker, RecordHeadings(row, document, found, corrections), wanted, options)


def _with_rewrites(
    db: sqlite3.Connection,
    checker: HeadingChecker,
    record: RecordHeadings,
    wanted: Sequence[HeadingChange],
    options: ReadOptions,
) -> RecordHeadings:
    if not (wanted := [each for each in wanted if each.outcome == DIFFERS]):
        return record
    links = as_written(db, record.document, record.links, format_of(db, record.row), options)
    changes, outcomes = checker.rewritten(record.row, links, wanted, options)
    reported = [outcomes[wanted.index(each)] if each in wanted else each for each in record.reported]
    return record._replace(reported=reported, rewrites=changes.headings, encoding=changes.encoding)
