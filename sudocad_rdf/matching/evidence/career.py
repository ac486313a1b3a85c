"""Facts about a career: theses, advising, roles and the languages that someone translates."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.vocabulary import ADVISOR, AUTHOR, TRANSLATOR

_DOCTORAL = re.compile(r"\b(these|thesis|th|doct\w*|diss\w*|ph ?d)\b")
_OTHER_DEGREE = re.compile(r"\b(habilitation|hdr|master\w*|maitrise|memoire|licence|dea)\b")
_DISSERTANT = "305"


class PastAct(NamedTuple):
    """Something that a person did in one of their documents, as `acts` names it."""

    act: str
    year: int | None
    document: str


def defends_thesis(document: Document, mention: Mention) -> bool:
    """Only the first name counts: advisors and examiners are often entered after it with no role."""
    if mention.position != 1 or not {AUTHOR, _DISSERTANT} & set(mention.roles):
        return False
    notes = fold(" ".join(document.texts.get("thesisNote", ())))
    return bool(_DOCTORAL.search(notes)) and not _OTHER_DEGREE.search(notes)


def acts(document: Document, mention: Mention) -> list[str]:
    """What a mention does, beyond writing: `thesis`, a relator code, or `730 ger` for translating German."""
    found = [role for role in mention.roles if role not in (AUTHOR, _DISSERTANT)]
    if TRANSLATOR in found:
        found += [f"{TRANSLATOR} {language}" for language in document.original_languages]
    return [*found, "thesis"] if defends_thesis(document, mention) else found


def past_acts(bibliography: Iterable[tuple[Document, Mention]]) -> list[PastAct]:
    return [PastAct(act, each.year, each.iri) for each, mention in bibliography for act in acts(each, mention)]


def career_facts(own: list[str], done: Sequence[PastAct]) -> dict[str, int]:
    """What the candidate has done that bears on the mention's `own` acts."""
    known = {each.act for each in done}
    facts = {}
    for name, wanted in ("thesisYear", "thesis"), ("firstAdvisingYear", ADVISOR):
        if years := [year for act, year, _ in done if act == wanted and year is not None]:
            facts[name] = min(years)
    if roles := [act for act in own if len(act) == 3]:
        facts["knownRoles"] = len(known.intersection(roles))
    translated = [act for act in own if act.startswith(f"{TRANSLATOR} ")]
    if translated and any(act.startswith(f"{TRANSLATOR} ") for act in known):
        facts["knownSourceLanguages"] = len(known.intersection(translated))
    return facts
