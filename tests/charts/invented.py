"""Invented languages, as rows for `induce` and `complete`."""

import random

BACK, FRONT = "aou", "eiö"


def stems(count, seed=1, vowels="aeiou", syllables=2):
    """Different words of the shape CV…C."""
    chance, found = random.Random(seed), {}
    while len(found) < count:
        start = (chance.choice("bdfhlmnprs") + chance.choice(vowels) for _ in range(syllables))
        found["".join(start) + chance.choice("lmnrs")] = None
    return list(found)


def table(words, inflect):
    return [{"lemma": word, **inflect(word)} for word in words]


def harmonic(stem):
    """Two-way harmony, which goes on past a space, and a neutral vowel `y`."""
    a = "a" if stem.replace("y", "")[-2:-1] in BACK or set(stem) & set(BACK) else "e"
    endings = {"sg": "", "pl": "lAr", "abl": "dAn", "pl abl": "lArdAn", "poss": "myz", "q": " mA"}
    endings |= {"poss abl": "myzdAn", "pl poss": "lArmyz", "pl poss abl": "lArmyzdAn"}
    return {cell: stem + ending.replace("A", a) for cell, ending in endings.items()}


def harmonic_stems(count, seed=1):
    return stems(count // 2, seed, BACK) + stems(count // 2, seed, FRONT)


def templatic(root):
    patterns = {"past": "1a2a3a", "present": "ya12u3u", "agent": "1ā2i3", "place": "ma12a3"}
    letters = str.maketrans("123", root)
    return {cell: pattern.translate(letters) for cell, pattern in patterns.items()}


def hard_before_e(stem):
    """A final c is qu before e."""
    endings = ["ar", "o", "as", "a", "amos", "an", "e", "es", "emos", "en", "aba", "abas", "aban"]
    changed = stem[:-1] + "qu" if stem.endswith("c") else stem
    return {f"c{n}": (changed if e[0] == "e" else stem) + e for n, e in enumerate(endings)}
