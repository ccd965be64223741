"""How stems show in a form, learned from one word and applied to others.

From the root `ktb` and the form `yaktub` comes the pattern `ya 0 u 1`, with the root `0 1`. From
`wjd` and `yajid` comes `ya 0 i 1`, with the root `w 0 1`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice, pairwise
from typing import Generic, NamedTuple, TypeAlias, TypeVar

_MOST_VARIABLES = 6
_MOST_MATCHES = 80
# A shorter stem may well occur again in an affix.
_SHORTEST_COPY = 3
_TAKEN = "\0"
# A part of a stem that repeats the sign before it, as in a root whose last letter is doubled.
_AGAIN = -1

Use = TypeVar("Use")
StemParts: TypeAlias = tuple[str | int, ...]
Stems: TypeAlias = tuple[tuple[str, str], ...]


class StemPattern(NamedTuple):
    """A form as `texts`, with one of `variables` between each two, and `stems` made of those.

    Variables are numbers. Where nothing else shows how a stem is cut, `widths` has the size of each
    variable, or 0.
    """

    texts: tuple[str, ...]
    variables: tuple[int, ...]
    stems: tuple[tuple[str, StemParts], ...]
    widths: tuple[int, ...] = ()

    def matches(self, form: str) -> list[Stems]:
        """The stems for each way to match a form that starts and ends as the pattern does."""
        if not self.variables:
            ways: list[dict[int, str]] = [{}] * (form == self.texts[0])
        else:
            middle = form[len(self.texts[0]) : len(form) - len(self.texts[-1])]
            ways = list(islice(self._ways(middle, 0, {}), _MOST_MATCHES))
        return [tuple((field, _filled(parts, way)) for field, parts in self.stems) for way in ways]

    def _ways(self, rest: str, at: int, known: dict[int, str]) -> Iterator[dict[int, str]]:
        variable, width = self.variables[at], self.widths[at] if self.widths else 0
        if at == len(self.variables) - 1:
            if known.get(variable, rest) == rest and (rest or not at) and width in (0, len(rest)):
                yield known | {variable: rest}
            return
        text = self.texts[at + 1]
        end = rest.find(text, width or 1)
        while end > 0 and width in (0, end):
            if known.get(variable, rest[:end]) == rest[:end]:
                more = known | {variable: rest[:end]}
                yield from self._ways(rest[end + len(text) :], at + 1, more)
            end = rest.find(text, end + 1)


def _filled(parts: StemParts, way: dict[int, str]) -> str:
    text = ""
    for part in parts:
        text += part if isinstance(part, str) else text[-1:] if part == _AGAIN else way[part]
    return text


class _SharedStretch(NamedTuple):
    """Letters of a form that are also in a stem."""

    start: int
    size: int
    field: str
    start_in_stem: int


def learn(stems: Mapping[str, str], form: str) -> StemPattern:
    """The pattern of a form for its stems. The longest stems and stretches are found first."""
    if len(stems) == 1:
        ((field, stem),) = stems.items()
        if stem and stem in form:
            texts = tuple(form.split(stem, -1 if len(stem) >= _SHORTEST_COPY else 1))
            return StemPattern(texts, (0,) * (len(texts) - 1), ((field, (0,)),))
    free = form
    found: list[_SharedStretch] = []
    for field in sorted(stems, key=lambda field: -len(stems[field])):
        shared = _shared(stems[field], free, 0, 0)
        # A few letters in common are chance.
        is_seen = 3 * sum(size for _, _, size in shared) >= len(stems[field])
        if is_seen and len(found) + len(shared) <= _MOST_VARIABLES:
            for in_stem, start, size in shared:
                found.append(_SharedStretch(start, size, field, in_stem))
                free = free[:start] + _TAKEN * size + free[start + size :]
    found.sort()
    starts, ends = (
        [stretch.start for stretch in found],
        [stretch.start + stretch.size for stretch in found],
    )
    texts = tuple(form[a:b] for a, b in zip([0, *ends], [*starts, len(form)], strict=True))
    parts = tuple((field, _stem_parts(field, stems[field], found)) for field in sorted(stems))
    return StemPattern(texts, tuple(range(len(found))), parts, _widths(found))


def _widths(found: list[_SharedStretch]) -> tuple[int, ...]:
    """The fixed sizes of variables. Of two stretches that touch, the shorter keeps its size."""
    widths = [0] * len(found)
    for at, (one, other) in enumerate(pairwise(found)):
        if one.field == other.field and one.start + one.size == other.start:
            shorter = at if one.size < other.size else at + 1
            widths[shorter] = found[shorter].size
    return tuple(widths) if any(widths) else ()


def _stem_parts(field: str, stem: str, found: list[_SharedStretch]) -> StemParts:
    parts: list[str | int] = []
    end = 0
    for variable, (_, size, owner, start) in enumerate(found):
        if owner == field:
            parts += stem[end:start], variable
            end = start + size
    parts.append(_AGAIN if end and stem[end:] == stem[end - 1] else stem[end:])
    return tuple(part for part in parts if part != "")


def _shared(stem: str, form: str, in_stem: int, in_form: int) -> list[tuple[int, int, int]]:
    """The stretches that both have, in order: the start in each, and the size."""
    best = start = place = 0
    for at in range(len(stem)):
        while at + best < len(stem) and (found := form.find(stem[at : at + best + 1])) >= 0:
            best, start, place = best + 1, at, found
    if not best:
        return []
    stem_end, form_end = start + best, place + best
    return [
        *_shared(stem[:start], form[:place], in_stem, in_form),
        (in_stem + start, in_form + place, best),
        *_shared(stem[stem_end:], form[form_end:], in_stem + stem_end, in_form + form_end),
    ]


class PatternIndex(Generic[Use]):
    """Patterns by their last and first texts, each with what it was learned from."""

    def __init__(self) -> None:
        self._by_ends: dict[str, dict[str, dict[StemPattern, list[Use]]]] = {}

    def add(self, pattern: StemPattern, use: Use) -> None:
        start = pattern.texts[0] if pattern.variables else ""
        by_start = self._by_ends.setdefault(pattern.texts[-1], {})
        by_start.setdefault(start, {}).setdefault(pattern, []).append(use)

    def matches(self, form: str) -> Iterator[tuple[Stems, list[Use]]]:
        for end in range(len(form) + 1):
            by_start = self._by_ends.get(form[end:])
            for start in range(end + 1) if by_start else ():
                if by_start and (patterns := by_start.get(form[:start])):
                    for pattern, uses in patterns.items():
                        for stems in pattern.matches(form):
                            yield stems, uses
