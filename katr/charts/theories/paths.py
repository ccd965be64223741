"""Each cell of a chart needs a path in the theory: its features, or else its name as it is.

Features let one rule serve many cells. The chart's own tags are kept, for the #tags directive.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain, pairwise
from typing import NamedTuple

from katr.charts.model import columns_by_cell, variants
from katr.features.table import category_of, paradigm_order
from katr.features.tagging import Tagging
from katr.features.tags import split_features, tag_words, word_class_of
from katr.results import Path
from katr.syntax.tree import Dialect
from katr.text.characters import in_nfc, is_letter


class CellPaths(NamedTuple):
    """The paths of a chart's cells, in the theory's order.

    `columns` has the places of the columns that give each path's forms, and `tags` the chart's tag
    for each atom. `word_class` is the tag that all cells start with, if their paths leave it out.
    """

    columns: dict[Path, list[int]]
    tags: Mapping[str, str]
    word_class: str = ""


def named_cells(columns: tuple[str, ...], dialect: Dialect) -> CellPaths:
    """Paths that are the words of their cells' names."""
    paths = {cell: tuple(cell.split(" ")) for cell in columns_by_cell(columns)}
    if "" in chain(*paths.values()):
        paths = {cell: (cell,) for cell in paths}
    return CellPaths(_with_columns(paths, columns, dialect), {})


def feature_cells(columns: tuple[str, ...], dialect: Dialect) -> CellPaths:
    """Paths of features: `V;IND;PRS;1;SG` and `ind.prs.1sg` are <ind prs 1 sg>."""
    names = list(columns_by_cell(columns))
    tagged = {name: found for name in names if (found := _tags_in(name))}
    paths = {name: _words(name) for name in names if name not in tagged}
    taken = set[str]()
    atoms = {tag: unique(_atom(tag), taken) for tag in dict.fromkeys(chain(*tagged.values()))}
    paths |= {name: tuple(atoms[tag] for tag in tags) for name, tags in tagged.items()}
    uses = Counter(paths.values())
    paths = {name: paths[name] if uses[paths[name]] == 1 else (name,) for name in names}
    if len(set(paths.values())) < len(paths):
        return named_cells(columns, dialect)
    paths = _in_one_order(paths)
    tags, word_class = {atom: tag for tag, atom in atoms.items()}, ""
    tags |= _swapped_pairs(tagged, paths, tags)
    if len(tagged) == len(names):
        # Lists of triples come in any order. A chart's other names are in its author's.
        order = sorted(names, key=lambda n: (word_class_of(n), paradigm_order(paths[n])))
        paths, tags, word_class = _without_word_class({n: paths[n] for n in order}, tags)
    placed = _with_columns(paths, columns, dialect)
    used = set(chain(*placed))
    tags |= dict.fromkeys(sorted(used.difference(*paths.values())), "")
    return CellPaths(
        placed,
        {atom: tag for atom, tag in tags.items() if used.issuperset(atom.split())},
        word_class,
    )


def _tags_in(name: str) -> list[str]:
    """The tags in a cell's name, if it is written as UniMorph does."""
    tags = split_features(name, " *; *")
    is_like_tags = ";" in name or re.fullmatch(r"[A-Z]{2}[A-Z0-9]*|V\.[A-Z]+", name)
    return tags if is_like_tags and " " not in "".join(tags) else []


def _swapped_pairs(
    tagged: Mapping[str, list[str]], paths: Mapping[str, Path], tags: Mapping[str, str]
) -> dict[str, str]:
    """Tags for two neighbouring atoms that the chart always has the other way round."""
    written = {pair for found in tagged.values() for pair in pairwise(found)}
    return {
        f"{first} {second}": f"{tags[second]};{tags[first]}"
        for name in tagged
        for first, second in pairwise(paths[name])
        if (tags[second], tags[first]) in written and (tags[first], tags[second]) not in written
    }


def _atom(tag: str) -> str:
    letters = (letter if is_letter(letter) else " " for letter in tag.removeprefix("V.").lower())
    return in_nfc("-".join("".join(letters).split())) or "tag"


def _words(name: str) -> Path:
    """The words of a name, cut as `katr test` cuts a heading, so that it finds the cell again."""
    words = tag_words(name)
    is_plain = words and all(is_letter(letter) or letter in "_-" for letter in "".join(words))
    # Folding would respell some letters, such as ß.
    if is_plain and name.lower() == name.casefold():
        return tuple(map(in_nfc, words))
    return tuple(name.split()) or (name,)


def _in_one_order(paths: dict[str, Path]) -> dict[str, Path]:
    """The paths, with those that have the same categories in the order that most of them have."""
    kinds = {name: tuple(category_of(a) or a for a in path) for name, path in paths.items()}
    usual: dict[frozenset[str], Path] = {}
    for kind, _ in Counter(kinds.values()).most_common():
        usual.setdefault(frozenset(kind), kind)
    ordered = dict(paths)
    for name, kind in kinds.items():
        model = usual[frozenset(kind)]
        # With two features of a category, their order says who does what.
        if len(set(kind)) == len(kind) == len(model):
            ordered[name] = tuple(paths[name][kind.index(category)] for category in model)
    return ordered if len(set(ordered.values())) == len(ordered) else paths


def _without_word_class(
    paths: dict[str, Path], tags: dict[str, str]
) -> tuple[dict[str, Path], dict[str, str], str]:
    """The paths and tags without a word class that all cells share, and that word class.

    It stays in the paths if their tags could not be told otherwise. Beside `V;PST`, `V.PTCP` has no
    `V`. Then the first feature of each other cell supplies it, except where that feature has a
    neighbour before it, as in <ptcp pst>.
    """
    classes = set(map(word_class_of, paths))
    heads = {name.partition(";")[0] for name in paths}
    plain = [head for head in heads if "." not in head]
    if len(classes) > 1 or "" in classes or not plain:
        return paths, tags, ""
    (head,) = plain
    shorter = {name: path[tags.get(path[0]) == head :] for name, path in paths.items()}
    word_class = head if heads == {head} else ""
    firsts = {path[0] for name, path in shorter.items() if path and path != paths[name]}
    new = {a: f"{head};{t}" if a in firsts and not word_class else t for a, t in tags.items()}
    for name, path in paths.items():
        for pair in pairwise(path) if shorter[name] == path else ():
            if pair[1] in firsts:
                new[" ".join(pair)] = ";".join(tags.get(atom, atom) for atom in pair)
    before, after = Tagging(tags), Tagging(new)
    if all(shorter.values()) and all(
        before.unimorph(paths[name]) == after.unimorph(shorter[name], word_class) for name in paths
    ):
        return shorter, new, word_class
    return paths, tags, ""


def _with_columns(
    paths: Mapping[str, Path], columns: tuple[str, ...], dialect: Dialect
) -> dict[Path, list[int]]:
    """The columns of each path. Plain DATR has no choices, so there a variant has its own path."""
    by_cell = columns_by_cell(columns)
    if dialect == "katr":
        return {path: by_cell[cell] for cell, path in paths.items()}
    numbers = [number for _, number in variants(columns)]
    apart = {
        (*path, *[f"variant{numbers[place]}"] * (numbers[place] > 1)): [place]
        for cell, path in paths.items()
        for place in by_cell[cell]
    }
    if len(apart) == len(columns):
        return apart
    return {(column,): [place] for place, column in enumerate(columns)}


def unique(name: str, taken: set[str]) -> str:
    """The name, with a number if it is taken. It is taken from now on."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate)
    return candidate
