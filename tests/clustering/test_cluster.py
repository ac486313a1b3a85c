"""`cluster` on small made-up catalogues: who is who, the files, lasting drafts, applying, and the questions."""

import json
import random

import pytest
from pyoxigraph import parse

from sudocad_rdf import Catalogue, InputError
from sudocad_rdf.clustering import learning, questions
from sudocad_rdf.clustering.tasks import Roll
from sudocad_rdf.matching.grouping.persons import terms
from sudocad_rdf.matching.model import shipped_model
from tests.audit.catalogues import NAME, book, field, person, rows, write
from tests.web.tools import Desk, serving

BEES, VIOLINS = ["Gaubusseau, Irène"], ["Malpertuis, Yann"]
# So many people are called Tessandier, or Paul, that the name is a common one.
CROWD = [
    book(f"c{n}", name, "", f"Recueil {n}")
    for n, name in enumerate(
        each for one in "BCDFG" for two in "aeiou" for each in (f"Tessandier, {one}{two}rnac", f"{one}{two}rnac, Paul")
    )
]
TWO = [
    book("hives", NAME, "", "Ruches et essaims sauvages", 1995, others=BEES),
    book("honey", NAME, "", "Miels de montagne", 1999, others=BEES),
    book("queens", NAME, "", "Élevage des reines", 2001, others=BEES),
    book("violins", NAME, "", "Vernis des violons crémonais", 2004, others=VIOLINS),
    book("bows", NAME, "", "Archets anciens", 2006, others=VIOLINS),
]
APART = [{"hives", "honey", "queens"}, {"violins", "bows"}]


class Library:
    def __init__(self, folder, records):
        folder.mkdir()
        self.folder, self.out, self.catalogue = folder, folder / "out", Catalogue(folder / "store", create=True)
        self.load(records)

    def load(self, records):
        self.catalogue.load(write(self.folder / "records.xml", records))

    def cluster(self, **options):
        """The person of each record's first name, but for the crowd."""
        self.summary = self.catalogue.cluster(out=self.out, who="tester", **options)
        self.rows = {row["record"]: row for row in rows(self.out / "persons.csv") if row["position"] == "1"}
        return {key: row["person"] for key, row in self.rows.items() if not key[1:].isdigit()}

    def groups(self, **options):
        found = self.cluster(**options)
        groups = ({key for key in found if found[key] == each} for each in set(found.values()))
        return sorted(groups, key=lambda each: (-len(each), min(each)))

    def links(self):
        sql = "SELECT identifier, authority FROM mention JOIN record ON id = record WHERE position = 1 AND catalogued"
        found = self.catalogue._store.db.execute(sql)
        return {key: link.split("/")[-2] for key, link in found if link and not key[1:].isdigit()}


@pytest.fixture
def library(tmp_path):
    made = []

    def make(records):
        made.append(Library(tmp_path / str(len(made)), records))
        return made[-1]

    yield make
    for each in made:
        each.catalogue.close()


def with_subfield(record, code, text):
    return record.replace('<subfield code="4">', f'<subfield code="{code}">{text}</subfield><subfield code="4">', 1)


def test_a_common_name_is_split_by_evidence_and_a_rare_one_is_not(library):
    common = library([*TWO, *CROWD])
    assert common.groups() == APART
    assert "the co-author Gaubusseau, Irène (+" in common.rows["honey"]["reason"]
    assert common.links() == {}
    assert library(TWO).groups() == [APART[0] | APART[1]]


def test_the_drafts_are_written_in_marc_and_rdf(library):
    one = library(TWO)
    (draft,) = set(one.cluster().values())
    assert one.summary.drafts == 3
    assert any(draft in quad.subject.value for quad in parse(path=one.out / "authorities.nt"))
    assert one.catalogue.load(one.out / "authorities.xml").new == 3
    assert set(one.cluster().values()) == {draft}
    assert "Miels de montagne" in (one.out / "persons.html").read_text(encoding="utf-8")


