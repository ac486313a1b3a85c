"""Made-up headings that say more than a name, in MARC 21 and UNIMARC."""

from tests.matching.records import _record, book, field, person

ISNIS = ["0009000000000113", "0009000000000121", "000900000000013X", "0009000000000148"]
CODED = "100101n| azannaabn          |a a{}a      "


def authority(identifier, *fields, differentiated="a"):
    fixed = f'<controlfield tag="008">{CODED.format(differentiated)}</controlfield>'
    return _record("00000nz  a2200000n  4500", identifier, [fixed, *fields])


def marc21(identifier, *fields):
    fixed = '<controlfield tag="008">100101s2005    xx            000 0 eng d</controlfield>'
    return _record("00000nam a2200000 a 4500", identifier, [fixed, *fields, field("245", a=f"Essay {identifier}")])


def unimarc(identifier, *fields):
    return _record("00000cx  a2200000   45  ", identifier, fields)


CATALOGUE = [
    authority("elder", field("100", a="Coldbrook, Ezra,", c="Sr."), field("400", a="Coldbrook, E.")),
    authority("bare", field("100", a="Marvaux, Léon")),
    authority("son", field("100", a="Marvaux, Léon,", c="fils")),
    authority("king", field("100", a="Sigebert", b="VII,", c="King of Thule")),
    authority("laura", field("100", a="Pennock, L. M.", q="(Laura May)"), field("400", a="Pennock, L.")),
    authority("vidal", field("100", a="Vidal Ortiz, Nuria"), field("400", a="Ortiz, Nuria Vidal")),
    authority("zhou", field("100", a="Zhou, Wenqing"), field("880", _6="400-01", a="周文清")),
    authority("zhou2", field("100", a="Zhou, Wenqing"), field("400", a="周文青")),
    authority("greek", field("100", a="Καλλέργης, Λυκούργος")),
    authority("old", field("100", a="Varn, Eli,", d="active 1641")),
    authority("coded", field("046", s="16"), field("100", a="Tolle, Jost")),
    authority("about", field("100", a="Ruhland, Veit,", d="approximately 1470-1545")),
    authority("dead", field("100", a="Oakes, Ira,", d="-1890")),
    authority("painter", field("100", a="Moreau-Daix, Auguste,", d="1806-1871")),
    authority("emperor", field("100", a="Pierre", b="IX,", c="empereur de Russie,", d="1772-1825")),
    authority("several", field("100", a="Pell, Ann"), differentiated="b"),
    unimarc("plusieurs", field("120", a="ab"), field("200", a="Roque", b="Anne")),
    unimarc("seule", field("120", a="aa"), field("200", a="Brunet", b="Anne")),
    unimarc("russe", field("200", a="Ветров", b="Аркадий")),
    person("umlaut", "Köhnke, Jürgen"),
    person("umlaut2", "Möhnke, Ute"),
    person("spelt", "Moehnke, Ute"),
    person("peggy", "Ashgrove, Margaret"),
    person("alfred", "Quarles, Alfred K."),
    person("attested", "Sorel-Varenne, Marie-Lise", variant="Sorel, Lise"),
    unimarc("prince", field("200", a="Eugène", c="prince de Thule"), field("400", a="Thule-Tarn", b="Eugène de")),
    person("tao", "Tao, Mei-Ling"),
    unimarc("chemist", field("200", a="Yarrow", b="Ivo", c="chimiste")),
    unimarc("saint", field("200", a="Radulf", c="de Brevia")),
    # An equal identifier brings even a heading that is ruled out into the score.
    unimarc("isni1", field("010", a=ISNIS[0]), field("200", a="Hale", b="Tom", c="Sr.")),
    unimarc("isni2", field("010", a=ISNIS[1]), field("200", a="Odo", c="of Tarn")),
    unimarc("isni3", field("010", a=ISNIS[2]), field("200", a="Ives", b="T.", g="Tom")),
    person("initials", "Kurial, C. T."),
    authority("master", field("100", a="Brakhuis, Joos,", d="1590-1650")),
    authority("wife", field("100", a="Quennel, Edith"), field("400", a="Quennel, Osbert,", c="Mrs.")),
    authority("june", field("100", a="Fallow, Ned,", d="1952 June 4-")),
    authority("may", field("046", f="1952-05-30"), field("100", a="Fallow, Ned,", d="1952-")),
    authority("dung", field("100", a="Mạc, Đình Dũng")),
    authority("early", field("100", a="Hollinder, Jonas,", d="1700-1760")),
    authority("near", field("100", a="Hollynder, Jonas")),
    authority("hijri", field("100", a="Warraq, Hamid,", d="1951-")),
    unimarc("isni4", field("010", a=ISNIS[3]), field("200", a="Khúc", b="Văn Dũng")),
]
# The fields of a record; the link; and the best candidate's rule, where that is the point.
CASES = [
    ([field("100", a="Coldbrook, Ezra,", c="Jr.")], "", "XN1"),
    ([field("100", a="Marvaux, Léon,", c="Jr.")], "son", ""),
    ([field("100", a="Sigebert", b="VII,", c="Pope")], "", "XN2"),
    ([field("100", a="Sigebert", b="VII,", c="roi de Thulé")], "king", ""),
    ([field("100", a="Sigebert")], "", ""),
    ([field("100", a="Pennock, Luke")], "", "XN3"),
    ([field("100", a="Pennock, L. M.")], "laura", ""),
    ([field("100", a="Ortiz Vidal, Nuria")], "", ""),
    ([field("100", _6="880-01", a="Zhou, Wenqing"), field("880", _6="100-01/$1", a="周文青")], "zhou2", ""),
    ([field("100", _6="880-01", a="Zhou, Wenqing"), field("880", _6="100-01/$1", a="周聞慶")], "", ""),
    ([field("880", _6="700-00/(S", a="Καλλέργης, Λυκούργος")], "greek", ""),
    ([field("100", a="Kallergis, Lykourgos")], "greek", ""),
    ([field("100", a="Varn, Eli,", d="1950-")], "", "XD2"),
    ([field("100", a="Varn, Eli,", d="1635-1700")], "", "XD2"),
    ([field("100", a="Varn, Eli,", d="1600-1660")], "old", ""),
    ([field("100", a="Varn, Eli,", d="20th cent.")], "", "XD2"),
    ([field("100", a="Tolle, Jost,", d="1950-")], "", "XD2"),
    ([field("100", a="Ruhland, Veit,", d="1464-1545")], "about", ""),
    ([field("100", a="Ruhland, Veit,", d="1440-1545")], "", "XI2"),
    ([field("100", a="Oakes, Ira,", d="1820-1891")], "dead", ""),
    ([field("100", a="Oakes, Ira,", d="1820-1899")], "", "XD1"),
    ([field("100", a="Oakes, Ira,", d="1780-")], "dead", ""),
    ([field("100", a="Oakes, Ira,", d="1700-")], "", "XD2"),
    ([field("100", a="Moreau-Daix, M.,", d="1806-1871")], "painter", ""),
    ([field("100", a="Moreau-Daix, M.")], "", ""),
    ([field("100", a="Moreau-Daix, August,", d="1806-1871")], "painter", ""),
    ([field("100", a="Peter", b="IX.", c="Russland, Zar", d="1772-1825")], "emperor", ""),
    ([field("100", a="Ashgrove, Peggy")], "", ""),
    ([field("100", a="Kurial, Christopher Thomas")], "initials", ""),
    ([field("100", a="Koehnke, Juergen")], "umlaut", "XM2"),
    ([field("100", a="Möhnke, Ute")], "umlaut2", ""),
    ([field("100", a="Quarles, Alfredo K.")], "alfred", ""),
    ([field("100", a="Sorel-Varenne, Lise")], "attested", ""),
    ([field("100", a="Thule-Tarn, Eugène de")], "prince", ""),
    ([field("100", a="Meiling, Tao")], "", ""),
    ([field("100", a="Yarrow, Ivo", c="(Architect)")], "", ""),
    ([field("100", a="Radulf,", c="of Brevia")], "saint", ""),
    ([field("100", a="Pennock, L. M.", q="(Laura May)")], "laura", ""),
    ([field("100", a="Coldbrook, Ezra")], "", "XW1"),
    ([field("100", a="Brunet, Anne")], "seule", ""),
    ([field("100", a="Brakhuis, Joos,", d="1590-1650,", j="Manner of")], "", ""),
    ([field("100", a="Brakhuis, Joos,", d="1590-1650,", j="Attributed to")], "", "XQ3"),
    ([field("100", a="Yarrow, Ivo")], "chemist", ""),
    ([field("100", a="Quennel, Edith")], "wife", ""),
    ([field("100", a="Quennel, Osbert,", c="Mrs.")], "wife", ""),
    ([field("100", a="Quennel, Osbert")], "", ""),
    ([field("100", a="Fallow, Ned,", d="1952 June 4-")], "june", ""),
    ([field("100", a="Fallow, Ned,", d="1952 July 4-")], "", "XD3"),
    ([field("100", a="Mạc, Đình Dụng")], "", "XN4"),
    ([field("100", a="Hollinder, Jonas,", d="1960-")], "", "XQ4"),
    ([field("100", a="Warraq, Hamid,", d="1330- H.Sh.")], "hijri", ""),
]

INCOMING = [marc21(f"heading-{number}", *case[0]) for number, case in enumerate(CASES)] + [
    book(f"identified-{number}", field("700", **name, o=f"ISNI{ISNIS[number]}"))
    for number, name in enumerate(
        [
            {"a": "Hale", "b": "Tom", "c": "Jr."},
            {"a": "Odo", "c": "of Brevia"},
            {"a": "Ives", "b": "T.", "g": "Tess"},
            {"a": "Khúc", "b": "Văn Dụng"},
        ]
    )
]
