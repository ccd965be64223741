"""Prints a theory that loads another, in either dialect, and adds lexemes to it.

    python bench/growing.py THEORY[+EXTRA] COUNT > big.katr

THEORY is a file or the name of a bundled theory. EXTRA is a file to load after it, which can supply
a missing #show. A new lexeme copies one of the theory's own with other stems. It is kept only if it
has as many forms as its model, no error, and a paradigm that no other lexeme has.
"""

from __future__ import annotations

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from stems import Model, Rules, Speller, find_models

import katr
from katr.syntax.printer import atom_text, rule_text

BATCH = 5000
TRIALS = 8
# A root that the theory was not written for can recurse without end, so give up on it early.
DEPTH = 300


def files_of(argument: str) -> list[str]:
    return [argument] if Path(argument).exists() else argument.split("+")


class Grower:
    """The same arguments always give the same text."""

    def __init__(self, argument: str) -> None:
        name, *extras = files_of(argument)
        alone = katr.load(name)
        self._dialect = alone.dialect
        files = (Path(file).resolve().as_posix() for file in (alone.name, *extras))
        loads = "".join(f"#load {atom_text(file, self._dialect)} .\n" for file in files)
        self._head = f"#dialect {self._dialect} .\n{loads}"
        theory = katr.compile(self._head)
        self._name = "Grown"
        while any(node.startswith(self._name) for node in theory.nodes):
            self._name += "X"
        paradigms = _paradigms(theory, theory.lexemes)
        # A node with only a cell or two, such as a gloss, is no model where others have paradigms.
        least = min(3, max(map(len, paradigms.values()), default=0))
        lexemes = [
            (tuple(rule.syntax for rule in theory.rules(node)), forms)
            for node, forms in paradigms.items()
            if len(forms) >= least
        ]
        models = find_models(lexemes, self._generate)
        self._speller = Speller(theory, models)
        self._roots = {"".join(model.root) for model in models}
        self._seen = {hash(tuple(forms)) for forms in paradigms.values()}
        self._tried: set[Rules] = set()
        self._lexemes: list[str] = []
        ways = self._ways(models)
        if not ways:
            raise ValueError("no lexeme keeps its forms when its stem is varied")
        self.forms_each = sum(len(model.forms) for model, _ in ways) / len(ways)
        self._copies = self._checked_copies(ways)

    def lexemes(self, count: int) -> list[str]:
        """The rules of each. There are fewer than `count` if roots of a fixed length run out."""
        self._lexemes += islice(self._copies, max(count - len(self._lexemes), 0))
        return self._lexemes[:count]

    def theory(self, count: int) -> str:
        return self._source(self.lexemes(count))

    def _source(self, lexemes: list[str]) -> str:
        nodes = (f"{self._name}{number}: {rules} .\n" for number, rules in enumerate(lexemes))
        return self._head + "".join(nodes)

    def _text(self, rules: Rules) -> str:
        return " ".join(rule_text(rule, self._dialect) for rule in rules)

    def _generate(self, lexemes: list[Rules]) -> list[list[str]]:
        names = [f"{self._name}{number}" for number in range(len(lexemes))]
        found = _paradigms(katr.compile(self._source(list(map(self._text, lexemes)))), names)
        return [found.get(name, []) for name in names]

    def _verified(self, copies: list[Model]) -> list[list[str] | None]:
        """The forms of each copy, or None if it does not behave like its model."""
        found = self._generate([copy.rules for copy in copies])
        return [
            forms if len(forms) == len(copy.forms) and forms != copy.forms else None
            for copy, forms in zip(copies, found, strict=True)
        ]

    def _ways(self, models: list[Model]) -> list[tuple[Model, bool]]:
        """The models that can be copied, and whether their roots may be longer."""
        speller, ways = self._speller, []
        trials = []
        for model in models:
            for _ in range(TRIALS):
                start, end = speller.syllable(), speller.syllable()
                trials += [speller.lengthened(model, start + end), speller.respelled(model)]
        results = iter(self._verified(trials))
        for model in models:
            own = list(islice(results, 2 * TRIALS))
            # Forms that hardly grow show that the theory reads only a part of a longer root.
            enough = len("".join(model.forms)) + 2 * len(model.forms)
            if any(forms and len("".join(forms)) > enough for forms in own[::2]):
                ways.append((model, True))
            elif any(own[1::2]):
                ways.append((model, False))
        # Roots of a fixed length run out, so they are used only where most models need them.
        longer = [way for way in ways if way[1]]
        return longer if 2 * len(longer) > len(ways) else [(model, False) for model, _ in ways]

    def _vary(self, model: Model, may_lengthen: bool) -> Model | None:
        if may_lengthen:
            prefix = self._speller.syllable()
            while (root := "".join(prefix + model.root)) in self._roots:
                prefix += self._speller.syllable()
            self._roots.add(root)
            return self._speller.lengthened(model, prefix)
        copies = []
        for _ in range(TRIALS):
            copies.append(self._speller.respelled(model))
            if "".join(copies[-1].root) not in self._roots:
                break
        # Once unused roots are hard to find, one may serve again in another class.
        copy = next((c for c in reversed(copies) if c.rules not in self._tried), None)
        if copy:
            self._roots.add("".join(copy.root))
            self._tried.add(copy.rules)
        return copy

    def _checked_copies(self, ways: list[tuple[Model, bool]]) -> Iterator[str]:
        turns, size = cycle(ways), 100
        while True:
            copies = [copy for way in islice(turns, size) if (copy := self._vary(*way))]
            before = len(self._seen)
            for copy, forms in zip(copies, self._verified(copies), strict=True):
                if forms and (key := hash(tuple(forms))) not in self._seen:
                    self._seen.add(key)
                    yield self._text(copy.rules)
            if len(self._seen) - before < size / 50:
                return
            size = min(2 * size, BATCH)


def _paradigms(theory: katr.Theory, nodes: list[str] | tuple[str, ...]) -> dict[str, list[str]]:
    """The forms of those nodes that have some, and no error."""
    found, errors = defaultdict(list), []
    theory = theory.configured(limits=theory.limits._replace(depth=DEPTH))
    for block in theory.generate_tsv(nodes, on_error=errors.append):
        for row in block.decode().split("\n")[:-1]:
            node, _, form = row.split("\t")
            found[node].append(form)
    faulty = {error.node for error in errors}
    return {node: forms for node, forms in found.items() if node not in faulty}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("theory")
    parser.add_argument("count", type=int)
    arguments = parser.parse_args()
    try:
        grower = Grower(arguments.theory)
    except (katr.KatrError, ValueError) as error:
        sys.exit(f"{arguments.theory}: {error}")
    sys.stdout.buffer.write(grower.theory(arguments.count).encode())
    if (made := len(grower.lexemes(arguments.count))) < arguments.count:
        sys.exit(f"{arguments.theory}: the roots ran out after {made:,} lexemes")


if __name__ == "__main__":
    main()
