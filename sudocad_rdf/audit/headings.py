"""Audits the links of headings. Each is put to the rules that would link it, with its own record left out."""

import hashlib
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from sudocad_rdf.audit import results as r
from sudocad_rdf.audit.reasons import ruling
from sudocad_rdf.audit.results import Credit, Diagnosis, NameAudit, Repair
from sudocad_rdf.audit.sentences import Sentence, joined, say
from sudocad_rdf.evidence.rule_set import RuleSet
from sudocad_rdf.evidence.task import Task
from sudocad_rdf.linking.comparison import Comparison
from sudocad_rdf.linking.linker import Linker
from sudocad_rdf.linking.reasons import reasons
from sudocad_rdf.linking.results import Candidate, Linkage
from sudocad_rdf.linking.scopes import by_scope, gather_scope
from sudocad_rdf.records.read.headings import KINDS, may_stand_for
from sudocad_rdf.store import Store, audits, headings, lookup
from sudocad_rdf.store.decisions import Standing
from sudocad_rdf.store.entries import Authority, Document, encode
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.text.names import readings
from sudocad_rdf.text.normalise import fold

HeadingBlocks = dict[str, dict[MentionKey, str]]
_RULED_OUT = ("unrelated", "impossible")


@dataclass
class HeadingTask:
    policy: str
    linking: Task
    places: dict[MentionKey, tuple[str, str]]  # each heading's block and link
    linked: dict[str, str]  # the entries of the authorities that they are linked to
    decided: dict[MentionKey, Standing]


def plan_headings(db: sqlite3.Connection, linker: Linker, name: str | None = None) -> HeadingBlocks:
    """The catalogue's headings with their links, by scope and form. With `name`, only those that bear it."""
    rows = headings.catalogued(db) if linker.rules.heading_rules else []
    asked = {fold(name), *(each.block for each in readings(name))} if name is not None else None
    survivors = lookup.survivors(db, {link for *_, link in rows})
    blocks: defaultdict[str, dict[MentionKey, str]] = defaultdict(dict)
    for scope, block, row, position, link in rows:
        if asked is None or block in asked:
            blocks[f"{scope}:{block}"][row, position] = survivors[link]
    return dict(blocks)


def heading_tasks(store: Store, linker: Linker, blocks: HeadingBlocks) -> Iterator[HeadingTask]:
    places = {place: (block, link) for block, links in blocks.items() for place, link in links.items()}
    for scope, batch in by_scope((block.partition(":")[0], block, *place) for place, (block, _) in places.items()):
        task = gather_scope(store, linker.rules, linker.sigma, scope, batch)
        own = {place: places[place] for place in batch}
        documents = {row: Document.decode(task.documents[row][0]) for row, _ in batch}
        linked = lookup.authorities(store.db, {link for _, link in own.values()})
        yield HeadingTask(linker.policy, task, own, linked, audits.decided(store.db, documents))


def examine_headings(task: HeadingTask) -> tuple[list[tuple[str, str]], int]:
    """Gives each block and its encoded result, and the number of headings audited. This runs in any process."""
    comparison = Comparison(task.linking)
    linked = {iri: Authority.decode(entry) for iri, entry in task.linked.items()}
    found = zip(task.linking.mentions, (linkage for linkage, _ in comparison.linkages()), strict=True)
    rows = []
    for block, group in groupby(found, lambda each: task.places[each[0]][0]):
        judges = [
            _Judge(task, comparison.pairing.document(place[0]), linkage, place, linked) for place, linkage in group
        ]
        diagnoses = [judge.diagnosis() for judge in judges]
        shown = {iri for each in diagnoses for iri in (each.credit.current, each.proposed, *each.suggested)} - {""}
        known = linked | comparison.pairing.persons
        name = NameAudit(
            hashlib.sha256(diagnoses[0].credit.iri.encode()).hexdigest()[:16],
            Counter(each.credit.name for each in diagnoses).most_common(1)[0][0],
            {iri: known[iri].label if iri in known else identifier_of(iri) for iri in sorted(shown)},
            r.NO_LINKS,
            diagnoses,
            _repairs(diagnoses),
        )
        rows.append((block, encode(name)))
    return rows, len(task.places)


