"""What a command says on stderr when something is amiss, and the exit status that follows."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from katr.cli.streams import tell
from katr.errors import Diagnostic, InputError, KatrError, QueryError
from katr.text.wording import counted
from katr.theory import Theory

if TYPE_CHECKING:
    from katr.cli.progress import Progress

FAILED = 1
BAD_INPUT = 2

_MOST_WARNINGS = 5


class StoppedByWarning(KatrError):
    """A warning has ended the command. It is raised at once, so that no output file is written."""

    def __init__(self) -> None:
        super().__init__("stopped, because of --warnings-as-errors")


def status_for(error: Exception) -> int:
    return FAILED if isinstance(error, QueryError | StoppedByWarning) else BAD_INPUT


def error_text(error: Exception) -> str:
    """The message for an error that ends a command or a query."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "error: out of memory"
    if isinstance(error, UnicodeError):
        return "error: an argument is not valid UTF-8 text"
    if isinstance(error, OSError) and error.strerror:
        place = "" if error.filename is None else f"{error.filename}: "
        return f"{place}error: {error.strerror[0].lower()}{error.strerror[1:]}"
    return f"error: {error}"


def if_a_form(name: str) -> str:
    """Advice for a name that no node has, or "" if it starts as the names of nodes do."""
    return "" if name[:1].isupper() else "if it is a word form, `katr analyze` finds its lexeme"


class Notices:
    """A command's warnings and progress, shown as --quiet and --warnings-as-errors ask.

    A run `is_incomplete` once it has left out a cell or a lexeme. It does the rest, and then fails.
    """

    def __init__(self, *, quiet: bool = False, warnings_as_errors: bool = False) -> None:
        self.quiet = quiet
        self.warnings_as_errors = warnings_as_errors
        self.is_incomplete = False
        self._progress: Progress | None = None

    @contextmanager
    def progress(self, *, wanted: bool = True) -> Iterator["Progress"]:
        """A progress bar for the block. It is cleared for each warning, and at the end."""
        from katr.cli.progress import Progress

        self._progress = progress = Progress(wanted=wanted and not self.quiet)
        try:
            yield progress
        finally:
            progress.clear()

    def note(self, text: str) -> None:
        """Say something that --quiet hides, such as a summary."""
        if not self.quiet:
            self._say(text)

    def warn(self, warning: Diagnostic) -> None:
        self.warn_all([warning])

    def warn_all(self, warnings: Iterable[Diagnostic], *, rest: str = "") -> None:
        """Print the first few warnings. `rest` is a command that shows them all."""
        found = list(warnings)
        stops = self.warnings_as_errors and any(warning.severity != "note" for warning in found)
        if stops or not self.quiet:
            for warning in found[:_MOST_WARNINGS]:
                self._say(str(warning))
            if (more := len(found) - _MOST_WARNINGS) > 0:
                advice = f"; to see all, run: {rest}" if rest else ""
                self._say(f"note: {counted(more, 'more warning')}{advice}")
        if stops:
            raise StoppedByWarning

    def unknown_extension(self, output: str, written: str, advice: str) -> None:
        message = f"no format has this extension, so {written} is written; {advice}"
        self.warn(Diagnostic("warning", "format", message, output))

    def cell_skipped(self, error: QueryError, file: str = "") -> None:
        """Report a node's first loop, limit or tie. This is the `on_error` of `Theory.generate`."""
        self.is_incomplete = True
        self._say(str(Diagnostic("error", "skipped", str(error), file)))
        if self.warnings_as_errors:
            raise StoppedByWarning

    def run_ended(self, formless: list[Diagnostic], *, is_empty: bool = False) -> None:
        """Report the lexemes that had no form. `is_empty` says that the whole run gave none."""
        from katr.runtime.formless import NO_FORMS

        if is_empty and not formless and not self.is_incomplete:
            message = "no cell has a value; `katr query` says why one has none"
            formless = [Diagnostic("warning", NO_FORMS, message)]
        if formless and (is_empty or any(warning.code == NO_FORMS for warning in formless)):
            self.is_incomplete = True
            if self.quiet and not self.warnings_as_errors:
                self._say("\n".join(map(str, formless)))
        self.warn_all(formless)

    def fail_if_incomplete(self) -> None:
        if self.is_incomplete:
            sys.exit(FAILED)

    def _say(self, text: str) -> None:
        if self._progress:
            self._progress.clear()
        tell(text)


def tell_statistics(theory: Theory, seconds: float) -> None:
    """Print what --stats asks for."""
    counts = theory.statistics
    tell(
        f"{counts.forms:,} forms from {counts.queries:,} queries in {seconds:.3f} s: "
        f"{counts.forms / max(seconds, 1e-9):,.0f} forms a second\n"
        f"{counts.calls:,} calls, {counts.memo_hits:,} memo hits, "
        f"{counts.shared_cells:,} cells shared between lexemes",
    )
