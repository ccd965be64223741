"""A notebook shows katr's reports as HTML, which they build with these functions.

Each function escapes the texts that it is given, so that a user's words never become markup.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from pathlib import Path
from typing import Literal

from katr.text.display import printable

MOST_ROWS = 50
STYLE = Path(__file__).with_name("notebooks.css").read_text("utf-8")


def fragment(parts: Iterable[str]) -> str:
    """A whole report, made of `parts` in HTML. Its styles apply only inside it."""
    # Or else Jupyter would set all between $case and $number as a formula.
    classes = "katr-report tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}"><style>{STYLE}</style>{"".join(parts)}</div>'


def headline(text: str, tone: Literal["good", "bad", "plain"] = "plain") -> str:
    return f'<p class="headline {tone}">{_text(text)}</p>'


def asides(texts: Iterable[str]) -> str:
    return "".join(f'<p class="aside">{_text(text)}</p>' for text in texts if text)


def section(title: str, *parts: str, is_open: bool = True) -> str:
    """A section that can be folded, made of `parts` in HTML; "" if they are all empty."""
    body = "".join(parts)
    opening = "<details open>" if is_open else "<details>"
    return body and f"{opening}<summary>{_text(title)}</summary>{body}</details>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], total: int, source: str) -> str:
    """A table of the first few of `total` rows, without empty columns. `source` has them all."""
    shown = list(islice(rows, MOST_ROWS))
    filled = [at for at in range(len(header)) if any(row[at] for row in shown)]

    def line(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}><bdi>{_text(row[at])}</bdi></{tag}>' for at in filled)}</tr>"

    if not shown:
        return ""
    head, body = line("th", header), "".join(line("td", row) for row in shown)
    drawn = f'<div class="wide"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
    return drawn + more(total - len(shown), source)


def more(count: int, source: str) -> str:
    return asides([f"… and {count:,} more, in {source}"]) if count > 0 else ""


def _text(text: str) -> str:
    return "<br>".join(escape(printable(line)) for line in text.split("\n"))
