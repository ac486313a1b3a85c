"""The grouping of a name's documents, and that it does not depend on the order of their rows."""

import random

import numpy as np
import pytest

from sudocad_rdf.audit.groups import name_groups
from sudocad_rdf.audit.task import Settings, gather_audit, plan
from sudocad_rdf.catalogue.clues import DOCUMENTS
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.overlap import Bibliography
from sudocad_rdf.matching.grouping.affinity import ClueTable, Item, affinity
from sudocad_rdf.matching.grouping.groups import Pairs
from sudocad_rdf.matching.grouping.persons import by_author
from sudocad_rdf.matching.linker import Linker
from tests.audit.catalogues import NAME, Library, book, person

BLOCK = "tessandier p"


def records():
    """Eight people whose words and co-authors overlap. Three have an authority, and some links are wrong."""
    dice = random.Random(3)
    words = ["".join(dice.choices("bcdfglmnprtvaiou", k=7)) for _ in range(150)]
    for number in range(64):
        author = number % 8
        own = words[14 * author :][:16]
        title, others = " ".join(dice.sample(own[4:], 5)), [f"{dice.choice(own[:3])}, {dice.choice(['Yann', 'Y.'])}"]
        link = f"p{author if number % 5 else 0}" if author < 3 and number < 40 else ""
        yield book(
            f"b{number}", NAME, link, title, 1960 + number, others=others, by=dice.choice(words[:5]), dewey="551"
        )
        if number < 3:
            yield person(f"p{author}", NAME, cites=f"{title} / Paul Tessandier")


@pytest.fixture
def load(tmp_path):
    opened = []

    def load(records):
        (folder := tmp_path / str(len(opened))).mkdir()
        opened.append(Library(folder, records))
        return opened[-1]

    yield load
    for each in opened:
        each.store.close()


def corpus_of(library):
    task = gather_audit(library.store, Settings.named(), plan(library.store.db), {}).linking
    task.frequencies[DOCUMENTS] = 100_000  # The clues of so few records are rare only in a large catalogue.
    return Corpus(task)


def outcome(library):
    page = name_groups(library.store, Linker.named(), NAME)
    record = {row: document.identifier for row, document in page.documents.items()}
    groups = {(frozenset(record[row] for row, _ in each.mentions), each.authority) for each in page.unlinked}
    return groups, {record[row]: other for (row, _), other in page.doubts.items()}, library.audit(), library.repairs()


def test_the_page_and_the_audit_are_the_same_in_any_order_of_the_records(load):
    given = list(records())
    groups, doubts, _, repairs = expected = outcome(load(given))
    assert doubts
    assert {bool(authority) for members, authority in groups if len(members) > 1} == {True, False}
    assert {"redirect", "create"} <= {repair.kind for repair in repairs}
    assert outcome(load(random.Random(1).sample(given, len(given)))) == expected


def test_groups_of_documents_depend_neither_on_their_order_nor_on_the_other_names(load):
    corpus = corpus_of(load(records()))
    corpus.task.frequencies[DOCUMENTS] = 64  # The class and the publishers that all of them share are no rare clues.
    rows = list(corpus.task.documents)
    (found,) = by_author(corpus, [(BLOCK, rows)])
    assert 8 <= len(found) < 40
    assert by_author(corpus, [(BLOCK, rows[::3]), (BLOCK, ()), (BLOCK, rows[::-1])])[2] == found


def test_many_editions_of_one_work_are_one_group(load):
    corpus = corpus_of(load([book(f"b{n}", NAME, "", "Volcans basaltiques du Cantal") for n in range(90)]))
    assert [len(rows) for rows in by_author(corpus, [(BLOCK, corpus.task.documents)])[0]] == [90]


def test_the_affinity_of_many_pairs_is_that_of_each(load):
    corpus = corpus_of(load([*records(), *(book(key, NAME, "", "Volcans basaltiques du Cantal") for key in "xy")]))
    items = [Item.of(corpus, 0, BLOCK, row) for row in sorted(corpus.task.documents)]
    items[0] = items[0]._replace(is_counted=False)
    membership = Pairs.of((number % 3, number) for number in range(0, len(items), 2))
    pairs = [(number, group) for number in range(1, len(items), 2) for group in range(3)]
    bibliographies = [Bibliography(corpus.task) for _ in range(3)]
    for group, number in zip(*membership, strict=True):
        bibliographies[group].add(items[number].held, counted=items[number].is_counted)
    expected = [affinity(bibliographies[group].shared(items[n].sought), corpus.task.model) for n, group in pairs]
    assert np.allclose(ClueTable(corpus.task, items).affinities(Pairs.of(pairs), membership), expected)
    assert max(expected) > corpus.task.model["chainedAffinity"]
