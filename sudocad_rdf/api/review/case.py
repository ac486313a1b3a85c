"""One mention as it is put before a cataloguer: its record, its candidates and what was decided so far."""

from collections.abc import Sequence
from typing import NamedTuple

from sudocad_rdf.api.review import records
from sudocad_rdf.api.review.cards import Card, card
from sudocad_rdf.api.review.persons import portraits
from sudocad_rdf.api.review.verdicts import version
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.catalogue.link_targets import Target, target
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.links import current_links, result_table
from sudocad_rdf.links.audit_table import Flag
from sudocad_rdf.links.decisions import DELETED, Decision, Standing
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.results import Candidate, Linkage, decode_linkage
from sudocad_rdf.matching.stored_results import living_candidates, read_run
from sudocad_rdf.storage import Store
from sudocad_rdf.wording import Words

FOLDED = ("unrelated", "impossible")
OPEN_AT_MOST = 20  # candidates shown before the rest is folded away too


class Case(NamedTuple):
    place: MentionKey
    document: Document
    mention: Mention
    linkage: Linkage
    linked: str  # the IRI of the link that a person or else the policy chose
    current: str  # the IRI of the link that came with the record
    flag: Flag | None
    lost: Target | None  # the retired authority that it was linked to
    opening: str  # the linker's verdict, and what decided it
    cards: list[Card]
    folded: list[Candidate]
    history: Sequence[Decision]
    standing: Standing
    version: str
    domains: list[str]
    cells: records.Fields  # of a list's row
    original: records.Fields  # of any other record


def read_case(store: Store, linker: Linker, place: MentionKey, words: Words, unfolded: bool = False) -> Case | None:
    """The case of a mention, or None if it does not exist. A mention with no stored result is compared now."""
    db, (row, position) = store.db, place
    document = lookup.decoded_documents(db, [row]).get(row)
    if not document or all(mention.position != position for mention in document.all_mentions):
        return None
    if result := result_table.of_mention(db, place):
        run, linkage = read_run(db, result[0]), decode_linkage(result[1])
        rules, policy = run.rules, run.policy
        linkage.candidates = living_candidates(db, linkage.candidates)
    else:
        linker = linker.on(store)
        rules, policy, linkage = linker.rules, linker.policy, linker.match(store, document, position)[0]
    mention, link = document.mention(position), current_links.of_documents(db, {row: document})[place]
    history, standing, flag = link.history, link.standing, link.flag
    current = lookup.survivors(db, [mention.link])[mention.link]
    earlier = [each for each in (standing.settled, *standing.lapsed) if each and each.lapse != DELETED]
    lost = target(db, link.lost) if link.lost else None
    # After a split, the reviewer chooses among the successors, whatever their names.
    offered = [*(lost.successors if lost else ()), flag.proposed if flag else "", current]
    pinned = [iri for iri in (*(each.authority for each in earlier), *offered) if iri]
    likely = {each.iri for each in linkage.candidates[:OPEN_AT_MOST] if each.linkage not in FOLDED}
    shown = [each for each in linkage.candidates if unfolded or each.iri in likely or each.iri in pinned]
    others = [iri for iri in dict.fromkeys(pinned) if all(iri != each.iri for each in shown)]
    found = portraits(db, [*others, *(each.iri for each in shown)], [(document, position)])
    cards = [Card(found[iri]) for iri in others]
    explainer = Explainer(rules.of(mention), words.language)
    cards += [card(explainer, document, each, found[each.iri]) for each in shown]
    # The page tells of a decision, a lost authority or an audit's flag by itself, and these replace the verdict.
    is_open = linkage.candidates and not (history or lost or flag)
    linkage.kind = mention.kind
    opening = explainer.opening(document, linkage, policy) if is_open else ""
    folded = [each for each in linkage.candidates if each.iri not in found]
    cells = records.cells(db, [row]).get(row, [])
    return Case(
        place, document, mention, linkage, link.chosen, current, flag, lost, opening, cards, folded,
        history, standing, version(document, history), records.domains_of(db, document), cells,
        [] if cells else records.original_fields(db, row),
    )  # fmt: skip
