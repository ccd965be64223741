"""Induction cuts each word into stems, which are its own, and recipes, which it may share.

A word's recipes in all the columns are its *pattern*, and the words with one pattern are a class.
This file cuts one word by itself, tidies the cut of a class, and deals with words like *go* and
*went*.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile, groupby
from os.path import commonprefix
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from katr.charts.model import Slot, Stems, Template, around_stems, matches, merged, spelled
from katr.grouping import grouped, spread
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.sounds import Sounds
from katr.text.characters import is_mark

Pattern = tuple[Template | None, ...]
"""A recipe for each column, or None where there is no form."""


class ColumnForms(NamedTuple):
    """A lexeme's form in each column. In those of `gaps` it has one, but the table lacks it."""

    name: str
    forms: tuple[str | None, ...]
    gaps: frozenset[int] = frozenset()


class ClassMember(NamedTuple):
    """A lexeme that has been cut into the pattern of its class and its own stems."""

    row: ColumnForms
    pattern: Pattern
    stems: Stems


def classes_of(members: Iterable[ClassMember]) -> dict[Pattern, list[ClassMember]]:
    """The members by pattern. The largest class is first, and then that with fewer stems."""
    classes = grouped(members, lambda member: member.pattern)
    ranked = sorted(classes, key=lambda found: (-len(found), len(found[0].stems)))
    return {found[0].pattern: found for found in ranked}


def stem_and_ending(member: ClassMember, column: int) -> tuple[str, str]:
    """A form up to the end of its stem, and its ending. Both are empty if it has no ending."""
    recipe = member.pattern[column]
    if not recipe or not isinstance(ending := recipe[-1], str):
        return "", ""
    return spelled(recipe[:-1], member.stems), ending


def letters_of(members: Iterable[ClassMember]) -> set[str]:
    return set("".join(form or "" for member in members for form in member.row.forms))


def row_length(pattern: Pattern) -> int:
    """The length of a class's row in the chart."""
    recipes = filter(None, pattern)
    return sum(len(part) if isinstance(part, str) else 1 for recipe in recipes for part in recipe)


# A stem is what all of a lexeme's forms share, in order. It may be split into *stretches*: `c` and
# `nt`, or `k`, `t` and `b`. Each stretch is a numbered stem in the chart.


Stretches = list[str]

_CUT = "\0"  # no table has it
_LONGEST_INFIX = 5
_LONG_STRETCH = 3
"""A stretch of this many letters is no accident, however far it is from the others."""
_VOWEL_WORTH, _STRETCH_COST = 0.7, 0.6


def segmented(forms: Sequence[str], sounds: Sounds) -> tuple[dict[str, Template], Stems] | None:
    """The recipe of each form, and the stems. It is None if the forms share nothing."""
    particle = _particle(forms)
    rests = {form: _without(form, particle) for form in forms}
    if not (stretches := _shared_stretches(list(rests.values()), sounds)):
        return None
    stems = dict(enumerate([*stretches, *filter(None, [particle])], 1))
    return {form: _recipe(rest, stretches) for form, rest in rests.items()}, stems


def _shared_stretches(forms: Sequence[str], sounds: Sounds) -> Stretches:
    forms = sorted(forms, key=len)
    common = set(forms[0]).intersection(*forms) - {_CUT}
    consonants = {letter for letter in common if not sounds.is_vowel(letter)}

    def worth(stretches: Stretches) -> float:
        letters = (1 if letter in consonants else _VOWEL_WORTH for letter in "".join(stretches))
        return sum(letters) - _STRETCH_COST * len(stretches)

    def chains(letters: set[str]) -> Iterator[Stretches]:
        runs = ["".join(run) for kept, run in groupby(forms[0], letters.__contains__) if kept]
        return _chains(_grown(_narrowed(runs, forms), forms), forms, consonants)

    # Vowels are so common that they can lead the alignment astray, so it is tried without them too.
    options = list(chains(common))
    if len(options) != 1 or len(options[0]) > 1 or len(options[0][0]) < _LONG_STRETCH:
        options += chains(consonants)
    return max(options, key=worth, default=[])


def _narrowed(stretches: Stretches, forms: Sequence[str]) -> Stretches:
    for form in forms:
        if stretches and _end_of(stretches, form, 0) < 0:
            stretches = Analogy(_CUT.join(stretches), form.replace(_CUT, "\1")).kept()
    return stretches


