"""Compares the linked headings of stored records with their authorities' headings."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.link_targets import UNKNOWN, target
from sudocad_rdf.catalogue.submitted_files import format_of
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import Node, RawRecord, ReadOptions, Record
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.headings import head_of
from sudocad_rdf.formats.read.links import LINK_SUBFIELDS, field_links, fields_by_position
from sudocad_rdf.formats.read.parsing import MARC_SYNTAXES
from sudocad_rdf.formats.read.scripts import other_scripts
from sudocad_rdf.formats.write import Changes, Links, Rewrite
from sudocad_rdf.formats.write.back import declared_encoding, encoding_of
from sudocad_rdf.formats.write.headings.comparison import UNRECOGNISED, Difference, compare
from sudocad_rdf.formats.write.headings.forms import AuthorityForms, authority_forms, form_of
from sudocad_rdf.formats.write.proved import can_take
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import DOUBTFUL_LINK
from sudocad_rdf.links.link_choice import CurrentLink
from sudocad_rdf.loading import heading_differences
from sudocad_rdf.loading.heading_differences import DIFFERS, REWRITTEN
from sudocad_rdf.loading.importable import importable
from sudocad_rdf.text.iris import SUDOC_CATALOGUE, authority_iri, record_iri

# More reasons why a heading that differs is not rewritten.
DOUBTED, CORRECTED, UNWRITABLE, UNIDENTIFIED = "doubted", "corrected", "unwritable", "unidentified"
_AUTHORITIES_KEPT = 20_000
_ENCODING_SAMPLE = 25  # records with accents
_NO_FORMS = AuthorityForms((), (), ())


class HeadingChange(NamedTuple):
    """A linked heading that differs from its authority's."""

    position: int  # 0 for a field that is no mention, such as a topical subject
    tag: str
    authority: str
    ours: str
    theirs: str
    outcome: str  # `differs`, `rewritten`, or the reason why it cannot be rewritten
    rewrite: Rewrite | None


class _Linked(NamedTuple):
    field: Node
    position: int
    authority: str
    named: str  # the authority that the record names, which may have been merged into that one
    current: CurrentLink | None = None
    is_certain: bool = True  # false for a bare number in $9, which may be no link at all


