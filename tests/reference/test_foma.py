"""#rewrite agrees with the replace rules of the real foma, on random rules and words."""

import subprocess
from itertools import product
from random import Random

import pytest

import katr
from tests.searches import scaled

LETTERS = "abcd"
CLASSES = {"v": ["a", "b"], "c": ["c", "d"], "m": ["a", "cd", "abc"]}
RULES = scaled(5)


def union(texts):
    return f"[{' | '.join(' '.join(text) for text in texts)}]"


def sound(random, quantifiers):
    """A part of a pattern, as katr and as foma write it."""
    if random.random() < 0.5:
        letters = "".join(random.choices(LETTERS, k=random.choice([1, 1, 2])))
        return letters, " ".join(letters)
    name, quantifier = random.choice(list(CLASSES)), random.choice(quantifiers)
    members = union(CLASSES[name])
    return f"${name}{quantifier}", f"({members})" if quantifier == "?" else members + quantifier


def context(random):
    sounds = [sound(random, ["", "", "*", "+", "?"]) for _ in range(random.choice([0, 1, 1, 2, 3]))]
    return sounds + [("#", ".#.")] * (random.random() < 0.2)


def rule(random):
    new = "".join(random.choices(LETTERS, k=random.choice([0, 1, 1, 2])))
    kind = random.choice(["change", "change", "change", "insertion", "mapping"])
    if kind == "insertion":
        new = new or "a"
        change = f"∅ => {new}", f"[..] -> {' '.join(new)}"
    elif kind == "mapping":
        change = "$v => $c", "a -> c, b -> d"
    else:
        target = [sound(random, ["", "+"]), *context(random)[:1]]
        target = [spellings for spellings in target if spellings[0] != "#"]
        random.shuffle(target)
        ours, theirs = (" ".join(side) for side in zip(*target, strict=True))
        change = f"{ours} => {new or '∅'}", f"[{theirs}] @-> {' '.join(new) or '0'}"
    sounds = [*reversed(context(random)), ("_", "_"), *context(random)]
    ours, theirs = (" ".join(side) for side in zip(*sounds, strict=True))
    slash, bars = random.choice([("/", "||"), ("//", "//")])
    return f"#rewrite {change[0]} {slash} {ours} .", f"{change[1]} {bars} {theirs}"


def by_foma(rules, words, folder):
    network = folder / "rules.bin"
    script = f"regex {' .o. '.join(f'[{rule}]' for rule in rules)};"
    subprocess.run(["foma", "-q", "-e", script, "-e", f"save stack {network}", "-s"], check=True)
    command = ["flookup", "-i", "-x", network]
    lines = subprocess.run(command, input="\n".join(words) + "\n", capture_output=True, text=True)
    answers = iter(lines.stdout.split("\n"))
    # An empty line ends a word's answers, but the first may be empty itself.
    return [{next(answers), *iter(answers.__next__, "")} for _ in words]


def by_katr(rules, words, random, memo):
    """Each word is a stem and an ending, cut at random, so that the quick routes meet a seam."""
    lines = [f"#vars ${name}: {' '.join(members)} ." for name, members in CLASSES.items()]
    for number, word in enumerate(words):
        cut = random.randint(0, len(word))
        stem, ending = random.choice(["", " "]).join(word[:cut]), " ".join(word[cut:])
        lines.append(f"W{number}: <> == <stem> Idem:<{ending} .>  <stem> == {stem} .")
    theory = katr.compile("\n".join(["#uses Idem . #show <> .", *lines, *rules]))
    return [{result.form} for result in theory.configured(memo=memo).generate()]


@pytest.mark.parametrize("seed", range(RULES))
def test_random_rules_give_what_foma_gives(seed, tmp_path):
    random = Random(seed)
    words = ["".join(word) for size in (1, 2, 3) for word in product(LETTERS, repeat=size)]
    words += ["".join(random.choices(LETTERS, k=random.randint(4, 10))) for _ in range(200)]
    changed = 0
    for count in (1, 1, 1, 1, 2, 4):
        ours, theirs = zip(*(rule(random) for _ in range(count)), strict=True)
        expected = dict(zip(words, by_foma(theirs, words, tmp_path), strict=True))
        for memo in (True, False):
            got = dict(zip(words, by_katr(ours, words, random, memo), strict=True))
            assert got == expected, (ours, theirs)
        changed += sum(forms != {word} for word, forms in expected.items())
    assert changed
