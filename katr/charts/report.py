"""The report of an analysis is worded here, once for all its formats.

It is a list of sections, each made of paragraphs, tables, trees and heat maps. report_formats.py
shows those as text or as HTML.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from katr.text.wording import counted

_EXAMPLES = 3
_SETS_SHOWN = 20
# Each completes "It is …".
_MEANINGS = {
    "distinct classes": "classes that differ in some cell",
    "identical classes merged": "those that repeat another",
    "columns": "the cells of the paradigm",
    "unique columns": "those that are no copy of another",
    "distillations": "those that divide the classes differently; measures use these",
    "static principal parts": "cells needed if all words use the same",
    "adaptive principal parts": "cells needed if each form decides which comes next",
    "dynamic_number": "the fewest cells that tell a class from all others",
    "cell_predictor_number": "how many of those cells it takes to predict a cell, on average",
    "predictiveness": "the share of the other cells that one cell predicts",
    "class_predictability": "the share of the sets of up to {m} cells that identify a class",
    "cell_predictability": "the share of the sets of up to {m} other cells that predict a cell",
    "entropy": "the doubt left about a cell when up to {m} others are known, in bits",
}

AnalysisData: TypeAlias = dict[str, Any]
"""The object that the JSON report is."""


class UserText(str):
    """A name or form from the chart, which may run from right to left."""


Phrase: TypeAlias = Sequence[str]
"""Texts to be joined, some of which are `UserText`."""


class Paragraph(NamedTuple):
    words: Phrase
    is_warning: bool = False


class ReportTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str | Phrase]]


class ReportTree(NamedTuple):
    """A tree, as the depth and label of each node, parents first."""

    nodes: Sequence[tuple[int, Phrase]]


class HeatMap(NamedTuple):
    """A table of shaded numbers. `low` and `high` say what the ends of its scale mean."""

    rows: dict[str, dict[str, float]]
    hue: Literal["blue", "orange"]
    low: str
    high: str


class ReportSection(NamedTuple):
    title: str
    blocks: Sequence[Paragraph | ReportTable | ReportTree | HeatMap]


def _said(*words: str) -> Paragraph:
    return Paragraph(words)


def _listed(names: Iterable[str], most: int | None = None) -> list[str]:
    """The names, with commas between them. Past `most`, they are only counted."""
    every = list(names)
    shown = every if most is None or len(every) <= most + 1 else every[:most]
    words = [word for name in shown for word in (", ", UserText(name))][1:]
    return [*words, f" and {len(every) - len(shown):,} more"] if shown != every else words or ["–"]


def sections(data: AnalysisData) -> list[ReportSection]:
    """The sections of a report: the answer, then its grounds. One class has no measures."""
    found = [_answer(data), _summary(data)]
    if len(data["classes"]) > 1:
        found += [_static(data), _adaptive(data), _dynamic(data), _grouping(data)]
        found += [_measures(data, "class"), _measures(data, "cell"), *_heat_maps(data)]
    return [*found, *_reductions(data)]


# The answer names the principal parts in plain words, with examples.


def _answer(data: AnalysisData) -> ReportSection:
    return ReportSection("Answer", [*_limits(data), *_principal_parts(data), *_cautions(data)])


def _limits(data: AnalysisData) -> Iterator[Paragraph]:
    if not (limits := data["limited_to"]):
        return
    words = []
    for kind, phrase in ("cells", "the cells "), ("classes", "the classes "), ("keys", "the keys "):
        if limits[kind]:
            words += [" and ", phrase, *_listed(limits[kind])]
    cells, classes = (
        f"{limits[f'{kind}_kept']:,} of {limits[f'{kind}_in_chart']:,} {kind}"
        for kind in ("cells", "classes")
    )
    yield _said("This analysis is limited to ", *words[1:], f": {cells} and {classes}.")


def _principal_parts(data: AnalysisData) -> Iterator[Paragraph | ReportTable]:
    cells, classes = data["static"][0], len(data["classes"])
    if not cells:
        yield _said("All words inflect alike here, so no principal part is needed to tell a class.")
        return
    tell, show = ("tells", "form there shows") if len(cells) == 1 else ("tell", "forms there show")
    distinct = " distinct" * bool(data["merged_classes"])
    yield _said(
        f"{counted(len(cells), 'principal part')} {tell} the {classes:,}{distinct} classes apart: ",
        *_listed(cells),
        f". A word's {show} its class, which with its stems gives all its other forms.",
    )
    yield (table := _examples(data, cells))
    if not data["examples"]:
        yield from _marks_in(
            data, (form for row in table.rows for form in row[1:] if isinstance(form, str))
        )
    others = len(data["static"]) - 1
    if "static" in data["unproven"]:
        choice = "This is the best set that was found."
    elif others:
        choice = f"No smaller set will do, but {counted(others, 'other set')} of this size will."
    else:
        choice = "No smaller set will do."
    depth, tree = data["adaptive"]["depth"], data["adaptive"]["tree"]
    words = [choice]
    if depth < len(cells):
        words += [" If each form may decide which cell to look at next, starting with "]
        words += [UserText(tree["column"]), f", no word needs more than {depth}."]
    if (mean := data["measures"]["dynamic_number"]) < len(cells):
        words += [f" With cells chosen for it alone, a class needs {mean:.1f} on average."]
    yield Paragraph(words)


def _examples(data: AnalysisData, cells: list[str]) -> ReportTable:
    """The forms of some lexemes in those cells, or else what some classes have there."""
    columns = {
        word["lexeme"]: [" ~ ".join(word["forms"][cell]) or "–" for cell in cells]
        for word in data["examples"]
    } or {
        f"class {name}": [data["essence"][name][cell].replace("!∅", "–") for cell in cells]
        for name in data["classes"][:_EXAMPLES]
    }
    alike = [data["distilled_columns"][cell][1:] for cell in cells]
    rows = [
        [cell, *forms, *[_listed(others, 1)] * any(alike)]
        for cell, others, *forms in zip(cells, alike, *columns.values(), strict=True)
    ]
    return ReportTable(["cell", *columns, *["or instead"] * any(alike)], rows)


def _marks_in(data: AnalysisData, texts: Iterable[str]) -> Iterator[Paragraph]:
    """A paragraph on the signs that some of the texts have, but no form has."""
    whole = "".join(texts)
    if marks := [mark for mark in data["silent_marks"] if mark in whole]:
        is_, it = ("is", "it marks") if len(marks) == 1 else ("are", "they mark")
        yield _said(
            *_listed(marks),
            f" {is_} in no form: {it} where the chart's SANDHI rules may change the letters.",
        )


def _cautions(data: AnalysisData) -> Iterator[Paragraph]:
    for key, bound in data["unproven"].items():
        yield Paragraph([f"Not proven ({key.replace('_', ' ')}): {bound}."], is_warning=True)


# The sections after the answer are its grounds.


def _meaning(data: AnalysisData, key: str) -> str:
    return _MEANINGS[key].format(m=data["m"]).replace("sets of up to 1 cells", "single cells")


def _summary(data: AnalysisData) -> ReportSection:
    def count(groups: AnalysisData) -> int:
        return sum(map(len, groups.values()))

    counts = {
        "distinct classes": len(data["classes"]),
        "identical classes merged": count(data["merged_classes"]),
        "columns": count(data["unique_columns"]),
        "unique columns": len(data["unique_columns"]),
        "distillations": len(data["distillations"]),
        "static principal parts": len(data["static"][0]),
        "adaptive principal parts": data["adaptive"]["depth"],
    }
    rows = [[name, str(number), _MEANINGS[name]] for name, number in counts.items()]
    for key, value in data["measures"].items():
        rows.append([key.replace("_", " "), f"{value:.3f}", _meaning(data, key)])
    return ReportSection("Summary", [ReportTable(["measure", "value", "meaning"], rows)])


def _static(data: AnalysisData) -> ReportSection:
    sets = data["static"]
    rows: list[list[str | Phrase]] = [
        [str(n), _listed(cells)] for n, cells in enumerate(sets[:_SETS_SHOWN], 1)
    ]
    rest = f" These are the first {_SETS_SHOWN} of {len(sets):,}." * (len(sets) > _SETS_SHOWN)
    about = _said(f"Any one of these sets of cells tells every class from every other.{rest}")
    return ReportSection("Static principal parts", [about, ReportTable(["set", "cells"], rows)])


def _adaptive(data: AnalysisData) -> ReportSection:
    examples = data["adaptive_examples"]

    def forms_under(tree: AnalysisData, cell: str) -> Iterator[str]:
        yield from examples[tree["class"]][cell] if tree.get("class") in examples else ()
        for branch in tree.get("branches", {}).values():
            yield from forms_under(branch, cell)

    def outline(tree: AnalysisData, depth: int, found: Phrase) -> Iterator[tuple[int, Phrase]]:
        label = [UserText(tree["class"])] if "class" in tree else [UserText(tree["column"]), "?"]
        yield depth, [*found, *label]
        for value, branch in tree.get("branches", {}).items():
            example = next(forms_under(branch, tree["column"]), "")
            yield from outline(branch, depth + 1, [*_finding(value, example), " → "])

    about = _said(
        "To find a word's class, look at the cell with a question mark, and follow the branch for "
        "what the word has there. ∅ is nothing, and a hyphen separates what stands in different "
        "places."
    )
    tree = ReportTree(list(outline(data["adaptive"]["tree"], 0, [])))
    shown = (word for _, words in tree.nodes for word in words)
    return ReportSection("Adaptive principal parts", [about, *_marks_in(data, shown), tree])


def _finding(value: str, example: str) -> Phrase:
    """The label of a branch. An example stands for a cell with stem numbers or escapes in it."""
    if value == "!∅":
        return ["no form"]
    if not example:
        return [UserText(value)]
    if "!" in value or "\\" in value:
        return ["like ", UserText(example)]
    return [UserText(value), ", as in ", UserText(example)]


def _dynamic(data: AnalysisData) -> ReportSection:
    rows = [[name, f"{len(sets):,}", _listed(sets[0])] for name, sets in data["dynamic"].items()]
    about = _said(
        "The fewest cells that tell one class from all others. A class may have several such sets."
    )
    return ReportSection(
        "Dynamic principal parts", [about, ReportTable(["class", "sets", "the first"], rows)]
    )


def _grouping(data: AnalysisData) -> ReportSection:
    classes, joins = data["classes"], data["grouping"]
    nodes: list[tuple[int, Phrase]] = []
    stack = [(0, len(classes) + len(joins) - 1)]
    while stack:
        depth, node = stack.pop()
        if node < len(classes):
            nodes.append((depth, [UserText(classes[node])]))
        else:
            join = joins[node - len(classes)]
            nodes.append(
                (depth, [f"group {node - len(classes) + 1} (distance {join['distance']})"])
            )
            stack += [(depth + 1, join["right"]), (depth + 1, join["left"])]
    about = _said(
        "The most alike classes are joined first. A group's distance is the number of "
        "distillations in which its two parts differ."
    )
    return ReportSection("Grouping", [about, ReportTree(nodes)])


def _measures(data: AnalysisData, kind: str) -> ReportSection:
    rows: AnalysisData = data[f"by_{kind}"]
    labels = {key: key.replace("_", " ") for key in next(iter(rows.values()))}
    about = " ".join(f"{text.capitalize()} is {_meaning(data, k)}." for k, text in labels.items())
    body = [[name, *(f"{value:.3f}" for value in row.values())] for name, row in rows.items()]
    return ReportSection(
        f"Measures by {kind}", [_said(about), ReportTable([kind, *labels.values()], body)]
    )


def _heat_maps(data: AnalysisData) -> Iterator[ReportSection]:
    about = f"For each class and cell, this is {_meaning(data, 'cell_predictability')}."
    shares = HeatMap(data["cell_predictability"], "blue", "never predicted", "always predicted")
    yield ReportSection("Cell predictability", [_said(about), shares])
    about = (
        "The doubt left about the column's cell when only the row's is known, in bits. "
        "0 is none, and 1 is the toss of a coin. Classes are weighted by FREQ. "
        "A pale row is a cell that tells much."
    )
    bits = HeatMap(data["conditional_entropy"], "orange", "certain", "most doubtful")
    yield ReportSection("Conditional entropy", [_said(about), bits])


def _reductions(data: AnalysisData) -> Iterator[ReportSection]:
    rows = [[name, _listed(same[1:], 3)] for name, same in data["distilled_columns"].items()]
    about = _said(
        "Cells that divide the classes in the same way tell the same, so one stands for all."
    )
    yield ReportSection("Distillations", [about, ReportTable(["column", "also stands for"], rows)])
    if rows := [[name, _listed(same, 3)] for name, same in data["merged_classes"].items()]:
        about = _said("Classes that are the same in every cell are counted once.")
        yield ReportSection(
            "Identical classes", [about, ReportTable(["class", "also stands for"], rows)]
        )
