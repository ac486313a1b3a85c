"""The words that stand where a name should be, and name nobody."""

import re

from sudocad_rdf.text.normalise import fold

# These are in lower case, as people write them, because `U. A.` are somebody's initials.
_OTHERS = re.compile(
    r"(?:^|[\s,;]+)(?:(?:\.{3}|…)\s*)?[\[(]?"
    r"(?:(?i:et\.? ?al(?:ii|\.)|et\.? al|et autres|and others|und andere|y otros)|et coll|& al|u\. ?a\.)\.?[\])]?\.?$"
)
_ANONYMOUS = re.compile(
    r"anon|anon[iy]m(?:[aeo]|ous|us|es|ni)?|(?:author |auteur |autor )?(?:unknown|inconnu|unbekannt|desconocido)"
    r"|(?:unknown|anonymous|no) authors?|auteur anonyme|sans auteur|various(?: authors)?|collectif|n n|s n|unav|unkn"
)


def without_others(name: str) -> str:
    """The name without the `et al.` that follows it. It is empty if there is nothing else."""
    return _OTHERS.sub("", name.rstrip())


def is_anonymous(name: str) -> bool:
    """Whether the whole name only says that the author is not known."""
    return bool(_ANONYMOUS.fullmatch(fold(name)))
