"""The engine's parts, one at a time: pytest bench"""

import pytest

import katr
from bench import workloads
from katr.syntax.parser import parse
from katr.syntax.source import Source

LEXEMES = 1000
TEXT = workloads.theory(LEXEMES)
FEATURES = "#vars $f: " + " ".join(f"f{n}" for n in range(100)) + " . #show <$f#1 $f#2> .\n"


def generated(theory):
    return b"".join(theory.generate_tsv(jobs=1))


def test_parse(benchmark):
    assert len(benchmark(parse, Source("bench", TEXT), "katr").statements) > LEXEMES


def test_compile(benchmark):
    assert len(benchmark(katr.compile, TEXT).lexemes) == LEXEMES


def test_load(benchmark, tmp_path):
    katr.compile(TEXT).save(tmp_path / "bench.katrc")
    assert len(benchmark(katr.load, tmp_path / "bench.katrc").lexemes) == LEXEMES


@pytest.mark.parametrize("left", ["<f{} f{}>", "{{f{} f{}}}"], ids=["trie", "set"])
def test_match(benchmark, left):
    rules = " ".join(f"{left.format(n, n + 1)} == x{n}" for n in range(99))
    theory = katr.compile(f"{FEATURES}Node: <> == none {rules} .").configured(memo=False)
    assert b"\tf7 f8\tx7\n" in benchmark(generated, theory)


def test_rewrite(benchmark):
    rewrites = "".join(f"#sandhi f{n}x => y{n} .\n" for n in range(70))
    theory = katr.compile(f"{FEATURES}Node: <$f> == s t e m f7x $f .\n{rewrites}")
    assert b"\tf1 f2\tstemy7f1\n" in benchmark(generated, theory)


@pytest.mark.parametrize("memo", [True, False], ids=["memo on", "memo off"])
def test_generate(benchmark, memo):
    theory = katr.compile(TEXT).configured(memo=memo)
    assert benchmark(generated, theory).decode() == "".join(workloads.rows(LEXEMES))
