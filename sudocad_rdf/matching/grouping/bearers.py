"""The mentions of some names, ready to be grouped: what keeps two apart, and the measures of two groups of them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sudocad_rdf.catalogue import clues as kinds
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.matching.evidence.career import defends_thesis
from sudocad_rdf.matching.evidence.overlap import Counts, sought
from sudocad_rdf.matching.grouping.affinity import ClueTable, Item, Overlaps
from sudocad_rdf.matching.grouping.groups import NOBODY, Clashes, Labels, Numbers, Pairs, labels_by, members, ranks
from sudocad_rdf.text.likeness import likeness
from sudocad_rdf.text.namings import Naming
from sudocad_rdf.text.normalise import fold

Floats = NDArray[np.float64]
ROLE, WORKPLACE, LIFE_DATE = "R", "a", "y"  # These kinds of clue belong to a mention, and not to its document.
# The sorts of clue that two groups can share, each with its kinds.
SORTS = {
    "Coauthors": kinds.COAUTHOR,
    "Words": kinds.WORD,
    "Works": kinds.WORK,
    "Subjects": kinds.SUBJECT,
    "Classes": kinds.DEWEY + kinds.CLASS + kinds.FIELD,
    "Series": kinds.SERIES,
    "Publishers": kinds.PUBLISHER,
    "Bodies": kinds.BODY,
    "Places": kinds.PLACE,
    "Workplaces": WORKPLACE,
    "Dates": LIFE_DATE,
    "Numbers": kinds.SOURCE_IDENTIFIER,
    "Roles": ROLE,
}
_SAME, _FULLER, _INITIALS, _VARIANT, _OTHER = range(5)
_FORMS = {"same": _SAME, "spelt out": _SAME, "fuller": _FULLER, "initials": _INITIALS, "several initials": _INITIALS}
_UNIQUE_SCHEMES = ("isni", "orcid")  # A person has only one identifier in each. The last prevails.


class Bearer(NamedTuple):
    """A mention. It is compared only with those that have the same `name` number, which must be next to it."""

    name: int
    mention: Mention
    document: Document
    clues: Sequence[str]  # of the document
    namesakes: float = 0  # how many other people the catalogue can be expected to have under its name
    authority: str = ""
    barred: frozenset[str] = frozenset()  # the authorities that it is known not to be
    apart: frozenset[int] = frozenset()  # Two mentions that have one of these numbers in common are two people.

    def bare(self) -> "Bearer":
        """The mention without what gives its person away. A linked heading copies its dates from the authority."""
        mention = self.mention._replace(identifiers=(), birth=[], death=(), source_identifier="")
        return self._replace(mention=mention, authority="", barred=frozenset(), apart=frozenset())


def own_clues(mention: Mention) -> dict[str, str]:
    """What a mention itself says of the person, with the words in which to show it."""
    found = {ROLE + role: role for role in mention.roles}
    found |= {WORKPLACE + fold(text): text for text in mention.affiliations}
    for sign, years in ("*", mention.birth), ("†", mention.death):
        if years and years[0] == years[1]:
            found[f"{LIFE_DATE}{sign}{years[0]}"] = f"{sign}{years[0]}"
    if number := mention.source_identifier:
        found[f"{kinds.SOURCE_IDENTIFIER}#{number}"] = number
    return found


def first_given(mention: Mention) -> str:
    return names[0].given.partition(" ")[0] if (names := mention.readings) else ""


def _form(ours: Naming, theirs: Naming) -> int:
    alike = likeness(ours, theirs)
    if not alike.form or alike.distinction == "other characters":
        return _OTHER
    return _VARIANT if alike.distinction in ("one ordinal", "other qualifier") else _FORMS.get(alike.form, _VARIANT)


class Bearers:
    """Numbered mentions, as arrays. `together` pairs those that have one authority."""

    def __init__(self, counts: Counts, bearers: Sequence[Bearer]) -> None:
        self.all, self.model, self.size = bearers, counts.model, len(bearers)
        self.names = labels_by(each.name for each in bearers)
        self._namings = namings = [each.mention.naming for each in bearers]
        own = [own_clues(each.mention).keys() for each in bearers]
        items = [
            Item(each.name, [*each.clues, *more], sought(each.clues, naming.block).union(more))
            for each, more, naming in zip(bearers, own, namings, strict=True)
        ]
        self.table = ClueTable(counts, items)
        givens = [first_given(each.mention) for each in bearers]
        self.givens = labels_by(zip(self.names.tolist(), givens, strict=True))
        self._lengths = np.array([sum(len(name.given) for name in each.mention.readings[:1]) for each in bearers])
        self._years = np.array([each.document.year or np.nan for each in bearers], float)
        self._theses = np.array([defends_thesis(each.document, each.mention) for each in bearers], bool)
        self._namesakes = np.array([each.namesakes for each in bearers], float)
        self.identities = np.where(
            [bool(e.authority) for e in bearers], labels_by(e.authority for e in bearers), NOBODY
        )
        holders = defaultdict[tuple[int, str], list[int]](list)
        for item, each in enumerate(bearers):
            if each.authority:
                holders[each.name, each.authority].append(item)
        self.together = Pairs.of(pair for items in holders.values() for pair in pairwise(items))
        self._forms: dict[tuple[Naming, Naming], int] = {}
        traits, apart = np.arange(self.size), [Pairs.of(())]
        apart += [self._clashes(named, traits) for named in members(self.names) if named[1:]]
        self.clashes = Clashes(traits, Pairs(*map(np.concatenate, zip(*apart, strict=True))))

    def _clashes(self, items: list[int], traits: Numbers) -> Pairs:
        """The traits of one name that cannot be one person's. Each item's trait is written in `traits`."""
        named, age = [self.all[item] for item in items], self.model["youngestAtWork"]
        youngest = max((each.mention.birth[0] + age for each in named if each.mention.birth), default=-np.inf)
        barred, tags = frozenset[str]().union(*(each.barred for each in named)), _tags(named)
        keys = [
            (
                mention.naming, tuple(mention.birth), tuple(mention.death), mention.approximate, _identifiers(mention),
                year if (year := each.document.year or np.inf) < youngest else np.inf,
                each.authority if each.authority in barred else "", each.barred, tag,
            )
            for each, tag in zip(named, tags, strict=True)
            for mention in (each.mention,)
        ]  # fmt: skip
        firsts = labels_by(keys)
        traits[items] = np.array(items)[firsts]
        if len(kept := np.unique(firsts)) == 1:
            return Pairs.of(())
        namings, births, deaths, vague, numbers, years, authorities, bars, marks = zip(
            *(keys[first] for first in kept.tolist()), strict=True
        )
        distinct = {naming: number for number, naming in enumerate(dict.fromkeys(namings))}
        differ = np.zeros((len(distinct), len(distinct)), bool)
        for ours, theirs in combinations(distinct, 2):
            if (form := _form(ours, theirs)) == _OTHER:
                differ[distinct[ours], distinct[theirs]] = True
            else:
                self._forms[ours, theirs] = self._forms[theirs, ours] = form
        forms = [distinct[naming] for naming in namings]
        clash = differ[np.ix_(forms, forms)]
        if any(births) or any(deaths):
            slack = np.where(vague, self.model["approximateYearSlack"], self.model["birthYearSlack"] / 2)
            born, died = (
                np.array([each or (-np.inf, np.inf) for each in dates]) + np.outer(slack, [-1, 1])
                for dates in (births, deaths)
            )
            for early, late in (born[:, 1], born[:, 0]), (died[:, 1], died[:, 0]), (died[:, 1] - age, born[:, 0]):
                clash |= early[:, None] < late
            clash |= (born[:, 1] + self.model["longestLife"])[:, None] < died[:, 0]
            clash |= np.array(years)[:, None] < born[:, 0] + age
        for stated in filter(any, zip(*numbers, strict=True)):
            codes, known = labels_by(stated), np.array(list(map(bool, stated)))
            # An identifier that both have outweighs any difference of name or dates.
            clash = np.where(known[:, None] & known, codes[:, None] != codes, clash)
        for authority in barred:
            clash |= np.outer([authority in each for each in bars], [authority == each for each in authorities])
        marked = defaultdict[object, list[int]](list)
        for rank, tag in ((rank, tag) for rank, each in enumerate(marks) for tag in each[1:]):
            marked[tag].append(rank)
        for sharing in marked.values():
            clash[np.ix_(sharing, sharing)] = True
        left, right = np.nonzero(np.triu(clash | clash.T, 1))
        return Pairs(traits[items][kept[left]], traits[items][kept[right]])

    def fullest(self, labels: Labels) -> Numbers:
        """By label, the item of each group that has the fullest given names."""
        order = np.lexsort((-self._lengths, labels))
        firsts, found = order[ranks(labels[order]) == 0], np.arange(self.size)
        found[labels[firsts]] = firsts
        return found

    def measures(self, pairs: Pairs, labels: Labels) -> tuple[dict[str, Floats], Overlaps]:
        """Each measure of some pairs of groups, by the name that it has in the model. The smaller is on the left."""
        model, (left, right), sizes = self.model, pairs, np.bincount(labels, minlength=self.size)
        overlaps = self.table.overlaps(pairs, labels, list(SORTS.values()))
        found: dict[str, Floats] = {}
        for column, sort in enumerate(SORTS):
            found[f"common{sort}"] = np.log1p(overlaps.weights[:, column] / model["groupClueScale"])
            found[f"alike{sort}"] = np.sqrt(overlaps.cosines[:, column])
            found[f"stated{sort}"] = np.log1p(overlaps.at_stake[:, column] / model["groupClueScale"])
        found["otherRoles"] = 1.0 * (found["statedRoles"] > 0) * (found["commonRoles"] == 0)
        first, last = self._span(labels, ~np.isnan(self._years))
        gap = np.maximum(first[left] - last[right], first[right] - last[left])
        found["yearsBetween"] = np.log1p(np.where(np.isfinite(gap), np.maximum(gap, 0), 0) / model["activityScale"])
        first, last = self._span(labels, self._theses & ~np.isnan(self._years))
        spread = np.maximum(last[left], last[right]) - np.minimum(first[left], first[right])
        found["twoTheses"] = 1.0 * np.isfinite(first[left] + first[right]) * (spread > model["sameThesisYears"])
        found["thesisToPlace"] = 1.0 * np.isfinite(first[left])
        found["smallerGroup"] = np.log(sizes[left])

        fullest = self.fullest(labels)
        ours, theirs = ([self._namings[item] for item in fullest[side].tolist()] for side in pairs)
        forms = np.array([self._forms.get(two, _SAME) for two in zip(ours, theirs, strict=True)])
        for term, form in ("fullerName", _FULLER), ("abbreviatedName", _INITIALS), ("variantName", _VARIANT):
            found[term] = 1.0 * (forms == form)
        givens, groups = self.givens[fullest], np.flatnonzero(sizes)
        namesakes = np.maximum(self._namesakes[fullest[right]], self._namesakes[fullest[left]])
        found["expectedBearers"] = np.log1p(namesakes / model["rareNameBearers"])
        for term, amounts in ("recordsOfName", sizes[groups]), ("thesesOfName", np.isfinite(first[groups])):
            found[term] = np.log(np.maximum(np.bincount(givens[groups], amounts, self.size)[givens[right]], 1))
        # The few records of a rare name often share nothing, so what they fail to share counts only in a crowd.
        records = np.exp(found["recordsOfName"])
        for sort in SORTS:
            found[f"stated{sort}"] *= records / (records + model["crowdedName"])
        found["oneName"] = np.ones(len(left))
        return found, overlaps

    def _span(self, labels: Labels, counted: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """By label, the first and last years of some of each group's documents. They are infinite if it has none."""
        first, last = np.full(self.size, np.inf), np.full(self.size, -np.inf)
        np.minimum.at(first, labels[counted], self._years[counted])
        np.maximum.at(last, labels[counted], self._years[counted])
        return first, last

    def identified(self) -> Iterator[tuple[int, int]]:
        """The pairs of mentions that have an identifier in common."""
        holders = defaultdict[tuple[int, str], list[int]](list)
        for item, each in enumerate(self.all):
            for key in each.mention.identifiers:
                holders[each.name, key].append(item)
        return ((item, items[0]) for items in holders.values() for item in items[1:])


def _identifiers(mention: Mention) -> tuple[str, ...]:
    if not mention.identifiers:
        return ("",) * len(_UNIQUE_SCHEMES)
    return tuple(next((key for key in mention.identifiers if key.startswith(s)), "") for s in _UNIQUE_SCHEMES)


def _tags(named: Sequence[Bearer]) -> Iterator[tuple[object, ...]]:
    """For each mention, its own IRI and then the marks that it shares with those who are other people, if it has any.

    Two names on one document are two people, but a person may be entered once as its author and again as its editor.
    """
    on_document = Counter(each.document.iri for each in named)
    for each in named:
        marks = list[object](sorted(each.apart))
        mention, document = each.mention, each.document
        for other in document.mentions if on_document[document.iri] > 1 else ():
            is_entered_twice = other.naming is mention.naming and other.roles != mention.roles
            if other.position != mention.position and other.block == mention.block and not is_entered_twice:
                marks.append((document.iri, *sorted((other.position, mention.position))))
        yield (mention.iri, *marks) if marks else ()
