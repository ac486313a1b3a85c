"""Finds the names of authorities in an affiliation, among its departments, abbreviations and addresses."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from sudocad_rdf.catalogue import body_index
from sudocad_rdf.catalogue.body_index import Form, Vocabulary
from sudocad_rdf.catalogue.entries import Authority
from sudocad_rdf.matching.evidence.resemblance import Overlap, Resemblance
from sudocad_rdf.text.affiliations import ORGANISATION, UNIT, Word, after, words_in
from sudocad_rdf.text.bodies import BodyName, Words, body_name, term, words_of
from sudocad_rdf.text.body_likeness import Likeness, word_difference
from sudocad_rdf.text.body_words import COMMON, KINDS_OF_BODY, UNITS, is_common
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import Place, is_country, is_place, place, regions

# These bound the search. What is found within them is judged by the queries and the model.
_LONGEST_NAME, _MOST_WORDS = 12, 60
_NEAR, _NEAR_SHARE = 3, 0.6  # bodies compared for having most of a name's words, and the least share of their rarity
_SHOWN = 3
_WAYS = ("same", "spelling", "translated")


class _Match(NamedTuple):
    form: Form
    ranks: frozenset[int]  # of the words of the text that stand for it
    resemblance: Resemblance
    overlap: Overlap

    @property
    def is_whole(self) -> bool:
        return not self.overlap.missing and not self.overlap.added and self.resemblance.place != "other"

    @property
    def promise(self) -> tuple[object, ...]:
        """A key that puts first the readings which explain most of the text."""
        found, each = self.resemblance, self.overlap
        explained = each.shared - 2 * (each.missing + each.added) - each.trailing
        explained -= bool(each.setting)
        return found.place == "other", each.setting == "aside", -round(explained), found.distance, self.form


class AffiliationSearch:
    """`read` gives the authorities that have some IRIs."""

    def __init__(
        self, db: sqlite3.Connection, vocabulary: Vocabulary, read: Callable[[Iterable[str]], list[Authority]]
    ) -> None:
        self._db, self._vocabulary, self._read = db, vocabulary, read
        self.candidates = cache(self._candidates)

    def _candidates(self, part: str, whole: str) -> dict[str, Resemblance]:
        """Returns the bodies that one part of an affiliation may name. They are rivals for the same words."""
        text = _Text(part, whole, self._vocabulary)
        named = list(self._named(text))
        bodies = {body.iri: body for body in self._read({form.iri for form, _ in named})}
        found = [text.match(form, ranks, bodies[form.iri]) for form, ranks in named if form.iri in bodies]
        matches = [each for each in found if each]
        if not any(each.is_whole and each.ranks.issuperset(text.head) for each in matches):
            matches += [each for body in self._read(self._near(text)) for each in text.matches(body)]
        matches.sort(key=lambda each: each.promise)
        complete = [each.ranks for each in matches if each.is_whole]
        kept: dict[str, Resemblance] = {}
        for each in matches:
            # `University of California, Davis` does not also name the University of California.
            is_within = any(each.ranks < ranks for ranks in complete)
            if len(kept) < _SHOWN and not is_within and not each.ranks.isdisjoint(matches[0].ranks):
                kept.setdefault(each.form.iri, each.resemblance)
        return kept

    def plainly_named(self, part: str, whole: str) -> set[str]:
        """Returns the body whose whole name stands in a part with nothing against it, if there is just one."""
        found = {
            iri
            for iri, each in self.candidates(part, whole).items()
            if each.overlap and not each.overlap.one_sided and each.overlap.setting in ("", "unit")
            if each.place != "other" and each.likeness.standing != "parentOmitted"
            if each.place == "same" or not each.is_commonplace
        }
        return found if len(found) == 1 else set()

    def compare(self, part: str, whole: str, body: Authority) -> Resemblance:
        """Returns how a part resembles a body that is a candidate for another reason, such as its identifier."""
        matches = _Text(part, whole, self._vocabulary).matches(body)
        if closest := min(matches, key=lambda each: each.promise, default=None):
            return closest.resemblance
        return Resemblance(BodyName(((),)), BodyName(((),)), body.label, Likeness("other"), "", False, False)

    def _named(self, text: "_Text") -> Iterator[tuple[Form, range]]:
        """Yields each name that some words in a row may stand for, with the ranks of those words."""
        spans, words = defaultdict(list), tuple(word.text for word in text.words)
        for start, first in enumerate(text.words):
            opens = not start or text.words[start - 1].segment != first.segment
            for end in range(start + 1, min(start + _LONGEST_NAME, len(words)) + 1):
                crossed = text.words[end - 1].segment - first.segment
                if crossed > (3 if opens else 1):
                    break
                spans[body_index.outline(words[start:end])].append(range(start, end))
        for outline, form in body_index.outlined(self._db, spans):
            for span in spans[outline]:
                if len(_paired(form.words, text.words, span)) == len(span):
                    yield form, span

    def _near(self, text: "_Text") -> list[str]:
        """Returns the bodies that have most of the words of the organisation's name, by their rarity."""
        rarity, bearers = self._vocabulary.rarity, self._vocabulary.bearers
        head = {text.words[rank].text for rank in text.head}
        shared: Counter[int] = Counter()
        wanted = _NEAR_SHARE * sum(rarity(word) for word in head if bearers(word) is not None)
        for word in head:
            shared.update(dict.fromkeys(bearers(word) or (), rarity(word)))
        near = {row: float(weight) for row, weight in shared.items() if weight >= wanted}
        for word in {word.text for word in text.words} - head if len(near) > _NEAR else ():
            for row in near.keys() & (bearers(word) or ()):
                near[row] += 1
        weights = sorted((round(weight, 6) for weight in near.values()), reverse=True)
        # Bodies that tie are all taken or all left, so that the order of loading decides nothing.
        least = weights[2 * _NEAR] if len(weights) > 2 * _NEAR else 0
        least = max(least + 1e-5, weights[:_NEAR][-1] - 1e-5) if weights else 0
        return self._vocabulary.iris(row for row, weight in near.items() if weight >= least)


