"""Builds profiles with the queries of `queries/enrich`, and keeps the stored ones current."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from sudocad_rdf.catalogue import clues, lookup, pending_changes
from sudocad_rdf.catalogue.entries import Authority, Document, Mention, encode
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.profile_figures import figures_of
from sudocad_rdf.catalogue.working_base import WorkingBase
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.resources import query_text
from sudocad_rdf.vocabulary import LANGUAGE
from sudocad_rdf.vocabulary.term_syntax import quoted

PERSONS_PER_TASK = 500
_KEYS = "SELECT value FROM json_each(?)"


def document_facts(node: str, document: Document) -> str:
    """What a mention's document says of the person: its year, languages, headings and domains."""
    facts = [f"liage:year {document.year}"] if document.year is not None else []
    facts += [f"liage:language <{LANGUAGE.iri}{code}>" for code in document.languages]
    facts += [f"liage:heading <{heading}>" for heading in document.headings]
    facts += [f"sudoc:domain {quoted(code)}" for code in document.domains]
    return f"<{node}> {' ; '.join(facts)} ." if facts else ""


def subject_facts(subjects: Mapping[str, Authority], headings: Iterable[str]) -> Iterator[str]:
    for heading in set(headings) & subjects.keys():
        yield from (f"<{heading}> liage:subjectDomain {quoted(code)} ." for code in subjects[heading].domains)


def enrich(base: WorkingBase, name: str, *, keep: bool = True) -> str:
    return base.construct(query_text(f"enrich/{name}"), f"{name}.rq", keep=keep)


def build_profiles(
    bibliographies: Mapping[str, Iterable[tuple[Document, Mention]]], subjects: Mapping[str, Authority]
) -> dict[str, str]:
    """The figures of each profile. A profile is named after its person, or after a view of the person."""
    facts: list[str] = []
    described: dict[tuple[str, ...], str] = {}
    headings: list[str] = []
    for profile, contributions in bibliographies.items():
        roles: defaultdict[str, list[str]] = defaultdict(list)
        documents: dict[str, Document] = {}
        for document, mention in contributions:  # two roles in one document are one contribution
            documents[document.iri] = document
            roles[document.iri] += mention.roles
        for iri, document in documents.items():
            key = (iri, *roles[iri])
            if key not in described:
                node = described[key] = f"urn:contribution:{len(described)}"
                facts.append(document_facts(node, document))
                facts += [f'<{node}> liage:role "{role}" .' for role in roles[iri]]
                headings += document.headings
            facts.append(f"<{profile}> liage:contribution <{described[key]}> .")
    base = WorkingBase()
    base.add([*facts, *subject_facts(subjects, headings)])
    for name in ("bibliography", "document-domains"):
        enrich(base, name)
    lines: dict[str, list[str]] = {profile: [] for profile in bibliographies}
    for name in ("period", "domains", "languages"):
        for line in enrich(base, name, keep=False).splitlines(keepends=True):
            subject = line[1 : line.index(">")]
            lines[subject if subject in lines else subject.rsplit("/", 2)[0]].append(line)
    return {profile: figures_of("".join(sorted(found))) for profile, found in lines.items()}


class _Task(NamedTuple):
    bibliographies: dict[str, list[MentionKey]]
    documents: dict[int, bytes]
    subjects: dict[str, str]


def _build(task: _Task) -> dict[str, str]:
    documents = {row: Document.decode(entry) for row, entry in task.documents.items()}
    bibliographies = {
        person: [(documents[row], documents[row].mention(position)) for row, position in contributions]
        for person, contributions in task.bibliographies.items()
    }
    return build_profiles(bibliographies, {iri: Authority.decode(entry) for iri, entry in task.subjects.items()})


def refresh_profiles(revision: Revision, executor: Executor, progress: Progress = no_progress) -> None:
    """Rebuild the profiles that the revision has touched, and no others."""
    if revision.is_waiting:
        return
    db = revision.db
    merged = [iri for (iri,) in db.execute("SELECT authority FROM stale WHERE authority IN (SELECT old FROM alias)")]
    db.executemany("INSERT OR IGNORE INTO stale VALUES (?)", [(iri,) for iri in lookup.survivors(db, merged).values()])
    (total,) = db.execute("SELECT count(*) FROM stale").fetchone()

    def tasks() -> Iterator[_Task]:
        stale = db.execute(
            "SELECT stale.authority, kind = 'person' AND stale.authority NOT IN (SELECT old FROM alias)"
            " FROM stale LEFT JOIN authority ON iri = stale.authority"
        )
        while rows := stale.fetchmany(PERSONS_PER_TASK):
            found = lookup.bibliographies(db, [iri for iri, is_person in rows if is_person])
            documents = lookup.documents(db, {row for bibliography in found.values() for row, _ in bibliography})
            subjects = lookup.subjects(db, clues.headings(joined for _, joined in documents.values()))
            entries = {row: entry for row, (entry, _) in documents.items()}
            yield _Task({iri: found.get(iri, []) for iri, _ in rows}, entries, subjects)

    done = 0
    for profiles in executor.map(_build, tasks()):
        known = dict(db.execute(f"SELECT * FROM profile WHERE person IN ({_KEYS})", (encode(list(profiles)),)))
        changed = {person: figures for person, figures in profiles.items() if figures != known.get(person, "")}
        db.executemany("DELETE FROM profile WHERE person = ?", [(person,) for person in changed.keys() & known.keys()])
        db.executemany("INSERT INTO profile VALUES (?, ?)", [row for row in changed.items() if row[1]])
        for person in changed:
            revision.changed("profiles", person)
        done += len(profiles)
        progress("Building profiles", done, total)
    pending_changes.note_stale(db)
    db.execute("DELETE FROM stale")
