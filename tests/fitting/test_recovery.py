"""Lexemes are taken out of a theory, and `fit` must find entries that give their forms back.

A lexeme is *usual* if the others have its parent and its kinds of rule, so that a row can be it.
"""

import os
from pathlib import Path
from random import Random

import pytest

import katr
from katr.bundled import theories
from tests.fitting.languages import Language
from tests.fitting.removal import (
    paradigms,
    recovery,
    refitted,
    removable,
    source_of,
    theory_without,
)
from tests.reference.random_lexicons import random_lexicon

COUNT = int(os.environ.get("KATR_RANDOM_THEORIES", 24))
CORPUS = Path(katr.__file__).parents[2] / "shared/corpus/katr"


def of_file(file):
    return recovery(*source_of(file), parts=4)


def usual_but_lost(found):
    return {node: found.lost[node] for node in found.usual if node in found.lost}


@pytest.mark.parametrize("seed", range(COUNT))
def test_random_languages(seed):
    language = Language(Random(seed))
    found = recovery(language.text(), language.dialect, parts=5)
    assert len(found.usual) > 12
    assert usual_but_lost(found) == {}


def test_random_theories_whose_rules_may_destroy_a_root():
    """Some also have an empty root, which no row can give. Every loss must be reported."""
    cases = [random_lexicon(Random(seed)) for seed in range(COUNT)]
    every = [recovery(case.text_with_table, case.dialect, parts=3) for case in cases]
    removed = sum(len(found.removed) for found in every)
    assert removed > 10 * COUNT
    assert sum(len(found.lost) for found in every) < removed / 7


@pytest.mark.parametrize("name", theories())
def test_bundled_grammars(name):
    # With three parts, each value of a feature stays in some word, where fit can learn it.
    found = recovery(*source_of(katr.load(name).files[0]), parts=3)
    assert found.usual
    # Spanish has two words with a `stem raised`, and each is too rare a model for the other.
    assert len(usual_but_lost(found)) <= len(found.usual) // 70


@pytest.mark.parametrize("name", theories())
def test_with_exceptions_every_lexeme_comes_back_exactly(name):
    theory = katr.load(name)
    nodes = removable(theory)[::2]
    rest = theory_without(nodes, *source_of(theory.files[0]))
    fitting, _ = refitted(theory, rest, nodes, exceptions=True)
    rows = [{"name": each.name, "parent": each.parent, **each.values} for each in fitting.entries]
    names = {each.lemma: each.name for each in fitting.entries}
    given = paradigms(rest.extended(lexicons=rows), list(names.values()))
    for node, forms in paradigms(theory, nodes).items():
        assert {path: given[names[node]].get(path) for path in forms} == forms
    assert fitting.misfits == []


@pytest.mark.parametrize("file", sorted(CORPUS.glob("*.katr")), ids=lambda file: file.stem)
def test_published_theories(file):
    found = of_file(file)
    assert len(found.lost) < len(found.removed) / 2
    assert len(usual_but_lost(found)) <= len(found.usual) // 20
