"""Adding lexemes to a program that has been compiled."""

from __future__ import annotations

from katr.compiler.collection import without_garbage_collection
from katr.errors import input_error
from katr.lexicon.additions import Additions
from katr.lexicon.cells import Interpreter
from katr.lexicon.columns import LexiconRows
from katr.lexicon.extension import Extension
from katr.limits import Limits
from katr.runtime.row_trials import RowTrials
from katr.text.encodings import Encodings
from katr.vm.image import Image


class Extender:
    """Keeps what a program and all its extensions have in common, so that a word is added fast."""

    def __init__(self, image: Image, name: str) -> None:
        if not image.count("extension"):
            message = "lexemes cannot be added to a theory that katr 1.0 compiled"
            raise input_error("version", message, name, hint="compile it again from its source")
        self._name = name
        self.interpreter = Interpreter(image)
        self._trials = RowTrials(image)

    @without_garbage_collection()
    def extend(
        self, image: Image, additions: Additions, folder: str, encodings: Encodings, limits: Limits
    ) -> Image:
        extension = Extension(image, self.interpreter, folder, encodings, limits)
        extension.add(additions)
        return extension.finish(self._name, self._trials)

    @without_garbage_collection()
    def try_rows(self, image: Image, rows: LexiconRows, limits: Limits) -> Image:
        """As `extend`, for rows that are run and thrown away, and so need no checks."""
        extension = Extension(image, self.interpreter, "", Encodings(), limits)
        extension.add_unchecked(rows)
        return extension.finish(self._name, None)
