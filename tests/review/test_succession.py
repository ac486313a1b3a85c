"""An authority's life: replaced, split, deleted, obsolete or redirected, whatever the order in which records come."""

from itertools import permutations
from random import Random

import pytest

from sudocad_rdf.catalogue.link_targets import target, targets
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.loading.index import Index
from sudocad_rdf.text.iris import LOCAL_BASE, authority_iri, identifier_of
from tests.audit.catalogues import rows
from tests.review.marc21 import authority, book, gnd, night

NAME, STRANGER = "Eschenbrook, Tilda", "Quarrendon, Basil"
OLD = authority("n1", NAME)


def heir(number, *cancelled, name=NAME, born="", status="n"):
    dates = [("046", f"f{born}")] if born else []
    return authority(number, name, ("010", f"a{number}", *(f"z{each}" for each in cancelled)), *dates, status=status)


def notice(status, *successors, name=NAME):
    return authority("n1", name, ("682", "iSee", *(f"0(DLC){each}" for each in successors)), status=status)


def announced(words, status="c", name=NAME):
    return gnd(
        "41", name, ("682", f"i{words}", *["0(DE-101)42", "0(DE-588)42-1"] * (words != "Loeschung")), status=status
    )


def unimarc(number, name, dates, *fields, status="n"):
    family, given = name.split(", ")
    found = authority(number, "", ("200", f"a{family}", f"b{given}", f"f{dates}"), *fields, status=status)
    return found.replace("z  a2200000n  4500", "x  a2200000   45  ").replace(
        f'<controlfield tag="008">{" " * 40}</controlfield>', ""
    )


def fate(day, link):
    found = target(day.store.db, authority_iri(link, LOCAL_BASE))
    return " ".join([found.fate, *map(identifier_of, filter(None, [found.authority, *found.successors]))])


REPLACED = unimarc("n1", NAME, "1950-", ("835", f"b{STRANGER} (1951-)"), status="d")
LIVES = {
    "cancelled": ("merged n2", OLD, heir("n2", "n1")),
    "cancelled, with no record": ("merged n2", heir("n2", "n1")),
    "a stranger's number": ("current n1", OLD, heir("n2", "n1", name=STRANGER)),
    "a namesake's number": ("current n1", heir("n1", born="1801"), heir("n2", "n1", born="1950")),
    "a dead stranger's number": ("deleted", notice("d"), heir("n2", "n1", name=STRANGER)),
    "replaced": ("merged n2", notice("x", "n2"), heir("n2", name=STRANGER)),
    "replaced by what is not loaded": ("merged n2", notice("x", "n2")),
    "replaced twice": ("merged n3", heir("n2", "n1"), heir("n3", "n1", "n2")),
    "replaced by nothing": ("deleted", notice("x")),
    "obsolete": ("obsolete", notice("o")),
    "split": ("split n2 n3", notice("s"), heir("n2", "n1"), heir("n3", "n1")),
    "split, with one successor so far": ("split n2", notice("s"), heir("n2", "n1")),
    "split, by its note": ("split n2 n3", notice("d", "n2", "n3")),
    "split, unannounced": ("split n2 n3", OLD, heir("n2", "n1"), heir("n3", "n1")),
    "two accounts": ("split n2 n3", notice("x", "n2"), heir("n3", "n1")),
    "each cancels the other": ("current n1", heir("n1", "n2"), heir("n2", "n1")),
    "835 with a number": ("merged n2", unimarc("n1", NAME, "", ("835", "9n2"), status="d"), heir("n2")),
    "835 and 836": ("merged n2", REPLACED, unimarc("n2", STRANGER, "1951-", ("836", f"b{NAME}, 1950-"))),
    "835 alone": ("deleted", REPLACED, unimarc("n2", STRANGER, "1951-")),
    "836 of a namesake": ("deleted", REPLACED, unimarc("n2", STRANGER, "1951-", ("836", f"b{NAME}, 1820-"))),
}


@pytest.mark.parametrize("life", LIVES)
def test_what_becomes_of_an_authority_in_any_order(day, life):
    expected, *records = LIVES[life]
    for rank, order in enumerate(permutations(records)):
        for record in order:  # each order has a catalogue of its own
            day.load(
                record.replace("DLC", f"X{rank}").replace('tag="010"', 'tag="035"').replace('"z">', f'"z">(X{rank})')
            )
        assert fate(day, f"(X{rank})n1") == expected


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (announced("Umlenkung"), "merged 42"),
        (announced("Umlenkung", "x", name=""), "merged 42"),
        (announced("Loeschung"), "deleted"),
        (announced("Aufspaltung-mit-Umlenkung"), "split 42"),
    ],
)
def test_the_gnd_says_it_in_682_and_can_take_it_back(day, record, expected):
    day.load(gnd("41", NAME), gnd("42", NAME))
    day.load(record)
    assert fate(day, "(DE-588)41-1") == fate(day, "(DE-101)41") == expected
    day.load(gnd("41", NAME))
    assert fate(day, "(DE-588)41-1") == "current 41"


