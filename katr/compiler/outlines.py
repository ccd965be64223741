"""Having the parser read outlines, so that the extension can read the sentences that have them."""

from __future__ import annotations

import os
from functools import partial

from katr import stages
from katr.compiler._bulk import Repeats, Sentences
from katr.syntax import tree
from katr.syntax.parser import parse
from katr.syntax.source import Source

# After so many letters of repeats the parser gets its turn, and progress is shown.
LONGEST_READ = 1 << 20
# Outlines need a second parser, which does not pay in a theory with so few letters and sentences.
FEW_LETTERS = 8000
FEW_SENTENCES = 20

# How the outline of a right side ends, unless its rule is the last.
_EMPTY_LEFTS = ("<>=.", "{}=.", "#<>#=.")


class RepeatsReader:
    """It serves all of a theory's files in one dialect."""

    def __init__(self, sentences: Sentences, dialect: tree.Dialect) -> None:
        parsers = partial(_parse_left, dialect), partial(_parse_right, dialect)
        self._repeats = Repeats(sentences, dialect == "datr", *parsers)
        self._times_asked = 0

    def read(self, source: Source, offset: int) -> tree.Repeats | None:
        """The sentences from `offset` on, up to one that needs the parser."""
        stages.report(f"reading {os.path.basename(source.name)}", offset, len(source.text))
        self._times_asked += 1
        if len(source.text) < FEW_LETTERS and self._times_asked <= FEW_SENTENCES:
            return None
        end, numbers = self._repeats.read(source.text, offset, offset + LONGEST_READ)
        return tree.Repeats(numbers, offset, end) if numbers else None


def _parse_left(dialect: tree.Dialect, outline: str) -> tree.Rule | None:
    rules = _rules_of(f"N:{outline}.", dialect)
    return rules[0] if len(rules) == 1 and rules[0].right == () else None


def _parse_right(dialect: tree.Dialect, outline: str) -> tree.Rule | None:
    """None also if the parser finds a left side in another place than the outliner did."""
    # With a single `=`, a DATR query shows that it is no rule.
    text = f"N:<>= {outline}"
    starts = [len(text) - len(left) for left in _EMPTY_LEFTS if text.endswith(left)]
    rules = _rules_of(text, dialect)
    return rules[0] if rules and [rule.offset for rule in rules[1:]] == starts else None


def _rules_of(text: str, dialect: tree.Dialect) -> tuple[tree.Rule, ...]:
    """There are none unless the text is one sentence without a fault."""
    _, statements, diagnostics = parse(Source("", text), dialect, dialect)
    if diagnostics or len(statements) != 1 or type(statements[0]) is not tree.Sentence:
        return ()
    return statements[0].rules
