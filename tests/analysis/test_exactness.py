"""The analyses of a form are just the rows that `generate` gives for it, in the same order."""

from collections import Counter, defaultdict
from random import Random
from unicodedata import normalize

import pytest

import katr
from katr.analysis.folding import Matching
from katr.formats import Analyzer
from katr.tables.codec import tsv_cell
from katr.theory import Theory
from tests.reference.comparison import LIMITS, compile_case, with_caches
from tests.reference.random_lexicons import random_lexicon
from tests.reference.random_theories import random_case
from tests.searches import scaled

FLAGS = {
    Matching.EXACT: {},
    Matching.CASELESS: {"ignore_case": True},
    Matching.LOOSE: {"loose": True},
}
# With these, even a few endings are a graph, and a few cells are several sections.
DEEP = {"flat_tails": 1, "section_cells": 11}
MOST_WORDS = 150


def rows_of(theory):
    results = Theory.of(theory.engine.with_real_words()).generate(on_error=str)
    return list(dict.fromkeys((row.node, row.path, row.form) for row in results))


def with_near_misses(texts, random):
    """Some of the texts, and others that are an edit away, or made of two of them."""
    texts = sorted(set(texts))
    near = [""]
    for text in random.sample(texts, min(len(texts), MOST_WORDS)):
        other, at = random.choice(texts), random.randint(0, len(text))
        near += [text, text.upper(), text[:at], text[at:], text[:at] + text[at + 1 :]]
        near += [text[:at] + other[random.randint(0, len(other)) :], text + other[-1:]]
    return [normalize("NFC", text) for text in near if "\n" not in text]


def check(theory, random):
    rows, analyzer = rows_of(theory), Analyzer(theory, on_error=str)
    names = [node + "".join(f"+{atom}" for atom in path if atom) for node, path, _ in rows]
    words = with_near_misses([form for _, _, form in rows], random)
    cells = with_near_misses(names, random)
    has_dotless_i = any("ı" in form for _, _, form in rows)
    for matching, flags in FLAGS.items():

        def key(text, matching=matching):
            return "".join(matching.key_of(sign, has_dotless_i=has_dotless_i) for sign in text)

        by_form, by_name = defaultdict(list), defaultdict(list)
        for row, name in zip(rows, names, strict=True):
            by_form[key(row[2])].append(row)
            by_name[key(name)].append(row[2])
        expected = ""
        for word in words:
            found = [analysis[:3] for analysis in analyzer.analyze(word, **flags)]
            assert found == (by_form[key(word)] or by_form[key(word.strip())]), (word, matching)
            for node, path, form in by_form[key(word)] or [("", (), "")]:
                expected += "\t".join([word, *map(tsv_cell, [node, " ".join(path), form])]) + "\n"
        lines = "".join(f"{word}\n" for word in words).encode()
        assert analyzer.analyze_tsv(lines, **flags)[0].decode() == expected
        for name in cells:
            forms = analyzer.lookup(f"{name}\n".encode(), inverse=True, echo=False, **flags)
            wanted = dict.fromkeys(map(tsv_cell, by_name[key(name)])) or ["+?"]
            assert list(dict.fromkeys(forms.decode().split("\n")[:-2])) == list(wanted)
    return analyzer


@pytest.mark.parametrize("seed", range(scaled(20)))
def test_random_lexicons(seed, tmp_path):
    random = Random(seed)
    theory = compile_case(random_lexicon(random, lexemes=40), tmp_path, LIMITS)
    check(with_caches(theory, DEEP) if seed % 2 else theory, random)


@pytest.mark.parametrize("seed", range(scaled(15)))
def test_random_theories_whose_lexemes_share_nothing(seed, tmp_path):
    random = Random(seed)
    theory = compile_case(random_case(random), tmp_path, LIMITS)
    if theory.shown_paths():
        check(theory, random)
    else:
        with pytest.raises(katr.UsageError, match="no #show"):
            Analyzer(theory)


