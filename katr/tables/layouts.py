"""How a table of word forms is laid out.

A *long* table has a form on each row, beside its lexeme and its cell. A *wide* one has a lexeme on
each row. A long table often has no header, so the contents and the theory must show which column
is which. Where they leave a doubt, the table is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Literal, NamedTuple, Protocol

from katr.errors import InputError, Option, input_error
from katr.features.tags import is_gloss
from katr.tables.asides import is_comment, is_notes_heading
from katr.tables.headers import (
    LEXEME_HEADINGS,
    TOP_ROWS,
    find_header,
    named_header,
    names_cells,
    starts_with_a_word,
)
from katr.tables.rows import Row, first_column

Layout = Literal["wide", "unimorph", "katr"]

_CELL_HEADINGS = ("cell", "features", "tags", "msd", "path")
_FORM_HEADINGS = ("form", "orth_form", "phon_form", "value", "atoms")
_SAMPLE_ROWS = 200

Triple = tuple[str, str, str]
"""A row's first three cells: a lexeme, and then a cell and a form in either order."""


class TheoryClues(Protocol):
    """What a theory can tell about the words in a table."""

    @property
    def dialect(self) -> str: ...

    @property
    def shows_a_cell_without_tags(self) -> bool: ...

    @property
    def shown(self) -> Collection[str]: ...

    def is_node(self, text: str) -> bool: ...

    def reads(self, text: str) -> bool:
        """Whether the theory shows this path, or a rule of it has these atoms."""

    def known_words(self, texts: Collection[str]) -> Collection[str]:
        """The texts that are nodes or lemmas."""

    def is_path(self, text: str) -> bool:
        """Whether the theory's rules could be asked for these atoms."""

    def is_cell(self, text: str) -> bool:
        """Whether these atoms or tags are among those that the theory shows."""


class Clues(NamedTuple):
    """What is known of a layout beforehand. A user settles a doubt with `flag` and `choices`."""

    flag: str
    choices: str
    layout: Layout | None = None
    preferred: Sequence[str] = ()
    """The headings to take where a table has two for one purpose."""
    ignored: Collection[str] = ()
    names: TheoryClues | None = None

    def option(self, choices: str = "", purpose: str = "") -> Option:
        """The advice to give the flag, with some of its choices or with any."""
        return Option(self.flag, f"give {self.flag} {choices or self.choices} {purpose}".rstrip())

    def is_cell(self, text: str) -> bool:
        return is_gloss(text) or bool(self.names and self.names.is_cell(text))


class LongLayout(NamedTuple):
    """A long table's data begins at the row `start`. The three numbers after it are columns."""

    start: int
    lexeme: int
    cell: int
    form: int
    is_tagged: bool
    """Whether it has lemmas and tags, and not nodes and paths."""
    header: Row | None = None


def long_layout(name: str, rows: Sequence[Row], clues: Clues) -> LongLayout | None:
    """The columns of a table with a form on each row; None for one with a lexeme on each row."""
    if clues.layout == "wide":
        return None
    top = find_header(rows)
    for at, row in enumerate(rows[:TOP_ROWS]):
        if named := _named_columns(at, row, clues):
            return named
    left = first_column(rows[top:])
    triples = [
        (row.cell(left), row.cell(left + 1), row.cell(left + 2))
        for row in rows[top:]
        if (len(row.filled) > 1 and not is_comment(row)) or len(rows) == 1
    ]
    start = next((at for at, row in enumerate(rows) if _is_no_title(row, clues.names)), 0)
    if not clues.layout and _starts_with_cells(triples, clues.names):
        message = "it is not clear where the lexemes are, as the first column seems to hold cells"
        raise _doubt(message, name, rows[top], clues)
    header = None
    if _has_strange_header(triples, clues.names):
        start, header, triples = top + 1, rows[top], triples[1:]
    elif not (clues.layout or _is_long(rows[top:], triples, clues)):
        if _is_long_in_other_words(rows[:_SAMPLE_ROWS], clues):
            message = "this seems to have a form on each row, but its columns are not clear"
            hint = "head three columns lexeme, cell and form"
            option = clues.option("wide", "if it has a lexeme on each row")
            raise input_error("table", message, name, rows[top].number, hint, option)
        return None
    place = _place_of_cells(triples, clues)
    if not place and starts_with_a_word(rows):
        return None  # It is a wide table, and is refused there for want of a header.
    if not place:
        message = "it is not clear which column has the cells and which the forms"
        raise _doubt(message, name, rows[top], clues)
    if not clues.layout and _starts_with_forms(triples, 3 - place, clues.names):
        message = "it is not clear where the lexemes are, as the first column seems to hold forms"
        raise _doubt(message, name, rows[top], clues)
    is_tagged = place == 2 or _has_tags_second(triples, clues.names)
    if clues.layout:
        is_tagged = clues.layout == "unimorph"
    return LongLayout(start, left, left + place, left + 3 - place, is_tagged, header)


