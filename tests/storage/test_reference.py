"""`load --reference`: authorities lie dormant until they are needed, and nothing else differs."""

import gzip
import re
import shutil
from pathlib import Path

import pytest

from sudocad_rdf import Catalogue, SudocadError
from sudocad_rdf.catalogue import prepare
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import files, scanning
from sudocad_rdf.loading import index, ingest
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import GRAPH
from tests.formats.stores import link_rows, quads, tables
from tests.web.tools import EXAMPLES, INCOMING

AUTHORITIES, CATALOGUE = EXAMPLES / "authorities.xml", EXAMPLES / "catalogue.xml"
INDEXES = ("authority", "name", "spelling", "frequency", "alias", "retirement", "identifier", "profile")


def person(number, family, given="Odile", more="", status="c"):
    return (
        f'<record><leader>     {status}x  a22     3  45  </leader><controlfield tag="001">{number}</controlfield>{more}'
        f'<datafield tag="200" ind1=" " ind2="1"><subfield code="a">{family}</subfield>'
        f'<subfield code="b">{given}</subfield></datafield></record>'
    )


def book(number, family, link=""):
    link = link and f'<subfield code="3">{link}</subfield>'
    return (
        f'<record><leader>     cam0 22        450 </leader><controlfield tag="001">{number}</controlfield>'
        '<datafield tag="200" ind1="1" ind2=" "><subfield code="a">Les marées</subfield></datafield>'
        f'<datafield tag="700" ind1=" " ind2="1">{link}<subfield code="a">{family}</subfield>'
        '<subfield code="b">Odile</subfield></datafield></record>'
    )


def file(name, *records):
    Path(name).write_text(f"<collection>{''.join(records)}</collection>", "utf-8")
    return name


FAMILIES = "Aubrac Belcastel Conques Decazeville Estaing Figeac Gramat Huparlac".split()
DUMP = [person(f"N{rank}", family) for rank, family in enumerate(FAMILIES)]


def in_graph(catalogue):
    rows = catalogue.query("SELECT ?n { ?record sudoc:recordIdentifier ?n ; crm:P70_documents [ a crm:E21_Person ] }")
    return {row["n"] for row in rows}


def indexes(store):
    return {row for row in tables(Path(store)) if row[0] in INDEXES}


