"""What holds of the pieces and glosses of any form."""

import re
from random import Random
from unicodedata import normalize

import pytest

import katr
from katr import authoring
from katr.bundled import theories
from katr.glossing.cutting import FormCutter
from katr.glossing.following import follow
from katr.glossing.origins import texts_of
from katr.glossing.word_glosses import WordGlosser
from tests.reference.comparison import LIMITS
from tests.reference.random_theories import random_case
from tests.searches import scaled

THEORIES = scaled(20)


def letters(text):
    return sorted(re.sub("[-\u2011~<>| ]", "", normalize("NFD", text)))


def check(theory, node, path):
    first = theory.trace(node, path)
    if first.error:
        return 0
    for derivation in (first, *first.variants):
        value, uses = follow(derivation.call)
        assert texts_of(value) == derivation.call.value
        assert all(len(atom.text) == len(atom.origins) for atom in value)
        assert uses or not derivation.call.attempts or derivation.call.attempts[0].rule.number < 0
    data = authoring.explain(theory, node, path).to_dict()
    joined = "".join(piece["text"] for piece in data["pieces"])
    assert normalize("NFD", joined) == normalize("NFD", re.sub(r"[\s|]", "", data["form"]))
    assert letters(data["segmented"]) == letters(data["form"])
    glosser = WordGlosser(theory, None)
    for form in FormCutter(theory).real_words(node, path):
        for word in glosser.words(form):
            assert letters(word.segmented) == letters(word.form or "∅")
            # The second Leipzig rule: as many boundaries in the gloss as in the word.
            assert word.segmented.count("-") == word.gloss.count("-"), word
            assert " " not in word.segmented + word.gloss
    return 1


def test_random_theories():
    checked = 0
    for seed in range(THEORIES):
        case = random_case(Random(seed))
        try:
            theory = katr.compile(case.text, dialect=case.dialect, limits=LIMITS)
        except katr.InputError:  # A few have a #rewrite that the compiler refuses.
            continue
        checked += sum(check(theory, node, path) for node, path in case.queries)
    assert checked > THEORIES


@pytest.mark.parametrize("name", theories())
def test_bundled_grammars(name):
    theory = katr.load(name)
    results = Random(0).sample(list(theory.generate()), scaled(38))
    assert all(check(theory, result.node, result.path) for result in results)
