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
