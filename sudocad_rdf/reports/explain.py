"""Lays out the explanation of a record's results as text."""

import textwrap
from collections.abc import Iterator

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.links.decisions import OTHER_ROW
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.text.iris import catalogue_of, identifier_of
from sudocad_rdf.wording import Words

_SIGNS = {"for": "+", "against": "−", "even": "·"}
_MARGIN = " " * 11


def explain(record: LinkedRecord, run: Run | None, with_catalogue: bool = False, language: str = "en") -> str:
    document, words = record.document, Words(language)
    catalogue = catalogue_of(document.iri, document.identifier)
    name = words("explain.record_of" if with_catalogue else "explain.record", record=document.identifier, of=catalogue)
    title = words.typeset(" :" if language == "fr" else ":") + f" {document.title}" if document.title else ""
    lines = [name + title + (f" ({document.year})" if document.year else "")]
    if run is None:
        return f"{lines[0]}\n{words('explain.nobody')}"
    lines.append(words("explain.run", rules=run.rules.name, policy=run.policy))
    whole = Explainer(run.rules, language)
    for mention in record.linkages:
        explainer, place = whole.of(mention), str(mention.position)
        if mention.field:
            kind = words(f"heading.{mention.kind}").lower()
            place = words("explain.heading", rank=mention.rank, field=mention.field, kind=kind)
        opening = record.opening(whole, mention, run.policy)
        lines += ["", f"{place}. {mention.name}", *_wrapped(opening, " " * 3)]
        for each in (each for each in record.lapsed.get(mention.position, ()) if each.lapse == OTHER_ROW):
            chosen = identifier_of(each.authority) or words("explain.no_authority")
            lines += _wrapped(words("explain.other_row", who=each.who, authority=chosen), " " * 3)
        for candidate in mention.candidates:
            lines += ["", *_candidate(explainer, document, candidate)]
    return "\n".join(lines)


def _candidate(explainer: Explainer, document: Document, candidate: Candidate) -> Iterator[str]:
    words, account = explainer.words, explainer.account(document, candidate)
    heading = f"{candidate.authority} {candidate.name}" + (f" ({candidate.dates})" if candidate.dates else "")
    chance = "" if candidate.chance is None else f", {words.chance(candidate.chance)}"
    yield (
        "   "
        + words("explain.candidate", heading=heading, linkage=words(f"class.{candidate.linkage}").lower())
        + chance
    )
    for reason in account.lines:
        mark = _SIGNS[reason.sign] if reason.points is None else words.points(reason.points)
        yield from _wrapped(reason.sentence, f"{mark:>9}  ")
    if "score" in candidate.facts:
        yield f"{words.points(candidate.score):>9}  {words('total')}"
    yield from _wrapped(
        f"{account.rule} [{candidate.rule}]" if candidate.rule != "otherwise" else account.rule, _MARGIN
    )
    yield from _wrapped(account.unknown, _MARGIN)


def _wrapped(sentence: str, opening: str) -> list[str]:
    return textwrap.wrap(
        sentence, 110, initial_indent=opening, subsequent_indent=" " * len(opening), break_on_hyphens=False
    )
