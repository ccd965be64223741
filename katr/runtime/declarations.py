"""What a theory declares with #citation, #tags and #label."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from functools import cached_property

from katr.results import Path
from katr.vm.image import Image
from katr.vm.layout import OPCODE_BITS, Declared, Op


class Declarations:
    """A text that is not declared is empty. `class_tags` are by node, and `tags` by atom."""

    def __init__(self, image: Image) -> None:
        self._image = image
        texts: dict[int, dict[Path, str]] = {kind: {} for kind in Declared}
        for at in range(image.count("declarations")):
            kind, path, text = image.row("declarations", at).values()
            texts[kind][image.sequence(path)] = image.string(text)
        self.citations = tuple(texts[Declared.CITATION])
        self.tags = {"".join(atom): tag for atom, tag in texts[Declared.TAG].items()}
        self.class_tags = {"".join(node): tag for node, tag in texts[Declared.WORD_CLASS].items()}
        self.labels = texts[Declared.LABEL]
        self.title = texts[Declared.TITLE].get((), "")
        self.language = texts[Declared.LANGUAGE].get((), "")
        self.gloss = next(reversed(texts[Declared.GLOSS]), None)

    @property
    def cells(self) -> list[Path]:
        """Those that give a lemma or a gloss."""
        return [*self.citations, *([] if self.gloss is None else [self.gloss])]

    def word_class(self, node: str) -> str:
        """The tag of the nearest word class that a node inherits from by default, or ""."""
        tags, numbers = self.word_classes
        number = self._image.find_node(node)
        return "" if number is None or not numbers else tags[numbers[number]]

    @cached_property
    def word_classes(self) -> tuple[list[str], array[int]]:
        """The tags, with "" first, and each node's number among them. No numbers without tags."""
        image = self._image
        tags = list(dict.fromkeys(["", *self.class_tags.values()]))
        tagged = {
            node: tags.index(tag)
            for name, tag in self.class_tags.items()
            if (node := image.find_node(name)) is not None
        }
        if not tagged:
            return [""], array("I")
        shapes = image.column("nodes", "shape")
        heirs: dict[int, list[int]] = {}  # the shapes that inherit from a node
        for shape in range(image.count("shapes")):
            for parent in self._parents(shape):
                heirs.setdefault(parent, []).append(shape)
        parents_of_shape: dict[int, list[int]] = {}
        for parent in heirs.keys() - tagged.keys():
            parents_of_shape.setdefault(shapes[parent], []).append(parent)
        by_shape: dict[int, int] = {}
        reached = list(tagged.items())
        for node, tag in reached:
            for shape in heirs.get(node, ()):
                if shape not in by_shape:
                    by_shape[shape] = tag
                    reached += [(parent, tag) for parent in parents_of_shape.get(shape, ())]
        numbers = array("I", [by_shape.get(shape, 0) for shape in shapes])
        for node, tag in tagged.items():
            numbers[node] = tag
        return tags, numbers

    def _parents(self, shape: int) -> Iterator[int]:
        """The nodes that its default rules name, or that any rule does if it has no default."""
        image = self._image
        rules = image.run("shapes", "rules", shape)
        defaults = [rule for rule in rules if not image.run("rules", "elements", rule)]
        for rule in defaults or rules:
            for at in image.run("rules", "code", rule):
                node, op = divmod(image.get("code", "instruction", at), 1 << OPCODE_BITS)
                if op in (Op.ASK_NODE, Op.ASK_QUOTED):
                    yield node
