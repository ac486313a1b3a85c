"""Each kind of evidence, on two namesakes whom nothing else tells apart."""

import pytest

from tests.matching.records import book, by, field, person, subject

NAME = "Morel, Claude"


def namesakes(library, *own, first="", other=(), **details):
    """A has one book, made of `own` and `details`. B has one with nothing in it."""
    library.load(
        first or person("A", NAME),
        person("B", NAME),
        book("BA", by(NAME, "A", details.pop("role", "070")), *own, **{"title": "Alpha"} | details),
        book("BB", by(NAME, "B"), title="Omega"),
        *other,
    )


def test_namesakes_with_nothing_to_tell_them_apart_are_not_linked(library):
    namesakes(library)
    [result] = library.link(book("new", by(NAME), title="Souvenirs"), policy="bold")
    assert (result.authority, result.classes()["poor"]) == ("", ["A", "B"])


@pytest.mark.parametrize(
    ("known", "new", "shown"),
    [(by("Ixelle, Zoé"), by("Ixelle, Zoé"), "Ixelle, Zoé"), (by("Ixelle, Z."), by("IXELLE, Zoé"), "IXELLE, Zoé")],
)
def test_a_coauthor_decides_and_is_named(library, known, new, shown):
    namesakes(library, known)
    [result] = library.link(book("new", by(NAME), new, title="Souvenirs"))
    assert result.authority == "A"
    assert f"worked with “{shown}”" in library.catalogue.explain("new")


def test_another_person_with_a_coauthors_initial_is_no_coauthor(library):
    namesakes(library, by("Ixelle, Zoé"))
    assert library.candidates(book("new", by(NAME), by("Ixelle, Zacharie")))["A"].values["coauthor"] == "newCoauthors"


def test_a_rare_word_weighs_more_than_a_common_one(library):
    namesakes(library, title="Histoire des tourbières", other=[book(f"X{n}", title="Histoire") for n in range(200)])
    rare, common = (library.candidates(book(t[0], by(NAME), title=t))["A"] for t in ("La tourbière", "Une histoire"))
    assert rare.facts["sharedTitleWord"] == ["tourbière"]
    assert rare.score > common.score + 0.5


def test_a_translation_is_the_same_work_but_a_collective_title_is_not(library):
    namesakes(library, title="Les marais salants", other=[book("BC", by(NAME, "B"), title="Poèmes")])
    [translated, poems] = library.link(
        book("new", by(NAME), field("454", t="Les marais salants"), title="Salt flats", language="eng"),
        book("poems", by(NAME), title="Poèmes"),
    )
    assert (translated.authority, translated.candidates[0].values["work"]) == ("A", "sameWork")
    assert all("work" not in candidate.values for candidate in poems.candidates)


def test_headings_meet_in_a_broader_term(library):
    subjects = [subject("Lichens", broader="Plantes"), subject("Mousses", broader="Plantes"), subject("Plantes")]
    namesakes(library, about=["Lichens"], other=subjects)
    found = library.candidates(book("new", by(NAME), about=["Mousses"]))
    assert (found["A"].values.get("subject"), found["B"].values.get("subject")) == ("commonSubject", None)


def test_a_small_publisher_counts_however_it_is_written(library):
    namesakes(library, publisher="Éd. G. Sarcelle")
    assert library.link(book("new", by(NAME), title="Souvenirs", publisher="Sarcelle"))[0].authority == "A"


def test_class_numbers_of_any_scheme_meet_by_their_beginning(library):
    other = book("BC", by(NAME, "B"), field("686", a="ZG 1200", _2="rvk"), title="Psi")
    namesakes(library, field("686", a="MK 3800", _2="rvk"), other=[other])
    near = library.candidates(book("near", by(NAME), field("686", a="MK 3500", _2="rvk")))
    assert [near[each].values["classification"] for each in "AB"] == ["sameClass", "otherField"]
    assert "RVK MK 3" in near["A"].facts["sharedClass"]
    assert "classification" not in library.candidates(book("x", by(NAME), field("686", a="MK 3", _2="z")))["A"].values


def test_the_sudocs_classes_of_theses_are_deweys(library):
    namesakes(library, field("676", a="547.2"))
    found = library.candidates(book("new", by(NAME), field("686", a="540", _2="TEF")))
    assert found["A"].values["classification"] == "sameField"


@pytest.mark.parametrize(
    ("known", "new", "value"), [("Arles (Bouches-du-Rhône)", "[Arles]", "samePlace"), ("[S.l.]", "[S.l.]", None)]
)
def test_a_place_of_publication(library, known, new, value):
    namesakes(library, field("214", a=known))
    assert library.candidates(book("new", by(NAME), field("214", a=new)))["A"].values.get("place") == value


