"""Finding candidates for harmony rules, in classes whose endings differ only letter for letter."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from unicodedata import normalize

from katr.charts.model import Harmony
from katr.grouping import spread
from katr.learning.analogy.sounds import Sounds
from katr.learning.induction.members import Member, Pattern, classes_of, letters_of, parted

Cases = Counter[tuple[str, str]]
"""How often a letter follows each context: the vowels before a vowel, or else one letter."""

LEAST_WORDS = 4
"""That must go against the majority, and as a rule says. Fewer may do so by chance."""
_MOST_RULES = 8
_MEMBERS_SAMPLED, _COLUMNS_SAMPLED = 50, 200
_VOWELS_SEEN = 4
_LEAST_RIGHT = 0.9
_CIRCLED_A = ord("Ⓐ")


def candidate_rules(members: list[Member], sounds: Sounds) -> list[Harmony]:
    """Those with the most cases first."""
    found: list[tuple[dict[str, str], str]] = []
    for cases in sorted(_cases(members, sounds).values(), key=lambda cases: -cases.total()):
        table, default = _explanation(cases)
        if twin := next((other for other, _ in found if _agree(table, other)), None):
            twin |= table
        elif len(set(table.values())) > 1:
            found.append((table, default))
    used = letters_of(members)
    rules = {}
    # One that is part of another will not last, so the other has the first pick of the symbols.
    for at in sorted(range(min(len(found), _MOST_RULES)), key=lambda at: -len(found[at][0])):
        table, default = found[at]
        if symbol := next((s for s in _symbols(set(table.values())) if s not in used), None):
            used.add(symbol)
            rules[at] = Harmony(symbol, default, dict(sorted(table.items())))
    return [rules[at] for at in sorted(rules)]


def _cases(members: list[Member], sounds: Sounds) -> dict[frozenset[str], Cases]:
    """By the letters that alternate in one place of an ending, if enough words do so."""
    cases: dict[frozenset[str], Cases] = defaultdict(Counter)
    words: dict[frozenset[str], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for group in _twins(members, sounds):
        for column in spread(list(range(len(members[0].pattern))), _COLUMNS_SAMPLED):
            forms = [parted(member, column) for member in group]
            for at, letters in enumerate(zip(*{ending for _, ending in forms}, strict=True)):
                if len(choice := frozenset(letters)) == 1:
                    continue
                for stem, ending in forms:
                    before, is_vowel = stem + ending[:at], sounds.is_vowel(ending[at])
                    context = sounds.vowels_of(before)[-_VOWELS_SEEN:] if is_vowel else before[-1:]
                    cases[choice][context.strip(), ending[at]] += 1
                    words[choice][ending[at]].add(stem)
    sizes = {choice: sorted(map(len, stems.values())) for choice, stems in words.items()}
    return {
        choice: found for choice, found in cases.items() if sum(sizes[choice][:-1]) >= LEAST_WORDS
    }


def _twins(members: list[Member], sounds: Sounds) -> list[list[Member]]:
    def outline(pattern: Pattern) -> object:
        shapes = ((sounds.shape(p) if isinstance(p, str) else p for p in r or ()) for r in pattern)
        return tuple(map(tuple, shapes))

    groups: dict[object, list[list[Member]]] = defaultdict(list)
    for pattern, found in classes_of(members).items():
        groups[outline(pattern)].append(spread(found, _MEMBERS_SAMPLED))
    return [list(chain(*classes)) for classes in groups.values() if len(classes) > 1]


def _explanation(cases: Cases) -> tuple[dict[str, str], str]:
    """What each trigger calls for, and the default. No triggers if they do not explain the cases.

    A letter is left out, as neutral, if the letters before it are the better guide.
    """

    def tally(neutral: set[str]) -> dict[str, Counter[str]]:
        outcomes: dict[str, Counter[str]] = defaultdict(Counter)
        for (context, letter), count in cases.items():
            outcomes[next((t for t in reversed(context) if t not in neutral), "")][letter] += count
        return outcomes

    def right(neutral: set[str]) -> int:
        return sum(max(counts.values()) for counts in tally(neutral).values())

    neutral: set[str] = set()
    while options := [neutral | {trigger} for trigger in sorted(tally(neutral)) if trigger]:
        if right(best := max(options, key=right)) <= right(neutral):
            break
        neutral = best
    table = {trigger: counts.most_common(1)[0][0] for trigger, counts in tally(neutral).items()}
    default = table.pop("", "")
    if right(neutral) < _LEAST_RIGHT * cases.total() or not table:
        return {}, ""
    [(usual, _)] = Counter(table.values()).most_common(1)
    return table, default if default in table.values() else usual


def _agree(first: dict[str, str], second: dict[str, str]) -> bool:
    shared = first.keys() & second.keys()
    is_same_choice = set(first.values()) <= set(second.values())
    return is_same_choice and bool(shared) and all(first[t] == second[t] for t in shared)


def _symbols(outcomes: set[str]) -> Iterator[str]:
    """Circled capitals, which no word has: first those of the letters that they stand for."""
    plain = sorted(normalize("NFD", letter.upper())[0] for letter in outcomes)
    for letter in chain(plain, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"):
        if "A" <= letter <= "Z":
            yield chr(_CIRCLED_A + ord(letter) - ord("A"))
