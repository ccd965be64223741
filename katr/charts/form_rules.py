"""A chart's recipes and sound rules are spelled here as the terms and directives of a theory.

Both a chart's own forms and its theory depend on this, as only the machine applies sound rules.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import chain, count, takewhile
from unicodedata import normalize

from katr.charts.model import Chart, Harmony, Sandhi, SandhiToken, Slot, Template, around_stems
from katr.syntax.printer import rewrite_text
from katr.syntax.queries import atom_text
from katr.syntax.tree import Dialect, PatternPart, Rewrite

_SPACE = PatternPart("space")


class TermSpeller:
    """The speller for one chart and dialect. An atom must not be mistaken for one of `nodes`."""

    def __init__(self, chart: Chart, dialect: Dialect, nodes: Collection[str] = ()) -> None:
        self.chart, self.nodes = chart, nodes
        self.dialect: Dialect = dialect
        self.sounds = {
            name: name if name.isascii() and name.isalpha() and name != "cell" else f"sound{n}x"
            for n, name in enumerate(chart.sounds, 1)
        }
        self.edge = self._edge_mark()

    def _edge_mark(self) -> str:
        """A letter to mark the edges of words, if needed: #sandhi sees only a value's end."""
        patterns = [rule.pattern for rule in self.chart.sandhi]
        if SandhiToken("edge") not in chain(*patterns):
            return ""
        stems = (stem for lexeme in self.chart.lexemes for stem in lexeme.stems.values())
        ruled = (t.text for rule in self.chart.sandhi for t in rule.pattern + rule.replacement)
        parts = chain(*self._recipes(), stems, ruled, *self.chart.sounds.values())
        used = set("".join(part for part in parts if isinstance(part, str)))
        if " " not in used and not any(SandhiToken("edge") in pattern[:-1] for pattern in patterns):
            return ""
        return next(mark for mark in chain("|", map(chr, count(0x2980))) if mark not in used)

    def _recipes(self) -> Iterator[Template]:
        return (recipe or () for name in self.chart.classes for recipe in self.chart.recipes(name))

    def atom(self, atom: str) -> str:
        if self.dialect == "datr" and not atom.replace(" ", "\0").isprintable():
            return "'" + atom.replace("\\", "\\\\").replace("'", "\\'") + "'"
        text = atom_text(atom, self.dialect)
        # Even DATR takes `{…}=` for a rule with a set, in order to refuse it.
        is_misread = text in self.nodes or text[0].istitle() or text.startswith(("{", "#{"))
        return f"\\{text}" if is_misread else text

    def member(self, atom: str) -> str:
        """An atom for the list of a #vars, where "-" and "+" are operators unless escaped."""
        return f"\\{atom}" if atom in tuple("-+*") else self.atom(atom) if atom else "∅"

    def letters(self, text: str) -> str:
        """The atoms that spell `text`."""
        space = "," if self.dialect == "katr" else self.atom(" ")
        if self.edge:
            space = f"{self.atom(self.edge)} {space} {self.atom(self.edge)}"
        words = ([self.atom(word)] if word else [] for word in text.split(" "))
        return " ".join([term for word in words for term in [space, *word]][1:])

    def whole(self, terms: str) -> str:
        """The terms of a word, with its edges marked if the sandhi rules need that."""
        edge = self.atom(self.edge) if self.edge else ""
        return " ".join(filter(None, [edge, terms, edge]))

    def part(self, templates: Sequence[Template], slot: Callable[[Slot], str]) -> str:
        """The terms for a part of a word, with a choice if there are several templates.

        `slot` spells a stem or a helper.
        """

        def spelled(template: Template) -> str:
            terms = (slot(p) if isinstance(p, Slot) else self.letters(p) for p in template)
            return " ".join(filter(None, terms))

        before, ways, after = _factored(list(dict.fromkeys(templates)))
        options = (spelled(way).replace("|", "\\|") for way in ways)
        choice = "{" + " | ".join(options) + "}" if ways else ""
        return " ".join(filter(None, [spelled(before), choice, spelled(after)]))

    def sandhi(self) -> Iterator[str]:
        """The directives for the chart's classes of sounds, sandhi rules and harmony rules."""
        for name, members in self.chart.sounds.items():
            yield f"#vars ${self.sounds[name]}: {' '.join(map(self.member, members))} ."
        yield from (rewrite_text(self._rewrite(rule)) for rule in self.chart.sandhi)
        if self.edge:
            yield rewrite_text(Rewrite(False, (PatternPart("literal", self.edge),), ()))
        if self.chart.harmony:
            yield "#vars $any_letter ."
        labels = [normalize("NFKC", rule.symbol) for rule in self.chart.harmony]
        for number, (rule, label) in enumerate(zip(self.chart.harmony, labels, strict=True), 1):
            is_apt = label.isascii() and label.isalpha() and labels.count(label) == 1
            yield from self._harmony(rule, label if is_apt else f"harmony{number}")

    def _harmony(self, rule: Harmony, label: str) -> Iterator[str]:
        """A mapping from each trigger to its outcome, across any other letters and any spaces."""
        triggers, outcomes, others = (f"{label}_{role}" for role in ("after", "becomes", "skips"))
        yield f"\n% The nearest letter of the first list turns {label} into the letter below it."
        pairs = [(t, outcome) for outcome, found in rule.triggers().items() for t in found]
        for name, members in zip((triggers, outcomes), zip(*pairs, strict=True), strict=True):
            head = f"#vars ${name}:".ljust(len(f"#vars ${outcomes}:"))
            yield f"{head} {' '.join(map(self.member, members))} ."
        yield f"#vars ${others}: $any_letter - ${triggers} ."
        symbol, default = (_literal(text) for text in (rule.symbol, rule.default))
        between = " {\\ }? ".join([f"${others}*"] * (self._most_spaces(rule.symbol) + 1))
        yield f"#rewrite {symbol} => ${outcomes}#1 // ${triggers}#1 {between} _ ."
        yield f"#rewrite {symbol} => {default} ."

    def _most_spaces(self, symbol: str) -> int:
        """The most spaces before the symbol in any recipe. An open class matches none."""
        texts = ("".join(around_stems(recipe)) for recipe in self._recipes())
        return max(text.rpartition(symbol)[0].count(" ") for text in texts)

    def _rewrite(self, rule: Sandhi) -> Rewrite:
        edge, replacement = SandhiToken("edge"), rule.replacement
        if not self.edge:
            replacement = tuple(token for token in replacement if token != edge)
        else:
            if rule.pattern[0] == edge and replacement[:1] != (edge,):
                replacement = (edge, *replacement)
            if rule.pattern[-1] == edge and replacement[1:][-1:] != (edge,):
                replacement = (*replacement, edge)
        return Rewrite(False, self._pattern(rule.pattern), self._pattern(replacement))

    def _pattern(self, tokens: tuple[SandhiToken, ...]) -> tuple[PatternPart, ...]:
        edge = PatternPart("literal", self.edge) if self.edge else PatternPart("end")
        parts: list[PatternPart] = []
        for kind, text in tokens:
            if kind == "edge":
                new = [_SPACE, edge, _SPACE]
            elif kind == "letters":
                new = [PatternPart("literal", text)]
            elif kind in ("class", "repeat"):
                new = [PatternPart(kind, self.sounds[text])]
            else:
                new = [PatternPart(kind, text)]
            for part in new:
                if part != _SPACE or (parts and parts[-1] != _SPACE):
                    parts.append(part)
        return tuple(parts[:-1] if parts[-1:] == [_SPACE] else parts)


def _literal(text: str) -> str:
    """The text as a sound rule must have it, with its signs escaped."""
    return re.sub(r"[!-/:-@[-`{-~∅→◌]", r"\\\g<0>", text)


def _factored(templates: list[Template]) -> tuple[Template, list[Template], Template]:
    """The start that all the templates share, what differs, and the end that they share."""
    if len(templates) == 1:
        return templates[0], [], ()
    start = _shared_length(templates)
    rests = [template[start:] for template in templates]
    end = _shared_length([rest[::-1] for rest in rests])
    middles = [rest[: len(rest) - end] for rest in rests]
    return templates[0][:start], middles, rests[0][len(middles[0]) :]


def _shared_length(templates: list[Template]) -> int:
    places = zip(*templates, strict=False)
    return len(list(takewhile(lambda parts: len(set(parts)) == 1, places)))
