"""The public names of a package, each imported from its module when it is first used.

The manual shows some names in a package above or beside the one that defines them. And a command
that needs one tool should not wait for the libraries of the others.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def imported_late(
    package: str, modules: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, from the module of each of its public names."""

    def find(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(modules[name]), name)

    return find, lambda: sorted({*vars(import_module(package)), *modules})