def _is_no_title(row: Row, names: TheoryClues | None) -> bool:
    """A lexeme stands alone in its row if both its path and its form are empty."""
    if len(row.filled) > 1:
        first = row.filled[0]
        return not first.startswith("# ") or bool(names and names.known_words([first]))
    return bool(
        names
        and len(row.cells) == 3
        and names.shows_a_cell_without_tags
        and names.known_words(row.filled)
    )


def _named_columns(at: int, row: Row, clues: Clues) -> LongLayout | None:
    """The layout that `row` gives, if it is a header that names all three columns."""
    headings = [cell.casefold() for cell in row.cells]
    present = set(headings).difference(map(str.casefold, clues.ignored))
    chosen = []
    for role in (LEXEME_HEADINGS, _CELL_HEADINGS, _FORM_HEADINGS):
        found = [name for name in (*clues.preferred, *role) if name in role and name in present]
        if not found:
            return None
        chosen.append(found[0])
    lexeme, cell, form = map(headings.index, chosen)
    is_tagged = clues.layout == "unimorph" if clues.layout else chosen[1] != "path"
    return LongLayout(at + 1, lexeme, cell, form, is_tagged, row)


def has_a_role(heading: str) -> bool:
    """A table may have two columns for one purpose, such as the form and its atoms."""
    return heading.casefold() in (*LEXEME_HEADINGS, *_CELL_HEADINGS, *_FORM_HEADINGS)


def _starts_with_cells(triples: list[Triple], names: TheoryClues | None) -> bool:
    if len(triples) < 3 or (names and _mostly(names.is_node, triples, 0)):
        return False
    return _mostly(_is_unimorph, triples, 0) or _mostly(is_gloss, triples, 0)


def _starts_with_forms(triples: list[Triple], form_place: int, names: TheoryClues | None) -> bool:
    """Whether the supposed lexemes outnumber the supposed forms, which have several cells."""
    if len(triples) < 4 or (names and _mostly(names.is_node, triples, 0)):
        return False
    lexemes, forms = ({triple[place] for triple in triples} for place in (0, form_place))
    pairs = {(triple[form_place], triple[3 - form_place]) for triple in triples}
    return "" not in forms and 2 * len(forms) <= len(pairs) and len(lexemes) > 1.5 * len(forms)


def _has_strange_header(triples: list[Triple], names: TheoryClues | None) -> bool:
    """Whether the cells stand under a heading of the user's own, in a row that has no word."""
    if len(triples) < 3 or any(triples[0][0] == triple[0] for triple in triples[1:]):
        return False
    lexeme, *headings = triples[0]
    if any(text[:2] == lexeme[:2] for text in headings):
        return False
    is_cell = names.is_cell if names else _is_unimorph
    heads_cells = any(
        heading
        and not (_is_tags(heading) or is_cell(heading))
        and all(_is_unimorph(t[place]) or is_cell(t[place]) for t in triples[1:_SAMPLE_ROWS])
        for place, heading in enumerate(headings, 1)
    )
    # Asked last, as looking for a lemma may generate the whole lexicon.
    return heads_cells and not (names and names.known_words([lexeme]))


def _is_long(rows: Sequence[Row], triples: list[Triple], clues: Clues) -> bool:
    """Whether the first row is one of data, and not the header of a wide table."""
    names, below = clues.names, triples[1:]
    if not triples:
        return names is not None
    if named_header(rows, clues.is_cell):
        has_paths = bool(names and (not below or _mostly(names.is_path, below, 1)))
        return has_paths or any(_mostly(_is_unimorph, below, place) for place in (1, 2))
    first = triples[0]
    for test in (_is_unimorph, is_gloss) if len(below) > 1 else (_is_unimorph,):
        if any(test(first[place]) and _mostly(test, triples, place) for place in (1, 2)):
            return True
    others = [triple for triple in below if triple != first]
    recurs = [bool(text) and any(text == o[p] for o in others) for p, text in enumerate(first)]
    return names is not None or (len(rows[0].filled) == 3 and any(recurs))


