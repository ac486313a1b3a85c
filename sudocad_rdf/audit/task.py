"""Cuts the catalogue into blocks of names, and gathers all that is needed to audit some of them."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from sudocad_rdf.audit.partition.scheme import Scheme, read_scheme
from sudocad_rdf.audit.partition.semantics import Semantics
from sudocad_rdf.catalogue import clues, lookup
from sudocad_rdf.catalogue.entries import Authority, Document, Mention, encode
from sudocad_rdf.catalogue.link_following import to_documents
from sudocad_rdf.catalogue.link_targets import RETIRED, targets
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.mentions import in_catalogue
from sudocad_rdf.catalogue.pools import pools_of
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import Standing
from sudocad_rdf.matching.evidence.names import NameSearch
from sudocad_rdf.matching.evidence.task import MENTIONS_PER_TASK, Task, gather
from sudocad_rdf.matching.fitting.training import model_of
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import catalogue_of, identifier_of
from sudocad_rdf.text.names import readings
from sudocad_rdf.text.normalise import fold

ABSENT = "absent"  # the kind of an authority that links point to and the store does not hold
Blocks = dict[str, dict[MentionKey, str]]
"""Each block's mentions, with the link of each. A block of headings is written `scope:form`."""
LabelKey = tuple[str, int] | tuple[str, int, str]
Labels = dict[LabelKey, str]
"""The right authority's identifier, by `label_key`."""


def label_key(record: str, position: int, catalogue: str = "") -> LabelKey:
    """The key of a label. It has no leading zeros, since a spreadsheet drops them."""
    return (record.lstrip("0"), position, catalogue.casefold()) if catalogue else (record.lstrip("0"), position)


def label_of(labels: Labels, iri: str, identifier: str, position: int) -> str | None:
    """The label of a record's mention, if it has one. A label that names no catalogue holds in any."""
    if not labels:
        return None
    own = labels.get(label_key(identifier, position, catalogue_of(iri, identifier)))
    return own or labels.get(label_key(identifier, position))


@dataclass(frozen=True)
class Settings:
    linker: Linker
    scheme: Scheme
    semantics: Semantics

    @classmethod
    def named(cls, rules: str | None = None, semantics: str = "local", preferences: Path | None = None) -> "Settings":
        return cls(Linker.named(rules), read_scheme(preferences), Semantics(semantics))

    def on(self, store: Store) -> "Settings":
        """The settings with a store's model, unless that is only partly fitted.

        A model that was learned from a few names would vouch for their wrong links, which are what an audit looks for.
        """
        takes_it = self.linker.takes_stores_model and model_of(store).is_fitted
        return replace(self, linker=replace(self.linker, takes_stores_model=takes_it).on(store))


@dataclass
class AuditTask:
    """`linking` has the blocks' mentions, their candidates and their namesakes' bibliographies."""

    settings: Settings
    blocks: Blocks
    linking: Task
    decided: dict[MentionKey, Standing]
    labels: Labels


def plan(db: sqlite3.Connection, *, with_headings: bool = False) -> Blocks:
    """The catalogue's mentions by block, those of authors first.

    A linked author goes in their authority's block, so that a bibliography is audited whole, and once.
    """
    rows = in_catalogue(db, with_headings=with_headings)
    survivors = lookup.survivors(db, {mention.link for _, mention in rows})
    homes = {}
    for iri, entry in lookup.authorities(db, {survivors[each.link] for _, each in rows if each.is_author}).items():
        if names := Authority.decode(entry).readings:
            homes[iri] = names[0].block
    blocks: defaultdict[str, dict[MentionKey, str]] = defaultdict(dict)
    for row, mention in rows:
        link, block = survivors[mention.link], mention.block
        if not mention.is_author:
            block = f"{mention.scope}:{block}"
        elif link:
            block = homes.setdefault(link, block)
        blocks[block][row, mention.position] = link
    return {block: blocks[block] for block in sorted(blocks, key=lambda block: (":" in block, block))}


def heading_scope(block: str) -> str | None:
    """The scope of a block of headings, which names their rules. A block of authors has none."""
    return block.partition(":")[0] if ":" in block else None


