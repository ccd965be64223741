"""Loading theories for a command."""

import os
from typing import Any

import katr
from katr.cli.notices import Notices
from katr.errors import InputError, input_error
from katr.theory import Theory

_FOR_A_TABLE = "--lexicon adds a table of lexemes to one, and `katr chart induce` starts from forms"
_NOT_THEORIES = {
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xls", ".ods"), _FOR_A_TABLE),
    ".chart": "`katr chart theory` makes one from a chart",
}


class Loader:
    """Loads theories as the command line asks. `settings` are keywords of `katr.load`."""

    def __init__(self, settings: dict[str, Any], notices: Notices) -> None:
        self.settings = settings
        self.notices = notices

    def load(self, name: str, *, warn: bool = True) -> Theory:
        """Load a theory. The warnings of a .katrc were shown as it was made, and only count."""
        is_compiled = name.lower().endswith(".katrc")
        may_take_long = not is_compiled or self.settings.get("lexicons")
        theory = self._compile(name) if may_take_long else katr.load(name, **self.settings)
        if warn and (self.notices.warnings_as_errors or not is_compiled):
            self.notices.warn_all(theory.warnings, rest=f"katr check {name}")
        elif warn and (added := theory.files[1:]):
            self.notices.warn_all(each for each in theory.warnings if each.file in added)
        return theory

    def _compile(self, name: str) -> Theory:
        from katr.cli.progress import Progress
        from katr.stages import watched_by

        with Progress(wanted=not self.notices.quiet) as progress, watched_by(progress.part):
            try:
                return katr.load(name, **self.settings)
            except InputError as error:
                first = error.diagnostics[0]
                hint = _NOT_THEORIES.get(os.path.splitext(name)[1].lower())
                if not hint or first.file != name or not os.path.isfile(name):
                    raise
                raise input_error(first.code, "this is not a theory", name, 0, hint) from None
