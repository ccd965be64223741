"""The one finder of near misses: the known names that a mistyped name may have been meant for.

A *near miss* is spelt much like the name, which is enough for a hint beside an error. A *slip* is
only one keystroke away, which is enough for a warning about something that works.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

MOST_OFFERED = 3
_LEAST_LIKENESS = 0.7
_SHORTEST_ABBREVIATION = 3
# With more than these, it pays to import rapidfuzz.
_MANY_NAMES = 10_000
_MOST_COMPARED = 2000


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint that names the near misses of `name`, or "" if it has none."""
    return suggestion(near_misses(name, known))


def suggestion(meant: Sequence[str]) -> str:
    return f"did you mean {' or '.join(map(repr, meant))}?" if meant else ""


def near_misses(name: str, known: Iterable[str]) -> list[str]:
    """The few names that are most like `name`, the nearest first."""
    folded, names = name.casefold(), list(known)
    letters = set(folded)
    similar = {
        key: other
        for other in (_sifted(folded, names) if len(names) > _MANY_NAMES else names)
        if abs(len(other) - len(name)) <= 3
        and len(letters.symmetric_difference(key := other.casefold())) <= 4
        and other != name
    }
    if folded in similar:
        return [similar[folded]]
    # A sound theory may ask too, for its unused tags, and should not pay for the import.
    if not similar:
        return []
    from difflib import get_close_matches

    matches = get_close_matches(
        folded, list(similar)[:_MOST_COMPARED], MOST_OFFERED, _LEAST_LIKENESS
    )
    return [similar[match] for match in matches]


def _sifted(folded: str, names: list[str]) -> list[str]:
    """The names that difflib may accept. This measure is quicker, and never the stricter one."""
    from rapidfuzz.distance.Indel import normalized_similarity
    from rapidfuzz.process import extract_iter

    alike = extract_iter(
        folded,
        map(str.casefold, names),
        scorer=normalized_similarity,
        score_cutoff=_LEAST_LIKENESS - 0.01,  # the library rounds
    )
    return [names[at] for _, _, at in alike]


def abbreviated_by(start: str, known: Iterable[str]) -> list[str]:
    """The names that begin with `start`, if it is long enough to stand for one."""
    if len(start) < _SHORTEST_ABBREVIATION:
        return []
    folded = start.casefold()
    return [other for other in known if other != start and other.casefold().startswith(folded)]


def is_one_edit_from(name: str, other: str) -> bool:
    """Whether one character was added, lost or changed, or two neighbours changed places."""
    typed, meant = _differing_parts(name, other)
    return max(len(typed), len(meant)) == 1 or (len(typed) == 2 and typed == meant[::-1])


def is_slip(name: str, other: str, *, strictly: bool = False) -> bool:
    """Whether two names differ as if by accident. `strictly` excuses short names and signs too."""
    if abs(len(name) - len(other)) > 1 or not is_one_edit_from(name, other):
        return False
    typed, meant = _differing_parts(name, other)
    differing = typed + meant
    if len(typed) == 2:
        return differing.isalpha() or not (strictly or differing.isalnum())
    # Names in a series (stem1, stem2; classA, classB) differ on purpose.
    are_small_letters = all(letter.isalpha() and not letter.isupper() for letter in differing)
    if not are_small_letters and (strictly or differing.isalnum()):
        return False
    # In three letters or fewer, another letter is likely to be another feature: acc and act.
    is_short = max(len(name), len(other)) <= 3
    return not (is_short and (strictly or len(name) == len(other)))


def possible_slips(names: Collection[str], known: Iterable[str]) -> dict[str, set[str]]:
    """The candidates for each name's slips: a few of `known`, with all that are one edit away.

    Two such words become the same when each loses at most one letter, so no pair is compared.
    """

    def stubs(word: str) -> set[str]:
        start = word.lower()[:40]
        return {start[:at] + start[at + 1 :] for at in range(len(start) + 1)}

    by_stub: dict[str, list[str]] = {}
    for name in names:
        for stub in stubs(name):
            by_stub.setdefault(stub, []).append(name)
    found: dict[str, set[str]] = {name: set() for name in names}
    for other in known if names else ():
        for stub in stubs(other):
            for name in by_stub.get(stub, ()):
                found[name].add(other)
    return found


def _differing_parts(one: str, other: str) -> tuple[str, str]:
    """Two words without the start and the end that they share."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    return one, other
