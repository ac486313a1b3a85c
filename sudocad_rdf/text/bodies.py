"""Reads the name of a body, meeting or family: its units, from the highest down, and their qualifiers."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from sudocad_rdf.text import body_words as known
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.places import Place, is_country, is_place, known_place, place, with_places
from sudocad_rdf.text.years import roman

Words = tuple[str, ...]

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]|<([^<>]*)>")
_STOP = re.compile(r"([^\s.\-]*)\.+\s+(?=\S)")
_ABBREVIATIONS = frozenset("st ste chr dr prof co inc ltd dept univ inst lab soc acad no nr jr sr mt ft mr mrs".split())
_YEAR = r"(?:1\d|20)[\d.xX?]{2}"
_SPAN = re.compile(rf"(?:ca?\. ?)?({_YEAR}|\.{{3,4}})?\??\s*[-–/]\s*({_YEAR}|\.{{2,4}})?\??")
_ONE_YEAR = re.compile(r"\b(?:1\d|20)\d\d\b")
_ENDING = r"(?:st|nd|rd|th|d|er|re|ère|e|ème|eme|es|èmes|emes|o|a|º|ª|°|\.)"
_ROMAN = r"(?=[IVXL])(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_NUMBER = re.compile(rf"(?:n[o°r]\.? ?)?(\d{{1,3}}|{_ROMAN}){_ENDING}?")
_ORDINAL = re.compile(
    rf"(?<![\w-])(?:(\d{{1,3}}){_ENDING}|^(\d{{1,3}})|({_ROMAN})(?:e|ème|eme|th)|^({_ROMAN})\.?) (?=\S)"
)
_ROMAN_WORD = re.compile(rf"(?<=\w )({_ROMAN})(?:e|ème)?(?![\w.'’])")
_DOTTED = re.compile(r"\b(?:[A-Z]\.){2,}(?:[A-Z]\b)?|\be\.V\b\.?")
_UNSPOKEN = re.compile(rf"(?<=\d){_ENDING}(?!\w)|(?<=\w)['’]s\b|(?<= )[aà](?= )")
_UNIT_CODE = re.compile(r"\b(?:UMR|UPR|UMS|UAR|URA|USR|UPRES|FRE|EA|ED|UR)(?:[ _-]?S)?[ -]?\d{2,5}\b")
_BESIDE = re.compile(r"\s+[/–—=-]\s*|\s*[/–—=-]\s+")
_DESIGNATING = known.FAMILY_WORDS | known.SMALL | known.DESIGNATIONS.keys()


class BodyName(NamedTuple):
    """`start` and `end` are those of a body's life, and `year` that of one meeting."""

    units: tuple[Words, ...]
    places: tuple[Place, ...] = ()
    start: int | None = None
    end: int | None = None
    year: int | None = None
    number: int | None = None
    is_acronym: bool = False
    local: tuple[Place, ...] = ()  # those of its places that tell a unit from others of the same parent
    nature: str = ""  # what a qualifier says it is, such as `firm` or `town`, or the number of a research unit
    may_be_a_branch: bool = False  # it ends with a place as a unit, as does `Parti radical. Lyon`
    remarks: Words = ()  # the qualifiers that are no place, date, number or kind of body

    @property
    def words(self) -> Words:
        return tuple(word for unit in self.units for word in unit)

    @property
    def is_meeting(self) -> bool:
        return any(term(word) in known.MEETINGS for word in self.units[-1])


@lru_cache(maxsize=50_000)
def body_name(text: str, is_family: bool = False) -> BodyName:
    """The parts of a heading. A jurisdiction is a place, so `France. Sénat` reads as `Sénat (France)` does."""
    codes = [] if _UNIT_CODE.fullmatch(text) else _UNIT_CODE.findall(text)
    units = [_unqualified(unit) for unit in _units(_UNIT_CODE.sub(" ", text) if codes else text)]
    jurisdiction = _jurisdiction(*units[0])
    may_be_a_branch = len(units) > 1 and bool(known_place(units[-1][0]))
    while len(units) > 1 and _is_qualifier(units[-1][0]):
        qualifier = units.pop()
        units[-1] += qualifier
    (last, *own), above = units[-1], [qualifier for unit in units[:-1] for qualifier in unit[1:]]
    parents = [unit[0] for unit in units[:-1]]
    while parents and known_place(parents[0]):
        above.append(parents.pop(0))
    numbers: dict[str, int] = {}
    last = _without_acronym(last)
    if known.MEETINGS.intersection(map(term, fold(last).split())) or re.fullmatch(r"[A-Z]{2,}\W*\d{4}", last):
        last = _without_occasion(last, numbers)
    near, far = (_other_qualifiers(qualifiers, last, numbers) for qualifiers in (own, above))
    local, wider = (tuple(place(each) for each in some if not _is_remark(each)) for some in (near, far))
    remarks = tuple(fold(each) for each in near if _is_remark(each))
    dropped = known.FAMILY_WORDS if is_family else known.LEGAL_FORMS
    words = tuple(filter(None, (words_of(unit, dropped) for unit in (*parents, last)))) or ((),)
    is_acronym = len(words) == len(words[0]) == 1 and not is_family and _is_acronym(last.strip(" ."))
    start, end, year, number = map(numbers.get, ("start", "end", "year", "number"))
    places = tuple(dict.fromkeys((*local, *wider)))
    said = [
        word for each in own for part in re.split("[;:]", each) if _is_designation(part) for word in fold(part).split()
    ]
    nature = min({known.DESIGNATIONS.get(word, "body") for word in said} - {"body"}, default="")
    nature = nature or jurisdiction or re.sub(r"\D", "", "".join(codes))
    local = local if len(units) > 1 else ()
    return BodyName(words, places, start, end, year, number, is_acronym, local, nature, may_be_a_branch, remarks)


