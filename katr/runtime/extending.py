"""Lexemes are added to a program here, as that needs the machine and `katr.lexicon` cannot run it.

Some of the new rows are run, to learn which nodes have forms and which columns are read.
"""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from katr.compiler.collection import without_garbage_collection
from katr.errors import UsageError, input_error
from katr.lexicon.additions import Additions
from katr.lexicon.cells import CellInterpreter
from katr.lexicon.extension import Extension
from katr.lexicon.rows import MOST_FILLERS, AddedLexicon, LexiconColumn, LexiconRows
from katr.limits import DEFAULT_LIMITS, Limits
from katr.results import Path
from katr.runtime.catalogue import Catalogue
from katr.runtime.lexemes import default_headwords
from katr.runtime.pool import Pool
from katr.runtime.shows import CellPlan, ShownBranch, one_cell, plan_shows, read_shows
from katr.text.encodings import Encodings
from katr.vm._machine import Batch, Machine, Observer, Status, Style
from katr.vm.image import Image
from katr.vm.layout import NONE
from katr.vm.sizes import CacheSizes

if TYPE_CHECKING:
    from katr.compiler.program import TheoryProgram

_NEVER_A_FORM = (Status.LOOP, Status.ENDLESS, Status.UNSUPPORTED)
# Fixed, so that the same source gives the same bytes; and low, as this is part of compiling.
_WATCHING_LIMITS = Limits(steps=200_000, cells=20_000)
_MOST_CELLS = 100_000
# Most columns are read at once, so the first look is a short one.
_FEWEST_CELLS = 4


def finish_with_rows(program: TheoryProgram, additions: Additions) -> Image:
    """The whole program of a theory that is compiled with lexemes."""
    image, compilation = program.finish_before_rows(), program.compilation
    settings = compilation.encodings, compilation.limits, compilation.shown_names
    extension = Extension(image, CellInterpreter(image), program.folder, *settings)
    extension.add(additions, compilation.own_lexicons)
    findings = program.findings_with_rows(
        extension.has_row, extension.row_names, extension.has_atom_with
    )
    return extension.finish(program.name, _MachineTrials(image), findings)


class Extender:
    """Keeps what a program and all its extensions have in common, so that a word is added fast."""

    def __init__(self, image: Image, name: str) -> None:
        if not image.count("extension"):
            message = "lexemes cannot be added to a theory that katr 1.0 compiled"
            raise input_error("version", message, name, hint="compile it again from its source")
        self._name = name
        self.interpreter = CellInterpreter(image)
        self._trials = _MachineTrials(image)

    @without_garbage_collection()
    def extend(
        self, image: Image, additions: Additions, folder: str, encodings: Encodings, limits: Limits
    ) -> Image:
        extension = Extension(image, self.interpreter, folder, encodings, limits)
        extension.add(additions)
        return extension.finish(self._name, self._trials)

    @without_garbage_collection()
    def try_rows(self, image: Image, rows: LexiconRows, limits: Limits) -> Image:
        """The program with rows that are run and thrown away, and so need no checks."""
        extension = Extension(image, self.interpreter, "", Encodings(), limits)
        extension.add_unchecked(rows)
        return extension.finish(self._name, None)


class _MachineTrials:
    """Runs the `RowTrials` of an extension, for all the programs that have the text of `image`.

    The limits are fixed, so that the same source gives the same bytes.
    """

    def __init__(self, image: Image) -> None:
        self._catalogue = Catalogue(image, "")
        self._watcher = _ColumnWatcher(image)

    def unread_columns(self, image: Image, lexicons: Iterable[AddedLexicon]) -> list[LexiconColumn]:
        return self._watcher.unread_columns(image, lexicons)

    def with_forms(self, image: Image, nodes: Collection[int]) -> set[int]:
        """The nodes that have a form in a shown cell, or may have one under higher limits."""
        if not nodes or self._cells is None:
            return set(nodes)
        return _with_values(image, nodes, self._cells)

    def with_glosses(self, image: Image, nodes: Collection[int]) -> set[int]:
        gloss = self._catalogue.declarations.gloss
        if not nodes or gloss is None:
            return set()
        return _with_values(image, nodes, plan_shows(_showing([gloss]), DEFAULT_LIMITS))

    def lemmas(self, image: Image, nodes: Collection[int]) -> dict[str, list[str]]:
        headwords = default_headwords(Catalogue(image, ""))
        names = (image.name("nodes", node) for node in nodes)
        return {name: lemmas for name in names if (lemmas := headwords.lemmas(name))}

    @cached_property
    def _cells(self) -> CellPlan | None:
        """The shown cells, unless there are too many. With no #show, any rule's path counts."""
        shows = read_shows(self._catalogue, None) or _showing(_left_sides(self._catalogue.image))
        try:
            return plan_shows(shows, DEFAULT_LIMITS)
        except UsageError:
            return None


