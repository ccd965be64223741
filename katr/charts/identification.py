"""Finding the classes and stems that fit some known forms.

Stems are guessed by undoing sandhi and matching templates; a guess counts only if the machine
then spells the known form from it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import chain, islice, product
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from katr.arguments import TEXT, pairs
from katr.charts.model import CHART, Chart, Lexeme, Sandhi, Slot, Template, source_stem, variants
from katr.charts.realization import realize
from katr.errors import UsageError
from katr.text.characters import in_nfc
from katr.text.wording import did_you_mean

MAX_SPELLINGS = 2000
MAX_GUESSES = 50_000
Stems = dict[int, str]
_T = TypeVar("_T")


class Match(NamedTuple):
    """`forms` has each cell's predicted variants, for the cells whose stems are now known."""

    inflection_class: str
    stems: Stems
    forms: dict[str, list[str]]


def identify(chart: Chart, known: Mapping[str, str] | Iterable[tuple[str, str]]) -> list[Match]:
    """The classes and stems that fit some forms, fewest stems first.

    Args:
        chart: From `load`, `parse` or `induce`.
        known: Forms by cell, or pairs of a cell and a form. The cell may be "ANY".
    """
    CHART.check(chart=chart)
    cells = [cell for cell, _ in variants(chart.columns)]
    items = known.items() if isinstance(known, Mapping) else known
    given = pairs("known", items, "a pair of a cell and a form")
    for text in chain(*given):
        TEXT.check(**{"each cell and form of known": text})
    if not given:
        raise UsageError("give at least one known form")
    # A lexeme may list a stem that its class refers, so each attested way to share stems is tried.
    ways: dict[str, dict[frozenset[int], None]] = {
        name: {frozenset(): None} for name in chart.classes
    }
    for lexeme in chart.lexemes:
        referred = chart.classes[lexeme.inflection_class].referrals.keys()
        ways[lexeme.inflection_class][frozenset(referred & lexeme.stems)] = None
    fits: dict[tuple[str, frozenset[int]], list[Stems]] = {
        (name, way): [{}] for name in ways for way in sorted(ways[name], key=len)
    }
    for cell, form in given:
        cell, form = in_nfc(cell), in_nfc(form)
        columns = [place for place, name in enumerate(cells) if name == cell]
        if not columns and cell != "ANY":
            hint = did_you_mean(cell, cells) or f"its cells are like {cells[0]!r}"
            raise UsageError(f"{chart.name} has no cell {cell!r}; {hint}")
        found = _stems_for(chart, {name for name, _ in fits}, columns or range(len(cells)), form)
        fits = {
            (name, way): joined
            for (name, way), so_far in fits.items()
            if (joined := _joined(so_far, found[name], chart.classes[name].referrals, way))
        }
    simplest: dict[str, list[Stems]] = {}
    for (name, _), options in fits.items():
        simplest.setdefault(name, options)
    order = sorted(simplest, key=lambda name: -chart.classes[name].frequency)
    matches = [Match(name, stems, {}) for name in order for stems in simplest[name]]
    matches.sort(key=lambda match: len(set(match.stems.values())))
    lexemes = [Lexeme("", match.inflection_class, match.stems) for match in matches]
    for place, column, form in realize(chart, lexemes):
        matches[place].forms.setdefault(cells[column], []).append(form)
    return matches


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
        raise UsageError(f"more than {MAX_GUESSES:,} sets of stems might fit; name the cells")
    return kept


def _stems_for(
    chart: Chart, classes: set[str], columns: Iterable[int], form: str
) -> dict[str, list[Stems]]:
    spellings = _before_sandhi(chart, form)

    changes = (change for rule in chart.sandhi for change in _changes(rule, chart.sounds))
    rewritten = {before for before, after in changes if before not in after}

    def is_plain(stems: Stems) -> bool:
        """A stem that sandhi would change by itself only respells another: `rēcs` for `rēx`."""
        return not any(text in stem for stem in stems.values() for text in rewritten)

    @cache
    def guesses(recipe: Template) -> list[Stems]:
        found = _limited(stems for text in spellings for stems in _matches(recipe, text, {}))
        return list(filter(is_plain, found))

    wanted: dict[tuple[str, tuple[tuple[int, str], ...]], set[int]] = defaultdict(set)
    for name in classes:
        recipes = chart.recipes(name)
        for column in columns:
            for stems in guesses(recipe) if (recipe := recipes[column]) is not None else ():
                wanted[name, tuple(stems.items())].add(column)
    keys = sorted(_limited(wanted))
    lexemes = [Lexeme("", name, dict(stems)) for name, stems in keys]
    found: dict[str, list[Stems]] = defaultdict(list)
    for place, column, spelled in realize(chart, lexemes):
        if spelled == form and column in wanted[keys[place]]:
            found[keys[place][0]].append(dict(keys[place][1]))
    return found


def _matches(recipe: Template, text: str, stems: Stems) -> Iterator[Stems]:
    if not recipe:
        yield from () if text else (stems,)
        return
    part, rest = recipe[0], recipe[1:]
    if isinstance(part, Slot) and part.kind == "S" and part.number in stems:
        part = stems[part.number]
    if isinstance(part, str):
        if text.startswith(part := normalize("NFD", part)):
            yield from _matches(rest, text[len(part) :], stems)
    elif not rest or not isinstance(rest[-1], str) or text.endswith(normalize("NFD", rest[-1])):
        for end in range(1, len(text) + 1):
            stem = {part.number: in_nfc(text[:end])} if part.kind == "S" else {}
            yield from _matches(rest, text[end:], stems | stem)


def _before_sandhi(chart: Chart, form: str) -> list[str]:
    """What the form may have been before sandhi, in NFD: each rule is undone at most once."""
    spellings = {form: None}
    for rule in reversed(chart.sandhi):
        changes = list(_changes(rule, chart.sounds))
        for text, (before, after) in product(list(spellings), changes):
            padded = f" {text} "
            start = padded.find(after)
            while start >= 0 and len(spellings) < MAX_SPELLINGS:
                spellings[(padded[:start] + before + padded[start + len(after) :]).strip()] = None
                start = padded.find(after, start + 1)
    return [normalize("NFD", text) for text in spellings]


def _changes(rule: Sandhi, sounds: Mapping[str, tuple[str, ...]]) -> Iterator[tuple[str, str]]:
    """The rule's instances as text before and after, with a space for a word's edge."""
    classes = [
        (*sounds[text], *[""] * (kind == "repeat"))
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
        yield start + before + end, start + after + end
