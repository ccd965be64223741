"""What a theory declares for the tools: #citation, #tags and #label."""

from __future__ import annotations

import re
from collections.abc import Collection

from katr.compiler.names import Names, has_capital
from katr.compiler.reading import Document, Reading
from katr.compiler.writer import Writer
from katr.syntax import tree
from katr.text.near_misses import did_you_mean
from katr.vm.layout import Declared

_LANGUAGE = r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*"


def write_declarations(
    reading: Reading, writer: Writer, names: Names, path_atoms: Collection[str]
) -> None:
    """Of two that differ about one thing the later holds, so a theory can adapt one it loads."""
    texts: dict[tuple[Declared, tuple[str, ...]], str] = {}
    for document, statement in reading.statements:
        if type(statement) is not tree.Declarations:
            continue
        where = document, statement.offset
        for name, path, text in statement.declared:
            kind = Declared[name.upper()]
            if kind == Declared.TAG and _is_word_class(path[0], names, path_atoms):
                kind = Declared.WORD_CLASS
                names.check_tagged(path[0], where)
            elif kind == Declared.LANGUAGE and not re.fullmatch(_LANGUAGE, text):
                message = f"'{text}' is not a language's code"
                hint = "write its ISO 639-3 code, such as spa"
                reading.report("error", "bad-declaration", message, where, text, hint)
                continue
            elif kind not in (Declared.CITATION, Declared.GLOSS):  # `katr check` runs those.
                _check_atoms(reading, path, path_atoms, where)
            texts[kind, path] = text
    for (kind, path), text in texts.items():
        atoms = writer.add_sequence(path)
        writer.add("declarations", kind=kind, path=atoms, text=writer.strings[text])


def _is_word_class(word: str, names: Names, path_atoms: Collection[str]) -> bool:
    """One with a capital may be the row of a lexicon, which has not been read yet."""
    return word not in path_atoms and (names.is_defined(word) or has_capital(word))


def _check_atoms(
    reading: Reading, atoms: tuple[str, ...], known: Collection[str], where: tuple[Document, int]
) -> None:
    """Only a likely slip is reported: a list of tags may well serve several theories."""
    for atom in atoms:
        if atom not in known and len(atom) > 3 and (hint := did_you_mean(atom, known)):
            message = f"no path of the theory has the atom '{atom}'"
            reading.report("warning", "unknown-declared-atom", message, where, atom, hint)
