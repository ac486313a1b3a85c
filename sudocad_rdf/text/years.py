"""Years and life dates as cataloguers write them. A partial year is a range: `19..` is 1900 to 1999."""

import re
from functools import lru_cache
from typing import NamedTuple

from sudocad_rdf.text.calendars import in_common_era
from sudocad_rdf.text.normalise import fold


class Years(NamedTuple):
    earliest: int
    latest: int

    @property
    def exact(self) -> int | None:
        return self.earliest if self.earliest == self.latest else None

    def __str__(self) -> str:
        if self.earliest < 0:
            return f"{-self.earliest} BC" if self.exact else f"{-self.earliest}/{-self.latest} BC"
        first, last = str(self.earliest).zfill(4), str(self.latest).zfill(4)
        partial = "".join(a if a == b else "." for a, b in zip(first, last, strict=False))
        return partial if _years(partial) == self and "." not in partial.rstrip(".") else f"{first}/{last}"


_BLANK = "[.xXu?_-]"
_YEAR = re.compile(rf"(?<!\d)(?:\d{{4}}|\d{{3}}{_BLANK}|\d\d{_BLANK}{{2}}|[12]{_BLANK}{{3}})(?!\d)")
_SHORT_YEAR = re.compile(r"(?<!\d)\d{1,3}(?!\w)")
_CORRECTED = re.compile(r"(?i)\d\W*(?:i\. ?e\.|c\.-à-d\.|d\. ?h\.|recte)\W*\d")
_HIJRI_GAP = range(560, 625)  # In `1375 [1996]`, the first year is of the Hijri or the Persian calendar.
_ISO_DATE = re.compile(r"(\d{4})[01]\d[0-3]\d")
_BC = re.compile(r"(?i)av(?:ant|\.)?\s*J|\bB\.?\s?C(?:\.?E)?\b|v\.\s*Chr|f\.\s*Kr|\ba\.\s?C\b|до н\.\s?э")
_ROMAN = re.compile("(xl|l?x{0,3})(ix|iv|v?i{0,3})")
_TENS, _UNITS = ",x,xx,xxx,xl,l,lx,lxx,lxxx".split(","), ",i,ii,iii,iv,v,vi,vii,viii,ix".split(",")


def _years(digits: str, before_christ: bool = False) -> Years | None:
    earliest, latest = int(re.sub(r"\D", "0", digits)), int(re.sub(r"\D", "9", digits))
    if latest == 0 or earliest > 2200:  # 0000 and 9999 are fillers
        return None
    return Years(-latest, -earliest) if before_christ else Years(earliest, latest)


@lru_cache(maxsize=5_000)
def year(text: str) -> Years | None:
    """The first year in free text, such as `impr. 2010`, `[1957?]`, `ca. 1850` or `19XX`."""
    if _BC.search(text):
        return _year_among(text, before_christ=True, short=True)
    if stated := list(filter(None, map(_years, _YEAR.findall(text)))):  # `5750` is too late to be of our era
        is_corrected = _CORRECTED.search(text) or any(
            each.earliest - stated[0].earliest in _HIJRI_GAP for each in stated
        )
        return stated[1] if len(stated) > 1 and is_corrected else stated[0]
    found = _ISO_DATE.fullmatch(text.strip())
    return _years(found[1]) if found else None


def coded_year(text: str) -> Years | None:
    """The year of UNIMARC 103: an era sign, then `YYYYMMDD` with blanks for what is unknown."""
    text = text.strip()
    digits = text.removeprefix("-")[:4].ljust(4)
    return _years(digits, text.startswith("-")) if re.fullmatch(r"\d+[ .xXu?~%]*", digits) else None


def _year_among(text: str, before_christ: bool, short: bool) -> Years | None:
    """The year among some words. With `short`, it may have fewer than four digits."""
    whole = _SHORT_YEAR.search(text) if short else None
    found = _YEAR.search(text)
    if whole and (not found or found[0] == whole[0] + "?"):  # `427?` is a doubtful year, not a decade
        found = whole
    return _years(found[0], before_christ) if found else None


