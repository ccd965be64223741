"""The analysis as text for a terminal."""

from katr.charts.reports import parts
from katr.text.columns import table_lines
from katr.text.display import printable


def text_report(data: parts.Data) -> str:
    sections = {data["chart"]: table_lines(parts.summary(data)) + parts.cautions(data)}
    sections |= {title: table_lines(rows) for title, rows in parts.tables(data).items()}
    sections |= {title: _drawn(outline) for title, outline in parts.trees(data).items()}
    return "\n".join("\n  ".join([title, *lines]) + "\n" for title, lines in sections.items())


def _drawn(outline: parts.Outline) -> list[str]:
    """Drawn from the bottom up, where it is known which branches go on."""
    lines = []
    trunks: list[str] = []  # for each level, whether its branch goes on
    for depth, label in reversed(list(outline)):
        trunks += ["  "] * (depth + 1 - len(trunks))
        branch = "" if not depth else "├ " if trunks[depth] == "│ " else "└ "
        lines.append("".join(trunks[1:depth]) + branch + printable(label))
        trunks[depth:] = ["│ "]
    return lines[::-1]
