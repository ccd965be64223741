"""The analyses of a word as text and as JSON, with what the theory declares of their lexemes."""

from __future__ import annotations

import json
from functools import cache
from typing import Any

from katr.cli.indexing import Search
from katr.formats.headwords import Headwords
from katr.formats.labels import Labels
from katr.lookup.index import Matching, Row
from katr.lookup.rows import Naming
from katr.lookup.word_classes import declarations_with
from katr.results import Path
from katr.syntax.queries import query_text
from katr.tags.tagging import Tagging
from katr.text.columns import draw_table


class Describer:
    def __init__(self, search: Search) -> None:
        citation, tags = search.naming or Naming()
        declared = declarations_with(search.theory, tags, search.show)
        self._search, self._labels = search, Labels(declared.labels)
        self._has_lemmas = bool(search.naming or declared.citations)
        self._has_tags = bool(search.naming or declared.tags or declared.class_tags)
        self._has_glosses = declared.gloss is not None
        self._headword = cache(Headwords(search.theory, citation).of)
        self._word_class = cache(declared.word_class)
        self._tags = cache(Tagging(declared.tags, tags).unimorph)
        self._label = cache(self._find_label)

    def as_json(self, word: str) -> str:
        analyses = list(map(self._record, self._search.forms.find(word, self._search.matching)))
        return json.dumps({"input": word, "analyses": analyses}, ensure_ascii=False) + "\n"

    def as_text(self, word: str) -> str:
        index, matching = self._search.forms, self._search.matching
        if rows := list(map(self._columns, index.find(word, matching))):
            filled = [column for column in zip(*rows, strict=True) if any(column)]
            return draw_table(list(zip(*filled, strict=True))) + "\n"
        near = [] if matching is Matching.LOOSE else index.find(word, Matching.LOOSE)
        spellings = " or ".join(dict.fromkeys(row.form for row in near))
        remark = f"not found; --loose finds {spellings}" if near else "not found"
        return draw_table([[word, remark]]) + "\n"

    def _record(self, row: Row) -> dict[str, Any]:
        record: dict[str, Any] = {"node": row.node, "path": row.path, "form": row.form}
        if self._has_lemmas:
            record["lemma"] = self._headword(row.node).lemma or row.node
        if self._has_tags:
            record["tags"] = self._tags(row.path, self._word_class(row.node))
        if self._has_glosses:
            record["gloss"] = self._headword(row.node).gloss
        return record

    def _columns(self, row: Row) -> list[str]:
        _, lemma, gloss = self._headword(row.node)
        cell = query_text(row.node, row.path, self._search.theory.dialect)
        return [row.form, cell, row.upper or lemma, self._label(row.path), gloss and f"‘{gloss}’"]

    def _find_label(self, path: Path) -> str:
        """The path as a table's title would give it, unless no atom of it has a label."""
        title = self._labels.title_of(path)
        return "" if title == path else " ".join(title)
