"""From a gold row's tags to the cells that they stand for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from katr.features.abbreviations import WORD_CLASSES
from katr.features.features import split_features
from katr.features.tagging import upper_tags
from katr.results import Path
from katr.tables.codec import path_cell, tsv_cell
from katr.testing.bundles import (
    Bundle,
    flattened,
    is_of_another_class,
    keys_of,
    read_bundle,
    roles_in,
)
from katr.testing.spellings import Reading, Spelling, Vocabulary, core_of


class Fit(NamedTuple):
    """The cells that some tags mean, and the atoms of theirs that the tags leave out.

    If there are none, a cell may have the tags in another order, or with marked features besides.
    """

    paths: list[Path]
    left_out: tuple[str, ...] = ()
    reordered: Path | None = None
    wider: Path | None = None


class Cells:
    """The shown cells of some lexemes."""

    def __init__(self, paths: list[Path], word_class: str, vocabulary: Vocabulary) -> None:
        self._paths, self._word_class, self._vocabulary = paths, word_class, vocabulary
        self._class_keys = keys_of(read_bundle(word_class))
        self._found: dict[str, Fit] = {}

    def fit(self, text: str, bundle: Bundle) -> Fit:
        """There are several cells only if nothing tells them apart."""
        if text not in self._found:
            paths = self._by_text.get(text)
            self._found[text] = Fit(paths) if paths else self._search(text, bundle)
        return self._found[text]

    @cached_property
    def _by_text(self) -> dict[str, list[Path]]:
        """By the very text that katr writes for them. Where two formats clash, the first holds."""
        tagging, word_class = self._vocabulary.taggings[0], self._word_class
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
    def _spellings(self) -> list[Spelling]:
        spellings = []
        for tagging in self._vocabulary.taggings:
            spelling = Spelling(self._paths, tagging, self._vocabulary)
            spellings.append(spelling)
            if spelling.roles:
                spellings.append(Spelling(self._paths, tagging, self._vocabulary, is_plain=True))
        return spellings

    @cached_property
    def _atoms(self) -> set[str]:
        return {atom for path in self._paths for atom in path}

    def _search(self, text: str, bundle: Bundle) -> Fit:
        readings = self._readings(bundle)
        words = (word for word in split_features(text, r"[;+\s]") if word not in self._atoms)
        if WORD_CLASSES.issuperset(map(str.lower, words)):
            # The atoms' own names mean those atoms, even if #tags gives their tags to others.
            own = self._vocabulary.taggings[-1]
            readings.sort(key=lambda each: each[0].tagging is not own)
        reordered = None
        for find in (Spelling.alike, Spelling.unmarked, Spelling.unspecified):
            for spelling, reading in readings:
                found = find(spelling, reading)
                if cells := spelling.in_order(found, reading):
                    return Fit([cell.path for cell in cells], spelling.left_out(cells, reading))
                reordered = reordered or (found[0].path if found else None)
            if reordered:
                return Fit([], reordered=reordered)
        wider = (cell.path for spelling, each in readings for cell, _ in spelling.wider(each))
        return Fit([], wider=next(wider, None))

    def _readings(self, bundle: Bundle) -> list[tuple[Spelling, Reading]]:
        readings = []
        roles = roles_in(bundle)
        for spelling in self._spellings:
            if roles and spelling.is_plain:
                continue
            for features in dict.fromkeys([frozenset(roles & spelling.keys), frozenset()]):
                keys = keys_of(bundle, spelling.roles, features)
                # The tag of the lexeme's class may be there or not, but that of another may not.
                named = [key for key in keys if key not in spelling.keys]
                if is_of_another_class(named, keys, self._class_keys):
                    continue
                spare = set(named).intersection(self._class_keys)
                kept = tuple(tag for tag in bundle if tag.inner or tag.key not in spare)
                keys, brackets = flattened(kept, spelling.roles, features)
                readings.append((spelling, Reading(keys, core_of(keys), brackets)))
        return readings
