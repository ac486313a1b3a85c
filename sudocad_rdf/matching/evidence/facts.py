"""The facts that the criteria of `extended` read. Python looks them up and weighs rarity; the queries judge."""

from collections.abc import Iterable, Iterator
from functools import cache, partial

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.catalogue.entries import Mention
from sudocad_rdf.matching.evidence.career import acts, career_facts, past_acts
from sudocad_rdf.matching.evidence.notes import is_same_institution
from sudocad_rdf.matching.evidence.overlap import Bibliography, Shared, counted_once, sought, total
from sudocad_rdf.matching.evidence.pairs import Pair, Pairing
from sudocad_rdf.matching.grouping.affinity import affinity
from sudocad_rdf.matching.grouping.namesakes import Namesakes
from sudocad_rdf.text.words import stems
from sudocad_rdf.vocabulary import ADVISOR, LIAGE
from sudocad_rdf.vocabulary.term_syntax import quoted

Facts = dict[str, float | str]
# For each kind of clue, the fact that has its weight, and the one that names what is shared.
_KINDS = {
    kinds.COAUTHOR: ("coauthorWeight", "sharedCoauthor"),
    kinds.WORD: ("titleWordWeight", "sharedTitleWord"),
    kinds.WORK: ("workWeight", "sharedWork"),
    kinds.SUBJECT: ("subjectWeight", "sharedSubject"),
    kinds.DEWEY: ("deweyWeight", "sharedSubject"),
    kinds.CLASS: ("classWeight", "sharedClass"),
    kinds.FIELD: ("fieldWeight", "sharedClass"),
    kinds.PLACE: ("placeWeight", "sharedPlace"),
    kinds.PUBLISHER: ("publisherWeight", "sharedImprint"),
    kinds.SERIES: ("seriesWeight", "sharedImprint"),
    kinds.BODY: ("bodyWeight", "sharedImprint"),
}
_COUNTS = {kinds.COAUTHOR: "knownCoauthors", kinds.WORD: "knownWords"}
_INSTITUTIONS = ("corporateBody", "thesisInstitution", "publisherName")
NAMED = 4  # shared items of one kind that are kept for the explanation


