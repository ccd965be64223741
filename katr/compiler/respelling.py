"""To *respell* a #sandhi rule is to say it again as a #rewrite, which sees letters and not atoms.

`katr check` runs a program with the respelt rules, to find the forms that a #sandhi misses.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress

from katr.compiler.classes import AtomClass
from katr.compiler.rewrites import write_sound_rule
from katr.compiler.sound_rules import SoundRuleWriter
from katr.compiler.writer import ProgramWriter
from katr.syntax import tree
from katr.syntax.sound_rules import NOTHING, read_sound_rule
from katr.syntax.words import Mistake
from katr.text.characters import is_mark
from katr.vm.image import Image


class Respeller:
    def __init__(self, image: Image) -> None:
        self._image = image
        self._classes = {image.name("classes", at): at for at in range(image.count("classes"))}

    def class_of(self, name: str) -> AtomClass:
        number = self._classes[name]
        atoms = self._image.atoms("classes", "members", number)
        return AtomClass(atoms, bool(self._image.get("classes", "is_open", number)))

    def sound_rule(self, sandhi: tree.Rewrite) -> tree.SoundRule | None:
        """The #rewrite that says the same. There is none if it seeks `∅` or may match nothing."""
        literals = "".join(part.text for part in sandhi.pattern if part.kind == "literal")
        if NOTHING in literals or "," in literals:
            return None
        context = "/ _ #" if sandhi.pattern[-1:] == (tree.PatternPart("end"),) else ""
        text = f"{_target(sandhi.pattern)} => {_replacement(sandhi.replacement)} {context}"
        with suppress(Mistake, KeyError):
            rule = read_sound_rule(text, self._image.dialect, 0)
            SoundRuleWriter(rule, self._image.dialect, self.class_of)
            return rule
        return None

    def program(self, rules: Mapping[int, tree.SoundRule]) -> Image:
        """The program with these rules in place of the rewrites that have their numbers."""
        writer = ProgramWriter(self._image)
        for number, rule in rules.items():
            write_sound_rule(writer, number, rule, self._image.dialect, self.class_of)
        return writer.finish("")


def _letters(text: str) -> str:
    escaped = re.sub(rf"[\s/_#{{|}}$\\?*()\[\]%{NOTHING}]|=(?=>)|\.\Z", r"\\\g<0>", text)
    return f"◌{escaped}" if is_mark(text[0]) else escaped


def _target(pattern: tuple[tree.PatternPart, ...]) -> str:
    repeated = {part.text for part in pattern if part.kind == "capture"}
    variables: list[str] = []
    words = []
    for kind, text in pattern:
        if kind in ("class", "repeat"):
            number = str(len(variables) + 1)
            tag = f"#{number}" if number in repeated else ""
            variables.append(f"${text}{tag}{'*' if kind == 'repeat' else ''}")
            words.append(variables[-1])
        elif kind == "capture":
            words.append(variables[int(text) - 1])
        elif kind == "literal":
            words.append(_letters(text))
    return " ".join(words)


def _replacement(parts: tuple[tree.PatternPart, ...]) -> str:
    words = [
        f"${text}" if kind == "capture" else _letters(text)
        for kind, text in parts
        if kind != "space"
    ]
    return " ".join(words) or NOTHING
