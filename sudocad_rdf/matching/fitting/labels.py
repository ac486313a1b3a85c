"""Reads a table of labels, and finds each one's mention and authority in the store."""

from pathlib import Path

from sudocad_rdf.catalogue.record_names import record_named
from sudocad_rdf.errors import InputError
from sudocad_rdf.matching.evaluate.tables import firm_labels, mentions_named
from sudocad_rdf.matching.fitting import known_answers
from sudocad_rdf.matching.fitting.known_answers import Labelled
from sudocad_rdf.storage import Store


def labels_in(store: Store, path: Path) -> list[Labelled]:
    """The certain ones. The table is that of `evaluate`, and its records must have been loaded or linked."""
    found = []
    for (record, position, catalogue), (place, authority) in firm_labels(path).items():
        mention = _mention(store, place, record, position, catalogue)
        persons = known_answers.persons_numbered(store.db, authority) if authority else [""]
        if len(persons) != 1:
            fault = "several persons have" if persons else "no person in the store has"
            raise InputError(f"{place}: {fault} the identifier {authority}")
        found.append(mention._replace(authority=persons[0], is_firm=True))
    return found


def mentions_in(store: Store, path: Path) -> list[Labelled]:
    """The mentions that the rows of a table name, whatever their answers."""
    return [_mention(store, place, *key) for key, place in mentions_named(path).items()]


def _mention(store: Store, place: str, record: str, position: int, catalogue: str) -> Labelled:
    mentions = [each for each in known_answers.named(store.db, record, catalogue) if each.position == position]
    if len({mention.record for mention in mentions}) != 1:
        fault = "several catalogues have a name" if mentions else "the store has no name"
        raise InputError(f"{place}: {fault} at position {position} of {record_named(record, catalogue)}")
    return mentions[0]
