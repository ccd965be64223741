"""A theory's inheritance network, as data, as DOT and as a picture."""

from __future__ import annotations

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from katr.arguments import optional_strings
from katr.errors import UsageError
from katr.runtime.lexemes import lexemes_among, says_which_are_lexemes
from katr.syntax import tree
from katr.syntax.terms import calls_in
from katr.text.display import printable
from katr.text.wording import counted, some_of
from katr.theory import Theory

EdgeKind = Literal["default", "lookup"]
MOST_BOXES_DRAWN = 1000
LAYOUT_SECONDS = 60
_MOST_BOXES_ACROSS = 16
_NAMES_IN_A_BOX = 3
_BOX_STYLES = {
    "node": 'fillcolor="#e3ecf7"',
    "lexeme": 'fillcolor="#fdf3d8"',
    "external": 'style="rounded,dotted"',
}
_EDGE_STYLES = {
    "default": "penwidth=1.4, weight=8",
    "lookup": 'style=dashed, color="#7a8594", arrowtail=vee',
}


class Box(NamedTuple):
    """One node, or lexemes with the same arrows. An "external" one is undefined or from #uses."""

    nodes: tuple[str, ...]
    kind: Literal["node", "lexeme", "external"]
    file: str
    line: int


class Edge(NamedTuple):
    """The box at index `source` asks the box at index `target`."""

    source: int
    target: int
    kind: EdgeKind


@dataclass(frozen=True, repr=False)
class Graph:
    """A theory's nodes as boxes, with an edge wherever one asks another. `graph` makes it."""

    boxes: tuple[Box, ...]
    edges: tuple[Edge, ...]

    def __repr__(self) -> str:
        nodes = sum(len(box.nodes) for box in self.boxes)
        return f"<Graph: {counted(nodes, 'node')}, {counted(len(self.edges), 'arrow')}>"

    def _repr_svg_(self) -> str | None:
        return self._picture[0] or None

    def _repr_html_(self) -> str:
        """The picture in the notebook's colours, or else the arrows as a table."""
        from katr.text.notebooks import asides, fragment, table

        svg, obstacle = self._picture
        if svg:
            key = "A solid arrow is default inheritance, and a dashed one is a lookup."
            return fragment([f'<div class="picture">{svg}</div>', asides([key])])
        names = [some_of(box.nodes) for box in self.boxes]
        targets: dict[tuple[int, EdgeKind], list[str]] = defaultdict(list)
        for source, target, kind in self.edges:
            targets[source, kind].append(names[target])
        rows = (
            (name, ", ".join(targets[at, "default"]), ", ".join(targets[at, "lookup"]))
            for at, name in enumerate(names)
        )
        listing = table(("node", "inherits from", "looks up"), rows, len(names), ".boxes")
        return fragment([asides([f"There is no picture: {obstacle}."]), listing])

    @cached_property
    def _picture(self) -> tuple[str, str]:
        """The SVG element, or else why there is none."""
        try:
            svg = self.render("svg").decode()
        except (UsageError, OSError) as error:
            return "", str(error)
        # The titles are DOT's names for the boxes, which a browser would show as tips.
        return re.sub("<title>.*?</title>", "", svg[svg.index("<svg") :]), ""

    def to_dict(self) -> dict[str, Any]:
        """Data for JSON."""
        return {
            "boxes": [{**box._asdict(), "nodes": list(box.nodes)} for box in self.boxes],
            "edges": [edge._asdict() for edge in self.edges],
        }

    def to_dot(self) -> str:
        """Graphviz source, with the most general nodes at the top, or at the left if it is wide."""
        leaves = len(self.boxes) - len({edge.target for edge in self.edges})
        direction = "LR" if leaves > _MOST_BOXES_ACROSS else "TB"
        lines = [
            "digraph theory {",
            f"  graph [rankdir={direction}, nodesep=0.2, ranksep=0.7];",
            '  node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=12];',
            "  edge [dir=back, arrowsize=0.8];",
        ]
        for number, box in enumerate(self.boxes):
            stacked = ", peripheries=2" * (len(box.nodes) > 1)
            lines.append(f'  n{number} [label="{_label(box)}", {_BOX_STYLES[box.kind]}{stacked}];')
        lines += [f"  n{e.target} -> n{e.source} [{_EDGE_STYLES[e.kind]}];" for e in self.edges]
        return "\n".join([*lines, "}\n"])

    def render(self, format: Literal["svg", "png", "pdf"]) -> bytes:
        """The picture. Graphviz must be installed.

        Args:
            format: "svg", "png" or "pdf".
        """
        if format not in ("svg", "png", "pdf"):
            raise UsageError(f"a graph is drawn as svg, png or pdf, not as {format!r}")
        advice = "name some nodes to draw only what they reach, or write DOT"
        if len(self.boxes) > MOST_BOXES_DRAWN:
            size = f"{len(self.boxes):,} boxes, over the limit of {MOST_BOXES_DRAWN:,}"
            raise UsageError(f"the graph has {size}", advice)
        try:
            done = subprocess.run(
                ["dot", f"-T{format}"],
                input=self.to_dot().encode(),
                capture_output=True,
                timeout=LAYOUT_SECONDS,
            )
        except FileNotFoundError:
            raise UsageError(
                f"{format} needs Graphviz's program 'dot'", "install Graphviz, or write DOT"
            ) from None
        except subprocess.TimeoutExpired:
            raise UsageError(f"Graphviz took over {LAYOUT_SECONDS} seconds", advice) from None
        if done.returncode:
            raise UsageError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
        return done.stdout


