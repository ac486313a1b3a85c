"""IdRef's search for names: the queries, and the replies page by page."""

import re
import unicodedata
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple
from urllib.parse import urlencode

from sudocad_rdf.remote.addresses import IDREF_SEARCH
from sudocad_rdf.remote.client import Client
from sudocad_rdf.remote.replies import Refusal, Reply, Unreadable, as_ppn, brief, each
from sudocad_rdf.text.names import Name, family_keys, readings
from sudocad_rdf.text.normalise import fold

ROWS = 500
_GLUED_PARTICLE = re.compile(r"(?:le|la|de|du|van|saint)(\w{4,})")
_ELIDED = re.compile(r"([^\W\d_]+)['’ʼ]([^\W\d_]+)")
_PREFIX = 3  # letters that `Chris`, `Christophe` and `Christoph` share


class Hit(NamedTuple):
    ppn: str
    headings: list[str]  # preferred and variant, such as `Barth, Karl (1886-1968 ; théologien)`

    @property
    def readings(self) -> list[Name]:
        return [name for heading in self.headings for name in readings(re.sub(r"\(.*?(\)|$)", " ", heading).strip())]


class Found(NamedTuple):
    total: int
    hits: list[Hit]
    whole: bool  # where there are too many to list, `hits` is the first page


def escaped(word: str) -> str:
    """One term of a query. It is put in lower case, in which no word is an operator."""
    return re.sub(r'([-+&|!(){}\[\]^"~*?:\\/\s])', r"\\\1", unicodedata.normalize("NFC", word.lower()))


def family_terms(name: Name, written: str) -> list[str]:
    """The terms for a family name, folded since accents miss records. `Le Fèvre` may be two words, `O'Brien` one."""
    keys = family_keys(name.family)
    keys |= {found[1] for key in keys if (found := _GLUED_PARTICLE.fullmatch(key))}
    keys |= {f"{fold(first)}'{fold(rest)}" for first, rest in _ELIDED.findall(written) if fold(rest) in keys}
    return sorted(map(escaped, keys))


def misspelt_terms(name: Name) -> list[str]:
    """Fuzzy terms for a family name. They state a similarity, as Solr 1.4 needs and later versions accept."""
    return sorted(f"{escaped(key)}~0.7" for key in family_keys(name.family) if len(key) > 3)


def given_terms(name: Name, any_with_initial: bool = False) -> list[str]:
    terms = set()
    for word in name.given.split():
        initial = escaped(word[0])
        if len(word) == 1 or any_with_initial:
            terms |= {escaped(word), initial + "*"}  # the word too, should prefixes find nothing
        else:
            terms |= {escaped(word), initial, escaped(word[:_PREFIX]) + "*"}
    return sorted(terms)


def query(*groups: Iterable[str]) -> str:
    """A query for the persons whose name has one term of each group."""
    clauses = [f"persname_t:({either})" for group in groups if (either := " OR ".join(group))]
    return " AND ".join([*clauses, "recordtype_z:a"])


def search(client: Client, text: str, most: int | None, types: str = "a") -> Found:
    """All the hits, or one page if there are over `most`. `types` are the record types to keep; `a` is for persons."""
    hits: dict[str, Hit] = {}
    start = 0
    while True:
        parameters = {
            "q": text,
            "fl": "ppn_z,recordtype_z,affcourt_z,affcourt_r",
            "sort": "ppn_z asc",  # equal scores would shift between pages
            "wt": "json",
            "start": start,
            "rows": min(ROWS, most or ROWS),
        }
        url = f"{IDREF_SEARCH.url}?{urlencode(parameters)}"
        read = partial(_page, start=start, types=types)
        total, size, page = client.get(IDREF_SEARCH, url, read, "application/json, */*")
        if most and total > most:
            return Found(total, page, False)
        hits |= {hit.ppn: hit for hit in page}
        start += size  # the service may give fewer rows than were asked for
        if start >= total:
            return Found(total, list(hits.values()), True)


def _page(reply: Reply, start: int, types: str) -> tuple[int, int, list[Hit]]:
    content = reply.json()
    try:
        if error := content.get("error"):
            raise Refusal(f"HTTP 200 with the error {brief(str(error))}")
        response = content["response"]
        total, documents = int(response["numFound"]), list(each(response["docs"]))
        if start < total and (not documents or int(response.get("start", start)) != start):
            raise Unreadable(f"HTTP 200, but the hits after {start} of {total} are missing")
        hits = [
            Hit(ppn, sorted({str(form) for field in ("affcourt_z", "affcourt_r") for form in each(found.get(field))}))
            for found in documents
            if (ppn := as_ppn(next(each(found.get("ppn_z")), "")))
            and not set(types).isdisjoint(each(found.get("recordtype_z", list(types))))
        ]
        if not all(found.get("ppn_z") for found in documents):
            raise reply.unreadable("Solr results")
    except (AttributeError, KeyError, TypeError, ValueError):
        raise reply.unreadable("Solr results") from None
    return total, len(documents), hits
