"""Chooses a format from an Accept header."""

from collections.abc import Mapping

# By media type, the format's name. The first is the default.
SOLUTION_TYPES = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/json": "json",
    "application/xml": "xml",
}
GRAPH_TYPES = {
    "text/turtle": "turtle",
    "application/n-triples": "ntriples",
    "application/rdf+xml": "xml",
    "application/ld+json": "json",
    "text/n3": "turtle",
    "application/x-turtle": "turtle",
    "application/json": "json",
    "application/xml": "xml",
    "text/plain": "ntriples",
}


def qualities(accept: str) -> dict[str, float]:
    """The quality that an Accept header gives to each media range."""
    found = {}
    for part in (accept.strip() or "*/*").lower().split(","):
        media_range, *parameters = (piece.strip() for piece in part.split(";"))
        try:
            found[media_range] = next((float(each[2:]) for each in parameters if each.startswith("q=")), 1.0)
        except ValueError:
            continue
    return found


def negotiate(accept: str, offered: Mapping[str, str]) -> str | None:
    """The best media type. The most specific range gives a type its quality, and wins a tie."""
    asked = qualities(accept)

    def merit(media_type: str) -> tuple[float, int]:
        ranges = media_type, media_type.partition("/")[0] + "/*", "*/*"
        return next(((asked[each], -rank) for rank, each in enumerate(ranges) if each in asked), (0, 0))

    best = max(offered, key=merit)
    return best if merit(best)[0] > 0 else None
