"""The scores of some groups of made-up mentions, which between them draw on every measure of two groups."""

from types import SimpleNamespace

import numpy as np

from sudocad_rdf.catalogue.clues import clues
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.matching.grouping.bearers import Bearer, Bearers
from sudocad_rdf.matching.grouping.persons import Persons
from sudocad_rdf.matching.model import shipped_model

IMPRINT = {
    "keyword": ["Apiculture"],
    "deweyNumber": ["638.1"],
    "seriesTitle": ["Terroirs"],
    "publisherName": ["Sarments"],
    "corporateBody": ["Rucher de Valbrune"],
    "publicationPlace": ["Valbrune"],
}
THESIS = {"thesisNote": ["Thèse de doctorat"]}
KNOWN = {"affiliations": ["Rucher de Valbrune"], "birth": [1950, 1950], "source_identifier": "77"}
MENTIONS = [
    ("Paul", "Ruches sauvages", 1995, IMPRINT, "Gaubusseau", KNOWN),
    ("Paul", "Ruches sauvages", 1999, IMPRINT, "Gaubusseau", KNOWN),
    ("Paul", "Vernis des violons", 2004, {}, "Malpertuis", {}),
    ("Paul", "Archets des violons", 2006, {}, "Malpertuis", {}),
    ("Paul", "Rotules artificielles", 1975, THESIS, "", {}),
    ("Paul", "Marées galactiques", 2015, THESIS, "", {}),
    ("P.", "Sonnets", 1980, {}, "", {"roles": ["730"]}),
    ("Paul Henri", "Cadastres", 1990, {}, "", {}),
    ("Paulo", "Ruches tropicales", 1991, {}, "", {}),
]


def persons(catalogue, files):
    bearers = []
    for number, (given, title, year, texts, other, more) in enumerate(MENTIONS):
        mention = Mention(f"urn:{number}", 1, "Tessandier", given, ["070"], "", "", [])._replace(**more)
        others = [Mention(f"urn:{number}:2", 2, other, "Yann", [], "", "", [])] if other else []
        document = Document(
            f"urn:d{number}", title, year, [], [], [], [], {"title": [title], **texts}, [mention, *others]
        )
        bearers.append(Bearer(0, mention, document, list(clues(document)), 0.05))
    model, rounds = shipped_model(), []
    found = Persons(
        Bearers(SimpleNamespace(frequencies={}, model=model), bearers), model["onePerson"], watch=rounds.append
    )
    for stage, scored in ("first", rounds[0]), ("last", found.scored()):
        for ours, theirs, value in zip(*scored.scores, strict=True):
            yield f"{stage} | {MENTIONS[ours][1]} | {MENTIONS[theirs][1]} | {np.round(value, 1):+}"
    yield f"groups {found.labels.tolist()}"
