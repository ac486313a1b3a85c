"""Adding, replacing and removing records: their triples, their originals and their index rows together."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

from sudocad_rdf.catalogue import (
    clues,
    dormant,
    link_following,
    lookup,
    mentions,
    name_index,
    old_roles,
    pending_changes,
    stored_records,
    succession,
)
from sudocad_rdf.catalogue.entries import Authority, Document, encode
from sudocad_rdf.catalogue.link_following import Links, followed_triples
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.stored_records import StoredRecord
from sudocad_rdf.database import originals
from sudocad_rdf.database.packing import pack_authority, pack_document, unpack_authority, unpack_document
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.database.schema import insert
from sudocad_rdf.links import current_links, decisions
from sudocad_rdf.links.retired_authorities import records_reaching, redraw_comparisons, withdraw_links
from sudocad_rdf.loading import fingerprints, mention_numbers

_COUNTS_IN_MEMORY = 500_000
_MOST_ARRIVALS = 50_000  # authorities that are noted one by one for the next update
# Most authorities of a large file have no document, and so neither had nor get a profile.
_MAY_HAVE_A_PROFILE = """
    EXISTS (SELECT 1 FROM mention_row WHERE authority = value) OR value IN (SELECT person FROM profile)
    OR EXISTS (SELECT 1 FROM alias WHERE survivor = value AND (
        EXISTS (SELECT 1 FROM mention_row WHERE authority = old)
        OR EXISTS (SELECT 1 FROM alias AS earlier WHERE earlier.survivor = alias.old)
    ))