def _showing(paths: Iterable[Path]) -> list[list[ShownBranch]]:
    return [[ShownBranch(None, list(map(one_cell, paths)))]]


def _left_sides(image: Image) -> list[Path]:
    """The path of each left side, with the first member of its class for each variable."""

    def atom(element: int) -> str:
        variable = image.get("elements", "variable", element)
        if variable == NONE:
            return image.string(image.get("elements", "atom", element))
        return next(iter(image.atoms("classes", "members", variable)), "any")

    runs = (image.run("rules", "elements", rule) for rule in range(image.count("rules")))
    return list(dict.fromkeys(tuple(map(atom, run)) for run in runs))


def _with_values(image: Image, nodes: Collection[int], cells: CellPlan) -> set[int]:
    batch = Pool(image.program).new_batch()
    numbers = memoryview(array("I", sorted(nodes)))
    batch.generate(cells.plan, numbers, 0, len(cells.paths), Style.NOTHING)
    at_a_limit = {fault.node for fault in batch.faults if fault.status not in _NEVER_A_FORM}
    return set(nodes).difference(batch.formless_nodes()) | at_a_limit


class _ColumnWatcher:
    """Finds the columns that no shown cell reads, by watching the machine run some rows."""

    def __init__(self, image: Image) -> None:
        self._cells: CellPlan | None
        catalogue = Catalogue(image, "")
        shows = read_shows(catalogue, None)
        if shows:
            shows += _showing(catalogue.declarations.cells)
        try:
            self._cells = plan_shows(shows, _WATCHING_LIMITS)
        except UsageError:
            self._cells = None

    def unread_columns(self, image: Image, lexicons: Iterable[AddedLexicon]) -> list[LexiconColumn]:
        """The unread columns. None is known if no cell or too many are shown, or a query errs."""
        if not self._cells or not self._cells.paths:
            return []
        columns = [column for lexicon in lexicons for column in lexicon.columns]
        # The numbers of its rules in the rows that have been run, for each column not yet read.
        waiting: dict[LexiconColumn, list[int]] = {
            column: [] for column in columns if column.filled
        }
        observer = Observer(image.program, False)
        batch = Batch(Machine(image.program, _WATCHING_LIMITS, CacheSizes(), False, True, observer))
        count = len(self._cells.paths)
        for nodes in _rounds(image, waiting, count):
            first, end = 0, _FEWEST_CELLS
            while waiting and first < count:
                batch.generate(self._cells.plan, nodes, first, end, Style.NOTHING)
                if batch.faults:
                    return []
                used, _ = observer.used()
                for column in [c for c, rules in waiting.items() if any(used[r] for r in rules)]:
                    del waiting[column]
                first, end = end, 2 * end
        return list(waiting)


def _rounds(
    image: Image, waiting: dict[LexiconColumn, list[int]], cells: int
) -> Iterator[memoryview]:
    """Ever more of the nodes that fill the `waiting` columns, whose rules it adds there."""
    lexemes: Iterator[int] | None = None
    rows, cells_done, size = 0, 0, 1
    while waiting and rows < MOST_FILLERS and cells_done < _MOST_CELLS:
        nodes: dict[int, None] = {}
        for column, rules in waiting.items():
            for name, at in column.fillers[rows : rows + size]:
                node = image.find_node(name)
                assert node is not None
                nodes[node] = None
                rules.append(image.run("nodes", "rule_places", node)[at])
        if not nodes:
            # A row's column may be read only on behalf of another lexeme, so those are tried last.
            lexemes = lexemes or iter(image.defined_nodes(with_hidden=False))
            nodes = dict.fromkeys(islice(lexemes, size))
        if not nodes:
            return
        yield memoryview(array("I", nodes))
        rows, cells_done, size = rows + size, cells_done + len(nodes) * cells, 2 * size
