"""The shipped criterion queries, on pairs of records and on the Harris example."""

import pytest

from sudocad_rdf.audit.cases import Cases
from sudocad_rdf.audit.partition.comparisons import symbol
from sudocad_rdf.audit.partition.facts import compare
from sudocad_rdf.audit.partition.scheme import read_scheme
from sudocad_rdf.audit.task import Settings, gather_audit, plan
from sudocad_rdf.errors import InputError
from sudocad_rdf.matching.evidence.corpus import Corpus
from tests.audit.catalogues import NAME, Library, book, person, rows, write

LONG = "Volcans basaltiques du Cantal"
PAIRS = [
    ("appellation", {}, {"name": "Tessandier, P."}, "neutral"),
    ("appellation", {}, {"name": "Tessandier, Philippe"}, "--"),
    ("appellation", {}, {"name": "Rouvenac, Élise"}, "never"),
    ("title", {"title": LONG}, {"title": LONG.upper()}, "always"),
    ("title", {"title": "Poèmes"}, {"title": "Poèmes"}, "neutral"),
    ("title", {"title": "Sûreté urbaine"}, {"title": "La sûreté urbaine"}, "++++"),
    ("title", {"title": "Chérubin"}, {"title": "Chérubin"}, "+"),
    ("title", {"title": LONG}, {"title": "Le Cantal et ses volcans"}, "++"),
    ("title", {"title": LONG}, {"title": "Cantal : volcans et plateaux basaltiques"}, "+++"),
    ("title", {"title": LONG}, {"title": "Fromages du Cantal"}, "neutral"),
    ("otherContributors", {"others": ["Malpertuis, Yann"]}, {"others": ["MALPERTUIS, Y."]}, "++"),
    ("otherContributors", {"others": ["Malpertuis, Yann"]}, {"others": ["Malpertuis, Yves"]}, "neutral"),
    ("domain", {"dewey": "551.2"}, {"dewey": "553"}, "++"),
    ("domain", {"dewey": "330"}, {"dewey": "320"}, "+"),
    ("domain", {"dewey": "551.2"}, {"dewey": "787"}, "-"),
    ("domain", {"dewey": "551.2"}, {}, "neutral"),
    ("date", {"year": 1900}, {"year": 1959}, "neutral"),
    ("date", {"year": 1900}, {"year": 1960}, "-"),
    ("date", {"year": 2000}, {"year": 1900}, "--"),
    ("language", {}, {"language": "ger"}, "-"),
    ("language", {}, {"language": "und"}, "neutral"),
    ("language", {}, {}, "neutral"),
    ("role", {"role": "440"}, {"role": "600"}, "+"),
    ("role", {"role": "440"}, {"role": "727"}, "-"),
    ("role", {"role": "440"}, {}, "neutral"),
    ("thesis", {"thesis": True, "year": 1990}, {"thesis": True, "year": 1990}, "--"),
    ("thesis", {"thesis": True, "year": 1990}, {"thesis": True, "year": 1998}, "-"),
    ("thesis", {"thesis": True, "year": 1990, "title": LONG}, {"thesis": True, "year": 1991, "title": LONG}, "+"),
    ("thesis", {"thesis": True, "year": 1990}, {"thesis": True, "year": 1990, "role": "727"}, "neutral"),
    ("thesisAdvisor", {"thesis": True, "year": 1990}, {"year": 1985, "role": "727"}, "--"),
    ("thesisAdvisor", {"thesis": True, "year": 1990}, {"year": 1992, "role": "727"}, "-"),
    ("thesisAdvisor", {"thesis": True, "year": 1990}, {"year": 1999, "role": "727"}, "neutral"),
    ("setting", {"by": "Éditions du Fourneau"}, {"by": "Le Fourneau"}, "++"),
]


@pytest.fixture(scope="module")
def one_person(tmp_path_factory):
    found = Library(tmp_path_factory.mktemp("pairs"), [person("p", NAME)])
    yield found
    found.store.close()


