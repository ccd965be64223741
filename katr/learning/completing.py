"""`complete` fills a table's gaps by analogy, and finds the known forms that would surprise it.

It learns from the *models*, which are the words of a chart or a second table, and from the table's
own words.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from katr.arguments import strings
from katr.charts.loading import chart_file, is_chart, load
from katr.charts.model import Chart
from katr.errors import Diagnostic, InputError, Warn, input_error
from katr.grouping import grouped
from katr.learning.analogy.examples import LEMMA, ExampleWord
from katr.learning.analogy.learner import Learner, PredictedParadigm
from katr.learning.cell_names import name_cells_as
from katr.learning.completed_tables import Completion, Guess, Surprise
from katr.learning.form_tables import TableOptions, table_words, unlike_forms
from katr.learning.words import (
    TableWord,
    as_examples,
    cells_without_forms,
    chart_words,
    has_lemmas,
    mark_missing_forms,
)
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.codec import csv_line
from katr.tables.forms import DEFECTIVE, MISSING_MARKS, Forms
from katr.tables.frames import AnyTable, table_source
from katr.tables.headers import ONE_COLUMN
from katr.tables.layouts import Layout
from katr.tables.reader import TableSource, only_table, source_name
from katr.tables.rows import Table
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.near_misses import did_you_mean
from katr.text.wording import counted, some_of

_MOST_RUNNERS_UP = 3
_LEAST_CHANCE = 0.005
_CELLS_IN_A_HINT = 3
_ROUNDS = 6
"""A word is checked in this many rounds, each of which hides a share of its forms."""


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
    options = TableOptions(layout, strings(missing), separator, strings(ignore), encodings, limits)
    if source is not None:
        models = _model_words(taught, options, warnings.append)
    elif isinstance(taught, Chart):
        raise input_error("table", "a chart has no gaps; name a table to fill too", taught.name)
    else:
        source, models = taught, []
    file = _table_to_fill(source, models, options, warnings.append)
    words = table_words([file], options, warnings.append)
    name_cells_as(models, words)
    if not (file.layout or layout):
        _refuse_other_columns(file.name, [*models, *words])
    learner, known = _learn(file.name, words, models)
    filler = _GapFiller(learner, explain or check)
    guesses: list[Guess] = []
    surprises: list[Surprise] = []
    fillings: dict[int, dict[int, str]] = defaultdict(dict)
    for done, (word, example) in enumerate(zip(words, known, strict=True), 1):
        for gap, guess in zip(word.gaps, filler.fill(word, example), strict=True):
            guesses.append(guess._replace(cell=gap.heading))
            if guess.form:
                fillings[gap.line][gap.column] = guess.form
        surprises += filler.check(word, example) if check else ()
        if progress:
            progress(done, len(words))
    guesses.sort(key=lambda guess: guess.line)
    cells = learner.examples.having
    unseen = {gap.heading for word in words for gap in word.gaps if gap.cell not in cells}
    warnings += _warnings(file.name, guesses, unseen, cells)
    return Completion(
        [guess for guess in guesses if guess.form],
        sorted(surprises, key=lambda surprise: -surprise.guess.confidence),
        [(guess.lexeme, guess.cell) for guess in guesses if not guess.form],
        tuple(warnings),
        file,
        encodings.of(source),
        fillings,
    )


def _model_words(source: Chart | TableSource, options: TableOptions, warn: Warn) -> list[TableWord]:
    if isinstance(source, Chart):
        words = chart_words(source)
        mark_missing_forms(words, source, "-" if "-" in options.missing else DEFECTIVE)
        name, lack = source.name, "the chart has no LEXEME lines"
    else:
        words = table_words(options.read(source, warn), options, warn)
        name, lack = source_name(source), "the table has no word forms"
    if not any(word.forms for word in words):
        raise input_error("table", f"{lack} to learn from", name)
    return words


def _table_to_fill(
    source: TableSource, models: list[TableWord], options: TableOptions, warn: Warn
) -> Forms:
    try:
        files = options.read(source, warn)
    except InputError as error:
        if not models or error.diagnostics[0].code != ONE_COLUMN:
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


def _learn(
    name: str, words: list[TableWord], models: list[TableWord]
) -> tuple[Learner, list[ExampleWord]]:
    """A learner from the models and the table's own words, and those words as it takes them."""
    with_lemmas = has_lemmas([*models, *words])
    if with_lemmas:
        models = _merged_into(words, models)
    known = as_examples(words, with_lemmas=with_lemmas)
    others = as_examples(models, with_lemmas=with_lemmas)
    learned = [example for example in (*others, *known) if len(example.forms) > 1]
    if not learned:
        hint = "a word needs two forms to be an example; its lemma counts as one"
        raise input_error("table", "there is no word to learn from", name, 0, hint)
    return Learner(learned), known