def test_a_thesis_at_the_persons_institution(library):
    employed = person("A", NAME).replace("</record>", field("510", a="Université de Valbrune") + "</record>")
    namesakes(library, first=employed)
    here, elsewhere = (book(town, by(NAME), field("328", b="Thèse", e=town)) for town in ("Valbrune", "Université"))
    assert [library.candidates(each)["A"].values.get("affiliation") for each in (here, elsewhere)] == [
        "ownInstitution",
        None,
    ]


def test_a_translation_from_the_persons_language_is_no_objection(library):
    namesakes(library)
    plain, translated = (
        library.candidates(book("new", by(NAME), language="eng", original=o))["A"] for o in ("", "fre")
    )
    assert translated.values["translation"] == "translatedFromOwnLanguage"
    assert translated.score > plain.score


@pytest.mark.parametrize(("year", "dates", "authority"), [(1999, "", ""), (1999, "1723-1791", "A"), (1795, "", "A")])
def test_long_after_a_death_the_name_alone_is_not_enough(library, year, dates, authority):
    library.load(person("A", "Quillaud, Marius", "1723-1791"))
    [result] = library.link(
        book("new", by("Quillaud, Marius", dates=dates), title="Art vidéo", year=year), policy="bold"
    )
    assert result.authority == authority


def test_no_evidence_links_a_document_that_is_older_than_the_person(library):
    team = by("Ixelle, Zoé"), by("Quint, Léa"), by("Urbain, Noé")
    namesakes(library, *team, first=person("A", NAME, "1948-...."), title="Les marais salants", year=1990)
    [result] = library.link(book("new", by(NAME), *team, title="Les marais salants", year=1890), policy="bold")
    assert (result.authority, result.candidates[0].rule) == ("", "XP5")


def test_a_large_team_is_recognised_whatever_its_order(library):
    team = [by(f"{a}{b}ard, Luc") for a in ("Bo", "Ca", "Du", "Fi", "Go", "Ha", "Jo") for b in "bcdfglmnprstvz"]
    namesakes(library, *team)
    assert library.link(book("new", by(NAME), *reversed(team)))[0].authority == "A"


def test_a_cited_source_decides_without_any_bibliography(library):
    library.load(person("A", NAME, source="La @bécasse au bois [Texte imprimé] / C. Morel, 1954"), person("B", NAME))
    [result] = library.link(book("new", by(NAME), title="LA BECASSE AU BOIS"))
    assert (result.authority, result.candidates[0].rule) == ("A", "XS1")


@pytest.mark.parametrize(
    ("dates", "role", "year", "value"),
    [
        ("", "070", 1990, "secondThesis"),
        ("1930-....", "070", 1990, "lateThesis"),
        ("", "727", 1975, "advisingBeforeThesis"),
        ("", "727", 1995, "advisingAfterThesis"),
        ("1930-1985", "727", 1995, "thesisAfterDeath"),
    ],
)
def test_career(library, dates, role, year, value):
    namesakes(library, first=person("A", NAME, dates), thesis=True, year=1980)
    assert library.candidates(book("new", by(NAME, role=role), year=year, thesis=True))["A"].values["career"] == value


def test_a_posthumous_edition_is_not_held_against_an_author(library):
    namesakes(library, first=person("A", NAME, "1820-1880"), title="Les marais salants", year=1860)
    [result] = library.link(book("new", by(NAME), title="Les marais salants", year=2010))
    assert (result.authority, result.candidates[0].values["activity"]) == ("A", "posthumousEdition")


@pytest.mark.parametrize(("source", "value"), [("ger", "usualSourceLanguage"), ("jpn", "newSourceLanguage")])
def test_a_translator_keeps_to_a_language(library, source, value):
    namesakes(library, role="730", original="ger")
    found = library.candidates(book("new", by(NAME, role="730"), original=source))
    assert (found["A"].values["role"], found["B"].values["role"]) == (value, "newRole")


def test_a_year_of_birth_in_the_record_decides(library):
    library.load(person("A", NAME, "1950-...."), person("B", NAME, "1921-...."))
    [result] = library.link(book("new", by(NAME, dates="1950-....")))
    assert (result.authority, result.classes()["impossible"]) == ("A", ["B"])


