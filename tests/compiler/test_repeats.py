"""Sentences that are copied from outlines compile as they do when the parser reads each one."""

from collections import Counter
from random import Random
from unittest import mock

import pytest

import katr
from katr.compiler import sources
from katr.syntax import tree
from katr.syntax.parser import Parser, parse
from katr.syntax.source import Source
from tests.fuzz.targets import mutated_text
from tests.reference.random_lexicons import random_lexicon
from tests.reference.random_theories import random_case
from tests.searches import scaled

THEORIES = scaled(50)

GAPS = [" "] * 6 + ["  ", "\t", "\n", "\n", "\n  ", " \n\n", "\xa0", "\u2028", " % it's <a> .\n"]
ODD_GAPS = ["", "", "", "%\n", "\u200f", " \u200f", "/* a . */", " /*\n*/ ", "\x1c", "\r\n"]
WORDS = ["a", "b", "root", "ā", "שׁ", "𐌰", "d̪", "o'er", "-", ",", "*", "+", "Noun", "Ä", "W1", "x.Y"]
WORDS_WITH_SIGNS = ["a:b", "a=", "a/b", "a#b", "a$", r"\.", r"\!a", r"x\.Y", r"a\|b", "a|b", "!a"]
ODD_WORDS = [
    *["!", "??", "?", "a:", ":", "A:", "W1:", "Ä:", "a::", "$v", "$v*", "$$", "$", "#", "a#"],
    *["show", "#a", "#show", "#trace", "=", "=a", "+=", "+2", "++", "+a", "/", "a/", "{", "|"],
    *["'a'", "''", "'a  b'", "'%'", "'<'", "'>='", "'a\n=='", "'a\\\n=='", "'\n'", r"'\''", "'"],
    *["a'", "a\\ ", "a\\\n", "\\", "a.b", ".a", "a..b", "\uffff", "X\uffff", "X", "“<a>”", '"'],
    *["node", "Undefined", "<", ">", "}"],
]
WORD, WORDS_HERE, GAP = object(), object(), object()


class Lexicon:
    """A few outlines, each written many times with other words and gaps."""

    def __init__(self, random):
        self.random = random
        self.dialect = random.choice(["datr", "katr"])
        self.oddness = random.choice([0, 0.005, 0.02, 0.1])

    def pick(self, usual, odd, factor=1):
        return self.random.choice(odd if self.random.random() < factor * self.oddness else usual)

    def left(self):
        brackets = [("<", ">")] + [("{", "}"), ("#<", ">#")] * (self.dialect == "katr")
        opener, closer = self.random.choice(brackets)
        operator = self.random.choice(["==", "==", "=", "=+=" if self.dialect == "katr" else "=="])
        elements = [[WORDS_HERE], [WORDS_HERE], ["$v"], ["!", WORD], [WORD, "/", WORD], ["+1"]]
        parts = [opener]
        for at in range(self.random.randint(0, 3)):
            parts += [GAP] * (at > 0) + self.pick(elements, [[WORD, "/", GAP, WORDS_HERE], ["$$"]])
        return [*parts, closer, GAP, self.pick([operator], ["=+="]), GAP]

    def terms(self, depth):
        return [part for _ in range(self.random.randint(0, 3 - depth)) for part in self.term(depth)]

    def term(self, depth):
        kind = self.random.choice(["words", "words", "word", "call", "call", "choice"])
        if kind == "word":
            return [*self.pick([["$v"], ['"', WORD, '"']], [[word] for word in ODD_WORDS], 5), GAP]
        if kind == "call":
            node = self.pick([[], [WORD, ":"]], [[WORD, ":", GAP], [WORD, GAP, ":"]], 5)
            closer = self.random.choice([">", ">", ".>", ". >"])
            quote = self.random.choice(["", '"'])
            return [quote, *node, "<", *self.terms(depth + 1), closer, quote, GAP]
        if kind == "choice" and self.dialect == "katr":
            ways = [*self.terms(depth + 1), WORDS_HERE], [WORDS_HERE, GAP, *self.terms(depth + 1)]
            return ["{", *ways[0], self.random.choice(["|", " | "]), *ways[1], "}", GAP]
        return [WORDS_HERE, GAP]

    def outline(self):
        random, parts = self.random, [self.pick([":"], [" :", "\n:", " %\n:"], 5), GAP]
        for _ in range(random.randint(0, 3)):
            parts += self.left() + self.terms(0)
        # Most gaps are the same in each sentence, or there would be few repeats.
        return [self.gap(5) if part is GAP and random.random() < 0.9 else part for part in parts]

    def gap(self, factor=1):
        return self.pick(GAPS, ODD_GAPS, factor)

    def word(self):
        quoted = ["'a'", "'Noun'", "' '"] * (self.dialect == "datr")
        return self.pick(WORDS + quoted, self.random.choice([WORDS_WITH_SIGNS, ODD_WORDS]), 2)

    def words(self):
        return self.gap().join(self.word() for _ in range(self.random.randint(1, 3)))

    def text(self):
        random, shapes = self.random, [self.outline() for _ in range(self.random.randint(1, 3))]
        writers = {WORD: self.word, WORDS_HERE: self.words, GAP: self.gap}
        parts = [
            random.choice(["", "#node a .", "#atom Noun .", "#hide W2 ."]),
            "\n#vars $v: a .\n",
        ]
        for number in range(random.randint(2, 12)):
            parts.append(self.pick([f"W{number}"] * 9 + WORDS[2:8] + ["Noun", "x.Y"], ODD_WORDS))
            parts += [
                writers[part]() if part in writers else part for part in random.choice(shapes)
            ]
            parts += [self.pick(["."], ["", "?", ". >", ". #show <a>."]), self.gap()]
        return "".join(parts)


