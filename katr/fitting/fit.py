"""From a table of forms to a lexicon, which is then loaded and tested as a user's would be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, count

from katr.analysis.guessing.entries import Paradigm
from katr.analysis.guessing.models import Models
from katr.arguments import strings
from katr.compiler.collection import without_garbage_collection
from katr.errors import Option, UsageError
from katr.fitting.fitter import Fitted, Fitter
from katr.fitting.letters import spelling_notes
from katr.fitting.lexicon import row_names, row_values
from katr.fitting.results import Difference, FittedEntry, Fitting, Misfit, Remark
from katr.fitting.words import Matcher, Row, Table
from katr.runtime.lexemes import Headwords
from katr.tables.frames import AnyTable, table_sources
from katr.tables.reader import table_from_text
from katr.testing.gold import GoldFormat, read_gold
from katr.testing.names import TheoryNames, advice_on_ambiguous
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.wording import counted, some_of
from katr.theory import Theory


@without_garbage_collection()
def fit(
    theory: Theory,
    table: AnyTable | Iterable[AnyTable],
    *,
    exceptions: bool = False,
    gold_format: GoldFormat | None = None,
    citation: str | Sequence[str] = (),
    tags: Mapping[str, str] | None = None,
    ignore_tags: str | Sequence[str] = (),
    show: str | None = None,
    encoding: EncodingChoice = None,
    progress: Callable[[int, int], None] | None = None,
) -> Fitting:
    """Find a class and stems for each word of a table of forms.

    Args:
        theory: From `katr.load` or `katr.compile`.
        table: The forms: a file's name, a list of rows as mappings, a DataFrame, or several of
            these.
        exceptions: Whether an entry lists the cells that still differ.
        gold_format: "tsv", "unimorph", "wide" or "giellalt". By default, it is recognised.
        citation: The path of the cell that gives the lemma, or one for each word class. By default,
            the theory's #citation.
        tags: UniMorph tags by atom, such as `{"plural": "PL"}`. They override the theory's #tags.
        ignore_tags: Tags of `table` to pass over, such as "v1" or "Sem/*".
        show: Paths to match the tags to, in place of the theory's #show.
        encoding: The name of the one table's encoding, or a mapping from files to such names.
        progress: Called now and then with the words done and their total.
    """
    citation, ignore_tags = strings(citation), strings(ignore_tags)
    sources = table_sources(table)
    encodings = Encodings.given(encoding).settled(sources)
    result = Fitting(_dialect=theory.dialect)
    models = Models(theory, show, citation)
    with_models, nodes = models.trials.theory_with([model.base for model in models.all])
    names = TheoryNames(with_models, citation, tags, ignore_tags, show)
    warn, formless = result.warnings.append, list[str]()
    files = (
        read_gold(source, names, gold_format, False, encodings.of(source), warn, formless)
        for source in sources
    )
    forms = Matcher(names, models.all, nodes).table(chain.from_iterable(files))
    _note_unknown(result, forms, names)
    words = [word for word in forms.words if word.rows]
    fitter, done = Fitter(models, words, exceptions), count(1)
    fitted = fitter.fit_all(lambda: progress(next(done), len(words)) if progress else None)
    if models.citations and not fitter.are_cited:
        note = "the lemmas are not forms of the citation cell, so they are only names"
        result._notes.append([Remark(note)])
    row_cells = row_values(models, [each.entry for each in fitted])
    lemmas = [word.lemma for word in words]
    result.entries = [
        FittedEntry(name, each.word.lemma, each.entry.parent, cells)
        for name, each, cells in zip(row_names(theory, lemmas), fitted, row_cells, strict=True)
    ]
    result.ambiguous = [each.ambiguity for each in fitted if each.ambiguity]
    extended = theory.extended(lexicons=table_from_text("<lexicon>.csv", result.to_csv()))
    headwords = extended.engine.headwords(citation)
    _note_outcomes(result, fitted, extended, show, headwords, exceptions)
    rows = [row for each in fitted for row in each.rows]
    for note in spelling_notes(theory, show, rows, result.misfits + result.excepted, len(words)):
        result._notes.append([Remark(note)])
    unfitted = [*(word.lemma for word in forms.words if not word.rows), *filter(None, formless)]
    result.misfits += [Misfit(lemma, None, 0, [], []) for lemma in unfitted]
    return result


def _note_unknown(result: Fitting, forms: Table, names: TheoryNames) -> None:
    if not forms.unknown:
        return
    result.unknown_tags = dict(forms.unknown)
    reason = f"no shown cell has the tags {some_of(list(forms.unknown))}"
    strange = Counter(tag for text in forms.unknown for tag in names.unknown_tags(text))
    more = []
    if atoms := sorted({atom for text in forms.unknown for atom in names.undeclared_atoms(text)}):
        more.append(Remark(advice_on_ambiguous(atoms)))
    elif strange:
        unknown = f"the theory does not know {some_of(list(strange), 8)}"
        more.append(Remark(unknown, "--ignore-tags"))
    if not any(word.rows for word in forms.words):
        message = "; ".join([f"there is nothing to fit: {reason}", *(part.text for part in more)])
        flags = " and ".join(["--tags", *(part.flag for part in more if part.flag)])
        raise UsageError(message, option=Option("--tags", f"see {flags}"))
    rows = counted(forms.unknown.total(), "row")
    result._notes.append([Remark(f"{rows} left out: {reason}", "--tags"), *more])


def _note_outcomes(
    result: Fitting,
    fitted: list[Fitted],
    extended: Theory,
    show: str | None,
    headwords: Headwords,
    exceptions: bool,
) -> None:
    paradigms: dict[str, Paradigm] = {entry.name: {} for entry in result.entries}
    results = Theory.of(extended.engine.with_real_words()).generate(
        paradigms, show=show, on_error=lambda _: None
    )
    for name, path, _, form in results:
        paradigms[name].setdefault(path, []).append(form)
    for each, entry in zip(fitted, result.entries, strict=True):
        paradigm, cited = paradigms[entry.name], each.model.citation
        if cited is not None and cited not in paradigm and (lemma := headwords.lemma(entry.name)):
            paradigm[cited] = [lemma]
        is_right = Row.is_just if exceptions else Row.is_whole_in
        wrong = [row for row in each.rows if not is_right(row, paradigm)]
        result.cells += len(each.rows)
        result.right += len(each.rows) - len(wrong)
        if each.is_cited and cited is not None and paradigm.get(cited, [])[:1] != [entry.lemma]:
            wrong.append(Row((cited,), (entry.lemma,)))
        if wrong and (exceptions or not each.wrong):
            result.misfits.append(_misfit(each, entry, wrong, paradigm))
        elif each.wrong:
            kind = result.excepted if exceptions else result.misfits
            kind.append(_misfit(each, entry, each.wrong, each.paradigm))
    for misfits in (result.misfits, result.excepted):
        misfits.sort(key=lambda misfit: len(misfit.differences) / misfit.cells)


def _misfit(fitted: Fitted, entry: FittedEntry, wrong: list[Row], paradigm: Paradigm) -> Misfit:
    by_cell = {row.paths[0]: row for row in reversed(wrong)}
    differences = [Difference(c, row.forms, row.given(paradigm)) for c, row in by_cell.items()][
        ::-1
    ]
    nearest = [fitted.nearest[0]._replace(wrong=len(differences)), *fitted.nearest[1:]]
    cells = len({row.paths[0] for row in (*fitted.rows, *wrong)})
    return Misfit(entry.lemma, entry, cells, nearest, differences)
