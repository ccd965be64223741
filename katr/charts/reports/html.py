"""The analysis as one self-contained web page."""

from html import escape

from katr.charts.reports import parts

_STYLE = """
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1 { overflow-wrap: anywhere }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem }
section { overflow: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .6rem; text-align: start; border-bottom: 1px solid #8884 }
.heat td { padding: .15rem .35rem; font-size: .85rem }
.heat thead th { writing-mode: vertical-rl; text-align: end; padding: .3rem 0 }
svg text { fill: currentColor; font-size: 14px }
svg path { fill: none; stroke: #888 }
"""


def html_report(data: parts.Data) -> str:
    cautions = "".join(f"<p><strong>{escape(text)}</strong></p>" for text in parts.cautions(data))
    sections = {
        "Summary": cautions + _table([["measure", "value"], *parts.summary(data)]),
        "Cell predictability, by class": _heat_map(data["cell_predictability"]),
        "Entropy of the column given the row, in bits": _heat_map(data["conditional_entropy"]),
        **{title: _tree(title, outline) for title, outline in parts.trees(data).items()},
        **{title: _table(rows) for title, rows in parts.tables(data).items()},
    }
    body = "\n".join(f"<h2>{escape(t)}</h2><section>{s}</section>" for t, s in sections.items())
    name = escape(data["chart"])
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{name}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{name}</h1>\n{body}\n</body></html>\n"
    )


def _cells(tag: str, texts: list[str]) -> str:
    return "".join(f"<{tag}><bdi>{escape(text)}</bdi></{tag}>" for text in texts)


def _table(rows: list[list[str]]) -> str:
    body = "".join(f"<tr>{_cells('td', row)}</tr>" for row in rows[1:])
    return f"<table><thead><tr>{_cells('th', rows[0])}</tr></thead><tbody>{body}</tbody></table>"


def _heat_map(rows: dict[str, dict[str, float]]) -> str:
    top = max(1.0, *(value for row in rows.values() for value in row.values()))

    def shaded(value: float) -> str:
        return f'<td style="background:rgb(40 130 220/{0.75 * value / top:.2f})">{value:.2f}</td>'

    header = _cells("th", ["", *next(iter(rows.values()))])
    body = "".join(
        f"<tr>{_cells('th', [name])}{''.join(map(shaded, row.values()))}</tr>"
        for name, row in rows.items()
    )
    return f'<table class="heat"><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>'


def _tree(title: str, outline: parts.Outline) -> str:
    shapes = []
    latest: dict[int, int] = {}
    width = y = 0
    for depth, label in outline:
        x, y = 4 + 26 * depth, y + 22
        latest[depth] = y
        if depth:
            shapes.append(f'<path d="M{x - 20} {latest[depth - 1] + 4}V{y - 5}h16"/>')
        shapes.append(f'<text x="{x}" y="{y}">{escape(label)}</text>')
        width = max(width, x + 14 * len(label))
    size = f'width="{width}" height="{y + 8}"'
    return f'<svg {size} aria-label="{escape(title)}">{"".join(shapes)}</svg>'
