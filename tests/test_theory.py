import os
import pickle
import signal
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
def test_a_started_stream_does_not_hang_in_a_forked_child(nouns):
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
