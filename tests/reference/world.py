"""A made-up library, the same on every run: namesakes with careers, some wrong links, and people with no authority."""

import random
from dataclasses import dataclass

from tests.matching.records import book, by, field, person, subject

DOMAINS = ("330", "320", "300", "900", "610", "540")
GIVEN = "Anne Alain Claude Colette Denis Jeanne Jules Louise Marc Paul".split()
SYLLABLES = [start + end for start in "b c d f g l m n p r s t v".split() for end in "a e i o u ar on".split()]


@dataclass
class Author:
    identifier: str  # empty for one who has no authority
    name: str
    birth: int
    death: int
    domain: int
    language: str
    role: str
    words: list[str]
    circle: list[str]
    house: int
    titles: list[str]


class World:
    def __init__(self, names=70, seed=7):
        self.dice = dice = random.Random(seed)
        self.vocabulary = [[self.word() for _ in range(60)] for _ in DOMAINS]
        self.towns = [self.word().title() for _ in range(25)]
        self.authors = []
        for _ in range(names):
            name = f"{self.word().title()}, {dice.choice(GIVEN)}"
            self.authors += [self.author(name) for _ in range(dice.choice((1, 1, 1, 2, 2, 3, 4, 5)))]

    def word(self):
        return "".join(self.dice.choices(SYLLABLES, k=3))

    def author(self, name):
        dice = self.dice
        birth, domain = dice.randint(1850, 1970), dice.randrange(len(DOMAINS))
        return Author(
            "" if dice.random() < 0.1 else f"P{dice.randrange(10**6):06}",
            name if dice.random() < 0.9 else dice.choice((f"{name} Marie", name.replace(",", "-Lenoir,"))),
            birth,
            birth + dice.randint(60, 90),
            domain,
            dice.choice(("fre", "fre", "fre", "eng", "ger")),
            dice.choice(("070",) * 5 + ("727", "730")),
            dice.sample(self.vocabulary[domain], 8),
            [f"{self.word().title()}, {dice.choice(GIVEN)}" for _ in range(dice.randrange(5))],
            dice.randrange(len(self.towns)),
            [],
        )

    def document(self, identifier, author, name, link=""):
        dice, domain = self.dice, author.domain if self.dice.random() < 0.85 else self.dice.randrange(len(DOMAINS))
        words = dice.sample(author.words, dice.randrange(4)) + dice.sample(self.vocabulary[domain], dice.randint(1, 3))
        title = dice.choice(author.titles) if author.titles and dice.random() < 0.1 else " ".join(words).capitalize()
        author.titles.append(title)
        year = author.birth + dice.choice((dice.randint(24, 70),) * 8 + (dice.randint(10, 24), dice.randint(70, 150)))
        house = author.house if dice.random() < 0.5 else dice.randrange(len(self.towns))
        others = [each for each in author.circle if dice.random() < 0.35] + [f"{self.word().title()}, Luc"] * (
            year % 5 == 0
        )
        is_thesis = author.role == "727" or dice.random() < 0.12
        is_translated = author.role == "730" or dice.random() < 0.08
        role = author.role if dice.random() < 0.8 else dice.choice(("070", "340", "727", "730"))
        details = [
            field("214", a=self.towns[house]),
            field("225", a=f"Cahiers {author.words[0]}"),
            field("676", a=f"{DOMAINS[domain][:2]}{author.house % 3}.{author.house}"),
            field("686", a=f"{'ABCDEF'[domain]}K {author.house}00", _2="rvk"),
            field("712", a=f"Institut de {self.towns[author.house]}"),
        ]
        return book(
            identifier,
            by(name, link, role, f"{author.birth + dice.choice((0, 0, 1, 2))}-...." if dice.random() < 0.06 else ""),
            *map(by, others),
            *(each for each in details if dice.random() < 0.35),
            title=title,
            year=year,
            language=dice.choice(("ita", "spa")) if is_translated or dice.random() < 0.05 else author.language,
            original=dice.choice((author.language, author.language, "rus")) if is_translated else "",
            about=[f"S{domain}{dice.randrange(6)}" for _ in range(dice.randrange(3))],
            publisher=f"Presses {self.towns[house]}oises" if dice.random() < 0.7 else "",
            thesis=is_thesis,
        )

    def authority(self, author):
        dice = self.dice
        dates = dice.choice(("", f"{author.birth}-....", f"{author.birth}-{author.death}"))
        cited = author.titles and dice.random() < 0.3
        source = f"{author.titles[0]} / {' et '.join(author.circle[:1])}" if cited else ""
        more = field("510", a=f"Institut de {self.towns[author.house]}"), field("101", a=dice.choice(("ita", "spa")))
        record = person(author.identifier, author.name, dates, source)
        return record.replace("</record>", "".join(each for each in more if dice.random() < 0.3) + "</record>")

    def catalogue(self):
        dice, books = self.dice, []
        for rank, author in enumerate(self.authors):
            others = [each for each in self.authors if each.name == author.name and each.identifier]
            for _ in range(60 if rank == 3 else dice.choice((0, 1, 1, 2, 3, 5, 8, 13, 21)) if author.identifier else 2):
                link = dice.choice(others).identifier if others and dice.random() < 0.04 else author.identifier
                books.append(self.document(f"C{len(books)}", author, author.name, link if dice.random() < 0.95 else ""))
        subjects = [subject(f"T{rank}", domain) for rank, domain in enumerate(DOMAINS)]
        subjects += [subject(f"S{d}{n}", domain, broader=f"T{d}") for d, domain in enumerate(DOMAINS) for n in range(6)]
        # A store says how common a name is only once it has many persons.
        families = [author.name.partition(",")[0] for author in self.authors[:8]] + self.towns
        crowd = [person(f"F{n}", f"{dice.choice(families)}, {self.word().title()}") for n in range(120)]
        crowd += [person(f"G{n}", f"{self.word().title()}, {dice.choice(GIVEN)}") for n in range(850)]
        return [*subjects, *crowd, *(self.authority(each) for each in self.authors if each.identifier), *books]

    def incoming(self, count=220):
        """Gives the records, and the right authority of each one's first name."""
        dice, records, right = self.dice, [], {}
        for number in range(count):
            author = self.authors[3] if number % 40 == 0 else dice.choice(self.authors)
            family, _, given = author.name.partition(", ")
            forms = f"{family}, {given[0]}.", f"de {family}, {given}", f"{family}t, {given}", f"{family}, {given} Éloi"
            records.append(
                self.document(f"N{number}", author, author.name if dice.random() < 0.85 else dice.choice(forms))
            )
            right[f"N{number}"] = author.identifier
        return records, right
