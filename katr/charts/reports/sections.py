"""What the text and HTML reports both say, taken from an analysis's data."""

from __future__ import annotations

from collections.abc import Iterator

from katr.charts.reports.answer import answer, marks_in
from katr.charts.reports.blocks import (
    Data,
    HeatMap,
    Name,
    Section,
    Table,
    Tree,
    Words,
    listed,
    said,
)

SETS_SHOWN = 20
# Each completes "It is …".
_MEANINGS = {
    "dynamic_number": "the fewest cells that tell a class from all others",
    "cell_predictor_number": "how many of those cells it takes to predict a cell, on average",
    "predictiveness": "the share of the other cells that one cell predicts",
    "class_predictability": "the share of the sets of up to {m} cells that identify a class",
    "cell_predictability": "the share of the sets of up to {m} other cells that predict a cell",
    "entropy": "the doubt left about a cell when up to {m} others are known, in bits",
}


def sections(data: Data) -> list[Section]:
    """The answer, and then its grounds. With one class there is nothing to measure."""
    found = [answer(data), _summary(data)]
    if len(data["classes"]) > 1:
        found += [_static(data), _adaptive(data), _dynamic(data), _grouping(data)]
        found += [_measures(data, "class"), _measures(data, "cell"), *_heat_maps(data)]
    return [*found, *_reductions(data)]


def _meaning(data: Data, key: str) -> str:
    return _MEANINGS[key].format(m=data["m"]).replace("sets of up to 1 cells", "single cells")


def _summary(data: Data) -> Section:
    def count(groups: Data) -> int:
        return sum(map(len, groups.values()))

    counts = [
        ("distinct classes", len(data["classes"]), "classes that differ in some cell"),
        ("identical classes merged", count(data["merged_classes"]), "those that repeat another"),
        ("columns", count(data["unique_columns"]), "the cells of the paradigm"),
        ("unique columns", len(data["unique_columns"]), "those that are no copy of another"),
        (
            "distillations",
            len(data["distillations"]),
            "those that divide the classes differently; measures use these",
        ),
        (
            "static principal parts",
            len(data["static"][0]),
            "cells needed if all words use the same",
        ),
        (
            "adaptive principal parts",
            data["adaptive"]["depth"],
            "cells needed if each form decides which comes next",
        ),
    ]
    rows = [[name, str(number), meaning] for name, number, meaning in counts]
    for key, value in data["measures"].items():
        rows.append([key.replace("_", " "), f"{value:.3f}", _meaning(data, key)])
    return Section("Summary", [Table(["measure", "value", "meaning"], rows)])


def _static(data: Data) -> Section:
    sets = data["static"]
    rows: list[list[str | Words]] = [
        [str(n), listed(each)] for n, each in enumerate(sets[:SETS_SHOWN], 1)
    ]
    rest = f" These are the first {SETS_SHOWN} of {len(sets):,}." * (len(sets) > SETS_SHOWN)
    about = said(f"Any one of these sets of cells tells every class from every other.{rest}")
    return Section("Static principal parts", [about, Table(["set", "cells"], rows)])


def _adaptive(data: Data) -> Section:
    examples = data["adaptive_examples"]

    def forms_under(tree: Data, cell: str) -> Iterator[str]:
        yield from examples[tree["class"]][cell] if tree.get("class") in examples else ()
        for branch in tree.get("branches", {}).values():
            yield from forms_under(branch, cell)

    def outline(tree: Data, depth: int, found: Words) -> Iterator[tuple[int, Words]]:
        label = [Name(tree["class"])] if "class" in tree else [Name(tree["column"]), "?"]
        yield depth, [*found, *label]
        for value, branch in tree.get("branches", {}).items():
            example = next(forms_under(branch, tree["column"]), "")
            yield from outline(branch, depth + 1, [*_finding(value, example), " → "])

    about = said(
        "To find a word's class, look at the cell with a question mark, and follow the branch for "
        "what the word has there. ∅ is nothing, and a hyphen parts what stands in different places."
    )
    tree = Tree(list(outline(data["adaptive"]["tree"], 0, [])))
    shown = (word for _, words in tree.nodes for word in words)
    return Section("Adaptive principal parts", [about, *marks_in(data, shown), tree])


def _finding(value: str, example: str) -> Words:
    """A cell with stem numbers or escapes in it is hard to read, so an example stands for it."""
    if value == "!∅":
        return ["no form"]
    if not example:
        return [Name(value)]
    is_plain = "!" not in value and "\\" not in value
    return [Name(value), ", as in ", Name(example)] if is_plain else ["like ", Name(example)]


def _dynamic(data: Data) -> Section:
    rows = [[name, f"{len(sets):,}", listed(sets[0])] for name, sets in data["dynamic"].items()]
    about = said(
        "The fewest cells that tell one class from all others. A class may have several such sets."
    )
    return Section("Dynamic principal parts", [about, Table(["class", "sets", "the first"], rows)])


def _grouping(data: Data) -> Section:
    classes, joins = data["classes"], data["grouping"]
    nodes: list[tuple[int, Words]] = []
    stack = [(0, len(classes) + len(joins) - 1)]
    while stack:
        depth, node = stack.pop()
        if node < len(classes):
            nodes.append((depth, [Name(classes[node])]))
        else:
            join = joins[node - len(classes)]
            nodes.append(
                (depth, [f"group {node - len(classes) + 1} (distance {join['distance']})"])
            )
            stack += [(depth + 1, join["right"]), (depth + 1, join["left"])]
    about = said(
        "The most alike classes are joined first. A group's distance is the number of "
        "distillations in which its two parts differ."
    )
    return Section("Grouping", [about, Tree(nodes)])


def _measures(data: Data, kind: str) -> Section:
    rows: Data = data[f"by_{kind}"]
    labels = {key: key.replace("_", " ") for key in next(iter(rows.values()))}
    about = " ".join(f"{text.capitalize()} is {_meaning(data, k)}." for k, text in labels.items())
    body = [[name, *(f"{value:.3f}" for value in row.values())] for name, row in rows.items()]
    return Section(f"Measures by {kind}", [said(about), Table([kind, *labels.values()], body)])


def _heat_maps(data: Data) -> Iterator[Section]:
    about = f"For each class and cell, this is {_meaning(data, 'cell_predictability')}."
    shares = HeatMap(data["cell_predictability"], "blue", "never predicted", "always predicted")
    yield Section("Cell predictability", [said(about), shares])
    about = (
        "The doubt left about the column's cell when only the row's is known, in bits. "
        "0 is none, and 1 is the toss of a coin. Classes are weighted by FREQ. "
        "A pale row is a cell that tells much."
    )
    bits = HeatMap(data["conditional_entropy"], "orange", "certain", "most doubtful")
    yield Section("Conditional entropy", [said(about), bits])


def _reductions(data: Data) -> Iterator[Section]:
    rows = [[name, listed(same[1:], 3)] for name, same in data["distilled_columns"].items()]
    about = said(
        "Cells that divide the classes in the same way tell the same, so one stands for all."
    )
    yield Section("Distillations", [about, Table(["column", "also stands for"], rows)])
    if rows := [[name, listed(same, 3)] for name, same in data["merged_classes"].items()]:
        about = said("Classes that are the same in every cell are counted once.")
        yield Section("Identical classes", [about, Table(["class", "also stands for"], rows)])
