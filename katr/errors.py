"""Diagnostics, and every exception that katr raises on purpose."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

# A .katrc file has no field for a severity, so there the code of a note starts with this.
NOTE_MARK = "note:"


class Option(NamedTuple):
    """A command-line option that may mend a fault, and the advice for someone at a terminal.

    It is kept apart from the hint, so that a shell with no options can give its own advice.
    """

    flag: str
    advice: str


def raising_of(limit: str) -> Option:
    """The option that raises a field of `Limits`."""
    flag = f"--max-{limit.replace('_', '-')}"
    return Option(flag, f"raise {flag}")


def joined_advice(hint: str, option: Option | None) -> str:
    return (" Or " if hint.endswith("?") else ", or ").join(
        filter(None, [hint, option and option.advice])
    )


class Diagnostic(NamedTuple):
    """A finding about an input file. `line` and `column` count from 1; 0 is unknown.

    In a table, `line` is the row and `column` is the cell's number in it; there is no `length`.
    `subject` is the node, atom, column or word that the message is about, where a program needs it.
    A compiled theory stores its warnings with no `subject`, and with the option's advice in `hint`.
    """

    severity: Literal["error", "warning", "note"]
    code: str
    message: str
    file: str = ""
    line: int = 0
    column: int = 0
    length: int = 0
    source_line: str = ""
    hint: str = ""
    subject: str = ""
    option: Option | None = None

    @property
    def advice(self) -> str:
        """The hint and the option's advice, as a terminal shows them."""
        return joined_advice(self.hint, self.option)

    def __str__(self) -> str:
        # An editor would take a table's column for a count of letters.
        column = self.column if self.source_line or self.length else 0
        place = ":".join(str(part) for part in (self.file, self.line, column) if part)
        heading = f"{place}{': ' if place else ''}{self.severity}: {self.message}"
        if self.source_line:
            return f"{heading}\n{self._excerpt()}"
        return f"{heading}\n  {self.advice}" if self.advice else heading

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
        pointer = f"{' ' * display_width(before)}{carets} {self.advice}".rstrip()
        number = f"{self.line:5}"
        quoted = f"{number} | {before}{marked}{after}".rstrip()
        return f"{quoted}\n{' ' * len(number)} | {pointer}" if pointer else quoted


Warn = Callable[[Diagnostic], None]

_CONTEXT = 80


def record_of(finding: Diagnostic) -> dict[str, object]:
    """A finding as JSON has it. Its hint has all the advice that a terminal shows."""
    record = finding._asdict() | {"hint": finding.advice}
    del record["subject"], record["option"]
    return record


class KatrError(Exception):
    """The base of all of katr's exceptions. Its text is fit to show to a user.

    That text is made of the `message`, the `hint` and the advice of the `option`.
    """

    def __init__(self, message: str = "", hint: str = "", option: Option | None = None) -> None:
        super().__init__("; ".join(filter(None, [message, joined_advice(hint, option)])))
        self.message = message
        self.hint = hint
        self.option = option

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


def input_error(
    code: str, message: str, file: str, line: int = 0, hint: str = "", option: Option | None = None
) -> InputError:
    """An `InputError` with a single finding."""
    return InputError([Diagnostic("error", code, message, file, line, hint=hint, option=option)])


class QueryError(KatrError):
    """The query for `path` at `node` has no value."""

    def __init__(
        self,
        message: str,
        node: str,
        path: tuple[str, ...],
        hint: str = "",
        option: Option | None = None,
    ) -> None:
        super().__init__(message, hint, option)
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