class HeadingChecker:
    """`former` gives headings that authorities had until lately, by the IRI of the authority that stands today."""

    def __init__(self, db: sqlite3.Connection, former: Mapping[str, Sequence[str]] | None = None) -> None:
        self._db, self._former = db, former or {}
        self._forms = lru_cache(_AUTHORITIES_KEPT)(self._read_forms)
        self._target = lru_cache(_AUTHORITIES_KEPT)(lambda link: target(db, link))
        self._file_encodings: dict[tuple[str | None, ...], str | None] = {}

    def differences(self, row: int, document: Document, links: Mapping[int, str]) -> list[HeadingChange]:
        """Those of one MARC record. `links` are about to be written into it, and count in the place of its own."""
        if not (record := self._parsed(row)):
            return []
        found = []
        for linked in self._linked_fields(row, record, document, links):
            forms = self._forms(linked.authority)
            if not forms.established:
                continue
            former = [*self._former.get(linked.authority, ()), *self._merged_heading(linked)]
            main = compare(record, linked.field, forms, former)
            if main and main.obstacle and not linked.is_certain:
                continue
            hindrance = self._hindrance(document, linked, main, linked.position in links)
            form = form_of(linked.field, record.format)
            is_paired_known = bool(form and forms.in_script(form.script))
            for field in linked.field, *other_scripts(record.root, linked.field):
                if each := main if field is linked.field else compare(record, field, forms, former):
                    # An 880 that is spelt quite differently is safe to rewrite if its paired field was recognised.
                    obstacle = "" if each.obstacle == UNRECOGNISED and is_paired_known else each.obstacle
                    outcome = hindrance or obstacle or DIFFERS
                    where = linked.position, field.name, linked.authority
                    found.append(HeadingChange(*where, each.ours, each.theirs, outcome, each.rewrite))
        return found

    def _parsed(self, row: int) -> Record | None:
        raw, format = lookup.original(self._db, row), format_of(self._db, row)
        if raw.syntax not in MARC_SYNTAXES or not format.startswith(("marc21_", "unimarc_")):
            return None
        try:
            return parse(raw, ReadOptions(format, heading_differences.forced_encoding(self._db, row)), lambda _: None)
        except RecordError:  # only the user's own mapper can read it
            return None

    def _read_forms(self, authority: str) -> AuthorityForms:
        rows = lookup.authority_rows(self._db, [authority])
        record = self._parsed(rows[0]) if rows else None
        return authority_forms(record) if record else _NO_FORMS

    def _merged_heading(self, linked: _Linked) -> list[str]:
        if linked.named == linked.authority or self._target(linked.named).authority != linked.authority:
            return []
        return [heading_of(Authority.decode(entry)) for entry in lookup.authorities(self._db, [linked.named]).values()]

    def _linked_fields(
        self, row: int, record: Record, document: Document, links: Mapping[int, str]
    ) -> Iterator[_Linked]:
        code, current = LINK_SUBFIELDS[record.format], current_links.of_documents(self._db, {row: document})
        positions = {id(field): position for position, field in fields_by_position(record).items()}
        for field in record.root.children:
            position = positions.get(id(field), 0)
            link = current.get((row, position))
            # In MARC 21, the link of a name with a title belongs to the whole field, and we never write one there.
            if link and not (code == "0" and field.first("t")):
                own = self._target(link.own).authority if link.own and link.is_stated else ""
                if authority := links.get(position, own):
                    yield _Linked(field, position, authority, link.own or authority, link)
            elif field.name[:1] in "1678" and field.name != "880" and form_of(field, record.format):
                stated = field_links(head_of(field) if code == "3" else field, code)
                for text in filter(None, (stated.link, *stated.others, *stated.numbers)):
                    reached = self._target(_link_in(document, text))
                    if reached.fate != UNKNOWN and reached.authority:
                        yield _Linked(
                            field, position, reached.authority, reached.named, None, text not in stated.numbers
                        )
                        break

    def _hindrance(self, document: Document, linked: _Linked, main: Difference | None, is_written: bool) -> str:
        """Why none of a link's fields may be rewritten, or an empty string. `is_written` says that the link is too."""
        link, is_confirmed = linked.current, False
        if link and link.link != linked.authority and not is_written:
            return CORRECTED
        if link:
            settled = link.standing.settled
            is_confirmed = bool(settled and settled.verdict != DOUBTFUL_LINK)
            if not is_confirmed and (link.is_doubt or link.flag):
                return DOUBTED
        if not main or main.obstacle != UNRECOGNISED or is_confirmed:
            return ""
        # The heading was the authority's own when `update` first reported it, though that version is gone.
        key = linked.field.name, main.ours, linked.authority
        earlier = (each.outcome for each in heading_differences.noted(self._db, document.iri) if each[:3] == key)
        return "" if next(earlier, "") in (DIFFERS, REWRITTEN) else UNRECOGNISED

    def rewritten(
        self, row: int, links: Links, wanted: Sequence[HeadingChange], options: ReadOptions
    ) -> tuple[Changes, list[HeadingChange]]:
        """A record's changes with the `wanted` headings in them, and those headings with their outcomes.

        One that the record's encoding or size cannot hold is left out.
        """
        raw = lookup.original(self._db, row)
        changes = Changes(raw, links, (), self._encoding(row, raw, wanted))
        if not importable(self._db, {row: changes}, lambda _: None, options.link_subfield):
            return changes, [change._replace(outcome=UNIDENTIFIED) for change in wanted]
        whole = changes._replace(headings=[change.rewrite for change in wanted if change.rewrite])
        if can_take(whole, options):
            changes = whole
        else:
            for rewrite in whole.headings:
                tried = changes._replace(headings=[*changes.headings, rewrite])
                changes = tried if can_take(tried, options) else changes
        return changes, [
            change._replace(outcome=REWRITTEN if change.rewrite in changes.headings else UNWRITABLE)
            for change in wanted
        ]

    def _encoding(self, row: int, raw: RawRecord, wanted: Sequence[HeadingChange]) -> str | None:
        """The encoding in which to write headings into a record, or None if the record itself is to decide.

        Many exports declare MARC-8 or ISO 5426 and are in UTF-8, which a record with no accent does not show. It
        follows the records that declare the same: those of its file, or else those of its catalogue.
        """
        forced = heading_differences.forced_encoding(self._db, row)
        if forced or not raw.data.isascii() or raw.syntax == "xml" or all(each.theirs.isascii() for each in wanted):
            return forced
        if encoding_of(raw) == "marc8":  # it has escapes to another script, which are ASCII bytes too
            return None
        declared = declared_encoding(raw)
        key = raw.file, raw.syntax, format_of(self._db, row), declared
        if key not in self._file_encodings:
            in_file, in_catalogue = heading_differences.neighbours(self._db, row)
            found = self._usual_encoding(in_file, declared) or self._usual_encoding(in_catalogue, declared)
            self._file_encodings[key] = found
        return self._file_encodings[key]

    def _usual_encoding(self, rows: Sequence[int], declared: str | None) -> str | None:
        """The commonest encoding among those of some records that have accents and this declaration."""
        encodings = (
            heading_differences.forced_encoding(self._db, row) or encoding_of(raw)
            for row in rows
            if not (raw := lookup.original(self._db, row)).data.isascii() and declared_encoding(raw) == declared
        )
        counts = Counter(islice(encodings, _ENCODING_SAMPLE))
        return max(counts, key=counts.__getitem__, default=None)


def heading_of(authority: Authority) -> str:
    return f"{authority.label} {authority.dates}".strip()


def _link_in(document: Document, reference: str) -> str:
    """The IRI that a subfield of a record stands for, as its mapper reads it."""
    start = document.iri.rpartition("/")[0] + "/"
    is_sudoc = start == record_iri(SUDOC_CATALOGUE, "bibliographic", "0")[:-1]
    catalogue = SUDOC_CATALOGUE if is_sudoc else start.removesuffix("bibliographic/")
    under_own_base = authority_iri(reference, catalogue, forced=True)
    return under_own_base if under_own_base in document.headings else authority_iri(reference, catalogue)
