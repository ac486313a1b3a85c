"""One atomic change to the store. It notes whose triples it changes, and the graph follows later."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable

import msgspec

from sudocad_rdf.database import originals
from sudocad_rdf.database.change_log import Log, note_change
from sudocad_rdf.database.packing import pack, unpack


class Revision:
    """`db` has its transaction open. A revision `is_waiting` if it is made while a long job has the store."""

    def __init__(self, db: sqlite3.Connection, *, is_waiting: bool = False) -> None:
        self.db, self.is_waiting = db, is_waiting
        self.has_changed = False
        self._log = Log()

    def postpones(self, *step: object) -> bool:
        """In a waiting revision, notes a step that needs the whole store, to be taken when the job has ended."""
        if self.is_waiting:
            self.db.execute("INSERT INTO temp.step VALUES (?)", (msgspec.json.encode(step).decode(),))
        return self.is_waiting

    def changed(self, graph: str, key: str) -> None:
        """Notes that a view now gives other triples for a key, or none. See `views`."""
        if not self.postpones("changed", graph, key):
            self._log.note_derived(graph, key)

    def put(self, graph: str, key: str, triples: str, replacing: Iterable[str] = ()) -> None:
        """Add N-Triples to a graph, in place of all that it says of `key` and of the subjects in `replacing`."""
        replaced = list(dict.fromkeys([key, *replacing]))
        if self.postpones("put", graph, key, triples, replaced):
            return
        subjects: defaultdict[str, list[str]] = defaultdict(list)
        for line in filter(None, triples.split("\n")):
            subjects[line[1 : line.index(">")] if line[0] == "<" else key].append(line + "\n")
        for subject in replaced:
            self.put_packed(graph, subject, pack("".join(subjects.pop(subject))) if subject in subjects else None)
        for subject, lines in subjects.items():
            row = self.db.execute("SELECT data FROM triples WHERE graph = ? AND key = ?", (graph, subject)).fetchone()
            known = unpack(row[0]).decode() if row else ""
            if added := "".join(line for line in lines if line not in known):
                self.put_packed(graph, subject, pack(known + added))

    def put_packed(self, graph: str, key: str, packed: bytes | None) -> None:
        """The quick way for a thing with its parts, such as a record: they are kept, and replaced, under one key."""
        db = self.db
        row = db.execute("SELECT data FROM triples WHERE graph = ? AND key = ?", (graph, key)).fetchone()
        if (earlier := row[0] if row else None) == packed:
            return
        self._log.note_stored(graph, key, earlier)
        if earlier:
            db.execute("DELETE FROM triples WHERE graph = ? AND key = ?", (graph, key))
        if packed:
            db.execute("INSERT INTO triples (graph, key, data) VALUES (?, ?, ?)", (graph, key, packed))

    def replace_graph(self, graph: str, triples: str = "") -> None:
        """Empty a graph, and add N-Triples to it."""
        for key, earlier in self.db.execute("DELETE FROM triples WHERE graph = ? RETURNING key, data", (graph,)):
            self._log.note_stored(graph, key, earlier)
        self.put(graph, "", triples)

    def finish(self) -> None:
        originals.pack_loose(self.db)
        if self.has_changed or self._log.size:
            note_change(self.db, self._log)

    def commit_so_far(self) -> None:
        """Keeps what has been done, whatever becomes of the rest. The store must be consistent at this point."""
        self.has_changed = True
        self.finish()
        self.db.commit()
        self.db.execute("BEGIN IMMEDIATE")
        self._log = Log()
