"""The one catalogue of translations: a folder for each language, of which every TOML file is read.

A phrase in a table has the key `table.key`. `{name}` is filled in, and `|` parts a singular from its plural.
"""

import os
import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from pyoxigraph import Literal, RdfFormat, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import RDFS, role_codes

LANGUAGES = ("en", "fr")


@cache
def phrases(language: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for file in sorted((Path(__file__).parent / language).glob("*.toml")):
        for key, value in tomllib.loads(file.read_text(encoding="utf-8")).items():
            new = {f"{key}.{name}": text for name, text in value.items()} if isinstance(value, dict) else {key: value}
            if twice := found.keys() & new.keys():
                raise KeyError(f"{file} repeats {min(twice)}")
            found |= new
    return found


@cache
def _roles(language: str) -> dict[str, str]:
    quads = parse(path=ONTOLOGY / "roles.ttl", format=RdfFormat.TURTLE)
    labels = {
        quad.subject: quad.object.value
        for quad in quads
        if quad.predicate == RDFS.label and isinstance(quad.object, Literal) and quad.object.language == language
    }
    return {code: labels.get(role, code) for code, role in role_codes().items()}


@lru_cache(maxsize=5000)
def _domain(code: str, language: str) -> str:
    known, keys = phrases(language), (f"domain.{digits:0<3}" for digits in (code[:3], code[:2], code[:1]))
    return next((f"{known[key]} ({code})" for key in keys if key in known), code)


@cache
def _fault_patterns() -> tuple[re.Pattern[str], dict[str, re.Pattern[str]]]:
    """A pattern that finds any translatable part of a message, and for each part a pattern that reads its slots."""
    known = sorted((item for item in phrases("en").items() if item[0].startswith("fault.")), key=lambda x: -len(x[1]))
    patterns = {key: re.sub(r"\\{(\w+)\\}", r"(?P<\1>\\S+?)", re.escape(text)) for key, text in known}
    anywhere = "|".join(re.sub(r"\?P<\w+>", "?:", pattern) for pattern in patterns.values())
    return re.compile(anywhere), {key: re.compile(pattern) for key, pattern in patterns.items()}


class Words:
    """`words("key", name=...)` is a phrase. Its `count`, if it has one, chooses the singular or the plural."""

    def __init__(self, language: str = "en") -> None:
        self.language, self._phrases = language, phrases(language)

    def __call__(self, key: str, /, **slots: object) -> str:
        if "|" not in (whole := self._phrases[key]) and int not in map(type, slots.values()):
            return whole.format_map(slots)
        forms = whole.split("|")
        count = slots.get("count")
        phrase = forms[0] if count == 1 or (count == 0 and self.language == "fr") else forms[-1]
        return phrase.format_map({name: self.number(v) if isinstance(v, int) else v for name, v in slots.items()})

    def message(self, text: str) -> str:
        """An error or a warning, translated. It was written in English where it arose, often in another process."""
        anywhere, each = _fault_patterns()

        def translated(part: re.Match[str]) -> str:
            key, slots = next((key, slots) for key in each if (slots := each[key].fullmatch(part[0])))
            return self._phrases[key].format_map(slots.groupdict())

        return anywhere.sub(translated, text)

    def domain(self, code: str) -> str:
        """A Dewey-like code, after the nearest division or class that has a name."""
        return _domain(code, self.language)

    def language_name(self, code: str) -> str:
        return self._phrases.get(f"language.{code}", code)

    def stage(self, name: str) -> str:
        return self._phrases.get(f"stage.{name.lower().replace(' ', '-')}", self._phrases["stage.working"])

    def role(self, code: str) -> str:
        return _roles(self.language).get(code, code)

    def number(self, value: int) -> str:
        return f"{value:,}".replace(",", "\u202f" if self.language == "fr" else ",")

    def percent(self, share: float) -> str:
        return f"{100 * share:.0f}" + ("\u202f%" if self.language == "fr" else "%")

    def chance(self, share: float) -> str:
        """A chance as a percentage, which is never 0 or 100, since nothing is certain."""
        if 0.005 < share < 0.995:
            return self.percent(share)
        return self(
            "reason.under" if share < 0.5 else "reason.over", percent=self.percent(0.01 if share < 0.5 else 0.99)
        )

    def quoted(self, text: str) -> str:
        return f"«\u00a0{text}\u00a0»" if self.language == "fr" else f"“{text}”"

    def typeset(self, text: str) -> str:
        """With this language's decimal mark and spaces, except between quotation marks."""
        if self.language != "fr":
            return text
        marks = {".": ",", " ": "\u00a0"}
        return re.sub(r"“.*?”|(?<=\d)\.(?=\d)| (?=[:;])", lambda found: marks.get(found[0], found[0]), text)

    def points(self, value: float) -> str:
        return self.typeset(f"{value:+.1f}".replace("-", "−")) if value else "0"


def locale_language() -> str:
    """The language of the person who runs a command, as POSIX gives it."""
    setting = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return setting[:2] if setting[:2] in LANGUAGES else "en"
