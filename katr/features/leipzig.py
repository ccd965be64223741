"""The labels of the Leipzig Glossing Rules, where they are not UniMorph's."""

from __future__ import annotations

import re
from collections.abc import Iterable

from katr.features.abbreviations import is_ambiguous
from katr.features.categories import GENDERS, NUMBERS, PERSONS
from katr.features.tagging import Tagging

_LABELS = {
    "MASC": "M",
    "FEM": "F",
    "NEUT": "N",
    "NFIN": "INF",
    "V.PTCP": "PTCP",
    "V.CVB": "CVB",
    "V.MSDR": "NMLZ",
}
# The rules' abbreviations for features that `katr.features.abbreviations` does not have.
_FURTHER = (
    "ABS absolutive,ALL allative,ANTIP antipassive,APPL applicative,AUX auxiliary,"
    "BEN benefactive,CAUS causative,COM comitative,COMPL completive,COP copula,CVB converb,"
    "DECL declarative,DUR durative,ERG ergative,EXCL exclusive,FOC focus,INCL inclusive,"
    "INTR intransitive,IRR irrealis,OBJ object,OBL oblique,POSS possessive,PROG progressive,"
    "PROH prohibitive,Q interrogative,QUOT quotative,RECP reciprocal,REFL reflexive,REL relative,"
    "RES resultative,SBJ subject,TOP topic,TR transitive"
)
_ABBREVIATIONS = {name: label for label, name in map(str.split, _FURTHER.split(","))}
# A gloss gives neither the word class nor that a verb is finite.
_UNSAID = frozenset({"FIN", "V", "N", "ADJ"})
SECTIONS = frozenset({"mor", "form", "phon"})
"""In DATR's usual paths, such as <mor past>, these are not features."""
_PERSON = re.compile(r"(PSS)?([1-4])([SDP])")
_NUMBERS = {"S": "SG", "D": "DU", "P": "PL"}


def tags_of(unit: str, tagging: Tagging) -> list[str]:
    """Of an atom or a pair. The atom's own name says more than a tag such as LGSPEC1."""
    if unit in SECTIONS and not tagging.has_tags(unit):
        return []
    if len(unit) > 1 and is_ambiguous(unit) and not tagging.has_tags(unit):
        return [unit]  # In capitals it would be a label, and so take one of its meanings.
    tags = tagging.unimorph(tuple(unit.split(" ")))
    if not tagging.has_tags(unit) or any(tag.startswith("LGSPEC") for tag in tags):
        return [_ABBREVIATIONS.get(unit.lower()) or as_one_word(unit).upper()]
    return [tag for tag in tags if tag not in _UNSAID]


def as_one_word(name: str) -> str:
    """Without the signs that mean something in a gloss: `come out` and `ComeOut` get a `_`."""
    return "_".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[-=~<>\[\]\\.]", " ", name).split()) or "?"


def labels(tags: Iterable[str]) -> list[str]:
    """Each once, with the person and its number as one label, and the gender after them."""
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
    """Their order says who does what, so only neighbours are joined."""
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
