"""The gloss of a word has the meaning of its stem, and labels for the features of its cell.

A label goes to the *exponent* of its feature, which is the morph that expresses it. A feature
that no letters express is *covert*, and goes in square brackets.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from katr.features.leipzig import SECTIONS, as_one_word, labels, tags_of
from katr.features.table import AGREEMENT, UNMARKED, USUAL, is_ambiguous
from katr.features.tagging import Tagging
from katr.glossing.cutting import CutForm
from katr.glossing.examples import GlossedWord, GlossRun
from katr.glossing.morphs import Morph, MorphWord
from katr.glossing.origins import RuleUse
from katr.glossing.segmentation import words_in
from katr.results import Path
from katr.theory import Theory


class WordGlosser:
    """A word glosser gives each morph of a form its meaning or its labels."""

    def __init__(self, theory: Theory, tags: Mapping[str, str] | None) -> None:
        self._tagging = Tagging(theory.engine.declarations.tags, tags)
        self._headwords = theory.engine.headwords()
        self._meaning = cache(self._meaning_of)

    def words(self, form: CutForm) -> list[GlossedWord]:
        path = form.result.path
        if not form.words:
            # The Leipzig rules write a form of no letters so.
            nothing = Morph("∅", RuleUse(), "stem", form.result.node)
            form = form._replace(words=[MorphWord("", [nothing])])
        morphs = [morph for word in form.words for morph in word.morphs]
        found = _exponents(morphs, form.uses, path)
        cell = _CellLabels(form, found, self._tagging)
        head = next((m for m in morphs if m.lexeme == form.result.node), morphs[-1])
        glossed = []
        spellings = words_in(form.result.form) or [""]
        for spelled, word in zip(spellings, form.words, strict=True):
            runs: list[GlossRun] = []
            for morph, sign in zip(word.morphs, word.signs, strict=True):
                runs += [GlossRun(sign), *self._gloss(morph, word, cell)]
            if head in word.morphs and (covert := cell.covert_labels()):
                runs += [GlossRun("["), GlossRun(covert, True), GlossRun("]")]
            gloss = "".join(run.text for run in runs)
            glossed.append(GlossedWord(spelled, word.text, gloss, tuple(runs)))
        return glossed

    def _gloss(self, morph: Morph, word: MorphWord, cell: _CellLabels) -> list[GlossRun]:
        whole, inner = cell.labels(cell.found.whole[morph]), cell.labels(cell.found.inner[morph])
        if morph.kind == "stem" or (morph.kind == "copy" and not whole):
            runs = [GlossRun(self._meaning(morph.lexeme))]
            runs += [GlossRun("."), GlossRun(whole, True)] if whole else []
            return [*runs, GlossRun("\\"), GlossRun(inner, True)] if inner else runs
        features = cell.found.whole[morph] | cell.found.inner[morph]
        is_built_on = any(other.use in morph.use.callers() for other in word.morphs)
        label = GlossRun(cell.labels(features) or self._name(morph.use, is_built_on), True)
        return [GlossRun("<"), label, GlossRun(">")] if morph.kind == "infix" else [label]

    def _name(self, use: RuleUse, is_built_on: bool) -> str:
        """The label of an affix that has no feature of the cell: the theory's own words for it."""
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
        """A stem's gloss: the first sense of the node's gloss, or else its name or its lemma."""
        _, lemma, gloss = self._headwords.of(node)
        if sense := re.split("[,;/]", re.sub(r"\(.*?\)", "", gloss))[0].strip():
            return as_one_word(sense)
        is_lemma = lemma and node.casefold().startswith(lemma.casefold())
        return as_one_word(lemma) if is_lemma else as_one_word(node).lower()


class _CellLabels:
    """The labels for some features of one path."""

    def __init__(self, form: CutForm, found: _Exponents, tagging: Tagging) -> None:
        self.found = found
        self._tags: dict[int, list[str]] = {}
        path, place = form.result.path, 0
        by_word = [
            {feature for m in word.morphs for feature in found.whole[m] | found.inner[m]}
            for word in form.words
        ]
        for unit in tagging.units(path):
            places = range(place, place + (1 if unit == path[place] else 2))
            overt = set(places) - found.covert
            if any(overt <= held for held in by_word):
                self._tags[max(overt or places)] = tags_of(unit, tagging)
            else:
                # Two words share out a pair, so each has the tags of its own atom.
                self._tags |= {at: tags_of(path[at], tagging) for at in places}
            place = places.stop

    def _tags_of(self, features: Iterable[int]) -> Iterator[str]:
        return (tag for feature in sorted(features) for tag in self._tags.get(feature, ()))

    def labels(self, features: Iterable[int]) -> str:
        return ".".join(labels(self._tags_of(features)))

    def covert_labels(self) -> str:
        tags = self._tags_of(self.found.covert)
        marked = (tag for tag in tags if tag.lower() not in UNMARKED or is_ambiguous(tag))
        return ".".join(labels(marked))


