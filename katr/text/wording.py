"""Pieces of text that messages and reports share: plurals, short lists and near misses."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

_LEAST_LIKENESS = 0.7
# With more than these, it pays to import rapidfuzz.
_MANY_NAMES = 10_000


def plural(noun: str, number: int) -> str:
    return noun if number == 1 else f"{noun}s"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {plural(noun, number)}"


def some_of(names: Sequence[str], most: int = 3, *, total: int = 0) -> str:
    """The first few names, and how many of them, or of a larger `total`, are left out."""
    rest = max(len(names), total) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def place(file: str, line: int) -> str:
    """A position without its folder, for use inside a line of text."""
    return f"{os.path.basename(file)}:{line}"


def abridged(atoms: Sequence[str], most: int = 40) -> Sequence[str]:
    return atoms if len(atoms) <= most else (*atoms[: most - 8], "…", *atoms[-7:])


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint that names the near misses of `name`, or "" if it has none."""
    return suggestion(near_misses(name, known))


def suggestion(meant: Sequence[str]) -> str:
    return f"did you mean {' or '.join(map(repr, meant))}?" if meant else ""


def near_misses(name: str, known: Iterable[str]) -> list[str]:
    """At most three, the nearest first."""
    from difflib import get_close_matches

    folded = name.casefold()
    letters = set(folded)
    known = list(known)
    if len(known) > _MANY_NAMES:
        known = _sifted(folded, known)
    similar = {
        key: other
        for other in known
        if abs(len(other) - len(name)) <= 3
        and len(letters.symmetric_difference(key := other.casefold())) <= 4
        and other != name
    }
    matches = get_close_matches(folded, list(similar)[:2000], n=3, cutoff=_LEAST_LIKENESS)
    if folded in similar:
        matches = [folded]
    return [similar[match] for match in matches]


def _sifted(folded: str, names: list[str]) -> list[str]:
    """No name is lost by this: difflib never finds two texts more alike than this measure does."""
    from rapidfuzz.distance.Indel import normalized_similarity
    from rapidfuzz.process import extract_iter

    found = extract_iter(
        folded,
        map(str.casefold, names),
        scorer=normalized_similarity,
        score_cutoff=_LEAST_LIKENESS - 0.01,
    )
    return [names[at] for _, _, at in found]
