"""Checking a shape for all its nodes, on threads, finds what checking each node by itself finds."""

from collections import Counter
from random import Random

import pytest

import katr
from katr import authoring
from katr.authoring import typos
from katr.runtime import rulebook, schedule, threads

CLASSES = """
#vars $number: singular plural. #vars $vowel: a o.
Noun: <> == "<root>" Ending  {singular} == "<stem>"  <plural> == Edge:<"<root>"> .
Ending: <plural> == s  <> == .
Edge: <k> == k i  <t a> == Nowhere  <$vowel> == Edge:<t>  <t> == u  <m m m> == <m m m>  <q> == q .
#hide Noun Ending Edge Idle.
#sandhi m a m => x .
"""
EXTRAS = [
    "<plurla> == {}",
    "<plur\u0430l> == {}",
    '<singular> == {} "<roto>"',
    "<dual> == {} <trial> == {}",
    "{{plural}} == {} <plural> == {}",
    "<singular> == {} Nowhere",
    "<stem> == {} Ending \u043e {}",
    '<plural> == "<plural>" {}',
]


def random_lexicon(random):
    letters = random.choice(["kamto", "kamto", "дожмн", "kamθo"])

    def word():
        chosen = random.choices(letters, k=random.randint(1, 4))
        odd = random.choice(["\u043e", "o", "plurla"]) if random.random() < 0.03 else ""
        return random.choice([" ", " ", ""]).join([*chosen, odd])

    extras = ["", "", *random.sample(EXTRAS, 3)]
    lines = [CLASSES, "#show <$number>." * (random.random() < 0.8)]
    for number in range(random.choice([5, 60])):
        name = random.choice(["Lex"] * 30 + ["L\u0435x", "Дом"]) + str(number)
        extra = random.choice(extras).format(word(), word())
        lines.append(f"{name}: <> == Noun <root> == {word()} {extra} .")
        if random.random() < 0.1:
            lines.append(f"#hide {name}.")
    return "\n".join(lines)


def check_plainly(text, monkeypatch):
    theory = katr.compile(text)
    with monkeypatch.context() as patch:
        # Every rule is then decompiled for each node.
        patch.setattr(rulebook, "slots_of", lambda *_: [0])
        families = [
            [rulebook.SharedRule(rule, [rule.number]) for rule in rules]
            for rules in map(theory.rules, theory.nodes)
        ]
        patch.setattr(rulebook.Rulebook, "families", lambda _: families)
        patch.setattr(rulebook.Rulebook, "slot_atoms", lambda _: set())
        patch.setattr(rulebook.Rulebook, "shape_of", lambda _, name: name)
        patch.setattr(typos, "_suspects", lambda _, family, __: (r.first.number for r in family))
        patch.setattr(threads, "available_cores", lambda: 1)
        return authoring.check(theory.configured(memo=False), fallbacks=True)


def test_random_lexicons_have_the_same_findings(monkeypatch):
    monkeypatch.setattr(schedule, "CELLS_IN_A_UNIT", 8)
    monkeypatch.setattr(threads, "available_cores", lambda: 3)
    codes = Counter()
    for seed in range(60):
        text = random_lexicon(Random(seed))
        found = authoring.check(katr.compile(text), fallbacks=True)
        assert found == check_plainly(text, monkeypatch), text
        codes.update({each.code for each in found})
    wanted = "loop tie fallback misspelled-atom look-alike unused-node unused-rule unused-sandhi"
    assert [code for code in wanted.split() if codes[code] < 3] == []


@pytest.mark.parametrize(
    ("name", "root", "code", "words"),
    [
        ("Odd", "m m m", "loop", "Odd:<plural> loops"),
        ("Odd", "t a", "fallback", "as for Odd:<plural>"),
        ("Odd", "k \u043e", "look-alike", "in Odd: <root>"),
        ("Od\u0435", "k", "look-alike", "'Od\u0435' has"),
    ],
)
def test_one_faulty_lexeme_among_many_of_its_shape_is_found(name, root, code, words):
    lines = [f"L{n}: <> == Noun <root> == k r{n} ." for n in range(3000)]

    def findings():
        theory = katr.compile("\n".join([CLASSES, "#show <plural>.", *lines]))
        return [str(f) for f in authoring.check(theory, fallbacks=True) if f.code == code]

    assert findings() == []
    lines.insert(2345, f"{name}: <> == Noun <root> == {root} .")
    assert any(words in finding for finding in findings())


def test_a_rule_that_many_lexemes_have_in_vain_gets_one_note():
    lines = [f"L{n}: <a> == a{n} <dual> == d{n} ." for n in range(20)]
    (note,) = authoring.check(katr.compile("\n".join(["#show <a>.", *lines])))
    assert note.message == "no shown cell uses <dual> == d0 in L0"
    assert note.hint == "nor the rule with that left side in L1, L2, L3 and 16 more"
