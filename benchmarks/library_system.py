"""A made-up library system: it holds records as MARCXML, lets people change them at random, and exports the changes.

It uses none of SudocAD's code, so that it can judge what SudocAD gives it to import.
"""

import random
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from xml.sax.saxutils import escape

from benchmarks.generate import field as datafield
from benchmarks.generate import ppn

NAME_FIELD = re.compile(r'<datafield tag="(?:100" ind1="1|70[012])".*?</datafield>')
LINK = re.compile(r'<subfield code="[03]">([^<]*)</subfield>')
_FORMS = {
    "unimarc": [["{}"], ["https://www.idref.fr/{}"], ["http://www.idref.fr/{}/id"]],
    "marc21": [
        ["(DE-588){}"],
        ["(DE-101){}"],
        ["https://d-nb.info/gnd/{}"],
        ["(DE-588){}", "https://d-nb.info/gnd/{}", "(DE-101){}"],
    ],
}


@dataclass
class Person:
    name: str
    fate: str = "current"  # or merged, split or deleted
    successors: list[str] = field(default_factory=list)
    replaces: list[str] = field(default_factory=list)
    variant: str = ""


@dataclass
class Book:
    """Each author is a name, and a key of the persons that the system was given, or nothing."""

    title: str
    year: str
    publisher: str
    subjects: list[str]
    authors: list[tuple[str, str]]


def number_in(link: str) -> str:
    return re.sub(r"^\(.*\)|^https?://[^/]+/(gnd/)?|/id$", "", link)


def links_in(name_field: str) -> set[str]:
    return {number_in(link) for link in LINK.findall(name_field)}


def _field(tag: str, *subfields: tuple[str, str], ind: str = "  ") -> str:
    return datafield(tag, *((code, escape(text)) for code, text in subfields), ind=ind)


def _record(leader: str, controls: dict[str, str], fields: Iterable[str]) -> str:
    head = "".join(f'<controlfield tag="{tag}">{text}</controlfield>' for tag, text in controls.items())
    return f"<record><leader>{leader}</leader>{head}{''.join(fields)}</record>"