class _Text:
    """One part of an affiliation. `head` has the ranks of the words of the segment that names its organisation."""

    def __init__(self, part: str, whole: str, vocabulary: Vocabulary) -> None:
        self.words, self._vocabulary = words_in(part)[:_MOST_WORDS], vocabulary
        self._later, self._whole = words_in(after(part, whole)), words_in(whole)
        named = [word for word in self.words if word.role == ORGANISATION]
        self._has_organisation = bool(named)
        first = next(iter(named or [word for word in self.words if word.role != UNIT] or self.words), None)
        self.head = [rank for rank, word in enumerate(self.words) if first and word.segment == first.segment]

    def matches(self, body: Authority) -> list[_Match]:
        starts = {body_index.start_of(self.words[rank].text) for rank in self.head}
        forms = body_index.sought_forms(body)
        near = (
            each for each in forms if 2 * sum(body_index.start_of(w) in starts for w in each.words) >= len(each.words)
        )
        return list(filter(None, (self.match(form, self.head, body) for form in near)))

    def match(self, form: Form, span: Sequence[int], body: Authority) -> _Match | None:
        """Returns how a name fits some words of the text. Those that they lack may be found elsewhere in the part."""
        words, rarity = self.words, self._vocabulary.rarity
        pairs = _paired(form.words, words, span)
        pairs = {own: pair for own, pair in pairs.items() if not self._is_another(words[pair[0]], form.words[own])}
        paired = [words[rank] for rank, _ in pairs.values()]
        if 2 * len(pairs) < len(form.words) or not self._may_be_a_name(form, paired):
            return None
        inner = sorted(rank for rank, _ in pairs.values())
        if len(pairs) < len(form.words):
            pairs = _paired(form.words, words, [rank for rank in range(len(words)) if rank not in span], pairs)
        order = [pairs[rank][0] for rank in sorted(pairs)]
        ranks, where = frozenset(order), _whereabouts(body.label, tuple(body.places))
        familiar = where.words | {fold(name) for name in body.variants if " " not in name}
        written = (body.label, *body.variants)[form.rank]
        # A heading puts the parent first, and an affiliation puts it last.
        is_subordinate = ". " in written and body_name(written).units[-1] != form.words
        is_reordered = order != sorted(order) and not is_subordinate
        segments = {words[rank].segment for rank in ranks}
        missing = [word for rank, word in enumerate(form.words) if rank not in pairs]
        if any(term(word) in KINDS_OF_BODY for word in missing) and where.words.issuperset(w.text for w in paired):
            return None  # `Haifa` is not the University of Haifa.
        added, trailing, setting = self._around(form, inner, ranks, familiar)
        if self._has_organisation and ranks.isdisjoint(self.head):
            setting = "aside"
        elif len(segments) > 1 and (is_reordered or max(ranks) - min(ranks) >= len(ranks)):
            setting = "scattered"
        shared = [form.words[rank] for rank in pairs]
        sums = [sum(map(rarity, each)) for each in (shared, missing, added, trailing)]
        overlap = Overlap(sums[0], sums[1], sums[2], (*missing, *added, *trailing), sums[3], setting)
        way = max((way for _, way in pairs.values()), key=_WAYS.index)
        if overlap.missing or overlap.added:
            way = "similar" if overlap.missing and overlap.added else "shortened"
        elif form.is_acronym or (is_reordered and way != "translated"):
            way = "acronym" if form.is_acronym else "reordered"
        likeness, agreement = Likeness(way, self._standing(form, written, body)), self._place(ranks, where)
        ours = BodyName((tuple(words[rank].text for rank in sorted(ranks)),))
        is_plain = form.is_acronym or all(is_common(word, term(word)) for word in form.words)
        found = Resemblance(ours, BodyName((form.words,)), written, likeness, agreement, False, is_plain, overlap)
        return _Match(form, ranks, found, overlap)

    def _is_another(self, ours: Word, theirs: str) -> bool:
        """Whether what looks like a slip is a word of other authorities: `Nanjing` is not `Nanning` mistyped."""
        is_slip = term(ours.text)[:5] != term(theirs)[:5] and not theirs.startswith(ours.text)
        return is_slip and self._vocabulary.bearers(ours.text) != frozenset()

    def _may_be_a_name(self, form: Form, found: list[Word]) -> bool:
        """A place or a kind of body is no name by itself, and an acronym must be written as one or stand alone."""
        if len(form.words) == 1 and found[0].text != form.words[0]:
            return False
        if form.is_acronym:
            is_alone = sum(word.segment == found[0].segment for word in self.words) == 1
            return not found[0].region and (found[0].is_capitals or (is_alone and len(found[0].text) > 4))
        return not all(word.region for word in found) and (len(found) > 1 or term(found[0].text) not in COMMON)

    def _around(
        self, form: Form, inner: list[int], ranks: frozenset[int], familiar: frozenset[str]
    ) -> tuple[list[str], list[str], str]:
        """Returns the words that are added to a name, the unknown word after it, and what else adjoins it."""
        words, first, last = self.words, inner[0], inner[-1]

        def strange(some: Iterable[int]) -> list[Word]:
            return [words[rank] for rank in some if rank not in ranks and words[rank].text not in familiar]

        before = strange(rank for rank in range(first) if words[rank].segment == words[first].segment)
        behind = strange(rank for rank in range(last, len(words)) if words[rank].segment == words[last].segment)
        if behind and behind[0] is not words[last + 1] and not behind[0].is_joined:
            behind = [word for word in behind if term(word.text) in KINDS_OF_BODY]  # The rest is its address.
        added, trailing, adjoining = strange(range(first, last)), [], set()
        for side in filter(None, (before, behind)):
            kinds = [term(word.text) in KINDS_OF_BODY for word in side]
            if (kinds[0] and len(side) > 1 and side[1].is_joined) or term(side[0].text) in UNITS:
                adjoining.add("unit")
            elif side is behind and (side[0].is_joined or side[0].text.isdigit()) and not form.is_acronym:
                added += side[:1]
            elif any(kinds) or (form.is_acronym and side is before):
                adjoining.add("kind")
            elif side is before:
                added += side
            elif not side[0].region and len(side[0].text) > 2:
                trailing = [side[0].text]
        return [word.text for word in added], trailing, min(adjoining, default="")

    def _standing(self, form: Form, written: str, body: Authority) -> str:
        """Whether the affiliation names a parent of the body, or goes on to another organisation that is not one."""
        above = body_name(written).units[:-1] if ". " in written else ()
        parents = [*above, *(words_of(name) for relation, name, _ in body.relations if relation == "parent")]
        everywhere, starts = range(len(self._whole)), {body_index.start_of(word.text) for word in self._whole}
        parents = [each for each in parents if starts.issuperset(map(body_index.start_of, each))]
        # A parent whose name is within the body's own is no further evidence, unless the heading enters it there.
        others = (each for each in parents if each in above or not set(each) <= set(form.words))
        if any(len(_paired(each, self._whole, everywhere)) == len(each) for each in others):
            return "sameParent"
        if above and form.words != body_name(written).words:
            return "parentOmitted"
        is_under_another = self._later and self.words[-1].role == ORGANISATION
        return "parentUnknown" if is_under_another and "university" not in map(term, form.words) else ""

    def _place(self, ranks: frozenset[int], where: "_Whereabouts") -> str:
        """Returns how the address agrees with the body's place. Its name may hold the address, or be all there is."""
        address = [word for rank, word in enumerate(self.words) if rank not in ranks and word.role != UNIT]
        if not any(word.region for word in address):
            address += [word for word in self._later if word.role != UNIT]
        given = [regions((word.region,)) for word in address if word.region]
        countries = {each for chain in given for each in chain if is_country((each,))}
        texts = {word.text for word in address}
        has_town = any(town and texts.issuperset(town) for town in where.towns)
        if countries and where.countries and countries.isdisjoint(where.countries):
            # Two capitals may be something other than a state, and a street may be named after a town abroad.
            is_stated = any(is_country((word.region,)) for word in address)
            return "other" if is_stated or not has_town else "differs"
        if has_town:
            return "same"
        name = {self.words[rank].text for rank in ranks}
        if any(town and name.issuperset(town) for town in where.towns):
            return "inName"
        stated = {each for chain in given for each in chain} - countries
        if stated and where.regions and stated.isdisjoint(where.regions):
            return "differs"
        if not name.isdisjoint(where.words):
            return "inName"
        after_name = (word for word in address if word in self._later or word.segment > self.words[max(ranks)].segment)
        unknown = (word.text for word in after_name if word.role != ORGANISATION and not word.region)
        if where.towns and any(len(word) > 3 and word not in where.words for word in unknown):
            return "oneSide"
        return "country" if countries & where.countries or texts & where.words else ""