def _refuse_other_columns(name: str, words: list[TableWord]) -> None:
    """Refuse a gap among genders or remarks, where a guess would be of no use."""
    odd = cells_without_forms(words)
    if gap := next((gap for word in words for gap in word.gaps if gap.cell in odd), None):
        raise unlike_forms(name, gap.heading, gap.line)


def _merged_into(words: list[TableWord], models: list[TableWord]) -> list[TableWord]:
    """Give each word the forms of the model with its name. Returns the other models."""
    by_name = {word.name: word for word in words if word.name}
    others = []
    for model in models:
        word = by_name.get(model.name)
        shared = model.forms.keys() & word.forms if word else ()
        if word and all(set(model.forms[cell]) & set(word.forms[cell]) for cell in shared):
            word.forms, word.marks = model.forms | word.forms, model.marks | word.marks
        else:
            others.append(model)
    return others


class _GapFiller:
    """The filler turns the learner's predictions for a word into guesses and surprises."""

    def __init__(self, learner: Learner, names_models: bool) -> None:
        self._learner, self._names_models = learner, names_models

    def fill(self, word: TableWord, example: ExampleWord) -> Iterator[Guess]:
        """A guess for each gap. Its form is empty if nothing suggests one."""
        settled = {**word.marks, **example.forms}
        wanted = list(dict.fromkeys(gap.cell for gap in word.gaps if gap.cell not in settled))
        paradigm = self._learner.paradigm(example.forms, wanted, example.name)
        for gap in word.gaps:
            if gap.cell in settled:
                yield Guess(
                    gap.line, example.name, gap.cell, settled[gap.cell], 1, {}, [example.name]
                )
            else:
                yield self._guess(gap.line, example.name, gap.cell, paradigm)

    def check(self, word: TableWord, example: ExampleWord) -> Iterator[Surprise]:
        """The known forms that are not predicted when they are hidden.

        Cells with the same form are hidden together, or each would give the other away.
        """
        forms = list(dict.fromkeys(example.forms[cell] for cell in word.lines))
        for start in range(min(_ROUNDS, len(forms))):
            hidden = set(forms[start::_ROUNDS])
            cells = [cell for cell in word.lines if example.forms[cell] in hidden]
            known = {c: form for c, form in example.forms.items() if c == LEMMA or c not in cells}
            paradigm = self._learner.paradigm(known, cells, example.name)
            for cell in cells:
                prediction = paradigm.predictions[cell]
                if prediction.confidence and prediction.form not in word.forms[cell]:
                    guess = self._guess(word.lines[cell], example.name, cell, paradigm)
                    yield Surprise(example.forms[cell], guess)

    def _guess(self, line: int, name: str, cell: str, paradigm: PredictedParadigm) -> Guess:
        prediction = paradigm.predictions[cell]
        others = list(prediction.chances.items())[1 : _MOST_RUNNERS_UP + 1]
        runners_up = {form: round(chance, 3) for form, chance in others if chance >= _LEAST_CHANCE}
        models = paradigm.models(cell) if self._names_models else []
        confidence = round(prediction.confidence, 3)
        return Guess(line, name, cell, prediction.form, confidence, runners_up, models)


def _warnings(
    name: str, guesses: Sequence[Guess], unseen: Collection[str], cells: Collection[str]
) -> Iterator[Diagnostic]:
    """Warnings of the cells that no example has, and of the words that are left with gaps."""
    doubtful = (guess for guess in guesses if guess.cell in unseen or not guess.form)
    for found in grouped(doubtful, lambda guess: guess.cell if guess.cell in unseen else ""):
        if (cell := found[0].cell) not in unseen:
            names = some_of(list(dict.fromkeys(guess.lexeme for guess in found)), 5)
            message = f"{counted(len(found), 'cell')} left empty, as too little is known of {names}"
            hint = "give one more form of each"
        else:
            outcome = "guessed from like cells" if found[0].form else "left empty"
            message = f"no example has the cell {cell!r}, so it is {outcome}"
            hint = did_you_mean(cell, sorted(set(cells) - {LEMMA}))
        yield Diagnostic("warning", "unfilled", message, name, found[0].line, hint=hint)
