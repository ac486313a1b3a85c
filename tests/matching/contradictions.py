"""Finds the explanations that disagree with their points or with themselves, by reading their sentences."""

import re

from sudocad_rdf.matching.reasons import Explainer

# What a reader takes as speaking for a person, and against one.
_FOR = re.compile(
    r"^This person (has already|has written on|has had|has published (with|in the)|has documents in|has another)"
    r"|^This person( already has (_|doc)|, and few|'s documents (also use|have many))"
    r"|^The authority('s notes mention| cites)|the same year"
)
_AGAINST = re.compile(
    r"^(None of|Too many|Apart from)|are all (new|classed)|outside|far from|never had|another year|under twenty"
)
_OPPOSITES = [
    ("fits this person's life|lies within both", "outside this person's|under twenty"),
    ("outside this person's known years", "outside this person's publishing years"),
    ("The name is the same as", "spelled differently|only initials|differ by"),
    ("words are all new", "documents also use|many of the same words"),
    ("No document is linked", r"already has (\d|doc)|has already"),
]
_LEAK = re.compile(r"[{}]|\bNone\b(?! of)|No rule applies|\b[a-z]+[A-Z][a-z]+|\(\)| ,|\.\.(?<!\d\.\.)")


def _unquoted(text):
    return re.sub(r"“.*?”|«.*?»", "_", text)


def _of_candidate(explainer, document, candidate):
    account = explainer.account(document, candidate)
    weights = [abs(line.weight) for line in account.lines]
    if weights != sorted(weights, reverse=True) or len({line.criterion for line in account.lines}) < len(weights):
        yield "the reasons are not one for each criterion, largest first"
    if "score" in candidate.facts and abs(sum(line.points or 0 for line in account.lines) - candidate.score) > 0.01:
        yield "the points do not add up"
    for line in account.lines:
        said = line.template.format(*"_" * len(line.slots))
        if _LEAK.search(said) or "cannot be compared" in said:
            yield said
        if line.points and (_FOR if line.points < 0 else _AGAINST).search(said) and "Yet under" not in said:
            yield f"{line.points}: {said}"
    whole = _unquoted(" ".join(line.sentence for line in account.lines))
    yield from (whole for one, other in _OPPOSITES if re.search(one, whole) and re.search(other, whole))


def contradictions(records, run):
    """Each fault in the explanations of some linked records, with its place."""
    for language in ("en", "fr"):
        whole = Explainer(run.rules, language)
        for record in records:
            for mention in record.linkages:
                explainer, place = whole.of(mention), f"{mention.record}/{mention.position}"
                opening = explainer.opening(record.document, mention, run.policy)
                if opening.startswith(("Linked to", "Lié à")) != (mention.status == "linked"):
                    yield place, opening
                if "not sure enough" in opening and not opening.endswith("would settle it."):
                    yield place, opening
                for candidate in mention.candidates:
                    yield from ((place, fault) for fault in _of_candidate(explainer, record.document, candidate))
