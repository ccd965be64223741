"""What a theory declares with #citation, #tags and #label."""

from __future__ import annotations

from katr.results import Path
from katr.vm.image import Image
from katr.vm.layout import Declared


class TheoryDeclarations:
    """A theory's citation cells, tags and labels. A text that is not declared is empty.

    `class_tags` are by node, and `tags` by atom. `gloss` is the cell that gives a gloss.
    """

    def __init__(self, image: Image) -> None:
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
        """The cells that give a lemma or a gloss."""
        return [*self.citations, *([] if self.gloss is None else [self.gloss])]
