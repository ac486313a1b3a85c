"""Caches the groups of names with many records. Grouping those is too slow for a page, which shows the last ones."""

import threading
from pathlib import Path

from sudocad_rdf.audit.groups import NameGroups, name_groups
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store

CROWDED = 300  # records
_KEPT = 20  # names


class Suggestions:
    def __init__(self, linker: Linker) -> None:
        self._linker, self._working = linker, threading.Lock()
        self._kept: dict[str, tuple[str, NameGroups]] = {}

    def latest(self, store: Store, name: str, records: int, state: str) -> tuple[NameGroups | None, bool]:
        """The groups of a name, and whether they reflect every decision so far."""
        if records <= CROWDED:
            return name_groups(store, self._linker, name), True
        known, groups = self._kept.get(name, (None, None))
        return groups, known == state

    def renew(self, folder: Path, name: str, state: str) -> None:
        """Groups a name again. It opens the store for itself, so that pages and decisions go on meanwhile."""
        with self._working:
            if self._kept.get(name, (None,))[0] != state:
                with Store(folder) as store, store.reading():
                    groups = name_groups(store, self._linker, name)._replace(documents={})
                others = [item for item in self._kept.items() if item[0] != name][1 - _KEPT :]
                self._kept = dict([*others, (name, (state, groups))])
