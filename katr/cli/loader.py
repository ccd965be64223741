"""A `Loader` reads a command's theories and tags as the shared options ask, and shows warnings."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import katr
from katr.cli.notices import Notices
from katr.errors import InputError, input_error
from katr.files import STDIN, read_bytes
from katr.loading import CompiledFile, encodings_for
from katr.theory import Theory

_FOR_A_TABLE = "--lexicon adds a table of lexemes to one, and `katr chart induce` starts from forms"
_NOT_THEORIES = {
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xls", ".ods"), _FOR_A_TABLE),
    ".chart": "`katr chart theory` makes one from a chart",
}


class Loader:
    """The reader of a command's inputs. `settings` are keywords of `katr.load`."""

    def __init__(self, settings: dict[str, Any], notices: Notices) -> None:
        self.settings = settings
        self.notices = notices

    def expect(
        self,
        *theories: str,
        files: Iterable[str] = (),
        tags: Iterable[str] = (),
        stdin: bool = False,
    ) -> None:
        """Say all that the command reads, if that is more than one theory, before any is read.

        Only then is it known which file a bare --encoding is for.
        """
        if encodings := self.settings["encoding"]:
            from katr.tables.tags import tag_tables

            others = [*files, *tag_tables(tags)]
            # What a person types is in the terminal's encoding, whatever the files are in.
            if stdin and (encodings.of(STDIN) or not sys.stdin.isatty()):
                others.append(STDIN)
            self.settings["encoding"] = encodings_for(theories, others, self.settings)

    def encoding_of(self, file: str) -> str | None:
        """The encoding that --encoding gives to one of the expected files."""
        encodings = self.settings["encoding"]
        return encodings.of(file) if encodings else None

    def tags(self, specs: Sequence[str]) -> dict[str, str]:
        """The tags that --tags gives, by atom."""
        if not specs:
            return {}
        from katr.tables.tags import read_tags

        return read_tags(specs, encoding=self.settings["encoding"], warn=self.notices.warn)

    def load(self, name: str, *, warn: bool = True) -> Theory:
        """Load a theory. The warnings of a .katrc were shown as it was made, and only count."""
        is_compiled = name.lower().endswith(".katrc")
        may_take_long = not is_compiled or self.settings["lexicons"]
        theory = self._compile(name) if may_take_long else katr.load(name, **self.settings)
        if warn and (self.notices.warnings_as_errors or not is_compiled):
            self.notices.warn_all(theory.warnings, rest=f"katr check {name}")
        elif warn and (added := theory.files[1:]):
            self.notices.warn_all(warning for warning in theory.warnings if warning.file in added)
        return theory

    def load_late(self, name: str) -> Theory | CompiledFile:
        """Load a theory, or only read it if it is a .katrc that is to be used as it is."""
        settings = self.settings
        has_more = settings["lexicons"] or settings["lexemes"] or self.notices.warnings_as_errors
        if has_more or not name.lower().endswith(".katrc"):
            return self.load(name)
        limits = settings["limits"]
        return CompiledFile(name, read_bytes(name, limits=limits), limits, settings["strict"])

    def _compile(self, name: str) -> Theory:
        from katr.stages import watched_by

        with self.notices.progress() as progress, watched_by(progress.stage):
            try:
                return katr.load(name, **self.settings)
            except InputError as error:
                first = error.diagnostics[0]
                hint = _NOT_THEORIES.get(os.path.splitext(name)[1].lower())
                if not hint or first.file != name or not os.path.isfile(name):
                    raise
                raise input_error(first.code, "this is not a theory", name, 0, hint) from None
