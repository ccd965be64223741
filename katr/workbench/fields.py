"""The fields of a request, checked."""

from base64 import b64decode
from typing import Any

from flask import abort, request

from katr.errors import UsageError


def field(name: str, kind: Any) -> Any:
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get(name), kind):
        abort(400, f"The request has no valid {name!r}.")
    return body.get(name)


def text(name: str) -> str:
    return _valid_text(name, field(name, str))


def maybe(name: str) -> str | None:
    return None if field(name, str | None) is None else text(name)


def texts_by_name(name: str) -> dict[str, str]:
    """Empty if the request does not have it."""
    given = field(name, dict | None) or {}
    return {_valid_text(name, key): _valid_text(name, value) for key, value in given.items()}


def rows(name: str) -> list[list[str]]:
    given = field(name, list)
    if not all(isinstance(row, list) for row in given):
        abort(400, f"The request has no valid {name!r}.")
    return [[_valid_text(name, cell) for cell in row] for row in given]


def data(name: str) -> bytes:
    try:
        return b64decode(text(name), validate=True)
    except ValueError:
        abort(400, f"The request has no valid {name!r}.")


def _valid_text(name: str, value: object) -> str:
    if not isinstance(value, str):
        abort(400, f"The request has no valid {name!r}.")
    try:
        value.encode()
    except UnicodeEncodeError as error:
        line = value.count("\n", 0, error.start) + 1
        raise UsageError(f"line {line} is not valid Unicode text") from None
    return value
