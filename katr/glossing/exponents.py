"""Which morph expresses each feature of a cell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from katr.features.table import AGREEMENT, USUAL
from katr.glossing.morphs import Morph
from katr.glossing.origins import Use
from katr.results import Path


class Exponents(NamedTuple):
    """Features are places in the cell's path. No letters express the `covert` ones."""

    whole: dict[Morph, set[int]]
    inner: dict[Morph, set[int]]
    covert: set[int]


class _Candidate(NamedTuple):
    morph: Morph
    use: Use
    features: set[int]  # those that it has been given so far


def exponents(morphs: Sequence[Morph], uses: Sequence[Use], path: Path) -> Exponents:
    """A morph has the features that its rule names. Each other one goes to the likeliest."""
    found = Exponents(defaultdict(set), defaultdict(set), set())
    candidates = []
    for morph in morphs:
        candidates += [_Candidate(morph, u, found.whole[morph]) for u in (morph.use, *morph.parts)]
        candidates += [_Candidate(morph, use, found.inner[morph]) for use in morph.inner]
    for candidate in candidates:
        candidate.features.update(candidate.use.features)
    named = {feature for each in candidates for feature in each.features}
    found.covert.update(f for use in uses if use.is_silent for f in use.features - named)
    # The letters of these have been lost to sound rules.
    fused = {feature for use in uses if use.is_spoken for feature in use.features}
    given = []
    for feature in sorted(set(range(len(path))) - named - found.covert, reverse=True):
        rivals = (
            _under_rule_naming(feature, candidates)
            or [each for each in candidates if feature in each.use.variable_features]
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
            features.update(next((each.features for each in use.callers() if each.features), ()))
    return found


def _under_rule_naming(feature: int, candidates: Sequence[_Candidate]) -> list[_Candidate]:
    """Those that the last rule to name the feature asked for; an auxiliary's only if no other."""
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


def _likeliest(rivals: Sequence[_Candidate], feature: int, path: Path) -> _Candidate:
    """An affix, and not one that another is built on, as bā is on the ā of laud-ā-bā."""
    affix_uses = {each.use for each in rivals if each.morph.kind != "stem"}
    atom = path[feature].lower()
    is_agreement = any(USUAL.get(atom, atom) in category for category in AGREEMENT)

    def doubt(rival: _Candidate) -> tuple[bool, bool, bool, int]:
        is_stem = rival.morph.kind == "stem" and rival.use not in rival.morph.inner
        is_built_on = not affix_uses.isdisjoint(rival.use.callers())
        distance = min((abs(feature - other) for other in rival.features), default=len(path))
        return is_stem, is_built_on, bool(rival.features) and not is_agreement, distance

    return min(reversed(rivals), key=doubt)
