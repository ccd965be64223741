"""Each model votes for the form that its own edits give the new word, and the votes are weighed.

A vote counts for more the more the model is like the word. The votes from one known cell, the
*source*, are a *poll*. Several polls then give a prediction, with the chance that it is right.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nlargest
from itertools import groupby, islice
from math import exp, log
from operator import mul
from typing import Literal, NamedTuple

from rapidfuzz.distance import Levenshtein, Postfix, Prefix

from katr.grouping import spread
from katr.learning.analogy import weights
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.examples import LEMMA, Examples
from katr.learning.analogy.weights import Evidence, Likeness, Trust

Part = Literal["whole", "start", "end"]
Shares = dict[str, float]
Habits = tuple[float, float, float, float]
"""The last four fields of `Likeness`, which do not depend on the form that is compared."""

_MOST_VOTERS = 32
_QUORUM, _CLEAR = 8, 100
"""No more models are asked once this many agree, and outweigh the abstention this many times."""
_NEGLIGIBLE = 6
"""A model whose vote is this much below the first, as a logarithm, is not asked."""
_CELLS_COMPARED = 12
_LONGEST_EDGE, _DOUBT = 4, 1.0
_BEST_STARTS, _BEST_ENDS = 3, 4
_APPLY = {"whole": Analogy.apply, "start": Analogy.apply_to_start, "end": Analogy.apply_to_end}


class Vote(NamedTuple):
    """The form that a model gives. `weight` is a logarithm, and takes in the misfit."""

    form: str
    model: int
    weight: float
    misfit: float


class ModelComparison:
    """A word with the forms `known`, beside the examples that have any of `cells`."""

    def __init__(
        self, examples: Examples, known: Mapping[str, str], cells: Iterable[str], name: str | None
    ) -> None:
        self.examples, self.known = examples, known
        self.ballots = {"whole": weights.WHOLE, "start": weights.START, "end": weights.END}
        anchor = next((cell for cell in examples.commonest if cell in known), LEMMA)
        others = spread([cell for cell in known if cell != anchor], _CELLS_COMPARED)
        changes = {c: Analogy(known.get(anchor, ""), known[c]).changes() for c in others}
        self._habits = {
            number: self._differences(examples.words[number].forms, anchor, changes)
            for number in examples.models(known, cells)
            if examples.words[number].name != name
        }
        self.likenesses: dict[str, dict[int, Likeness]] = {}
        self._rankings: dict[tuple[str, Part], list[tuple[float, int]]] = {}

    def in_parts(self, source: str, cell: str) -> Shares:
        """The shares when start and end are voted on apart, as a model may get only one right."""
        form = self.known[source]
        ends = self.shares(source, cell, "end")
        if not self.examples.link(source, cell).changes_start:
            return ends
        starts = self.shares(source, cell, "start")
        shares: Shares = defaultdict(float)
        for start in nlargest(_BEST_STARTS, starts, key=starts.__getitem__):
            for end in nlargest(_BEST_ENDS, ends, key=ends.__getitem__):
                if both := _joined(form, start, end):
                    shares[both] += starts[start] * ends[end]
        return shares

    def by_nearest(self, source: str, cell: str) -> dict[str, float]:
        """The nearest model's form, with the logarithm of how many of the next agree in a row.

        Where the start changes too, that model has a say only if its start is the likeliest.
        """
        forms = (vote.form for vote in islice(self.votes(source, cell, "whole"), _QUORUM))
        runs = {form: log(len(list(run)) + 0.5) for form, run in islice(groupby(forms), 1)}
        if not (runs and self.examples.link(source, cell).changes_start):
            return runs
        known, starts = self.known[source], self.shares(source, cell, "start")
        shape = self.examples.shape(known)
        own = {form: Analogy(known, form).apply_to_start(known, shape, shape) for form in runs}
        return {form: runs[form] * starts.get(s[0], 0) for form, s in own.items() if s}

    def votes(self, source: str, cell: str, part: Part) -> Iterator[Vote]:
        """The votes of the models that are most like the word, and whose edits fit it."""
        form, words, shape = self.known[source], self.examples.words, self.examples.shape
        apply, own_shape, least, voters = _APPLY[part], shape(form), None, 0
        misfit_weight = self.ballots[part].misfit
        for likeness, number in self.ranking(source, part):
            model = words[number].forms
            if cell not in model:
                continue
            if voters == _MOST_VOTERS or (least is not None and likeness < least):
                return
            before, after = model[source], model[cell]
            if found := apply(Analogy(before, after), form, own_shape, shape(before)):
                result = self.harmonised(form, found[0], after) if part == "end" else found[0]
                least = likeness - _NEGLIGIBLE if least is None else least
                voters += 1
                yield Vote(result, number, likeness + misfit_weight * found[1], found[1])

    def ranking(self, source: str, part: Part) -> list[tuple[float, int]]:
        if source not in self.likenesses:
            self.likenesses[source] = dict(self._likenesses(source))
        if (source, part) not in self._rankings:
            worth = self.ballots[part].likeness
            scored = ((sum(map(mul, x, worth)), n) for n, x in self.likenesses[source].items())
            self._rankings[source, part] = sorted(scored, key=lambda pair: -pair[0])
        return self._rankings[source, part]

    def harmonised(self, form: str, result: str, model: str) -> str:
        """The `result` that `form` gave with the ending of `model`, with that ending fitted."""
        cut = Prefix.similarity(form, result)
        ending = result[cut:]
        if not (cut and ending and len(model) > len(ending) and model.endswith(ending)):
            return result
        stem = result[:cut]
        return stem + self.examples.alternations.moved(ending, model[: -len(ending)], stem)

    def shares(self, source: str, cell: str, part: Part) -> Shares:
        """The share of the votes for each form, when the models vote on that part of it."""
        tally: Shares = defaultdict(float)
        abstention, votes = exp(self.ballots[part].abstention), []
        for vote in self.votes(source, cell, part):
            votes.append(vote)
            tally[vote.form] += exp(vote.weight)
            if len(votes) >= _QUORUM and len(tally) == 1 and tally[vote.form] > _CLEAR * abstention:
                break
        total = sum(tally.values()) + abstention
        shares = {form: weight / total for form, weight in tally.items()}
        if part == "whole" or len(shares) < 2:
            return shares
        return self._sharpened(shares, votes, source, part)

    def _sharpened(self, shares: Shares, votes: list[Vote], source: str, part: Part) -> Shares:
        """The shares, with more say for the models that share the word's edge.

        This is Witten-Bell smoothing, from one shared letter to more.
        """
        shared = (Prefix if part == "start" else Postfix).similarity
        form, words = self.known[source], self.examples.words
        best = max(vote.weight for vote in votes)
        voters = [
            (shared(form, words[v.model].forms[source]), v.form, exp(v.weight - best))
            for v in votes
        ]
        for length in range(1, _LONGEST_EDGE + 1):
            nearer = [voter for voter in voters if voter[0] >= length]
            if 0 < len(nearer) < len(voters):
                tally: Shares = defaultdict(float)
                for _, result, weight in nearer:
                    tally[result] += weight
                doubt = _DOUBT * len(tally)
                total = sum(tally.values()) + doubt
                shares = {f: (tally[f] + doubt * share) / total for f, share in shares.items()}
            voters = nearer
        return shares

    def _differences(
        self, model: Mapping[str, str], anchor: str, changes: Mapping[str, tuple[object, object]]
    ) -> Habits:
        """How far a model inflects the known cells otherwise than the word does."""
        shared = ends = starts = forms = 0
        shape = self.examples.shape
        for cell, own in changes.items() if anchor in model else ():
            if cell in model:
                shared += 1
                analogy = Analogy(model[anchor], model[cell])
                if (its := analogy.changes()) != own:
                    base = self.known[anchor]
                    found = analogy.apply(base, shape(base), shape(model[anchor]))
                    if not found or found[0] != self.known[cell]:
                        forms += 1
                        starts += its[0] != own[0]
                        ends += its[1] != own[1]
        unshared = (len(changes) - shared) / (len(changes) + 1)
        return ends / (shared + 1), starts / (shared + 1), forms / (shared + 1), unshared

    def _likenesses(self, source: str) -> Iterator[tuple[int, Likeness]]:
        words, shape = self.examples.words, self.examples.shape
        form, vowels_of = self.known[source], self.examples.sounds.vowels_of
        models = {n: words[n].forms[source] for n in self._habits if source in words[n].forms}
        ends = [Postfix.similarity(form, model) for model in models.values()]
        starts = [Prefix.similarity(form, model) for model in models.values()]
        rare_end, rare_start = _rarities(ends), _rarities(starts)
        own_shape, vowels = shape(form), vowels_of(form)
        for (number, model), end, start in zip(models.items(), ends, starts, strict=True):
            its_shape, its_vowels = shape(model), vowels_of(model)
            likeness = Likeness(
                end > 1,
                min(max(end - 2, 0), 4),
                rare_end[end],
                rare_start[start],
                min(Postfix.similarity(own_shape, its_shape), 8),
                vowels[-1:] == its_vowels[-1:],
                own_shape == its_shape,
                Levenshtein.normalized_similarity(form, model),
                abs(len(vowels) - len(its_vowels)) / (len(vowels) + len(its_vowels) + 1),
                form[:1].isupper() != model[:1].isupper() or form.count(" ") != model.count(" "),
                *self._habits[number],
            )
            yield number, likeness


def _rarities(lengths: list[int]) -> dict[int, float]:
    """The logarithm of how few of the models match so far, for each length of a match."""
    rarities, so_far = {}, 0
    for length, count in sorted(Counter(lengths).items(), reverse=True):
        so_far += count
        rarities[length] = log((len(lengths) + 1) / (so_far + 1))
    return rarities


def _joined(form: str, with_start: str, with_end: str) -> str | None:
    """The form with both changes, unless they overlap."""
    if form in (with_start, with_end):
        return with_end if with_start == form else with_start
    kept_end, kept_start = Postfix.similarity(form, with_start), Prefix.similarity(form, with_end)
    first = len(form) - kept_end
    if first > kept_start:
        return None
    return with_start[: len(with_start) - kept_end] + with_end[first:]


# A cell is predicted by weighing what each known form of the word suggests.


_MOST_SOURCES = 6
_MOST_CANDIDATES = 8
_HOPELESS = 1e-4
"""A form with less than this share of the best one's votes is no candidate."""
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
    """The shares of the votes from one known form."""

    source: str
    strength: float
    whole: Shares
    in_parts: Shares


