"""Each atom of a derivation is followed, through paths and values, from the rule that wrote it.

The derivation has every call and its value already. Walking it again only adds the origins.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import NamedTuple

from katr.glossing.origins import RuleUse, TracedAtom, origins_of, respelled, texts_of, written
from katr.results import Path
from katr.runtime.lexemes import only_asks_parent
from katr.syntax import tree
from katr.text.characters import is_letter, is_mark
from katr.traces import Attempt, Call, Rule

Atoms = list[TracedAtom]


class _TracedCall(NamedTuple):
    """A call of the derivation, with the origins of the atoms in its paths."""

    call: Call
    path: Atoms
    global_path: Atoms
    caller: RuleUse | None


# The walk over one call yields each call that it makes, and is sent its value.
Following = Generator[_TracedCall, Atoms, Atoms]


def follow(call: Call) -> tuple[Atoms, list[RuleUse]]:
    """The value of a query's call, and all the uses of rules that led to it, in order."""
    path = [
        written(RuleUse(features=frozenset([place])), text, feature=place)
        for place, text in enumerate(call.path)
    ]
    uses: list[RuleUse] = []
    scanning = _scanning_nodes(call)

    def begin(asked: _TracedCall) -> Following:
        attempts = asked.call.attempts
        if not attempts or attempts[-1].rule.number < 0:
            return _in_library(asked)
        side = _FollowedRule(asked, attempts[-1], asked.call.node in scanning)
        uses.append(side.use)
        return side.value()

    # Derivations are too deep for recursion.
    waiting = [begin(_TracedCall(call, path, path, None))]
    value: Atoms | None = None
    while waiting:
        try:
            asked = next(waiting[-1]) if value is None else waiting[-1].send(value)
        except StopIteration as ended:
            waiting.pop()
            value = ended.value
        else:
            waiting.append(begin(asked))
            value = None
    return value or [], uses


def _in_library(asked: _TracedCall) -> Following:
    call, path, global_path, caller = asked
    for inner in call.attempts[-1].calls if call.attempts else ():
        inner_path = _part_of(path, inner.path) or _part_of(global_path, inner.path)
        inner_path = inner_path or respelled(path, inner.path)
        is_same = inner.global_path == call.global_path
        return (
            yield _TracedCall(inner, inner_path, global_path if is_same else inner_path, caller)
        )
    value = call.value or ()
    if call.node == "Reverse":
        return path[::-1]
    if call.node == "First":
        return path[:1]
    return _part_of(path, value) or _part_of(global_path, value) or respelled(path, value)


def _part_of(atoms: Atoms, texts: Path) -> Atoms:
    """The end of `atoms`, if it is `texts`."""
    end = atoms[max(len(atoms) - len(texts), 0) :]
    return end if texts_of(end) == texts else []


