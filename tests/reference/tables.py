"""The table formats, drawn a lexeme and a box at a time.

Only the placing of cells, the words of headings, the cutting of pages and the spelling of markup
are the product's. Here cells hold their text.
"""

from collections import Counter
from html import escape
from itertools import groupby, zip_longest
from typing import NamedTuple
from unicodedata import bidirectional

from wcwidth import wcswidth

from katr.formats import markdown
from katr.formats.latex import Pager, broken
from katr.formats.layout import AxisWishes, labelled, lay_out
from katr.formats.tabulating import heading_of
from katr.runtime.labels import Labels
from katr.text.display import printable
from katr.text.tex import typeset


class Cell(NamedTuple):
    path: tuple
    forms: tuple
    syncretic: bool

    @property
    def parts(self):
        if not any("|" in form for form in self.forms):
            return [" / ".join(form or "∅" for form in self.forms).strip()]
        split = [[part.strip() for part in form.split("|")] for form in self.forms]
        return [
            column[0] if len(set(column)) == 1 else " / ".join(part or "∅" for part in column)
            for column in zip_longest(*split, fillvalue="")
        ]


class Paradigm(NamedTuple):
    node: str
    heading: str
    grids: list  # with atoms in their headings
    labelled: list


def paradigms(theory, nodes, rows, columns):
    declared = theory.engine.declarations
    labels = Labels(declared.labels)
    for node, results in groupby(theory.generate(nodes), lambda result: result.node):
        forms = {}
        for result in results:
            forms.setdefault(result.path, {})[result.form] = None
        uses = Counter(form for variants in forms.values() for form in variants)
        cells = [
            Cell(path, tuple(variants), any(uses[form] > 1 for form in variants))
            for path, variants in forms.items()
        ]
        wishes = AxisWishes(rows, columns, labels.combinations)
        grids = lay_out(cells, theory.shown_paths(node), wishes)
        heading = heading_of(theory.engine.headwords().of(node))
        yield Paradigm(node, heading, grids, [labelled(grid, labels) for grid in grids])


def sheet(grid):
    return len(grid.row_names), *grid.lines()


def width_of(text):
    # A soft hyphen is seen only at the end of a line.
    return sum(wcswidth(f"a{letter}") - 1 for letter in text.replace("\xad", ""))


def is_leftward(text):
    return any(bidirectional(letter) in ("R", "AL") for letter in text)


def html_section(lexeme, grids, language):
    def text(words):
        return escape(printable(words))

    def label(box, scope):
        span = f' colspan="{box.span}"' if box.span > 1 else ""
        return f'<th scope="{scope}"{span}>{text(box.text)}</th>' if box.text else "<td></td>"

    def form(box):
        if box.cell is None:
            return f'<td class="none">{box.text}</td>'
        kind = ' class="syncretic"' if box.cell.syncretic else ""
        return f'<td{kind} title="{text(" ".join(box.cell.path))}"><bdi>{text(box.text)}</bdi></td>'

    attribute = f' lang="{language}"' if language else ""
    lines = [f'<section class="katr"{attribute}><h2><bdi>{text(lexeme)}</bdi></h2><div>']
    for grid in grids:
        stubs, head, body = sheet(grid)
        leftward = any(is_leftward(form) for cell in grid.filled_cells for form in cell.forms)
        lines.append('<table class="rtl">' if leftward else "<table>")
        if grid.title:
            lines.append(f"<caption>{text(' '.join(grid.title))}</caption>")
        if head:
            labels = ("".join(label(box, "col") for box in line[stubs:]) for line in head)
            lines += [
                "<thead>",
                *(f"<tr>{'<td></td>' * stubs}{x}</tr>" for x in labels),
                "</thead>",
            ]
        lines.append("<tbody>")
        for number, line in enumerate(body):
            start = '<tr class="group">' if number and stubs > 1 and line[0].text else "<tr>"
            boxes = [*(label(box, "row") for box in line[:stubs]), *map(form, line[stubs:])]
            lines.append(f"{start}{''.join(boxes)}</tr>")
        lines.append("</tbody></table>")
    return "\n".join([*lines, "</div></section>\n"])