@pytest.fixture
def national(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Catalogue("store", create=True) as catalogue:
        catalogue.load(file("dump.xml", *DUMP), reference=True)
        yield catalogue


@pytest.fixture
def mapped(monkeypatch):
    """The bytes of each record that is mapped from now on."""
    found, real = [], prepare.prepare
    monkeypatch.setattr(prepare, "prepare", lambda raw, *rest: found.append(raw.data) or real(raw, *rest))
    return found


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_links_and_audits_are_those_of_a_plain_load(tmp_path, monkeypatch, order):
    monkeypatch.chdir(tmp_path)
    strangers = file("more.xml", *DUMP)
    for name, reference in ("plain", False), ("reference", True):
        with Catalogue(name, create=True) as catalogue:
            for paths, option in [([AUTHORITIES, strangers], reference), (CATALOGUE, False)][order]:
                catalogue.load(paths, reference=option)
            catalogue.link(INCOMING, out=f"{name}-out")
            catalogue.audit(out=f"{name}-audit")
    for table in "out/links.csv", "out/headings.csv", "audit/audit.csv":
        assert Path(f"plain-{table}").read_text("utf-8") == Path(f"reference-{table}").read_text("utf-8")
    assert any(row[-1] for row in link_rows(Path("reference-out")))
    assert indexes("plain") == indexes("reference")
    everything = quads(Path("reference"))
    ours = {quad for quad in everything if quad.endswith("/catalogue>")}
    with Store(Path("plain")) as plain:
        graph = plain.open_graph(views=frozenset({"catalogue"}))
        whole = set(map(str, graph.quads_for_pattern(None, None, None, GRAPH.catalogue)))
    absent = {re.match(r"<(.*?/authority/[^/>]+)", quad)[1] for quad in whole - ours}
    assert ours < whole and len(absent) >= len(DUMP)
    assert absent.isdisjoint(re.findall(r"<([^>]*)/id>", "".join(everything)))


def test_an_authority_enters_the_graph_as_a_candidate_or_by_a_link(national):
    assert in_graph(national) == set()
    national.link(file("new.xml", book("b1", "Aubrac")))
    assert in_graph(national) == {"N0"}
    national.load(file("held.xml", book("b2", "Conques", "N2")))
    Path("decisions.csv").write_text("record,position,authority\nb1,1,N4\n")
    national.decide("decisions.csv")
    assert in_graph(national) == {"N0", "N2", "N4"}


def test_a_dormant_authority_is_matched_and_exported_without_waking(national):
    assert [each.name for each in national.match("Figeac, O.").candidates] == ["Figeac, Odile"]
    national.export("one.ttl", authority="N5")
    assert "Figeac" in Path("one.ttl").read_text("utf-8")
    assert in_graph(national) == set()


def test_a_newer_dump_costs_only_its_changes_and_update_follows_them(national, mapped):
    national.link(file("new.xml", book("b1", "Aubrac"), book("b2", "Najac"), book("b3", "Gramat")), policy="bold")
    merged = '<datafield tag="035" ind1=" " ind2=" "><subfield code="z">N0</subfield></datafield>'
    changes = [
        person("N1", "Najac"),
        person("N2", "Conques", "Odette"),
        person("N6", "Gramat", status="d"),
        person("N8", "Aubrac", more=merged),
        person("N9", "Zuydcoote"),
    ]
    mapped.clear()
    summary = national.load(file("newer.xml", DUMP[0], *DUMP[3:6], DUMP[7], *changes), reference=True)
    assert (summary.new, summary.replaced, summary.unchanged, summary.deleted) == (2, 2, 5, 1)
    assert not {each.encode() for each in DUMP} & set(mapped)
    national.update(file("none.xml"), out="night")
    links = national.query("SELECT * { ?mention liage:linkedTo ?person }")
    assert {row["person"].split("/")[-2] for row in links} == {"N1", "N8"}
    assert in_graph(national).isdisjoint({"N2", "N3", "N9"})
    assert national.match("Conques, Odette").candidates[0].name == "Conques, Odette"


def test_update_follows_more_arrivals_than_are_noted_one_by_one(national, monkeypatch):
    monkeypatch.setattr(index, "_MOST_ARRIVALS", 0)
    national.link(file("new.xml", book("b1", "Najac")), policy="bold")
    national.load(file("more.xml", person("N8", "Najac")), reference=True)
    assert national.update(file("none.xml"), out="night").new_links == 1


def test_a_dormant_authority_of_the_gnd_is_pooled_by_its_own_number(national):
    Path("gnd.ttl").write_text(
        "@prefix g: <https://d-nb.info/standards/elementset/gnd#> .\n"
        '<https://d-nb.info/gnd/100000002> g:preferredNameForThePerson "Najac, Odile" .\n'
        '<https://d-nb.info/gnd/100000010> g:preferredNameForThePerson "Rodez, Odile" .\n'
    )
    in_gnd = '<datafield tag="035" ind1=" " ind2=" "><subfield code="a">(DE-588)100000002</subfield></datafield>'
    national.load(["gnd.ttl", file("more.xml", person("N8", "Najac", more=in_gnd))], reference=True)
    national.link(file("new.xml", book("b1", "Najac")), out="out", policy="bold", to="gnd")
    assert link_rows(Path("out")) == [("b1", "1", "Najac, Odile", "100000002")]
    assert in_graph(national) == {"100000002"}


def test_a_load_reports_how_much_of_its_files_it_has_read(tmp_path, monkeypatch):
    monkeypatch.setattr(scanning, "_MEGABYTE", 1)
    monkeypatch.setattr(files, "CHUNK", 10_000)
    text = f"<collection>{''.join(DUMP * 20)}</collection>".encode()
    (tmp_path / "one.xml").write_bytes(text)
    (tmp_path / "two.xml.gz").write_bytes(packed := gzip.compress(text))
    shares = []
    list(scanning.scan([tmp_path], ReadOptions(), print, progress=lambda _, *share: shares.append(share)))
    size = len(text) + len(packed)
    assert shares == sorted(shares) and shares[0][0] < len(text) and shares[-1] == (size, size)


def test_the_last_file_wins_although_the_store_held_its_version(national):
    older = file("older.xml", person("N0", "Aubrac", "Odette"))
    national.load([older, "dump.xml"], reference=True)
    assert national.match("Aubrac, O.").candidates[0].name == "Aubrac, Odile"


def test_a_load_that_is_cut_off_resumes(tmp_path, monkeypatch, mapped):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ingest, "CHUNK", 2)
    monkeypatch.setattr(ingest, "FIRST_COMMIT", 2)
    records = [*DUMP, person("N0", "Zuydcoote")]  # The last has the number of the first, and both are kept.
    with Catalogue("whole", create=True) as catalogue:
        catalogue.load(file("dump.xml", *records), reference=True)
    real = prepare.prepare

    def failing(raw, *rest):
        if b"Gramat" in raw.data:
            raise SudocadError("cut off")
        return real(raw, *rest)

    with monkeypatch.context() as patch, pytest.raises(SudocadError), Catalogue("cut", create=True) as catalogue:
        patch.setattr(prepare, "prepare", failing)
        catalogue.load("dump.xml", reference=True)
    mapped.clear()
    with Catalogue("cut") as catalogue:
        summary = catalogue.load("dump.xml", reference=True)
    assert (summary.unchanged, summary.new) == (6, 3)
    assert not {each.encode() for each in DUMP[1:6]} & set(mapped)
    assert tables(Path("cut")) == tables(Path("whole"))


def test_dormant_authorities_outlast_a_rebuild_and_a_backup(national, sudocad, mapped):
    national.link(file("new.xml", book("b1", "Aubrac")))
    before = indexes("store")
    assert [sudocad(*call).code for call in (["rebuild", "--jobs", 1], ["backup", "--out", "copy.zip"])] == [0, 0]
    assert sudocad("restore", "copy.zip", "--store", "restored").code == 0
    assert indexes("restored") == before
    with Catalogue("restored") as restored:
        assert in_graph(restored) == {"N0"}
        mapped.clear()
        assert restored.load("dump.xml", reference=True).unchanged == len(DUMP)
    assert set(mapped) <= {DUMP[0].encode()}


def test_the_triples_of_a_users_mapper_wait_with_their_authority(tmp_path, monkeypatch, sudocad):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(
        "from sudocad_rdf.mapping import RDFS, Mapper\n"
        "mapper = Mapper(extends='unimarc_authority')\n"
        "mapper.copy('200/a', 'entity', RDFS.comment)\n"
    )
    for _ in range(2):
        assert sudocad("load", "--reference", file("dump.xml", *DUMP), "--mapper", "own.py", "--jobs", 1).code == 0
    shutil.move("own.py", "gone.py")
    with Catalogue("store") as catalogue:
        catalogue.link(file("new.xml", book("b1", "Aubrac")))
        assert catalogue.query("SELECT ?text { [] a crm:E21_Person ; rdfs:comment ?text }") == [{"text": "Aubrac"}]
    with Store(Path("store")) as store:
        assert store.db.execute("SELECT count(*) FROM dormant").fetchone() == (len(DUMP) - 1,)
