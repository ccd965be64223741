"""Some directives choose a theory's output, and some speak to the tools. Both are written here.

Each pass takes its statements from the `Compilation`, and program.py calls them in order. A new
directive gets its pass here, unless it is about nodes, classes or rewrites, which have their files.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from katr.compiler.classes import AtomClasses
from katr.compiler.compilation import Compilation, Where
from katr.compiler.nodes import TheoryNodes
from katr.compiler.writer import ProgramWriter
from katr.syntax import tree
from katr.syntax.words import has_capital
from katr.text.near_misses import did_you_mean
from katr.vm.layout import Declared

# #show, single queries and goals


def write_shows(compilation: Compilation, writer: ProgramWriter, classes: AtomClasses) -> None:
    for show, where in compilation.statements_of(tree.Show):
        for condition, paths in show.branches:
            for path in paths:
                _write_show_path(compilation, writer, classes, path, where)
            if condition is None:
                writer.add("branches")
            else:
                asked = writer.add_sequence(condition.path)
                value = writer.add_sequence(filter(None, condition.value))  # '' is in no value
                writer.add("branches", path=asked, value=value)
        writer.add("shows")


def _write_show_path(
    compilation: Compilation,
    writer: ProgramWriter,
    classes: AtomClasses,
    path: tree.ShowPath,
    where: Where,
) -> None:
    for item in path.items:
        if isinstance(item, tree.Variable) and classes.get(item.name, where).is_open:
            name = f"${item.name}"
            message = f"this path cannot be shown, as '{name}' has no list of members"
            compilation.report("error", "open-show", message, where, name, "list them with #vars")
            return
    for at, item in enumerate(path.items):
        if at in path.marks:
            writer.add("show_items")
        if isinstance(item, str):
            writer.add("show_items", text=writer.strings[item])
        else:
            variable = classes.number(item.name, where)
            writer.add("show_items", text=writer.strings[item.tag], variable=variable)
    writer.add("show_paths")


def write_queries(
    compilation: Compilation,
    writer: ProgramWriter,
    names: TheoryNodes,
    goals: list[tuple[str, int, tree.Rule, bool]],
) -> None:
    """Write the single queries, and the *goals*: DATR's rules with one `=`, which are tests."""

    def add(node: str, path: list[str], where: Where, **value: int) -> None:
        place = where[0].place(where[1])
        asked = writer.add_sequence(path)
        writer.add("queries", node=writer.strings[node], path=asked, place=place, **value)

    for query, where in compilation.statements_of(tree.Query):
        names.check_defined(query.node, where)
        add(query.node, list(query.path), where)
    for node, number, rule, defines in goals:
        document = compilation.documents[number]
        right = [term.text if type(term) is tree.Quoted else term for term in rule.right or ()]
        path = [item for item, _, _ in rule.left.elements if isinstance(item, str)]
        value = [term for term in right if isinstance(term, str)]
        if len(path) < len(rule.left.elements) or len(value) < len(right):
            if not defines:
                message = "this goal is ignored, as it has more than atoms"
                hint = "write == to make it a rule"
                compilation.report(
                    "warning", "ignored-goal", message, (document, rule.offset), hint=hint
                )
        elif not (defines and any(type(t) is str and names.is_node(t) for t in rule.right or ())):
            add(node, path, (document, rule.offset), value=writer.add_sequence(value))


# #citation, #tags and #label


_LANGUAGE = r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*"


def write_declarations(
    compilation: Compilation, writer: ProgramWriter, names: TheoryNodes, path_atoms: Collection[str]
) -> None:
    """Write the declarations. Of two about one thing the later holds, even if one is loaded."""
    texts: dict[tuple[Declared, tuple[str, ...]], str] = {}
    for statement, where in compilation.statements_of(tree.Declarations):
        for name, path, text in statement.declared:
            kind = Declared[name.upper()]
            if kind == Declared.TAG and _is_word_class(path[0], names, path_atoms):
                kind = Declared.WORD_CLASS
                names.check_tagged(path[0], where)
            elif kind == Declared.LANGUAGE and not re.fullmatch(_LANGUAGE, text):
                message = f"'{text}' is not a language's code"
                hint = "write its ISO 639-3 code, such as spa"
                compilation.report("error", "bad-declaration", message, where, text, hint)
                continue
            elif kind not in (Declared.CITATION, Declared.GLOSS):  # `katr check` runs those.
                _check_atoms(compilation, path, path_atoms, where)
            texts[kind, path] = text
    for (kind, path), text in texts.items():
        atoms = writer.add_sequence(path)
        writer.add("declarations", kind=kind, path=atoms, text=writer.strings[text])


def _is_word_class(word: str, names: TheoryNodes, path_atoms: Collection[str]) -> bool:
    """Whether #tags names a node. A word with a capital may be a row that is yet to be read."""
    return word not in path_atoms and (names.is_defined(word) or has_capital(word))


def _check_atoms(
    compilation: Compilation, atoms: tuple[str, ...], known: Collection[str], where: Where
) -> None:
    """Warn of an unknown atom only if it is a likely slip: tags may serve several theories."""
    for atom in atoms:
        if atom not in known and len(atom) > 3 and (hint := did_you_mean(atom, known)):
            message = f"no path of the theory has the atom '{atom}'"
            compilation.report("warning", "unknown-declared-atom", message, where, atom, hint)
