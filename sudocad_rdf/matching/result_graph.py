"""The triples of stored results. None are stored: the graph asks for them when it is about to be read."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Set
from functools import cache, lru_cache
from itertools import islice

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.packing import unpack
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.links import result_table
from sudocad_rdf.loading.index import comparison_iri
from sudocad_rdf.matching.results import decode_linkage, decode_verbatim, encode_linkage, fact_statement, verbatim
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.matching.stored_results import read_run
from sudocad_rdf.vocabulary import LIAGE, RDF, XSD, local_name
from sudocad_rdf.vocabulary.term_syntax import statements

_RESULTS_AT_ONCE = 1000
_FRAME = tuple(map(str, (RDF.type, LIAGE.mention, LIAGE.candidate, LIAGE.rule, LIAGE.rank)))


class ResultWriter:
    """Writes the results that one rule set gave in one run."""

    def __init__(self, run: str, rules: RuleSet) -> None:
        self._run, self._rules = run, {rule.name: rule for rule in rules.rules}
        self._implied = {(value.criterion, value.name): value.implies for value in rules.values.values()}
        self._statement = lru_cache(maxsize=50_000, typed=True)(lambda *fact: " ".join(fact_statement(*fact)))

    def triples(self, entry: str, without: Set[str] = frozenset()) -> str:
        """The N-Triples of a result, leaving out some candidates.

        Each value comes with the weaker ones that it implies, so that queries need no reasoner.
        """
        linkage, unusual = decode_linkage(entry), decode_verbatim(entry)
        mention, liage, integer = f"<{linkage.iri}>", LIAGE.iri, str(XSD.integer)
        numbers = {iri: number for number, iri in enumerate(sorted(each.iri for each in linkage.candidates), 1)}
        is_a, of_mention, of_candidate, by_rule, ranked = _FRAME
        lines = [f"{mention} <{liage}comparedIn> <{self._run}> .\n"]
        for rank, each in enumerate(linkage.candidates, 1):
            if each.iri in without:
                continue
            node, candidate = f"<{comparison_iri(linkage.iri, numbers[each.iri])}>", f"<{each.iri}>"
            written = unusual.get(each.iri, ())
            given = {local_name(predicate[1:-1]) for predicate, _ in written}
            usual = ((name, value) for name, values in each.facts.items() if name not in given for value in values)
            lines += [f"{mention} <{iri}> {candidate} .\n" for key in each.values.items() for iri in self._implied[key]]
            lines += [f"{node} {self._statement(*fact)} .\n" for fact in usual]
            lines += [f"{node} {predicate} {term} .\n" for predicate, term in written]
            lines.append(
                f"{mention} <{liage}{each.linkage}Linkage> {candidate} .\n"
                f"{node} {is_a} <{liage}Comparison> .\n"
                f"{node} {of_mention} {mention} .\n"
                f"{node} {of_candidate} {candidate} .\n"
                f"{node} {by_rule} <{self._rules[each.rule].iri}> .\n"
                f'{node} {ranked} "{rank}"^^{integer} .\n'
            )
        return "".join(lines)


def view(db: sqlite3.Connection, mentions: list[str] | None) -> Iterator[str]:
    """The N-Triples of the results of some mentions, or of all. A candidate that has been retired since is left out."""
    rules_of = cache(lambda run: read_run(db, run).rules)
    writers: dict[tuple[str, str], ResultWriter] = {}
    found = result_table.of_mentions(db, mentions)
    while some := list(islice(found, _RESULTS_AT_ONCE)):
        today = lookup.today(db, {iri for *_, entry in some for iri in result_table.candidates_in(entry)})
        retired = {iri for iri, heir in today.items() if not heir}
        documents = lookup.documents(db, {row for row, position, _, _ in some if position > HEADINGS})
        for row, position, run, entry in some:
            rules = rules_of(run)
            if position > HEADINGS:
                rules = rules.of(Document.decode(documents[row][0]).mention(position))
            if (run, rules.iri) not in writers:
                writers[run, rules.iri] = ResultWriter(run, rules)
            yield writers[run, rules.iri].triples(entry, retired)


def stated_terms(db: sqlite3.Connection) -> set[str]:
    """The properties that results take from their rule sets, which a user may have written: values and facts."""
    terms: set[str] = set()
    for run in result_table.runs(db):
        rules = read_run(db, run).rules
        for each in rules, *rules.heading_rules.values():
            terms.update(iri for value in each.values.values() for iri in value.implies)
    for entry in result_table.with_verbatim_facts(db):
        terms.update(predicate[1:-1] for facts in decode_verbatim(entry).values() for predicate, _ in facts)
    return terms


def fold_old_triples(revision: Revision, old: Old) -> None:
    """The step of a migration that drops the stored triples of results, once each entry holds all that they said."""
    db = revision.db
    stored = (
        "SELECT result.rowid, entry, data FROM result CROSS JOIN old_triples ON graph = 'linkage' AND key = mention"
    )
    changed = []
    for row, entry, packed in db.execute(stored):
        candidates, facts = dict[str, str](), defaultdict[str, list[tuple[str, str]]](list)
        for node, predicate, term in statements(unpack(packed).decode()):
            if predicate == _FRAME[2]:
                candidates[node] = term[1:-1]
            elif predicate not in _FRAME:
                facts[node].append((predicate, term))
        if unusual := {iri: kept for node, iri in candidates.items() if (kept := verbatim(facts[node]))}:
            changed.append((encode_linkage(decode_linkage(entry), unusual), row))
    db.executemany("UPDATE result SET entry = ? WHERE rowid = ?", changed)
    db.execute("DELETE FROM triples WHERE graph = 'linkage' AND key IN (SELECT mention FROM old_result)")
