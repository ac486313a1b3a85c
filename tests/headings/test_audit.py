"""The audit of headings, and its repairs."""

from tests.formats.samples import Reading, lines
from tests.headings.made_up import authority, table, unimarc

AUTHORITIES = [
    authority("univ", "210 02$aUniversité de Valmoire"),
    authority("law", "210 02$aUniversité de Valmoire$bFaculté de droit"),
    authority("old", "210 02$aÉcole des mines de Karvenec$c1920-1969", "510 02$3new$5b"),
    authority("new", "210 02$aKarvenec Tech$c1970-...."),
    authority("ysolde", "200  1$aMontgarrel$bYsolde$f1701-1777"),
    authority("town", "215   $aValmoire"),
]
# A heading of 1950, its status and the authority that is proposed.
CASES = [
    ("710 02$3univ$aUniversité de Valmoire", "validated", "univ"),
    ("710 02$3univ$aUniversité de Valmoire$bFaculté de droit", "erroneous", "law"),
    ("710 02$3univ$aUniversité de Valmoire$bFaculté de médecine", "erroneous", ""),
    ("710 02$3new$aKarvenec Tech", "erroneous", "old"),
    ("710 02$3ysolde$aFondation Ysolde Montgarrel", "erroneous", ""),
    ("710 02$3univ$aSociété des bains", "doubtful", ""),
    ("710 02$3absent$aClub des planeurs", "almost-validated", ""),
    ("710 01$3town$aValmoire", "almost-validated", ""),
    ("710 02$aÉcole des mines de Karvenec", "missing", "old"),
    ("600  1$3univ$aMontgarrel$bYsolde$3critique$xCritique", "erroneous", "ysolde"),
    ("600  1$3ysolde$aMontgarrel$bYsolde", "validated", "ysolde"),
]


def test_headings_are_diagnosed_and_repaired(library, sudocad, tmp_path):
    library.load(*AUTHORITIES, *(unimarc(f"b{number:02}", 1950, case[0]) for number, case in enumerate(CASES)))
    library.catalogue.close()
    store, out = ("--store", tmp_path / "store"), tmp_path / "out"
    done = sudocad("audit", *store, "--out", out, "--jobs", 1)
    assert "Audited 11 headings" in done.stdout, done.stderr
    rows = sorted(table(out / "audit-headings.csv"), key=lambda row: row["record"])
    assert [(row["status"], row["proposed"]) for row in rows] == [case[1:] for case in CASES]
    assert {row["position"] for row in rows} == {"1"}
    assert "names only a part of this body" in rows[1]["reason"]
    assert table(out / "audit.csv") == []

    repairs = {row["mentions"]: row["repair"] for row in table(out / "repairs.csv")}
    for place in "b01/h1", "b09/h1":
        assert sudocad("repair", "apply", repairs[place], *store).returncode == 0
    assert sudocad("repair", "export", *store, "--out", tmp_path / "fixed").returncode == 0
    assert [lines(record)[-1] for record in Reading(tmp_path / "fixed/records.xml").records] == [
        "710 02$3law$aUniversité de Valmoire$bFaculté de droit",
        "600  1$3ysolde$aMontgarrel$bYsolde$3critique$xCritique",
    ]
    done = sudocad("audit", *store, "--out", out, "--name", "Université de Valmoire. Faculté de droit", "--jobs", 1)
    assert [(row["record"], row["status"]) for row in table(out / "audit-headings.csv")] == [("b01", "validated")]
