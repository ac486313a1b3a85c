"""The names and roles that a statement of responsibility, or a note of credits, gives in words."""

import re
from collections.abc import Sequence

from sudocad_rdf.frbr.roles import ANTECEDENT, ends_with_role, roles_named
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.text.names import PARTICLES
from sudocad_rdf.text.normalise import fold

_BY = frozenset("by par von av af ved di de por".split())
_JOINERS = _BY | set("and et und og och y e".split())
_AND = re.compile(r", | (?:and|et|und|og|och|&) ")
_OMISSION = re.compile(r"[\[\]]|,? ?(?:\.\.\.|…|\bet al\b|\bm\. ?fl\b).*")
_ELIDED = re.compile(r"\b(d)['’](?=[A-ZÀ-Ý])")
_BODY = re.compile(
    r"\b(?:academ|agenc|associat|bibliot|comit|commi[st]|compa[gn]|conseil|council|departe?ment|editor|federat|fo.?ndat"
    r"|gesellsch|institu|librar|minist|muse[eu]|nation|organi[sz]|publish|societ|studio|univers|verlag|forlag|orchest)"
    r"|\b(?:bank|banque|board|bureau|cent(?:er|re)|club|college|ecole|films?|groupe?|inc|ltd|office|press|school"
    r"|services?|staff|team|the|union)\b"
)
_DERIVES = re.compile(
    r"\b(?:based (?:up)?on|(?:adapted|dramati[sz]ed|retold) from|d apres|adaptee?s? d[eu]|nach|etter)"
)
# This matches `based on the novel by`, but not `based on the text of`, which names an editor.
_AFTER = re.compile(
    _DERIVES.pattern + r" ?(?:(?:the|an?|l[ae]?|une?|de[mr]|eine[mr]|en|et) )?(?:chef d )?"
    r"(?:(?:novel|book|play|story|tale|work|writ+ing|oeuvre|roman|conte|piece|livre|nouvelle|erzahlung|fortelling"
    r"|(?P<film>film|movie))s? ?)?"
    r"(?:by|of|de|d|von|av)?$"
)
_WROTE = re.compile(r"\b(?:writ\w*|text\w*|tekst|ecrit\w*|skrevet|compiled)\b")
# Outside a film these name the makers of some other work: a novelisation credits the screenplay.
_FILM_ROLES = frozenset({"director", "screenwriter", "composer", "producer"})


def roles_stated(
    statements: Sequence[str], name: str, others: Sequence[str], author: str, is_film: bool = False
) -> tuple[str, ...]:
    """The roles that come before a name, as in `translated by A and B`. `author` is the main entry's name, if any."""
    family = _family(name)
    if not family or family in map(_family, others):
        return ()
    for rank, statement in enumerate(map(fold, statements)):
        before, found, _ = f" {statement} ".partition(f" {family} ")
        if not found:
            continue
        # `edited by A, with an introduction by B`: the words nearest to a name are those that count.
        pieces = re.split("|".join(rf"\b{re.escape(_family(other))}\b" for other in others) or "$^", before)
        for piece in reversed(pieces):
            if roles := _roles(_without(piece, name), is_film):
                return roles
            if not _only_names(piece, [name, *others]):
                return ()
        is_shared = rank == 0 and author and f" {_family(author)} " in f" {statement} "
        return ("author",) if is_shared and _only_names(statement, [name, *others]) else ()
    return ()


def names_stated(statement: str, is_film: bool = False) -> list[tuple[str, tuple[str, ...]]]:
    """The names that end a statement such as `traduit du suédois par A et B`, each with the roles before it."""
    if not roles_named(statement) and not _DERIVES.search(fold(statement)):
        return []
    words = _ELIDED.sub(r"\1 ", _OMISSION.sub("", statement)).rstrip(" .").split()
    for cut in range(1, len(words) - 1):
        if not words[cut][0].isupper() or not (roles := _roles(" ".join(words[:cut]), is_film)):
            continue
        before = fold(" ".join(words[:cut]))
        is_introduced = before.rpartition(" ")[2] in _BY or ends_with_role(before) or ANTECEDENT in roles
        if is_introduced and (names := _names(" ".join(words[cut:]))):
            # With a name among the words before, it is not clear which of the roles are these persons'.
            is_plain = len(roles) == 1 or not any(word[0].isupper() and not roles_named(word) for word in words[2:cut])
            return [(name, roles) for name in names] if is_plain else []
    return []


def names_alone(statement: str) -> list[str]:
    """The names of a statement that has no word of a role, such as `by A and B`."""
    first, _, rest = (text := _OMISSION.sub("", statement).strip(" .")).partition(" ")
    return _names(rest if fold(first) in _BY else text)


def claims_text(statement: str) -> bool:
    """Whether a statement says that its persons wrote the text, as `written and illustrated by` does."""
    return bool(_WROTE.search(fold(statement)))


def _roles(words: str, is_film: bool) -> tuple[str, ...]:
    words = fold(words)
    if after := _AFTER.search(words):
        # In `illustrations after Doré` it is not the text that derives, and `the film by` names no author.
        is_whole = set(roles_named(words[: after.start()])) <= {"adapter", "screenwriter"}
        return (ANTECEDENT,) if is_whole and not after["film"] else ()
    return tuple(role for role in roles_named(words) if is_film or role not in _FILM_ROLES)


def _names(text: str) -> list[str]:
    names = _AND.split(text)
    return names if all(map(_is_name, names)) else []


def _is_name(text: str) -> bool:
    words = text.split()
    if not 2 <= len(words) <= shipped_model()["longestName"] or not words[0][0].isupper():
        return False
    is_capitalised = all(word[0].isupper() or fold(word) in PARTICLES for word in words)
    return is_capitalised and not roles_named(text) and not _BODY.search(fold(text))


def _family(name: str) -> str:
    return fold(name.partition(",")[0])


def _without(words: str, name: str) -> str:
    """The words before a family name, less the given names and initials that end them."""
    kept, own = words.split(), fold(name).split()
    while kept and (kept[-1] in own or len(kept[-1]) == 1):
        kept.pop()
    return " ".join(kept)


def _only_names(words: str, names: Sequence[str]) -> bool:
    known = _JOINERS.union(*(fold(name).split() for name in names))
    return all(len(word) == 1 or word in known for word in words.split())