class _Judge:
    def __init__(
        self, task: HeadingTask, document: Document, linkage: Linkage, place: MentionKey, linked: dict[str, Authority]
    ) -> None:
        self._rules: RuleSet = task.linking.rules
        self._document, self._linkage = document, linkage
        self._standing = task.decided.get(place, Standing())
        self._link = task.places[place][1]
        self._authority = linked.get(self._link)
        self._open = [each for each in linkage.candidates if each.iri not in self._standing.rejected]
        chosen = linkage.choice(task.policy)
        self._chosen = chosen if chosen in self._open and not self._standing.settled else None

    def diagnosis(self) -> Diagnosis:
        document, linkage = self._document, self._linkage
        status, reason = self._of_link() if self._link else (r.MISSING, self._of_no_link())
        proposed = self._chosen.iri if self._chosen and status != r.ALMOST_VALIDATED else ""
        proposed = self._link if status == r.VALIDATED else proposed
        possible = [each.iri for each in self._open if each.linkage not in _RULED_OUT]
        credit = Credit(
            linkage.iri, document.iri, document.identifier, linkage.position, linkage.name, document.title,
            document.year, self._link, linkage.field, linkage.kind,
        )  # fmt: skip
        impossible = [each.iri for each in linkage.candidates if each.iri not in (*possible, proposed)]
        owner = proposed or ("" if status == r.ERRONEOUS else self._link)
        return Diagnosis(credit, status, proposed, [] if proposed else possible, impossible, reason, 0, owner)

    def _of_no_link(self) -> Sentence:
        if settled := self._standing.settled:
            return say("decidedNone", who=settled.who, day=settled.at[:10])
        return self._why(self._open[0]) if self._open else say("noNamesake")

    def _of_link(self) -> tuple[str, Sentence]:
        authority, rival = self._authority, self._chosen
        if authority and authority.kind == "deleted":
            return r.ERRONEOUS, say("deleted")
        if settled := self._standing.settled:
            return r.VALIDATED, say("confirmed", who=settled.who, day=settled.at[:10])
        if not authority or authority.kind not in KINDS:
            return r.ALMOST_VALIDATED, say("notAName" if authority else "notLoaded")
        if not may_stand_for(authority.kind, self._linkage.kind):
            return r.ERRONEOUS, say("otherKind")
        own = next((each for each in self._open if each.iri == self._link), None)
        reason = self._why(own) if own else say("otherName")
        if own and rival is own:
            # Links of one form confirm one another, and may all have been copied from one mistake.
            return r.ALMOST_VALIDATED if "usualBodyName" in own.values.values() else r.VALIDATED, reason
        if rival:
            is_excluded = not own or own.linkage in _RULED_OUT
            return r.ERRONEOUS if is_excluded else r.DOUBTFUL, joined(reason, self._why(rival))
        if own and own.linkage == "impossible":
            return r.ERRONEOUS, reason
        stands = own and own.linkage not in _RULED_OUT and own.score >= self._open[0].score
        return r.ALMOST_VALIDATED if stands else r.DOUBTFUL, reason

    def _why(self, candidate: Candidate) -> Sentence:
        def said(language: str) -> str:
            found = reasons(self._rules, self._document, candidate, language)
            return " ".join(each.sentence for each in found if each.points is not None)

        return joined(ruling(self._rules, candidate), Sentence(said("en"), said("fr")))


def _repairs(diagnoses: list[Diagnosis]) -> list[Repair]:
    """The headings of one form that go from one authority to another make one repair. A name alone is never sure."""
    moved: defaultdict[tuple[str, str, str], list[Diagnosis]] = defaultdict(list)
    for each in diagnoses:
        if each.proposed not in ("", each.credit.current):
            confidence = r.POSSIBLE if each.status == r.DOUBTFUL else r.LIKELY
            moved[confidence, each.credit.current, each.proposed].append(each)
    repairs = [
        Repair.of(
            r.REDIRECT if source else r.LINK,
            confidence,
            source,
            target,
            [each.credit for each in group],
            [each.credit.because(each.reason) for each in group[: r.EVIDENCE]],
        )
        for (confidence, source, target), group in moved.items()
    ]
    return sorted(repairs, key=lambda repair: repair.rank)