def roman(numeral: str, below: int = 40) -> int:
    """The value of a Roman numeral, or 0 if it is not one or is too large. Beside a name, `L` is an initial."""
    found = _ROMAN.fullmatch(numeral.lower())
    value = 10 * _TENS.index(found[1]) + _UNITS.index(found[2]) if found else 0
    return value if value < below else 0


# `Before 1470` and `after 1545` have one open end. It is closed at this distance, so that every date is a range.
OPEN_END = 50


class Life(NamedTuple):
    birth: Years | None = None
    death: Years | None = None
    active: Years | None = None  # the person was at work at some time in this period
    approximate: bool = False
    birthday: str = ""  # the month and the day, such as `11-21`

    def filled(self, other: "Life") -> "Life":
        """These dates, and the other's where they are missing."""
        return Life(
            self.birth or other.birth,
            self.death or other.death,
            self.active or other.active,
            self.approximate or other.approximate,
            self.birthday or other.birthday,
        )


NO_DATES = Life()

_PLAIN = re.compile(r"(1\d{3}|20\d\d)-(?:(1\d{3}|20\d\d)|\.*)[.,]?")
_AD = re.compile(r"apr?(?:ès|\.)?\s*J|\bA\.?\s?D\b|n\.\s*Chr|\bd\.\s?C\b|(?<!B)(?<!B\.)\bC\.?E\b", re.IGNORECASE)
_DASH = re.compile(r"[-–—](?!-)")
_DOUBTED = re.compile(r"\d[.X ]*\?")
_MONTH_AND_DAY = re.compile(
    r"(?<=\d{4})-[01]\d-[0-3]\d(?!\d)|(?<!\d)[0-3]?\d[./-][01]?\d[./-](?=\d{4})|(?<=\d{4}) [A-Z][a-z]+\.? \d\d?(?!\d)"
)
_DAYS = [
    re.compile(pattern.replace("Y", r"(?P<year>\d{4})").replace("D", r"(?P<day>[0-3]?\d)(?!\d)"))
    for pattern in (
        r"Y-?(?P<month>[01]\d)-?D",
        r"Y,? \(?(?P<month>[^\W\d]+)\.? D",
        r"(?<!\d)D\.(?P<month>[01]?\d)\.Y",
        r"(?<!\d)D(?:er|\.)? (?P<month>[^\W\d]+)\.? Y",
    )
]
# How the name of each month starts, in English, French and German.
_MONTHS = "jan,feb fev,mar,apr avr,may mai,jun juin,jul juil,aug aou,sep,oct okt,nov,dec dez".split(",")
_EITHER = re.compile(r"(\d{3,4})\??\s*(?:/|or|ou|oder|o|of|et|and|und)\s*(\d{1,4})(?!\d)")
_HUNDREDS = re.compile(r"(\d\d)00-?(?:tal+et|tal|luku)")  # the Nordic `1600-talet` is the 17th century
# These read folded text.
_ACTIVE = re.compile(
    r"\b(?:fl|flor\w*|flourish\w*|acti[fv]\w*|at+iv[oa]|wirk\w*|tatig|werkzaam|erwahnt|v[ei]rks[ao]m|cz?[iy]nn[ya])\b"
)
_CENTURY = re.compile(
    r"\b(?:siecles?|cent|centur\w+|jh|jahrh\w*|sec|secol[oi]|seculos?|siglos?|eeuw|arh\w*|stol\w*|sz|szazad|век\w*|вв?|w)\b"
)
_SHORT_CENTURY = re.compile(r"\bs [ivx]+\b|\b(?:\d\d?|[ivx]+)(?:e|eme)? s\b|\d(?:th|st|nd|rd) c\b")
_ORDINAL = re.compile(r"\b(\d\d?|[ivx]+)(?:st|nd|rd|th|e|er|eme|de|ste|o)?\b")
_BEFORE = re.compile(r"(?<!not )\b(?:before|bef|avant|av|vor|ante|antes|prima|voor|not after|до)\b")
_AFTER = re.compile(r"(?<!not )\b(?:after|aft|apres|apr?|nach|post|despues|dopo|na|not before|после)\b")
_ABOUT = re.compile(r"\b(?:ca?|circa|approx\w*|about|vers|v|env|um|etwa|hacia|ок)(?:\b|(?=\d))")
_BORN = re.compile(r"(?:b|born|nee?|geb\w*|f|fod[dt]|n|nat[oa]|nacid[oa]|nar|ur|род)\b")
_DIED = re.compile(
    r"(?:d|died|m|mort[aeo]?|muert[oa]|decedee?|gest|gestorben|overl|overleden|dod|zemr\w*|zm|ob|obiit|ум)(?:\b|(?=\d))"
)
_QUALIFIERS = _BORN, _ACTIVE, _BEFORE, _AFTER, _EITHER


