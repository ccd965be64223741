"""The labels of a gloss, as the Leipzig Glossing Rules write them.

Most are UniMorph's tags. But a gloss leaves out the word class, and joins a person to its number.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from katr.features.table import FEATURES, GENDERS, NUMBERS, PERSONS, is_ambiguous
from katr.features.tagging import Tagging

_LABELS = {feature.key.upper(): feature.leipzig for feature in FEATURES if feature.leipzig}
_ABBREVIATIONS = {
    feature.name: feature.leipzig
    for feature in FEATURES
    if feature.leipzig and not feature.spellings
}
# A gloss gives neither the word class nor that a verb is finite.
_UNSAID = frozenset({"FIN", "V", "N", "ADJ"})
SECTIONS = frozenset({"mor", "form", "phon"})
"""The atoms of DATR's usual paths, such as <mor past>, that are not features."""
_PERSON = re.compile(r"(PSS)?([1-4])([SDP])")
_NUMBERS = {"S": "SG", "D": "DU", "P": "PL"}


def tags_of(unit: str, tagging: Tagging) -> list[str]:
    """The tags of an atom or a pair. An atom's own name says more than a tag such as LGSPEC1."""
    if unit in SECTIONS and not tagging.has_tags(unit):
        return []
    if len(unit) > 1 and is_ambiguous(unit) and not tagging.has_tags(unit):
        return [unit]  # In capitals it would be a label, and so take one of its meanings.
    tags = tagging.unimorph(tuple(unit.split(" ")))
    if not tagging.has_tags(unit) or any(tag.startswith("LGSPEC") for tag in tags):
        return [_ABBREVIATIONS.get(unit.lower()) or as_one_word(unit).upper()]
    return [tag for tag in tags if tag not in _UNSAID]


def as_one_word(name: str) -> str:
    """A name without the signs that mean something in a gloss: `ComeOut` is `Come_Out`."""
    return "_".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[-=~<>\[\]\\.]", " ", name).split()) or "?"


def labels(tags: Iterable[str]) -> list[str]:
    """The labels for tags, each once. A person and its number are one, and the gender follows."""
    found = list(tags)
    if sum(tag in PERSONS for tag in found) > 1:
        return list(map(_label, _for_several_persons(found)))
    found = list(dict.fromkeys(found))
    persons = [tag for tag in found if tag in PERSONS]
    numbers = [tag for tag in found if tag.lower() in NUMBERS]
    if len(persons) == len(numbers) == 1:
        genders = [tag for tag in found if tag.lower() in GENDERS]
        rest = [tag for tag in found if tag not in (*persons, *numbers, *genders)]
        found = [*rest, persons[0] + numbers[0], *genders]
    return list(map(_label, found))


def _for_several_persons(tags: list[str]) -> list[str]:
    """The order of persons says who does what, so only neighbours are joined."""
    joined = [""]
    for tag in tags:
        pair = sorted([joined[-1], tag])
        if pair[0] in PERSONS and pair[1].lower() in NUMBERS:
            joined[-1] = "".join(pair)
        else:
            joined.append(tag)
    return joined[1:]


def _label(tag: str) -> str:
    if person := _PERSON.fullmatch(tag):
        return person[2] + _NUMBERS[person[3]] + (".POSS" if person[1] else "")
    return _LABELS.get(tag, as_one_word(tag))
