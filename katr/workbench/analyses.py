"""The analyses of a form or a text are jobs that share the index of the latest theory."""

from itertools import chain

from katr.analysis._tokens import TextWord
from katr.analysis.finder import FORM_GUESSES, FormFinder, FormSearch
from katr.analysis.folding import Matching
from katr.analysis.index import IndexRow
from katr.analysis.running_text import tokens_of
from katr.analysis.text_runs import TextRun
from katr.lexicon.writing import spec_text
from katr.runtime.selection import Selection
from katr.syntax.queries import path_text
from katr.text.characters import normalise
from katr.text.decoding import decode
from katr.theory import Theory
from katr.workbench.views import Json

MOST_ANALYSES = 500
MOST_TOKENS = 5000
MOST_UNKNOWN = 20

_finders: dict[str, FormFinder] = {}


def of_form(theory: Theory, form: str, loose: bool) -> Json:
    search = _search(theory, loose)
    return _described(search.finder, search.finder.index.find(form, search.matching))


def guesses(theory: Theory, form: str) -> Json:
    finder = _search(theory, loose=False).finder
    (found,) = finder.guess([normalise(form).strip()], FORM_GUESSES, is_exact=False)
    rows = []
    for guess in found:
        cell, label = path_text(guess.path, theory.dialect), finder.describer.label(guess.path)
        word = spec_text(guess.parent, guess.values)
        entry = {"parent": guess.parent, "values": list(guess.values.items())}
        rows.append({"word": word, "cell": cell, "lemma": guess.lemma, "label": label, **entry})
    return {"guesses": rows}


def of_text(theory: Theory, text: str, loose: bool) -> Json:
    """The summary of a whole text, and the tokens of its start, as numbers of `words`."""
    run = TextRun(_search(theory, loose))
    numbers: dict[TextWord, int] = {}
    paragraphs: list[list[tuple[int, bool]]] = []
    room = MOST_TOKENS
    for passage in chain.from_iterable(run.passages(_blocks(text))):
        if room < 0:
            continue
        if passage.opens_paragraph:
            paragraphs.append([])
        tokens = [token for words in passage.sentences for token in tokens_of(words)]
        for word, has_space in tokens[:room]:
            paragraphs[-1].append((numbers.setdefault(word, len(numbers)), has_space))
        room -= len(tokens)
    return {
        "summary": run.coverage.headline,
        "unknown": run.coverage.unknown[:MOST_UNKNOWN],
        "language": theory.engine.declarations.language,
        "words": [_word(run.search.finder, word) for word in numbers],
        "paragraphs": paragraphs,
        "isCut": room < 0,
    }


def conllu(theory: Theory, text: str, loose: bool) -> bytes:
    return b"".join(TextRun(_search(theory, loose)).written(_blocks(text), "conllu"))


def opened_text(name: str, data: bytes, encoding: str | None) -> Json:
    return {"text": decode(data, name, encoding)}


def _search(theory: Theory, loose: bool) -> FormSearch:
    if theory.fingerprint not in _finders:
        _finders.clear()
        # A cell that loops is left out, and is already in the list of problems.
        _finders[theory.fingerprint] = FormFinder(theory, Selection(on_error=lambda error: None))
    return FormSearch(_finders[theory.fingerprint], Matching.chosen(loose, ignore_case=False))


def _blocks(text: str) -> list[str]:
    return [normalise(text) + "\n"]


def _word(finder: FormFinder, word: TextWord) -> Json:
    token = {"text": word.text, "kind": word.kind, "isWord": word.is_known or word.is_unknown}
    return token | _described(finder, finder.index.rows(word.hits))


def _described(finder: FormFinder, rows: list[IndexRow]) -> Json:
    found = []
    for row in rows[:MOST_ANALYSES]:
        form, query, lemma, label, gloss = finder.describer.columns(row)
        texts = {"form": form, "query": query, "lemma": lemma, "label": label, "gloss": gloss}
        found.append({"node": row.node, "path": row.path, **texts})
    return {"total": len(rows), "found": found}