def predict(word: ModelComparison, cell: str) -> Prediction:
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


def models_for(word: ModelComparison, prediction: Prediction, cell: str) -> list[str]:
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


def take_polls(word: ModelComparison, cell: str) -> list[Poll]:
    """The polls of the known cells that tell most about this one, until two leave no doubt."""
    strengths = {source: word.examples.link(source, cell).strength for source in word.known}
    polls: list[Poll] = []
    for source in nlargest(_MOST_SOURCES, strengths, key=strengths.__getitem__):
        if not strengths[source] or (len(polls) == 2 and _are_unanimous(polls)):
            break
        whole = word.shares(source, cell, "whole")
        is_clear = max(whole.values(), default=0) > _UNANIMOUS
        has_one_part = not word.examples.link(source, cell).changes_start
        in_parts = whole if is_clear and has_one_part else word.in_parts(source, cell)
        polls.append(Poll(source, strengths[source], whole, in_parts))
    return polls


def _are_unanimous(polls: list[Poll]) -> bool:
    tallies = [shares for poll in polls for shares in (poll.whole, poll.in_parts)]
    return any(all(shares.get(form, 0) > _UNANIMOUS for shares in tallies) for form in tallies[0])


def weigh(word: ModelComparison, cell: str, polls: list[Poll]) -> dict[str, Evidence]:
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
    """A form's mean and best share in the polls. A strong link counts for far more."""
    parts = [strength**3 for strength in strengths]
    mean = sum(part * log(share + 0.01) for share, part in zip(shares, parts, strict=True))
    best = max(map(mul, shares, strengths))
    return mean / sum(parts), log(best + 0.003), sum(map(mul, shares, parts)) / sum(parts), best


def shares_of(evidence: Mapping[str, Evidence]) -> Shares:
    """The share of each form by its evidence, the best first. They add up to 1."""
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
