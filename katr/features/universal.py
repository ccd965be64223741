"""UniMorph's tags as the word classes and features of Universal Dependencies."""

from __future__ import annotations

from collections.abc import Iterable

_CLASSES = {
    **{tag: tag for tag in ("ADJ", "ADP", "ADV", "AUX", "DET", "INTJ", "NUM", "PART", "PROPN")},
    **{tag: tag for tag in ("CCONJ", "NOUN", "PRON", "SCONJ", "VERB")},
    **dict.fromkeys(["V", "V.PTCP", "V.CVB", "V.MSDR"], "VERB"),
    **{"N": "NOUN", "A": "ADJ", "PRO": "PRON", "ART": "DET", "CONJ": "CCONJ"},
}
# A tag that has no sure counterpart is left out. `TAG` alone has the value `Tag`.
_VALUES = {
    "Animacy": "ANIM INAN HUM NHUM",
    "Aspect": "IPFV=Imp PFV=Perf PROG HAB ITER PROSP",
    "Case": "NOM ACC ERG ABS DAT GEN VOC LOC INS ABL ESS COM BEN PRT=Par TRANS=Tra PRIV=Abe "
    "TERM=Ter IN+ESS=Ine IN+ALL=Ill IN+ABL=Ela AT+ESS=Ade AT+ALL=All AT+ABL=Abl ALL",
    "Clusivity": "INCL=In EXCL=Ex",
    "Definite": "DEF INDF=Ind",
    "Degree": "CMPR=Cmp SPRL=Sup",
    "Evident": "FH NFH",
    "Gender": "MASC FEM NEUT",
    "Mood": "IND SBJV=Sub IMP COND=Cnd OPT POT IRR ADM QUOT=Qot",
    "Number": "SG=Sing PL=Plur DU=Dual TRI PAUC",
    "Person": "0 1 2 3 4",
    "Polarity": "POS NEG",
    "Polite": "FORM INFM ELEV HUMB",
    "Tense": "PRS=Pres PST=Past FUT",
    "VerbForm": "FIN NFIN=Inf V.PTCP=Part V.CVB=Conv V.MSDR=Vnoun",
    "Voice": "ACT PASS MID ANTIP CAUS=Cau RECP=Rcp",
}
_FEATURES = {
    tag: (feature, value or tag.title())
    for feature, pairs in _VALUES.items()
    for tag, _, value in (pair.partition("=") for pair in pairs.split())
}


def universal_class(tags: Iterable[str]) -> str:
    """That of the first tag which is a word class, or ""."""
    return next((_CLASSES[tag.upper()] for tag in tags if _is_class(tag)), "")


def _is_class(tag: str) -> bool:
    # A small `n` or `v` is an atom that has no tag.
    return tag.upper() in _CLASSES and not tag.islower()


def universal_features(tags: Iterable[str]) -> str:
    """As `Case=Nom|Number=Sing`. A tag such as `MASC+FEM` gives a feature two values."""
    values: dict[str, set[str]] = {}
    for tag in tags:
        parts = [tag] if tag in _FEATURES else tag.split("+")
        if all(part in _FEATURES for part in parts):
            for feature, value in map(_FEATURES.__getitem__, parts):
                values.setdefault(feature, set()).add(value)
    return "|".join(f"{name}={','.join(sorted(values[name]))}" for name in sorted(values))