class _Whereabouts(NamedTuple):
    towns: list[Words]
    countries: frozenset[str]
    regions: frozenset[str]  # its other places that are in the table
    words: frozenset[str]  # of its towns, regions and countries


@lru_cache(maxsize=20_000)
def _whereabouts(label: str, stated: tuple[str, ...]) -> _Whereabouts:
    places: list[Place] = [*filter(None, map(place, stated)), *(body_name(label).places if "(" in label else ())]
    wider = {region for each in places for region in regions(each)}
    # The table says in which state a town lies, unless it knows only a town of that name abroad.
    wider = wider.union(*(chain for each in places if not wider.isdisjoint(chain := regions(each[:1]))))
    words = {word for each in places for part in each for word in words_of(part)} | wider
    towns = [words_of(each[0]) for each in places if len(each) > 1 or not is_country(each)]
    countries = frozenset(each for each in wider if is_country((each,)))
    return _Whereabouts(towns, countries, frozenset(filter(is_place, words)) - countries, frozenset(words))


def _paired(
    name: Words, words: Sequence[Word], ranks: Sequence[int], known: dict[int, tuple[int, str]] | None = None
) -> dict[int, tuple[int, str]]:
    """Returns, by the rank of each word of a name that the text has, its rank in the text and how it is written.

    Of two words that would do, the one nearer to the name's other words is taken.
    """
    if not known and name == tuple([words[rank].text for rank in ranks]):
        return {own: (rank, "same") for own, rank in enumerate(ranks)}
    found = dict(known or {})
    options = [
        (own, [(rank, way) for rank in ranks if (way := _way(words[rank].text, words[rank].is_short, word))])
        for own, word in enumerate(name)
        if own not in found
    ]
    for own, ways in sorted(options, key=lambda option: len(option[1])):
        taken = [rank for rank, _ in found.values()]
        if free := [each for each in ways if each[0] not in taken]:
            found[own] = min(free, key=lambda each: min((abs(each[0] - rank) for rank in taken), default=0))
    return found


@lru_cache(maxsize=200_000)
def _way(ours: str, is_short: bool, theirs: str) -> str:
    """An abbreviation has a full stop, or else it shortens a common word: `Res Inst`."""
    is_start = ours != theirs and len(ours) > 2 and theirs.startswith(ours) and not is_place(ours)
    if is_start and (is_short or (term(theirs) in COMMON and term(ours) not in COMMON)):
        return "spelling"
    way = word_difference(ours, theirs)
    return way if way in _WAYS else ""