def _is_long_in_other_words(rows: Sequence[Row], clues: Clues) -> bool:
    """Whether a table has a form on each row, under headings that katr does not know."""
    header = named_header(rows, clues.is_cell) or rows[find_header(rows)]
    if names_cells(header, rows[:TOP_ROWS], clues.is_cell):
        return False
    headings = {heading.casefold() for heading in header.cells}
    if headings.intersection(_CELL_HEADINGS) and headings.intersection(_FORM_HEADINGS):
        return True
    body = [row for row in rows if row.number > header.number and len(row.filled) > 1]
    columns = [
        texts
        for at, heading in enumerate(header.cells)
        if heading not in clues.ignored and not is_notes_heading(heading)
        if all(texts := [row.cell(at) for row in body]) and len(texts) > 1
    ]
    if any(2 * sum(map(clues.is_cell, texts)) > len(texts) for texts in columns[1:]):
        return True
    if len(columns) < 3:
        return False
    # Lexemes and cells both recur, and together they tell the rows apart.
    recurring = [texts for texts in columns if 3 * len(set(texts)) <= 2 * len(texts)]
    has_one_lexeme = len(set(columns[0])) == 1
    return has_one_lexeme or 10 * len(set(zip(*recurring, strict=True))) >= 9 * len(body)


def _place_of_cells(triples: list[Triple], clues: Clues) -> int | None:
    """Whether the cells are at place 1 or 2 of each triple, by the best evidence that there is."""
    if clues.layout == "katr":
        return 1
    if clues.layout == "unimorph":
        known = _place_where(clues.names.is_cell, triples) if clues.names else None
        return known or _place_where(_is_unimorph, triples) or 2
    if names := clues.names:
        has_nodes = _mostly(names.is_node, triples, 0)
        if has_nodes and _mostly(names.is_path, triples, 1):
            has_cells = _place_where(names.is_cell, triples) == 1
            return 1 if has_cells else _place_where(_is_unimorph, triples) or 1
        if place := _place_where(names.is_cell, triples) or _place_where(_is_tags, triples):
            return place
        if has_nodes or not any(triple[2] for triple in triples):
            return 1
    if place := _place_where(_is_unimorph, triples):
        return place
    # All lexemes have the same cells, but each has forms of its own.
    second, third = (_sharing(triples, place) for place in (1, 2))
    if max(second, third) > 2 * min(second, third):
        return 1 if second > third else 2
    return _place_where(_is_tags, triples) or _place_where(is_gloss, triples)


def _has_tags_second(triples: list[Triple], names: TheoryClues | None) -> bool:
    if names and _mostly(names.is_path, triples, 1):
        return not any(names.is_node(triple[0]) for triple in triples[:_SAMPLE_ROWS])
    return _mostly(_is_tags, triples, 1) or bool(names and _mostly(names.is_cell, triples, 1))


def _sharing(triples: list[Triple], place: int) -> float:
    """How many other lexemes have a value of this column, on average."""
    pairs = {(triple[0], triple[place]) for triple in triples if triple[place]}
    return len(pairs) / len({text for _, text in pairs}) - 1 if pairs else 0


def _is_unimorph(text: str) -> bool:
    return ";" in text and (text.isupper() or text.partition(";")[0].isupper())


def _is_tags(text: str) -> bool:
    return ";" in text or text.isupper()


def _mostly(test: Callable[[str], bool], triples: list[Triple], place: int) -> bool:
    texts = [triple[place] for triple in triples[:_SAMPLE_ROWS] if triple[place]]
    return 2 * sum(map(test, texts)) > len(texts)


def _place_where(test: Callable[[str], bool], triples: list[Triple]) -> int | None:
    """The place at which most rows pass the test, if there is just one."""
    places = [place for place in (1, 2) if _mostly(test, triples, place)]
    return places[0] if len(places) == 1 else None


def _doubt(message: str, name: str, row: Row, clues: Clues) -> InputError:
    hint = "add a header that names the columns lexeme, cell and form"
    return input_error("table", message, name, row.number, hint, clues.option())
