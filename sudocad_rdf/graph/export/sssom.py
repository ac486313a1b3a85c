"""The links as SSSOM, the table in which ontology tools exchange mappings."""

import csv
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import Literal, NamedNode

from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.links.decisions import LINK, NO_AUTHORITY, REJECT
from sudocad_rdf.text.cells import as_text
from sudocad_rdf.vocabulary import GRAPH, LIAGE, RDFS

SUFFIX = ".tsv"
COLUMNS = (
    "subject_id subject_label predicate_id predicate_modifier object_id object_label mapping_justification"
    " author_label mapping_tool mapping_tool_version mapping_date confidence curation_rule curation_rule_text"
).split()
_BUILT_IN = {
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "semapv": "https://w3id.org/semapv/vocab/",
    "sssom": "https://w3id.org/sssom/",
}
_NO_LICENCE = "https://w3id.org/sssom/license/unspecified"


class _Curies:
    """A prefix for each catalogue, named after what it holds: `authority`, then `authority2`."""

    def __init__(self) -> None:
        self.prefixes: dict[str, str] = {}  # by namespace

    def __call__(self, iri: str, kind: str, steps: int = 1) -> str:
        """The IRI as a CURIE, whose local part is what follows a `#`, or else the last `steps` of the path."""
        head = iri.rpartition("#")[0] if "#" in iri else iri.rsplit("/", min(steps, iri.count("/") - 2))[0]
        cut = len(head) + 1 if "#" in iri or "://" in iri else iri.rfind(":") + 1
        if iri[:cut] not in self.prefixes:
            others = sum(prefix.rstrip("0123456789") == kind for prefix in self.prefixes.values())
            self.prefixes[iri[:cut]] = f"{kind}{others + 1 if others else ''}"
        return f"{self.prefixes[iri[:cut]]}:{iri[cut:]}"


class _Mappings:
    def __init__(self, graph: pyoxigraph.Store, publication: Publication) -> None:
        self._graph: Any = graph
        self._publication, self.curies = publication, _Curies()

    def _values(self, node: object, predicate: NamedNode) -> list[Any]:
        return [quad.object for quad in self._graph.quads_for_pattern(node, predicate, None)]

    def _text(self, node: object, predicate: NamedNode) -> str:
        found = (each for each in self._values(node, predicate) if isinstance(each, Literal))
        return min(((each.language not in (None, "en"), each.value) for each in found), default=(False, ""))[1]

    def _pointing(self, predicate: NamedNode, node: object) -> list[Any]:
        return [quad.subject for quad in self._graph.quads_for_pattern(None, predicate, node)]

    def rows(self) -> Iterator[dict[str, str]]:
        """A row for each link, rejection and "no authority". A doubtful link asserts nothing, so it has no row."""
        for mention, _, authority, _ in self._graph.quads_for_pattern(None, LIAGE.linkedTo, None, GRAPH.links):
            if authority not in self._values(mention, LIAGE.confirmedLink):
                yield self._row(mention, authority) | self._by_rule(mention, authority)
        for predicate, verdict in (LIAGE.confirmedLink, LINK), (LIAGE.rejectedCandidate, REJECT):
            for mention, _, authority, _ in self._graph.quads_for_pattern(None, predicate, None, GRAPH.decisions):
                yield self._row(mention, authority) | self._by_person(mention, verdict, authority)
        for mention in self._pointing(LIAGE.settledAs, Literal(NO_AUTHORITY)):
            yield self._row(mention, None) | self._by_person(mention, NO_AUTHORITY, None)

    def _row(self, mention: NamedNode, authority: NamedNode | None) -> dict[str, str]:
        return {
            "subject_id": self.curies(self._publication.iri(mention.value), "record", 3),
            "subject_label": as_text(self._text(mention, RDFS.label)),
            "predicate_id": "skos:exactMatch",
            "object_id": self.curies(
                self._publication.iri(authority.value), "authority", 1 + authority.value.endswith("/id")
            )
            if authority
            else "sssom:NoTermFound",
            "object_label": as_text(self._text(authority, RDFS.label)) if authority else "",
        }

    def _by_rule(self, mention: NamedNode, authority: NamedNode) -> dict[str, str]:
        row = {"mapping_justification": "semapv:CompositeMatching", "mapping_tool": "SudocAD"}
        for run in self._values(mention, LIAGE.comparedIn):
            row["mapping_tool_version"] = self._text(run, LIAGE.version)
        for comparison in self._pointing(LIAGE.mention, mention):
            if authority in self._values(comparison, LIAGE.candidate):
                row["confidence"] = self._text(comparison, LIAGE.chance)
                for rule in self._values(comparison, LIAGE.rule):
                    row["curation_rule"] = self.curies(rule.value, "rule")
                    row["curation_rule_text"] = _one_value(self._text(rule, RDFS.comment))
        return row

    def _by_person(self, mention: NamedNode, verdict: str, authority: NamedNode | None) -> dict[str, str]:
        made = [
            (
                authority in self._values(node, LIAGE.decidedAuthority),
                self._text(node, LIAGE.decidedAt),
                self._text(node, LIAGE.decidedBy),
            )
            for node in self._pointing(LIAGE.decidedMention, mention)
            if self._text(node, LIAGE.verdict) == verdict and not self._values(node, LIAGE.undoneAt)
        ]
        _, at, who = max(made, default=(False, "", ""))
        return {
            "predicate_modifier": "Not" if verdict == REJECT else "",
            "mapping_justification": "semapv:ManualMappingCuration",
            "author_label": _one_value(who),
            "mapping_date": at[:10],
            "confidence": "1",
        }


def _one_value(text: str) -> str:
    """The text with `|` replaced, since SSSOM reads it as a separator of values."""
    return as_text(text.replace("|", "/"))


def write_sssom(graph: pyoxigraph.Store, path: Path, publication: Publication) -> int:
    """The number of mappings written. The set's IRI is a digest of its rows, so it changes when the links do."""
    mappings, digest = _Mappings(graph, publication), hashlib.sha256()
    rows = sorted(mappings.rows(), key=lambda row: (row["subject_id"], row["object_id"]))
    for row in rows:
        digest.update(json.dumps(row).encode())
    about: dict[str, object] = {
        "mapping_set_id": f"{publication.base or 'https://w3id.org/sudocad/'}mappings/{digest.hexdigest()[:16]}",
        "mapping_set_title": "Links from the names in records to authorities",
        "license": publication.licence or _NO_LICENCE,
    }
    if publication.creator_iri:
        about["creator_id"] = [mappings.curies(publication.creator_iri.rstrip("/"), "creator")]
    elif publication.creator:
        about["creator_label"] = [publication.creator]
    prefixes = _BUILT_IN | {prefix: space for space, prefix in mappings.curies.prefixes.items()}
    with whole(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        # The header is YAML, of which JSON is a part.
        file.write("#curie_map:\n" + "".join(f"#  {name}: {json.dumps(iri)}\n" for name, iri in prefixes.items()))
        file.writelines(f"#{name}: {json.dumps(value, ensure_ascii=False)}\n" for name, value in about.items())
        writer = csv.DictWriter(file, COLUMNS, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return len(rows)
