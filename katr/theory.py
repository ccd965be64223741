"""A compiled theory, and all that can be asked of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

from katr.errors import Diagnostic, KatrError, QueryError
from katr.files import StrPath, atomic_write
from katr.limits import Limits
from katr.results import Goal, Path, Result, ShownPath, Statistics
from katr.runtime.answers import Answers, explain, find_queried, read_query
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool
from katr.runtime.selection import NO_EXTRAS, Extras, Selection
from katr.text.characters import in_nfc
from katr.vm._machine import Batch, Results, Rows, Style
from katr.vm.image import Image

if TYPE_CHECKING:
    import pyarrow

    from katr.runtime.branches import ShowBranches
    from katr.runtime.declarations import Declarations
    from katr.runtime.extending import Extender
    from katr.runtime.inflection import InflectionTables
    from katr.runtime.rulebook import Rulebook
    from katr.runtime.schedule import Schedule, Unit
    from katr.runtime.typos import Typos
    from katr.tables.frames import AnyTable
    from katr.text.encodings import EncodingChoice
    from katr.traces import Derivation, Rewrite, Rule, Survey
    from katr.vm._machine import Fault
    from katr.vm.lines import Line

Block = TypeVar("Block")


class Theory:
    """Made by `katr.load` or `katr.compile`. It never changes, and threads may share it."""

    def __init__(
        self,
        image: Image,
        name: str,
        folder: str | None,
        limits: Limits,
        strict: bool,
        memo: bool,
        added_files: tuple[str, ...] = (),
    ) -> None:
        self._image = image
        self._folder = folder  # None for a .katrc file
        self._added_files = added_files  # since the theory was loaded
        self._extender: Extender | None = None
        self._memo = memo
        self._catalogue = Catalogue(image, folder or "", _nodes_by_lemma)
        self._pool = Pool(image.program, limits, strict, memo)
        self._answers = Answers(self._catalogue, self._pool, limits)
        self.name = name
        self.dialect = self._catalogue.dialect
        self.limits = limits
        self.strict = strict

    def __repr__(self) -> str:
        return f"<Theory {self.name!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        settings = self.limits, self.strict, self._memo
        return Theory, (self._image, self.name, self._folder, *settings, self._added_files)

    def __contains__(self, node: object) -> bool:
        return isinstance(node, str) and self._catalogue.find_defined(in_nfc(node)) is not None

    def configured(
        self, *, limits: Limits | None = None, strict: bool | None = None, memo: bool | None = None
    ) -> Theory:
        """The same program with other settings. One that is left out stays as it is.

        Args:
            limits: Bounds on the size of files and on the work for a query.
            strict: Whether a tie is an error.
            memo: Whether outcomes are remembered. False is for measuring and testing.
        """
        from katr.arguments import LIMITS

        LIMITS.check_optional(limits=limits)
        strict = self.strict if strict is None else strict
        memo = self._memo if memo is None else memo
        settings = limits or self.limits, strict, memo
        return Theory(self._image, self.name, self._folder, *settings, self._added_files)

    def extended(
        self,
        lexemes: str | Iterable[str] = (),
        *,
        lexicons: AnyTable | Iterable[AnyTable] = (),
        encoding: EncodingChoice = None,
    ) -> Theory:
        """A new theory with more lexemes. The source is not needed.

        Args:
            lexemes: One lexeme to add, such as "VerbA root=am", or several.
            lexicons: A table of lexemes to add, or several. Each is a file's name, a list of rows
                as mappings, or a DataFrame.
            encoding: The name of the one table's encoding, or a mapping from files to such names.
        """
        from katr.compiler.additions import read_additions
        from katr.text.encodings import Encodings

        additions = read_additions(lexicons, lexemes)
        encodings = Encodings.given(encoding).settled(additions.tables)
        if not any(additions):
            return self
        from katr.runtime.extending import Extender

        extender = self._extender = self._extender or Extender(self._image, self.name)
        image = extender.extend(self._image, additions, self._folder or "", encodings, self.limits)
        theory = Theory(image, self.name, self._folder, self.limits, self.strict, self._memo)
        added_files = theory._catalogue.file_names(self._image.count("files"))
        theory._extender, theory._added_files = extender, self._added_files + added_files
        return theory

    def to_bytes(self) -> bytes:
        """The contents of its `.katrc` file."""
        return self._image.file()

    def save(self, path: StrPath) -> None:
        """Write a `.katrc` file, atomically.

        Args:
            path: The file to write.
        """
        from katr.arguments import FILE

        FILE.check(path=path)
        with atomic_write(path) as stream:
            stream.write(self.to_bytes())

    def query(self, node: str, path: str | Sequence[str] | None = None) -> Result:
        """Answer `query("N:<a b>")`, `query("N", "a b")` or `query("N", ["a", "b"])`.

        If choices give the cell several forms, this is the first.

        Args:
            node: A node's name or, with no `path`, a whole query.
            path: The atoms, as one text or as a list.
        """
        return self._answers.ask(node, path)

    def query_all(self, node: str, path: str | Sequence[str] | None = None) -> list[Result]:
        """As `query`, but a result for each of the cell's forms. There is at least one.

        Args:
            node: A node's name or, with no `path`, a whole query.
            path: The atoms, as one text or as a list.
        """
        return self._answers.ask_all(node, path)

    def query_tsv(
        self,
        lines: bytes,
        *,
        atoms: bool = False,
        on_error: Callable[[int, KatrError], None] | None = None,
    ) -> bytes:
        """Answer the query on each line with a row of node, path and form for each form.

        Args:
            lines: The queries, in UTF-8.
            atoms: Whether to give the value's atoms in place of the form.
            on_error: Gets the number and the error of each line that has no answer. Without it, the
                error is raised.
        """
        from katr.arguments import BYTES, FUNCTION

        BYTES.check(lines=lines)
        FUNCTION.check_optional(on_error=on_error)

        def refuse(number: int, error: KatrError) -> None:
            if on_error is None:
                raise error
            on_error(number, error)

        return self._answers.tsv(lines, atoms, refuse)

    def generate(
        self,
        nodes: str | Iterable[str] | None = None,
        *,
        show: str | None = None,
        all_nodes: bool = False,
        shard: tuple[int, int] | None = None,
        jobs: int | None = None,
        on_error: Callable[[QueryError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
        on_formless: Callable[[list[Diagnostic]], None] | None = None,
    ) -> Iterator[Result]:
        """Stream the shown cells, skipping those without a value.

        Args:
            nodes: One node's name or several. By default, all lexemes.
            show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
            all_nodes: Whether to include the hidden nodes.
            shard: `(i, n)` does only part i of n of the nodes, counting from 1.
            jobs: Threads to use. By default, one for each core.
            on_error: Gets each node's first loop, limit or tie. Without it, the first is raised
                once the rest is done, or at once if the theory is strict.
            progress: Called now and then with the cells done and their total.
            on_formless: Called once, at the end, with a list of the warnings that name the lexemes
                which gave no form.
        """
        selection = Selection(nodes, show, all_nodes, shard, jobs, on_error, progress, on_formless)
        blocks = row_blocks(self, selection, Style.VALUES, Results)
        return chain.from_iterable(blocks)

    def generate_tsv(
        self,
        nodes: str | Iterable[str] | None = None,
        *,
        atoms: bool = False,
        show: str | None = None,
        all_nodes: bool = False,
        shard: tuple[int, int] | None = None,
        jobs: int | None = None,
        on_error: Callable[[QueryError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
        on_formless: Callable[[list[Diagnostic]], None] | None = None,
    ) -> Iterator[bytes]:
        """As `generate`, but much faster: blocks of whole UTF-8 rows of node, path and form.

        Args:
            nodes: One node's name or several. By default, all lexemes.
            atoms: Whether to give the value's atoms in place of the form.
            show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
            all_nodes: Whether to include the hidden nodes.
            shard: `(i, n)` does only part i of n of the nodes, counting from 1.
            jobs: Threads to use. By default, one for each core.
            on_error: Gets each node's first loop, limit or tie. Without it, the first is raised
                once the rest is done, or at once if the theory is strict.
            progress: Called now and then with the cells done and their total.
            on_formless: Called once, at the end, with a list of the warnings that name the lexemes
                which gave no form.
        """
        from katr.vm.lines import tsv_line

        selection = Selection(nodes, show, all_nodes, shard, jobs, on_error, progress, on_formless)
        return map(bytes, line_blocks(self, selection, tsv_line(atoms=atoms)))

    def to_arrow(
        self,
        nodes: str | Iterable[str] | None = None,
        *,
        show: str | None = None,
        all_nodes: bool = False,
        shard: tuple[int, int] | None = None,
        jobs: int | None = None,
        on_error: Callable[[QueryError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
        on_formless: Callable[[list[Diagnostic]], None] | None = None,
    ) -> pyarrow.Table:
        """As `generate`, but a `pyarrow.Table` of node, path and form. It needs the extra `arrow`.

        Args:
            nodes: One node's name or several. By default, all lexemes.
            show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
            all_nodes: Whether to include the hidden nodes.
            shard: `(i, n)` does only part i of n of the nodes, counting from 1.
            jobs: Threads to use. By default, one for each core.
            on_error: Gets each node's first loop, limit or tie. Without it, the first is raised
                once the rest is done, or at once if the theory is strict.
            progress: Called now and then with the cells done and their total.
            on_formless: Called once, at the end, with a list of the warnings that name the lexemes
                which gave no form.
        """
        from katr.runtime.arrow import table

        selection = Selection(nodes, show, all_nodes, shard, jobs, on_error, progress, on_formless)
        return table(row_blocks(self, selection, Style.FORMS, lambda rows: rows))

    def shown_paths(self, node: str | None = None, *, show: str | None = None) -> list[ShownPath]:
        """The #show paths.

        Args:
            node: Only those whose conditions hold for this node. By default, all.
            show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        """
        from katr.arguments import TEXT

        TEXT.check_optional(node=node, show=show)
        branches = show_branches(self, show)
        return branches.paths(None if node is None else branches.chosen(node))

    def trace(self, node: str, path: str | Sequence[str] | None = None) -> Derivation:
        """Every call of one query. A failure or a loop is part of the answer, and is not raised.

        Args:
            node: A node's name or, with no `path`, a whole query.
            path: The atoms, as one text or as a list.
        """
        from katr.runtime.tracing import trace
        from katr.traces import Call, Derivation

        name, atoms = read_query(self._catalogue, node, path)
        try:
            number = find_queried(self._catalogue, name, atoms)
        except QueryError as error:
            return Derivation(Call(name, atoms, name, atoms, outcome="undefined"), [], None, error)
        return trace(self._catalogue, self._rulebook, self.limits, self.strict, number, atoms)

    def survey(
        self,
        nodes: str | Iterable[str] | None = None,
        *,
        show: str | None = None,
        queries: Iterable[tuple[str, Sequence[str]]] | None = None,
    ) -> Survey:
        """The rules, ties, fallbacks and errors that the shown cells meet.

        Args:
            nodes: One node's name or several. By default, all lexemes.
            show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
            queries: Pairs of a node and a path, to run in place of the shown cells.
        """
        from katr.arguments import TEXT, optional_strings, pairs
        from katr.runtime.formless import Formless
        from katr.runtime.schedule import Schedule, single_query
        from katr.runtime.threads import available_cores
        from katr.runtime.tracing import survey

        nodes = optional_strings("nodes", nodes)
        TEXT.check_optional(show=show)
        if queries is not None:
            given = pairs("queries", queries, "a pair of a node and a path")
            asked = (read_query(self._catalogue, *pair) for pair in given)
            found = ((self._catalogue.find_named(name), path) for name, path in asked)
            units = (single_query(node, path) for nodes, path in found for node in nodes)
            return survey(self._catalogue, self._rulebook, self.limits, units)
        schedule = Schedule(self._catalogue, self.limits, nodes, show)
        formless = Formless(self._catalogue, schedule, were_named=nodes is not None)
        jobs = available_cores()
        seen = survey(
            self._catalogue, self._rulebook, self.limits, schedule, formless, jobs, self._memo
        )
        seen.formless = formless.warnings(partial(self._why_formless, show=show))
        return seen

    def rules(self, node: str | None = None) -> list[Rule]:
        """Rules in written order.

        Args:
            node: The node whose rules are wanted. By default, every node's are.
        """
        from katr.arguments import TEXT

        TEXT.check_optional(node=node)
        every = range(self._image.count("nodes"))
        numbers = every if node is None else [self._catalogue.require(node)]
        return [rule for number in numbers for rule in self._rulebook.of_node(number)]

    def position(self, node: str) -> tuple[str, int]:
        """The file and line where a node is first defined.

        Args:
            node: Its name.
        """
        from katr.arguments import TEXT

        TEXT.check(node=node)
        place = self._image.get("nodes", "place", self._catalogue.require(node))
        return self._catalogue.position(place)

    def disassemble(self) -> Iterator[str]:
        """The lines of a listing for people to read."""
        from katr.vm.disassembler import disassemble

        return disassemble(self._image, self.dialect)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The defined nodes, in the order of their first definitions."""
        return self._catalogue.nodes

    @cached_property
    def lexemes(self) -> tuple[str, ...]:
        """The nodes that are not hidden."""
        return self._catalogue.node_names(with_hidden=False)

    @cached_property
    def atoms(self) -> tuple[str, ...]:
        return self._catalogue.atoms()

    @cached_property
    def variables(self) -> dict[str, tuple[str, ...]]:
        """The members of each variable that has a list of them, by its name without `$`."""
        return self._catalogue.variables()

    @cached_property
    def goals(self) -> tuple[Goal, ...]:
        return self._catalogue.goals()

    @property
    def rewrites(self) -> tuple[Rewrite, ...]:
        return self._rulebook.rewrites

    @cached_property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self._catalogue.warnings()

    @property
    def files(self) -> tuple[str, ...]:
        """The files that were read to make it."""
        return (self.name, *self._added_files) if self._folder is None else self._catalogue.files

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the compiled theory."""
        return self._image.digest()

    @property
    def statistics(self) -> Statistics:
        twin: Theory | None = vars(self).get("_with_real_words")
        counts = self._pool.counts() + (twin._pool.counts() if twin else Counter())
        return Statistics(*(counts[name] for name in Statistics._fields))

    @cached_property
    def _rulebook(self) -> Rulebook:
        from katr.runtime.rulebook import Rulebook

        return Rulebook(self._catalogue)

    @cached_property
    def _with_real_words(self) -> Theory:
        theory = self.configured()
        theory._pool.splits_alternatives = True
        return theory

    def _why_formless(self, node: str, show: str | None) -> str:
        from katr.runtime.refusals import why_formless

        # A twin is asked, so that this is not in the statistics.
        return why_formless(self.configured(), self._catalogue, self._rulebook, node, show)

    def _schedule(
        self, selection: Selection, citations: Sequence[Path] = (), extras: Extras = NO_EXTRAS
    ) -> Schedule:
        from katr.arguments import FUNCTION, INTEGER, SHARD, TEXT, optional_strings
        from katr.runtime.schedule import Schedule, no_show_error

        nodes, show, all_nodes, shard, jobs, on_error, progress, on_formless = selection
        nodes = optional_strings("nodes", nodes)
        TEXT.check_optional(show=show)
        SHARD.check_optional(shard=shard)
        INTEGER.check_optional(jobs=jobs)
        FUNCTION.check_optional(on_error=on_error, progress=progress, on_formless=on_formless)
        schedule = Schedule(
            self._catalogue, self.limits, nodes, show, all_nodes, shard, citations, extras
        )
        if schedule.is_empty:
            raise no_show_error(self.name)
        return schedule

    def _run(
        self,
        schedule: Schedule,
        selection: Selection,
        make: Callable[[Batch, Unit], Block],
        on_no_lemma: Callable[[], None] | None = None,
    ) -> Iterator[Block]:
        from katr.runtime.cell_errors import CellErrors
        from katr.runtime.formless import Formless, warn_of_lost
        from katr.runtime.threads import ordered_map, thread_count

        have_lemmas: set[bool] = set()

        def work(unit: Unit) -> tuple[Unit, Block, list[Fault], list[int]]:
            with self._pool.borrow() as batch:
                block = make(batch, unit)
                faults, without_form = batch.faults, batch.formless_nodes()
                if batch.has_rows:
                    have_lemmas.add(batch.has_lemma or batch.lemma_fault is not None)
                if batch.lemma_fault:
                    faults = _with_lemma_faults(batch, unit)
                return unit, block, faults, without_form

        formless = Formless(self._catalogue, schedule, were_named=selection.nodes is not None)
        errors = CellErrors(selection.on_error, strict=self.strict)
        jobs = thread_count(selection.jobs)
        done = 0
        for unit, block, faults, without_form in ordered_map(work, schedule, jobs):
            for fault in faults:
                errors.report(explain(self._catalogue, self.limits, fault))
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


def _with_lemma_faults(batch: Batch, unit: Unit) -> list[Fault]:
    """A batch keeps the fault of only one lemma, so each node is run again by itself."""
    faults: list[Fault] = []
    for at in range(len(unit.nodes)):
        batch.generate(unit.cells.plan, unit.nodes[at : at + 1], unit.first, unit.end, Style.FORMS)
        faults += batch.faults or filter(None, [batch.lemma_fault])
    return faults


def _nodes_by_lemma(catalogue: Catalogue) -> dict[str, list[str]]:
    from katr.runtime.lemmas import nodes_by_lemma

    return nodes_by_lemma(catalogue)


def row_blocks(
    theory: Theory,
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

    def made(batch: Batch, unit: Unit) -> Block:
        batch.generate(unit.cells.plan, unit.nodes, unit.first, unit.end, style)
        return make(batch.take_rows())

    return theory._run(theory._schedule(selection, citations, extras), selection, made, on_no_lemma)


def line_blocks(
    theory: Theory,
    selection: Selection,
    line: Line,
    citations: Sequence[Path] = (),
    extras: Extras = NO_EXTRAS,
    on_no_lemma: Callable[[], None] | None = None,
) -> Iterator[memoryview]:
    """As `row_blocks`, but the machine copies each row's stem and ending straight into its line."""

    def made(batch: Batch, unit: Unit) -> memoryview:
        return batch.write_lines(unit.cells.plan, unit.nodes, unit.first, unit.end, line)

    return theory._run(theory._schedule(selection, citations, extras), selection, made, on_no_lemma)


