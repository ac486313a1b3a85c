"""Repositories' formats give the same links for the same records, and take them back with nothing else changed."""

import csv
import json
import re
import shutil

import pytest
from typer.testing import CliRunner

from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.cli import app
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.formats.write import Changes, Link, write_proved
from sudocad_rdf.formats.write.proof import difference
from tests.formats.repositories import WRITERS, Author, Work, marc21
from tests.formats.samples import collection, xml

IDREF, ORCID = "https://www.idref.fr/", "https://orcid.org/0000-0002-1825-0097"
MARSH, STARS, QUILL, VOSS, INSTITUTE = "000000019", "000000027", "000000035", "000000043", "000000051"
HEADINGS = {
    MARSH: ["100 1 $aRoy, Inès"],
    STARS: ["100 1 $aRoy, Inès"],
    QUILL: ["100 1 $aQuillfeldt, Oskar"],
    VOSS: ["024 7 $a0000-0002-1825-0097$2orcid", "100 1 $aVoss, Edda"],
    INSTITUTE: ["110 2 $aTarnwick Institute of Limnology"],
}
ROY, OSKAR = Author("Roy", "Inès"), Author("Quillfeldt", "Oskar")
PEAT = ("peat bogs", "sphagnum"), "Mire Letters"
CATALOGUE = [
    *(
        Work(f"c{rank}", f"Peat bogs {rank}", 2010, [ROY._replace(link=IDREF + MARSH), OSKAR], *PEAT)
        for rank in range(3)
    ),
    Work("c9", "Dwarf stars", 2011, [ROY._replace(link=IDREF + STARS)], ("stars",), "Sky Notes"),
]
WORKS = [
    Work("10.5555/a", "Sphagnum & peat", 2012, [ROY, OSKAR._replace(affiliation=HEADINGS[INSTITUTE][0][8:])], *PEAT),
    Work("10.5555/b", 'A "short" note', 2013, [Author("Voss", "E.", orcid=ORCID), Author("Nobody", "Ann"), ROY]),
]
LINKS = [("10.5555/a", MARSH), ("10.5555/a", QUILL), ("10.5555/b", VOSS), ("10.5555/b", ""), ("10.5555/b", "")]


def sudocad(*arguments):
    result = CliRunner().invoke(app, [*map(str, arguments), "--jobs", "1"])
    assert result.exit_code == 0, result.output
    return result.output


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    authorities = (
        xml([f"001 {ppn}", "003 IDREF", *fields], "00000nz  a2200000n  4500") for ppn, fields in HEADINGS.items()
    )
    (folder / "all.xml").write_text(collection(*authorities, *map(marc21, CATALOGUE)))
    sudocad("load", folder / "all.xml", "--store", folder / "store")
    return folder / "store"


@pytest.fixture
def link(loaded, save, tmp_path):
    """Links a file, and returns the messages and the text that is written back."""
    store = shutil.copytree(loaded, tmp_path / "store")

    def link(name, content):
        options = "--store", store, "--out", tmp_path / "out", "--reports", "csv", "--write-back"
        messages = sudocad("link", save(content, name) if content else tmp_path / name, *options)
        written = [path.read_bytes().decode() for path in (tmp_path / "out").glob("*/*")]
        return " ".join(messages.split()), "".join(written)

    return link


def table(path, *columns):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [tuple(map(row.get, columns)) for row in csv.DictReader(file)]


def documents(path):
    raws = scan([path], ReadOptions(), lambda _: None)
    return [Document.decode(prepare(raw, Mappings(), False).mapped.entry) for raw in raws]


