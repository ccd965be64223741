"""A survey by the quick routes sees what one by the plain routes sees, in the same order."""

from random import Random

import pytest

import katr
from katr.runtime.schedule import Schedule
from katr.vm._machine import Batch, Machine, Observer, Style
from katr.vm.sizes import CacheSizes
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
    lexemes = None if seed % 3 else 150  # Only so many share schemes often.
    theory = compile_case(random_lexicon(Random(seed), lexemes), tmp_path, LIMITS)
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


def test_lexemes_that_inflect_alike_are_not_surveyed_cell_by_cell():
    rules = (
        '#vars $a $b: 0 1 2 3 4 5 6 7 8 9. #show <$a $b>. #hide N. N: <$a $b> == "<root.>" $b.\n'
    )
    words = "".join(f"L{n}: <> == N <root> == w{n} <9 9> == x{n} <no> == y.\n" for n in range(500))
    theory = katr.compile(rules + words)
    engine, used = theory.engine, theory.survey().used_rules
    assert [rule.number in used for rule in theory.rules("L499")] == [True, True, True, False]
    observer = Observer(engine.image.program, False)
    batch = Batch(Machine(engine.image.program, LIMITS, CacheSizes(), False, True, observer))
    for unit in Schedule(engine.catalogue, LIMITS, None, None):
        batch.generate(unit.cells.plan, unit.nodes, unit.first, unit.end, Style.NOTHING)
    assert batch.machine.counts()["copied_forms"] > 0.9 * 500 * 100
