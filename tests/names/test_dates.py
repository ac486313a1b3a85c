import pytest
from pyoxigraph import Literal

from sudocad_rdf.formats import Node
from sudocad_rdf.mapping.headings import split_heading
from sudocad_rdf.mapping.persons import unimarc_life
from sudocad_rdf.storage.migration.misread_dates import corrected_dates
from sudocad_rdf.text.years import coded_life, dates, life_of, year
from sudocad_rdf.vocabulary import SUDOC


def shown(life):
    """Birth, death and activity, then `~` if they are approximate."""
    return " ".join(f"{years.earliest}:{years.latest}" if years else "-" for years in life[:3]) + "~" * life.approximate


WRITTEN = {
    "19th cent.": "- - 1800:1899",
    "active 12th century": "- - 1100:1199",
    "17th/18th cent.": "- - 1600:1799",
    "ca. 20./21. Jh.": "- - 1900:2099",
    "2. Hälfte 15. Jh.": "- - 1400:1499",
    "IIe-IIIe siècle": "- - 100:299",
    "XVIe s.": "- - 1500:1599",
    "16e s.": "- - 1500:1599",
    "sec. XIV": "- - 1300:1399",
    "s. XVIII": "- - 1700:1799",
    "XIX в.": "- - 1800:1899",
    "5th century B.C.": "- - -500:-401",
    "1st century B.C.-1st century A.D.": "- - -100:99",
    "active 1641": "- - 1641:1641",
    "fl. 1610-1625": "- - 1610:1625",
    "fl.1610": "- - 1610:1610",
    "actif en 1720": "- - 1720:1720",
    "active approximately 1500-1520": "- - 1500:1520~",
    "Wirkungsdaten 1580-1590": "- - 1580:1590",
    "-1650": "- 1650:1650 -",
    "-815": "- 815:815 -",
    "....-1650": "- 1650:1650 -",
    "?-1650": "- 1650:1650 -",
    "d. 1650": "- 1650:1650 -",
    "†1650": "- 1650:1650 -",
    "gest. 1650": "- 1650:1650 -",
    "mort en 1650": "- 1650:1650 -",
    "d. ca. 1650": "- 1650:1650 -~",
    "d. after 1650": "- 1650:1700 -",
    "d. 44 B.C.": "- -44:-44 -",
    "død 1650": "- 1650:1650 -",
    "zemř. 1650": "- 1650:1650 -",
    "+1650": "- 1650:1650 -",
    "f. 1820": "1820:1820 - -",
    "verksam 1641-1650": "- - 1641:1650",
    "1600-talet": "- - 1600:1699",
    "17. stol.": "- - 1600:1699",
    "um 1641": "1541:1641 - -~",
    "kuollut 1650": "1550:1650 - -",
    "b. 1820": "1820:1820 - -",
    "b. 1820, d. 1890": "1820:1820 1890:1890 -",
    "*1820 †1890": "1820:1820 1890:1890 -",
    "born 1820": "1820:1820 - -",
    "1936 May 5-": "1936:1936 - -",
    "1936 Apr. 5-2001": "1936:1936 2001:2001 -",
    "1936-05-05": "1936:1936 - -",
    "05.05.1936-01.02.2001": "1936:1936 2001:2001 -",
    "before 1470-1545": "1420:1470 1545:1545 -",
    "1470-after 1545": "1470:1470 1545:1595 -",
    "vor 1470-nach 1545": "1420:1470 1545:1595 -",
    "av. 1470-apr. 1545": "1420:1470 1545:1595 -",
    "1470-not before 1545": "1470:1470 1545:1595 -",
    "1469 or 1470-1545": "1469:1470 1545:1545 -",
    "1469/70-1545": "1469:1470 1545:1545 -",
    "ca. 1470-1545": "1470:1470 1545:1545 -~",
    "approximately 1470-approximately 1545": "1470:1470 1545:1545 -~",
    "1470?-1545": "1470:1470 1545:1545 -~",
    "1950-?": "1950:1950 - -",
    "c. 1470-1545": "1470:1470 1545:1545 -~",
    "980-1037": "980:980 1037:1037 -",
    "354-430": "354:354 430:430 -",
    "b. 742": "742:742 - -",
    "fl. 850": "- - 850:850",
    "384-322 BCE": "-384:-384 -322:-322 -",
    "v384-v322": "-384:-384 -322:-322 -",
    "1890-20th cent.": "1890:1890 1900:1999 -",
}


@pytest.mark.parametrize("text", WRITTEN)
def test_written_dates(text):
    assert shown(dates(text)) == WRITTEN[text]


