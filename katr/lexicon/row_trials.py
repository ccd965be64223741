"""What the compiler learns about a program with rows by having it run."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Protocol

from katr.lexicon.columns import Column, Lexicon
from katr.vm.image import Image


class Trials(Protocol):
    """`katr.runtime` supplies them, as the compiler cannot run a program."""

    def unread_columns(self, image: Image, lexicons: Iterable[Lexicon]) -> list[Column]: ...

    def with_forms(self, image: Image, nodes: Collection[int]) -> set[int]: ...

    def with_glosses(self, image: Image, nodes: Collection[int]) -> set[int]: ...

    def lemmas(self, image: Image, nodes: Collection[int]) -> dict[str, list[str]]: ...
