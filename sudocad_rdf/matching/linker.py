"""A rule set and a policy together, and what they make of one task."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.catalogue.clues import clues
from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.pools import sources
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.links.result_table import Linked
from sudocad_rdf.matching.comparison import Comparison, Conclusion, Examination
from sudocad_rdf.matching.evidence.sigma import Row, Sigma
from sudocad_rdf.matching.evidence.task import Task, gather
from sudocad_rdf.matching.fitting.training import model_of, unfitted
from sudocad_rdf.matching.model import is_shipped, read_model
from sudocad_rdf.matching.policies import Budget, policy_name
from sudocad_rdf.matching.results import Candidate, Linkage, decode_linkage, decode_verbatim, encode_linkage
from sudocad_rdf.matching.rules.reader import rule_set
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.resources import version
from sudocad_rdf.storage import Store
from sudocad_rdf.text.identifiers import scheme_named
from sudocad_rdf.text.iris import source_of

_RUNS = "https://w3id.org/sudocad/run/"


@dataclass(frozen=True)
class Linker:
    rules: RuleSet
    policy: str
    sigma: Sigma
    takes_stores_model: bool = False

    @classmethod
    def named(
        cls,
        rules: str | Path | None = None,
        policy: str | None = None,
        criteria: Sequence[Path] = (),
        sigma: Path | None = None,
        only: str | None = None,
        model: str | Path | None = None,
        max_error: str | float | None = None,
        to: str | None = None,
    ) -> "Linker":
        """`model` is `shipped` or a file. Without one, the linker takes that of the store that it is used on."""
        chosen = rule_set(rules, criteria)
        if only not in (None, "persons"):
            raise UsageError(f"--only takes persons, not {only!r}")
        chosen = chosen._replace(heading_rules={}) if only else chosen
        if model not in (None, "shipped"):
            given = read_model(Path(model or ""))
            known = {term for each in chosen.with_headings for term in each.own_terms}
            if stray := next((term for term in given.points if not is_shipped(term) and term not in known), None):
                raise InputError(
                    f"{model}: <{stray}> is not a value or a measure of the rule set {chosen.name};"
                    " give the file that describes it with --rules"
                )
            chosen = chosen.under(unfitted(given)).for_authors_under(given)
        if max_error is None:
            policy = policy_name(chosen.default_policy if policy is None else policy)
        elif policy is not None:
            raise UsageError("--max-error is a policy in itself: give it or --policy, not both")
        elif not chosen.gives_chances:
            raise UsageError(f"--max-error needs chances, which the rule set {chosen.name} does not give")
        else:
            policy = str(Budget.given(max_error))
        return cls(limited_to(chosen, _sources(to or "")), policy, Sigma(sigma), model is None and chosen.gives_chances)

    def on(self, store: Store) -> "Linker":
        """The linker with the model that a store has now, unless another was chosen.

        Under one that was fitted to no store, a budget links clear leads only.
        """
        if absent := [source for source in self.rules.to if source not in sources(store.db)]:
            held = ", ".join(sorted(sources(store.db))) or "no file"
            raise UsageError(f"--to: the store has no authority from {absent[0]}; it has those of {held}")
        rules = self.rules.for_authors_under(model_of(store)) if self.takes_stores_model else self.rules
        model, policy = rules.model, self.policy
        if (budget := Budget.of(policy)) and not model.is_fitted and budget.least < model["clearLead"]:
            policy = str(budget._replace(least_chance=model["clearLead"]))
        return replace(self, rules=rules, policy=policy, takes_stores_model=False)

    def caveat(self, store: Store) -> str:
        """Why its budget of errors cannot be promised on a store. Empty where it can, or where it has none."""
        if not Budget.of(self.policy) or (model := self.on(store).rules.model).is_fitted:
            return ""
        cause = "the store has too few links" if model_of(store) == model else "this model was fitted to no store"
        return f"{cause}, so no share of wrong links can be promised; only clear leads are linked"

    def match(self, store: Store, document: Document, position: int | None = None) -> list[Linkage]:
        """Link the mentions of a document that is not in the store, and store nothing. A heading needs its position."""
        named = document.mentions if position is None else [document.mention(position)]
        mentions = [(-1, mention.position) for mention in named]
        own = {-1: (encode(document).encode(), "\t".join(clues(document)))}
        linker = self.on(store)
        task = gather(store, linker.rules, self.sigma, mentions, own)
        linkages = [linkage for linkage, _ in Comparison(task).linkages()]
        for linkage in linkages:
            apply_policy(linkage, linker.policy, linker.rules.to)
        return linkages


class Run(NamedTuple):
    """What a set of results comes from. The same work has the same IRI, whenever it is done."""

    iri: str
    rules: RuleSet
    policy: str
    version: str
    inputs: list[str]  # file names
    sigma: Sequence[Row] = ()  # a user's own similarities between domains

    @classmethod
    def of(cls, linker: Linker, files: Sequence[str]) -> "Run":
        inputs = [Path(file).name for file in files]
        key = encode([linker.rules, linker.policy, sorted(linker.sigma.rows.items()), version(), inputs])
        return cls(
            _RUNS + hashlib.sha256(key.encode()).hexdigest()[:16],
            linker.rules,
            linker.policy,
            version(),
            inputs,
            linker.sigma.own_rows(),
        )


def _sources(names: str) -> tuple[str, ...]:
    """The files that a user names, as in `idref,ror`. A base keeps its case."""
    listed = filter(None, map(str.strip, names.split(",")))
    return tuple(name if "://" in name else scheme_named(name) or name.lower() for name in listed)


def limited_to(rules: RuleSet, to: tuple[str, ...]) -> RuleSet:
    """The same rules, linking only to some authority files, or to any if there are none."""
    headings = {scope: each._replace(to=to) for scope, each in rules.heading_rules.items()}
    return rules._replace(to=to, heading_rules=headings) if to else rules


def apply_policy(linkage: Linkage, policy: str, to: Sequence[str] = ()) -> Candidate | None:
    """The candidate that a policy links, if any, and if it is in one of the files `to`. The linkage says so too."""
    chosen = linkage.choice(policy)
    if chosen and to and source_of(chosen.iri) not in to:
        return None
    if chosen:
        linkage.authority, linkage.status = chosen.authority, "linked"
    return chosen


class Work(NamedTuple):
    task: Task
    policy: str
    unsearched: frozenset[str] = frozenset()  # the names for which a remote search failed


def link_task(work: Work) -> list[Linked]:
    """The results of a task under its own model."""
    return concluded(Conclusion(Examination(work.task).findings(), work.task.rules), work.policy, work.unsearched)


def concluded(conclusion: Conclusion, policy: str, unsearched: frozenset[str] = frozenset()) -> list[Linked]:
    """The results of a conclusion under a policy, ready to be stored."""
    results = []
    for key, (linkage, _, unusual) in zip(conclusion.findings.keys, conclusion.linkages(), strict=True):
        if linkage.name in unsearched:
            linkage.status, linkage.candidates, unusual = "not-looked-up", [], {}
        chosen = apply_policy(linkage, policy, conclusion.rules.to)
        link, chance = (chosen.iri, chosen.chance) if chosen else (None, None)
        results.append(Linked(*key, linkage.iri, link, encode_linkage(linkage, unusual), chance))
    return results


def held_to(policy: str, results: list[Linked]) -> list[Linked]:
    """The results, without the links that are less sure than a budget of errors allows."""
    budget, kept = Budget.of(policy), []
    for result in results:
        if budget and result.linked and not budget.allows(result.chance):
            linkage = replace(decode_linkage(result.entry), authority="", status="undecided")
            result = Linked(*result[:3], None, encode_linkage(linkage, decode_verbatim(result.entry)))
        kept.append(result)
    return kept
