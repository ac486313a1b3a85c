"""Who publishes a file, under which licence, and at which addresses."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode, Quad

from sudocad_rdf.errors import UsageError
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import DCTERMS, Triple
from sudocad_rdf.vocabulary.term_syntax import renamed

# ABES has one IRI for a record and one, ending in /id, for its entity. SudocAD made any other IRI below the record's.
_OURS_AT_ABES = re.compile(r"http://www\.(sudoc|idref)\.fr/([^/]+/(?!id$).+)")
_IRI = re.compile(r"(?:https?://|urn:|mailto:)\S+")


def _checked(option: str, iri: str) -> None:
    try:
        if not (_IRI.fullmatch(iri) and NamedNode(iri)):
            raise ValueError
    except ValueError:
        raise UsageError(f"{option} takes an IRI, such as https://library.example/, not {iri!r}") from None


@dataclass(frozen=True)
class Publication:
    """`creator` is a name or an IRI. `licence` and `base` are IRIs."""

    creator: str | None = None
    licence: str | None = None
    base: str | None = None

    def __post_init__(self) -> None:
        if self.creator_iri:
            _checked("--creator", self.creator_iri)
        if self.licence is not None:
            _checked("--licence", self.licence)
        if self.base is not None:
            _checked("--publish-base", self.base)
            if not self.base.endswith(("/", "#", ":")):
                object.__setattr__(self, "base", self.base + "/")

    @property
    def creator_iri(self) -> str:
        return self.creator if self.creator and _IRI.fullmatch(self.creator) else ""

    def credits(self, dataset: NamedNode) -> Iterator[Triple]:
        if self.creator:
            yield (
                dataset,
                DCTERMS.creator,
                NamedNode(self.creator) if self.creator_iri else Literal(clean(self.creator)),
            )
        if self.licence:
            yield dataset, DCTERMS.license, NamedNode(self.licence)

    def iri(self, stored: str) -> str:
        """The IRI under which a stored node is published."""
        found = self.base and _OURS_AT_ABES.fullmatch(stored)
        return f"{self.base}{found[1]}/{found[2]}" if found else stored

    def stored(self, published: str) -> str:
        """The stored IRI of a published one, which is the inverse of `iri`."""
        host, _, path = published.removeprefix(self.base or "").partition("/")
        original = f"http://www.{host}.fr/{path}"
        return original if self.iri(original) == published else published

    def quads(self, quads: Iterable[Quad]) -> Iterable[Quad]:
        return renamed(quads, self.iri) if self.base else quads
