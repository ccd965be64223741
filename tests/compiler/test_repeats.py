"""Sentences that repeat an outline compile as they do when the parser reads each one.

For a longer search, set KATR_RANDOM_THEORIES to a number of theories.
"""

import os
from collections import Counter
from random import Random
from unittest import mock

import pytest

import katr
from katr.compiler import sources
from katr.syntax import tree
from katr.syntax.parser import Parser
from tests.fuzz.targets import mutated_text
from tests.reference.random_lexicons import random_lexicon

THEORIES = int(os.environ.get("KATR_RANDOM_THEORIES", "200"))

GAPS = [" "] * 6 + ["  ", "\t", "\n", "\n", "\n  ", " \n\n", "\xa0", "\u2028", " % it's <a> .\n"]
ODD_GAPS = ["", "", "", "%\n", "\u200f", " \u200f", "/* a . */", " /*\n*/ ", "\x1c", "\r\n"]
WORDS = ["a", "b", "root", "ā", "שׁ", "𐌰", "d̪", "o'er", "-", ",", "*", "+", "Noun", "Ä", "W1", "x.Y"]
ODD_WORDS = [
    *[
        "!",
        "??",
        "?",
        "a:",
        ":",
        "A:",
        "W1:",
        "Ä:",
        "$v",
        "$",
        "#",
        "show",
        "#a",
        "#show",
        "=",
        "=a",
    ],
    *[
        "a=",
        "+=",
        "'a'",
        "''",
        "'a  b'",
        "'%'",
        "'<'",
        "'a\n=='",
        "'",
        "a'",
        "\\.",
        "a\\ ",
        "\\",
        "/",
    ],
    *[
        "a/b",
        "{",
        "}",
        "a.b",
        ".a",
        "a..b",
        "\uffff",
        "a\uffff",
        "“<a>”",
        "node",
        "Undefined",
        "<",
        ">",
    ],
]
CALLS = [
    '"<root>"',
    "Noun:<a>",
    "<a  b>",
    '"Noun"',
    "<a .>",
    "<a . >",
    "<<b> a>",
    "noun:<a>",
    "<'a  b'>",
]
LEFTS = ["<>", "<root>", "<a  b>", "<$v>", "<a %c\n b>", "<'a b'>"]
SETS = ["{a !b}", "#<a>#", "{}", "<a/b $v>"]
WORD, GAP = object(), object()


class Lexicon:
    """A few outlines, each written many times with other words and gaps."""

    def __init__(self, random):
        self.random = random
        self.dialect = random.choice(["datr", "katr"])
        self.oddness = random.choice([0, 0.005, 0.02, 0.1])

    def pick(self, usual, odd, factor=1):
        return self.random.choice(odd if self.random.random() < factor * self.oddness else usual)

    def outline(self):
        random, parts = self.random, [self.pick([":"], [" :", "\n:", " %\n:"], 5), GAP]
        for _ in range(random.randint(0, 3)):
            sets = SETS * (self.dialect == "katr")
            parts += [random.choice(LEFTS + sets), GAP, self.pick(["==", "="], ["=+="], 5), GAP]
            for _ in range(random.randint(0, 3)):
                parts += [self.pick([WORD, WORD, random.choice(CALLS)], ODD_WORDS, 5), GAP]
        # Most gaps are the same in each sentence, or there would be few repeats.
        return [self.gap(5) if part is GAP and random.random() < 0.9 else part for part in parts]

    def gap(self, factor=1):
        return self.pick(GAPS, ODD_GAPS, factor)

    def words(self):
        quoted = ["'a'", "'Noun'", "' '"] * (self.dialect == "datr")
        words = (self.pick(WORDS + quoted, ODD_WORDS) for _ in range(self.random.randint(1, 3)))
        return self.gap().join(words)

    def text(self):
        random, outlines = self.random, [self.outline() for _ in range(self.random.randint(1, 3))]
        parts = [
            random.choice(["", "#node a .", "#atom Noun .", "#hide W2 ."]),
            "\n#vars $v: a .\n",
        ]
        for number in range(random.randint(2, 25)):
            parts.append(self.pick([f"W{number}"] * 9 + WORDS[2:8] + ["Noun", "x.Y"], ODD_WORDS))
            for part in random.choice(outlines):
                parts.append(self.words() if part is WORD else self.gap() if part is GAP else part)
            parts += [self.pick(["."], ["", "?", ". >", ". #show <a>."]), self.gap()]
        return "".join(parts)


