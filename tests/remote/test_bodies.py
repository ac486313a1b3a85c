"""`link --remote` for the names of bodies."""

from pathlib import Path

from sudocad_rdf.remote import bodies
from tests.formats.samples import collection, xml
from tests.headings.made_up import table, unimarc
from tests.remote import corpus as c

OLD, NEW, FACULTY, HERE, THERE = map(c.ppn, range(901, 906))
BODIES = {
    OLD: ["210 02$aÉcole des mines de Karvenec$c1920-1969", f"510 02$3{NEW}$5b$aKarvenec Tech"],
    NEW: ["210 02$aKarvenec Tech$c1970-...."],
    FACULTY: ["210 02$aÉcole des mines de Karvenec$bBibliothèque"],
    HERE: ["210 02$aBibliothèque municipale$cValmoire"],
    THERE: ["210 02$aBibliothèque municipale$cBrennac"],
}


def linked(abes, link, fields, *options):
    for ppn, own in BODIES.items():
        abes.authorities[ppn] = xml([f"001 {ppn}", f"003 http://www.idref.fr/{ppn}", *own], "     cx  b22     3  45  ")
    assert link(collection(unimarc("b1", 1985, *fields)), *options, rules="extended").code == 0
    return [(row["authority"], row["status"]) for row in table(Path("out/headings.csv"))]


def test_a_body_comes_with_its_successor_and_a_subject_with_its_namesakes(abes, link):
    fields = "600  1$aKervadou$bThéodore", "710 02$aEcole des mines de Karvenec"
    assert linked(abes, link, fields) == [(c.KERVADOU, "linked"), (NEW, "linked")]
    assert not abes.asked(FACULTY), "a part of the body is not worth a request"


def test_the_place_narrows_a_search_that_finds_too_many(abes, link, monkeypatch):
    monkeypatch.setattr(bodies, "_MOST_HITS", 1)
    fields = "710 02$aBibliothèque municipale$cValmoire", "711 02$aBibliothèque municipale"
    assert linked(abes, link, fields) == [(HERE, "linked"), ("", "not-looked-up")]


def test_only_persons_asks_for_no_heading(abes, link):
    assert linked(abes, link, ["710 02$aKarvenec Tech"], "--only", "persons") == []
    assert not abes.asked()