@pytest.mark.parametrize(("criterion", "first", "second", "expected"), PAIRS)
def test_values(one_person, criterion, first, second, expected):
    sides = ("a", "Lave", first), ("b", "Archets", second)
    books = [book(key, **{"name": NAME, "link": "p", "title": title} | given) for key, title, given in sides]
    one_person.load(write(one_person.folder / "pair.xml", books))
    store, settings = one_person.store, Settings.named()
    task = gather_audit(store, settings, plan(store.db), {})
    corpus = Corpus(task.linking)
    (case,) = [case for case in Cases(task, corpus) if case.linked]
    (compared,) = compare([[(each.place, each.link) for each in case.linked]], corpus, settings.scheme)
    assert symbol(compared.value(criterion, 0, 1)) == symbol(compared.value(criterion, 1, 0)) == expected


HARRIS = [
    person("1", "Harris, Sam"),
    person("2", "Harris, Samuel"),
    book("n1", "Harris, Sam", "1", "Letter to a Christian nation", dewey="200"),
    book("n2", "Harris, Sam", "1", "Surat terbuka untuk bangsa kristen", 2008, dewey="200"),
    book("n3", "Harris, Sam", "1", "The philosophical basis of theism", 1883, dewey="200"),
    book("n4", "Harris, Samuel", "2", "Building pathology", 2001, dewey="690"),
    book("n5", "Harris, Samuel", "2", "Building pathology", 1936, dewey="690"),
    book("n6", "Harris, Samuel", "2", "Aluminium alloys 2002", 2002, dewey="530"),
]


@pytest.mark.parametrize("semantics", ["global", "local"])
def test_harris_from_records(library, semantics):
    harris = library(HARRIS)
    labels = {(f"n{number}", 1): person for number, person in enumerate("aabccd", 1)}
    harris.audit(Settings.named(semantics=semantics), labels=labels)
    (name,) = rows(harris.out / "names.csv")
    assert (name["best"], name["valid"], name["value"]) == ("no", "yes", "domain - inside, date -- inside")
    assert name["incoherent_parts"] == "n1/1 n2/1 n3/1 | n4/1 n5/1"
    assert name["labels_best"] == "yes"
    accuracy = {row["criterion"]: (row["right"], row["judged"]) for row in rows(harris.out / "criteria.csv")}
    assert len(accuracy) == 9
    assert (accuracy["title"], accuracy["domain"], accuracy["date"]) == (("1", "1"), ("13", "15"), ("5", "6"))


def preferences(folder, turtle):
    path = folder / "mine.ttl"
    path.write_text(f"@prefix liage: <https://w3id.org/sudocad/liage#> . {turtle}")
    return path


@pytest.mark.parametrize(
    ("turtle", "preferred"),
    [
        ("liage:domainAudit liage:ceterisParibusOver liage:dateAudit .", "date -- inside"),
        ("liage:dateAudit liage:ceterisParibusOver liage:domainAudit .", "title ++++ across, domain ++ across"),
    ],
)
def test_a_users_preferences_choose_among_best_values(library, tmp_path, turtle, preferred):
    harris = library(HARRIS)
    harris.audit(Settings.named(preferences=preferences(tmp_path, turtle)))
    assert rows(harris.out / "names.csv")[0]["preferred"] == preferred


@pytest.mark.parametrize(
    ("turtle", "message"),
    [
        ("liage:dateAudit liage:hasPriorityOver liage:colour .", "colour is none of the criteria"),
        ("liage:dateAudit liage:hasPriorityOver liage:dateAudit .", "date before itself"),
        (
            '<t> a liage:Tie ; liage:order 1 ; liage:tieStrength "weak" ; liage:tiedBy liage:twoTheses .',
            "not a closeness",
        ),
        ("<t> a liage:Tie .", "needs exactly one liage:tiedBy"),
        ("liage:dateAudit", "not valid Turtle"),
    ],
)
def test_faulty_preferences_are_named(tmp_path, turtle, message):
    with pytest.raises(InputError, match=f"mine.ttl: .*{message}"):
        read_scheme(preferences(tmp_path, turtle))


def test_a_conflict_is_reported_and_the_audit_goes_on(library):
    found = library([person("p", NAME), book("a", NAME, "p", LONG), book("b", "Rouvenac, Élise", "p", LONG)])
    assert found.audit()["b"]["status"] == "doubtful"
    (name,) = rows(found.out / "names.csv")
    assert name["conflicts"] == "a/1 and b/1 must be one person, and appellation forbids it"
