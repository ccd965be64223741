"""The product agrees with the reference evaluator on random theories."""

from collections import Counter
from random import Random

import pytest

import katr
from katr.theory import Theory
from tests.reference.comparison import (
    LIMITS,
    Disagreement,
    compare,
    compare_generation,
    compare_queries,
    compile_case,
    expect,
    expected_paradigms,
    minimal,
    reference_for,
)
from tests.reference.random_lexicons import random_lexicon
from tests.reference.random_theories import random_case
from tests.searches import scaled

THEORIES, LEXICONS = scaled(50), scaled(25)
# Few lexicons have cells with rival forms, and a short search must reach those routes too.
SEEDS_WITH_RIVALS = (32, 40, 42, 67, 91)


def compare_and_shrink(case, folder):
    try:
        return compare(case, folder)
    except Disagreement:
        case = minimal(case, folder)
        print(f"#dialect {case.dialect}.\n{case.text_with_table}% queries: {case.queries}")
        compare(case, folder)
        raise


@pytest.mark.parametrize("seed", range(THEORIES))
def test_the_machine_agrees_with_the_reference(seed, tmp_path):
    compare_and_shrink(random_case(Random(seed)), tmp_path)


def test_lexicons_agree_and_reach_every_mechanism_and_bound(tmp_path):
    reaching = Counter()
    for seed in sorted({*range(LEXICONS), *SEEDS_WITH_RIVALS}):
        reaching.update(compare_and_shrink(random_lexicon(Random(seed)), tmp_path).keys())
    theory = katr.compile("N: <> == a .")
    theory.query("N", "")
    counters = theory.engine.pool.counts()
    print(f"theories that reach each counter: {dict(reaching)}")
    assert [name for name in counters if reaching[name] < 3] == []


def test_large_lexicons_get_the_same_rows_from_tables_as_from_the_plain_routes(tmp_path):
    """The reference is too slow for so many lexemes, and only so many share tables often."""
    counts = Counter()
    for seed in range(LEXICONS):
        theory = compile_case(random_lexicon(Random(seed), lexemes=200), tmp_path, LIMITS)
        for engine in dict.fromkeys([theory.engine, theory.engine.with_real_words()]):
            atoms, plain = seed % 2 == 0, engine.twin(memo=False)
            plain.pool.splits_alternatives = engine is not theory.engine
            twins = Theory.of(engine), Theory.of(plain)
            rows = [b"".join(twin.generate_tsv(atoms=atoms, on_error=str)) for twin in twins]
            assert rows[0] == rows[1], f"seed {seed}"
        counts += theory.engine.pool.counts()
    assert counts["reused_schemes"] > 3 * counts["schemes"]
    assert counts["copied_forms"] > counts["forms"] / 3


def test_answers_stay_the_same_when_the_machine_drops_its_memo_and_cells():
    # Each long path of new atoms takes room that the machine must soon reclaim.
    filler = "".join(f"Flood:<{'x ' * 100}{n}{'y' * 2000}>\n" for n in range(8000)).encode()
    for seed in range(4):
        case = random_case(Random(seed))
        case.lines.append("Flood: <> == z .")
        reference = reference_for(case)
        queries = [expect(reference, *query) for query in case.queries]
        theory = katr.compile(case.text, dialect=case.dialect, limits=LIMITS)
        compare_queries(theory, queries)
        assert theory.query_tsv(filler).count(b"\n") == 8000
        compare_queries(theory, queries)
        compare_generation(theory, expected_paradigms(reference))


def test_most_random_queries_have_a_value_and_the_rest_end_in_every_way():
    outcomes, calls, several = Counter(), 0, 0
    for seed in range(scaled(25)):
        case = random_case(Random(seed))
        reference = reference_for(case)
        for query in case.queries:
            expected = expect(reference, *query)
            if isinstance(expected.outcome, list):
                outcomes["value" if expected.outcome[0].value else "empty"] += 1
                calls += len(reference.calls)
                several += len(expected.outcome) > 1
            else:
                outcomes[expected.outcome] += 1
    assert outcomes["value"] > 0.6 * outcomes.total()
    assert outcomes["unknown"] < 0.1 * outcomes.total()
    assert min(outcomes["failure"], outcomes["error"]) > 0.01 * outcomes.total()
    assert several > 0.03 * outcomes["value"]
    assert calls > 3 * outcomes["value"]
