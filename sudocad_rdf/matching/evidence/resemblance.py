"""Sets the name of a body against all the names of one authority, and keeps the closest."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.body_index import forms
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.formats.read.headings import FAMILY
from sudocad_rdf.text.bodies import BodyName, Words, body_name, is_commonplace, is_national
from sudocad_rdf.text.body_likeness import ONE_NAME, Likeness, compare_bodies
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import Place, compare_places, is_place, known_place, place, with_places

_PLACES = ("same", "", "within", "oneSide", "other")  # from the best agreement to the worst


class Resemblance(NamedTuple):
    ours: BodyName
    theirs: BodyName
    form: str  # the authority's closest name, as it is written
    likeness: Likeness
    place: str
    is_authorised: bool  # the heading is the preferred one, qualifiers and all
    is_commonplace: bool

    @property
    def distance(self) -> tuple[object, ...]:
        ours, theirs = self.ours, self.theirs
        occasion = ours.number != theirs.number, ours.year != theirs.year
        likeness = self.likeness.distance
        return likeness[0], self.place == "other", *occasion, likeness, _PLACES.index(self.place)

    @property
    def is_near(self) -> bool:
        return self.likeness.difference != "other" or self.likeness.standing in ("part", "whole")

    @property
    def is_possible(self) -> bool:
        return self.likeness.difference not in ("similar", "other") and not self.likeness.is_excluded

    @property
    def is_one_name(self) -> bool:
        return self.likeness.difference in ONE_NAME and not self.likeness.is_excluded and self.place != "other"


def resemblance(text: str, names: Sequence[BodyName], body: Authority, parents: Collection[Words]) -> Resemblance:
    """A variant often lacks the qualifiers of the preferred name, and takes them from it."""
    written, found = forms(body), []
    preferred = written[0][1]
    for form, name in written:
        theirs = name._replace(
            places=tuple(dict.fromkeys((*name.places, *preferred.places))),
            number=name.number or preferred.number,
            year=name.year or preferred.year,
            nature=name.nature or preferred.nature,
        )
        for ours in names:
            likeness = _likeness(ours, theirs, body, parents)
            agreement = _place(ours, theirs, body, likeness) if likeness.difference != "other" else ""
            is_common = body.kind == FAMILY or ours.may_be_a_branch or _is_commonplace(ours, theirs, likeness)
            found.append(Resemblance(ours, theirs, form, likeness, agreement, False, is_common))
    best = min(found, key=lambda each: each.distance)
    return best._replace(is_authorised=fold(text) == fold(body.label))


def _likeness(ours: BodyName, theirs: BodyName, body: Authority, parents: Collection[Words]) -> Likeness:
    likeness = compare_bodies(ours, theirs, parents)
    if likeness.difference == "other":
        return likeness
    # Meyer is not Maier unless the record says so, and a firm is not a band.
    if (body.kind == FAMILY and likeness.difference != "same") or len({ours.nature, theirs.nature} - {""}) > 1:
        return Likeness("similar")
    # `Bibliothèque nationale (France)` has the words of the `Bibliothèque nationale de France`, which succeeded it.
    is_loose = likeness.names_the_place or likeness.difference in ("spelling", "translated")
    if is_loose and any(ours == body_name(name) for _, name, _ in body.relations):
        return Likeness("shortened")
    return likeness


def _is_commonplace(ours: BodyName, theirs: BodyName, likeness: Likeness) -> bool:
    if likeness.difference == "same" and is_national(ours) and is_national(theirs):
        return False
    is_settled = likeness.standing == "sameParent" and not (ours.local or theirs.local)
    return all(map(is_commonplace, ours.units if is_settled else (ours.units[-1], theirs.units[-1])))


def _place(ours: BodyName, theirs: BodyName, body: Authority, likeness: Likeness) -> str:
    """The qualifiers decide. Where only the heading has one, the rest of the authority's record may answer it."""
    stated = _stated_place(ours, theirs)
    if (ours.local or theirs.local) and stated and not likeness.names_the_place:
        return stated
    if stated == "same" or (likeness.names_the_place and stated != "other"):
        return "same"
    if not ours.places:
        in_parents = compare_places(_in_words(ours.units[:-1]), theirs.places)
        return in_parents if in_parents == "other" and likeness.standing == "parentUnknown" else _one_side(theirs)
    elsewhere = [place(each) for each in body.places if len(each) > 2 or known_place(each)]
    elsewhere += [each for _, name in forms(body) for each in name.places] + _in_words(theirs.units)
    found = compare_places(ours.places, elsewhere)
    if found == "same":
        return "within" if stated == "other" else "same"
    notes = f" {with_places(fold(' '.join(body.notes)))} "
    if not stated and any(f" {each[0]} " in notes for each in ours.places):
        return "same"
    return stated or found or "oneSide"


def _stated_place(ours: BodyName, theirs: BodyName) -> str:
    """`France. Ambassade (Italie)` has a place in common with all the other embassies, and is none of them."""
    if ours.local and theirs.local:
        wider = ([each for each in name.places if each not in name.local] for name in (ours, theirs))
        return "other" if compare_places(*wider) == "other" else compare_places(ours.local, theirs.local)
    found = compare_places(ours.local or ours.places, theirs.local or theirs.places)
    if found == "other" and (ours.local or theirs.local) and not set(ours.places).isdisjoint(theirs.places):
        return "oneSide"
    return found


def _one_side(theirs: BodyName) -> str:
    return "oneSide" if theirs.places else ""


def _in_words(units: Sequence[Words]) -> list[Place]:
    return [(word,) for unit in units for word in unit if is_place(word)]


def span(body: Authority) -> tuple[int | None, int | None]:
    """Its first and last years, from its heading or else its coded dates."""
    name = body_name(body.label, body.kind == FAMILY)
    start, end = (years[0] if years else None for years in (body.birth, body.death))
    return name.start or start or name.year, name.end or end
