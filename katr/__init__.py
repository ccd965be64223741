"""DATR and KATR: default-inheritance morphology on a fast virtual machine."""

from katr.errors import (
    Diagnostic,
    InputError,
    KatrError,
    LimitError,
    LoopError,
    QueryError,
    QueryFailed,
    TieError,
    UsageError,
)
from katr.limits import Limits
from katr.loading import compile, load
from katr.results import Result
from katr.theory import Theory

__version__ = "1.1.0"
__all__ = [
    "Diagnostic",
    "InputError",
    "KatrError",
    "LimitError",
    "Limits",
    "LoopError",
    "QueryError",
    "QueryFailed",
    "Result",
    "Theory",
    "TieError",
    "UsageError",
    "compile",
    "load",
]
