"""Says in plain sentences why each candidate got its class."""

import textwrap

from sudocad_rdf.links.decisions import OTHER_ROW
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reasons import reasons, rule_sentence
from sudocad_rdf.matching.results import Linkage
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.text.iris import catalogue_of, identifier_of


def _verdict(mention: Linkage, policy: str, lost: str) -> str:
    if lost:
        return f"not linked. It was linked to {identifier_of(lost)}, which has been deleted; a person must decide."
    if mention.status == "decided":
        return f"a person linked it to {mention.authority}." if mention.authority else "a person left it unlinked."
    if mention.status == "undecided" and (chosen := mention.choice(policy)):
        return f"not linked. The policy {policy} chose {chosen.authority}, whom a person rejected."
    if mention.status == "undecided" and mention.candidates and mention.candidates[0].undifferentiated:
        return "not linked. The best candidate is an undifferentiated authority, which stands for several persons."
    return {
        "linked": f"linked to {mention.authority} by the policy {policy}.",
        "no-candidate": "not linked. No authority has a name like it.",
        "not-looked-up": "not linked. This name was not looked up.",
        "undecided": f"not linked. No single candidate is sure enough for the policy {policy}.",
    }[mention.status]


def explain(record: LinkedRecord, run: Run | None, with_catalogue: bool = False) -> str:
    document = record.document
    title = f": {document.title}" if document.title else ""
    catalogue = f" of the catalogue {catalogue_of(document.iri, document.identifier)}" if with_catalogue else ""
    lines = [f"Record {document.identifier}{catalogue}{title}" + (f" ({document.year})" if document.year else "")]
    if run is None:
        return f"{lines[0]}\nIt names no person, so there is nothing to link."
    lines.append(f"Rule set {run.rules.name}")
    for mention in record.linkages:
        rules = run.rules.of(mention)
        place = f"Heading {mention.rank} ({mention.field}, {mention.kind})" if mention.field else mention.position
        lines += ["", f"{place}. {mention.name}: {_verdict(mention, run.policy, record.lost_link(mention.position))}"]
        for each in (each for each in record.lapsed.get(mention.position, ()) if each.lapse == OTHER_ROW):
            chosen = identifier_of(each.authority) or "no authority"
            lines.append(f"   {each.who} chose {chosen} for a like row of another file, which may be another person's.")
        for candidate in mention.candidates:
            dates = f" ({candidate.dates})" if candidate.dates else ""
            lines += ["", f"   {candidate.authority} {candidate.name}{dates}: {candidate.linkage}"]
            lines += _wrapped(f"Rule {candidate.rule}. {rule_sentence(rules, candidate)}", "")
            for reason in reasons(rules, document, candidate):
                lines += _wrapped(
                    reason.sentence + (f" [{reason.points:+.1f}]" if reason.points else ""),
                    f"{reason.symbol[:4] if reason.symbol != reason.value else '':5}",
                )
    return "\n".join(lines)


def _wrapped(sentence: str, mark: str) -> list[str]:
    indent = " " * 5
    return textwrap.wrap(sentence, 110, initial_indent=indent + mark, subsequent_indent=indent + " " * len(mark))
