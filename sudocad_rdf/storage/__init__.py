"""A store's folder: opening and locking it, its graph, its backups and its migrations."""

from sudocad_rdf.database.schema import FORMAT
from sudocad_rdf.storage.store import Store

__all__ = ["FORMAT", "Store"]
