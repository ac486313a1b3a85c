"""Authority files as agencies publish them."""

import bz2
import gzip
import io
import json
import random
import tarfile

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from sudocad_rdf import Catalogue
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.catalogue.prepare import prepare
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import scan
from sudocad_rdf.loading.ingest import mappings_for
from tests.formats.samples import MARC21_PERSON, collection, xml
from tests.matching.records import book, by

PREFIXES = """
@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> . @prefix gnd: <https://d-nb.info/gnd/> .
@prefix mads: <http://www.loc.gov/mads/rdf/v1#> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix schema: <https://schema.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix bio: <http://purl.org/vocab/bio/0.1/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix dct: <http://purl.org/dc/terms/> .
"""
# Two namesakes: a year of birth and a work.
PEOPLE = [("1950", "Les glaciers rocheux du Vercors"), ("1988", "Apprentissage profond des réseaux électriques")]
PPNS, ORCIDS = ["900000015", "900000023"], ["0000-0002-1825-0097", "0000-0001-5109-3700"]


def turtle(template):
    entries = (template.format(n=n, born=born, work=work, ppn=PPNS[n]) for n, (born, work) in enumerate(PEOPLE))
    return PREFIXES + "\n".join(entries)


GND = turtle("""gnd:99900000{n} a gndo:DifferentiatedPerson ; gndo:gndIdentifier "99900000{n}" ;
    gndo:preferredNameForThePerson "Vauclair, Odile" ; gndo:preferredNameEntityForThePerson _:n{n} ;
    gndo:dateOfBirth "{born}-03-04" ; gndo:publication "{work}" .
_:n{n} gndo:forename "Odile" ; gndo:surname "Vauclair" .""")
IDREF = turtle("""<http://www.idref.fr/{ppn}/id> a foaf:Person ; skos:prefLabel "Vauclair, Odile" ;
    bio:event [ a bio:Birth ; bio:date "{born}" ] ; owl:sameAs <http://data.persee.fr/authority/{n}#Person> .
<https://www.sudoc.fr/{n}/id> <http://id.loc.gov/vocabulary/relators/aut> <http://www.idref.fr/{ppn}/id> ;
    dct:bibliographicCitation "{work}" .""")
MADS = turtle("""<http://id.loc.gov/authorities/names/n9900{n}> a mads:Authority, mads:PersonalName ;
    mads:authoritativeLabel "Vauclair, Odile, {born}-" ; mads:hasSource [ mads:citationSource "{work}" ] ;
    mads:elementList ( [ a mads:FullNameElement ; mads:elementValue "Vauclair, Odile," ] ) ;
    mads:hasCloseExternalAuthority <http://example.org/{n}> ;
    mads:identifiesRWO <http://id.loc.gov/rwo/agents/n9900{n}> .
<http://id.loc.gov/rwo/agents/n9900{n}> a foaf:Person ; mads:birthDate [ rdfs:label "(edtf) {born}" ] .
<http://example.org/{n}> a mads:Authority ; mads:authoritativeLabel "Vauclair" .""")
SCHEMA = turtle("""<http://example.org/staff#p{n}> a schema:Person ; schema:givenName "Odile" ;
    schema:familyName "Vauclair" ; schema:birthDate "{born}" . [] schema:author <http://example.org/staff#p{n}> ;
    schema:name "{work}" .""")
SKOS = turtle("""<http://example.org/p{n}> a skos:Concept ; skos:prefLabel "Vauclair, Odile ({born}-....)" ;
    skos:note "{work}" .""")


def converted(text, syntax):
    return serialize(parse(text, RdfFormat.TURTLE), format=syntax)


def shuffled(text):
    lines = converted(text, RdfFormat.N_TRIPLES).splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    return b"".join(lines)


