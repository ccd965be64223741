"""A view is a job that shows a theory: its tables, changes, faults, graph or export."""

import io
import time
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from katr import authoring, formats
from katr.errors import Diagnostic, QueryError, UsageError
from katr.files import read_bytes
from katr.formats.layout import TableLayout, TextBox
from katr.formats.parts import part_to_show
from katr.formats.registry import FORMATS
from katr.formats.request import ExportRequest
from katr.formats.tabulating import TabulatedLexeme, laid_out, parts_by_column
from katr.grouping import spread
from katr.runtime.selection import Selection
from katr.runtime.shows import cells_in
from katr.syntax.queries import path_text
from katr.tables.reader import is_workbook, read_tables
from katr.text.near_misses import did_you_mean
from katr.text.wording import counted, some_of
from katr.theory import Theory
from katr.workbench.documents import PageDocument
from katr.workbench.messages import Remark, for_page, notes, remark, reworded

Json = dict[str, Any]

# The browser lays the graph out, and does nothing else meanwhile.
MOST_BOXES_AND_EDGES = 600
# The forms that a download may have for each second of the time limit. It is kept in memory.
FORMS_A_SECOND, FORMS_A_SECOND_IN_A_WORKBOOK = 250_000, 30_000
_CELLS_FOR_AN_ESTIMATE = 200_000


def place(name: str, file: str, line: int) -> Json:
    """A position for the page, which knows the text `name` as the file ""."""
    return {"file": "" if file == name else file, "line": line}


def problems(name: str, diagnostics: Iterable[Diagnostic]) -> list[Json]:
    """Findings as the page lists them, and marks them in the text `name`."""
    return [
        reworded(finding)._replace(source_line="")._asdict()
        | place(name, finding.file, finding.line)
        for finding in diagnostics
    ]


def included_text(file: Path, encoding: str | None) -> str:
    """A loaded file for reading. A workbook has each row on the line of its number."""
    if not is_workbook(read_bytes(file)):
        return PageDocument(file, encoding).read()[0]
    table = read_tables(file)[0]
    rows = {row.number: "\t".join(row.cells[: row.width]) for row in table.rows}
    lines = (rows.get(number + 1, "") for number in range(max(rows, default=0)))
    return "\n".join(line.replace("\n", " ") for line in lines)


def lemmas(theory: Theory) -> list[str]:
    found = theory.engine.headwords().all_lemmas()
    return [found[node][0] if node in found else "" for node in theory.lexemes]


def tables(theory: Theory, lexeme: str | None, cell: Sequence[str] | None = None) -> Json:
    """A lexeme's tables. If they are too many, only those of the part that has `cell`."""
    if lexeme is None:
        return {
            "lexeme": None,
            "tables": [],
            "remarks": [remark("There is no lexeme to show yet.")],
        }
    if not (named := theory.engine.nodes_named(lexeme)):
        raise UsageError(f"there is no node {lexeme!r}", did_you_mean(lexeme, theory.nodes))
    lexeme = named[0]
    errors: list[QueryError] = []
    try:
        part = part_to_show(theory, lexeme, None if cell is None else tuple(cell))
        drawn = _drawn(
            theory, Selection([lexeme], part.show if part else None, on_error=errors.append)
        )
    except (UsageError, QueryError) as error:
        return {"lexeme": lexeme, "tables": [], "remarks": for_page(error)}
    remarks = [said for error in errors for said in for_page(error)]
    if not drawn and not remarks:
        subject = "No cell of this part" if part else "No #show path"
        remarks = [remark(f"{subject} has a value at {lexeme}", "the Query tab tells why")]
    _, lemma, gloss = theory.engine.headwords().of(lexeme)
    declared = theory.engine.declarations
    return {
        "lexeme": lexeme,
        "lemma": lemma,
        "gloss": gloss,
        "title": declared.title,
        "language": declared.language,
        "tables": drawn,
        "remarks": remarks,
        "part": part and part._asdict(),
    }


def _drawn(theory: Theory, selection: Selection) -> list[Json]:
    found = laid_out(ExportRequest(theory, selection), list)
    return [_table(table, word) for layout, word in found for table in layout]


def _table(table: TableLayout, lexeme: TabulatedLexeme) -> Json:
    def described(box: TextBox) -> Json:
        text = box.text if isinstance(box.text, str) else lexeme.texts[box.text]
        if box.cell is None:
            return {"text": text, "span": box.span}
        forms = lexeme.forms_of(box.cell.number)
        # `texts` has one for each form, unless they are all the same in this column.
        column = box.cell.parts.index(box.text)
        texts = parts_by_column(forms)[column] if len(forms) > 1 else [text]
        cell = {"path": box.cell.path, "form": forms[0], "forms": forms, "texts": texts}
        return {"text": text, "span": box.span, **cell}

    head, body = table.lines()
    return {
        "title": " ".join(table.title),
        "stubs": table.stubs,
        "head": [list(map(described, line)) for line in head],
        "body": [list(map(described, line)) for line in body],
    }


