"""The works in a volume. One work is often named twice, by its title page and by an added entry: these are paired."""

from collections.abc import Sequence
from typing import NamedTuple

from sudocad_rdf.frbr.reading import Agent, Credit, Entry, Part, Reading
from sudocad_rdf.frbr.roles import OF_EXPRESSION, OF_WORK, PRINCIPAL
from sudocad_rdf.text.titles import is_collective, work_key


class NamedWork(NamedTuple):
    """A work of the volume, as one field names it."""

    title: str
    is_controlled: bool
    on_title_page: bool
    in_order: bool  # the field lists the works as the title page does
    authors: Sequence[Agent]
    fields: tuple[int, ...]


def gather_parts(reading: Reading, main: Part, named: Sequence[NamedWork]) -> None:
    """Fill `reading.parts`, and take out of `reading.entries` the titles that a part explains."""
    parts = reading.parts = [main]
    for work in named:
        if work.on_title_page:
            _join(parts, work)
    title_page = list(parts)
    controlled = [work for work in named if work.is_controlled and not _join(parts, work, only_known=True)]
    reading.entries = [entry for entry in reading.entries if not _attach_entry(parts, entry)]
    if len(title_page) > 1:
        controlled = _pair_originals(reading, controlled)
    for work in controlled:
        _join(parts, work)
    has_originals = reading.is_translation and len(parts) > len(title_page)
    for work in named:
        if not work.is_controlled and not work.on_title_page and not _join(parts, work, only_known=has_originals):
            # This translates one of the original titles, but the record does not say which.
            reading.entries.append(Entry(work.title, work.fields))
    reading.entries = [entry for entry in reading.entries if not _attach_entry(parts, entry)]
    is_listed = any(work_key(work.title) in main.keys for work in named)
    inside = len(parts) - len(title_page)
    reading.is_aggregate = (
        len(title_page) == 1 and (main.is_collective or not is_listed) and inside > (not main.is_collective)
    )
    _assign_credits(reading)


def _join(parts: list[Part], work: NamedWork, only_known: bool = False) -> bool:
    """Whether the work was added, to the part that has its title or, unless `only_known`, as a new part.

    Works by different authors stay apart, since two poets can each have an `Ode`.
    """
    key, authors = work_key(work.title), set(work.authors)
    for part in parts:
        own = {credit.agent for credit in part.credits}
        if key in part.keys and (part is parts[0] or not own or not authors or own & authors):
            break
    else:
        if only_known:
            return False
        parts.append(part := Part("" if work.is_controlled else work.title, is_collective=is_collective(work.title)))
    _describe(part, work)
    return True


def _describe(part: Part, work: NamedWork) -> None:
    if work.is_controlled and not part.work_title:
        part.work_title = work.title
    part.fields += work.fields
    known = {credit.agent for credit in part.credits}
    for agent in work.authors:
        if agent not in known:
            part.credits.append(Credit(agent, next((role for role in agent.roles if role in PRINCIPAL), "author")))


def _attach_entry(parts: list[Part], entry: Entry) -> bool:
    """Whether a part has the entry's title. If so, that part takes the entry's fields."""
    part = next((part for part in parts if work_key(entry.title) in part.keys), None)
    if part:
        part.fields += entry.fields
    return part is not None


def _pair_originals(reading: Reading, controlled: list[NamedWork]) -> list[NamedWork]:
    """The controlled titles that remain after pairing them with the translated titles of the title page.

    They are paired only if there is one of each, or if both lists are known to be in the same order.
    """
    main = reading.parts[0]
    without_original = [part for part in reading.parts if not part.work_title]
    if (
        not controlled
        and len(without_original) == len(reading.entries) == 1
        and main.work_title
        and len(main.keys) == 2
    ):
        entry = reading.entries.pop()
        controlled = [NamedWork(entry.title, True, False, False, (), entry.fields)]
    if len(without_original) != len(controlled) or (
        len(without_original) > 1 and not all(work.in_order for work in controlled)
    ):
        return controlled
    if not reading.is_translation and len(main.keys) < 2:
        return controlled
    for part, work in zip(without_original, controlled, strict=True):
        _describe(part, work)
    return []


def _assign_credits(reading: Reading) -> None:
    """Credit each contributor on the parts that they certainly contributed to."""
    main, *others = reading.parts
    claimed = {credit.agent for part in others for credit in part.credits} - {credit.agent for credit in main.credits}
    without_author = [part for part in others if not part.credits]
    contributors = [agent for agent in reading.agents if agent.is_contributor]
    entered, main.credits = main.credits, []
    for agent in contributors:
        for role in agent.roles:
            credit = Credit(agent, role, agent.source)
            if role in OF_WORK:
                is_own = agent not in claimed or agent is contributors[0] or reading.is_aggregate
                # An editor's or compiler's name is on the whole, and says nothing of who wrote each piece.
                inherits = without_author if is_own and role in ("author", "composer") else []
                parts = [main, *inherits] if is_own else []
            elif role in OF_EXPRESSION and others:
                is_role_shared = sum(role in other.roles for other in contributors) > 1
                parts = [] if is_role_shared else reading.parts if role in ("translator", "narrator") else [main]
            else:
                parts = [main]
            for part in parts:
                part.credits.append(credit)
    credited = {credit.agent for credit in main.credits if credit.role in OF_WORK}
    main.credits += [credit for credit in entered if credit.agent not in credited]
