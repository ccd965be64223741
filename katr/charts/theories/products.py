"""Cells as products of features, for a short #show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from katr.charts.theories.categories import category_of, rank_of
from katr.results import Path

Product: TypeAlias = tuple[Path, ...]
"""The atoms that may stand in each place of a path."""


def products(paths: Iterable[Path]) -> list[Product]:
    """Together they give each path once."""
    found: list[Product] = [tuple((atom,) for atom in path) for path in paths]
    # Agreement first, as it makes the tables that grammars print. The cells of one table then
    # have the same products, and tables can be joined in turn.
    for categories in (("person", "number", "gender", "case"), None):
        for place in reversed(range(max(map(len, found)))):
            found = _joined(found, place, categories)
    return found


def category_in(atoms: Path) -> str:
    """That of the first atom whose category is known."""
    return next(filter(None, map(category_of, atoms)), "")


def _joined(found: list[Product], place: int, categories: Path | None) -> list[Product]:
    """Those that differ only at `place`, in features of one category, become one."""

    def context(product: Product) -> tuple[Product, Product, int]:
        return product[:place], product[place + 1 :], len(product)

    # A feature that is not known is taken to be of the same category as its rivals.
    rivals = {context(p): c for p in found if p[place:] and (c := category_in(p[place]))}
    groups: dict[object, list[Product]] = defaultdict(list)
    for product in found:
        # Cells of one word make no table, and so keep their order.
        if place >= len(product) or len(product) == 1:
            groups[product].append(product)
            continue
        category = category_in(product[place]) or rivals.get(context(product), "")
        is_joined = not categories or category in categories
        groups[(context(product), category) if is_joined else product].append(product)
    joined = []
    for first, *others in groups.values():
        if others:
            atoms = [atom for product in (first, *others) for atom in product[place]]
            atoms.sort(key=lambda atom: (0, rank_of(atom)) if category_of(atom) else (1,))
            first = (*first[:place], tuple(atoms), *first[place + 1 :])
        joined.append(first)
    return joined