def _grown(stretches: Stretches, forms: Sequence[str]) -> Stretches:
    """The stretches with the letters that stand beside them in every form, joined if they touch."""
    if not stretches:
        return []
    between = list(zip(*(_around(form, stretches) for form in forms), strict=True))
    grown = [""]
    for at, texts in enumerate(between):
        if 0 < at < len(stretches) and len(set(texts)) == 1 and _CUT not in texts[0]:
            grown[-1] += texts[0] + stretches[at]
            continue
        start = _common_start(texts) if at else ""
        grown[-1] += start
        if at < len(stretches):
            end = _common_start([text[len(start) :][::-1] for text in texts])[::-1]
            grown.append(end + stretches[at])
    return grown[1:]


def _common_start(texts: Sequence[str]) -> str:
    return commonprefix(texts).partition(_CUT)[0]  # noqa: RUF071


def _chains(
    stretches: Stretches, forms: Sequence[str], consonants: set[str]
) -> Iterator[Stretches]:
    """The runs of stretches that belong together. A vowel or a far letter is part of an affix."""

    def is_solid(stretch: str) -> bool:
        return any(letter in consonants and not is_mark(letter) for letter in stretch)

    # A mark that starts a later stretch stands on a letter of the class.
    stretches = [
        *stretches[:1],
        *("".join(dropwhile(is_mark, stretch)) for stretch in stretches[1:]),
    ]
    stretches = [stretch.strip() for stretch in stretches if stretch.strip()]
    stretches = [
        stretch for stretch in stretches if is_solid(stretch) or len(stretch) >= _LONG_STRETCH
    ] or ([max(stretches, key=len)] if stretches else [])
    if not stretches:
        return
    between = list(zip(*(_around(form, stretches) for form in forms), strict=True))
    chain = [stretches[0]]
    for stretch, texts in zip(stretches[1:], between[1:], strict=False):
        is_near = max(map(len, texts)) <= _LONGEST_INFIX and not any(" " in t for t in texts)
        if not is_near and min(len(stretch), len(chain[-1])) < _LONG_STRETCH:
            yield chain
            chain = []
        chain.append(stretch)
    yield chain


def _end_of(stretches: Stretches, form: str, start: int) -> int:
    """The end of the stretches if each comes as early as it can, or -1 if the form lacks them."""
    for stretch in stretches:
        if (start := form.find(stretch, start)) < 0:
            return -1
        start += len(stretch)
    return start


def _around(form: str, stretches: Stretches) -> list[str]:
    """The texts before, between and after the stretches, where those are closest together."""
    best, start = (len(form) + 1, 0), form.find(stretches[0])
    while start >= 0 and (end := _end_of(stretches, form, start)) >= 0:
        best, start = min(best, (end - start, start)), form.find(stretches[0], start + 1)
    texts, done = [], 0
    for stretch in stretches:
        at = form.find(stretch, max(done, best[1]))
        texts.append(form[done:at])
        done = at + len(stretch)
    return [*texts, form[done:]]


def _recipe(form: str, stretches: Stretches) -> Template:
    parts: list[str | Slot] = []
    for number, text in enumerate(_around(form, stretches), 1):
        before, particle, after = text.partition(_CUT)
        parts += [before, Slot("S", len(stretches) + 1), after] if particle else [text]
        parts += [Slot("S", number)] if number <= len(stretches) else []
    return merged(parts)


def _particle(forms: Sequence[str]) -> str:
    """A word that ends some forms and starts all the others, as a separable prefix does."""
    last_word = next((form.rpartition(" ")[2] for form in forms if " " in form), "")
    others = [form for form in forms if not form.endswith(f" {last_word}")]
    is_particle = others and all(
        form.startswith(last_word) and form != last_word for form in others
    )
    return last_word if is_particle else ""


def _without(form: str, particle: str) -> str:
    if not particle:
        return form
    if form.endswith(f" {particle}"):
        return form.removesuffix(particle) + _CUT
    return _CUT + form.removeprefix(particle)


# Once a class is known, letters move from its members' stems into its pattern, where they say more.


_ROOT_LETTERS = 3
_EVIDENCE = 3
"""The members that must share a stretch before it is taken to be the class's."""


def tidied(members: list[ClassMember], sounds: Sounds) -> list[ClassMember]:
    """The members of one class, with such letters moved."""
    return _with_whole_vowels(_without_constant_stretches(members), sounds)


def _without_constant_stretches(members: list[ClassMember]) -> list[ClassMember]:
    """The members without a stretch that they all have beside a root: it is an affix."""
    for number in sorted(members[0].stems, reverse=True):
        stretches = {member.stems[number] for member in members}
        if (
            len(members) >= _EVIDENCE
            and len(members[0].stems) > _ROOT_LETTERS
            and len(stretches) == 1
        ):
            members = _with_stretch_as(members, number, [*stretches])
    return members


