"""An *example* is words over their glosses. It is shown as text, as LaTeX or in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from katr.errors import Diagnostic, UsageError
from katr.text.columns import GAP, table_lines
from katr.text.display import display_width, printable
from katr.text.notebooks import fragment
from katr.text.tex import typeset

PACKAGES = ("gb4e", "expex")


class GlossRun(NamedTuple):
    """A run is a stretch of a gloss in one typeface. Labels are set in small capitals."""

    text: str
    is_label: bool = False


@dataclass(frozen=True)
class GlossedWord:
    """A word as it is spelled, the same cut into morphs, and a gloss for each of those."""

    form: str
    segmented: str
    gloss: str
    _runs: tuple[GlossRun, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, repr=False)
class Gloss:
    """An example, as `gloss` makes it. `warnings` name the words that are unknown or ambiguous."""

    words: tuple[GlossedWord, ...]
    translation: str = ""
    warnings: tuple[Diagnostic, ...] = ()

    def __repr__(self) -> str:
        return self.to_text()

    def to_text(self, *, width: int | None = None) -> str:
        """The words over their glosses, and then the translation.

        Args:
            width: The columns after which a long example goes on below. By default, it does not.
        """
        blocks = [
            "\n".join(table_lines([[w.segmented for w in words], [w.gloss for w in words]]))
            for words in _wrapped(self.words, width)
        ]
        translation = f"\n‘{printable(self.translation)}’" if self.translation else ""
        return "\n\n".join(blocks) + translation

    def to_latex(self, package: str = "gb4e") -> str:
        """One numbered example, to go into a document.

        Args:
            package: "gb4e" or "expex".
        """
        if package not in PACKAGES:
            raise UsageError(f"there is no package {package!r}", f"choose {' or '.join(PACKAGES)}")
        words = " ".join(_tex_word(word.segmented) for word in self.words)
        glosses = " ".join(f"{{{''.join(map(_tex_run, _runs_of(word)))}}}" for word in self.words)
        translation = self.translation and f"‘{_tex(self.translation)}’"
        if package == "gb4e":
            lines = [r"\begin{exe}", r"\ex", rf"\gll {words} \\", rf"     {glosses} \\"]
            lines += [translation and rf"\glt {translation}", r"\end{exe}"]
        else:
            lines = [r"\ex", r"\begingl", rf"\gla {words} //", rf"\glb {glosses} //"]
            lines += [translation and rf"\glft {{{translation}}} //", r"\endgl", r"\xe"]
        return "\n".join(filter(None, lines))

    def _repr_html_(self) -> str:
        columns = "".join(
            f"<div><bdi>{_html(word.segmented)}</bdi><br>"
            f"{''.join(map(_html_run, _runs_of(word)))}</div>"
            for word in self.words
        )
        translation = self.translation and f"<div>‘<bdi>{_html(self.translation)}</bdi>’</div>"
        row = '<div style="display: flex; flex-wrap: wrap; gap: .5em 1.2em">'
        return fragment([row, columns, "</div>", translation])


def _wrapped(words: Iterable[GlossedWord], width: int | None) -> Iterator[list[GlossedWord]]:
    line: list[GlossedWord] = []
    used = 0
    for word in words:
        needed = max(display_width(word.segmented), display_width(word.gloss))
        if line and width is not None and used + needed > width:
            yield line
            line, used = [], 0
        line.append(word)
        used += needed + GAP
    yield line


def _runs_of(word: GlossedWord) -> tuple[GlossRun, ...]:
    return word._runs or (GlossRun(word.gloss),)


def _tex(text: str) -> str:
    return typeset([printable(text)])[0]


def _tex_word(text: str) -> str:
    """A word in braces. expex would take a lone @, + or bracket for a command."""
    return f"{{{'{}' if text in ('@', '+', '[', ']') else ''}{_tex(text)}}}"


def _tex_run(run: GlossRun) -> str:
    # A label in another script has its font set by a command, which must keep its case.
    is_small = run.is_label and run.text.isascii()
    return rf"\textsc{{{_tex(run.text.lower())}}}" if is_small else _tex(run.text)


def _html(text: str) -> str:
    return escape(printable(text))


def _html_run(run: GlossRun) -> str:
    style = ' style="font-variant: all-small-caps"' if run.is_label else ""
    return run.text and f"<bdi{style}>{_html(run.text)}</bdi>"