def with_book(day, *authorities, link="0(DLC)n1"):
    day.load(*authorities, book("b", NAME, link))
    day.link(book("b", NAME, link))


def test_the_books_of_a_split_authority_go_to_review(day):
    with_book(day, OLD)
    changes, records = night(day, notice("s"), heir("n2", "n1"), heir("n3", "n1"))
    assert [(kind, cause) for _, kind, _, cause in changes] == [("withdrawn", "split"), ("doubt", "split")]
    assert records == {"b": []}


def test_a_redirect_rewrites_the_link(day):
    with_book(day, gnd("41", NAME), gnd("42", NAME), link="0(DE-588)41-1")
    assert night(day, announced("Umlenkung", "x", name="")) == (
        [("b", "withdrawn", "41", "merged"), ("b", "new", "42", "merged")],
        {"b": ["0(DE-588)42-1"]},
    )


def test_a_merge_rewrites_a_library_systems_own_number(day):
    with_book(day, authority("7", NAME, agency=""), link="97")
    assert night(day, authority("8", NAME, ("035", "z7"), agency=""))[1] == {"b": ["98"]}


@pytest.mark.parametrize("is_loaded", [True, False])
def test_a_cancelled_number_does_not_take_a_strangers_book(day, caplog, is_loaded):
    with_book(day, *[OLD] * is_loaded)
    assert night(day, heir("n2", "n1", name=STRANGER)) == ([], {})
    assert ("gives n1 as a cancelled number" in caplog.text) == is_loaded
    assert night(day, OLD) == ([], {})
    assert identifier_of(day.document("b").mention(1).link) == "n1"


def test_an_obsolete_authority_is_no_candidate(day):
    day.load(notice("o"))
    assert not day.catalogue.match(NAME).candidates


@pytest.mark.parametrize("old", [[OLD], [notice("s")], []])
def test_a_split_authority_is_flagged_by_the_audit_and_cannot_be_chosen(day, old):
    with_book(day, *old, heir("n2", "n1"), heir("n3", "n1"))
    day.catalogue.audit(out=day.folder / "audit")
    (row,) = [row for row in rows(day.folder / "audit" / "audit.csv") if row["record"] == "b"]
    assert (row["status"], row["reason"]) == ("erroneous", "The authority has been split.")
    with pytest.raises(InputError, match="n1 has been deleted"):
        day.catalogue.decide(day.save("decisions.csv", "record,position,authority\nb,1,n1\n"))


def made_up(random, number):
    """A version of one of a few authorities, which makes any claim on the others."""
    others = [f"n{random.randrange(6)}" for _ in range(random.choice([0, 0, 1, 1, 2]))]
    name, status = random.choice([NAME, NAME, NAME, STRANGER]), random.choice("nnnnndxso")
    claims = [random.choice([("010", f"a{each}"), ("010", f"z{each}"), ("682", f"0(DLC){each}")]) for each in others]
    return prepare(
        RawRecord("xml", authority(number, name, *claims, status=status).encode(), "a", 1), Mappings(), False
    )


@pytest.mark.parametrize("seed", range(3))
def test_any_history_of_claims_ends_as_its_last_versions_alone_would(day, seed):
    random, links = Random(seed), [authority_iri(f"(DLC)n{number}", LOCAL_BASE) for number in range(6)]
    with day.store.revise() as revision:
        index, db = Index(revision), revision.db
        for _ in range(20):
            history = [made_up(random, f"n{random.randrange(5)}").mapped for _ in range(8)]
            last, found = {record.iri: record for record in history}, []
            for loads in [[record] for record in history], [random.sample(list(last.values()), len(last))]:
                for records in loads:
                    for record in records:
                        index.put("catalogue", record)
                    index.flush()
                found.append(targets(db, links))
                for iri in last:
                    index.remove("catalogue", iri)
                index.flush()
                assert {each.fate for each in targets(db, links).values()} == {"unknown"}
            assert found[0] == found[1]
            assert all(found[0][each.last].last == each.last for each in found[0].values())
