"""What the made-up library seldom has: a duplicate, a lifetime between two books, and theses that cannot be one's."""

from tests.matching.records import book, by, person

TWINS, AGES, THESES, ADVISOR = "Vaubrunet, Odile", "Wastelier, Émile", "Xaintray, Paul", "Yvernault, Rose"
BEES = by("Gaubusseau, Irène"), by("Malpertuis, Yann")

CATALOGUE = [
    # Three of the smaller authority's five records chain to the larger one.
    *(person(f"UV{n}", TWINS) for n in (1, 2)),
    *(book(f"UV1{n}", by(TWINS, "UV1"), *BEES, title=f"Ruches sauvages {n}", year=1990 + n) for n in range(6)),
    *(book(f"UV2{n}", by(TWINS, "UV2"), *BEES, title=f"Essaims perdus {n}", year=1990 + n) for n in range(3)),
    *(book(f"UV2{n}", by(TWINS, "UV2"), title=f"Essaims {n}", year=1990 + n) for n in (3, 4)),
    # No record bridges the years between the first and the others.
    person("UW", AGES),
    *(
        book(f"UW{year}", by(AGES, "UW"), title=title, year=year)
        for title, year in (("Théisme", 1880), ("Nations", 1965), ("Athéisme", 2008))
    ),
    # The authority cites the first of three theses.
    person("UX1", THESES, source=f"Volcans basaltiques du Cantal / {THESES}"),
    person("UX2", THESES, source=f"Fresques romanes du Poitou / {THESES}"),
    *(
        book(f"UX{year}", by(THESES, "UX1"), title=title, year=year, thesis=True)
        for title, year in (("Volcans basaltiques du Cantal", 1970), ("Abcès du foie", 1980), ("Baux ruraux", 1990))
    ),
    person("UY", ADVISOR),
    book("UY1", by(ADVISOR, "UY"), title="Tourbières", year=1980, thesis=True),
    book("UY2", by(ADVISOR, "UY", "727"), title="Lichens", year=1982, thesis=True),
    # Two namesakes share a title whose words one other record has.
    *(person(f"UZ{n}", "Wyzewa, Hector", f"19{n}0-....") for n in (1, 2)),
    *(book(f"UZ{n}1", by("Wyzewa, Hector", f"UZ{n}"), title="Vernis crémonais oubliés", year=1970) for n in (1, 2)),
    book("UZ", title="Oubliés, les crémonais et leur vernis"),
]
INCOMING = []
