"""The entity to which each role belongs, and the words that name a role."""

import re
from functools import lru_cache

from sudocad_rdf.text.normalise import fold

# A work is known by the name of the agent who has one of these roles.
PRINCIPAL = frozenset(
    "author composer artist cartographer compiler director dissertant interviewee dubiousAuthor".split()
)
OF_WORK = PRINCIPAL | set(
    "lyricist librettist screenwriter photographer interviewer founder issuingBody publishingDirector".split()
)
REMAKERS = frozenset({"director", "screenwriter", "composer", "librettist"})
OF_EXPRESSION = frozenset(
    """translator narrator actor performer singer musician conductor arranger adapter scientificEditor commentator
    annotator collaborator producer""".split()
)
OF_MANIFESTATION = frozenset({"publisher", "printer"})
# These add a small work of their own to the volume, and leave the text as it is in other editions.
SUPPLEMENTS = {
    "illustrator": "[Illustrations]",
    "engraver": "[Illustrations]",
    "prefaceWriter": "[Introduction]",
    "afterwordWriter": "[Afterword]",
}
ANTECEDENT = "bibliographicAntecedent"

_CUES = {
    "translator": r"transl\w*|trans|trad(?:u\w+|otto)?|ubers\w*|ubertr\w*|deutsch von"
    r"|overs(?:att|at|etter|attning)?|tl|tlum\w*|przel\w*|suomentanut|vertaald",
    "illustrator": r"ill|illus\w*|ilustr\w*|dessins?|drawings|tegninger",
    "prefaceWriter": r"introd\w*|pref\w*|foreword|avant propos|vorwort|einleitung|forord|innl(?:edning)?",
    "afterwordWriter": r"afterword|postf\w*|nachwort|etterord",
    "scientificEditor": r"edited|editors?|ed by|hrsg|herausgegeben|red|redigert|redaktor\w*|a cura di|texte etabli",
    "narrator": r"read by|narrated|lu par|gelesen von|lest av|innlest",
    "adapter": r"adapted|adaptee?|adaptation|retold|abridged|dramati[sz]\w*",
    "commentator": r"comments|commentary|commentaires?|commentee?|kommentiert|kommentarer",
    "collaborator": r"collaboration|collab|mitarbeit",
    "publishingDirector": r"(?:dir|directeur|directrice) (?:de (?:la )?)?publ\w*|pub\w* director",
    "director": r"directed|directors?|realis(?:ation|e|ateur)|regie?",
    "screenwriter": r"screenplay|screenwriter|scenari\w+|drehbuch|manus(?:forf\w*)?",
    "composer": r"composer|music|musique|musikk",
    "producer": r"produced|producers?|produsent",
    "actor": r"starring|actors?|cast|rollene",
}
_CUE = re.compile(r"\b(?:" + "|".join(f"(?P<{role}>{words})" for role, words in _CUES.items()) + r")\b")


def roles_named(words: str) -> tuple[str, ...]:
    return _roles_in(fold(words))


def ends_with_role(words: str) -> bool:
    words = fold(words)
    return any(found.end() == len(words) for found in _CUE.finditer(words))


@lru_cache(maxsize=10_000)
def _roles_in(words: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(found.lastgroup) for found in _CUE.finditer(words)))
