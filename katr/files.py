"""Reading a file within limits, and writing one so that a crash leaves the old one in place."""

import errno
import io
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, BinaryIO, cast

from katr.errors import Option, UsageError, input_error, raising_of
from katr.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

StrPath = str | os.PathLike[str]
# What messages give as the place of a lexeme that was typed.
LEXEME_SPECS = "--lexeme"
STDIN = "<stdin>"
_FORMAT_SUFFIXES = (
    ".csv .tsv .xlsx .xls .xlsm .xlsb .ods .parquet .zip .json .jsonl .ndjson "
    ".katr .katrc .dtr .datr .chart .conllu .html .htm .xml .tex .pdf .doc .docx .odt .rtf "
    ".svg .png .jpg .jpeg"
)
_MOST_LINKS = 40
_ANYONE_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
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
                    message = f"{os.fspath(path)} is an input of this command"
                    raise UsageError(message, "name another output")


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
        raise input_error("too-large", message, name, option=raising_of("source_size"))
    return data


class WholeWriter(io.BufferedWriter):
    """A raw stream may take only a part of a write. This gives it the rest, or raises."""

    def write(self, data: "ReadableBuffer", /) -> int:
        size = super().write(data)
        self.flush()
        return size

    def close(self) -> None:
        """The raw stream stays open, as it is its owner's."""


def with_whole_writes(stream: BinaryIO) -> BinaryIO:
    is_raw = isinstance(stream, io.RawIOBase) and stream.writable()
    return WholeWriter(cast(io.RawIOBase, stream)) if is_raw else stream


class _Unseekable(io.FileIO):
    """A file that cannot seek. A zip writer would try to, in one that appends or is null."""

    def seekable(self) -> bool:
        return False

    def tell(self) -> int:
        raise io.UnsupportedOperation("a stream has no position")


@contextmanager
def atomic_write(path: StrPath, *, is_edit: bool = False) -> Iterator[BinaryIO]:
    """Open a binary file whose bytes `path` gets once the block ends without an error.

    Only an edit may replace a file that the command has read. A device, a pipe or a name for an
    open descriptor is written to as the block goes.
    """
    if not is_edit:
        refuse_input(path)
    name = os.fspath(path)
    old = os.stat(name) if os.path.exists(name) else None
    descriptor = None if is_edit or not old else _descriptor_named(name)
    if descriptor is not None:
        # Opened anew, it would not share its position with the shell's other commands.
        with io.BufferedWriter(_Unseekable(descriptor, "w", closefd=False)) as stream:
            yield stream
    elif old and not stat.S_ISREG(old.st_mode):
        with io.BufferedWriter(_Unseekable(name, "w")) as stream:
            yield stream
    # A rename would ask only the folder's leave, and root has leave for any file.
    elif old and not (old.st_mode & _ANYONE_WRITES and os.access(name, os.W_OK)):
        raise PermissionError(errno.EACCES, "permission denied: the file is read-only", name)
    else:
        with _replacing(name, old) as file:
            yield file


def _descriptor_named(name: str) -> int | None:
    """The descriptor that a name stands for: 1 for /dev/stdout, /dev/fd/1 or a link to them."""
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/thread-self/fd")}
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) in folders:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def _replacing(name: str, old: os.stat_result | None) -> Iterator[BinaryIO]:
    target = os.path.realpath(name)
    partial = os.path.join(os.path.dirname(target), f".katr-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as stream:
            if old:
                os.chmod(partial, stat.S_IMODE(old.st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        new = os.stat(partial)
        # A rename would leave the file's other names with the old bytes, or give it a new owner.
        if old and (old.st_nlink > 1 or (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid)):
            _copy_into(target, partial)
        else:
            os.replace(partial, target)
    except OSError as error:
        if error.filename in (None, partial):
            error.filename = name
            del error.filename2  # if it were None, the message would end in "-> None"
        raise
    finally:
        with suppress(OSError):
            os.unlink(partial)


def _copy_into(target: str, source: str) -> None:
    """Overwrite in place. The file grows first, so a full disk leaves the old bytes whole."""
    from shutil import copyfileobj

    old_size = os.path.getsize(target)
    with open(source, "rb") as new:
        new.seek(old_size)
        try:
            with open(target, "ab") as old:
                copyfileobj(new, old)
        except BaseException:
            os.truncate(target, old_size)
            raise
        new.seek(0)
        with open(target, "r+b") as old:
            copyfileobj(new, old)
            old.truncate()
            os.fsync(old.fileno())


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
    """The suffix of a file to write. It must not promise a format that the file will not have."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix in _FORMAT_SUFFIXES.split() and suffix not in suffixes:
        *others, last = (allowed[1:].upper() for allowed in suffixes)
        raise UsageError(
            f"{what} cannot be written as {suffix}, only as {', '.join(others)} or {last}",
            f"name it {suffixes[0]}",
        )
    return suffix


def refuse_promised_format(path: StrPath, written: str, flag: str = "--format") -> None:
    """Refuse a name that promises a format which a command lacks, as `written` would be used."""
    name = os.fspath(path)
    suffix = os.path.splitext(name)[1].lower()
    if suffix in _FORMAT_SUFFIXES.split() and suffix != f".{written}":
        raise UsageError(
            f"{name} would hold {written}, and not what {suffix} promises",
            "give it another extension",
            Option(flag, f"choose the format with {flag}"),
        )


def with_ending(name: str) -> str:
    """A hint if a file has this name and one more ending, which a desktop may hide; or ""."""
    from glob import escape, glob

    found = sorted(glob(f"{escape(name)}.*"))
    return f"did you mean {' or '.join(map(repr, found[:3]))}?" if found else ""
