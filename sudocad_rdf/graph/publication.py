"""Who publishes a file, under which licence, and at which addresses."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode, Quad

from sudocad_rdf.errors import UsageError
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.vocabulary import DCTERMS, Triple
from sudocad_rdf.vocabulary.term_syntax import renamed

_OURS = "https://w3id.org/sudocad/"
_STEP = r"[^/\s\"<>#,]+"
# The starts of the IRIs that a store makes up, in a domain that its publisher does not own. Terms, shipped rules and
# queries are the same in every store, so they stay. ABES has one IRI for a record and one, ending in /id, for its
# entity, and SudocAD made any other below them.
_MINTED = re.compile(
    rf"{re.escape(_OURS)}(?=(?:decision|run|model|catalogue)/|(?:audit|local)/(?!preference/|rules/){_STEP}/|sigma/table-)"
    rf"|http://www\.(sudoc|idref)\.fr/(?={_STEP}/(?!id(?![\w/-]))\w)"
)
_AT_ABES = re.compile(r"http://www\.(sudoc|idref)\.fr/(.+)")
_IRI = re.compile(r"(?:https?://|urn:|mailto:)\S+")


def _checked(option: str, iri: str) -> None:
    try:
        if not (_IRI.fullmatch(iri) and NamedNode(iri)):
            raise ValueError
    except ValueError:
        raise UsageError(f"{option} takes an IRI, such as https://library.example/, not {iri!r}") from None


def _original(path: str) -> str:
    host, _, rest = path.partition("/")
    return f"http://www.{host}.fr/{rest}" if host in ("sudoc", "idref") else _OURS + path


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

    def text(self, stored: str) -> str:
        """Some RDF, or a query's result in any format, with the published IRI of each node."""
        return (
            _MINTED.sub(lambda start: f"{self.base}{start[1] + '/' if start[1] else ''}", stored)
            if self.base
            else stored
        )

    def iri(self, stored: str) -> str:
        """The IRI under which a stored node is published."""
        return self.text(stored) if self.base and _MINTED.match(stored) else stored

    def stored(self, published: str) -> str:
        """The stored IRI of a published one, which is the inverse of `iri`."""
        original = _original(published.removeprefix(self.base or ""))
        return original if self.iri(original) == published else published

    def path(self, stored: str) -> str:
        """Where a node is served, below the base, or nothing. ABES's records keep their IRIs, and have a page too."""
        if self.base and (published := self.iri(stored)).startswith(self.base):
            return published.removeprefix(self.base)
        return f"{found[1]}/{found[2]}" if (found := _AT_ABES.fullmatch(stored)) else ""

    def stored_at(self, path: str) -> Iterator[NamedNode]:
        """The nodes that may be served at a path. Records that were loaded with this base have it already."""
        for iri in f"{self.base}{path}", _original(path):
            with suppress(ValueError):
                yield from [NamedNode(iri)] if self.path(iri) == path else ()

    def quads(self, quads: Iterable[Quad]) -> Iterable[Quad]:
        return renamed(quads, self.iri) if self.base else quads
