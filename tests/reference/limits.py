"""What the limits that a small library never reaches decide. The product's functions are given made-up counts."""

from types import SimpleNamespace
from unittest.mock import patch

import numpy as np

from sudocad_rdf.catalogue import clues, lookup
from sudocad_rdf.frbr.names import is_named_in
from sudocad_rdf.matching.evidence import task
from sudocad_rdf.matching.evidence.coincidence import coincidence
from sudocad_rdf.matching.evidence.names import typed
from sudocad_rdf.matching.fitting import batch, examples, fitted_models, known_answers
from sudocad_rdf.matching.fitting.choices import Choice
from sudocad_rdf.matching.fitting.known_answers import Counts, Labelled
from sudocad_rdf.matching.fitting.training import is_due
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.vocabulary import LIAGE
from tests.reference.works import works

LIMITS = {"fewestExamples", "changedShare", "decisionsWorth", "fittingSample", "fittingNamesakes", "fittingBlock"}
LIMITS |= {
    "fittingPairs",
    "batchSample",
    "absenceInertia",
    "fetchedShare",
    "longestName",
    "mostCandidates",
    "largeFile",
}
LIMITS |= {"unseenName", "initialShare", "fewestLinks"}
LIMITS |= {"sameWorkChance", "sameSubtitleShare", "standaloneTitleShare", "mostWorkRivals", "creatorShare"}
LIMITS |= {"usualSpellingLead", "usualBearerLead"}


def _fitting_again(store):
    for then, now in (
        *((Counts(), Counts(links)) for links in (39, 40)),
        *((Counts(1000), Counts(links)) for links in (1099, 1100)),
        *((Counts(1000), Counts(1000, decisions=decisions)) for decisions in (9, 10)),
    ):
        with (
            patch.object(known_answers, "counts", return_value=now),
            patch.object(fitted_models, "basis", return_value=then),
        ):
            yield f"from {then.links} links to {now.links} and {now.decisions} decisions, a load fits: {is_due(store)}"


def _sample(store):
    blocks = [(f"{persons} {n}", 40 if n % 15 else 900, persons) for persons in (1, 2) for n in range(150)]

    def catalogued(db, chosen):
        places = ((block, n) for block, links, _ in blocks if block in chosen for n in range(links))
        return [Labelled(block, 0, n, block, "", False) for block, n in places]

    with (
        patch.object(known_answers, "linked_blocks", return_value=blocks),
        patch.object(known_answers, "catalogued", catalogued),
    ):
        sample, weights = examples._sample(store, shipped_model(), [])
    rounded = sorted({round(weight, 2) for weight in weights.values()})
    yield f"a large store is fitted to {len(sample)} links, with weights {rounded}"
    blocks[:] = [("crowded", 6000, 2000)]
    with (
        patch.object(known_answers, "linked_blocks", return_value=blocks),
        patch.object(known_answers, "catalogued", catalogued),
    ):
        yield f"a name that 2000 persons bear gives {len(examples._sample(store, shipped_model(), [])[0])} of its links"


def _batch(store):
    rules, mentions = Linker.named().on(store).rules, [(f"{n:04}", n, 1) for n in range(4000)]
    yield f"a batch of {len(mentions)} is judged by {len(batch.batch_sample(rules, mentions))} names"


def _none_absent(store):
    rules = Linker.named().on(store).rules
    sure = [term == LIAGE.samePersonIdentifier.value for term in rules.model.points]
    found = [Choice(["person"], np.array([[0] * len(sure), sure], float), [])] * 300
    absent = batch.adjusted(rules, found).model["absentShare"]
    yield f"after {len(found)} names that all have an authority, {absent} lack one"


def _coincidences():
    for name in ("Gededar, Marc", "Gededar, M."):
        counts = SimpleNamespace(frequencies={clues.PERSONS: 2000}, model=shipped_model(), partial=False)
        yield f"among 2000 persons, {coincidence(counts, typed(name), False):.6f} are called {name} by chance"


def _chance(catalogue):
    return catalogue.match("Gededar, Marc Éloi", model="shipped").candidates[0].chance


def _fetched(catalogue):
    store = catalogue._store
    for share in (0.09, 0.11):
        with patch.object(store, "meta", {"partial": int(share * known_answers.counts(store.db).persons)}.get):
            yield f"with {share} of the persons fetched by name, a chance is {_chance(catalogue)}"


def _well_linked(catalogue):
    counted = lookup.frequencies
    with patch.object(lookup, "frequencies", lambda db, keys: counted(db, keys) | {clues.UNLINKED: 0}):
        yield f"where every name is linked, that chance is {_chance(catalogue)}"


def _lookalikes(store):
    for persons in 99_999, 100_000:
        with patch.object(lookup, "frequencies", return_value={clues.PERSONS: persons}):
            most = task._most_candidates(store.db, Linker.named().rules)
        yield f"among {persons} persons, lookalikes fill a name's candidates up to {most or 'any number'}"


def _title_page():
    for given in ("Ana Rosa Inés Pilar", "Ana Rosa Inés Pilar Luz"):
        yield f"a title page names {given} Orbaneja: {is_named_in('Orbaneja, Ana', f'por {given} Orbaneja')}"


def limits(catalogue, files):
    store = catalogue._store
    yield from _title_page()
    yield from works()
    yield from _lookalikes(store)
    yield from _fitting_again(store)
    yield from _sample(store)
    yield from _batch(store)
    yield from _none_absent(store)
    yield from _coincidences()
    yield from _fetched(catalogue)
    yield from _well_linked(catalogue)
