"""Cuts the catalogue into blocks of names, and gathers all that is needed to audit some of them."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from sudocad_rdf.evidence.names import NameSearch
from sudocad_rdf.evidence.partition.scheme import Scheme, read_scheme
from sudocad_rdf.evidence.partition.semantics import Semantics
from sudocad_rdf.evidence.task import MENTIONS_PER_TASK, Task, gather
from sudocad_rdf.linking.linker import Linker
from sudocad_rdf.store import Store, audits, clues, lookup
from sudocad_rdf.store.decisions import Standing
from sudocad_rdf.store.entries import Authority, Document, Mention, encode
from sudocad_rdf.store.links import to_documents
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.text.iris import identifier_of

ABSENT = "absent"  # the kind of an authority that links point to and the store does not hold
Blocks = dict[str, dict[MentionKey, str]]
"""Each block's mentions, with the link of each."""
Labels = dict[tuple[str, int], str]
"""The right authority's identifier, by `label_key`."""


def label_key(record: str, position: int) -> tuple[str, int]:
    """A spreadsheet drops the leading zeros of an identifier."""
    return record.lstrip("0"), position


@dataclass(frozen=True)
class Settings:
    linker: Linker
    scheme: Scheme
    semantics: Semantics

    @classmethod
    def named(cls, rules: str | None = None, semantics: str = "local", preferences: Path | None = None) -> "Settings":
        return cls(Linker.named(rules), read_scheme(preferences), Semantics(semantics))


@dataclass
class AuditTask:
    """`linking` has the blocks' mentions, their candidates and their namesakes' bibliographies."""

    settings: Settings
    blocks: Blocks
    linking: Task
    decided: dict[MentionKey, Standing]
    labels: Labels


def plan(db: sqlite3.Connection) -> Blocks:
    """A linked mention goes in its authority's block, so that a bibliography is audited whole, and once."""
    rows = audits.catalogue_mentions(db)
    survivors = lookup.survivors(db, {link for *_, link in rows})
    homes = {}
    for iri, entry in lookup.authorities(db, set(survivors.values())).items():
        if names := Authority.decode(entry).readings:
            homes[iri] = names[0].block
    blocks: defaultdict[str, dict[MentionKey, str]] = defaultdict(dict)
    for row, position, block, link in rows:
        person = survivors[link]
        blocks[homes.setdefault(person, block) if person else block][row, position] = person
    return dict(sorted(blocks.items()))


def blocks_of(db: sqlite3.Connection, blocks: Blocks, asked: Mention) -> Blocks:
    """The blocks that hold a name's mentions, or those of its namesakes."""
    close = NameSearch(db, [asked]).namesakes
    keys = {name.block for name in asked.readings}
    return {
        block: links
        for block, links in blocks.items()
        if block in keys or block[:-1] in keys or not close.isdisjoint(links.values())
    }


def batches(blocks: Blocks) -> Iterator[Blocks]:
    batch: Blocks = {}
    size = 0
    for block, links in blocks.items():
        batch[block] = links
        size += len(links)
        if size >= MENTIONS_PER_TASK:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch


def gather_audit(store: Store, settings: Settings, blocks: Blocks, labels: Labels) -> AuditTask:
    db = store.db
    links = {place: link for each in blocks.values() for place, link in each.items()}
    task = gather(store, settings.linker.rules, settings.linker.sigma, list(links))
    task.unlinked = task.unlinked or lookup.unlinked(db, blocks.keys() - {""})
    complete(store, task, set(links.values()) - {""})
    documents = {row: Document.decode(task.documents[row][0]) for row, _ in links}
    _add_links(task, links, documents, to_documents(db, set(links.values()) - {"", *task.persons}))
    labelled: Labels = {}
    for entry, _ in task.documents.values() if labels else ():
        document = Document.decode(entry)
        places = (label_key(document.identifier, mention.position) for mention in document.mentions)
        labelled |= {place: labels[place] for place in places if place in labels}
    decided = audits.decided(db, documents)
    return AuditTask(settings, blocks, task, decided, labelled)


def _add_links(task: Task, links: dict[MentionKey, str], documents: dict[int, Document], records: list[str]) -> None:
    """A link's authority is a candidate. One that is not loaded is known by the name that its first link gives.

    `records` are the links that lead to a bibliographic record.
    """
    absent: defaultdict[str, list[str]] = defaultdict(list)
    for (row, position), link in links.items():
        if link and link not in task.persons:
            mention = documents[row].mention(position)
            kind, names = "record" if link in records else ABSENT, [[mention.family, mention.given]]
            person = Authority(link, identifier_of(link), kind, mention.name, names, [], [], [], [], [], [], [], [])
            task.persons[link] = encode(person)
            absent[mention.block] += [link] * (kind == ABSENT)
    kinds = {link: Authority.decode(task.persons[link]).kind for link in set(links.values()) - {""}}
    for rank, ((row, position), link) in enumerate(links.items()):
        own = link if kinds.get(link) in ("person", ABSENT) else ""
        more = {own, *absent.get(documents[row].mention(position).block, ())} - {"", *task.candidates[rank]}
        task.candidates[rank] = [*task.candidates[rank], *sorted(more)]


def complete(store: Store, task: Task, linked: Iterable[str]) -> None:
    """Add what the rule set did not ask for. A linked authority may be no candidate, as when its name differs."""
    db = store.db
    task.persons |= lookup.authorities(db, set(linked) - task.persons.keys())
    missing = {*linked, *(() if task.frequencies else task.persons)} - task.bibliographies.keys()
    task.bibliographies |= lookup.bibliographies(db, missing)
    rows = {row for places in (*task.bibliographies.values(), *task.unlinked.values()) for row, _ in places}
    added = lookup.documents(db, rows - task.documents.keys())
    task.documents |= added
    uncounted = added if task.frequencies else task.documents
    keys = {key for _, joined in uncounted.values() for key in joined.split("\t")}
    task.frequencies |= lookup.frequencies(db, {clues.DOCUMENTS, *keys})
    task.subjects |= lookup.subjects(db, [key[1:] for key in keys if key[:1] == clues.HEADING])
