"""The step of a migration that completes the table of current links, and notes what `update` has yet to report."""

from itertools import groupby

from sudocad_rdf.catalogue import lookup, pending_changes
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.references import is_indirect
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.links import current_links
from sudocad_rdf.links.last_reported import Reported
from sudocad_rdf.links.link_choice import DISMISSED
from sudocad_rdf.links.retired_authorities import WITH_FORMER

# Format 1 kept an audit's doubtful and erroneous links only inside the entry of their name.
_FLAGS = """
    INSERT OR IGNORE INTO flag
    SELECT json_extract(value, '$[0][1]'), json_extract(value, '$[0][3]'), block, value
    FROM old_audit, json_each(entry, '$[4]')
    WHERE (instr(entry, '"doubtful"') OR instr(entry, '"erroneous"'))
    AND json_extract(value, '$[1]') IN ('doubtful', 'erroneous')
"""
_KEEP = "INSERT OR IGNORE INTO last_reported VALUES (?, ?, ?)"
_NOW_DERIVED = """
    DELETE FROM triples WHERE graph IN ('links', 'decisions') AND NOT instr(key, ' ')
    AND key NOT IN (SELECT iri FROM record) AND (key GLOB '*/mention/[0-9]*' OR key GLOB '*/heading/[0-9]*')
"""


def fill(revision: Revision, old: Old) -> None:
    """Indexing the records has made every row but those that format 1's audit flags."""
    revision.db.execute(_NOW_DERIVED)
    if "audit" in old.tables and not revision.db.execute("SELECT 1 FROM flag").fetchone():
        revision.db.execute(_FLAGS)
    current_links.refresh_flagged(revision)
    revision.db.execute("DELETE FROM last_reported")
    if "told" in old.tables:
        rows = revision.db.execute(
            "SELECT record, run, position, name, own, link, is_doubt, lost FROM old_told ORDER BY record"
        )
        for record, group in groupby(rows.fetchall(), lambda row: row[0]):
            told = list(group)
            revision.db.execute(_KEEP, (record, encode([row[2:] for row in told]), told[0][1]))
    _note_unreported(revision)


def _note_unreported(revision: Revision) -> None:
    """Notes the records that a decision, a merge or a deletion has changed since `link` gave their results."""
    db = revision.db
    sql = "SELECT iri FROM touched_authority WHERE entry != '' UNION SELECT old FROM merge"
    changed = [iri for (iri,) in db.execute(sql)]
    found = db.execute(
        f"{WITH_FORMER} SELECT DISTINCT id, iri FROM current_link CROSS JOIN record ON id = record"
        " WHERE (own IN known AND own != link) OR proposed != chosen OR lost != ''"
        " OR (history != '' AND graph = 'submitted') ORDER BY graph DESC",
        (encode(changed),),
    )
    for row, iri in found.fetchall():
        document, reported = lookup.document_at(db, row), []
        sql = "SELECT position, coalesce(linked, ''), best, run FROM old_result WHERE record = ?"
        results = db.execute(sql, (row,)).fetchall()
        for position, linked, best, _ in results:
            for mention in (each for each in document.all_mentions if each.position == position):
                own = "" if is_indirect(mention) else mention.link
                is_doubt = own not in ("", linked) if linked else not (own or best in (None, *DISMISSED))
                reported.append(Reported(position, mention.name, own, own or linked, int(is_doubt), ""))
        if db.execute(_KEEP, (iri, encode(reported), results[0][3] if results else None)).rowcount:
            pending_changes.note_document(db, row)  # a decision that waited in the journal has not noted its names
