"""The content of a name's page: each authority with its records, and the unlinked records in groups."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sudocad_rdf.api.review import records, verdicts
from sudocad_rdf.api.review.persons import LONGEST_NAME, absent, identified
from sudocad_rdf.audit.groups import Cluster, NameGroups
from sudocad_rdf.catalogue import lookup, search
from sudocad_rdf.catalogue.entries import Authority, Document, Mention
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.clustering.questions import Question, open_questions
from sudocad_rdf.links import current_links
from sudocad_rdf.links.audit_table import Flag
from sudocad_rdf.links.decisions import DOUBTFUL_LINK, Decision
from sudocad_rdf.links.link_choice import RECORD
from sudocad_rdf.matching.evidence.names import NameSearch, are_namesakes, typed
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import is_provisional
from sudocad_rdf.text.names import display
from sudocad_rdf.text.normalise import clean, fold

CATALOGUED, AUTOMATIC, DECIDED, DOUBTFUL = "catalogued", "automatic", "decided", "doubtful"
_COAUTHORS, _ABOUT = 4, ("subjectHeading", "hostTitle", "publisherName")
_UNLIKE = "unlike"  # the status of a link that the grouping doubts, where no audit has flagged it

# Given a name, its number of records and its state: its groups if there are any yet, and whether they are fresh.
Suggest = Callable[[Store, str, int, str], tuple[NameGroups | None, bool]]


class Entry(NamedTuple):
    """A mention. `how` says where its link comes from, and `last` is the latest decision on it."""

    place: MentionKey
    version: str
    document: Document
    mention: Mention
    caption: str
    link: str
    how: str
    last: Decision | None
    flag: Flag | None

    @property
    def coauthors(self) -> str:
        return " ; ".join(other.name for other in self.document.mentions[:_COAUTHORS] if other is not self.mention)

    @property
    def about(self) -> str:
        """A subject, or failing that where it was published."""
        texts = self.document.texts
        return next((texts[name][0].replace(" -- ", " – ") for name in _ABOUT if texts.get(name)), "")


class Column(NamedTuple):
    person: Authority
    entries: list[Entry]
    version: str
    merges: list[tuple[str, int, str]]  # each authority that was merged into it, with the act and its author

    @property
    def is_empty(self) -> bool:
        return not self.entries


class Group(NamedTuple):
    """Records that seem to be one person's, and that person's authority if there seems to be one."""

    entries: list[Entry]
    suggested: str


class NamePage(NamedTuple):
    name: str
    columns: list[Column]
    groups: list[Group]
    alone: list[Entry]  # nothing ties these to an authority, or to another record
    nobody: list[Entry]  # a person has said that no authority exists for these
    state: str  # changes with anything on the page
    is_fresh: bool  # whether the groups follow every decision so far
    question: Question | None  # the one that settles most, of those that the last clustering left

    @property
    def unlinked(self) -> list[Entry]:
        return [entry for group in self.groups for entry in group.entries] + self.alone

    @property
    def entries(self) -> list[Entry]:
        return [entry for column in self.columns for entry in column.entries] + self.unlinked + self.nobody


def read_name(store: Store, suggest: Suggest, text: str, pinned: Sequence[MentionKey], also: Iterable[str]) -> NamePage:
    """`text` is a name, or an authority's identifier.

    The `pinned` mentions, and the authorities in `also`, are shown whatever their name.
    """
    db, name = store.db, clean(text)[:LONGEST_NAME]
    named = identified(db, name)
    if named:
        name = display(*named[0].names[0][:2])
    asked = typed(name)
    persons = NameSearch(db, [asked]).namesakes | {each.iri for each in named}

    places = search.mentions_in(db, {reading.block for reading in asked.readings})
    found = lookup.decoded_documents(db, (row for row, _ in (*places, *pinned)))
    places = [at for at in places if are_namesakes(asked, found[at[0]].mention(at[1]))]
    places += [at for at in pinned if at[0] in found and any(m.position == at[1] for m in found[at[0]].mentions)]
    entries = _entries(store, places, found)
    persons |= {*also, *(entry.link for entry in entries.values())} - {""}
    rest = [at for mentions in lookup.bibliographies(db, persons).values() for at in mentions if at not in entries]
    entries |= _entries(store, rest, found | lookup.decoded_documents(db, {row for row, _ in rest} - found.keys()))

    state = verdicts.digest([sorted(persons), sorted((each.version, each.link) for each in entries.values())])
    suggested, is_fresh = suggest(store, name, len(entries), state)
    doubts = suggested.doubts if suggested else {}
    by_link: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in sorted(
        _without_duplicates(entries.values()), key=lambda each: (each.document.year or 9999, each.caption)
    ):
        if entry.place in doubts and not entry.flag and entry.how == CATALOGUED:
            entry = entry._replace(flag=Flag(_UNLIKE, entry.link, doubts[entry.place]))
        by_link[entry.link].append(entry)
    nobody = [entry for entry in by_link[""] if entry.how == DECIDED]
    groups = _groups(suggested.unlinked if suggested else [], [entry for entry in by_link[""] if entry.how != DECIDED])
    persons |= {group.suggested for group in groups} - {""}
    people = {iri: Authority.decode(each) for iri, each in lookup.authorities(db, persons).items()}
    versions = verdicts.bibliography_versions(db, persons)
    merges = search.merges_into(db, persons)
    columns = [
        Column(people.get(iri) or absent(iri), by_link[iri], versions[iri], [m[1:] for m in merges if m[0] == iri])
        for iri in persons
    ]
    # Keyboard shortcuts choose a column by its number, so moving a record must not change the order of the columns.
    used = set(lookup.survivors(db, {entry.mention.link for entry in entries.values()}).values())
    columns.sort(
        key=lambda each: (
            is_provisional(each.person.iri), each.person.iri not in used, fold(each.person.label) != fold(name),
            each.person.iri,
        )
    )  # fmt: skip
    alone = [group.entries[0] for group in groups if not group.suggested and not group.entries[1:]]
    return NamePage(
        name,
        columns,
        [group for group in groups if group.suggested or group.entries[1:]],
        alone,
        nobody,
        state,
        is_fresh,
        next(iter(open_questions(db, 1, {reading.block for reading in asked.readings})), None),
    )


def _entries(store: Store, places: list[MentionKey], found: dict[int, Document]) -> dict[MentionKey, Entry]:
    db, rows = store.db, {row for row, _ in places}
    links, cells = current_links.of_documents(db, {row: found[row] for row in rows}), records.cells(db, rows)
    entries = {}
    for place in places:
        document, link = found[place[0]], links[place]
        how = CATALOGUED if link.source == RECORD else AUTOMATIC
        if settled := link.standing.settled:
            how = DOUBTFUL if settled.verdict == DOUBTFUL_LINK else DECIDED
        entries[place] = Entry(
            place, verdicts.version(document, link.history), document, document.mention(place[1]),
            records.caption(document, cells.get(place[0], [])), link.shown, how,
            link.history[-1] if link.history else None, link.flag if link.shown and not settled else None,
        )  # fmt: skip
    return entries


def _without_duplicates(entries: Iterable[Entry]) -> Iterable[Entry]:
    """One entry for each mention. Of a loaded and a submitted version, the flagged or linked one is kept."""
    ranked = sorted(entries, key=lambda each: (bool(each.flag), bool(each.link), each.how == CATALOGUED))
    return {entry.mention.iri: entry for entry in ranked}.values()


def _groups(clusters: list[Cluster], unlinked: list[Entry]) -> list[Group]:
    """The groups, those with a suggestion first and then by size. A record in no cluster is a group of its own."""
    numbers = {place: number for number, cluster in enumerate(clusters) for place in cluster.mentions}
    groups = [Group([], cluster.authority) for cluster in clusters]
    for entry in unlinked:
        if entry.place in numbers:
            groups[numbers[entry.place]].entries.append(entry)
        else:
            groups.append(Group([entry], ""))
    return sorted((each for each in groups if each.entries), key=lambda each: (not each.suggested, -len(each.entries)))
