"""Theories of any size for the benchmarks, with their forms worked out by plain string handling.

All are invented conjugations with the same 48 cells. They differ in how they write phonology.
"""

from __future__ import annotations

import random
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import cycle, islice, product
from typing import NamedTuple

CONSONANTS, VOWELS = "bdfgklmnprstv", "aeiou"
TENSES = {"present": "", "past": "ba", "future": "Ire", "perfect": "vi"}
ENDINGS = {"sg 1": "m", "sg 2": "Is", "sg 3": "t", "pl 1": "mus", "pl 2": "tis", "pl 3": "nt"}
VOICES = {"active": "", "passive": "ur"}
CELLS = len(TENSES) * len(ENDINGS) * len(VOICES)
THEMES = "aei"
SUFFIXED = '"<root>" "<theme>" Tense Ending Voice'


def roots(count: int) -> list[str]:
    choose = random.Random(count).choice
    found: dict[str, None] = {}
    while len(found) < count:
        found["".join(map(choose, (CONSONANTS, VOWELS) * 3 + (CONSONANTS,)))] = None
    return list(found)


def suffixes(tense: str, ending: str, voice: str) -> str:
    return TENSES[tense] + ENDINGS[ending] + VOICES[voice]


def declare(name: str, members: Iterable[str]) -> str:
    return f"#vars ${name}: {' '.join(members)} ."


def node(name: str, values: dict[str, str]) -> str:
    rules = (f"{{{cell}}} == {' '.join(value)}" for cell, value in values.items())
    return f"{name}: {' '.join(rules)} ."


class Workload(NamedTuple):
    """`grammar` defines Verb. `form` does the same from a root, theme, tense and suffixes."""

    grammar: str
    form: Callable[[str, str, str, str], str]
    roots: Callable[[int], list[str]] = roots
    variants: Callable[[str], list[str]] = lambda suffixes: [suffixes]

    def theory(self, lexemes: int) -> str:
        lines = [
            "#atom I .",
            declare("voice", VOICES),
            declare("tense", TENSES),
            "#vars $number: sg pl . #vars $person: 1 2 3 .",
            "#show <$voice $tense $number $person> .",
            self.grammar,
            node("Tense", TENSES),
            node("Ending", ENDINGS),
            node("Voice", VOICES),
            *(f"Class{theme}: <theme> == {theme} <> == Verb ." for theme in THEMES),
            # A small lexicon leaves a class unused, and so not hidden.
            f"#hideInternal\n#hide {' '.join(f'Class{theme}' for theme in THEMES)} .",
        ]
        for number, (root, theme) in enumerate(zip(self.roots(lexemes), cycle(THEMES))):
            lines.append(f"Word{number}: <root> == {' '.join(root)} <> == Class{theme} .")
        return "\n".join(lines) + "\n"

    def rows(self, lexemes: int) -> Iterator[str]:
        """What `katr generate` must print for `theory(lexemes)`."""
        for number, (root, theme) in enumerate(zip(self.roots(lexemes), cycle(THEMES))):
            for voice, tense, ending in product(VOICES, TENSES, ENDINGS):
                for variant in self.variants(suffixes(tense, ending, voice)):
                    form = self.form(root, theme, tense, variant)
                    yield f"Word{number}\t{voice} {tense} {ending}\t{form}\n"


# Templates: the pieces are only joined.

TEMPLATES = f"Verb: <> == {SUFFIXED} ."


def joined(root: str, theme: str, tense: str, ending: str) -> str:
    return root + theme + ending


# Literal rewrites: the theory that flookup's table and the smaller benchmarks are made from.

SANDHI = {"aI": "a", "eI": "e", "I": "i", "ii": "ī", "mur": "r", "sur": "ris", "ant": "ānt"}
LITERALS = "\n".join(
    [TEMPLATES, *(f"#sandhi {' '.join(old)} => {' '.join(new)} ." for old, new in SANDHI.items())]
)


def replaced(root: str, theme: str, tense: str, ending: str) -> str:
    form = root + theme + ending
    for old, new in SANDHI.items():
        form = form.replace(old, new)
    return form


# A cascade: rewrites with classes and a star, which feed each other and reach into the root.

CASCADE = {
    "$vowel I => $1": (f"([{VOWELS}])I", r"\1"),
    "I => i": ("I", "i"),
    "a $consonant* i => e $1 i": (f"a([{CONSONANTS}]*)i", r"e\1i"),
    "o $consonant* u => u $1 u": (f"o([{CONSONANTS}]*)u", r"u\1u"),
    "$vowel s $vowel => $1 r $2": (f"([{VOWELS}])s([{VOWELS}])", r"\1r\2"),
    "k $front => c $1": ("k([ei])", r"c\1"),
    "g $front => j $1": ("g([ei])", r"j\1"),
    "t i $consonant => s i $1": (f"ti([{CONSONANTS}])", r"si\1"),
    "r $vowel r => l $1 r": (f"r([{VOWELS}])r", r"l\1r"),
    "$vowel u r => $1 r": (f"([{VOWELS}])ur", r"\1r"),
    "n t$ => n": ("nt$", "n"),
    "$front m$ => $1 n": ("([ei])m$", r"\1n"),
}
CLASSES = f"{declare('vowel', VOWELS)} {declare('consonant', CONSONANTS)} {declare('front', 'ei')}"
REWRITES = "\n".join([CLASSES, TEMPLATES, *(f"#sandhi {rewrite} ." for rewrite in CASCADE)])
_PATTERNS = [(re.compile(old), new) for old, new in CASCADE.values()]


def rewritten(root: str, theme: str, tense: str, ending: str) -> str:
    form = root + theme + ending
    for pattern, new in _PATTERNS:
        form = pattern.sub(new, form)
    return form


