"""Reads the common flags of `generate`, `query` and `compile`, as click takes long to import.

Any other command line, and so every mistake in one, is left to click. Both run the same functions.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from katr.cli.loader import Loader
from katr.cli.notices import Notices

_SWITCHES = {
    "-q": "quiet",
    "--quiet": "quiet",
    "--strict": "strict",
    "--warnings-as-errors": "warnings_as_errors",
    "--atoms": "atoms",
    "--stats": "stats",
    "--all-nodes": "all_nodes",
}
_VALUED = {
    "-f": "format_name",
    "--format": "format_name",
    "-o": "output",
    "--output": "output",
    "-j": "jobs",
    "--jobs": "jobs",
    "--show": "show",
}
_ONLY_FOR_GENERATE = {"all_nodes", "jobs", "show"}
MOST_JOBS = 1024


def quick_command(arguments: list[str]) -> Callable[[], None] | None:
    """The command that `arguments` ask for, or None if it takes click to read them."""
    if arguments[:1] not in (["generate"], ["query"], ["compile"]):
        return None
    read = _read(arguments[1:])
    if read is None or not read[0]:
        return None
    (theory, *words), options = read
    strict = options.pop("strict", False)
    flags = {name: options.pop(name, False) for name in ("quiet", "warnings_as_errors")}
    loader = Loader({"strict": strict}, Notices(**flags))
    if arguments[0] == "compile":
        from katr.cli.compiling import compile_theory

        if words or options.keys() - {"output"}:
            return None
        return partial(compile_theory, theory, loader, **options)
    format_name = options.get("format_name")
    if arguments[0] == "query":
        from katr.cli.answering import QUERY_FORMATS, answer

        if options.keys() & _ONLY_FOR_GENERATE or format_name not in (None, *QUERY_FORMATS):
            return None
        return partial(answer, theory, tuple(words), loader, **options)
    from katr.cli.generating import generate
    from katr.formats.registry import FORMATS

    if format_name not in (None, *FORMATS):
        return None
    return partial(generate, theory, tuple(words), loader, **options)


def _read(arguments: list[str]) -> tuple[list[str], dict[str, Any]] | None:
    words: list[str] = []
    options: dict[str, Any] = {}
    rest = iter(arguments)
    for argument in rest:
        if not argument.startswith("-"):
            words.append(argument)
        elif argument in _SWITCHES:
            options[_SWITCHES[argument]] = True
        else:
            flag, value = _split(argument)
            value = next(rest, None) if value is None else value
            if flag not in _VALUED or not value:
                return None
            options[_VALUED[flag]] = value
    if jobs := options.get("jobs"):
        if not (len(jobs) < 5 and jobs.isdecimal() and 1 <= int(jobs) <= MOST_JOBS):
            return None
        options["jobs"] = int(jobs)
    return words, options


def _split(argument: str) -> tuple[str, str | None]:
    """A flag and the value that is joined to it, as in -j2 and --jobs=2."""
    if not argument.startswith("--"):
        return argument[:2], argument[2:] or None
    flag, sign, value = argument.partition("=")
    return flag, value if sign else None
