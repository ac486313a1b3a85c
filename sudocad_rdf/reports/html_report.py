"""The HTML report: one file with its style, script and data.

Rows go to a temporary file, since the summary comes first in the page and is known last.
"""

import base64
import hashlib
import shutil
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.formats.read.headings import KINDS
from sudocad_rdf.matching.budget import Forecast
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.reporting import Writer
from sudocad_rdf.matching.rules.rule_set import CLASSES
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.reports.expected_errors import outlook_text
from sudocad_rdf.reports.pages import rendered
from sudocad_rdf.wording import Words, phrases

_STATUSES = ("linked", "decided", "undecided", "no-candidate", "not-looked-up")
_ACCOUNTS = 3  # The first candidate has its reasons, and so do the next ones in contention, up to this many in all.
_FOLDED = ("neutral", "unrelated", "impossible")
_ROWS = "<rows/>"  # This marks the place of the rows in the page. Escaped text cannot contain it.


def _data(value: object) -> str:
    """JSON in which no text can end the script element."""
    return encode(value).replace("<", "\\u003c")


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


@contextmanager
def html_report(path: Path, run: Run, language: str = "en") -> Iterator[Writer]:
    style, script = (Path(__file__).with_suffix(suffix).read_text(encoding="utf-8") for suffix in (".css", ".js"))
    rows, words = _Rows(run, language), Words(language)
    with TemporaryFile("w+", encoding="utf-8") as rows_file:
        yield Writer(partial(_part, rows.explainer, run.policy), lambda part: rows_file.write(rows.encode(part)))
        code = {"style": style, "script": script, "style_hash": _hash(style), "script_hash": _hash(script)}
        before, after = rendered("report.html", words, rows=_ROWS, **code, **rows.summary(words)).split(_ROWS)
        with path.open("w", encoding="utf-8") as file:
            file.write(before)
            rows_file.seek(0)
            shutil.copyfileobj(rows_file, file)
            file.write(after)


class _Numbered(dict[Any, int]):
    """Gives each new key the next number, so that what many rows share is written once."""

    def __missing__(self, key: Hashable) -> int:
        number = self[key] = len(self)
        return number


class _Part(NamedTuple):
    """The rows of some records. Their candidates have the ranks of their person and their sentences in this part."""

    rows: list[tuple[str, str, int | None, list[Any]]]
    persons: list[tuple[str, str, str]]
    sentences: list[str]
    forecast: Forecast


def _part(whole: Explainer, policy: str, records: Sequence[LinkedRecord]) -> _Part:
    persons, sentences, rows = _Numbered(), _Numbered(), []
    for record in records:
        document, mentions = record.document, []
        for mention in record.linkages:
            explainer, opening = whole.of(mention), record.opening(whole, mention, policy)
            candidates: list[list[Any]] = [
                [persons[each.authority, each.name, each.dates], each.rule, each.chance] for each in mention.candidates
            ]
            for rank, each in enumerate(mention.candidates[:_ACCOUNTS]):
                if not rank or each.linkage not in _FOLDED:
                    lines, unknown = explainer.reasons(document, each), explainer.closing_line(each)
                    reasons = [[sentences[line.template], line.weight, *line.slots] for line in lines]
                    candidates[rank] += [sentences[unknown], reasons]
            heading = mention.field and (mention.kind, mention.field)
            mentions.append((heading, mention.name, opening, mention.status, mention.authority, candidates))
        rows.append((document.identifier, document.title, document.year, mentions))
    forecast = Forecast(policy, (each for record in records for each in (*record.mentions, *record.headings)))
    return _Part(rows, list(persons), list(sentences), forecast)


class _Rows:
    def __init__(self, run: Run, language: str) -> None:
        self._run, self.explainer = run, Explainer(run.rules, language)
        self._persons, self._sentences = _Numbered(), _Numbered()
        self._statuses: Counter[str] = Counter()
        self._best: Counter[str] = Counter()  # by rule
        self._records = 0
        self._forecast = Forecast(run.policy)

    def encode(self, part: _Part) -> str:
        """The rows of a part as the page holds them, with persons and sentences numbered over the whole report."""
        persons = [self._persons[each] for each in part.persons]
        sentences = [self._sentences[each] for each in part.sentences]
        self._records += len(part.rows)
        self._forecast += part.forecast
        for *_, status, _, candidates in (mention for row in part.rows for mention in row[-1]):
            self._statuses[status] += 1
            if candidates:
                self._best[candidates[0][1]] += 1
            for candidate in candidates:
                candidate[0] = persons[candidate[0]]
                if len(candidate) > 3:
                    candidate[3] = sentences[candidate[3]]
                    for reason in candidate[4]:
                        reason[0] = sentences[reason[0]]
        return "".join([f"{_data(row)},\n" for row in part.rows])

    def summary(self, words: Words) -> dict[str, Any]:
        run, language = self._run, words.language
        outlook = self._forecast.outlook(run.rules.model.is_fitted)
        explainers = (Explainer(each, language) for each in run.rules.with_headings)
        rules = {rule.name: (rule.linkage, each.rule(rule.name)) for each in explainers for rule in each.rules.rules}
        shared = {
            "persons": list(self._persons),
            "sentences": list(self._sentences),
            "rules": rules,
            "phrases": {name: words(f"class.{name}") for name in CLASSES}
            | {name: words(f"heading.{name}") for name in KINDS}
            | {name: words(f"outcome.{name}") for name in _STATUSES}
            | {"total": words("total")}
            | {name: phrases(language)[f"report.{name}"] for name in ("range", "nothing")},
        }
        return {
            "shared": _data(shared),
            "run": run,
            "outlook": outlook_text(outlook, words) if outlook else "",
            "records": self._records,
            "statuses": self._statuses,
            "all_statuses": _STATUSES,
            "classes": {name: sum(n for rule, n in self._best.items() if rules[rule][0] == name) for name in CLASSES},
            "fired": self._best,
            "rules": rules,
        }
