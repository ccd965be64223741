"""Harmony and assimilation are stated once, in place of a class for each kind of stem.

The endings -lar and -ler become -lⒶr, with a rule that spells the symbol Ⓐ by the nearest
*trigger*, a letter before it. A rule is kept only if it shortens the chart.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import chain
from unicodedata import normalize

from katr.charts.model import Harmony
from katr.grouping import grouped, spread
from katr.learning.analogy.sounds import Sounds, nearest_outcome
from katr.learning.induction.stems import (
    ClassMember,
    Pattern,
    classes_of,
    letters_of,
    row_length,
    stem_and_ending,
)

Options = tuple[frozenset[str], ...]
"""The ways to write each letter of an ending: itself, and the symbols that would give it there."""

_RULE_COST = 30
"""The length of a rule in letters, beside two for each trigger."""


def with_harmony(
    members: list[ClassMember], sounds: Sounds
) -> tuple[list[ClassMember], list[Harmony]]:
    """The members with symbols in their endings, and the rules that spell those."""
    if not (rules := _candidate_rules(members, sounds)):
        return members, []
    groups = _alike_to(rules, members)
    kinds, weights = [group[0] for group in groups], list(map(len, groups))
    patterns = _abstracted(kinds, weights, rules, sounds)
    for rule in reversed(rules.copy()):
        fewer = [other for other in rules if other is not rule]
        without = _abstracted(kinds, weights, fewer, sounds)
        saved = _size(without) - _size(patterns) - _RULE_COST - 2 * len(rule.outcomes)
        if saved <= 0 or _moved(without, patterns, weights) < _LEAST_WORDS:
            rules, patterns = fewer, without
    new = {
        m.row.name: pattern for group, pattern in zip(groups, patterns, strict=True) for m in group
    }
    return [m._replace(pattern=new[m.row.name]) for m in members], _in_order(rules, sounds)


def _in_order(rules: list[Harmony], sounds: Sounds) -> list[Harmony]:
    """The rules in order: coarse harmony, whose vowels trigger the finer, and consonants last."""
    return sorted(rules, key=lambda rule: (not sounds.is_vowel(rule.default), len(rule.triggers())))


def _size(patterns: list[Pattern]) -> int:
    return sum(map(row_length, set(patterns)))


def _moved(before: list[Pattern], after: list[Pattern], weights: list[int]) -> int:
    """The number of words that are not in the largest of the classes that became one."""
    sources: dict[Pattern, Counter[Pattern]] = defaultdict(Counter)
    for old, new, weight in zip(before, after, weights, strict=True):
        sources[new][old] += weight
    return sum(counts.total() - max(counts.values()) for counts in sources.values())


def _alike_to(rules: list[Harmony], members: list[ClassMember]) -> list[list[ClassMember]]:
    """The groups of members of one class whose stems call for the same letters."""

    def kind(member: ClassMember) -> Hashable:
        stems = member.stems.values()
        calls = (nearest_outcome(rule.outcomes, stem) for rule in rules for stem in stems)
        return member.pattern, *calls

    return list(grouped(members, kind))


def _abstracted(
    members: list[ClassMember], weights: list[int], rules: list[Harmony], sounds: Sounds
) -> list[Pattern]:
    """The patterns with a symbol where a column's endings differ as its rule says."""
    symbols, ordered = [rule.symbol for rule in rules], _in_order(rules, sounds)

    @cache
    def options(calls: tuple[str, ...], ending: str) -> Options:
        found = []
        for letter in ending:
            fitting = (s for s, call in zip(symbols, calls, strict=True) if call == letter)
            found.append(frozenset([letter, *fitting]))
            calls = tuple(r.outcomes.get(letter, c) for r, c in zip(rules, calls, strict=True))
        return tuple(found)

    @cache
    def called_for(stem: str) -> tuple[str, ...]:
        return tuple(nearest_outcome(rule.outcomes, stem) or rule.default for rule in rules)

    patterns = [list(member.pattern) for member in members]
    for column in range(len(patterns[0]) if rules else 0):
        forms = [stem_and_ending(member, column) for member in members]
        choices = [options(called_for(stem), ending) for stem, ending in forms]
        counts: Counter[Options] = Counter()
        for choice, weight in zip(choices, weights, strict=True):
            counts[choice] += weight
        endings = _common_endings([choice for choice, _ in counts.most_common()], symbols)
        for pattern, (stem, ending), choice in zip(patterns, forms, choices, strict=True):
            new = endings[choice]
            if new != ending and _applied(ordered, stem + new) == stem + ending:
                pattern[column] = (*(pattern[column] or ())[:-1], new)
    return list(map(tuple, patterns))


def _common_endings(choices: list[Options], symbols: list[str]) -> dict[Options, str]:
    """The ending for each choice, shared by as many as can. A letter beats a symbol."""
    groups: list[Options] = []
    group_of = {}
    for choice in choices:
        for at, group in enumerate(groups):
            if len(group) == len(choice) and not any(map(frozenset.isdisjoint, group, choice)):
                groups[at], group_of[choice] = tuple(map(frozenset.intersection, group, choice)), at
                break
        else:
            group_of[choice] = len(groups)
            groups.append(choice)
    rank = {symbol: at for at, symbol in enumerate(symbols)}
    texts = ["".join(min(o, key=lambda s: rank.get(s, -1)) for o in group) for group in groups]
    return {choice: texts[at] for choice, at in group_of.items()}


def _applied(rules: Sequence[Harmony], text: str) -> str:
    for symbol, default, outcomes in rules:
        while (at := text.find(symbol)) >= 0:
            text = text[:at] + (nearest_outcome(outcomes, text[:at]) or default) + text[at + 1 :]
    return text


# Candidates for rules come from classes whose endings differ only letter for letter.


Cases = Counter[tuple[str, str]]
"""How often a letter follows each context: the vowels before a vowel, or else one letter."""

_LEAST_WORDS = 4
"""The words that must go against the majority as a rule says. Fewer may do so by chance."""
_MOST_RULES = 8
_MEMBERS_SAMPLED, _COLUMNS_SAMPLED = 50, 200
_VOWELS_SEEN = 4
_LEAST_RIGHT = 0.9
_CIRCLED_A = ord("Ⓐ")


def _candidate_rules(members: list[ClassMember], sounds: Sounds) -> list[Harmony]:
    """The rules that explain such differences, those with the most cases first."""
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


def _cases(members: list[ClassMember], sounds: Sounds) -> dict[frozenset[str], Cases]:
    """The cases for each set of letters that alternate in an ending, if enough words do so."""
    cases: dict[frozenset[str], Cases] = defaultdict(Counter)
    words: dict[frozenset[str], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for group in _twins(members, sounds):
        for column in spread(list(range(len(members[0].pattern))), _COLUMNS_SAMPLED):
            forms = [stem_and_ending(member, column) for member in group]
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
        choice: found for choice, found in cases.items() if sum(sizes[choice][:-1]) >= _LEAST_WORDS
    }


def _twins(members: list[ClassMember], sounds: Sounds) -> list[list[ClassMember]]:
    """The groups of members whose patterns have the same shape of vowels and consonants."""

    def outline(found: list[ClassMember]) -> Hashable:
        recipes = (recipe or () for recipe in found[0].pattern)
        shapes = ((sounds.shape(p) if isinstance(p, str) else p for p in r) for r in recipes)
        return tuple(map(tuple, shapes))

    samples = (spread(found, _MEMBERS_SAMPLED) for found in classes_of(members).values())
    return [list(chain(*classes)) for classes in grouped(samples, outline) if len(classes) > 1]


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
