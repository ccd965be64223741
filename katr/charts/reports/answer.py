"""The opening of a report: the principal parts in words, with examples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from katr.charts.reports.blocks import Data, Name, Paragraph, Section, Table, listed, said
from katr.text.wording import counted

_EXAMPLES = 3


def answer(data: Data) -> Section:
    return Section("Answer", [*_limits(data), *_principal_parts(data), *_cautions(data)])


def _limits(data: Data) -> Iterator[Paragraph]:
    if not (limits := data["limited_to"]):
        return
    words = []
    for kind, phrase in ("cells", "the cells "), ("classes", "the classes "), ("keys", "the keys "):
        if limits[kind]:
            words += [" and ", phrase, *listed(limits[kind])]
    cells, classes = (
        f"{limits[f'{kind}_kept']:,} of {limits[f'{kind}_in_chart']:,} {kind}"
        for kind in ("cells", "classes")
    )
    yield said("This analysis is limited to ", *words[1:], f": {cells} and {classes}.")


def _principal_parts(data: Data) -> Iterator[Paragraph | Table]:
    cells, classes = data["static"][0], len(data["classes"])
    if not cells:
        yield said("All words inflect alike here, so no principal part is needed to tell a class.")
        return
    tell, show = ("tells", "form there shows") if len(cells) == 1 else ("tell", "forms there show")
    distinct = " distinct" * bool(data["merged_classes"])
    yield said(
        f"{counted(len(cells), 'principal part')} {tell} the {classes:,}{distinct} classes apart: ",
        *listed(cells),
        f". A word's {show} its class, which with its stems gives all its other forms.",
    )
    yield (table := _examples(data, cells))
    if not data["examples"]:
        yield from marks_in(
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
        words += [Name(tree["column"]), f", no word needs more than {depth}."]
    if (mean := data["measures"]["dynamic_number"]) < len(cells):
        words += [f" With cells chosen for it alone, a class needs {mean:.1f} on average."]
    yield Paragraph(words)


def _examples(data: Data, cells: list[str]) -> Table:
    """A chart with no lexemes shows what its classes have in those cells."""
    columns = {
        each["lexeme"]: [" ~ ".join(each["forms"][cell]) or "–" for cell in cells]
        for each in data["examples"]
    } or {
        f"class {name}": [data["essence"][name][cell].replace("!∅", "–") for cell in cells]
        for name in data["classes"][:_EXAMPLES]
    }
    alike = [data["distilled_columns"][cell][1:] for cell in cells]
    rows = [
        [cell, *forms, *[listed(others, 1)] * any(alike)]
        for cell, others, *forms in zip(cells, alike, *columns.values(), strict=True)
    ]
    return Table(["cell", *columns, *["or instead"] * any(alike)], rows)


def marks_in(data: Data, texts: Iterable[str]) -> Iterator[Paragraph]:
    """What the signs mean that some of the texts have, but no form."""
    whole = "".join(texts)
    if marks := [mark for mark in data["silent_marks"] if mark in whole]:
        is_, it = ("is", "it marks") if len(marks) == 1 else ("are", "they mark")
        yield said(
            *listed(marks),
            f" {is_} in no form: {it} where the chart's SANDHI rules may change the letters.",
        )


def _cautions(data: Data) -> Iterator[Paragraph]:
    for key, bound in data["unproven"].items():
        yield Paragraph([f"Not proven ({key.replace('_', ' ')}): {bound}."], is_warning=True)
