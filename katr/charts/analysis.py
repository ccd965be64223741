"""`analyze` runs the searches for principal parts and the measures within one time limit.

It gathers their answers, with the names of classes and cells, into the object that the JSON report
is and that the other reports are made from.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from time import monotonic
from typing import Any

from katr.arguments import strings
from katr.charts._search import MAX_COLUMNS, Differences
from katr.charts.essence import Essence, essence_of, limited, with_lookalikes_merged
from katr.charts.model import Chart, ChartLexeme, columns_by_cell
from katr.charts.principal_parts import (
    AdaptiveSearch,
    Check,
    Predictability,
    SmallestSets,
    TreeQuestion,
    cell_predictor_number,
    depth_of,
    dynamic_parts,
    group,
    predictability,
    single_predictors,
    static_parts,
)
from katr.charts.realization import realize
from katr.charts.report_formats import html_report, notebook_report, text_report
from katr.errors import KatrError, UsageError
from katr.text.wording import counted

_MAX_CLASSES = 2000


@dataclass(frozen=True, repr=False)
class Analysis:
    """What `analyze` found. `data` is the object that `--format json` prints."""

    data: dict[str, Any]

    def __repr__(self) -> str:
        parts = counted(len(self.data["static"][0]), "principal part")
        return f"<Analysis of {self.data['chart']!r}: {parts}>"

    def _repr_html_(self) -> str:
        return notebook_report(self.data)

    def to_text(self) -> str:
        return text_report(self.data)

    def to_html(self) -> str:
        """One self-contained page, without scripts."""
        return html_report(self.data)


def analyze(
    chart: Chart,
    *,
    cells: str | Iterable[str] = (),
    classes: str | Iterable[str] = (),
    keys: str | Iterable[str] = (),
    m: int = 4,
    time_limit: float = 60,
    progress: Callable[[str], None] | None = None,
) -> Analysis:
    """Find principal parts, grouping and measures.

    Args:
        chart: From `load`, `parse` or `induce`.
        cells: Only these cells. Each is a name, a pattern such as "pres.*", or features that a
            cell must all have, such as "present plural".
        classes: Only these classes, by name or pattern.
        keys: Only the classes that have one of these labels in a KEYS line.
        m: The most known cells that predictability and entropy consider.
        time_limit: In seconds. A search that runs out of time gives its best answer, and
            `data["unproven"]` has its bound.
        progress: Gets the name of the stage about once a second.
    """
    if m < 1:
        raise UsageError(f"m must be at least 1, not {m}")
    end = monotonic() + time_limit
    wishes = {"cells": cells, "classes": classes, "keys": keys}
    limits = {kind: strings(wanted) for kind, wanted in wishes.items()}
    part = limited(with_lookalikes_merged(chart), **limits)
    essence = essence_of(part)
    _check_size(chart.name, essence)
    data = _findings(chart.name, essence, m, partial(_stage, end, progress))
    words = _TypicalWords(chart, essence)
    data["examples"] = words.commonest(data["static"][0])
    data["adaptive_examples"] = words.along(data["adaptive"]["tree"])
    data["silent_marks"] = _silent_marks(chart)
    data["limited_to"] = limits | _sizes(part, chart) if any(limits.values()) else None
    return Analysis(data)


def _silent_marks(chart: Chart) -> list[str]:
    """The signs that a SANDHI line deletes wherever they stand."""
    deleted = (old[0] for old, new in chart.sandhi if len(old) == 1 and not new)
    return [token.text for token in deleted if token.kind == "letters"]


def _sizes(part: Chart, chart: Chart) -> dict[str, Any]:
    return {
        "cells_kept": len(columns_by_cell(part.columns)),
        "cells_in_chart": len(columns_by_cell(chart.columns)),
        "classes_kept": len(part.classes),
        "classes_in_chart": len(chart.classes),
    }


def _check_size(title: str, essence: Essence) -> None:
    classes, columns = essence.classes, essence.distillations
    if len(classes) > _MAX_CLASSES or len(columns) > MAX_COLUMNS:
        raise UsageError(
            f"{title} has {len(classes):,} distinct classes and {len(columns):,} "
            f"distillations; the limits are {_MAX_CLASSES:,} and {MAX_COLUMNS}, "
            "so choose some cells or classes"
        )


def _stage(end: float, progress: Callable[[str], None] | None, name: str, share: float) -> Check:
    """The check for a stage, which gets a share of the time left so as not to starve later ones."""
    reported = monotonic()
    stop = reported + (end - reported) * share

    def check() -> None:
        nonlocal reported
        if (now := monotonic()) >= stop:
            raise TimeoutError
        if progress and now > reported + 1:
            reported = now
            progress(name)

    return check


def _findings(
    title: str, essence: Essence, m: int, stage: Callable[[str, float], Check]
) -> dict[str, Any]:
    """The results of all the searches and measures, by the keys of the JSON report."""
    rows, classes, columns = essence.rows, list(essence.classes), list(essence.distillations)

    def named(sets: Iterable[tuple[int, ...]]) -> list[list[str]]:
        return [[columns[column] for column in chosen] for chosen in sets]

    # What cannot be cut short comes first, so that the searches get only the time that it leaves.
    differences = Differences(rows)
    joins = group(differences)
    predictiveness, conditional = single_predictors(essence)
    adaptive = AdaptiveSearch(rows, differences)

    dynamic = dynamic_parts(differences, stage("dynamic principal parts", 0.5))
    named_dynamic = {name: named(parts.sets) for name, parts in zip(classes, dynamic, strict=True)}
    needed = max(parts.at_least for parts in dynamic)
    check = stage("cell predictor numbers", 0.5)
    predictors = [
        cell_predictor_number(differences, row, parts.sets, len(columns), check)
        for row, parts in enumerate(dynamic)
    ]
    static = static_parts(differences, stage("static principal parts", 0.5))
    shares = predictability(essence, m, stage("predictability", 0.7))
    tree, least_depth = adaptive.run(needed, stage("adaptive tree", 1))

    unproven = _unproven(static, dynamic, predictors, shares, (least_depth, depth_of(tree)))

    def table(names: list[str], values: Iterable[Iterable[Any]]) -> dict[str, dict[str, Any]]:
        lines = (dict(zip(columns, line, strict=True)) for line in values)
        return dict(zip(names, lines, strict=True))

    by_class = {
        name: {
            "dynamic_number": len(dynamic[c].sets[0]),
            "cell_predictor_number": predictors[c][0],
            "predictiveness": fmean(predictiveness[c]),
            "class_predictability": shares.of_class[c],
            "cell_predictability": fmean(shares.of_cell[c]),
        }
        for c, name in enumerate(classes)
    }
    overall = {key: fmean(row[key] for row in by_class.values()) for key in by_class[classes[0]]}
    spelled = ([essence.values[d][value] for d, value in enumerate(row)] for row in rows)
    return {
        "chart": title,
        "m": m,
        "classes": classes,
        "distillations": columns,
        "merged_classes": {n: same[1:] for n, same in essence.classes.items() if same[1:]},
        "unique_columns": essence.unique_columns,
        "distilled_columns": essence.distillations,
        "essence": table(classes, spelled),
        "static": named(static.sets),
        "adaptive": {"depth": depth_of(tree), "tree": _tree_data(tree, essence, classes)},
        "dynamic": named_dynamic,
        "grouping": [join._asdict() for join in joins],
        "measures": {**overall, "entropy": fmean(shares.entropy)},
        "by_class": by_class,
        "by_cell": {
            name: {
                "predictiveness": fmean([row[d] for row in predictiveness]),
                "cell_predictability": fmean([row[d] for row in shares.of_cell]),
                "entropy": shares.entropy[d],
            }
            for d, name in enumerate(columns)
        },
        "cell_predictability": table(classes, shares.of_cell),
        "predictiveness": table(classes, predictiveness),
        "conditional_entropy": table(columns, conditional),
        "unproven": unproven,
    }


def _unproven(
    static: SmallestSets,
    dynamic: list[SmallestSets],
    predictors: list[tuple[float, bool]],
    shares: Predictability,
    depths: tuple[int, int],
) -> dict[str, str]:
    """The bound on each answer that ran out of time. `depths` are the tree's least and its own."""
    unproven = {}
    least_depth, depth = depths
    if not static.complete:
        bound = max(parts.at_least for parts in (static, *dynamic))
        unproven["static"] = f"there may be other sets; none has fewer than {bound} cells"
    if least_depth < depth:
        unproven["adaptive"] = f"the least depth is between {least_depth} and {depth}"
    if not all(parts.complete for parts in dynamic):
        mean = fmean(parts.at_least for parts in dynamic)
        unproven["dynamic"] = f"there may be other sets; their mean size is at least {mean:.2f}"
    if "dynamic" in unproven or not all(proven for _, proven in predictors):
        unproven["cell_predictor_number"] = "this is an upper bound for the sets that were found"
    if shares.margin:
        unproven["predictability"] = (
            "class and cell predictability and entropy are estimated from a sample; "
            f"each share is within {shares.margin:.3f}, with 99% confidence"
        )
    return unproven


