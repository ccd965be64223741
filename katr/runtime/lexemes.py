"""What a lexeme, its parent, its lemma and its word class are. Every tool asks here.

A *lexeme* is a node that stands for a word. Its *parent* is the node that its `<>` rule names. Its
*lemma* is the form by which a dictionary would list it, and its *word class* is a tag such as `V`.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from katr.errors import QueryError, QueryFailed, UsageError
from katr.limits import DEFAULT_LIMITS
from katr.results import Path
from katr.runtime.answers import Answers
from katr.runtime.catalogue import Catalogue
from katr.runtime.pool import Pool
from katr.runtime.selection import Extras
from katr.runtime.shows import ShowBranches, ShownBranch, one_cell, plan_shows
from katr.vm._machine import Results, Style
from katr.vm.image import Image
from katr.vm.layout import OPCODE_BITS, Op

if TYPE_CHECKING:
    from katr.syntax import tree


def says_which_are_lexemes(image: Image) -> bool:
    """A theory says so by hiding its other nodes. One in DATR often hides none."""
    return any(image.column("nodes", "is_hidden"))


def first_row(image: Image) -> int:
    """The number of the first node that comes from a lexicon, and not from the theory's text."""
    return next(iter(image.column("extension", "own_nodes")), image.count("nodes"))


def lexemes_among(image: Image, nodes: Iterable[int]) -> list[int]:
    """The nodes that stand for words: not hidden ones, nor classes, which other nodes name.

    The row of a lexicon is a lexeme, whoever names it. `Theory.lexemes` is wider than this: it has
    every node that is not hidden, as those are what `generate` shows.
    """
    is_hidden, rows_start = image.column("nodes", "is_hidden"), first_row(image)
    mentions = _nodes_asked(image.column("code", "instruction"))

    def is_class(node: int) -> bool:
        if node >= rows_start or node not in mentions:
            return False
        own_rules = image.run("shapes", "rules", image.get("nodes", "shape", node))
        return mentions[node] > _nodes_asked(_code_of(image, own_rules))[node]

    return [node for node in nodes if not is_hidden[node] and not is_class(node)]


def _code_of(image: Image, rules: Iterable[int]) -> Iterator[int]:
    code = image.column("code", "instruction")
    return (code[at] for rule in rules for at in image.run("rules", "code", rule))


def _nodes_asked(code: Iterable[int]) -> Counter[int]:
    """How often these instructions name each node, in the order of the first mentions."""
    counts: Counter[int] = Counter()
    for instruction, count in Counter(code).items():
        node, op = divmod(instruction, 1 << OPCODE_BITS)
        if op in (Op.ASK_NODE, Op.ASK_QUOTED):
            counts[node] += count
    return counts


def parent_call(rules: Iterable[tree.Rule]) -> tree.Call | None:
    """The call in a node's `<> == Parent` or `<> == Parent:<a>`, if it has such a rule."""
    from katr.syntax import tree  # Generating from a .katrc needs no trees, and they load slowly.

    for rule in rules:
        match rule.right:
            case (tree.Call(node=str()) as call,) if not (rule.left.elements or rule.left.at_end):
                return call
    return None


def parent_named_by(rules: Iterable[tree.Rule]) -> str:
    """The name of the parent that a node's rules give it, or ""."""
    call = parent_call(rules)
    return call.node or "" if call else ""


def only_asks_parent(rule: tree.Rule) -> bool:
    """Whether a rule is `<> == Parent`, which hands every path on as it is."""
    call = parent_call([rule])
    return call is not None and not (call.path or call.is_global or call.cut)


class WordClasses:
    """The word class of each node: the tag of the nearest node above it that has one.

    `tagged` has the tags that #tags, or the user, gives to nodes.
    """

    def __init__(self, image: Image, tagged: Mapping[str, str]) -> None:
        self._image = image
        self.tagged = tagged
        self.tags = list(dict.fromkeys(["", *tagged.values()]))

    def of(self, node: str) -> str:
        """The tag of a node's word class, or ""."""
        number = self._image.find_node(node)
        return "" if number is None or not self.numbers else self.tags[self.numbers[number]]

    def extras(self) -> Extras:
        """The extras of a run that gives each cell once, with the word class before its path."""
        return Extras(distinct=True, word_classes=(self.tags, memoryview(self.numbers)))

    @cached_property
    def numbers(self) -> array[int]:
        """Each node's tag, as its place in `tags`. It is empty if no node has a tag."""
        image = self._image
        tagged = {
            node: self.tags.index(tag)
            for name, tag in self.tagged.items()
            if (node := image.find_node(name)) is not None
        }
        if not tagged:
            return array("I")
        shapes = image.column("nodes", "shape")
        heirs: dict[int, list[int]] = {}  # the shapes that inherit from a node
        for shape in range(image.count("shapes")):
            for above in self._nodes_above(shape):
                heirs.setdefault(above, []).append(shape)
        untagged_of_shape: dict[int, list[int]] = {}
        for above in heirs.keys() - tagged.keys():
            untagged_of_shape.setdefault(shapes[above], []).append(above)
        by_shape: dict[int, int] = {}
        reached = list(tagged.items())
        for node, tag in reached:
            for shape in heirs.get(node, ()):
                if shape not in by_shape:
                    by_shape[shape] = tag
                    reached += [(below, tag) for below in untagged_of_shape.get(shape, ())]
        numbers = array("I", [by_shape.get(shape, 0) for shape in shapes])
        for node, tag in tagged.items():
            numbers[node] = tag
        return numbers

    def _nodes_above(self, shape: int) -> Iterable[int]:
        """The parent and other nodes in a shape's `<>` rules; without those, in all its rules."""
        image = self._image
        rules = image.run("shapes", "rules", shape)
        defaults = [rule for rule in rules if not image.run("rules", "elements", rule)]
        return _nodes_asked(_code_of(image, defaults or rules))