def tabulate(theory: Theory, selection: Selection, extras: Extras = NO_EXTRAS) -> InflectionTables:
    """The shown cells as inflection tables. Errors are treated as in `Theory.generate`."""
    from katr.runtime.inflection import InflectionTables

    schedule = theory._schedule(selection, (), extras)
    schedule.keep_lexemes_whole()
    tables = InflectionTables(schedule.shown_cells.plan.paths)
    for _ in theory._run(schedule, selection._replace(jobs=1), tables.add):
        pass
    return tables


def real_words(theory: Theory) -> Theory:
    """The same theory, in which an #alternative gives two forms and not a text that shows both."""
    has_alternatives = any(theory._image.column("rewrites", "is_alternative"))
    needs_twin = has_alternatives and not theory._pool.splits_alternatives
    return theory._with_real_words if needs_twin else theory


def unrewritten(theory: Theory) -> Theory:
    """The same theory without its #rewrite, #sandhi and #alternative rules."""
    image = theory._image.without_rewrites()
    return Theory(image, theory.name, theory._folder, theory.limits, theory.strict, theory._memo)


def declarations_of(theory: Theory) -> Declarations:
    return theory._catalogue.declarations


def nodes_named(theory: Theory, name: str) -> list[str]:
    """The node with this name, or else the lexemes with this lemma; perhaps none."""
    return [theory._image.name("nodes", at) for at in theory._catalogue.find_named(in_nfc(name))]


