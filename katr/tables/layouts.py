"""Recognising how a table of word forms is laid out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Literal, NamedTuple, Protocol

from katr.errors import InputError, input_error
from katr.tables.glosses import is_gloss
from katr.tables.headers import find_header
from katr.tables.rows import Row, first_column

Layout = Literal["wide", "unimorph", "katr"]

LEXEME_HEADINGS = ("lexeme", "lemma", "node")
_CELL_HEADINGS = ("cell", "features", "tags", "msd", "path")
_FORM_HEADINGS = ("form", "orth_form", "phon_form", "value", "atoms")
_TITLE_ROWS = 10
_SAMPLE_ROWS = 200

Triple = tuple[str, str, str]
"""A row's first three cells: a lexeme, and then a cell and a form in either order."""


class Names(Protocol):
    """What a theory can tell about the words in a table."""

    @property
    def dialect(self) -> str: ...

    @property
    def shows_a_cell_without_tags(self) -> bool: ...

    def is_node(self, text: str) -> bool: ...

    def known_words(self, texts: Collection[str]) -> Collection[str]:
        """Those that are nodes or lemmas."""

    def is_path(self, text: str) -> bool:
        """Whether the theory's rules could be asked for these atoms."""

    def is_cell(self, text: str) -> bool:
        """Whether these atoms or tags are among those that the theory shows."""


class Clues(NamedTuple):
    """What is known beforehand. `advice` tells the user how to settle a doubt."""

    advice: str
    layout: Layout | None = None
    preferred: Sequence[str] = ()
    """The headings to take where a table has two for one purpose."""
    ignored: Collection[str] = ()
    names: Names | None = None


class Long(NamedTuple):
    """A form on each row, from the row at `start` on. The three numbers after it are columns."""

    start: int
    lexeme: int
    cell: int
    form: int
    is_tagged: bool
    """Whether it has lemmas and tags, and not nodes and paths."""
    header: Row | None = None


def recognise(name: str, rows: Sequence[Row], clues: Clues) -> Long | None:
    """The columns of a table with a form on each row; None for one with a lexeme on each row."""
    if clues.layout == "wide":
        return None
    top = find_header(rows)
    for at, row in enumerate(rows[: top + _TITLE_ROWS]):
        if named := _named_columns(at, row, clues):
            return named
    left = first_column(rows[top:])
    triples = [
        (row.cell(left), row.cell(left + 1), row.cell(left + 2))
        for row in rows[top:]
        if len(row.filled) > 1 or len(rows) == 1
    ]
    start = next((at for at, row in enumerate(rows) if _is_no_title(row, clues.names)), 0)
    if not clues.layout and _starts_with_cells(triples, clues.names):
        message = "it is not clear where the lexemes are, as the first column seems to hold cells"
        raise _doubt(message, name, rows[top], clues)
    header = None
    if _has_strange_header(triples):
        start, header, triples = top + 1, rows[top], triples[1:]
    elif not (clues.layout or _is_long(name, rows[top:], triples, clues)):
        return None
    place = _place_of_cells(triples, clues)
    if not place:
        message = "it is not clear which column has the cells and which the forms"
        raise _doubt(message, name, rows[top], clues)
    if not clues.layout and _starts_with_forms(triples, 3 - place, clues.names):
        message = "it is not clear where the lexemes are, as the first column seems to hold forms"
        raise _doubt(message, name, rows[top], clues)
    is_tagged = place == 2 or _has_tags_second(triples, clues.names)
    if clues.layout:
        is_tagged = clues.layout == "unimorph"
    return Long(start, left, left + place, left + 3 - place, is_tagged, header)


def _is_no_title(row: Row, names: Names | None) -> bool:
    """A lexeme stands alone in its row if both its path and its form are empty."""
    if len(row.filled) > 1:
        return True
    return bool(
        names
        and len(row.cells) == 3
        and names.shows_a_cell_without_tags
        and names.known_words(row.filled)
    )