STYLES = {
    "prefixes": 'Word: <> == Affix "<root.>"  <a> == Affix:<b> Affix "<root.>" n .',
    "infixes": 'Word: <> == "<root.>" Affix "<other.>" .',
    "several stems": 'Word: <a> == "<root.>" Affix  <b> == "<other.>" Affix  <c> == x Affix .',
    "choices": 'Word: <> == {"<root.>" | "<other.>" | a "<root.>"} {Affix | Affix a | } .',
    "alternatives": 'Word: <> == "<root.>" Affix .\n#alternative an => on .',
    "several words": 'Word: <> == Affix , "<root.>" , Affix  <b> == "<root.>" Affix , n , a .',
    "signs": 'Word: <> == "<root.>" \\- Affix \\\' \\- a  <b> == a \\- "<root.>" Affix .',
    "empty forms": 'Word: <> == "<root.>" Affix  <b> == .',
    "stems that change": 'Word: <> == "<root.>" Affix .\n#sandhi n a => ā .\n#sandhi a a => .',
    "single queries": 'Word: <> == "<root.>" Affix .\n#query W1:<c c c c>.\n#query W0:<a>.',
}


def theory_in(style, random):
    def stem():
        return " ".join(random.choices("aanNā", k=random.randint(0, 4)))

    head = "#vars $x $y $z: a b c . #show <$x $y $z> . #hide Word Affix .\n"
    affixes = "Affix: <> ==  <a> == a <>  <b> == <>  <c> == n a <> .\n"
    words = (f"W{n}: <> == Word  <root> == {stem()}  <other> == {stem()} .\n" for n in range(30))
    return katr.compile(head + affixes + "".join(words) + STYLES[style])


@pytest.mark.parametrize("sizes", [{}, DEEP], ids=["flat", "deep"])
@pytest.mark.parametrize("style", STYLES)
def test_each_style_of_morphology(style, sizes):
    random = Random(style)
    theory = with_caches(theory_in(style, random), sizes)
    analyzer, rows = check(theory, random), rows_of(theory)
    forms = Counter(
        form for _, _, form in rows if form.islower() and form == " ".join(form.split())
    )
    for form in random.sample(sorted(forms), min(len(forms), 60)):
        (sentence,) = analyzer.analyze_text(f"({form})")
        assert [token.text for token in sentence.tokens] == ["(", form, ")"]
        found = sentence.tokens[1].analyses
        assert [row[:3] for row in found] == [r for r in rows if r[2].split() == form.split()]


def test_the_index_grows_with_the_lexemes_and_the_tables_and_not_with_the_forms(tmp_path):
    slots = [f"s{number}" for number in range(7)]
    classes = "".join(f"#vars ${slot}: {slot}a {slot}b {slot}c {slot}d .\n" for slot in slots)
    rules = " ".join(f"<{slot}{end}> == {end} <>" for slot in slots for end in "abcd")
    text = f'{classes}#show <${" $".join(slots)}> . Word: <> == "<root.>" Chain:<> .'
    rows = [{"name": f"W{n}", "parent": "Word", "root": f"x{n}x"} for n in range(5000)]
    theory = katr.compile(f"{text} Chain: <> == {rules} . #hide Word Chain .", lexicons=[rows])
    analyzer = Analyzer(theory, index=tmp_path / "index")
    path = tuple(slot + end for slot, end in zip(slots, "dabbacd", strict=True))
    assert [row[:2] for row in analyzer.analyze("x4321xdabbacd")] == [("W4321", path)]
    assert analyzer.analyze("x4321xdabbac") == analyzer.analyze("x4321xdabbacdd") == []
    name = "+".join(["W77", *path]).encode()
    assert analyzer.lookup(name, inverse=True, echo=False) == b"x77xdabbacd\n\n"
    assert (tmp_path / "index").stat().st_size < 5000 * 4**7 / 100
