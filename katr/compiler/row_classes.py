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
    has_parent, spelled = False, set()
    for rule in image.written_rules(image.get("nodes", "shape", node)):
        left, _, right, _ = decompile_rule(image, node, rule, decompile_left(image, rule))
        is_atom = [type(term) is tree.Quoted for term in right or ()]
        if not left.elements:
            has_parent = not all(is_atom)
        elif is_atom and all(is_atom):
            spelled.add(tuple(element.item for element in left.elements))
    return has_parent and bool(paths) and spelled >= paths
