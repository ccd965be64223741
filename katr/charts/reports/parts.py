"""What the text and HTML reports both say, taken from an analysis's data."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

Data = dict[str, Any]
Outline = Iterator[tuple[int, str]]
SETS_SHOWN = 20


def summary(data: Data) -> list[list[str]]:
    def count(groups: Data) -> int:
        return sum(map(len, groups.values()))

    return [
        ["distinct classes", str(len(data["classes"]))],
        ["identical classes merged", str(count(data["merged_classes"]))],
        ["columns", str(count(data["unique_columns"]))],
        ["unique columns", str(len(data["unique_columns"]))],
        ["distillations", str(len(data["distillations"]))],
        ["static principal parts", str(len(data["static"][0]))],
        ["adaptive principal parts", str(data["adaptive"]["depth"])],
        *([key.replace("_", " "), f"{value:.3f}"] for key, value in data["measures"].items()),
    ]


def cautions(data: Data) -> list[str]:
    return [
        f"Not proven ({k.replace('_', ' ')}): {bound}." for k, bound in data["unproven"].items()
    ]


def tables(data: Data) -> dict[str, list[list[str]]]:
    """Each table by its title; the first row is the header."""
    static = [[str(n), _cells(cells)] for n, cells in enumerate(data["static"][:SETS_SHOWN], 1)]
    dynamic = [[name, str(len(sets)), _cells(sets[0])] for name, sets in data["dynamic"].items()]
    alike = [[name, _some(same[1:])] for name, same in data["distilled_columns"].items()]
    merged = [[name, _some(same)] for name, same in data["merged_classes"].items()]
    found = {
        "Identical classes": [["class", "also stands for"], *merged],
        "Distillations": [["column", "also stands for"], *alike],
        f"Static principal parts ({len(static)} of {len(data['static']):,} sets)": [
            ["set", "cells"],
            *static,
        ],
        "Dynamic principal parts": [["class", "sets", "the first"], *dynamic],
        f"Measures by class (m = {data['m']})": _measures("class", data["by_class"]),
        f"Measures by cell (m = {data['m']})": _measures("cell", data["by_cell"]),
    }
    return {title: rows for title, rows in found.items() if len(rows) > 1}


def _cells(names: list[str]) -> str:
    return ", ".join(names) or "–"


def _some(names: list[str]) -> str:
    return _cells(names) if len(names) <= 4 else f"{_cells(names[:3])} and {len(names) - 3} more"


def _measures(corner: str, rows: Data) -> list[list[str]]:
    header = [corner, *(key.replace("_", " ") for key in next(iter(rows.values())))]
    return [header, *([name, *(f"{v:.3f}" for v in row.values())] for name, row in rows.items())]


def trees(data: Data) -> dict[str, Outline]:
    """Each tree by its title, as the depth and label of each node, parents first."""
    return {
        "Adaptive principal parts": _adaptive(data["adaptive"]["tree"], 0, ""),
        "Grouping": _grouping(data["classes"], data["grouping"]),
    }


def _adaptive(tree: Data, depth: int, answer: str) -> Outline:
    yield depth, answer + (tree["class"] if "class" in tree else f"{tree['column']}?")
    for value, branch in tree.get("branches", {}).items():
        yield from _adaptive(branch, depth + 1, f"{value} → ")


def _grouping(classes: list[str], joins: list[Data]) -> Outline:
    stack = [(0, len(classes) + len(joins) - 1)]
    while stack:
        depth, node = stack.pop()
        if node < len(classes):
            yield depth, classes[node]
        else:
            join = joins[node - len(classes)]
            yield depth, f"group {node - len(classes) + 1} (distance {join['distance']})"
            stack += [(depth + 1, join["right"]), (depth + 1, join["left"])]
