"""Atoms that are probably not the ones meant: slips of the finger, and of the keyboard layout.

A letter's *twin* is one of another script that looks the same. A *stray* letter is one that stands
for its twin, as a Cyrillic о does in a Latin word.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import chain, compress

from katr.errors import Diagnostic
from katr.runtime.rulebook import Family, Rulebook, SharedRule
from katr.runtime.shows import shown_atoms
from katr.syntax.terms import atoms_among, calls_in
from katr.text.near_misses import is_slip, possible_slips
from katr.text.wording import counted
from katr.theory import Theory
from katr.traces import Rule

# Letters that common fonts draw alike, one of each script. IPA's Greek letters are left out.
_TWINS = (
    "aа cс eе iі jј oоο pр sѕ xх yу əә hһ "
    "AАΑ BВΒ CС EЕΕ HНΗ IІΙ JЈ KКΚ MМΜ NΝ OОΟ PРΡ SЅ TТΤ XХΧ YΥ ZΖ"
)
_TWINS_OF = {letter: group for group in _TWINS.split() for letter in group}
_SHAPES = str.maketrans({letter: group[0] for letter, group in _TWINS_OF.items()})
_SCRIPTS = {"LATIN", "CYRILLIC", "GREEK"}


def misspellings(theory: Theory, families: list[Family], show: str | None) -> Iterator[Diagnostic]:
    """Atoms that only one side of a match knows, and that are one slip from the other side's."""
    matched: dict[str, list[SharedRule]] = {}
    asked: dict[str, list[SharedRule]] = {}
    given = theory.engine.rulebook.slot_atoms()
    for rule in chain.from_iterable(families):
        syntax = rule.first.syntax
        for item, _, replacement in syntax.left.elements:
            if isinstance(item, str):
                matched.setdefault(item, []).append(rule)
            if isinstance(replacement, str):
                asked.setdefault(replacement, []).append(rule)
        given.update(atoms_among(syntax.right))
        for call in calls_in(syntax.right):
            for atom in atoms_among(call.path):
                asked.setdefault(atom, []).append(rule)
    shown = theory.shown_paths(show=show)
    declared = set[str]().union(*theory.variables.values())
    declared.update(shown_atoms(shown))
    declared.update(atom for goal in theory.goals for atom in goal.path)

    unasked = [a for a in matched if a not in asked and a not in declared and a not in given]
    others = {*asked, *declared} if shown else {*asked, *declared, *matched}
    for atom, near in possible_slips(unasked, others).items():
        holders = matched[atom]
        if not shown:
            # Any atom may come in a query, so only a rare one beside a common one is suspect.
            near = {
                other
                for other in near
                if other in asked
                or (other in declared and _count(holders) == 1)
                or _count(matched.get(other, ())) > 2 * _count(holders)
            }
        if meant := _near_miss(atom, near):
            yield _misspelling(f"no path holds the atom '{atom}'", meant, holders)
    unmatched = [atom for atom in asked if atom not in matched and atom not in declared]
    for atom, near in possible_slips(unmatched, matched).items():
        if meant := _near_miss(atom, near):
            yield _misspelling(f"no rule matches the atom '{atom}'", meant, asked[atom])


def _count(rules: Iterable[SharedRule]) -> int:
    return sum(len(rule.numbers) for rule in rules)


def _misspelling(message: str, meant: str, holders: list[SharedRule]) -> Diagnostic:
    rule = holders[0].first
    hint = f"did you mean '{meant}' in {rule.text}?{_others(_count(holders))}"
    return Diagnostic("warning", "misspelled-atom", message, rule.file, rule.line, hint=hint)


def _others(holders: int) -> str:
    return f" (and in {counted(holders - 1, 'more rule')})" if holders > 1 else ""


def _near_miss(atom: str, known: Collection[str]) -> str | None:
    """The atom in another case, or else its first slip. Look-alikes have a warning of their own."""
    if len(atom) < 2:
        return None
    shape = atom.translate(_SHAPES)
    others = sorted(other for other in known if other.translate(_SHAPES) != shape)
    in_other_case = (other for other in others if other.lower() == atom.lower())
    slips = (other for other in others if is_slip(atom, other, strictly=True))
    return next(chain(in_other_case, slips), None)


