"""A compiled theory's rules and rewrites, as the tools see them."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property

from katr.runtime.catalogue import Catalogue
from katr.syntax import tree
from katr.syntax.printer import rewrite_text, rule_text
from katr.traces import Rewrite, Rule
from katr.vm.decompiler import decompile_left, decompile_rewrite, decompile_rule


class Rulebook:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._image = catalogue.image
        self._lefts: dict[int, tree.Left] = {}
        self._rules: dict[int, dict[int, Rule]] = {}

    def of_node(self, node: int) -> dict[int, Rule]:
        """By number, in written order."""
        if node not in self._rules:
            shape = self._image.get("nodes", "shape", node)
            rules = [self._read(node, rule) for rule in self._image.run("shapes", "rules", shape)]
            self._rules[node] = {r.number: r for r in sorted(rules, key=lambda r: r.number)}
        return self._rules[node]

    def numbered(self, number: int) -> Rule:
        node = bisect_right(self._image.column("nodes", "rule_places"), number)
        return self.of_node(node)[number]

    def _read(self, node: int, rule: int) -> Rule:
        image, dialect = self._image, self._catalogue.dialect
        if rule not in self._lefts:
            self._lefts[rule] = decompile_left(image, rule)
        syntax = decompile_rule(image, node, rule, self._lefts[rule])
        number = image.run("nodes", "rule_places", node)[image.get("rules", "written", rule)]
        file, line = self._catalogue.position(image.get("rule_places", "place", number))
        literals = image.get("rules", "literals", rule) if dialect == "katr" else 0
        rank = image.get("rules", "length", rule), literals
        text = rule_text(syntax, dialect)
        return Rule(number, image.name("nodes", node), text, file, line, rank, syntax)

    @cached_property
    def rewrites(self) -> tuple[Rewrite, ...]:
        found = []
        for number, place in enumerate(self._image.column("rewrites", "place")):
            syntax = decompile_rewrite(self._image, number)
            file, line = self._catalogue.position(place)
            found.append(Rewrite(number, rewrite_text(syntax), file, line, syntax))
        return tuple(found)
