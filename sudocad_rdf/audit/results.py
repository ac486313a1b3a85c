"""What an audit finds for one name. Authorities are given by IRI."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from sudocad_rdf.audit.sentences import Sentence, cited, say
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.formats.read.headings import PERSON, position_label
from sudocad_rdf.text.iris import identifier_of

STATUSES = VALIDATED, ALMOST_VALIDATED, DOUBTFUL, ERRONEOUS, MISSING = (
    "validated",
    "almost-validated",
    "doubtful",
    "erroneous",
    "missing",
)
UPHELD = VALIDATED, ALMOST_VALIDATED
KINDS = REDIRECT, MERGE, SPLIT, CREATE, LINK = ("redirect", "merge", "split", "create", "link")
CONFIDENCES = SURE, LIKELY, POSSIBLE = ("sure", "likely", "possible")
EVIDENCE = 5  # sentences kept with a repair; audit.csv has one for every mention
_SENTENCES = {
    REDIRECT: "Redirect {mentions} from {source} to {target}.",
    MERGE: "Merge {source}, which has {mentions}, into {target}.",
    SPLIT: "Split {mentions} from {source}, to a new authority.",
    CREATE: "Create an authority for {mentions}.",
    LINK: "Link {mentions} to {target}.",
}


class Credit(NamedTuple):
    """A mention as the audit saw it, with the link that then stood."""

    iri: str
    record_iri: str
    record: str
    position: int
    name: str
    title: str
    year: int | None
    current: str
    field: str = ""  # only a heading has one
    kind: str = PERSON

    @property
    def place(self) -> str:
        return f"{self.record}/{position_label(self.position)}"

    @property
    def citation(self) -> Sentence:
        return cited(self.title or self.record, self.year)

    def because(self, reason: Sentence) -> Sentence:
        return say("about", document=self.citation, reason=reason)


class Judgement(NamedTuple):
    """What the linker made of one authority. The rule and the values are given by IRI."""

    authority: str
    linkage: str
    rule: str
    chance: float | None
    values: list[str]


class Diagnosis(NamedTuple):
    """Mentions with one `group` number seem to be one person. `owner` is the authority under which they are drawn."""

    credit: Credit
    status: str
    proposed: str
    suggested: list[str]
    impossible: list[str]
    reason: Sentence
    group: int
    owner: str
    judgements: Sequence[Judgement] = ()

    @property
    def is_flagged(self) -> bool:
        return self.status in (DOUBTFUL, ERRONEOUS)


class Repair(NamedTuple):
    """A proposal to move some mentions to `target`, or to a new authority if that is empty.

    `source` is the authority that a merge retires, that a split divides, or that a redirected link leaves.
    """

    id: str
    kind: str
    confidence: str
    name: str
    source: str
    target: str
    credits: list[Credit]
    evidence: list[Sentence]

    @classmethod
    def of(
        cls, kind: str, confidence: str, source: str, target: str, credits: list[Credit], evidence: list[Sentence]
    ) -> "Repair":
        """The same proposal gets the same identifier in every audit."""
        digest = hashlib.sha256(encode([kind, source, target, [credit.iri for credit in credits]]).encode()).hexdigest()
        return cls(f"r{digest[:11]}", kind, confidence, credits[0].name, source, target, credits, evidence[:EVIDENCE])

    @property
    def rank(self) -> tuple[int, int, int, str]:
        return CONFIDENCES.index(self.confidence), KINDS.index(self.kind), -len(self.credits), self.id

    @property
    def sentence(self) -> str:
        mentions = f"{len(self.credits)} mention" + "s" * (len(self.credits) > 1)
        source, target = identifier_of(self.source), identifier_of(self.target)
        return _SENTENCES[self.kind].format(mentions=mentions, source=source, target=target)


class Verdict(NamedTuple):
    """What the 2014 paper's method says of the catalogue's grouping. Mentions are written `record/position`."""

    links: int
    best: bool
    valid: bool
    best_values: list[int]  # how many, for each part that is evaluated
    value: str  # of the catalogue's grouping
    preferred: str  # the best value that the preferences choose
    preferred_classes: int
    incoherent_parts: list[list[str]]
    conflicts: list[str]
    labels_best: bool | None
    accuracy: dict[str, list[int]]  # pairs judged rightly, and pairs judged
    inside: Sequence[str] = ()  # the values, by IRI, of which `value` is made
    across: Sequence[str] = ()


NO_LINKS = Verdict(0, True, True, [], "", "", 0, [], [], None, {})


class NameAudit(NamedTuple):
    key: str
    label: str
    persons: dict[str, str]  # each authority's heading
    verdict: Verdict
    diagnoses: list[Diagnosis]
    repairs: list[Repair]

    @property
    def flagged(self) -> int:
        return sum(diagnosis.is_flagged for diagnosis in self.diagnoses)


def decode_repair(entry: str) -> Repair:
    return _repair(json.loads(entry))


def _repair(fields: list[object]) -> Repair:
    repair = Repair._make(fields)
    return repair._replace(
        credits=[Credit(*each) for each in repair.credits], evidence=list(map(Sentence._make, repair.evidence))
    )


def _diagnosis(fields: list[Any]) -> Diagnosis:
    diagnosis = Diagnosis(*fields)
    credit, judgements = Credit(*diagnosis.credit), list(map(Judgement._make, diagnosis.judgements))
    return diagnosis._replace(credit=credit, reason=Sentence._make(diagnosis.reason), judgements=judgements)


def decode_name(entry: str) -> NameAudit:
    key, label, persons, verdict, diagnoses, repairs = json.loads(entry)
    return NameAudit(
        key, label, persons, Verdict(*verdict), list(map(_diagnosis, diagnoses)), list(map(_repair, repairs))
    )
