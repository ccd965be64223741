"""What `fit` found, as data, as a lexicon and as a report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple, TypeVar

from katr.errors import Diagnostic
from katr.files import check_suffix
from katr.lexicon.writing import WrittenRow, file_text, table_rows, table_text
from katr.results import Path
from katr.syntax.items import Dialect
from katr.syntax.queries import path_text
from katr.text.display import for_column
from katr.text.wording import counted, some_of

_MOST_DIFFERENCES = 3
_MOST_VALUES = 4

Item = TypeVar("Item")


class FittedEntry(NamedTuple):
    """A row of the lexicon. `values` are its cells by heading, with any exceptions."""

    name: str
    lemma: str
    parent: str
    values: dict[str, str]


class Difference(NamedTuple):
    """A cell in which a word's entry has `given` other forms than the table has `listed`."""

    path: Path
    listed: tuple[str, ...]
    given: tuple[str, ...]


class Nearness(NamedTuple):
    """A class, and the number of cells that its best entry has wrong."""

    parent: str
    wrong: int


class Misfit(NamedTuple):
    """A word that fits no class. It has no `entry` if no class has any of its `cells`.

    `nearest` starts with the class of its entry, and `differences` are those of the entry.
    """

    lemma: str
    entry: FittedEntry | None
    cells: int
    nearest: list[Nearness]
    differences: list[Difference]


class FittingOption(NamedTuple):
    """One of several entries that fit a word, with its `forms` in the cell that would tell."""

    parent: str
    values: dict[str, str]
    forms: tuple[str, ...]


class Ambiguity(NamedTuple):
    """A word that several `options` fit. The first is its entry. `path` tells them apart."""

    lemma: str
    path: Path
    options: list[FittingOption]


class Remark(NamedTuple):
    """A clause of a note. `flag` is a command-line option that has to do with it."""

    text: str
    flag: str = ""

    def __str__(self) -> str:
        return f"{self.text} (see {self.flag})" if self.flag else self.text


