import pytest

from sudocad_rdf.catalogue.entries import authority_entry, document_entry
from sudocad_rdf.catalogue.prepare import Mappings, map_record
from tests.formats.samples import BOOK, MARC21_BOOK, MARC21_PERSON, PERSON, Reading, book, xml
from tests.formats.stores import described

IDREF, LOCAL = "http://www.idref.fr/", "https://w3id.org/sudocad/local/authority/"
AGENCY = "https://w3id.org/sudocad/catalogue/"


class Mapped:
    def __init__(self, record):
        self.warnings = []
        self.iri, kind, self.identifier, triples = map_record(record, Mappings(), True, self.warnings.append)
        self.values = described(triples)
        self.entry = (authority_entry if kind == "authority" else document_entry)(self.iri, triples)


@pytest.fixture
def marc(read):
    return lambda fields, leader=BOOK: Mapped(read(xml(fields, leader)).records[0])


def people(mapped):
    return [(mention.position, mention.family, mention.given, mention.roles) for mention in mapped.entry.mentions]


@pytest.mark.parametrize(
    "title",
    [
        "\x98Les \x9cmarées",
        "\x88Les \x89marées",
        "&lt;&lt;Les &gt;&gt;marées",
        "Les @marées",
        "\n Les mare\u0301es\u200e",
    ],
)
def test_marks_around_an_article_are_dropped(marc, title):
    assert marc(book(title=title)).values["title"] == ["Les marées"]


@pytest.mark.parametrize(
    ("field", "leader"),
    [
        ("700  1$aRoy$bJean-Paul$f1905-1980", BOOK),
        ("700  1$aRoy$bJean-Paul (1905-1980)", BOOK),
        ("700  1$aRoy,$bJean-Paul,$f(1905-1980).", BOOK),
        ("700  1$aRoy, Jean-Paul 1905-1980", BOOK),
        ("100 1 $aRoy, Jean-Paul,$d1905-1980.", MARC21_BOOK),
        ("100 1 $aRoy, Jean-Paul, 1905-1980", MARC21_BOOK),
        ("100 1 $aRoy, Jean-Paul.$dca. 1905-1980", MARC21_BOOK),
    ],
)
def test_a_hyphenated_given_name_beside_dates(marc, field, leader):
    mapped = marc(["001 b1", "200 1 $aÉté" if leader == BOOK else "245 10$aÉté", field], leader)
    assert people(mapped) == [(1, "Roy", "Jean-Paul", ["070"])]
    assert (mapped.values["earliestBirthYear"], mapped.values["latestDeathYear"]) == (["1905"], ["1980"])


def test_a_name_with_no_a_keeps_its_place(marc):
    mapped = marc(book("b1", "Été", "$4070", "701  1$aWu$4trad."))
    assert people(mapped) == [(1, "", "", ["070"]), (2, "Wu", "", ["730"])]
    assert "record 1 (b1), field 700: no $a" in mapped.warnings[0]


@pytest.mark.parametrize(
    ("reference", "target", "is_foreign"),
    [
        ("00000006X", IDREF + "00000006X", False),
        ("PPN00000006x", IDREF + "00000006X", False),
        ("(IdRef)00000006X", IDREF + "00000006X", False),
        ("https://www.idref.fr/00000006X.rdf", IDREF + "00000006X", False),
        ("(viaf)7$300000006X", IDREF + "00000006X", False),
        ("11862410", LOCAL + "11862410", True),
        ("FRBNF118624104", AGENCY + "catalogue.bnf.fr/authority/11862410", True),
        ("(DLC)n 79032879", AGENCY + "dlc/authority/n79032879", True),
        ("http://other.org/file/000000019", AGENCY + "other.org/authority/000000019", True),
        ("a b>", LOCAL + "a%20b%3E", True),
    ],
)
def test_only_a_ppn_is_a_link_to_idref(marc, reference, target, is_foreign):
    mapped = marc(book("000000019", name=f"$3{reference}$aRoy"))
    assert mapped.entry.mentions[0].link == f"{target}/id"
    assert ["field 700: $3" in warning for warning in mapped.warnings] == [True] * is_foreign


def test_an_endless_name_is_cut(marc):
    mapped = marc(book(name="$a" + "Roy " * 10_000))
    assert (len(mapped.entry.mentions[0].family), "limit of 500" in mapped.warnings[0]) == (499, True)


def test_a_missing_or_repeated_001(marc):
    unnamed = marc(book()[1:])
    assert unnamed.identifier == marc(book()[1:], " nam0 22 450 ").identifier != marc(book(title="Été")[1:]).identifier
    assert "field 001: missing" in unnamed.warnings[0]
    twice = marc([*book(), "001 b2"])
    assert (twice.identifier, "field 001: repeated" in twice.warnings[0]) == ("b1", True)