def _jurisdiction(name: str, *qualifiers: str) -> str:
    """`region` for `Genève (canton)`, and `town` for `Genève (ville)` or `New York (N.Y.)`."""
    for part in (part for each in qualifiers for part in re.split("[;:,]", each)):
        if level := known.JURISDICTIONS.get(fold(part)):
            return level
    return "town" if known_place(name) and known_place(name) in map(known_place, qualifiers) else ""


def _units(text: str) -> list[str]:
    """The units of a heading. A full stop ends one, except in brackets or after an initial, abbreviation or ordinal."""

    def cut(stop: re.Match[str]) -> str:
        word, before = stop[1], text[: stop.start()]
        ends_a_name = word.endswith((")", "]", ">")) or (bool(before) and word[-1:].isdigit())
        is_short = len(word) < 2 or word.isdigit() or word.lower() in _ABBREVIATIONS
        is_open = (before + word).count("(") > (before + word).count(")")
        return f"{word}\n" if not is_open and (ends_a_name or not is_short) else stop[0]

    return [unit for unit in _STOP.sub(cut, text).split("\n") if fold(unit)] or [""]


def _unqualified(unit: str) -> list[str]:
    """The unit's name, then what its brackets hold."""
    qualifiers: list[str] = []
    while found := _BRACKETS.search(unit):
        qualifiers.append(found[1] or found[2] or "")
        unit = f"{unit[: found.start()]} {unit[found.end() :]}"
    return [" ".join(unit.split()).strip(" ,;:-/"), *qualifiers]


def _is_remark(qualifier: str) -> bool:
    """Whether a qualifier is not written as a place is: `ComUE`, `CNRS`, or a word with no capital."""
    if known_place(qualifier) or fold(qualifier) in known.JURISDICTIONS or "." in qualifier:
        return False
    return qualifier.islower() or (qualifier.isalpha() and qualifier[-2:].isupper() and 2 < len(qualifier) < 7)


def _other_qualifiers(qualifiers: list[str], name: str, numbers: dict[str, int]) -> list[str]:
    """Returns the qualifiers that are not dates, numbers, a kind of body or the name's acronym."""
    others = []
    for qualifier in (part.strip() for each in qualifiers for part in re.split("[;:]", each)):
        rest = ",".join(part for part in qualifier.split(",") if not _read_number(part.strip(), numbers))
        is_short_form = not known_place(rest) and _abbreviates(rest.strip(), name)
        if fold(rest) and not _is_designation(rest) and not is_short_form:
            others.append(rest.strip())
    return others


def _is_qualifier(unit: str) -> bool:
    """Whether a unit is really a qualifier, as some catalogues print it. A kind of body, like `Ensemble`, is not."""
    is_kind = fold(unit) in known.KINDS_OF_BODY
    return bool(known_place(unit.split(",")[0])) or _read_number(unit, {}) or (_is_designation(unit) and not is_kind)


def _is_designation(text: str) -> bool:
    return all(word in _DESIGNATING for word in fold(text).split())


def _read_number(text: str, numbers: dict[str, int]) -> bool:
    """Note a span of years, a date or the number of a meeting, and say whether the text was one."""
    if (span := _SPAN.fullmatch(text)) and any(span.groups()):
        for name, digits, blank in ("start", span[1], "0"), ("end", span[2], "9"):
            if digits and digits[0].isdigit():
                numbers.setdefault(name, int(re.sub(r"\D", blank, digits)))
    elif (year := _ONE_YEAR.search(text)) and len(re.findall(r"[^\W\d]+", text)) < 2:
        numbers.setdefault("year", int(year[0]))
    elif number := _NUMBER.fullmatch(text):
        numbers.setdefault("number", _value(number[1]))
    else:
        return False
    return True


