"""The gloss of each word of a form."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from katr.features.leipzig import SECTIONS, as_one_word, labels, tags_of
from katr.features.table import UNMARKED, is_ambiguous
from katr.features.tagging import Tagging
from katr.glossing.cutting import CutForm
from katr.glossing.examples import GlossedWord, Run
from katr.glossing.exponents import Exponents, exponents
from katr.glossing.morphs import Morph, MorphWord
from katr.glossing.origins import Use
from katr.glossing.segmentation import words_in
from katr.theory import Theory


class WordGlosser:
    def __init__(self, theory: Theory, tags: Mapping[str, str] | None) -> None:
        self._tagging = Tagging(theory.engine.declarations.tags, tags)
        self._headwords = theory.engine.headwords()
        self._meaning = cache(self._meaning_of)

    def words(self, form: CutForm) -> list[GlossedWord]:
        path = form.result.path
        if not form.words:
            # The Leipzig rules write a form of no letters so.
            nothing = Morph("∅", Use(), "stem", form.result.node)
            form = form._replace(words=[MorphWord("", [nothing])])
        morphs = [morph for word in form.words for morph in word.morphs]
        found = exponents(morphs, form.uses, path)
        cell = _Cell(form, found, self._tagging)
        head = next((m for m in morphs if m.lexeme == form.result.node), morphs[-1])
        glossed = []
        spellings = words_in(form.result.form) or [""]
        for spelled, word in zip(spellings, form.words, strict=True):
            runs: list[Run] = []
            for morph, sign in zip(word.morphs, word.signs, strict=True):
                runs += [Run(sign), *self._gloss(morph, word, cell)]
            if head in word.morphs and (covert := cell.covert_labels()):
                runs += [Run("["), Run(covert, True), Run("]")]
            gloss = "".join(run.text for run in runs)
            glossed.append(GlossedWord(spelled, word.text, gloss, tuple(runs)))
        return glossed

    def _gloss(self, morph: Morph, word: MorphWord, cell: _Cell) -> list[Run]:
        whole, inner = cell.labels(cell.found.whole[morph]), cell.labels(cell.found.inner[morph])
        if morph.kind == "stem" or (morph.kind == "copy" and not whole):
            runs = [Run(self._meaning(morph.lexeme))]
            runs += [Run("."), Run(whole, True)] if whole else []
            return [*runs, Run("\\"), Run(inner, True)] if inner else runs
        features = cell.found.whole[morph] | cell.found.inner[morph]
        is_built_on = any(other.use in morph.use.callers() for other in word.morphs)
        label = Run(cell.labels(features) or self._name(morph.use, is_built_on), True)
        return [Run("<"), label, Run(">")] if morph.kind == "infix" else [label]

    def _name(self, use: Use, is_built_on: bool) -> str:
        """For an affix with no feature of the cell, the theory's own words for it."""
        if not use.rule:
            return "?"
        items = (element.item for element in use.rule.syntax.left.elements if not element.negated)
        names = [item for item in items if isinstance(item, str) and item not in SECTIONS]
        name = names[0] if names else use.node
        tags = self._tagging.chosen(name) or []
        # The present stem under a past tense does not say "present".
        if not tags and not is_built_on:
            known = filter(self._tagging.has_tags, names)
            tags = [tag for atom in known for tag in tags_of(atom, self._tagging)]
        return ".".join(labels(tags)) or as_one_word(name).upper()

    def _meaning_of(self, node: str) -> str:
        """The first sense of its gloss, or else its name, unless that only repeats its lemma."""
        _, lemma, gloss = self._headwords.of(node)
        if sense := re.split("[,;/]", re.sub(r"\(.*?\)", "", gloss))[0].strip():
            return as_one_word(sense)
        is_lemma = lemma and node.casefold().startswith(lemma.casefold())
        return as_one_word(lemma) if is_lemma else as_one_word(node).lower()


class _Cell:
    """The labels for some features of one path."""

    def __init__(self, form: CutForm, found: Exponents, tagging: Tagging) -> None:
        self.found = found
        self._tags: dict[int, list[str]] = {}
        path, place = form.result.path, 0
        by_word = [
            {feature for m in word.morphs for feature in found.whole[m] | found.inner[m]}
            for word in form.words
        ]
        for unit in tagging.units(path):
            places = range(place, place + (1 if unit == path[place] else 2))
            overt = {each for each in places if each not in found.covert}
            if any(overt <= held for held in by_word):
                self._tags[max(overt or places)] = tags_of(unit, tagging)
            else:
                # Two words share out a pair, so each has the tags of its own atom.
                self._tags |= {each: tags_of(path[each], tagging) for each in places}
            place = places.stop

    def _tags_of(self, features: Iterable[int]) -> Iterator[str]:
        return (tag for feature in sorted(features) for tag in self._tags.get(feature, ()))

    def labels(self, features: Iterable[int]) -> str:
        return ".".join(labels(self._tags_of(features)))

    def covert_labels(self) -> str:
        tags = self._tags_of(self.found.covert)
        marked = (tag for tag in tags if tag.lower() not in UNMARKED or is_ambiguous(tag))
        return ".".join(labels(marked))