def json_lines(text):
    entries = text.removeprefix(PREFIXES).replace("\n<http://id.loc.gov/auth", "\0<http://id.loc.gov/auth").split("\0")
    graphs = (json.loads(converted(PREFIXES + entry, RdfFormat.JSON_LD)) for entry in entries)
    return "\n".join(json.dumps({"@context": "http://v3/authorities/names/context.json", "@graph": g}) for g in graphs)


def claim(value, rank="normal"):
    return {"mainsnak": {"datavalue": {"value": value}}, "rank": rank}


def entity(number, kind, label, description="", **claims):
    texts = {"labels": {"fr": {"value": label}}, "descriptions": {"fr": {"value": description}}}
    return {"type": "item", "id": number, **texts, "claims": {"P31": [claim({"id": kind})], **claims}}


def orcid_json(n):
    name = {"given-names": {"value": "Odile"}, "family-name": {"value": "Vauclair"}}
    works = {"works": {"group": [{"work-summary": [{"title": {"title": {"value": PEOPLE[n][1]}}}]}]}}
    return json.dumps({"orcid-identifier": {"path": ORCIDS[n]}, "person": {"name": name}, "activities-summary": works})


def orcid_xml(n):
    return f"""<r:record xmlns:r="http://www.orcid.org/ns/record"><orcid-identifier><path>{ORCIDS[n]}</path>
    </orcid-identifier><person><name><given-names>Odile</given-names><family-name>Vauclair</family-name></name></person>
    <activities-summary><works><group><work-summary><title><title>{PEOPLE[n][1]}</title></title></work-summary></group>
    </works></activities-summary></r:record>"""


def tar(*contents):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for number, content in enumerate(contents):
            member = tarfile.TarInfo(f"./summaries/{number}.xml")
            member.size = len(content.encode())
            archive.addfile(member, io.BytesIO(content.encode()))
    return data.getvalue()


GND_NUMBERS, LC_NUMBERS = ["999000000", "999000001"], ["n99000", "n99001"]
WIKIDATA = [
    entity(f"Q{n + 1}00", "Q5", "Odile Vauclair", work, P569=[claim({"time": f"+{born}-00-00T00:00:00Z"})])
    for n, (born, work) in enumerate(PEOPLE)
]
MARC = [
    xml([f"001 99900000{n}", "100 1 $aVauclair, Odile", f"548   $a{born}-$4datl", f"672  0$a{work}"], MARC21_PERSON)
    for n, (born, work) in enumerate(PEOPLE)
]
FORMS = {
    "gnd marc": (collection(*MARC), GND_NUMBERS),
    "gnd turtle": (bz2.compress(GND.encode()), GND_NUMBERS),
    "gnd n-triples": (shuffled(GND), GND_NUMBERS),
    "gnd rdf/xml": (converted(GND, RdfFormat.RDF_XML), GND_NUMBERS),
    "idref rdf/xml": (converted(IDREF, RdfFormat.RDF_XML), PPNS),
    "idref n-triples": (shuffled(IDREF), PPNS),
    "mads n-triples": (shuffled(MADS), LC_NUMBERS),
    "mads json-ld": (json_lines(MADS), LC_NUMBERS),
    "schema.org": (converted(SCHEMA, RdfFormat.JSON_LD), ["p0", "p1"]),
    "skos": (SKOS, ["p0", "p1"]),
    "wikidata": ("[\n" + ",\n".join(map(json.dumps, WIKIDATA)) + "\n]\n", ["Q100", "Q200"]),
    "orcid json": (orcid_json(0) + "\n" + orcid_json(1), ORCIDS),
    "orcid xml": (gzip.compress(tar(orcid_xml(0), orcid_xml(1))), ORCIDS),
    "list": (
        "id;Nom;Naissance;Titre\n" + "".join(f"{n};Vauclair, Odile;{b};{w}\n" for n, (b, w) in enumerate(PEOPLE)),
        "01",
    ),
}


