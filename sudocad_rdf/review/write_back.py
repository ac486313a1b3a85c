"""Gives each input file back, in its own format, with the links added."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import lru_cache
from itertools import chain, count, groupby
from pathlib import Path

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.link_targets import UNKNOWN, target, targets
from sudocad_rdf.catalogue.references import is_indirect, own_targets
from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import NUMBER, SYSTEM_SUBFIELDS, URI, RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.agents import AGENTS, DATACITE, MODS, has_place_for_links
from sudocad_rdf.formats.read.headings import AFFILIATION
from sudocad_rdf.formats.read.parsing import MARC_SYNTAXES
from sudocad_rdf.formats.read.syntaxes import SYNTAXES
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.formats.write import Changes, Link, suffix, write_proved
from sudocad_rdf.formats.write.references import own_references, reference
from sudocad_rdf.links import current_links, result_table
from sudocad_rdf.links.decisions import Standing, position_of
from sudocad_rdf.links.link_choice import prevailing
from sudocad_rdf.loading.importable import PUBLIC_VIEW, is_harvested
from sudocad_rdf.matching.stored_results import LinkedRecord, linked_record
from sudocad_rdf.review.agent_statements import own_address, write_statements
from sudocad_rdf.review.identifier_columns import IdentifierColumns
from sudocad_rdf.text.iris import agency_of, is_provisional


def links_to_write(
    db: sqlite3.Connection,
    record: LinkedRecord,
    given: Document,
    *,
    replace: bool = False,
    provisional: bool = False,
    code: str | None = None,
    affiliations: bool = False,
) -> dict[int, str]:
    """The links that a version of a record lacks, by position. A draft's number is left out unless `provisional`.

    With `replace`, an empty string removes a link. One that came with the record gives way to a person's decision,
    a merge or a deletion, and never to the policy or to a doubt. With a `code`, a link that the record has in its
    usual subfield is wanted in that one too. Only some formats have a place for the links of `affiliations`.
    """
    reached = targets(db, {"", *(mention.link for mention in given.all_mentions)})
    # Koha wants its own number in $9 even where $3 links to a file that is not loaded.
    foreign = {link for link, found in reached.items() if code and found.fate == UNKNOWN}
    links = {}
    for mention in given.all_mentions:
        if mention.use == AFFILIATION and not affiliations:
            continue
        mention = mention._replace(link="") if mention.link in foreign else mention
        position = mention.position
        if given is not record.document:
            position = position_of(record.document, position, mention.name) or 0
        own, found = reached[mention.link], record.current.get(position)
        link, named, current = record.links.get(position, ""), own.named, own.authority
        if replace or (named and not current):
            # The table's own link is that of the stored version, and the given one may have another.
            link, _ = prevailing(found.standing if found and replace else Standing(), own, link)
        if is_provisional(link) and link != current and not provisional:
            link = ""
        # The record keeps its own way of writing a link that is right.
        is_lacking = link and link == current and (code or is_indirect(mention))
        # Beside a link to another authority of the store, a second one would contradict it.
        is_rival = code and not replace and current not in ("", link)
        if is_lacking or (link != named and (replace or (link and link != current)) and not is_rival):
            links[mention.position] = link
    return links


def links_of_loaded(db: sqlite3.Connection, row: int, provisional: bool) -> dict[int, str]:
    """What replaces each retired or merged link of a record that was never linked, by position.

    The links that earlier nights reported are included, since importing the stored copy would bring them back.
    """
    links = {}
    for position, found in current_links.of_record(db, row).items():
        is_outdated = found.is_stated and target(db, found.own).authority != found.own
        if is_outdated or (found.lost and not found.link):
            links[position] = "" if is_provisional(found.link) and not provisional else found.link
    return links


def as_written(
    db: sqlite3.Connection, document: Document, links: Mapping[int, str], format: str, options: ReadOptions
) -> dict[int, Link]:
    """Links to IRIs, as a record of this format should write them."""
    entries, code, form = lookup.authorities(db, links.values()), options.link_subfield, options.link_form
    form = form or (URI if format in (MODS, DATACITE) else None)
    written, is_marc21 = {}, format.startswith("marc21")
    takes_several = is_marc21 or format == DATACITE
    for position, link in links.items():
        mention = document.mention(position)
        identifiers = Authority.decode(entries[link]).identifiers if link in entries else ()
        is_spelt = form != NUMBER and (form or is_marc21) and code not in SYSTEM_SUBFIELDS
        spellings = _own_references(db, link) if is_spelt else []
        text = reference(link, document.iri, format, identifiers, code or "", form, spellings) if link else ""
        if text and form == URI and not text.startswith("http"):
            text = own_address(db, link) or text
        own, stated = own_targets(db, mention), target(db, mention.link)
        agreeing = [number for number, found in own.items() if link and found.named == link]
        # A link to a file that is not loaded says nothing against a link to another file.
        apart = [
            number
            for number, found in own.items()
            if link
            and found.fate == UNKNOWN
            and (code or (takes_several and agency_of(found.named) != agency_of(link)))
        ]
        # After a merge, the numbers that spelt one authority lead each on its own to the survivor.
        displaced = [
            number
            for number, found in own.items()
            if found.last == stated.last and link not in (found.named, stated.named) and number not in apart
        ]
        if displaced and agreeing and not code and link in [target(db, each).named for each in mention.references]:
            text = ""  # the field already has the right link beside the one that goes
        written[position] = Link(text, displaced, agreeing + ([] if code else apart))
    return written


def _own_references(db: sqlite3.Connection, authority: str) -> list[str]:
    originals = [lookup.original(db, row) for row in lookup.authority_rows(db, [authority])]
    return _references_in(originals[0]) if originals and originals[0].syntax in MARC_SYNTAXES else []


@lru_cache(maxsize=2000)
def _references_in(authority: RawRecord) -> list[str]:
    try:
        return own_references(parse(authority, ReadOptions(), lambda _: None).root)
    except RecordError:  # only the user's own mapper can read it
        return []


def changes_of(
    db: sqlite3.Connection, raw: RawRecord, given: Document, links: Mapping[int, str], format: str, options: ReadOptions
) -> Changes:
    """What is to be written into `raw`, which `given` describes. `links` are those that it lacks."""
    written = as_written(db, given, links, format, options)
    by_text: defaultdict[str, list[Link]] = defaultdict(list)
    for position in [position for position in written if given.mention(position).use == AFFILIATION]:
        by_text[given.mention(position).affiliations[0]].append(written.pop(position))
    # An affiliation has room for one identifier, so a text that names several organisations gets none.
    single = {text: found[0] for text, found in by_text.items() if len({link.reference for link in found}) == 1}
    changes = Changes(raw, written, affiliations=single)
    if raw.syntax != "row" or not (options.identifiers and given.all_mentions):
        return changes
    subject = given.all_mentions[0]  # the row's person, or its institution in a list of institutions
    link = links.get(subject.position, target(db, subject.link).authority)
    numbers = IdentifierColumns(options.identifiers, db).cells(link)
    return changes._replace(identifiers=dict(zip(options.identifiers, numbers, strict=True)))


def write_linked(
    db: sqlite3.Connection,
    records: Iterable[RawRecord],
    folder: Path,
    options: ReadOptions,
    warn: Warn,
    files: ExitStack,
    provisional: bool = False,
) -> None:
    """`records` is the batch that was just linked, read again. The files take their place when `files` closes."""

    def changes(raw: RawRecord, places: dict[int, tuple[int, str]]) -> Changes:
        row = places.get(raw.number)
        if not row:
            return Changes(raw, {})
        record = linked_record(db, row[0])
        found = links_to_write(
            db,
            record,
            record.document,
            provisional=provisional,
            code=options.link_subfield,
            affiliations=row[1] in AGENTS,
        )
        return changes_of(db, raw, record.document, found, row[1], options)

    taken: set[str] = set()
    in_rdf: dict[str, list[int]] = {}
    for file, group in groupby(records, lambda raw: raw.file):
        first = next(group)
        if first.syntax in ("rdf", "ntriples"):
            in_rdf[file] = [row for row, _ in result_table.batch_places(db, file).values()]
            continue
        if format := _unwritable_format(first, options):
            warn(f"{file}: the format {format} has no place for a link, so it is not written back; see links.csv")
            continue
        if is_harvested(db, first):
            warn(f"{file}: its records were harvested, so check them before you import them: {PUBLIC_VIEW}")
        stem = _stem(file)
        names = (f"{stem}{f'-{copy}' if copy > 1 else ''}{suffix(first)}" for copy in count(1))
        name = next(name for name in names if name not in taken)
        taken.add(name)
        places = result_table.batch_places(db, file)
        draft = files.enter_context(whole(folder / name))
        write_proved((changes(raw, places) for raw in chain([first], group)), draft, options, warn)
    if in_rdf:  # An agent may be named in several files, so they share one file of statements.
        name = f"{_stem(*in_rdf) if len(in_rdf) == 1 else 'agents'}.nt"
        write_statements(db, chain(*in_rdf.values()), files.enter_context(whole(folder / name)), warn, provisional)


def _stem(file: str) -> str:
    return Path(Path(file).name.removesuffix(".gz")).stem


def _unwritable_format(raw: RawRecord, options: ReadOptions) -> str:
    if raw.syntax in SYNTAXES:
        return "" if SYNTAXES[raw.syntax].is_marc else raw.syntax
    if raw.syntax not in ("xml", "json"):
        return ""
    try:
        format = parse(raw, options, lambda _: None).format
    except RecordError:
        return ""
    return "" if has_place_for_links(format) else format
