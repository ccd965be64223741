"""Importing the optional packages."""

from collections.abc import Iterator
from contextlib import contextmanager

from katr.errors import UsageError


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import in the block into a message that names the install command."""
    try:
        yield
    except ImportError as error:
        raise UsageError(
            f"{purpose} needs the package {error.name!r}",
            f"in katr's folder, run: pip install '.[{extra}]' "
            "(with pipx or uv, install it again with that extra)",
        ) from error
