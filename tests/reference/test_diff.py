"""`diff` compares inflection tables, and finds just what comparing all the forms would."""

from collections import defaultdict
from random import Random

import pytest

from katr import authoring
from katr.authoring.comparison import _differing
from tests.reference.comparison import LIMITS, compile_case, with_caches
from tests.reference.random_lexicons import random_lexicon
from tests.searches import scaled

EDITS = [
    "#sandhi a b => b a .",
    "#sandhi b a => b a .",
    "#rewrite a => e / _ # .",
    "#show <pl acc nom> <sg nom> .",
    "Ending: <pl acc> == {a | b b} .",
    "Word: <sg acc> == a .",
    "New: <> == Lex1 .",
    "#query Lex2:<pl pl>.",
]


def forms_of(theory, atoms):
    forms = defaultdict(lambda: defaultdict(dict))
    for node, path, value, form in theory.generate(theory.lexemes, on_error=str):
        forms[node][path][" ".join(value) if atoms else form] = None
    return forms


@pytest.mark.parametrize("seed", range(scaled(48)))
def test_random_edits(seed, tmp_path):
    random = Random(seed)
    case, atoms = random_lexicon(random, lexemes=40), random.random() < 0.3
    edited = case._replace(lines=[*case.lines, EDITS[seed % len(EDITS)]])
    versions = [compile_case(version, tmp_path, LIMITS) for version in (case, edited)]
    old, new = (
        with_caches(v, random.choice([{}, {"flat_tails": 1}, {"section_cells": 5}]))
        for v in versions
    )
    if random.random() < 0.5:
        old, new = new, old
    was, now = forms_of(old, atoms), forms_of(new, atoms)
    expected = [
        (node, path, *forms)
        for node in dict.fromkeys([*new.lexemes, *old.lexemes])
        for path in was[node] | now[node]
        for forms in _differing(list(was[node][path]), list(now[node][path]))
    ]
    assert list(authoring.diff(old, new, atoms=atoms, on_error=lambda *_: None)) == expected
