"""Titles: when two of them name one work, and when one names no work in particular."""

import re
from functools import lru_cache

from sudocad_rdf.text.normalise import fold, fold_word

_ARTICLES = frozenset("the a an le la les l un une der die das ein eine el los las il lo gli den det de het".split())
_AND = frozenset("and et und og och".split())
# Catalogues without non-sorting marks move the article: `Misérables (Les)`, `Hobbit, The`.
_MOVED_ARTICLE = re.compile(r"(?i)\s*(?:\(\s*(?:the|an?|l[ae]s?|l['’]|une?|der|die|das)\s*\)|, the)\W*$")
_COLLECTIVE = frozenset(
    """
    works complete collected selected selections novels stories short poems poetry plays essays letters songs writings
    oeuvres completes complets choisies choisis choix romans nouvelles contes recits poemes poesies theatre lettres
    correspondance ecrits textes chansons
    werke gesammelte samtliche ausgewahlte romane erzahlungen gedichte briefe schriften
    verker vaerker samlede samlade utvalgte romaner noveller fortellinger fortaellinger dikt dikte digte skuespill brev
    obras completas novelas cuentos poemas opere romanzi racconti poesie
    """.split()
)
_APPARATUS = frozenset(
    "introduction preface foreword afterword postface conclusion conclusions index bibliography bibliographie "
    "notes appendix annexes chronology contents acknowledgements acknowledgments".split()
)
_RECURRING = re.compile(
    r"(?:guest )?editorial(?: board| note)?|editoriale?s?|editor s? ?(?:note|introduction)|(?:front|back) ?matter"
    r"|(?:book )?reviews?|letters? to the editors?|from the editors?|reply|response|comments?|discussion|errat(?:um|a)"
    r"|corrigend(?:um|a)|corrections?|obituar(?:y|ies)|in memoriam|news|announcements?|abstracts?|table of contents"
    r"|masthead|cover|avant propos|presentation|comptes? rendus?|chroniques?|necrologie|sommaire|resumes?"
    r"|table des matieres|vorwort|einleitung|nachwort|rezensionen|inhalt|forord|leder|presentacion|prologo|resenas?"
)
_SIGNS = {"+": " plus ", "#": " sharp ", "♯": " sharp ", "♭": " flat "}
_SIGN = re.compile(r"(?<=[\w+])[+#](?!\w)|[♯♭]")
# A subtitle that has one of these words describes the edition, as `with an introduction and notes` does.
_OF_EDITION = re.compile(
    r"\b(?:edition|edited|texte?s?|notes|annot\w+|illustr\w+|translat\w+|tradu\w+|(?:un)?abridged|extraits?"
    r"|ausgabe|utgave|edicion|edizione|with an introduction)\b"
)
_OF_GENRE = _COLLECTIVE | frozenset(
    """
    novel story tale tales play poem comedy tragedy drama romance memoir biography essay thriller mystery act acts
    roman recit conte nouvelle piece comedie tragedie drame essai acte actes vers prose volume volumes
    erzahlung novelle schauspiel akten fortelling fortaelling komedie akter novela romanzo
    manual handbook textbook guide introduction manuel cours lehrbuch handbuch einfuhrung
    one two three four five deux trois quatre cinq zwei drei vier funf tre fire fem
    """.split()
)
_LINKING_WORDS = _ARTICLES | _AND | frozenset("of in on at to for or by from en du des d a au ou i av af von".split())
# What the reforms of spelling changed in each language. Both spellings of a word give one result.
_REFORMS = {
    "nor nob nno dan": (("ae", "e"), ("ds", "s"), ("nd", "n"), ("ld", "l"), (r"erne\b", "ene"), ("ej|oj", "ei")),
    "swe": (("hv|fv|w", "v"), ("dt", "t"), ("qv", "kv")),
    "ger deu": (("th", "t"), ("ph", "f"), ("ey", "ei"), ("c(?=[aoulr])", "k"), ("ieren", "iren")),
    "fre fra": ((r"(?<=[ae]n)ts\b", "s"), (r"(?<=\w{3})oi(?=(?:s|t|ent|se|ses)\b)", "ai"), (r"y\b", "i")),
    "por": (("ph", "f"), ("th", "t"), ("y", "i"), ("[cp](?=[ct])", "")),
    "dut nld": ((r"sch(?=e?n?\b)", "s"), ("ph", "f"), ("y", "ij")),
}
_DOUBLED = re.compile(r"([b-df-hj-np-tz])\1")


@lru_cache(maxsize=50_000)
def title_key(title: str) -> str:
    """A title without case, accents, punctuation, its first article or `and`. Numbers stay: they tell volumes apart."""
    title = _MOVED_ARTICLE.sub("", title) if "(" in title or "," in title else title
    words = fold(title).replace("aa", "a").split()  # `Paa` is the older spelling of `På`
    if len(words) > 1 and words[0] in _ARTICLES:
        del words[0]
    return " ".join([word for word in words if word not in _AND] or words)


def is_collective(title: str) -> bool:
    """`Œuvres complètes` and `Poems` gather works, and two volumes so named need not hold the same ones."""
    if not all(map(_may_be_collective, title.split())):  # Nearly every title fails at its first word or two.
        return False
    words = title_key(title).split()
    return bool(words) and _COLLECTIVE.issuperset(words)


@lru_cache(maxsize=50_000)
def _may_be_collective(word: str) -> bool:
    parts = fold_word(word).replace("aa", "a").split()
    return all(part in _COLLECTIVE or part in _ARTICLES or part in _AND for part in parts)


def is_apparatus(title: str) -> bool:
    return title_key(title) in _APPARATUS


@lru_cache(maxsize=50_000)
def work_key(title: str) -> str:
    """The key of a title, with the signs that tell `C` from `C++` and `F` from `F♯` spelt out."""
    return title_key(_SIGN.sub(lambda sign: _SIGNS[sign[0]], title))


def is_recurring(key: str) -> bool:
    """Whether a title's key is one that any issue or volume may have, such as `editorial`."""
    return key in _APPARATUS or bool(_RECURRING.fullmatch(key))


def telling_words(subtitle: str) -> tuple[str, ...]:
    """The words of a subtitle that may name a work. It has none if it only gives a genre or describes an edition."""
    key = work_key(subtitle)
    return () if _OF_EDITION.search(key) else tuple(sorted(set(key.split()) - _OF_GENRE - _LINKING_WORDS))


def spelling_key(key: str, languages: str) -> str:
    """What the old and new spellings of a title's key have in common, or nothing if no reform is known.

    `languages` are codes between spaces, and the first that has had a reform counts.
    """
    rules = next((_REFORMS[codes] for code in languages.split() for codes in _REFORMS if code in codes.split()), ())
    if not rules:
        return ""
    for old, new in rules:
        key = re.sub(old, new, key)
    return re.sub(r"(?<=\D) (?=\D{3})", "", _DOUBLED.sub(r"\1", key))