def _label(box: Box) -> str:
    lines = list(box.nodes)
    if len(lines) > _NAMES_IN_A_BOX + 1:
        lines[_NAMES_IN_A_BOX:] = [f"and {len(lines) - _NAMES_IN_A_BOX:,} more"]
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return "\\n".join(printable(line).translate(escapes) for line in lines)


def graph(
    theory: Theory, nodes: Iterable[str] | None = None, *, lookups: bool = True, fold: bool = True
) -> Graph:
    """The network of inheritance.

    Args:
        theory: From `katr.load` or `katr.compile`.
        nodes: One node's name or several, to draw only what they reach. By default, all nodes.
        lookups: Whether to draw uses of a node that are not default inheritance.
        fold: Whether lexemes that no node names share a box if they have the same arrows.
    """
    nodes = optional_strings(nodes)
    links: dict[str, dict[str, EdgeKind]] = {}
    waiting = list(theory.nodes) if nodes is None else []
    for name in nodes or ():
        waiting += theory.engine.nodes_named(name) or [name]
    for node in waiting:
        if node not in links:
            links[node] = _links(theory, node, lookups)
            waiting += [name for name in links[node] if nodes is not None and name in theory]
    named = dict.fromkeys(target for targets in links.values() for target in targets)
    lexemes = _lexemes(theory)

    groups: dict[object, list[str]] = {}
    for node, targets in links.items():
        folds = fold and node in lexemes and node not in named and targets
        groups.setdefault(frozenset(targets.items()) if folds else node, []).append(node)
    boxes = [
        Box(tuple(group), "lexeme" if group[0] in lexemes else "node", *theory.position(group[0]))
        for group in groups.values()
    ]
    boxes += [Box((name,), "external", "", 0) for name in named if name not in links]
    box_of = {node: number for number, box in enumerate(boxes) for node in box.nodes}
    edges = dict.fromkeys(
        Edge(box_of[node], box_of[target], kind)
        for node, targets in links.items()
        for target, kind in targets.items()
    )
    return Graph(tuple(boxes), tuple(edges))


def _lexemes(theory: Theory) -> set[str]:
    image = theory.engine.image
    if says_which_are_lexemes(image):
        return set(theory.lexemes)
    return {image.name("nodes", at) for at in lexemes_among(image, range(image.count("nodes")))}


def _is_all_of(call: tree.Call, terms: tuple[tree.Term, ...]) -> bool:
    """Whether a call is a whole right side, or a whole alternative, for a word of two classes."""
    if len(terms) == 1 and isinstance(terms[0], tree.Choice):
        return any(_is_all_of(call, alternative) for alternative in terms[0].alternatives)
    return terms == (call,)


def _links(theory: Theory, node: str, lookups: bool) -> dict[str, EdgeKind]:
    """The other nodes that `node` names. A default is all the right side of `<>` or `{}`."""
    links: dict[str, EdgeKind] = {}
    for rule in theory.rules(node):
        left, right = rule.syntax.left, rule.syntax.right or ()
        for call in calls_in(right):
            if call.node is None or call.node == node:
                continue
            if not left.elements and _is_all_of(call, right):
                links[call.node] = "default"
            elif lookups:
                links.setdefault(call.node, "lookup")
    return links
