"""Filling a table's gaps from examples, and finding the forms that the examples do not explain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from katr.charts.model import Chart
from katr.errors import Diagnostic, InputError, Warn, input_error
from katr.features.abbreviations import WORD_CLASSES
from katr.learning.analogy.examples import LEMMA, Word
from katr.learning.analogy.learner import Learner, Paradigm
from katr.learning.analogy.words import as_words, cells_without_forms, has_lemmas
from katr.learning.cell_names import cell_key
from katr.learning.completion.results import Completion, Guess, Surprise
from katr.learning.completion.sheets import FilledTable
from katr.learning.completion.words import Entry, chart_entries, paradigms_in, read_entries
from katr.learning.files import chart_file, is_chart, load
from katr.learning.form_tables import TableOptions, unlike_forms
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.codec import csv_line
from katr.tables.forms import DEFECTIVE, MISSING_MARKS, Forms
from katr.tables.frames import AnyTable, table_source
from katr.tables.layouts import Layout
from katr.tables.reader import TableSource, only_table, source_name
from katr.tables.rows import Table
from katr.tables.wide import ONE_COLUMN
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.wording import counted, did_you_mean, some_of

_MOST_RUNNERS_UP = 3
_LEAST_CHANCE = 0.005
_CELLS_IN_A_HINT = 3
_ROUNDS = 6
"""In checking a word, one in this many of its forms is hidden at a time."""


def complete(
    examples: Chart | AnyTable,
    table: AnyTable | None = None,
    *,
    explain: bool = False,
    check: bool = False,
    layout: Layout | None = None,
    missing: str | Collection[str] = MISSING_MARKS,
    separator: str | None = None,
    ignore: str | Collection[str] = (),
    encoding: EncodingChoice = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[int, int], None] | None = None,
) -> Completion:
    """Fill each empty cell of a table of forms, by analogy with other words.

    Args:
        examples: A chart with lexemes, or its file or name; or a table of forms: a file, a Paralex
            package, a list of rows as mappings, or a DataFrame.
        table: The table to fill. By default, `examples` is filled from its own forms.
        explain: Whether to find each guess's `models`.
        check: Whether to find the `surprises` among the table's known forms.
        layout: "wide", "unimorph" or "katr". By default, it is recognised.
        missing: The mark of a cell that has no form, or several. Such a cell is not filled.
        separator: What stands between the variants in one cell.
        ignore: The heading of a column that has no forms, or several.
        encoding: The name of the one table's encoding, or a mapping from files to such names.
        limits: Bounds on the size of a file.
        progress: Gets the number of words done, and the total.
    """
    warnings: list[Diagnostic] = []
    taught = examples if isinstance(examples, Chart) else table_source(examples)
    source = None if table is None else table_source(table)
    encodings = Encodings.given(encoding)
    if not isinstance(taught, Chart | Table) and is_chart(source_name(taught)):
        encodings = encodings.settled([source], [chart_file(source_name(taught))])
        taught = load(taught, encoding=encodings, limits=limits)
        warnings += taught.warnings
    else:
        encodings = encodings.settled([taught, source])
    options = TableOptions(layout, missing, separator, ignore, encodings, limits).checked()
    if source is not None:
        models = _example_entries(taught, options, warnings.append)
    elif isinstance(taught, Chart):
        raise input_error("table", "a chart has no gaps; name a table to fill too", taught.name)
    else:
        source, models = taught, []
    file = _table_to_fill(source, models, options, warnings.append)
    entries = _with_cells_named_as(models, read_entries([file], options, warnings.append))
    if not (file.layout or layout):
        _refuse_other_columns(file.name, [*models, *entries])
    with_lemmas = has_lemmas(paradigms_in([*models, *entries]))
    if with_lemmas:
        models = _merged_into(entries, models)
    words = as_words(paradigms_in(entries), with_lemmas=with_lemmas)
    others = as_words(paradigms_in(models), with_lemmas=with_lemmas)
    learned = [word for word in (*others, *words) if len(word.forms) > 1]
    if not learned:
        hint = "a word needs two forms to be an example; its lemma counts as one"
        raise input_error("table", "there is no word to learn from", file.name, 0, hint)
    guesser = _Guesser(Learner(learned), explain or check)
    guesses: list[Guess] = []
    surprises: list[Surprise] = []
    fillings: dict[int, dict[int, str]] = defaultdict(dict)
    for done, (entry, word) in enumerate(zip(entries, words, strict=True), 1):
        for gap, guess in zip(entry.gaps, guesser.fill(entry, word), strict=True):
            guesses.append(guess._replace(cell=gap.heading))
            if guess.form:
                fillings[gap.line][gap.column] = guess.form
        surprises += guesser.check(entry, word) if check else ()
        if progress:
            progress(done, len(entries))
    guesses.sort(key=lambda guess: guess.line)
    cells = guesser.learner.examples.having
    unseen = {gap.heading for entry in entries for gap in entry.gaps if gap.cell not in cells}
    warnings += _warnings(file.name, guesses, unseen, cells)
    return Completion(
        [guess for guess in guesses if guess.form],
        sorted(surprises, key=lambda surprise: -surprise.guess.confidence),
        [(guess.lexeme, guess.cell) for guess in guesses if not guess.form],
        tuple(warnings),
        FilledTable(file, encodings.of(source), fillings),
    )


def _example_entries(source: Chart | TableSource, options: TableOptions, warn: Warn) -> list[Entry]:
    if isinstance(source, Chart):
        entries = chart_entries(source, "-" if "-" in options.missing else DEFECTIVE)
        name, lack = source.name, "the chart has no LEXEME lines"
    else:
        entries = read_entries(options.read(source, warn), options, warn)
        name, lack = source_name(source), "the table has no word forms"
    if not any(entry.forms for entry in entries):
        raise input_error("table", f"{lack} to learn from", name)
    return entries


def _table_to_fill(
    source: TableSource, models: list[Entry], options: TableOptions, warn: Warn
) -> Forms:
    try:
        files = options.read(source, warn)
    except InputError as error:
        if not models or error.diagnostics[0].message != ONE_COLUMN:
            raise
        cells = list(dict.fromkeys(cell for model in models for cell in model.forms))
        header = csv_line(["lemma", *cells[:_CELLS_IN_A_HINT]]).strip()
        hint = f"to inflect a list of words, add a heading and empty columns, as in: {header}"
        raise InputError([error.diagnostics[0]._replace(hint=hint)]) from None
    if len(files) > 1 and not files[0].package and files[0].origin == "table":
        only_table([file.table for file in files])
    if len(files) != 1 or files[0].origin in ("theorems", "lexc"):
        message = "this is not one table, so it cannot be filled"
        raise input_error("table", message, source_name(source), 0, "it can serve as the examples")
    if not files[0].rows:
        raise input_error("table", "the table has no words", files[0].name)
    return files[0]


def _with_cells_named_as(models: list[Entry], entries: list[Entry]) -> list[Entry]:
    """Two tables may spell a cell's features otherwise, or one may leave out the word class."""

    theirs = {cell for model in models for cell in model.forms}
    spellings = defaultdict(list)
    for cell in theirs:
        for key in {cell_key(cell), cell_key(cell, WORD_CLASSES)}:
            spellings[key].append(cell)
    own = {cell for entry in entries for cell in (*entry.forms, *(g.cell for g in entry.gaps))}
    for cell in sorted(own - theirs):
        if len(found := spellings[cell_key(cell)]) == 1 and found[0] not in own:
            own.add(found[0])
            for entry in entries:
                entry.rename(cell, found[0])
    return entries


