"""The categories of common features, and the order in which grammars list their values."""

from __future__ import annotations

import re

from katr.features.abbreviations import USUAL
from katr.results import Path

# A paradigm is divided by the earlier ones first.
_VALUES = {
    "voice": "act mid pass",
    "mood": "nfin ind sbjv subjunctive opt pot cond imp ptcp v.ptcp cvb msdr",
    "tense": "prs impf imperfect pst perf plup pluperfect fut futperf",
    "aspect": "ipfv pfv prf prog hab iter prosp",
    "polarity": "pos neg",
    "sentence": "decl intr",
    "degree": "cmpr sprl",
    "definiteness": "indf ndef def",
    "possessor": "pss1s pss2s pss3s pss1d pss2d pss3d pss1p pss2p pss3p",
    "subject": "1s 2s 3s 1p 2p 3p",
    "number": "sg du tri pauc pl",
    "person": "0 1 2 3 4",
    "gender": "masc fem neut",
    "case": "nom voc acc erg abs gen dat abl loc ins ess all com",
}
_PLACES = {
    value: (place, rank)
    for place, values in enumerate(_VALUES.values())
    for rank, value in enumerate(values.split())
}
_NAMES = list(_VALUES)
_WORD_CLASSES = {
    "N": "Noun",
    "PROPN": "Name",
    "V": "Verb",
    "ADJ": "Adjective",
    "ADV": "Adverb",
    "PRO": "Pronoun",
    "DET": "Determiner",
    "NUM": "Numeral",
}


def category_of(atom: str) -> str:
    """Empty if it is not known."""
    place = _PLACES.get(USUAL.get(atom, atom))
    return _NAMES[place[0]] if place else ""


def rank_of(atom: str) -> tuple[int, int, str]:
    """Features that are not known come between those of the verb and those of agreement."""
    place, rank = _PLACES.get(USUAL.get(atom, atom), (_NAMES.index("degree"), len(_PLACES)))
    return place, rank, atom


def paradigm_order(path: Path) -> list[tuple[int, int, str]]:
    return sorted(map(rank_of, path))


def word_class_of(cell: str) -> str:
    """`Verb` for `V;PST` and for `V.PTCP;PST`. Empty if the cell's name starts with none."""
    found = re.match(r"([A-Z]+)(?:\.[A-Z]+(?:;|$)|;)", cell)
    return _WORD_CLASSES.get(found[1], "") if found else ""
