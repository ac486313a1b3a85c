"""Run a library for many nights, and count the harm: python -m benchmarks.nights CORPUS [--nights N] [--flavour F].

Each day, people change records at random in a made-up library system. Each night, `update` takes its export, and the
system imports what comes back, and checks it. CORPUS is a folder with authorities.xml and records.xml in UNIMARC.
"""

import argparse
import csv
import logging
import re
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from lxml import etree

from benchmarks.library_system import LINK, NAME_FIELD, Book, LibrarySystem, links_in
from sudocad_rdf import Catalogue

Row = dict[str, str]
_RECORD = re.compile(r"<record>.*?</record>", re.DOTALL)
# How often each thing is done in a day, against the others.
EVENTS = {
    "catalogue_a_book": 10,
    "add_a_note": 3,
    "swap_two_names": 2,
    "respell_links": 3,
    "delete_a_book": 1,
    "create_a_namesake": 1,
    "add_a_variant": 1,
    "delete_an_authority": 1,
    "merge_two_authorities": 2,
    "split_an_authority": 1,
}


class Nights:
    """`faults` has a sentence for each breach of a promise, under the promise. `counts` says what was done."""

    def __init__(self, library: LibrarySystem, catalogue: Catalogue, folder: Path) -> None:
        self.library, self.catalogue, self._folder, self._numbers = library, catalogue, folder, count()
        self.faults: defaultdict[str, list[str]] = defaultdict(list)
        self.counts: Counter[str] = Counter()
        # The records whose links a person, or the loss of an authority, has settled in a way that no record shows.
        self._with_history: set[str] = set()
        self._own_catalogue: str | None = None
        self._imported: dict[str, tuple[str, set[str]]] = {}  # each record, with its number and its changed names
        records = library.export()
        catalogue.load(self._file(records))
        self._update(records)

    def day_and_night(self, events: int, decisions: int, unrelated: int) -> None:
        library = self.library
        for event in library.random.choices(list(EVENTS), list(EVENTS.values()), k=events):
            getattr(library, event)()
            self.counts[event] += 1
        self._settle()
        if unrelated:
            self.catalogue.link(self._file(library.unrelated_records(unrelated)))
        for _ in range(decisions):
            self._decide()
        if changes := self._update([]):
            self.faults["A night with no change reports nothing"] += map(str, changes)

    def compare_with_a_fresh_run(self) -> None:
        """A new store that is given the library as it now stands should find no link to add or to withdraw."""
        library, out = self.library, self._folder / "fresh"
        file = self._file([*map(library.authority, library.persons), *library.books.values()])
        with Catalogue(self._folder / "fresh-store", create=True) as fresh:
            fresh.load(file)
            fresh.update(file, out=out)
        self.counts["names at the end"] = sum(len(NAME_FIELD.findall(book)) for book in library.books.values())
        for row in _link_changes(out):
            if row["record"] not in self._with_history or row["change"] == "withdrawn":
                self.faults["The nights end as one fresh run does"].append(str(row))

    def _settle(self) -> None:
        """The system exports what it has imported, as real ones do, until nothing more comes back."""
        self._update(self.library.export())
        while imported := self.library.export():
            self._update(imported)

    def _decide(self) -> None:
        library = self.library
        number = library.random.choice(sorted(library.books))
        names = NAME_FIELD.findall(library.books[number])
        position = library.random.randrange(len(names))
        family = re.findall(r'code="a">([^<,]*)', names[position])[0]
        namesakes = [each for each in library.living() if library.persons[each].name.startswith(f"{family},")]
        authority = library.random.choice([*namesakes, ""])
        table = self._folder / "decision.csv"
        header = "record,position,authority,known,catalogue"
        table.write_text(f"{header}\n{number},{position + 1},{authority},1,{self._own_catalogue}\n", encoding="utf-8")
        self.catalogue.decide(table, who="AB")
        self.counts["decisions"] += 1
        self._with_history.add(number)
        self._settle()
        if links_in(NAME_FIELD.findall(library.books[number])[position]) != {authority} - {""}:
            self.faults["A decision reaches its own record"].append(f"{number}, name {position + 1}: {authority}")

    def _file(self, records: Iterable[str]) -> Path:
        path = self._folder / f"export-{next(self._numbers)}.xml"
        path.write_text("<collection>\n" + "\n".join(records) + "\n</collection>", encoding="utf-8")
        return path

    def _update(self, records: list[str]) -> list[Row]:
        """Returns the rows of changes.csv, once their records are imported."""
        file = self._file(records)
        out = self._folder / file.stem
        self.catalogue.update([file] if records else [], out=out, force=True)
        self.counts["runs of update"] += 1
        if self._own_catalogue is None:
            self._own_catalogue = _rows(out / "links.csv")[0].get("catalogue", "")
        listed = defaultdict(list)
        for row in _link_changes(out):
            if row.get("catalogue", "") == self._own_catalogue:
                listed[row["record"]].append(row)
        self._check_no_echo(records, listed)
        written = (out / "records.xml").read_text("utf-8") if (out / "records.xml").exists() else ""
        for record in _RECORD.findall(written):
            number = re.findall(r'tag="001">([^<]*)', record)[0]
            self._import(number, record, listed.pop(number, []))
        for rows in listed.values():
            self.faults["Each listed change is in the file"] += map(str, rows)
        return _rows(out / "changes.csv")

    def _check_no_echo(self, records: list[str], listed: dict[str, list[Row]]) -> None:
        """A name whose link came from us must stay as it is when its record comes back, if nothing else has changed."""
        if records and all(record in self._imported for record in records):
            for record in records:
                number, positions = self._imported[record]
                echoes = [str(row) for row in listed.get(number, []) if row["position"] in positions]
                self.faults["Importing our own output changes nothing"] += echoes
            self.counts["changes to other names after an import"] += sum(map(len, listed.values()))

    def _import(self, number: str, record: str, rows: list[Row]) -> None:
        before = self.library.books.get(number, "")
        positions = {row["position"] for row in rows}
        if _without_links(before, positions) != _without_links(record, positions):
            self.faults["No byte changes that is not listed"].append(f"{before}\n{record}")
            return
        for position in positions:
            old, new = (NAME_FIELD.findall(each)[int(position) - 1] for each in (before, record))
            self._check_field(old, new, [row for row in rows if row["position"] == position])
        self.counts["records imported"] += 1
        self._imported[record] = number, positions
        self.library.save(number, record)

    def _check_field(self, old: str, new: str, rows: list[Row]) -> None:
        withdrawn, added = (
            {row["authority"] for row in rows if row["change"] == kind} for kind in ("withdrawn", "new")
        )
        if (links_in(old) - links_in(new), links_in(new) - links_in(old)) != (withdrawn, added):
            self.faults["The changes listed are the changes made"].append(f"{old}\n{new}\n{rows}")
        for row in rows:
            self.counts[f"{row['change']}, {row['cause']}"] += 1
            survivor = self.library.survivor(row["authority"])
            if row["change"] == "new":
                is_right = survivor == row["authority"]
            elif row["cause"] == "merged":
                is_right = survivor != row["authority"] and added == {survivor}
            else:  # the library's own link goes only with its authority, or by a person's decision
                is_right = row["cause"] == "decided" or not survivor
                self._with_history.add(row["record"])
            if not is_right:
                self.faults["Each change has a true cause"].append(str(row))


