"""A survey by the quick routes sees what one by the plain routes sees, in the same order."""

from random import Random

import pytest

import katr
from tests.reference.comparison import LIMITS, compile_case
from tests.reference.random_lexicons import random_lexicon
from tests.searches import scaled


def seen(theory, nodes):
    survey = theory.survey(nodes)
    errors = [(error.node, error.path, type(error)) for error in survey.errors]
    pairs = survey.ties, survey.fallbacks
    return survey.used_rules, survey.used_rewrites, pairs, errors, survey.formless


@pytest.mark.parametrize("seed", range(scaled(100)))
def test_random_lexicons(seed, tmp_path):
    theory = compile_case(random_lexicon(Random(seed)), tmp_path, LIMITS)
    plain = theory.configured(memo=False)
    # With no memo, a query may pass the limit on steps that with one it keeps to.
    costly = {
        error.node for error in plain.survey().errors if getattr(error, "limit", "") == "steps"
    }
    nodes = [node for node in theory.lexemes if node not in costly]
    assert seen(theory, nodes) == seen(plain, nodes)


@pytest.mark.parametrize(("last", "is_used"), [("a b c", False), ("b b", True)])
def test_a_rule_that_a_scanner_only_foresaw_is_used_when_it_is_reached(last, is_used):
    roots = [*(f"a b x{n}" for n in range(20)), last]
    theory = katr.compile(
        '#show <w>. #hide Word Scan Tail. Word: <w> == Scan:<"<root>" end>.\n'
        "Scan: <a> == <> <b> == <> Tail:<> <end> == . Tail: <> == t.\n"
        + "".join(f"L{n}: <> == Word <root> == {root}.\n" for n, root in enumerate(roots))
    )
    assert (theory.rules("Tail")[0].number in theory.survey().used_rules) == is_used
