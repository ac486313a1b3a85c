"""The output folder of `cluster`: each mention's person, the drafted authorities, and the report."""

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.clustering.lasting_drafts import MERGED, SPLIT
from sudocad_rdf.clustering.questions import Question
from sudocad_rdf.clustering.sorting import ALONE, Member, Person, Sorted
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.matching.grouping.persons import Reason, terms
from sudocad_rdf.matching.model import Model
from sudocad_rdf.reports.audit_tables import table
from sudocad_rdf.reports.pages import rendered
from sudocad_rdf.text.iris import catalogue_of, identifier_of
from sudocad_rdf.wording import Words

_PERSONS = "record position name person chance status title reason catalogue".split()
_CHANGES = "change draft to name records".split()
_NAMES_SHOWN, _QUESTIONS_SHOWN = 20, 10
_COLLECTION = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'


class _Name(NamedTuple):
    """`doubt` is the number of its mentions that can be expected to be misplaced."""

    label: str
    size: int
    doubt: float
    persons: list[Person]


def check_folder(out: Path) -> None:
    """Raises an error now, before the work, if the folder cannot be written or has somebody else's authorities."""
    if (out / "authorities.xml").exists() and not (out / "persons.csv").exists():
        raise InputError(
            f"{out / 'authorities.xml'} is not from an earlier run, and would be replaced; give another folder"
        )
    with whole(probe := out / ".probe"):
        pass
    probe.unlink()


def shared(reasons: Sequence[Reason], words: Words) -> str:
    """What two groups have in common, with the points of each sort of clue."""
    parts = (
        f"{words(f'persons.shared.{sort}', count=len(clues) or 2)} {' ; '.join(clues)}".strip()
        + f" ({words.points(points)})"
        for sort, points, clues in reasons
    )
    return ", ".join(parts)


def reason(member: Member, words: Words) -> str:
    """The sentence that says why a mention is its person's."""
    return words(f"persons.ground.{member.ground}", record=member.closest, shared=shared(member.reasons, words))


def write_persons(out: Path, results: Iterable[Sorted], model: Model, examples: int, language: str) -> dict[str, int]:
    """The figures of the summary, once the folder is written."""
    words, counts, wrong = Words(language), Counter[str](), 0.0
    largest, doubtful, questions = list[_Name](), list[_Name](), list[Question]()
    with ExitStack() as files:
        add, add_changes = (
            table(files, out / "persons.csv", _PERSONS),
            table(files, out / "draft-changes.csv", _CHANGES),
        )
        marc, rdf = (
            files.enter_context(files.enter_context(whole(out / f"authorities.{end}")).open("wb"))
            for end in ("xml", "nt")
        )
        marc.write(_COLLECTION)
        for each in results:
            for person in each.persons:
                status, identifier = (
                    "draft" if person.draft else "authority" if person.iri else "",
                    identifier_of(person.iri),
                )
                counts.update({status: 1, "mentions": len(person.members)})
                wrong += sum(1 - member.chance for member in person.members if member.ground != ALONE)
                marc.write(person.draft.data if person.draft else b"")
                add(
                    (m.identifier, m.position, m.name, identifier, m.chance, status, m.title, reason(m, words),
                     catalogue_of(m.record, m.identifier))
                    for m in person.members
                )  # fmt: skip
            rdf.write(each.triples.encode())
            add_changes(
                (c.change, identifier_of(c.draft), identifier_of(c.to), c.name, c.records) for c in each.changes
            )
            counts.update(change for change, _ in {(c.change, c.draft) for c in each.changes})
            counts["questions"] += len(each.questions)
            names = [_name(list(persons)) for _, persons in groupby(each.persons, lambda person: person.name)]
            largest = heapq.nlargest(_NAMES_SHOWN, largest + names, key=lambda name: name.size)
            doubtful = heapq.nlargest(_NAMES_SHOWN, doubtful + names, key=lambda name: name.doubt)
            questions = heapq.nlargest(_QUESTIONS_SHOWN, questions + each.questions, key=lambda one: one.gain)
        marc.write(b"</collection>\n")
        figures = {
            "mentions": counts["mentions"], "authorities": counts["authority"], "drafts": counts["draft"],
            "wrong": round(wrong), "questions": counts["questions"], "merged": counts[MERGED], "split": counts[SPLIT],
        }  # fmt: skip
        page = rendered(
            "persons.html", words, figures=figures, largest=largest, doubtful=[n for n in doubtful if n.doubt],
            questions=questions, reason=reason, shared=shared, examples=examples,
            points={term: model.points[iri] for term, iri in terms().items()},
        )  # fmt: skip
        files.enter_context(whole(out / "persons.html")).write_text(page, encoding="utf-8")
    return figures


def _name(persons: list[Person]) -> _Name:
    named = [member for person in persons for member in person.members]
    forms = [form for form, _ in Counter(member.name for member in named).most_common(3)]
    persons.sort(key=lambda person: -len(person.members))
    return _Name(" · ".join(forms), len(named), sum(1 - member.chance for member in named), persons)