def outcome(text, dialect):
    try:
        return katr.compile(text, dialect=dialect, may_read=lambda path: False).to_bytes()
    except katr.InputError as error:
        return error.diagnostics


def compare(text, dialect):
    """Whether the text compiles, and how many sentences took the quick route."""
    parse, repeats = Parser.parse, 0

    def counting(*arguments):
        nonlocal repeats
        parsed = parse(*arguments)
        found = [each for each in parsed.statements if type(each) is tree.Repeats]
        repeats += sum(len(numbers) for each in found for numbers in each.numbers)
        return parsed

    with mock.patch.object(Parser, "parse", counting):
        quick = outcome(text, dialect)
    with mock.patch.object(sources, "repeats_reader", return_value=None):
        assert quick == outcome(text, dialect), f"#dialect {dialect}.\n{text}"
    return isinstance(quick, bytes), repeats


def test_both_routes_give_the_same_bytes_and_diagnostics():
    repeats = Counter()
    for seed in range(5 * THEORIES):
        random = Random(seed)
        lexicon = Lexicon(random)
        text = lexicon.text()
        if seed % 3 == 0:
            text = mutated_text(text.encode(), random).decode(errors="replace")
        is_sound, count = compare(text, lexicon.dialect)
        repeats[lexicon.dialect, is_sound] += count
    assert len(repeats) == 4
    assert min(repeats.values()) > THEORIES, repeats


def test_on_whole_theories_and_their_damaged_copies():
    repeats = 0
    for seed in range(THEORIES // 4):
        random = Random(seed)
        case = random_lexicon(random)
        damaged = mutated_text(case.text_with_table.encode(), random).decode(errors="replace")
        repeats += sum(compare(text, case.dialect)[1] for text in (case.text_with_table, damaged))
    assert repeats > THEORIES


@pytest.mark.parametrize(
    ("dialect", "sentence"),
    [
        ("katr", "W{0}:\n  <> == Noun{0} % gloss {0}\n  {{root}} = r{0} o'e\n  .\n"),
        ("katr", 'Ж.{0}: #<># == Verb:<a b> "<x>" <root>==ж{0} <past> == !.\n'),
        ("datr", "W{0}: <> == Noun <root> == 'ice cream {0}' s. "),
    ],
)
def test_usual_lexicons_take_the_quick_route(dialect, sentence):
    assert compare("".join(map(sentence.format, range(50))), dialect) == (True, 49)


@pytest.mark.parametrize(
    ("dialect", "sentence", "last"),
    [
        ("katr", "A: <> == a\n# b .", "A: <> == a\n# show ."),
        ("katr", "A: <> == a .", "A: <> == ! ."),
        ("datr", "A: <> = a .", "A: <> = ?? ."),
        ("katr", "A: <> == a <b> == c .", "A: <> == a B : <b> == c ."),
        ("katr", "A: <> == 1: <b> == c .", "A: <> ==\n1: <b> == c ."),
        ("katr", "A: <> == <a .\n> .", "A: <> == <a . %\n> ."),
        ("datr", "A: <> == <'a b'> .", "A: <> == <'a  b'> ."),
        ("datr", "A: <> == <a>'a b' .", "A: <> == <a>'a  b' ."),
        ("katr", "A: <> == a /* b */ c .", "A: <> == a /* % */ c\n */ d ."),
    ],
)
def test_a_sentence_that_only_looks_like_a_repeat(dialect, sentence, last):
    compare("\n".join([sentence] * 3 + [last]), dialect)


def test_a_long_lexicon_is_read_in_parts(monkeypatch):
    monkeypatch.setattr(sources, "_LONGEST_READ", 100)
    text = "".join(f"W{n}: <root> == r{n} .\n" for n in range(100))
    assert compare(text, "katr") == (True, 99)
    assert katr.compile(text).position("W99") == ("<text>", 100)