def _named_columns(at: int, row: Row, clues: Clues) -> Long | None:
    """The layout that `row` gives, if it is a header that names all three columns."""
    headings = [cell.casefold() for cell in row.cells]
    present = set(headings).difference(map(str.casefold, clues.ignored))
    chosen = []
    for role in (LEXEME_HEADINGS, _CELL_HEADINGS, _FORM_HEADINGS):
        found = [each for each in (*clues.preferred, *role) if each in role and each in present]
        if not found:
            return None
        chosen.append(found[0])
    lexeme, cell, form = map(headings.index, chosen)
    is_tagged = clues.layout == "unimorph" if clues.layout else chosen[1] != "path"
    return Long(at + 1, lexeme, cell, form, is_tagged, row)


def _starts_with_cells(triples: list[Triple], names: Names | None) -> bool:
    if len(triples) < 3 or (names and _mostly(names.is_node, triples, 0)):
        return False
    return _mostly(_is_unimorph, triples, 0) or _mostly(is_gloss, triples, 0)


def _starts_with_forms(triples: list[Triple], form_place: int, names: Names | None) -> bool:
    """Whether the supposed lexemes outnumber the supposed forms, which have several cells."""
    if len(triples) < 4 or (names and _mostly(names.is_node, triples, 0)):
        return False
    lexemes, forms = ({triple[place] for triple in triples} for place in (0, form_place))
    pairs = {(triple[form_place], triple[3 - form_place]) for triple in triples}
    return "" not in forms and 2 * len(forms) <= len(pairs) and len(lexemes) > 1.5 * len(forms)


def _has_strange_header(triples: list[Triple]) -> bool:
    """Whether UniMorph's tags stand under a heading of the user's own."""
    if len(triples) < 3 or any(triples[0][0] == triple[0] for triple in triples[1:]):
        return False
    return any(
        not _is_tags(triples[0][place])
        and triples[0][place] != ""
        and all(_is_unimorph(triple[place]) for triple in triples[1:_SAMPLE_ROWS])
        for place in (1, 2)
    )


def _is_long(name: str, rows: Sequence[Row], triples: list[Triple], clues: Clues) -> bool:
    """Whether the first row is one of data, and not the header of a wide table."""
    if not triples:
        return clues.names is not None
    first = triples[0]
    if not clues.names and _heads_empty_columns(triples):
        return False
    if any(";" in first[place] and _mostly(_is_unimorph, triples, place) for place in (1, 2)):
        return True
    headings = rows[0].filled
    if names := clues.names:
        heads_cells = 2 * sum(map(names.is_cell, headings)) >= max(len(headings), 4)
        heads_lexemes = first[0].casefold() in LEXEME_HEADINGS and not names.is_node(first[0])
        has_paths_below = len(triples) == 1 or _mostly(names.is_path, triples[1:], 1)
        return has_paths_below or not (heads_cells or heads_lexemes)
    if len(triples) > 2 and any(
        is_gloss(first[p]) and _mostly(is_gloss, triples, p) for p in (1, 2)
    ):
        return True
    others = [triple for triple in triples if triple != first]
    recurs = [bool(text) and any(text == o[p] for o in others) for p, text in enumerate(first)]
    if len(headings) == 3 and any(recurs):
        return True
    # A wide table's first heading may be one of its lexemes too, so that alone proves nothing.
    starts_with_data = recurs[0] and (
        others[0][0] == first[0] or any(recurs[1:]) or _share_cells(triples)
    )
    repeats_lexemes = 2 * len({other[0] for other in others}) <= len(others)
    if starts_with_data or (repeats_lexemes and _share_cells(others)):
        message = "this seems to have a form on each row, but its columns are not clear"
        raise _doubt(message, name, rows[0], clues)
    return False


def _heads_empty_columns(triples: list[Triple]) -> bool:
    """Whether the first row names cells, and few forms or none stand below them."""

    def is_cell(text: str) -> bool:
        return _is_unimorph(text) or is_gloss(text)

    (lexeme, second, third), *below = triples
    heads_lexemes = lexeme.casefold() in LEXEME_HEADINGS
    is_header = is_cell(second) and (is_cell(third) or heads_lexemes)
    return is_header and not any(_mostly(is_cell, below, place) for place in (1, 2))


def _share_cells(triples: list[Triple]) -> bool:
    """Whether a column has much the same values for all lexemes."""
    return any(_sharing(triples, place) >= 0.5 for place in (1, 2))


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


def _has_tags_second(triples: list[Triple], names: Names | None) -> bool:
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
    hint = f"{clues.advice}, or add a header that names the columns lexeme, cell and form"
    return input_error("table", message, name, row.number, hint)