def authorities(*paths, mappers=(), **options):
    """The entries by identifier, and the warnings."""
    mappings, warnings, found = mappings_for(ReadOptions(**options), mappers=mappers), [], {}
    for raw in scan(paths, mappings.options, warnings.append):
        mapped, more = prepare(raw, mappings, False)
        warnings += more
        found |= {mapped.identifier: Authority.decode(mapped.entry)} if mapped else {}
    return found, warnings


@pytest.mark.parametrize("form", FORMS)
def test_one_person_gives_the_same_links_in_every_form(form, save, tmp_path):
    content, numbers = FORMS[form]
    records = [book(f"b{n}", by("Vauclair, Odile"), title=work, year="2015") for n, (_, work) in enumerate(PEOPLE)]
    records.append(book("b2", by("Vauclair, Odile"), title="Cuisine", year="2015"))
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        summary = catalogue.load(save(content), as_authorities=form in ("list", "schema.org"), strict=True)
        catalogue.link(save(collection(*records), "books.xml"))
        assert summary.authorities == 2
        assert [each.authority for each in catalogue.results()] == [*numbers, ""]
    found, _ = authorities(save(content), as_authorities=True)
    assert [found[number].birth for number in numbers] == ([[], []] if "orcid" in form else [[1950] * 2, [1988] * 2])


def test_the_names_of_occupations_and_employers_come_from_the_other_files_of_a_load(save):
    person = (
        PREFIXES
        + """gnd:999000000 gndo:preferredNameForThePerson "Vauclair, Odile" ;
        gndo:professionOrOccupation gnd:1-1 ; gndo:affiliation gnd:2-2 ; gndo:periodOfActivity "1990-2020" ;
        gndo:oldAuthorityNumber "(DE-588)999000009", "(DE-588a)999000000" ."""
    )
    others = (
        PREFIXES
        + """gnd:1-1 gndo:preferredNameForTheSubjectHeading "Glaziologin" .
        gnd:2-2 gndo:preferredNameForTheCorporateBody "Eisinstitut" ; gndo:succeedingCorporateBody gnd:3-3 ."""
    )
    found, _ = authorities(save(person, "a.ttl"), save(others, "b.ttl"))
    odile = found["999000000"]
    assert (odile.notes, odile.affiliations, odile.active) == (["Glaziologin"], ["Eisinstitut"], [1990, 2020])
    assert odile.identifiers == ["gnd:999000000", "gnd:999000009"]
    assert [(kind, iri.split("/")[-2]) for kind, _, iri in found["2-2"].relations] == [("later", "3-3")]


def test_a_later_file_holds_another_version_and_is_not_mixed_with_the_first(save):
    found, _ = authorities(save(GND, "a.ttl"), save(GND.replace("1950", "1951").replace("Odile", "Odette"), "b.ttl"))
    assert (found["999000000"].birth, found["999000000"].names) == ([1951, 1951], [["Vauclair", "Odette"]])


@pytest.mark.parametrize(
    ("content", "sound", "damaged"),
    [
        (GND, b'"1950-03-04"', b'"1950-03-04'),
        (GND, b"_:n0 gndo:forename", b"_:n0 forename"),
        (converted(GND, RdfFormat.N_TRIPLES), b'"1950-03-04"', b"1950 1950"),
        (converted(GND, RdfFormat.RDF_XML), b"1950-03-04<", b"1950 &c; <"),
    ],
    ids=["string", "blank node", "n-triples", "rdf/xml"],
)
def test_a_damaged_entry_is_skipped_named_and_counted(content, sound, damaged, save, tmp_path):
    content = content.encode() if isinstance(content, str) else content
    path = save(content.replace(sound, damaged))
    found, (warning,) = authorities(path)
    assert list(found) == ["999000001"]
    assert "(https://d-nb.info/gnd/999000000): not valid RDF" in warning
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        summary = catalogue.load(path)
    assert (summary.authorities, summary.skipped) == (1, 1)


def test_an_address_that_is_no_iri_costs_nothing(save):
    found, warnings = authorities(
        save(GND.replace("; gndo:publication", "; foaf:page <http://a.org/a b> ; gndo:publication"))
    )
    assert (len(found), warnings) == (2, [])


