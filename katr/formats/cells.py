"""The generated cells of each lexeme."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, groupby
from operator import itemgetter

from katr.formats._cells import split_lexemes
from katr.formats.request import Request
from katr.results import Path
from katr.vm._machine import LineWriter, Source
from katr.vm.lines import Field, Line


class LexemeCells:
    """Gives each lexeme's name, a short key that stands for all its paths, and its forms."""

    def __init__(self, request: Request) -> None:
        self._numbers: dict[Path, int] = {}
        self._paths: list[Path] = []
        # No name or form can hold a NUL.
        line: Line = [Field(Source.NODE), "\0", Field(self._key_of), "\0", Field(Source.FORM), "\0"]
        writer = LineWriter(line)
        blocks = map(writer.write, request.blocks(writer.style, lambda rows: rows))
        self._runs = chain.from_iterable(map(split_lexemes, map(bytes, blocks)))

    def __iter__(self) -> Iterator[tuple[str, bytes, list[str]]]:
        for name, runs in groupby(self._runs, itemgetter(0)):
            # A large paradigm comes in several blocks.
            (_, key, forms), *others = runs
            for _, more_key, more_forms in others:
                key += more_key
                forms += more_forms
            yield name, key, forms

    def paths(self, key: bytes) -> list[Path]:
        return [self._paths[int(number)] for number in key.split()]

    def _key_of(self, path: Path) -> str:
        if path not in self._numbers:
            self._numbers[path] = len(self._paths)
            self._paths.append(path)
        return f"{self._numbers[path]} "
