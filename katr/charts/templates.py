"""Putting stems into a recipe, and finding them in a form. No sandhi applies here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from katr.charts.model import Slot, Template

Stems = dict[int, str]


def spelled(recipe: Template, stems: Mapping[int, str]) -> str:
    return "".join([part if isinstance(part, str) else stems[part.number] for part in recipe])


def matches(recipe: Template, text: str, stems: Stems) -> Iterator[Stems]:
    """Each way to add to `stems` so that they spell `text`. A helper may be any letters."""
    if not recipe:
        yield from () if text else (stems,)
        return
    part, rest = recipe[0], recipe[1:]
    if isinstance(part, Slot) and part.kind == "S" and part.number in stems:
        part = stems[part.number]
    if isinstance(part, str):
        if text.startswith(part):
            yield from matches(rest, text[len(part) :], stems)
    elif not rest or not isinstance(rest[-1], str) or text.endswith(rest[-1]):
        for end in range(1 if rest else max(len(text), 1), len(text) + 1):
            stem = {part.number: text[:end]} if part.kind == "S" else {}
            yield from matches(rest, text[end:], stems | stem)


def merged(parts: Iterable[str | Slot]) -> Template:
    """With adjacent texts as one, and no empty text."""
    recipe: list[str | Slot] = []
    for part in filter(None, parts):
        if isinstance(part, str) and recipe and isinstance(last := recipe[-1], str):
            recipe[-1] = last + part
        else:
            recipe.append(part)
    return tuple(recipe)


def around_stems(recipe: Template) -> list[str]:
    """The texts before, between and after the slots."""
    texts = [""]
    for part in recipe:
        if isinstance(part, str):
            texts[-1] += part
        else:
            texts.append("")
    return texts