def test_a_subject_with_a_space_in_its_iri_is_read(save):
    found, _ = authorities(save(PREFIXES + '<http://a.org/Odile V> a foaf:Person ; foaf:name "Odile Vauclair" .'))
    assert list(found) == ["Odile V"]


def test_a_list_reads_a_date_that_has_lost_its_format_and_names_one_that_it_cannot(save):
    found, (warning,) = authorities(
        save("id,name,birth\n1,Odile Vauclair,18326\n2,Jean Roy,soon\n"), as_authorities=True
    )
    assert (found["1"].birth, found["2"].birth) == ([1950, 1950], [])
    assert "'soon' has no year in it" in warning


def test_the_rows_of_one_person_make_one_authority(save, tmp_path, caplog):
    rows = "id,name,title,year\n1,Jean Roy,Les marées,1990\n2,Eve Roy,,\n1,Jean Roy,Les vents,1995\n1,Luc Roy,,\n"
    books = (book(title, by("Roy, Jean"), title=title) for title in ("Les marées", "Les vents"))
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        summary = catalogue.load(save(rows), as_authorities=True)
        catalogue.link(save(collection(*books), "books.xml"))
        assert (summary.new, summary.replaced, summary.skipped) == (2, 0, 1)
        assert "row 5: an earlier row gives the identifier 1 to another name" in caplog.text
        assert [each.candidates[0].facts["citedSource"] for each in catalogue.results()] == [
            ["Les marées"],
            ["Les vents"],
        ]


def test_nodes_that_lead_to_each_other_by_many_paths_are_refused(save):
    chain = "".join(f"_:n{n} foaf:knows _:n{n + 1} ; foaf:maker _:n{n + 1} ." for n in range(40))
    found, (warning,) = authorities(save(PREFIXES + "<http://a.org/1> a foaf:Person ; foaf:knows _:n0 ." + chain))
    assert (found, "past the limit of 100 times" in warning) == ({}, True)


def test_a_large_file_is_cut_only_between_statements(save):
    note = '"""One.\n\n<a:b> <a:b> # two.\n"""'
    entry = 'gnd:{0}-0 gndo:preferredNameForThePerson "Name, N{0}" ; # a stop.\n gndo:publication {1} .\n'
    found, warnings = authorities(save(PREFIXES + "".join(entry.format(n, note) for n in range(1, 1501))))
    assert (len(found), warnings) == (1500, [])
    assert {tuple(each.sources) for each in found.values()} == {("One. <a:b> <a:b> # two.",)}


def test_a_remote_context_is_refused_and_not_fetched(save):
    with pytest.raises(InputError, match=r"context https://example\.invalid/c is remote, and is never fetched"):
        authorities(save(json.dumps({"@context": "https://example.invalid/c", "name": "Odile"})))


OWN = '@prefix my: <http://example.org/my#> . my:p1 my:called "Vauclair, Odile" ; my:born "1950" .'
HEAD = "PREFIX my: <http://example.org/my#> PREFIX sudoc: <https://w3id.org/sudocad/sudoc#> "
IN_SCHEMA = """PREFIX s: <http://schema.org/> CONSTRUCT { ?p a s:Person ; s:name ?name ; s:birthDate ?born }
    WHERE { ?p my:called ?name ; my:born ?born }"""
IN_OURS = """PREFIX crm: <http://www.cidoc-crm.org/cidoc-crm/> CONSTRUCT {
        [] a sudoc:Record ; sudoc:recordIdentifier "p1" ; crm:P70_documents ?p .
        ?p a crm:E21_Person ; sudoc:preferredName [ sudoc:familyName "Vauclair" ; sudoc:givenName "Odile" ] ;
            sudoc:earliestBirthYear 1950 ; sudoc:latestBirthYear 1950 }
    WHERE { ?p my:called ?name }""".replace("[] a", "my:r1 a")