def test_an_initial_never_bridges_two_given_names(library):
    def by(key, given, others):
        return book(key, f"Martin, {given}", "", f"Titre {key}", others=others)

    found = library(
        [
            by("jean", "Jean", BEES),
            by("julie", "Julie", VIOLINS),
            by("both", "J.", BEES + VIOLINS),
            by("bee", "J.", BEES),
        ]
    ).cluster()
    assert found["jean"] != found["julie"]
    assert found["jean"] == found["bee"]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Müller, Ottilie", "Mueller, Ottilie"),
        ("Bénassy, Agnès", "Bénassy-Quéré, Agnès"),
        ("Harbottle, Bill", "Harbottle, William"),
    ],
)
def test_forms_of_a_name_are_joined(library, ours, theirs):
    records = [book("a", ours, "", "Ruches sauvages", others=BEES), book("b", theirs, "", "Ruches", others=BEES)]
    assert library(records).groups() == [{"a", "b"}]


@pytest.mark.parametrize(
    ("code", "ours", "theirs"),
    [
        ("f", "1950-....", "1962-...."),
        ("f", "1990-....", ""),
        ("3", "https://orcid.org/0000-0002-1825-0097", "https://orcid.org/0000-0001-5109-3700"),
    ],
)
def test_dates_and_identifiers_keep_mentions_apart(library, code, ours, theirs):
    first, second = (book(key, NAME, "", "Ruches", year, others=BEES) for key, year in (("a", 2015), ("b", 1985)))
    assert library([with_subfield(first, code, ours), with_subfield(second, code, theirs)]).groups() == [{"a"}, {"b"}]


def test_one_identifier_joins_mentions_that_share_nothing_else(library):
    orcid = "https://orcid.org/0000-0002-1825-0097"
    records = [with_subfield(book(key, name, "", key), "3", orcid) for key, name in (("a", NAME), ("b", "Roc, Paul"))]
    assert library([*records, *CROWD]).groups() == [{"a", "b"}]


def test_two_authors_of_one_document_are_two_people_but_not_an_author_who_is_its_editor(library):
    editor = field("702", ("a", "Rouvenac"), ("b", "Élise"), ("4", "340"))
    twice = book("b", "Rouvenac, Élise", "", "Laves").replace("</record>", f"{editor}</record>")
    one = library([book("a", NAME, "", "Ruches", others=[NAME]), twice, *TWO])
    one.cluster()
    persons = [{row["person"] for row in rows(one.out / "persons.csv") if row["record"] == key} for key in "ab"]
    assert list(map(len, persons)) == [2, 1]


def test_a_group_follows_the_mention_that_an_authority_cites(library):
    cited = person("beekeeper", NAME, cites="Ruches et essaims sauvages / Paul Tessandier, 1995")
    one = library([*TWO, *CROWD, cited, person("other", NAME, cites="Volcans basaltiques du Cantal")])
    found = one.cluster()
    assert {found[key] for key in APART[0]} == {"beekeeper"}
    assert (one.rows["bows"]["status"], found["bows"]) == ("draft", found["violins"])


def test_decisions_keep_mentions_apart_and_are_not_overruled(library, tmp_path):
    one = library([book("own", NAME, "p", "Cires", others=BEES), person("p", NAME), *TWO[:3]])
    (table := tmp_path / "decisions.csv").write_text("record,position,authority\nhoney,1,\n")
    one.catalogue.decide(table, who="tester")
    assert one.cluster(apply=True)["honey"] != "p"
    assert one.links() == {"own": "p", "hives": "p", "queens": "p"}


def test_neither_the_order_of_loading_nor_a_second_run_changes_anything(library):
    one, other = library([*TWO, *CROWD]), library([*CROWD, *TWO][::-1])
    written = []
    for each, apply in (one, False), (other, True), (other, True):
        each.cluster(apply=apply)
        written.append([(each.out / name).read_bytes() for name in ("persons.csv", "authorities.xml")])
    assert written[0] == written[1] == written[2]
    assert other.summary.act is None