ADDED = {
    "mods": rf' valueURI="{IDREF}\d+"',
    "datacite.xml": rf'\s*<nameIdentifier nameIdentifierScheme="IdRef" schemeURI="{IDREF}">{IDREF}\d+</nameIdentifier>'
    rf'| affiliationIdentifier="{IDREF}\d+" affiliationIdentifierScheme="IdRef" schemeURI="{IDREF}"',
    "dspace": r"::\d+::600",
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_links_and_takes_them_back(name, link, save, tmp_path):
    messages, written = link(name, content := WRITERS[name](WORKS))
    assert table(tmp_path / "out/links.csv", "record", "authority") == LINKS
    assert table(tmp_path / "out/headings.csv", "record", "authority") == [("10.5555/a", INSTITUTE)]
    if name.startswith(("crossref", "openalex", "hal")):
        assert not written
        assert "no place for a link" in messages
    elif name.startswith(("mods", "datacite", "dspace")):
        first = documents(save(written, "again"))[0]
        wanted = [MARSH, QUILL, *[INSTITUTE] * (name != "dspace.csv")]
        assert [each.link for each in first.all_mentions if each.link] == [
            f"http://www.idref.fr/{n}/id" for n in wanted
        ]
        for pattern in (pattern for start, pattern in ADDED.items() if name.startswith(start)):
            assert re.sub(pattern, "", written) == content


@pytest.mark.parametrize("name", [name for name in WRITERS if not name.startswith(("crossref", "openalex"))])
def test_every_format_gives_the_same_description(name, save):
    [ours], [theirs] = (documents(save(WRITERS[each](CATALOGUE[:1]), each)) for each in (name, "marc.xml"))
    assert ours._replace(iri="", mentions=[]) == theirs._replace(iri="", mentions=[], identifier=ours.identifier)
    assert [(each.name, each.link) for each in ours.mentions] == [(each.name, each.link) for each in theirs.mentions]


@pytest.mark.parametrize("name", ["schema.jsonld", "bibframe.ttl", "dcterms.ttl"])
def test_an_agent_keeps_its_iri_and_its_records_count_together(name, link, tmp_path):
    roy = ROY._replace(iri="https://repository.example/people/7")
    works = [work._replace(authors=[roy if each == ROY else each for each in work.authors]) for work in WORKS]
    _, written = link(name, WRITERS[name](works))
    assert table(tmp_path / "out/links.csv", "authority")[-1] == (MARSH,)  # Alone, that record gives no link.
    assert written == f"<{roy.iri}> <http://www.w3.org/2002/07/owl#sameAs> <http://www.idref.fr/{MARSH}/id> .\n"


def test_an_agent_whose_records_disagree_gets_no_statement(link, save):
    for work, authority in zip(WORKS, (MARSH, STARS), strict=True):
        authors = [ROY._replace(iri="urn:roy", link=IDREF + authority), OSKAR._replace(iri="urn:oskar")]
        save(WRITERS["dcterms.ttl"]([work._replace(authors=authors)]), f"in/{authority}.ttl")
    messages, written = link("in", None)
    assert "urn:roy lead to different authorities" in messages
    assert [line.split()[0] for line in written.splitlines()] == ["<urn:oskar>"]


@pytest.mark.parametrize(("own", "is_added"), [(IDREF + STARS, False), ("https://d-nb.info/gnd/1234567-8", True)])
def test_datacite_gains_a_link_only_beside_one_that_does_not_contradict_it(own, is_added, link):
    _, written = link("in.xml", WRITERS["datacite.xml"]([WORKS[0]._replace(authors=[ROY._replace(link=own), OSKAR])]))
    assert (own in written, MARSH in written) == (True, is_added)


def test_an_authority_from_rdf_is_written_as_its_own_iri_and_read_back(link, save, tmp_path):
    iri, foaf = "https://staff.example/people/9", "http://xmlns.com/foaf/0.1/"
    people = save(f'<{iri}> a <{foaf}Person>; <{foaf}name> "Thorvane, Ilka" .', "people.ttl")
    sudocad("load", people, "--store", tmp_path / "store")
    _, written = link("in.xml", "<mods><name><namePart>Thorvane, Ilka</namePart></name></mods>")
    assert f'<name valueURI="{iri}">' in written
    messages, again = link("in.xml", written)
    assert (again, "warning" in messages) == (written, False)


def test_an_agent_in_our_own_terms_keeps_its_iri(link):
    _, written = link(
        "ours.ttl",
        """@prefix s: <https://w3id.org/sudocad/sudoc#> . @prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
        <urn:r> a s:Record; s:recordIdentifier "r"; crm:P70_documents <urn:book> . <urn:book> s:title "Peat bogs" .
        <urn:oskar> s:mentionedIn <urn:r>; s:familyName "Quillfeldt"; s:givenName "Oskar" .""",
    )
    assert written == f"<urn:oskar> <http://www.w3.org/2002/07/owl#sameAs> <http://www.idref.fr/{QUILL}/id> .\n"


def test_the_nightly_job_gives_each_format_a_file_of_its_own(link, save, tmp_path):
    names = ["mods-harvest.xml", "datacite.xml", "datacite.json", "dspace.csv", "marc.xml"]
    for name in names:
        works = [Work(f"10.5555/{name}{n}", f"{name} {n}", 2012, [Author("Thorvane", "Ilka")]) for n in range(2)]
        save(WRITERS[name](works), f"in/{name}")
    save('id,dc.creator\n7,"Thorvane, Ilka"\n', "in/other.csv")
    store = "--store", tmp_path / "store"
    sudocad("link", tmp_path / "in", *store, "--out", tmp_path / "out", "--reports", "csv")
    new = xml(["001 00000006X", "003 IDREF", "100 1 $aThorvane, Ilka"], "00000nz  a2200000n  4500")
    sudocad("update", save(collection(new), "new.xml"), *store, "--out", tmp_path / "night")
    found = {path.name: documents(path) for path in (tmp_path / "night").glob("records*")}
    assert {name: len(each) for name, each in found.items()} == {
        **dict.fromkeys(["records.xml", "records-mods.xml", "records-datacite.xml", "records-datacite.json"], 2),
        "records-dspace.csv": 2,
        "records-dspace-2.csv": 1,
    }
    assert {each.mentions[0].link for file in found.values() for each in file} == {"http://www.idref.fr/00000006X/id"}


def rewritten(save, content, links, replace=False, **more):
    [raw] = scan([path := save(content)], ReadOptions(), print)
    warnings = []
    write_proved([Changes(raw, links, **more)], path.with_name("new"), ReadOptions(), warnings.append, replace=replace)
    return path.with_name("new").read_bytes().decode(), warnings


HELD = {
    '<m:mods xmlns:m="http://www.loc.gov/mods/v3"><m:name{}><m:namePart>Roy, I.</m:namePart></m:name></m:mods>': (
        ' valueURI="{}"'
    ),
    'id,dc.creator,dc.title\n1,"Roy, I.{}","Two\r\nlines"\n': "::{}::600",
    '<resource xmlns="http://datacite.org/schema/kernel-4"><creators><creator><creatorName>Roy, I.</creatorName>{}'
    "</creator></creators></resource>": '<nameIdentifier nameIdentifierScheme="local">{}</nameIdentifier>',
    '{{"titles": [], "creators": [{{"name": "Roy, I.", "nameIdentifiers": [{}]}}]}}': (
        '{{"nameIdentifier": "{}", "nameIdentifierScheme": "local"}}'
    ),
}


@pytest.mark.parametrize(("record", "held"), HELD.items())
def test_a_link_is_replaced_or_removed_only_when_it_is_listed(record, held, save):
    old, new, none = record.format(held.format("p1")), record.format(held.format("p2")), record.format("")
    assert rewritten(save, none, {1: "p1"}) == (old, [])
    assert rewritten(save, old, {1: "p1"}) == (old, [])
    assert rewritten(save, old, {1: Link("p2", ["p1"])}, replace=True) == (new, [])
    assert rewritten(save, old, {1: Link("", ["p1"])}, replace=True) == (none, [])
    assert "p1" in rewritten(save, old, {1: "p2"}, replace=True)[0]


@pytest.mark.parametrize(("record", "held"), HELD.items())
def test_the_proof_sees_any_other_change(record, held, save):
    [raw] = scan([save(record.format(held.format("p1")))], ReadOptions(), print)
    for old, new in (b"Roy", b"Ray"), (b"p1", b"p2"), (b"p1", b"p3"):
        damaged = RawRecord(raw.syntax, raw.data.replace(old, new), "", 0)
        assert difference(Changes(raw, {1: "p2"}), damaged, ReadOptions(), replace=True)


def test_an_affiliation_in_json_keeps_its_other_keys(save):
    affiliations = [{"name": "Tarnwick", "affiliationIdentifier": None, "note": "é"}, "Elsewhere"]
    record = {"titles": [], "creators": [{"name": "Roy, I.", "affiliation": affiliations}]}
    links = {"Tarnwick": Link("https://ror.org/05gq02987")}
    written, _ = rewritten(save, json.dumps(record, indent=1, ensure_ascii=False), {}, affiliations=links)
    added = {"affiliationIdentifierScheme": "ROR", "schemeUri": "https://ror.org/"}
    affiliations[0] |= {"affiliationIdentifier": "https://ror.org/05gq02987", **added}
    assert written == json.dumps(record, indent=1, ensure_ascii=False)


def test_bodies_and_subjects_in_mods_take_their_own_links(save):
    names = '<name type="corporate"{}><namePart>Mire Trust</namePart></name><name/><name{}><namePart>Roy, I.</namePart>'
    record = f"<mods>{names}</name><subject><name{{}}><namePart>Voss, E.</namePart></name></subject></mods>"
    [document] = documents(save(record.format("", "", "")))
    links = {each.position: each.family[0] for each in document.all_mentions}
    assert rewritten(save, record.format("", "", ""), links)[0] == record.format(*(f' valueURI="{n}"' for n in "MRV"))


def bibtex(names, more=""):
    return f"@book{{k, title = {{Reeds}}, author = {{{names}}}, {more}}}"


def dated(*dates):
    return f"<dc><title>Reeds</title><creator>Roy, I.</creator>{''.join(f'<date>{each}</date>' for each in dates)}</dc>"


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (bibtex("{Corvin Ashgrove} and Ada Roy"), ["Roy, Ada", "body Corvin Ashgrove"]),
        (bibtex(r"{\'E}mile Zo{\"e} and {Roy, Ada}"), ["Zoë, Émile", "Roy, Ada"]),
        (bibtex("{Plotinus}"), ["Plotinus", "body Plotinus"]),
        (bibtex("given=Ada, family={Roy Voss}, prefix=de, useprefix=true"), ["de Roy Voss, Ada"]),
        (bibtex("Roy, Ada, et al. and et~al."), ["Roy, Ada"]),
        (bibtex("Roy, U. A.", "foreword = {Voss, E.}, editor = {Mire, B.}"), ["Roy, U. A.", "Mire, B.", "Voss, E."]),
        ("TY  – BOOK\nAU\u00a0\u00a0— Roy, Ada\nTI  – Reeds\nAU  - [et al.]\nER  –\n", ["Roy, Ada"]),
        ("TY  - BOOK\nAU  - Corvin Ashgrove,\nER  - \n", ["body Corvin Ashgrove"]),
        ('[{"title": "Reeds", "author": [{"literal": "Corvin Ashgrove"}]}]', ["body Corvin Ashgrove"]),
    ],
)
def test_references_are_read_as_people_write_them(content, names, save):
    [document] = documents(save(content))
    assert [f"{each.kind} {each.name}".removeprefix("person ") for each in document.all_mentions] == names


