"""What we need of SQLite, and how we keep clear of its WAL-reset bug."""

import sqlite3

import pytest

from sudocad_rdf import Catalogue, StoreError
from sudocad_rdf.database.schema import DATABASE
from sudocad_rdf.storage.folder import WRITE_LOCK
from sudocad_rdf.storage.locks import Lock
from tests.web.tools import EXAMPLES, Desk, book, collection, serving

WRITES = sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE


def test_an_old_library_is_named_before_anything_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(StoreError, match=r"needs SQLite 3\.\d+ or later.*has 3\.34\.1"):
        Catalogue(tmp_path / "store", create=True)
    assert not (tmp_path / "store").exists()


def test_every_write_and_checkpoint_is_made_under_the_write_lock(tmp_path, monkeypatch):
    folder, connect, was_locked = tmp_path / "store", sqlite3.connect, {}

    def check(action, name, _, database, __):
        is_write = action in WRITES and database == "main" and name != "sqlite_master"
        if is_write or (action == sqlite3.SQLITE_PRAGMA and name == "wal_checkpoint"):
            with Lock(folder / WRITE_LOCK) as lock:
                was_locked[name] = not lock.take() and was_locked.get(name, True)
        return sqlite3.SQLITE_OK

    def watched(address, *arguments, **options):
        # A statement is shown to the authorizer only when it is prepared, so none is cached.
        db = connect(address, *arguments, **options, cached_statements=0)
        if f"/store/{DATABASE}?" in str(address):
            db.set_authorizer(check)
        return db

    monkeypatch.setattr(sqlite3, "connect", watched)
    with Catalogue(folder, create=True) as catalogue:
        catalogue.load([EXAMPLES / "authorities.xml", EXAMPLES / "catalogue.xml"])
        catalogue.link(EXAMPLES / "incoming.xml")
        catalogue.audit()
        catalogue.update(EXAMPLES / "incoming.xml", out=tmp_path / "night")
        catalogue.export(tmp_path / "graph.ttl")
        catalogue.backup(tmp_path / "backup.zip")
    with serving(folder) as url, Desk(url) as desk:
        desk.upload(collection(book("b", "Souvenirs", "Valmorin, Jeanne")))
        desk.decide(desk.mention("b", "Valmorin"), "link", "P2").raise_for_status()
    assert {"record", "decision"} <= was_locked.keys()
    assert [table for table, is_locked in was_locked.items() if not is_locked] == []
