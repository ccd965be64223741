"""Lexemes are taken out of a theory, and `fit` must find entries that give their forms back.

These are the short checks. bench/recovery.py tries every bundled grammar, and many more theories.
"""

from random import Random

import pytest

import katr
from tests.fitting.languages import Language
from tests.fitting.removal import (
    inexact_with_exceptions,
    recovery,
    recovery_of_random_lexicon,
    removable,
    source_of,
)
from tests.searches import scaled


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_random_languages(seed):
    language = Language(Random(seed))
    found = recovery(language.text(), language.dialect, parts=5)
    assert len(found.usual) > 12
    assert found.usual_but_lost == {}


def test_every_loss_is_reported_where_rules_may_destroy_a_root():
    recoveries = [recovery_of_random_lexicon(seed) for seed in range(5)]
    removed = sum(len(found.removed) for found in recoveries)
    assert 0 < sum(len(found.lost) for found in recoveries) < removed / 4


def test_a_bundled_grammar():
    found = recovery(*source_of(katr.load("english").files[0]), parts=3)
    assert found.usual
    assert len(found.usual_but_lost) <= len(found.usual) // 70


@pytest.mark.parametrize("name", ["english", "sanskrit"])
def test_with_exceptions_every_lexeme_comes_back_exactly(name):
    theory = katr.load(name)
    assert inexact_with_exceptions(theory, removable(theory)[::4]) == []
