"""Fit the weights of katr/learning/analogy/weights.py, and print them. It needs SciPy.

    python -m bench.tuning TABLE ...

Each table of forms is a language. A fifth of its words at a time are held out, with most of their
forms hidden. The three stages are fitted in turn, each to make the hidden forms likely, and every
language counts the same.
"""

import random
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from katr.learning.analogy import voting, weights
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.examples import LEMMA, Examples, ExampleWord
from katr.learning.analogy.voting import ModelComparison, Part
from katr.learning.form_tables import TableOptions, table_words
from katr.learning.words import as_examples, has_lemmas

FOLDS = 5
KNOWN_SHARE = 0.18
CELLS_ASKED = 3
NOISE = 0.01
"""The share of forms that are taken to be errors in the data, so that they do not pull."""
SHRINKAGE = 1e-4


class HeldOut(NamedTuple):
    examples: Examples
    name: str
    known: Mapping[str, str]
    hidden: Mapping[str, str]


class Question(NamedTuple):
    word: ModelComparison
    cell: str
    answer: str
    weight: float


class Contest(NamedTuple):
    """Some options, each with its features and whether it is right."""

    features: list[list[float]]
    are_right: list[bool]
    weight: float


def held_out_words(table: str) -> list[HeldOut]:
    chance = random.Random(1)
    options, ignore = TableOptions(), [].append
    paradigms = table_words(options.read(table, ignore), options, ignore)
    words = as_examples(paradigms, with_lemmas=has_lemmas(paradigms))
    chance.shuffle(words)
    found = []
    for fold in range(FOLDS):
        held_out = words[fold::FOLDS]
        thinned = [
            ExampleWord(
                name, {c: f for c, f in forms.items() if c == LEMMA or is_kept(forms, chance)}
            )
            for name, forms in held_out
        ]
        others = [word for number, word in enumerate(words) if number % FOLDS != fold]
        examples = Examples(others + [word for word in thinned if len(word.forms) > 1])
        for (name, forms), (_, known) in zip(held_out, thinned, strict=True):
            hidden = [cell for cell in forms if cell not in known]
            cells = chance.sample(hidden, min(CELLS_ASKED, len(hidden)))
            found.append(HeldOut(examples, name, known, {cell: forms[cell] for cell in cells}))
    return found


def questions(words: list[HeldOut]) -> Iterator[Question]:
    weight = 1 / sum(len(word.hidden) for word in words)
    for examples, name, known, hidden in words:
        word = ModelComparison(examples, known, hidden, name)
        yield from (Question(word, cell, form, weight) for cell, form in hidden.items())


def is_kept(forms: Any, chance: random.Random) -> bool:
    return len(forms) > 4 and chance.random() < KNOWN_SHARE


def ballots(part: Part, words: list[HeldOut]) -> Iterator[Contest]:
    """The models are the options, and one more stands for a form that none of them gives."""
    for word, cell, answer, weight in questions(words[::2]):
        for source, *_ in voting.take_polls(word, cell):
            if part == "start" and not word.examples.link(source, cell).changes_start:
                continue
            form, wanted = word.known[source], answer
            if part != "whole":
                analogy, shape = Analogy(form, answer), word.examples.shape(form)
                apply = analogy.apply_to_start if part == "start" else analogy.apply_to_end
                wanted = (apply(form, shape, shape) or [answer])[0]
            votes = list(word.votes(source, cell, part))
            features = [[*word.likenesses[source][v.model], v.misfit, 0] for v in votes]
            are_right = [vote.form == wanted for vote in votes]
            abstention = [0] * len(weights.Likeness._fields) + [0, 1]
            yield Contest([*features, abstention], [*are_right, not any(are_right)], weight)


def rankings(words: list[HeldOut]) -> Iterator[Contest]:
    for word, cell, answer, weight in questions(words):
        evidence = voting.weigh(word, cell, voting.take_polls(word, cell))
        if answer in evidence:
            are_right = [form == answer for form in evidence]
            yield Contest([list(row) for row in evidence.values()], are_right, weight)


def verdicts(words: list[HeldOut]) -> Iterator[Contest]:
    """The options are that the best form is right, and that it is not."""
    for word, cell, answer, weight in questions(words):
        polls = voting.take_polls(word, cell)
        if evidence := voting.weigh(word, cell, polls):
            best, share = next(iter(voting.shares_of(evidence).items()))
            trust = list(voting.trust_in(share, evidence[best], polls))
            yield Contest([trust, [0] * len(trust)], [best == answer, best != answer], weight)


def fit(contests: Iterator[Contest], noise: float = NOISE) -> list[float]:
    """The weights under which the right options get the greatest share of exp(score)."""
    blocks, are_right, weight = [], [], []
    for contest in contests:
        block = np.array(contest.features, dtype=float)
        blocks.append(block - block[0])
        are_right += contest.are_right
        weight.append(contest.weight)
    features, right, sizes = np.concatenate(blocks), np.array(are_right), list(map(len, blocks))
    starts, shares = np.cumsum([0, *sizes[:-1]]), np.array(weight) / sum(weight)

    def loss(found: Any) -> tuple[float, Any]:
        odds = np.exp(np.clip(features @ found, -50, 50))
        total, good = np.add.reduceat(odds, starts), np.add.reduceat(odds * right, starts)
        chance = good / total
        pull = shares * chance / (chance + noise)
        slope = odds * (right * np.repeat(pull / good, sizes) - np.repeat(pull / total, sizes))
        value = SHRINKAGE * found @ found - shares @ np.log(chance + noise)
        return value, 2 * SHRINKAGE * found - slope @ features

    best = minimize(loss, np.zeros(features.shape[1]), jac=True, method="L-BFGS-B").x
    return best.round(2).tolist()


def main(tables: list[str]) -> None:
    languages = list(map(held_out_words, tables))

    def pooled(stage: Callable[[list[HeldOut]], Iterator[Contest]]) -> Iterator[Contest]:
        return (contest for words in languages for contest in stage(words))

    def keep(name: str, value: object) -> None:
        setattr(weights, name, value)
        print(f"{name} = {value}", flush=True)

    for part in ("whole", "end", "start"):
        found = fit(pooled(partial(ballots, part)))
        keep(part.upper(), weights.Ballot(weights.Likeness(*found[:-2]), *found[-2:]))
    keep("EVIDENCE", weights.Evidence(*fit(pooled(rankings))))
    keep("TRUST", weights.Trust(*fit(pooled(verdicts), noise=0)))


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