def outcome(text, dialect):
    try:
        return katr.compile(text, dialect=dialect, may_read=lambda path: False).to_bytes()
    except katr.InputError as error:
        return error.diagnostics


def counted_outcome(text, dialect):
    """With the number of sentences that were copied, and of the texts that the parser was given."""
    real_parse, repeats, texts = Parser.parse, 0, 0

    def counting(*arguments):
        nonlocal repeats, texts
        parsed = real_parse(*arguments)
        texts += 1
        repeats += sum(len(s.numbers) for s in parsed.statements if type(s) is tree.Repeats)
        return parsed

    with mock.patch.object(Parser, "parse", counting):
        return outcome(text, dialect), repeats, texts


def compare(text, dialect):
    """Whether the text compiles, and how many sentences took the quick route."""
    with mock.patch.object(sources, "FEW_LETTERS", 0):
        quick, repeats, _ = counted_outcome(text, dialect)
    with mock.patch.object(sources.RepeatsReader, "read", return_value=None):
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


def test_on_signs_and_words_in_any_order():
    scraps = [*ODD_WORDS, *WORDS_WITH_SIGNS, *ODD_GAPS, *["a", "B", " ", " ", "\n", "<a>"] * 12]
    frames = ["A: <> =={} .", "A: <> =={}<b> = c .", "A: <{}> =+= .", "A: {{{}}} == ."]
    frames += ["A: <> == {{a|{}}} .", "A: <> == <{}> .", "A: <> ={}#<b># == c ."]
    repeats = 0
    for seed in range(10 * THEORIES):
        random = Random(seed)
        text = random.choice(frames).format("".join(random.choices(scraps, k=random.randint(1, 6))))
        repeats += compare(text, random.choice(["datr", "katr", "katr"]))[1]
    assert repeats > THEORIES