@pytest.mark.parametrize(
    ("field", "years"),
    [
        ("100   $a20200909d2020 k y0frey50 ba", {"publicationYear": ["2020"]}),
        ("210   $d[1957?]", {"publicationYear": ["1957"]}),
        ("214  0$dca. 1850", {"publicationYear": ["1850"]}),
        ("210   $d19XX", {"earliestPublicationYear": ["1900"], "latestPublicationYear": ["1999"]}),
        ("210   $d[s.d.]", {}),
    ],
)
def test_publication_years(marc, field, years):
    assert {name: value for name, value in marc(["200 1 $aÉté", field]).values.items() if "Year" in name} == years


def test_two_scripts_are_both_matched_and_the_latin_one_is_shown(marc):
    person = marc(["001 a1", "200  1$aРой$bЗоя$f19..-....", "200  1$aRoĭ$bZoâ"], PERSON).entry
    assert (person.label, person.names, person.birth) == ("Roĭ, Zoâ", [["Roĭ", "Zoâ"], ["Рой", "Зоя"]], [1900, 1999])
    texts = marc(["001 b1", "200 1 $aЛето", "200 1 $aLeto", "500 10$aÉté", "454  1$12001 $aSummer"]).entry.texts
    assert texts == {"title": ["Leto"], "otherTitle": ["Лето"], "uniformTitle": ["Été"], "originalTitle": ["Summer"]}


@pytest.mark.parametrize(
    ("field", "leader", "kind"),
    [
        ("200  1$aRoy$bZoé", PERSON, "person"),
        ("200  1$aRoy$bZoé", " dx a22 3 45 ", "deleted"),
        ("200  1$aRoy$bZoé", PERSON.replace("x", "y"), "subject"),
        ("200  1$aRoy$bZoé$tÉté", PERSON, "other"),
        ("200  1$aRoy$bZoé$xCritique", PERSON, "subject"),
        ("240   $aRoy, Zoé$tÉté", PERSON, "other"),
        ("210 02$aRoy et fils", PERSON, "body"),
        ("100 1 $aRoy, Zoé", MARC21_PERSON, "person"),
        ("100 1 $aRoy, Zoé", MARC21_PERSON.replace("nz", "xz"), "deleted"),
        ("100 1 $aRoy, Zoé.$tÉté", MARC21_PERSON, "other"),
        ("100 3 $aRoy family", MARC21_PERSON, "family"),
        ("110 2 $aRoy et fils", MARC21_PERSON, "body"),
    ],
)
def test_which_authorities_are_persons(marc, field, leader, kind):
    assert marc(["001 a1", field], leader).entry.kind == kind


def test_kings_differ_by_their_numeral(marc):
    assert marc(["001 a1", "200  0$aLouis$dXIV"], PERSON).entry.names == [["Louis", "XIV"]]


def test_marc21_authority(marc):
    fields = [
        "001 n  80000001 ",
        "003 DLC",
        "010   $an  80000001 $zn  70000002",
        "046   $f1931-04-02",
        "100 1 $aRoy, Zoé,$d1931-2004.",
        "377   $afre",
        "400 1 $aRoy-Gall, Z.",
        "400 1 $aRoy, Zoé.$tÉté",
        "670   $aLes marées, 1999.",
    ]
    person = marc(fields, MARC21_PERSON).entry
    assert (person.names, person.dates) == ([["Roy", "Zoé"], ["Roy-Gall", "Z."]], "1931–2004")
    assert (person.languages, person.sources) == (["fre"], ["Les marées, 1999"])
    assert sorted(person.replaces) == [f"{AGENCY}dlc/authority/{number}/id" for number in ("n70000002", "n80000001")]


@pytest.mark.parametrize("fixed", ["850101s1985    fr            000 0 fre d", "850101s1985 fr 000 0 fre d"])
def test_marc21_bibliographic(marc, fixed):
    fields = [
        "001 m1",
        f"008 {fixed}",
        "020   $a2070000001 (pbk.)",
        "041 1 $aswenob$aGerman$heng",
        "100 1 $aRoy, Zoé.$0http://www.idref.fr/000000019/id",
        "240 10$aTides.$lFrench",
        "245 14$aLes marées :$broman /$cZoé Roy.",
        "260   $bPhare,$cc1984.",
        "650  0$aTides$zFrance.",
        "700 1 $aWu, Li,$etranslator.",
        "700 1 $aGall, J.$tAutre livre$0(DLC)n1",
        "700 1 $aBlanc, Ève$4http://id.loc.gov/vocabulary/relators/ill",
    ]
    mapped = marc(fields, MARC21_BOOK)
    assert people(mapped) == [
        (1, "Roy", "Zoé", ["070"]),
        (2, "Wu", "Li", ["730"]),
        (3, "Gall", "J.", []),
        (4, "Blanc", "Ève", ["440"]),
    ]
    assert [mention.link for mention in mapped.entry.mentions] == [f"{IDREF}000000019/id", "", "", ""]
    assert (mapped.entry.year, mapped.entry.languages) == (1985, ["fre", "swe", "nob", "ger"])
    assert (mapped.entry.title, mapped.values["uniformTitle"]) == ("Les marées : roman", ["Tides"])
    assert (mapped.values["isbn"], mapped.values["subjectHeading"]) == (["2070000001"], ["Tides -- France"])


