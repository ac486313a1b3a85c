"""Takes deleted records and authorities out of the stored audit. What it said of the others stands."""

from sudocad_rdf.audit import stored_audit
from sudocad_rdf.audit.results import NameAudit, decode_name
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.links import audit_table, current_links
from sudocad_rdf.links.retired_authorities import iris_in
from sudocad_rdf.loading import deletions


def forget_deleted(revision: Revision) -> None:
    db = revision.db
    if not (gone := deletions.just_deleted(db)):
        return
    for block in {block for block, entry in audit_table.names(db) if not gone.isdisjoint(iris_in(entry))}:
        names = [_without(decode_name(entry), gone) for _, entry in audit_table.names(db, block)]
        audited = [(stored_audit.audit_of(db, name), name) for name in names if name.diagnoses]
        stored_audit.withdraw(revision, [block])
        for audit, name in audited:
            audit_table.add_name(db, block, encode(name))
            stored_audit.publish(revision, audit, block, name)
    current_links.refresh_flagged(revision)


def _without(name: NameAudit, gone: set[str]) -> NameAudit:
    """A link to a deleted authority needs no diagnosis: it is in the queue as such."""
    diagnoses = [
        each._replace(
            proposed="" if each.proposed in gone else each.proposed,
            suggested=[iri for iri in each.suggested if iri not in gone],
            impossible=[iri for iri in each.impossible if iri not in gone],
        )
        for each in name.diagnoses
        if gone.isdisjoint((each.credit.record_iri, each.credit.current))
    ]
    repairs = [
        each
        for each in name.repairs
        if gone.isdisjoint((each.source, each.target, *(credit.record_iri for credit in each.credits)))
    ]
    return name._replace(diagnoses=diagnoses, repairs=repairs)