def blocks_of(db: sqlite3.Connection, blocks: Blocks, name: str, asked: Mention) -> Blocks:
    """The blocks that hold a name's mentions, or those of its namesakes. `asked` is the name read as a person's."""
    close = NameSearch(db, [asked]).namesakes
    keys, forms = {each.block for each in asked.readings}, {fold(name), *(each.block for each in readings(name))}

    def holds(block: str) -> bool:
        if heading_scope(block) is not None:
            return block.partition(":")[2] in forms
        return block in keys or block[:-1] in keys or not close.isdisjoint(blocks[block].values())

    return {block: blocks[block] for block in filter(holds, blocks)}


def batches(blocks: Blocks) -> Iterator[Blocks]:
    """The blocks of each task. They all have one scope."""
    for _, alike in groupby(blocks, heading_scope):
        batch, size = Blocks(), 0
        for block in alike:
            batch[block] = blocks[block]
            size += len(blocks[block])
            if size >= MENTIONS_PER_TASK:
                yield batch
                batch, size = {}, 0
        if batch:
            yield batch


def gather_audit(store: Store, settings: Settings, blocks: Blocks, labels: Labels) -> AuditTask:
    db, rules, sigma = store.db, settings.linker.rules, settings.linker.sigma
    links = {place: link for each in blocks.values() for place, link in each.items()}
    linked, scope = set(links.values()) - {""}, heading_scope(next(iter(blocks)))
    task = gather(store, rules, sigma, list(links), all_counts=scope is None, for_audit=True)
    _drop_peers(db, task, links)
    if scope is None:
        task.unlinked = task.unlinked or lookup.unlinked(db, blocks.keys() - {""})
        complete(store, task, linked)
    else:
        task.persons |= lookup.authorities(db, linked - task.persons.keys())
    documents = {row: Document.decode(task.documents[row][0]) for row, _ in links}
    fates = {link: found.fate for link, found in targets(db, linked).items() if found.fate in RETIRED}
    _add_links(task, links, documents, fates | dict.fromkeys(to_documents(db, linked - task.persons.keys()), "record"))
    labelled: Labels = {}
    for entry, _ in task.documents.values() if labels else ():
        document = Document.decode(entry)
        catalogue = catalogue_of(document.iri, document.identifier)
        for mention in document.mentions:
            if label := label_of(labels, document.iri, document.identifier, mention.position):
                labelled[label_key(document.identifier, mention.position, catalogue)] = label
    decided = current_links.standings(db, documents)
    return AuditTask(settings, blocks, task, decided, labelled)


def _drop_peers(db: sqlite3.Connection, task: Task, links: dict[MentionKey, str]) -> None:
    """The same person in another file is no rival to a link, and must never be proposed in its place."""
    pools = pools_of(db, set(links.values()) - {""})
    task.peers = {link: {member.iri for member in pool} - {link} for link, pool in pools.items()}
    for rank, link in enumerate(links.values() if pools else ()):
        task.candidates[rank] = [iri for iri in task.candidates[rank] if iri not in task.peers.get(link, ())]


def _add_links(
    task: Task, links: dict[MentionKey, str], documents: dict[int, Document], faults: dict[str, str]
) -> None:
    """Make an author's link one of their candidates. An authority that is not loaded gets the name of its first link.

    `faults` are the links that are `deleted`, `split` or `obsolete`, or that lead to a bibliographic `record`. The
    fault stands as the authority's kind.
    """
    absent: defaultdict[str, list[str]] = defaultdict(list)
    mentions = {place: documents[place[0]].mention(place[1]) for place in links}
    for mention, link in zip(mentions.values(), links.values(), strict=True):
        if link and link not in task.persons:
            kind, names = faults.get(link, ABSENT), [[mention.family, mention.given]]
            person = Authority(link, identifier_of(link), kind, mention.name, names, [], [], [], [], [], [], [], [])
            task.persons[link] = encode(person)
            absent[mention.block] += [link] * (kind == ABSENT)
    task.persons |= {link: encode(Authority.decode(task.persons[link])._replace(kind=faults[link])) for link in faults}
    kinds = {link: Authority.decode(task.persons[link]).kind for link in set(links.values()) - {""}}
    for rank, (place, link) in enumerate(links.items()):
        if not mentions[place].is_heading:
            own = link if kinds.get(link) in ("person", ABSENT) else ""
            more = {own, *absent.get(mentions[place].block, ())} - {"", *task.candidates[rank]}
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