ARTICLE = "reco_0035-2764_1999_num_1_1_7"
PERSEE_2011 = f"""<notice id="reco_7"><titre>Les marées</titre><id type="Persee">{ARTICLE}</id><langue>fre</langue>
<datePub>1999</datePub><auteur rang="1"><autorite><nom>Le Gall</nom><prenom>Jean-Marc</prenom></autorite></auteur>
<auteur rang="1"><nom>Roy, Zoé</nom></auteur></notice>"""
DUBLIN_CORE = f"""<OAI-PMH><GetRecord><record><header><identifier>oai:persee:article/{ARTICLE}</identifier></header>
<metadata><o:dc xmlns:o="urn:o"><title>Les marées</title><creator>Le Gall, Jean-Marc (1950-....). Auteur</creator>
<creator>Roy, Zoé</creator><date>1999</date><language>fr</language></o:dc></metadata></record></GetRecord></OAI-PMH>"""
RDF = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:terms">{}</r:RDF>'
PERSEE_RDF = RDF.format(f"""
<r:Description r:about="http://data.persee.fr/doc/{ARTICLE}#Web"><title>Les marées</title><language>fr</language>
<aut r:resource="http://data.persee.fr/authority/2#Person"/><aut r:resource="http://data.persee.fr/authority/1#Person"/>
<dateOfPublication>2021-06-23</dateOfPublication>
<bibliographicCitation>Le Gall Jean-Marc, Roy Zoé. Les marées. In: Revue</bibliographicCitation></r:Description>
<r:Description r:about="http://data.persee.fr/doc/other#Web"><isPartOf r:resource="urn:x"/></r:Description>
<r:Description r:about="http://data.persee.fr/doc/{ARTICLE}#Print"><dateOfPublication>1999</dateOfPublication>
</r:Description>""")
PERSEE_PERSON = RDF.format("""<Person r:about="http://data.persee.fr/authority/2#Person"><familyName>Roy</familyName>
<givenName>Zoé</givenName><birthDate>1931</birthDate><sameAs r:resource="http://www.idref.fr/000000019/id"/></Person>""")


@pytest.mark.parametrize("content", [PERSEE_2011, DUBLIN_CORE, PERSEE_RDF], ids=["2011", "Dublin Core", "RDF"])
def test_persees_three_formats_agree(read, content):
    (record,) = read(content).records
    mapped = Mapped(record)
    assert mapped.iri == f"{AGENCY}persee.fr/bibliographic/{ARTICLE}"
    assert people(mapped) == [(1, "Le Gall", "Jean-Marc", ["070"]), (2, "Roy", "Zoé", ["070"])]
    entry = mapped.entry
    assert (entry.title, entry.year, entry.languages, entry.domains) == ("Les marées", 1999, ["fre"], ["330"])


def test_persee_persons_in_another_file_complete_their_articles(save):
    article, person = map(Mapped, Reading(save(PERSEE_RDF, "article"), save(PERSEE_PERSON, "person")).records)
    found = [(mention.source_identifier, mention.link) for mention in article.entry.mentions]
    assert found == [("persee_1", ""), ("persee_2", f"{IDREF}000000019/id")]
    assert (person.entry.iri, person.entry.label, person.entry.dates) == (f"{IDREF}000000019/id", "Roy, Zoé", "1931–")


def test_a_row_of_names(read):
    mapped = Mapped(
        read("id;nom;prénom;titre;année;langue;co-auteurs\n7;Roy;Zoé;Été;1999.0;Français, klingon;Wu, Li").records[0]
    )
    assert people(mapped) == [(1, "Roy", "Zoé", ["070"]), (2, "Wu", "Li", ["070"])]
    assert (mapped.identifier, mapped.entry.year, mapped.entry.languages) == ("7", 1999, ["fre"])
    assert "row 2 (7), field language: 'klingon'" in mapped.warnings[0]
