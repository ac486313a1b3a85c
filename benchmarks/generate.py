#!/usr/bin/env python3
"""Write a made-up UNIMARC catalogue for timing: generate DIR [--records N] [--persons N] [--incoming N] [--seed N].

One person per four records, names and productivity skewed as in a union catalogue, one person in ten
a namesake of another. incoming.xml has no links; expected.csv holds the right ones. It measures
speed, not quality: its people are far easier to tell apart than real ones.

--persons asks for a national authority file, which is also written as the GND's Turtle.
"""

import argparse
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

DOMAINS = "100 150 200 300 320 330 340 370 400 510 530 540 570 610 620 630 650 700 800 900".split()
SYLLABLES = [
    a + b + c
    for a in "b c ch d f g gr j l m n p r s t tr v".split()
    for b in "a e é i o ou u".split()
    for c in ("", "n", "r", "l")
]
SUBJECTS_PER_DOMAIN = 200


@dataclass
class Person:
    ppn: str
    family: str
    given: str
    birth: int
    domain: int
    language: str


def ppn(number: int) -> str:
    digits = f"{number:08d}"
    check = -sum(int(digit) * (9 - i) for i, digit in enumerate(digits)) % 11
    return digits + ("X" if check == 10 else str(check))


def field(tag: str, *subfields: tuple[str, object], ind: str = "  ") -> str:
    body = "".join(f'<subfield code="{code}">{value}</subfield>' for code, value in subfields if value)
    return f'<datafield tag="{tag}" ind1="{ind[0]}" ind2="{ind[1]}">{body}</datafield>'


def record(leader: str, identifier: str, fields: Iterable[str]) -> str:
    return f'<record><leader>{leader}</leader><controlfield tag="001">{identifier}</controlfield>{"".join(fields)}</record>\n'


def write(path: Path, records: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<collection>\n')
        file.writelines(records)
        file.write("</collection>\n")


class World:
    def __init__(self, people: int, seed: int) -> None:
        self.random = random.Random(seed)
        families, givens = self.words(people // 2 + 10), self.words(1500)
        family, given = self.skewed(len(families), 40), self.skewed(len(givens), 8)
        self.vocabulary = self.words(30_000)
        self.word, self.subject = self.skewed(1500, 5), self.skewed(SUBJECTS_PER_DOMAIN, 5)
        self.people: list[Person] = []
        for n in range(people):
            name = families[family()].title(), givens[given()].title()
            if n % 10 == 9:
                twin = self.random.choice(self.people)
                name = twin.family, twin.given
            language = self.random.choices(("fre", "eng", "ger"), (80, 16, 4))[0]
            birth, domain = self.random.randint(1890, 1975), self.random.randrange(len(DOMAINS))
            self.people.append(Person(ppn(10_000_000 + n), *name, birth, domain, language))
        self.author = self.skewed(people, people // 200 + 1)

    def words(self, count: int) -> list[str]:
        return ["".join(self.random.choices(SYLLABLES, k=self.random.choice((2, 2, 3)))) for _ in range(count)]

    def skewed(self, count: int, flatness: int) -> Callable[[], int]:
        weights = list(accumulate(1 / (rank + flatness) for rank in range(count)))
        return lambda: self.random.choices(range(count), cum_weights=weights)[0]

    def authorities(self) -> Iterator[str]:
        coded = field("100", ("a", "20000101afrey50      ba0"))
        for n in range(len(DOMAINS) * SUBJECTS_PER_DOMAIN):
            fields = (
                field("250", ("a", self.vocabulary[n].title())),
                field("686", ("a", DOMAINS[n // SUBJECTS_PER_DOMAIN])),
            )
            yield record("     cx  j22     3  45  ", ppn(90_000_000 + n), (coded, *fields))
        for n, person in enumerate(self.people):
            life = field("103", ("a", f" {person.birth}     ")) if n % 2 else ""
            name = field("200", ("a", person.family), ("b", person.given), ind=" 1")
            yield record("     cx  a22     3  45  ", person.ppn, (coded, life, name))

    def turtle(self) -> Iterator[str]:
        """The same authorities as the GND publishes its own. Its numbers have the check digit of a PPN."""
        yield "@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .\n"
        yield "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
        start = '\n<https://d-nb.info/gnd/{0}> a gndo:{1} ;\n  gndo:gndIdentifier "{0}" ;\n'.format
        for n in range(len(DOMAINS) * SUBJECTS_PER_DOMAIN):
            yield start(ppn(90_000_000 + n), "SubjectHeadingSensoStricto")
            yield f'  gndo:preferredNameForTheSubjectHeading "{self.vocabulary[n].title()}" .\n'
        for n, person in enumerate(self.people):
            yield start(person.ppn, "DifferentiatedPerson")
            yield f'  gndo:dateOfBirth "{person.birth}"^^xsd:gYear ;\n' if n % 2 else ""
            yield f'  gndo:preferredNameForThePerson "{person.family}, {person.given}" ;\n'
            parts = f'gndo:forename "{person.given}" ; gndo:surname "{person.family}"'
            yield f"  gndo:preferredNameEntityForThePerson [ {parts} ] .\n"

    def document(self, identifier: str, linked: bool) -> tuple[str, list[Person]]:
        first = self.author()
        team = [self.people[(first + step) % len(self.people)] for step in range(self.random.choice((1, 1, 1, 2, 3)))]
        lead, year = team[0], max(person.birth for person in team) + self.random.randint(25, 50)
        title = " ".join(
            self.vocabulary[self.word() + 1500 * lead.domain * (n % 2)] for n in range(self.random.randint(3, 9))
        )
        subjects = {lead.domain * SUBJECTS_PER_DOMAIN + self.subject() for _ in range(self.random.randint(0, 3))}
        fields = [
            field("100", ("a", f"20000101d{year}    k  y0frey50      ba")),
            field("101", ("a", lead.language), ind="0 "),
            field("200", ("a", title.capitalize()), ind="1 "),
            field("210", ("c", self.vocabulary[self.word()].title()), ("d", year)),
            *(
                field("606", ("3", ppn(90_000_000 + n)), ("a", self.vocabulary[n].title()), ("2", "rameau"))
                for n in sorted(subjects)
            ),
        ]
        for rank, person in enumerate(team):
            given = person.given[0] + "." if not linked and self.random.random() < 0.1 else person.given
            name = ("3", person.ppn if linked else ""), ("a", person.family), ("b", given), ("4", "070")
            fields.append(field("701" if rank else "700", *name, ind=" 1"))
        return record("     cam0 22        450 ", identifier, fields), team


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--records", type=int, default=200_000)
    parser.add_argument("--persons", type=int, default=0)
    parser.add_argument("--incoming", type=int, default=13_444)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    world = World(args.persons or args.records // 4, args.seed)
    write(args.folder / "authorities.xml", world.authorities())
    if args.persons:
        with (args.folder / "authorities.ttl").open("w", encoding="utf-8") as file:
            file.writelines(world.turtle())
    write(args.folder / "catalogue.xml", (world.document(ppn(30_000_000 + n), True)[0] for n in range(args.records)))
    incoming = {ppn(70_000_000 + n): world.document(ppn(70_000_000 + n), False) for n in range(args.incoming)}
    write(args.folder / "incoming.xml", (text for text, _ in incoming.values()))
    rows = (
        f"{key},{rank},{person.ppn}\n" for key, (_, team) in incoming.items() for rank, person in enumerate(team, 1)
    )
    (args.folder / "expected.csv").write_text("record,position,authority\n" + "".join(rows))


if __name__ == "__main__":
    main()