def _without_occasion(name: str, numbers: dict[str, int]) -> str:
    """`12th Congress of Linguists 1977` is `Congress of Linguists (12th : 1977)`."""
    if year := re.search(r"^((?:1\d|20)\d\d) |\W*((?:1\d|20)\d\d)$", name):
        numbers["year"], name = int(year[1] or year[2]), name.replace(year[0], "")
    if ordinal := _ORDINAL.match(name.removeprefix("The ")):
        numbers["number"], name = _value("".join(filter(None, ordinal.groups()))), name.replace(ordinal[0], "", 1)
    elif (first := fold(name).partition(" ")[0]) in known.ORDINALS:
        numbers["number"], name = known.ORDINALS[first], name.partition(" ")[2]
    return name


def _value(number: str) -> int:
    return int(number) if number.isdigit() else roman(number, below=90)


def _is_acronym(text: str) -> bool:
    return 1 < len(text.replace(".", "")) <= 10 and " " not in text and sum(map(str.isupper, text)) > 1


def _abbreviates(short: str, name: str) -> bool:
    letters, word = iter(fold(name)), fold(short).replace(" ", "")
    return _is_acronym(short) and " " in name.strip() and all(letter in letters for letter in word if letter.isalpha())


def _without_acronym(name: str) -> str:
    """`Institut de biologie Valrose / IBV` and `IBV - Institut de biologie Valrose` are the name alone."""
    parts = [part.strip() for part in _BESIDE.split(name)]
    for short, long in (parts, parts[::-1]) if len(parts) == 2 else ():
        if _abbreviates(short, long) and fold(short)[:1] == "".join(words_of(long, frozenset()))[:1]:
            return long
    return name


@lru_cache(maxsize=50_000)
def words_of(unit: str, dropped: frozenset[str] = known.LEGAL_FORMS) -> Words:
    """Returns the words by which a name is compared. Small words are left out, and a known place is one word."""
    unit = _DOTTED.sub(lambda found: found[0].replace(".", "") + " ", unit)
    unit = _ROMAN_WORD.sub(lambda found: str(_value(found[1])) if found[1] else found[0], unit)
    unit = _UNSPOKEN.sub("", unit)
    words = with_places(fold(unit)).split()
    return tuple([word for word in words if word not in known.SMALL and word not in dropped] or words)


def written_words(text: str, is_family: bool = False) -> tuple[Words, Words]:
    """The words to search for in a remote index: those of the last unit, and those of its parents and first place."""
    name, written = body_name(text, is_family), fold(_DOTTED.sub(lambda found: found[0].replace(".", "") + " ", text))

    def as_written(words: Iterable[str]) -> Words:
        kept = set(words)
        return tuple(word for word in written.split() if word in kept or (len(word) > 2 and known_place(word) in kept))

    around = [*(word for unit in name.units[:-1] for word in unit), *(name.places[0][0].split() if name.places else ())]
    return as_written(name.units[-1]), as_written(around)


@lru_cache(maxsize=100_000)
def term(word: str) -> str:
    """What a word is compared by: its meaning if it is a common one, else a spelling that transliterations share."""
    if is_place(word) or word.isdigit():
        return word
    for ending in ("", "s", "x", "n", "r", "es", "e"):
        if meaning := known.COMMON.get(word.removesuffix(ending)):
            return meaning
    if len(word) < 5:
        return word
    for spelling, plain in (r"(?<=[aou])e", ""), ("ph", "f"), ("c(?!h)", "k"), ("[jy]", "i"), ("w", "v"), ("i+a", "a"):
        word = re.sub(spelling, plain, word)
    return re.sub(r"(.)\1+", r"\1", word).removesuffix("s") or "s"


def initials(name: BodyName) -> str:
    return "".join(word[0] for word in name.units[-1]) if len(name.units[-1]) > 2 else ""


def is_commonplace(unit: Words) -> bool:
    """Whether many bodies bear a name, so that only a place or a parent tells them apart."""
    terms = [term(word) for word in unit]
    if any(map(is_place, terms)):
        return False
    kind = next((each for each in terms if each in known.KINDS_OF_BODY), "")
    is_local = kind in known.ONE_IN_EACH_TOWN and (kind != "school" or "national" not in terms)
    return is_local or all(map(known.is_common, unit, terms))


def is_national(name: BodyName) -> bool:
    """Whether it is a long name with `national` in it. Such a name is seldom in two countries, however plain."""
    terms = [term(word) for word in name.units[-1]]
    return len(terms) > 3 and "national" in terms and "ministry" not in terms and all(map(is_country, name.places))
