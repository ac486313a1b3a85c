"""The audit's results in the store: its tables, and the graph `audit`."""

import sqlite3
from collections.abc import Iterable, Iterator

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.audit.results import Diagnosis, NameAudit, Repair, decode_name, decode_repair
from sudocad_rdf.catalogue import dormant
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.database.packing import pack, unpack
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.links import audit_table
from sudocad_rdf.matching.linker import Linker, Run
from sudocad_rdf.matching.rules.description import digest
from sudocad_rdf.matching.stored_results import save_run
from sudocad_rdf.vocabulary import LIAGE, RDF, RDFS, XSD, Triple
from sudocad_rdf.vocabulary.term_syntax import quoted, statements

_AUDIT = "https://w3id.org/sudocad/audit/"


def withdraw(revision: Revision, blocks: Iterable[str] | None) -> None:
    """Remove what earlier audits said of some blocks, or of all. Applied repairs stay."""
    db = revision.db
    if blocks is None:
        if audit_table.withdraw_all(db):
            revision.replace_graph("audit")
        for entry, _, _ in audit_table.repairs(db):
            _put_repair(revision, decode_repair(entry))
        return
    for block in blocks:
        names, repairs = audit_table.withdraw_block(db, block)
        for name in map(decode_name, names):
            subjects = [_name_iri(name), *(diagnosis.credit.iri for diagnosis in name.diagnoses)]
            revision.put("audit", _name_iri(name), "", subjects)
        for identifier in repairs:
            revision.put("audit", repair_iri(identifier), "", [repair_iri(identifier)])


def save_audit(revision: Revision, linker: Linker, semantics: str, options: str) -> str:
    """Returns the IRI of an audit, which it has stored as a run. `options` stands for all its settings."""
    node = NamedNode(f"{_AUDIT}run/{digest(options)}")
    about: list[Triple] = [(node, RDF.type, LIAGE.Audit), (node, LIAGE.semantics, Literal(str(semantics)))]
    save_run(revision, Run.of(linker, ())._replace(iri=node.value), about)
    return node.value


def audit_of(db: sqlite3.Connection, name: NameAudit) -> str:
    """The IRI of the audit that gave a name's stored results. It is empty if an earlier version made them."""
    sql = "SELECT data FROM triples WHERE graph = 'audit' AND key = ?"
    stored = (unpack(data).decode() for (data,) in db.execute(sql, (name.diagnoses[0].credit.iri,)))
    return next(
        (value[1:-1] for text in stored for _, term, value in statements(text) if term == str(LIAGE.auditedIn)), ""
    )


def publish(revision: Revision, audit: str, block: str, name: NameAudit) -> None:
    node = _name_iri(name) if name.verdict.links else ""
    if node:
        best = f'"{str(name.verdict.best).lower()}"^^{XSD.boolean}'
        about = [(RDF.type, str(LIAGE.AuditedName)), (RDFS.label, quoted(name.label)), (LIAGE.hasBestValue, best)]
        about += [(LIAGE.farnessInside, f"<{value}>") for value in name.verdict.inside]
        about += [(LIAGE.closenessAcross, f"<{value}>") for value in name.verdict.across]
        revision.put("audit", node, "".join(_lines(node, about)))
    for diagnosis in name.diagnoses:
        revision.put_packed(
            "audit", diagnosis.credit.iri, pack("".join(_triples(diagnosis, audit, node, _name_iri(name))))
        )
    named = (iri for each in name.diagnoses for iri in (each.proposed, *each.suggested, *each.impossible))
    dormant.wake(revision, named)
    audit_table.add_flags(revision.db, _flags(block, name))
    for repair in name.repairs:
        confidence, kind, _, _ = repair.rank
        if audit_table.add_repair(
            revision.db, repair.id, block, (confidence, kind, len(repair.credits)), encode(repair)
        ):
            _put_repair(revision, repair)


def _flags(block: str, name: NameAudit) -> Iterator[tuple[str, int, str, str]]:
    flagged_ones = (each for each in name.diagnoses if each.is_flagged)
    return ((each.credit.record_iri, each.credit.position, block, encode(each)) for each in flagged_ones)


def repair_iri(identifier: str) -> str:
    return f"{_AUDIT}repair/{identifier}"


def _name_iri(name: NameAudit) -> str:
    return f"{_AUDIT}name/{name.key}"


def _lines(subject: str, statements: Iterable[tuple[object, str]]) -> Iterator[str]:
    return (f"<{subject}> {predicate} {term} .\n" for predicate, term in statements if term != "<>")


def _triples(diagnosis: Diagnosis, audit: str, name: str, groups: str) -> Iterator[str]:
    """The linker's results stand on nodes of their own, since a record may be both audited and submitted."""
    mention = diagnosis.credit.iri
    statements = [
        (LIAGE.auditedIn, f"<{audit}>"),
        (LIAGE.auditedUnder, f"<{name}>"),
        (LIAGE.inGroup, f"<{groups}/group/{diagnosis.group}>"),
        (LIAGE.linkStatus, quoted(diagnosis.status)),
        (LIAGE.auditReason, quoted(diagnosis.reason.en)),
        (LIAGE.proposedAuthority, f"<{diagnosis.proposed}>"),
        *((LIAGE.suggestedAuthority, f"<{iri}>") for iri in diagnosis.suggested),
        *((LIAGE.excludedAuthority, f"<{iri}>") for iri in diagnosis.impossible if not diagnosis.proposed),
    ]
    for rank, each in enumerate(diagnosis.judgements, 1):
        statements.append((LIAGE.judgement, f"<{mention}/judgement/{rank}>"))
        found = [
            (LIAGE.judgedAuthority, f"<{each.authority}>"),
            (LIAGE.judgedClass, quoted(each.linkage)),
            (LIAGE.judgedByRule, f"<{each.rule}>"),
            (LIAGE.judgedChance, "<>" if each.chance is None else f'"{each.chance}"^^{XSD.decimal}'),
            *((LIAGE.judgedValue, f"<{value}>") for value in each.values),
        ]
        yield from _lines(f"{mention}/judgement/{rank}", found)
    yield from _lines(mention, statements)


def _put_repair(revision: Revision, repair: Repair) -> None:
    statements = [
        (RDF.type, str(LIAGE.Repair)),
        (LIAGE.repairKind, quoted(repair.kind)),
        (LIAGE.repairConfidence, quoted(repair.confidence)),
        (LIAGE.repairSource, f"<{repair.source}>"),
        (LIAGE.repairTarget, f"<{repair.target}>"),
        *((LIAGE.repairedMention, f"<{credit.iri}>") for credit in repair.credits),
        *((LIAGE.repairEvidence, quoted(sentence.en)) for sentence in repair.evidence),
    ]
    revision.put("audit", repair_iri(repair.id), "".join(_lines(repair_iri(repair.id), statements)))