"""
Placed = list[tuple[int, Mapped]]  # records, each with its row


class Index:
    """Call `flush` before reading what was written. The table `stale` then lists the profiles to refresh."""

    def __init__(self, revision: Revision) -> None:
        self._revision, self._db = revision, revision.db
        self._origin = lru_cache(maxsize=16)(partial(originals.origin, self._db))
        self._topic = lru_cache(maxsize=100_000)(partial(_topic, self._db))
        self._counts: Counter[str] = Counter()
        self._stale: set[str] = set()
        self._unsettled: set[str] = set()  # the links whose target may have changed
        self._documents: set[int] = set()  # those that came, or whose own links now lead elsewhere
        self._peers: set[str] = set()  # the groups of the queue that have lost a mention
        self.warnings: list[str] = []  # about numbers that two unrelated authorities claim
        self._links = Links(self._db)
        self._arrivals = 0
        self._awaited: set[str] | None = None  # once very many authorities have arrived, the only ones still noted
        self._has_new_dormant = False
        self.rewritten: set[int] = set()  # the rows whose record has been replaced or removed
        self._is_followed = pending_changes.is_followed(self._db)
        self._has_old_roles = old_roles.are_kept(self._db)
        self._any_decision = bool(
            self._db.execute("SELECT 1 FROM decision UNION ALL SELECT 1 FROM withdrawn").fetchone()
        )
        self._db.execute("CREATE TEMP TABLE IF NOT EXISTS stale (authority TEXT PRIMARY KEY) WITHOUT ROWID")

    def put(self, graph: str, record: Mapped) -> tuple[int, str]:
        """Gives the record's row, and whether it is `new`, `replaced` or `unchanged`."""
        db = self._db
        if self._revision.postpones("record", graph, record):
            return 0, "new"
        record = mention_numbers.with_lasting_numbers(db, graph, record)
        known = db.execute("SELECT id, digest FROM record WHERE iri = ? AND graph = ?", (record.iri, graph)).fetchone()
        has_same_triples = False
        if known and known[1] == record.digest:
            (old,), new = stored_records.read(db, known[:1]), StoredRecord.of(record)
            is_copy = old.data == new.data
            has_same_triples = (is_copy and old.recipe == new.recipe) or old.text() == new.text()
            if is_copy and has_same_triples:
                return old.row, "unchanged"
        if known and not has_same_triples:
            self._forget(graph, known[0])
        row = known[0] if known else self._next_row()
        self.rewritten.update(known[:1] if known else ())
        self._write(graph, [(row, record)])
        originals.write(db, row, record.data)
        if not has_same_triples:
            self._put_triples(graph, record.iri, record.triples, is_new=not known)
            self._add(graph, [(row, record)])
        return row, "replaced" if known else "new"

    def put_new(self, graph: str, records: list[Mapped], *, as_reference: bool = False) -> list[int]:
        """Returns the rows of many records that the store does not have. It is much quicker than a `put` for each."""
        if returning := mention_numbers.having_former_names(self._db, (record.iri for record in records)):
            records = [
                mention_numbers.with_lasting_numbers(self._db, graph, each) if each.iri in returning else each
                for each in records
            ]
        placed = list(enumerate(records, self._next_row()))
        awake = self._write_dormant(placed, {row for row, record in placed if as_reference and _may_sleep(record)})
        self._write(graph, awake)
        originals.pack_loose(self._db, [(row, record.data) for row, record in placed])
        for _, record in awake:
            self._put_triples(graph, record.iri, record.triples, is_new=True)
        self._add(graph, placed)
        return [row for row, _ in placed]

    def _next_row(self) -> int:
        last = "coalesce((SELECT max(id) FROM {}), 0)"
        return int(self._db.execute(f"SELECT max({last.format('record')}, {last.format('dormant')}) + 1").fetchone()[0])

    def _write_dormant(self, placed: Placed, rows: set[int]) -> Placed:
        """Writes the records of some rows as dormant, and returns the others."""
        if asleep := [each for each in placed if each[0] in rows]:
            dormant.write(self._db, asleep)
            fingerprints.note(self._db, [(row, record.data) for row, record in asleep])
            self._has_new_dormant = True
        return [each for each in placed if each[0] not in rows]

    def wake(self, rows: Iterable[int]) -> None:
        """Only a record that is awake can be replaced, or told from another that has its number."""
        dormant.wake_rows(self._revision, rows)

    def put_to_sleep(self, row: int, record: Mapped) -> None:
        """Makes a record of the catalogue dormant. The next `flush` wakes it if anything links to it."""
        if _may_sleep(record):
            self._db.execute("DELETE FROM record WHERE id = ?", (row,))
            self._put_triples("catalogue", record.iri, b"")
            self._write_dormant([(row, record)], {row})

    def _write(self, graph: str, placed: Placed) -> None:
        rows = [(row, graph, *each[:5], each.digest, self._origin(each.file, each.recipe)) for row, each in placed]
        columns = "id, graph, iri, kind, identifier, format, syntax, digest, origin"
        insert(self._db, f"record ({columns})", rows, "REPLACE")

    def _put_triples(self, graph: str, iri: str, packed: bytes, *, is_new: bool = False) -> None:
        """The record's earlier version may have had stored triples, or derived ones, and so may this one."""
        sql = "SELECT 1 FROM triples WHERE graph = ? AND key = ?"
        were_stored = not is_new and self._db.execute(sql, (graph, iri)).fetchone()
        if packed or were_stored:
            self._revision.put_packed(graph, iri, packed or None)
        if graph != "decisions" and not (packed and (were_stored or is_new)):
            self._revision.changed(graph, iri)
        if self._has_old_roles:
            self._revision.changed(old_roles.NAME, iri)

    def put_again(self, graph: str, placed: Placed) -> None:
        """Fill the emptied indexes from records that are in the store. Call `finish_again` after the last."""
        awake = self._write_dormant(placed, dormant.among(self._db, (row for row, _ in placed)))
        self._write(graph, awake)
        for _, record in awake:
            self._put_triples(graph, record.iri, record.triples)
        self._add(graph, placed)
        for row, record in placed:
            if record.is_deleted and record.kind != "authority":  # format 1 took it for a living one
                self._db.execute("DELETE FROM file_record WHERE record = ?", (row,))
                self.remove(graph, record.iri)

    def finish_again(self) -> None:
        """A result goes if its record no longer has that mention, and a link lapses if its authority is retired."""
        db = self._db
        orphan = "NOT EXISTS (SELECT 1 FROM mention WHERE record = result.record AND position = result.position)"
        self.retract(db.execute(f"DELETE FROM result WHERE {orphan} RETURNING mention").fetchall())
        self._unsettled.update(old for (old,) in db.execute("SELECT old FROM merge"))
        self.flush()
        current_links.refresh_all(self._revision)
        self._follow_moved({iri for (iri,) in db.execute("SELECT old FROM alias UNION SELECT iri FROM retirement")})
        self.flush()

    def _add(self, graph: str, placed: Placed) -> None:
        if authorities := [(row, record) for row, record in placed if record.kind == "authority"]:
            self._add_authorities(authorities)
        if documents := [(row, record) for row, record in placed if record.kind != "authority"]:
            self._add_documents(graph, documents)
        if len(self._counts) + len(self._stale) + len(self._documents) > _COUNTS_IN_MEMORY:
            self.flush()

    def remove(self, graph: str, iri: str) -> None:
        if self._revision.postpones("remove", graph, iri):
            return
        old = self._db.execute("SELECT id FROM record WHERE iri = ? AND graph = ?", (iri, graph)).fetchone()
        if old:
            mention_numbers.note_removal(self._db, graph, iri)
            self._forget(graph, old[0])
            self.rewritten.add(old[0])
            self._db.execute("DELETE FROM record WHERE id = ?", (old[0],))
            originals.write(self._db, old[0], None)
            self._put_triples(graph, iri, b"")

    def follow_decisions(self, iri: str) -> None:
        """Bring the links of a record's mentions in line with what people have decided."""
        if not self._revision.postpones("follow_decisions", iri) and self._is_decided(iri):
            self._follow([iri])

    def follow_retired(self, authorities: Iterable[str]) -> None:
        """Bring links in line with the deletion or merge of some authorities, or with its undoing."""
        if self._revision.postpones("follow_retired", authorities := list(authorities)):
            return
        self._unsettled.update(authorities)
        dormant.wake(self._revision, authorities)
        self._follow_moved({*authorities, *self._settle_authorities()})

    def _settle_authorities(self) -> set[str]:
        """Returns the links that now lead elsewhere."""
        moved, heirs, warnings = succession.settle(self._db, self._unsettled)
        self._unsettled.clear()
        self._stale.update(moved, heirs)
        self.warnings += warnings
        for iri, entry in lookup.authorities(self._db, moved | heirs).items() if self._is_followed else ():
            pending_changes.note_version(self._db, iri, entry)
        return moved

    def _follow_moved(self, authorities: set[str]) -> None:
        redraw_comparisons(self._revision, authorities)
        withdraw_links(self._db, authorities)
        decided, linked = records_reaching(self._db, authorities)
        self._follow(decided)
        current_links.refresh(self._revision, linked)

    def _follow(self, records: list[str]) -> None:
        """Refreshes the current links of some records, and with them the links that count as evidence."""
        db = self._db
        rows = decisions.bearing_on(db, records)
        current_links.refresh(self._revision, rows)
        loaded = link_following.catalogued(db, rows)
        for row, (entry, _) in lookup.documents(db, rows).items():
            current, own = current_links.of_record(db, row), row in loaded
            evidence = {each.position: each.link if own else "" for each in Document.decode(entry).all_mentions}
            evidence |= {position: link.as_evidence(evidence[position]) for position, link in current.items()}
            self._touch_links(row)
            self._note(row)
            mentions.set_links(db, row, evidence)
            dormant.wake(self._revision, evidence.values())
            self._note(row)
            self._touch_links(row)

    def flush(self) -> None:
        if self._revision.is_waiting:
            return
        moved = self._settle_authorities()
        for row, before, after in self._links.settle(moved):
            self._relink(row, before, after)
        if self._documents:
            current_links.refresh_loaded(self._revision, self._documents)
            self._documents.clear()
        current_links.rank_by_gain(self._db, self._peers)
        self._peers.clear()
        if moved:
            self._follow_moved(moved)
        if self._has_new_dormant or moved:
            dormant.wake(self._revision, _linked(self._db))
            self._has_new_dormant = False
        changed = sorted(item for item in self._counts.items() if item[1])
        self._db.executemany(
            "INSERT INTO frequency VALUES (?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count", changed
        )
        fallen = [(key,) for key, change in changed if change < 0]
        self._db.executemany("DELETE FROM frequency WHERE key = ? AND count = 0", fallen)
        self._db.execute(
            f"INSERT OR IGNORE INTO stale SELECT value FROM json_each(?) WHERE {_MAY_HAVE_A_PROFILE}",
            (encode(sorted(filter(None, self._stale))),),
        )
        self._counts.clear()
        self._stale.clear()

    def _relink(self, row: int, before: Document, after: Document) -> None:
        """A document's references now lead elsewhere."""
        db = self._db
        (graph,) = db.execute("SELECT graph FROM record WHERE id = ?", (row,)).fetchone()
        self._revision.put("links", f"{after.iri} {graph}", followed_triples(after))
        dormant.wake(self._revision, (mention.link for mention in after.all_mentions))
        self._note(row)
        if graph == "catalogue":
            links = {mention.position: mention.link for mention in after.all_mentions}
            mentions.set_links(db, row, links)
            self._stale.update(mention.link for mention in (*before.mentions, *after.mentions))
            self._counts.subtract(_counted([], [mention.link for mention in before.mentions]))
            self._counts.update(_counted([], [mention.link for mention in after.mentions]))
            self._note(row)
        self._documents.add(row)
        self.follow_decisions(after.iri)

    def _add_documents(self, graph: str, placed: Placed) -> None:
        db, catalogued = self._db, graph == "catalogue"
        insert(db, "document", [(row, pack_document(record.entry, record.clues)) for row, record in placed])
        about = [(self._topic(iri), row) for row, record in placed for iri in sorted(clues.headings([record.clues]))]
        insert(db, "topic_record", sorted(about))
        mentions.add(db, [(row, record.mentions) for row, record in placed], catalogued)
        dormant.wake(self._revision, _links_in(placed))
        if catalogued:
            named = [each for _, record in placed for each in record.mentions]
            authors = [each.link for each in named if each.is_author]
            self._documents.update(row for row, _ in placed)
            self._counts.update(_counted([record.clues for _, record in placed], authors))
            self._stale.update(authors)
            self._links.add_links(each.link for each in named)
        for row, record in placed:
            if catalogued:
                self._note(row)
            if record.has_references or (not catalogued and any(each.link for each in record.mentions)):
                self._links.add_document(row)
            if self._any_decision:
                self.follow_decisions(record.iri)

    def _add_authorities(self, placed: Placed) -> None:
        db = self._db
        read = [(row, Authority.decode(record.entry), record) for row, record in placed]
        insert(
            db, "authority", [(row, each.iri, each.kind, pack_authority(record.entry)) for row, each, record in read]
        )
        name_index.add(db, [(row, authority.kind, record.names) for row, authority, record in read])
        self._counts.update(filter(None, "\t".join([record.clues for _, record in placed]).split("\t")))
        self._arrivals += len(placed)
        if self._is_followed and self._arrivals > _MOST_ARRIVALS and self._awaited is None:
            pending_changes.note_everything(db)
            self._awaited = set(_linked(db))
        for _, authority, record in read:
            is_news = self._is_followed and (self._awaited is None or authority.iri in self._awaited)
            if is_news or authority.kind == "deleted":
                pending_changes.note_version(db, authority.iri, record.entry)
            succession.add_claims(db, authority)
            self._links.add_authority(authority)
            self._touch_authority(authority)

    def _forget(self, graph: str, row: int) -> None:
        db = self._db
        self._note(row)
        self._peers |= current_links.forget(self._revision, row)
        for (packed,) in db.execute("DELETE FROM document WHERE record = ? RETURNING entry", (row,)).fetchall():
            entry, joined = unpack_document(packed)
            document = Document.decode(entry)
            self._touch_links(row)
            db.execute("DELETE FROM mention_row WHERE record = ?", (row,))
            self._links.forget_document(row)
            if followed_triples(document):
                self._revision.put("links", f"{document.iri} {graph}", "")
            about = [(self._topic(iri), row) for iri in clues.headings([joined])]
            db.executemany("DELETE FROM topic_record WHERE topic = ? AND record = ?", about)
            if graph == "catalogue":
                self._counts.subtract(_counted([joined], [mention.link for mention in document.mentions]))
            results = db.execute("DELETE FROM result WHERE record = ? RETURNING mention", (row,))
            self.retract(results.fetchall())
        for (packed,) in db.execute("DELETE FROM authority WHERE record = ? RETURNING entry", (row,)).fetchall():
            authority = Authority.decode(packed)
            self._touch_authority(authority)
            # This is noted even in a store that has no results, since its records may bear the old heading.
            pending_changes.note_version(db, authority.iri, unpack_authority(packed))
            succession.remove_claims(db, authority)
            self._links.forget_authority(authority)
            name_index.remove(db, row, authority)
            if authority.kind == "person":
                self._counts.subtract(clues.person_keys(authority))

    def retract(self, results: Iterable[tuple[str]]) -> None:
        """Takes the results of some mentions out of the graph, once they are deleted from their table."""
        for (mention,) in results:
            self._revision.changed("linkage", mention)

    def _is_decided(self, iri: str) -> bool:
        sql = "SELECT 1 FROM decision WHERE record = ?1 UNION ALL SELECT 1 FROM withdrawn WHERE record = ?1"
        return self._any_decision and bool(self._db.execute(sql, (iri,)).fetchone())

    def _touch_links(self, row: int) -> None:
        links = self._db.execute("SELECT authority FROM author WHERE record = ? AND authority NOT NULL", (row,))
        self._stale.update(link for (link,) in links)

    def _note(self, row: int) -> None:
        """For the next update."""
        if self._is_followed:
            pending_changes.note_document(self._db, row)

    def _touch_authority(self, authority: Authority) -> None:
        self._unsettled |= succession.concerned(authority)
        entities = [authority.iri, *authority.replaces]
        self._stale.update(entities)
        for subject in entities if authority.kind != "person" else ():
            self._db.execute(
                "INSERT OR IGNORE INTO stale SELECT authority FROM heading CROSS JOIN author USING (record)"
                " WHERE subject = ? AND +authority NOT NULL",
                (subject,),
            )


