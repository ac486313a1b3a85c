"""Turns a name's findings into repairs (section 5 of the 2011 report)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from sudocad_rdf.audit import results as r
from sudocad_rdf.audit.cases import Case, Context
from sudocad_rdf.audit.diagnose import Finding
from sudocad_rdf.audit.duplicates import Duplicate
from sudocad_rdf.audit.reasons import resemblance
from sudocad_rdf.audit.results import Repair
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.overlap import sought

Findings = Mapping[Context, Finding]


def merges(case: Case, duplicates: Iterable[Duplicate]) -> Iterator[Repair]:
    for survivor, retired, same_work, evidence in duplicates:
        if credits := [context.credit for context in case.by_link[retired] if context.audited]:
            yield Repair.of(r.MERGE, r.LIKELY if same_work else r.POSSIBLE, retired, survivor, credits, [evidence])


def moves(findings: Findings) -> Iterator[Repair]:
    """The mentions that go from one authority to another with the same confidence make one repair."""
    moved: defaultdict[tuple[str, str, str], list[Context]] = defaultdict(list)
    for context, finding in findings.items():
        if finding.proposed not in ("", context.link):
            moved[finding.confidence, context.link, finding.proposed].append(context)
    for (confidence, source, target), group in moved.items():
        evidence = [each.credit.because(findings[each].reason) for each in group[: r.EVIDENCE]]
        credits = [each.credit for each in group]
        yield Repair.of(r.REDIRECT if source else r.LINK, confidence, source, target, credits, evidence)


def new_person(group: Sequence[Context], findings: Findings, corpus: Corpus, block: str) -> Repair:
    """A group that fits no authority gets its own: split from the one that holds it, or created."""
    leader, rows = group[0], [each.place[0] for each in group]
    evidence = [leader.credit.because(findings[leader].reason)]
    for context, row in zip(group[: r.EVIDENCE], rows, strict=False):
        if shared := resemblance(corpus, row, sought(corpus.clues(row), block), rows):
            evidence.append(context.credit.because(shared))
    confidence = r.LIKELY if findings[leader].status == r.ERRONEOUS and not findings[leader].suggested else r.POSSIBLE
    kind = r.SPLIT if leader.link else r.CREATE
    return Repair.of(kind, confidence, leader.link, "", [each.credit for each in group], evidence)
