"""The name of one person, as all their headings give it: its readings, its spellings, and its qualifiers.

A reading is one way to split a heading into a family name and given names. `Martin Roy` has several.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import product

from anyascii import anyascii

from sudocad_rdf.text import sounds
from sudocad_rdf.text.additions import Heading, Parts, known_words, parts
from sudocad_rdf.text.given_names import abbreviations, is_given_name, translations
from sudocad_rdf.text.names import PARTICLES, Name, abbreviates, display, readings
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.placeholders import is_anonymous

_SPELT_OUT = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "Ø": "Oe", "Å": "Aa"}
    | {"đ": "dj", "Đ": "Dj"}
)
_WORD = "[A-ZÀÇÈÉ][a-zà-áçè-êìíîïñòóôùú]+"
_PLAIN = re.compile(rf"(?!St\b){_WORD}(?:-(?!St\b){_WORD})?,(?:{_WORD}(?:[ -]{_WORD})?|[A-LN-Z]\.)")
# Taken letter for letter, the initials D, L and Y are particles.
_INITIALS, _FAMILY = r"(?P<given>[DLY](?:\.|\b)(?:[ -]?[A-Z](?:\.|\b))*)", r"(?P<family>[^\W\d]{2}[^.]*)"
_PARTICLE_FIRST, _PARTICLE_LAST = re.compile(f"{_INITIALS} {_FAMILY}"), re.compile(f"{_FAMILY} {_INITIALS}")
_RUN_LAST = re.compile(r"(.*[a-z]) ([A-Z]{2,4})")
_CLIPPED = re.compile(r"[a-z]\.|[ªº]")
_TWO_HAN = frozenset("欧阳 司马 上官 诸葛 司徒 东方 皇甫 夏侯 慕容 令狐 尉迟 长孙 公孙 宇文 端木".split())
_ONE_SYLLABLE = frozenset("ng ho lo ko oh do ly vu vo ha".split())  # family names that pinyin does not spell


class Naming:
    """A person's name in all its forms. Get one from `naming`, so that equal headings share cached comparisons.

    `names` are its readings, likeliest first. `written` are the readings with no title removed and nothing spelt out.
    A `doubtful` reading is a guess, which can only give a weak match. A `dated` one counts only if life dates agree.
    """

    def __init__(self, headings: tuple[Heading, ...]) -> None:
        self.headings = headings
        self.doubtful: tuple[Name, ...] = ()
        self.dated: tuple[Name, ...] = ()
        self.fuller: tuple[Name, ...] = ()
        self.spelt_out: frozenset[Name] = frozenset()  # the readings with `ue` for `ü`, or `William` for `Wm.`
        self.parts: list[Parts] = []  # It stays empty for a plain `Family, Given`, as most names are.
        if len(headings) == 1 and _is_plain(headings[0]):
            names = (Name(fold(headings[0].family), fold(headings[0].given)),)
            self.names: tuple[Name, ...] = names
            known = {"written": names, "spoken": names, "styles": {}, "ordinals": frozenset(), "block": names[0].block}
            vars(self).update(known, is_styled=False, is_romanised=False)
            return
        # A bare `Anonymous` has no reading, so it is like no other name. `Anonymus Londinensis` is somebody.
        headings = tuple(each for each in headings if any(each[1:]) or not is_anonymous(each.family))
        if not headings:
            vars(self)["written"] = ()
        self.parts = [parts(heading) for heading in headings]
        self.fuller = _distinct(name for each in self.parts for name in _fuller(each))
        read = [name for each in self.parts for name in _readings(each)]
        self.names = _distinct([*read, *self.fuller]) or self.written
        as_written = (name for each in self.parts for cut in _cuts(each) for name in readings(*cut))
        self.spelt_out = frozenset(name for name in read if name.given).difference(as_written, self.fuller)
        self.doubtful = _distinct(name for each in self.parts for name in _doubtful(each))
        # `M.` may stand for Monsieur, and then the given name is unknown.
        self.dated = _distinct(Name(name.family, "") for name in self.names if name.given == "m")

    @cached_property
    def block(self) -> str:
        return self.names[0].block if self.names else ""

    @cached_property
    def whole(self) -> str:
        """The first heading as a catalogue prints it, and its form in Han characters."""
        first, *others = self.headings
        name = display(first.family, first.given) + (f" ({first.fuller.strip('()')})" if first.fuller else "")
        numeration = "" if fold(first.numeration) == fold(first.given) else first.numeration
        characters = [each.family + each.given for each in others if sounds.HAN.fullmatch(each.family + each.given)]
        return ", ".join(filter(None, [name, numeration, first.addition, *characters[:1]]))

    @cached_property
    def written(self) -> tuple[Name, ...]:
        return _distinct(name for heading in self.headings for name in readings(*heading[:2]))

    @cached_property
    def in_full(self) -> tuple[Name, ...]:
        """The readings, without those that only abbreviate a fuller form, as `J. R.` does `Judith Rose`."""
        return tuple(name for name in self.names if not any(_shortens(name, full) for full in self.fuller))

    @cached_property
    def spoken(self) -> tuple[Name, ...]:
        """The readings to compare by sound. They keep the accents that change how a romanised name is said."""
        if not (self.is_romanised or (self.parts and self.is_arabic)):
            return self.names
        signed = (
            readings(*(sounds.with_signs(part, self.is_arabic) for part in (each.family, each.given)))
            for each in self.parts
        )
        return _distinct([*self.names, *(name for names in signed for name in names)])

    @cached_property
    def is_romanised(self) -> bool:
        return any(sounds.is_romanised(each.family + each.given) for each in self.parts)

    @cached_property
    def is_arabic(self) -> bool:
        return any(sounds.is_arabic(f"{heading.family} {heading.given}") for heading in self.headings)

    @cached_property
    def characters(self) -> frozenset[str]:
        """Its forms in Han characters."""
        return frozenset(name.family for name in self.names if sounds.HAN.fullmatch(name.family))

    @cached_property
    def ordinals(self) -> frozenset[int]:
        return frozenset(each.ordinal for each in self.parts if each.ordinal)

    @cached_property
    def styles(self) -> dict[str, Parts]:
        """Its possible readings as a forename with an epithet, by the forename in one language."""
        styles: dict[str, Parts] = {}
        for forename, found in filter(None, map(_style, self.parts)):
            style = styles.setdefault(forename, Parts())
            style.ranks |= found.ranks
            style.places |= found.places
            style.words |= found.words
        return styles

    @cached_property
    def is_styled(self) -> bool:
        """Whether the person is surely known by a forename and a numeral, rank or place."""
        return bool(self.parts) and (self.parts[0].is_styled or _has_place_for_given(self.parts[0]))


@lru_cache(maxsize=100_000)
def naming(*headings: Heading) -> Naming:
    return Naming(headings)


@lru_cache(maxsize=100_000)
def plain_naming(family: str, given: str = "") -> Naming:
    """The naming of a name that has no qualifier. With no `given`, `family` is the whole name."""
    return naming(Heading(family, given))


def _is_plain(heading: Heading) -> bool:
    if any(heading[2:]) or not _PLAIN.fullmatch(f"{heading.family},{heading.given}"):
        return False
    return _is_plain_given(heading.given)


@lru_cache(maxsize=20_000)
def _is_plain_given(given: str) -> bool:
    words = fold(given).split()
    is_whole = readings("x", given) == (Name("x", fold(given)),)  # False if it ends in a particle.
    return is_whole and known_words().all.isdisjoint(words) and words[0] not in abbreviations()


def _distinct(names: Iterable[Name]) -> tuple[Name, ...]:
    return tuple(dict.fromkeys(names))


def _readings(found: Parts) -> Iterator[Name]:
    if sounds.EAST_ASIAN.search(found.family):  # These scripts often do not show where the family name ends.
        yield Name(sounds.simplified(fold(found.family + found.given).replace(" ", "")), "")
        return
    for family, given in _cuts(found):
        for name in _spellings(family, given):
            yield name
            if (first := name.given.partition(" ")[0]) in abbreviations():
                yield Name(name.family, abbreviations()[first] + name.given.removeprefix(first))


def _spellings(family: str, given: str) -> Iterator[Name]:
    for written in product(*(dict.fromkeys([part, part.translate(_SPELT_OUT)]) for part in (family, given))):
        yield from readings(*written)


def _cuts(found: Parts) -> Iterator[tuple[str, str]]:
    """The ways to take the name as family and given names, likeliest first."""
    family, given = found.family, found.given
    if given:
        yield family, given
        if _are_initials(given, family):
            yield family, " ".join(given)
        return
    if initialled := _PARTICLE_FIRST.fullmatch(family) or _PARTICLE_LAST.fullmatch(family):
        yield initialled["family"], initialled["given"]
        return
    *words, last = family.split() or [""]
    if len(words) > 1 and words[0] == "M." and "." not in words[1]:  # `M.` is Monsieur as often as an initial.
        yield family.removeprefix("M. "), ""
    is_initials = bool(words) and _are_initials(last, "".join(words))
    if is_initials and not _is_family(fold(last)):
        yield " ".join(words), " ".join(last)
    if not (found.initials and not words):
        yield family, ""
    if is_initials and not is_given_name(fold(words[0])):  # `Martin ROY` is not `Martin, R. O. Y.`
        yield " ".join(words), " ".join(last)
    elif words and _are_initials(words[0], last) and not _is_family(fold(words[0])):
        yield " ".join([*words[1:], last]), " ".join(words[0])
    if found.initials:
        yield family, " ".join(found.initials)


def _is_family(word: str) -> bool:
    return len(word) > 2 or sounds.is_pinyin(word) or word in _ONE_SYLLABLE


def _are_initials(word: str, rest: str) -> bool:
    """Whether capitals are initials run together, as in `Brindlecombe JA`, and not a short given name."""
    if not (1 < len(word) < 4 and word.isalpha() and word.isupper()):
        return False
    if len(word) == 2 and not rest.isupper():
        return True
    return not (sounds.is_pinyin(fold(word)) or is_given_name(fold(word)) or (len(word) == 3 and rest.isupper()))


def _fuller(found: Parts) -> Iterator[Name]:
    if not fold(found.fuller) or not fold(found.family):
        return
    full, family = found.fuller.replace("-", " ").split(), fold(found.family).split()
    if not found.given:
        if all(len(word) == 1 for word in family):  # `H. D. (Hilda Doolittle)`
            yield from readings(found.fuller)
            return
        # The brackets follow a name in direct order: `J. R. (Judith Rose) Harbottle`.
        for name in readings(found.family)[:1]:
            yield from _spellings(name.family, found.fuller)
        return
    folded = [fold(word) for word in full]
    if family and family[0] in folded[1:]:  # The fuller form repeats the family name.
        cut = folded.index(family[0], 1)
        yield from _spellings(" ".join(full[cut:]), " ".join(full[:cut]))
        return
    short = [word for word in fold(found.given).split() if word not in PARTICLES or len(word) == 1]
    if len(full) < len(short):  # The fuller form spells out only some of the initials.
        full = [next((each for each in full if abbreviates(word, fold(each))), word) for word in short]
    particles = [word for word in found.given.split()[1:] if word in PARTICLES and word not in folded]
    yield from _spellings(found.family, " ".join(full + particles))


def _shortens(name: Name, full: Name) -> bool:
    if not name.given:
        return True
    return name != full and any(len(word) == 1 for word in name.given.split()) and name.given[0] == full.given[:1]


def _doubtful(found: Parts) -> Iterator[Name]:
    if sounds.HAN.fullmatch(whole := found.family + found.given):  # Pinyin is doubtful, since many names share it.
        cut = len(found.family) if found.given else 2 if sounds.simplified(whole[:2]) in _TWO_HAN else 1
        yield from readings(anyascii(whole[:cut]).title(), anyascii(whole[cut:]).title())
        yield from [Name(sounds.simplified(found.given + found.family), "")] if found.given else []
    elif not found.given and (run := _RUN_LAST.fullmatch(found.family)):
        yield from readings(run[1], " ".join(run[2]))
    elif " " in found.given and _CLIPPED.search(found.given):  # `Joh. Seb.`
        yield from readings(found.family, " ".join(word[0] for word in found.given.split()))
    elif " " in found.given and " " in found.family and fold(found.family.split()[0]) not in PARTICLES:
        yield from readings(found.family)[:1]  # The comma may separate two persons' whole names.


def _has_place_for_given(found: Parts) -> bool:
    """Whether a realm stands in the place of the given name, as in the GND's `Margarete, Navarra, Königin`."""
    is_ruler = not found.ranks.isdisjoint(("king", "queen", "emperor", "empress"))
    is_realm = bool(found.ranks) and fold(found.given) in known_words().kinds["realm"]
    return bool(found.given) and (is_realm or (is_ruler and not found.places and not is_given_name(fold(found.given))))


def _style(found: Parts) -> tuple[str, Parts] | None:
    table, words = known_words(), fold(found.family).split()
    if _has_place_for_given(found):
        words += ["of", *fold(found.given).split()]
    elif found.given:
        return None
    style = Parts(ranks=set(found.ranks), places=set(found.places), words=set(found.words))
    while len(words) > 1 and words[0] in table.ranks:  # `Pope Gontran`, `saint Odilon`
        style.ranks.add(table.ranks[words.pop(0)])
    cut = next((rank for rank, word in enumerate(words) if rank and word in table.links), len(words))
    rest = {table.kinds["realm"].get(word, word) for word in words[cut:] if word not in table.links}
    (style.places if words[cut:] and words[cut] in table.kinds["of"] else style.words).update(rest)
    return (" ".join(translations(word)[0] for word in words[:cut]), style) if words else None
