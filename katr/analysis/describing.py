"""Describing an analysis or a guess by the lemma, tags, labels and gloss that a theory declares."""

from __future__ import annotations

import json
from functools import cache
from typing import Any

from katr.analysis._search import Part, RowField
from katr.analysis.index import IndexRow, LemmaNaming
from katr.analysis.results import Analysis, Guess, node_of
from katr.features.tagging import Tagging, upper_tags
from katr.lexicon.writing import spec_text, spec_values
from katr.results import Path
from katr.runtime.labels import Labels
from katr.syntax.queries import path_text, query_text
from katr.tables.codec import tsv_cell
from katr.theory import Theory

to_json = json.JSONEncoder(ensure_ascii=False).encode
_JSON_ESCAPES = {letter: to_json(letter)[1:-1] for letter in ('"', "\\", *map(chr, range(32)))}


class AnalysisDescriber:
    def __init__(self, theory: Theory, naming: LemmaNaming | None, show: str | None) -> None:
        citation, tags = naming or LemmaNaming()
        declared, classes = theory.engine.declarations, theory.engine.word_classes(tags, show)
        self.dialect, self._labels = theory.dialect, Labels(declared.labels)
        self._has_lemmas = bool(naming or declared.citations)
        self._has_tags = bool(naming or declared.tags or classes.tagged)
        self._names_cells = naming is not None
        self._has_glosses = declared.gloss is not None
        self._tagging = Tagging(declared.tags, tags)
        headwords = theory.engine.headwords(citation)
        self._own_lemma, self._gloss = cache(headwords.lemma), cache(headwords.gloss)
        self._word_class = cache(classes.of)
        self.tags_of_cell = cache(self._find_tags)
        self.label = cache(self._find_label)

    def lemma(self, node: str) -> str:
        return self._own_lemma(node) or node

    def analyses(self, rows: list[IndexRow]) -> list[Analysis]:
        return [
            Analysis(node, path, form, self.lemma(node), self.tags_of_cell(path, word_class))
            for node, path, form, _, word_class in rows
        ]

    def json_layout(self) -> list[str | RowField]:
        """The fields of an analysis as an object of JSON."""
        node, form = RowField(Part.NODE, _JSON_ESCAPES), RowField(Part.FORM, _JSON_ESCAPES)
        path = RowField(Part.CELL, {}, lambda path, _: to_json(path))
        layout: list[str | RowField] = ['{"node": "', node, '", "path": ', path]
        layout += [', "form": "', form, '"']
        if self._has_lemmas:
            layout += [', "lemma": "', RowField(Part.LEXEME, _JSON_ESCAPES, self.lemma), '"']
        if self._has_tags:
            tags = RowField(Part.CELL, {}, lambda *cell: to_json(self._find_tags(*cell)))
            layout += [', "tags": ', tags]
        if self._has_glosses:
            gloss = RowField(Part.LEXEME, _JSON_ESCAPES, self._gloss)
            layout += [', "gloss": "', gloss, '"']
        return [*layout, "}"]

    def columns(self, row: IndexRow) -> list[str]:
        """An analysis for a table: its form, query, lemma, labels and gloss."""
        lemma, gloss = self._own_lemma(row.node), self._gloss(row.node)
        if self._names_cells:
            lemma = row.lemma + "".join(upper_tags(row.path, self._tagging, row.word_class))
        cell = query_text(row.node, row.path, self.dialect)
        return [row.form, cell, lemma, self.label(row.path), gloss and f"‘{gloss}’"]

    def guess_tags(self, guess: Guess) -> tuple[str, ...]:
        return self.tags_of_cell(guess.path, self._word_class(node_of(guess.parent)))

    def guess_record(self, guess: Guess) -> dict[str, Any]:
        return guess._asdict() | ({"tags": self.guess_tags(guess)} if self._has_tags else {})

    def guess_columns(self, guess: Guess) -> list[str]:
        """The `columns` of a guess. Its word is written as --lexeme takes it."""
        word = f"guess: {spec_text(guess.parent, guess.values)}"
        cell = path_text(guess.path, self.dialect)
        lemma = self._upper_side(guess) if self._names_cells else guess.lemma or ""
        return [guess.form, f"{word} {cell}", lemma, self.label(guess.path), ""]

    def guess_tsv(self, guess: Guess) -> tuple[str, str]:
        """What stands for a row of the index, and the two columns that only a guess fills."""
        row = [f"?{guess.parent}", " ".join(guess.path), guess.form]
        row += [self._upper_side(guess)] if self._names_cells else []
        own = guess.lemma or "", spec_values(guess.values)
        return "\t".join(map(tsv_cell, row)), "\t".join(map(tsv_cell, own))

    def _upper_side(self, guess: Guess) -> str:
        tags = upper_tags(guess.path, self._tagging, self._word_class(node_of(guess.parent)))
        return f"{guess.lemma or '?'}{''.join(tags)}+Guess"

    def _find_tags(self, path: Path, word_class: str) -> tuple[str, ...]:
        return tuple(self._tagging.unimorph(path, word_class))

    def _find_label(self, path: Path) -> str:
        """The path as a table's title would give it, unless no atom of it has a label."""
        title = self._labels.title_of(path)
        return "" if title == path else " ".join(title)
