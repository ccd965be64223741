"""Reading queries, and answering them one by one or a line at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from katr.errors import KatrError, QueryError, UsageError
from katr.limits import Limits
from katr.results import Path
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool, key_of
from katr.syntax.queries import parse_path, parse_query
from katr.text.characters import in_nfc
from katr.vm._machine import Asker, Status

if TYPE_CHECKING:
    from katr.vm._machine import Fault, LineWriter

OnError = Callable[[int, KatrError], None]
"""Gets the number and the error of a line that has no answer."""
OnPath = Callable[[int, str, Path], None]
"""Gets the number, node and path of a line, at least for the first line that has each path."""


def read_query(
    catalogue: Catalogue, node: str, path: str | Sequence[str] | None
) -> tuple[str, Path]:
    if path is None:
        return parse_query(node, catalogue.dialect)
    if isinstance(path, str):
        return in_nfc(node), parse_path(path, catalogue.dialect)
    return in_nfc(node), tuple(map(in_nfc, path))


def find_queried(catalogue: Catalogue, name: str, path: Path) -> int:
    """The number of the node that a query asks: the one with this name, or else this lemma."""
    number = catalogue.image.find_node(name)
    if number is None:
        if catalogue.find_named(name):
            return catalogue.require(name)
        from katr.runtime.faults import failure

        raise failure(catalogue, Status.UNDEFINED, (name, path), (name, path))
    return number


def explain(catalogue: Catalogue, limits: Limits, fault: Fault) -> QueryError:
    from katr.runtime.faults import exception

    return exception(catalogue, limits, fault)


def _for_the_machine(
    catalogue: Catalogue, node: str, path: str | Sequence[str] | None
) -> tuple[str, int, Path, bytes]:
    name, atoms = read_query(catalogue, node, path)
    number = find_queried(catalogue, name, atoms)
    return catalogue.image.name("nodes", number), number, atoms, key_of(atoms)


class Answers:
    """Answers single queries, with `ask` and `ask_all`, and lines of queries."""

    def __init__(self, catalogue: Catalogue, pool: Pool) -> None:
        self._pool = pool
        # Not bound methods, whose cycle would keep the machines until a collection.
        self._read = partial(_for_the_machine, catalogue)
        self._explain = partial(explain, catalogue, pool.limits)
        asker = Asker(catalogue.image.program, pool, self._read, self._explain)
        self.ask, self.ask_all = asker.ask, asker.ask_all

    def tsv(
        self, lines: bytes, atoms: bool, on_error: OnError, on_path: OnPath | None = None
    ) -> bytes:
        from katr.vm.lines import tsv_line

        with self._pool.borrow() as batch:
            writer = batch.writer_for(tsv_line(atoms=atoms))
            batch.answer_lines(
                lines,
                writer.style,
                partial(self._read_line, on_error, on_path),
                lambda number, fault: on_error(number, self._explain(fault)),
            )
            return bytes(writer.write(batch.take_rows()))

    def write(
        self,
        lines: bytes,
        writer: LineWriter,
        write: Callable[[memoryview], object],
        on_error: OnError,
        on_path: OnPath | None = None,
    ) -> None:
        """Write the answers. Those before an error are written before `on_error` hears of it."""
        with self._pool.borrow() as batch:

            def refuse(number: int, error: KatrError) -> None:
                write(writer.write(batch.take_rows()))
                on_error(number, error)

            batch.answer_lines(
                lines,
                writer.style,
                partial(self._read_line, refuse, on_path),
                lambda number, fault: refuse(number, self._explain(fault)),
            )
            write(writer.write(batch.take_rows()))

    def line(self, query: str, writer: LineWriter, on_path: OnPath | None = None) -> bytes:
        """The answer to a query that may hold anything, a line break too."""
        name, node, path, key = self._read(query, None)
        if on_path:
            on_path(1, name, path)
        asked = node, path, key
        faults: list[Fault] = []
        with self._pool.borrow() as batch:
            batch.answer_lines(
                b"\n", writer.style, lambda *_: asked, lambda _, why: faults.append(why)
            )
            line = bytes(writer.write(batch.take_rows()))
        if faults:
            raise self._explain(faults[0])
        return line

    def _read_line(
        self, on_error: OnError, on_path: OnPath | None, number: int, line: bytes
    ) -> tuple[int, Path, bytes] | None:
        try:
            text = line.decode("utf-8-sig").strip()
            if text and not text.startswith("%"):
                name, node, path, key = self._read(text, None)
                if on_path:
                    on_path(number, name, path)
                return node, path, key
        except UnicodeDecodeError:
            on_error(number, UsageError("this line is not UTF-8"))
        except KatrError as error:
            on_error(number, error)
        return None