def test_a_wrong_link_does_not_breed_another(library):
    """B holds a copy of the work that A cites, so its sequel is A's, and B's other stray proves nothing."""
    islands = {"title": "Bibliographie des Antilles créoles", "publisher": "Caraïbe"}
    library.load(
        person("A", NAME, source="Bibliographie des Antilles créoles / Zoé Ixelle, Claude Morel, 1969"),
        person("B", NAME, source="La bécasse au bois / Claude Morel, 1954"),
        book("B1", by(NAME, "B"), title="La bécasse au bois"),
        book("B2", by(NAME, "B"), by("Ixelle, Zoé"), by("Quint, Léa"), **islands),
        book("B3", by(NAME, "B"), by("Damier, Paul"), title="Problèmes du jeu de dames", publisher="Pion"),
    )
    sequel, stray = library.link(
        book("new", by(NAME), by("Quint, Léa"), title="Contes", publisher="Caraïbe"),
        book("stray", by(NAME), by("Damier, Paul"), title="Problèmes du jeu de dames", publisher="Pion"),
        policy="bold",
    )
    assert sequel.authority == "A"
    assert (stray.authority, stray.candidates[0].values["fit"]) == ("", "restsOnStrayLinks")


def test_a_sure_record_speaks_for_another_of_its_batch(library):
    namesakes(library, by("Ixelle, Zoé"), title="Les marais salants")
    doubtful = book("new", by(NAME), by("Quint, Léa"), by("Urbain, Noé"), title="Oiseaux des étiers")
    sure = book("sure", by(NAME), by("Ixelle, Zoé"), by("Quint, Léa"), by("Urbain, Noé"), title="Les marais salants")
    assert library.link(doubtful)[0].authority == ""
    result, _ = library.link(doubtful, sure)
    assert (result.authority, result.candidates[0].facts["peerRecord"]) == ("A", ["sure"])


def test_persee_identifiers_tie_articles_together(library):
    library.load(person("A", NAME, source="Le prix du blé sous la Régence / Claude Morel"), person("B", NAME))
    articles = "".join(
        f'<notice id="{key}"><titre>{title}</titre><auteur rang="1"><autorite id="{author}">'
        "<nom>Morel</nom><prenom>Claude</prenom></autorite></auteur></notice>"
        for key, title, author in [
            ("1", "Le prix du blé sous la Régence", "p1"),
            ("2", "Note", "p1"),
            ("3", "Avis", "p2"),
        ]
    )
    path = library.folder / "articles.xml"
    path.write_text(f"<notices>{articles}</notices>", encoding="utf-8")
    library.catalogue.link(path)
    assert [result.authority for result in library.catalogue.results()] == ["A", "A", ""]


def test_a_rare_name_is_enough_but_not_against_another_field(library):
    library.load(subject("Orgue", "780"), subject("Foie", "610"), person("A", "Quillaud, Marius"), person("B", NAME))
    library.load(*(book(f"B{n}", by(NAME, "B"), title="Registration", about=["Orgue"]) for n in range(20)))
    rare, other = library.link(
        book("rare", by("Quillaud, Marius")), book("other", by(NAME), title="Abcès", about=["Foie"])
    )
    assert (rare.authority, other.authority) == ("A", "")


def test_among_many_namesakes_the_right_one_may_have_no_authority(library):
    library.load(*(person(f"A{n}", NAME, source=f"Traité numéro {n} / Claude Morel") for n in range(2)))
    library.load(book("X", by(NAME), by("Ixelle, Zoé"), title="Abcès du foie"))
    [result] = library.link(book("new", by(NAME), by("Ixelle, Zoé"), title="Abcès du foie", thesis=True))
    assert (result.authority, result.candidates[0].values["absence"]) == ("", "likelyNoAuthority")


def test_match_gives_what_link_would_and_stores_nothing(library):
    namesakes(library, by("Ixelle, Zoé"))
    assert library.catalogue.match(NAME).authority == ""
    assert library.catalogue.match("Claude Morel", coauthors=["Zoé Ixelle"]).authority == "A"
    assert library.catalogue.match("Morel (Claude)", coauthors=["Ixelle (Zoé)"]).authority == "A"
    assert list(library.catalogue.results()) == []


def test_a_name_is_no_evidence_for_itself(library):
    namesakes(library, field("610", a="Claude Morel"), title="Claude Morel par lui-même")
    found = library.candidates(book("new", by(NAME), field("610", a="Claude Morel"), title="Claude Morel & associés"))
    assert found["A"].score == found["B"].score
    assert not any(name.startswith("shared") for name in found["A"].facts)


@pytest.mark.parametrize(("tag", "fact"), [("225", "sharedImprint"), ("610", "sharedSubject")])
def test_the_words_of_a_shared_series_or_subject_are_not_counted_again(library, tag, fact):
    namesakes(library, shared := field(tag, a="Tourbières nordiques"), title="Sphaignes")
    facts = library.candidates(book("new", by(NAME), shared, title="Sphaignes rouges"))["A"].facts
    assert (facts[fact], facts["sharedTitleWord"]) == (["Tourbières nordiques"], ["Sphaignes"])
    alone = library.candidates(book("other", by(NAME), shared, title="Souvenirs"))["A"]
    assert alone.values["titleWords"] == "otherWordsNew"