def markdown_section(lexeme, grids):
    def text(words):
        return markdown._MARKUP.sub(r"\\\g<0>", printable(words))

    lines = [f"## {text(lexeme)}"]
    for grid in grids:
        lines += ["", f"### {text(' '.join(grid.title))}", ""] if grid.title else [""]
        joined = tuple((" ".join(filter(None, labels)) or "form",) for labels in grid.columns)
        stubs, head, body = sheet(grid._replace(column_names=("",), columns=joined))
        header = [*grid.row_names, *(t for box in head[0][stubs:] for t in spread(box))]
        rows = [list(map(text, header)), *([text(box.text) for box in line] for line in body)]
        widths = [max(3, *map(width_of, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        for row in rows:
            cells = (t + " " * (width - width_of(t)) for t, width in zip(row, widths, strict=True))
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def spread(box):
    return [box.text] + [""] * (box.span - 1)


def latex_section(lexeme, grids):
    def text(words):
        return typeset([printable(words)])[0]

    def row(line, stubs):
        texts = []
        for place, box in enumerate(line.boxes):
            latex = text(box.text)
            if box.text and (line.is_head or place < stubs):
                latex = rf"\textit{{{latex}}}"
            if box.text and line.continues:
                latex = rf"\quad {latex}"
            texts.append(rf"\multicolumn{{{box.span}}}{{l}}{{{latex}}}" if box.span > 1 else latex)
        return " & ".join(texts) + r" \\"

    first, *rest = (rf"\fit{{{text(line)}}}" for line in broken(lexeme, 46))
    more = "".join(rf"\newline{line}" for line in rest)
    lines = ["", rf"\lexeme{{{first}}}{{{more}}}"]
    for title, stubs, rows in (page for grid in grids for page in Pager(grid).pages([])):
        head = [line for line in rows if line.is_head]
        count = len(rows[-1].boxes)
        lines.append(rf"\fit{{\begin{{tabular}}[t]{{{'l' * count}}}")
        lines += [rf"\multicolumn{{{count}}}{{l}}{{\textbf{{{text(line)}}}}} \\" for line in title]
        lines += [r"\toprule", *(row(line, stubs) for line in head), *[r"\midrule"] * bool(head)]
        for number, line in enumerate(rows[len(head) :]):
            lines += [r"\addlinespace"] * bool(number and stubs > 1 and line.boxes[0].text)
            lines.append(row(line, stubs))
        lines += [r"\bottomrule", r"\end{tabular}}\qquad"]
    return "\n".join(lines) + "\n"


def grid_text(lexeme, grids, width, color):
    def styled(text, style):
        text = f"\u200e{printable(text)}\u200e" if is_leftward(text) else printable(text)
        return f"\x1b[{style}m{text}\x1b[0m" if color and style and text else text

    def row(line, labels, widths):
        drawn, start = "", 0
        for box in line:
            style = 36 if start < labels else None if box.cell else 2
            padding = total(widths[start : start + box.span]) - width_of(printable(box.text))
            drawn += styled(box.text, style) + " " * (padding + 2)
            start += box.span
        return "  " + drawn.rstrip(" ")

    room = width and width - 2
    bands = [band for grid in grids for band in bands_of(grid, room)]
    lines = [styled(lexeme, 1)]
    for band in bands:
        own = column_widths([band])
        widths = column_widths([other for other in bands if other[1:3] == band[1:3]])[: len(own)]
        widths = own if room and total(widths) > room else widths
        stubs, head, body = sheet(band)
        lines += ["", "  " + styled(" ".join(band.title), 1)] if band.title else [""]
        lines += [row(line, len(widths), widths) for line in head]
        lines += ["  " + styled("─" * total(widths), 2)] * bool(head)
        lines += [row(line, stubs, widths) for line in body]
    return "\n".join(lines) + "\n"


def bands_of(grid, room):
    def band(start, stop):
        cells = tuple(row[start:stop] for row in grid.cells)
        return grid._replace(columns=grid.columns[start:stop], cells=cells)

    start, count = 0, len(grid.columns)
    if not room or total(column_widths([grid])) <= room:
        yield grid
    elif len(grid.column_names) > 1:
        for top, run in groupby(labels[0] for labels in grid.columns):
            part = band(start, start := start + len(list(run)))
            title = (*grid.title, top) if top else grid.title
            below = tuple(labels[1:] for labels in part.columns)
            part = part._replace(title=title, column_names=grid.column_names[1:])
            yield from bands_of(part._replace(columns=below), room)
    else:
        for stop in range(1, count):
            if total(column_widths([band(start, stop + 1)])) > room:
                yield band(start, stop)
                start = stop
        yield band(start, count)


def total(widths):
    return sum(widths) + 2 * (len(widths) - 1)


def column_widths(grids):
    widths = []
    for _, head, body in map(sheet, grids):
        for line in (*body, *reversed(head)):
            start = 0
            for box in line:
                stop = start + box.span
                widths += [0] * (stop - len(widths))
                widths[stop - 1] += max(
                    width_of(printable(box.text)) - total(widths[start:stop]), 0
                )
                start = stop
    return widths


def workbook_rows(lexeme, grids):
    """The text and the style of each cell in the sheet of tables."""
    yield [(lexeme, "heading")]
    for grid in grids:
        stubs, head, body = sheet(grid)
        if grid.title:
            yield [(" ".join(grid.title), "title")]
        for line in head:
            yield [(text, "label") for box in line for text in spread(box)]
        for line in body:
            shaded = (box.cell and box.cell.syncretic for box in line[stubs:])
            styles = ["label"] * stubs
            styles += ["shaded" if is_shaded else "plain" for is_shaded in shaded]
            yield [(box.text, style) for box, style in zip(line, styles, strict=True)]
        yield []
