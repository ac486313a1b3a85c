"""The present time, and years of the Hijri and Persian calendars as ranges of years of the common era."""

import re
from datetime import UTC, datetime
from functools import cache

# The Persian marks come first, since `H.S.` and `هـ.ش` start with the Hijri ones.
_PERSIAN = r"[Hh]\.? ?[Ss]h?\b\.?|S\.? ?H\b\.?|A\.? ?P\b\.?|[Ss]hamsi|(?:هـ?\.? ?)?ش(?!\w)\.?"
_HIJRI = (
    r"A\.? ?H\b\.?|[Hh]\.? ?[Qq]\b\.?|H\b\.?|h\.(?! ?\d)|[Hh]ijri|(?:de l.)?[Hh]égire|(?:هـ?\.? ?)?ق(?!\w)\.?|هـ?(?!\w)"
)
_DATED = re.compile(rf"(?<!\d)\d{{2,4}}(?:\??\s*[-–]\s*\d{{0,4}}\??)?\s*(?:(?P<persian>{_PERSIAN})|{_HIJRI})")
_LAST_YEAR = 1500  # Neither calendar has come so far.


def utc_now() -> str:
    """Returns the present time, to the second, as an xsd:dateTime."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


@cache
def _common_years(year: int, is_persian: bool) -> str:
    from convertdate import islamic, persian

    calendar = persian if is_persian else islamic
    first, last = calendar.to_gregorian(year, 1, 1)[0], calendar.to_gregorian(year, 12, 29)[0]
    return str(first) if first == last else f"{first} or {last}"


def in_common_era(dates: str) -> str:
    """Returns a heading's dates with marked years converted: `d. 505 A.H.` becomes `d. 1111 or 1112`.

    Where the heading gives the common era too, as in `450-505 H. / 1058-1111`, only that is kept.
    """
    found = _DATED.search(dates)
    if not found or not all(0 < int(year) < _LAST_YEAR for year in re.findall(r"\d+", found[0])):
        return dates
    rest = _DATED.sub(" ", dates)
    if re.search(r"\d{3}", rest) and re.search(r"[/=\[(]", rest):
        return re.sub(r"[/=\[\]()]", " ", rest).strip()
    is_persian = bool(found["persian"])
    unmarked = re.sub(_PERSIAN if is_persian else _HIJRI, "", dates)
    return re.sub(r"\d{2,4}", lambda year: _common_years(min(int(year[0]) or 1, _LAST_YEAR), is_persian), unmarked)
