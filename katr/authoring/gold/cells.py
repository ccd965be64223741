"""From a gold row's tags to the cells that they stand for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from katr.authoring.gold.bundles import Bundle, keys_of, read_bundle, roles_in, word_classes
from katr.results import Path
from katr.tables.codec import path_cell, tsv_cell
from katr.tags.abbreviations import WORD_CLASSES
from katr.tags.tagging import Tagging, upper_tags

Keys = tuple[str, ...]


class _Cell(NamedTuple):
    path: Path
    keys: Keys


class Cells:
    """The shown cells of some lexemes. `taggings` are the ways to tag them, best first."""

    def __init__(self, paths: list[Path], word_class: str, taggings: Sequence[Tagging]) -> None:
        self._paths, self._word_class, self._taggings = paths, word_class, taggings
        self._class_keys = keys_of(read_bundle(word_class))
        self._found: dict[str, list[Path]] = {}

    def fitting(self, text: str, bundle: Bundle) -> list[Path]:
        """The cells that the tags mean. There are several only if nothing tells them apart."""
        if text not in self._found:
            self._found[text] = self._by_text.get(text) or self._search(bundle)
        return self._found[text]

    def have_wider(self, bundle: Bundle) -> bool:
        """Whether some cell has these tags among others."""
        return any(spelling.wider(keys) for spelling, keys, _ in self._readings(bundle))

    @cached_property
    def _by_text(self) -> dict[str, list[Path]]:
        """By the very text that katr writes for them. Where two formats clash, the first holds."""
        tagging, word_class = self._taggings[0], self._word_class
        writers: list[Callable[[Path], str]] = [
            lambda path: ";".join(tagging.unimorph(path, word_class)),
            lambda path: "".join(upper_tags(path)),
            lambda path: "".join(upper_tags(path, tagging, word_class)),
            path_cell,
            lambda path: tsv_cell(" ".join(path)),
        ]
        found: dict[str, list[Path]] = {}
        for write in reversed(writers):
            texts: dict[str, list[Path]] = {}
            for path in self._paths:
                texts.setdefault(write(path), []).append(path)
            found |= texts
        return found

    @cached_property
    def _spellings(self) -> list[_Spelling]:
        spellings = []
        for tagging in self._taggings:
            bundles = {path: read_bundle(";".join(tagging.unimorph(path))) for path in self._paths}
            roles = {role for bundle in bundles.values() for role in roles_in(bundle)}
            spellings.append(_Spelling(bundles, roles))
            if roles:
                spellings.append(_Spelling(bundles, set(), needs_plain_tags=True))
        return spellings

    def _search(self, bundle: Bundle) -> list[Path]:
        readings = self._readings(bundle)
        for find in (_Spelling.alike, _Spelling.only_wider):
            for spelling, keys, features in readings:
                if cells := find(spelling, keys):
                    order = [key for key in cells[0].keys if key in features]
                    return _in_order(cells, keys_of(bundle, spelling.roles, order))
        return []

    def _readings(self, bundle: Bundle) -> list[tuple[_Spelling, Keys, Keys]]:
        """The tags as each spelling can take them, with the brackets' names that stay as tags."""
        readings = []
        roles = roles_in(bundle)
        for spelling in self._spellings:
            if roles and spelling.needs_plain_tags:
                continue
            for features in dict.fromkeys([tuple(sorted(roles & spelling.keys)), ()]):
                keys = keys_of(bundle, spelling.roles, features)
                # The tag of the lexeme's class may be there or not, but that of another may not.
                named = [key for key in keys if key not in spelling.keys]
                wanted, own = word_classes(named), word_classes(self._class_keys)
                if wanted and own and set(own).isdisjoint(word_classes(keys)):
                    continue
                kept = (key for key in keys if key not in named or key not in self._class_keys)
                readings.append((spelling, tuple(kept), features))
        return readings


class _Spelling:
    """The cells with one kind of tags. The keys in the brackets of `roles` belong to the role."""

    def __init__(
        self, bundles: dict[Path, Bundle], roles: set[str], *, needs_plain_tags: bool = False
    ) -> None:
        self.roles, self.needs_plain_tags = roles, needs_plain_tags
        cells = [_Cell(path, keys_of(bundle, roles)) for path, bundle in bundles.items()]
        self.keys = {key for cell in cells for key in cell.keys}
        self._by_core: dict[Keys, list[_Cell]] = {}
        for cell in cells:
            self._by_core.setdefault(_core(cell.keys), []).append(cell)

    def alike(self, keys: Keys) -> list[_Cell]:
        """Those with the same features, each as many times. Either side may lack a word class."""
        cells, wanted = self._by_core.get(_core(keys), []), WORD_CLASSES.intersection(keys)
        return (
            [cell for cell in cells if sorted(cell.keys) == sorted(keys)]
            or [cell for cell in cells if WORD_CLASSES.intersection(cell.keys) == wanted]
            or [cell for cell in cells if WORD_CLASSES.intersection(cell.keys) < wanted]
            or ([] if wanted else cells)
        )

    def wider(self, keys: Keys) -> list[list[_Cell]]:
        """Those that have more features, sorted into lists of cells with the same ones."""
        wanted = Counter(_core(keys))
        return [
            cells
            for core, cells in self._by_core.items()
            if all(key in core for key in wanted) and wanted < Counter(core)
        ]

    def only_wider(self, keys: Keys) -> list[_Cell]:
        """A theory may name what the tags take for granted."""
        wider = self.wider(keys) if _core(keys) else []
        cells, wanted = wider[0] if len(wider) == 1 else [], WORD_CLASSES.intersection(keys)
        return [c for c in cells if not wanted or WORD_CLASSES.intersection(c.keys) <= wanted]


def _core(keys: Keys) -> Keys:
    return tuple(sorted(key for key in keys if key not in WORD_CLASSES))


def _in_order(cells: list[_Cell], wanted: Keys) -> list[Path]:
    """Of cells with the same features, those that have them in the wanted order; or else all.

    Only rivals need be in order, so `sg 1 pl 3` picks <1 sg 3 pl> from among its permutations.
    """
    if len(cells) == 1:
        return [cells[0].path]
    rivals = _rivals([_among(cell.keys, set(wanted) - WORD_CLASSES) for cell in cells])
    agreeing = [
        cell
        for cell in cells
        if all(_among(cell.keys, keys) == _among(wanted, keys) for keys in rivals)
    ]
    return [cell.path for cell in agreeing or cells]


def _rivals(orders: Iterable[Keys]) -> list[set[str]]:
    """The sets of keys that take each other's places."""
    rivals: list[set[str]] = []
    for place in zip(*orders, strict=False):
        keys = set(place)
        keys = keys.union(*(each for each in rivals if each & keys))
        rivals = [*(each for each in rivals if not each & keys), keys]
    return rivals


def _among(keys: Keys, chosen: Collection[str]) -> Keys:
    return tuple(key for key in keys if key in chosen)
