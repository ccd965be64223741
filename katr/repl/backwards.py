"""The REPL's commands that go from forms back to the theory. Each is given the rest of its line."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable
from functools import cached_property

from katr import authoring
from katr.analysis.finder import FORM_GUESSES, TEXT_GUESSES, Finder, Search, open_finder
from katr.analysis.index import Matching
from katr.analysis.words import Answer, answers_to, as_text
from katr.errors import QueryError, UsageError
from katr.files import atomic_write
from katr.runtime.selection import Selection
from katr.text.characters import in_nfc
from katr.text.display import printable
from katr.text.wording import counted
from katr.theory import Theory

_MOST_WORDS = 20
_MOST_WARNINGS = 3
_FIT_USAGE = "write it as :fit TABLE, or :fit TABLE -o lexicon.csv"


class Backwards:
    def __init__(self, theory: Theory, say: Callable[[str], None]) -> None:
        self._theory, self._say = theory, say

    def analyze(self, line: str) -> None:
        search, form = self._search(line, ":analyze FORM", FORM_GUESSES)
        self._say(as_text(search, answers_to(search, [form])[0]).rstrip("\n"))

    def guess(self, line: str) -> None:
        """Unlike :analyze, it guesses at a listed form too."""
        search, form = self._search(line, ":guess FORM", FORM_GUESSES)
        (answer,) = answers_to(search._replace(guesses=0), [form])
        (guesses,) = search.finder.guesses.of([form], FORM_GUESSES, is_exact=True)
        self._say(as_text(search, Answer(form, answer.rows, guesses)).rstrip("\n"))

    def text(self, line: str) -> None:
        from katr.analysis.texts import TextRun

        search, text = self._search(line, ":text TEXT", TEXT_GUESSES)
        run = TextRun(search)
        tables = b"".join(run.written([text + "\n"], "text")).decode()
        self._say(tables + run.coverage.headline)

    def fit(self, line: str) -> None:
        from katr.fitting.results import check_lexicon_name, lexicon_file

        tables, output, switches = _fit_arguments(line)
        check_lexicon_name(output or "")
        fitting = authoring.fit(self._theory, tables, exceptions="--exceptions" in switches)
        for warning in fitting.warnings[:_MOST_WARNINGS]:
            self._say(str(warning))
        if output:
            with atomic_write(output) as stream:
                stream.write(lexicon_file(fitting, output))
        self._say(fitting.to_text(most=None if "--all" in switches else _MOST_WORDS))
        if output:
            self._say(f"wrote {counted(len(fitting.entries), 'row')} to {output}")
            return
        rows = fitting.to_csv().splitlines()
        self._say("\n".join(["", *map(printable, rows[: _MOST_WORDS + 1])]))
        if len(rows) > _MOST_WORDS + 1:
            self._say("… and more; add -o lexicon.csv to keep them all")

    def _search(self, line: str, usage: str, guesses: int) -> tuple[Search, str]:
        """The search that a line asks for, and the rest of the line."""
        words = in_nfc(line).split()
        if not (rest := " ".join(word for word in words if word not in ("--loose", "--guess"))):
            raise UsageError(f"write it as {usage}")
        matching = Matching.chosen("--loose" in words, ignore_case=False)
        return Search(self._finder, matching, guesses if "--guess" in words else 0), rest

    @cached_property
    def _finder(self) -> Finder:
        errors: list[QueryError] = []
        finder = open_finder(self._theory, Selection(on_error=errors.append))
        if errors:
            self._say(f"{counted(len(errors), 'lexeme')} lost cells; :check tells why")
        return finder


def _fit_arguments(line: str) -> tuple[list[str], str | None, set[str]]:
    """The tables, the output and the switches."""
    lexer = shlex.shlex(line, posix=True)
    # A backslash parts the folders of Windows.
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    tables, output, switches = [], None, set()
    try:
        for word in lexer:
            if word in ("--exceptions", "--all"):
                switches.add(word)
            elif word in ("-o", "--output"):
                output = os.path.expanduser(next(lexer))
            elif word.startswith("-"):
                raise UsageError(f":fit has no {word}; the command `katr fit` has more options")
            else:
                tables.append(os.path.expanduser(word))
    except (ValueError, StopIteration):
        raise UsageError(_FIT_USAGE) from None
    if not tables:
        raise UsageError(_FIT_USAGE)
    return tables, output, switches
