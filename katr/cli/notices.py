"""A command's warnings on stderr, and when they end it. This needs no click."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from katr.cli.output import tell
from katr.errors import Diagnostic, KatrError, QueryError
from katr.text.wording import counted

MAX_WARNINGS = 5
_STOPPED = "stopped, because of --warnings-as-errors"


class StoppedByWarning(KatrError):
    """Raised where the warning arises, so that an output file is never put in place."""


class Notices:
    def __init__(self, *, quiet: bool = False, warnings_as_errors: bool = False) -> None:
        self.quiet = quiet
        self.warnings_as_errors = warnings_as_errors
        self.is_incomplete = False  # If so, the command does the rest and ends with status 1.
        self.clear_line: Callable[[], None] = lambda: None  # of a progress bar

    def warn(self, warning: Diagnostic) -> None:
        self.warn_all([warning])

    def warn_all(self, warnings: Iterable[Diagnostic], *, rest: str = "") -> None:
        """Print the first few. `rest` is a command that shows them all."""
        found = list(warnings)
        stops = self.warnings_as_errors and any(each.severity != "note" for each in found)
        if stops or not self.quiet:
            for warning in found[:MAX_WARNINGS]:
                self._say(str(warning))
            if (more := len(found) - MAX_WARNINGS) > 0:
                advice = f"; to see all, run: {rest}" if rest else ""
                self._say(f"note: {counted(more, 'more warning')}{advice}")
        if stops:
            raise StoppedByWarning(_STOPPED)

    def cell_skipped(self, error: QueryError, file: str = "") -> None:
        """The `on_error` of `Theory.generate`: a node's first loop, limit or tie."""
        self.is_incomplete = True
        self._say(str(Diagnostic("error", "skipped", str(error), file)))
        if self.warnings_as_errors:
            raise StoppedByWarning(_STOPPED)

    def run_ended(self, formless: list[Diagnostic], *, is_empty: bool) -> None:
        """For the `on_formless` of `Theory.generate`. `is_empty` says that it gave no form."""
        from katr.runtime.formless import NO_FORMS

        if is_empty and not formless and not self.is_incomplete:
            message = "no cell has a value; `katr query` says why one has none"
            formless = [Diagnostic("warning", NO_FORMS, message)]
        if formless and (is_empty or any(each.code == NO_FORMS for each in formless)):
            self.is_incomplete = True
            if self.quiet and not self.warnings_as_errors:
                self._say("\n".join(map(str, formless)))
        self.warn_all(formless)

    def _say(self, text: str) -> None:
        self.clear_line()
        tell(text)
