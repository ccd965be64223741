import gc
import os
import pickle
import signal
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import katr

LEXEMES = "".join(f"W{n}: <> == Noun <root> == w{n}.\n" for n in range(9000))
TEXT = 'Noun: <sing> == "<root>" <plural> == "<root>" s.\n#show <sing> <plural>.\n'
ROWS = "".join(f"W{n}\tsing\tw{n}\nW{n}\tplural\tw{n}s\n" for n in range(9000)).encode()


@pytest.fixture(scope="module")
def nouns():
    return katr.compile(TEXT + LEXEMES)


@pytest.mark.parametrize("jobs", [1, 2, 5])
def test_threads_keep_the_order(nouns, jobs):
    assert b"".join(nouns.generate_tsv(jobs=jobs)) == ROWS


def test_shards_concatenate_to_the_whole(nouns):
    shards = (block for part in range(1, 8) for block in nouns.generate_tsv(shard=(part, 7)))
    assert b"".join(shards) == ROWS


def test_threads_share_a_pickled_theory(nouns):
    copy = pickle.loads(pickle.dumps(nouns))
    with ThreadPoolExecutor(4) as pool:
        forms = list(pool.map(lambda n: copy.query(f"W{n}", "plural").form, range(2000)))
    assert forms == [f"w{n}s" for n in range(2000)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_started_stream_does_not_hang_in_a_forked_child(nouns, monkeypatch):
    monkeypatch.setattr("katr.runtime.schedule.CELLS_IN_A_UNIT", 1000)
    blocks = nouns.generate_tsv(jobs=2)
    first = next(blocks)
    if not (child := os.fork()):
        signal.alarm(60)
        try:
            list(blocks)
        except katr.UsageError as error:
            os._exit(0 if "fork" in str(error) else 1)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 0
    assert first + b"".join(blocks) == ROWS


def test_a_failure_says_where_and_survives_pickling(nouns):
    with pytest.raises(katr.QueryFailed, match="did you mean 'plural'") as caught:
        nouns.query("W1:<plurl>")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.failed_node, copy.failed_path, str(copy)) == (
        "Noun",
        ("plurl",),
        str(caught.value),
    )


def test_bad_lines_are_numbered_and_the_others_run(nouns):
    seen = []
    lines = b"W1:<sing>\n\nW2:<x>\nNowhere:<sing>\n\xff\nW3:<sing>"
    rows = nouns.query_tsv(lines, on_error=lambda line, error: seen.append((line, type(error))))
    assert rows == b"W1\tsing\tw1\nW3\tsing\tw3\n"
    assert seen == [(3, katr.QueryFailed), (4, katr.QueryFailed), (5, katr.UsageError)]


def test_a_loop_shows_its_cycle():
    theory = katr.compile("A: <> == B. B: <> == C. C: <> == D. D: <> == B.")
    with pytest.raises(katr.LoopError) as caught:
        theory.query("A:<>")
    assert caught.value.cycle == (("B", ()), ("C", ()), ("D", ()))


def test_recursion_with_a_growing_path_shows_its_cycle():
    theory = katr.compile("A: <> == B:<a>. B: <> == A:<b>.")
    with pytest.raises(katr.LimitError, match=r"never ends: .* (A -> B -> A|B -> A -> B) with"):
        theory.query("A:<>")


def outcome(theory, *query):
    try:
        return theory.query(*query)
    except (katr.KatrError, TypeError) as error:
        return type(error), str(error)


def test_a_query_does_not_depend_on_those_before_it():
    theory = katr.compile(
        "N: <> == n <a> == na. É: <> == é. N\\\\x: <> == slash. N\\ a: <> == gap."
    )
    names = ["N", " N", "É", "E\u0301", "N\\x", "N\\\\x", "N a", "N\u200e", "M", "", "\ud800"]
    queries = [(name + end,) for name in names for end in (":<a>", "<a>", " a", "", ":<a", ":a")]
    paths = ["a", "<a>", ":<a>", " a", ["a"], ("a",), ["e\u0301"], ["a\0"], [], {"a"}]
    queries += [(name, path) for name in names for path in paths]
    expected = [outcome(theory.configured(), *query) for query in queries]
    assert [outcome(theory, *query) for query in queries * 2] == expected * 2


def test_threads_query_at_once(nouns):
    def forms(first):
        return [nouns.query(f"W{n}", ["plural"]).form for n in range(first, 9000, 6)]

    with ThreadPoolExecutor(6) as threads:
        for first, found in enumerate(threads.map(forms, range(6))):
            assert found == [f"w{n}s" for n in range(first, 9000, 6)]


def test_streams_may_be_read_in_turns(nouns):
    results = list(nouns.generate(jobs=1))
    pairs = zip(nouns.generate(jobs=1), nouns.generate(show="<plural>", jobs=1), strict=False)
    assert list(pairs) == list(zip(results, results[1::2], strict=False))


def test_a_theory_is_freed_without_the_collector_and_leaves_it_alone():
    theory = katr.compile(TEXT + "W: <> == Noun <root> == w.")
    state = gc.isenabled(), gc.get_threshold()
    results = [*theory.generate(), theory.query("W:<sing>")]
    assert (gc.isenabled(), gc.get_threshold()) == state
    assert pickle.loads(pickle.dumps(results)) == results
    assert hash(results[0]) == hash(tuple(results[0]))
    reference = weakref.ref(theory)
    del theory
    assert reference() is None