@pytest.mark.parametrize("query", [IN_SCHEMA, IN_OURS], ids=["schema.org", "ontosudocad"])
def test_a_construct_query_is_a_mapper(query, save):
    with pytest.raises(InputError, match="give a CONSTRUCT query as its --mapper"):
        authorities(save(OWN))
    found, _ = authorities(save(OWN), mappers=[save(HEAD + query, "own.rq")])
    assert (found["p1"].names, found["p1"].birth) == ([["Vauclair", "Odile"]], [1950, 1950])


def test_a_query_that_is_no_construct_is_refused(save):
    with pytest.raises(InputError, match="must be a CONSTRUCT"):
        authorities(save(OWN), mappers=[save("SELECT * { ?s ?p ?o }", "own.rq")])


def test_wikidata_keeps_humans_and_organisations_with_their_best_statements(save):
    births = [claim({"time": "+1900-00-00T00:00:00Z", "precision": 7}), claim({"time": "+1066-00-00"}, "deprecated")]
    entities = [
        entity("Q1", "Q5", "Odile Vauclair", P569=births, P227=[claim("999000000")]),
        entity("Q2", "Q571", "Un livre", P921=[claim({"id": "Q5"})]),
        entity("Q3", "Q3918", "Université du Vercors", P749=[claim({"id": "Q4"})]),
        entity("Q9", "Q5", "Cassé", P569=[{"rank": "normal"}]),
    ]
    found, (warning,) = authorities(save(json.dumps({"entities": {each["id"]: each for each in entities}})))
    assert {number: each.kind for number, each in found.items()} == {"Q1": "person", "Q3": "body"}
    assert (found["Q1"].birth, found["Q1"].identifiers) == ([1801, 1900], ["gnd:999000000", "wikidata:Q1"])
    assert "not shaped like an entity of Wikidata" in warning


def test_ror_gives_acronyms_places_parents_and_successors(save):
    def organisation(number, status, relation):
        names = [{"value": "IGV", "types": ["acronym"]}, {"value": "Institut du Vercors", "types": ["ror_display"]}]
        place = {"geonames_details": {"name": "Die", "country_name": "France", "country_code": "FR"}}
        other = {"type": relation, "id": "https://ror.org/0aaaaaa33", "label": "Autre"}
        fields = {"names": names, "locations": [place], "relationships": [other], "status": status}
        return {"id": f"https://ror.org/{number}", **fields}

    listed = [organisation("0aaaaaa11", "inactive", "parent"), organisation("0aaaaaa22", "withdrawn", "successor")]
    kept, withdrawn = authorities(save(json.dumps(listed)))[0].values()
    assert (kept.label, kept.variants, kept.places) == ("Institut du Vercors", ["IGV"], ["Die, France", "FR"])
    assert (withdrawn.kind, withdrawn.successors) == ("deleted", [kept.relations[0][2]])
    assert kept.relations[0][:2] == ("parent", "Autre")


def test_the_gnd_gives_its_dates_in_548_by_their_code(save):
    fields = ["001 1", "100 1 $aWindelband, Kaspar", "548   $a1650-1690$4datw", "548   $a03.04.1620-05.06.1699$4datx"]
    fields += ["510 2 $aEisinstitut$4affi", "510 2 $aGegnerverein$4rela", "550   $aDrucker$4berc"]
    kaspar = authorities(save(collection(xml(fields, MARC21_PERSON))))[0]["1"]
    assert (kaspar.birth, kaspar.death, kaspar.active) == ([1620, 1620], [1699, 1699], [1650, 1690])
    assert (kaspar.affiliations, kaspar.notes) == (["Eisinstitut"], ["Drucker"])


def test_a_tar_that_is_cut_short_is_refused(save):
    with pytest.raises(InputError, match="damaged or cut short"):
        authorities(save(tar(orcid_xml(0), orcid_xml(1))[:700]))
