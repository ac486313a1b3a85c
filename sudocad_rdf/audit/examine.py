"""Audits the names of one task: the linker's answer on each mention, then the verdict on groups."""

import hashlib
from collections import Counter
from collections.abc import Mapping

from sudocad_rdf.audit import results as r
from sudocad_rdf.audit.cases import Case, Cases, Context, heading
from sudocad_rdf.audit.diagnose import Diagnoser, Finding
from sudocad_rdf.audit.partition.comparisons import Comparisons
from sudocad_rdf.audit.partition.facts import compare
from sudocad_rdf.audit.propose import merges, moves, new_person
from sudocad_rdf.audit.recheck import Answers, recheck
from sudocad_rdf.audit.results import Diagnosis, NameAudit
from sudocad_rdf.audit.task import AuditTask
from sudocad_rdf.audit.verdict import Partitioning
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.grouping.groups import labels_by, members
from sudocad_rdf.matching.grouping.persons import by_author


def examine(task: AuditTask) -> tuple[list[tuple[str, str]], int]:
    """Each name's block and encoded result, and the number of mentions audited. This runs in any process."""
    settings, corpus = task.settings, Corpus(task.linking)
    cases = list(Cases(task, corpus))
    answers = recheck(cases, task.linking, settings.linker.policy)
    links = [[(each.place, each.link) for each in case.linked] for case in cases]
    compared = zip(cases, compare(links, corpus, settings.scheme), strict=True)
    names = [_Name(case, answers[case], comparisons, corpus, task) for case, comparisons in compared]
    groups = by_author(corpus, [(name.block, [each.place[0] for each in name.homeless]) for name in names])
    rows = [(name.block, encode(name.result(found))) for name, found in zip(names, groups, strict=True)]
    return rows, len(task.linking.mentions)


class _Name:
    """The audit of one case. `homeless` has the authors that it leaves without an authority."""

    def __init__(self, case: Case, answers: Answers, comparisons: Comparisons, corpus: Corpus, task: AuditTask) -> None:
        self.block, self._case, self._answers, self._corpus = case.block, case, answers, corpus
        self._diagnoser = diagnoser = Diagnoser(case, answers, corpus)
        self._findings = findings = {context: diagnoser.find(context) for context in case.audited}
        partitioning = Partitioning(case, comparisons, task.settings) if case.linked else None
        self._verdict = partitioning.verdict(task.labels) if partitioning else r.NO_LINKS
        retired = {each.retired for each in diagnoser.duplicates}
        flagged = {context for context, finding in findings.items() if finding.status not in r.UPHELD}
        upheld = {each for each in case.linked if each not in flagged and each.link not in retired}
        firm = {c for c in upheld if c.decided.settled or (c.place in answers and answers[c.place].attested == c.link)}
        self._outliers: list[list[Context]] = []
        for part, reason in partitioning.outliers(upheld, firm) if partitioning else ():
            if part := [context for context in part if context in findings]:
                findings |= {c: Finding(r.DOUBTFUL, reason, "", (c.link, *diagnoser.rivals(c))) for c in part}
                self._outliers.append(part)
        taken = {context for part in self._outliers for context in part}
        settled = taken | {c for c, finding in findings.items() if finding.proposed or c.link in retired}
        self.homeless = [c for c in findings if c in flagged and c not in settled and not c.mention.is_heading]

    def result(self, grouped: list[list[int]]) -> NameAudit:
        """`grouped` has the rows of the homeless mentions, by the person whom they seem to be."""
        case, findings, persons = self._case, self._findings, self._corpus.persons
        group_of = {row: number for number, rows in enumerate(grouped) for row in rows}
        parts = members(labels_by(group_of[context.place[0]] for context in self.homeless))
        groups = sorted(([self.homeless[rank] for rank in part] for part in parts), key=_records, reverse=True)
        # A name with no authority gets one at a time: its other groups may well be the same person.
        needy = [each for each in groups if _needs_authority(each, findings, self._answers)]
        new_people = [*self._outliers, *(needy if case.persons else needy[:1])]
        repairs = [*merges(case, self._diagnoser.duplicates), *moves(findings)]
        repairs += [new_person(group, findings, self._corpus, case.block) for group in new_people]
        numbers = {context: 0 if context.mention.is_heading else rank for rank, context in enumerate(case.contexts)}
        numbers |= {context: numbers[group[0]] for group in (*groups, *new_people) for context in group}
        named = {iri for finding in findings.values() for iri in (finding.proposed, *finding.suggested) if iri}
        return NameAudit(
            hashlib.sha256(case.audited[0].mention.iri.encode()).hexdigest()[:16],
            Counter(context.mention.name for context in case.audited).most_common(1)[0][0],
            {iri: heading(persons[iri]) for iri in sorted({*case.persons, *named})},
            self._verdict,
            [self._diagnosis(context, numbers[context]) for context in findings],
            sorted(repairs, key=lambda repair: repair.rank),
        )

    def _diagnosis(self, context: Context, group: int) -> Diagnosis:
        status, reason, proposed, suggested, _ = finding = self._findings[context]
        # A doubtful heading has no group of its own to be drawn in, so it stays under its link.
        stays = status == r.ALMOST_VALIDATED or (status == r.DOUBTFUL and context.mention.is_heading)
        owner = proposed or (context.link if stays else "")
        excluded, answer = self._diagnoser.excluded(context, finding), self._answers.get(context.place)
        judged = answer.judgements({context.link, proposed, *suggested[:1]}, status not in r.UPHELD) if answer else []
        return Diagnosis(context.credit, status, proposed, [*suggested], excluded, reason, group, owner, judged)


def _records(group: list[Context]) -> int:
    return len({context.place[0] for context in group})


def _needs_authority(group: list[Context], findings: Mapping[Context, Finding], answers: Answers) -> bool:
    """Whether a group deserves a new authority.

    A wrong link does, and so do records that agree with each other, unless the rules lean to an existing authority.
    """
    leader, several = group[0], _records(group) > 1
    if any(each.decided.settled and each.decided.settled.authority for each in group):
        return False
    found = (each for c in group if c.place in answers for each in answers[c.place].candidates if each.iri != c.link)
    if findings[leader].suggested and any(each.linkage in ("strong", "medium", "weak") for each in found):
        return False
    if leader.link:
        return findings[leader].status == r.ERRONEOUS or (several and answers[leader.place].is_set_aside())
    return several and not all(findings[context].suggested for context in group)