def _refuse_other_columns(name: str, entries: list[Entry]) -> None:
    """A guess is of no use among genders or remarks, but is wanted among irregular forms."""
    odd = cells_without_forms(paradigms_in(entries))
    if gap := next((gap for entry in entries for gap in entry.gaps if gap.cell in odd), None):
        raise unlike_forms(name, gap.heading, gap.line)


def _merged_into(entries: list[Entry], models: list[Entry]) -> list[Entry]:
    """A word that both tables have gets the examples' forms. Returns the other examples."""
    by_name = {entry.name: entry for entry in entries if entry.name}
    others = []
    for model in models:
        entry = by_name.get(model.name)
        shared = model.forms.keys() & entry.forms if entry else ()
        if entry and all(set(model.forms[cell]) & set(entry.forms[cell]) for cell in shared):
            entry.forms, entry.marks = model.forms | entry.forms, model.marks | entry.marks
        else:
            others.append(model)
    return others


class _Guesser:
    def __init__(self, learner: Learner, names_models: bool) -> None:
        self.learner, self._names_models = learner, names_models

    def fill(self, entry: Entry, word: Word) -> Iterator[Guess]:
        """A guess for each gap. Its form is empty if nothing suggests one."""
        settled = {**entry.marks, **word.forms}
        wanted = list(dict.fromkeys(gap.cell for gap in entry.gaps if gap.cell not in settled))
        paradigm = self.learner.paradigm(word.forms, wanted, word.name)
        for gap in entry.gaps:
            if gap.cell in settled:
                yield Guess(gap.line, word.name, gap.cell, settled[gap.cell], 1, {}, [word.name])
            else:
                yield self._guess(gap.line, word.name, gap.cell, paradigm)

    def check(self, entry: Entry, word: Word) -> Iterator[Surprise]:
        """Cells with the same form are hidden together, or each would give the other away."""
        forms = list(dict.fromkeys(word.forms[cell] for cell in entry.lines))
        for start in range(min(_ROUNDS, len(forms))):
            hidden = set(forms[start::_ROUNDS])
            cells = [cell for cell in entry.lines if word.forms[cell] in hidden]
            known = {c: form for c, form in word.forms.items() if c == LEMMA or c not in cells}
            paradigm = self.learner.paradigm(known, cells, word.name)
            for cell in cells:
                prediction = paradigm.predictions[cell]
                if prediction.confidence and prediction.form not in entry.forms[cell]:
                    guess = self._guess(entry.lines[cell], word.name, cell, paradigm)
                    yield Surprise(word.forms[cell], guess)

    def _guess(self, line: int, name: str, cell: str, paradigm: Paradigm) -> Guess:
        prediction = paradigm.predictions[cell]
        others = list(prediction.chances.items())[1 : _MOST_RUNNERS_UP + 1]
        runners_up = {form: round(chance, 3) for form, chance in others if chance >= _LEAST_CHANCE}
        models = paradigm.models(cell) if self._names_models else []
        confidence = round(prediction.confidence, 3)
        return Guess(line, name, cell, prediction.form, confidence, runners_up, models)


def _warnings(
    name: str, guesses: Sequence[Guess], unseen: Collection[str], cells: Collection[str]
) -> Iterator[Diagnostic]:
    """Of the cells that no example has, and of the words that are left with gaps."""
    by_cell: dict[str, list[Guess]] = defaultdict(list)
    for guess in guesses:
        if guess.cell in unseen or not guess.form:
            by_cell[guess.cell if guess.cell in unseen else ""].append(guess)
    for cell, found in by_cell.items():
        if not cell:
            words = some_of(list(dict.fromkeys(guess.lexeme for guess in found)), 5)
            message = f"{counted(len(found), 'cell')} left empty, as too little is known of {words}"
            hint = "give one more form of each"
        else:
            outcome = "guessed from like cells" if found[0].form else "left empty"
            message = f"no example has the cell {cell!r}, so it is {outcome}"
            hint = did_you_mean(cell, sorted(set(cells) - {LEMMA}))
        yield Diagnostic("warning", "unfilled", message, name, found[0].line, hint=hint)