# Which morph expresses each feature


class _Exponents(NamedTuple):
    """The features that each morph expresses as a `whole`, or by a change inside it."""

    whole: dict[Morph, set[int]]
    inner: dict[Morph, set[int]]
    covert: set[int]


class _ExponentCandidate(NamedTuple):
    """A use of a rule in a morph, which may be the exponent of a feature."""

    morph: Morph
    use: RuleUse
    features: set[int]  # those that it has been given so far


def _exponents(morphs: Sequence[Morph], uses: Sequence[RuleUse], path: Path) -> _Exponents:
    """A cell's exponents. A morph has what its rule names, and the likeliest gets each other."""
    found = _Exponents(defaultdict(set), defaultdict(set), set())
    candidates = []
    for morph in morphs:
        candidates += [
            _ExponentCandidate(morph, u, found.whole[morph]) for u in (morph.use, *morph.parts)
        ]
        candidates += [_ExponentCandidate(morph, use, found.inner[morph]) for use in morph.inner]
    for candidate in candidates:
        candidate.features.update(candidate.use.features)
    named = {feature for candidate in candidates for feature in candidate.features}
    found.covert.update(f for use in uses if use.is_silent for f in use.features - named)
    # The letters of these have been lost to sound rules.
    fused = {feature for use in uses if use.is_spoken for feature in use.features}
    given = []
    for feature in sorted(set(range(len(path))) - named - found.covert, reverse=True):
        rivals = (
            _under_rule_naming(feature, candidates)
            or [rival for rival in candidates if feature in rival.use.variable_features]
            or (candidates if feature in fused else [])
        )
        best = _likeliest(rivals, feature, path) if rivals else None
        # `subj` in <subj 3 sg> goes with what follows it, also if that is not expressed.
        if best is None or (best.features and feature + 1 in found.covert and feature not in fused):
            found.covert.add(feature)
        else:
            given.append((best, feature))
    for candidate, feature in given:
        candidate.features.add(feature)
    for morph, use, features in candidates:
        # A lexeme's own affix is for what it was asked for, even if another expresses that too.
        if morph.kind == "affix" and use.is_own and not features:
            features.update(next((over.features for over in use.callers() if over.features), ()))
    return found


def _under_rule_naming(
    feature: int, candidates: Sequence[_ExponentCandidate]
) -> list[_ExponentCandidate]:
    """The candidates that the last rule to name the feature asked for; an auxiliary's last."""
    claims = {}
    for place, candidate in enumerate(candidates):
        callers = list(candidate.use.callers())
        for distance, caller in enumerate(callers):
            if feature in caller.features:
                is_same_word = caller.global_node == candidate.use.global_node
                claims[place] = len(callers) - distance, is_same_word
                break
    best = max(claims.values(), default=None)
    return [candidates[place] for place, claim in claims.items() if claim == best]


def _likeliest(
    rivals: Sequence[_ExponentCandidate], feature: int, path: Path
) -> _ExponentCandidate:
    """The likeliest exponent: an affix that no other is built on, as bā is on ā in laud-ā-bā."""
    affix_uses = {rival.use for rival in rivals if rival.morph.kind != "stem"}
    atom = path[feature].lower()
    is_agreement = any(USUAL.get(atom, atom) in category for category in AGREEMENT)

    def doubt(rival: _ExponentCandidate) -> tuple[bool, bool, bool, int]:
        is_stem = rival.morph.kind == "stem" and rival.use not in rival.morph.inner
        is_built_on = not affix_uses.isdisjoint(rival.use.callers())
        distance = min((abs(feature - other) for other in rival.features), default=len(path))
        return is_stem, is_built_on, bool(rival.features) and not is_agreement, distance

    return min(reversed(rivals), key=doubt)
