"""The machine takes a #rewrite as a row of *sounds*, each of which matches or writes some letters.

This file spells classes out as symbols, and ties each variable of the replacement to its source.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from katr.compiler.classes import AtomClass, union
from katr.compiler.writer import ProgramWriter
from katr.syntax import tree
from katr.syntax.printer import variable_text
from katr.syntax.sound_rules import NOTHING, plain_letters
from katr.syntax.words import Mistake
from katr.text.characters import is_jamo, is_mark
from katr.vm._machine import symbols_of
from katr.vm.layout import FORM_EDGE, NONE, QUANTIFIERS, Mode, Role


class _SoundRow(NamedTuple):
    """A row of `sounds`. A text of None is a word's edge; `variable` is how it was written."""

    role: Role
    texts: Sequence[str | None] = ()
    mode: Mode = Mode.ONE
    same_as: int = NONE
    variable: tree.Variable | None = None


class SoundRuleWriter:
    """Writes one #rewrite. `class_of` gives a variable's members, with any repeats."""

    def __init__(
        self, rule: tree.SoundRule, dialect: tree.Dialect, class_of: Callable[[str], AtomClass]
    ) -> None:
        self._rule, self._dialect, self._class_of = rule, dialect, class_of
        # In the order in which they are matched: outward from the change on the left.
        self._pattern: list[_SoundRow] = []
        for sound in (*reversed(rule.left), *rule.target, *rule.right):
            self._pattern.append(self._matcher(sound))
        target = range(len(rule.left), len(rule.left) + len(rule.target))
        self._in_target = self._variables(target)
        # In the order by which `$1` counts them.
        self._in_pattern = self._variables(
            [*target, *reversed(range(target.start)), *range(target.stop, len(self._pattern))]
        )
        if target and all(_may_be_empty(self._pattern[at]) for at in target):
            hint = f"write + in place of *; to insert, write {NOTHING} =>"
            raise Mistake("what stands before '=>' may match no letter", hint, "=>")

    def _variables(self, places: Sequence[int]) -> list[int]:
        """The rows there that are variables; for one that repeats another, that other."""
        rows = ((at, self._pattern[at]) for at in places)
        return list(dict.fromkeys(min(at, row.same_as) for at, row in rows if row.variable))

    def _members(self, name: str) -> AtomClass:
        atoms, is_open = self._class_of(name)
        texts = ("" if atom == NOTHING else plain_letters(atom, self._dialect) for atom in atoms)
        return AtomClass(tuple(texts), is_open)

    def _matcher(self, sound: tree.Sound) -> _SoundRow:
        members = union(
            self._members(item.name) if isinstance(item, tree.Variable) else AtomClass((item,))
            for item in sound.options
            if item is not None
        )
        if members.is_open and (None in sound.options or " " in sound.options):
            edge = "#" if None in sound.options else "a space"
            message = f"a class with no list of members cannot share braces with {edge}"
            raise Mistake(message, "list the class's members with #vars, or write two rules", "{")
        # The longest first, so that a variable takes `ch` rather than `c` if both will do.
        texts = sorted(dict.fromkeys(members.listed), key=lambda text: -len(symbols_of(text)))
        role = Role.UNLISTED if members.is_open else Role.LISTED
        row = _SoundRow(
            role,
            [*texts, *[None] * (None in sound.options)],
            Mode(QUANTIFIERS.index(sound.quantifier)),
        )
        variable = None if sound.is_braced else sound.options[0]
        if not isinstance(variable, tree.Variable):
            return row
        same = [at for at, other in enumerate(self._pattern) if other.variable == variable]
        if not (variable.tag and same):
            return row._replace(variable=variable)
        if self._pattern[same[0]].mode != row.mode:
            name = variable_text(variable)
            hint = "it stands for the same letters each time, so give it the same * + or ?"
            raise Mistake(f"'{name}' is written in two ways", hint, name)
        return row._replace(variable=variable, same_as=same[0])

    def _replacement(self) -> list[_SoundRow]:
        mapped = self._mapped()
        rows = []
        for sound in self._rule.replacement:
            item = sound.options[0] if sound.options else None
            if sound.number:
                rows.append(_SoundRow(Role.COPY, same_as=self._numbered(sound.number)))
            elif not isinstance(item, tree.Variable):
                rows.append(_SoundRow(Role.LISTED, [item]))
            elif item in mapped:
                rows.append(self._mapping(item, self._paired(item, mapped)))
            elif (source := self._same(item)) is not None:
                rows.append(_SoundRow(Role.COPY, same_as=source))
            else:
                rows.append(self._mapping(item, self._tagged_alike(item)))
        return rows

    def _named(self) -> list[tree.Variable]:
        items = (sound.options[0] for sound in self._rule.replacement if sound.options)
        return list(dict.fromkeys(item for item in items if isinstance(item, tree.Variable)))

    def _unrepeated(self) -> list[int]:
        """The target's variables that the replacement does not repeat."""
        names = {variable.name for variable in self._named()}
        numbered = {
            self._numbered(sound.number) for sound in self._rule.replacement if sound.number
        }
        return [
            at
            for at in self._in_target
            if at not in numbered and self._variable(at).name not in names
        ]

    def _mapped(self) -> list[tree.Variable]:
        """The replacement's untagged variables that repeat none of the pattern.

        In `$hard => $soft / _ $soft` the target has no other use, so `$soft` maps it.
        """
        places = self._in_target if self._unrepeated() else self._in_pattern
        repeated = {self._variable(at).name for at in places}
        return [named for named in self._named() if not (named.tag or named.name in repeated)]

    def _variable(self, at: int) -> tree.Variable:
        variable = self._pattern[at].variable
        assert variable is not None
        return variable

    def _numbered(self, number: int) -> int:
        if number > len(self._in_pattern):
            hint = "variables are counted before '=>', and then in the context"
            raise Mistake(f"this rule has no variable number {number}", hint)
        return self._in_pattern[number - 1]

    def _same(self, variable: tree.Variable) -> int | None:
        """The row whose letters a variable of the replacement stands for."""
        for places in (self._in_target, self._in_pattern):
            alike = [at for at in places if self._variable(at).name == variable.name]
            exact = [at for at in alike if self._variable(at) == variable]
            found = exact if exact or variable.tag else alike
            if len(found) > 1:
                raise _ambiguous(variable, f"${variable.name}#1 ${variable.name}#2")
            if found:
                return found[0]
        return None

    def _paired(self, variable: tree.Variable, mapped: list[tree.Variable]) -> int:
        sources = self._unrepeated() or self._in_pattern
        if len(sources) == len(mapped):
            return sources[mapped.index(variable)]
        return self._only(variable, sources)

    def _tagged_alike(self, variable: tree.Variable) -> int:
        sources = [at for at in self._in_pattern if self._variable(at).tag == variable.tag]
        return self._only(variable, sources)

    def _only(self, variable: tree.Variable, sources: list[int]) -> int:
        """The one source, or else the one whose class has as many members as the variable's."""

        def size(of: tree.Variable) -> int | None:
            members = self._members(of.name)
            return None if members.is_open else len(members.listed)

        name = variable_text(variable)
        if not sources:
            hint = "a variable after '=>' repeats one that matched, or maps it to another class"
            raise Mistake(f"'{name}' has nothing to stand for", hint, name)
        fitting = [at for at in sources if size(self._variable(at)) == size(variable)]
        if len(sources) > 1 and len(fitting) != 1:
            raise _ambiguous(
                variable, f"${self._variable(sources[0]).name}#1 => ${variable.name}#1"
            )
        return (fitting or sources)[0]

    def _mapping(self, variable: tree.Variable, source: int) -> _SoundRow:
        names = self._variable(source).name, variable.name
        old, new = map(self._members, names)
        failure = f"${names[0]} cannot be mapped to ${names[1]}"
        if old.is_open or new.is_open:
            raise Mistake(f"{failure}, as both need a list of members", word=f"${names[1]}")
        if len(old.listed) != len(new.listed):
            sizes = f"they have {len(old.listed)} and {len(new.listed)} members"
            hint = "members are paired by position, and one may be listed more than once"
            if any(self._variable(at).name == variable.name for at in self._in_pattern):
                hint += f"; to copy from the context, write ${variable.name}#1 in both places"
            raise Mistake(f"{failure}: {sizes}", hint, f"${names[1]}")
        pairs = list(zip(old.listed, new.listed, strict=True))
        first_partners: dict[str | None, str] = dict(reversed(pairs))
        texts = [first_partners[text] for text in self._pattern[source].texts]
        return _SoundRow(Role.MAPPING, texts, same_as=source)

    def write(self, writer: ProgramWriter, rewrite: int) -> None:
        """Write the rule, which takes the place of the row `rewrite` in the order of rewrites."""
        rule, rows = self._rule, [*self._pattern, *self._replacement()]
        used = {row.same_as for row in rows}
        for at, (role, texts, mode, same_as, _) in enumerate(rows):
            for text in texts:
                writer.words["symbols"].extend([FORM_EDGE] if text is None else symbols_of(text))
                writer.add("sound_texts", is_part=not text or _is_part(text))
            is_used = at in used or same_as != NONE
            writer.add("sounds", role=role, mode=mode, same_as=same_as, is_used=is_used)
        writer.add(
            "sound_rules",
            rewrite=rewrite,
            text=writer.strings[rule.text],
            reads_output=rule.reads_output,
            left=len(rule.left),
            target=len(rule.target),
            right=len(rule.right),
        )


def _ambiguous(variable: tree.Variable, example: str) -> Mistake:
    name = variable_text(variable)
    hint = f"tell them apart with tags, as in {example}"
    return Mistake(f"'{name}' could stand for more than one variable", hint, name)


def _may_be_empty(row: _SoundRow) -> bool:
    if row.mode == Mode.ONE:
        return row.role == Role.LISTED and "" in row.texts
    return row.mode != Mode.SOME


def _is_part(text: str) -> bool:
    """Whether it ends with a mark or a jamo that is written alone, and so is no whole letter."""
    return is_jamo(text[-1]) or all(map(is_mark, text))
