"""The graph `reasons`: why each link was made, in the English sentences that `explain` prints."""

import sqlite3
from collections.abc import Iterator
from functools import cache

from sudocad_rdf.links import result_table
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.stored_results import decoded, read_run, stored_records
from sudocad_rdf.vocabulary import LIAGE
from sudocad_rdf.vocabulary.term_syntax import quoted

_RECORDS_AT_ONCE = 500


def view(db: sqlite3.Connection, mentions: list[str] | None) -> Iterator[str]:
    """The N-Triples of the reasons of some mentions, or of all. Only a mention that has a link has any."""
    run_of = cache(lambda iri: (run := read_run(db, iri), Explainer(run.rules)))
    rows, wanted = result_table.linked_rows(db, mentions), set(mentions or ())
    for start in range(0, len(rows), _RECORDS_AT_ONCE):
        for stored in stored_records(db, rows[start : start + _RECORDS_AT_ONCE]):
            record = decoded(stored, db)
            # `update` links names again one by one, so the mentions of one record may come from several runs.
            for linkage, (iri, _) in zip(record.linkages, stored.results, strict=True):
                if (link := record.links.get(linkage.position)) and (mentions is None or linkage.iri in wanted):
                    run, whole = run_of(iri)
                    explainer = whole.of(linkage)
                    said = [(LIAGE.linkSummary, explainer.opening(record.document, linkage, run.policy))]
                    for candidate in (each for each in linkage.candidates if each.iri == link):
                        account = explainer.account(record.document, candidate)
                        said += [(LIAGE.reason, each.sentence) for each in account.lines]
                        said.append((LIAGE.reason, account.rule))
                    yield "".join([f"<{linkage.iri}> {term} {quoted(text)}@en .\n" for term, text in said if text])