def answers_of(theory: Theory) -> Answers:
    return theory._answers


def typos_of(theory: Theory) -> Typos:
    """Its queries are asked of a twin, so that they are not in the theory's statistics."""
    from katr.runtime.typos import Typos

    return Typos(theory._catalogue, theory.configured().query_all)


def atoms_meant(theory: Theory, atom: str) -> list[str]:
    """The atom, or the likeliest that the theory has in its place; two for one such as `3sg`."""
    meant = [] if theory._catalogue.is_named(atom) else theory._catalogue.meant_atoms(atom)
    return meant[0].split() if meant else [atom]


def typos_in_query(theory: Theory, query: str) -> list[Diagnostic]:
    """Warnings for the mistyped atoms of a query that has a value all the same."""
    return list(typos_of(theory).in_query(*read_query(theory._catalogue, query, None)))


def typos_in_show(theory: Theory, show: str | None, nodes: Iterable[str] = ()) -> list[Diagnostic]:
    """Warnings for the mistyped atoms of paths that take the place of #show."""
    if show is None:
        return []
    node = next((each for name in nodes for each in nodes_named(theory, name)), None)
    return list(typos_of(theory).in_paths(theory.shown_paths(show=show), node))


def show_branches(theory: Theory, show: str | None) -> ShowBranches:
    from katr.runtime.branches import ShowBranches

    return ShowBranches(theory._catalogue, theory._pool, theory.limits, show)


def image_of(theory: Theory) -> Image:
    return theory._image


def rulebook_of(theory: Theory) -> Rulebook:
    return theory._rulebook


def check_theory(**arguments: object) -> None:
    from katr.arguments import wrong_type

    for name, value in arguments.items():
        if not isinstance(value, Theory):
            raise wrong_type(name, "a Theory, from katr.load or katr.compile", value)
