"""heading-changes.csv: the linked headings that differ from their authority's, as an audit or an export finds them."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from sudocad_rdf.formats.read.headings import position_label
from sudocad_rdf.reports.audit_tables import table
from sudocad_rdf.review.heading_changes import RecordHeadings
from sudocad_rdf.text.iris import catalogue_of, identifier_of

HEADING_TABLE = "heading-changes.csv"
_COLUMNS = ("record", "position", "field", "name", "authority", "heading", "outcome", "title", "catalogue")


def write_heading_table(
    files: ExitStack, out: Path, records: Iterable[RecordHeadings]
) -> tuple[Counter[str], dict[int, RecordHeadings]]:
    """Returns how many headings had each outcome, and the records in which some are to be rewritten, by row."""
    add, outcomes, rewritten = table(files, out / HEADING_TABLE, _COLUMNS), Counter[str](), {}
    for record in records:
        document = record.document
        for each in record.reported:
            outcomes[each.outcome] += 1
            where = document.identifier, position_label(each.position) if each.position else "", each.tag
            what = each.ours, identifier_of(each.authority), each.theirs, each.outcome
            add([(*where, *what, document.title, catalogue_of(document.iri, document.identifier))])
        if record.rewrites:
            rewritten[record.row] = record
    return outcomes, rewritten