class _FollowedRule:
    """The rule that gave a call its value, as its atoms are followed."""

    def __init__(self, asked: _TracedCall, attempt: Attempt, is_scanning: bool) -> None:
        self._asked, self._attempt = asked, attempt
        self._calls = iter(attempt.calls)
        syntax = attempt.rule.syntax
        self._terms = _chosen(syntax.right or (), iter(attempt.alternatives))
        self._taken = [
            (element, asked.path[places.start : places.stop])
            for element, places in zip(syntax.left.elements, attempt.bindings, strict=True)
        ]
        taken = [atom for _, atoms in self._taken for atom in atoms]
        named = [atom for element, atoms in self._taken if _is_atom(element) for atom in atoms]
        self.use = RuleUse(
            attempt.rule,
            asked.caller,
            texts_of(_asked_for(self._taken)),
            _features(named),
            _features(taken) - _features(named),
            asked.call.global_node,
            _steps_up(asked.call, asked.caller),
            is_silent=not "".join(asked.call.value or ()).strip("∅"),
        )
        # A rule that hands on a feature's name, as `{past} == "<stem past>"` does, hands it on.
        self._features = {atom.text: atom.feature for atom in taken}
        self._is_scanning = False
        self._changed: Iterator[TracedAtom] = iter(())
        if taken and not _features(taken):
            self._change_sounds(taken, is_scanning)
        self._remainder = self._kept() + self._untaken()

    def _change_sounds(self, taken: Atoms, is_scanning: bool) -> None:
        self._is_scanning = is_scanning
        passed_on = set(_variables(self._terms))
        keeps_match = self._attempt.rule.syntax.operator == "=+="
        dropped = [
            atom
            for element, atoms in self._taken
            if element.item not in passed_on and not keeps_match
            for atom in atoms
        ]
        texts = list(self._sounds_in(self._terms))
        if is_scanning:
            atoms, lost, new = _scanned(taken, dropped, texts)
            self._changed = iter(atoms)
            if lost or new:
                self.use.changes = lost, new
        elif texts:
            self._changed = iter(_looked_up(self.use, dropped, texts) or ())

    def _sounds_in(self, terms: Iterable[tree.Term]) -> Iterator[str]:
        for term in terms:
            if isinstance(term, tree.Quoted):
                yield term.text
            elif isinstance(term, tree.Call) and self._scans_again(term):
                yield from self._sounds_in(term.path or ())

    def _scans_again(self, term: tree.Call) -> bool:
        return self._is_scanning and term.node in (None, self._attempt.rule.node)

    def _untaken(self) -> Atoms:
        path, bindings = self._asked.path, self._attempt.bindings
        if not self._attempt.rule.syntax.left.is_set:
            return path[sum(map(len, bindings)) :]
        taken = {place for places in bindings for place in places}
        return [atom for place, atom in enumerate(path) if place not in taken]

    def _kept(self) -> Atoms:
        """The atoms that `=+=` puts back. In `old/new`, the new atom stands for the old one."""
        kept: Atoms = []
        for element, atoms in self._taken if self._attempt.rule.syntax.operator == "=+=" else ():
            if isinstance(element.replacement, str):
                (new,) = respelled(atoms, (element.replacement,))
                kept.append(new._replace(feature=atoms[0].feature if atoms else None))
            else:
                kept += atoms if element.replacement is None else self._bound(element.replacement)
        return kept

    def _bound(self, variable: tree.Variable) -> Atoms:
        return next(
            atoms
            for element, atoms in self._taken
            if element.item == variable and not element.negated
        )

    def value(self) -> Following:
        return self._values(self._terms, is_value=True, has_sounds=True)

    def _values(self, terms: Iterable[tree.Term], is_value: bool, has_sounds: bool) -> Following:
        atoms: Atoms = []
        for term in terms:
            if isinstance(term, tree.Quoted):
                changed = next(self._changed, None) if has_sounds else None
                atoms.append(changed or self._new(term.text, is_value))
            elif isinstance(term, tree.Variable):
                bound = self._bound(term)
                atoms += map(self._spoken, bound) if is_value else bound
            elif isinstance(term, tree.Call):
                atoms += yield from self._answer(term, has_sounds and self._scans_again(term))
        return atoms

    def _new(self, text: str, is_value: bool) -> TracedAtom:
        return written(self.use, text, feature=self._features.get(text), is_sound=is_value)

    def _spoken(self, atom: TracedAtom) -> TracedAtom:
        """A variable's atom in a value. A rule that says a feature's name writes it itself."""
        if atom.feature is None or atom.is_sound:
            return atom
        self.use.features |= {atom.feature}
        return self._new(atom.text, is_value=True)

    def _answer(self, term: tree.Call, has_sounds: bool) -> Following:
        _, path, global_path, _ = self._asked
        if term.path is not None:
            path = yield from self._values(term.path, is_value=False, has_sounds=has_sounds)
            path += [] if term.cut else self._remainder
        elif term.is_global:
            path = global_path
        call = next(self._calls)
        return (yield _TracedCall(call, path, path if term.is_global else global_path, self.use))


