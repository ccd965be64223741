"""The analyses of single forms, for reading and as JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence

from katr.formats.analyses.finder import Search
from katr.lookup.index import Matching
from katr.text.columns import draw_table

to_json = json.JSONEncoder(ensure_ascii=False).encode


def as_json(search: Search, form: str) -> str:
    finder = search.finder
    analyses = list(map(finder.describer.record, finder.index.find(form, search.matching)))
    return to_json({"input": form, "analyses": analyses}) + "\n"


def as_text(search: Search, form: str) -> str:
    finder = search.finder
    if rows := finder.index.find(form, search.matching):
        return filled_columns(list(map(finder.describer.columns, rows)))
    near = [] if search.matching is Matching.LOOSE else finder.index.find(form, Matching.LOOSE)
    spellings = " or ".join(dict.fromkeys(row.form for row in near))
    remark = f"not found; --loose finds {spellings}" if near else "not found"
    return draw_table([[form, remark]]) + "\n"


def filled_columns(rows: Sequence[Sequence[str]]) -> str:
    """A table without its empty columns."""
    filled = [column for column in zip(*rows, strict=True) if any(column)]
    return draw_table(list(zip(*filled, strict=True))) + "\n"
