"""Reading a file within limits, and writing one so that a crash leaves the old one in place."""

import io
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import BinaryIO

from katr.errors import UsageError, input_error
from katr.limits import DEFAULT_LIMITS, Limits

StrPath = str | os.PathLike[str]
# What messages give as the place of a lexeme that was typed.
LEXEME_SPECS = "--lexeme"
_FORMAT_SUFFIXES = (
    ".csv .tsv .xlsx .xls .xlsm .xlsb .ods .parquet .zip .json .jsonl .ndjson "
    ".katr .katrc .dtr .datr .chart"
)
Stamp = tuple[int, int] | None

# While a command runs, the files that it has read, by name or by descriptor.
_inputs: set[str | int] | None = None


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Within the block, `atomic_write` refuses stdin's file and each that has been read."""
    global _inputs
    outer, _inputs = _inputs, {0}
    try:
        yield
    finally:
        _inputs = outer


def protect_input(path: StrPath) -> None:
    """Count a file as read, though not by `read_bytes`."""
    if _inputs is not None:
        _inputs.add(os.fspath(path))


def refuse_input(path: StrPath) -> None:
    """Stop a slip in naming the output from destroying an input, under any of its names."""
    if _inputs and os.path.isfile(path):
        output = os.stat(path)
        for name in list(_inputs):
            with suppress(OSError, ValueError):
                if os.path.samestat(os.stat(name), output):
                    message = f"{os.fspath(path)} is an input of this command; name another output"
                    raise UsageError(message)


def read_bytes(path: StrPath, *, limits: Limits = DEFAULT_LIMITS) -> bytes:
    name = os.fspath(path)
    protect_input(name)
    try:
        with open(name, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            data = b"" if size > limits.source_size else stream.read(size or limits.source_size + 1)
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(name) else getattr(error, "strerror", error)
        hint = with_ending(name) if isinstance(error, FileNotFoundError) else ""
        raise input_error(
            "missing-file", f"cannot read this file: {cause}", name, 0, hint
        ) from None
    if max(size, len(data)) > limits.source_size:
        message = f"this file is larger than the limit of {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, hint="raise --max-source-size")
    return data


class _Device(io.FileIO):
    """The null device claims to seek but stays at 0, which upsets the writer of a zip file."""

    def seekable(self) -> bool:
        return False

    def tell(self) -> int:
        raise io.UnsupportedOperation("a device has no position")


@contextmanager
def atomic_write(path: StrPath, *, is_edit: bool = False) -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of `path` once the block ends without an error.

    Only an edit may replace a file that the command has read.
    """
    if not is_edit:
        refuse_input(path)
    old = os.stat(path) if os.path.exists(path) else None
    if old and not stat.S_ISREG(old.st_mode):
        # A device or a pipe must be written to, not replaced.
        with io.BufferedWriter(_Device(path, "w")) as stream:
            yield stream
        return
    target = os.path.realpath(path)
    partial = os.path.join(os.path.dirname(target), f".katr-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            os.chmod(partial, stat.S_IMODE(old.st_mode))
        os.replace(partial, target)
    except OSError as error:
        if error.filename in (None, partial):
            error.filename = os.fspath(path)
            del error.filename2  # if it were None, the message would end in "-> None"
        raise
    finally:
        with suppress(OSError):
            os.unlink(partial)


def file_stamp(file: str) -> Stamp:
    """What changes when a file is saved; None if there is no such file."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def names_no_file(name: str) -> bool:
    """Whether it stands where a file's name would, as `<rows>` does, and so is in no folder."""
    return name == LEXEME_SPECS or (name.startswith("<") and name.endswith(">"))


def check_suffix(path: str, what: str, suffixes: Sequence[str]) -> str:
    """Returns the suffix. A name must not promise a format that the file will not have."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix in _FORMAT_SUFFIXES.split() and suffix not in suffixes:
        *others, last = (each[1:].upper() for each in suffixes)
        raise UsageError(
            f"{what} cannot be written as {suffix}, only as {', '.join(others)} or {last}; "
            f"name it {suffixes[0]}"
        )
    return suffix


def with_ending(name: str) -> str:
    """A hint if a file has this name and one more ending, which a desktop may hide; or ""."""
    from glob import escape, glob

    found = sorted(glob(f"{escape(name)}.*"))
    return f"did you mean {' or '.join(map(repr, found[:3]))}?" if found else ""
