"""`fit` makes a lexicon from a table of forms.

It reads the words, has an entry found for each, and then loads the lexicon that it has written. The
report says what that lexicon really gives.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import count
from unicodedata import combining, normalize

from katr.analysis.guessing.entries import Paradigm, WordEntry, by_heading
from katr.analysis.guessing.models import WordModels
from katr.arguments import strings
from katr.compiler.collection import without_garbage_collection
from katr.errors import Option, UsageError
from katr.fitting.fitter import FittedWord, WordFitter
from katr.fitting.results import Difference, FittedEntry, Fitting, Misfit, Remark
from katr.fitting.words import ListedCell, MatchedTable, TableMatcher
from katr.grouping import spread
from katr.lexicon.writing import Spacing, Value, cell_text, row_names, with_spacing
from katr.runtime.lexemes import Headwords
from katr.syntax.words import has_ascii_capital, has_capital
from katr.tables.frames import AnyTable
from katr.tables.reader import table_from_text
from katr.testing.gold import GoldFormat, GoldReader
from katr.testing.names import TheoryNames, advice_on_ambiguous
from katr.text.encodings import EncodingChoice
from katr.text.wording import counted, some_of
from katr.theory import Theory
from katr.vm.library import LIBRARY

_MOST_LEXEMES = 100
_NEARLY_ALL = 0.9
# With fewer, a mark that all have may just be in their stems.
_ENOUGH_FOR_MARKS = 10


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
    models = WordModels(theory, show, citation)
    with_models, nodes = models.trials.theory_with([model.base for model in models.all])
    names = TheoryNames(with_models, citation, tags, ignore_tags, show)
    reader = GoldReader(names, gold_format)
    forms = TableMatcher(names, models.all, nodes).table(reader.read(table, encoding))
    result = Fitting(warnings=reader.warnings, _dialect=theory.dialect)
    _note_unknown(result, forms, names)
    words = [word for word in forms.words if word.rows]
    fitter, done = WordFitter(models, words, exceptions), count(1)
    fitted = fitter.fit_all(lambda: progress(next(done), len(words)) if progress else None)
    if models.citations and not fitter.are_cited:
        note = "the lemmas are not forms of the citation cell, so they are only names"
        result._notes.append([Remark(note)])
    row_cells = _row_values(models, [found.entry for found in fitted])
    lemmas = [word.lemma for word in words]
    result.entries = [
        FittedEntry(name, found.word.lemma, found.entry.parent, cells)
        for name, found, cells in zip(_entry_names(theory, lemmas), fitted, row_cells, strict=True)
    ]
    result.ambiguous = [found.ambiguity for found in fitted if found.ambiguity]
    extended = theory.extended(lexicons=table_from_text("<lexicon>.csv", result.to_csv()))
    headwords = extended.engine.headwords(citation)
    _note_outcomes(result, fitted, extended, show, headwords, exceptions)
    rows = [row for found in fitted for row in found.rows]
    for note in _spelling_notes(theory, show, rows, result.misfits + result.excepted, len(words)):
        result._notes.append([Remark(note)])
    unfitted = [word.lemma for word in forms.words if not word.rows]
    unfitted += filter(None, reader.formless)
    result.misfits += [Misfit(lemma, None, 0, [], []) for lemma in unfitted]
    return result


def _note_unknown(result: Fitting, forms: MatchedTable, names: TheoryNames) -> None:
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


def _entry_names(theory: Theory, lemmas: Sequence[str]) -> list[str]:
    """A name for each lemma that means nothing else in the theory."""
    image, atoms = theory.engine.image, set(theory.atoms)

    def is_taken(name: str) -> bool:
        is_like_a_node = has_capital(name) and not has_ascii_capital(name)
        return (
            image.find_node(name) is not None
            or (is_like_a_node and name in atoms)
            or name in LIBRARY
            or bool(theory.engine.nodes_named(name))
        )

    return row_names(lemmas, is_taken)


def _row_values(models: WordModels, entries: Sequence[WordEntry]) -> list[dict[str, str]]:
    """The cells of each entry by heading, usual ones first. A heading says what spaces are."""
    letters, hosts = models.letters, models.fields.hosts
    rows = []
    for entry in entries:
        cells = by_heading(entry.values, models.trials.theory.variables).items()
        rows.append(dict(sorted(cells, key=lambda cell: -len(hosts.get(cell[0], ())))))
    is_katr = models.trials.theory.dialect == "katr"
    spacings: dict[str, Spacing] = {}
    for heading, value in (pair for row in rows for pair in row.items()):
        if not isinstance(value, str) or ("," in value and is_katr):
            spacings[heading] = "atoms"
        elif " " in value or ("|" in value and not is_katr):
            spacings.setdefault(heading, "text")

    def cell(heading: str, value: Value) -> str:
        if isinstance(value, str) and " " in value and spacings[heading] == "atoms":
            return cell_text(letters.like(letters.text(value), ()) or value)
        return cell_text(value)

    return [
        {
            with_spacing(heading, spacings.get(heading)): cell(heading, value)
            for heading, value in row.items()
        }
        for row in rows
    ]


def _note_outcomes(
    result: Fitting,
    fitted: list[FittedWord],
    extended: Theory,
    show: str | None,
    headwords: Headwords,
    exceptions: bool,
) -> None:
    paradigms: dict[str, Paradigm] = {entry.name: {} for entry in result.entries}
    theory = Theory.of(extended.engine.with_real_words())
    for name, path, _, form in theory.generate(paradigms, show=show, on_error=lambda _: None):
        paradigms[name].setdefault(path, []).append(form)
    for found, entry in zip(fitted, result.entries, strict=True):
        paradigm, cited = paradigms[entry.name], found.model.citation
        if cited is not None and cited not in paradigm and (lemma := headwords.lemma(entry.name)):
            paradigm[cited] = [lemma]
        is_right = ListedCell.is_just if exceptions else ListedCell.is_whole_in
        wrong = [row for row in found.rows if not is_right(row, paradigm)]
        result.cells += len(found.rows)
        result.right += len(found.rows) - len(wrong)
        if found.is_cited and cited is not None and paradigm.get(cited, [])[:1] != [entry.lemma]:
            wrong.append(ListedCell((cited,), (entry.lemma,)))
        if wrong and (exceptions or not found.wrong):
            result.misfits.append(_misfit(found, entry, wrong, paradigm))
        elif found.wrong:
            kind = result.excepted if exceptions else result.misfits
            kind.append(_misfit(found, entry, found.wrong, found.paradigm))
    for misfits in (result.misfits, result.excepted):
        misfits.sort(key=lambda misfit: len(misfit.differences) / misfit.cells)


def _misfit(
    fitted: FittedWord, entry: FittedEntry, wrong: list[ListedCell], paradigm: Paradigm
) -> Misfit:
    by_cell = {row.paths[0]: row for row in reversed(wrong)}
    differences = [
        Difference(cell, row.forms, row.given(paradigm)) for cell, row in reversed(by_cell.items())
    ]
    nearest = [fitted.nearest[0]._replace(wrong=len(differences)), *fitted.nearest[1:]]
    cells = len({row.paths[0] for row in (*fitted.rows, *wrong)})
    return Misfit(entry.lemma, entry, cells, nearest, differences)


def _spelling_notes(
    theory: Theory, show: str | None, rows: list[ListedCell], misfits: list[Misfit], words: int
) -> Iterator[str]:
    """A note if the table lacks letters or marks that nearly all the theory's words have.

    A table of other words may well lack a letter, so that must also have made its words misfit.
    """
    listed = _letters(form for row in rows for form in row.forms)
    samples = _samples(theory, show, {path for row in rows for path in row.paths})
    having = Counter(letter for forms in samples for letter in _letters(forms) - listed)
    missed = Counter(
        letter
        for misfit in misfits
        for letter in _letters(form for cell in misfit.differences for form in cell.given)
    )
    lacked = sorted(
        letter
        for letter, count in having.items()
        if count >= _NEARLY_ALL * len(samples)
        and (
            (combining(letter) and len(samples) >= _ENOUGH_FOR_MARKS)
            or (2 * missed[letter] > words > 2)
        )
    )
    if listed and lacked:
        forms = (form for forms in samples for form in forms)
        example = next(form for form in forms if not _letters([form]).isdisjoint(lacked))
        yield (
            f"the table has no {some_of(list(map(_described, lacked)))}, unlike nearly all of the "
            f"theory's words ({example}); if it is spelt in another way, the classes will be wrong"
        )


def _samples(theory: Theory, show: str | None, cells: Collection[object]) -> list[list[str]]:
    """The forms that some lexemes have in those cells."""
    lexemes = spread(theory.lexemes, _MOST_LEXEMES)
    forms: dict[str, list[str]] = {}
    theory = Theory.of(theory.engine.with_real_words())
    for result in theory.generate(lexemes, show=show, on_error=lambda _: None):
        if result.path in cells:
            forms.setdefault(result.node, []).append(result.form)
    # A noun that shares one cell with the table's verbs says little about their spelling.
    most = max(map(len, forms.values()), default=0)
    return [own for own in forms.values() if 2 * len(own) >= most]


def _letters(forms: Iterable[str]) -> set[str]:
    letters = set(normalize("NFD", "".join(set("".join(forms))).casefold()))
    return {letter for letter in letters if letter.isalpha() or combining(letter)}


def _described(letter: str) -> str:
    if not combining(letter):
        return f"'{letter}'"
    name = unicodedata.name(letter, "mark").lower()
    return name.removeprefix("combining ").rpartition(" point ")[2]
