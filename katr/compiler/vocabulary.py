"""A program's *vocabulary* lists the atoms of its text, by which a lexicon's cells are read.

The program keeps it, so that rows can be added when the source is gone.
"""

from __future__ import annotations

from itertools import compress
from typing import NamedTuple

from katr.compiler.classes import AtomClasses
from katr.compiler.compilation import Compilation
from katr.compiler.writer import ProgramWriter
from katr.syntax import tree
from katr.vm.image import Image


class TheoryAtoms(NamedTuple):
    path_atoms: set[str]
    """The atoms of the theory's paths and classes."""
    segments: set[str]
    """The atoms that words are spelt with, which leaves out features such as `past`."""
    declared_atoms: set[str]
    """The atoms that #atom lists."""


def read_vocabulary(image: Image) -> TheoryAtoms:
    atoms = list(map(image.string, image.column("vocabulary", "atom")))
    fields = "in_paths", "is_segment", "is_declared"
    return TheoryAtoms(
        *(set(compress(atoms, image.column("vocabulary", field))) for field in fields)
    )


def write_vocabulary(
    compilation: Compilation,
    writer: ProgramWriter,
    classes: AtomClasses,
    in_rule_paths: set[str],
    declared: set[str],
) -> set[str]:
    """Write the vocabulary, and return the atoms of the theory's paths and classes."""
    features: set[str] = set()
    in_conditions: set[str] = set()
    for show, _ in compilation.statements_of(tree.Show):
        for condition, paths in show.branches:
            in_conditions.update(*condition or ())
            for item in (item for path in paths for item in path.items):
                if isinstance(item, str):
                    features.add(item)
                elif item.name in classes.by_name:
                    features.update(classes.by_name[item.name].listed)
    members = set[str]().union(*(atoms.listed for atoms in classes.by_name.values()))
    letters = {atom for atom in members if len(atom) == 1}
    segments = declared | letters | (members - features)
    path_atoms = in_rule_paths | in_conditions | features | members
    asked = path_atoms | _declared_cells(compilation)
    for atom in sorted(asked | segments):
        flags = atom in asked, atom in segments, atom in declared
        writer.words["vocabulary"].extend((writer.strings[atom], *flags))
    return path_atoms


def _declared_cells(compilation: Compilation) -> set[str]:
    """The atoms of the cells that give a lemma or a gloss, which only a lexicon may have."""
    return {
        atom
        for statement, _ in compilation.statements_of(tree.Declarations)
        for kind, path, _ in statement.declared
        if kind in ("citation", "gloss")
        for atom in path
    }