@dataclass(repr=False)
class Fitting:
    """What `fit` found. The lexicon gives `right` of the table's `cells` that the theory has.

    `unknown_tags` counts the other rows. `excepted` are the words that fit only by their
    exceptions.
    """

    entries: list[FittedEntry] = field(default_factory=list)
    misfits: list[Misfit] = field(default_factory=list)
    excepted: list[Misfit] = field(default_factory=list)
    ambiguous: list[Ambiguity] = field(default_factory=list)
    cells: int = 0
    right: int = 0
    unknown_tags: dict[str, int] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)
    _notes: list[list[Remark]] = field(default_factory=list)
    _dialect: Dialect = "katr"

    @property
    def notes(self) -> list[str]:
        """What the report says of the table as a whole, such as the rows that were left out."""
        return ["; ".join(map(str, note)) for note in self._notes]

    def __repr__(self) -> str:
        return f"<Fitting: {self._outcome()}>"

    def _repr_html_(self) -> str:
        from katr.text.notebooks import asides, fragment, headline, section, table

        def words(title: str, items: list[Item], lines_of: Callable[[Item], Iterator[str]]) -> str:
            rows = (
                (next(lines), "\n".join(map(str.strip, lines))) for lines in map(lines_of, items)
            )
            return section(title, table(("word", "cells"), rows, len(items), ".to_text()"))

        header, *rows = lexicon_rows(self.entries)
        return fragment(
            [
                headline(self._outcome(), "bad" if self.misfits or self.unknown_tags else "good"),
                asides([*(f"note: {note}" for note in self.notes), *map(str, self.warnings)]),
                words("No class fits", self.misfits, self._misfit),
                words("With exceptions", self.excepted, self._misfit),
                words("Several fit", self.ambiguous, self._ambiguity),
                section("The lexicon", table(header, rows, len(rows), ".to_csv()")),
            ]
        )

    def to_csv(self) -> str:
        """The lexicon."""
        return table_text(lexicon_rows(self.entries))

    def to_text(self, *, most: int | None = None, flags: bool = True) -> str:
        """The report.

        Args:
            most: The words to list of each kind. By default, all are listed.
            flags: Whether to name the options of `katr fit` that may help.
        """
        words = {
            "No class fits": [list(self._misfit(word)) for word in self.misfits],
            "With exceptions": [list(self._misfit(word)) for word in self.excepted],
            "Several fit": [list(self._ambiguity(word)) for word in self.ambiguous],
        }
        say: Callable[[Remark], str] = str if flags else attrgetter("text")
        sections = [_section(title, items, most, say) for title, items in words.items()]
        notes = [f"note: {'; '.join(map(say, note))}" for note in self._notes]
        sections.append([*notes, *self._summary()])
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    def _misfit(self, misfit: Misfit) -> Iterator[str]:
        lemma, entry, cells, nearest, differences = misfit
        if entry is None:
            yield f"{for_column(lemma)}: the table has no form of it in a cell of any class"
            return
        others = ", ".join(f"{parent} {wrong:,}" for parent, wrong in nearest[1:])
        yield (
            f"{for_column(lemma)}: {_entry_text(entry.parent, entry.values)}: "
            f"{nearest[0].wrong:,} of {counted(cells, 'cell')} wrong"
            + (f"; then {others}" if others else "")
        )
        for path, listed, given in differences[:_MOST_DIFFERENCES]:
            yield f"  {path_text(path, self._dialect)} {_contrast(listed, given)}"

    def _ambiguity(self, ambiguity: Ambiguity) -> Iterator[str]:
        lemma, path, options = ambiguity
        yield f"{for_column(lemma)}: {path_text(path, self._dialect)} would tell"
        for parent, values, forms in options:
            yield f"  {_forms(forms)} for {_entry_text(parent, values)}"

    def _summary(self) -> Iterator[str]:
        yield self._outcome()
        if classes := Counter(entry.parent for entry in self.entries).most_common():
            yield some_of([f"{parent} {count:,}" for parent, count in classes], 12)

    def _outcome(self) -> str:
        words = len(self.entries) + sum(misfit.entry is None for misfit in self.misfits)
        line = f"{words - len(self.misfits):,} of {counted(words, 'word')} fit"
        if self.excepted:
            line += f", {len(self.excepted):,} with exceptions"
        if self.ambiguous:
            line += f", {len(self.ambiguous):,} in several ways"
        return f"{line}; the lexicon gives {self.right:,} of {counted(self.cells, 'cell')}"


def check_lexicon_name(name: str) -> str:
    return check_suffix(name, "the lexicon", (".csv", ".tsv"))


def lexicon_file(fitting: Fitting, name: str) -> bytes:
    """The lexicon, in the format that the file's name asks for."""
    check_lexicon_name(name)
    return file_text(lexicon_rows(fitting.entries), name).encode()


def lexicon_rows(entries: Sequence[FittedEntry]) -> list[list[str]]:
    """The lexicon's header and rows."""
    return table_rows([WrittenRow(entry.name, entry.parent, entry.values) for entry in entries])


def _section(
    title: str, items: list[list[str]], most: int | None, say: Callable[[Remark], str]
) -> list[str]:
    lines = [f"  {line}" for item in items[:most] for line in item]
    if (rest := len(items) - len(items[:most])) > 0:
        lines.append(say(Remark(f"  and {rest:,} more", "--all")))
    return [f"{title}:", *lines] if items else []


def _entry_text(parent: str, values: dict[str, str]) -> str:
    cells = [f"{heading}={for_column(cell)}" for heading, cell in values.items()]
    return f"{parent} {some_of(cells, _MOST_VALUES)}".rstrip()


def _contrast(listed: Sequence[str], given: Sequence[str]) -> str:
    if not given:
        return f"is {_forms(listed)}, but the class gives no form"
    if not listed:
        return f"has no form, but the class gives {_forms(given)}"
    if set(listed) < set(given):
        return f"is only {_forms(listed)}, not also {_forms([f for f in given if f not in listed])}"
    if set(given) < set(listed):
        return f"is also {_forms([f for f in listed if f not in given])}, not only {_forms(given)}"
    return f"is {_forms(listed)}, not {_forms(given)}"


def _forms(forms: Sequence[str]) -> str:
    return " or ".join(for_column(form) or "∅" for form in forms) or "no form"