def _rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _link_changes(out: Path) -> list[Row]:
    return [row for row in _rows(out / "changes.csv") if row["change"] in ("new", "withdrawn")]


def _without_links(record: str, positions: set[str]) -> str:
    ranks = count(1)
    return NAME_FIELD.sub(lambda name: LINK.sub("", name[0]) if str(next(ranks)) in positions else name[0], record)


def _texts(element: etree._Element, tag: str, code: str) -> list[str]:
    return element.xpath(f"datafield[@tag='{tag}']/subfield[@code='{code}']/text()")


def _heading(field: etree._Element) -> str:
    return ", ".join(field.xpath("subfield[@code='a' or @code='b']/text()"))


def read_corpus(folder: Path) -> tuple[dict[str, str], list[Book]]:
    persons = {
        record.findtext("controlfield[@tag='001']"): _heading(heading)
        for record in etree.parse(folder / "authorities.xml").getroot()
        for heading in record.findall("datafield[@tag='200']")
    }
    books = []
    for record in etree.parse(folder / "records.xml").getroot():
        names = record.xpath("datafield[starts-with(@tag, '70')]")
        title, year, publisher = ("".join(_texts(record, *at)[:1]) for at in (("200", "a"), ("210", "d"), ("210", "c")))
        authors = [(_heading(name), name.findtext("subfield[@code='3']") or "") for name in names]
        books.append(Book(title, year, publisher, _texts(record, "606", "a"), authors))
    return persons, [book for book in books if book.authors]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--flavour", choices=("unimarc", "marc21"), default="marc21")
    for name, default in ("nights", 30), ("events", 100), ("seed", 0):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--records", type=int, help="take only the first records of the corpus")
    args = parser.parse_args()
    logging.getLogger("sudocad_rdf").setLevel(logging.ERROR)
    persons, books = read_corpus(args.corpus)
    books = books[: args.records]
    later = len(books) // 4
    library = LibrarySystem(args.flavour, persons, books[later:], books[:later], args.seed)
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder, Catalogue(Path(folder, "store"), create=True) as catalogue:
        nights = Nights(library, catalogue, Path(folder))
        for _ in range(args.nights):
            nights.day_and_night(args.events, decisions=1, unrelated=5)
        nights.compare_with_a_fresh_run()
    for name, number in sorted(nights.counts.items()):
        print(f"{number:8,} {name}")
    print(f"{sum(map(len, nights.faults.values())):8,} breaches, in {time.perf_counter() - start:.0f} s")
    for promise, faults in nights.faults.items():
        if faults:
            print(f"{len(faults):8,} {promise}. The first: {faults[0]}")


if __name__ == "__main__":
    main()
