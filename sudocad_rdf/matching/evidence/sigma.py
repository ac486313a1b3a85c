"""σ, the similarity of two domains. `ontology/sigma.csv` states the method."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from urllib.parse import quote

from sudocad_rdf.errors import InputError
from sudocad_rdf.mapping.tables import table_rows
from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import LIAGE, XSD

_SAME_DIVISION = "same division"
SIGMA = "https://w3id.org/sudocad/sigma/"
Row = tuple[str, str, float]


def _rows(path: Path) -> dict[tuple[str, str], float]:
    rows = {}
    for place, (first, second, written) in table_rows(path, ("first", "second", "similarity")):
        try:
            similarity = float(written.replace(",", "."))
        except ValueError:
            similarity = -1
        if not (first and second and 0 <= similarity <= 1):
            raise InputError(f"{place}: expected two domains and a number from 0 to 1, found {written!r}")
        first, second = first.zfill(3), second.zfill(3)  # a spreadsheet drops leading zeros
        rows[first, second] = rows[second, first] = similarity
    return rows


@cache
def _shipped() -> dict[tuple[str, str], float]:
    return _rows(ONTOLOGY / "sigma.csv")


class Sigma:
    def __init__(self, path: Path | None = None) -> None:
        """A user's rows are added to the shipped ones, and win."""
        self.rows = _shipped() | (_rows(path) if path else {})

    @classmethod
    def with_rows(cls, rows: Iterable[Row]) -> "Sigma":
        sigma = cls()
        for first, second, similarity in rows:
            sigma.rows[first, second] = sigma.rows[second, first] = similarity
        return sigma

    def own_rows(self) -> list[Row]:
        """Those that differ from the shipped ones."""
        shipped = _shipped()
        return sorted((*two, each) for two, each in self.rows.items() if two[0] <= two[1] and shipped.get(two) != each)

    def __call__(self, first: str, second: str) -> float:
        if first == second:
            return 1.0
        divisions = (_SAME_DIVISION, _SAME_DIVISION) if first[:2] == second[:2] else (first[:2] + "0", second[:2] + "0")
        keys = (first, second), divisions, (first[:1] + "xx", second[:1] + "xx")
        return next((self.rows[key] for key in keys if key in self.rows), 0.0)


def sigma_fact(first: str, second: str, similarity: float) -> str:
    """What `domain.rq` reads, as a line of N-Triples."""
    return f'<{SIGMA}{quote(first, "")}/{quote(second, "")}> {LIAGE.similarity} "{similarity}"^^{XSD.double} .\n'
