"""Identifiers, and a list of staff. Each row stands at, or just past, a threshold."""

from datetime import date

from tests.matching.records import book, by, field, person

ORCID, OTHER_ORCID, ISNI, OTHER_ISNI = (
    "0000-0002-1694-233X",
    "0000-0001-5109-3700",
    "0000000123456797",
    "0000000123456789",
)
CAREER_AGO = date.today().year - 60


def _with(record, *fields):
    return record.replace("</record>", "".join(fields) + "</record>")


CATALOGUE = [
    _with(person("id-bearer", "Quillevéré, Soazig"), field("035", a=ORCID, _2="ORCID"), field("010", a=ISNI)),
    _with(person("id-other", "Quillevéré, Soazig"), field("035", a=OTHER_ORCID, _2="ORCID")),
    person("id-none", "Quillevéré, Soazig"),
    person("id-dead", "Troadec, Maxence", "19..-2020"),
    person("id-born", "Guivarch, Aubin", "1880-...."),
    person("id-silent", "Penhoat, Firmin"),
    book("id-old", by("Penhoat, Firmin", "id-silent"), title="Traité des amendements marins", year=1902),
    _with(person("id-chemist", "Larzul, Edern"), field("340", a="Chimiste, spécialiste de catalyse au LCOB")),
    _with(person("id-doctor", "Larzul, Edern"), field("340", a="Médecin")),
    _with(person("id-physicist", "Larzul, Edern"), field("340", a="Physicien")),
    book("id-report", by("Larzul, Edern", "id-physicist"), field("712", a="Observatoire de Trévarez"), title="Halos"),
]
INCOMING = []
FILES = {
    # The first is surely the physicist's, and the second has only the staff number in common with it.
    "publications.csv": """id;staff number;name;title;year;laboratory
p1;77;Larzul, Edern;Halos;1990;Observatoire de Trévarez
p2;77;Larzul, Edern;Parhélies;1992;
""",
    "staff.csv": f"""staff number;name;ORCID;ISNI;hired;discipline;laboratory
s1;Quillevéré, Soazig;{ORCID};;;;
s2;Quillevéré, Soazig;{ORCID};{OTHER_ISNI};;;
s3;Troadec, Maxence;;;{CAREER_AGO};;
s4;Troadec, Maxence;;;{CAREER_AGO - 1};;
s5;Guivarch, Aubin;;;1895;;
s6;Guivarch, Aubin;;;1896;;
s7;Guivarch, Aubin;;;1960;;
s8;Guivarch, Aubin;;;1961;;
s9;Penhoat, Firmin;;;;;
s10;Larzul, Edern;;;;Catalyse;LCOB
s11;Larzul, Edern;;;;Chimie;Observatoire de Trévarez
""",
}