def changed_words(old: Theory, new: Theory, seconds: float) -> Json:
    """The lexemes that differ, each with its number of changed cells and whether it is gone.

    `cells` has the first changed cell of each. After `seconds` the count stops, and is not
    `isWhole`.
    """
    deadline = time.monotonic() + seconds
    words: list[tuple[str, int, bool]] = []
    cells: dict[str, tuple[str, ...]] = {}
    if old.shown_paths() or new.shown_paths():
        for node, changes in groupby(authoring.diff(old, new), attrgetter("node")):
            if words and time.monotonic() > deadline:
                return {"words": words, "cells": cells, "isWhole": False}
            paths = dict.fromkeys(change.path for change in changes)
            words.append((node, len(paths), node not in new))
            cells[node] = next(iter(paths))
    return {"words": words, "cells": cells, "isWhole": True}


def old_tables(old: Theory, node: str, cells: list[list[str]] | None = None) -> Json:
    """A word's tables before an edit. A new word has none, even if its name was an old lemma.

    If the page shows a part, `cells` are its cells, as the edit may have moved its bounds.
    """
    if node not in old or cells is None:
        return {"tables": tables(old, node)["tables"] if node in old else []}
    paths = old.shown_paths(node)
    shown = [cell for cell in map(tuple, cells) if any(path.has(cell) for path in paths)]
    show = " ".join(path_text(cell, old.dialect) for cell in shown)
    return {"tables": _drawn(old, Selection([node], show, on_error=lambda _: None)) if show else []}


def findings(theory: Theory) -> list[Json]:
    return problems(theory.name, authoring.check(theory))


def graph(theory: Theory, lexeme: str | None, lookups: bool) -> Json:
    """The network of all nodes, or of those that `lexeme` reaches."""
    network = authoring.graph(theory, None if lexeme is None else [lexeme], lookups=lookups)
    if (size := len(network.boxes) + len(network.edges)) > MOST_BOXES_AND_EDGES:
        raise UsageError(
            f"the graph has {size:,} boxes and arrows, over the page's limit of "
            f"{MOST_BOXES_AND_EDGES}",
            "leave out the lookups, or show only what one lexeme reaches",
        )
    boxes = [
        {"nodes": box.nodes, "kind": box.kind, **place(theory.name, box.file, box.line)}
        for box in network.boxes
    ]
    return {"boxes": boxes, "edges": network.edges}


def export(theory: Theory, format_name: str, seconds: float) -> tuple[bytes, list[Remark]]:
    """The file, and what there is to say about it."""
    if format_name in FORMATS:
        _check_download(theory, format_name, seconds)
    stream, warnings, errors = io.BytesIO(), list[Diagnostic](), list[QueryError]()
    formats.export(
        theory, stream, format=format_name, on_error=errors.append, on_warning=warnings.append
    )
    remarks = notes(warnings)
    if errors:
        words = some_of([error.node for error in errors])
        remarks.append(remark(f"cells of {words} are left out", "the list of problems tells why"))
    return stream.getvalue(), remarks


def _check_download(theory: Theory, format_name: str, seconds: float) -> None:
    rate = FORMS_A_SECOND_IN_A_WORKBOOK if format_name == "xlsx" else FORMS_A_SECOND
    most = int(seconds * rate)
    lexemes, cells = theory.lexemes, sum(map(cells_in, theory.shown_paths()))
    if len(lexemes) * cells <= most:
        return
    # Many cells may be for other word classes, so the forms of a few lexemes are counted.
    sample = spread(lexemes, max(_CELLS_FOR_AN_ESTIMATE // cells, 3))
    blocks = theory.generate_tsv(sample, jobs=1, on_error=lambda _: None)
    rows = sum(block.count(b"\n") for block in blocks)
    if (forms := rows * len(lexemes) // len(sample)) > most:
        size = f"{counted(len(lexemes), 'lexeme')} with up to {counted(cells, 'cell')} each"
        rounded = round(forms, 2 - len(str(forms)))
        file = f"forms{FORMATS[format_name].suffixes[0]}"
        raise UsageError(
            f"{size} give about {rounded:,} forms, over the page's limit of {most:,}",
            f"in a terminal, run katr generate THEORY -f {format_name} -o {file}; "
            "for only some lexemes, name them after THEORY",
        )