class LibrarySystem:
    def __init__(self, flavour: str, persons: dict[str, str], books: list[Book], later: list[Book], seed: int) -> None:
        """`persons` are names by any key. The `later` books arrive one by one."""
        self.flavour, self.random, self._later = flavour, random.Random(seed), later
        self._numbers, self._book_numbers = (ppn(10_000_000 + n) for n in count()), (f"b{n}" for n in count())
        self._number_of = {key: next(self._numbers) for key in persons}
        self.persons = {self._number_of[key]: Person(name) for key, name in persons.items()}
        self.books: dict[str, str] = {}
        self._changed = {number: self.authority(number) for number in self.persons}
        for book in books:
            self._add(book, share_linked=0.7)

    def export(self) -> list[str]:
        """Returns the records that have changed since the last export, in any order."""
        records, self._changed = list(self._changed.values()), {}
        self.random.shuffle(records)
        return records

    def save(self, number: str, record: str) -> None:
        self.books[number] = self._changed[number] = record

    def survivor(self, number: str) -> str:
        """Returns the living authority that a number leads to, or nothing."""
        while self.persons[number].fate == "merged":
            number = self.persons[number].successors[0]
        return number if self.persons[number].fate == "current" else ""

    def living(self, name: str = "") -> list[str]:
        return [n for n, person in self.persons.items() if person.fate == "current" and name in ("", person.name)]

    # What people do in a day.

    def catalogue_a_book(self) -> None:
        if self._later:
            self._add(self._later.pop(), share_linked=0.3)

    def add_a_note(self) -> None:
        number = self._any_book()
        note = _field("300" if self.flavour == "unimarc" else "500", ("a", f"Copy {self.random.randrange(999)}."))
        self.save(number, self.books[number].replace("</record>", f"{note}</record>"))

    def swap_two_names(self) -> None:
        number = self._any_book()
        names = NAME_FIELD.findall(self.books[number])
        contents = iter([name.partition(">")[2] for name in reversed(names)])
        self.save(number, NAME_FIELD.sub(lambda at: f"{at[0].partition('>')[0]}>{next(contents)}", self.books[number]))

    def respell_links(self) -> None:
        def respelt(name: re.Match[str]) -> str:
            links = "".join(self._link(number) for number in sorted(links_in(name[0])))
            return LINK.sub("", name[0]).replace("</datafield>", f"{links}</datafield>")

        number = self._any_book()
        self.save(number, NAME_FIELD.sub(respelt, self.books[number]))

    def delete_a_book(self) -> None:
        number = self._any_book()
        self._changed[number] = self.books.pop(number).replace("<leader>00000n", "<leader>00000d")

    def create_a_namesake(self) -> None:
        self._create(Person(self.persons[self.random.choice(self.living())].name))

    def add_a_variant(self) -> None:
        number = self.random.choice(self.living())
        family, _, given = self.persons[number].name.partition(", ")
        self.persons[number].variant = f"{family}, {given[:1]}."
        self._changed[number] = self.authority(number)

    def delete_an_authority(self) -> None:
        self._retire(self.random.choice(self.living()), "deleted", [])

    def merge_two_authorities(self) -> None:
        old = self.random.choice(self.living())
        others = [number for number in self.living(self.persons[old].name) if number != old]
        survivor = self.random.choice(others) if others else self._create(Person(self.persons[old].name))
        self.persons[survivor].replaces += [old, *self.persons[old].replaces]
        self._changed[survivor] = self.authority(survivor)
        self._retire(old, "merged", [survivor])

    def split_an_authority(self) -> None:
        old = self.random.choice(self.living())
        self._retire(old, "split", [self._create(Person(self.persons[old].name, replaces=[old])) for _ in range(2)])

    def unrelated_records(self, how_many: int) -> list[str]:
        """Returns a supplier's records, of other books, that have the numbers of some of this library's."""
        numbers = self.random.sample(sorted(self.books), how_many)
        names = [self.persons[self.random.choice(self.living())].name for _ in numbers]
        words = ["".join(self.random.choices("aeioubdklmnprst", k=8)) for _ in numbers]
        books = [
            Book(word.title(), "1961", "Elsewhere", [], [(name, "")]) for word, name in zip(words, names, strict=True)
        ]
        return [self._document(number, book, 0) for number, book in zip(numbers, books, strict=True)]

    def _any_book(self) -> str:
        return self.random.choice(sorted(self.books))

    def _add(self, book: Book, share_linked: float) -> None:
        number = next(self._book_numbers)
        self.save(number, self._document(number, book, share_linked))

    def _create(self, person: Person) -> str:
        self.persons[number := next(self._numbers)] = person
        self._changed[number] = self.authority(number)
        return number

    def _retire(self, number: str, fate: str, successors: list[str]) -> None:
        self.persons[number].fate, self.persons[number].successors = fate, successors
        self._changed[number] = self.authority(number)

    # The records themselves.

    def _link(self, number: str) -> str:
        code = "3" if self.flavour == "unimarc" else "0"
        forms = self.random.choice(_FORMS[self.flavour])
        return "".join(f'<subfield code="{code}">{form.format(number)}</subfield>' for form in forms)

    def _name(self, name: str) -> list[tuple[str, str]]:
        return list(zip("ab", name.partition(", ")[::2], strict=True)) if self.flavour == "unimarc" else [("a", name)]

    def authority(self, number: str) -> str:
        person = self.persons[number]
        if self.flavour == "unimarc":
            fields = [_field("035", ("a", old), ("9", "sudoc")) for old in person.replaces]
            fields += [_field("200", *self._name(person.name), ind=" 1")]
            fields += [_field("400", *self._name(person.variant), ind=" 1")] if person.variant else []
            fields += [_field("835", ("b", person.name), ("9", heir)) for heir in person.successors]
            leader = f"00000{'c' if person.fate == 'current' else 'd'}x  a2200000   45  "
            return _record(leader, {"001": number, "003": f"http://www.idref.fr/{number}"}, fields)
        fields = [_field("035", ("a", f"({agency}){number}")) for agency in ("DE-101", "DE-588")]
        fields += [_field("035", ("z", f"(DE-588){old}")) for old in person.replaces]
        fields += [_field("100", ("a", person.name), ind="1 ")]
        fields += [_field("400", ("a", person.variant), ind="1 ")] if person.variant else []
        fields += [_field("682", *(("0", f"(DE-588){heir}") for heir in person.successors))] * bool(person.successors)
        status = {"current": "c", "merged": "x", "split": "s", "deleted": "d"}[person.fate]
        return _record(f"00000{status}z  a2200000n  4500", {"001": number, "003": "DE-101"}, fields)

    def _document(self, number: str, book: Book, share_linked: float) -> str:
        names = []
        for rank, (name, key) in enumerate(book.authors):
            authority = self.survivor(self._number_of[key]) if key in self._number_of else ""
            link = self._link(authority) if authority and self.random.random() < share_linked else ""
            if self.flavour == "unimarc":
                text = _field("701" if rank else "700", *self._name(name), ("4", "070"), ind=" 1")
            else:
                text = _field("700" if rank else "100", *self._name(name), ("4", "aut"), ind="1 ")
            names.append(text.replace("</datafield>", f"{link}</datafield>"))
        if self.flavour == "unimarc":
            fields = [_field("200", ("a", book.title)), _field("210", ("c", book.publisher), ("d", book.year))]
            fields += [_field("606", ("a", subject)) for subject in book.subjects]
            return _record("00000nam0 2200000   450 ", {"001": number}, [*fields, *names])
        fields = [
            _field("245", ("a", book.title), ind="10"),
            _field("264", ("b", book.publisher), ("c", book.year), ind=" 1"),
        ]
        fields += [_field("650", ("a", subject), ind=" 4") for subject in book.subjects]
        return _record("00000nam a2200000 i 4500", {"001": number}, [*names[:1], *fields, *names[1:]])