def dates(text: str) -> Life:
    """What a heading's dates say: `1881-1936`, `d. 1650`, `before 1470-1545`, `active 1641`, `19th cent.`"""
    return _dates_and_day(text) if text else NO_DATES


def life(text: str) -> tuple[Years | None, Years | None]:
    """The birth and the death that a heading's dates give."""
    return dates(text)[:2]


@lru_cache(maxsize=20_000)
def _dates_and_day(text: str) -> Life:
    found = _dates(text)
    day = _birthday(text, found.birth.exact) if found.birth and found.birth.exact and not _PLAIN.fullmatch(text) else ""
    return found._replace(birthday=day) if day else found


def _birthday(text: str, born: int) -> str:
    """The month and day written beside the year of birth. `03/04/1946` gives none, since its order is not known."""
    for pattern in _DAYS:
        for found in pattern.finditer(text):
            name = fold(found["month"])
            named = (number for number, starts in enumerate(_MONTHS, 1) if name.startswith(tuple(starts.split())))
            month, day = int(name) if name.isdecimal() else next(named, 0), int(found["day"])
            if int(found["year"]) == born and 0 < month < 13 and 0 < day < 32:
                return f"{month:02}-{day:02}"
    return ""


def _dates(text: str) -> Life:
    if (plain := _PLAIN.fullmatch(text)) and plain[1] <= (plain[2] or plain[1]):
        birth, death = int(plain[1]), int(plain[2] or 0)
        return Life(Years(birth, birth), Years(death, death) if death else None)
    text = in_common_era(text)
    if gnd := re.fullmatch(r"v(\d+)-(v?)(\d+)", text):  # the GND's `v` is for vor Christus
        text = f"{gnd[1]} B.C.-{gnd[3]} {'B.C.' if gnd[2] else 'A.D.'}"
    text = _HUNDREDS.sub(lambda found: f"{int(found[1]) + 1} cent.", re.sub(r"\+(?= ?\d)", "†", text))
    born_bc = bool(_BC.search(text))
    died_bc = born_bc and not _AD.search(text)
    bare = _AD.sub(" ", _BC.sub(" ", re.sub(r"(?<=J)\.?-C", "", text)))
    bare = re.sub(r"(?<!\d)(\d\d)--", r"\1..", _MONTH_AND_DAY.sub("", bare)).replace("†", " died ")
    words = fold(bare)
    if (_CENTURY.search(words) or _SHORT_CENTURY.search(words)) and not re.search(r"\d{3}", bare):
        return Life(active=_centuries(words, born_bc, died_bc))
    first, *rest = _DASH.split(bare, maxsplit=1) if _DASH.search(bare) else re.split(r"(?<=\d)\W+(?=died|d\.)", bare)
    last = rest[0] if rest else ""
    approximate = bool(_DOUBTED.search(text) or _ABOUT.search(words))
    if not re.search(r"\d", last) and _DIED.match(words):
        return Life(death=_date(first, died_bc, short=True), approximate=approximate)
    end = _date(last, died_bc, short=not _YEAR.search(first))
    start = _date(first, born_bc, short=born_bc or bool(end or _BORN.match(words) or _ACTIVE.search(words)))
    if start and end and start.earliest > end.latest:
        # `0427-0347` counts backwards, so it is before Christ. Any other such pair holds a slip.
        if not 0 < end.earliest < start.earliest < 1000:
            return NO_DATES
        start, end = Years(-start.latest, -start.earliest), Years(-end.latest, -end.earliest)
    if _ACTIVE.search(words):
        return Life(active=period(start, end), approximate=approximate)
    if start and not rest and re.match(r"[^\W\d]", words) and not any(each.search(words) for each in _QUALIFIERS):
        # After `um`, or a word that we do not know, a lone year may be any year of the life, and not the birth.
        start = Years(start.earliest - 2 * OPEN_END, start.latest)
    return Life(start, end, None, approximate and bool(start or end))


