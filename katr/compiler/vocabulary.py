"""What a theory tells the reader of its lexicons, and how a program keeps that."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from katr.compiler.classes import Classes
from katr.compiler.names import Names
from katr.compiler.reading import Reading
from katr.compiler.writer import Writer
from katr.syntax import tree
from katr.vm.image import Image


class Vocabulary(NamedTuple):
    path_atoms: set[str]
    """The atoms of its paths and classes."""
    segments: set[str]
    """The atoms that words are spelt with, which leaves out features such as `past`."""
    declared_atoms: set[str]


def read_vocabulary(image: Image) -> Vocabulary:
    atoms = list(map(image.string, image.column("vocabulary", "atom")))
    return Vocabulary(
        *(
            {
                atom
                for atom, flag in zip(atoms, image.column("vocabulary", field), strict=True)
                if flag
            }
            for field in ("in_paths", "is_segment", "is_declared")
        )
    )


class VocabularyWriter:
    def __init__(self, names: Names) -> None:
        self._names = names
        self._path_atoms: set[str] = set()

    def note_path_atoms(self, atoms: Iterable[str]) -> None:
        self._path_atoms.update(atoms)

    def write(self, reading: Reading, writer: Writer, classes: Classes) -> set[str]:
        """Returns the atoms of the theory's paths and classes."""
        features: set[str] = set()
        for condition, paths in _show_branches(reading):
            self._path_atoms.update(*condition or ())
            for item in (item for path in paths for item in path.items):
                if isinstance(item, str):
                    features.add(item)
                elif item.name in classes.by_name:
                    features.update(classes.by_name[item.name].listed)
        members = set[str]().union(*(each.listed for each in classes.by_name.values()))
        letters = {atom for atom in members if len(atom) == 1}
        declared = self._names.declared_atoms
        segments = declared | letters | (members - features)
        path_atoms = self._path_atoms | features | members
        asked = path_atoms | _declared_cells(reading)
        for atom in sorted(asked | segments):
            flags = atom in asked, atom in segments, atom in declared
            writer.words["vocabulary"].extend((writer.strings[atom], *flags))
        return path_atoms


def _declared_cells(reading: Reading) -> set[str]:
    """The atoms of the cells that give a lemma or a gloss, which only a lexicon may have."""
    return {
        atom
        for _, statement in reading.statements
        if type(statement) is tree.Declarations
        for kind, path, _ in statement.declared
        if kind in ("citation", "gloss")
        for atom in path
    }


def _show_branches(reading: Reading) -> Iterator[tree.ShowBranch]:
    for _, statement in reading.statements:
        if type(statement) is tree.Show:
            yield from statement.branches