class IndexFacts:
    def __init__(self, pairing: Pairing, *, explained: bool = True) -> None:
        self.pairing, self._is_explained = pairing, explained
        self._labels = cache(lambda row: kinds.clues(pairing.document(row)))
        self._unclaimed = cache(partial(_read_unclaimed, pairing))
        self._wider = cache(partial(_read_wider, pairing))
        self._past_acts = cache(lambda group, person: past_acts(group.contributions(person)))
        self._fields = cache(_read_fields)
        self._schemes = cache(lambda clues: {_scheme(clue) for clue in clues if clue[0] == kinds.FIELD})
        self._noted = cache(partial(_read_notes, pairing))

    def turtle(self) -> Iterator[str]:
        for node, facts in self.facts():
            values = (f"liage:{name} {quoted(v) if isinstance(v, str) else round(v, 2)}" for name, v in facts.items())
            yield f"<{node}> {' ; '.join(values)} ."

    def facts(self) -> Iterator[tuple[str, Facts]]:
        """The facts of each mention that has a possible namesake, and of each such pair."""
        for (row, mention), pairs in zip(self.pairing.mentions, self.pairing.pairs, strict=True):
            contenders = [(pair, pair.namesakes) for pair in pairs if pair.namesakes]
            if contenders:
                clues = sought(self.pairing.clues(row), mention.block, mention.name)
                own = acts(self.pairing.document(row), mention)
                for pair, group in contenders:
                    yield pair.iri, self._of_pair(pair, group, clues, own)
                yield mention.iri, self._of_mention(row, mention, pairs, contenders[0][1], clues, own)

    def _name(self, pair: Pair, fact: str, labels: Iterable[str]) -> None:
        """Keeps the first few labels of what a pair shares, for its explanation."""
        if self._is_explained:
            predicate = f"<{LIAGE.iri}{fact}>"
            pair.facts += [(predicate, quoted(label)) for label in list(dict.fromkeys(labels))[:NAMED] if label]

    def _of_mention(
        self, row: int, mention: Mention, pairs: list[Pair], group: Namesakes, clues: frozenset[str], own: list[str]
    ) -> Facts:
        task, given = self.pairing.task, next((name.given for name in mention.readings), "")
        facts: Facts = {"candidates": len(pairs), "givenNameLength": len(given.partition(" ")[0])}
        persons = task.frequencies.get(kinds.PERSONS, 0)
        if persons >= task.model["countablePersons"] and not task.partial:
            if len(given) > 1:
                keys = kinds.name_keys(mention.readings[0])
                family, first = (max(task.frequencies.get(key, 0) - 1, 0) for key in keys)
                facts["expectedNamesakes"] = family * first / persons
            linked, unlinked = (task.frequencies.get(key, 0) for key in (kinds.LINKED, kinds.UNLINKED))
            if linked + unlinked >= task.model["countablePersons"]:
                facts["unlinkedShare"] = unlinked / (linked + unlinked)
        if deleted := sum(task.frequencies.get(kinds.deleted_key(name), 0) for name in mention.readings[:1]):
            facts["deletedNamesakes"] = deleted
        facts["coauthors"] = sum(clue[0] in (kinds.COAUTHOR, kinds.IN_FULL) for clue in clues)
        facts["words"] = sum(clue[0] == kinds.WORD for clue in clues)
        if group.unclaimed:
            left_out = [
                each for each in self.pairing.task.versions[self.pairing.document(row).iri] if each in group.unclaimed
            ]
            without = frozenset(self.pairing.clues(left_out[0])) if left_out else frozenset()
            facts["unclaimedDocuments"] = len(group.unclaimed) - len(left_out)
            facts["unclaimedWeight"] = affinity(
                self._unclaimed(group).shared(clues, without, len(left_out[:1])), task.model
            )
        if mention.birth:
            facts["earliestBirth"], facts["latestBirth"] = mention.birth
        if own:
            facts["act"] = "thesis" if "thesis" in own else "advising" if ADVISOR in own else "other"
        return facts

    def _of_pair(self, pair: Pair, group: Namesakes, clues: frozenset[str], own: list[str]) -> Facts:
        pairing, person, firm = self.pairing, pair.person.iri, self.pairing.task.model["firmSupport"]
        bibliography, trust = group.bibliography(person), group.trust[person]
        itself = next((row for row in pairing.task.versions[pair.document.iri] if row in trust), None)
        without, its_trust = (frozenset(pairing.clues(itself)), trust[itself]) if itself else (frozenset(), 0.0)
        facts: Facts = {
            "trustedDocuments": max(bibliography.size - its_trust, 0.0),
            "nameDifference": pair.likeness.form or "other",
        }
        shared = bibliography.shared(clues, without, its_trust)
        noted = self._noted(person).shared(clues).get(kinds.WORD, []) if pairing.notes(person) else []
        elsewhere = [clue for _, clue in noted] + self._terms_of_headings(shared)
        for kind, weights in counted_once(shared, elsewhere).items():
            weight, items = _KINDS[kind]
            facts[weight] = total(weights, pairing.task.model)
            self._name(pair, items, (self._label(pair, clue) for _, clue in weights[: NAMED + 1]))
        facts |= {count: len(shared[kind]) for kind, count in _COUNTS.items() if kind in shared}
        found = [each for weights in shared.values() for each in weights]
        if stray := sum(
            weight for weight, clue in found if bibliography.support(clue) - its_trust * (clue in without) < firm
        ):
            facts["strayShare"] = stray / sum(weight for weight, _ in found)
        if pairing.has_thesaurus and kinds.SUBJECT not in shared and not itself:
            facts |= self._broader(pair, group)
        if kinds.FIELD not in shared and (schemes := self._schemes(clues)):
            fields = (clue for clue, scheme in self._fields(bibliography) if scheme in schemes)
            if classed := sum(bibliography.support(clue) - its_trust * (clue in without) for clue in fields):
                facts["otherFields"] = classed
        if doubted := group.doubted[person]:
            facts["doubtedDocuments"] = doubted
        numbers = kinds.person_clues(pair.mention)[2:] if pair.mention.source_identifier else ()
        if any(bibliography.support(clue) - its_trust >= firm for clue in numbers):
            facts["knownIdentifier"] = 1
        facts |= self._of_notes(pair, clues, noted) | self._of_affiliations(pair) | self._of_languages(pair)
        if own:
            facts |= career_facts(
                own, [each for each in self._past_acts(group, person) if each.document != pair.document.iri]
            )
        return facts

    def _terms_of_headings(self, shared: Shared) -> list[str]:
        """The clues that spell out the subject authorities which are shared."""
        subjects = self.pairing.subjects
        headings = (clue[1:] for _, clue in shared.get(kinds.SUBJECT, ()) if clue[0] == kinds.HEADING)
        return [kinds.SUBJECT + " ".join(stems(subjects[iri].label)) for iri in headings if iri in subjects]

    def _of_notes(self, pair: Pair, clues: frozenset[str], words: list[tuple[float, str]]) -> Facts:
        notes = self.pairing.notes(pair.person.iri)
        if not notes:
            return {}
        named = notes.naming(clues)
        facts: Facts = {"noteWordWeight": total(words, self.pairing.task.model), "namedCoauthors": len(named)}
        self._name(pair, "sharedWithNotes", (self._label(pair, clue) for clue in named + [clue for _, clue in words]))
        if citation := notes.citing(pair.document):
            facts["cited"] = 1
            self._name(pair, "citedSource", [citation])
        return facts

    def _of_affiliations(self, pair: Pair) -> Facts:
        if not pair.person.affiliations:
            return {}
        texts = pair.document.texts
        bodies = (body for name in _INSTITUTIONS for body in texts.get(name, ()))
        met = [own for body in bodies for own in pair.person.affiliations if is_same_institution(own, body)]
        self._name(pair, "sharedAffiliation", met)
        return {"knownAffiliations": len(set(met))} if met else {}

    def _of_languages(self, pair: Pair) -> Facts:
        document, stated = pair.document, set(pair.person.languages)
        facts: Facts = {"statedLanguages": 1} if stated.intersection(document.languages) else {}
        if document.original_languages:
            written = self.pairing.contributions(pair)
            known = stated.union(*(each.languages + each.original_languages for each, _ in written))
            facts["knownOriginalLanguages"] = len(known.intersection(document.original_languages))
        return facts

    def _broader(self, pair: Pair, group: Namesakes) -> Facts:
        """Headings that meet one step up in the thesaurus."""
        subjects = self.pairing.subjects
        own = [subjects[heading] for heading in pair.document.headings if heading in subjects]
        wider = self._wider(group.bibliography(pair.person.iri)) if own else set()
        met = [subject.label for subject in own if subject.iri in wider or wider.intersection(subject.broader)]
        self._name(pair, "sharedSubject", met)
        return {"relatedSubjects": len(met)} if met else {}

    def _label(self, pair: Pair, clue: str) -> str:
        labels = self._labels(pair.row)
        if clue[0] == kinds.HEADING:
            subject = self.pairing.subjects.get(clue[1:])
            return subject.label if subject else ""
        label = labels.get(clue) or labels.get(kinds.COAUTHOR + clue[1:], "")
        return label.strip('.,;:!?()[]«»“”"') if clue[0] == kinds.WORD else label


def _scheme(field: str) -> str:
    return field.partition(" ")[0]


def _read_fields(bibliography: Bibliography) -> list[tuple[str, str]]:
    return [(clue, _scheme(clue)) for clue in bibliography.held if clue[0] == kinds.FIELD]


def _read_unclaimed(pairing: Pairing, group: Namesakes) -> Bibliography:
    return Bibliography(pairing.task, pairing.held(group.unclaimed), len(group.unclaimed))


def _read_notes(pairing: Pairing, person: str) -> Bibliography:
    bibliography = Bibliography(pairing.task)
    if notes := pairing.notes(person):
        bibliography.add(notes.clues, counted=False)
    return bibliography


def _read_wider(pairing: Pairing, bibliography: Bibliography) -> set[str]:
    subjects, firm = pairing.subjects, pairing.task.model["firmSupport"]
    used = [clue[1:] for clue in bibliography.held if clue[0] == kinds.HEADING and bibliography.support(clue) >= firm]
    return {term for heading in used if heading in subjects for term in (heading, *subjects[heading].broader)}
