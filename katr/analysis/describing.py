"""What a theory declares of the lexeme and cell of an analysis: lemma, tags, labels and gloss."""

from __future__ import annotations

from functools import cache
from typing import Any

from katr.analysis.index import Row
from katr.analysis.rows import Naming
from katr.features.tagging import Tagging, upper_tags
from katr.formats.labels import Labels
from katr.results import Path
from katr.syntax.queries import query_text
from katr.theory import Theory


class Describer:
    def __init__(self, theory: Theory, naming: Naming | None, show: str | None) -> None:
        citation, tags = naming or Naming()
        declared, classes = theory.engine.declarations, theory.engine.word_classes(tags, show)
        self.dialect, self._labels = theory.dialect, Labels(declared.labels)
        self._has_lemmas = bool(naming or declared.citations)
        self.has_tags = bool(naming or declared.tags or classes.tagged)
        self._has_glosses = declared.gloss is not None
        self._tagging = Tagging(declared.tags, tags)
        self.headword = cache(theory.engine.headwords(citation).of)
        self.word_class = cache(classes.of)
        self.tags_of_cell = cache(self._find_tags)
        self.label = cache(self._find_label)

    def lemma(self, node: str) -> str:
        return self.headword(node).lemma or node

    def tags(self, node: str, path: Path) -> tuple[str, ...]:
        return self.tags_of_cell(path, self.word_class(node))

    def upper_tags(self, path: Path, word_class: str) -> str:
        return "".join(upper_tags(path, self._tagging, word_class))

    def record(self, row: Row) -> dict[str, Any]:
        record: dict[str, Any] = {"node": row.node, "path": row.path, "form": row.form}
        if self._has_lemmas:
            record["lemma"] = self.lemma(row.node)
        if self.has_tags:
            record["tags"] = self.tags(row.node, row.path)
        if self._has_glosses:
            record["gloss"] = self.headword(row.node).gloss
        return record

    def columns(self, row: Row) -> list[str]:
        _, lemma, gloss = self.headword(row.node)
        cell = query_text(row.node, row.path, self.dialect)
        return [row.form, cell, row.upper or lemma, self.label(row.path), gloss and f"‘{gloss}’"]

    def _find_tags(self, path: Path, word_class: str) -> tuple[str, ...]:
        return tuple(self._tagging.unimorph(path, word_class))

    def _find_label(self, path: Path) -> str:
        """The path as a table's title would give it, unless no atom of it has a label."""
        title = self._labels.title_of(path)
        return "" if title == path else " ".join(title)