def _steps_up(call: Call, caller: RuleUse | None) -> int | None:
    if call.node == call.global_node:
        return 0
    if caller is None or caller.rule is None or caller.steps_up is None:
        return None
    if call.node == caller.node:
        return caller.steps_up
    return caller.steps_up + 1 if only_asks_parent(caller.rule.syntax) else None


def _asked_for(taken: Iterable[tuple[tree.Element, Atoms]]) -> Iterator[TracedAtom]:
    """The atoms that a left side asks for, without the letters that a variable only picks up."""
    for element, atoms in taken:
        yield from (atom for atom in atoms if _is_atom(element) or not atom.is_sound)


def _is_atom(element: tree.Element) -> bool:
    return isinstance(element.item, str)


def _features(atoms: Sequence[TracedAtom]) -> frozenset[int]:
    return frozenset(atom.feature for atom in atoms if atom.feature is not None)


def _chosen(terms: Iterable[tree.Term], alternatives: Iterator[int]) -> list[tree.Term]:
    """The terms, with the alternative that was taken in place of each choice."""
    chosen: list[tree.Term] = []
    for term in terms:
        if isinstance(term, tree.Choice):
            chosen += _chosen(term.alternatives[next(alternatives)], alternatives)
        elif isinstance(term, tree.Call) and term.path:
            chosen.append(term._replace(path=tuple(_chosen(term.path, alternatives))))
        else:
            chosen.append(term)
    return chosen


def _variables(terms: Iterable[tree.Term]) -> Iterator[tree.Variable]:
    for term in terms:
        if isinstance(term, tree.Variable):
            yield term
        elif isinstance(term, tree.Call):
            yield from _variables(term.path or ())


# Rules that change sounds
#
# `<ā ō> == <ō>` in a scanning node, or `<i> == ī` in a table of long vowels, writes letters but
# adds no piece: they carry on the piece of the letters that the rule took.

# With more letters, an atom that a rule looks up is the name of a class or of a part.
_LONGEST_SOUND = 2


def _scanning_nodes(query: Call) -> set[str]:
    """The *scanning nodes*: those in which a rule like `<$letter> == $letter <>` matched."""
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


def _is_one_sound(text: str) -> bool:
    letters = [letter for letter in text if not is_mark(letter)]
    return len(letters) <= _LONGEST_SOUND and not any(map(str.isdigit, letters))


def _scanned(
    taken: Sequence[TracedAtom], dropped: Sequence[TracedAtom], texts: Sequence[str]
) -> tuple[list[TracedAtom], str, str]:
    """The atoms that a scanning node writes, the letters that it takes out, and those it puts in.

    `dropped` are those of the `taken` atoms that no variable passes on.
    """
    unused = list(dropped)
    kept: list[TracedAtom | None] = []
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


def _sounds(atoms: Sequence[TracedAtom]) -> list[TracedAtom]:
    """The atoms that are sounds, and not marks between them such as + or `end`."""
    return [
        atom
        for atom in atoms
        if atom.is_sound or (_is_one_sound(atom.text) and any(map(is_letter, atom.text)))
    ]


def _looked_up(
    use: RuleUse, dropped: Sequence[TracedAtom], texts: Sequence[str]
) -> list[TracedAtom] | None:
    """The atoms that a rule gives for the sounds that it took, if they may replace those."""
    old = [atom for atom in dropped if atom.is_sound]
    if not old or not all(_is_one_sound(atom.text) for atom in old):
        return None
    if not all(map(_is_one_sound, texts)) or len(texts) > len(old) + 1 or not origins_of(old):
        return None
    atoms = []
    for carried in respelled(old, tuple(texts)):
        own = written(use, carried.text).origins
        pairs = zip(own, carried.origins, strict=True)
        atoms.append(carried._replace(origins=tuple(a._replace(instead_of=b) for a, b in pairs)))
    use.replaces = "".join(texts_of(old)), "".join(texts)
    return atoms