# Sound rules with contexts: harmony that spreads from the root, voicing and a word's edge.

HARMONY = f"""{CLASSES} {declare("high", "uiiuu")} {declare("hard", "ptk")} {declare("soft", "bdg")}
{TEMPLATES}
#rewrite I => $high#1 // $vowel#1 $consonant* _ .
#rewrite u => i // $front $consonant* _ .
#rewrite $hard => $soft / $vowel _ $vowel .
#rewrite ∅ => e / # _ s .
#rewrite t => ∅ / n _ # .
"""


def harmonised(root: str, theme: str, tense: str, ending: str) -> str:
    form, last = "", ""
    for letter in root + theme + ending:
        if letter == "I" or (letter == "u" and last in ("e", "i")):
            letter = "i" if last in "ei" else "u"
        form, last = form + letter, letter if letter in VOWELS else last
    between_vowels = f"(?<=[{VOWELS}])[ptk](?=[{VOWELS}])"
    form = re.sub(between_vowels, lambda hard: "bdg"["ptk".index(hard[0])], form)
    return re.sub("nt$", "n", re.sub("^s", "es", form))


# Choices: each cell of the past has two forms, and then goes through the cascade.

CHOICES = f"{REWRITES}\nTense: {{past +1}} == {{b a | s e}} ."


def either_past(suffixes: str) -> list[str]:
    return [suffixes, f"se{suffixes[2:]}"] if suffixes.startswith("ba") else [suffixes]


# A scanning node: the word is a path, which a node reads from left to right.

SCANNER = """
Scan:
    <end> ==
    <$letter> == $letter <>
    <I> == <i>
    <$vowel I> == <$vowel>
    <k $front> == c <$front>
    <n $labial> == m <$labial>
    <$vowel s u> == $vowel r <u>
    <n t end> == n
    .
"""
SCANNING = f"""{CLASSES} {declare("labial", "bmp")} #vars $letter: $vowel $consonant .
Verb: <> == Scan:<{SUFFIXED} end .> .{SCANNER}"""


def scan(word: str) -> str:
    done = ""
    while word:
        first, second = word[0], word[1:2]
        if word == "nt":
            return done + "n"
        if first in VOWELS and word[1:3] == "su":
            done, word = done + first + "r", word[2:]
        elif first in VOWELS and second == "I":
            word = first + word[2:]
        elif first == "I":
            word = "i" + word[1:]
        elif first == "k" and second in ("e", "i"):
            done, word = done + "c", word[1:]
        elif first == "n" and second in ("b", "m", "p"):
            done, word = done + "m", word[1:]
        else:
            done, word = done + first, word[1:]
    return done


def scanned(root: str, theme: str, tense: str, ending: str) -> str:
    return scan(root + theme + ending)


# Root and pattern: three consonants pick the rule that spaces them out, and are then scanned.

GUTTURALS, GLIDES = "hħʕʔ", "wy"
RADICALS = CONSONANTS + GUTTURALS + GLIDES + "zxqšžθðṭḍṣ"
ROOT_AND_PATTERN = f"""
{declare("vowel", VOWELS)} {declare("front", "ei")} {declare("labial", "bmp")}
{declare("c", RADICALS)} {declare("guttural", GUTTURALS)} {declare("glide", GLIDES)}
#vars $letter: $vowel $c .
Verb: <> == Scan:<Stem Tense Ending Voice end .> .
Stem:
    {{present}} == Prefixed:<"<root>" "<theme>" .>
    {{future}} == Prefixed:<"<root>" "<theme>" .>
    <> == Plain:<"<root>" "<theme>" .>
    .
Prefixed:
    <$guttural $c#2 $c#3 $vowel> == y a $guttural a $c#2 $vowel $c#3
    <$c#1 $glide $c#3 $vowel> == y a $c#1 u $c#3
    <$c#1 $c#2 $c#3 $vowel> == y i $c#1 $c#2 $vowel $c#3
    .
Plain:
    <$c#1 $c#2 $glide $vowel> == $c#1 a $c#2 $vowel
    <$c#1 $guttural $c#3 $vowel> == $c#1 a $guttural a $c#3
    <$c#1 $c#2 $c#3 $vowel> == $c#1 a $c#2 $vowel $c#3
    .{SCANNER}"""


def radicals(count: int) -> list[str]:
    """When all have been used they come round again, first in the other classes."""
    every = list(map("".join, product(RADICALS, repeat=3)))
    random.Random(1).shuffle(every)
    return list(islice(cycle(every), count))


def interleaved(root: str, theme: str, tense: str, ending: str) -> str:
    first, second, third = root
    if tense in ("present", "future"):
        if first in GUTTURALS:
            stem = f"ya{first}a{second}{theme}{third}"
        elif second in GLIDES:
            stem = f"ya{first}u{third}"
        else:
            stem = f"yi{first}{second}{theme}{third}"
    elif third in GLIDES:
        stem = f"{first}a{second}{theme}"
    else:
        stem = f"{first}a{second}{'a' if second in GUTTURALS else theme}{third}"
    return scan(stem + ending)


STYLES = {
    "templates": Workload(TEMPLATES, joined),
    "rewrites": Workload(REWRITES, rewritten),
    "harmony": Workload(HARMONY, harmonised),
    "choices": Workload(CHOICES, rewritten, variants=either_past),
    "scanning": Workload(SCANNING, scanned),
    "root-and-pattern": Workload(ROOT_AND_PATTERN, interleaved, radicals),
}
_BASIC = Workload(LITERALS, replaced)
theory, rows = _BASIC.theory, _BASIC.rows
