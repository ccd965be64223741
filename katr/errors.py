"""Diagnostics, and every exception that katr raises on purpose."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

# A .katrc file has no field for a severity, so there the code of a note starts with this.
NOTE_MARK = "note:"


class Diagnostic(NamedTuple):
    """A finding about an input file. `line` and `column` count from 1; 0 is unknown."""

    severity: Literal["error", "warning", "note"]
    code: str
    message: str
    file: str = ""
    line: int = 0
    column: int = 0
    length: int = 0
    source_line: str = ""
    hint: str = ""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        heading = f"{place}{': ' if place else ''}{self.severity}: {self.message}"
        if self.source_line:
            return f"{heading}\n{self._excerpt()}"
        return f"{heading}\n  {self.hint}" if self.hint else heading

    def _excerpt(self) -> str:
        from katr.text.display import display_width, printable

        start = max(self.column - 1, 0)
        before = self.source_line[:start]
        marked = self.source_line[start : start + min(self.length, _CONTEXT)]
        after = self.source_line[start + len(marked) :]
        before = before if len(before) <= _CONTEXT else "…" + before[-_CONTEXT:]
        after = after if len(after) <= _CONTEXT else after[:_CONTEXT] + "…"
        before, marked, after = (
            printable(part.replace("\t", "    ")) for part in (before, marked, after)
        )
        carets = "^" * max(display_width(marked), 1) if self.column else ""
        pointer = f"{' ' * display_width(before)}{carets} {self.hint}".rstrip()
        number = f"{self.line:5}"
        quoted = f"{number} | {before}{marked}{after}".rstrip()
        return f"{quoted}\n{' ' * len(number)} | {pointer}" if pointer else quoted


Warn = Callable[[Diagnostic], None]

_CONTEXT = 80


class KatrError(Exception):
    """The base of all of katr's exceptions. Its text is fit to show to a user."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Subclasses have their own constructors, which the default would call with `args`.
        return Exception.__new__, (type(self), *self.args), {**vars(self), "args": self.args}


class UsageError(KatrError):
    """A request that cannot be met: an unknown lexeme, a malformed query, a missing extra."""


class InputError(KatrError):
    """A file that cannot be read or understood. `diagnostics` holds all that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__("\n".join(map(str, self.diagnostics)))


def input_error(code: str, message: str, file: str, line: int = 0, hint: str = "") -> InputError:
    """An `InputError` with a single finding."""
    return InputError([Diagnostic("error", code, message, file, line, hint=hint)])


class QueryError(KatrError):
    """The query for `path` at `node` has no value."""

    def __init__(self, message: str, node: str, path: tuple[str, ...]) -> None:
        super().__init__(message)
        self.node = node
        self.path = path


class QueryFailed(QueryError):
    """No rule gives a value. `failed_node` and `failed_path` are the call that had none."""

    failed_node: str
    failed_path: tuple[str, ...]


class LoopError(QueryError):
    """A call needs its own value. `cycle` lists the (node, path) calls of one round."""

    cycle: tuple[tuple[str, tuple[str, ...]], ...]


class LimitError(QueryError):
    """The query went past a limit. `limit` names the field of `Limits`.

    If it would pass any limit, `cycle` lists the (node, path) calls of one round of its recursion.
    """

    limit: str
    cycle: tuple[tuple[str, tuple[str, ...]], ...] = ()


class TieError(QueryError):
    """Two rules of equal rank matched, in a theory loaded with `strict=True`."""
