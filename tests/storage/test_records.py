"""A record is stored once, and its triples and its profiles are derived."""

import shutil
from pathlib import Path

import pytest

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue import lookup, stored_records
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.profile_figures import figures_of, profile_triples
from sudocad_rdf.catalogue.profiles import document_facts, enrich
from sudocad_rdf.catalogue.working_base import WorkingBase
from sudocad_rdf.database import change_log, originals
from sudocad_rdf.database.packing import unpack
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.loading import ingest
from sudocad_rdf.storage import Store
from tests.formats.samples import book, xml
from tests.formats.stores import quads, tables
from tests.web.tools import EXAMPLES, LOCAL

MAPPER = EXAMPLES / "extend" / "local_fields.py"
RICH = ["464  1$tLa marée haute$aRoy, Luc", "600  1$aRoy$bLuc", "710 02$aMusée des phares$4070", "930   $aQ-12"]


def load(store, records, mappers=()):
    Path("in.xml").write_text(f"<collection>{''.join(map(xml, records))}</collection>", "utf-8")
    with Store(store, create=True) as opened:
        return Job(ingest.mappings_for(ReadOptions(), mappers=mappers), print).load(opened, [Path("in.xml")])


def stored_keys(store, *graphs):
    with Store(store) as opened:
        return {key for graph, key in opened.db.execute("SELECT graph, key FROM triples") if graph in graphs}


def test_triples_are_stored_only_while_a_users_mapper_made_them_and_the_graph_follows(store):
    record, seen = [*book("b"), *RICH], []
    quads(store)
    for fields, mappers in (record, []), (record, [MAPPER]), (book("b"), [MAPPER]), (record, []), (book("b"), []):
        load(store, [fields], mappers=mappers)
        assert stored_keys(store, "catalogue", "profiles") == ({f"{LOCAL}bibliographic/b"} if mappers else set())
        seen.append(quads(store, "catalogue", "profiles"))
    assert [path.name for path in store.glob("graph/*/")] == ["1"]
    assert seen[1] > seen[0] == seen[3] > seen[4] == seen[2]
    shutil.rmtree(store / "graph")
    assert quads(store, "catalogue", "profiles") == seen[4]


def test_a_revision_too_large_to_log_gets_a_new_graph(store, monkeypatch):
    quads(store)
    monkeypatch.setattr(change_log, "_MOST_KEYS", 1)
    load(store, [book("one"), book("two")])
    found = "".join(quads(store, "catalogue"))
    assert ("/one>" in found, "/two>" in found) == (True, True)


def test_originals_come_back_from_their_blocks_and_a_replaced_one_is_erased(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store, records = Path("store"), [[*book(f"b{number}"), f"990   $asecret {number}."] for number in range(140)]
    load(store, records)
    records[70] = book("b70")
    assert load(store, records[69:72]).replaced == 1
    with Store(store) as opened:
        assert [originals.read(opened.db, row).decode() for row in range(1, 141)] == list(map(xml, records))
        blocks = [unpack(data) for (data,) in opened.db.execute("SELECT data FROM original")]
        assert not opened.db.execute("SELECT * FROM loose_original").fetchall()
    assert (len(blocks), b"secret 71." in blocks[1], b"secret 70." in blocks[1]) == (3, True, False)


def test_records_stored_at_once_give_the_store_that_they_give_one_by_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    twins = [book("b1", "Phares et balises"), book("b1", "La cuisine du Jura"), book("b1", "Phares et balises")]
    records = [book("b0"), [*book("b2"), *RICH], *twins, *(book(f"c{number}") for number in range(60))]
    summary = load(Path("many"), records)
    monkeypatch.setattr(ingest.Ingest, "_is_ordinary", lambda *_: False)
    assert load(Path("single"), records) == summary
    assert tables(Path("many")) == tables(Path("single"))


def test_a_stored_record_keeps_its_iri_even_if_it_is_read_otherwise_today(store):
    with Store(store) as opened:
        (record,) = stored_records.read(opened.db, [lookup.versions(opened.db, [f"{LOCAL}bibliographic/new-1"])[0][1]])
    assert record._replace(iri="urn:old:1").text() == record.text().replace(record.iri, "urn:old:1")


@pytest.mark.parametrize("domains", [[], ["330"], ["330", "570", 'a "b" {0}=/é']])
def test_a_profiles_figures_give_back_its_triples(domains):
    base = WorkingBase()
    for year in -40, 1999:
        document = Document("", "", year, ["fre", "ger"], [], [], domains, {}, [])
        base.add([f"<urn:p/id> liage:bibliography <urn:{year}> .", document_facts(f"urn:{year}", document)])
    triples = "".join(enrich(base, name, keep=False) for name in ("period", "domains", "languages"))
    assert len(triples.splitlines()) == 9 + 3 * len(domains)
    assert sorted(profile_triples("urn:p/id", figures_of(triples)).splitlines()) == sorted(triples.splitlines())
