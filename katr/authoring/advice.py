"""What to type in place of a query that has no value, for a person at a terminal."""

from __future__ import annotations

from katr.errors import Diagnostic, KatrError, QueryError
from katr.results import Path, ShownPath
from katr.syntax.queries import parse_query, query_text
from katr.text.wording import some_of
from katr.theory import Theory


def nearest_query(theory: Theory, error: QueryError) -> str:
    """A line that gives the shown cell with the most of the query's features, or ""."""
    if error.node not in theory:
        return ""
    try:
        paths = theory.shown_paths(error.node)
    except KatrError:  # There may be more cells than the limit.
        return ""
    paths = [path for path in paths if all(atoms for _, atoms in path.dimensions)]
    if any(_cell_with(path, set(error.path)) == error.path for path in paths):
        return ""
    wanted = {meant for atom in error.path for meant in _atoms_meant(theory, atom)}
    cells = (_cell_with(path, wanted) for path in paths)
    for cell in sorted(cells, key=lambda cell: -len(wanted.intersection(cell))):
        if error.path and wanted.isdisjoint(cell):
            break
        try:
            theory.query(error.node, cell)
        except QueryError:
            continue
        kind = "the nearest shown cell" if error.path else "a query needs a path; one shown cell"
        return f"{kind} is {query_text(error.node, cell, theory.dialect)}"
    return ""


def _cell_with(path: ShownPath, wanted: set[str]) -> Path:
    return tuple(
        next((atom for atom in atoms if atom in wanted), atoms[0]) for _, atoms in path.dimensions
    )


def query_for_form(theory: Theory, text: str) -> tuple[str, list[Diagnostic]]:
    """The query for a word form, and a note of any others. A query that has a value stays."""
    from katr.analysis.analyzer import Analyzer

    try:
        node, path = parse_query(text, theory.dialect)
        if "<" in text or (theory.engine.nodes_named(node) and (path or theory.trace(text).result)):
            return text, []
        analyses = Analyzer(theory, on_error=lambda error: None).analyze(text.strip())
    except KatrError:  # The query's own error will say more.
        return text, []
    queries = list(dict.fromkeys(query_text(a.node, a.path, theory.dialect) for a in analyses))
    if len(queries) < 2:
        return next(iter(queries), text), []
    message = f"{text!r} is explained as {queries[0]}, but may be {some_of(queries[1:], 6)}"
    return queries[0], [Diagnostic("note", "ambiguous-word", message)]


def _atoms_meant(theory: Theory, atom: str) -> list[str]:
    """The atom, or the likeliest that the theory has in its place; two for one such as `3sg`."""
    catalogue = theory.engine.catalogue
    meant = [] if catalogue.is_named(atom) else catalogue.meant_atoms(atom)
    return meant[0].split() if meant else [atom]
