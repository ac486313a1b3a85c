"""Gives each mention of a name its status, its authorities and its reason, from the linker's answer and the groups."""

from functools import cache, cached_property
from typing import NamedTuple

from sudocad_rdf.audit import results as r
from sudocad_rdf.audit.cases import Case, Context, heading
from sudocad_rdf.audit.duplicates import duplicates
from sudocad_rdf.audit.reasons import Explainers, resemblance
from sudocad_rdf.audit.recheck import Answer, Answers
from sudocad_rdf.audit.results import ALMOST_VALIDATED, DOUBTFUL, ERRONEOUS, MISSING, VALIDATED
from sudocad_rdf.audit.sentences import Sentence, joined, say
from sudocad_rdf.audit.task import ABSENT
from sudocad_rdf.catalogue.clues import WORK
from sudocad_rdf.catalogue.link_targets import RETIRED
from sudocad_rdf.formats.read.headings import KINDS, PLACE, may_stand_for
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.grouping.namesakes import Namesakes
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.vocabulary import AUTHOR

_DESCRIBING = ("subjectHeading", "keyword", "deweyNumber", "classNumber", "thesisNote")
_CLOSE = ("sameDenomination", "closeDenomination")
_SHARING = ("someEvidence", "ampleEvidence")
_RULED_OUT = ("unrelated", "impossible")


class Finding(NamedTuple):
    """`confidence` is that of a repair that would move the mention to `proposed`."""

    status: str
    reason: Sentence
    proposed: str = ""
    suggested: tuple[str, ...] = ()
    confidence: str = r.POSSIBLE


def _wrong_kind(context: Context, kind: str) -> str:
    """The name of the sentence that says why a mention cannot be linked to a record of some kind, or ""."""
    if kind == ABSENT or may_stand_for(kind, context.mention.kind):
        return ""
    if kind in (*RETIRED, "record"):
        return kind
    if context.mention.is_heading:  # It may well be linked to a place or a title, such as a town that acts as a body.
        return "otherKind" if kind in KINDS and not context.decided.settled else ""
    return "subject" if kind in ("subject", PLACE) else "notAPerson"