def look_alikes(theory: Theory, families: list[Family]) -> Iterator[Diagnostic]:
    """Letters of one script among those of another in which they have a twin."""
    if not any(_script(letter) != "LATIN" for letter in _letters(theory) if letter.isalpha()):
        return
    features: Counter[str] = Counter()
    for shared in chain.from_iterable(families):
        for atom in _path_atoms(shared.first):
            features[atom] += len(shared.numbers)
    for members in theory.variables.values():
        features.update(members * 2)  # A declaration counts for more than a use.
    commonest = {atom.translate(_SHAPES): atom for atom, _ in reversed(features.most_common())}
    # A letter that sandhi or a left side looks for may be a morphophoneme, foreign on purpose.
    sought = {*features, *_sought_by_rewrites(theory)}

    def strays_in(rule: Rule) -> dict[tuple[str, str], str]:
        output = atoms_among(rule.syntax.right)
        spelled = "".join(atom for atom in output if not (atom in sought and atom.isupper()))
        words = [rule.node, *output, *_path_atoms(rule)]
        if all(len(atom) <= 2 for atom in output):
            words.append(spelled)
        strays = {stray: word for word in reversed(words) if (stray := _stray_letter(word))}
        for atom in _path_atoms(rule):
            usual = commonest[atom.translate(_SHAPES)]
            if usual != atom and len(atom) > 1 and not _stray_letter(usual):
                pairs = zip(atom, usual, strict=True)
                strays.setdefault(next(pair for pair in pairs if pair[0] != pair[1]), atom)
        return strays

    rulebook = theory.engine.rulebook
    suspects = {n for family in families for n in _suspects(rulebook, family, strays_in)}
    found: dict[tuple[str, str], list[tuple[Rule, str]]] = {}
    for rule in map(rulebook.numbered, sorted(suspects)):
        for letters, word in strays_in(rule).items():
            found.setdefault(letters, []).append((rule, word))
    for (letter, twin), holders in found.items():
        rule, word = holders[0]
        message = f"'{word}' has the {_described(letter)}, which looks like the {_described(twin)}"
        hint = f"in {rule.node}: {rule.text}{_others(len(holders))}"
        yield Diagnostic("warning", "look-alike", message, rule.file, rule.line, hint=hint)
    yield from _look_alikes_in_variables(theory, set(found))


def _look_alikes_in_variables(
    theory: Theory, reported: set[tuple[str, str]]
) -> Iterator[Diagnostic]:
    stray_letter = cache(_stray_letter)
    for name, members in theory.variables.items():
        for atom in members:
            if (stray := stray_letter(atom)) and stray not in reported:
                reported.add(stray)
                message = f"'{atom}' in ${name} has the {_described(stray[0])}"
                hint = f"it looks like the {_described(stray[1])}"
                yield Diagnostic("warning", "look-alike", message, theory.name, hint=hint)


def _sought_by_rewrites(theory: Theory) -> Iterator[str]:
    for rewrite in theory.rewrites:
        if rewrite.syntax:
            yield from (part.text for part in rewrite.syntax.pattern)
        else:
            yield from rewrite.text.partition("=>")[0].split()


def _suspects(
    rulebook: Rulebook, family: Family, strays_in: Callable[[Rule], object]
) -> Iterator[int]:
    """The numbers of some of a family's rules, among which are all that have a stray letter.

    A node differs from its family's first only in its name and its slots.
    """
    has_odd_name = list(map(_stray_letter, map(rulebook.node_name, family[0].numbers)))
    for rule in family:
        yield from rule.numbers if strays_in(rule.first) else compress(rule.numbers, has_odd_name)
        shared = "".join(atoms_among(rule.first.syntax.right))
        for number, atoms in rulebook.atoms_in_slots(rule):
            if _mixes_scripts(shared + "".join(atoms)):
                yield number


def _letters(theory: Theory) -> set[str]:
    return set("".join(theory.atoms)) | set("".join(theory.nodes))


def _path_atoms(rule: Rule) -> list[str]:
    left = [item for item, _, _ in rule.syntax.left.elements if isinstance(item, str)]
    return left + [atom for call in calls_in(rule.syntax.right) for atom in atoms_among(call.path)]


@cache
def _script(letter: str) -> str:
    return unicodedata.name(letter, "UNKNOWN").split()[0]


def _described(letter: str) -> str:
    return f"{_script(letter).title()} letter {letter} (U+{ord(letter):04X})"


def _mixes_scripts(word: str) -> bool:
    return not word.isascii() and len(_SCRIPTS.intersection(map(_script, word))) > 1


def _stray_letter(word: str) -> tuple[str, str] | None:
    """A letter of `word` and its twin, if twins alone would put the word into one script."""
    if not _mixes_scripts(word):
        return None
    letters = [letter for letter in word if _script(letter) in _SCRIPTS]
    for script, _ in Counter(map(_script, letters)).most_common():
        strays = [letter for letter in letters if _script(letter) != script]
        twins = [
            (stray, twin)
            for stray in strays
            for twin in _TWINS_OF.get(stray, "")
            if _script(twin) == script
        ]
        if strays and len(twins) == len(strays):
            return twins[0]
    return None
