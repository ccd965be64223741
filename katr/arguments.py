"""Checking the types of a public function's arguments, so that an error says what is wanted."""

import io
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, SupportsFloat, SupportsIndex, cast

from katr.limits import Limits


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    found = "None" if value is None else type(value).__name__
    return TypeError(f"{name} must be {wanted}, not {found}")


class Expected(NamedTuple):
    """A kind of argument. Its methods take the arguments by their names."""

    wanted: str
    accepts: Callable[[object], bool]

    def check(self, **arguments: object) -> None:
        for name, value in arguments.items():
            if not self.accepts(value):
                raise wrong_type(name, self.wanted, value)

    def check_optional(self, **arguments: object) -> None:
        self.check(**{name: value for name, value in arguments.items() if value is not None})


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike) and isinstance(os.fspath(value), str)


def is_collection(value: object) -> bool:
    """Whether it holds items. Text and bytes hold only letters."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray)


def _are_numbers(value: object) -> bool:
    return isinstance(value, Limits) and all(isinstance(each, SupportsFloat) for each in value)


def _is_text_map(value: object) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(text, str) for pair in value.items() for text in pair
    )


def _is_target(value: object) -> bool:
    return is_path(value) or (hasattr(value, "write") and not isinstance(value, io.TextIOBase))


def _is_shard(value: object) -> bool:
    return (
        isinstance(value, tuple | list)
        and len(value) == 2
        and all(isinstance(each, SupportsIndex) for each in value)
    )


TEXT = Expected("a string", lambda value: isinstance(value, str))
BYTES = Expected("bytes", lambda value: isinstance(value, bytes))
INTEGER = Expected("an integer", lambda value: isinstance(value, SupportsIndex))
NUMBER = Expected("a number", lambda value: isinstance(value, SupportsFloat))
FUNCTION = Expected("a function", callable)
FILE = Expected("a file's name or a Path", is_path)
TARGET = Expected("a file's name or a binary stream", _is_target)
LIMITS = Expected("a katr.Limits of numbers", _are_numbers)
TEXT_MAP = Expected("a mapping of strings to strings", _is_text_map)
SHARD = Expected("a pair of integers, such as (2, 8)", _is_shard)


def strings(name: str, value: object) -> list[str]:
    """One string, which is not taken letter by letter, or several. None is no strings."""
    if value is None:
        return []
    if isinstance(value, str):
        return [value]
    if not is_collection(value):
        raise wrong_type(name, "a string or a list of strings", value)
    items = list(cast("Iterable[str]", value))
    for item in items:
        if not isinstance(item, str):
            raise wrong_type(f"each item of {name}", "a string", item)
    return items


def optional_strings(name: str, value: object) -> list[str] | None:
    return None if value is None else strings(name, value)


def pairs(name: str, value: object, wanted: str) -> list[tuple[Any, Any]]:
    """The items of a list of pairs. A string of two letters is no pair."""
    if not is_collection(value):
        raise wrong_type(name, f"a list of which each item is {wanted}", value)
    found = []
    for item in cast("Iterable[Iterable[object]]", value):
        parts = tuple(item) if is_collection(item) else ()
        if len(parts) != 2:
            raise wrong_type(f"each item of {name}", wanted, item)
        found.append(parts)
    return found
