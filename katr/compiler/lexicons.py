"""Adding the lexemes of #lexicon, --lexicon and --lexeme to a theory."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

from katr.compiler.classes import Classes
from katr.compiler.lexeme_specs import read_lexeme
from katr.compiler.lexicon_cells import Interpreter, Vocabulary
from katr.compiler.lexicon_columns import Lexicon
from katr.compiler.lexicon_rows import read_lexicon
from katr.compiler.names import Names
from katr.compiler.reading import Document, Reading
from katr.syntax import tree
from katr.syntax.terms import calls_in
from katr.tables.reader import TableSource, source_name
from katr.tables.rows import Table


def add_lexemes(
    reading: Reading,
    names: Names,
    classes: Classes,
    tables: Sequence[TableSource],
    lexemes: Sequence[str],
) -> list[Lexicon]:
    found = [
        reading.find_file(name, (document, directive.offset))
        for document, directive in reading.directives("lexicon")
        for name in directive.names
    ]
    reading.stop_on_errors()
    # What has no file is placed beside the theory, so that its name is the same from any folder.
    folder = os.path.dirname(reading.documents[0].name)
    sources: dict[str, TableSource] = {}
    for source in (*filter(None, found), *tables):
        if isinstance(source, Table):
            sources[source.name] = source._replace(name=os.path.join(folder, source.name))
        else:
            sources[os.path.realpath(source)] = source
    interpreter = Interpreter(_vocabulary(reading, names, classes))
    capitalised = _capitalised_atoms(names)
    lexicons = []
    for source in sources.values():
        lexicons.append(lexicon := read_lexicon(source, reading, names, interpreter))
        rows = max((sentence.offset for sentence in lexicon.sentences), default=0)
        document = reading.add_document(source_name(source), reading.dialect, rows)
        names.define(document, lexicon.sentences)
    if lexemes:
        name = os.path.join(folder, "--lexeme")
        document = reading.add_document(name, reading.dialect, 1)
        for spec in lexemes:
            lexicons.append(lexicon := read_lexeme(spec, name, names, interpreter))
            names.define(document, lexicon.sentences)
    for atom, where in capitalised.items():
        if atom in names.rules:
            message = f"'{atom}' is an atom here, though it is also {names.owner(atom)}"
            hint = f"say which is meant, with #atom {atom}. or #node {atom}."
            reading.report("warning", "atom-or-row", message, where, atom, hint)
    return lexicons


def row_classes(names: Names, lexicons: Iterable[Lexicon]) -> set[str]:
    """The theory's nodes that rows inherit from, but for those that are words like the rows."""
    found: set[str] = set()
    for _, columns, parents in lexicons:
        most = max((column.filled for column in columns if column.is_known), default=0)
        usual = {column.path for column in columns if column.is_known and column.filled == most}
        own = filter(names.is_own, parents)
        found.update(parent for parent in own if not _is_word(names, parent, usual))
    return found


def _is_word(names: Names, node: str, paths: set[tuple[str, ...]]) -> bool:
    """Whether the node has a parent, and atoms of its own for each of the paths, as rows do."""
    has_parent, spelled = False, set()
    for _, (left, _, right, _) in names.rules[node]:
        is_atom = [
            type(term) is tree.Quoted or (type(term) is str and not names.is_node(term))
            for term in right or ()
        ]
        if not left.elements:
            has_parent = not all(is_atom)
        elif is_atom and all(is_atom):
            spelled.add(tuple(element.item for element in left.elements))
    return has_parent and bool(paths) and spelled >= paths


def _capitalised_atoms(names: Names) -> dict[str, tuple[Document, int]]:
    """Atoms such as `Ä`, which would be nodes if the theory's text defined them."""
    found: dict[str, tuple[Document, int]] = {}
    for rules in names.rules.values():
        for document, (_, _, right, offset) in rules:
            for terms in (right or (), *(call.path or () for call in calls_in(right))):
                for word in terms:
                    if type(word) is not str or word.islower():
                        continue
                    if names.may_be_node(word) and not names.is_node(word):
                        found.setdefault(word, (document, offset))
    return found


def _vocabulary(reading: Reading, names: Names, classes: Classes) -> Vocabulary:
    features: set[str] = set()
    atoms: set[str] = set()
    asked: dict[tuple[str, ...], None] = {}
    for _, statement in reading.statements:
        if type(statement) is tree.Show:
            for condition, paths in statement.branches:
                for part in condition or ():
                    atoms.update(part)
                for item in (item for path in paths for item in path.items):
                    if isinstance(item, str):
                        features.add(item)
                    elif item.name in classes.by_name:
                        features.update(classes.by_name[item.name].listed)
    for rules in names.rules.values():
        for _, rule in rules:
            atoms.update(item for item, _, _ in rule.left.elements if isinstance(item, str))
            for call in calls_in(rule.right):
                words = (term for term in call.path or () if isinstance(term, str))
                asked[tuple(word for word in words if not names.is_node(word))] = None
    atoms.update(*asked)
    members = set[str]().union(*(each.listed for each in classes.by_name.values()))
    letters = {atom for atom in members if len(atom) == 1}
    segments = names.declared_atoms | letters | (members - features)
    return Vocabulary(reading.dialect, segments, atoms | features | members, asked)
