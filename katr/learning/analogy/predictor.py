"""Predicting a cell: weighing what each known form of the word suggests."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import nlargest
from math import exp, log
from operator import mul
from typing import NamedTuple

from katr.learning.analogy import weights
from katr.learning.analogy.voting import Comparison, Shares
from katr.learning.analogy.weights import Evidence, Trust

_MOST_SOURCES = 6
_MOST_CANDIDATES = 8
_HOPELESS = 1e-4
"""Beside the best candidate's votes."""
_UNANIMOUS = 0.97
_MODELS_NAMED = 3


class Prediction(NamedTuple):
    """Forms with the chance of each, best first, and the known cells that they come from."""

    chances: Shares
    sources: Sequence[str] = ()

    @property
    def form(self) -> str:
        return next(iter(self.chances), "")

    @property
    def confidence(self) -> float:
        return next(iter(self.chances.values()), 0.0)


class Poll(NamedTuple):
    """What one known form suggests."""

    source: str
    strength: float
    whole: Shares
    in_parts: Shares


def predict(word: Comparison, cell: str) -> Prediction:
    polls = take_polls(word, cell)
    evidence = weigh(word, cell, polls)
    if not evidence:
        return Prediction({})
    shares = shares_of(evidence)
    best = next(iter(shares))
    odds = exp(sum(map(mul, trust_in(shares[best], evidence[best], polls), weights.TRUST)))
    # By the rule of succession, a few examples leave room for a kind of word that they lack.
    confidence = min(odds / (1 + odds), 1 - 1 / (word.examples.count(cell) * len(polls) + 2))
    # The runners-up divide what is left, and some of it goes to forms that nothing suggests.
    scale = min(confidence / shares[best], (1 - confidence) / max(1 - shares[best], 1e-9))
    chances = {form: share * scale for form, share in shares.items()} | {best: confidence}
    return Prediction(chances, [poll.source for poll in polls])


def models_for(word: Comparison, prediction: Prediction, cell: str) -> list[str]:
    """The examples that speak most strongly for the predicted form."""
    for part in ("whole", "end"):
        support: dict[int, float] = defaultdict(float)
        for source in prediction.sources:
            for vote in word.votes(source, cell, part):
                if vote.form == prediction.form:
                    support[vote.model] += exp(vote.weight)
        if support:
            best = nlargest(_MODELS_NAMED, support, key=support.__getitem__)
            return [word.examples.words[number].name for number in best]
    return []


def take_polls(word: Comparison, cell: str) -> list[Poll]:
    """From the known cells that tell most about this one, until two of them leave no doubt."""
    strengths = {source: word.examples.link(source, cell).strength for source in word.known}
    polls: list[Poll] = []
    for source in nlargest(_MOST_SOURCES, strengths, key=strengths.__getitem__):
        if not strengths[source] or (len(polls) == 2 and _are_unanimous(polls)):
            break
        whole = word.whole(source, cell)
        is_clear = max(whole.values(), default=0) > _UNANIMOUS
        has_one_part = not word.examples.link(source, cell).changes_start
        in_parts = whole if is_clear and has_one_part else word.in_parts(source, cell)
        polls.append(Poll(source, strengths[source], whole, in_parts))
    return polls


def _are_unanimous(polls: list[Poll]) -> bool:
    tallies = [shares for poll in polls for shares in (poll.whole, poll.in_parts)]
    return any(all(shares.get(form, 0) > _UNANIMOUS for shares in tallies) for form in tallies[0])


def weigh(word: Comparison, cell: str, polls: list[Poll]) -> dict[str, Evidence]:
    """The likeliest forms, with what speaks for each."""
    support: Shares = defaultdict(float)
    for poll in polls:
        for form, share in (*poll.whole.items(), *poll.in_parts.items()):
            support[form] += (share * poll.strength) ** 2
    support.pop("", None)
    forms = nlargest(_MOST_CANDIDATES, support, key=support.__getitem__)
    forms = [form for form in forms if support[form] >= _HOPELESS * support[forms[0]]]
    strengths = [poll.strength for poll in polls]
    examples, is_contest = word.examples, len(forms) > 1
    nearest = word.by_nearest(polls[0].source, cell) if is_contest else {}
    return {
        form: Evidence(
            *_mean_and_best([poll.whole.get(form, 0) for poll in polls], strengths),
            *_mean_and_best([poll.in_parts.get(form, 0) for poll in polls], strengths),
            nearest.get(form, 0),
            examples.ngrams.log_probability(form) if is_contest else 0,
            len(form),
            form in word.known.values(),
        )
        for form in forms
    }


def _mean_and_best(
    shares: list[float], strengths: list[float]
) -> tuple[float, float, float, float]:
    """A strong link counts for far more than a weak one."""
    parts = [strength**3 for strength in strengths]
    mean = sum(part * log(share + 0.01) for share, part in zip(shares, parts, strict=True))
    best = max(map(mul, shares, strengths))
    return mean / sum(parts), log(best + 0.003), sum(map(mul, shares, parts)) / sum(parts), best


def shares_of(evidence: Mapping[str, Evidence]) -> Shares:
    """Best first, and 1 in all."""
    scores = {form: sum(map(mul, found, weights.EVIDENCE)) for form, found in evidence.items()}
    top = max(scores.values())
    odds = {form: exp(scores[form] - top) for form in sorted(scores, key=lambda f: -scores[f])}
    total = sum(odds.values())
    return {form: value / total for form, value in odds.items()}


def trust_in(share: float, evidence: Evidence, polls: list[Poll]) -> Trust:
    def log_odds(chance: float) -> float:
        return log((chance + 0.005) / (max(1 - chance, 0) + 0.005))

    return Trust(
        log_odds(share),
        log_odds(exp(evidence.typical_in_parts) - 0.01),
        polls[0].strength,
        log(len(polls)),
        1,
    )
