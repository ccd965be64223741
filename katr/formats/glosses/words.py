"""The gloss of each word of a form."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from katr.formats.glosses.examples import GlossedWord, Run
from katr.formats.headwords import Headwords
from katr.formats.segmenting import CutForm
from katr.pieces.exponents import Exponents, exponents
from katr.pieces.morphs import Morph, MorphWord
from katr.pieces.origins import Use
from katr.pieces.segmentation import words_in
from katr.results import Path
from katr.tags.categories import UNMARKED
from katr.tags.leipzig import as_one_word, labels, tags_of
from katr.tags.tagging import Tagging
from katr.theory import Theory, declarations_of


class WordGlosser:
    def __init__(self, theory: Theory, tags: Mapping[str, str] | None) -> None:
        self._tagging = Tagging(declarations_of(theory).tags, tags)
        self._headwords = Headwords(theory)
        self._meaning = cache(self._meaning_of)

    def words(self, form: CutForm) -> list[GlossedWord]:
        path = form.result.path
        if not form.words:
            # The Leipzig rules write a form of no letters so.
            nothing = Morph("∅", Use(), "stem", form.result.node)
            form = form._replace(words=[MorphWord("", [nothing])])
        morphs = [morph for word in form.words for morph in word.morphs]
        found = exponents(morphs, form.uses, path)
        cell = _Cell(path, found, self._tagging)
        head = next((m for m in morphs if m.lexeme == form.result.node), morphs[-1])
        glossed = []
        spellings = words_in(form.result.form) or [""]
        for spelled, word in zip(spellings, form.words, strict=True):
            runs: list[Run] = []
            for morph, sign in zip(word.morphs, word.signs, strict=True):
                runs += [Run(sign), *self._gloss(morph, cell)]
            if head in word.morphs and (covert := cell.covert_labels()):
                runs += [Run("["), Run(covert, True), Run("]")]
            gloss = "".join(run.text for run in runs)
            glossed.append(GlossedWord(spelled, word.text, gloss, tuple(runs)))
        return glossed

    def _gloss(self, morph: Morph, cell: _Cell) -> list[Run]:
        whole, inner = cell.labels(cell.found.whole[morph]), cell.labels(cell.found.inner[morph])
        if morph.kind == "stem" or (morph.kind == "copy" and not whole):
            runs = [Run(self._meaning(morph.lexeme))]
            runs += [Run("."), Run(whole, True)] if whole else []
            return [*runs, Run("\\"), Run(inner, True)] if inner else runs
        features = cell.found.whole[morph] | cell.found.inner[morph]
        label = Run(cell.labels(features) or self._name(morph.use), True)
        return [Run("<"), label, Run(">")] if morph.kind == "infix" else [label]

    def _name(self, use: Use) -> str:
        """For an affix that expresses no feature, the theory's own word for it."""
        if not use.rule:
            return "?"
        named = (element.item for element in use.rule.syntax.left.elements if not element.negated)
        name = next((item for item in named if isinstance(item, str)), use.rule.node)
        return ".".join(labels(self._tagging.chosen(name) or [])) or as_one_word(name).upper()

    def _meaning_of(self, node: str) -> str:
        """The first sense of its gloss, or else its name, unless that only repeats its lemma."""
        _, lemma, gloss = self._headwords.of(node)
        if sense := re.split(r"[,;/(]", gloss)[0].strip():
            return as_one_word(sense)
        is_lemma = lemma and node.casefold().startswith(lemma.casefold())
        return as_one_word(lemma) if is_lemma else as_one_word(node).lower()


class _Cell:
    """The labels for some features of one path."""

    def __init__(self, path: Path, found: Exponents, tagging: Tagging) -> None:
        self.found = found
        self._tags: dict[int, list[str]] = {}
        place = 0
        for unit in tagging.units(path):
            places = range(place, place + (1 if unit == path[place] else 2))
            # The tags of a pair stand once, with the last of its atoms that letters express.
            overt = [each for each in places if each not in found.covert]
            self._tags[max(overt or places)] = tags_of(unit, tagging)
            place = places.stop

    def _tags_of(self, features: Iterable[int]) -> Iterator[str]:
        return (tag for feature in sorted(features) for tag in self._tags.get(feature, ()))

    def labels(self, features: Iterable[int]) -> str:
        return ".".join(labels(self._tags_of(features)))

    def covert_labels(self) -> str:
        marked = (tag for tag in self._tags_of(self.found.covert) if tag.lower() not in UNMARKED)
        return ".".join(labels(marked))
