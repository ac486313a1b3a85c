"""Personal headings as they are found: in one string or several, with dates and punctuation left in."""

import re
import unicodedata
from functools import lru_cache

from pyoxigraph import NamedNode

from sudocad_rdf.text.normalise import clean, fold, unescaped
from sudocad_rdf.text.placeholders import without_others
from sudocad_rdf.vocabulary import role_codes

# Dates start at a digit, or at the word that qualifies it. A hyphen alone starts nothing: "Jean-Paul" is a name.
_DATES = re.compile(
    r"(?:\s*[(\[]\s*|,\s*|\s+)((?:(?:ca?|b|d|fl|m|av|apr|geb|gest)\.\s*|[†*]\s*|\.{3,4}-|(?<![^\s(])-"
    r"|(?:ca|circa|approximately|née?|morte?|en|vers|um|acti(?:ve|f)|born|died|before|after|avant|après|vor|nach)\s+){0,3}"
    r"(?:\d{3}|\d\d[.xX?-]|\d{1,2}\s*(?:av|B\.?C)|\d\d?(?:st|nd|rd|th|e|\.)\s*(?:cent|siècle|s\.|Jh)).*)"
)
_DIGIT = re.compile(r"\d")
_FINAL_STOP = re.compile(r"(?<=[^\W\d]{3})(?<!Chr)\.$")  # that of a heading, not of an abbreviated given name
_ROLE_TERMS = {
    "aut": "author, joint author, auth, auteur, auteur du texte, autrice, creator, forf, medforf, verfasser",
    "edt": "editor, ed, eds, editeur scientifique, red, hrsg, herausgeber",
    "trl": "translator, tr, trans, transl, traducteur, trad, overs, oversetter, ubersetzer",
    "ill": "illustrator, illus, illustr, illustrateur",
    "ths": "thesis advisor, degree supervisor, advisor, directeur de these",
    "aui": "writer of introduction, writer of preface, innl, prefacier, pref",
    "com": "compiler, comp, compilateur",
    "cmp": "composer, compositeur",
    "ctb": "contributor, collaborateur",
    "adp": "adapter, adaptateur",
    "act": "actor, acteur, skuesp",
    "drt": "director, film director, realisateur, reg, regissor",
    "nrt": "narrator, narrateur",
    "pht": "photographer, photographe",
}
_CODES_OF_TERMS = {term.strip(): code for code, terms in _ROLE_TERMS.items() for term in terms.split(",")}


@lru_cache(maxsize=50_000)
def split_heading(family: str, given: str = "") -> tuple[str, str, str]:
    """Family name, given name and dates. `Sartre, Jean-Paul (1905-1980)` may come in either argument."""
    if "&" in family or "&" in given:
        family, given = unescaped(family), unescaped(given)
    family, given, dates = without_others(clean(family)), without_others(clean(given)), ""
    if _DIGIT.search(family + given):
        parts = []
        for part in (family, given):
            found = _DATES.search(part)
            parts.append(part[: found.start()] if found else part)
            dates = found[1].partition(")")[0] if found else dates
        family, given = parts
    family, given = family.strip(" ,;:@"), given.strip(" ,;:")
    if not given and family.count(",") == 1:
        family, given = (part.strip() for part in family.split(","))
    if (given or family).endswith("."):
        family, given = (family, _FINAL_STOP.sub("", given)) if given else (_FINAL_STOP.sub("", family), "")
    return family, given, dates


def is_latin(text: str) -> bool:
    letters = [letter for letter in text if letter.isalpha()]
    latin = sum(letter.isascii() or unicodedata.name(letter, "").startswith(("LATIN", "MOD")) for letter in letters)
    return 2 * latin > len(letters)


@lru_cache(maxsize=1000)
def role(code: str) -> NamedNode | None:
    """The property for a UNIMARC or MARC 21 relator code, a relator's IRI, or a term such as `trad.`."""
    word = fold(code.rpartition("/")[2])
    return role_codes().get(word.zfill(3)) or role_codes("marcRelator").get(_CODES_OF_TERMS.get(word, word))
