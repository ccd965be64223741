"""Running a theory on the machine, to see that it gives its chart's forms."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from tempfile import TemporaryDirectory

import katr
from katr.charts.theories.lexicon import Entry, fits, lexicon_text
from katr.charts.theories.source import Source
from katr.errors import QueryError
from katr.results import Path
from katr.theory import Theory


class Mismatch(Exception):
    """A theory does not give the forms of its chart."""


def checked_entries(source: Source, lexicon: str) -> tuple[list[Entry], list[Entry]]:
    """The lexemes for the theory's text, and those for the table `lexicon`, if it is named.

    A lexeme stays in the text if its row would give other forms. That happens where the theory has
    classes of letters: a row's stem is then cut into letters, which a sandhi rule can tell.
    """
    notation, shown = source.notation, range(source.shown)
    helpers = {notation.lexemes[place] for place, _, _ in notation.helpers.values()}
    entries = [source.entry(place, ()) for place in shown]
    in_table = {entry.node for entry in entries if lexicon and fits(entry)} - helpers
    probes = [source.entry(place, ()) for place in range(source.shown, len(source.words))]
    unspelled: set[str] = set()
    while True:
        entries = [source.entry(place, unspelled) for place in shown]
        listed = [entry for entry in entries if entry.node not in in_table]
        rows = [entry for entry in entries if entry.node in in_table]
        theory = _compiled(source, [*listed, *probes], rows, lexicon)
        if strays := set(theory.lexemes).difference(notation.lexemes):
            raise Mismatch(f"it shows {min(strays)} as a lexeme")
        wrong = dict(_differences(source, theory))
        if cause := next((wrong[node] for node in wrong if node not in in_table), None):
            raise Mismatch(cause)
        misspelled = set(_wrong_lemmas(source, theory)) - unspelled - set(wrong)
        if not wrong and not misspelled:
            return listed, rows
        unspelled |= misspelled
        in_table -= set(wrong)


def _compiled(source: Source, listed: Sequence[Entry], rows: Sequence[Entry], name: str) -> Theory:
    text, title = source.text(listed), f"<theory of {source.notation.chart.name}>"
    if not name:
        return katr.compile(text, path=title)
    # The table is read from a file, just as it will be.
    with TemporaryDirectory() as folder:
        file = os.path.join(folder, os.path.basename(name))
        with open(file, "wb") as stream:
            stream.write(lexicon_text(rows, name).encode())
        return katr.compile(text, path=title, lexicons=file)


def _differences(source: Source, theory: Theory) -> Iterator[tuple[str, str]]:
    """The nodes whose forms are not the chart's, each with the first cell that differs."""
    nodes = set(theory.nodes)
    got: dict[str, dict[Path, list[str]]] = defaultdict(dict)
    present = [word.node for word in source.words if word.node in nodes]
    for result in theory.generate(present) if present else ():
        got[result.node].setdefault(result.path, []).append(result.form)
    for _, node, _, forms in source.words:
        if forms != (found := got[node]):
            path = next(path for path in (*forms, *found) if forms.get(path) != found.get(path))
            query = f"{node}:{source.notation.path(path)}"
            yield node, f"{query} is {found.get(path, [])} and not {forms.get(path, [])}"


def _wrong_lemmas(source: Source, theory: Theory) -> Iterator[str]:
    """A lemma is a form like any other, so sandhi rules may change it."""
    for word in source.words:
        if word.node in source.lemmas.listed:
            try:
                if theory.query(word.node, source.lemma_path).form != word.name:
                    yield word.node
            except QueryError:
                yield word.node
