"""Measures the load of a catalogue in which thousands of persons bear one name, and the grouping of its records.

    python benchmarks/namesakes.py [--persons 2000] [--documents 6000] [--cited] [--unlinked] [--others 0]

With `--cited`, each authority cites a work, so that the load also chains the records to those works. With
`--unlinked` there is no authority and no link, so that the records are grouped among themselves. One name
gives too few examples to fit a model to, so `--others` adds persons of other names, with two documents each.
"""

import argparse
import random
import resource
import tempfile
import time
from pathlib import Path

from audit_speed import NAME, field, record
from measure import SUDOCAD, run

from sudocad_rdf.audit.groups import name_groups
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store


def namesakes(persons, documents, cited, unlinked, others):
    """Each person has their own words and co-authors, and shares publishers and classes with many others."""
    dice = random.Random(1)
    words = ["".join(dice.choices("bcdfglmnprtvaiou", k=7)) for _ in range(40_000)]
    own = [dice.sample(words, 12) for _ in range(persons)]
    works = {}
    for number in range(documents):
        person = number % persons
        title, year = (
            " ".join(dice.sample(own[person][3:], 3) + dice.sample(words[:300], 2)),
            dice.randrange(1990, 2020),
        )
        works.setdefault(person, f"{title} / Paul Tessandier, {year}")
        yield record(
            "am0 ",
            f"b{number}",
            field("101", ("a", "fre")),
            field("200", ("a", title)),
            field("210", ("a", "Paris"), ("c", dice.choice(words[:50])), ("d", year)),
            field("676", ("a", f"{person % 1000:03}")),
            field("700", ("3", "" if unlinked else f"p{person}"), *NAME),
            *(field("701", ("a", name), ("b", "Yann")) for name in dice.sample(own[person][:3], 2)),
        )
    for person in () if unlinked else range(persons):
        source = [field("810", ("a", works[person]))] if cited and person in works else []
        yield record("x  a", f"p{person}", field("200", *NAME), *source)
    for person in range(others):
        name = ("a", words[-person - 1].capitalize()), ("b", "Odile")
        yield record("x  a", f"o{person}", field("200", *name))
        for number in range(2):
            title = field("200", ("a", " ".join(dice.sample(words, 4))))
            yield record("am0 ", f"o{person}-{number}", title, field("700", ("3", f"o{person}"), *name))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=2000)
    parser.add_argument("--documents", type=int, default=6000)
    parser.add_argument("--cited", action="store_true")
    parser.add_argument("--unlinked", action="store_true")
    parser.add_argument("--others", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        file, folder = Path(temporary, "name.xml"), Path(temporary, "store")
        file.write_text(f"<collection>{''.join(namesakes(**vars(arguments)))}</collection>", encoding="utf-8")
        print("Load:", run(*SUDOCAD, "load", file, "--store", folder, "--jobs", 1))
        with Store(folder) as store:
            start, found = time.process_time(), name_groups(store, Linker.named(), "Tessandier, Paul")
            cpu, memory = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        print(f"Grouping: {cpu:.1f} s of CPU, {memory:.0f} MB, {len(found.authorities) + len(found.unlinked):,} groups")


if __name__ == "__main__":
    main()