class Headword(NamedTuple):
    """What a dictionary says of a lexeme. `lemma` and `gloss` are empty if it has none."""

    node: str
    lemma: str
    gloss: str


def in_citation_order(citations: Sequence[Path], shown: Collection[Path]) -> list[Path]:
    """The cells to try for the lemma of a lexeme that shows these cells.

    Those that it shows come first, as a noun may have a value for `<inf>` too, by default. The
    machine's `find_lemma` keeps this order while it writes rows.
    """
    return sorted(citations, key=lambda path: path not in shown)


def empty_citation_error(cell: str) -> UsageError:
    return UsageError(f"no lexeme has a form for the citation cell {cell!r}")


class Headwords:
    """Finds lemmas and glosses. A lemma is a form of the first citation cell that has one.

    `pool` must give real words. `citations` take the place of #citation, and `on_error` gets each
    loop, limit and tie.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        pool: Pool,
        citations: Sequence[Path] = (),
        on_error: Callable[[QueryError], None] | None = None,
    ) -> None:
        self._catalogue, self._pool, self._on_error = catalogue, pool, on_error
        self._answers = Answers(catalogue, pool)
        self._citations = citations or catalogue.declarations.citations
        self._gloss_cell = catalogue.declarations.gloss
        self._orders: dict[tuple[int, ...], list[Path]] = {}
        self.are_declared = bool(self._citations) or self._gloss_cell is not None

    def of(self, node: str) -> Headword:
        return Headword(node, self.lemma(node), self.gloss(node))

    def lemma(self, node: str) -> str:
        return next(iter(self.lemmas(node)), "")

    def lemmas(self, node: str) -> list[str]:
        """All the lemmas of a lexeme: several if its citation cell has variants."""
        for path in self._citations_of(node):
            if forms := self._forms(self._answers, node, path):
                return forms
        return []

    def all_lemmas(self) -> dict[str, list[str]]:
        """The `lemmas` of each lexeme that has any, from one run. No error is reported."""
        shown = ShownBranch(None, list(map(one_cell, dict.fromkeys(self._citations))))
        cells = plan_shows([[shown]], DEFAULT_LIMITS)
        nodes = self._catalogue.image.defined_nodes(with_hidden=False)
        with self._pool.borrow() as batch:
            batch.generate(cells.plan, nodes, 0, len(cells.paths), Style.VALUES)
            results = Results(batch.take_rows())
        lemmas: dict[str, list[str]] = {}
        first_cells: dict[str, Path] = {}
        in_doubt = set()
        for node, cell, _, form in results:
            if form:
                lemmas.setdefault(node, []).append(form)
                if first_cells.setdefault(node, cell) != cell:
                    in_doubt.add(node)
        return lemmas | {node: self.lemmas(node) for node in in_doubt}

    def gloss(self, node: str) -> str:
        if self._gloss_cell is None:
            return ""
        return ", ".join(self._forms(self._unrewritten, node, self._gloss_cell))

    def _forms(self, answers: Answers, node: str, path: Path) -> list[str]:
        try:
            return [result.form for result in answers.ask_all(node, path) if result.form]
        except QueryError as error:
            if self._on_error and not isinstance(error, QueryFailed):
                self._on_error(error)
            return []

    def _citations_of(self, node: str) -> Sequence[Path]:
        if len(self._citations) < 2:
            return self._citations
        chosen = self._branches.chosen(node)
        if chosen not in self._orders:
            paths = self._branches.paths(chosen)
            shown = [cell for cell in self._citations if any(path.has(cell) for path in paths)]
            self._orders[chosen] = in_citation_order(self._citations, shown)
        return self._orders[chosen]

    @cached_property
    def _branches(self) -> ShowBranches:
        return ShowBranches(self._catalogue, self._pool, None)

    @cached_property
    def _unrewritten(self) -> Answers:
        """A gloss is in another language, which the sound rules are not for."""
        image, pool = self._catalogue.image.without_rewrites(), self._pool
        catalogue = Catalogue(image, self._catalogue.folder)
        return Answers(catalogue, Pool(image.program, pool.limits, pool.strict, pool.memo))


def default_headwords(catalogue: Catalogue) -> Headwords:
    """Headwords under the default limits, so that a name means the same in every run."""
    return Headwords(catalogue, Pool(catalogue.image.program, splits_alternatives=True))


def nodes_by_lemma(catalogue: Catalogue) -> dict[str, list[str]]:
    nodes: dict[str, list[str]] = {}
    for name, lemmas in default_headwords(catalogue).all_lemmas().items():
        for lemma in lemmas:
            nodes.setdefault(lemma, []).append(name)
    return nodes
