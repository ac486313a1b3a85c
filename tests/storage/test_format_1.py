"""A store that version 0.1.0 made opens whole. `formats/make_1.py` made it."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue
from sudocad_rdf.audit.repairs import list_repairs
from sudocad_rdf.audit.results import decode_name
from sudocad_rdf.catalogue import old_roles, submitted_files
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.catalogue.stored_records import StoredRecord
from sudocad_rdf.database.packing import pack, unpack
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.links import audit_table
from sudocad_rdf.remote.answer_cache import answers_in_store
from sudocad_rdf.review import queue
from sudocad_rdf.storage import FORMAT, Store
from sudocad_rdf.storage.migration.format_1 import _if_shipped
from sudocad_rdf.vocabulary import FRBROO
from tests.formats.samples import MARC21_PERSON, xml
from tests.formats.stores import contents, quads
from tests.remote import corpus
from tests.web.tools import Desk, serving

ARCHIVE = Path(__file__).with_name("formats") / "1.zip"
SEEN = json.loads(zipfile.ZipFile(ARCHIVE).read("seen.json"))
# Format 1 took the link that a merge moved in record c for one that a person had confirmed.
UNCONFIRMED = {
    quad for quad in SEEN["quads"] if re.match(r"<\S*/c/mention/1> \S*#(settledAs|confirmedLink|linkedTo)>", quad)
}


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    zipfile.ZipFile(ARCHIVE).extractall(folder := tmp_path_factory.mktemp("migrated"))
    Store(folder / "store").close()
    return folder


@pytest.fixture
def store(migrated, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(migrated, tmp_path / "copy"))
    return Path("store")


def test_every_triple_is_kept_and_the_old_graph_is_gone(store):
    assert set(SEEN["quads"]) - quads(store) == UNCONFIRMED
    assert json.loads((store / "sudocad.json").read_text()) == {"format": FORMAT}
    assert not list(store.glob("graph-*"))


def test_the_old_statements_of_roles_are_kept(store):
    with Store(store) as opened:
        assert old_roles.are_kept(opened.db)


def test_what_a_users_mapper_or_table_shaped_is_kept_exactly_even_by_a_rebuild(store, sudocad):
    assert "kept the triples of 3." in sudocad("rebuild", "--jobs", "1").out
    shaped = re.compile("<[^>]*/(shelved|plain|marais_)")
    old, new = ({quad for quad in each if shaped.match(quad)} for each in (SEEN["quads"], quads(store)))
    assert old == new
    assert {'"Q-12"', '"570"'} <= {quad.split()[2] for quad in new}
    assert set(SEEN["quads"]) - quads(store) == UNCONFIRMED


def test_results_are_still_explained_and_decisions_stand(store):
    with Catalogue(store) as catalogue:
        results = [[each.record, each.position, each.authority, each.status] for each in catalogue.results()]
        assert results == SEEN["results"]
        assert "Kervadou" in catalogue.explain("new-1")
        assert all(catalogue.explain(record) for record, *_ in results)
    with Store(store, write=True) as opened:
        assert [[each.repair.id, each.repair.kind, each.state] for each in list_repairs(opened.db)] == SEEN["repairs"]
        assert answers_in_store(opened, False).get("authority", corpus.OBRANE).exists
        assert len(submitted_files.names(opened.db)) == 4


def test_a_list_that_comes_again_finds_its_decision(store):
    with Catalogue(store) as catalogue:
        before = [each.record for each in catalogue.results()]
        assert catalogue.link("staff.csv").statuses["decided"] == 1
        assert [each.record for each in catalogue.results()] == before


def test_the_commands_and_the_page_work_on_it(store, sudocad):
    with serving(store) as url, Desk(url) as desk:
        assert "Valmorin" in desk.mention("new-4").text_content()
        assert "Tessandier" in desk.view("/repairs", state="applied").text_content()
        assert "Tessandier" in desk.view("/names", q="Tessandier, Paul").text_content()
    applied = [identifier for identifier, _, state in SEEN["repairs"] if state == "applied"]
    for command in (
        ("check",),
        ("export", "--record", "new-1", "--out", "base.ttl"),
        ("repair", "export", "--out", "corrections"),
        ("repair", "list", *applied),
        ("repair", "undo", *applied),
        ("audit", "--out", "out", "--jobs", "1"),
    ):
        assert sudocad(*command).code == 0, command
    followed = contents(store)
    shutil.rmtree(store / "graph")
    assert contents(store) == followed


def test_without_its_graph_a_store_of_format_1_is_left_alone(tmp_path, monkeypatch, sudocad):
    monkeypatch.chdir(tmp_path)
    zipfile.ZipFile(ARCHIVE).extractall()
    Path("store/graph-1").rename("aside")
    before = Path("store/index.sqlite").read_bytes()
    assert "graph-1 is missing or damaged" in sudocad("load", "based.xml").err
    assert Path("store/index.sqlite").read_bytes() == before
    Path("aside").rename("store/graph-1")
    assert sudocad("explain", "new-1").code == 0


def test_a_record_that_keeps_its_triples_gains_its_identifiers_and_its_whole_heading():
    fields = ["001 p1", "024 7 $a0000-0002-1694-233X$2orcid", "100 1 $aRoy, Luc,$cJr."]
    raw = RawRecord("xml", xml(fields, MARC21_PERSON).encode(), "a.xml", 1)
    new = prepare(raw, Mappings(), False).mapped
    lines = [
        line
        for line in StoredRecord.of(new).text().encode().splitlines(keepends=True)
        if not re.search(b"#orcid|#nameAdd", line)
    ]
    own = f'<{new.iri}/id> <urn:own> "by a mapper that is gone" .\n'.encode()
    kept = StoredRecord(1, "catalogue", *new[:6], "", pack(b"".join([*lines, own])), new.data)
    (migrated,) = _if_shipped(frozenset(), [kept])
    assert own in unpack(migrated.triples)
    assert Authority.decode(migrated.entry).identifiers == ["orcid:0000-0002-1694-233X"]
    assert migrated.entry == new.entry


def test_a_name_in_another_script_does_not_keep_a_record_from_todays_mapper():
    fields = ["001 b1", "100 1 $6880-01$aXu, Qianli", "245 10$aTides", "880 1 $6100-01$a徐千里"]
    raw = RawRecord("xml", xml(fields, "00000nam a2200000 i 4500").encode(), "a.xml", 1)
    new = prepare(raw, Mappings(), False).mapped
    lines = [line for line in StoredRecord.of(new).text().encode().splitlines(keepends=True) if b"/name/" not in line]
    terms = frozenset(re.findall("<[^>]*>", b"".join(lines).decode())) | {str(FRBROO.F12_Nomen)}
    (migrated,) = _if_shipped(terms, [StoredRecord(1, "catalogue", *new[:6], "", pack(b"".join(lines)), new.data)])
    assert migrated.recipe and "徐千里" in StoredRecord.of(migrated).text()


def test_the_queue_has_every_result_and_the_links_that_the_audit_flagged(store):
    with Store(store) as opened:
        flagged = queue.places(opened.db, queue.Filter("", "flagged"))
        names = [decode_name(entry) for _, entry in audit_table.names(opened.db)]
        assert 0 < len(flagged) == sum(name.flagged for name in names)
        assert queue.count(opened.db, queue.Filter("")) == len(SEEN["results"]) + len(flagged)
