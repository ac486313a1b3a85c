"""Whether chances are true when most authorities have no document, on a made-up population whose identities are known.

The authority file is a random share of the population, and the records' authors are drawn from all of it.
"""

import argparse
import csv
import json
import random
import tempfile
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path

from sudocad_rdf import Catalogue

_SYLLABLES = [consonant + vowel for consonant in "bcdfglmnprstv" for vowel in "aeiou"]


def _names(chance: random.Random, count: int, offset: int) -> Callable[[], str]:
    """Draws from some made-up names, whose frequencies follow the law of Zipf and Mandelbrot."""
    names = ["".join(chance.choices(_SYLLABLES, k=4)).title() for _ in range(count)]
    weights = list(accumulate(1 / (rank + offset) for rank in range(count)))
    return lambda: chance.choices(names, cum_weights=weights)[0]


def _catalogue(path: Path, chance: random.Random, people: list[tuple[str, str]], documents: int) -> Path:
    """Writes linked records, two on average for each of the first persons, whose titles share a word by author."""
    word = _names(chance, 5_000, 20)
    own_words = [word() for _ in range(documents // 2)]
    with path.open("w") as file:
        for number in range(documents):
            author = chance.randrange(len(own_words))
            file.write(f"=LDR  00000nam a2200000 i 4500\n=001  d{number}\n")
            file.write(f"=100  1\\$a{', '.join(people[author])}$0{author}\n")
            file.write(f"=245  10$a{own_words[author]} {word()} {word()}\n\n")
    return path


def measure(folder: Path, persons: int, held: float, names: int, initials: float, documents: int) -> dict[str, float]:
    """`held` is the share of the records' authors who have an authority."""
    chance = random.Random(1)
    family, given = _names(chance, 200_000, 20), _names(chance, 2_000, 5)
    people = [(family(), given()) for _ in range(persons)]
    authors = [chance.randrange(persons) if chance.random() < held else None for _ in range(names)]
    with (folder / "file.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("id", "family", "given"), *((rank, *name) for rank, name in enumerate(people))])
    with (folder / "names.csv").open("w", newline="") as file:
        written = [(family(), given()) if author is None else people[author] for author in authors]
        rows = ((n, last, first[0] if chance.random() < initials else first) for n, (last, first) in enumerate(written))
        csv.writer(file).writerows([("id", "family", "given"), *rows])
    with Catalogue(folder / "store", create=True) as catalogue:
        catalogue.load(folder / "file.csv", as_authorities=True)
        if documents:
            catalogue.load(_catalogue(folder / "catalogue.mrk", chance, people, documents))
        catalogue.link(folder / "names.csv")
        linked = [each for each in catalogue.results() if each.authority]
    return {
        "have_an_authority": names - authors.count(None),
        "links": len(linked),
        "wrong": sum(each.authority != str(authors[int(each.record)]) for each in linked),
        "wrong_by_chances": round(sum(1 - (each.candidates[0].chance or 0) for each in linked), 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=5_000, help="the size of the authority file")
    parser.add_argument("--held", type=float, default=0.01, help="the share of the authors who are in it")
    parser.add_argument("--names", type=int, default=3_000)
    parser.add_argument("--initials", type=float, default=0.2, help="the share of names that have only an initial")
    parser.add_argument("--documents", type=int, default=0, help="linked records, to which the model is fitted")
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps(measure(Path(folder), **vars(parser.parse_args()))))


if __name__ == "__main__":
    main()
