"""Audits the names of one task: the linker's answer on each mention, then the verdict on groups."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from sudocad_rdf.audit import results as r
from sudocad_rdf.audit.cases import Case, Cases, Context, heading
from sudocad_rdf.audit.diagnose import Diagnoser, Finding
from sudocad_rdf.audit.propose import merges, moves, new_person
from sudocad_rdf.audit.recheck import Answers, recheck
from sudocad_rdf.audit.results import Diagnosis, NameAudit
from sudocad_rdf.audit.task import AuditTask
from sudocad_rdf.audit.verdict import Partitioning
from sudocad_rdf.evidence.affinity import by_author
from sudocad_rdf.evidence.corpus import Corpus
from sudocad_rdf.evidence.partition.facts import compare
from sudocad_rdf.store.entries import encode


def examine(task: AuditTask) -> tuple[list[tuple[str, str]], int]:
    """Gives each name's block and encoded result, and the number of mentions audited. This runs in any process."""
    settings, corpus = task.settings, Corpus(task.linking)
    cases = list(Cases(task, corpus))
    answers = recheck(cases, task.linking, settings.linker.policy)
    rows, links = [], [[(each.place, each.link) for each in case.linked] for case in cases]
    for case, comparisons in zip(cases, compare(links, corpus, settings.scheme), strict=True):
        result = _audit(case, answers[case], Partitioning(case, comparisons, settings), corpus, task)
        rows.append((case.block, encode(result)))
    return rows, len(task.linking.mentions)


def _audit(case: Case, answers: Answers, partitioning: Partitioning, corpus: Corpus, task: AuditTask) -> NameAudit:
    diagnoser = Diagnoser(case, answers, corpus)
    findings = {context: diagnoser.find(context) for context in case.audited}
    retired = {each.retired for each in diagnoser.duplicates}
    upheld = [each for each in case.linked if each not in findings or findings[each].status in r.UPHELD]
    firm = {c for c in upheld if c.decided.settled or (c.place in answers and answers[c.place].attested == c.link)}
    new_people = []
    for part, reason in partitioning.outliers([each for each in upheld if each.link not in retired], firm):
        if part := [context for context in part if context in findings]:
            findings |= {c: Finding(r.DOUBTFUL, reason, "", (c.link, *diagnoser.rivals(c))) for c in part}
            new_people.append(part)
    taken = {context for part in new_people for context in part}
    homeless = [c for c, f in findings.items() if not (f.proposed or c in taken or c.link in retired)]
    groups = list(_clusters((c for c in homeless if findings[c].status not in r.UPHELD), corpus, case.block))
    # A name with no authority gets one at a time: its other groups may well be the same person.
    new_people += [each for each in groups if _needs_authority(each, findings, answers)][: None if case.persons else 1]
    repairs = [*merges(case, diagnoser.duplicates), *moves(findings)]
    repairs += [new_person(group, findings, corpus, case.block) for group in new_people]
    numbers = {context: number for number, context in enumerate(case.contexts)}
    numbers |= {context: numbers[group[0]] for group in (*groups, *new_people) for context in group}
    diagnoses = []
    for context, finding in findings.items():
        status, reason, proposed, suggested, _ = finding
        owner = proposed or (context.link if status == r.ALMOST_VALIDATED else "")
        excluded, answer = diagnoser.excluded(context, finding), answers.get(context.place)
        judged = answer.judgements({context.link, proposed, *suggested[:1]}, status not in r.UPHELD) if answer else []
        diagnoses.append(
            Diagnosis(context.credit, status, proposed, [*suggested], excluded, reason, numbers[context], owner, judged)
        )
    return NameAudit(
        hashlib.sha256(case.audited[0].mention.iri.encode()).hexdigest()[:16],
        Counter(context.mention.name for context in case.audited).most_common(1)[0][0],
        {iri: heading(person) for iri, person in case.persons.items()},
        partitioning.verdict(task.labels),
        diagnoses,
        sorted(repairs, key=lambda repair: repair.rank),
    )


def _clusters(contexts: Iterable[Context], corpus: Corpus, block: str) -> Iterator[list[Context]]:
    by_row: defaultdict[int, list[Context]] = defaultdict(list)
    ranks = {context: rank for rank, context in enumerate(contexts)}
    for context in ranks:
        by_row[context.place[0]].append(context)
    (found,) = by_author(corpus, [(block, by_row)])
    for rows in sorted(found, key=lambda rows: (-len(rows), min(ranks[by_row[row][0]] for row in rows))):
        yield sorted((context for row in rows for context in by_row[row]), key=ranks.__getitem__)


def _needs_authority(group: list[Context], findings: Mapping[Context, Finding], answers: Answers) -> bool:
    """A wrong link does, and so do records that agree with each other, unless the rules lean to some authority."""
    leader, several = group[0], len({context.place[0] for context in group}) > 1
    if any(each.decided.settled and each.decided.settled.authority for each in group):
        return False
    found = (each for c in group if c.place in answers for each in answers[c.place].candidates if each.iri != c.link)
    if findings[leader].suggested and any(each.linkage in ("strong", "medium", "weak") for each in found):
        return False
    if leader.link:
        return findings[leader].status == r.ERRONEOUS or (several and answers[leader.place].is_set_aside())
    return several and not all(findings[context].suggested for context in group)
