"""Finding the classes and stems that fit some known forms.

Stems are guessed by undoing sandhi and matching templates; a guess counts only if the machine
then spells the known form from it.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, product
from typing import TypeVar
from unicodedata import normalize

from katr.charts.model import Chart, Harmony, Lexeme, Sandhi, Slot, Template, fill, source_stem
from katr.charts.realization import realize
from katr.charts.templates import Stems, matches
from katr.errors import UsageError
from katr.text.characters import in_nfc

MAX_SPELLINGS = 2000
MAX_GUESSES = 50_000
_T = TypeVar("_T")


def fitting_lexemes(chart: Chart, known: Iterable[tuple[Sequence[int], str]]) -> list[Lexeme]:
    """Each known form comes with the columns that it may be in. Fewest stems first."""
    # A lexeme may list a stem that its class refers, so each attested way to share stems is tried.
    ways: dict[str, dict[frozenset[int], None]] = {
        name: {frozenset(): None} for name in chart.classes
    }
    for lexeme in chart.lexemes:
        if referred := chart.classes[lexeme.inflection_class].referrals.keys():
            ways[lexeme.inflection_class][frozenset(referred & lexeme.stems)] = None
    fits: dict[tuple[str, frozenset[int]], list[Stems]] = {
        (name, way): [{}] for name in ways for way in sorted(ways[name], key=len)
    }
    for columns, form in known:
        found = _stems_for(chart, {name for name, _ in fits}, columns, form)
        fits = {
            (name, way): joined
            for (name, way), so_far in fits.items()
            if (joined := _joined(so_far, found[name], chart.classes[name].referrals, way))
        }
    simplest: dict[str, list[Stems]] = {}
    for (name, _), options in fits.items():
        simplest.setdefault(name, options)
    order = sorted(simplest, key=lambda name: -chart.classes[name].frequency)
    lexemes = [Lexeme("", name, stems) for name in order for stems in simplest[name]]
    return sorted(lexemes, key=lambda lexeme: len(set(lexeme.stems.values())))


def _joined(
    so_far: list[Stems], found: list[Stems], referrals: Mapping[int, int], listed: frozenset[int]
) -> list[Stems]:
    joined: dict[tuple[tuple[int, str], ...], None] = {}
    for old, new in _limited(product(so_far, found)):
        stems, own = dict(old), dict.fromkeys(listed, "")
        if all(stems.setdefault(source_stem(n, referrals, own), s) == s for n, s in new.items()):
            joined[tuple(sorted(stems.items()))] = None
    return [dict(stems) for stems in joined]


def _limited(guesses: Iterable[_T]) -> list[_T]:
    kept = list(islice(guesses, MAX_GUESSES + 1))
    if len(kept) > MAX_GUESSES:
        raise UsageError(f"more than {MAX_GUESSES:,} sets of stems might fit", "name the cells")
    return kept


def _stems_for(
    chart: Chart, classes: set[str], columns: Sequence[int], form: str
) -> dict[str, list[Stems]]:
    spellings = _before_sandhi(chart, form)

    changes = (change for rule in chart.sandhi for change in _changes(rule, chart))
    rewritten = {before for before, after in changes if before not in after}

    def is_plain(stems: Stems) -> bool:
        """A stem that sandhi would change by itself only respells another: `rēcs` for `rēx`."""
        return not any(text in stem for stem in stems.values() for text in rewritten)

    @cache
    def guesses(recipe: Template) -> list[Stems]:
        found = _limited(
            {number: in_nfc(stem) for number, stem in stems.items()}
            for text in spellings
            for spelled in _harmonized(recipe, text, chart.harmony)
            for stems in matches(_in_nfd(spelled), text, {})
        )
        return list(filter(is_plain, found))

    wanted: dict[tuple[str, tuple[tuple[int, str], ...]], set[int]] = defaultdict(set)
    for name in classes:
        for column in columns:
            recipe = fill(chart.templates[column], chart.classes[name].cells[column])
            for stems in guesses(recipe) if recipe is not None else ():
                wanted[name, tuple(stems.items())].add(column)
    keys = sorted(_limited(wanted))
    lexemes = [Lexeme("", name, dict(stems)) for name, stems in keys]
    found: dict[str, list[Stems]] = defaultdict(list)
    for place, column, spelled in realize(chart, lexemes, columns):
        if spelled == form and column in wanted[keys[place]]:
            found[keys[place][0]].append(dict(keys[place][1]))
    return found


def _in_nfd(recipe: Template) -> Template:
    return tuple(normalize("NFD", part) if isinstance(part, str) else part for part in recipe)


def _harmonized(recipe: Template, text: str, rules: Sequence[Harmony]) -> Iterator[Template]:
    """The recipe with letters in place of its symbols, in each way that `text` might have it."""

    def options(part: str | Slot) -> list[str | Slot]:
        if isinstance(part, Slot) or not any(rule.symbol in part for rule in rules):
            return [part]
        pattern = re.escape(part)
        for rule in rules:
            letters = "|".join(map(re.escape, rule.triggers()))
            pattern = pattern.replace(re.escape(rule.symbol), f"(?:{letters})")
        return list(dict.fromkeys(re.findall(f"(?=({pattern}))", in_nfc(text))))

    return product(*map(options, recipe))


def _before_sandhi(chart: Chart, form: str) -> list[str]:
    """What the form may have been before sandhi, in NFD: each rule is undone at most once."""
    spellings = {form: None}
    for rule in reversed(chart.sandhi):
        changes = list(_changes(rule, chart))
        for text, (before, after) in product(list(spellings), changes):
            padded = f" {text} "
            start = padded.find(after)
            while start >= 0 and len(spellings) < MAX_SPELLINGS:
                spellings[(padded[:start] + before + padded[start + len(after) :]).strip()] = None
                start = padded.find(after, start + 1)
    return [normalize("NFD", text) for text in spellings]


def _changes(rule: Sandhi, chart: Chart) -> Iterator[tuple[str, str]]:
    """The rule's instances as text before and after, with a space for a word's edge."""
    classes = [
        (*chart.sounds[text], *[""] * (kind == "repeat"))
        for kind, text in rule.pattern
        if kind in ("class", "repeat")
    ]
    start, end = (" " * (rule.pattern[place].kind == "edge") for place in (0, -1))
    for members in islice(product(*classes), MAX_SPELLINGS):
        unused = iter(members)
        before, after = (
            "".join(
                members[int(text) - 1]
                if kind == "capture"
                else next(unused)
                if kind in ("class", "repeat")
                else text
                for kind, text in side
            )
            for side in rule
        )
        # Harmony comes later, so a symbol that the rule leaves shows as one of its letters.
        left = [harmony for harmony in chart.harmony if harmony.symbol in after]
        for letters in product(*(harmony.triggers() for harmony in left)):
            old, new = before, after
            for harmony, letter in zip(left, letters, strict=True):
                old, new = (text.replace(harmony.symbol, letter) for text in (old, new))
            yield start + old + end, start + new + end
