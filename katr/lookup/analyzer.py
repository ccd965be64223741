"""Reverse queries: from a word form to every lexeme and cell that gives it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from hashlib import sha256
from io import BytesIO
from typing import NamedTuple
from unicodedata import category, normalize

from katr import __version__
from katr.arguments import BYTES, FILE, TEXT
from katr.errors import QueryError, UsageError
from katr.files import StrPath
from katr.lookup._lines import LineTable, fold, split_rows
from katr.lookup.index_file import read_index, write_index
from katr.results import Path
from katr.text.characters import in_nfc
from katr.theory import Theory, check_theory

MAX_INDEX_SIZE = 2_000_000_000
# Unicode does not decompose letters with a stroke, but people type them without it all the same.
_STROKES = {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ŧ": "t", "ı": "i"}


class Analysis(NamedTuple):
    """A cell that gives the form, and the form as the theory spells it."""

    node: str
    path: Path
    form: str


def _folded(lines: bytes) -> bytes:
    """The lines without case and diacritics."""
    return fold(lines, _folded_letter)


def _folded_letter(letter: bytes) -> bytes:
    parts = normalize("NFD", letter.decode(errors="replace").casefold())
    return "".join(_STROKES.get(part, part) for part in parts if category(part) != "Mn").encode()


class Analyzer:
    """An index of a theory's shown cells.

    Args:
        theory: From `katr.load` or `katr.compile`.
        index: A file to read it from. It is built and saved there if the file is absent, damaged
            or made from another theory.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        all_nodes: Whether to include the hidden nodes.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
        progress: Called now and then with the cells done and their total.
    """

    def __init__(
        self,
        theory: Theory,
        *,
        index: StrPath | None = None,
        show: str | None = None,
        all_nodes: bool = False,
        on_error: Callable[[QueryError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        check_theory(theory=theory)
        FILE.check_optional(index=index)
        digest = b""
        if index is not None:
            inputs = __version__, theory.fingerprint, theory.limits, theory.strict, show, all_nodes
            digest = sha256(ascii(inputs).encode()).digest()
            if (saved := read_index(index, digest)) is not None:
                with suppress(ValueError):
                    self._use(saved)
                    return
        rows = BytesIO()
        for block in theory.generate_tsv(
            show=show, all_nodes=all_nodes, on_error=on_error, progress=progress
        ):
            rows.write(block)
            if rows.tell() > MAX_INDEX_SIZE:
                raise UsageError(
                    f"the index would pass the limit of {MAX_INDEX_SIZE:,} bytes; "
                    "choose fewer cells with --show"
                )
        self._use(rows.getvalue())
        if index is not None:
            write_index(index, digest, self._rows)

    def _use(self, rows: bytes) -> None:
        self._rows = rows
        self._forms = split_rows(rows, False)[0]

    def analyze(self, form: str, *, loose: bool = False) -> list[Analysis]:
        """Every cell that gives a form.

        Args:
            form: The word.
            loose: Whether to ignore case and diacritics.
        """
        TEXT.check(form=form)
        if "\n" in form:
            return []
        line = in_nfc(form.strip()).encode() + b"\n"
        table, key = (self._by_folded, _folded(line)) if loose else (self._by_form, line)
        found = table.answer(key, None, b"", b"", b"")[0].decode(errors="replace")
        rows = (row.split("\t", 2) for row in found.split("\n")[:-1])
        return [Analysis(node, tuple(path.split()), spelled) for node, path, spelled in rows]

    def analyze_tsv(self, lines: bytes, *, loose: bool = False) -> tuple[bytes, int]:
        """Rows of input, node, path and form, and the number of forms not found.

        A form that is not found gets one row with the last three columns empty.

        Args:
            lines: A form on each line, in UTF-8 and NFC.
            loose: Whether to ignore case and diacritics.
        """
        BYTES.check(lines=lines)
        lines = _ended(lines)
        table, keys = (self._by_folded, _folded(lines)) if loose else (self._by_form, lines)
        return table.answer(keys, lines, b"\t", b"\t\t\n", b"")

    def lookup(
        self,
        lines: bytes,
        *,
        inverse: bool = False,
        echo: bool = True,
        separator: str = "\t",
        word_separator: str = "\n",
    ) -> bytes:
        """Answer lines as flookup does.

        Args:
            lines: A form on each line, in UTF-8 and NFC.
            inverse: Whether the lines are `Node+a+b`, and the answers forms.
            echo: Whether an answer repeats its input.
            separator: What stands between the input and an answer.
            word_separator: What follows the answers to each line.
        """
        BYTES.check(lines=lines)
        TEXT.check(separator=separator, word_separator=word_separator)
        lines = _ended(lines)
        table = self._downward if inverse else self._upward
        echoes = lines if echo else None
        return table.answer(lines, echoes, separator.encode(), b"+?\n", word_separator.encode())[0]

    @cached_property
    def _by_form(self) -> LineTable:
        return LineTable(self._forms, self._rows)

    @cached_property
    def _by_folded(self) -> LineTable:
        return LineTable(_folded(self._forms), self._rows)

    @cached_property
    def _upward(self) -> LineTable:
        return LineTable(*split_rows(self._rows, True))

    @cached_property
    def _downward(self) -> LineTable:
        return LineTable(split_rows(self._rows, True)[1], self._forms)


def _ended(lines: bytes) -> bytes:
    return lines + b"\n" if lines and not lines.endswith(b"\n") else lines
