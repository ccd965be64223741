"""The engine of a theory: its program, its settings, and the machines that run it.

`Theory` is the public face of an engine. katr's own tools reach the rest through `theory.engine`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from katr.arguments import optional_strings
from katr.errors import Diagnostic, QueryError
from katr.limits import Limits
from katr.results import Path, Result, ShownPath
from katr.runtime.answers import Answers, explain, find_queried, read_query
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool
from katr.runtime.selection import NO_EXTRAS, Extras, Selection
from katr.runtime.shows import shown_atoms
from katr.syntax.queries import parse_path
from katr.text.characters import in_nfc
from katr.vm._machine import Batch, Rows, Style
from katr.vm.image import Image

if TYPE_CHECKING:
    from katr.lexicon.additions import Additions
    from katr.runtime.declarations import TheoryDeclarations
    from katr.runtime.extending import Extender
    from katr.runtime.inflection import InflectionTables
    from katr.runtime.lexemes import Headwords, WordClasses
    from katr.runtime.rulebook import Rulebook
    from katr.runtime.schedule import Schedule, WorkUnit
    from katr.runtime.shows import ShowBranches
    from katr.runtime.typos import Typos
    from katr.text.encodings import Encodings
    from katr.traces import Derivation, Survey
    from katr.vm._machine import Fault
    from katr.vm.lines import Line

Block = TypeVar("Block")


class Engine:
    """Runs one program with one choice of settings. It never changes, and threads may share it.

    `folder` is where the source was read, and is None for a `.katrc` file. `added_files` are the
    lexicons that were added since the theory was loaded.
    """

    def __init__(
        self,
        image: Image,
        name: str,
        folder: str | None,
        limits: Limits,
        strict: bool,
        memo: bool = True,
        added_files: tuple[str, ...] = (),
    ) -> None:
        self.image = image
        self.name = name
        self.folder = folder
        self.limits = limits
        self.strict = strict
        self.memo = memo
        self.added_files = added_files
        self.catalogue = Catalogue(image, folder or "", _nodes_by_lemma)
        self.pool = Pool(image.program, limits, strict, memo)
        self.answers = Answers(self.catalogue, self.pool)
        self._extender: Extender | None = None
        self._real_words_twin: Engine | None = None

    @property
    def parts(self) -> tuple[Any, ...]:
        """The arguments that make this engine again. Stored pickles hold them in this order."""
        settings = self.limits, self.strict, self.memo
        return self.image, self.name, self.folder, *settings, self.added_files

    def twin(
        self,
        *,
        image: Image | None = None,
        limits: Limits | None = None,
        strict: bool | None = None,
        memo: bool | None = None,
    ) -> Engine:
        """A copy with machines and counters of its own. What is left out stays as it is."""
        return Engine(
            image or self.image,
            self.name,
            self.folder,
            limits or self.limits,
            self.strict if strict is None else strict,
            self.memo if memo is None else memo,
            self.added_files,
        )

    def with_real_words(self) -> Engine:
        """An engine in which an #alternative gives two forms, and not a text that shows both."""
        has_alternatives = any(self.image.column("rewrites", "is_alternative"))
        if self.pool.splits_alternatives or not has_alternatives:
            return self
        if self._real_words_twin is None:
            twin = self.twin()
            twin.pool.splits_alternatives = True
            self._real_words_twin = twin
        return self._real_words_twin

    def without_rewrites(self) -> Engine:
        """An engine that lacks the #rewrite, #sandhi and #alternative rules."""
        return self.twin(image=self.image.without_rewrites())

    def extended(self, additions: Additions, encodings: Encodings) -> Engine:
        from katr.runtime.extending import Extender

        self._extender = self._extender or Extender(self.image, self.name)
        folder = self.folder or ""
        image = self._extender.extend(self.image, additions, folder, encodings, self.limits)
        engine = self.twin(image=image)
        engine._extender = self._extender
        engine.added_files += engine.catalogue.file_names(self.image.count("files"))
        return engine

    @property
    def declarations(self) -> TheoryDeclarations:
        return self.catalogue.declarations

    @cached_property
    def rulebook(self) -> Rulebook:
        from katr.runtime.rulebook import Rulebook

        return Rulebook(self.catalogue)

    def counts(self) -> Counter[str]:
        """The machines' counters, with those of the twin that gives real words."""
        twin = self._real_words_twin
        return self.pool.counts() + (twin.pool.counts() if twin else Counter())

    def nodes_named(self, name: str) -> list[str]:
        """The node with this name, or else the lexemes with this lemma; perhaps none."""
        return [self.image.name("nodes", at) for at in self.catalogue.find_named(in_nfc(name))]

    def citation_cells(self, citation: Sequence[str]) -> tuple[Path, ...]:
        """The cells that give lemmas: those that a user names, or else those of #citation."""
        given = tuple(parse_path(text, self.catalogue.dialect) for text in citation)
        return given or self.declarations.citations

    def headwords(
        self, citation: Sequence[str] = (), on_error: Callable[[QueryError], None] | None = None
    ) -> Headwords:
        """The finder of lemmas and glosses. `citation` takes the place of #citation."""
        from katr.runtime.lexemes import Headwords

        engine = self.with_real_words()
        return Headwords(engine.catalogue, engine.pool, self.citation_cells(citation), on_error)

    def word_classes(
        self, tags: Mapping[str, str] | None = None, show: str | None = None
    ) -> WordClasses:
        """The word classes that #tags declares, and over them those among a user's `tags`.

        As in #tags, the tag of a node is a word class, unless a shown path has such an atom.
        """
        from katr.runtime.lexemes import WordClasses

        find = self.catalogue.find_defined
        given = {name: tag for name, tag in (tags or {}).items() if find(in_nfc(name)) is not None}
        if given:
            shown = set(shown_atoms(self.shown_paths(None, show=show)))
            given = {name: tag for name, tag in given.items() if name not in shown}
        if not given:
            return self._declared_word_classes
        return WordClasses(self.image, self.declarations.class_tags | given)

    @cached_property
    def _declared_word_classes(self) -> WordClasses:
        from katr.runtime.lexemes import WordClasses

        return WordClasses(self.image, self.declarations.class_tags)

    def show_branches(self, show: str | None) -> ShowBranches:
        from katr.runtime.shows import ShowBranches

        return ShowBranches(self.catalogue, self.pool, show)

    def shown_paths(self, node: str | None, *, show: str | None) -> list[ShownPath]:
        branches = self.show_branches(show)
        return branches.paths(None if node is None else branches.chosen(node))

    def query(self, node: str, path: str | Sequence[str] | None) -> Result:
        return self.answers.ask(node, path)

    def trace(self, node: str, path: str | Sequence[str] | None) -> Derivation:
        from katr.runtime.tracing import trace
        from katr.traces import Call, Derivation

        name, atoms = read_query(self.catalogue, node, path)
        try:
            number = find_queried(self.catalogue, name, atoms)
        except QueryError as error:
            return Derivation(Call(name, atoms, name, atoms, outcome="undefined"), [], None, error)
        return trace(self.catalogue, self.rulebook, self.limits, self.strict, number, atoms)

    def survey_cells(self, nodes: list[str] | None, show: str | None) -> Survey:
        from katr.runtime.formless import Formless
        from katr.runtime.schedule import Schedule
        from katr.runtime.threads import available_cores
        from katr.runtime.tracing import survey

        schedule = Schedule(self.catalogue, self.limits, nodes, show)
        schedule.keep_lexemes_whole()
        formless = Formless(self.catalogue, schedule, were_named=nodes is not None)
        jobs = available_cores()
        seen = survey(
            self.catalogue, self.rulebook, self.limits, schedule, formless, jobs, self.memo
        )
        seen.formless = formless.warnings(partial(self._why_formless, show=show))
        return seen

    def survey_queries(self, queries: Iterable[tuple[str, Sequence[str]]]) -> Survey:
        from katr.runtime.schedule import single_query
        from katr.runtime.tracing import survey

        asked = (read_query(self.catalogue, node, path) for node, path in queries)
        found = ((self.catalogue.find_named(name), path) for name, path in asked)
        units = (single_query(node, path) for nodes, path in found for node in nodes)
        return survey(self.catalogue, self.rulebook, self.limits, units)

    def typos(self) -> Typos:
        """A finder of mistyped atoms. It asks a twin, so that the statistics do not count that."""
        from katr.runtime.typos import Typos

        return Typos(self.catalogue, self.twin().answers.ask_all)

    def typos_in_query(self, query: str) -> list[Diagnostic]:
        """Warnings for the mistyped atoms of a query that has a value all the same."""
        return list(self.typos().in_query(*read_query(self.catalogue, query, None)))

    def typos_in_show(self, show: str | None, names: Iterable[str] = ()) -> list[Diagnostic]:
        """Warnings for the mistyped atoms of paths that take the place of #show."""
        if show is None:
            return []
        node = next((node for name in names for node in self.nodes_named(name)), None)
        return list(self.typos().in_paths(self.shown_paths(None, show=show), node))

    def row_blocks(
        self,
        selection: Selection,
        style: Style,
        make: Callable[[Rows], Block],
        citations: Sequence[Path] = (),
        extras: Extras = NO_EXTRAS,
        on_no_lemma: Callable[[], None] | None = None,
    ) -> Iterator[Block]:
        """What `make` makes of each block of rows, in order. It is called on several threads.

        `on_no_lemma` is called at the end if there were rows, and no citation gave any a lemma.
        """

        def made(batch: Batch, unit: WorkUnit) -> Block:
            batch.generate(unit.cells.plan, unit.nodes, unit.first, unit.end, style)
            return make(batch.take_rows())

        return self._run(self._schedule(selection, citations, extras), selection, made, on_no_lemma)

    def line_blocks(
        self,
        selection: Selection,
        line: Line,
        citations: Sequence[Path] = (),
        extras: Extras = NO_EXTRAS,
        on_no_lemma: Callable[[], None] | None = None,
    ) -> Iterator[memoryview]:
        """Blocks of lines. The machine copies each stem and ending straight into its line."""

        def made(batch: Batch, unit: WorkUnit) -> memoryview:
            return batch.write_lines(unit.cells.plan, unit.nodes, unit.first, unit.end, line)

        return self._run(self._schedule(selection, citations, extras), selection, made, on_no_lemma)

    def tabulate(
        self,
        selection: Selection,
        citations: Sequence[Path] = (),
        extras: Extras = NO_EXTRAS,
        on_no_lemma: Callable[[], None] | None = None,
    ) -> InflectionTables:
        """The rows of `Theory.generate` as inflection tables. Errors are treated as there."""
        from katr.runtime.inflection import InflectionTables

        schedule = self._schedule(selection, citations, extras)
        schedule.keep_lexemes_whole()
        tables = InflectionTables(schedule, extras.atoms)
        for _ in self._run(schedule, selection._replace(jobs=1), tables.add, on_no_lemma):
            pass
        tables.restore_order()
        return tables

    def _why_formless(self, node: str, show: str | None) -> str:
        from katr.runtime.refusals import why_formless

        # A twin is asked, so that this is not in the statistics.
        return why_formless(self.twin(), self.catalogue, self.rulebook, node, show)

    def _schedule(
        self, selection: Selection, citations: Sequence[Path] = (), extras: Extras = NO_EXTRAS
    ) -> Schedule:
        from katr.runtime.schedule import Schedule
        from katr.runtime.shows import no_show_error

        nodes, show = optional_strings(selection.nodes), selection.show
        all_nodes, shard = selection.all_nodes, selection.shard
        schedule = Schedule(
            self.catalogue, self.limits, nodes, show, all_nodes, shard, citations, extras
        )
        if schedule.is_empty:
            raise no_show_error(self.name)
        return schedule

    def _run(
        self,
        schedule: Schedule,
        selection: Selection,
        make: Callable[[Batch, WorkUnit], Block],
        on_no_lemma: Callable[[], None] | None = None,
    ) -> Iterator[Block]:
        from katr.runtime.cell_errors import CellErrors
        from katr.runtime.formless import Formless, warn_of_lost
        from katr.runtime.threads import ordered_map, thread_count

        have_lemmas: set[bool] = set()

        def work(unit: WorkUnit) -> tuple[WorkUnit, Block, list[Fault], list[int]]:
            with self.pool.borrow() as batch:
                block = make(batch, unit)
                if batch.has_rows:
                    have_lemmas.add(batch.has_lemma)
                return unit, block, batch.faults, batch.formless_nodes()

        formless = Formless(self.catalogue, schedule, were_named=selection.nodes is not None)
        errors = CellErrors(selection.on_error, strict=self.strict)
        jobs = thread_count(selection.jobs)
        done = 0
        for unit, block, faults, without_form in ordered_map(work, schedule, jobs):
            for fault in faults:
                errors.report(explain(self.catalogue, self.limits, fault))
            formless.note(unit, without_form, (fault.node for fault in faults))
            if block:
                yield block
            done += unit.size
            if selection.progress:
                selection.progress(done, schedule.size)
        if on_formless := selection.on_formless or (None if selection.on_error else warn_of_lost):
            reason = partial(self._why_formless, show=selection.show)
            on_formless(formless.warnings(reason))
        if on_no_lemma and have_lemmas == {False}:
            on_no_lemma()
        errors.raise_held()


def _nodes_by_lemma(catalogue: Catalogue) -> dict[str, list[str]]:
    from katr.runtime.lexemes import nodes_by_lemma

    return nodes_by_lemma(catalogue)
