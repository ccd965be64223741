"""Measures how many lexemes `fit` finds again when they are taken out of their theory.

    pytest bench/recovery.py -rP

Each test prints its figures, and fails if they are worse than a bound. Nothing is timed.
"""

from pathlib import Path

import pytest

import katr
from katr.bundled import theories
from tests.fitting.removal import (
    inexact_with_exceptions,
    recovery,
    recovery_of_random_lexicon,
    removable,
    source_of,
)

# Theories by other authors. They are kept beside the checkout, and may be missing.
CORPUS = Path(__file__).parents[2] / "shared/corpus/katr"
RANDOM_THEORIES = 24


def test_random_theories_whose_rules_may_destroy_a_root():
    recoveries = [recovery_of_random_lexicon(seed) for seed in range(RANDOM_THEORIES)]
    removed = sum(len(found.removed) for found in recoveries)
    lost = sum(len(found.lost) for found in recoveries)
    print(f"lost {lost} of {removed} lexemes")
    assert removed > 10 * RANDOM_THEORIES
    assert lost < removed / 7


@pytest.mark.parametrize("name", theories())
def test_bundled_grammars(name):
    # With three parts, each value of a feature stays in some word, where fit can learn it.
    found = recovery(*source_of(katr.load(name).files[0]), parts=3)
    print(found)
    assert found.usual
    # Spanish has two words with a `stem raised`, and each is too rare a model for the other.
    assert len(found.usual_but_lost) <= len(found.usual) // 70


@pytest.mark.parametrize("name", theories())
def test_with_exceptions_every_lexeme_comes_back_exactly(name):
    theory = katr.load(name)
    nodes = removable(theory)[::2]
    inexact = inexact_with_exceptions(theory, nodes)
    print(f"lost {len(inexact)} of {len(nodes)} lexemes")
    assert inexact == []


@pytest.mark.parametrize("file", sorted(CORPUS.glob("*.katr")), ids=lambda file: file.stem)
def test_published_theories(file):
    found = recovery(*source_of(file), parts=4)
    print(found)
    assert len(found.lost) < len(found.removed) / 2
    assert len(found.usual_but_lost) <= len(found.usual) // 20
