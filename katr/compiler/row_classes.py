"""Which of a theory's nodes are classes, because rows inherit from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from katr.compiler.lexicon_columns import Lexicon
from katr.compiler.row_names import RowNames
from katr.syntax import tree
from katr.vm.decompiler import decompile_left, decompile_rule
from katr.vm.image import Image


def row_classes(image: Image, names: RowNames, lexicons: Iterable[Lexicon]) -> Iterator[int]:
    """The lexemes that rows inherit from, but for those that are words like the rows."""
    for columns, parents in lexicons:
        most = max((column.filled for column in columns if column.is_known), default=0)
        usual = {column.path for column in columns if column.is_known and column.filled == most}
        for node in (names.find_own(names.call_of(each).node or "") for each in parents):
            if node is None or image.get("nodes", "is_hidden", node):
                continue
            if not _is_word(image, node, usual):
                yield node


def _is_word(image: Image, node: int, paths: set[tuple[str, ...]]) -> bool:
    """Whether the node has a parent, and atoms of its own for each of the paths, as rows do."""
    rules = image.written_rules(image.get("nodes", "shape", node))
    defaults = [rule for rule in rules if not image.run("rules", "elements", rule)]
    if not (paths and defaults) or all(_which_are_atoms(image, node, defaults[-1])):
        return False
    return all(_is_spelt(image, node, rules, path) for path in paths)


def _is_spelt(image: Image, node: int, rules: list[int], path: tuple[str, ...]) -> bool:
    atoms = image.column("elements", "atom")
    wanted = [image.program.find_string(atom.encode()) for atom in path]
    for rule in rules:
        elements = image.run("rules", "elements", rule)
        if elements and atoms[elements.start : elements.stop].tolist() == wanted:
            are_atoms = _which_are_atoms(image, node, rule)
            if are_atoms and all(are_atoms):
                return True
    return False


def _which_are_atoms(image: Image, node: int, rule: int) -> list[bool]:
    right = decompile_rule(image, node, rule, decompile_left(image, rule)).right
    return [type(term) is tree.Quoted for term in right or ()]