class Diagnoser:
    def __init__(self, case: Case, answers: Answers, corpus: Corpus) -> None:
        self._case, self._answers, self._corpus = case, answers, corpus
        self._model, self._explainers = corpus.task.model, Explainers(corpus.task.rules)
        self.duplicates = list(duplicates(case, answers, corpus))
        self._is_mixed = cache(Namesakes.is_mixed)

    def find(self, context: Context) -> Finding:
        link, settled, answer = context.link, context.decided.settled, self._answers.get(context.place)
        if link and (fault := _wrong_kind(context, self._case.persons[link].kind)):
            other = answer.sure if answer else ""
            confidence = r.LIKELY if context.mention.is_heading else r.POSSIBLE
            return Finding(ERRONEOUS, say(fault), other, () if other else self.rivals(context), confidence)
        if settled and link:
            return Finding(VALIDATED, say("confirmed", who=settled.who, day=settled.at[:10]), link)
        if settled and not settled.authority:
            return Finding(MISSING, say("decidedNone", who=settled.who, day=settled.at[:10]))
        if not answer:
            return Finding(MISSING, say("noNamesake"))
        return self._by_classes(context, answer) if context.mention.is_heading else self._by_groups(context, answer)

    def _by_classes(self, context: Context, answer: Answer) -> Finding:
        """The finding where no bibliography speaks for or against a link, so that the rules' classes decide alone."""
        link, own, chosen = context.link, answer.candidate(context.link), answer.candidate(answer.sure)
        if link and (kind := self._case.persons[link].kind) not in KINDS:
            reason = say("notLoaded" if kind == ABSENT else "notAName")
            return Finding(ALMOST_VALIDATED, reason, "", self.rivals(context))
        judged = own if link else next(iter(answer.candidates), None)
        unmatched = say("otherName" if link else "noNamesake")
        reason = self._explainers.account(context.document, judged) if judged else unmatched
        is_possible = own and own.linkage not in _RULED_OUT
        if not link:
            return Finding(MISSING, reason, answer.sure, () if chosen else self.rivals(context), r.LIKELY)
        if chosen and chosen is not own:
            status, confidence = (DOUBTFUL, r.POSSIBLE) if is_possible else (ERRONEOUS, r.LIKELY)
            reason = joined(reason, self._explainers.account(context.document, chosen))
            return Finding(status, reason, chosen.iri, (), confidence)
        # Links of one form confirm one another, and may all have been copied from one mistake.
        if chosen and "usualBodyName" not in chosen.values.values():
            return Finding(VALIDATED, reason, link)
        stands = chosen or (own and is_possible and own.score >= answer.candidates[0].score)
        status = ALMOST_VALIDATED if stands else ERRONEOUS if own and own.linkage == "impossible" else DOUBTFUL
        return Finding(status, reason, "", self.rivals(context))

    def _by_groups(self, context: Context, answer: Answer) -> Finding:
        """The finding on an author, whose record is weighed against the bibliographies of their namesakes."""
        link = context.link
        owner = answer.sure
        if twin := next((each for each in self.duplicates if link == each.retired), None):
            if owner in ("", link, twin.survivor):
                # The link names the right person, and the merge is the repair.
                status = DOUBTFUL if twin.same_work or owner == twin.survivor else ALMOST_VALIDATED
                return Finding(status, joined(self._say("duplicate", twin.survivor), twin.evidence), "", twin[:2])
        elif any((link, owner) == each[:2] for each in self.duplicates):
            return self._upheld(context, answer)
        if owner not in ("", link):
            return self._claimed(context, answer, owner)
        if link:
            return self._ruled_out(context, answer) or self._doubted(context, answer) or self._upheld(context, answer)
        if suggested := self.rivals(context):
            return Finding(MISSING, say("unsure"), "", suggested)
        return Finding(MISSING, say("fitsNobody" if answer.grouping else "noNamesake"))

    def _say(self, sentence: str, person: str) -> Sentence:
        authority = self._case.persons.get(person) or self._corpus.persons[person]
        return say(sentence, person=f"{authority.identifier} {heading(authority)}")

    def _support(self, context: Context, answer: Answer, person: str) -> Sentence:
        row, grouping, candidate = context.place[0], answer.grouping, answer.candidate(person)
        if answer.attested == person and candidate:
            return self._explainers.ruling(candidate) if "equalIdentifier" in candidate.facts else say("cited")
        if candidate and (found := self._explainers.evidence(context.document, candidate)):
            return found
        theirs = grouping.trusted(person) if grouping and person in grouping.trust else ()
        shared = resemblance(self._corpus, row, grouping.clues(row), theirs) if grouping else Sentence()
        return shared or (self._explainers.ruling(candidate) if candidate else Sentence())

    def _claimed(self, context: Context, answer: Answer, owner: str) -> Finding:
        """The finding on a mention that belongs to `owner`, and is linked to another authority or to none."""
        row, link, grouping = context.place[0], context.link, answer.grouping
        reason = self._support(context, answer, owner)
        if link and self._case.persons[link].kind == ABSENT:
            return Finding(DOUBTFUL, joined(self._say("mayBeLoaded", owner), reason), "", (owner, link))
        confidence = r.LIKELY if answer.is_tied(owner) else r.POSSIBLE
        # Another edition of a work is a sure sign only if the owner's cited work is loaded, and vouches for it.
        is_cited_work = grouping and owner in grouping.cited.values() and grouping.shares_work(row, owner)
        if answer.attested == owner or is_cited_work:
            confidence = r.SURE
        if not self._may_propose(answer, owner) or (confidence == r.POSSIBLE and answer.is_namesake(link)):
            others = (iri for iri in (link, *self.rivals(context)) if iri not in ("", owner))
            reason = joined(self._say("likelier", owner), reason)
            return Finding(DOUBTFUL if link else MISSING, reason, "", (owner, *others))
        reason = joined(self._say("belongs", owner), reason)
        return Finding(ERRONEOUS if link else MISSING, reason, owner, (), confidence)

    def _ruled_out(self, context: Context, answer: Answer) -> Finding | None:
        link, own, year = context.link, answer.candidate(context.link), context.document.year
        birth, others = self._case.persons[link].birth, self.rivals(context)
        if not own or answer.attested == link:
            return None
        if birth and year is not None and year < birth[0]:
            return Finding(ERRONEOUS, say("unborn"), "", others)
        # A name that differs may be a pseudonym, or in another script, which the authority does not list.
        if not answer.is_namesake(link) and own.values.get("denomination") not in _CLOSE:
            return Finding(DOUBTFUL, say("otherName"), "", (link, *others))
        if own.values.get("date") == "dateWithoutCorrespondence" and not answer.is_tied(link):
            return Finding(DOUBTFUL, say("tooYoung"), "", (link, *others))
        if own.linkage == "impossible" and own.values.get("date") != "dateWithoutCorrespondence":
            return Finding(ERRONEOUS, self._explainers.ruling(own), "", others)
        return None

    def _doubted(self, context: Context, answer: Answer) -> Finding | None:
        link, grouping = context.link, answer.grouping
        least = self._model["decisiveLead" if answer.is_set_aside() else "doubtfulChance"]
        if answer.chances.get(link, 1) >= least or not grouping:
            return self._shared_work(context, answer)
        others, reason = self.rivals(context), say("unlike")
        if answer.is_set_aside():
            theses = grouping.theses(link)
            reason = say("theses", count=theses) if theses > self._model["mostTheses"] else say("intruders")
            if self._fits_nobody(context, answer):
                return Finding(ERRONEOUS, joined(reason, say("fitsNobody")))
        if others and answer.chances.get(others[0], 0) > answer.chances[link]:
            reason = joined(reason, self._say("likelier", others[0]), self._support(context, answer, others[0]))
            return Finding(DOUBTFUL, reason, "", (others[0], link, *others[1:]))
        return Finding(DOUBTFUL, reason, "", (link, *others))

    def _shared_work(self, context: Context, answer: Answer) -> Finding | None:
        """A doubt, if the record's work is also under a namesake and nothing else ties it to its own authority."""
        row, link, grouping = context.place[0], context.link, answer.grouping
        if not grouping or not self._case.by_link.keys() - {link} or answer.is_tied(link):
            return None
        for work in sorted(grouping.works(row)):
            for other in self._by_work.get(work, ()):
                theirs = self._answers.get(other.place)
                is_rival = other.link != link and other.place[0] != row and theirs and theirs.is_namesake(link)
                if is_rival and theirs and theirs.sure != link:
                    reason = joined(say("sameWork", other=other.credit.citation), self._say("linkedTo", other.link))
                    return Finding(DOUBTFUL, reason, "", (link, other.link))
        return None

    @cached_property
    def _by_work(self) -> dict[str, list[Context]]:
        found: dict[str, list[Context]] = {}
        for context in self._case.linked:
            for clue in self._corpus.clues(context.place[0]):
                if clue[0] == WORK:
                    found.setdefault(clue, []).append(context)
        return found

    def _upheld(self, context: Context, answer: Answer) -> Finding:
        link, is_tied = context.link, answer.is_tied(context.link)
        is_sure = (link not in answer.chances or answer.sure == link) and self._may_propose(answer, link)
        if is_sure and is_tied:
            return Finding(VALIDATED, self._support(context, answer, link), link)
        absent = say("notLoaded") if self._case.persons[link].kind == ABSENT else Sentence()
        if is_sure:
            return Finding(ALMOST_VALIDATED, joined(say("unconfirmed"), absent), link)
        reason = joined(say("confused" if self._is_confused else "unconfirmed"), absent)
        return Finding(ALMOST_VALIDATED, reason, "", (link, *self.rivals(context)))

    def _may_propose(self, answer: Answer, person: str) -> bool:
        """Whether an authority is sure enough to be proposed, and not only suggested.

        Where namesakes have been confused and nothing ties the record to the authority, a link is not enough: the
        evidence must give that authority a lead without it.
        """
        chance, model, candidate = answer.chances.get(person, 1), self._model, answer.candidate(person)
        if chance < model["proposedChance"] or not self._is_known(answer, person):
            return False
        if not candidate or candidate.chance is None or answer.is_tied(person) or not self._is_confused:
            return True
        return chance >= model["decisiveLead"] and candidate.chance >= model["slightLead"]

    @cached_property
    def _is_confused(self) -> bool:
        """Whether some link of the name seems to be a namesake's."""
        twins = {iri for each in self.duplicates for iri in each[:2]}
        for context in (each for each in self._case.linked if each.link not in twins):
            if (answer := self._answers.get(context.place)) and answer.grouping and answer.is_namesake(context.link):
                is_lost = answer.chances.get(context.link, 1) < self._model["doubtfulChance"]
                if is_lost or self._is_mixed(answer.grouping, context.link):
                    return True
        return False

    def _is_known(self, answer: Answer, person: str) -> bool:
        """Whether it is clear who a person is. With no source, a few documents that agree may be a namesake's."""
        authority, grouping = self._corpus.persons[person], answer.grouping
        is_attested = authority.sources or answer.attested == person
        if is_attested or not (grouping and person in grouping.trust and self._is_confused):
            return not authority.undifferentiated
        return (answer.chains_to(person) and not self._is_mixed(grouping, person)) or grouping.is_coherent(person)

    def rivals(self, context: Context) -> tuple[str, ...]:
        """The authorities that remain possible, likeliest first. An author's own link is not among them."""
        answer = self._answers.get(context.place)
        if answer and context.mention.is_heading:
            return tuple(each.iri for each in answer.candidates if each.linkage not in _RULED_OUT)
        if not answer or self._fits_nobody(context, answer):
            return ()
        possible = [each for each in answer.candidates if each.linkage != "impossible" and each.iri != context.link]
        possible = [each for each in possible if answer.is_namesake(each.iri)]
        likely = [each for each in possible if each.linkage != "unrelated"]
        return tuple(each.iri for each in likely or possible)

    def excluded(self, context: Context, finding: Finding) -> list[str]:
        """The close-named authorities that are ruled out."""
        answer, spared = self._answers.get(context.place), {finding.proposed, *finding.suggested}
        if answer and context.mention.is_heading:
            spared.update(self.rivals(context))
            return [each.iri for each in answer.linkage.candidates if each.iri not in spared]
        spared.update(iri for each in self.duplicates if finding.proposed in each[:2] for iri in each[:2])
        # An authority that is not loaded may be the same person as any namesake.
        is_open = finding.suggested or (context.link and self._case.persons[context.link].kind == ABSENT)
        if answer and answer.grouping and is_open:
            barred = {each.iri for each in answer.linkage.candidates if each.linkage == "impossible"}
            spared |= answer.grouping.trust.keys() - barred - context.decided.rejected
        spared.update(iri for iri, person in self._case.persons.items() if person.kind == "record")  # no authority
        spared.update(*(self._corpus.task.peers.get(iri, ()) for iri in list(spared)))
        return sorted({*context.candidates, *self._case.persons} - spared)

    def _fits_nobody(self, context: Context, answer: Answer) -> bool:
        """Whether the mention is none of its namesakes.

        A bare title says too little to set anyone aside, and the only authority with that very name is never set aside.
        """
        described = any(name in context.document.texts for name in _DESCRIBING) or set(context.mention.roles) - {AUTHOR}
        namesakes = [
            each for each in answer.candidates if answer.is_namesake(each.iri) and each.linkage != "impossible"
        ]
        only = [each.values.get("denomination") for each in namesakes].count("sameDenomination") == 1
        return not namesakes or (bool(described) and not only and all(map(self._is_unlike, namesakes)))

    def _is_unlike(self, candidate: Candidate) -> bool:
        """Whether a candidate is known to be unlike the mention. Rules that give no chances find them unrelated."""
        if not (candidate.profile.documents or self._corpus.notes(candidate.iri)):
            return False  # nothing is known of the person
        if candidate.chance is None:
            return candidate.linkage == "unrelated"
        if candidate.values.get("evidence") in _SHARING and candidate.chance >= self._model["inContention"]:
            return False
        return float(candidate.facts.get("noAuthorityChance", [0])[0]) >= self._model["nobodyChance"]
