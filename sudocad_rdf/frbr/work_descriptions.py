"""What a record says of each work that it holds or cites. Only descriptions that share a `maker` are compared."""

from typing import NamedTuple

from sudocad_rdf.frbr.concordance import Concordance, distinction
from sudocad_rdf.frbr.reading import Agent, Cited, Part, Reading
from sudocad_rdf.text.titles import is_collective, is_recurring, spelling_key, telling_words, work_key

_DISTINCTIVE_WORDS = 3  # Unrelated serials share shorter titles, such as `Rapport annuel`.
_UNTITLED = frozenset({"untitled", "no title", "sans titre", "neant", "ohne titel", "uten tittel", "sin titulo"})


class WorkDescription(NamedTuple):
    """`maker` is the author, or else the issuer, with whatever else must agree, such as a collection's edition."""

    title: str
    maker: tuple[str, ...]
    subtitle: tuple[str, ...] = ()  # its telling words
    language: str = ""  # of the subtitle
    spelling: str = ""
    is_uniform: bool = False
    is_signed: bool = False


class Describer:
    """Describes the works of one record."""

    def __init__(self, concordance: Concordance, reading: Reading) -> None:
        self._concordance, self._reading = concordance, reading
        self._publisher = reading.publisher_key

    def part(self, part: Part) -> WorkDescription:
        reading, title, creators = self._reading, work_key(part.name), part.creators
        is_signed = bool(creators) and not reading.is_serial
        agents = [each.agent for each in part.credits if each.agent.key in creators]
        maker = self._first_author(title, agents, creators) if is_signed else distinction(reading, part)
        if is_recurring(title) and not reading.is_serial:
            return WorkDescription(title, (maker, reading.record.iri), is_signed=is_signed)
        if part.is_collective or not title or title in _UNTITLED:
            edition = work_key(part.title), work_key(reading.subtitle), reading.year, self._publisher
            return WorkDescription(title, (maker, *edition), is_signed=is_signed)
        # The subtitle of a volume that has several works may belong to any of them.
        is_alone = part is reading.parts[0] and (reading.is_aggregate or len(reading.parts) == 1)
        subtitle = telling_words(reading.subtitle) if is_alone and not part.work_title else ()
        return WorkDescription(
            title,
            (maker, *part.remakers(reading.form)),
            subtitle,
            reading.languages if subtitle else "",
            spelling_key(title, f"{reading.original_languages if part.work_title else ''} {reading.languages}"),
            bool(part.work_title),
            is_signed,
        )

    def cited(self, cited: Cited) -> WorkDescription:
        """The description of a cited work that has a title. If the collection identifies it, `cited` notes where."""
        title = work_key(cited.title)
        if cited.is_series:
            return WorkDescription(title, ("series", self._publisher))
        if cited.authors:
            author = self._first_author(title, cited.authors, [author.key for author in cited.authors])
            maker = (author, self._publisher) if is_collective(cited.title) else (author,)
            return WorkDescription(title, maker, spelling=spelling_key(title, self._reading.languages), is_signed=True)
        if known := self._concordance.unsigned_work(cited.title):
            cited.source = known[1]
            return WorkDescription(title, (known[0],))
        is_vague = self._reading.is_serial and len(title.split()) < _DISTINCTIVE_WORDS
        return WorkDescription(title, (self._publisher if is_vague else "",))

    def _first_author(self, title: str, agents: list[Agent], creators: list[str]) -> str:
        """The author's name, or their identity if two namesakes have such a title."""
        name, identities = self._concordance.first_author(title, creators), self._concordance.identities
        agent = next((agent for agent in agents if agent.key == name), None)
        return identities.of(agent, self._reading.title_keys) if agent and identities.are_several(name, title) else name