def comparison_iri(mention: str, number: int) -> str:
    return f"{mention}/comparison/{number}"


def _topic(db: sqlite3.Connection, subject: str) -> int:
    """Returns a subject's number, and gives it one if need be."""
    db.execute("INSERT OR IGNORE INTO topic VALUES (NULL, ?)", (subject,))
    return int(db.execute("SELECT id FROM topic WHERE subject = ?", (subject,)).fetchone()[0])


def _counted(documents: list[str], links: list[str]) -> list[str]:
    """Returns the keys to count for the clues of some documents, and for their authors' links.

    Nearly every work is unique, so a title is weighed by its words and not counted.
    """
    counted = [clues.LINKED if link else clues.UNLINKED for link in links] + [clues.DOCUMENTS] * len(documents)
    return counted + [key for key in "\t".join(documents).split("\t") if key and key[0] != clues.WORK]


def _may_sleep(record: Mapped) -> bool:
    """Subjects stay awake, since they are few and a document's domains come from them."""
    is_person = bool(record.clues)  # Only persons are counted.
    return dormant.is_possible(record) and (is_person or Authority.decode(record.entry).kind != "subject")


def _links_in(documents: Placed) -> Iterator[str]:
    for _, record in documents:
        yield from (mention.link for mention in record.mentions)
        yield from clues.headings([record.clues])


def _linked(db: sqlite3.Connection) -> Iterator[str]:
    """Yields all the links of the store's names, and the subjects of its documents."""
    sql = "SELECT authority FROM mention_row WHERE authority NOT NULL UNION SELECT subject FROM topic"
    yield from (link for (link,) in db.execute(f"{sql} UNION SELECT own FROM current_link").fetchall())
