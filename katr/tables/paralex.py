"""Paralex packages, in a folder or a zip file.

A package is several tables and a *descriptor*, which is a JSON file that lists them.
"""

from __future__ import annotations

import json
import os
import posixpath
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from zipfile import BadZipFile

from katr.errors import InputError, input_error
from katr.files import protect_input, read_bytes
from katr.limits import Limits
from katr.tables.archives import open_archive
from katr.tables.delimited import delimited_table, own_paralex_table
from katr.tables.reader import ZIP_START, is_workbook, only_table, tables_from_bytes
from katr.tables.rows import Table
from katr.text.characters import normalise
from katr.text.decoding import Decoder, decode

_DESCRIPTOR_END = "package.json"
_ZIP_FAULTS = (BadZipFile, KeyError, EOFError, RuntimeError, ValueError, zlib.error)


class ParalexPackage:
    """A Paralex package. `read` gives the bytes of a file that its descriptor names."""

    def __init__(
        self,
        name: str,
        descriptor: str,
        read: Callable[[str], bytes],
        encoding: str | None,
        limits: Limits,
    ) -> None:
        self._name = name
        self._folder, own_name = os.path.split(descriptor)
        self._read, self._encoding, self._limits = read, encoding, limits
        text = decode(read(own_name), descriptor)  # JSON is Unicode
        self.files = _listed_files(text, descriptor)

    def tables(self, resource: str) -> list[Table]:
        return [self._table(file) for file in self.files.get(resource, ())]

    def column(self, resource: str, key: str, heading: str) -> dict[str, str]:
        """One column of a table by another. It is empty if the package lacks either."""
        found: dict[str, str] = {}
        for table in self.tables(resource):
            if table.rows and {key, heading} <= set(headings := table.rows[0].cells):
                keys, values = headings.index(key), headings.index(heading)
                found |= {row.cell(keys): row.cell(values) for row in table.rows[1:]}
        return found

    def _table(self, file: str) -> Table:
        name, data = os.path.join(self._folder, file), self._read(file)
        if is_workbook(data) or file.lower().endswith(".jsonl"):
            return only_table(tables_from_bytes(name, data, self._encoding, self._limits))
        if not self._encoding and (table := own_paralex_table(name, data)):
            return table
        text = normalise(Decoder(name, self._encoding, self._name).decode(data))
        return delimited_table(name, text, guarded=False)


def package_at(name: str, encoding: str | None, limits: Limits) -> ParalexPackage | None:
    """The package that a folder or a JSON file stands for; None for any other path."""
    given = name
    if os.path.isdir(name):
        name = os.path.join(name, _only_descriptor(sorted(os.listdir(name)), name))
    elif not name.lower().endswith(".json"):
        return None
    folder = Path(name).parent

    def read(file: str) -> bytes:
        is_descriptor = file == Path(name).name
        if not (is_descriptor or (folder / file).resolve().is_relative_to(folder.resolve())):
            raise input_error("table", f"{file} is not in the package's folder", name)
        return read_bytes(folder / file, limits=limits)

    package = ParalexPackage(given, name, read, encoding, limits)
    for files in package.files.values():
        for file in files:
            protect_input(folder / file)
    return package


def package_in_zip(
    name: str, data: bytes, encoding: str | None, limits: Limits
) -> ParalexPackage | None:
    """The package in a zip file; None for any other file, such as a workbook."""
    if not data.startswith(ZIP_START):
        return None

    def unreadable(error: Exception) -> InputError:
        return input_error("table", f"this is not a readable zip file or workbook: {error}", name)

    try:
        archive = open_archive(name, data, limits)
    except _ZIP_FAULTS as error:
        raise unreadable(error) from None
    members = archive.namelist()
    if not (name.lower().endswith(".zip") or any(map(_is_descriptor, members))):
        return None
    descriptor = _only_descriptor(members, name)

    def read(file: str) -> bytes:
        try:
            return archive.read(posixpath.normpath(posixpath.join(descriptor, "..", file)))
        except _ZIP_FAULTS as error:
            raise unreadable(error) from None

    return ParalexPackage(name, os.path.join(name, descriptor), read, encoding, limits)


def _is_descriptor(file: str) -> bool:
    # macOS adds a hidden twin of each file that it packs.
    return file.endswith(_DESCRIPTOR_END) and not posixpath.basename(file).startswith("._")


def _only_descriptor(files: Iterable[str], name: str) -> str:
    found = list(filter(_is_descriptor, files))
    if len(found) != 1:
        message = f"expected one Paralex *.package.json here, but found {len(found)}"
        raise input_error("table", message, name)
    return found[0]


def _listed_files(text: str, name: str) -> dict[str, list[str]]:
    """The files of each resource."""
    try:
        paths = {
            table.get("name"): table.get("path", []) for table in json.loads(text)["resources"]
        }
        files = {
            key: [path] if isinstance(path, str) else list(path) for key, path in paths.items()
        }
        if files["forms"] and "\0" not in "".join(map("".join, files.values())):
            return files
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    message = "this is not a Paralex package: expected JSON with a resource named 'forms'"
    raise input_error("table", message, name)
