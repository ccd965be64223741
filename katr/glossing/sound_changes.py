"""Telling a rule that changes sounds from one that adds them.

`<ā ō> == <ō>` in a scanning node, or `<i> == ī` in a table of long vowels, writes letters but adds
no piece: they carry on the piece of the letters that the rule took.
"""

from __future__ import annotations

from collections.abc import Sequence

from katr.glossing.alignment import respelled
from katr.glossing.origins import Atom, Use, origins_of, texts_of, written
from katr.syntax import tree
from katr.text.characters import is_letter, is_mark
from katr.traces import Call, Rule

# With more letters, an atom that a rule looks up is the name of a class or of a part.
_LONGEST_SOUND = 2


def scanning_nodes(query: Call) -> set[str]:
    """Those in which a rule like `<$letter> == $letter <>` matched, whether or not it won."""
    rules: dict[int, Rule] = {}
    waiting = [query]
    while waiting:
        call = waiting.pop()
        rules.update((rule.number, rule) for rule in call.matches)
        waiting += call.attempts[-1].calls if call.attempts else ()
    return {rule.node for rule in rules.values() if _copies_and_goes_on(rule)}


def _copies_and_goes_on(rule: Rule) -> bool:
    taken = [element.item for element in rule.syntax.left.elements]
    right = rule.syntax.right or ()
    calls = [term for term in right if isinstance(term, tree.Call)]
    copied = [term for term in right if not isinstance(term, tree.Call)]
    goes_on = any(call.node in (None, rule.node) and call.path == () for call in calls)
    return goes_on and bool(copied) and copied == taken


def is_one_sound(text: str) -> bool:
    letters = [letter for letter in text if not is_mark(letter)]
    return len(letters) <= _LONGEST_SOUND and not any(map(str.isdigit, letters))


def scanned(
    taken: Sequence[Atom], dropped: Sequence[Atom], texts: Sequence[str]
) -> tuple[list[Atom], str, str]:
    """The atoms that a scanning node writes, the letters that it takes out, and those it puts in.

    `dropped` are those of the `taken` atoms that no variable passes on.
    """
    unused = list(dropped)
    kept: list[Atom | None] = []
    for text in texts:
        same = next((atom for atom in unused if atom.text == text), None)
        if same:
            unused.remove(same)
        kept.append(same)
    new = tuple(text for text, same in zip(texts, kept, strict=True) if not same)
    old = _sounds(unused)
    for origin in origins_of(old):
        origin.use.is_spoken = True
    # A letter that replaces none joins its double, or else the last sound that the rule looked at.
    seen = _sounds(taken)
    made = iter(respelled(old or [atom for atom in seen if atom.text in new][:1] or seen[-1:], new))
    lost = "".join(atom.text for atom in old if new or atom.is_sound)
    return [same or next(made) for same in kept], lost, "".join(new)


def _sounds(atoms: Sequence[Atom]) -> list[Atom]:
    """Not the marks that a path has between them, such as + or `end`."""
    return [
        atom
        for atom in atoms
        if atom.is_sound or (is_one_sound(atom.text) and any(map(is_letter, atom.text)))
    ]


def looked_up(use: Use, dropped: Sequence[Atom], texts: Sequence[str]) -> list[Atom] | None:
    """The atoms that a rule gives for the sounds that it took, if they may replace those."""
    old = [atom for atom in dropped if atom.is_sound]
    if not old or not all(is_one_sound(atom.text) for atom in old):
        return None
    if not all(map(is_one_sound, texts)) or len(texts) > len(old) + 1 or not origins_of(old):
        return None
    atoms = []
    for carried in respelled(old, tuple(texts)):
        own = written(use, carried.text).origins
        pairs = zip(own, carried.origins, strict=True)
        atoms.append(carried._replace(origins=tuple(a._replace(instead_of=b) for a, b in pairs)))
    use.replaces = "".join(texts_of(old)), "".join(texts)
    return atoms
