"""Seeded runs of nights against a made-up library system, which checks all that it is given to import.

Set SUDOCAD_SEEDS to try more of them.
"""

import os
import random

import pytest

from benchmarks.library_system import Book, LibrarySystem
from benchmarks.nights import Nights
from sudocad_rdf import Catalogue

NAMES = ["Tessandier, Paul", "Kervadou, Odile", "Valmorin, Jeanne", "Rouvenac, Pierre", "Aubrac, Léa", "Müller, Jörg"]
TRADES = "volcans ruches violons marées crédit fièvres tourbières archets cadastre lichens vitraux salines".split()


def library_system(flavour, seed):
    """Each name is borne by two people, and each of them writes on one thing."""
    pick, persons = random.Random(seed), dict(zip(TRADES, NAMES * 2, strict=True))
    books = []
    for number in range(70):
        first, second = pick.sample(TRADES, 2)
        authors = [first, second] if pick.random() < 0.4 and persons[first] != persons[second] else [first]
        title, year = f"Les {first}, étude {number}", str(pick.randrange(1990, 2010))
        books.append(Book(title, year, f"Presses des {first}", [first], [(persons[key], key) for key in authors]))
    return LibrarySystem(flavour, persons, books[:40], books[40:], seed)


@pytest.mark.parametrize("seed", range(int(os.environ.get("SUDOCAD_SEEDS", "2"))))
@pytest.mark.parametrize("flavour", ["unimarc", "marc21"])
def test_no_night_harms_the_library(tmp_path, flavour, seed):
    with Catalogue(tmp_path / "store", create=True) as catalogue:
        nights = Nights(library_system(flavour, seed), catalogue, tmp_path)
        for night in range(5):
            nights.day_and_night(events=6, decisions=1, unrelated=2 * (night % 2))
        nights.compare_with_a_fresh_run()
    breaches = [f"{promise}: {fault}" for promise, faults in nights.faults.items() for fault in faults[:2]]
    assert not breaches, "\n".join(breaches)
    assert nights.counts["records imported"] > 10