def _with_whole_vowels(members: list[ClassMember], sounds: Sounds) -> list[ClassMember]:
    """The members with vowels kept together: `p-e-ns`, `p-ie-ns` and not `p-ens`, `p-i-ens`."""
    for number in range(1, len(members[0].stems)):
        between = {around_stems(recipe)[number] for recipe in members[0].pattern if recipe}
        if "" not in between or not all(map(sounds.is_vowel, "".join(between))):
            continue
        for stretch, edge in ((number + 1, 0), (number, -1)):
            letters = {m.stems[stretch][edge] if m.stems[stretch][1:] else "" for m in members}
            if len(letters) == 1 and (letter := letters.pop()) and sounds.is_vowel(letter):
                parts: list[str | Slot] = [letter, Slot("S", stretch)]
                members = _with_stretch_as(members, stretch, parts if edge == 0 else parts[::-1])
                break
    return members


def _with_stretch_as(
    members: list[ClassMember], number: int, parts: list[str | Slot]
) -> list[ClassMember]:
    """The members with letters of a stretch moved to the class. `parts` replace its slot."""
    slot = Slot("S", number)
    is_gone = slot not in parts

    def replaced(part: str | Slot) -> list[str | Slot]:
        if isinstance(part, Slot) and is_gone and part.number > number:
            return [Slot("S", part.number - 1)]
        return parts if part == slot else [part]

    pattern = tuple(
        recipe and merged([new for part in recipe for new in replaced(part)])
        for recipe in members[0].pattern
    )
    changed = []
    for row, _, stems in members:
        rest = {} if is_gone else next(matches(tuple(parts), stems[number], {}))
        stretches = [rest.get(n, stretch) for n, stretch in stems.items() if n != number or rest]
        changed.append(ClassMember(row, pattern, dict(enumerate(stretches, 1))))
    return changed


# Where a lexeme's forms share too little for one stem, each group of them has a stem of its own.


_FORMS_COMPARED = 30
_MOST_OF_THEM = 0.75
_LEAST_STEM = 2


def has_too_little_stem(member: ClassMember) -> bool:
    letters = sum(map(len, member.stems.values()))
    shortest = min(len(form) for form in member.row.forms if form is not None)
    return 3 * letters <= shortest or letters == 1 < shortest


def with_suppletive_stems(
    row: ColumnForms, prefixes: Sequence[set[str]], sounds: Sounds
) -> ClassMember:
    """A lexeme cut into groups of forms. `prefixes` are those of regular words, by column."""
    forms = {column: form for column, form in enumerate(row.forms) if form is not None}
    recipes: dict[int, Template] = {}
    stems: Stems = {}
    usual = _all_but_a_few(list(dict.fromkeys(forms.values())), sounds)
    if usual and (main := segmented(usual, sounds)):
        recipes = {column: main[0][form] for column, form in forms.items() if form in main[0]}
        stems = main[1]
    rests = {}
    for column, form in forms.items():
        if column not in recipes:
            fitting = (p for p in prefixes[column] if form.startswith(p) and form != p)
            rests[column] = form.removeprefix(max(fitting, key=len, default=""))
    for stem, columns in _by_start(rests):
        stems[len(stems) + 1] = stem
        for column in columns:
            prefix = forms[column][: len(forms[column]) - len(rests[column])]
            recipes[column] = merged([prefix, Slot("S", len(stems)), rests[column][len(stem) :]])
    return ClassMember(row, tuple(map(recipes.get, range(len(row.forms)))), stems)


def _all_but_a_few(forms: list[str], sounds: Sounds) -> list[str]:
    """The forms without some odd ones, if the others have a good stem; else none."""
    sample = spread(forms, _FORMS_COMPARED)

    def usualness(form: str) -> float:
        return sum(LCSseq.normalized_similarity(form, other) for other in sample)

    usual = sorted(forms, key=usualness, reverse=True)[: round(_MOST_OF_THEM * len(forms))]
    stem = "".join(_shared_stretches(usual, sounds))
    if len(stem) < max(_LEAST_STEM, min(map(len, usual)) / 3):
        return []
    return [form for form in forms if LCSseq.similarity(stem, form) == len(stem)]


def _by_start(forms: dict[int, str]) -> list[tuple[str, list[int]]]:
    """Stems with their columns. The stem that accounts for the most letters is taken first."""
    groups = []
    while forms:
        starts: dict[str, list[int]] = defaultdict(list)
        for column, form in forms.items():
            for end in range(min(_LEAST_STEM, len(form)), len(form) + 1):
                if end == len(form) or not is_mark(form[end]):
                    starts[form[:end]].append(column)
        worth = Counter({s: (len(found) ** 2 - 0.5) * len(s) for s, found in starts.items()})
        [(stem, _)] = worth.most_common(1)
        groups.append((stem, starts[stem]))
        forms = {column: form for column, form in forms.items() if column not in starts[stem]}
    return sorted(groups, key=lambda group: group[1][0])
