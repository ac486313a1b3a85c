"""Sets the name of a body against all the names of one authority, and keeps the closest."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from sudocad_rdf.catalogue.body_index import forms
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.formats.read.headings import FAMILY, PLACE
from sudocad_rdf.text.bodies import BodyName, Words, body_name, is_commonplace, is_national, term
from sudocad_rdf.text.body_likeness import ONE_NAME, Likeness, compare_bodies, word_difference
from sudocad_rdf.text.body_words import KINDS_OF_BODY
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import Place, compare_places, is_place, known_place, place, with_places

_PLACES = (
    "same",
    "inName",
    "country",
    "",
    "within",
    "oneSide",
    "differs",
    "other",
)  # from the best agreement to the worst


class Overlap(NamedTuple):
    """The words of a heading set against those of one name. Each number is a sum of the rarities of some words."""

    shared: float
    missing: float  # only in the authority's name
    added: float  # only in the heading, within the name or attached to it
    one_sided: Words  # the words that these two sums, and the next, are made of
    trailing: float = 0  # the word that follows the name in an affiliation, with no comma between them
    setting: str = ""  # in an affiliation: aside, scattered, or adjoining a `kind` of body or a `unit`


class Resemblance(NamedTuple):
    ours: BodyName
    theirs: BodyName
    form: str  # the authority's closest name, as it is written
    likeness: Likeness
    place: str
    is_authorised: bool  # the heading is the preferred one, qualifiers and all
    is_commonplace: bool
    overlap: Overlap | None = None

    @property
    def distance(self) -> tuple[object, ...]:
        ours, theirs = self.ours, self.theirs
        occasion = ours.number != theirs.number, ours.year != theirs.year
        likeness = self.likeness.distance
        apart = self.overlap.missing + self.overlap.added - self.overlap.shared if self.overlap else 0
        return likeness[0], self.place == "other", *occasion, likeness, _PLACES.index(self.place), apart

    @property
    def is_near(self) -> bool:
        return self.likeness.difference != "other" or self.likeness.standing in ("part", "whole")

    @property
    def is_possible(self) -> bool:
        return self.likeness.difference not in ("similar", "other") and not self.likeness.is_excluded

    @property
    def is_one_name(self) -> bool:
        return self.likeness.difference in ONE_NAME and not self.likeness.is_excluded and self.place != "other"


def resemblance(
    text: str,
    names: Sequence[BodyName],
    body: Authority,
    parents: Collection[Words],
    rarity: Callable[[str], float] | None = None,
) -> Resemblance:
    """Returns how a heading resembles the closest name. A variant takes the qualifiers of the preferred name too."""
    written, found = forms(body), []
    preferred = written[0][1]
    # A name with a word more or less may be the one that the body had before, or has since.
    was_renamed = any(relation != "parent" for relation, _, _ in body.relations)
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
            if agreement != "other" and not _are_qualified_alike(ours, theirs, body, agreement):
                agreement = "differs"
            is_common = body.kind in (FAMILY, PLACE) or ours.may_be_a_branch or _is_commonplace(ours, theirs, likeness)
            is_cut = likeness.difference in ("shortened", "reordered") and not (
                likeness.is_excluded or ours.is_meeting or was_renamed
            )
            # The words of a parent say nothing of which of its parts is meant.
            own = [each.units[-1] if len(theirs.units) > 1 else each.words for each in (ours, theirs)]
            overlap = _overlap(own[0], own[1], rarity) if is_cut and rarity else None
            found.append(Resemblance(ours, theirs, form, likeness, agreement, False, is_common, overlap))
    best = min(found, key=lambda each: each.distance)
    return best._replace(is_authorised=fold(text) == fold(body.label))


def _overlap(ours: Words, theirs: Words, rarity: Callable[[str], float]) -> Overlap | None:
    """Returns the rarities for two names of which one has dropped or moved some words, or None if they are two bodies.

    A further first word, kind of body, place or number makes another body: its friends, its library, its branch.
    So does the order of two words: `Miami University` is not the `University of Miami`.
    """
    added, missing = (
        [word for word in one if not any(word_difference(word, each) for each in other)]
        for one, other in ((ours, theirs), (theirs, ours))
    )
    apart = (*added, *missing)
    if not (word_difference(ours[0], theirs[0]) if apart else len(ours) > 2 and ours != theirs):
        return None
    if any(term(word) in KINDS_OF_BODY or is_place(word) or not word.isalpha() for word in apart):
        return None
    shared = sum(rarity(word) for word in set(ours).difference(added))
    return Overlap(shared, sum(map(rarity, missing)), sum(map(rarity, added)), apart)


def _are_qualified_alike(ours: BodyName, theirs: BodyName, body: Authority, agreement: str) -> bool:
    """Whether nothing in brackets sets two names apart, besides their places and dates.

    A remark that only one side makes must be borne out by the other's names. A place does not answer `Musical group`.
    """
    known = {*ours.words, *theirs.words, *(fold(name) for name in body.variants)}
    known |= {word for _, name, _ in body.relations for word in fold(name).split()}
    if (set(ours.remarks) ^ set(theirs.remarks)) - known:
        return False
    natures = [each.nature.isalpha() for each in (ours, theirs)]
    places = [bool(each.places) for each in (theirs, ours)]
    return not (agreement == "oneSide" and natures == places and any(places) and not all(places))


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
    found = "within" if found == "differs" else found  # the record's own country code is no qualifier
    notes = f" {with_places(fold(' '.join(body.notes)))} "
    if stated in ("", "differs") and any(f" {each[0]} " in notes for each in ours.places):
        return "same"
    return stated or found or "oneSide"


def _stated_place(ours: BodyName, theirs: BodyName) -> str:
    """`France. Ambassade (Italie)` has a place in common with all the other embassies, and is none of them."""
    if ours.local and theirs.local:
        wider = ([each for each in name.places if each not in name.local] for name in (ours, theirs))
        around, own = compare_places(*wider), compare_places(ours.local, theirs.local)
        return around if around == "other" or (around == "differs" and own != "other") else own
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
