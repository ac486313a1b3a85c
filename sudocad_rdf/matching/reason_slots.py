"""Fills the slots of a reason's sentence, with names in place of codes."""

import re
from collections.abc import Iterable
from functools import lru_cache

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.matching.results import Candidate
from sudocad_rdf.vocabulary.term_syntax import Value
from sudocad_rdf.wording import Words

_ITEMS, _DOMAINS = 4, 2  # This many items of one fact, and domains of one person, are named in a sentence.
_LONGEST_ITEM = 160
_CLASSED = ("sharedSubject", "sharedClass")
_DEWEY = re.compile(r"DDC (\d{2,3}(?:\.\d+)?)")


def slot_text(name: str, document: Document, candidate: Candidate, words: Words) -> str:
    """The text of a fact of the document, the candidate or their comparison. It is empty if there is no such fact."""
    profile = candidate.profile
    match name:
        case "year":
            return "" if document.year is None else str(document.year)
        case "language":
            return ", ".join(map(words.language_name, document.languages))
        case "candidateName":
            return candidate.name or candidate.authority
        case "candidateDates":
            return _dates(candidate.dates, profile.first_year, profile.last_year, words.language)
        case "candidateDomains":
            return ", ".join(map(words.domain, sorted(profile.domains, key=lambda c: -profile.domains[c])[:_DOMAINS]))
        case "candidateLanguages":
            return ", ".join(map(words.language_name, profile.languages))
        case "candidateDocuments":
            return _documents(profile.documents, words.language)
    values = candidate.facts.get(name, [])
    return _listed(_classes_named(values, words) if name in _CLASSED else values, words)


def shared_items(candidate: Candidate, words: Words) -> list[str]:
    """The items that the criteria found on both sides, as the sentences name them."""
    facts = candidate.facts
    named = (
        _classes_named(facts[n], words) if n in _CLASSED else facts[n]
        for n in facts
        if n.startswith(("shared", "cited"))
    )
    return [_cut(str(value)) for values in named for value in values]


@lru_cache(maxsize=20_000)
def _dates(life: str, first: int | None, last: int | None, language: str) -> str:
    words = Words(language)
    parts = [words("reason.life", dates=life)] if life else []
    if first is not None:
        parts.append(words("reason.period", years=str(first) if first == last else f"{first}–{last}"))
    return ", ".join(parts) or words("reason.stated_activity")


@lru_cache(maxsize=1000)
def _documents(count: int, language: str) -> str:
    return Words(language)("documents" if count else "reason.some_documents", count=count)


def _classes_named(values: list[Value], words: Words) -> list[Value]:
    """The values with Dewey numbers named. A number is dropped if a longer one begins with it."""
    texts = list(map(str, values))
    if not any(each[-1:].isdigit() for each in texts):
        return values
    narrowest = (each for each in texts if not (each[-1:].isdigit() and _begins_another(each, texts)))
    return [words.domain(found[1]) if (found := _DEWEY.fullmatch(each)) else each for each in narrowest]


def _begins_another(text: str, texts: Iterable[str]) -> bool:
    return any(other != text and other.startswith(text) for other in texts)


def _listed(values: list[Value], words: Words) -> str:
    texts = [words.quoted(_cut(each)) if isinstance(each, str) else _figure(each, words) for each in values[:_ITEMS]]
    return ", ".join(texts) + ("…" if len(values) > _ITEMS else "")


def _figure(number: float, words: Words) -> str:
    return words.typeset(f"{round(number, 3 if 0.99 < number < 1 else 2):g}")


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_ITEM else text[:_LONGEST_ITEM] + "…"
