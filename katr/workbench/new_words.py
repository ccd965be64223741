"""A new word is one that the user tries in the page before it is added to the theory."""

import re
from collections import Counter
from collections.abc import Mapping

from katr.authoring.classes import inflection_classes
from katr.errors import InputError, UsageError
from katr.lexicon.additions import Additions
from katr.lexicon.cells import CellInterpreter
from katr.lexicon.tables import key_columns
from katr.lexicon.writing import free_name, path_heading, split_heading, with_spacing
from katr.syntax.tree import Left
from katr.tables.rows import Row, table_from_rows
from katr.text.encodings import Encodings
from katr.theory import Theory
from katr.workbench import views
from katr.workbench.views import Json

_MOST_EXAMPLES = 3
_MOST_OTHER_NODES = 200
_TABLE_NAME = "the new word"


def classes(theory: Theory) -> Json:
    """What a word of each class gives. The `others` are nodes that no word inherits from yet."""
    gloss = theory.engine.declarations.gloss
    glossed: list[tuple[str, list[str], bool]] = [(path_heading(gloss), [], False)] if gloss else []
    found = {
        parent.name: [
            (heading, values[:_MOST_EXAMPLES], needed) for heading, values, needed in parent.columns
        ]
        for parent in inflection_classes(theory)
    }
    usual = Counter(
        heading for columns in found.values() for heading, _, needed in columns if needed
    )
    first = usual.most_common(1)[0][0] if usual else "root"
    taken = {*theory.lexemes, *found}
    return {
        "classes": [(name, [*columns, *glossed]) for name, columns in found.items()],
        "others": [node for node in theory.nodes if node not in taken][:_MOST_OTHER_NODES],
        "otherColumns": [(first, [], True), *glossed],
    }


def trial(
    theory: Theory,
    name: str,
    parent: str,
    values: Mapping[str, str],
    top: list[list[str]],
    cell: list[str] | None = None,
) -> Json:
    """The word's tables, and the row or the sentence that would keep it.

    `top` has the rows of a lexicon down to its header, as they decide how a cell is read. If it
    is empty, the word is for the theory's text. With no `name`, it is named after its lemma.
    """
    if not name:
        unnamed = free_name("New", theory.__contains__)
        extended, _, _ = _with_word(theory, unnamed, parent, values, top)
        lemma = extended.engine.headwords().lemma(unnamed)
        name = lemma or "".join(next(iter(values.values()), unnamed).split())
        name = free_name(name if top else _as_node(name), theory.__contains__)
    elif not top:
        name = _as_node(name)
    extended, headings, cells = _with_word(theory, name, parent, values, top)
    paradigm = views.tables(extended, name, cell)
    rules = "\n".join(f"    {rule.text}" for rule in extended.rules(paradigm["lexeme"]))
    warnings = [warning for warning in extended.warnings if warning.file.endswith(_TABLE_NAME)]
    return {
        "paradigm": paradigm,
        "problems": views.problems(theory.name, warnings),
        "headings": headings,
        "cells": cells,
        "sentence": f"{name}:\n{rules} .\n",
    }


def _with_word(
    theory: Theory, name: str, parent: str, values: Mapping[str, str], top: list[list[str]]
) -> tuple[Theory, list[str], list[str]]:
    """The theory with the word, and the headings and cells of the word's row."""
    *titles, header = top or [["name", "parent"]]
    headings = list(header)
    name_column, parent_column = key_columns(Row(0, tuple(headings)))
    if name_column is None or parent_column is None:
        raise UsageError("the lexicon has no columns for a name and a parent")
    interpreter = CellInterpreter(theory.engine.image)

    def path_of(heading: str) -> Left:
        return interpreter.left(split_heading(heading)[0])

    filled = {name_column: name, parent_column: parent}
    columns = {
        path_of(heading): at
        for at, heading in enumerate(headings)
        if at not in filled and heading[:1] not in ("", "%", "#")
    }
    for heading, value in values.items():
        if columns.setdefault(path_of(heading), len(headings)) == len(headings):
            # Nobody types atoms with spaces into a form, unless they are the theory's own.
            is_text = (
                heading == split_heading(heading)[0]
                and interpreter.doubt(value, None) == "lost-space"
            )
            headings.append(with_spacing(heading, "text" if is_text else None))
        filled[columns[path_of(heading)]] = value
    cells = [filled.get(at, "") for at in range(len(headings))]
    # The lexicon's other columns would only bring their warnings.
    rows = [[row[at] for at in sorted(filled)] for row in (headings, cells)]
    word = Additions([table_from_rows(_TABLE_NAME, [*titles, *rows])], is_unseen=True)
    try:
        extended = Theory.of(theory.engine.extended(word, Encodings()))
    except InputError as error:
        fault = error.diagnostics[-1]
        raise UsageError(fault.message, fault.hint, fault.option) from None
    return extended, headings, cells


def _as_node(name: str) -> str:
    """A name for a node in a theory's text, which must be one word that starts with a capital."""
    name = re.sub(r"[\0-/:-@\[-`{-\xa0\s]", "_", name)
    capital = name[0].upper() + name[1:]
    return capital if capital[0].isupper() else f"Word_{name}"
