"""Adding the lexemes of #lexicon, --lexicon and --lexeme to a theory."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence

from katr.compiler.classes import Classes
from katr.compiler.names import Names
from katr.compiler.reading import Reading
from katr.files import StrPath
from katr.syntax import tree


def add_lexemes(
    reading: Reading,
    names: Names,
    classes: Classes,
    lexicons: Sequence[StrPath],
    lexemes: Sequence[str],
) -> None:
    found = [
        reading.find_file(name, (document, directive.offset))
        for document, directive in reading.directives("lexicon")
        for name in directive.names
    ]
    reading.stop_on_errors()
    files = {os.path.realpath(file): os.fspath(file) for file in (*found, *lexicons) if file}
    if not files and not lexemes:
        return
    from katr.compiler.lexicon_rows import Vocabulary, parse_lexeme, read_lexicon

    vocabulary = Vocabulary(names.rules.keys(), *_segments_and_atoms(reading, names, classes))
    for file in files.values():
        sentences = read_lexicon(
            file,
            vocabulary,
            encoding=reading.encoding,
            limits=reading.limits,
            warn=reading.findings.append,
        )
        rows = max((sentence.offset for sentence in sentences), default=0)
        names.define(reading.add_document(file, reading.dialect, rows), sentences)
    if lexemes:
        name = os.path.join(os.path.dirname(reading.documents[0].name), "--lexeme")
        document = reading.add_document(name, reading.dialect, 1)
        for spec in lexemes:
            names.define(document, [parse_lexeme(spec, vocabulary)])


def _segments_and_atoms(
    reading: Reading, names: Names, classes: Classes
) -> tuple[set[str], set[str]]:
    """What words are spelt with, which leaves out the shown features; and the atoms of paths."""
    features: set[str] = set()
    atoms: set[str] = set()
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
            atoms.update(
                word for word in _words_in_paths(rule.right or ()) if not names.is_node(word)
            )
    members = {atom for each in classes.by_name.values() for atom in each.listed}
    letters = {atom for atom in members if len(atom) == 1}
    return names.declared_atoms | letters | (members - features), atoms | features | members


def _words_in_paths(terms: Iterable[tree.Term]) -> Iterator[str]:
    for term in terms:
        if isinstance(term, tree.Call) and term.path:
            yield from (inner for inner in term.path if isinstance(inner, str))
            yield from _words_in_paths(term.path)
