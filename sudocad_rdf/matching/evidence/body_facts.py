"""The facts that the criteria of bodies read. Python compares the names; the queries judge."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.formats.read.headings import MEETING
from sudocad_rdf.matching.evidence.body_search import Found, year_of
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.overlap import Bibliography, sought, total
from sudocad_rdf.text.bodies import BodyName
from sudocad_rdf.text.namings import plain_naming
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.vocabulary import LIAGE
from sudocad_rdf.vocabulary.term_syntax import quoted

if TYPE_CHECKING:
    from sudocad_rdf.matching.evidence.pairs import Pair

Facts = dict[str, float | str | None]
# What goes with a body. The words of titles are left out: those of a large body are everyone's.
_ASSOCIATES = (kinds.COAUTHOR, kinds.SUBJECT, kinds.PUBLISHER, kinds.SERIES, kinds.BODY, kinds.PLACE)
_NAMED = 4


class BodyFacts:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus, self._task = corpus, corpus.task
        self._bibliography = cache(self._read_bibliography)

    def of_pairs(self, by_mention: Iterable[list["Pair"]]) -> Iterator[str]:
        """The facts of each mention that has pairs, and of those pairs, in Turtle."""
        for pairs in filter(None, by_mention):
            row, mention = pairs[0].row, pairs[0].mention
            yield _turtle(mention.iri, {"year": year_of(pairs[0].document), "headingUse": mention.use})
            for pair in pairs:
                why = self._task.reasons[row, mention.position][pair.person.iri]
                yield _turtle(pair.iri, self._of_names(pair, why) | self._of_dates(pair, why) | self._shared(pair))

    def _of_names(self, pair: "Pair", why: Found) -> Facts:
        found = why.resemblance
        _show(pair, "closestName", [found.form])
        _show(pair, "relatedBody", [why.kin_of])
        words: Facts = {}
        if each := found.overlap:
            _show(pair, "oneSidedWord", list(each.one_sided))
            words = {"sharedRarity": each.shared, "missingRarity": each.missing, "addedRarity": each.added}
            words |= {"trailingRarity": each.trailing, "nameSetting": each.setting}
        return words | {
            "bodyNameDifference": "authorised" if found.is_authorised else found.likeness.difference,
            "bodyStanding": found.likeness.standing,
            "bodyPlace": found.place,
            "commonplaceName": 1 if found.is_commonplace else None,
            "nameLetters": len("".join(found.ours.words)),
            "sameFormLinks": why.same_form,
            "standsInItsPlace": 1 if why.kin_of else None,
        }

    def _of_dates(self, pair: "Pair", why: Found) -> Facts:
        ours, theirs = why.resemblance.ours, why.resemblance.theirs
        start, end = why.span
        facts: Facts = {"bodyStart": start, "bodyEnd": end, "replacedBy": why.replaced_by}
        if MEETING in (pair.mention.kind, pair.person.kind) or ours.is_meeting or (ours.year and theirs.year):
            their_year = theirs.year or (start if start == end else None)
            facts |= {"ourMeetingNumber": ours.number, "theirMeetingNumber": theirs.number}
            facts |= {"ourMeetingYear": ours.year, "theirMeetingYear": their_year}
        elif ours.year:
            ours = ours._replace(start=ours.year)
        stated: BodyName = theirs if theirs.start or theirs.end else theirs._replace(start=start, end=end)
        return facts | {"ourStart": ours.start, "ourEnd": ours.end, "theirStart": stated.start, "theirEnd": stated.end}

    def _shared(self, pair: "Pair") -> Facts:
        """What the document has in common with the body's other documents, and with the people of its record."""
        members = {plain_naming(name, "").block for name in pair.person.people} - {""}
        named = [each.name for each in pair.document.mentions if each.block in members]
        facts: Facts = {"namedMembers": len(named) or None}
        if rows := self._corpus.rows(pair.person.iri):
            own = [row for row in self._task.versions[pair.document.iri] if row in rows][:1]
            without = frozenset(self._corpus.clues(own[0])) if own else frozenset()
            labels, itself = kinds.clues(pair.document), set(fold(pair.mention.name).split())
            # The heading is on all of them, and proves nothing.
            clues = [clue for clue in self._corpus.clues(pair.row) if not _says(labels.get(clue, ""), itself)]
            shared = self._bibliography(pair.person.iri).shared(sought(clues, "\t"), without, len(own))
            weights = sorted((each for kind in _ASSOCIATES for each in shared.get(kind, ())), reverse=True)
            facts["associateWeight"] = total(weights, self._task.model) or None
            named += [labels.get(clue) or labels.get(kinds.COAUTHOR + clue[1:], "") for _, clue in weights]
        _show(pair, "sharedAssociate", named)
        return facts

    def _read_bibliography(self, body: str) -> Bibliography:
        rows = self._corpus.rows(body)
        return Bibliography(self._task, self._corpus.held(rows), len(rows))


def _says(label: str, name: set[str]) -> bool:
    return bool(label) and name.issuperset(fold(label).split())


def _show(pair: "Pair", fact: str, labels: list[str]) -> None:
    kept = list(dict.fromkeys(filter(None, labels)))[:_NAMED]
    pair.facts += [(str(LIAGE[fact]), quoted(label)) for label in kept]


def _turtle(node: str, facts: Facts) -> str:
    known = {name: value for name, value in facts.items() if value is not None and value != ""}
    values = (f"liage:{name} {quoted(v) if isinstance(v, str) else round(v, 2)}" for name, v in known.items())
    return f"<{node}> {' ; '.join(values)} ."
