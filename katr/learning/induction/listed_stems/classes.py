"""Dividing lexemes into classes, and their forms into stems and endings.

In each zone a lexeme's forms share a longest start, its base. A base is a stem and a theme:
Latin `laud-āv` has the present stem and a common theme, while `cēp` is a stem of its own.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from os.path import commonprefix
from typing import NamedTuple

from katr.learning.induction.listed_stems.prefixes import Split, can_cut
from katr.learning.induction.listed_stems.zones import factored

Bases = tuple[str | None, ...]
Themes = tuple[str, ...]
Paradigm = Sequence[Split | None]
CLASS_COST = 8
"""The extra stems that it is worth listing to save a class; fewer in a small lexicon."""
LEAST_SHARE = 0.02
"""Of the lexemes that have a zone, the share that a theme must occur with."""
MODELS_TRIED = 100


class Member(NamedTuple):
    """A lexeme's stem in each zone, and its prefix and ending in each column."""

    stems: Bases
    affixes: tuple[Split | None, ...]


def find_classes(paradigms: Sequence[Paradigm], zones: list[list[int]]) -> list[Member]:
    """Lexemes with the same affixes are a class."""
    bases: list[Bases] = []
    shapes: list[Hashable] = []
    for paradigm in paradigms:
        rests = [split and split.rest for split in paradigm]
        starts, endings = zip(*(factored([rests[c] for c in zone]) for zone in zones), strict=True)
        bases.append(starts)
        shapes.append((endings, tuple(split and split.prefix for split in paradigm)))
    inventory = _common_themes(bases)
    groups: dict[Hashable, dict[Themes, list[int]]] = defaultdict(lambda: defaultdict(list))
    for lexeme, shape in enumerate(shapes):
        groups[shape][_choose_themes(bases[lexeme], inventory)].append(lexeme)
    members: dict[int, Member] = {}
    for classes in groups.values():
        for themes, lexemes in _merged(classes, bases).items():
            for lexeme in lexemes:
                members[lexeme] = _member(paradigms[lexeme], _stems(bases[lexeme], themes), zones)
    return _with_defectives_fitted([members[n] for n in range(len(members))], paradigms, zones)


def _stems(bases: Bases, themes: Themes) -> Bases:
    return tuple(base and base.removesuffix(t) for base, t in zip(bases, themes, strict=True))


def _stem_count(stems: Bases) -> int:
    return len(set(stems) - {None})


def _member(paradigm: Paradigm, stems: Bases, zones: list[list[int]]) -> Member:
    affixes = list(paradigm)
    for stem, zone in zip(stems, zones, strict=True):
        for column in zone:
            if split := paradigm[column]:
                affixes[column] = Split(split.prefix, split.rest[len(stem or "") :])
    return Member(stems, tuple(affixes))


def _common_themes(lexicon: list[Bases]) -> list[dict[str, int]]:
    """For each zone, what its base often adds to the lexeme's shortest, commonest first."""
    inventory = []
    for zone in range(len(lexicon[0])):
        roots: dict[str, list[str]] = defaultdict(list)
        for bases in lexicon:
            if base := bases[zone]:
                starts = (b for b in bases if b and base.startswith(b) and can_cut(base, len(b)))
                root = min(starts, key=len)
                roots[base[len(root) :]].append(root)
        total = sum(map(len, roots.values()))
        least = LEAST_SHARE * total
        counts = Counter({t: len(found) for t, found in roots.items() if len(found) >= least})
        # With no theme is the last resort: every irregular base would seem to support it.
        counts[""] = 0
        inventory.append(dict(counts.most_common()))
    return inventory


def _choose_themes(bases: Bases, inventory: list[dict[str, int]]) -> Themes:
    """Cover the bases with few stems, preferring stems that occur bare and common themes."""
    themes = [""] * len(bases)
    left = {zone: base for zone, base in enumerate(bases) if base}
    while left:
        covers: dict[str, dict[int, str]] = defaultdict(dict)
        for zone, base in left.items():
            for theme in inventory[zone]:
                cut = len(base) - len(theme)
                if cut > 0 and base.endswith(theme) and can_cut(base, cut):
                    covers[base[:cut]][zone] = theme
        _, best = max(
            covers.items(),
            key=lambda pair: (
                len(pair[1]),
                len(pair[0]) > 1,
                pair[1].get(0) == "",
                sum(inventory[zone][theme] for zone, theme in pair[1].items()),
            ),
        )
        for zone, theme in best.items():
            themes[zone] = theme
            del left[zone]
    return tuple(themes)


def _merged(classes: dict[Themes, list[int]], bases: list[Bases]) -> dict[Themes, list[int]]:
    """Fold small classes into others, moving the part of the themes that differs into stems."""

    worth = min(CLASS_COST, len(bases) // 10)

    def shared_end(first: str, second: str) -> str:
        end = commonprefix([first[::-1], second[::-1]])[::-1]  # noqa: RUF071
        while end and not can_cut(f" {end}", 1):
            end = end[1:]
        return end

    def extra_stems(old: Themes, new: Themes) -> int:
        extra = 0
        for lexeme in classes[old] if old != new else ():
            before, after = (_stem_count(_stems(bases[lexeme], t)) for t in (old, new))
            if (extra := extra + after - before) > worth:
                break
        return extra

    waiting = sorted(classes, key=lambda themes: -len(classes[themes]))
    while waiting:
        small = waiting.pop()
        options = []
        for other in waiting[:MODELS_TRIED]:
            both = tuple(map(shared_end, small, other))
            options.append((extra_stems(small, both) + extra_stems(other, both), other, both))
        if options and (best := min(options, key=lambda option: option[0]))[0] <= worth:
            _, other, both = best
            lexemes = classes.pop(other) + classes.pop(small)
            waiting.remove(other)
            classes.setdefault(both, []).extend(lexemes)
            waiting = sorted(dict.fromkeys([*waiting, both]), key=lambda t: -len(classes[t]))
    return classes


def _with_defectives_fitted(
    members: list[Member], paradigms: Sequence[Paradigm], zones: list[list[int]]
) -> list[Member]:
    """A few forms say little about where a stem ends, so cut them as a fuller class does."""
    sizes = Counter(member.affixes for member in members)
    models = {affixes: affixes.count(None) for affixes, _ in sizes.most_common(MODELS_TRIED)}
    fitted = []
    for member, paradigm in zip(members, paradigms, strict=True):
        gaps = member.affixes.count(None)
        fuller = (model for model, its_gaps in models.items() if its_gaps < gaps)
        fits = [stems for model in fuller if (stems := _fit(paradigm, model, zones))]
        fitted.append(_member(paradigm, min(fits, key=_stem_count), zones) if fits else member)
    return fitted


def _fit(paradigm: Paradigm, model: Paradigm, zones: list[list[int]]) -> Bases | None:
    stems: list[str | None] = [None] * len(zones)
    for zone, columns in enumerate(zones):
        for column in columns:
            if form := paradigm[column]:
                affix = model[column]
                if not affix or not form.rest.endswith(affix.rest):
                    return None
                stem = form.rest.removesuffix(affix.rest)
                if not stem or stems[zone] not in (None, stem):
                    return None
                stems[zone] = stem
    return tuple(stems)
