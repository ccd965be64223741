"""A table of forms has three jobs: fitting a lexicon, inducing a chart, and filling its gaps."""

from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory

from katr import authoring, charts
from katr.errors import UsageError
from katr.fitting.results import lexicon_rows
from katr.learning.completed_tables import cells_by_certainty
from katr.tables.reader import table_from_text, tables_from_bytes
from katr.tables.rows import Row
from katr.text.wording import counted
from katr.theory import Theory
from katr.workbench.messages import Remark, notes, remark
from katr.workbench.views import Json

MOST_WORDS = 200
MOST_ROWS = 300
_NAME = "the pasted table"


def fitted(
    theory: Theory, name: str, table: str | bytes, exceptions: bool, encoding: str | None
) -> Json:
    """A lexicon for a `table`, which is pasted text or the contents of the file `name`."""
    # Such a file would be looked for on the disk, by its name.
    if name.lower().endswith((".yaml", ".yml")):
        raise UsageError("the page reads tables", "for a YAML file, use the command `katr fit`")
    if isinstance(table, str):
        rows = [table_from_text(name, table)]
    else:
        rows = tables_from_bytes(name, table, encoding, theory.limits)
    fitting = authoring.fit(theory, rows, exceptions=exceptions)
    return {
        "warnings": notes(fitting.warnings),
        "report": fitting.to_text(most=MOST_WORDS, flags=False),
        "rows": lexicon_rows(fitting.entries[:MOST_WORDS]),
        "total": len(fitting.entries),
        "csv": fitting.to_csv(),
    }


def induced_chart(text: str) -> Json:
    chart = charts.induce(table_from_text(_NAME, text))
    return {"text": chart.text, "notes": [*_header_note(chart.header), *notes(chart.warnings)]}


def _header_note(header: str) -> list[Remark]:
    return [remark(f"The header is {header}.")] if header else []


def completed(text: str) -> Json:
    """The table with its gaps filled. `rows` are only its first; `text` and `workbook` have all."""
    table = table_from_text(_NAME, text)
    completion = charts.complete(table)
    filled_text = completion.to_text()
    filled = table_from_text(_NAME, filled_text)
    given = {row.number: row for row in table.top(MOST_ROWS)}
    guesses = {(guess.line, guess.form): guess for guess in completion.guesses}
    # Where two cells of a row get one form, the heading tells whose guess is whose.
    by_heading = {(guess.line, guess.cell): guess for guess in completion.guesses}
    cells = {guess.cell for guess in completion.guesses}
    header = next((row for row in given.values() if cells & set(row.cells)), Row(0, ()))

    def cell(row: Row, column: int) -> Json:
        form = row.cells[column]
        guess = by_heading.get((row.number, header.cell(column))) or guesses.get((row.number, form))
        is_new = form and not given.get(row.number, row).cell(column)
        return {"text": form, **(_reasons(guess) if guess and is_new else {})}

    rows = filled.top(MOST_ROWS)
    return {
        "summary": _summary(completion),
        "notes": [*_header_note(completion.header), *notes(completion.warnings)],
        "rows": [[cell(row, at) for at in range(len(row.cells))] for row in rows],
        "isCut": len(filled.packed) > len(rows),
        "text": filled_text,
        "suffix": ".tsv" if table.is_tsv else ".csv",
        "workbook": _workbook(completion),
    }


def _reasons(guess: charts.Guess) -> Json:
    return {"certainty": guess.certainty, "others": list(guess.runners_up)}


def _summary(completion: charts.Completion) -> str:
    parts = [f"Guessed {cells_by_certainty(completion.guesses)}."] if completion.guesses else []
    if completion.unfilled:
        parts.append(f"Nothing suggests a form for {counted(len(completion.unfilled), 'cell')}.")
    return " ".join(parts) or "No cell is empty."


def _workbook(completion: charts.Completion) -> str:
    with TemporaryDirectory() as folder:
        file = Path(folder, "completed.xlsx")
        completion.save(file)
        return b64encode(file.read_bytes()).decode()
