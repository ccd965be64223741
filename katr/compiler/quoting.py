"""This file decides what a message may quote.

A theory may come from a stranger, and may name any file or variable of the environment. So a
message shows no variable's value, and no text of a file that is not plainly a part of the theory.
A file's *shown name* has `$NAME` in place of that value. It is put into finished messages at the
compiler's exits, and not where each is worded, so that a new message cannot leak by oversight.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal

from katr.errors import Diagnostic, InputError, Option, UsageError
from katr.syntax import tree

if TYPE_CHECKING:
    from katr.syntax.parser import Parsed

FileKind = Literal["theory", "lexicon"]

_THEORY_ENDINGS = (".katr", ".dtr", ".datr")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# Errors about a file as a whole, which quote none of it.
_WITHOUT_TEXT = ("encoding", "too-large")
_TO_SEE_WHY = {
    "theory": Option("katr check", "to see why, run katr check on the file itself"),
    "lexicon": Option("--lexicon", "to see why, name the file with --lexicon too"),
}


def _is_near(path: str, theories: Iterable[str]) -> bool:
    """Whether it is in or below the folder of one of them, and not hidden there."""
    real = os.path.realpath(path)
    for theory in theories:
        folder = os.path.join(os.path.realpath(os.path.dirname(theory)), "")
        if real.startswith(folder) and f"{os.sep}." not in real[len(folder) - 1 :]:
            return True
    return False


def _has_ending(path: str, endings: tuple[str, ...]) -> bool:
    return os.path.realpath(path).lower().endswith(endings)


def is_plainly_a_table(path: str, theories: Iterable[str]) -> bool:
    """Whether the file is a table near one of the `theories`, the files that led to it."""
    return _has_ending(path, _TABLE_ENDINGS) and _is_near(path, theories)


def is_plainly_a_theory(path: str, theories: Iterable[str], parsed: Parsed) -> bool:
    if _has_ending(path, _THEORY_ENDINGS):
        return _is_near(path, theories) or any(map(_is_unmistakable, parsed.statements))
    is_sound = all(finding.severity != "error" for finding in parsed.diagnostics)
    return is_sound and any(map(_is_unmistakable, parsed.statements))


def _is_unmistakable(statement: tree.Statement) -> bool:
    """Whether only a theory has it. `Password:` and `# include this.` are statements too."""
    if type(statement) is tree.Sentence:
        return bool(statement.rules)
    return type(statement) is not tree.Names


@contextmanager
def discreet_errors(
    private: Mapping[str, FileKind], shown_names: Mapping[str, str]
) -> Iterator[None]:
    """No error quotes a file whose real path is `private`, and each file has its shown name."""
    try:
        yield
    except InputError as error:
        kept: list[Diagnostic] = []
        hidden: dict[str, list[Diagnostic]] = {}
        for finding in error.diagnostics:
            real = os.path.realpath(_without_sheet(finding.file))
            is_hidden = real in private and finding.code not in _WITHOUT_TEXT
            (hidden.setdefault(real, []) if is_hidden else kept).append(finding)
        kept += (_unquoted(found, private[real]) for real, found in hidden.items())
        raise InputError(
            without_values(finding, shown_names)._replace(
                file=shown_name(finding.file, shown_names)
            )
            for finding in kept
        ) from None


def _unquoted(findings: list[Diagnostic], kind: FileKind) -> Diagnostic:
    first = min(findings, key=lambda finding: finding.severity != "error")
    message = f"this file cannot be read as a {kind}; its text is not shown, as it may be private"
    file, option = _without_sheet(first.file), _TO_SEE_WHY[kind]
    return Diagnostic("error", "unreadable-file", message, file, first.line, option=option)


def _without_sheet(file: str) -> str:
    """The file of `words.xlsx[Verbs]`."""
    starts = (file[:at] for at, letter in enumerate(file) if letter == "[")
    return next(filter(os.path.isfile, (file, *starts)), file)


def shown_name(file: str, shown_names: Mapping[str, str]) -> str:
    path = _without_sheet(file) if shown_names else file
    return shown_names.get(path, path) + file[len(path) :]


def _with_shown_names(text: str, shown_names: Mapping[str, str]) -> str:
    for path in sorted(shown_names, key=len, reverse=True):
        text = text.replace(path, shown_names[path])
    return text


def _option_without_values(option: Option | None, shown_names: Mapping[str, str]) -> Option | None:
    return option and option._replace(advice=_with_shown_names(option.advice, shown_names))


def without_values(finding: Diagnostic, shown_names: Mapping[str, str]) -> Diagnostic:
    """The finding, with the shown names of files in all of its texts."""
    return finding._replace(
        message=_with_shown_names(finding.message, shown_names),
        hint=_with_shown_names(finding.hint, shown_names),
        option=_option_without_values(finding.option, shown_names),
    )


def error_without_values(error: UsageError, shown_names: Mapping[str, str]) -> UsageError:
    message, hint = (_with_shown_names(text, shown_names) for text in (error.message, error.hint))
    return UsageError(message, hint, _option_without_values(error.option, shown_names))