def test_on_whole_theories_and_their_damaged_copies():
    repeats = 0
    for seed in range(THEORIES // 4):
        random = Random(seed)
        case = random_lexicon(random)
        damaged = mutated_text(case.text_with_table.encode(), random).decode(errors="replace")
        repeats += sum(compare(text, case.dialect)[1] for text in (case.text_with_table, damaged))
    assert repeats > THEORIES


def test_every_sentence_of_a_sound_theory_is_copied():
    for seed in range(THEORIES // 4):
        case = random_case(Random(seed))
        if case.dialect == "datr" and "{" in case.text:
            continue  # Only the parser can tell such a letter from the start of a set.
        statements = parse(Source("", case.text), case.dialect).statements
        sentences = sum(type(statement) is tree.Sentence for statement in statements)
        assert compare(case.text, case.dialect) == (True, sentences), case.text


@pytest.mark.parametrize(
    ("dialect", "sentence"),
    [
        ("katr", "W{0}:\n  <> == Noun{0} % gloss {0}\n  {{root}} = r{0} o'e\n  .\n"),
        ("katr", 'Ж.{0}: #<># == Verb:<a b> "<x>" <root>==ж{0} <past> == !.\n'),
        ("datr", "W{0}: <> == Noun <root> == 'ice cream {0}' s. "),
        ("katr", 'W{0}: <> == Verb:<w a l k{0}> <a{0} $$ +2> == "N{0}" N{0}: <b .>.\n'),
        ("katr", 'W{0}: {{a{0} !b{0} $v}} == {{x{0}|y {{$v | "<z{0}>"}}}} /* {0} */ .\n'),
        ("katr", "W{0}: <a{0}/b{0} $v*> =+= k{0}: t a:{0} \\%{0} a|{0} \u200fש{0}\u200f .\n"),
        ("datr", "W{0}: <'a {0}' $v> == \"N{0}:<'it\\'s {0}' <b{0}>>\" <c{0}> = o'er{0}.\n"),
    ],
)
def test_usual_sentences_are_copied_from_a_few_outlines(dialect, sentence):
    text = "".join(map(sentence.format, range(500)))
    assert compare(text, dialect) == (True, 500)
    assert counted_outcome(text, dialect)[2] < 10


def test_the_rules_of_one_sentence_share_outlines():
    rules = "".join(f'<case{n} pl> == "<root>" s{n}\n' for n in range(1000))
    # The theory, a left side, and a right side before a rule and before the full stop.
    assert counted_outcome(f"Noun: {rules} .", "katr")[1:] == (1, 4)


def test_a_small_theory_is_left_to_the_parser():
    assert counted_outcome("A: <> == a .\nB: <> == b .\n", "katr")[1:] == (0, 1)


def test_small_files_share_their_outlines(tmp_path):
    for number in range(50):
        (tmp_path / f"w{number}.katr").write_text(f"W{number}: <root> == r{number} .")
    (tmp_path / "all.katr").write_text("#load w*.katr .")
    with mock.patch.object(sources, "parse", wraps=parse) as parser:
        theory = katr.load(tmp_path / "all.katr")
    assert parser.call_count == 51 + 2  # the files, and the outlines
    assert [theory.query(f"W{n}", "root").form for n in range(50)] == [f"r{n}" for n in range(50)]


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
        ("katr", 'A: <> == "a" .', 'A: <> == "a b" .'),
        ("katr", "A: <a/ b> =+= .", "A: <a/ b c> =+= ."),
        ("katr", "A: <a b> == .", "A: <a +3> == ."),
        ("katr", "A: {a} == .", "A: {!a} == ."),
        ("katr", "A: <> == B: <a> .", "A: <> == b: <a> ."),
        ("katr", "A: <> == a: b .", "A: <> == A: <b> ."),
        ("katr", "A: <> == {a | b} .", "A: <> == {a|c | !} ."),
        ("katr", "A: <> == a #<b># == c .", "A: <> == a#<b># == c ."),
    ],
)
def test_a_sentence_that_only_looks_like_a_repeat(dialect, sentence, last):
    compare("\n".join([sentence] * 3 + [last]), dialect)


def test_a_long_lexicon_is_read_in_parts(monkeypatch):
    monkeypatch.setattr(sources, "LONGEST_READ", 100)
    text = "".join(f"W{n}: <root> == r{n} .\n" for n in range(100))
    assert compare(text, "katr") == (True, 100)
    assert katr.compile(text).position("W99") == ("<text>", 100)