def test_drafts_last_through_new_records_merges_splits_and_undoing(library):
    one = library([*TWO, *CROWD])
    before = one.cluster(apply=True)
    first = one.summary.act
    assert one.links() == before

    one.load([book("a-wax", NAME, "", "Cires", others=BEES)])
    assert one.cluster() == before | {"a-wax": before["hives"]}

    one.load([book(key, NAME, "", "Archets anciens et miels", others=BEES + VIOLINS) for key in ("a-x", "a-y")])
    assert set(one.cluster(apply=True).values()) == set(one.links().values()) == {before["hives"]}
    changes = [(row["change"], row["draft"], row["to"]) for row in rows(one.out / "draft-changes.csv")]
    assert ("merged", before["bows"], before["hives"]) in changes
    assert [each.authority for each in one.catalogue.match(NAME).candidates if each.name == NAME] == [before["hives"]]
    one.catalogue.undo(one.summary.act, who="tester")
    assert one.links() == before
    one.catalogue.undo(first, who="tester")
    assert one.links() == {}
    assert one.catalogue.match(NAME).candidates == []

    one.load([book(key, "Autre, Zoé", "", "Archets") for key in ("a-x", "a-y")])
    after = one.cluster()
    assert after["hives"] == before["hives"]
    assert after["bows"] not in before.values()
    assert ("split", after["bows"]) in [(row["change"], row["to"]) for row in rows(one.out / "draft-changes.csv")]


def test_update_gives_a_new_record_to_an_applied_draft(library, tmp_path):
    one = library([*TWO, *CROWD])
    before = one.cluster(apply=True)
    day = write(tmp_path / "day.xml", [book("wax", NAME, "", "Cires des ruches", 2003, others=BEES)])
    one.catalogue.update(day, out=tmp_path / "night")
    assert next(one.catalogue.results("wax")).authority == before["hives"]


def test_a_budget_of_errors_leaves_the_doubtful_apart(library):
    one = library(TWO)
    assert len(one.groups()) == 1
    assert one.groups(max_error="1%") == APART


@pytest.mark.parametrize(("same", "records", "options"), [("yes", TWO, {"max_error": "1%"}), ("no", TWO, {})])
def test_the_page_takes_an_answer_which_the_next_run_follows(library, same, records, options):
    one = library(records)
    one.cluster(max_error="1%")
    with serving(one.folder / "store", rules=None) as url, Desk(url) as desk:
        assert NAME in desk.view("/names").xpath("//li/a/text()")
        answers = [json.loads(each) for each in desk.view("/names", q=NAME).xpath("//@data-answer")]
        fields = next(each for each in answers if each["same"] == same)
        assert desk.write("/page/answer", **fields).status_code == 200
        assert desk.write("/page/answer", **fields).status_code == 409
        assert not desk.view("/names", q=NAME).xpath("//@data-answer")
    assert len(one.groups(**options)) == (1 if same == "yes" else 2)
    one.catalogue.undo(questions.answers(one.catalogue._store.db)[0].act, who="tester")
    assert len(one.groups(**options)) == (2 if same == "yes" else 1)


def test_rare_names_teach_what_a_publisher_is_worth_in_this_catalogue(library):
    def points(is_faithful):
        dice = random.Random(1)
        words = ["".join(dice.choices("bcdfglmnprt", k=3)).title() + "ouac" for _ in range(300)]
        names = [f"{family}, {given}" for family, given in zip(words[:120], words[120:], strict=False)]
        records = [
            book(f"b{n}-{k}", name, "", "Essais", by=words[-1 - (n % 6 if is_faithful else dice.randrange(6))])
            for n, name in enumerate(names)
            for k in range(3)
        ]
        roll = Roll(library(records).catalogue._store, shipped_model())
        model, count = learning.fitted_to(roll.task(list(learning.sample(roll))))
        assert count
        return sum(model.points[terms()[term]] for term in ("commonPublishers", "alikePublishers"))

    assert points(True) > points(False) + 1


def test_a_mention_that_names_nobody_gets_no_person(library):
    one = library([book("a", "Anonymous", "", "Lettres"), book("b", "", "", "Lettres"), TWO[0]])
    found = one.cluster(apply=True)
    assert (found["a"], found["b"], one.summary.drafts) == ("", "", 2)
    assert one.links().keys() == {"hives"}


def test_clear_refusals(library):
    with pytest.raises(InputError, match="no personal names"):
        library([person("p", NAME)]).cluster()
    one = library(TWO)
    one.out.mkdir()
    (one.out / "authorities.xml").write_text("mine")
    with pytest.raises(InputError, match="would be replaced"):
        one.cluster()