@pytest.mark.parametrize(
    "text", ["active 1641", "19th cent.", "before 1470-1545", "d. after 1650", "-1650", "approximately 1470-1545"]
)
@pytest.mark.parametrize("form", ["Varn, Eli, {}", "Varn, Eli ({})"])
def test_dates_are_set_apart_from_a_name(form, text):
    assert split_heading(form.format(text)) == ("Varn", "Eli", text)


@pytest.mark.parametrize(
    ("coded", "expected"),
    [
        (("1820-03-02", "1890~"), "1820:1820 1890:1890 -~"),
        (("[1666,1667]", "[1700..]"), "1666:1667 1700:1750 -"),
        (("[..1470]", "154X"), "1420:1470 1540:1549 -"),
        (("", "", "18", "19"), "- - 1800:1999"),
        (("", "", "1705", "1721"), "- - 1705:1721"),
    ],
)
def test_coded_dates(coded, expected):
    assert shown(coded_life(*coded)) == expected


@pytest.mark.parametrize(
    ("coded", "written", "expected"),
    [
        (" 18020226  18850522 ", "", "1802:1802 1885:1885 -"),
        ("           18850522 ", "", "- 1885:1885 -"),
        (" 1802               ", "", "1802:1802 - -"),
        (" 18..      1885    ?", "", "1800:1899 1885:1885 -~"),
        ("-0427     -0347     ", "", "-427:-427 -347:-347 -"),
        (" 18020226 18850522 ", "", "1802:1802 1885:1885 -"),
        ("18020226  18850522", "", "1802:1802 1885:1885 -"),
        (" 18850522 ", "....-1885", "- 1885:1885 -"),
        (" 1802     ", "1802-1885", "1802:1802 1885:1885 -"),
    ],
)
def test_both_dates_in_one_subfield_of_103(coded, written, expected):
    field, heading = Node("103", "", [Node("a", coded)]), Node("200", "", [Node("f", written)])
    assert shown(unimarc_life(field, [heading])) == expected


def test_the_dates_of_a_list():
    assert shown(life_of("12/03/1950", "")) == "1950:1950 - -"
    assert shown(life_of("before 1470", "ca. 1545")) == "1420:1470 1545:1545 -~"


def stated(**ranges):
    return {
        ("<urn:person>", str(SUDOC[f"{end}{event}Year"]), str(Literal(year)))
        for event, years in ranges.items()
        for end, year in zip(("earliest", "latest"), years, strict=True)
    }


@pytest.mark.parametrize(
    ("old", "new", "is_corrected"),
    [
        (stated(Birth=(20, 20), Death=(21, 21)), stated(Active=(1900, 2099)), True),
        (stated(Birth=(1470, 1470)), stated(Birth=(1420, 1470)), True),
        (stated(Birth=(1884, 1884), Death=(1884, 1884)), stated(Death=(1884, 1884)), True),
        (stated(Birth=(1950, 1950)), stated(Active=(1900, 1909)), False),  # from a user's mapper
        (stated(Birth=(1950, 1950)), set(), False),
    ],
)
def test_migration_corrects_only_the_dates_that_were_misread(old, new, is_corrected):
    assert corrected_dates(old, new) == (old ^ new if is_corrected else set())


@pytest.mark.parametrize(
    ("text", "birthday"),
    [
        ("1952 June 4-", "06-04"),
        ("1952 Sept. 30-2001", "09-30"),
        ("1952-06-04", "06-04"),
        ("04.06.1952-", "06-04"),
        ("1er juillet 1952-....", "07-01"),
        ("04/06/1952-", ""),
        ("1952-2001 May 3", ""),
        ("1952-1012", ""),
        ("1952-", ""),
    ],
)
def test_the_day_of_birth(text, birthday):
    assert dates(text).birthday == birthday


@pytest.mark.parametrize(
    ("text", "birth", "death"),
    [
        ("450-505 A.H.", (1058, 1059), (1111, 1112)),
        ("d. 505 H.", None, (1111, 1112)),
        ("1281-1330 H.Sh.", (1902, 1903), (1951, 1952)),
        ("1330- ش.", (1951, 1952), None),
        ("450-505 H. / 1058-1111", (1058, 1058), (1111, 1111)),
        ("1330-1390", (1330, 1330), (1390, 1390)),
    ],
)
def test_a_life_in_another_calendar(text, birth, death):
    assert dates(text)[:2] == (birth, death)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("1375 [1996]", 1996), ("1417/1997", 1997), ("1896 [i.e. 1996]", 1996), ("1957 [c1956]", 1957), ("1375", 1375)],
)
def test_a_year_that_the_cataloguer_has_converted_or_corrected(text, expected):
    assert year(text).exact == expected
