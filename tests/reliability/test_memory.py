"""Memory levels off, however many queries are asked and theories loaded.

KATR_MEMORY_SCALE=25 makes these ten million queries and a thousand loads.
"""

import gc
import os
from pathlib import Path

import pytest

import katr
from katr.formats.records import json_line
from katr.vm._machine import LineWriter

STATUS = Path("/proc/self/statm")
SCALE = int(os.environ.get("KATR_MEMORY_SCALE", "1"))
THEORY = """
#uses Implode Reverse .
Word: <> == "<root>" Implode:<Reverse:<> .> <root> == a b .
#show <x> .
#sandhi b a => c .
"""

pytestmark = pytest.mark.skipif(not STATUS.exists(), reason="memory is read from /proc")


def growth(work, rounds):
    """The bytes by which the peak of the second half of the rounds is above that of the first."""
    sizes = []
    for number in range(rounds):
        work(number)
        gc.collect(1)
        sizes.append(int(STATUS.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE"))
    return max(sizes[rounds // 2 :]) - max(sizes[: rounds // 2])


def test_queries_with_ever_new_atoms():
    theory = katr.compile(THEORY)

    def ask(number):
        lines = b"".join(b"Word:<r%d n%d>\n" % (number, n) for n in range(10_000))
        assert theory.query_tsv(lines).endswith(b"\tabn9999r%d\n" % number)

    assert growth(ask, 40 * SCALE) < 10_000_000


def test_single_queries_and_lines_with_ever_new_paths():
    theory, writer = katr.compile(THEORY), LineWriter(json_line())

    def ask(number):
        queries = [f"Word:<r{number} {'n' * 60}{n}>" for n in range(2500)]
        assert [theory.query(query) for query in queries][-1].form.endswith(f"n2499r{number}")
        theory.engine.answers.write("\n".join(queries).encode(), writer, len, pytest.fail)

    assert growth(ask, 60 * SCALE) < 10_000_000


def test_loads(tmp_path):
    lexemes = "".join(f"Word{n}: <> == Word <root> == r{n} .\n" for n in range(2000))
    katr.compile(THEORY + lexemes).save(tmp_path / "words.katrc")

    def load(_):
        assert katr.load(tmp_path / "words.katrc").query("Word7", "x").form == "r7x"

    assert growth(load, 40 * SCALE) < 2_000_000
