"""A compiled theory, and all that can be asked of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from katr.arguments import optional_strings, pairs
from katr.errors import Diagnostic, KatrError, QueryError
from katr.files import StrPath, atomic_write
from katr.limits import Limits
from katr.results import Goal, Result, ShownPath, Statistics
from katr.runtime.engine import Engine
from katr.runtime.selection import Selection
from katr.text.characters import in_nfc
from katr.vm._machine import Results, Style

if TYPE_CHECKING:
    import pyarrow

    from katr.tables.frames import AnyTable
    from katr.text.encodings import EncodingChoice
    from katr.traces import Derivation, Rewrite, Rule, Survey


class Theory:
    """Made by `katr.load` or `katr.compile`. It never changes, and threads may share it."""

    def __init__(self, *parts: Any) -> None:
        """Takes the `Engine.parts` that a pickle holds."""
        self._attach(Engine(*parts))

    @classmethod
    def of(cls, engine: Engine) -> Theory:
        """The theory that an engine runs. This is for katr's own tools."""
        theory = cls.__new__(cls)
        theory._attach(engine)
        return theory

    def _attach(self, engine: Engine) -> None:
        self.engine = engine
        self.name = engine.name
        self.dialect = engine.catalogue.dialect
        self.limits = engine.limits
        self.strict = engine.strict

    def __repr__(self) -> str:
        return f"<Theory {self.name!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Theory, self.engine.parts

    def __contains__(self, node: object) -> bool:
        return (
            isinstance(node, str) and self.engine.catalogue.find_defined(in_nfc(node)) is not None
        )

    def configured(
        self, *, limits: Limits | None = None, strict: bool | None = None, memo: bool | None = None
    ) -> Theory:
        """The same program with other settings. One that is left out stays as it is.

        Args:
            limits: Bounds on the size of files and on the work for a query.
            strict: Whether a tie is an error.
            memo: Whether outcomes are remembered. False is for measuring and testing.
        """
        return Theory.of(self.engine.twin(limits=limits, strict=strict, memo=memo))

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
        from katr.lexicon.additions import read_additions
        from katr.text.encodings import Encodings

        additions = read_additions(lexicons, lexemes)
        encodings = Encodings.given(encoding).settled(additions.tables)
        return Theory.of(self.engine.extended(additions, encodings)) if additions else self

    def to_bytes(self) -> bytes:
        """The contents of its `.katrc` file."""
        return self.engine.image.file()

    def save(self, path: StrPath) -> None:
        """Write a `.katrc` file, atomically.

        Args:
            path: The file to write.
        """

        with atomic_write(path) as stream:
            stream.write(self.to_bytes())

    def query(self, node: str, path: str | Sequence[str] | None = None) -> Result:
        """Answer `query("N:<a b>")`, `query("N", "a b")` or `query("N", ["a", "b"])`.

        If choices give the cell several forms, this is the first.

        Args:
            node: A node's name or, with no `path`, a whole query.
            path: The atoms, as one text or as a list.
        """
        return self.engine.answers.ask(node, path)

    def query_all(self, node: str, path: str | Sequence[str] | None = None) -> list[Result]:
        """As `query`, but a result for each of the cell's forms. There is at least one.

        Args:
            node: A node's name or, with no `path`, a whole query.
            path: The atoms, as one text or as a list.
        """
        return self.engine.answers.ask_all(node, path)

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

        def refuse(number: int, error: KatrError) -> None:
            if on_error is None:
                raise error
            on_error(number, error)

        return self.engine.answers.tsv(lines, atoms, refuse)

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
        blocks = self.engine.row_blocks(selection, Style.VALUES, Results)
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
        return map(bytes, self.engine.line_blocks(selection, tsv_line(atoms=atoms)))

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
        return table(self.engine.row_blocks(selection, Style.FORMS, lambda rows: rows))

    def shown_paths(self, node: str | None = None, *, show: str | None = None) -> list[ShownPath]:
        """The #show paths.

        Args:
            node: Only those whose conditions hold for this node. By default, all.
            show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        """
        return self.engine.shown_paths(node, show=show)

    def trace(self, node: str, path: str | Sequence[str] | None = None) -> Derivation:
        """Every call of one query. A failure or a loop is part of the answer, and is not raised.

        Args:
            node: A node's name or, with no `path`, a whole query.
            path: The atoms, as one text or as a list.
        """
        return self.engine.trace(node, path)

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
        if queries is not None:
            return self.engine.survey_queries(pairs(queries))
        return self.engine.survey_cells(optional_strings(nodes), show)

    def rules(self, node: str | None = None) -> list[Rule]:
        """Rules in written order.

        Args:
            node: The node whose rules are wanted. By default, every node's are.
        """

        every = range(self.engine.image.count("nodes"))
        numbers = every if node is None else [self.engine.catalogue.require(node)]
        return [rule for number in numbers for rule in self.engine.rulebook.of_node(number)]

    def position(self, node: str) -> tuple[str, int]:
        """The file and line where a node is first defined.

        Args:
            node: Its name.
        """

        place = self.engine.image.get("nodes", "place", self.engine.catalogue.require(node))
        return self.engine.catalogue.position(place)

    def disassemble(self) -> Iterator[str]:
        """The lines of a listing for people to read."""
        from katr.vm.disassembler import disassemble

        return disassemble(self.engine.image, self.dialect)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The defined nodes, in the order of their first definitions."""
        return self.engine.catalogue.nodes

    @cached_property
    def lexemes(self) -> tuple[str, ...]:
        """The nodes that are not hidden."""
        return self.engine.catalogue.node_names(with_hidden=False)

    @cached_property
    def atoms(self) -> tuple[str, ...]:
        return self.engine.catalogue.atoms()

    @cached_property
    def variables(self) -> dict[str, tuple[str, ...]]:
        """The members of each variable that has a list of them, by its name without `$`."""
        return self.engine.catalogue.variables()

    @cached_property
    def goals(self) -> tuple[Goal, ...]:
        return self.engine.catalogue.goals()

    @property
    def rewrites(self) -> tuple[Rewrite, ...]:
        return self.engine.rulebook.rewrites

    @cached_property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.engine.catalogue.warnings()

    @property
    def files(self) -> tuple[str, ...]:
        """The files that were read to make it."""
        if self.engine.folder is None:
            return self.name, *self.engine.added_files
        return self.engine.catalogue.files

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the compiled theory."""
        return self.engine.image.digest()

    @property
    def statistics(self) -> Statistics:
        counts = self.engine.counts()
        return Statistics(*(counts[name] for name in Statistics._fields))