def _tree_data(tree: TreeQuestion | int, essence: Essence, classes: list[str]) -> dict[str, Any]:
    if isinstance(tree, int):
        return {"class": classes[tree]}
    values = essence.values[tree.column]
    return {
        "column": list(essence.distillations)[tree.column],
        "branches": {values[v]: _tree_data(b, essence, classes) for v, b in tree.branches.items()},
    }


# Real words show better than endings what the principal parts look like.


_EXAMPLES = 3


class _TypicalWords:
    """A typical lexeme of each class, whose forms serve as examples."""

    def __init__(self, chart: Chart, essence: Essence) -> None:
        self._chart, self._essence = chart, essence
        self._columns = columns_by_cell(chart.columns)
        kept = {name: first for first, names in essence.classes.items() for name in names}
        self._members = Counter(kept.get(lexeme.inflection_class) for lexeme in chart.lexemes)
        self._typical: dict[str, ChartLexeme] = {}
        for lexeme in sorted(chart.lexemes, key=self._oddness):
            if lexeme.inflection_class in kept:
                self._typical.setdefault(kept[lexeme.inflection_class], lexeme)

    def _oddness(self, lexeme: ChartLexeme) -> tuple[int, bool, float, int]:
        gaps = self._chart.gaps.get(lexeme.name, ())
        frequency = self._chart.classes[lexeme.inflection_class].frequency
        return len(gaps), lexeme.name != lexeme.inflection_class, -frequency, len(lexeme.stems)

    def commonest(self, cells: Sequence[str]) -> list[dict[str, Any]]:
        """A lexeme from each of the commonest classes, with its forms in those cells."""
        weights = dict(zip(self._essence.classes, self._essence.weights, strict=True))
        names = (name for name in weights if name in self._typical)
        ranked = sorted(names, key=lambda name: (-weights[name], -self._members[name]))
        return [
            {"lexeme": word.name, "class": word.inflection_class, "forms": self._forms(word, cells)}
            for word in map(self._typical.__getitem__, ranked[:_EXAMPLES])
        ]

    def along(self, tree: dict[str, Any]) -> dict[str, dict[str, list[str]]]:
        """A lexeme's forms for each class, in the cells that the adaptive tree asks it for."""
        asked = ((name, cells) for name, cells in _leaves(tree, ()) if name in self._typical)
        return {name: self._forms(self._typical[name], cells) for name, cells in asked}

    def _forms(self, lexeme: ChartLexeme, cells: Sequence[str]) -> dict[str, list[str]]:
        try:
            return {
                cell: [form for _, _, form in realize(self._chart, [lexeme], self._columns[cell])]
                for cell in cells
            }
        except KatrError:  # A sandhi rule that runs away is no reason to withhold the analysis.
            return {cell: [] for cell in cells}


def _leaves(tree: dict[str, Any], asked: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...]]]:
    if "class" in tree:
        yield tree["class"], asked
    for branch in tree.get("branches", {}).values():
        yield from _leaves(branch, (*asked, tree["column"]))
