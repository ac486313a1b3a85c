"""A person's heading and dates, from the fields of UNIMARC and MARC 21."""

import re
from collections.abc import Iterable

from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.bodies import name_part
from sudocad_rdf.text.additions import Heading
from sudocad_rdf.text.years import NO_DATES, Life, coded_life, dates, period, year

_SIDE_BY_SIDE = re.compile(r"\s*(-?\d[\d.X]+ ?\??)[ ]+(-?\d[\d.X]+ ?\??)\s*")


def unimarc_heading(field: Node) -> Heading:
    """The numeral of a king or pope is shown in the place of a given name."""
    numeral = field.value("d")
    return Heading(
        field.value("a"), field.value("b") or numeral, field.value("g"), numeral, ", ".join(field.values("c"))
    )


def marc21_heading(field: Node) -> Heading:
    name, numeral = field.value("a"), field.value("b")
    # $j is an attribution, such as `Follower of`.
    additions = [text for code in "cj" if field.first(code) for text in name_part(field, "t").values(code)]
    return Heading(name, "" if "," in name.strip(" ,") else numeral, field.value("q"), numeral, ", ".join(additions))


def unimarc_parallels(field: Node, fields: Iterable[Node]) -> list[Heading]:
    """The same name in other scripts: the fields of the same block with the same number in $6."""
    number = field.value("6").strip()[1:3]
    others = (other for other in fields if other is not field and other.name[0] == field.name[0]) if number else ()
    return [unimarc_heading(other) for other in others if other.value("6").strip()[1:3] == number]


def unimarc_life(coded: Node | None, headings: Iterable[Node]) -> Life:
    """From field 103, else from the headings' $f. The BnF puts both dates in $a, at positions 0 and 10."""
    written = next(filter(any, (dates(field.value("f")) for field in headings)), NO_DATES)
    if not coded:
        return written
    birth, death = coded.value("a"), coded.value("b")
    if not death and (both := _SIDE_BY_SIDE.fullmatch(birth)):
        birth, death = both.groups()
    elif not death and len(birth.rstrip()) > 11:
        birth, death = birth[:10], birth[10:]
    life = coded_life(birth, death, coded.value("c"), coded.value("d"))
    if life.birth and life.birth == written.death and not (written.birth == life.birth or life.death):
        life = life._replace(birth=None)  # a death alone, whose leading blanks were lost
    return life.filled(written)


def gnd_life(root: Node) -> Life:
    """From the GND's fields 548, whose $4 says what they date: a life, by years or exactly, or a period of activity."""
    life = NO_DATES
    for field in root.all("548"):
        codes, found = field.values("4"), dates(field.value("a"))
        if "datl" in codes or "datx" in codes:
            life = life.filled(found)
        elif "datw" in codes or "datz" in codes:
            life = life._replace(active=period(life.active, *found[:3]) or year(field.value("a")))
    return life


def marc21_life(coded: Iterable[Node], heading: Node) -> Life:
    """From the fields 046, which may repeat, else from the heading's $d."""
    life = NO_DATES
    for field in coded:
        life = life.filled(coded_life(*map(field.value, "fgst")))
    return life.filled(dates(heading.value("d")))
