"""What a store knows of each name: the link that stands, those that were ruled out, and its group of namesakes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.executor import Progress
from sudocad_rdf.frbr import catalogue_records
from sudocad_rdf.frbr.reading import EVERY_AUTHORITY
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import LINK, Standing
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.task import by_name, gather
from sudocad_rdf.matching.grouping.persons import by_author
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store


class NameIdentity(NamedTuple):
    authority: str = ""
    barred: frozenset[str] = frozenset()
    group: str = ""


def name_identities(store: Store, documents: Mapping[int, Document], progress: Progress) -> dict[str, NameIdentity]:
    """The identity of each mention and heading, by IRI.

    A reviewer's decision comes first, then the audit, the record's own link, and the policy.
    """
    db, known = store.db, {}
    links = current_links.of_documents(db, documents)
    proposed = catalogue_records.policy_links(db)
    today = lookup.today(db, {"", *proposed.values(), *(link.flag.link for link in links.values() if link.flag)})
    unlinked: list[tuple[str, int, int]] = []
    for row, document in documents.items():
        for mention in document.all_mentions:
            current = links[row, mention.position]
            standing, flag = current.standing, current.flag
            barred = standing.rejected | _ruled_out(standing)
            if flag and today[flag.link] and not (standing.settled and standing.settled.verdict == LINK):
                barred |= {flag.link, today[flag.link]}
            offered = (current.link, today[proposed.get((mention.iri, mention.name), "")])
            link = standing.link_over(next((each for each in offered if each and each not in barred), ""))
            known[mention.iri] = NameIdentity(link, barred, "" if link else mention.iri)
            if not link and not mention.is_heading and mention.block:
                unlinked.append((mention.block, row, mention.position))
    for mention, group in _groups(store, documents, sorted(unlinked), progress):
        known[mention.iri] = known[mention.iri]._replace(group=group)
    return known


def _ruled_out(standing: Standing) -> set[str]:
    """The authority that a reviewer marked doubtful, or every authority if they said that the person has none."""
    settled = standing.settled
    return {settled.authority or EVERY_AUTHORITY} if settled and settled.verdict != LINK else set()


def _groups(
    store: Store, documents: Mapping[int, Document], unlinked: list[tuple[str, int, int]], progress: Progress
) -> Iterator[tuple[Mention, str]]:
    """Each unlinked mention that has a namesake, with its group, which is named after its first mention."""
    by_block: defaultdict[str, list[tuple[str, int, int]]] = defaultdict(list)
    for each in unlinked:
        by_block[each[0]].append(each)
    shared = [each for places in by_block.values() if len(places) > 1 for each in places]
    linker, done = Linker.named(), 0
    for batch in by_name(shared):
        corpus = Corpus(gather(store, linker.rules, linker.sigma, batch, all_counts=True))
        blocks: defaultdict[str, defaultdict[int, list[Mention]]] = defaultdict(lambda: defaultdict(list))
        for row, position in batch:
            mention = documents[row].mention(position)
            blocks[mention.block][row].append(mention)
        for mentions, groups in zip(blocks.values(), by_author(corpus, list(blocks.items())), strict=True):
            for rows in groups:
                members = [mention for row in rows for mention in mentions[row]]
                name = min(mention.iri for mention in members)
                yield from ((mention, name) for mention in members)
        done += len(batch)
        progress("Grouping namesakes", done, len(shared))