@pytest.mark.parametrize(("name", "is_somebody"), [("Anonymous", False), ("[Anon.]", False), ("Anon, Ada", True)])
def test_a_bare_anonymous_is_like_no_name(name, is_somebody, save):
    [document] = documents(save(dated().replace("Roy, I.", name)))
    assert bool(document.mentions[0].naming.names) == is_somebody


@pytest.mark.parametrize(
    ("dates", "year"),
    [
        (["2021-03-04T10:11:12Z", "1925"], 1925),
        (["2021-03-04", "1925-06", "info:eu-repo/date/embargoEnd/2030-01-01"], 1925),
        (["2021-03-04T10:11:12Z"], None),
        (["2015-01-01T08:00:00Z"], 2015),
    ],
)
def test_the_day_of_deposit_is_not_the_year(dates, year, save):
    assert documents(save(dated(*dates)))[0].year == year


def test_two_entries_with_one_key_are_told_apart(link, tmp_path):
    messages, _ = link("two.bib", bibtex("Roy, Ada") + "\n" + bibtex("Voss, Edda").replace("Reeds", "Stars"))
    assert table(tmp_path / "out/links.csv", "record", "name") == [("k", "Roy, Ada"), ("k~2", "Voss, Edda")]
    assert "k~2" in messages


@pytest.mark.parametrize(
    "content",
    [
        "title: Reeds\nauthors:\n  - Ada Roy\n  - Edda Voss\nyear: 2020\n",
        "# Reeds\n\n## Authors\n\nThis was written over many long evenings by the two of us.\n",
        'An export\n{"name": {"given": "Ada"}, "title": [], "year": {}}\n{"name": 1}\n',
        "name\n{\n  value = 1\n}\n",
    ],
)
def test_a_text_that_has_a_line_like_a_heading_is_not_a_list(content, read):
    with pytest.raises(InputError, match="no record found"):
        read(content)


@pytest.mark.parametrize(
    ("file", "first", "year"),
    [
        ("sources/documents/mods.xml", "Test-Name", 1999),
        ("sources/documents/datacite.xml", "Miller, Elizabeth", 2014),
        ("sources/documents/datacite.json", "Fenner, Martin", 2016),
        ("sources/documents/schema-org.json", "Fenner, Martin", 2016),
        ("sources/documents/openalex.json", "Chengteh Lee", 1988),
        ("sources/documents/hal.json", "Bichet, Vincent", 2008),
        ("sources/documents/crossref.json", "Newell P. Campbell", 1987),
        ("sources/documents/bibframe.rdf", "Obama, Michelle", 2018),
        ("services/sudoc-record/thesis.rdf", "Bresson, Paul", 2020),
    ],
)
def test_real_samples(file, first, year, exports):
    document = documents(exports / file)[0]
    assert (document.mentions[0].name, document.year) == (first, year)