def _date(text: str, before_christ: bool, short: bool) -> Years | None:
    words = fold(text)
    if _CENTURY.search(words) and not re.search(r"\d{3}", text):
        return _centuries(words, before_christ, before_christ)
    years = _year_among(text, before_christ, short)
    if years and (either := _EITHER.search(text)):  # `1469 or 70`
        other = int(either[1][: -len(either[2])] + either[2]) * (-1 if before_christ else 1)
        if abs(other - years.earliest) <= OPEN_END:
            years = Years(min(years.earliest, other), max(years.latest, other))
    if years and _BEFORE.search(words):
        return Years(years.earliest - OPEN_END, years.latest)
    if years and _AFTER.search(words):
        return Years(years.earliest, years.latest + OPEN_END)
    return years


def _centuries(words: str, starts_bc: bool, ends_bc: bool) -> Years | None:
    words = re.sub(r"\b[12](?:st|nd|e|ere|re)? (?:half|halfte|h|moitie|meta|mitad)\b", "", words)
    numbers = [int(each) if each.isdecimal() else roman(each) for each in _ORDINAL.findall(words)]
    numbers = [number for number in numbers if 0 < number <= 21]
    if not numbers:
        return None
    ends = [
        Years(-100 * number, 99 - 100 * number) if is_bc else Years(100 * number - 100, 100 * number - 1)
        for number, is_bc in ((numbers[0], starts_bc), (numbers[-1], ends_bc))
    ]
    return period(*ends)


def period(*dates: Years | None) -> Years | None:
    """The shortest range that holds all the dates."""
    known = [years for years in dates if years]
    return Years(min(each.earliest for each in known), max(each.latest for each in known)) if known else None


def coded_life(birth: str, death: str, start: str = "", end: str = "") -> Life:
    """The life that UNIMARC 103, MARC 21 046 or ISO dates give. `?`, `~` and `%` mark a doubtful or approximate one."""
    if not (birth or death or start or end):
        return NO_DATES
    active = period(_coded(start), _coded(end)) if start or end else None
    born, is_approximate = _coded(birth), any(mark in birth + death for mark in "?~%")
    day = _birthday(birth, born.exact) if born and born.exact and len(birth) > 7 and not is_approximate else ""
    # Many systems fill in an unknown day as the first of January.
    return Life(born, _coded(death), active, is_approximate, "" if day == "01-01" else day)


def _coded(text: str) -> Years | None:
    """The years of an EDTF date, which may be a choice (`[1666,1667]`), an interval, or open (`[..1470]`)."""
    if "[" not in text and "/" not in text:
        return coded_year(text)
    parts = re.split(r",|/|\.\.", text.strip("[] "))
    years = period(*map(coded_year, parts))
    return years and Years(years.earliest - OPEN_END * (not parts[0]), years.latest + OPEN_END * (not parts[-1]))


def life_of(birth: str, death: str) -> Life:
    """The life that two columns give, each with one date: `1950`, `12/03/1950`, `ca. 1470`, `before 1470`."""
    found = [dates(text) for text in (birth, death)]
    born, died = (
        (each.birth or each.death or each.active) if _is_qualified(text) else year(text)
        for each, text in zip(found, (birth, death), strict=True)
    )
    return Life(born, died, None, any(each.approximate for each in found))


def _is_qualified(text: str) -> bool:
    return any(pattern.search(fold(text)) for pattern in (_BEFORE, _AFTER, _CENTURY))
